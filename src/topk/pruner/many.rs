//! Resolves many open nodes: by cheap bounds, then in sets, then each on a lane of its own.

use std::cmp::Reverse;

use super::{Pruner, mean_level};
use crate::model::labels::NodeId;
use crate::search::{Row, UNREACHED, WORD_LANES, clustered};
use crate::topk::batch::SourceBatch;
use crate::topk::levels::{Tail, bound_by_levels};
use crate::topk::{GainContext, Threshold, UNBOUNDED, reach, walks};

const LARGEST_SET: usize = 64;

/// Beyond this mean level, the sets of one batch lie too far apart to share their searches.
const DEEPEST_FOR_SETS: u64 = 32;

impl Pruner<'_> {
    /// Applies the bounds that take a few passes over the graph and no search for each node.
    pub(super) fn apply_cheap_bounds(&mut self) {
        let GainContext { arcs, decay, base, monitor, .. } = self.context;
        self.has_cheap_bounds = true;
        if let Some(base) = base {
            if !self.is_deep() {
                self.searcher.searched += walks::bound_gains(self.context, base, self.bounds);
            }
            return;
        }
        let nodes = 0..arcs.slots() as NodeId;
        let hub = nodes.clone().max_by_key(|&node| arcs.forward.degree(node)).unwrap_or(0);
        let probe = self.searcher.row(self.context, &[hub]);
        self.depth = mean_level(probe.sizes());
        self.reach = reach::bounds(arcs, &probe, monitor);
        let mut floor = self.below_threshold(4.0);
        if floor == Threshold::OPEN.gain {
            let likely = decay.interval(probe.sizes()).upper;
            floor = likely - decay.share(likely, 0.2);
        }
        if self.is_deep() {
            // Walks say little here, so only the first step is taken.
            floor = UNBOUNDED;
        }
        self.searcher.searched +=
            walks::bound_scores(self.context, &self.reach, floor, self.bounds);
        if self.is_deep() && !arcs.directed {
            // Levels tell the most when they start far from the middle.
            let farthest =
                nodes.max_by_key(|&node| probe.level(node).wrapping_add(1)).unwrap_or(hub);
            let row = self.searcher.row(self.context, &[farthest]);
            self.searcher.searched += bound_by_levels(arcs, decay, &row, self.bounds);
        }
    }

    /// In a group's later rounds, the gains of a set's nodes add up more than they overlap.
    pub(super) fn suits_sets(&self) -> bool {
        self.context.base.is_none() && self.depth <= DEEPEST_FOR_SETS
    }

    /// Rules out whole sets of nearby unresolved nodes with one lane each, first large sets and then
    /// smaller.
    pub(super) fn search_by_sets(&mut self, unresolved: &mut Vec<NodeId>, mut open: usize) {
        let GainContext { arcs, labels, monitor, .. } = self.context;
        let (lanes, parallel_batches) =
            (self.searcher.lanes(), self.searcher.parallel_batches(self.context));
        if open <= lanes {
            return;
        }
        let best = (0..unresolved.len())
            .min_by(|&a, &b| self.bounds.order(unresolved[a], unresolved[b], labels));
        unresolved.swap(0, best.unwrap_or(0));
        *unresolved = clustered(arcs, unresolved, unresolved.len() - 1, UNREACHED, monitor);
        self.searcher.searched += arcs.forward.entries() as u64;
        let mut most = LARGEST_SET;
        while most > 1 && open > lanes {
            let batches = unresolved.len().div_ceil(lanes * most);
            let per_lane = unresolved.len().div_ceil(lanes * batches);
            if self.is_deep() {
                // Nodes at one level from the best are no longer close to each other.
                *unresolved = clustered(arcs, unresolved, per_lane, UNREACHED, monitor);
            }
            for part in unresolved.chunks(parallel_batches * lanes * per_lane) {
                if self.searcher.work() > self.deadline {
                    return;
                }
                let sets = |nodes: &[NodeId]| SourceBatch {
                    per_lane,
                    keep: UNBOUNDED,
                    ..self.batch(nodes.to_vec(), None)
                };
                let batches: Vec<_> = part.chunks(lanes * per_lane).map(sets).collect();
                self.search(&batches);
            }
            let before = std::mem::replace(&mut open, self.drop_resolved(unresolved));
            most = if open < before { per_lane / 3 } else { 0 };
        }
    }

    pub(super) fn search_by_bound(&mut self, mut unresolved: Vec<NodeId>) -> bool {
        unresolved.sort_unstable_by(|&a, &b| self.bounds.order(a, b, self.context.labels));
        let (mut done, parallel_batches) = (0, self.searcher.parallel_batches(self.context));
        loop {
            let threshold = self.threshold();
            let open = unresolved[done..].partition_point(|&node| self.may_pass(threshold, node));
            if self.stops(done, done + open) {
                return open == 0;
            }
            // Spare lanes of the last word go to the nodes that would be next.
            let end = unresolved.len().min(done + open.next_multiple_of(WORD_LANES));
            let batches =
                unresolved[done..end].chunks(self.searcher.lanes()).take(parallel_batches);
            let batches: Vec<_> = batches.map(|nodes| self.batch(nodes.to_vec(), None)).collect();
            done += batches.iter().map(|batch| batch.nodes.len()).sum::<usize>();
            self.search(&batches);
        }
    }

    pub(super) fn search_by_cluster(&mut self, unresolved: &[NodeId]) -> bool {
        let GainContext { arcs, decay, base, monitor, .. } = self.context;
        let order = clustered(arcs, unresolved, self.searcher.lanes(), UNREACHED, monitor);
        let clusters: Vec<_> = order.chunks(self.searcher.lanes()).collect();
        let tail = |sizes: &[u32]| Tail::new(decay, sizes, base.map_or(&[], Row::sizes));
        let sizes = self.searcher.sizes_of(self.context, &clusters);
        let mut clusters: Vec<_> = clusters.into_iter().zip(sizes).collect();
        clusters.sort_by_cached_key(|(_, sizes)| Reverse(tail(sizes).bound()));
        let (mut done, parallel_batches) = (0, self.searcher.parallel_batches(self.context));
        // Where distances are long, many nodes are close to the best, and a reserve for all of
        // them would cost many times the search.
        let size = arcs.slots() + arcs.forward.entries();
        let late_cut_from = (size + 512 * size / clusters.len().max(1)) as u64;
        while !self.stops(done, clusters.len()) {
            let mut batches = Vec::new();
            while let Some((nodes, sizes)) =
                clusters.get(done).filter(|_| batches.len() < parallel_batches)
            {
                done += 1;
                let (mut nodes, tail) = (nodes.to_vec(), tail(sizes));
                nodes.iter().for_each(|&node| self.bounds.lower(node, tail.bound()));
                if self.drop_resolved(&mut nodes) > 0 {
                    batches.push(SourceBatch { late_cut_from, ..self.batch(nodes, Some(tail)) });
                }
            }
            self.search(&batches);
        }
        done == clusters.len()
    }

    fn stops(&self, done: usize, total: usize) -> bool {
        if self.searcher.shows_progress {
            self.context.monitor.progress(done as u64, total as u64);
        }
        done == total || self.searcher.work() > self.deadline
    }
}
