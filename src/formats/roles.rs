//! What a column or a JSON key can stand for, and the values of `columns` and `ops`.

use std::ops::{Index, IndexMut};
use std::str::FromStr;

use super::columns::names::role_of;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Role {
    Source,
    Target,
    Time,
    Op,
    Node,
    Offset,
    /// Gephi's `Directed` or `Undirected`.
    Type,
    Weight,
    /// With `End`, the spell in which the row's edge lives.
    Start,
    End,
    /// The part of a topic within which `Offset` counts.
    Partition,
}

/// Each role with its name, in the order of their declaration.
pub(super) const ROLES: [(Role, &str); 11] = [
    (Role::Source, "source"),
    (Role::Target, "target"),
    (Role::Time, "time"),
    (Role::Op, "op"),
    (Role::Node, "node"),
    (Role::Offset, "offset"),
    (Role::Type, "type"),
    (Role::Weight, "weight"),
    (Role::Start, "start"),
    (Role::End, "end"),
    (Role::Partition, "partition"),
];

/// One value for each role.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct ByRole<T>(pub(super) [T; ROLES.len()]);

impl<T> Index<Role> for ByRole<T> {
    type Output = T;

    #[inline]
    fn index(&self, role: Role) -> &T {
        &self.0[role as usize]
    }
}

impl<T> IndexMut<Role> for ByRole<T> {
    #[inline]
    fn index_mut(&mut self, role: Role) -> &mut T {
        &mut self.0[role as usize]
    }
}

/// A column that the caller picks.
#[derive(Clone, Debug, PartialEq)]
pub(super) enum Pick {
    /// Counted from 0.
    Place(usize),
    /// A name in the header, or else a place counted from 1.
    Name(String),
    /// `time=_`: no column has the role, whatever its name.
    Nothing,
}

/// The value of the setting `columns`.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct ColumnChoice(pub(super) Vec<(Role, Pick)>);

impl ColumnChoice {
    /// Whether it lists the columns in order. Otherwise usual names still count for other roles.
    pub(super) fn is_positional(&self) -> bool {
        matches!(self.0[0].1, Pick::Place(_))
    }

    pub(super) fn mentions(&self, role: Role) -> bool {
        self.0.iter().any(|pick| pick.0 == role)
    }

    /// Whether it says which column has a role, or that none does.
    pub(super) fn settles(&self, role: Role) -> bool {
        self.is_positional() || self.mentions(role)
    }

    pub(super) fn names(&self) -> impl Iterator<Item = &str> {
        self.0.iter().filter_map(|(_, pick)| match pick {
            Pick::Name(name) => Some(name.as_str()),
            _ => None,
        })
    }
}

impl FromStr for ColumnChoice {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let by_name = text.contains('=');
        let mut choice = Self(Vec::new());
        for (place, part) in text.split(',').map(str::trim).enumerate() {
            let (name, pick) = match part.split_once('=').map(|(a, b)| (a.trim(), b.trim())) {
                Some((name, "_" | "")) => (name, Pick::Nothing),
                Some((name, column)) => (name, Pick::Name(column.to_owned())),
                None if by_name => return Err(format!("expected ROLE=COLUMN, but found {part:?}")),
                None => (part, Pick::Place(place)),
            };
            let own = ROLES.iter().find(|role| role.1.eq_ignore_ascii_case(name));
            match own.map(|own| own.0).or_else(|| Some(role_of(name)?.0)) {
                Some(role) if choice.mentions(role) => {
                    return Err(format!("{name:?} is given twice"));
                }
                Some(role) => choice.0.push((role, pick)),
                None if !by_name && matches!(name, "_" | "") => {}
                None => {
                    return Err(format!(
                        "expected source, target, time, weight, op, node, offset, partition, type, \
                         start, end or _, but found {name:?}; source=NAME picks a column by its name"
                    ));
                }
            }
        }
        if !(by_name || choice.mentions(Role::Source) && choice.mentions(Role::Target)) {
            return Err("expected both source and target, as in time,source,_,target".to_owned());
        }
        Ok(choice)
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Op {
    Insert,
    Delete,
    Tick,
}

const OPS: [(Op, &[&str]); 3] = [
    (Op::Insert, &["", "insert", "+", "add", "1", "+1", "1.0", "added", "inserted", "create"]),
    (Op::Delete, &["delete", "-", "remove", "-1", "-1.0", "del", "removed", "deleted"]),
    (Op::Tick, &["tick", "@"]),
];

impl Op {
    #[inline]
    pub(super) fn of(text: &str) -> Option<Self> {
        let is_named = |words: &[&str]| words.iter().any(|word| word.eq_ignore_ascii_case(text));
        OPS.iter().find(|(_, words)| is_named(words)).map(|&(op, _)| op)
    }

    /// The operation that a word names. Signs and numbers have too many other uses to count here.
    #[inline]
    pub(super) fn in_words(text: &str) -> Option<Self> {
        text.starts_with(|c: char| c.is_ascii_alphabetic()).then(|| Self::of(text))?
    }
}

/// The value of the setting `ops`: the caller's own words for operations.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct OpWords(pub(super) Vec<(String, Op)>);

impl OpWords {
    #[inline]
    pub(super) fn get(&self, text: &str) -> Option<Op> {
        self.0.iter().find(|(word, _)| word.eq_ignore_ascii_case(text)).map(|&(_, op)| op)
    }
}

impl FromStr for OpWords {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let mut words = Self::default();
        for part in text.split(',') {
            let (word, name) = part.rsplit_once('=').unwrap_or_default();
            let op = Op::in_words(name.trim()).ok_or_else(|| {
                format!("expected WORD=insert, WORD=delete or WORD=tick, but found {part:?}")
            })?;
            if words.get(word.trim()).is_some() {
                return Err(format!("{word:?} is given twice"));
            }
            words.0.push((word.trim().to_owned(), op));
        }
        Ok(words)
    }
}
