//! What a column or a JSON key stands for, by its name or by `--columns`.

use std::ops::{Index, IndexMut};
use std::str::FromStr;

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
}

/// Each role's names, the strongest claim first, without case and punctuation.
const NAMES: [(Role, &[&str]); 8] = [
    (Role::Source, &["source", "src", "from", "sender", "origin", "startid", "caller", "citing"]),
    (
        Role::Target,
        &[
            "target",
            "dst",
            "to",
            "dest",
            "destination",
            "tgt",
            "recipient",
            "receiver",
            "endid",
            "callee",
            "cited",
        ],
    ),
    (
        Role::Time,
        &[
            "timestamp",
            "datetime",
            "date",
            "time",
            "ts",
            "unixtime",
            "unixts",
            "epoch",
            "eventtime",
            "createdat",
            "t",
        ],
    ),
    (Role::Op, &["op", "operation", "action"]),
    (Role::Node, &["node", "vertex"]),
    (Role::Offset, &["offset"]),
    (Role::Type, &["type"]),
    (Role::Weight, &["weight"]),
];

/// What may follow the name of an end, as in `source_id` and `FromNodeId`.
const END_SUFFIXES: [&str; 9] =
    ["", "id", "node", "nodeid", "name", "label", "user", "ip", "address"];

/// Names of the two ends that are just as likely to be labels.
const DOUBTFUL_ENDS: [[&str; 2]; 3] = [["u", "v"], ["i", "j"], ["head", "tail"]];

/// How well a name fits its role. Less is better.
pub(super) type Rank = usize;

/// Ranks from here on do not make a row a header.
pub(super) const DOUBTFUL: Rank = 1000;

/// A name without its letter case and punctuation.
pub(super) fn simplified(name: &str) -> String {
    name.chars().filter(|c| c.is_alphanumeric()).flat_map(char::to_lowercase).collect()
}

/// The role that a name usually has.
pub(super) fn role_of(name: &str) -> Option<(Role, Rank)> {
    let name = simplified(name);
    for (role, names) in NAMES {
        let is_end = matches!(role, Role::Source | Role::Target);
        let suffixes = if is_end { &END_SUFFIXES[..] } else { &[""] };
        for (place, known) in names.iter().enumerate() {
            let suffix =
                name.strip_prefix(known).and_then(|s| suffixes.iter().position(|x| *x == s));
            if let Some(suffix) = suffix {
                return Some((role, suffix * 20 + place));
            }
        }
    }
    let end = DOUBTFUL_ENDS.iter().find_map(|ends| ends.iter().position(|end| *end == name))?;
    Some(([Role::Source, Role::Target][end], DOUBTFUL))
}

/// One value for each role.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct ByRole<T>(pub(super) [T; NAMES.len()]);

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

/// A column that `--columns` picks.
#[derive(Clone, Debug, PartialEq)]
pub(super) enum Pick {
    /// Counted from 0.
    Place(usize),
    /// A name in the header, or else a place counted from 1.
    Name(String),
    /// `time=_`: no column has the role, whatever its name.
    Nothing,
}

/// The value of `--columns`.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct ColumnChoice(pub(super) Vec<(Role, Pick)>);

impl ColumnChoice {
    /// Whether it lists the columns in order. Otherwise usual names still count for other roles.
    pub(super) fn is_positional(&self) -> bool {
        matches!(self.0[0].1, Pick::Place(_))
    }

    /// Whether it says where the operation stands, or that there is none.
    pub(super) fn settles_op(&self) -> bool {
        self.is_positional() || self.0.iter().any(|&(role, _)| role == Role::Op)
    }

    /// The role of a name, given the user's choice if there is one.
    pub(super) fn role_of(choice: Option<&Self>, name: &str) -> Option<(Role, Rank)> {
        let picks = choice.map_or(&[][..], |choice| &choice.0);
        let is_named = |pick: &Pick| match pick {
            Pick::Name(wanted) => wanted.to_lowercase() == name.to_lowercase(),
            _ => false,
        };
        if let Some((role, _)) = picks.iter().find(|(_, pick)| is_named(pick)) {
            return Some((*role, 0));
        }
        let is_taken =
            |role| picks.iter().any(|(r, pick)| *r == role && !matches!(pick, Pick::Place(_)));
        role_of(name).filter(|&(role, _)| !is_taken(role))
    }
}

impl FromStr for ColumnChoice {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let by_name = text.contains('=');
        let mut picks: Vec<(Role, Pick)> = Vec::new();
        for (place, part) in text.split(',').map(str::trim).enumerate() {
            let (name, pick) = match part.split_once('=').map(|(a, b)| (a.trim(), b.trim())) {
                Some((name, "_" | "")) => (name, Pick::Nothing),
                Some((name, column)) => (name, Pick::Name(column.to_owned())),
                None if by_name => return Err(format!("expected ROLE=COLUMN, but found {part:?}")),
                None => (part, Pick::Place(place)),
            };
            match role_of(name) {
                Some((role, _)) if picks.iter().any(|pick| pick.0 == role) => {
                    return Err(format!("{name:?} is given twice"));
                }
                Some((role, _)) => picks.push((role, pick)),
                None if !by_name && matches!(name, "_" | "") => {}
                None => {
                    return Err(format!(
                        "expected source, target, time, op, node, offset, type or _, but found \
                         {name:?}; source=NAME picks a column by its name"
                    ));
                }
            }
        }
        let has = |role| picks.iter().any(|pick| pick.0 == role);
        if !(by_name || has(Role::Source) && has(Role::Target)) {
            return Err("expected both source and target, as in time,source,_,target".to_owned());
        }
        Ok(Self(picks))
    }
}
