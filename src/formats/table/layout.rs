//! Settles a table's delimiter and header from its first lines.

use super::columns::{Columns, RowKind, edge_type};
use super::header::{Header, evidence, has_known_names, other_content};
use super::{Table, delimiter_guess, guess_delimiter, is_operation};
use crate::formats::context::Context;
use crate::formats::counts::{Counts, skip_counts};
use crate::formats::fields::{Fields, SPACES, delimiter_name, trim};
use crate::formats::input::Lines;
use crate::formats::options::Format;
use crate::formats::parser::LineParser;
use crate::formats::problem::counted;
use crate::formats::roles::{Role, role_of};
use crate::model::error::{Error, Result};

/// How many lines a guess rests on, and how many of them may be a title.
const SAMPLE_LINES: usize = 24;
const TITLE_LINES: usize = 12;

/// A line ahead that is neither blank nor a comment.
struct Sampled {
    text: String,
    /// Where it ends in the buffered text, and how many lines that takes.
    end: usize,
    lines: u64,
    follows_blank: bool,
}

/// Consumes what stands above the first row. `last_comment` may name the columns.
pub(in crate::formats) fn open(
    lines: &mut Lines,
    last_comment: Option<&str>,
    context: &mut Context,
) -> Result<Box<dyn LineParser>> {
    let skipped_counts = skip_counts(false, lines, context);
    let sample = sample(lines, context);
    let is_all = sample.len() < SAMPLE_LINES;
    let texts: Vec<_> = sample.iter().map(|line| line.text.as_str()).collect();
    let delimiter = context.options.delimiter.unwrap_or_else(|| {
        let named = |&d: &u8| {
            let mut titles =
                texts.iter().take(TITLE_LINES).filter(|text| text.as_bytes().contains(&d));
            titles.any(|text| Fields::of(text, d).is_ok_and(|row| has_known_names(&row, context)))
        };
        match b"\t,;|".iter().copied().find(named).unwrap_or_else(|| guess_delimiter(&texts)) {
            SPACES if context.options.format == Some(Format::Csv) => b"\t,;|"
                .iter()
                .copied()
                .find(|d| texts.concat().as_bytes().contains(d))
                .unwrap_or(b','),
            delimiter => delimiter,
        }
    });
    let rows: Vec<_> = texts.iter().map(|text| split(text, delimiter, context)).collect();
    let may_count = !skipped_counts && context.options.skip_lines.is_none();
    let mut table = Table {
        delimiter,
        header: None,
        columns: None,
        guesses: Vec::new(),
        opening_counts: texts
            .first()
            .filter(|_| may_count)
            .and_then(|first| Counts::of(first, false)),
        rows: 0,
        lone_row: None,
        fields: Fields::default(),
    };

    let mut body = &rows[..];
    if let Some((at, reason)) = find_header(&rows, context) {
        let line = lines.number() + sample[at].lines - 1;
        if rows[at].len() == 0 {
            let problem = "the header has an open quote; expected its names on one line";
            return Err(Error::bad_line(&context.name, line, texts[at], problem));
        }
        if at > 0 {
            check_titles(&sample[..=at], &rows[..=at], line, context)?;
            let titles = counted(at as u64, "line");
            table.guesses.push(format!(
                "{titles} above the header skipped, from {:?} (--skip-lines)",
                texts[0]
            ));
        }
        table
            .guesses
            .extend(reason.map(|why| format!("line {line} is a header, as {why} (--no-header)")));
        body = &rows[at + 1..];
        let header = Header::new(&rows[at], body);
        let is_edges = context.options.columns.is_some() || has_known_names(&rows[at], context);
        if let Some(problem) = other_content(Some(&header), body, is_all).filter(|_| !is_edges) {
            return Err(Error::bad_line(&context.name, line, texts[at], problem));
        }
        table.header = Some(header);
        table.opening_counts = None;
        lines.consume(sample[at].end, sample[at].lines);
        context.comments.end_unless_given();
    } else if context.options.columns.is_none() {
        if let Some(problem) = other_content(None, body, is_all) {
            return Err(lines.error(problem));
        }
        table.take_names_from(last_comment, body, context);
        if context.options.delimiter.is_none() && !matches!(delimiter, SPACES | b'\t') {
            table.guesses.push(delimiter_guess(delimiter));
        }
        if let ([row], None, None) = (body, context.options.header, &table.header) {
            table.lone_row = Some(row.clone());
        }
        let is_text = |row: &Fields| !row.iter().any(|cell| super::is_value(cell, context));
        if context.options.header.is_none()
            && delimiter != SPACES
            && body.first().is_some_and(is_text)
        {
            table.guesses.push("there is no header (--header)".to_owned());
        }
    }
    if context.options.skip_bad_lines {
        table.settle_by_majority(body, &texts[texts.len() - body.len()..], context);
    }
    table.look_for_directed_rows(lines, context);
    Ok(Box::new(table))
}

fn sample(lines: &mut Lines, context: &Context) -> Vec<Sampled> {
    let mut comments = context.comments.fork();
    let (mut sample, mut at, mut count, mut follows_blank) = (Vec::new(), 0, 0, false);
    while sample.len() < SAMPLE_LINES
        && let Some(line) = lines.peek(&mut at, context.look_ahead())
    {
        count += 1;
        if trim(line).bytes().all(|byte| b",;\t".contains(&byte)) {
            follows_blank = true;
        } else if !comments.take(line, 0) {
            sample.push(Sampled { text: line.to_owned(), end: at, lines: count, follows_blank });
            follows_blank = false;
        }
    }
    sample
}

/// The fields of a sampled line, or none if it has an open quote.
fn split(text: &str, delimiter: u8, context: &Context) -> Fields {
    let mut row = Fields::of(RowKind::of(text, delimiter).0, delimiter).unwrap_or_default();
    if delimiter == SPACES && row.len() > 3 {
        row.join_runs(0, |run| context.times.is_date(run));
    }
    row
}

/// The header's place among the rows, and the reason if it is a guess.
fn find_header(rows: &[Fields], context: &Context) -> Option<(usize, Option<&'static str>)> {
    let options = &context.options;
    let is_log = |row: &Fields| matches!(row.get(0), "+" | "-" | "@");
    let reach = if options.skip_lines.is_some() { 1 } else { TITLE_LINES };
    let candidates = || rows.iter().enumerate().take(reach).take_while(|(_, row)| !is_log(row));
    if options.header == Some(false) || rows.is_empty() {
        return None;
    }
    let known =
        candidates().find(|(_, row)| has_known_names(row, context)).map(|(at, _)| (at, None));
    let evident = candidates().find_map(|(at, row)| {
        let is_title = |above: &Fields| {
            above.filled_len() < row.filled_len() || at == 1 && above.len() != row.len()
        };
        let reason =
            rows[..at].iter().all(is_title).then(|| evidence(row, &rows[at + 1..], context))??;
        Some((at, Some(reason).filter(|_| options.header.is_none())))
    });
    known.or(evident).or(options.header.map(|_| (0, None)))
}

/// Refuses to skip lines above a header that could just as well be edges.
fn check_titles(sample: &[Sampled], rows: &[Fields], line: u64, context: &Context) -> Result<()> {
    let (header, titles) = (&rows[rows.len() - 1], &rows[..rows.len() - 1]);
    let is_row = |title: &Fields| {
        title.filled_len() == header.filled_len() && !title.iter().take(2).any(str::is_empty)
    };
    let last = &sample[sample.len() - 1];
    if !titles.iter().all(is_row) || last.follows_blank {
        return Ok(());
    }
    let problem = format!(
        "this looks like a header, but the lines above it look like edges; --skip-lines {} passes \
         over them, and --no-header reads every line as an edge",
        line - 1
    );
    Err(Error::bad_line(&context.name, line, &last.text, problem))
}

impl Table {
    /// Uses a comment such as `# time source target`, if it puts the ends in other places.
    fn take_names_from(&mut self, comment: Option<&str>, rows: &[Fields], context: &mut Context) {
        let Some((comment, first)) = comment.map(trim).zip(rows.first()) else { return };
        let bare = comment.trim_start_matches(['#', '%']);
        let Ok(names) = Fields::of(bare, self.delimiter) else { return };
        let place =
            |role| names.iter().position(|name| role_of(name).is_some_and(|found| found.0 == role));
        let is_usual = (place(Role::Source), place(Role::Target)) == (Some(0), Some(1));
        if names.len() == first.len() && !is_usual && has_known_names(&names, context) {
            self.header = Some(Header::new(&names, &[]));
            let divided = delimiter_name(self.delimiter);
            self.guesses.push(format!(
                "the comment {comment:?} names the columns, divided by {divided} (--columns)"
            ));
        }
    }

    /// Lets the commonest kind of row settle the columns, so that a bad first line costs no others.
    fn settle_by_majority(&mut self, rows: &[Fields], texts: &[&str], context: &mut Context) {
        let is_data = |&(row, text): &(&Fields, &&str)| {
            row.len() > 1
                && !(self.has_operations(context) && is_operation(row, text, self.delimiter))
        };
        let data: Vec<_> = rows.iter().zip(texts).filter(is_data).map(|(row, _)| row).collect();
        let support = |row: &&&Fields| data.iter().filter(|other| other.len() == row.len()).count();
        if let Some(model) = data.iter().rev().max_by_key(support) {
            self.columns = Columns::new(self.header.as_ref(), model, context).ok();
        }
    }

    /// One directed row anywhere makes Gephi's table a directed graph.
    fn look_for_directed_rows(&self, lines: &mut Lines, context: &mut Context) {
        let names = self.header.iter().flat_map(|header| &header.names);
        let is_type = |name: &String| role_of(name).is_some_and(|(role, _)| role == Role::Type);
        if context.options.directed.is_some() || !names.clone().any(is_type) {
            return;
        }
        let (mut at, mut row, mut column) = (0, Fields::default(), None);
        while let Some(line) = lines.peek(&mut at, context.look_ahead()) {
            if row.split(line, self.delimiter).is_err() || row.filled_len() == 0 {
                continue;
            }
            column = column.or_else(|| {
                Columns::new(self.header.as_ref(), &row, context).ok()?.places[Role::Type]
            });
            let Some(column) = column else { return };
            if edge_type(row.get(column)) == Some(true) {
                context.declared = Some(true);
                return;
            }
        }
    }
}
