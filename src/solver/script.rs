//! What the solver is given: real edge changes, and the points between them to look at.

use crate::model::answer::Demand;
use crate::model::graph::{Length, Topology};
use crate::model::labels::NodeId;

/// An insertion of an absent edge or a deletion of a present one; never a self-loop.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct EdgeChange {
    pub(crate) source: NodeId,
    pub(crate) target: NodeId,
    pub(crate) inserted: bool,
}

impl EdgeChange {
    #[inline]
    pub(super) fn apply(self, topology: &mut Topology) {
        if self.inserted {
            topology.insert_absent(self.source, self.target);
        } else {
            topology.delete(self.source, self.target);
        }
    }
}

/// A state whose answer must be known.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Look {
    /// How many of the script's changes lead to it.
    pub(crate) after: usize,
    /// Its number of nodes, which normalised scores depend on.
    pub(crate) nodes: u64,
    /// Whether its answer is needed even if nothing changed.
    pub(crate) wanted: bool,
}

/// Edge changes in order, with looks between them. An id means one label throughout a script.
#[derive(Clone, Debug, Default)]
pub(crate) struct Script {
    pub(crate) changes: Vec<EdgeChange>,
    /// For each change, the length of the edge that comes or goes; empty in hops. An edge gets
    /// another length by a deletion and then an insertion, with nothing between them.
    pub(crate) lengths: Vec<Length>,
    pub(crate) looks: Vec<Look>,
    /// For each look, the demand of the targets that are present; empty without targets.
    pub(crate) demands: Vec<Demand>,
    /// Whether the solver tells the progress of an answer from nothing.
    pub(crate) shows_progress: bool,
    /// How many changes the next script is known to have, or 0.
    pub(crate) expected_backlog: usize,
}

impl Script {
    /// Looks at the state after the changes so far.
    pub(crate) fn look(&mut self, nodes: u64, wanted: bool) {
        self.looks.push(Look { after: self.changes.len(), nodes, wanted });
    }

    /// The demand of all nodes that are present at a look.
    pub(crate) fn total_demand(&self, look: usize) -> Demand {
        self.demands.get(look).copied().unwrap_or(self.looks[look].nodes.into())
    }

    /// The same script with every edge turned around.
    pub(super) fn reversed(&self) -> Self {
        let turned = |&EdgeChange { source, target, inserted }: &EdgeChange| EdgeChange {
            source: target,
            target: source,
            inserted,
        };
        Self {
            changes: self.changes.iter().map(turned).collect(),
            lengths: self.lengths.clone(),
            looks: self.looks.clone(),
            demands: self.demands.clone(),
            ..*self
        }
    }

    pub(crate) fn clear(&mut self) {
        self.changes.clear();
        self.lengths.clear();
        self.looks.clear();
        self.demands.clear();
    }
}
