//! Refuses tables whose rows are plainly no edges, or whose first two fields are no labels.

use super::operation::starts_with_operation;
use crate::formats::columns::names::simplified;
use crate::formats::fields::Fields;
use crate::model::diagnostic::{Message, message, setting};

const ARROWS: [&str; 8] = ["-", "--", "->", "-->", "=>", "<-", "<->", "→"];

/// What a table with this header is instead.
pub(super) fn other_table(header: &Fields) -> Option<Message> {
    (simplified(header.get(0)) == "id" && simplified(header.get(1)) == "label").then(|| {
        message!(
            "this looks like a table of nodes; name the table of edges, or its columns with ",
            setting("columns")
        )
    })
}

/// How to read rows that all hold edges, but whose first two fields are not the labels.
pub(super) fn other_notation(rows: &[Fields]) -> Option<Message> {
    let has_arrow =
        |row: &Fields| row.len() > 2 && ARROWS.contains(&row.get(1)) && !starts_with_operation(row);
    let is_bracketed = |row: &Fields| {
        let (first, last) = (row.get(0), row.get(row.filled_len().saturating_sub(1)));
        let closings: usize = row.iter().map(|cell| cell.matches([')', ']']).count()).sum();
        let closes_late = row.len() > 1 && closings == 1 && last.ends_with([')', ']']);
        first.starts_with(['(', '[']) && closes_late
    };
    let is_keyed = |row: &Fields| {
        // An IPv6 address can end in two colons.
        let is_key = |cell: &str| cell.len() > 1 && cell.find(':') == Some(cell.len() - 1);
        is_key(row.get(0)) && !row.iter().skip(1).any(is_key)
    };
    let as_labels = setting("columns").to("source,target");
    if rows.is_empty() {
        None
    } else if rows.iter().all(has_arrow) {
        Some(message!(
            "the second field looks like an arrow; ",
            setting("columns").to("source,_,target"),
            " passes over it, and ",
            as_labels,
            " reads it as a label"
        ))
    } else if rows.iter().all(is_keyed) {
        Some(message!(
            "each line seems to list a node's neighbours after a colon; remove the colons and use ",
            setting("format").to("adjlist"),
            ", or keep them in the labels with ",
            as_labels
        ))
    } else if rows.iter().all(is_bracketed) {
        Some(message!(
            "each edge seems to stand in brackets; remove them, as with `tr -d '()[]'`, or keep \
             them in the labels with ",
            as_labels
        ))
    } else {
        None
    }
}
