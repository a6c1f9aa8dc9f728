//! A lower and an upper bound on every node's eccentricity.

use num_traits::{Bounded, One, Zero};

use super::metric::Metric;
use crate::model::graph::Arcs;
use crate::model::labels::NodeId;

/// What is known of one node's eccentricity.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Interval<D> {
    pub(super) lower: D,
    pub(super) upper: D,
}

impl<D: PartialEq> Interval<D> {
    pub(super) fn exact(self) -> Option<D> {
        (self.lower == self.upper).then_some(self.lower)
    }
}

/// The bounds in a (strongly) connected graph.
///
/// In hops, a leaf's eccentricity is its neighbour's plus 1. So leaves are pruned: each is
/// represented by that neighbour, its parent. With lengths a leaf can be the node farthest from
/// its parent, and none is pruned.
pub(super) struct EccentricityBounds<'a, M: Metric> {
    arcs: Arcs<'a>,
    pub(super) metric: M,
    intervals: Vec<Interval<M::Distance>>,
    has_leaf: Vec<bool>,
    /// The least upper bound, which the radius cannot exceed.
    pub(super) radius_at_most: M::Distance,
    /// The greatest lower bound, which the diameter cannot fall below.
    pub(super) diameter_at_least: M::Distance,
}

impl<'a, M: Metric> EccentricityBounds<'a, M> {
    pub(super) fn new(arcs: Arcs<'a>, metric: M) -> Self {
        let (zero, one) = (M::Distance::zero(), M::Distance::one());
        let others = arcs.slots().saturating_sub(1);
        let most_hops = num_traits::cast(others).filter(|_| M::COUNTS_HOPS);
        let upper = most_hops.unwrap_or(M::Distance::max_value());
        let unknown = |node| match M::COUNTS_HOPS {
            true if arcs.forward.degree(node) == others => {
                Interval { lower: upper.min(one), upper: upper.min(one) }
            }
            true => Interval { lower: one + one, upper },
            false => Interval { lower: zero, upper },
        };
        let mut bounds = Self {
            arcs,
            metric,
            intervals: (0..arcs.slots() as NodeId).map(unknown).collect(),
            has_leaf: vec![false; arcs.slots()],
            radius_at_most: upper,
            diameter_at_least: zero,
        };
        for node in 0..arcs.slots() as NodeId {
            if let Some(parent) = bounds.leaf_parent(node) {
                bounds.has_leaf[parent as usize] = true;
            }
        }
        (0..arcs.slots() as NodeId).for_each(|node| bounds.tighten(node, zero, upper));
        bounds
    }

    /// The only neighbour of a pruned leaf.
    pub(super) fn leaf_parent(&self, node: NodeId) -> Option<NodeId> {
        match self.arcs.forward.of(node) {
            &[parent] if M::COUNTS_HOPS && !self.arcs.directed && self.arcs.slots() > 2 => {
                Some(parent)
            }
            _ => None,
        }
    }

    /// The bounds of any node, pruned or not.
    pub(super) fn of(&self, node: NodeId) -> Interval<M::Distance> {
        self.leaf_parent(node).map_or(self.of_kept(node), |parent| self.with_leaves(parent))
    }

    /// The bounds of a node that is not pruned.
    #[inline]
    pub(super) fn of_kept(&self, node: NodeId) -> Interval<M::Distance> {
        self.intervals[node as usize]
    }

    /// The bounds of the node's leaves if it has any, else its own.
    #[inline]
    pub(super) fn with_leaves(&self, node: NodeId) -> Interval<M::Distance> {
        let (Interval { lower, upper }, leaf) = (self.of_kept(node), self.leaf_step(node));
        Interval { lower: lower + leaf, upper: upper + leaf }
    }

    #[inline]
    fn leaf_step(&self, node: NodeId) -> M::Distance {
        if self.has_leaf[node as usize] { One::one() } else { Zero::zero() }
    }

    /// Searches from `v` and tightens each w of `open` by the triangle inequality:
    /// max(d(w,v), e(v) − d(v,w)) ≤ e(w) ≤ d(w,v) + e(v).
    pub(super) fn search_from(&mut self, v: NodeId, open: &[NodeId]) {
        let eccentricity = self.metric.search(v);
        self.tighten(v, eccentricity, eccentricity);
        // A leaf of v is one step further from everyone than v is.
        let leaf = self.leaf_step(v);
        for &w in open {
            let (out, back) = (self.metric.outward(w), self.metric.inward(w));
            self.tighten(w, (back + leaf).max(eccentricity - out), back + eccentricity);
        }
    }

    /// Settles `nodes` by searches in batches, which tell nothing about other nodes.
    pub(super) fn settle(&mut self, nodes: &[NodeId]) {
        for (&node, eccentricity) in nodes.iter().zip(self.metric.eccentricities(nodes)) {
            self.tighten(node, eccentricity, eccentricity);
        }
    }

    #[inline]
    fn tighten(&mut self, node: NodeId, lower: M::Distance, upper: M::Distance) {
        let known = &mut self.intervals[node as usize];
        *known = Interval { lower: known.lower.max(lower), upper: known.upper.min(upper) };
        self.radius_at_most = self.radius_at_most.min(known.upper);
        self.diameter_at_least = self.diameter_at_least.max(self.with_leaves(node).lower);
    }
}
