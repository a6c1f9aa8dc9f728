//! Makes an update of named values: a row of a table, or a JSON object.

use super::context::Context;
use super::problem::Parsed;
use super::roles::{ByRole, Role};
use super::weights::weight_of;
use crate::model::update::{Change, Update};

#[derive(Clone, Copy, PartialEq)]
enum Op {
    Insert,
    Delete,
    Tick,
}

const OPS: [(Op, &[&str]); 3] = [
    (Op::Insert, &["", "insert", "+", "add", "1", "+1", "1.0", "added", "inserted", "create"]),
    (Op::Delete, &["delete", "-", "remove", "-1", "-1.0", "del", "removed", "deleted"]),
    (Op::Tick, &["tick", "@"]),
];

/// The operation that a word names. Signs and numbers have too many other uses to count here.
#[inline]
fn op_in_words(text: &str) -> Option<Op> {
    if !text.starts_with(|c: char| c.is_ascii_alphabetic()) {
        return None;
    }
    op_of(text)
}

#[inline]
fn op_of(text: &str) -> Option<Op> {
    let is_named = |words: &[&str]| words.iter().any(|word| word.eq_ignore_ascii_case(text));
    OPS.iter().find(|(_, words)| is_named(words)).map(|&(op, _)| op)
}

/// Whether `text` is a word such as `add` or `remove`.
pub(super) fn is_change_word(text: &str) -> bool {
    matches!(op_in_words(text), Some(Op::Insert | Op::Delete))
}

/// Whether `text` is a word such as `remove`.
#[inline]
pub(super) fn is_deletion_word(text: &str) -> bool {
    op_in_words(text) == Some(Op::Delete)
}

/// The update that the values stand for. A missing value is "".
#[inline]
pub(super) fn update_of<'a>(values: &ByRole<&'a str>, context: &mut Context) -> Parsed<Update<'a>> {
    let word = values[Role::Op];
    let Some(op) = op_of(word) else {
        return Err(format!(
            "expected the operation insert, delete or tick, but found {word:?}; \
             --columns op=_ reads every record as an insertion"
        )
        .into());
    };
    let change = match (op, values[Role::Source], values[Role::Target], values[Role::Node]) {
        (Op::Tick, "", "", "") => Change::Tick,
        (Op::Tick, ..) => return Err("a tick has a time and no nodes".into()),
        (_, "", "", "") => {
            return Err("expected a source and a target, or a node; --columns names them".into());
        }
        (Op::Insert, "", "", node) => Change::AddNode(node),
        (Op::Delete, "", "", node) => Change::RemoveNode(node),
        (_, "", _, _) => return Err("the edge's source is missing or empty".into()),
        (_, _, "", _) => return Err("the edge's target is missing or empty".into()),
        (Op::Insert, u, v, "") => Change::Insert(u, v),
        (Op::Delete, u, v, "") => Change::Delete(u, v),
        _ => {
            return Err(
                "expected an edge or a node, not both; --columns node=_ ignores the node".into()
            );
        }
    };
    match change {
        Change::Insert(u, v) | Change::Delete(u, v) => {
            context.check_label(u)?;
            context.check_label(v)?;
        }
        Change::AddNode(u) | Change::RemoveNode(u) => context.check_label(u)?,
        Change::Tick => {}
    }
    context.has_operations |= !word.is_empty();
    let mut update = context.times.stamp(change.into(), values[Role::Time])?;
    if context.options.weighted && matches!(change, Change::Insert(..)) {
        update.weight = Some(weight_of(values[Role::Weight])?);
    }
    match values[Role::Offset] {
        "" => Ok(update),
        text => text.parse().map(|offset| update.with_offset(offset)).map_err(|_| {
            format!("expected a whole number as the offset, but found {text:?}; --columns offset=_ ignores it")
                .into()
        }),
    }
}
