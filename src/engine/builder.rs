//! What an engine reports and what it may spend.

use std::sync::Arc;
use std::time::Duration;

use super::Engine;
use super::admission::Tolerance;
use super::live_graph::{LiveGraph, Rules};
use super::reporting::{Cadence, Choices, Reporting};
use crate::model::counted::Counted;
use crate::model::diagnostic::{Kind, message, setting};
use crate::model::error::Result;
use crate::model::graph::Graph;
use crate::model::monitor::Monitor;
use crate::model::settings::{Centrality, Direction, Emit, Gaps, Objective};
use crate::model::time::{Moment, Span, Time, TimeUnit, Zone};
use crate::model::weights::{Repeats, Weights};
use crate::solver::Budget;

const DEFAULT_MEMORY: usize = 512 << 20;

/// The choices that hold for one run and are not remembered.
#[derive(Clone, Debug)]
pub(crate) struct Running {
    pub(crate) budget: Budget,
    pub(crate) monitor: Arc<Monitor>,
    pub(crate) verify: bool,
    /// How many updates are known to come at a time, or 0.
    pub(crate) expected_backlog: usize,
    pub(crate) tolerance: Tolerance,
}

impl Default for Running {
    fn default() -> Self {
        let threads = std::thread::available_parallelism().map_or(1, usize::from);
        Self {
            budget: Budget { memory: DEFAULT_MEMORY, threads },
            monitor: Arc::default(),
            verify: false,
            expected_backlog: 0,
            tolerance: Tolerance::default(),
        }
    }
}

/// Sets up an [`Engine`]. By default it ranks 10 nodes of an empty undirected graph.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct EngineBuilder {
    pub(crate) graph: Option<Graph>,
    pub(crate) directed: Option<bool>,
    pub(crate) window: Option<Span>,
    pub(crate) zone: Option<Zone>,
    pub(crate) weights: Option<Weights>,
    pub(crate) choices: Choices,
    pub(crate) running: Running,
}

impl EngineBuilder {
    /// Starts from this graph, whose edges never expire.
    pub fn graph(mut self, graph: Graph) -> Self {
        self.graph = Some(graph);
        self
    }

    /// Whether edges lead one way. A starting graph settles this by itself.
    pub fn directed(mut self, directed: bool) -> Self {
        self.directed = Some(directed);
        self
    }

    /// Makes distances sums of lengths. A starting graph with weights does so by itself.
    pub fn weights(mut self, weights: Weights) -> Self {
        self.weights = Some(weights);
        self
    }

    /// What the ranking and the tracked nodes are scored by.
    pub fn measure(mut self, measure: Centrality) -> Self {
        self.choices.measure = Some(measure);
        self
    }

    /// Narrows the question to some nodes or a distance. The nodes need not be there yet.
    pub fn counted(mut self, counted: Counted) -> Self {
        self.choices.counted = counted;
        self
    }

    /// The length of the ranking; 0 turns it off.
    pub fn top(mut self, length: usize) -> Self {
        self.choices.top = Some(length);
        self
    }

    /// Also keeps the greedy group of this many nodes.
    pub fn group(mut self, size: usize) -> Self {
        self.choices.group = Some(size);
        self
    }

    /// What the group maximises.
    pub fn objective(mut self, objective: Objective) -> Self {
        self.choices.objective = Some(objective);
        self
    }

    /// Which way distances run in a directed graph.
    pub fn direction(mut self, direction: Direction) -> Self {
        self.choices.direction = Some(direction);
        self
    }

    /// Divides harmonic scores by the number of nodes outside the node or group.
    pub fn normalize(mut self, normalize: bool) -> Self {
        self.choices.normalize = Some(normalize);
        self
    }

    /// Also reports this node's score. May be called several times.
    pub fn track(mut self, node: impl Into<String>) -> Self {
        self.choices.tracked.get_or_insert_default().push(node.into());
        self
    }

    /// Which states are reported: by default the changes, or all under an `every_` method.
    pub fn emit(mut self, emit: Emit) -> Self {
        self.choices.emit = Some(emit);
        self
    }

    /// Looks only at states whose `seq` is a multiple of `count`.
    pub fn every_updates(mut self, count: u64) -> Self {
        self.choices.every = Some(Cadence::Updates(count));
        self
    }

    /// Looks only at the state just before each boundary in time.
    pub fn every_period(self, period: Duration) -> Self {
        self.every_span(period.into())
    }

    /// [`every_period`](Self::every_period), also for calendar months.
    pub fn every_span(mut self, period: Span) -> Self {
        self.choices.every = Some(Cadence::Time(period));
        self
    }

    /// Where boundaries count from: by default a Monday at 00:00, and for months a 1 January.
    pub fn origin(self, origin: Time) -> Self {
        self.origin_moment(origin.into())
    }

    /// [`origin`](Self::origin), also for a local date or a number in the log's own unit.
    pub fn origin_moment(mut self, origin: Moment) -> Self {
        self.choices.origin = Some(origin);
        self
    }

    /// Expires an edge unless it is inserted again within this time.
    pub fn window(self, window: Duration) -> Self {
        self.window_span(window.into())
    }

    /// [`window`](Self::window), also for calendar months or the log's own unit.
    pub fn window_span(mut self, window: Span) -> Self {
        self.window = Some(window);
        self
    }

    /// The zone of months, and of boundaries of a day or more. By default it is UTC.
    pub fn timezone(mut self, zone: Zone) -> Self {
        self.zone = Some(zone);
        self
    }

    /// Refuses an update that moves the clock further than this.
    pub fn max_jump(mut self, most: Span) -> Self {
        self.running.tolerance.max_jump = Some(most);
        self
    }

    /// Accepts updates that are older than the clock by a whole window or period.
    pub fn allow_late(mut self, allow: bool) -> Self {
        self.running.tolerance.allow_late = allow;
        self
    }

    /// What a jump in the offsets of a partition does. By default the first gets a warning.
    pub fn gaps(mut self, gaps: Gaps) -> Self {
        self.running.tolerance.gaps = gaps;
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

    /// Counts the engine's searches on this monitor, which can also cancel them.
    pub fn monitor(mut self, monitor: Arc<Monitor>) -> Self {
        self.running.monitor = monitor;
        self
    }

    /// Makes the engine. Nothing is searched yet.
    ///
    /// # Errors
    /// A setting is out of range, or contradicts the starting graph.
    pub fn build(mut self) -> Result<Engine> {
        self.check()?;
        self.directed = self.directed.or(self.graph.as_ref().map(Graph::is_directed));
        self.build_open(None)
    }

    /// Leaves it to the input to declare a direction, unless `directed` has.
    pub(crate) fn build_open(self, unit: Option<TimeUnit>) -> Result<Engine> {
        let Self { graph, directed, window, zone, weights, choices, running } = self;
        let rules =
            Rules { directed, window, unit, zone: zone.unwrap_or_default(), weighting: None };
        let live = match graph {
            None => {
                let weighting = weights.map(|it| it.resolve(Repeats::Last)).transpose()?;
                LiveGraph::empty(Rules { weighting, ..rules })
            }
            Some(graph) if rules.is_directed() == graph.is_directed() => {
                let weighting = graph.weighting_for_updates(weights)?;
                LiveGraph::new(graph, Rules { weighting, ..rules })
            }
            Some(_) => {
                let problem = message!(setting("directed"), " contradicts the starting graph");
                return Err(Kind::BadSetting.error(problem));
            }
        };
        Engine::new(live, choices.over(&Reporting::default()), running)
    }

    pub(crate) fn check(&self) -> Result<()> {
        if !(self.window.is_none_or(Span::is_positive)
            && self.choices.every.is_none_or(Cadence::is_sound))
        {
            return Err(Kind::BadSetting
                .error("a window, period or count must be above zero, and a period needs a unit"));
        }
        Ok(())
    }
}
