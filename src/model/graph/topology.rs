//! A set of edges over node ids, directed or not.

use super::Adjacency;
use crate::model::labels::NodeId;
use crate::model::settings::Direction;

/// Edges between ids below `slots`, with no repeats and no self-loops.
#[derive(Clone, Debug)]
pub(crate) struct Topology {
    forward: Adjacency,
    /// `None` when undirected: `forward` then holds each edge both ways.
    backward: Option<Adjacency>,
}

/// A topology seen in the direction that distances run.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Arcs<'a> {
    pub(crate) forward: &'a Adjacency,
    pub(crate) backward: &'a Adjacency,
    pub(crate) directed: bool,
}

impl Arcs<'_> {
    pub(crate) fn reversed(self) -> Self {
        Self { forward: self.backward, backward: self.forward, ..self }
    }

    pub(crate) fn towards(self, direction: Direction) -> Self {
        match direction {
            Direction::Out => self,
            Direction::In => self.reversed(),
        }
    }

    #[inline]
    pub(crate) fn slots(self) -> usize {
        self.forward.slots()
    }

    pub(crate) fn is_isolated(self, node: NodeId) -> bool {
        self.forward.degree(node) == 0 && self.backward.degree(node) == 0
    }
}

impl Topology {
    /// Builds all lists at once. Repeats and self-loops are dropped.
    pub(crate) fn from_edges(slots: usize, directed: bool, edges: &[(NodeId, NodeId)]) -> Self {
        let along = edges.iter().copied().filter(|(u, v)| u != v);
        let against = along.clone().map(|(u, v)| (v, u));
        if directed {
            let backward = Some(Adjacency::from_pairs(slots, against));
            Self { forward: Adjacency::from_pairs(slots, along), backward }
        } else {
            Self { forward: Adjacency::from_pairs(slots, against.chain(along)), backward: None }
        }
    }

    /// Builds from each node's number of edges and their targets, with every edge listed once.
    pub(crate) fn from_lists(directed: bool, degrees: &[u32], targets: &[NodeId]) -> Self {
        let backward = directed.then(|| Adjacency::from_lists(degrees, targets, false, true));
        Self { forward: Adjacency::from_lists(degrees, targets, true, !directed), backward }
    }

    #[inline]
    pub(crate) fn arcs(&self) -> Arcs<'_> {
        let backward = self.backward.as_ref().unwrap_or(&self.forward);
        Arcs { forward: &self.forward, backward, directed: self.is_directed() }
    }

    /// Turns every edge around.
    pub(crate) fn reverse(&mut self) {
        if let Some(backward) = &mut self.backward {
            std::mem::swap(&mut self.forward, backward);
        }
    }

    #[inline]
    pub(crate) fn is_directed(&self) -> bool {
        self.backward.is_some()
    }

    #[inline]
    pub(crate) fn slots(&self) -> usize {
        self.forward.slots()
    }

    /// The number of nodes and edge ends, which the cost of a search grows with.
    #[inline]
    pub(crate) fn size(&self) -> usize {
        self.slots() + self.forward.entries()
    }

    pub(crate) fn edge_count(&self) -> usize {
        self.forward.entries() / if self.is_directed() { 1 } else { 2 }
    }

    /// Every edge once; an undirected one with its smaller id first.
    pub(crate) fn edges(&self) -> impl Iterator<Item = (NodeId, NodeId)> {
        let from = |u| self.forward.of(u).iter().map(move |&v| (u, v));
        (0..self.slots() as NodeId).flat_map(from).filter(|(u, v)| self.is_directed() || u < v)
    }

    pub(crate) fn is_isolated(&self, node: NodeId) -> bool {
        self.arcs().is_isolated(node)
    }

    /// Makes room for ids below `slots`.
    #[inline]
    pub(crate) fn grow(&mut self, slots: usize) {
        if slots > self.slots() {
            self.forward.grow(slots);
            self.backward.iter_mut().for_each(|backward| backward.grow(slots));
        }
    }

    pub(crate) fn contains(&self, u: NodeId, v: NodeId) -> bool {
        let Arcs { forward, backward, .. } = self.arcs();
        if forward.degree(u) <= backward.degree(v) {
            forward.position(u, v).is_some()
        } else {
            backward.position(v, u).is_some()
        }
    }

    /// Inserts an edge and tells whether that changed anything.
    pub(crate) fn insert(&mut self, u: NodeId, v: NodeId) -> bool {
        if self.forward.degree(u) <= self.arcs().backward.degree(v) {
            self.forward.index_if_hub(u);
        } else {
            self.backward_mut().index_if_hub(v);
        }
        let is_new = u != v && !self.contains(u, v);
        if is_new {
            self.insert_absent(u, v);
        }
        is_new
    }

    /// Inserts an edge that is known to be new and no self-loop.
    #[inline]
    pub(crate) fn insert_absent(&mut self, u: NodeId, v: NodeId) {
        debug_assert!(u != v && !self.contains(u, v));
        self.forward.push(u, v);
        self.backward_mut().push(v, u);
    }

    /// Deletes an edge and tells whether it was there.
    pub(crate) fn delete(&mut self, u: NodeId, v: NodeId) -> bool {
        self.forward.remove(u, v) && self.backward_mut().remove(v, u)
    }

    #[inline]
    fn backward_mut(&mut self) -> &mut Adjacency {
        self.backward.as_mut().unwrap_or(&mut self.forward)
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::*;

    #[test]
    fn follows_a_plain_set_while_hubs_grow_and_shrink() {
        for directed in [false, true] {
            let mut rng = fastrand::Rng::with_seed(1);
            let mut topology = Topology::from_edges(3000, directed, &[(1, 2), (1, 2), (3, 3)]);
            let mut plain = BTreeSet::from([(1, 2)]);
            for share_inserted in [0.9, 0.05, 0.9, 0.5] {
                for _ in 0..30_000 {
                    let (hub, other) = (rng.u32(..2), rng.u32(..3000));
                    let (u, v) = if rng.bool() { (hub, other) } else { (other, hub) };
                    let edge = if directed { (u, v) } else { (u.min(v), u.max(v)) };
                    if rng.f64() < share_inserted {
                        assert_eq!(topology.insert(u, v), u != v && plain.insert(edge));
                    } else {
                        assert_eq!(topology.delete(u, v), plain.remove(&edge));
                    }
                }
                assert_eq!(topology.edges().collect::<BTreeSet<_>>(), plain);
                assert_eq!(topology.edge_count(), plain.len());
            }
        }
    }
}
