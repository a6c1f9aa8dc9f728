//! Keeps one selection's rows exact and its bounds sound while edges change.

use std::iter::once;

use super::EdgeChange;
use super::deletion_affected::DeletionAffected;
use super::split::Split;
use crate::model::labels::{Labels, NodeId};
use crate::score::FixedScore;
use crate::search::{RepairScratch, Row, UNREACHED, WORD_LANES};
use crate::topk::{Entry, GraphView, Levels, Searcher, TopK};

/// How far below the threshold a live search pushes bounds, as a share of it, so that they last.
const RESERVE_OF_SCORES: f64 = 0.06;
const RESERVE_OF_GAINS: f64 = 0.2;

/// What may still be spent on new rows.
#[derive(Clone, Copy, Debug)]
pub(super) struct RowBudget {
    pub(super) rows: usize,
    pub(super) work: u64,
}

#[derive(Clone, Debug)]
pub(super) struct DynamicTopK {
    pub(super) top_k: TopK,
    /// Whether a lookahead or a radius bound accounts for insertions, so that they raise no bound
    /// here.
    pub(super) covers_insertions: bool,
    /// Whether the exact set is known to be right for the present graph.
    pub(super) settled: bool,
    /// Whether the members have lost a large part of the graph, which left its bounds loose.
    pub(super) was_split: bool,
    sorted: bool,
    /// Whether some entry is only counted, and whether one may be a leaf without a row.
    has_counted: bool,
    has_leaves: bool,
    split: Split,
    /// Reusable memory for the ranks of the rows that a change may touch.
    touched: Vec<usize>,
    /// The work of its largest search, and that of its upkeep since it was last needed.
    pub(super) cost_to_make: u64,
    pub(super) cost_while_idle: u64,
}

impl DynamicTopK {
    pub(super) fn new(mut top_k: TopK) -> Self {
        // In a later round of the group a search is short, and costs less than the upkeep of many
        // spares.
        top_k.exact_set.spares =
            if top_k.base.is_some() { 1 } else { 4 + top_k.exact_set.places / 2 };
        Self {
            top_k,
            covers_insertions: false,
            settled: false,
            was_split: false,
            sorted: false,
            has_counted: false,
            has_leaves: false,
            split: Split::default(),
            touched: Vec::new(),
            cost_to_make: 0,
            cost_while_idle: 0,
        }
    }

    pub(super) fn rows(&self) -> usize {
        let entries = &self.top_k.exact_set.entries;
        if self.has_counted || self.has_leaves {
            entries.iter().filter_map(Entry::row).count()
        } else {
            entries.len()
        }
    }

    pub(super) fn grow(&mut self, slots: usize) {
        let TopK { base, bounds, exact_set, .. } = &mut self.top_k;
        bounds.grow(slots);
        base.iter_mut().for_each(|base| base.grow(slots));
        for entry in &mut exact_set.entries {
            if let Levels::Cached(row) = &mut entry.levels {
                row.grow(slots);
            }
        }
    }

    #[inline]
    pub(super) fn sort(&mut self, labels: &Labels) {
        if !std::mem::replace(&mut self.sorted, true) {
            self.top_k.exact_set.sort(self.top_k.decay, labels);
        }
    }

    /// Moves the entries that `goes(rank, entry)` picks out of the exact set, and leaves them a
    /// bound.
    pub(super) fn release(&mut self, labels: &Labels, mut goes: impl FnMut(usize, &Entry) -> bool) {
        let TopK { bounds, exact_set, base_score, .. } = &mut self.top_k;
        let mut ranks = 0..;
        for entry in
            exact_set.entries.extract_if(.., |entry| goes(ranks.next().unwrap_or(0), entry))
        {
            let bound = if self.covers_insertions {
                bounds.of(entry.node)
            } else {
                entry.value.upper - *base_score
            };
            bounds.reinstate(entry.node, bound, labels);
        }
    }

    /// Lets go of the rows that only a lookahead needed.
    #[inline]
    pub(super) fn trim(&mut self, labels: &Labels) {
        let kept = self.top_k.exact_set.most_rows();
        if self.top_k.exact_set.entries.len() > kept {
            self.sort(labels);
            self.release(labels, |rank, _| rank >= kept);
        }
    }

    #[inline]
    pub(super) fn release_counted(&mut self, labels: &Labels) {
        if std::mem::take(&mut self.has_counted) {
            self.release(labels, |_, entry| entry.is_counted());
        }
    }

    /// Finds the winners, and searches the present graph if the bounds leave a doubt.
    #[inline]
    pub(super) fn decide(&mut self, view: GraphView<'_>, searcher: &mut Searcher) {
        if std::mem::replace(&mut self.settled, true) {
            return;
        }
        self.sort(view.labels);
        if self.top_k.is_unresolved(view.labels) {
            let before = searcher.work();
            let reserve =
                if self.top_k.base.is_some() { RESERVE_OF_GAINS } else { RESERVE_OF_SCORES };
            self.top_k.settle(view, searcher, reserve);
            self.top_k.measure_ceiling(view, searcher);
            self.has_counted = self.top_k.exact_set.entries.iter().any(Entry::is_counted);
            self.cost_to_make = self.cost_to_make.max(searcher.work() - before);
        }
    }

    pub(super) fn lacks_rows(&self) -> bool {
        self.has_counted
    }

    /// Gives rows to the entries that have none, best first.
    pub(super) fn build_rows(
        &mut self,
        view: GraphView<'_>,
        searcher: &mut Searcher,
        row_budget: &mut RowBudget,
    ) {
        let TopK { decay, base, exact_set, .. } = &mut self.top_k;
        for at in 0..exact_set.entries.len() {
            let Entry { node, levels: Levels::Counted(_), .. } = exact_set.entries[at] else {
                continue;
            };
            let mut sizes = Vec::new();
            if base.is_none() && exact_set.count_leaf(node, view.arcs, &mut sizes) {
                (exact_set.entries[at].levels, self.has_leaves) = (Levels::Leaf(sizes), true);
                continue;
            }
            if row_budget.rows == 0 || row_budget.work == 0 {
                return;
            }
            let before = searcher.work();
            // A leaf may yet follow from its neighbour.
            let later = (at + 1..exact_set.entries.len()).filter(|&later| {
                let entry = &exact_set.entries[later];
                entry.is_counted() && view.arcs.forward.degree(entry.node) > 1
            });
            let places: Vec<_> =
                once(at).chain(later).take(row_budget.rows.min(WORD_LANES)).collect();
            let nodes: Vec<_> = places.iter().map(|&at| exact_set.entries[at].node).collect();
            let context = view.gain_context(*decay, base.as_ref());
            let rows = searcher.rows(context, &nodes, exact_set.entries[at].sizes());
            row_budget.rows -= rows.len();
            for (at, row) in places.into_iter().zip(rows) {
                exact_set.entries[at].levels = Levels::Cached(row);
            }
            row_budget.work = row_budget.work.saturating_sub(searcher.work() - before);
        }
        self.has_counted = false;
    }

    /// Repairs the rows after a change, and drops those left once the work of repairs passes
    /// `deadline`. After an insertion the bounds must still be raised, unless they cover it
    /// already.
    #[inline]
    pub(super) fn follow(
        &mut self,
        change: EdgeChange,
        view: GraphView<'_>,
        scratch: &mut RepairScratch,
        affected: &mut DeletionAffected,
        deadline: u64,
    ) {
        let (GraphView { arcs, labels, .. }, EdgeChange { source, target, inserted }) =
            (view, change);
        self.settled = false;
        self.release_counted(labels);
        let ends = &[source, target][..if arcs.directed { 1 } else { 2 }];
        if !inserted {
            ends.iter()
                .filter(|&&end| arcs.forward.degree(end) == 0)
                .for_each(|&end| self.drop_candidate(end, labels));
        }
        let TopK { decay, exact_set, .. } = &mut self.top_k;
        let (mut repaired, mut loss) = (exact_set.entries.len(), 0);
        scratch.edges_scanned += 2 * repaired as u64;
        // Most rows stay as they are. Sorting those out first lets their cache misses overlap.
        self.touched.resize(repaired, 0);
        let mut touched = 0;
        for (rank, entry) in exact_set.entries.iter().enumerate() {
            self.touched[touched] = rank;
            let may_change = |row: &Row| row.may_change(arcs, source, target, inserted);
            touched += usize::from(entry.row().is_some_and(may_change));
        }
        for &rank in &self.touched[..touched] {
            let entry = &mut exact_set.entries[rank];
            let Levels::Cached(row) = &mut entry.levels else { continue };
            let depth = row.sizes().len();
            let changed = row.follow(arcs, source, target, inserted, scratch);
            if changed {
                if rank == 0 && !inserted && !arcs.directed {
                    let farthest = (depth + row.sizes().len() - 2) as u32;
                    let cut_off = scratch.cut_off(row).map(|(node, _)| node);
                    loss = decay.of(self.split.note(entry.node, cut_off, arcs), farthest);
                }
                let before = std::mem::replace(&mut entry.value, decay.interval(row.sizes()));
                self.sorted &= before == entry.value && before.error == 0;
                if scratch.work() > deadline && !self.covers_insertions {
                    repaired = rank + 1;
                    break;
                }
            }
        }
        if repaired < exact_set.entries.len() {
            self.release(labels, |rank, _| rank >= repaired);
        }
        if self.has_leaves {
            scratch.edges_scanned += 8 * self.top_k.exact_set.entries.len() as u64;
            self.follow_leaves(view);
        }
        self.follow_members(change, view, scratch, affected);
        if inserted {
            self.split.forget();
            ends.iter()
                .filter(|&&end| arcs.forward.degree(end) == 1)
                .for_each(|&end| self.add_candidate(end, labels));
        } else if loss > 0 && !self.covers_insertions {
            self.lower_after_split(loss, view);
        }
    }

    /// Counts each leaf again from its neighbour's row, or releases it.
    #[cold]
    fn follow_leaves(&mut self, view: GraphView<'_>) {
        let TopK { decay, exact_set, .. } = &mut self.top_k;
        (self.has_leaves, self.sorted) = (false, false);
        for at in 0..exact_set.entries.len() {
            let Entry { node, levels: Levels::Leaf(sizes), .. } = &mut exact_set.entries[at] else {
                continue;
            };
            let (node, mut sizes) = (*node, std::mem::take(sizes));
            if exact_set.count_leaf(node, view.arcs, &mut sizes) {
                exact_set.entries[at] =
                    Entry { node, value: decay.interval(&sizes), levels: Levels::Leaf(sizes) };
                self.has_leaves = true;
            }
        }
        self.release(view.labels, |_, entry| entry.sizes().is_empty());
    }

    /// A node with no edge to follow is no candidate, and its bound is not kept up.
    #[cold]
    fn drop_candidate(&mut self, node: NodeId, labels: &Labels) {
        if self.top_k.bounds.is_exempt(node) {
            self.release(labels, |_, entry| entry.node == node);
        }
        self.top_k.bounds.forget_label(node);
    }

    /// Gives a node the bound that it had without its first edge.
    fn add_candidate(&mut self, node: NodeId, labels: &Labels) {
        let TopK { decay, base, bounds, .. } = &mut self.top_k;
        let level = base.as_ref().map_or(UNREACHED, |base| base.level(node));
        let bound = if self.covers_insertions {
            bounds.of(node)
        } else {
            decay.of(1, 0) - decay.of(1, level)
        };
        bounds.set(node, bound, labels);
    }

    /// What the members lose in a deletion, a bounded node may gain.
    #[inline]
    fn follow_members(
        &mut self,
        change: EdgeChange,
        view: GraphView<'_>,
        scratch: &mut RepairScratch,
        affected: &mut DeletionAffected,
    ) {
        let TopK { decay, base: Some(base), base_score, bounds, exact_set, .. } = &mut self.top_k
        else {
            return;
        };
        let (GraphView { arcs, labels, .. }, EdgeChange { source, target, inserted }) =
            (view, change);
        let changed = base.follow(arcs, source, target, inserted, scratch);
        if !changed {
            return;
        }
        let before = std::mem::replace(base_score, decay.interval(base.sizes()).upper);
        if inserted {
            return;
        }
        let lost: FixedScore = scratch.cut_off(base).map(|(_, level)| decay.of(1, level)).sum();
        let fall = before - *base_score - lost;
        // Raising all bounds by some share of the threshold soon costs about that share of a
        // search.
        let winning = exact_set
            .entries
            .first()
            .map_or(0, |best| decay.share(best.value.upper - *base_score, 1.0));
        let worthwhile =
            2.0 * self.cost_to_make as f64 * (fall as f64 / winning.max(1) as f64).min(1.0);
        for (loss, is_cut_off, limit) in [(fall, false, worthwhile as u64), (lost, true, u64::MAX)]
        {
            if loss == 0 {
                continue;
            }
            let moved = scratch.moved().map(|node| (node, base.level(node)));
            match affected.find(
                arcs,
                moved.filter(|&(_, level)| (level == UNREACHED) == is_cut_off),
                limit,
            ) {
                Some(affected) => {
                    self.was_split |= is_cut_off && 16 * affected.len() > arcs.slots();
                    let candidates = affected.iter().filter(|&&node| arcs.forward.degree(node) > 0);
                    candidates.for_each(|&node| bounds.raise(node, loss, labels));
                }
                None => bounds.shift_all(loss),
            }
        }
        scratch.edges_scanned += std::mem::take(&mut affected.work);
    }

    /// When a component splits, every node on the best entry's side loses at least `loss`.
    /// Lowering their bounds by it keeps mass ties and the closeness objective from a new search.
    fn lower_after_split(&mut self, loss: FixedScore, view: GraphView<'_>) {
        let Some(best) =
            self.top_k.winner().map(|best| best.node).filter(|_| self.top_k.base.is_none())
        else {
            return;
        };
        self.sort(view.labels);
        if !self.top_k.is_unresolved(view.labels) {
            return;
        }
        let TopK { bounds, exact_set, .. } = &mut self.top_k;
        let entry = exact_set.entries.iter().find(|entry| entry.node == best);
        if let Some(row) = entry.and_then(Entry::row) {
            self.split.lower(bounds, best, row, loss, view);
        }
    }
}
