//! Splits a line into fields.
//!
//! A CSV library would not do: fields here may also be divided by runs of spaces, have spaces
//! around their quotes, and must tell a stray quote from an open one.

use super::problem::{Parsed, Problem};

/// The delimiter that stands for any run of spaces and tabs.
pub(super) const SPACES: u8 = b' ';

pub(super) const MISSING_WORDS: [&str; 20] = [
    "NA",
    "N/A",
    "n/a",
    "<NA>",
    "NULL",
    "null",
    "(null)",
    "None",
    "NaN",
    "nan",
    "NaT",
    "\\N",
    "undefined",
    "(blank)",
    "#N/A",
    "#NV",
    "#REF!",
    "#VALUE!",
    "#NAME?",
    "#DIV/0!",
];
pub(super) const TOTAL_WORDS: [&str; 7] =
    ["Total", "TOTAL", "Total:", "Totals", "Grand Total", "Grand total", "Summe"];

/// The other delimiters that are told from the content, the least likely within a label first.
pub(super) const DELIMITERS: [u8; 4] = *b"\t;|,";

/// Drops spaces of any script, and the byte-order marks that joining files leaves.
#[inline]
pub(super) fn trim(text: &str) -> &str {
    match text.as_bytes() {
        [b'!'..=b'~', .., b'!'..=b'~'] => text,
        _ => text.trim_matches(|c: char| c.is_whitespace() || c == '\u{feff}'),
    }
}

#[inline]
pub(super) fn is_digits(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
}

/// Whether a field is a number, also with a decimal comma or thousands marked.
pub(super) fn is_numeric(text: &str) -> bool {
    let digits = text.strip_prefix(['-', '+']).unwrap_or(text);
    digits.contains(|c: char| c.is_ascii_digit())
        && (digits.bytes().all(|byte| byte.is_ascii_digit() || matches!(byte, b'.' | b','))
            || digits.parse::<f64>().is_ok())
}

/// Whether a field is what programs write in place of a value.
#[inline]
pub(super) fn is_missing_word(text: &str) -> bool {
    MISSING_WORDS.contains(&text)
}

/// Whether a field heads a row of totals.
#[inline]
pub(super) fn is_total(text: &str) -> bool {
    TOTAL_WORDS.contains(&text)
}

/// Whether a field is a tuple such as `(0, 1)`, as Python writes a node of a grid.
pub(super) fn is_tuple(text: &str) -> bool {
    let depths = text.bytes().scan(0, |depth, byte| {
        *depth += i32::from(b"([".contains(&byte)) - i32::from(b")]".contains(&byte));
        Some(*depth)
    });
    text.len() > 1
        && text.contains(',')
        && depths.take_while(|&depth| depth > 0).count() + 1 == text.len()
}

pub(super) fn delimiter_name(delimiter: u8) -> String {
    match delimiter {
        SPACES => "spaces".to_owned(),
        b'\t' => "tabs".to_owned(),
        b',' => "commas".to_owned(),
        b';' => "semicolons".to_owned(),
        other => format!("{:?}", char::from(other)),
    }
}

/// The fields of one line, without their quotes and surrounding spaces.
#[derive(Clone, Debug, Default)]
pub(super) struct Fields {
    /// The line, followed by the fields that had to be unescaped.
    text: String,
    line_len: usize,
    spans: Vec<(usize, usize)>,
}

impl Fields {
    pub(super) fn of(line: &str, delimiter: u8) -> Parsed<Self> {
        let mut fields = Self::default();
        fields.split(line, delimiter).map(|()| fields)
    }

    pub(super) fn split(&mut self, line: &str, delimiter: u8) -> Parsed {
        // Copying from a web page can turn every space of a line into a no-break space.
        if delimiter == SPACES && line.contains('\u{a0}') && !line.contains([' ', '\t', '"']) {
            return self.split(&line.replace('\u{a0}', " "), delimiter);
        }
        self.text.clear();
        self.text.push_str(line);
        self.line_len = line.len();
        self.spans.clear();
        let bytes = line.as_bytes();
        let is_gap = |byte: u8| byte == b' ' || byte == b'\t' && delimiter != b'\t';
        let twin = if delimiter == SPACES { b'\t' } else { delimiter };
        let divides = |byte: u8| byte == delimiter || byte == twin;
        let end_of = |at: usize| at + bytes[at..].iter().take_while(|&&b| !divides(b)).count();
        let skip_gaps = |at: usize| at + bytes[at..].iter().take_while(|&&b| is_gap(b)).count();
        let mut start = line.len() - line.trim_start_matches('\u{feff}').len();
        loop {
            // Most fields have no quotes and nothing to trim.
            if let Some(b'%'..=b'~') = bytes.get(start)
                && let end = end_of(start)
                && let [.., b'!'..=b'~'] = bytes[start..end]
            {
                self.spans.push((start, end));
                if end == line.len() {
                    return Ok(());
                }
                start = end + 1;
                continue;
            }
            start = skip_gaps(start);
            let quoted = self.unquote(line, start, delimiter)?.and_then(|(span, after)| {
                let next = if delimiter == SPACES { after } else { skip_gaps(after) };
                bytes.get(next).is_none_or(|&byte| divides(byte)).then_some((span, next))
            });
            let (span, end) = quoted.unwrap_or_else(|| {
                let end = end_of(start);
                (span_of(line, trim(&line[start..end])), end)
            });
            if quoted.is_none() && bytes.get(start) == Some(&b'"') && line.contains('\n') {
                return Err(Problem::OpenQuote);
            }
            if delimiter != SPACES || span.0 < span.1 || quoted.is_some() {
                self.spans.push(span);
            }
            if end == line.len() {
                return Ok(());
            }
            start = end + 1;
        }
    }

    /// The content of the quotes that open at `start`, and the place after them.
    #[inline]
    fn unquote(
        &mut self,
        line: &str,
        start: usize,
        delimiter: u8,
    ) -> Parsed<Option<((usize, usize), usize)>> {
        match line.as_bytes()[start..] {
            [b'"', ..] => {}
            [b'$', b'"', ..] if delimiter == SPACES => {
                let mut strings =
                    serde_json::Deserializer::from_str(&line[start + 1..]).into_iter();
                let label: Option<String> = strings.next().and_then(Result::ok);
                let after = start + 1 + strings.byte_offset();
                return Ok(label.map(|label| (self.append(&label), after)));
            }
            _ => return Ok(None),
        }
        let mut close = start + 1;
        loop {
            close += line[close..].find('"').ok_or(Problem::OpenQuote)?;
            if !line[close + 1..].starts_with('"') {
                break;
            }
            close += 2;
        }
        let content = line[start + 1..close].trim_matches(' ');
        let span = if content.contains('"') {
            self.append(&content.replace("\"\"", "\""))
        } else {
            span_of(line, content)
        };
        Ok(Some((span, close + 1)))
    }

    pub(super) fn clear(&mut self) {
        self.text.clear();
        self.spans.clear();
        self.line_len = 0;
    }

    pub(super) fn push(&mut self, field: &str) {
        let span = self.append(field);
        self.spans.push(span);
    }

    pub(super) fn truncate(&mut self, len: usize) {
        self.spans.truncate(len);
    }

    /// Makes the last of the first `len` fields the first.
    pub(super) fn rotate(&mut self, len: usize) {
        self.spans.get_mut(..len).into_iter().for_each(|spans| spans.rotate_right(1));
    }

    /// Leaves out the field at `at`, if there is one.
    pub(super) fn remove(&mut self, at: usize) {
        if at < self.spans.len() {
            self.spans.remove(at);
        }
    }

    fn append(&mut self, field: &str) -> (usize, usize) {
        self.text.push_str(field);
        (self.text.len() - field.len(), self.text.len())
    }

    #[inline]
    pub(super) fn len(&self) -> usize {
        self.spans.len()
    }

    /// The number of fields up to the last that is not empty.
    #[inline]
    pub(super) fn filled_len(&self) -> usize {
        self.spans.iter().rposition(|(start, end)| start < end).map_or(0, |last| last + 1)
    }

    /// A field, or "" past the last.
    #[inline]
    pub(super) fn get(&self, index: usize) -> &str {
        self.spans.get(index).map_or("", |&(start, end)| &self.text[start..end])
    }

    pub(super) fn iter(&self) -> impl Iterator<Item = &str> + Clone {
        (0..self.len()).map(|index| self.get(index))
    }

    /// Makes one field of each run, from `from` on, that `belongs` accepts as a whole.
    pub(super) fn join_runs(&mut self, from: usize, belongs: impl Fn(&str) -> bool) {
        const LONGEST_RUN: usize = 7;
        let mut kept = from.min(self.len());
        let mut first = kept;
        while first < self.len() {
            let start = self.spans[first].0;
            let joins = |&last: &usize| {
                self.text[..self.line_len].get(start..self.spans[last].1).is_some_and(&belongs)
            };
            let last =
                (first + 1..self.len().min(first + LONGEST_RUN)).rfind(joins).unwrap_or(first);
            self.spans[kept] = (start, self.spans[last].1);
            kept += 1;
            first = last + 1;
        }
        self.spans.truncate(kept);
    }
}

/// Where `part`, a slice of `line`, lies in it.
#[inline]
fn span_of(line: &str, part: &str) -> (usize, usize) {
    let start = part.as_ptr().addr() - line.as_ptr().addr();
    (start, start + part.len())
}

#[cfg(test)]
mod tests {
    use super::*;

    fn split(line: &str, delimiter: u8) -> Vec<String> {
        Fields::of(line, delimiter).unwrap().iter().map(str::to_owned).collect()
    }

    #[test]
    fn quotes_and_spaces_are_dropped() {
        assert_eq!(split(r#" a , "b,""c""" ,,d e"#, b','), ["a", "b,\"c\"", "", "d e"]);
        assert_eq!(split(" a\t \"b c\"  $\"\\n\" ", SPACES), ["a", "b c", "\n"]);
        assert_eq!(split("\t\"Al\" Roy\t5\" nail\t", b'\t'), ["", "\"Al\" Roy", "5\" nail", ""]);
        assert!(matches!(Fields::of("a,\"b", b','), Err(Problem::OpenQuote)));
    }

    /// A space before a field takes it off the fast path.
    #[test]
    fn padding_changes_no_field() {
        let mut rng = fastrand::Rng::with_seed(1);
        let cells = ["a", "a b", "%", "~é", "é", "a\u{a0}", "a ", "a\"", "\"a\"", "$\"a\"", ""];
        for _ in 0..2000 {
            let (row, mark) = (rng.choose_multiple(cells, 3), rng.choice(*b",;| \t").unwrap());
            let gap = char::from(mark).to_string();
            let padded = format!(" {}", row.join(&format!("{gap} ")));
            assert_eq!(split(&row.join(&gap), mark), split(&padded, mark), "{padded:?}");
        }
    }

    #[test]
    fn agrees_with_the_csv_crate_on_what_it_writes() {
        let mut rng = fastrand::Rng::with_seed(1);
        let alphabet = ['a', 'é', '"', ',', ';', '\n', '#', '$'];
        for _ in 0..2000 {
            let mut cell = || {
                let middle: String =
                    (0..rng.usize(..5)).filter_map(|_| rng.choice(alphabet)).collect();
                if rng.bool() { middle } else { format!("x {middle} y") }
            };
            let cells = [cell(), cell(), cell()];
            let mut writer = csv::Writer::from_writer(Vec::new());
            writer.write_record(&cells).unwrap();
            let record = String::from_utf8(writer.into_inner().unwrap()).unwrap();
            assert_eq!(split(&record[..record.len() - 1], b','), cells, "{record:?}");
        }
    }
}
