//! Labels, numbers and times as people read them.

use std::borrow::Cow;

use crate::model::time::{NANOS_PER_SECOND, Time, Zone};

/// Smaller times are taken for a log's own count of steps, not for dates in the early 1970s.
const FIRST_DATE: i128 = 100_000_000 * NANOS_PER_SECOND;

/// The text with escapes for the characters that move a cursor or reorder a line.
pub(crate) fn printable(text: &str) -> Cow<'_, str> {
    let unsafe_to_show =
        |c: char| c.is_control() || matches!(c, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
    if !text.contains(unsafe_to_show) {
        return Cow::Borrowed(text);
    }
    let mut escaped = String::with_capacity(text.len() + 8);
    for c in text.chars() {
        if unsafe_to_show(c) {
            escaped.extend(c.escape_default());
        } else {
            escaped.push(c);
        }
    }
    Cow::Owned(escaped)
}

/// The printable text, cut to `most` characters with an ellipsis.
pub(crate) fn shortened(text: &str, most: usize) -> String {
    let text = printable(text);
    if text.chars().nth(most).is_none() {
        return text.into_owned();
    }
    text.chars().take(most - 1).chain(['…']).collect()
}

/// A count with commas between its thousands.
pub(crate) fn grouped(count: u64) -> String {
    match count {
        ..1000 => count.to_string(),
        _ => format!("{},{:03}", grouped(count / 1000), count % 1000),
    }
}

/// A length of time in the largest unit that it fills.
pub(crate) fn rough_duration(seconds: f64) -> String {
    const UNITS: [(f64, &str); 6] =
        [(86_400.0, "d"), (3_600.0, "h"), (60.0, "min"), (1.0, "s"), (1e-3, "ms"), (1e-6, "µs")];
    let (size, unit) = UNITS.into_iter().find(|&(size, _)| seconds >= size).unwrap_or((1.0, "s"));
    format!("{:.1} {unit}", seconds / size)
}

/// The shortest decimal that reads back as the same double.
pub(crate) fn shortest(number: f64) -> String {
    ryu::Buffer::new().format(number).to_owned()
}

/// Whether the time is likely to be a point in the calendar.
pub(crate) fn is_date(time: Time) -> bool {
    (FIRST_DATE..=jiff::Timestamp::MAX.as_nanosecond()).contains(&time.as_nanos())
}

/// An RFC 3339 date, or plain seconds for a time that is no date.
pub(crate) fn date_or_seconds(time: Time, zone: Zone) -> String {
    zone.format(time).filter(|_| is_date(time)).unwrap_or_else(|| time.to_string())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_characters_that_steer_a_terminal_are_escaped() {
        assert_eq!(printable("a\x1b[2J\n\u{9b}\u{202e}b"), r"a\u{1b}[2J\n\u{9b}\u{202e}b");
        assert_eq!(printable("O'Neil \"é\" 東京"), "O'Neil \"é\" 東京");
    }

    #[test]
    fn amounts_are_easy_to_read() {
        assert_eq!([0, 999, 1_002_030].map(grouped), ["0", "999", "1,002,030"]);
        assert_eq!([0.0, 25e-6, 90.0].map(rough_duration), ["0.0 s", "25.0 µs", "1.5 min"]);
        assert_eq!(["東京都", "東京都庁"].map(|text| shortened(text, 3)), ["東京都", "東京…"]);
    }

    #[test]
    fn only_plausible_times_become_dates() {
        let shown = |seconds| date_or_seconds(Time::from_seconds(seconds), Zone::default());
        assert_eq!(shown(1_082_040_961), "2004-04-15T14:56:01Z");
        assert_eq!(shown(50), "50");
        assert_eq!(shown(i64::MAX), i64::MAX.to_string());
    }
}
