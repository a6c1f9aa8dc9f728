//! The best nodes found so far.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::Closeness;
use super::trees::TreeNode;
use crate::measure::order::{by_label, places};
use crate::model::graph::{Arcs, Graph};
use crate::model::labels::NodeId;
use crate::model::monitor::Monitor;
use crate::search::map_level_sizes;

/// A score, or a bound on one, with the node's place in label order. The greater ranks higher.
pub(super) type RankKey = (Closeness, Reverse<u32>);

/// Keeps the `k` best of the nodes offered.
pub(in crate::measure) struct BestNodes {
    k: usize,
    by_label: Vec<NodeId>,
    places: Vec<u32>,
    /// The worst is on top.
    held: BinaryHeap<Reverse<RankKey>>,
}

impl BestNodes {
    pub(in crate::measure) fn new(graph: &Graph, k: usize) -> Self {
        let by_label = by_label(graph);
        Self { k, places: places(&by_label), by_label, held: BinaryHeap::new() }
    }

    pub(super) fn by_label(&self) -> &[NodeId] {
        &self.by_label
    }

    pub(super) fn vacancies(&self) -> usize {
        self.k - self.held.len()
    }

    #[inline]
    pub(super) fn rank_key(&self, node: NodeId, closeness: Closeness) -> RankKey {
        (closeness, Reverse(self.places[node as usize]))
    }

    /// Whether `node` would enter with this score.
    #[inline]
    pub(super) fn admits(&self, node: NodeId, closeness: Closeness) -> bool {
        let beats = |Reverse(last): &Reverse<RankKey>| self.rank_key(node, closeness) > *last;
        closeness.reached > 0 && (self.vacancies() > 0 || self.held.peek().is_some_and(beats))
    }

    /// Takes a node's exact score. No node may be offered twice.
    pub(super) fn offer(&mut self, node: NodeId, closeness: Closeness) {
        if self.admits(node, closeness) {
            if self.vacancies() == 0 {
                self.held.pop();
            }
            self.held.push(Reverse(self.rank_key(node, closeness)));
        }
    }

    /// Offers the nodes of `trees` that are attached to the nodes held. Each must score less than
    /// its parent, so that no other can enter.
    pub(super) fn offer_trees(&mut self, trees: &[TreeNode]) {
        let mut known = vec![None; self.places.len()];
        for &Reverse((closeness, Reverse(place))) in &self.held {
            known[self.by_label[place as usize] as usize] = Some(closeness);
        }
        for in_tree in trees {
            if let Some(closeness) = known[in_tree.parent as usize].map(|it| in_tree.closeness(it))
            {
                known[in_tree.node as usize] = Some(closeness);
                self.offer(in_tree.node, closeness);
            }
        }
    }

    /// Searches from all of `nodes` to the end, and offers them.
    pub(super) fn search_all(&mut self, arcs: Arcs<'_>, nodes: &[NodeId], monitor: &Monitor) {
        let summarise = |node, sizes: &[u32]| (node, Closeness::from_level_sizes(sizes));
        for (node, closeness) in map_level_sizes(arcs, nodes, None, monitor, summarise) {
            self.offer(node, closeness);
        }
    }

    pub(in crate::measure) fn into_ranking(self) -> Vec<(NodeId, Closeness)> {
        let entry = |Reverse((closeness, Reverse(place))): Reverse<RankKey>| {
            (self.by_label[place as usize], closeness)
        };
        self.held.into_sorted_vec().into_iter().map(entry).collect()
    }
}
