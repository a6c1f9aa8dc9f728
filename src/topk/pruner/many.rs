//! Resolves many open nodes: by cheap bounds, then in sets, then each on a lane of its own.

use super::Pruner;
use crate::model::labels::NodeId;
use crate::score::Decay;
use crate::search::{UNREACHED, WORD_LANES, clustered, depth_of};
use crate::topk::batch::SourceBatch;
use crate::topk::{GainContext, Threshold, UNBOUNDED, forest, reach, walks};

const LARGEST_SET: usize = 64;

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
        let hub = nodes.max_by_key(|&node| arcs.forward.degree(node)).unwrap_or(0);
        let probe = self.searcher.row(self.context, &[hub]);
        self.depth = depth_of(probe.sizes());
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
        let sides = reach::Sides::new(arcs, &probe);
        self.searcher.searched +=
            walks::bound_scores(self.context, &self.reach, sides, floor, self.bounds);
        // In a shallow tree the walks have been exact.
        self.has_close_bounds = decay == Decay::HARMONIC
            && (arcs.directed || probe.sizes().len() > 5)
            && forest::is_likely(arcs, &probe);
        if self.has_close_bounds {
            self.searcher.searched += forest::bound_scores(self.context, self.bounds);
        }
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
            let parts = unresolved.chunks(parallel_batches * lanes * per_lane);
            for (done, part) in parts.clone().enumerate() {
                if self.stops(done, parts.len()) {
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
        let mut passing = 0;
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
            self.search(&batches);
            for &node in batches.iter().flat_map(|batch| &batch.nodes) {
                (done, passing) = (done + 1, passing + usize::from(self.may_pass(threshold, node)));
            }
            if passing > self.most_passing {
                return false;
            }
        }
    }

    pub(super) fn stops(&self, done: usize, total: usize) -> bool {
        self.searcher.show_progress(done, total, self.context.monitor);
        done == total || self.searcher.work() > self.deadline
    }
}
