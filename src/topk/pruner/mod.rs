//! Lowers bounds, cheapest method first, until no bounded node can pass the threshold.

mod deep;
mod few;
mod many;

use super::batch::{SearchOutcome, SourceBatch};
use super::tail::Tail;
use super::{Bounds, Entry, ExactSet, GainContext, Levels, Searcher, Threshold, UNBOUNDED};
use crate::model::labels::NodeId;
use crate::score::FixedScore;
use crate::search::{PatternBfs, UNREACHED, WORD_LANES, depth_of};

/// More unresolved nodes than this are worth a pass of cheap bounds over the whole graph.
const MANY: usize = 192;

/// Where the threshold comes from.
pub(super) enum ThresholdSource<'a> {
    /// The last place, which rises as better nodes are found and put in the exact set.
    LastPlace(&'a mut ExactSet),
    Fixed(FixedScore),
}

pub(super) struct Pruner<'a> {
    context: GainContext<'a>,
    searcher: &'a mut Searcher,
    bounds: &'a mut Bounds,
    threshold_source: ThresholdSource<'a>,
    base_score: FixedScore,
    /// How far below the threshold, as a share of it, bounds are pushed so that they last.
    pub(super) reserve: f64,
    /// The pruner gives up when the searcher's work passes this.
    pub(super) deadline: u64,
    /// It may also give up once so many nodes have been searched and pass a fixed threshold.
    pub(super) most_passing: usize,
    /// The depth of a typical search.
    depth: u64,
    has_cheap_bounds: bool,
    /// Whether those are closer than any that sets could give.
    has_close_bounds: bool,
    reach: Vec<u32>,
}

impl<'a> Pruner<'a> {
    pub(super) fn new(
        context: GainContext<'a>,
        searcher: &'a mut Searcher,
        bounds: &'a mut Bounds,
        threshold_source: ThresholdSource<'a>,
    ) -> Self {
        let typical = match (context.base, &threshold_source) {
            (Some(base), _) => base.sizes(),
            (None, ThresholdSource::LastPlace(exact_set)) => {
                exact_set.entries.first().map_or(&[][..], Entry::sizes)
            }
            (None, ThresholdSource::Fixed(_)) => &[],
        };
        let depth = depth_of(typical);
        let base_score = context.base_score();
        Self {
            context,
            searcher,
            bounds,
            threshold_source,
            base_score,
            reserve: 0.0,
            deadline: u64::MAX,
            most_passing: usize::MAX,
            depth,
            has_cheap_bounds: false,
            has_close_bounds: false,
            reach: Vec::new(),
        }
    }

    /// Judges the depth of the graph by these level sizes of one search.
    pub(super) fn shaped_like(mut self, sizes: &[u32]) -> Self {
        self.depth = depth_of(sizes);
        self
    }

    /// Whether distances are too long for walks to bound, and for far sources to share visits.
    fn is_deep(&self) -> bool {
        self.depth > if self.context.base.is_some() { 6 } else { PatternBfs::LEAST_DEPTH }
    }

    fn threshold(&self) -> Threshold {
        match &self.threshold_source {
            ThresholdSource::LastPlace(exact_set) => exact_set.threshold(self.base_score),
            ThresholdSource::Fixed(gain) => Threshold::at(*gain),
        }
    }

    /// How many more nodes must be known before there is a threshold.
    fn vacancies(&self) -> usize {
        match &self.threshold_source {
            ThresholdSource::LastPlace(set) => set.places.saturating_sub(set.entries.len()),
            ThresholdSource::Fixed(_) => 0,
        }
    }

    /// The threshold, less `reserves` times the reserve.
    fn below_threshold(&self, reserves: f64) -> FixedScore {
        match self.threshold() {
            Threshold::OPEN => Threshold::OPEN.gain,
            Threshold { gain, .. } => {
                gain - self.context.decay.share(gain, reserves * self.reserve)
            }
        }
    }

    fn may_pass(&self, threshold: Threshold, node: NodeId) -> bool {
        threshold.admits(self.bounds.of(node), node, self.context.labels)
    }

    /// Drops the unresolved nodes that are well below the threshold, and counts those that may pass
    /// it.
    fn drop_resolved(&self, unresolved: &mut Vec<NodeId>) -> usize {
        let (threshold, near) = (self.threshold(), self.below_threshold(0.5));
        unresolved.retain(|&node| self.bounds.of(node) >= near);
        unresolved.iter().filter(|&&node| self.may_pass(threshold, node)).count()
    }

    /// Rules out every unresolved node or puts it in the exact set. Returns false if the deadline came
    /// first.
    pub(super) fn run(&mut self, mut unresolved: Vec<NodeId>) -> bool {
        let mut open = self.drop_resolved(&mut unresolved);
        let unknown = unresolved.first().is_some_and(|&node| self.bounds.of(node) > UNBOUNDED / 2);
        // A deep graph may be a tree, whose bounds spare all other searches.
        let is_deep_ranking = self.context.base.is_none() && self.is_deep();
        if open > MANY && (unknown || is_deep_ranking || self.threshold() != Threshold::OPEN) {
            self.apply_cheap_bounds();
            open = self.drop_resolved(&mut unresolved);
        }
        if open > 0 && self.is_deep_enough_for_patterns() {
            return self.search_deep(unresolved);
        }
        // The likeliest winners go first and alone, since they set the threshold for the rest.
        // In a deep graph they lie apart, and the best cluster sets it for less.
        let sets_threshold = matches!(self.threshold_source, ThresholdSource::LastPlace(_))
            && !(self.is_deep() && self.has_cheap_bounds);
        if open > 0 && (sets_threshold || open <= WORD_LANES) {
            self.search_likeliest(&mut unresolved);
            open = self.drop_resolved(&mut unresolved);
        }
        if open > MANY && !self.has_cheap_bounds {
            self.apply_cheap_bounds();
            open = self.drop_resolved(&mut unresolved);
        }
        if open == 0 {
            return true;
        }
        if self.is_deep() {
            return self.search_by_tails(&unresolved);
        }
        // In a group's later rounds, the gains of a set's nodes add up more than they overlap.
        if self.context.base.is_none() && self.threshold() != Threshold::OPEN {
            self.search_by_sets(&mut unresolved, open);
        }
        self.search_by_bound(unresolved)
    }

    /// Leaves the `count` nodes with the best bounds, in no order, and returns the others.
    fn split_after_best(&self, nodes: &mut Vec<NodeId>, count: usize) -> Vec<NodeId> {
        if nodes.len() <= count {
            return Vec::new();
        }
        nodes.select_nth_unstable_by(count, |&a, &b| self.bounds.order(a, b, self.context.labels));
        nodes.split_off(count)
    }

    /// Takes out one word of the best bounds, and searches them.
    fn search_likeliest(&mut self, unresolved: &mut Vec<NodeId>) {
        let mut first = std::mem::take(unresolved);
        *unresolved = self.split_after_best(&mut first, WORD_LANES);
        self.search(&[self.batch(first, None)]);
    }

    fn batch(&self, nodes: Vec<NodeId>, tail: Option<Tail>) -> SourceBatch {
        let GainContext { arcs, base, .. } = self.context;
        let best_row = match &self.threshold_source {
            ThresholdSource::LastPlace(exact_set) if base.is_none() => {
                exact_set.entries.first().and_then(Entry::row).map(|row| (row, row.reached()))
            }
            _ => None,
        };
        let all = arcs.slots() as u32;
        let reach = |&node: &NodeId| match (self.reach.get(node as usize), best_row) {
            (Some(&reach), _) => reach,
            (None, Some((row, reached))) if row.level(node) != UNREACHED => reached,
            (None, Some((_, reached))) if !arcs.directed => all - reached,
            _ => all,
        };
        // A first pass over all nodes is cut early. A bound that has reached the threshold once
        // is likely to again, so it is pushed further below.
        let reserves = match (base, self.has_cheap_bounds, self.is_deep()) {
            (None, true, false) => 1.0,
            (None, false, false) => 2.0,
            _ => 3.0,
        };
        let reach = nodes.iter().map(reach).collect();
        SourceBatch {
            tail,
            late_cut: self.below_threshold(0.1),
            keep: self.kept_from(),
            ..SourceBatch::new(nodes, reach, self.below_threshold(reserves))
        }
    }

    /// The gain from which a node joins the exact set.
    fn kept_from(&self) -> FixedScore {
        match &self.threshold_source {
            ThresholdSource::LastPlace(exact_set) => {
                exact_set.spare_threshold(self.base_score).gain
            }
            ThresholdSource::Fixed(_) => UNBOUNDED,
        }
    }

    fn search(&mut self, batches: &[SourceBatch]) {
        let outcomes = self.searcher.search(self.context, batches);
        self.record(outcomes);
    }

    fn record(&mut self, outcomes: Vec<SearchOutcome>) {
        let GainContext { decay, labels, .. } = self.context;
        for outcome in outcomes {
            self.bounds.lower(outcome.node, outcome.bound);
            if let (ThresholdSource::LastPlace(exact_set), Some(sizes)) =
                (&mut self.threshold_source, outcome.sizes)
            {
                self.bounds.exempt(outcome.node);
                let value = decay.interval(&sizes);
                exact_set.entries.push(Entry {
                    node: outcome.node,
                    value,
                    levels: Levels::Counted(sizes),
                });
            }
        }
        if let ThresholdSource::LastPlace(exact_set) = &mut self.threshold_source {
            exact_set.sort(decay, labels);
            let mut ranks = 0..;
            let (kept, rows_kept) =
                (exact_set.places.saturating_add(exact_set.spares), exact_set.most_rows());
            exact_set.entries.retain(|entry| {
                let stays = ranks.next() < Some(if entry.is_counted() { kept } else { rows_kept });
                if !stays {
                    self.bounds.reinstate(entry.node, entry.value.upper - self.base_score, labels);
                }
                stays
            });
        }
    }
}
