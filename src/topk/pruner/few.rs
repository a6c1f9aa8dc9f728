//! Resolves the few open nodes that one change usually leaves, without a pass over the graph.

use super::{Pruner, ThresholdSource};
use crate::model::labels::NodeId;
use crate::search::WORD_LANES;
use crate::topk::GainContext;
use crate::topk::batch::SearchOutcome;

/// Up to this many unresolved nodes are searched one by one, unless a batch of others is about to
/// join them.
const FEW: usize = 16;

impl Pruner<'_> {
    /// Rules out every bounded node or puts it in the exact set.
    pub(in crate::topk) fn resolve_all(&mut self) {
        if self.resolve_ties() {
            return;
        }
        let (GainContext { arcs, labels, base, .. }, threshold) = (self.context, self.threshold());
        let covered = self.bounds.front_covers(threshold, labels);
        if covered && base.is_none() {
            let mut open = self.bounds.front_from(threshold.gain, arcs);
            open.retain(|&node| self.may_pass(threshold, node));
            // A tie is most likely exact, and no search would lower it.
            let crowded = || {
                let close = self.bounds.front_from(self.below_threshold(0.03), arcs).into_iter();
                close.filter(|&node| self.bounds.of(node) != threshold.gain).count() >= WORD_LANES
            };
            if open.len() <= FEW && !crowded() {
                return open.into_iter().for_each(|node| self.search_alone(node));
            }
        }
        let near = self.below_threshold(0.5);
        if covered && base.is_some() {
            self.run(self.bounds.front_from(near, arcs));
        } else {
            self.searcher.searched += arcs.slots() as u64;
            self.run(self.bounds.bounded_nodes_from(near, arcs, labels));
        }
    }

    /// Where many bounds tie, searches the few with the smallest labels. Tells whether that
    /// resolved all of them.
    fn resolve_ties(&mut self) -> bool {
        let GainContext { arcs, labels, .. } = self.context;
        let Some(mut front) = self.bounds.tied_front(arcs, labels) else { return false };
        if front.len() < FEW / 2 {
            // The next in the tie take the place of those that have gone.
            self.searcher.searched += self.bounds.renew_front(arcs, labels);
            front = self.bounds.tied_front(arcs, labels).unwrap_or_default();
        }
        for node in front.into_iter().take(FEW / 2) {
            if !self.may_pass(self.threshold(), node) {
                return self.bounds.front_covers(self.threshold(), labels);
            }
            self.search_alone(node);
        }
        false
    }

    /// Searches from one node, which is cheaper than a batch with empty lanes.
    fn search_alone(&mut self, node: NodeId) {
        let (GainContext { arcs, decay, base, .. }, batch) =
            (self.context, self.batch(vec![node], None));
        if base.is_some() {
            return self.search(&[batch]);
        }
        let mut sizes = Vec::new();
        let outcome = match &self.threshold_source {
            ThresholdSource::LastPlace(exact_set)
                if exact_set.count_leaf(node, arcs, &mut sizes) =>
            {
                SearchOutcome { node, bound: decay.interval(&sizes).upper, sizes: Some(sizes) }
            }
            // Where distances are long, each insertion raises bounds far more.
            _ => self.searcher.probe(
                self.context,
                &batch,
                self.below_threshold(if self.is_deep() { 4.0 } else { 0.3 }),
            ),
        };
        self.record(vec![outcome]);
    }
}
