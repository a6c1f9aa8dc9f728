//! Tells the user what was decided about the columns, or asks.

use super::{Columns, Naming};
use crate::formats::context::Context;
use crate::formats::fields::{Fields, is_numeric};
use crate::formats::problem::{Problem, as_typed, joined, some_of};
use crate::formats::roles::{ROLES, Role};
use crate::model::diagnostic::{Message, Setting, message, setting};

/// The ends in `A (pp) B`.
pub(in crate::formats) fn split_ends(cell: &str) -> Option<[&str; 2]> {
    let (rest, target) = cell.split_once(") ")?;
    Some([rest.rsplit_once(" (")?.0, target])
}

/// Asks whether a column that has `first` in its first row holds weights or times.
pub(in crate::formats) fn timestamps_question(column: &str, first: &str) -> Problem {
    Problem::Ambiguous(message!(
        "the weights would be values such as {first}, which run like timestamps; ",
        setting("weight").to(as_typed(column)),
        " reads them as weights, and ",
        setting("weight_is").to("count"),
        " weighs each edge by its repeats"
    ))
}

impl Columns {
    /// What picks a column in a setting: its name, or else its number.
    pub(in crate::formats) fn key(&self, at: usize) -> String {
        let name = &self.names[at];
        let is_first =
            || self.names.iter().position(|it| it.eq_ignore_ascii_case(name)) == Some(at);
        let is_usable = !name.is_empty() && !name.contains([',', '=']) && is_first();
        if is_usable { name.clone() } else { (at + 1).to_string() }
    }

    /// What a message calls a column.
    pub(super) fn title(&self, at: usize) -> String {
        match &self.names[at] {
            name if name.is_empty() => (at + 1).to_string(),
            name => format!("{name:?}"),
        }
    }

    /// Each role that has a column, with the key of that.
    pub(in crate::formats) fn roles(&self) -> Vec<(&'static str, String)> {
        let placed = |&(role, name): &(Role, _)| Some((name, self.key(self.places[role]?)));
        ROLES.iter().filter_map(placed).collect()
    }

    /// The setting that picks these columns, if there is one.
    pub(in crate::formats) fn setting(&self) -> Option<Setting> {
        let picks: Vec<_> =
            self.roles().iter().map(|(role, key)| format!("{role}={key}")).collect();
        let is_expressible = self.nominees.is_empty() && !self.has_joined_ends;
        is_expressible.then(|| setting("columns").to(as_typed(&picks.join(","))))
    }

    /// The setting that makes two columns the ends, and what the first row then says.
    fn reading(&self, [u, v]: [usize; 2], row: &Fields) -> Message {
        let picks = format!("source={},target={}", self.key(u), self.key(v));
        let (source, target) = (row.get(u), row.get(v));
        message!(setting("columns").to(as_typed(&picks)), " reads {source:?} to {target:?}")
    }

    pub(super) fn other_reading(
        &self,
        taken: [usize; 2],
        other: [usize; 2],
        row: &Fields,
    ) -> Message {
        let ([u, v], [x, y]) = (taken.map(|at| self.title(at)), other.map(|at| self.title(at)));
        message!(
            "columns {u} and {v} are read as the ends, but {x} and {y} look like them too; ",
            self.reading(other, row),
            ", and ",
            self.reading(taken, row)
        )
    }

    pub(super) fn question(&self, readings: &[[usize; 2]], row: &Fields) -> Problem {
        let readings = joined(readings.iter().map(|&ends| self.reading(ends, row)), ", and ");
        Problem::Ambiguous(message!("which columns are the ends? ", readings))
    }

    pub(super) fn missing_end(&self) -> Problem {
        let names = some_of(self.names.iter().map(|name| format!("{name:?}")));
        Problem::Ambiguous(message!(
            "expected a source and a target among the columns [{names}]; ",
            setting("columns").to("source=NAME,target=NAME"),
            " picks them"
        ))
    }

    pub(super) fn weight_question(&self, candidates: &[usize], row: &Fields) -> Problem {
        let reading = |&at: &usize| {
            message!(setting("weight").to(as_typed(&self.key(at))), " reads ", row.get(at))
        };
        let readings = joined(candidates.iter().map(reading), ", ");
        Problem::Ambiguous(message!("which column is the weight? ", readings))
    }

    /// What was guessed and what is dropped, for the note.
    pub(in crate::formats) fn guesses(&self, row: &Fields, context: &Context) -> Option<Message> {
        let guessed = |role: Role| self.places[role].filter(|_| self.guessed[role]);
        let mut parts = Vec::new();
        if let (Some(u), Some(v)) = (self.places[Role::Source], self.places[Role::Target]) {
            let is_usual =
                self.naming == Naming::None && u + 1 == v && (0..u).all(|at| self.is_used(at));
            let (source, target) = (self.title(u), self.title(v));
            if self.has_joined_ends {
                parts.push(message!("column {source} has both ends"));
            } else if let Some(last) = self.nominees.last().map(|&at| self.title(at)) {
                parts.push(message!("columns {target} to {last} name the neighbours of {source}"));
            } else if !is_usual && (self.guessed[Role::Source] || self.guessed[Role::Target]) {
                parts.push(message!("columns {source} and {target} are the ends"));
            }
        }
        for (role, noun) in
            [(Role::Op, "operation"), (Role::Weight, "weight"), (Role::Time, "time")]
        {
            let is_usual = |at| role == Role::Weight && self.naming == Naming::None && at == 2;
            let title = guessed(role).filter(|&at| !is_usual(at)).map(|at| self.title(at));
            parts.extend(title.map(|title| message!("column {title} is the {noun}")));
        }
        if let (Some(start), Some(end)) = (guessed(Role::Start), guessed(Role::End)) {
            let (start, end) = (self.title(start), self.title(end));
            parts.push(message!("each edge lives from {start} to {end}"));
        }
        let is_dropped = |&at: &usize| !self.names[at].is_empty() || !row.get(at).is_empty();
        let dropped: Vec<_> = self.unused().filter(is_dropped).collect();
        let titles = some_of(dropped.iter().map(|&at| self.title(at)));
        let has_number = dropped.iter().any(|&at| is_numeric(row.get(at)));
        let why = if has_number { context.hops_reason() } else { Message::default() };

        let last = self.places.0.iter().flatten().max().map_or(0, |last| last + 1);
        match dropped.len() {
            _ if self.is_chosen && self.width() <= last => {}
            0 => {}
            1 => parts.push(message!("column {titles} is ignored", why)),
            _ => parts.push(message!("columns {titles} are ignored", why)),
        }
        (!parts.is_empty())
            .then(|| message!(joined(parts, ", and "), " (", setting("columns"), ")"))
    }
}
