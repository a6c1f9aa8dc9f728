//! Tells a row of column names from an edge.

use hashbrown::{HashMap, HashSet};

use super::operation::starts_with_operation;
use crate::formats::columns::names::{
    DOUBTFUL, NODE_WORDS, NOMINEE_WORDS, end_pairs, is_among, nominations, numbered_run, role_of,
    simplified, words,
};
use crate::formats::context::Context;
use crate::formats::fields::{Fields, is_digits, is_numeric};
use crate::formats::roles::Role;
use crate::model::time::is_clock;

#[derive(Clone, Debug)]
pub(super) struct Header {
    names: Vec<String>,
    /// Whether the rows start with one more cell, as R writes them.
    lacks_index: bool,
}

impl Header {
    pub(super) fn new(row: &Fields, below: &[Fields]) -> Self {
        let names = row.iter().take(row.filled_len().max(1)).map(str::to_owned).collect();
        let counts_rows = |(other, n): (&Fields, usize)| {
            other.filled_len() == row.len() + 1 && other.get(0) == n.to_string()
        };
        Self { names, lacks_index: below.len() > 1 && below.iter().zip(1..).all(counts_rows) }
    }

    pub(super) fn first_name(&self) -> &str {
        &self.names[0]
    }

    pub(super) fn width(&self) -> usize {
        self.names.len() + usize::from(self.lacks_index)
    }

    /// One name or "" for each column of the rows.
    pub(super) fn column_names(&self) -> Vec<String> {
        self.lacks_index.then(String::new).into_iter().chain(self.names.iter().cloned()).collect()
    }

    #[inline]
    pub(super) fn is_repeated_by(&self, row: &Fields) -> bool {
        self.names.iter().zip(0..).all(|(name, at)| name.eq_ignore_ascii_case(row.get(at)))
    }
}

/// Whether a cell is a number or a time, or stands for a missing one.
pub(super) fn is_value(cell: &str, context: &Context) -> bool {
    is_numeric(cell)
        || is_clock(cell)
        || context.times.is_evident(cell)
        || ["na", "nan", "null", "none", "inf", "n/a"]
            .iter()
            .any(|word| word.eq_ignore_ascii_case(cell))
}

/// Whether a row has the usual names of both ends, or the names that the user asked for.
pub(super) fn has_known_names(row: &Fields, context: &Context) -> bool {
    let options = &context.options;
    let asked =
        || options.columns.iter().flat_map(|it| it.names()).chain(options.weight.as_deref());
    let cells = || row.iter().filter(|cell| !is_numeric(cell));
    if cells().any(|cell| asked().any(|name| name.to_lowercase() == cell.to_lowercase())) {
        return true;
    }
    let roles: Vec<_> = cells().filter_map(role_of).collect();
    let has = |role| roles.iter().any(|&(found, rank)| found == role && rank < DOUBTFUL);
    let has_end = has(Role::Source) || has(Role::Target);
    let is_all_text = || !row.iter().any(|cell| is_value(cell, context));
    has(Role::Source) && has(Role::Target)
        || has(Role::Node) && has(Role::Op)
        || roles.len() >= 2 && row.filled_len() > 2 && (has_end || roles.len() > 2) && is_all_text()
}

/// Why a row without known names is a header all the same, given the rows below it.
pub(super) fn evidence(row: &Fields, below: &[Fields], context: &Context) -> Option<&'static str> {
    if row.filled_len() < 2 || starts_with_operation(row) {
        return None;
    }
    if row.get(0).is_empty() && row.filled_len() > 2 && below.iter().all(|r| is_digits(r.get(0))) {
        return Some("its empty first cell marks an index");
    }
    if below.is_empty() {
        // Labels such as `u` and `node1` have to wait for more rows.
        let names: Vec<_> = row.iter().collect();
        let is_wordy =
            |&at: &usize| words(names[at]).iter().all(|it| it.len() > 1 && !is_digits(it));
        let is_text = !row.iter().any(|name| is_value(name, context));
        let is_named = nominations(&names).first().is_some_and(|&at| at > 0)
            || end_pairs(&names).first().is_some_and(|pair| pair.columns.iter().all(is_wordy));
        return (is_text && is_named).then_some("it names the two ends");
    }
    let has_names = |other: &Fields| other.iter().take(2).all(|cell| !is_numeric(cell));
    if numbers_columns(row) && below.iter().all(has_names) {
        return Some("it numbers the columns, as pandas does");
    }
    if row.iter().any(|name| is_value(name, context)) {
        return None;
    }
    let cells: HashSet<_> =
        below.iter().flat_map(Fields::iter).filter(|it| !it.is_empty()).collect();
    let alike: Vec<_> = below.iter().filter(|other| other.len() == row.len()).collect();
    let is_of_values = |&at: &usize| {
        let mut column = alike.iter().map(|other| other.get(at)).filter(|cell| !cell.is_empty());
        !row.get(at).is_empty()
            && !cells.contains(row.get(at))
            && column.clone().next().is_some()
            && column.all(|cell| is_value(cell, context))
    };
    // A name that recurs below may be a label, so it takes more to outweigh one.
    let recurs = row.iter().any(|name| cells.contains(name));
    let needed = if recurs { 2 } else { 1 };
    if 2 * alike.len() > below.len()
        && below.len() >= needed
        && (0..row.len()).filter(is_of_values).nth(needed - 1).is_some()
    {
        return Some("it is text above numbers or dates");
    }
    (!recurs).then(|| naming_evidence(row, &cells))?
}

/// Why names that are not among the `cells` below them name columns.
fn naming_evidence(row: &Fields, cells: &HashSet<&str>) -> Option<&'static str> {
    // `node1,node2` names two columns, unless the labels below are `node3` and so on.
    let names: Vec<_> = row.iter().collect();
    let is_own = |stem: &str| !cells.iter().any(|cell| simplified(cell).starts_with(stem));
    let (first, second) = (simplified(row.get(0)), simplified(row.get(1)));
    let stem = [("1", "2"), ("a", "b"), ("0", "1")].into_iter().find_map(|(one, other)| {
        first
            .strip_suffix(one)
            .filter(|stem| stem.len() > 1 && second.strip_suffix(other) == Some(stem))
    });
    let is_noun = |word: &str| is_among(word, NODE_WORDS) || is_among(word, NOMINEE_WORDS);
    let run = numbered_run(&names).filter(|(_, stem)| is_noun(stem) && is_own(stem));
    if stem.is_some_and(is_own) || run.is_some() {
        return Some("its names are a numbered pair");
    }
    let is_word_below = |word: &String| match word.chars().count() {
        1 => cells.iter().any(|cell| cell.chars().filter(|c| c.is_alphabetic()).count() == 1),
        _ => cells.iter().any(|cell| words(cell).contains(word)),
    };
    let is_unlike_labels = |at: usize| !words(names[at]).iter().any(is_word_below);
    let is_end = |at: usize| is_among(&simplified(names[at]), "source target sender recipient");
    if (0..names.len())
        .filter(|&at| is_end(at))
        .chain(nominations(&names).pop())
        .any(is_unlike_labels)
    {
        return Some("it names an end");
    }
    let are_nouns = [&first, &second].iter().all(|name| name.len() > 1 && is_noun(name));
    let pair = end_pairs(&names).first().map(|pair| pair.columns).or(are_nouns.then_some([0, 1]));
    pair?.into_iter().all(is_unlike_labels).then_some("it names the two ends")
}

pub(super) fn numbers_columns(row: &Fields) -> bool {
    row.iter().zip(0..).all(|(cell, n)| cell.parse() == Ok(n))
}

/// Whether a row has only words, as a header of unknown names would.
pub(super) fn is_words(row: &Fields) -> bool {
    let is_word = |cell: &str| cell.len() > 2 && !cell.contains(|c: char| c.is_ascii_digit());
    row.len() > 1 && row.iter().all(is_word)
}

/// Whether the first row is so unlike the others that it may be a header.
pub(super) fn stands_apart(rows: &[Fields]) -> bool {
    let Some((first, below)) = rows.split_first() else { return false };
    if numbers_columns(first) {
        // Ids that count from 0 would go on.
        let has_small_id = |row: &Fields| row.iter().take(2).any(|cell| cell.len() < 2);
        let lacks_zero = || below.iter().all(|row| row.iter().take(2).all(|cell| cell != "0"));
        // A sorted list may well open with a leaf, and `0,1` is any list's likeliest first edge.
        let is_sorted = |at| below.is_sorted_by_key(|row| (row.get(at).len(), row.get(at)));
        return below.len() > 1 && !below.iter().any(has_small_id)
            || below.len() >= 16 && first.len() > 2 && lacks_zero() && !(0..2).any(is_sorted);
    }
    let mut counts = HashMap::new();
    rows.iter().flat_map(Fields::iter).for_each(|cell| *counts.entry(cell).or_insert(0) += 1);
    let is_alone = |row: &Fields| row.iter().all(|cell| counts[cell] == 1);
    let style =
        |cell: &str| (cell.starts_with(char::is_uppercase), cell.contains(char::is_numeric));
    let is_unlike = |at| below.iter().all(|row| style(row.get(at)) != style(first.get(at)));
    is_alone(first)
        && (below.len() >= 3 && (0..2).any(is_unlike)
            || below.len() >= 16 && !below.iter().any(is_alone))
}

/// Whether the row below a header gives the units of the columns, or only underlines their names.
pub(super) fn is_units_row(row: &Fields, below: &[Fields], context: &Context) -> bool {
    const UNITS: &str = "s sec secs seconds ms min mins minutes h hours days m km mi miles kg n \
        count id text utc eur usd yyyymmdd";
    let is_unit = |cell: &str| {
        !is_value(cell, context)
            && (is_among(&simplified(cell), UNITS) || cell.starts_with(['(', '[', '%', '$', '€']))
    };
    let is_blank = |cell: &str| matches!(cell, "" | "-" | "–");
    let heads_values = |at: usize| below.iter().all(|other| is_value(other.get(at), context));
    let recurs = |cell: &str| below.iter().any(|other| other.iter().take(8).any(|it| it == cell));
    let is_rule = row.iter().any(|cell| cell.contains("--") || cell.contains("=="))
        && row.iter().all(|cell| cell.bytes().all(|byte| b"-=+: ".contains(&byte)));
    is_rule
        || !below.is_empty()
            && row.iter().all(|cell| is_blank(cell) || is_unit(cell) && !recurs(cell))
            && (0..row.len()).any(|at| !row.get(at).is_empty() && heads_values(at))
}

/// The names in a comment above the rows, if it has one for each column and they tell something.
pub(super) fn names_in_comment(comment: &str, delimiter: u8, width: usize) -> Option<Vec<String>> {
    let bare = comment.trim_start_matches(['#', '%', '/', ' ']);
    let bare = bare.split_once(": ").map_or(bare, |(_, names)| names);
    let splits = [delimiter, b',', b'\t', b' '].map(|it| Fields::of(bare, it).unwrap_or_default());
    let row = splits.iter().find(|row| row.len() == width && row.filled_len() == width)?;
    let names: Vec<_> = row.iter().map(str::to_owned).collect();
    let roles = || names.iter().filter_map(|name| role_of(name)).filter(|it| it.1 < DOUBTFUL);
    let others = roles().filter(|it| matches!(it.0, Role::Time | Role::Weight | Role::Op)).count();
    let is_telling = !end_pairs(&names).is_empty() || others > 0 && roles().count() + 2 <= width;
    (is_telling && !names.iter().any(|name| is_numeric(name))).then_some(names)
}
