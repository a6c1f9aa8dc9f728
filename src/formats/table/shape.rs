//! Splits a line of a table into its fields, and checks their number.

use super::Layout;
use crate::formats::context::Context;
use crate::formats::fields::{Fields, SPACES, delimiter_name, is_total, is_tuple, trim};
use crate::formats::problem::{Parsed, counted};
use crate::formats::record::totals_row;
use crate::model::diagnostic::{message, setting};

/// The line without the `{…}` that NetworkX writes at its end, and that data.
#[inline]
pub(super) fn without_data(line: &str, delimiter: u8) -> (&str, Option<&str>) {
    let divides = |byte: u8| byte == delimiter || delimiter == SPACES && byte == b'\t';
    match data_start(line).filter(|&at| divides(line.as_bytes()[at - 1])) {
        Some(at) => (&line[..at - 1], Some(trim(&line[at..]))),
        None => (line, None),
    }
}

/// Where the `{…}` that ends a line without an operation starts.
#[inline]
pub(super) fn data_start(line: &str) -> Option<usize> {
    if !trim(line).ends_with('}')
        || matches!(trim(line).as_bytes(), [b'+' | b'-', b' ' | b'\t', ..])
    {
        return None;
    }
    let opens = |&at: &usize| at > 2 && line[at + 1..].starts_with(['}', '\'', '"']);
    line.match_indices('{').map(|(at, _)| at).find(opens)
}

/// Whether `delimiter` divides a line into a tuple and at least one more label.
pub(super) fn starts_with_tuple(line: &str, delimiter: u8) -> bool {
    let mut row = Fields::of(without_data(line, delimiter).0, delimiter).unwrap_or_default();
    row.join_runs(0, is_tuple);
    is_tuple(row.get(0)) && row.filled_len() > 1 && !row.get(1).starts_with(',')
}

impl Layout {
    /// The fields of a sampled line, or none if it has an open quote.
    pub(super) fn split(&self, text: &str, context: &Context) -> Fields {
        let line = without_data(text, self.delimiter).0;
        let mut row = Fields::of(line, self.delimiter).unwrap_or_default();
        self.join(&mut row, context);
        row
    }

    /// Makes one field of each tuple, and of each date that spaces divide.
    #[inline]
    pub(super) fn join(&self, row: &mut Fields, context: &Context) {
        if self.has_tuples {
            row.join_runs(0, is_tuple);
        }
        let width = self.columns.as_ref().map(|columns| columns.width());
        if self.delimiter == SPACES && row.len() > 2 && width != Some(row.len()) {
            row.join_runs(0, |run| context.times.is_date(run));
        }
    }

    #[inline]
    pub(super) fn check_width(&self, row: &Fields, width: usize) -> Parsed {
        let least = match self.columns.as_ref().map(|columns| &columns.nominees[..]) {
            Some(&[first, ref rest @ ..]) if first + 1 + rest.len() == width => first,
            _ => width,
        };
        if row.len() >= least && (row.len() == width || row.filled_len() <= width) {
            return Ok(());
        }
        let model = if self.header.is_some() { "the header" } else { "the first edge" };
        let (expected, found) = (counted(width as u64, "field"), row.len());
        let divided = delimiter_name(self.delimiter);
        let problem =
            format!("expected {expected} divided by {divided}, as in {model}, but found {found}");
        let remedy = match (&self.header, self.delimiter) {
            _ if is_total(row.get(0)) => return Err(totals_row(problem.into())),
            (None, SPACES) => message!(
                "a label with a space needs quotes; ",
                setting("skip_lines"),
                " passes over a title or counts, and ",
                setting("format").to("adjlist"),
                " or metis reads lists of neighbours"
            ),
            _ => message!(
                "a label that holds the delimiter needs quotes, and ",
                setting("delimiter"),
                " names another"
            ),
        };
        Err(message!(problem, "; ", remedy).into())
    }
}

/// NetworkX writes two labels before its data, so more words mean a label with a space.
pub(super) fn check_before_data(row: &Fields, delimiter: u8) -> Parsed {
    let words = row.len();
    if delimiter == SPACES && words > 2 {
        return Err(message!(
            "expected two labels before the {{…}}, but found {words} words; a label with a space \
             needs quotes or another ",
            setting("delimiter")
        )
        .into());
    }
    Ok(())
}
