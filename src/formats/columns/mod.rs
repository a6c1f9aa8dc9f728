//! The one place that decides which column of a table, or key of an object, holds what.
//!
//! The evidence is the caller's settings, then the names, then the values, then the order.

mod by_name;
mod by_value;
mod endings;
mod ends;
pub(super) mod names;
mod values;
mod wording;

pub(super) use values::run_like_timestamps;
pub(super) use wording::{split_ends, timestamps_question};

use self::names::{
    AMOUNTS, EVENT_WORDS, ROW_NUMBERS, SERIALS, has_word, is_among, role_of, simplified,
};
use self::values::Values;
use super::context::{Context, Topic};
use super::fields::{Fields, is_numeric};
use super::problem::{Parsed, Problem};
use super::roles::{ByRole, Role};
use crate::model::diagnostic::{Message, message, setting};

/// Where the names of the columns come from.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Naming {
    None,
    Header,
    /// The last comment above the rows, which may be prose after all.
    Comment,
    /// The keys of one JSON object. Their order means nothing.
    Keys,
}

#[derive(Clone, Debug)]
pub(super) struct Columns {
    /// One for each column, or "".
    names: Vec<String>,
    pub(super) naming: Naming,
    pub(super) places: ByRole<Option<usize>>,
    /// A time of day that stands apart from its date.
    pub(super) clock: Option<usize>,
    /// All the targets, if a row names several, from left to right.
    pub(super) nominees: Vec<usize>,
    /// Whether one cell has both ends, as Cytoscape writes `A (pp) B`.
    pub(super) has_joined_ends: bool,
    /// What tells a source from a target with the same id.
    pub(super) id_spaces: Option<[String; 2]>,
    /// The columns without a role.
    pub(super) ignored: Vec<usize>,
    /// Ignored columns in which 0 may mean no tie.
    pub(super) zero_checks: Vec<usize>,
    /// Ignored columns that are named like an operation.
    pub(super) events: Vec<usize>,
    /// Columns that were left to choose the ends from, while few rows had arrived.
    pub(super) contenders: Vec<usize>,
    /// The roles that no whole name and no setting gave.
    guessed: ByRole<bool>,
    /// Whether the caller left the other columns out on purpose.
    is_chosen: bool,
}

/// A decision in the making.
struct Evidence<'a> {
    columns: Columns,
    /// The row that stands for all, and the first rows that are as wide.
    row: &'a Fields,
    rows: &'a [Fields],
    context: &'a Context,
    /// Another reading that is plausible too.
    doubt: Option<Message>,
}

impl Columns {
    /// Decides from one name or "" for each column, a typical `row`, and the first `rows`.
    pub(super) fn decide(
        names: Vec<String>,
        naming: Naming,
        row: &Fields,
        rows: &[Fields],
        context: &mut Context,
    ) -> Parsed<Self> {
        let options = &mut context.options;
        let is_here = |wanted: &String| names.iter().any(|name| name.eq_ignore_ascii_case(wanted));
        options
            .weight
            .take_if(|wanted| options.shares_weight && names.len() > 2 && !is_here(wanted));
        let choice = context.options.columns.as_ref();
        let columns = Self {
            names,
            naming,
            places: ByRole::default(),
            clock: None,
            nominees: Vec::new(),
            has_joined_ends: false,
            id_spaces: None,
            ignored: Vec::new(),
            zero_checks: Vec::new(),
            events: Vec::new(),
            contenders: Vec::new(),
            guessed: ByRole::default(),
            is_chosen: choice.is_some_and(|choice| choice.is_positional()),
        };
        let mut evidence = Evidence { columns, row, rows, context, doubt: None };
        evidence.place_picked()?;
        if naming != Naming::None && !evidence.columns.is_chosen {
            evidence.place_named();
        }
        evidence.place_by_value()?;
        evidence.require_roles()?;
        evidence.choose_checks();
        let ending = evidence.ignored_ending();
        let Evidence { mut columns, doubt, .. } = evidence;
        doubt.map_or(Ok(()), |doubt| context.warn(Topic::OtherEnds, doubt))?;
        ending.map_or(Ok(()), |doubt| context.warn(Topic::IgnoredDeletion, doubt))?;
        columns.settle_direction(row, context)?;
        columns.ignored = columns.unused().collect();
        Ok(columns)
    }

    pub(super) fn width(&self) -> usize {
        self.names.len()
    }

    fn has(&self, role: Role) -> bool {
        self.places[role].is_some()
    }

    fn ends(&self) -> Option<[usize; 2]> {
        Some([self.places[Role::Source]?, self.places[Role::Target]?])
    }

    #[inline]
    pub(super) fn is_used(&self, at: usize) -> bool {
        self.places.0.contains(&Some(at))
            || self.clock == Some(at)
            || self.nominees.binary_search(&at).is_ok()
    }

    fn unused(&self) -> impl Iterator<Item = usize> {
        (0..self.width()).filter(|&at| !self.is_used(at))
    }

    /// Whether each row is just the update that its cells spell.
    pub(super) fn is_simple(&self) -> bool {
        self.nominees.is_empty() && !self.has_joined_ends && self.id_spaces.is_none()
    }

    fn settle_direction(&mut self, row: &Fields, context: &mut Context) -> Parsed {
        let declared = self.places[Role::Type].and_then(|at| names::edge_type(row.get(at)));
        self.places[Role::Type].take_if(|_| declared.is_none());
        context.declared = context.declared.or(declared);
        let is_way_back = |&at: &usize| {
            has_word(&self.names[at], "reverse backward backwards") && is_numeric(row.get(at))
        };
        if context.directed().unwrap_or(context.options.presumes_directed)
            && let Some(at) = self.unused().find(is_way_back)
        {
            let text = message!(
                "column ",
                self.title(at),
                " seems to describe the way back, but each row gives one arc; add a row for each \
                 arc back, or use ",
                setting("undirected")
            );
            context.warn(Topic::WayBack, text)?;
        }
        Ok(())
    }
}

impl<'a> Evidence<'a> {
    fn values(&self, at: usize) -> Values<'a> {
        Values::of(self.rows, at, self.context)
    }

    fn is_settled(&self, role: Role) -> bool {
        self.context.options.columns.as_ref().is_some_and(|choice| choice.settles(role))
    }

    /// Whether a role still lacks its column, and may get one.
    fn seeks(&self, role: Role) -> bool {
        !self.columns.has(role) && !self.is_settled(role)
    }

    fn guess(&mut self, role: Role, at: usize) {
        (self.columns.places[role], self.columns.guessed[role]) = (Some(at), true);
    }

    fn counts_rows(&self, at: usize) -> bool {
        let name = simplified(&self.columns.names[at]);
        is_among(&name, ROW_NUMBERS)
            || is_among(&name, SERIALS) && self.columns.width() > 2 && self.values(at).is_serial()
            || name.is_empty() && self.columns.naming != Naming::None
    }

    /// The columns that have no role, and no name that rules out being an end or a time.
    fn free(&self) -> Vec<usize> {
        let is_free = |&at: &usize| {
            let name = &self.columns.names[at];
            let is_other = |(role, _)| !matches!(role, Role::Source | Role::Target | Role::Node);
            match self.columns.naming {
                Naming::None => at < self.row.filled_len().max(2),
                _ => {
                    !self.counts_rows(at)
                        && !is_among(&simplified(name), AMOUNTS)
                        && !role_of(name).is_some_and(is_other)
                }
            }
        };
        self.columns.unused().filter(is_free).collect()
    }

    fn require_roles(&self) -> Parsed {
        let columns = &self.columns;
        let has_ends = columns.has(Role::Source) && columns.has(Role::Target);
        match columns.naming {
            Naming::Keys => Ok(()),
            _ if columns.has(Role::End) && !columns.has(Role::Start) => {
                Err(Problem::Fatal(message!(setting("columns"), " names an end, but no start")))
            }
            _ if has_ends || columns.has(Role::Node) => Ok(()),
            Naming::None => Err(message!(
                "expected two labels, as in `a b` or `+ a b`; ",
                setting("delimiter"),
                " names what divides them, and ",
                setting("skip_lines"),
                " passes over a title"
            )
            .into()),
            _ => Err(columns.missing_end()),
        }
    }

    /// Picks the ignored columns whose cells may show that a row is no plain insertion.
    fn choose_checks(&mut self) {
        const MOST: usize = 32;
        let is_weighted = self.context.options.weighted;
        let dropped_weight = self.columns.places[Role::Weight].take_if(|_| !is_weighted);
        let columns = &self.columns;
        let last_end = columns.places[Role::Source].max(columns.places[Role::Target]);
        let may_mean_no_tie = |&at: &usize| {
            let (values, name) = (self.values(at), simplified(&columns.names[at]));
            let is_time = values.rises() && values.distinct.len() > 2;
            Some(at) == dropped_weight
                || is_among(&name, "count value strength tie")
                || values.is_bits() && values.numbers().any(|bit| bit == 1) && !self.counts_rows(at)
                || name.is_empty()
                    && at.checked_sub(1) == last_end
                    && !is_time
                    && values.is_numbers()
        };
        let is_event = |&at: &usize| has_word(&columns.names[at], EVENT_WORDS);
        let ignored = || columns.unused().take(MOST).filter(|_| !columns.is_chosen);
        let zero_checks = ignored().filter(|_| !is_weighted).filter(may_mean_no_tie).collect();
        let events = ignored().filter(is_event).collect();
        (self.columns.zero_checks, self.columns.events) = (zero_checks, events);
    }
}
