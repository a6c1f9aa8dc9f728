//! A lower and an upper bound on every node's eccentricity.

use crate::measure::sources::row_from;
use crate::model::graph::Arcs;
use crate::model::labels::NodeId;
use crate::model::monitor::Monitor;
use crate::search::{RepairScratch, Row, map_level_sizes};

/// What is known of one node's eccentricity.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Interval {
    pub(super) lower: u32,
    pub(super) upper: u32,
}

impl Interval {
    pub(super) fn exact(self) -> Option<u32> {
        (self.lower == self.upper).then_some(self.lower)
    }
}

/// The bounds in a (strongly) connected graph.
///
/// A leaf's eccentricity is its neighbour's plus 1, so leaves are pruned: each is represented by
/// that neighbour, its parent.
pub(super) struct EccentricityBounds<'a> {
    arcs: Arcs<'a>,
    intervals: Vec<Interval>,
    has_leaf: Vec<bool>,
    from: Row,
    scratch: RepairScratch,
    /// The least upper bound, which the radius cannot exceed.
    pub(super) radius_at_most: u32,
    /// The greatest lower bound, which the diameter cannot fall below.
    pub(super) diameter_at_least: u32,
}

impl<'a> EccentricityBounds<'a> {
    pub(super) fn new(arcs: Arcs<'a>) -> Self {
        let upper = arcs.slots().saturating_sub(1) as u32;
        let unknown = |node| {
            let adjacent_to_all = arcs.forward.degree(node) == upper as usize;
            let lower = if adjacent_to_all { upper.min(1) } else { 2 };
            Interval { lower, upper: if adjacent_to_all { lower } else { upper } }
        };
        let intervals: Vec<_> = (0..arcs.slots() as NodeId).map(unknown).collect();
        let mut bounds = Self {
            arcs,
            intervals,
            has_leaf: vec![false; arcs.slots()],
            from: Row::default(),
            scratch: RepairScratch::default(),
            radius_at_most: upper,
            diameter_at_least: 0,
        };
        for node in 0..arcs.slots() as NodeId {
            if let Some(leaf_parent) = bounds.leaf_parent(node) {
                bounds.has_leaf[leaf_parent as usize] = true;
            }
        }
        (0..arcs.slots() as NodeId).for_each(|node| bounds.tighten(node, 0, upper));
        bounds
    }

    /// The only neighbour of a pruned leaf.
    pub(super) fn leaf_parent(&self, node: NodeId) -> Option<NodeId> {
        match self.arcs.forward.of(node) {
            &[leaf_parent] if !self.arcs.directed && self.arcs.slots() > 2 => Some(leaf_parent),
            _ => None,
        }
    }

    /// The bounds of any node, pruned or not.
    pub(super) fn of(&self, node: NodeId) -> Interval {
        self.leaf_parent(node)
            .map_or(self.of_kept(node), |leaf_parent| self.with_leaves(leaf_parent))
    }

    /// The bounds of a node that is not pruned.
    #[inline]
    pub(super) fn of_kept(&self, node: NodeId) -> Interval {
        self.intervals[node as usize]
    }

    /// The bounds of the node's leaves if it has any, else its own.
    #[inline]
    pub(super) fn with_leaves(&self, node: NodeId) -> Interval {
        let (Interval { lower, upper }, leaf) = (self.of_kept(node), self.leaf_step(node));
        Interval { lower: lower + leaf, upper: upper + leaf }
    }

    #[inline]
    fn leaf_step(&self, node: NodeId) -> u32 {
        self.has_leaf[node as usize].into()
    }

    /// The last single search from a node.
    pub(super) fn last_search(&self) -> &Row {
        &self.from
    }

    /// Searches from `v` and tightens each w of `open` by the triangle inequality:
    /// max(d(w,v), e(v) − d(v,w)) ≤ e(w) ≤ d(w,v) + e(v).
    pub(super) fn search_from(&mut self, v: NodeId, open: &[NodeId], monitor: &Monitor) {
        self.from = row_from(self.arcs, v, &mut self.scratch, monitor);
        let eccentricity = self.from.sizes().len() as u32 - 1;
        let towards = self
            .arcs
            .directed
            .then(|| row_from(self.arcs.reversed(), v, &mut self.scratch, monitor));
        self.tighten(v, eccentricity, eccentricity);
        // A leaf of v is one step further from everyone than v is.
        let leaf = self.leaf_step(v);
        for &w in open {
            let out = self.from.level(w);
            let back = towards.as_ref().map_or(out, |towards| towards.level(w));
            self.tighten(
                w,
                (back + leaf).max(eccentricity - out),
                back.saturating_add(eccentricity),
            );
        }
    }

    /// Settles `nodes` on the multi-source kernel, which tells nothing about other nodes.
    pub(super) fn settle(&mut self, nodes: &[NodeId], monitor: &Monitor) {
        let depth = |node, sizes: &[u32]| (node, sizes.len() as u32 - 1);
        for (node, eccentricity) in map_level_sizes(self.arcs, nodes, None, monitor, depth) {
            self.tighten(node, eccentricity, eccentricity);
        }
    }

    #[inline]
    fn tighten(&mut self, node: NodeId, lower: u32, upper: u32) {
        let interval = &mut self.intervals[node as usize];
        *interval = Interval { lower: interval.lower.max(lower), upper: interval.upper.min(upper) };
        self.radius_at_most = self.radius_at_most.min(interval.upper);
        self.diameter_at_least = self.diameter_at_least.max(self.with_leaves(node).lower);
    }
}
