//! Tells what divides the fields of a table.

use super::shape::{data_start, starts_with_tuple, without_data};
use crate::formats::fields::{DELIMITERS, Fields, SPACES, delimiter_name, is_numeric, trim};
use crate::model::diagnostic::{Message, message, setting};

/// The guess that fields are divided by `delimiter`, for the note.
pub(in crate::formats) fn delimiter_guess(delimiter: u8) -> Message {
    message!("fields are divided by ", delimiter_name(delimiter), " (", setting("delimiter"), ")")
}

/// The delimiter that best explains the first lines of a table.
pub(in crate::formats) fn guess_delimiter(lines: &[&str]) -> u8 {
    let Some(first) = lines.first() else { return SPACES };
    match (trim(first).as_bytes(), data_start(first)) {
        ([b'+' | b'-' | b'@', next, ..], _) if b",;|".contains(next) => return *next,
        ([b'+' | b'-' | b'@', b' ', next, ..], _) if !b",;|".contains(next) => return SPACES,
        (_, Some(at)) if b" \t,;|".contains(&first.as_bytes()[at - 1]) => {
            return first.as_bytes()[at - 1];
        }
        _ if !first.contains('\t') && starts_with_tuple(first, SPACES) => return SPACES,
        _ => {}
    }
    // Of equal scores the last wins.
    let scored = DELIMITERS.iter().rev().filter_map(|&d| Some((score(lines, d)?, d)));
    match scored.max_by_key(|&(score, _)| score) {
        Some((_, delimiter)) if !is_within_values(lines, delimiter) => delimiter,
        _ => SPACES,
    }
}

fn rows(lines: &[&str], delimiter: u8) -> Vec<Fields> {
    let split =
        |line: &&str| Fields::of(without_data(line, delimiter).0, delimiter).unwrap_or_default();
    lines.iter().map(split).collect()
}

/// How many lines have the commonest number of fields, then how little the delimiter looks like
/// punctuation. `None` if too few lines have it at all.
fn score(lines: &[&str], delimiter: u8) -> Option<(usize, usize)> {
    if !lines.iter().any(|line| line.as_bytes().contains(&delimiter)) {
        return None;
    }
    let rows = rows(lines, delimiter);
    let divided = || rows.iter().filter(|row| row.len() > 1);
    if 2 * divided().count() + usize::from(rows[0].len() > 1) <= rows.len() {
        return None;
    }
    // Lines with an operation vary in their number of fields.
    let is_operation = |row: &Fields| matches!(row.get(0), "+" | "-" | "@");
    let agreeing =
        |row: &Fields| divided().filter(|r| r.len() == row.len() || is_operation(r)).count();
    let could_be_text = |pair: &[u8]| delimiter == b',' && pair[1] == b' ';
    let tight =
        lines[0].as_bytes().windows(2).filter(|pair| pair[0] == delimiter && !could_be_text(pair));
    Some((
        divided().map(agreeing).max()?,
        if delimiter == b'\t' { usize::MAX } else { tight.count() },
    ))
}

/// Whether spaces divide the labels after all, as in `1 2 0,5`, `1 2<tab>9` or aligned columns.
fn is_within_values(lines: &[&str], delimiter: u8) -> bool {
    let (spaced, divided) = (rows(lines, SPACES), rows(lines, delimiter));
    let mut pairs = spaced.iter().zip(&divided);
    match delimiter {
        b'\t' => {
            let is_aligned = |row: &Fields| row.get(0).is_empty() || row.get(1).is_empty();
            let has_both_ends =
                |cell: &str| cell.contains(' ') && cell.split_whitespace().all(is_numeric);
            spaced.iter().all(|row| row.len() == spaced[0].len() && row.len() > 1)
                && divided.iter().any(|row| is_aligned(row) || has_both_ends(row.get(0)))
        }
        b',' => pairs.all(|(spaced, divided)| {
            let is_plain =
                |cell: &str| !cell.contains(',') || is_numeric(cell) && !cell.ends_with(',');
            divided.len() < 2
                || spaced.len() > 2
                    && spaced.iter().take(2).all(|end| !end.contains(','))
                    && spaced.iter().all(|cell| is_plain(cell) && !cell.starts_with(','))
        }),
        _ => false,
    }
}
