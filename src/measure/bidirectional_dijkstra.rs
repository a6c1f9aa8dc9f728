//! Dijkstra's search from both ends of a path.
//!
//! Every arc from a node that one half has settled to one that the other has gives a path. A path
//! shorter than the two radii together has such an arc, so the best one is then a shortest path.

use crate::model::graph::Length;
use crate::model::labels::NodeId;
use crate::model::monitor::Monitor;
use crate::search::weighted::{Dijkstra, Network, Word};

/// A reusable search. A run costs time in what it reaches.
#[derive(Clone, Debug)]
pub(super) struct BidirectionalDijkstra {
    network: Network,
    /// From the source, and backwards from the target.
    halves: [Dijkstra; 2],
    /// For each half, its last node on the best path.
    bridge: [NodeId; 2],
}

impl BidirectionalDijkstra {
    pub(super) fn new(network: Network) -> Self {
        Self { network, halves: Default::default(), bridge: [0; 2] }
    }

    pub(super) fn distance(&mut self, ends: [NodeId; 2], monitor: &Monitor) -> Option<Length> {
        let Self { network, halves, bridge } = self;
        let lists = [network.forward(), network.backward()];
        for ((half, lists), end) in halves.iter_mut().zip(lists).zip(ends) {
            half.start(lists, [(end, 0)], None);
            half.steps = 0;
        }
        let mut best = if ends[0] == ends[1] { 0 } else { Length::UNREACHED };
        let mut scanned = [0; 2];
        *bridge = ends;
        // Each half first settles its own end, at no cost, and then the cheaper one goes on.
        for turn in 0.. {
            let side = if turn < 2 { turn } else { usize::from(scanned[1] < scanned[0]) };
            if turn >= 2 && halves[0].radius() + halves[1].radius() >= best {
                break;
            }
            monitor.checkpoint();
            let Some(at) = halves[side].step(lists[side]) else { break };
            for link in &lists[side][at.node as usize] {
                scanned[side] += 1;
                let there = at.distance + link.length;
                if there >= best {
                    break;
                }
                if let Some(rest) = halves[1 - side].distance(link.to).filter(|d| there + d < best)
                {
                    (best, bridge[side], bridge[1 - side]) = (there + rest, at.node, link.to);
                }
            }
        }
        monitor.count(1, scanned[0] + scanned[1] + halves[0].steps + halves[1].steps);
        (best < Length::UNREACHED).then_some(best)
    }

    /// The nodes of the path whose length [`distance`](Self::distance) has just given.
    pub(super) fn path(&self) -> Vec<NodeId> {
        let mut path: Vec<_> = self.halves[0].path_back(self.bridge[0]).collect();
        path.reverse();
        path.extend(self.halves[1].path_back(self.bridge[1]));
        path.dedup();
        path
    }
}
