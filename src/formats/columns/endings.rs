//! Signs that edges end, in a table that is read as insertions alone.

use hashbrown::HashSet;

use super::ends::CANDIDATES;
use super::{Evidence, Naming};
use crate::formats::problem::as_typed;
use crate::formats::roles::Role;
use crate::model::diagnostic::{Message, message, setting};

/// Words for an insertion and a deletion that may as well be a sign or a kind.
const SWITCHES: [[&str; 2]; 5] =
    [["1", "-1"], ["+1", "-1"], ["up", "down"], ["on", "off"], ["open", "close"]];

impl Evidence<'_> {
    /// How many rows have a cell in column `at` that `deletes`, and how many of those follow an
    /// insertion of their edge.
    pub(super) fn deletions(
        &self,
        at: usize,
        [u, v]: [usize; 2],
        deletes: impl Fn(&str) -> bool,
    ) -> (usize, usize) {
        let (mut inserted, mut deletions, mut matched) = (HashSet::new(), 0, 0);
        for row in self.rows {
            let edge = (row.get(u).min(row.get(v)), row.get(u).max(row.get(v)));
            if deletes(row.get(at)) {
                deletions += 1;
                matched += usize::from(inserted.contains(&edge));
            } else {
                inserted.insert(edge);
            }
        }
        (deletions, matched)
    }

    pub(super) fn ignored_ending(&self) -> Option<Message> {
        let is_open = self.seeks(Role::Op) && !self.columns.is_chosen;
        let ends = self.columns.ends().filter(|_| is_open)?;
        self.ignored_switch(ends).or_else(|| self.ignored_start())
    }

    /// A column of two words, the second of which only ever follows the first on one edge.
    fn ignored_switch(&self, ends: [usize; 2]) -> Option<Message> {
        let unused = self.columns.unused().take(CANDIDATES);
        unused.filter(|at| !self.columns.events.contains(at)).find_map(|at| {
            let cells = self.values(at).distinct;
            let is_it = |words: &&[&str; 2]| cells == HashSet::from(**words);
            let [on, off] = *SWITCHES.iter().find(is_it)?;
            let (deletions, matched) = self.deletions(at, ends, |cell| cell == off);
            (matched == deletions).then(|| {
                message!(
                    "{off:?} in column ",
                    self.columns.title(at),
                    " may delete the edge, but is read as an insertion; ",
                    setting("columns").to(as_typed(&format!("op={}", self.columns.key(at)))),
                    " ",
                    setting("ops").to(format!("{on}=insert,{off}=delete")),
                    " takes the operation from there, and ",
                    setting("columns").to("op=_"),
                    " reads every row as an insertion"
                )
            })
        })
    }

    /// An earlier time right before the column that was taken for the time.
    fn ignored_start(&self) -> Option<Message> {
        let columns = &self.columns;
        let matters = self.needs_times() || self.context.is_replayed();
        let end = columns.places[Role::Time].filter(|_| matters && columns.guessed[Role::Time])?;
        let start = end.checked_sub(1).filter(|at| self.free().contains(at))?;
        let [starts, ends] = [start, end].map(|at| self.values(at));
        let is_time = self.is_evident_time(start)
            || columns.naming == Naming::Header && starts.rises() && !self.is_evident_time(end);
        let is_in_order = starts.numbers().zip(ends.numbers()).all(|(start, end)| start <= end);
        let [start_key, end_key] = [start, end].map(|at| columns.key(at));
        (is_time && is_in_order).then(|| {
            message!(
                "column ",
                columns.title(end),
                " is read as the time, but may be when the edge ends; ",
                setting("columns").to(as_typed(&format!("start={start_key},end={end_key}"))),
                " or ",
                setting("columns").to(as_typed(&format!("time={end_key}"))),
                " settles it"
            )
        })
    }
}
