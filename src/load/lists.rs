//! Files that list candidates, or targets with their demands.

use std::path::Path;

use crate::formats::{ReadOptions, Rows};
use crate::model::decimal::{Decimal, NotDecimal};
use crate::model::diagnostic::{Kind, Place, message, note};
use crate::model::error::{Error, Result};

/// Reads one label a line, for [`Counted::candidates`](crate::Counted::candidates).
///
/// # Errors
/// The file cannot be read, or names no node.
pub fn candidates(path: impl AsRef<Path>, options: &ReadOptions) -> Result<Vec<String>> {
    let (mut rows, mut labels) = (Rows::open(path.as_ref(), options)?.whole_lines(), Vec::new());
    while let Some(row) = rows.next()? {
        labels.extend(row.fields().map(str::to_owned));
    }
    if labels.is_empty() { Err(empty(rows.name())) } else { Ok(labels) }
}

/// Reads one label a line, for [`Counted::targets`](crate::Counted::targets). A second column, with
/// or without a header, gives the demands. Without it each is 1.
///
/// # Errors
/// The file cannot be read, has a bad demand, or names no node.
pub fn targets(path: impl AsRef<Path>, options: &ReadOptions) -> Result<Vec<(String, Decimal)>> {
    let mut rows = Rows::open(path.as_ref(), options)?;
    let (name, mut targets) = (rows.name().to_owned(), Vec::new());
    let (mut width, mut header) = (None, None);
    while let Some(row) = rows.next()? {
        let is_first = width.is_none();
        let (label, demand) = (row.get(0).unwrap_or(""), row.get(1).unwrap_or("1"));
        let problem = match Decimal::parse(demand) {
            _ if row.len() > 2
                || row.len() != *width.get_or_insert(row.len())
                || label.is_empty() =>
            {
                message!("expected a label, and a demand on all lines or none; {QUOTING}")
            }
            Ok(demand) if !demand.is_zero() => {
                targets.push((label.to_owned(), demand));
                continue;
            }
            Ok(_) => "a demand must be above 0; leave out a node that has none".into(),
            Err(NotDecimal::NoNumber) if is_first && is_heading(demand) => {
                header = Some((row.line(), format!("{label} {demand}")));
                continue;
            }
            Err(fault) => message!("the demand {demand:?} {fault}; {QUOTING}"),
        };
        row.reject(|| problem)?;
    }
    match header {
        Some((line, text)) if targets.is_empty() => Err(Error::bad_line(
            &name,
            line,
            &text,
            message!("the demand is not a number; {QUOTING}"),
        )),
        _ if targets.is_empty() => Err(empty(&name)),
        Some((line, _)) => {
            note!(Kind::Guess, Place::of_line(&name, line), ": read as a header");
            Ok(targets)
        }
        None => Ok(targets),
    }
}

const QUOTING: &str =
    "a demand is a positive number such as 1200.5, and a label with a space needs quotes";

/// Whether a cell that is no number names its column, and is no word for a missing value.
fn is_heading(cell: &str) -> bool {
    let is_missing = ["na", "n/a", "null", "none"].iter().any(|it| cell.eq_ignore_ascii_case(it));
    cell.starts_with(char::is_alphabetic) && cell.parse::<f64>().is_err() && !is_missing
}

fn empty(name: &str) -> Error {
    Kind::BadInput.error(message!(Place::of_input(name), " names no node; give one label a line"))
}
