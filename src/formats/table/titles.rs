//! Finds a table's header among its first lines, and consumes it.

use super::header::{
    Header, evidence, has_known_names, is_units_row, is_value, is_words, numbers_columns,
    stands_apart,
};
use super::notation::{other_notation, other_table};
use super::operation::starts_with_operation;
use super::sample::{Ahead, Sampled, TITLE_LINES, VALUE_LINES};
use super::{Layout, Table, delimiter_guess};
use crate::formats::context::{Context, Topic};
use crate::formats::fields::{Fields, SPACES};
use crate::formats::input::Lines;
use crate::formats::problem::{Problem, counted};
use crate::model::diagnostic::{Place, message, setting};
use crate::model::error::Result;

/// The header's place among the rows, and the reason if it is a guess.
pub(super) fn find_header(
    rows: &[Fields],
    context: &Context,
) -> Option<(usize, Option<&'static str>)> {
    let options = &context.options;
    let reach = if options.skip_lines.is_some() { 1 } else { TITLE_LINES };
    let candidates =
        || rows.iter().enumerate().take(reach).take_while(|(_, row)| !starts_with_operation(row));
    if options.header == Some(false) || rows.is_empty() {
        return None;
    }
    let known = candidates().find(|(_, row)| has_known_names(row, context));
    let evident = || {
        candidates().find_map(|(at, row)| {
            let is_title = |above: &Fields| {
                above.filled_len() < row.filled_len() || at == 1 && above.len() != row.len()
            };
            let below = &rows[at + 1..];
            let has_units = below.len() > 1 && is_units_row(&below[0], &below[1..], context);
            let below = &below[usize::from(has_units)..];
            let reason =
                rows[..at].iter().all(is_title).then(|| evidence(row, below, context))??;
            Some((at, Some(reason).filter(|_| options.header.is_none())))
        })
    };
    known.map(|(at, _)| (at, None)).or_else(evident).or(options.header.map(|_| (0, None)))
}

/// Warns of a first row that is read as an edge, but may have names that are not known.
pub(super) fn check_first_row(
    layout: &Layout,
    rows: &[Fields],
    lines: &mut Lines,
    context: &mut Context,
) -> Result<()> {
    let may_be_names =
        |row: &Fields| is_words(row) || layout.delimiter != SPACES && numbers_columns(row);
    if context.options.header.is_some()
        || !rows.first().is_some_and(may_be_names)
        || find_header(rows, context).is_some()
    {
        return Ok(());
    }
    let sample = Ahead::new(context).take(VALUE_LINES, lines, context);
    let rows: Vec<_> = sample.iter().map(|line| layout.split(&line.text, context)).collect();
    if !stands_apart(&rows) {
        return Ok(());
    }
    let doubt = message!(
        "the first row is read as an edge, but may be a header, as it is unlike the rest; ",
        setting("header"),
        " or ",
        setting("no_header"),
        " settles it"
    );
    context.warn(Topic::MissedHeader, doubt)
}

/// Why a header cannot be taken, given the lines down to it, which is on `line`.
fn header_problem(
    sample: &[Sampled],
    rows: &[Fields],
    line: u64,
    context: &Context,
) -> Option<Problem> {
    let (header, titles) = rows.split_last()?;
    let is_row = |title: &Fields| {
        title.filled_len() == header.filled_len() && !title.iter().take(2).any(str::is_empty)
    };
    if header.len() == 0 {
        return Some("the header has an open quote; expected its names on one line".into());
    }
    if !titles.is_empty() && titles.iter().all(is_row) && !sample.last()?.follows_blank {
        return Some(Problem::Ambiguous(message!(
            "this looks like a header, but the lines above it look like edges; ",
            setting("skip_lines").to(line - 1),
            " passes over them, and ",
            setting("no_header"),
            " reads every line as an edge"
        )));
    }
    let is_edges = context.options.columns.is_some() || has_known_names(header, context);
    other_table(header).filter(|_| !is_edges).map(Problem::Bad)
}

impl Table {
    /// Consumes the header, with the titles above it and the units below it.
    pub(super) fn take_header(
        &mut self,
        sample: &[Sampled],
        rows: &[Fields],
        lines: &mut Lines,
        context: &mut Context,
    ) -> Result<()> {
        let Some((at, reason)) = find_header(rows, context) else {
            context.survey.pin(setting("no_header"));
            return self.do_without_header(rows, lines, context);
        };
        let line_of = |at: usize| lines.number() + sample[at].lines - 1;
        if let Some(problem) = header_problem(&sample[..=at], &rows[..=at], line_of(at), context) {
            return Err(problem.at(&context.name, line_of(at), &sample[at].text));
        }
        context.survey.pin(setting("header"));
        let guesses = &mut self.records.guesses;
        if at > 0 {
            let (titles, first) = (counted(at as u64, "line"), &sample[0].text);
            let flag = setting("skip_lines");
            context.survey.pin(flag.clone().to(line_of(at) - 1));
            guesses.push(message!(
                "{titles} above the header skipped, from {first:?} (",
                flag,
                ")"
            ));
        }
        let line = Place::line_alone(line_of(at));
        guesses.extend(
            reason.map(|why| message!(line, " is a header, as {why} (", setting("no_header"), ")")),
        );
        let has_units =
            rows.len() > at + 2 && is_units_row(&rows[at + 1], &rows[at + 2..], context);
        let last = at + usize::from(has_units);
        if has_units {
            guesses.push(message!(
                Place::line_alone(line_of(last)),
                " belongs to the header, and is skipped"
            ));
        }
        self.layout.header = Some(Header::new(&rows[at], &rows[last + 1..]));
        context.continuation.table = Some(self.layout.clone());
        self.opening_counts = None;
        lines.consume(sample[last].end, sample[last].lines);
        context.comments.end_unless_given();
        Ok(())
    }

    fn do_without_header(
        &mut self,
        rows: &[Fields],
        lines: &Lines,
        context: &Context,
    ) -> Result<()> {
        let (options, delimiter) = (&context.options, self.layout.delimiter);
        if options.columns.is_some() {
            return Ok(());
        }
        if let Some(problem) = other_notation(rows) {
            return Err(lines.error(Problem::Ambiguous(problem)));
        }
        if options.delimiter.is_none() && !matches!(delimiter, SPACES | b'\t') {
            self.records.guesses.push(delimiter_guess(delimiter));
        }
        if let ([row], None) = (rows, options.header) {
            self.lone_row = Some(row.clone());
        }
        let is_text = |row: &Fields| !row.iter().any(|cell| is_value(cell, context));
        if options.header.is_none() && delimiter != SPACES && rows.first().is_some_and(is_text) {
            self.records.guesses.push(message!("there is no header (", setting("header"), ")"));
        }
        Ok(())
    }
}
