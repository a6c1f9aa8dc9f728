//! Follows a script on one thread: each change into the rows and bounds, each look into an answer.

mod changes;
mod looks;

use std::ops::Range;

use super::backlog::Backlog;
use super::closeness_lookahead::ClosenessLookahead;
use super::cost_model::CostModel;
use super::deletion_affected::DeletionAffected;
use super::dynamic::DynamicTopK;
use super::insertion_bound::InsertionBound;
use super::memory_plan::MemoryPlan;
use super::radius_bound::RadiusBound;
use super::rounds::Rounds;
use super::{Budget, EdgeChange, Script};
use crate::model::answer::{Answer, Goal};
use crate::model::graph::Topology;
use crate::model::labels::Labels;
use crate::model::monitor::Monitor;
use crate::search::{Row, Width};
use crate::topk::{GraphView, Searcher};

/// What stays the same while a script runs.
#[derive(Clone, Copy)]
pub(super) struct Task<'a> {
    pub(super) script: &'a Script,
    pub(super) labels: &'a Labels,
    pub(super) goal: &'a Goal,
    pub(super) monitor: &'a Monitor,
}

impl<'a> Task<'a> {
    #[inline]
    fn view(self, topology: &'a Topology) -> GraphView<'a> {
        GraphView { arcs: topology.arcs(), labels: self.labels, monitor: self.monitor }
    }
}

pub(super) struct Worker {
    /// Turned around already if distances run inwards.
    pub(super) topology: Topology,
    /// How many changes of the script it has applied.
    pub(super) position: usize,
    pub(super) costs: CostModel,
    pub(super) widest: Width,
    memory_plan: MemoryPlan,
    searcher: Searcher,
    insertion_bound: InsertionBound,
    affected: DeletionAffected,
    /// The harmonic selection with no members. It is also the first round of a harmonic group.
    pub(super) ranking: Option<DynamicTopK>,
    /// The first round of a closeness group.
    pub(super) closest: Option<DynamicTopK>,
    pub(super) rounds: Rounds,
    pub(super) tracked: Vec<Row>,
    backlog: Backlog,
    closeness_lookahead: ClosenessLookahead,
    /// `None` while a lookahead is open.
    radius_bound: Option<RadiusBound>,
    answer: Answer,
    /// The number of nodes that `answer` is for, while the graph has not changed since.
    answer_for: Option<u64>,
    /// Whether the next look must be reported, because a tracked score may have changed.
    tracked_moved: bool,
    looked_at_nodes: u64,
    changes_since_look: usize,
    work_at_look: u64,
    #[cfg(test)]
    pub(super) on_look: Option<fn(&Self, &Labels)>,
}

impl Worker {
    pub(super) fn new(topology: Topology, costs: CostModel, widest: Width) -> Self {
        Self {
            topology,
            position: 0,
            costs,
            widest,
            memory_plan: MemoryPlan::new(0, 1, widest, 0),
            searcher: Searcher::new(widest, 1),
            insertion_bound: InsertionBound::default(),
            affected: DeletionAffected::default(),
            ranking: None,
            closest: None,
            rounds: Rounds::default(),
            tracked: Vec::new(),
            backlog: Backlog::default(),
            closeness_lookahead: ClosenessLookahead::new(0),
            radius_bound: None,
            answer: Answer::default(),
            answer_for: None,
            tracked_moved: true,
            looked_at_nodes: 0,
            changes_since_look: 0,
            work_at_look: 0,
            #[cfg(test)]
            on_look: None,
        }
    }

    /// Another worker at the same place, which knows only the graph and the costs.
    pub(super) fn fork(&self) -> Self {
        Self {
            position: self.position,
            ..Self::new(self.topology.clone(), self.costs.clone(), self.widest)
        }
    }

    #[inline]
    pub(super) fn knows_nothing(&self) -> bool {
        self.ranking.is_none() && self.closest.is_none() && self.tracked.is_empty()
    }

    pub(super) fn dynamics(&self) -> impl Iterator<Item = &DynamicTopK> {
        self.ranking.iter().chain(&self.closest).chain(&self.rounds.dynamics)
    }

    #[inline]
    pub(super) fn work(&self) -> u64 {
        self.searcher.work() + self.insertion_bound.work
    }

    /// Makes room for ids below `slots`, and keeps within `budget` from here on.
    pub(super) fn fit(&mut self, slots: usize, budget: Budget, labels: &Labels) {
        if slots > self.topology.slots() {
            self.topology.grow(slots);
            let dynamics =
                self.ranking.iter_mut().chain(&mut self.closest).chain(&mut self.rounds.dynamics);
            dynamics.for_each(|dynamic| dynamic.grow(slots));
            self.tracked.iter_mut().for_each(|row| row.grow(slots));
        }
        self.memory_plan =
            MemoryPlan::new(budget.memory, budget.threads, self.widest, self.topology.slots());
        self.searcher.resize(self.memory_plan.width, self.memory_plan.threads);
        if self.rounds.dynamics.len() > self.memory_plan.rounds || self.rows_left().is_none() {
            self.rounds.clear();
            let rows = self.memory_plan.rows(0).saturating_sub(self.tracked.len()) / 2;
            for dynamic in self.ranking.iter_mut().chain(&mut self.closest) {
                dynamic.release(labels, |rank, _| rank >= rows);
                dynamic.settled = false;
            }
        }
    }

    fn rows_left(&self) -> Option<usize> {
        let room =
            self.memory_plan.rows(self.rounds.dynamics.len()).saturating_sub(self.tracked.len());
        room.checked_sub(self.dynamics().map(DynamicTopK::rows).sum())
    }

    /// Drops all that is known, which leaves changes nothing to keep up.
    fn forget(&mut self) {
        (self.ranking, self.closest) = (None, None);
        if self.radius_bound.take().is_some() {
            self.costs.note_radius_bound_closed();
        }
        (self.backlog, self.closeness_lookahead) = (Backlog::default(), ClosenessLookahead::new(0));
        self.rounds.clear();
        self.tracked.clear();
    }

    /// Moves to another place in the script, forwards or backwards, without following it.
    pub(super) fn jump_to(&mut self, changes: &[EdgeChange], to: usize) {
        if to == self.position {
            return;
        }
        self.forget();
        self.answer_for = None;
        self.changes_since_look += to.abs_diff(self.position);
        for change in &changes[self.position.min(to)..to] {
            change.apply(&mut self.topology);
        }
        for change in changes[to..self.position.max(to)].iter().rev() {
            EdgeChange { inserted: !change.inserted, ..*change }.apply(&mut self.topology);
        }
        self.position = to;
    }

    /// Forgets which answer came last, so that the next look is reported.
    pub(super) fn report_next_look(&mut self) {
        (self.tracked_moved, self.changes_since_look) = (true, 0);
    }

    /// Answers these looks. Windows may reach up to the change at `horizon`.
    pub(super) fn run(
        &mut self,
        task: Task<'_>,
        looks: Range<usize>,
        horizon: usize,
        on_answer: &mut dyn FnMut(usize, &Answer),
    ) {
        for index in looks {
            let look = task.script.looks[index];
            self.walk(task, look.after, horizon);
            let next_gap = task.script.looks.get(index + 1).map(|next| next.after - look.after);
            if self.answer_for != Some(look.nodes) {
                self.settle(task, next_gap.unwrap_or(self.changes_since_look));
            }
            #[cfg(test)]
            self.on_look.inspect(|audit| audit(self, task.labels));
            self.report(task, index, on_answer);
            (self.changes_since_look, self.work_at_look) = (0, self.work());
        }
    }

    /// Applies the changes before `to`.
    pub(super) fn walk(&mut self, task: Task<'_>, to: usize, horizon: usize) {
        while self.position < to {
            let (size, gap) = (self.topology.size(), self.changes_since_look + to - self.position);
            let overspent = self.work() - self.work_at_look > self.costs.answer_cost(size);
            if self.knows_nothing()
                || self.costs.restart_is_cheaper(gap, size)
                || overspent && self.changes_since_look > 0
            {
                return self.jump_to(&task.script.changes, to);
            }
            if !self.backlog.covers(self.position) {
                self.plan(task, horizon);
            }
            if self.closest.is_some() {
                self.plan_closeness(task, horizon);
            }
            self.apply(task, task.script.changes[self.position]);
            (self.position, self.answer_for) = (self.position + 1, None);
            self.changes_since_look += 1;
        }
    }
}
