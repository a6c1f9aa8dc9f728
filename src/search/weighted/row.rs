//! The distances from a node or group to all others, kept up while edges change.
//!
//! The repairs are those of Ramalingam and Reps, "An Incremental Algorithm for a Generalization of
//! the Shortest-Path Problem".

use std::collections::VecDeque;

use super::{Dijkstra, LengthChange, Network, Settled, Word};
use crate::model::graph::Length;
use crate::model::labels::NodeId;
use crate::model::monitor::Monitor;
use crate::score::{Scoring, Terms, Totals};

const UNREACHED: Length = Length::UNREACHED;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
enum Mark {
    #[default]
    None,
    Queued,
    Moved,
}

/// The reusable memory of searches and repairs.
#[derive(Clone, Debug, Default)]
pub(crate) struct RowScratch {
    pub(crate) dijkstra: Dijkstra,
    marks: Vec<Mark>,
    queue: VecDeque<NodeId>,
    /// The nodes that the last [`Row::follow`] may have moved away, with their old distances.
    pub(crate) moved: Vec<(NodeId, Length)>,
    sources: Vec<(NodeId, Length)>,
}

/// A node beyond the cutoff is unreached.
#[derive(Clone, Debug, Default)]
pub(crate) struct Row {
    /// By id, up to the last node reached at least.
    distances: Vec<Length>,
    pub(crate) totals: Totals,
}

impl Row {
    #[inline(always)]
    pub(crate) fn distance(&self, node: NodeId) -> Length {
        self.distances.get(node as usize).copied().unwrap_or(UNREACHED)
    }

    /// The distance as a double, and infinite if the node is unreached.
    #[inline(always)]
    pub(crate) fn rough_distance(&self, node: NodeId) -> f64 {
        Some(self.distance(node)).filter(|&d| d < UNREACHED).map_or(f64::INFINITY, Length::to_f64)
    }

    /// Leaves in `dijkstra` the nodes that `sources` would bring nearer.
    pub(crate) fn search_from(
        &self,
        sources: &[NodeId],
        network: &Network,
        scoring: &Scoring,
        dijkstra: &mut Dijkstra,
        monitor: &Monitor,
    ) {
        dijkstra.start(network.forward(), sources.iter().map(|&node| (node, 0)), scoring.cutoff);
        dijkstra.finish(network.forward(), |node, at| at < self.distance(node), monitor);
    }

    /// The totals as they would be with these distances.
    pub(crate) fn totals_with(&self, nearer: &[Settled], scoring: &Scoring) -> Totals {
        let moves = nearer.iter().map(|to| (to.node, self.distance(to.node), to.distance));
        moved(self.totals, moves, scoring)
    }

    /// Takes these distances, which give these totals.
    fn take(&mut self, nearer: &[Settled], totals: Totals, slots: usize) {
        self.distances.resize(slots, UNREACHED);
        nearer.iter().for_each(|to| self.distances[to.node as usize] = to.distance);
        self.totals = totals;
    }

    pub(crate) fn add_sources(
        &mut self,
        sources: &[NodeId],
        network: &Network,
        scoring: &Scoring,
        dijkstra: &mut Dijkstra,
        monitor: &Monitor,
    ) {
        self.search_from(sources, network, scoring, dijkstra, monitor);
        let totals = self.totals_with(dijkstra.settled(), scoring);
        self.take(dijkstra.settled(), totals, network.slots());
    }

    /// The terms of this row's harmonic sum, less those of another's.
    pub(crate) fn terms_above(&self, other: &Self, scoring: &Scoring) -> Terms {
        let mut terms = Terms::default();
        for node in 0..self.distances.len().max(other.distances.len()) as NodeId {
            let (own, others) = (self.distance(node), other.distance(node));
            if own != others && own < UNREACHED {
                terms.add(own, scoring.demand(node));
            }
            if own != others && others < UNREACHED {
                terms.remove(others, scoring.demand(node));
            }
        }
        terms
    }

    /// Follows a change that the network has made, and tells whether a distance moved.
    #[inline]
    pub(crate) fn follow(
        &mut self,
        change: LengthChange,
        network: &Network,
        scoring: &Scoring,
        scratch: &mut RowScratch,
        monitor: &Monitor,
    ) -> bool {
        let LengthChange { source, target, old, new } = change;
        scratch.moved.clear();
        let (a, b) = (self.distance(source), self.distance(target));
        let (near, far, end) =
            if network.is_directed() || a < b { (a, b, target) } else { (b, a, source) };
        if near + new < far.min(Length::limit(scoring.cutoff)) {
            let dijkstra = &mut scratch.dijkstra;
            dijkstra.start(network.forward(), [(end, near + new)], scoring.cutoff);
            dijkstra.finish(network.forward(), |node, at| at < self.distance(node), monitor);
            let totals = self.totals_with(dijkstra.settled(), scoring);
            self.take(dijkstra.settled(), totals, network.slots());
        } else if new > old && far < UNREACHED && near + old == far {
            let rise = if new == UNREACHED { UNREACHED } else { new - old };
            self.lengthen(end, rise, network, scoring, scratch, monitor);
        } else {
            return false;
        }
        if self.totals.harmonic.is_coarse() {
            let each =
                (0..).zip(&self.distances).map(|(node, &distance)| (node, UNREACHED, distance));
            self.totals = moved(Totals::default(), each, scoring);
        }
        true
    }

    /// A shortest path into `first` has grown by `rise`.
    fn lengthen(
        &mut self,
        first: NodeId,
        rise: Length,
        network: &Network,
        scoring: &Scoring,
        scratch: &mut RowScratch,
        monitor: &Monitor,
    ) {
        let RowScratch { dijkstra, marks, queue, moved: shifted, sources } = scratch;
        let (forward, backward) = (network.forward(), network.backward());
        marks.resize(network.slots(), Mark::None);
        self.distances.resize(network.slots(), UNREACHED);
        let (distances, limit) = (&mut self.distances[..], Length::limit(scoring.cutoff));

        // A node with no shortest path left moves by the whole rise at most.
        queue.push_back(first);
        while let Some(node) = queue.pop_front() {
            let (old, into) = (distances[node as usize], &backward[node as usize]);
            dijkstra.steps += into.len() as u64 + 1;
            if into.iter().any(|link| distances[link.to as usize] + link.length == old) {
                marks[node as usize] = Mark::None;
                continue;
            }
            distances[node as usize] = if old + rise < limit { old + rise } else { UNREACHED };
            marks[node as usize] = Mark::Moved;
            shifted.push((node, old));
            for link in &forward[node as usize] {
                let to = link.to as usize;
                if old + link.length == distances[to] && marks[to] == Mark::None {
                    marks[to] = Mark::Queued;
                    queue.push_back(link.to);
                }
            }
        }
        for &(node, _) in shifted.iter() {
            marks[node as usize] = Mark::None;
            let by_arcs =
                backward[node as usize].iter().map(|l| distances[l.to as usize] + l.length);
            sources.extend(
                by_arcs.min().filter(|&best| best < distances[node as usize]).map(|d| (node, d)),
            );
        }
        dijkstra.start(forward, sources.drain(..), scoring.cutoff);
        dijkstra.finish(forward, |node, at| at < distances[node as usize], monitor);
        dijkstra.settled().iter().for_each(|to| distances[to.node as usize] = to.distance);
        let moves = shifted.iter().map(|&(node, old)| (node, old, distances[node as usize]));
        self.totals = moved(self.totals, moves, scoring);
    }
}

/// The totals after each node has moved from its old distance to its new one.
#[inline(always)]
fn moved(
    mut totals: Totals,
    moves: impl Iterator<Item = (NodeId, Length, Length)>,
    scoring: &Scoring,
) -> Totals {
    crate::search::Vectors::best().run(
        #[inline(always)]
        || {
            for (node, old, new) in moves {
                if new < UNREACHED {
                    totals.add(new, scoring.demand(node));
                }
                if old < UNREACHED {
                    totals.remove(old, scoring.demand(node));
                }
            }
            totals
        },
    )
}
