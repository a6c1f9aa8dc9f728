//! Parsers for the values of flags.

use crate::engine::Cadence;
use crate::model::labels::MAX_NODES;
use crate::model::time::Span;

/// Bytes, from a number with an optional `K`, `M`, `G` or `T`, in powers of 1,024.
pub fn size(text: &str) -> Result<usize, String> {
    let number = text.trim_end_matches(|c: char| c.is_ascii_alphabetic());
    let shift = match text[number.len()..].to_ascii_uppercase().as_str() {
        "" | "B" => Some(0),
        "K" | "KB" | "KIB" => Some(10),
        "M" | "MB" | "MIB" => Some(20),
        "G" | "GB" | "GIB" => Some(30),
        "T" | "TB" | "TIB" => Some(40),
        _ => None,
    };
    let number = number.trim().parse::<f64>().ok().filter(|number| *number >= 0.0);
    let bytes = number.zip(shift).map(|(number, shift)| number * 2f64.powi(shift));
    bytes.map(|bytes| bytes as usize).ok_or("expected a number with K, M or G, such as 512M".into())
}

/// The length of a ranking.
pub fn places(text: &str) -> Result<usize, String> {
    if text == "all" {
        Ok(MAX_NODES)
    } else {
        text.parse().map_err(|_| "expected a whole number, or `all`".into())
    }
}

/// A number of updates, or a duration with its unit.
pub(super) fn cadence(text: &str) -> Result<Cadence, String> {
    match (text.parse::<u64>(), text.parse::<Span>()) {
        (Ok(count @ 1..), _) => Ok(Cadence::Updates(count)),
        (_, Ok(period)) if period.has_unit() => Ok(Cadence::Time(period)),
        _ => {
            Err("expected a number of updates above 0, or a duration such as 30s, 1d or 1mo".into())
        }
    }
}

/// A node's label, which loses the spaces around it as it does in a file.
pub(super) fn label(text: &str) -> Result<String, String> {
    match text.trim_matches([' ', '\t']) {
        "" => Err("a label cannot be empty".into()),
        label => Ok(label.to_owned()),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sizes_are_in_powers_of_1024() {
        assert_eq!(
            ["100", "4k", "1.5M", "2GiB"].map(|s| size(s).unwrap()),
            [100, 4096, 3 << 19, 2 << 30]
        );
        assert!(["", "M", "-1K", "1X", "inf"].iter().all(|text| size(text).is_err()));
    }

    #[test]
    fn a_bare_cadence_counts_updates() {
        assert_eq!(cadence("50"), Ok(Cadence::Updates(50)));
        assert_eq!(cadence("1.5s"), Ok(Cadence::Time(Span::Nanos(1_500_000_000))));
        assert!(["0", "0s", "1.5", "-1", "soon"].iter().all(|text| cadence(text).is_err()));
    }
}
