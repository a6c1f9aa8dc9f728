//! With a backlog, one search gives bounds for many coming changes: a *lookahead*.
//!
//! Every state in a lookahead is a subgraph of the present graph with all of the lookahead's
//! insertions and none of its deletions, and harmonic closeness only grows with edges. So scores in
//! that graph bound the scores in every state, and only nodes whose bound reaches the threshold
//! need rows.

use super::EdgeChange;
use super::bound_editor::BoundEditor;
use super::dynamic::RowBudget;
use super::outer_lookahead::OuterLookahead;
use crate::score::{Decay, FixedScore};
use crate::topk::{Bounds, Threshold};

#[derive(Clone, Debug)]
pub(super) struct Lookahead {
    /// The changes of the script that it covers.
    pub(super) changes: std::ops::Range<usize>,
    /// A bound from here up is the node's score with all insertions, and no search can lower it.
    floor: FixedScore,
    margin: f64,
    /// The outer lookahead's floor. `floor` goes below it only once the threshold has, since
    /// that means searching most nodes again.
    lowest_floor: FixedScore,
    first_threshold: FixedScore,
    lowest_threshold: FixedScore,
    work_limit: u64,
    /// The work of the search that opened the lookahead, and of all its searches.
    pub(super) opening_work: u64,
    pub(super) search_work: u64,
    /// The work on rows that a shorter lookahead would have spared.
    pub(super) row_work: u64,
}

impl Lookahead {
    /// Gives the ranking bounds that hold throughout `script[changes]`, down to a share `margin`
    /// below the threshold.
    ///
    /// Leaves all as it was if the search takes more than `work_limit`.
    pub(super) fn open(
        editor: &mut BoundEditor<'_>,
        script: &[EdgeChange],
        changes: std::ops::Range<usize>,
        outer: Option<&OuterLookahead>,
        margin: f64,
        work_limit: u64,
    ) -> Option<Self> {
        let before = editor.searcher.work();
        let (mut bounds, lowest_floor) = match outer {
            Some(outer) => (outer.bounds.clone(), outer.floor),
            None => (Bounds::unbounded(editor.topology.slots()), FixedScore::MIN),
        };
        let (threshold, floor) = (
            editor.dynamic.top_k.threshold().gain,
            editor.below_threshold(margin).max(lowest_floor),
        );
        if !editor.tighten(
            Decay::HARMONIC,
            &mut bounds,
            floor..FixedScore::MAX,
            0.0,
            &script[changes.clone()],
            work_limit,
        ) {
            return None;
        }
        editor.adopt_bounds(bounds, floor);
        let search_work = editor.searcher.work() - before + 8 * editor.topology.slots() as u64;
        Some(Self {
            changes,
            floor,
            margin,
            lowest_floor,
            first_threshold: threshold,
            lowest_threshold: threshold,
            work_limit,
            opening_work: search_work,
            search_work,
            row_work: 0,
        })
    }

    /// By what share the threshold has fallen at most.
    pub(super) fn fall(&self) -> f64 {
        1.0 - self.lowest_threshold as f64 / self.first_threshold.max(1) as f64
    }

    /// Notes the threshold before the change at `next`, and tells whether the lookahead is worth
    /// keeping.
    #[inline]
    pub(super) fn still_pays(&mut self, threshold: Threshold, next: usize) -> bool {
        if threshold != Threshold::OPEN {
            self.lowest_threshold = self.lowest_threshold.min(threshold.gain);
        }
        self.row_work <= 4 * self.search_work
            || 4 * next > self.changes.start + 3 * self.changes.end
    }

    /// Gives a row to each bounded node that may pass the threshold, before the change at `next`.
    ///
    /// Returns false if they are too many, and the lookahead has to close.
    pub(super) fn promote(
        &mut self,
        editor: &mut BoundEditor<'_>,
        script: &[EdgeChange],
        next: usize,
        rows: usize,
    ) -> bool {
        let mut row_budget =
            RowBudget { rows, work: (4 * self.search_work).saturating_sub(self.row_work) };
        let mut promoted = self.promote_from_floor(editor, &mut row_budget);
        let threshold = editor.dynamic.top_k.threshold();
        if promoted
            && threshold.gain < self.floor
            && editor.dynamic.top_k.bounds.has_bounded_nodes()
        {
            self.lowest_floor = if threshold.gain < self.lowest_floor {
                FixedScore::MIN
            } else {
                self.lowest_floor
            };
            let (before, floor) = (
                editor.searcher.work(),
                editor.below_threshold(self.margin).max(self.lowest_floor),
            );
            let mut bounds =
                std::mem::replace(&mut editor.dynamic.top_k.bounds, Bounds::unbounded(0));
            let coming = &script[next..self.changes.end];
            promoted = threshold != Threshold::OPEN
                && editor.tighten(
                    Decay::HARMONIC,
                    &mut bounds,
                    floor..self.floor,
                    0.0,
                    coming,
                    self.work_limit,
                );
            (editor.dynamic.top_k.bounds, self.floor) = (bounds, floor);
            self.search_work += editor.searcher.work() - before;
            promoted = promoted && self.promote_from_floor(editor, &mut row_budget);
        }
        editor.measure_ceiling();
        promoted
    }

    fn promote_from_floor(
        &mut self,
        editor: &mut BoundEditor<'_>,
        row_budget: &mut RowBudget,
    ) -> bool {
        let before = row_budget.work;
        let promoted = editor.give_rows(self.floor, row_budget);
        self.row_work += before - row_budget.work;
        promoted
    }
}
