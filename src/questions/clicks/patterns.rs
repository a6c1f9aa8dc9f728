//! Frequent nodes, edges and subpaths.

use std::cmp::Reverse;

use hashbrown::HashMap;
use serde::Serialize;

use super::paths::{Attempt, Paths};
use crate::model::labels::NodeId;
use crate::model::monitor::Monitor;

const SHORTEST_SUBPATH: usize = 3;

#[derive(Clone, Debug, Serialize)]
pub(super) struct FrequentNode {
    node: String,
    count: u64,
}

#[derive(Clone, Debug, Serialize)]
pub(super) struct FrequentEdge {
    source: String,
    target: String,
    count: u64,
}

#[derive(Clone, Debug, Serialize)]
pub(super) struct FrequentSubpath {
    nodes: Vec<String>,
    count: u64,
}

/// How often each node and edge occurs in some paths.
pub(super) struct Frequencies<'a> {
    paths: &'a Paths,
    visits: Vec<usize>,
    /// Most frequent first, ties in label order. The same holds for `edges`.
    pub(super) nodes: Vec<(NodeId, u64)>,
    pub(super) edges: Vec<((NodeId, NodeId), u64)>,
    /// For each node, its visits other than as a start.
    pub(super) clicks: Vec<u64>,
}

/// One occurrence of a subpath, which is known by the visits at its two ends.
#[derive(Clone, Copy)]
struct Occurrence {
    first: usize,
    last: usize,
    /// The same for all occurrences of one subpath.
    pattern: usize,
}

impl<'a> Frequencies<'a> {
    pub(super) fn new(paths: &'a Paths, attempts: impl Iterator<Item = &'a Attempt>) -> Self {
        let mut clicks = vec![0; paths.graph.node_count()];
        let mut visits = Vec::new();
        for attempt in attempts {
            let arrivals = paths.visits[attempt.visits.clone()].iter();
            let clicked = arrivals.skip(attempt.start.is_some().into());
            clicked.for_each(|visit| clicks[visit.node as usize] += 1);
            visits.extend(attempt.visits.clone());
        }
        let node = |&at: &usize| paths.visits[at].node;
        let edge = |at: &usize| Some((node(&paths.visits[*at].from?), node(at)));
        let nodes = by_frequency(visits.iter().map(node).collect());
        let edges = by_frequency(visits.iter().filter_map(edge).collect());
        Self { paths, visits, nodes, edges, clicks }
    }

    fn name(&self, node: NodeId) -> String {
        self.paths.graph.name(node).to_owned()
    }

    pub(super) fn top_nodes(&self, top: usize, threshold: u64) -> Vec<FrequentNode> {
        let frequent = above(&self.nodes, threshold).iter().take(top);
        frequent.map(|&(node, count)| FrequentNode { node: self.name(node), count }).collect()
    }

    pub(super) fn top_edges(&self, top: usize, threshold: u64) -> Vec<FrequentEdge> {
        let named =
            |&((u, v), count)| FrequentEdge { source: self.name(u), target: self.name(v), count };
        above(&self.edges, threshold).iter().take(top).map(named).collect()
    }

    /// Ties go to the shorter subpath, and then by label order.
    ///
    /// Subpaths grow backwards by a node a round. None is more frequent than its own tail, so only
    /// those that could still beat the last of the best are grown.
    pub(super) fn top_subpaths(
        &self,
        top: usize,
        threshold: u64,
        monitor: &Monitor,
    ) -> Vec<FrequentSubpath> {
        let visits = &self.paths.visits;
        let single =
            |&at: &usize| Occurrence { first: at, last: at, pattern: visits[at].node as _ };
        let mut occurrences: Vec<_> = self.visits.iter().map(single).collect();
        let mut best: Vec<(Reverse<u64>, usize, Vec<NodeId>)> = Vec::new();
        let (mut length, mut count_to_beat) = (1, threshold);
        while top > 0 && !occurrences.is_empty() {
            length += 1;
            let mut patterns = HashMap::new();
            let mut counts: Vec<(u64, usize)> = Vec::new();
            occurrences.retain_mut(|it| {
                monitor.checkpoint();
                let Some(first) = visits[it.first].from else { return false };
                let longer =
                    patterns.entry((visits[first].node, it.pattern)).or_insert_with(|| {
                        counts.push((0, it.last));
                        counts.len() - 1
                    });
                (it.first, it.pattern) = (first, *longer);
                counts[it.pattern].0 += 1;
                true
            });
            if length >= SHORTEST_SUBPATH {
                let frequent = counts.iter().filter(|&&(count, _)| count > count_to_beat);
                best.extend(
                    frequent.map(|&(n, last)| (Reverse(n), length, self.route(last, length))),
                );
                best.sort_unstable();
                best.truncate(top);
                count_to_beat =
                    best.get(top - 1).map_or(count_to_beat, |&(Reverse(count), ..)| count);
            }
            occurrences.retain(|it| counts[it.pattern].0 > count_to_beat);
        }
        let named = |(Reverse(count), _, nodes): (_, _, Vec<_>)| FrequentSubpath {
            nodes: nodes.into_iter().map(|node| self.name(node)).collect(),
            count,
        };
        best.into_iter().map(named).collect()
    }

    /// The `length` nodes that lead up to a visit.
    fn route(&self, last: usize, length: usize) -> Vec<NodeId> {
        let visits = &self.paths.visits;
        let backwards = std::iter::successors(Some(last), |&at| visits[at].from).take(length);
        let mut nodes: Vec<_> = backwards.map(|at| visits[at].node).collect();
        nodes.reverse();
        nodes
    }
}

/// The patterns of a list by frequency that occur more often than `threshold`.
pub(super) fn above<T>(counted: &[(T, u64)], threshold: u64) -> &[(T, u64)] {
    &counted[..counted.partition_point(|&(_, count)| count > threshold)]
}

fn by_frequency<T: Ord + Copy>(mut items: Vec<T>) -> Vec<(T, u64)> {
    items.sort_unstable();
    let mut counted: Vec<_> = items.chunk_by(T::eq).map(|run| (run[0], run.len() as u64)).collect();
    counted.sort_by_key(|&(_, count)| Reverse(count));
    counted
}
