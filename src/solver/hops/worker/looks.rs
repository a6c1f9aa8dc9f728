//! Finds the winners at one look, and reports them.

use super::{Task, Worker};
use crate::model::answer::Answer;
use crate::score::Decay;
use crate::solver::hops::bound_editor::BoundEditor;
use crate::solver::hops::closeness_lookahead::ClosenessLookahead;
use crate::solver::hops::dynamic::{DynamicTopK, RowBudget};
use crate::solver::hops::radius_bound::RadiusBound;
use crate::solver::hops::winners::Winners;
use crate::topk::TopK;

impl Worker {
    /// Finds every winner. The next look is expected `gap` changes on.
    pub(super) fn settle(&mut self, task: Task<'_>, gap: usize) {
        let (goal, size, slots) = (task.goal, self.topology.size(), self.topology.slots());
        let from_nothing = self.knows_nothing();
        if from_nothing && task.script.shows_progress {
            self.searcher.start_progress(goal.selections());
        }
        let start = |decay, places| DynamicTopK::new(TopK::new(decay, places, slots));
        if self.ranking.is_none() {
            self.ranking = goal.ranking_places().map(|places| start(Decay::HARMONIC, places));
        }
        if self.closest.is_none() && goal.has_own_first_round() {
            self.closest = Some(start(Decay::new(goal.objective), 1));
        }
        self.promote(task);
        if self.closest.as_ref().is_some_and(|dynamic| dynamic.covers_insertions) {
            self.promote_closest(task);
        }

        let view = task.view(&self.topology);
        let (before, searcher) = (self.searcher.work(), &mut self.searcher);
        self.ranking.iter_mut().for_each(|dynamic| dynamic.decide(view, searcher));
        let on_ranking = searcher.work() - before;
        self.closest.iter_mut().for_each(|dynamic| dynamic.decide(view, searcher));
        if let Some(first) =
            self.closest.as_ref().or(self.ranking.as_ref()).filter(|_| goal.group > 0)
        {
            let (later, mut place) = ((goal.group - 1).min(self.memory_plan.rounds), 0);
            let most = self.memory_plan.rounds.min(goal.group.saturating_mul(3));
            while place < later
                && let Some(dynamic) =
                    self.rounds.arrange(place, &first.top_k, most, view, searcher)
            {
                dynamic.decide(view, searcher);
                place += 1;
            }
            self.rounds.finish(place);
        }
        if from_nothing {
            self.costs.note_answer(on_ranking, searcher.work() - before, size);
        } else if self.backlog.lookahead.is_none() && on_ranking > 0 {
            self.costs.note_live(on_ranking, 0, size);
        }
        if self.tracked.len() < goal.tracked.len() {
            let row = |&node| searcher.row(view.gain_context(Decay::HARMONIC, None), &[node]);
            (self.tracked, self.tracked_moved) = (goal.tracked.iter().map(row).collect(), true);
        }
        if self.dynamics().any(DynamicTopK::lacks_rows) && !self.costs.restart_is_cheaper(gap, size)
        {
            self.build_rows(task);
        }
        let waiting = task.script.changes.len().saturating_sub(self.position + gap);
        let first_backlog = from_nothing.then_some(waiting.max(task.script.expected_backlog));
        if self.backlog.lookahead.is_none()
            && self.radius_bound.is_none()
            && self.costs.tries_radius_bound(first_backlog, size)
            && !self.costs.restart_is_cheaper(gap, size)
        {
            self.open_radius_bound(task);
        }
        self.searcher.end_progress(task.monitor);
        if from_nothing {
            self.closeness_lookahead = ClosenessLookahead::new(self.work());
        }
    }

    fn open_radius_bound(&mut self, task: Task<'_>) {
        let (Task { labels, monitor, .. }, size) = (task, self.topology.size());
        let limit = self.costs.search_limit(size) / 4;
        let Self { topology, searcher, ranking: Some(dynamic), .. } = self else { return };
        if !dynamic.lacks_rows() {
            let mut editor = BoundEditor { topology, labels, monitor, searcher, dynamic };
            self.radius_bound = RadiusBound::open(&mut editor, limit, self.costs.forced_radius);

            dynamic.settled = false;
            if self.radius_bound.is_some() {
                self.costs.note_radius_bound_opened(size);
            }
            self.promote(task);
            // The winners are the same, whatever the bounds now leave open.
            self.ranking.iter_mut().for_each(|dynamic| dynamic.settled = true);
        }
    }

    /// Settles the ranking by the bounds of the lookahead or the radius bound, or closes that.
    fn promote(&mut self, task: Task<'_>) {
        let Some(dynamic) = self.ranking.as_mut().filter(|dynamic| dynamic.covers_insertions)
        else {
            return;
        };
        let Task { script, labels, monitor, .. } = task;
        dynamic.sort(labels);
        let lookahead = self.backlog.lookahead.as_mut();
        let mut holds = lookahead.map_or(!self.costs.radius_bound_costs_more(), |lookahead| {
            lookahead.still_pays(dynamic.top_k.threshold(), self.position)
        });
        if holds && !dynamic.settled && dynamic.top_k.is_unresolved(labels) {
            let (rows, size, before) =
                (self.rows_left().unwrap_or(0), self.topology.size(), self.work());
            let Self { topology, searcher, ranking: Some(dynamic), .. } = self else { return };
            let mut editor = BoundEditor { topology, labels, monitor, searcher, dynamic };
            holds = match &mut self.backlog.lookahead {
                Some(lookahead) => {
                    lookahead.promote(&mut editor, &script.changes, self.position, rows)
                }
                None => self
                    .radius_bound
                    .as_ref()
                    .is_some_and(|radius_bound| radius_bound.promote(&mut editor, rows)),
            };
            dynamic.settled = holds;
            if self.radius_bound.is_some() {
                self.costs.note_live(self.work() - before, 0, size);
            }
        }
        if !holds {
            if self.radius_bound.take().is_some() {
                self.costs.note_radius_bound_closed();
            }
            self.close_lookahead(false);
        }
    }

    fn promote_closest(&mut self, Task { labels, monitor, .. }: Task<'_>) {
        let (rows, work) = (self.rows_left().unwrap_or(0), self.work());
        if let Self { topology, searcher, closest: Some(dynamic), .. } = self {
            let mut editor = BoundEditor { topology, labels, monitor, searcher, dynamic };
            self.closeness_lookahead.promote(&mut editor, rows, work);
        }
    }

    /// Rows cost an update at most half of an answer from nothing, so many are built over several.
    fn build_rows(&mut self, task: Task<'_>) {
        let work = if self.changes_since_look == 0 {
            u64::MAX
        } else {
            self.costs.answer_cost(self.topology.size()) / 2
        };
        let mut row_budget = RowBudget { rows: self.rows_left().unwrap_or(0), work };
        let view = task.view(&self.topology);
        let dynamics =
            self.ranking.iter_mut().chain(&mut self.closest).chain(&mut self.rounds.dynamics);
        for dynamic in dynamics.filter(|dynamic| dynamic.lacks_rows()) {
            dynamic.build_rows(view, &mut self.searcher, &mut row_budget);
        }
    }

    /// Reports a look if it is wanted or may differ from the last.
    pub(super) fn report(
        &mut self,
        task: Task<'_>,
        index: usize,
        on_answer: &mut dyn FnMut(usize, &Answer),
    ) {
        let (goal, look) = (task.goal, task.script.looks[index]);
        let winners_of = || {
            let first = self.closest.as_ref().or(self.ranking.as_ref()).filter(|_| goal.group > 0);
            let rounds =
                first.into_iter().chain(self.rounds.present()).map(|dynamic| &dynamic.top_k);
            Winners { goal, ranking: self.ranking.as_ref().map(|dynamic| &dynamic.top_k), rounds }
        };
        let rescaled = std::mem::replace(&mut self.looked_at_nodes, look.nodes) != look.nodes;
        self.tracked_moved |= rescaled && goal.normalize && !self.tracked.is_empty();
        let has_unkept_rounds =
            goal.group > self.memory_plan.rounds + 1 && self.answer_for.is_none();
        let is_due = std::mem::take(&mut self.tracked_moved) || look.wanted || has_unkept_rounds;
        if is_due || winners_of().differs_from(&self.answer) {
            if self.answer_for.replace(look.nodes) != Some(look.nodes) {
                let view = task.view(&self.topology);
                winners_of().write(
                    &mut self.answer,
                    &self.tracked,
                    look.nodes,
                    view,
                    &mut self.searcher,
                );
            }
            on_answer(index, &self.answer);
        }
    }
}
