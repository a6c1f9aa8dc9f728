//! Edits the bounds of a ranking under a lookahead or a radius bound, where they exceed the
//! present scores by design.
//!
//! No search of the present graph may lower such a bound, so a node whose bound stays above the
//! threshold keeps a row.

use std::ops::Range;

use super::EdgeChange;
use super::dynamic::{DynamicTopK, RowBudget};
use crate::model::graph::Topology;
use crate::model::labels::{Labels, NodeId};
use crate::model::monitor::Monitor;
use crate::score::{Decay, FixedScore};
use crate::topk::{Bounds, Entry, ExactSet, GraphView, Levels, Searcher};

pub(super) struct BoundEditor<'a> {
    pub(super) topology: &'a mut Topology,
    pub(super) labels: &'a Labels,
    pub(super) monitor: &'a Monitor,
    pub(super) searcher: &'a mut Searcher,
    pub(super) dynamic: &'a mut DynamicTopK,
}

impl BoundEditor<'_> {
    pub(super) fn measure_ceiling(&mut self) {
        let view =
            GraphView { arcs: self.topology.arcs(), labels: self.labels, monitor: self.monitor };
        self.dynamic.top_k.measure_ceiling(view, self.searcher);
    }

    /// The gain that lies a share `margin` below the threshold.
    pub(super) fn below_threshold(&self, margin: f64) -> FixedScore {
        let (threshold, decay) = (self.dynamic.top_k.threshold().gain, self.dynamic.top_k.decay);
        threshold - decay.share(threshold, margin)
    }

    /// Lowers the bounds in `range` on the graph with the insertions of `coming`, unless that
    /// takes more than `work`.
    pub(super) fn tighten(
        &mut self,
        decay: Decay,
        bounds: &mut Bounds,
        range: Range<FixedScore>,
        reserve: f64,
        coming: &[EdgeChange],
        work: u64,
    ) -> bool {
        let insertions = coming.iter().filter(|change| change.inserted);
        let added: Vec<_> =
            insertions.filter(|new| self.topology.insert(new.source, new.target)).collect();
        let done = self.tighten_now(decay, bounds, range, reserve, work);
        for new in added.into_iter().rev() {
            self.topology.delete(new.source, new.target);
        }
        done
    }

    /// [`tighten`](Self::tighten) on the present graph.
    pub(super) fn tighten_now(
        &mut self,
        decay: Decay,
        bounds: &mut Bounds,
        range: Range<FixedScore>,
        reserve: f64,
        work: u64,
    ) -> bool {
        let view =
            GraphView { arcs: self.topology.arcs(), labels: self.labels, monitor: self.monitor };
        let exact_set = &self.dynamic.top_k.exact_set;
        view.gain_context(decay, None).tighten(
            bounds,
            range,
            reserve,
            exact_set,
            self.searcher,
            work,
        )
    }

    /// Gives the ranking these bounds. Entries whose bound is below `floor` lose their rows.
    pub(super) fn adopt_bounds(&mut self, mut bounds: Bounds, floor: FixedScore) {
        let dynamic = &mut *self.dynamic;
        dynamic.release_counted(self.labels);
        dynamic.top_k.exact_set.entries.retain(|entry| bounds.of(entry.node) >= floor);
        dynamic.top_k.exact_set.entries.iter().for_each(|entry| bounds.exempt(entry.node));
        (dynamic.top_k.bounds, dynamic.covers_insertions) = (bounds, true);
        self.measure_ceiling();
    }

    /// Gives a row to each bounded node whose bound reaches `floor` and may pass the threshold.
    ///
    /// Returns false if they are too many. The rows of winners are not charged as work.
    pub(super) fn give_rows(&mut self, floor: FixedScore, row_budget: &mut RowBudget) -> bool {
        let BoundEditor { topology, labels, monitor, searcher, dynamic } = self;
        let (view, top_k) =
            (GraphView { arcs: topology.arcs(), labels, monitor }, &mut dynamic.top_k);
        let mut unresolved =
            top_k.bounds.bounded_nodes_from(top_k.threshold().gain.max(floor), view.arcs, labels);
        unresolved.retain(|&node| top_k.threshold().admits(top_k.bounds.of(node), node, labels));
        if unresolved.len() > row_budget.rows {
            return false;
        }
        unresolved.sort_unstable_by(|&a, &b| top_k.bounds.order(a, b, labels));
        let mut left = &unresolved[..];
        loop {
            let admitted =
                |&node: &NodeId| top_k.threshold().admits(top_k.bounds.of(node), node, labels);
            left = &left[..left.partition_point(admitted)];
            if left.is_empty() {
                return true;
            }
            let ExactSet { entries, places, .. } = &top_k.exact_set;
            // The threshold is unknown until the places are filled, and may rule out the rest.
            let vacant = places.saturating_sub(entries.len());
            let wanted = if vacant > 0 { &left[..vacant.min(left.len())] } else { left };
            let (before, like) = (searcher.work(), entries.first().map_or(&[][..], Entry::sizes));
            let rows = searcher.rows(view.gain_context(top_k.decay, None), wanted, like);
            let (cost, count) = (searcher.work() - before, rows.len());
            for (&node, row) in left.iter().zip(rows) {
                let value = top_k.decay.interval(row.sizes());
                top_k.exact_set.add(
                    Entry { node, value, levels: Levels::Cached(row) },
                    top_k.decay,
                    labels,
                );
                top_k.bounds.exempt(node);
            }
            row_budget.rows -= count;
            if vacant == 0 {
                if cost * left.len() as u64 / count as u64 > row_budget.work {
                    return false;
                }
                row_budget.work -= cost;
            }
            left = &left[count..];
        }
    }
}
