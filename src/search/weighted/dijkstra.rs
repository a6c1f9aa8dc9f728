//! Dijkstra's search, which can be taken a node at a time.
//!
//! A settled node has only its shortest unused arc in the heap, as in Spira, "A New Algorithm for
//! Finding All Shortest Paths". So a search that stops early does not pay for the arcs of a hub.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::collections::binary_heap::PeekMut;

use super::{Distance, Lists, Network};
use crate::model::graph::Length;
use crate::model::labels::NodeId;
use crate::model::monitor::Monitor;
use crate::score::{Scoring, Terms};

const NONE: u32 = u32::MAX;

/// A node whose distance is known.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Settled<W = Length> {
    pub(crate) node: NodeId,
    pub(crate) distance: W,
    parent: u32,
    /// Its arc that is in the heap.
    arc: u32,
}

impl<W> Settled<W> {
    /// The place in [`Dijkstra::settled`] of the node before it, unless it is a source.
    #[inline]
    pub(crate) fn parent(&self) -> Option<usize> {
        (self.parent != NONE).then_some(self.parent as usize)
    }

    /// Moves on to the next arc that leads somewhere new, and gives the distance along it.
    #[inline(always)]
    fn next_arc(
        &mut self,
        lists: &Lists<W>,
        limit: W,
        is_new: impl Fn(NodeId, W) -> bool,
        steps: &mut u64,
    ) -> Option<W>
    where
        W: Distance,
    {
        for link in &lists[self.node as usize][self.arc as usize..] {
            let distance = (self.distance + link.length).min(W::FAR);
            *steps += 1;
            if distance > limit {
                break;
            } else if is_new(link.to, distance) {
                return Some(distance);
            }
            self.arc += 1;
        }
        None
    }
}

/// Can be used again and again; a search costs only what it visits.
#[derive(Clone, Debug)]
pub(crate) struct Dijkstra<W: Distance = Length> {
    /// Each node's place in `settled`.
    places: Vec<u32>,
    settled: Vec<Settled<W>>,
    heap: BinaryHeap<Reverse<W::Key>>,
    /// Those not yet reached, nearest last.
    sources: Vec<(NodeId, W)>,
    limit: W,
    /// The nodes settled and the arcs read by all searches so far.
    pub(crate) steps: u64,
}

impl<W: Distance> Default for Dijkstra<W> {
    fn default() -> Self {
        let (places, settled, heap, sources) = Default::default();
        Self { places, settled, heap, sources, limit: W::FAR, steps: 0 }
    }
}

impl<W: Distance> Dijkstra<W> {
    /// A complete search from the nearest of `sources`, to no further than `cutoff`.
    pub(crate) fn run(
        &mut self,
        lists: &Lists<W>,
        sources: &[NodeId],
        cutoff: Option<W>,
        monitor: &Monitor,
    ) {
        self.start(lists, sources.iter().map(|&source| (source, W::ZERO)), cutoff);
        self.finish(lists, |_, _| true, monitor);
    }

    /// Begins a search whose sources each start at their own distance.
    #[inline]
    pub(crate) fn start(
        &mut self,
        lists: &Lists<W>,
        sources: impl IntoIterator<Item = (NodeId, W)>,
        cutoff: Option<W>,
    ) {
        self.settled.drain(..).for_each(|settled| self.places[settled.node as usize] = NONE);
        self.places.resize(lists.len(), NONE);
        self.heap.clear();
        self.limit = cutoff.map_or(W::FAR, |cutoff| cutoff.min(W::FAR));
        self.sources.clear();
        self.sources.extend(sources.into_iter().filter(|&(_, distance)| distance <= self.limit));
        self.sources.sort_unstable_by_key(|&(_, distance)| Reverse(distance));
    }

    /// Settles all that is left, entering a node at a distance only if `admit` agrees.
    #[inline]
    pub(crate) fn finish(
        &mut self,
        lists: &Lists<W>,
        admit: impl Fn(NodeId, W) -> bool,
        monitor: &Monitor,
    ) {
        let before = self.steps;
        while self.settle(lists, &admit).is_some() {
            self.expand(lists, &admit);
            if self.settled.len().is_multiple_of(1 << 16) {
                monitor.checkpoint();
            }
        }
        monitor.count(1, self.steps - before);
    }

    /// Settles the nearest node that is left. The search goes on from that node only after
    /// [`expand`](Self::expand).
    #[inline(always)]
    pub(crate) fn settle(
        &mut self,
        lists: &Lists<W>,
        admit: impl Fn(NodeId, W) -> bool,
    ) -> Option<Settled<W>> {
        let Self { places, settled, heap, sources, limit, steps } = self;
        loop {
            let nearest = heap.peek().map_or(W::UNREACHED, |key| W::from_key(key.0).0);
            let (node, distance, parent) = match sources.pop_if(|source| source.1 <= nearest) {
                Some((node, distance)) => (node, distance, NONE),
                None => {
                    let mut top = heap.peek_mut()?;
                    let parent = W::from_key(top.0).1;
                    let from = &mut settled[parent as usize];
                    let node = lists[from.node as usize][from.arc as usize].to;
                    from.arc += 1;
                    let is_new = |to: NodeId, at| places[to as usize] == NONE && admit(to, at);
                    match from.next_arc(lists, *limit, is_new, steps) {
                        Some(distance) => top.0 = distance.key(parent),
                        None => drop(PeekMut::pop(top)),
                    }
                    (node, nearest, parent)
                }
            };
            if places[node as usize] == NONE {
                places[node as usize] = settled.len() as u32;
                settled.push(Settled { node, distance, parent, arc: 0 });
                *steps += 1;
                return settled.last().copied();
            }
        }
    }

    /// Lets the search go on from the node that was settled last.
    #[inline(always)]
    pub(crate) fn expand(&mut self, lists: &Lists<W>, admit: impl Fn(NodeId, W) -> bool) {
        let Self { places, settled, heap, limit, steps, .. } = self;
        let last = settled.len() - 1;
        let is_new = |to: NodeId, at| places[to as usize] == NONE && admit(to, at);
        if let Some(distance) = settled[last].next_arc(lists, *limit, is_new, steps) {
            heap.push(Reverse(distance.key(last as u32)));
        }
    }

    /// Settles the nearest node that is left, and goes on from it.
    #[inline(always)]
    pub(crate) fn step(&mut self, lists: &Lists<W>) -> Option<Settled<W>> {
        let settled = self.settle(lists, |_, _| true)?;
        self.expand(lists, |_, _| true);
        Some(settled)
    }

    /// No node that is left is nearer than this. `UNREACHED` once the search is over.
    #[inline(always)]
    pub(crate) fn radius(&self) -> W {
        let by_arc = self.heap.peek().map_or(W::UNREACHED, |key| W::from_key(key.0).0);
        self.sources.last().map_or(by_arc, |source| source.1.min(by_arc))
    }

    /// Nearest first.
    #[inline]
    pub(crate) fn settled(&self) -> &[Settled<W>] {
        &self.settled
    }

    /// `None` unless the node has been settled.
    #[inline]
    pub(crate) fn distance(&self, node: NodeId) -> Option<W> {
        self.settled.get(self.places[node as usize] as usize).map(|settled| settled.distance)
    }

    /// A shortest path to a settled node, from that node back to a source.
    pub(crate) fn path_back(&self, node: NodeId) -> impl Iterator<Item = NodeId> {
        let last = self.settled.get(self.places[node as usize] as usize);
        std::iter::successors(last, |at| self.settled.get(at.parent as usize)).map(|at| at.node)
    }
}

impl Dijkstra {
    /// The harmonic sum of a node or group, term by term.
    pub(crate) fn terms(
        &mut self,
        network: &Network,
        sources: &[NodeId],
        scoring: &Scoring,
        monitor: &Monitor,
    ) -> Terms {
        self.run(network.forward(), sources, scoring.cutoff, monitor);
        self.settled.iter().map(|to| (to.distance, scoring.demand(to.node))).collect()
    }
}
