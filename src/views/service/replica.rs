//! A copy of the graph on a thread of its own, which scores any node while the engine is busy.

use std::collections::VecDeque;
use std::sync::{Arc, Mutex};

use crossbeam_channel::{Receiver, Sender};
use tokio::sync::oneshot;

use crate::engine::{Engine, LiveGraph, Rules, node_score};
use crate::model::answer::Goal;
use crate::model::error::Result;
use crate::model::monitor::Monitor;
use crate::model::report::Report;
use crate::model::threads::{lock, spawn};
use crate::model::update::Batch;
use crate::solver::Script;
use crate::views::live::Live;

/// A node's score, or `None` if it is absent, and the report of the same state.
type Answer = (Option<f64>, Arc<Report>);

enum Task {
    Start(Box<(LiveGraph, Goal)>),
    Updates(Batch, Rules),
    Score(String, oneshot::Sender<Answer>),
}

pub(super) struct Replica {
    tasks: Sender<Task>,
    /// Lets in one question at a time, so that updates never pile up behind many.
    turn: tokio::sync::Mutex<()>,
}

impl Replica {
    /// It follows the report of `live`, which must never go back.
    pub(super) fn new(live: Arc<Mutex<Live>>) -> Result<Self> {
        let (tasks, received) = crossbeam_channel::unbounded();
        spawn("replica", move || follow(&received, &live))?;
        Ok(Self { tasks, turn: Default::default() })
    }

    pub(super) fn start(&self, engine: &Engine) {
        let copy = (engine.live_graph().clone(), engine.goal().clone());
        let _ = self.tasks.send(Task::Start(Box::new(copy)));
    }

    /// Takes the updates that the engine is about to apply.
    pub(super) fn add(&self, engine: &Engine, batch: &Batch) {
        let _ = self.tasks.send(Task::Updates(batch.clone(), engine.live_graph().rules()));
    }

    /// `None` while the run is starting.
    pub(super) async fn score(&self, label: String) -> Option<Answer> {
        let _turn = self.turn.lock().await;
        let (reply, answer) = oneshot::channel();
        self.tasks.send(Task::Score(label, reply)).ok()?;
        answer.await.ok()
    }
}

struct Follower {
    graph: LiveGraph,
    goal: Goal,
    /// Batches that the graph has not had in full, and how much it has had of the first.
    ahead: VecDeque<(Batch, Rules)>,
    applied: usize,
    questions: Vec<(String, oneshot::Sender<Answer>)>,
}

fn follow(tasks: &Receiver<Task>, live: &Mutex<Live>) {
    let Some(Task::Start(start)) = tasks.iter().find(|task| matches!(task, Task::Start(_))) else {
        return;
    };
    let (graph, goal) = *start;
    let mut follower =
        Follower { graph, goal, ahead: VecDeque::new(), applied: 0, questions: Vec::new() };
    while let Ok(first) = tasks.recv() {
        follower.take(std::iter::once(first).chain(tasks.try_iter().take(tasks.len())));
        loop {
            // The report is no older than these questions, and its updates were sent before it was shown.
            let questions = std::mem::take(&mut follower.questions);
            let (report, ends_a_period) = lock(live).shown();
            follower.take(tasks.try_iter().take(tasks.len()));
            follower.reach(&report, ends_a_period);
            for (label, reply) in questions.into_iter().filter(|(_, reply)| !reply.is_closed()) {
                if let Ok(score) =
                    node_score(&follower.graph, &follower.goal, &label, &Monitor::new())
                {
                    let _ = reply.send((score, Arc::clone(&report)));
                }
            }
            if follower.questions.is_empty() {
                break;
            }
        }
    }
}

impl Follower {
    fn take(&mut self, tasks: impl Iterator<Item = Task>) {
        for task in tasks {
            match task {
                Task::Updates(batch, rules) => self.ahead.push_back((batch, rules)),
                Task::Score(label, reply) => self.questions.push((label, reply)),
                Task::Start(_) => {}
            }
        }
    }

    /// Makes the graph the one that a report describes.
    fn reach(&mut self, report: &Report, ends_a_period: bool) {
        let Self { graph, ahead, applied, .. } = self;
        let mut script = Script::default();
        while let Some((batch, rules)) = ahead.front().filter(|_| graph.clock.seq < report.seq()) {
            graph.adopt(*rules);
            let end = batch.len().min(*applied + (report.seq() - graph.clock.seq) as usize);
            (*applied..end).for_each(|at| graph.apply(batch.get(at), &mut script));
            *applied = if end == batch.len() { 0 } else { end };
            if *applied == 0 {
                ahead.pop_front();
            }
        }
        if let Some(boundary) = report.time().filter(|_| ends_a_period) {
            graph.expire_before(boundary, &mut script);
        }
        graph.release_departed(|_| false);
    }
}
