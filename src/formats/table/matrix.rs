//! Tells an adjacency matrix from a table of edges.

use hashbrown::HashSet;

use super::header::has_known_names;
use super::sample::Ahead;
use crate::formats::context::{Context, Topic};
use crate::formats::document::{Margins, MatrixShape, entry, name_key};
use crate::formats::fields::{Fields, is_digits, is_numeric};
use crate::formats::input::Lines;
use crate::formats::options::{Format, Mode};
use crate::model::diagnostic::{message, setting};
use crate::model::error::Result;

/// How many lines above a matrix may be a title.
const TITLES: usize = 3;

/// The first rows of a table, divided into names and values in one way.
struct Reading<'a> {
    /// With the cell above the names of the rows, if there is one.
    header: Option<&'a Fields>,
    body: &'a [Fields],
    /// 1 if each row starts with its name.
    start: usize,
    size: usize,
}

/// The number of title rows and the layout of the matrix that `rows` open, if they do.
pub(super) fn shape(
    rows: &[Fields],
    comment: Option<&str>,
    delimiter: u8,
    lines: &mut Lines,
    context: &mut Context,
) -> Result<Option<(usize, MatrixShape)>> {
    let is_told = context.options.format == Some(Format::Matrix);
    let width = rows.last().map_or(0, Fields::len);
    let (titles, margins) = named_margins(rows)
        .filter(|&(titles, _)| !has_known_names(&rows[titles], context))
        .unwrap_or_else(|| usual_margins(rows, width));
    let (mut rows, header) = (rows[titles..].to_vec(), context.options.header);
    if rows.iter().all(|row| row.len() == width && row.filled_len() < width) {
        // Each line ends in a delimiter.
        rows.iter_mut().for_each(|row| row.truncate(width - 1));
    }
    rows.iter_mut().for_each(|row| margins.tidy(row));
    let rows = &rows[..];
    let readings = [(true, 1), (false, 0), (true, 0), (false, 1)].into_iter();
    let readings: Vec<_> = (readings.filter(|&(has_header, _)| header != Some(!has_header)))
        .filter_map(|(has_header, start)| Reading::new(rows, has_header, start))
        .collect();
    let mut found = None;
    for reading in &readings {
        let above = titles + usize::from(reading.header.is_some());
        let mut is_square = || {
            let count = Ahead::new(context).count(above + reading.size, lines, context);
            count == Some(above + reading.size)
        };
        if reading.header.is_some_and(|names| has_known_names(names, context))
            && !reading.is_labelled()
        {
            continue;
        }
        let may_be_it =
            reading.is_likely() || is_told && (reading.start == 0 || reading.has_text_names());
        if reading.is_plain() || may_be_it && is_square() {
            found = Some(reading);
            break;
        }
        if (reading.size, reading.start, titles) == (3, 0, 0)
            && (reading.is_hollow() || reading.is_bits())
            && is_square()
            && context.mode == Mode::Finite
        {
            let (matrix, edges) =
                (setting("format").to("matrix"), setting("columns").to("source,target,_"));
            let text = message!(
                "each row is read as an edge, but together they could be a matrix; ",
                matrix,
                " or ",
                edges,
                " settles it"
            );
            context.warn(Topic::Square, text)?;
        }
    }
    // Without a square to go by, numbers are no names.
    let has_numbers_as_names = |it: &&Reading<'_>| {
        it.start == 1
            && it.body.iter().all(|row| is_numeric(row.get(0)))
            && it.header.is_none_or(|names| !names.get(0).is_empty())
    };
    let fallback = || readings.iter().find(|it| !has_numbers_as_names(it)).filter(|_| is_told);
    let damaged = Reading::damaged(rows)
        .filter(|_| header != Some(false) && !has_known_names(&rows[0], context));
    let Some(reading) = found.or_else(fallback).or(damaged.as_ref()) else {
        if is_told && !rows.is_empty() {
            return Err(lines
                .error("expected a matrix: rows of equally many numbers, with or without names"));
        }
        return Ok(None);
    };
    let named =
        |row: &Fields| row.iter().skip(row.len() - reading.size).map(str::to_owned).collect();
    let in_comment =
        comment.and_then(|it| Fields::of(it.trim_start_matches(['#', '%', ' ']), delimiter).ok());
    let in_comment = in_comment.filter(|names| {
        reading.start == 0 && names.len() == reading.size && comment_names(names, delimiter)
    });
    Ok(Some((
        titles,
        MatrixShape {
            delimiter,
            size: reading.size,
            has_header: reading.header.is_some(),
            column_names: reading.header.or(in_comment.as_ref()).map(named),
            has_row_names: reading.start == 1,
            margins,
        },
    )))
}

/// The number of titles and the margins, if some row names the columns as a column does the rows.
fn named_margins(rows: &[Fields]) -> Option<(usize, Margins)> {
    (0..rows.len().saturating_sub(2).min(TITLES + 1)).find_map(|titles| {
        let (header, body) = rows[titles..].split_first()?;
        let is_text = |at: usize| {
            let mut cells = body.iter().map(|row| row.get(at)).filter(|cell| !cell.is_empty());
            cells.clone().next().is_some() && cells.all(|cell| entry(cell).is_none())
        };
        let (mut ignored, values): (Vec<_>, Vec<_>) =
            (0..header.len()).partition(|&at| is_text(at));
        let names: HashSet<_> = values.iter().map(|&at| header.get(at)).collect();
        let is_named = |row: &Fields, at| row.len() == header.len() && names.contains(row.get(at));
        let place = ignored.iter().position(|&at| body.iter().all(|row| is_named(row, at)))?;
        let names_at = ignored.remove(place) - place;
        Some((titles, Margins { ignored, names_at }))
    })
}

/// The same where no names match: titles of one cell, and names that are missing or come last.
fn usual_margins(rows: &[Fields], width: usize) -> (usize, Margins) {
    let is_title =
        |row: &&Fields| width > 2 && row.filled_len() == 1 && entry(row.get(0)).is_none();
    let titles = rows.iter().take(TITLES).take_while(is_title).count();
    let mut margins = Margins::default();
    if let [first, body @ ..] = &rows[titles..]
        && width > 2
        && body.len() > 1
    {
        let first_text = |row: &Fields| row.iter().position(|cell| entry(cell).is_none());
        if body.iter().all(|row| first_text(row) == Some(width - 1)) {
            margins.names_at = width - 1;
        } else if let Some(blanks) = first_text(first) {
            let is_blank = |&at: &usize| rows[titles..].iter().all(|row| row.get(at).is_empty());
            margins.ignored = (0..blanks).take_while(is_blank).collect();
        }
    }
    (titles, margins)
}

/// Among spaces, a comment with as many words as there are columns may be prose.
fn comment_names(names: &Fields, delimiter: u8) -> bool {
    let is_word = |name: &str| name.len() > 1 && name.bytes().all(|byte| byte.is_ascii_lowercase());
    delimiter != b' ' || !names.iter().any(is_word)
}

impl<'a> Reading<'a> {
    fn new(rows: &'a [Fields], has_header: bool, start: usize) -> Option<Self> {
        let (header, body) =
            (rows.first().filter(|_| has_header), rows.get(usize::from(has_header)..)?);
        let size = body.first()?.len().checked_sub(start).filter(|&size| size > 1)?;
        let is_values = |row: &Fields| {
            row.len() == start + size
                && (start == 0 || !row.get(0).is_empty())
                && row.iter().skip(start).all(|cell| entry(cell).is_some())
        };
        let is_names = |row: &Fields| {
            (row.len() == size || row.len() == start + size && !is_numeric(row.get(0)))
                && row.iter().skip(row.len() - size).all(|name| !name.is_empty())
        };
        let reading = Self { header, body, start, size };
        (body.iter().all(is_values) && header.is_none_or(is_names)).then_some(reading)
    }

    /// A matrix with both kinds of names and some slip, which reading it will name.
    fn damaged(rows: &'a [Fields]) -> Option<Self> {
        let (header, body) =
            rows.split_first().filter(|(names, _)| !names.iter().any(is_numeric))?;
        let is_row = |row: &&Fields| {
            row.len() == header.len()
                && is_numeric(row.get(1))
                && is_numeric(row.get(2))
                && header.iter().skip(1).any(|name| name == row.get(0))
        };
        let sound = body.iter().filter(is_row).count();
        let reading = || Self { header: Some(header), body, start: 1, size: header.len() - 1 };
        (sound > 1 && 2 * sound > body.len()).then(reading)
    }

    fn name(&self, column: usize) -> &'a str {
        self.header.map_or("", |names| names.get(names.len() - self.size + column))
    }

    fn value(&self, row: usize, column: usize) -> f64 {
        entry(self.body[row].get(self.start + column)).unwrap_or_default()
    }

    /// The size of the square that the rows at hand show.
    fn shown(&self) -> usize {
        self.body.len().min(self.size)
    }

    fn is_hollow(&self) -> bool {
        (0..self.shown()).all(|at| self.value(at, at) == 0.0)
    }

    fn is_symmetric(&self) -> bool {
        (0..self.shown()).all(|row| (0..row).all(|at| self.value(row, at) == self.value(at, row)))
    }

    fn is_bits(&self) -> bool {
        let is_bit = |value| value == 0.0 || value == 1.0;
        (0..self.body.len()).all(|row| (0..self.size).all(|at| is_bit(self.value(row, at))))
    }

    /// Whether the rows have the names of the columns.
    fn is_labelled(&self) -> bool {
        let names: HashSet<_> = (0..self.size).map(|at| name_key(self.name(at))).collect();
        let rows: HashSet<_> = self.body.iter().map(|row| name_key(row.get(0))).collect();
        self.start == 1
            && self.header.is_some()
            && rows.len() == self.body.len()
            && rows.is_subset(&names)
    }

    fn has_text_names(&self) -> bool {
        (self.header.is_none() || !(0..self.size).any(|at| entry(self.name(at)).is_some()))
            && (self.start == 0 || !self.body.iter().any(|row| is_numeric(row.get(0))))
    }

    /// Whether no table of edges looks like this, whatever the number of its rows.
    fn is_plain(&self) -> bool {
        let is_wide = self.size > 3 || self.size == 3 && self.start == 1 && self.header.is_some();
        self.has_text_names()
            && (self.is_labelled() || is_wide && self.body.len() > 3 && self.is_bits())
    }

    /// Whether it is a matrix if it is square.
    fn is_likely(&self) -> bool {
        let counts = |first| (0..self.size).all(|at| self.name(at).parse() == Ok(first + at));
        let is_regular = self.is_hollow() || self.is_symmetric();
        if self.is_labelled() {
            return self.size > 2 || self.is_hollow();
        }
        let are_no_ids = self.body.iter().all(|row| row.get(self.start).contains(['.', ',']));
        let is_named = self.header.is_some()
            && self.body.iter().all(|row| row.iter().all(|it| it.is_empty() || is_digits(it)));
        let has_names = self.has_text_names() || self.start == 0 && (counts(0) || counts(1));
        has_names
            && match self.size {
                4.. => is_regular || self.is_bits(),
                _ => {
                    self.is_hollow()
                        && (are_no_ids
                            || self.size == 3
                                && (is_named || self.start == 1)
                                && (self.is_bits() || self.is_symmetric()))
                }
            }
    }
}
