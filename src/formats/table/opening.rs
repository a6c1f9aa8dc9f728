//! Settles a table's delimiter, header and columns from its first lines.

use super::header::{Header, has_known_names, names_in_comment};
use super::matrix;
use super::notation::other_notation;
use super::operation::{check_weights, is_operation};
use super::sample::{Ahead, LAYOUT_LINES, Sampled, TITLE_LINES, VALUE_LINES};
use super::shape::starts_with_tuple;
use super::titles::{check_first_row, find_header};
use super::{Layout, Table, guess_delimiter};
use crate::formats::columns::Columns;
use crate::formats::columns::names::edge_type;
use crate::formats::context::{Context, Topic};
use crate::formats::counts::{Counts, skip_counts};
use crate::formats::detect::Content;
use crate::formats::document;
use crate::formats::fields::{Fields, SPACES, delimiter_name, trim};
use crate::formats::input::Lines;
use crate::formats::options::Format;
use crate::formats::problem::as_typed;
use crate::formats::record::Records;
use crate::formats::roles::Role;
use crate::formats::sif::Sif;
use crate::model::diagnostic::{message, setting};
use crate::model::error::Result;

/// Consumes what stands above the first row. `last_comment` may name the columns.
///
/// A matrix and SIF have fields too, so they are told here.
pub(in crate::formats) fn open(
    lines: &mut Lines,
    last_comment: Option<&str>,
    context: &mut Context,
) -> Result<Content> {
    let skipped_counts = skip_counts(false, lines, context);
    let sample = Ahead::new(context).take(LAYOUT_LINES, lines, context);
    let texts: Vec<_> = sample.iter().map(|line| line.text.as_str()).collect();
    let earlier = context.continuation.table.clone().filter(|it| goes_on(it, &texts, context));
    let is_continued = earlier.is_some();
    let layout = earlier.unwrap_or_else(|| {
        let delimiter = context.options.delimiter.unwrap_or_else(|| delimiter(&texts, context));
        let has_tuples = texts.first().is_some_and(|first| starts_with_tuple(first, delimiter));
        Layout { delimiter, has_tuples, header: None, columns: None }
    });
    let rows: Vec<_> = texts.iter().map(|text| layout.split(text, context)).collect();
    pin_delimiter(layout.delimiter, context);
    if !is_continued {
        check_first_row(&layout, &rows, lines, context)?;
        if let Some(other) = other_format(&layout, &sample, &rows, last_comment, lines, context)? {
            return Ok(other);
        }
    }
    let may_count = !skipped_counts && context.options.skip_lines.is_none();
    let mut table = Table {
        opening_counts: texts.first().filter(|_| may_count).and_then(|it| Counts::of(it, false)),
        layout,
        records: Records::default(),
        rows: 0,
        lone_row: None,
        early_rows: Vec::new(),
        fields: Fields::default(),
    };
    table.records.has_decimal_comma = table.layout.delimiter != b',';
    if !is_continued {
        table.take_header(&sample, &rows, lines, context)?;
        table.take_columns(last_comment, lines, context)?;
    } else if table.layout.header.is_some() {
        context.waive(Topic::RepeatedHeader);
        context.comments.end_unless_given();
    }
    table.look_for_directed_rows(lines, context);
    Ok(Content::Lines(Box::new(table)))
}

/// Whether a rotated file goes on in the layout of the one before, and has none of its own.
fn goes_on(layout: &Layout, texts: &[&str], context: &Context) -> bool {
    let width =
        layout.columns.as_ref().map(Columns::width).or(layout.header.as_ref().map(Header::width));
    let Some(first) = texts.first() else { return false };
    let row = layout.split(first, context);
    layout.is_header(first) || Some(row.len()) == width && !has_known_names(&row, context)
}

fn delimiter(texts: &[&str], context: &Context) -> u8 {
    let named = |&d: &u8| {
        let mut titles = texts.iter().take(TITLE_LINES).filter(|text| text.as_bytes().contains(&d));
        titles.any(|text| Fields::of(text, d).is_ok_and(|row| has_known_names(&row, context)))
    };
    let marks = || b"\t,;|".iter().copied();
    match marks().find(named).unwrap_or_else(|| guess_delimiter(texts)) {
        SPACES if context.options.format == Some(Format::Csv) => {
            marks().find(|d| texts.concat().as_bytes().contains(d)).unwrap_or(b',')
        }
        delimiter => delimiter,
    }
}

fn pin_delimiter(delimiter: u8, context: &mut Context) {
    let word = match delimiter {
        SPACES => "space".to_owned(),
        b'\t' => "tab".to_owned(),
        other => as_typed(&char::from(other).to_string()),
    };
    context.survey.pin(setting("delimiter").to(word));
    context.survey.format = Some(if delimiter == SPACES { Format::Edges } else { Format::Csv });
}

fn other_format(
    layout: &Layout,
    sample: &[Sampled],
    rows: &[Fields],
    comment: Option<&str>,
    lines: &mut Lines,
    context: &mut Context,
) -> Result<Option<Content>> {
    let options = &context.options;
    let is_open = matches!(options.format, None | Some(Format::Xlsx)) && options.columns.is_none();
    if (options.format == Some(Format::Matrix) || is_open)
        && let Some((titles, shape)) =
            matrix::shape(rows, comment, layout.delimiter, lines, context)?
    {
        if let Some(title) = titles.checked_sub(1) {
            lines.consume(sample[title].end, sample[title].lines);
        }
        context.survey.format = Some(Format::Matrix);
        return Ok(Some(Content::Document(Box::new(document::read_matrix(
            shape, lines, context,
        )?))));
    }
    let options = &context.options;
    let is_sif = is_open
        && options.header.is_none()
        && matches!(layout.delimiter, SPACES | b'\t')
        && Sif::is_evident(rows)
        && find_header(rows, context).is_none()
        && other_notation(rows).is_none();
    is_sif.then(|| Ok(Content::Lines(Box::new(Sif::open(lines, context)?)))).transpose()
}

impl Table {
    /// Decides the columns from the rows ahead. Without any, the first to arrive does.
    fn take_columns(
        &mut self,
        comment: Option<&str>,
        lines: &mut Lines,
        context: &mut Context,
    ) -> Result<()> {
        let (layout, has_operations) = (&self.layout, self.has_operations(context));
        let mut sample = Ahead::new(context).take(LAYOUT_LINES, lines, context);
        let split = |line: &Sampled| layout.split(&line.text, context);
        let is_log = |row: &Fields, line: &Sampled| {
            has_operations && is_operation(row, &line.text, layout.delimiter)
        };
        let rows: Vec<_> = sample.iter().map(split).collect();
        if has_operations {
            check_weights(&rows, context).map_err(|problem| lines.error(problem))?;
        }
        let is_data = |&(row, line): &(&Fields, &Sampled)| {
            row.len() > 1 && !is_log(row, line) && !layout.is_header(&line.text)
        };
        let data: Vec<_> = rows.iter().zip(&sample).filter(is_data).collect();
        // The commonest kind of row is the model, so that a bad first line costs no others.
        let support =
            |(row, _): &&(&Fields, _)| data.iter().filter(|it| it.0.len() == row.len()).count();
        let is_lenient = context.options.skip_bad_lines;
        let model = if is_lenient { data.iter().rev().max_by_key(support) } else { data.first() };
        let Some(&(model, line)) = model else { return Ok(()) };
        let (number, text) = (lines.number() + line.lines - 1, line.text.clone());
        if model.len() > 2 && sample.len() == LAYOUT_LINES {
            sample = Ahead::new(context).take(VALUE_LINES, lines, context);
        }
        let is_alike = |(row, line): &(Fields, &Sampled)| {
            (row.len() == model.len() || layout.header.is_some() && row.len() > 1)
                && !is_log(row, line)
                && !layout.header.as_ref().is_some_and(|header| header.is_repeated_by(row))
        };
        let alike = sample.iter().map(|line| (split(line), line)).filter(is_alike);
        let alike: Vec<_> = alike.map(|(row, _)| row).collect();

        let is_named = layout.header.is_some() || context.options.header == Some(false);
        let comment = comment.map(trim).filter(|_| !is_named);
        let names = comment.and_then(|text| names_in_comment(text, layout.delimiter, model.len()));
        let (divided, is_in_comment) = (delimiter_name(layout.delimiter), names.is_some());
        match self.settle(names, model, &alike, context) {
            Err(problem) if problem.is_fatal() => {
                return Err(problem.at(&context.name, number, &text));
            }
            _ => {}
        }
        if let (Some(comment), Some(columns), true) = (comment, &self.layout.columns, is_in_comment)
        {
            context.survey.unpin("no_header");
            if [columns.places[Role::Source], columns.places[Role::Target]] != [Some(0), Some(1)] {
                self.records.guesses.push(message!(
                    "the comment {comment:?} names the columns, divided by {divided} (",
                    setting("columns"),
                    ")"
                ));
            }
        }
        Ok(())
    }

    /// One directed row anywhere makes Gephi's table a directed graph.
    fn look_for_directed_rows(&self, lines: &mut Lines, context: &mut Context) {
        let column = self.layout.columns.as_ref().and_then(|columns| columns.places[Role::Type]);
        let Some(column) = column.filter(|_| context.options.directed.is_none()) else { return };
        let (mut at, mut row) = (0, Fields::default());
        while context.declared != Some(true)
            && let Some(line) = lines.peek(&mut at, context.look_ahead())
        {
            let is_split = row.split(line, self.layout.delimiter).is_ok();
            if is_split && edge_type(row.get(column)) == Some(true) {
                context.declared = Some(true);
            }
        }
    }
}
