//! Keeps the answer to any [`Goal`] exact while edges come, go and change their lengths.

mod state;
#[cfg(test)]
mod tests;
mod worker;

use std::sync::Arc;

use super::segments::{self, Follower};
use super::{Budget, Script};
use crate::group::weighted::Rounds;
use crate::model::answer::{Answer, Goal};
use crate::model::graph::{Graph, Lengths, Topology};
use crate::model::labels::Labels;
use crate::model::monitor::Monitor;
use crate::score::Scoring;
use crate::search::weighted::Network;
use crate::topk::shallow;
use crate::topk::weighted::View;
use state::State;
use worker::{Task, Worker};

/// So many looks are followed on one thread, to learn what they cost.
const FIRST_LOOKS: usize = 64;

pub(super) fn answer(graph: &Graph, goal: &Goal, monitor: &Monitor) -> Answer {
    if !shallow::suits(graph, goal, monitor) {
        return by_pivots(graph, goal, monitor);
    }
    let mut rest = Goal { top: 0, ..goal.clone() };
    if let Some(criterion) = Rounds::first_criterion(goal) {
        rest.keep.extend(shallow::best(graph, goal, criterion, 1, monitor).first().map(|it| it.0));
        rest.group = if rest.keep.is_empty() { 0 } else { goal.group - 1 };
    }
    let has_rest = !rest.keep.is_empty() || !rest.tracked.is_empty();
    let mut answer = if has_rest { by_pivots(graph, &rest, monitor) } else { Answer::default() };
    if goal.top > 0 {
        let criterion = Scoring::new(goal, None, 0).criterion(goal.measure);
        answer.top = shallow::best(graph, goal, criterion, goal.top, monitor);
    }
    answer
}

fn by_pivots(graph: &Graph, goal: &Goal, monitor: &Monitor) -> Answer {
    View::with(graph, goal, monitor, |view| {
        let (mut state, mut answer) = (State::new(goal, None, view), Answer::default());
        state.settle(goal, &[], view);
        state.write(&mut answer, goal, view);
        answer
    })
}

pub(crate) struct Solver {
    worker: Worker,
    goal: Goal,
    budget: Budget,
}

impl Solver {
    pub(super) fn new(
        topology: &Topology,
        lengths: Option<&Lengths>,
        goal: Goal,
        budget: Budget,
        monitor: Arc<Monitor>,
    ) -> Self {
        let network = Network::new(topology.arcs(), lengths, goal.direction);
        let scoring = Scoring::new(&goal, lengths, topology.slots());
        Self { worker: Worker::new(network, scoring, &goal, monitor), goal, budget }
    }

    pub(super) fn advance(
        &mut self,
        script: &Script,
        labels: &Labels,
        on_answer: &mut dyn FnMut(usize, &Answer),
    ) {
        let (task, looks) = (&Task::new(script, labels, &self.goal), script.looks.len());
        let (worker, budget) = (&mut self.worker, self.budget);
        worker.position = 0;
        worker.fit(task, budget);
        let mut done = 0;
        while done < looks {
            let most = segments::most_buffered(&self.goal, budget);
            let end = looks.min(done + if worker.change_work == 0.0 { FIRST_LOOKS } else { most });
            match division(worker, task.after[end - 1] - worker.position, end - done, budget) {
                Some((threads, shortest)) => {
                    segments::run(
                        worker,
                        task,
                        done..end,
                        shortest,
                        Budget { threads, ..budget },
                        on_answer,
                    );
                    worker.fit(task, budget);
                }
                None => worker.run(task, done..end, looks, on_answer),
            }
            done = end;
        }
        worker.walk(task, task.changes.len(), task.changes.len());
    }
}

/// The threads that so many changes and looks are worth, if more than one, and the looks that
/// repay a thread.
fn division(
    worker: &Worker,
    changes: usize,
    looks: usize,
    budget: Budget,
) -> Option<(usize, usize)> {
    let work =
        (changes as f64 * worker.change_work).min((looks as u64 * worker.answer_work) as f64);
    // A thread starts with an answer from nothing, and needs memory for its graph and its pivots.
    let repaid = (work / (3 * worker.answer_work + 1) as f64) as usize;
    let bytes = 64 * worker.network().size() + 4096 * worker.network().slots();
    let threads = budget.threads.min(repaid).min(budget.memory / bytes.max(1));
    (threads > 1).then(|| (threads, (looks / repaid).max(1)))
}
