//! The question that is kept answered, and its answer, in node ids.

use crate::model::graph::{Graph, Length};
use crate::model::labels::NodeId;
pub(crate) use crate::model::settings::Centrality;
use crate::model::settings::{Direction, Objective};

/// How much a node counts when it is reached, in units of 10^−decimals.
pub(crate) type Demand = u128;

/// The targets: the only nodes that count when reached.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Demands {
    /// At most 30.
    pub(crate) decimals: u8,
    /// Each target once. The demands are positive, and their sum is at most [`Self::MOST`].
    pub(crate) of: Vec<(NodeId, Demand)>,
}

impl Demands {
    pub(crate) const MOST: Demand = 10u128.pow(36);
}

/// What a group's printed score is.
impl From<Objective> for Centrality {
    fn from(objective: Objective) -> Self {
        match objective {
            Objective::Harmonic => Self::Harmonic,
            Objective::Closeness => Self::Closeness,
        }
    }
}

/// What to find in each state of the graph.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Goal {
    /// The length of the ranking; 0 for none.
    pub(crate) top: usize,
    /// How many members are chosen for the group; 0 for none.
    pub(crate) group: usize,
    pub(crate) objective: Objective,
    pub(crate) direction: Direction,
    pub(crate) normalize: bool,
    /// An absent node scores as an isolated one does. The ids of this and the other lists must
    /// stay reserved while their nodes are absent.
    pub(crate) tracked: Vec<NodeId>,
    /// For the ranking and the tracked nodes.
    pub(crate) measure: Centrality,
    /// A node further away is unreached. In hops if edges have no lengths.
    pub(crate) cutoff: Option<Length>,
    /// The only nodes that can be ranked or chosen.
    pub(crate) candidates: Option<Vec<NodeId>>,
    /// Without these, every node has a demand of 1.
    pub(crate) demands: Option<Demands>,
    /// Distinct members that the group starts from. It gets `group` more.
    pub(crate) keep: Vec<NodeId>,
}

impl Goal {
    /// Whether every node counts alike and at any distance, as the solver for hops needs.
    pub(crate) fn is_plain(&self) -> bool {
        let ranks = self.top > 0 || !self.tracked.is_empty();
        (self.measure == Centrality::Harmonic || !ranks)
            && self.cutoff.is_none()
            && self.candidates.is_none()
            && self.demands.is_none()
            && self.keep.is_empty()
    }

    /// Whether the searches that count nodes by level can answer this for a graph.
    pub(crate) fn is_in_plain_hops(&self, graph: &Graph) -> bool {
        !graph.is_weighted() && self.is_plain()
    }

    /// The demand of a graph whose nodes are all the ids below `nodes`.
    pub(crate) fn total_demand(&self, nodes: usize) -> Demand {
        self.demands.as_ref().map_or(nodes as Demand, |demands| {
            demands.of.iter().filter(|&&(id, _)| (id as usize) < nodes).map(|&(_, q)| q).sum()
        })
    }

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

    /// How many searches for a ranking or a member it takes.
    pub(crate) fn selections(&self) -> usize {
        let firsts =
            usize::from(self.ranking_places().is_some()) + usize::from(self.has_own_first_round());
        self.group.saturating_sub(1).saturating_add(firsts)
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
