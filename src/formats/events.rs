//! Finds a deletion in a column that is not read as the operation.

use super::columns::names::has_word;
use super::columns::{Columns, Naming};
use super::context::{Context, Topic};
use super::fields::Fields;
use super::problem::{Parsed, as_typed};
use super::roles::{Op, Role};
use crate::model::diagnostic::{Place, message, setting};

/// Words by which an event says that an edge went away.
const GONE_WORDS: &str = "down removed remove deleted delete del disconnect disconnected unlink \
    unlinked unfollow unfollowed unfriend unfriended lost drop dropped withdraw withdrawn offline \
    inactive expired";
/// Words that say so only of an event. A status such as `closed` describes the row.
const ENDING_WORDS: &str = "close closed end ended stop stopped leave left off";

const REMEMBERED_WORDS: usize = 32;

#[derive(Default)]
pub(super) struct Events {
    /// Cells, with their columns, that are known to say nothing of the kind.
    harmless: Vec<(usize, String)>,
    /// The last line that named several targets. It is checked once for all of them.
    listing_line: Option<u64>,
}

impl Events {
    /// Objects to an ignored column that says that the edge went away, in rows without an operation.
    #[inline]
    pub(super) fn check(
        &mut self,
        columns: &Columns,
        row: &Fields,
        context: &mut Context,
        line: u64,
    ) -> Parsed {
        if columns.ignored.is_empty()
            || columns.width() == 2
            || !columns.nominees.is_empty() && self.listing_line.replace(line) == Some(line)
            || columns.places[Role::Op].is_some()
            || context.options.columns.as_ref().is_some_and(|choice| choice.settles(Role::Op))
        {
            return Ok(());
        }
        let says_gone = |&at: &usize| {
            let cell = row.get(at);
            if self.harmless.iter().any(|(column, word)| *column == at && word == cell) {
                return false;
            }
            let is_gone = has_word(cell, GONE_WORDS)
                || has_word(cell, ENDING_WORDS) && has_word(&columns.key(at), "event");
            if !is_gone && self.harmless.len() < REMEMBERED_WORDS {
                self.harmless.push((at, cell.to_owned()));
            }
            is_gone
        };
        // Under a header, a dash usually stands for a missing value.
        let deletes = |&at: &usize| {
            let cell = row.get(at);
            Op::in_words(cell) == Some(Op::Delete) || cell == "-" && columns.naming == Naming::None
        };
        let event = columns.events.iter().copied().find(says_gone);
        let Some(at) = event.or_else(|| columns.ignored.iter().copied().find(deletes)) else {
            return Ok(());
        };
        let is_refused = event.is_some() && context.is_replayed();
        if !is_refused && context.has_told(Topic::IgnoredDeletion) {
            return Ok(());
        }
        let (word, key) = (row.get(at), columns.key(at));
        let mut remedy = message!(setting("columns").to(as_typed(&format!("op={key}"))));
        if Op::of(word).is_none() {
            remedy.push(message!(
                " ",
                setting("ops").to(as_typed(&format!("{word}=delete,WORD=insert")))
            ));
        }
        remedy
            .push(message!(" takes the operation from there, and ", setting("columns").to("op=_")));
        remedy.push(" reads every row as an insertion");
        if is_refused {
            return Err(
                message!("{key:?} says {word:?}, so this may be no insertion; ", remedy).into()
            );
        }
        let text = message!(
            Place::line_alone(line),
            " says {word:?}, but is read as an insertion; ",
            remedy
        );
        Ok(context.warn(Topic::IgnoredDeletion, text)?)
    }
}
