//! Chooses the landmarks: selection orders the nodes, and processing takes some of them.
//!
//! Ids here are ranks by degree, so the smaller id is the more central node.

use std::cmp::Reverse;

use super::{LandmarkOptions, Processing, Selection};
use crate::measure::order::sample;
use crate::measure::scores::{Measure, ScoreOptions, sampled};
use crate::measure::sources::SourceCounter;
use crate::measure::{betweenness, pagerank};
use crate::model::graph::Arcs;
use crate::model::labels::NodeId;
use crate::model::monitor::Monitor;
use crate::search::{Bfs, UNREACHED};

/// A sampled selection searches once for each landmark, but no fewer times than this.
const MIN_SAMPLES: usize = 100;

pub(super) fn choose(arcs: Arcs<'_>, options: &LandmarkOptions, monitor: &Monitor) -> Vec<NodeId> {
    let order = select(arcs, options, monitor);
    let mut chosen = Chosen { nodes: Vec::new(), taken: vec![false; arcs.slots()] };
    let wanted = options.count.min(arcs.slots());
    for &node in &order {
        if chosen.nodes.len() == wanted {
            break;
        }
        match options.processing {
            Processing::CentralNeighbor => chosen.add(chosen.climb(arcs, node, options.hops)),
            Processing::Skip1 if neighbours(arcs, node).any(|v| chosen.taken[v as usize]) => {}
            Processing::Skip1 | Processing::Top => chosen.add(node),
        }
    }
    // Processing can pass over so many nodes that the order runs out.
    for node in order {
        if chosen.nodes.len() < wanted {
            chosen.add(node);
        }
    }
    chosen.nodes
}

fn select(arcs: Arcs<'_>, options: &LandmarkOptions, monitor: &Monitor) -> Vec<NodeId> {
    let mut nodes: Vec<_> = (0..arcs.slots() as NodeId).collect();
    let sources = || sample(nodes.clone(), options.count.max(MIN_SAMPLES), options.seed);
    let merits = match options.selection {
        Selection::Degree => return nodes,
        Selection::Random => return sample(nodes, usize::MAX, options.seed),
        Selection::Adaptive => pairs_first_served(arcs, &sources(), monitor),
        Selection::Betweenness => betweenness(arcs, &sources(), monitor),
        Selection::PageRank => pagerank(arcs, monitor),
        Selection::Closeness => {
            sampled::estimates(arcs, &sources(), &ScoreOptions::new(Measure::Closeness), monitor)
        }
    };
    // The bits of a double that is not negative order as it does.
    nodes.sort_by_key(|&node| Reverse(merits[node as usize].to_bits()));
    nodes
}

/// How much each node raises the success rate when landmarks are added by falling degree: the
/// number of pairs from `sources` for which it is the first node inside any shortest path.
pub(super) fn pairs_first_served(
    arcs: Arcs<'_>,
    sources: &[NodeId],
    monitor: &Monitor,
) -> Vec<f64> {
    let count = |(bfs, first): &mut (Bfs, Vec<NodeId>), source, served: &mut [f64]| {
        bfs.run(arcs.forward, source, monitor);
        first.clear();
        first.resize(arcs.slots(), UNREACHED);
        for &u in &bfs.order()[1..] {
            let inside = first[u as usize];
            if inside != UNREACHED {
                served[inside as usize] += 1.0;
            }
            let next = bfs.levels()[u as usize] + 1;
            for &v in arcs.forward.of(u).iter().filter(|&&v| bfs.levels()[v as usize] == next) {
                first[v as usize] = first[v as usize].min(inside).min(u);
            }
        }
    };
    SourceCounter::new(sources.len(), monitor).sum_per_node(arcs.slots(), sources, count)
}

struct Chosen {
    nodes: Vec<NodeId>,
    taken: Vec<bool>,
}

impl Chosen {
    fn add(&mut self, node: NodeId) {
        if !std::mem::replace(&mut self.taken[node as usize], true) {
            self.nodes.push(node);
        }
    }

    /// Moves up to `hops` times to the neighbour of highest degree, while the degree rises. It stops
    /// short of a landmark: going round it instead would crowd all landmarks into the core.
    fn climb(&self, arcs: Arcs<'_>, mut node: NodeId, hops: u32) -> NodeId {
        let degree = |node| arcs.forward.degree(node) + arcs.backward.degree(node);
        for _ in 0..hops {
            match neighbours(arcs, node).min().filter(|&v| !self.taken[v as usize]) {
                Some(best) if degree(best) > degree(node) => node = best,
                _ => break,
            }
        }
        node
    }
}

fn neighbours(arcs: Arcs<'_>, node: NodeId) -> impl Iterator<Item = NodeId> {
    let incoming = if arcs.directed { arcs.backward.of(node) } else { &[] };
    arcs.forward.of(node).iter().chain(incoming).copied()
}
