//! Reads the nodes that are known to be prominent.

use std::collections::BTreeSet;
use std::path::Path;

use crate::formats::{ReadOptions, Rows};
use crate::model::diagnostic::{Kind, Place, message, note};
use crate::model::error::Result;
use crate::model::graph::Graph;
use crate::questions::some_of;

/// The nodes of `graph` that a file lists, one a line, to score a ranking against.
///
/// No method could find the labels that the graph lacks, so they are left out, with a note.
///
/// # Errors
/// If the file cannot be read, or names no node of the graph.
pub fn read_truth(
    graph: &Graph,
    file: impl AsRef<Path>,
    options: &ReadOptions,
) -> Result<Vec<String>> {
    let mut rows = Rows::open(file.as_ref(), options)?.whole_lines();
    let mut listed = BTreeSet::new();
    while let Some(row) = rows.next()? {
        listed.extend(row.fields().map(str::to_owned));
    }
    let (known, unknown): (Vec<_>, Vec<_>) =
        listed.into_iter().partition(|label| graph.labels.find(label).is_some());
    let input = Place::of_input(rows.name());
    let (count, examples) = (unknown.len(), some_of(unknown.iter().map(String::as_str)));
    if known.is_empty() {
        let found = if count == 0 { String::new() } else { format!(" (it has {examples})") };
        let problem = message!(input, " names no node of the graph{found}; give one label a line");
        return Err(Kind::UnknownNode.error(problem));
    }
    if count > 0 {
        note!(Kind::UnknownNode, input, ": left out {count} that the graph lacks: {examples}");
    }
    Ok(known)
}
