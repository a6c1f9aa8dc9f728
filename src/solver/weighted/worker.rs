//! Follows a script on one copy of the graph.

use std::ops::Range;
use std::sync::Arc;

use super::state::State;
use crate::model::answer::{Answer, Demand, Goal};
use crate::model::graph::Length;
use crate::model::labels::{Labels, NodeId};
use crate::model::monitor::Monitor;
use crate::model::paths::taken;
use crate::model::settings::Direction;
use crate::score::Scoring;
use crate::search::weighted::{LengthChange, Network, Word};
use crate::solver::segments::Follower;
use crate::solver::{Budget, Script};
use crate::topk::weighted::View;

/// A script in the direction that distances run, in which another length is one change.
pub(super) struct Task<'a> {
    script: &'a Script,
    pub(super) changes: Vec<LengthChange>,
    /// For each look, how many of `changes` lead to it.
    pub(super) after: Vec<usize>,
    labels: &'a Labels,
    goal: &'a Goal,
}

impl<'a> Task<'a> {
    pub(super) fn new(script: &'a Script, labels: &'a Labels, goal: &'a Goal) -> Self {
        let (mut changes, mut after) = (Vec::<LengthChange>::new(), Vec::new());
        let mut done = 0;
        for end in script.looks.iter().map(|look| look.after).chain([script.changes.len()]) {
            let first = changes.len();
            for (at, edge) in (done..end).zip(&script.changes[done..end]) {
                let length = script.lengths.get(at).copied().unwrap_or(1);
                let (source, target) = match goal.direction {
                    Direction::Out => (edge.source, edge.target),
                    Direction::In => (edge.target, edge.source),
                };
                let same =
                    changes[first..].last().filter(|it| (it.source, it.target) == (source, target));
                let (old, new) = if edge.inserted {
                    (Length::UNREACHED, length)
                } else {
                    (length, Length::UNREACHED)
                };
                let old = same.map(|it| it.old).inspect(|_| _ = changes.pop()).unwrap_or(old);
                changes.extend((old != new).then_some(LengthChange { source, target, old, new }));
            }
            after.push(changes.len());
            done = end;
        }
        after.pop();
        Self { script, changes, after, labels, goal }
    }
}

/// The graph and who counts in it.
#[derive(Clone)]
struct Present {
    network: Network,
    scoring: Scoring,
    candidates: Vec<NodeId>,
    /// Counts this worker's searches alone.
    monitor: Arc<Monitor>,
    threads: usize,
}

impl Present {
    fn view<'a>(&'a self, labels: &'a Labels) -> View<'a> {
        let Self { network, scoring, candidates, monitor, threads } = self;
        View { network, scoring, labels, candidates, monitor, progress: None, threads: *threads }
    }
}

pub(super) struct Worker {
    present: Present,
    /// How many of the task's changes have been made.
    pub(super) position: usize,
    memory: usize,
    /// `None` unless it has followed every change since it was made.
    pub(super) state: Option<State>,
    answer: Answer,
    /// The total demand that the state was settled for, unless the graph has changed since.
    settled_for: Option<Demand>,
    must_report: bool,
    changes_since_look: usize,
    work_at_look: u64,
    /// The work of an answer from nothing, and the recent mean for each change followed.
    pub(super) answer_work: u64,
    pub(super) change_work: f64,
    /// The one that the solver was given, and the searches and work that it has been told of.
    parent: Arc<Monitor>,
    told: (u64, u64),
    #[cfg(test)]
    pub(super) on_look: Option<fn(&State, &Goal, View<'_>)>,
}

impl Worker {
    pub(super) fn new(
        network: Network,
        scoring: Scoring,
        goal: &Goal,
        parent: Arc<Monitor>,
    ) -> Self {
        let candidates = goal.candidates.clone().unwrap_or_default();
        let monitor = Arc::new(Monitor::child_of(&parent));
        Self {
            present: Present { network, scoring, candidates, monitor, threads: 1 },
            position: 0,
            memory: 0,
            state: None,
            answer: Answer::default(),
            settled_for: None,
            must_report: true,
            changes_since_look: 0,
            work_at_look: 0,
            answer_work: 0,
            change_work: 0.0,
            parent,
            told: (0, 0),
            #[cfg(test)]
            on_look: None,
        }
    }

    pub(super) fn network(&self) -> &Network {
        &self.present.network
    }

    fn work(&self) -> u64 {
        self.present.monitor.edges_scanned()
    }

    fn restart_is_cheaper(&self, changes: usize) -> bool {
        changes > 1 && changes as f64 * self.change_work > self.answer_work as f64
    }

    /// Makes the changes before `to`. Those before `horizon` may be looked ahead to.
    pub(super) fn walk(&mut self, task: &Task<'_>, to: usize, horizon: usize) {
        while self.position < to {
            let overspent = self.work() - self.work_at_look > self.answer_work;
            let gap = self.changes_since_look + to - self.position;
            let restarts = self.restart_is_cheaper(gap) || overspent && self.changes_since_look > 0;
            let Some(state) = self.state.as_mut().filter(|_| !restarts) else {
                taken("changes skipped");
                return self.move_to(task, to);
            };
            let change = task.changes[self.position];
            (self.position, self.settled_for) = (self.position + 1, None);
            self.changes_since_look += 1;
            state.prepare(change, self.present.view(task.labels));
            self.present.network.apply(change);
            state.follow(
                change,
                horizon.saturating_sub(self.position),
                self.present.view(task.labels),
            );
        }
    }

    /// Moves forwards or backwards without following the changes.
    fn move_to(&mut self, task: &Task<'_>, to: usize) {
        if to == self.position {
            return;
        } else if self.state.take().is_some() {
            self.note_changes();
        }
        self.settled_for = None;
        self.changes_since_look += to.abs_diff(self.position);
        for &change in &task.changes[self.position.min(to)..to] {
            self.present.network.apply(change);
        }
        for &change in task.changes[to..self.position.max(to)].iter().rev() {
            self.present.network.apply(LengthChange { old: change.new, new: change.old, ..change });
        }
        self.position = to;
    }

    /// Takes the changes followed since the last look into the mean.
    fn note_changes(&mut self) {
        let (work, count) =
            ((self.work() - self.work_at_look) as f64, self.changes_since_look as f64);
        let weight = 1.0 / (count + 64.0);
        self.change_work += (work - count * self.change_work) * weight;
    }

    fn look(
        &mut self,
        task: &Task<'_>,
        index: usize,
        horizon: usize,
        on_answer: &mut dyn FnMut(usize, &Answer),
    ) {
        let (goal, total) = (task.goal, task.script.total_demand(index));
        self.present.scoring.total = total;
        let next_gap = task.after.get(index + 1).map(|next| next - self.position);
        // What would be dropped at the next change is not made to last.
        let lasts = !self.restart_is_cheaper(next_gap.unwrap_or(self.changes_since_look));
        let (is_new, start) = (self.state.is_none(), self.work());
        let progress = (is_new && task.script.shows_progress).then_some(&*self.parent);
        let view = View { progress, ..self.present.view(task.labels) };
        let new = || State::new(goal, lasts.then_some(self.memory), view);
        let state = self.state.get_or_insert_with(new);
        let is_stale = self.settled_for.replace(total) != Some(total) || is_new;
        if is_stale {
            state.settle(goal, &task.changes[self.position..horizon.max(self.position)], view);
            progress.inspect(|it| it.progress(1, 1));
            #[cfg(test)]
            self.on_look.inspect(|audit| audit(state, goal, view));
        }
        let is_wanted = std::mem::take(&mut self.must_report) || task.script.looks[index].wanted;
        if is_wanted || is_stale && state.differs_from(&self.answer, goal, view) {
            state.write(&mut self.answer, goal, view);
            on_answer(index, &self.answer);
        }
        if is_new {
            self.answer_work = self.work() - start + self.network().size() as u64;
            // So following is tried again now and then.
            self.change_work *= 0.9;
            self.state.take_if(|_| !lasts);
        } else {
            self.note_changes();
        }
        (self.changes_since_look, self.work_at_look) = (0, self.work());
    }
}

impl<'a> Follower<&Task<'a>> for Worker {
    fn fork(&self) -> Self {
        let Present { network, scoring, candidates, .. } = self.present.clone();
        let goal = Goal { candidates: Some(candidates), ..Goal::default() };
        Self {
            position: self.position,
            answer_work: self.answer_work,
            change_work: self.change_work,
            #[cfg(test)]
            on_look: self.on_look,
            ..Self::new(network, scoring, &goal, Arc::clone(&self.parent))
        }
    }

    fn fit(&mut self, task: &Task<'a>, budget: Budget) {
        let (present, slots) = (&mut self.present, task.labels.slots());
        let has_grown = slots > present.network.slots();
        present.network.grow(slots);
        if task.goal.candidates.is_none() {
            present.candidates.extend(present.candidates.len() as NodeId..slots as NodeId);
        }
        present.threads = budget.threads;
        self.memory = budget.memory;
        if let Some(state) = self.state.as_mut().filter(|_| has_grown) {
            state.grow(present.view(task.labels));
        }
    }

    fn jump_to(&mut self, task: &Task<'a>, look: usize) {
        self.move_to(task, task.after[look]);
        (self.must_report, self.changes_since_look) = (true, 0);
    }

    fn run(
        &mut self,
        task: &Task<'a>,
        looks: Range<usize>,
        end: usize,
        on_answer: &mut dyn FnMut(usize, &Answer),
    ) {
        for index in looks {
            self.walk(task, task.after[index], task.after[end - 1]);
            self.look(task, index, task.after[end - 1], on_answer);
            let counts = (self.present.monitor.searches(), self.work());
            self.parent.count(counts.0 - self.told.0, counts.1 - self.told.1);
            self.told = counts;
        }
    }
}
