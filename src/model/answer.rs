//! The question that is kept answered, and its answer, in node ids.

use crate::model::labels::NodeId;
use crate::model::settings::{Direction, Objective};

/// What to find in each state of the graph.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Goal {
    /// The length of the ranking; 0 for none.
    pub(crate) top: usize,
    /// The size of the group; 0 for none.
    pub(crate) group: usize,
    pub(crate) objective: Objective,
    pub(crate) direction: Direction,
    pub(crate) normalize: bool,
    /// Their ids must stay reserved while they are absent. An absent node scores 0.
    pub(crate) tracked: Vec<NodeId>,
}

impl Goal {
    /// How many nodes of greatest harmonic closeness are needed, if any. A harmonic group starts
    /// with the first.
    pub(crate) fn ranking_places(&self) -> Option<usize> {
        let starts_group = self.group > 0 && self.objective == Objective::Harmonic;
        (self.top > 0 || starts_group).then_some(self.top.max(1))
    }

    /// Whether there is a group that does not start with the first of the ranking.
    pub(crate) fn has_own_first_round(&self) -> bool {
        self.group > 0 && self.objective != Objective::Harmonic
    }

    /// What a node's harmonic closeness is divided by in a graph of `nodes` nodes.
    pub(crate) fn divisor(&self, nodes: u64) -> u64 {
        if self.normalize { nodes.saturating_sub(1) } else { 1 }
    }
}

/// The greedy group of one state.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct GroupAnswer {
    pub(crate) nodes: Vec<NodeId>,
    pub(crate) gains: Vec<f64>,
    pub(crate) score: f64,
}

/// The answer to a [`Goal`] in one state. Scores are final: nearest doubles, normalised if asked.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Answer {
    pub(crate) top: Vec<(NodeId, f64)>,
    pub(crate) group: GroupAnswer,
    pub(crate) tracked: Vec<f64>,
}
