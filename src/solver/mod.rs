//! Answers a goal for one graph, or keeps the answer exact along a script of edge changes.

mod hops;
mod script;
mod segments;
mod weighted;

use std::sync::Arc;

pub(crate) use hops::Cache;
pub(crate) use script::{EdgeChange, Script};

use crate::model::answer::{Answer, Goal};
use crate::model::graph::{Graph, Lengths, Topology};
use crate::model::labels::Labels;
use crate::model::monitor::Monitor;

/// What the solver may spend.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Budget {
    /// Bytes for cached levels, bounds and searches.
    pub(crate) memory: usize,
    /// How many threads of the current rayon pool to use; with 1 the pool is never touched.
    pub(crate) threads: usize,
}

/// The answer for one graph that will not change. Uses the current rayon pool, and tells `monitor`
/// its progress.
pub(crate) fn answer(graph: &Graph, goal: &Goal, monitor: &Monitor) -> Answer {
    if goal.is_in_plain_hops(graph) {
        hops::answer(graph, goal, monitor)
    } else {
        weighted::answer(graph, goal, monitor)
    }
}

/// Follows edge changes on its own copy of the graph.
pub(crate) enum Solver {
    Hops(Box<hops::Solver>),
    /// For lengths, and for any goal that is not plain.
    Weighted(Box<weighted::Solver>),
}

impl Solver {
    /// Searches nothing until the first look.
    pub(crate) fn new(
        topology: Topology,
        lengths: Option<Lengths>,
        goal: Goal,
        budget: Budget,
        monitor: Arc<Monitor>,
    ) -> Self {
        if lengths.is_none() && goal.is_plain() {
            return Self::Hops(Box::new(hops::Solver::new(topology, goal, budget, monitor)));
        }
        let solver = weighted::Solver::new(&topology, lengths.as_ref(), goal, budget, monitor);
        Self::Weighted(Box::new(solver))
    }

    /// Applies all of a script's changes, and calls `on_answer(look, answer)` in order.
    ///
    /// The call is made for each look that is wanted or whose ordered nodes or tracked scores
    /// differ from the previous look's, and may be made for others. A solver that was interrupted
    /// must be dropped.
    pub(crate) fn advance(
        &mut self,
        script: &Script,
        labels: &Labels,
        on_answer: &mut dyn FnMut(usize, &Answer),
    ) {
        match self {
            Self::Hops(solver) => solver.advance(script, labels, on_answer),
            Self::Weighted(solver) => solver.advance(script, labels, on_answer),
        }
    }

    /// What is known about the present graph, if it is worth saving.
    pub(crate) fn cache(&self) -> Option<Cache> {
        match self {
            Self::Hops(solver) => Some(solver.cache()),
            Self::Weighted(_) => None,
        }
    }

    /// Takes up a cache of the same graph with the same ids, if it fits the goal.
    pub(crate) fn restore(&mut self, cache: Cache) {
        match self {
            Self::Hops(solver) => solver.restore(cache),
            Self::Weighted(_) => {}
        }
    }
}
