//! Keeps the answer to a [`Goal`] exact while edges come and go.
//!
//! A few nodes have rows of levels that are repaired after each change. Every other node has a
//! bound, which proves that it is not among the winners. With changes waiting, one search makes
//! bounds that cover many of them: a lookahead. Live, each insertion raises the bounds that it
//! must.

mod affected_set;
mod backlog;
mod bound_editor;
mod cache;
mod closeness_lookahead;
mod cost_model;
mod deletion_affected;
mod dynamic;
mod insertion_bound;
mod lookahead;
mod memory_plan;
mod once;
mod outer_lookahead;
mod radius_bound;
mod reach_count;
mod rounds;
mod split;
#[cfg(test)]
mod tests;
mod winners;
mod worker;

use std::borrow::Cow;
use std::ops::Range;
use std::sync::Arc;

pub(crate) use cache::Cache;
use cost_model::CostModel;
pub(crate) use once::answer;
use worker::{Task, Worker};

use super::{Budget, EdgeChange, Script, segments};
use crate::model::answer::{Answer, Goal};
use crate::model::graph::Topology;
use crate::model::labels::Labels;
use crate::model::monitor::Monitor;
use crate::model::settings::Direction;
use crate::search::Width;

/// Follows edge changes on its own copy of the graph.
pub(crate) struct Solver {
    worker: Worker,
    goal: Goal,
    budget: Budget,
    monitor: Arc<Monitor>,
}

impl Solver {
    /// Searches nothing until the first look.
    pub(crate) fn new(
        mut topology: Topology,
        goal: Goal,
        budget: Budget,
        monitor: Arc<Monitor>,
    ) -> Self {
        if goal.direction == Direction::In {
            topology.reverse();
        }
        Self {
            worker: Worker::new(topology, CostModel::default(), Width::best()),
            goal,
            budget,
            monitor,
        }
    }

    /// Applies all of a script's changes, and calls `on_answer(look, answer)` in order.
    ///
    /// The call is made for each look that is wanted or whose ordered nodes or tracked scores
    /// differ from the previous look's, and may be made for others.
    pub(crate) fn advance(
        &mut self,
        script: &Script,
        labels: &Labels,
        on_answer: &mut dyn FnMut(usize, &Answer),
    ) {
        let turned = self.goal.direction == Direction::In && self.worker.topology.is_directed();
        let script = if turned { Cow::Owned(script.reversed()) } else { Cow::Borrowed(script) };
        let task = Task { script: &script, labels, goal: &self.goal, monitor: &self.monitor };
        let (changes, looks) = (script.changes.len(), script.looks.len());
        let worker = &mut self.worker;
        worker.position = 0;
        let mut done = 0;
        while done < looks {
            worker.fit(labels.slots(), self.budget, labels);
            // The first look tells what a search costs.
            let end = if worker.knows_nothing() && done == 0 {
                1
            } else {
                looks.min(done + segments::most_buffered(task.goal, self.budget))
            };
            match division(worker, task, done..end, self.budget) {
                Some((threads, shortest)) => segments::run(
                    worker,
                    task,
                    done..end,
                    shortest,
                    Budget { threads, ..self.budget },
                    on_answer,
                ),
                None => worker.run(task, done..end, changes, on_answer),
            }
            done = end;
        }
        if worker.position < changes || looks == 0 {
            worker.fit(labels.slots(), self.budget, labels);
            worker.walk(task, changes, changes);
        }
        worker.close_lookahead(true);
    }

    /// What is known about the present graph.
    pub(crate) fn cache(&self) -> Cache {
        Cache::of(&self.worker, &self.goal)
    }

    /// Takes up a cache of the same graph with the same ids, if it fits the goal.
    pub(crate) fn restore(&mut self, cache: Cache) {
        cache.restore(&mut self.worker, &self.goal);
    }
}

impl<'a> segments::Follower<Task<'a>> for Worker {
    fn fork(&self) -> Self {
        self.fork()
    }

    fn fit(&mut self, task: Task<'a>, budget: Budget) {
        self.fit(task.labels.slots(), budget, task.labels);
    }

    fn jump_to(&mut self, task: Task<'a>, look: usize) {
        self.jump_to(&task.script.changes, task.script.looks[look].after);
        self.report_next_look();
    }

    fn run(
        &mut self,
        task: Task<'a>,
        looks: Range<usize>,
        end: usize,
        on_answer: &mut dyn FnMut(usize, &Answer),
    ) {
        self.run(task, looks, task.script.looks[end - 1].after, on_answer);
    }
}

/// The threads that these looks are worth, if more than one, and the looks that repay a thread.
fn division(
    worker: &Worker,
    Task { script, goal, .. }: Task<'_>,
    looks: Range<usize>,
    budget: Budget,
) -> Option<(usize, usize)> {
    if budget.threads < 2 || looks.len() < 2 {
        return None;
    }
    let changes = script.looks[looks.end - 1].after - worker.position;
    let repaying = worker.costs.changes_for_a_thread(worker.topology.size(), goal.group > 1);
    // Each thread needs its own graph, and memory for a wide batch, some rows and the rounds.
    let per_node = 512 + 32 * goal.group.min(worker.rounds.dynamics.len() + 1);
    let bytes = 6 * worker.topology.size() + per_node * worker.topology.slots();
    let threads =
        budget.threads.min(changes / repaying).min(budget.memory / bytes.max(1)).min(looks.len());
    (threads > 1).then(|| (threads, (looks.len() * repaying / changes / 2).max(1)))
}
