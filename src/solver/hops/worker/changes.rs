//! Takes one change into every row and bound.

use super::{Task, Worker};
use crate::solver::EdgeChange;
use crate::solver::hops::bound_editor::BoundEditor;
use crate::solver::hops::dynamic::DynamicTopK;
use crate::topk::{Searcher, TopK};

impl Worker {
    /// Leaves the ranking live. `finally` says that no lookahead will follow.
    pub(in crate::solver::hops) fn close_lookahead(&mut self, finally: bool) {
        self.backlog.close(&mut self.costs, self.position, self.topology.size(), finally);
        let work = self.work();
        if let Some(dynamic) = self.closest.as_mut().filter(|_| finally) {
            self.closeness_lookahead.close(dynamic, work);
        }
        self.ranking
            .iter_mut()
            .for_each(|dynamic| dynamic.covers_insertions = self.radius_bound.is_some());
    }

    /// Opens a lookahead if one pays.
    pub(super) fn plan(&mut self, task: Task<'_>, horizon: usize) {
        self.close_lookahead(false);
        let (Task { script, labels, monitor, .. }, before) = (task, self.work());
        let Self { topology, searcher, ranking: Some(dynamic), backlog, costs, .. } = self else {
            return;
        };
        let mut editor = BoundEditor { topology, labels, monitor, searcher, dynamic };
        if backlog.open(&mut editor, costs, &script.changes, self.position..horizon) {
            // This work belongs to the whole lookahead, not to the next look.
            self.work_at_look += self.work() - before;
            if self.radius_bound.take_if(|_| self.backlog.lookahead.is_some()).is_some() {
                self.costs.note_radius_bound_closed();
            }
        } else if self.radius_bound.is_none() {
            dynamic.trim(labels);
        }
    }

    pub(super) fn plan_closeness(
        &mut self,
        Task { script, labels, monitor, .. }: Task<'_>,
        horizon: usize,
    ) {
        let (before, forced_length) = (self.work(), self.costs.forced_length);
        let Self { topology, searcher, closest: Some(dynamic), closeness_lookahead, .. } = self
        else {
            return;
        };
        if !topology.is_directed() && closeness_lookahead.is_due(self.position, forced_length) {
            let mut editor = BoundEditor { topology, labels, monitor, searcher, dynamic };
            closeness_lookahead.plan(
                &mut editor,
                &script.changes,
                self.position..horizon,
                before,
                forced_length,
            );
            self.work_at_look += self.work() - before;
        }
    }

    pub(super) fn apply(&mut self, task: Task<'_>, change: EdgeChange) {
        change.apply(&mut self.topology);
        let (size, EdgeChange { source, target, inserted }) = (self.topology.size(), change);
        let view = task.view(&self.topology);
        let Self {
            searcher: Searcher { scratch, probe_cost, ball, .. },
            insertion_bound,
            affected,
            ..
        } = self;
        let scanned = scratch.edges_scanned;
        for row in &mut self.tracked {
            self.tracked_moved |= row.follow(view.arcs, source, target, inserted, scratch);
        }
        let (before, deadline) =
            (scratch.work(), scratch.work() + self.costs.answer_cost(size) / 2);
        if let Some(dynamic) = &mut self.ranking {
            dynamic.follow(change, view, scratch, affected, deadline);
            if let Some(lookahead) = &mut self.backlog.lookahead {
                let (rows, places) = (dynamic.rows() as u64, dynamic.top_k.exact_set.places as u64);
                lookahead.row_work +=
                    (scratch.work() - before) * rows.saturating_sub(places) / rows.max(1);
                self.work_at_look += scratch.work() - before;
            }
        }
        if let Some(dynamic) = &mut self.closest {
            dynamic.follow(change, view, scratch, affected, deadline);
            self.closeness_lookahead.follow(change, view.arcs);
        }
        for dynamic in &mut self.rounds.dynamics {
            let before = scratch.work();
            dynamic.follow(change, view, scratch, affected, deadline);
            dynamic.cost_while_idle += scratch.work() - before + 64;
        }
        task.monitor.count(0, scratch.edges_scanned - scanned);

        let before = insertion_bound.work;
        if let (Some(radius_bound), Some(dynamic)) = (&mut self.radius_bound, &mut self.ranking) {
            insertion_bound.work += radius_bound.follow(change, &mut dynamic.top_k, view, ball);
        }
        fn uncovered(dynamic: &mut DynamicTopK) -> Option<&mut TopK> {
            (!dynamic.covers_insertions && dynamic.top_k.bounds.has_bounded_nodes())
                .then_some(&mut dynamic.top_k)
        }
        if inserted {
            let mut firsts: Vec<_> =
                self.ranking.iter_mut().chain(&mut self.closest).filter_map(uncovered).collect();
            if !firsts.is_empty() {
                insertion_bound.raise_scores(&mut firsts, view, source, target, *probe_cost);
            }
        }
        if self.backlog.lookahead.is_none() {
            self.costs.note_live(insertion_bound.work - before, 1, size);
        }
        if inserted {
            let mut later: Vec<_> = self.rounds.dynamics.iter_mut().filter_map(uncovered).collect();
            insertion_bound.raise_gains(&mut later, view, source, target);
            if !view.arcs.directed {
                insertion_bound.raise_gains(&mut later, view, target, source);
            }
        }
    }
}
