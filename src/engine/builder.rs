//! What an engine reports and what it may spend.

use std::sync::Arc;
use std::time::Duration;

use super::Engine;
use super::gate::Tolerance;
use super::live_graph::{LiveGraph, Rules};
use crate::model::answer::Goal;
use crate::model::error::{Error, Result};
use crate::model::graph::Graph;
use crate::model::labels::NodeId;
use crate::model::monitor::Monitor;
use crate::model::settings::{Direction, Emit, Objective};
use crate::model::time::{Moment, Span, Time};
use crate::solver::Budget;

const DEFAULT_MEMORY: usize = 512 << 20;

/// Which states are looked at.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Cadence {
    /// Those whose `seq` is a multiple of this.
    Updates(u64),
    /// Those just before each boundary, this many nanoseconds apart.
    Time(i128),
}

/// What is reported, and when. All of it may change between two runs on one state.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Reporting {
    pub(crate) top: usize,
    pub(crate) group: usize,
    pub(crate) objective: Objective,
    pub(crate) direction: Direction,
    pub(crate) normalize: bool,
    pub(crate) tracked: Vec<String>,
    /// `None` leaves it to the cadence.
    pub(crate) emit: Option<Emit>,
    /// `None` looks after each update, or after each whole step.
    pub(crate) every: Option<Cadence>,
    pub(crate) origin: Option<Moment>,
}

impl Default for Reporting {
    fn default() -> Self {
        Self {
            top: 10,
            group: 0,
            objective: Objective::default(),
            direction: Direction::default(),
            normalize: false,
            tracked: Vec::new(),
            emit: None,
            every: None,
            origin: None,
        }
    }
}

impl Reporting {
    pub(crate) fn emit(&self) -> Emit {
        self.emit.unwrap_or(if self.every.is_some() { Emit::All } else { Emit::Changes })
    }

    /// What the solver must find, given the ids of the tracked nodes.
    pub(crate) fn goal(&self, tracked: Vec<NodeId>) -> Goal {
        let Self { top, group, objective, direction, normalize, .. } = *self;
        Goal { top, group, objective, direction, normalize, tracked, ..Goal::default() }
    }

    /// The time between boundaries, in nanoseconds.
    pub(crate) fn period(&self) -> Option<i128> {
        match self.every {
            Some(Cadence::Time(period)) => Some(period),
            _ => None,
        }
    }
}

/// The choices that hold for one run and are not remembered.
#[derive(Clone, Debug)]
pub(crate) struct Running {
    pub(crate) budget: Budget,
    pub(crate) monitor: Arc<Monitor>,
    pub(crate) verify: bool,
    pub(crate) tolerance: Tolerance,
}

impl Default for Running {
    fn default() -> Self {
        let threads = std::thread::available_parallelism().map_or(1, usize::from);
        Self {
            budget: Budget { memory: DEFAULT_MEMORY, threads },
            monitor: Arc::default(),
            verify: false,
            tolerance: Tolerance::default(),
        }
    }
}

/// Sets up an [`Engine`]. By default it ranks 10 nodes of an empty undirected graph.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct EngineBuilder {
    graph: Option<Graph>,
    rules: Rules,
    reporting: Reporting,
    running: Running,
}

impl EngineBuilder {
    /// Starts from this graph, whose edges never expire.
    pub fn graph(mut self, graph: Graph) -> Self {
        self.graph = Some(graph);
        self
    }

    /// Whether edges lead one way. A starting graph settles this by itself.
    pub fn directed(mut self, directed: bool) -> Self {
        self.rules.directed = Some(directed);
        self
    }

    /// The length of the ranking; 0 turns it off.
    pub fn top(mut self, length: usize) -> Self {
        self.reporting.top = length;
        self
    }

    /// Also keeps the greedy group of this many nodes.
    pub fn group(mut self, size: usize) -> Self {
        self.reporting.group = size;
        self
    }

    /// What the group maximises.
    pub fn objective(mut self, objective: Objective) -> Self {
        self.reporting.objective = objective;
        self
    }

    /// Which way distances run in a directed graph.
    pub fn direction(mut self, direction: Direction) -> Self {
        self.reporting.direction = direction;
        self
    }

    /// Divides harmonic scores by the number of nodes outside the node or group.
    pub fn normalize(mut self, normalize: bool) -> Self {
        self.reporting.normalize = normalize;
        self
    }

    /// Also reports this node's score. May be called several times.
    pub fn track(mut self, node: impl Into<String>) -> Self {
        self.reporting.tracked.push(node.into());
        self
    }

    /// Which states are reported: by default the changes, or all under an `every_` method.
    pub fn emit(mut self, emit: Emit) -> Self {
        self.reporting.emit = Some(emit);
        self
    }

    /// Looks only at states whose `seq` is a multiple of `count`.
    pub fn every_updates(mut self, count: u64) -> Self {
        self.reporting.every = Some(Cadence::Updates(count));
        self
    }

    /// Looks only at the state just before each boundary in time.
    pub fn every_period(mut self, period: Duration) -> Self {
        self.reporting.every = Some(Cadence::Time(period.as_nanos() as i128));
        self
    }

    /// Where boundaries count from: by default a Monday at 00:00 UTC.
    pub fn origin(mut self, origin: Time) -> Self {
        self.reporting.origin = Some(Moment::Date(origin));
        self
    }

    /// Expires an edge unless it is inserted again within this time.
    pub fn window(mut self, window: Duration) -> Self {
        self.rules.window = Some(Span::Nanos(window.as_nanos() as i128));
        self
    }

    /// Accepts updates that are older than the clock by a whole window or period.
    pub fn allow_late(mut self, allow: bool) -> Self {
        self.running.tolerance.allow_late = allow;
        self
    }

    /// How many threads of the current rayon pool to use: by default one for each core.
    pub fn threads(mut self, threads: usize) -> Self {
        self.running.budget.threads = threads.max(1);
        self
    }

    /// The budget for caches, in bytes: by default 512 MiB.
    pub fn memory(mut self, bytes: usize) -> Self {
        self.running.budget.memory = bytes;
        self
    }

    /// Recomputes each report the plain, slow way, and fails on a difference.
    pub fn verify(mut self, verify: bool) -> Self {
        self.running.verify = verify;
        self
    }

    /// Counts the engine's searches on this monitor.
    pub fn monitor(mut self, monitor: Arc<Monitor>) -> Self {
        self.running.monitor = monitor;
        self
    }

    pub(crate) fn into_running(self) -> Running {
        self.running
    }

    /// Makes the engine. Nothing is searched yet.
    ///
    /// # Errors
    /// A window, period or count is zero, or `directed` contradicts the starting graph.
    pub fn build(self) -> Result<Engine> {
        let Self { graph, mut rules, reporting, running } = self;
        if rules.window_nanos() == Some(0)
            || matches!(reporting.every, Some(Cadence::Updates(0) | Cadence::Time(0)))
        {
            return Err(Error::Invalid("a window, period or count must be above zero".into()));
        }
        let Some(graph) = graph else {
            return Ok(Engine::new(LiveGraph::empty(rules), reporting, running));
        };
        if *rules.directed.get_or_insert(graph.is_directed()) != graph.is_directed() {
            return Err(Error::Invalid("`directed` contradicts the starting graph".into()));
        }
        Ok(Engine::new(LiveGraph::new(graph, rules), reporting, running))
    }
}
