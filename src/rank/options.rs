//! What one report should hold.

use crate::engine::Choices;
use crate::measure::Bound;
use crate::model::counted::Counted;
use crate::model::settings::{Centrality, Direction, Objective};

/// What [`rank`](super::rank) finds. By default, the 10 nodes of greatest harmonic closeness.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Options {
    pub(crate) choices: Choices,
    pub(crate) refine: bool,
    pub(crate) keep: Vec<String>,
    pub(crate) score_group: Vec<String>,
    pub(crate) assignments: bool,
    pub(crate) bound: Bound,
    pub(crate) verify: bool,
    /// Whether a warning is an error.
    pub(crate) strict: bool,
}

impl Options {
    /// The defaults.
    pub fn new() -> Self {
        Self::default()
    }

    /// The length of the ranking; 0 turns it off.
    pub fn top(mut self, length: usize) -> Self {
        self.choices.top = Some(length);
        self
    }

    /// What the ranking and the tracked nodes are scored by.
    pub fn measure(mut self, measure: Centrality) -> Self {
        self.choices.measure = Some(measure);
        self
    }

    /// Also finds the greedy group of this many nodes.
    pub fn group(mut self, size: usize) -> Self {
        self.choices.group = Some(size);
        self
    }

    /// What the group maximises.
    pub fn objective(mut self, objective: Objective) -> Self {
        self.choices.objective = Some(objective);
        self
    }

    /// Which way distances run in a directed graph.
    pub fn direction(mut self, direction: Direction) -> Self {
        self.choices.direction = Some(direction);
        self
    }

    /// Divides harmonic scores by the demand outside the node or group.
    pub fn normalize(mut self, normalize: bool) -> Self {
        self.choices.normalize = Some(normalize);
        self
    }

    /// Narrows the question to some nodes or a distance.
    pub fn counted(mut self, counted: Counted) -> Self {
        self.choices.counted = counted;
        self
    }

    /// Also gives this node's score. May be called several times.
    pub fn track(mut self, node: impl Into<String>) -> Self {
        self.choices.tracked.get_or_insert_default().push(node.into());
        self
    }

    /// Improves the greedy group by swaps until none helps.
    pub fn refine(mut self, refine: bool) -> Self {
        self.refine = refine;
        self
    }

    /// Starts the group from these members, which no swap takes out. [`group`](Self::group) more join.
    pub fn keep<S: Into<String>>(mut self, members: impl IntoIterator<Item = S>) -> Self {
        self.keep = members.into_iter().map(Into::into).collect();
        self
    }

    /// Scores the group of these nodes instead of finding one.
    pub fn score_group<S: Into<String>>(mut self, members: impl IntoIterator<Item = S>) -> Self {
        self.score_group = members.into_iter().map(Into::into).collect();
        self
    }

    /// Also tells which member is nearest to each target, in the report's
    /// [`service`](crate::Report::service).
    pub fn assignments(mut self, assignments: bool) -> Self {
        self.assignments = assignments;
        self
    }

    /// Makes an error of each warning.
    pub fn strict(mut self, strict: bool) -> Self {
        self.strict = strict;
        self
    }

    /// How a ranking by classic closeness in hops spares searches. The ranking is the same.
    pub fn bound(mut self, bound: Bound) -> Self {
        self.bound = bound;
        self
    }

    /// Computes the ranking and the greedy group again the plain way, and fails on a difference.
    pub fn verify(mut self, verify: bool) -> Self {
        self.verify = verify;
        self
    }
}
