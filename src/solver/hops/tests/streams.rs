//! Seeded random updates.

use crate::model::answer::Goal;
use crate::model::graph::{Graph, Topology};
use crate::model::labels::{Labels, NodeId};
use crate::solver::{EdgeChange, Script};

pub(super) struct Stream {
    pub(super) topology: Topology,
    pub(super) labels: Labels,
    rng: fastrand::Rng,
    /// The share of updates that insert. `None` removes the nodes in label order.
    growth: Option<f64>,
}

impl Stream {
    pub(super) fn new(graph: Graph, seed: u64) -> Self {
        let mut rng = fastrand::Rng::with_seed(seed);
        let growth = Some([0.3, 0.55, 0.55, 0.8][rng.usize(..4)]);
        Self { topology: graph.topology, labels: graph.labels, rng, growth }
    }

    pub(super) fn shrinking(graph: Graph) -> Self {
        Self { growth: None, ..Self::new(graph, 0) }
    }

    pub(super) fn nodes(&self) -> u64 {
        self.topology.slots() as u64
    }

    fn any_node(&mut self) -> NodeId {
        if self.topology.slots() == 0 || self.rng.u8(..16) == 0 {
            self.labels.intern(&self.rng.u32(..).to_string());
            self.topology.grow(self.labels.slots());
            return self.labels.slots() as NodeId - 1;
        }
        self.rng.u32(..self.topology.slots() as NodeId)
    }

    fn neighbour(&mut self, node: NodeId) -> NodeId {
        self.rng.choice(self.topology.arcs().forward.of(node)).copied().unwrap_or(node)
    }

    /// Adds the changes of one update: an insertion, a deletion or the removal of a node.
    pub(super) fn update(&mut self, script: &mut Script) {
        let Some(growth) = self.growth else {
            let ids = 0..self.topology.slots() as NodeId;
            let leaves = ids.filter(|&node| self.topology.arcs().forward.degree(node) == 1);
            let first = leaves.min_by(|&a, &b| self.labels.order(a, b));
            return first.into_iter().for_each(|leaf| self.remove(leaf, script));
        };
        let node = self.any_node();
        let next = self.neighbour(node);
        if self.rng.f64() < growth {
            let other = if self.rng.bool() { self.any_node() } else { self.neighbour(next) };
            self.change(node, other, true, script);
        } else if self.rng.u8(..8) == 0 {
            self.remove(next, script);
        } else {
            self.change(node, next, false, script);
        }
    }

    fn remove(&mut self, node: NodeId, script: &mut Script) {
        for other in self.topology.arcs().forward.of(node).to_vec() {
            self.change(node, other, false, script);
        }
        for other in self.topology.arcs().backward.of(node).to_vec() {
            self.change(other, node, false, script);
        }
    }

    fn change(&mut self, source: NodeId, target: NodeId, inserted: bool, script: &mut Script) {
        let topology = &mut self.topology;
        if if inserted { topology.insert(source, target) } else { topology.delete(source, target) }
        {
            script.changes.push(EdgeChange { source, target, inserted });
        }
    }

    /// Between scripts, the id of a node without edges may be given to another label.
    pub(super) fn rename_isolated(&mut self, goal: &Goal) {
        for node in (0..self.topology.slots() as NodeId).filter(|node| !goal.tracked.contains(node))
        {
            let label = self.rng.u32(..60).to_string();
            if self.growth.is_some()
                && self.topology.is_isolated(node)
                && self.labels.find(&label).is_none()
            {
                self.labels.release(node);
                assert_eq!(self.labels.intern(&label), node);
            }
        }
    }
}
