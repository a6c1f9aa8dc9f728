//! A lookahead for the first round of a closeness group in an undirected graph.
//!
//! Reach decides that round first, so a graph with the coming insertions bounds nothing. But a
//! score is at most the largest component's size times the value just beyond a radius, plus what
//! nearer nodes add to that. The first part is the same for all nodes, and the second only grows
//! with edges.

use std::ops::Range;

use super::EdgeChange;
use super::bound_editor::BoundEditor;
use super::dynamic::{DynamicTopK, RowBudget};
use super::reach_count::ReachCount;
use crate::model::graph::Arcs;
use crate::score::FixedScore;
use crate::topk::{Bounds, Threshold};

/// The most that the radius may take off the winner's total distance, as a share of it.
const MOST_EXCESS: f64 = 0.002;

/// How far below the threshold bounds are pushed, as a share of the winner's total distance.
const MARGIN: f64 = 0.02;

const SHORTEST: usize = 64;

/// Opens lookaheads while they take less work for each change than following it live.
#[derive(Clone, Debug)]
pub(super) struct ClosenessLookahead {
    open: Option<Open>,
    length: usize,
    /// How many changes to follow live before the next try, and before the one after.
    pause: usize,
    next_pause: usize,
    live_work_per_change: u64,
    /// The changes of the present lookahead or pause, and all work before it.
    changes: usize,
    work_before: u64,
}

#[derive(Clone, Debug)]
struct Open {
    end: usize,
    radius: u32,
    reach: ReachCount,
    /// The part of each bound that stands for reach.
    shared: FixedScore,
    search_work: u64,
}

impl ClosenessLookahead {
    /// `work` is all work so far.
    pub(super) fn new(work: u64) -> Self {
        Self {
            open: None,
            length: 4 * SHORTEST,
            pause: SHORTEST,
            next_pause: SHORTEST,
            live_work_per_change: 0,
            changes: 0,
            work_before: work,
        }
    }

    /// Whether [`plan`](Self::plan) has anything to do before the change at `next`.
    #[inline]
    pub(super) fn is_due(&self, next: usize, forced_length: Option<usize>) -> bool {
        self.open
            .as_ref()
            .map_or(self.changes >= self.pause || forced_length.is_some(), |open| open.end <= next)
    }

    /// Opens a lookahead on the first of the `waiting` changes, if one may pay. `work` is all work
    /// so far, and `forced_length` is for tests.
    pub(super) fn plan(
        &mut self,
        editor: &mut BoundEditor<'_>,
        script: &[EdgeChange],
        waiting: Range<usize>,
        work: u64,
        forced_length: Option<usize>,
    ) {
        if self.open.is_some() {
            if self.close(editor.dynamic, work) > self.live_work_per_change {
                self.start_pause();
            } else {
                (self.pause, self.next_pause) = (0, SHORTEST);
            }
        } else if self.changes >= SHORTEST {
            self.live_work_per_change = (work - self.work_before) / self.changes as u64;
            (self.pause, self.changes, self.work_before) = (0, 0, work);
        }
        self.pause = if forced_length.is_some() { 0 } else { self.pause };
        let length = forced_length.unwrap_or(self.length).min(waiting.len());
        if self.pause > 0 || length < forced_length.map_or(2 * SHORTEST, |_| 1) {
            self.pause = self.pause.max(SHORTEST);
            return;
        }
        self.open = Open::new(editor, script, waiting.start..waiting.start + length);
        if self.open.is_none() {
            self.length = (length / 4).max(2 * SHORTEST);
            self.start_pause();
        }
    }

    fn start_pause(&mut self) {
        (self.pause, self.next_pause) = (self.next_pause, self.next_pause.saturating_mul(2));
    }

    /// Leaves the round live, and tells the work for each change since the lookahead opened.
    pub(super) fn close(&mut self, dynamic: &mut DynamicTopK, work: u64) -> u64 {
        let Some(mut open) = self.open.take() else { return 0 };
        open.share_reach(dynamic);
        dynamic.covers_insertions = false;
        let (changes, spent) = (std::mem::take(&mut self.changes), work - self.work_before);
        let better = if spent < 3 * open.search_work { 2 * changes } else { changes };
        (self.length, self.work_before) = (better.max(2 * SHORTEST), work);
        spent / changes.max(1) as u64
    }

    /// Notes a change that `arcs` already has.
    #[inline]
    pub(super) fn follow(&mut self, change: EdgeChange, arcs: Arcs<'_>) {
        self.changes += 1;
        self.open.iter_mut().for_each(|open| open.reach.follow(change, arcs));
    }

    /// Settles the round with at most `rows` more rows, or closes the lookahead.
    pub(super) fn promote(&mut self, editor: &mut BoundEditor<'_>, rows: usize, work: u64) {
        let Some(open) = &mut self.open else { return };
        editor.dynamic.sort(editor.labels);
        open.share_reach(editor.dynamic);
        if editor.dynamic.top_k.is_unresolved(editor.labels) {
            let mut row_budget = RowBudget { rows, work: 2 * open.search_work };
            if !editor.give_rows(Threshold::OPEN.gain, &mut row_budget) {
                self.close(editor.dynamic, work);
                self.length = (self.length / 2).max(2 * SHORTEST);
                return self.start_pause();
            }
            editor.measure_ceiling();
        }
        editor.dynamic.settled = true;
    }
}

impl Open {
    fn new(
        editor: &mut BoundEditor<'_>,
        script: &[EdgeChange],
        changes: Range<usize>,
    ) -> Option<Self> {
        editor.dynamic.sort(editor.labels);
        let (top_k, arcs) = (&editor.dynamic.top_k, editor.topology.arcs());
        let (decay, best) = (top_k.decay, top_k.winner().filter(|best| best.row().is_some())?);
        let (score, reached) = (best.value.upper, best.sizes().iter().sum::<u32>());
        let reach = ReachCount::new(arcs);
        // Otherwise a larger component could lie elsewhere, and no bound would rule anything out.
        (reach.most(&top_k.exact_set) == reached).then_some(())?;
        let radius = radius_of(best.sizes(), decay.share(score, MOST_EXCESS));
        let floor = score - decay.of(reached, radius + 1) - decay.share(score, MARGIN);

        let (mut bounds, before) = (Bounds::unbounded(arcs.slots()), editor.searcher.work());
        let limit = 6 * editor.dynamic.cost_to_make.max(8 * editor.topology.size() as u64);
        let coming = &script[changes.clone()];
        editor
            .tighten(decay.within(radius), &mut bounds, floor..FixedScore::MAX, 0.0, coming, limit)
            .then_some(())?;
        let search_work = editor.searcher.work() - before + 8 * editor.topology.slots() as u64;
        let mut open = Self { end: changes.end, radius, reach, shared: 0, search_work };
        open.shared = open.of_reach(editor.dynamic);
        bounds.shift_all(open.shared);
        editor.adopt_bounds(bounds, floor + open.shared);
        Some(open)
    }

    fn of_reach(&self, DynamicTopK { top_k, .. }: &DynamicTopK) -> FixedScore {
        top_k.decay.of(self.reach.most(&top_k.exact_set), self.radius + 1)
    }

    fn share_reach(&mut self, dynamic: &mut DynamicTopK) {
        let shared = self.of_reach(dynamic);
        dynamic.top_k.bounds.shift_all(shared - std::mem::replace(&mut self.shared, shared));
    }
}

/// The least radius such that moving all nodes beyond it to the next level saves at most `excess`.
fn radius_of(sizes: &[u32], excess: FixedScore) -> u32 {
    let (mut moved, mut saved) = (0, 0);
    let too_near = (3..sizes.len()).rev().find(|&level| {
        moved += FixedScore::from(sizes[level]);
        saved += moved;
        saved > excess
    });
    too_near.map_or(1, |level| level as u32 - 1)
}
