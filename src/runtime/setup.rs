//! Opens a session: from a starting graph, or from where a state left off.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use tracing::{info, warn};

use super::checkpointer::Checkpointer;
use super::intake::Intake;
use super::session::{ReportSink, Session};
use crate::engine::{Cadence, Engine, LiveGraph, Reporting, Rules, Running, Tolerance};
use crate::formats::ReadOptions;
use crate::load::{Loaded, Loader, agree_with_state, is_stdin};
use crate::model::error::{Error, Result};
use crate::model::monitor::Monitor;
use crate::model::settings::Emit;
use crate::model::time::{Span, Time};
use crate::solver::Budget;
use crate::store::{Claim, Directory, Disk, Mark, Start, State, file_hash, fingerprint};

/// How a run keeps its state.
pub(crate) struct StateOptions {
    pub(crate) disk: Arc<dyn Disk>,
    pub(crate) sync: bool,
    pub(crate) from_start: bool,
    pub(crate) append: bool,
    pub(crate) checkpoint_every: Option<Cadence>,
}

impl StateOptions {
    pub(crate) fn new(path: PathBuf) -> Self {
        let disk = Arc::new(Directory(path));
        Self { disk, sync: true, from_start: false, append: false, checkpoint_every: None }
    }
}

/// The flags of a run, before they meet what a state remembers.
pub(crate) struct Setup {
    pub(crate) graph: Option<PathBuf>,
    pub(crate) read: ReadOptions,
    pub(crate) window: Option<Span>,
    pub(crate) wall_clock: bool,
    /// Puts the reporting flags that were given in place of defaults or remembered settings.
    pub(crate) choose: Box<dyn Fn(&mut Reporting)>,
    pub(crate) budget: Budget,
    pub(crate) verify: bool,
    pub(crate) tolerance: Tolerance,
    pub(crate) state_options: Option<StateOptions>,
}

/// A run whose settings are known, and whose state is locked but not yet changed.
pub(super) struct Prepared<'a> {
    pub(super) rules: Rules,
    pub(super) reporting: Reporting,
    setup: &'a Setup,
    claim: Option<Claim>,
    state: Option<State>,
}

impl Setup {
    pub(super) fn prepare(&self) -> Result<Prepared<'_>> {
        let mut rules =
            Rules { directed: self.read.directed, window: self.window, unit: self.read.time_unit };
        let mut reporting = Reporting::default();
        let (mut claim, mut state) = (None, None);
        if let Some(StateOptions { disk, sync, .. }) = &self.state_options {
            let found = Claim::new(Arc::clone(disk), *sync)?;
            (claim, state) = (Some(found.0), found.1);
            if let Some(state) = &state {
                agree_with_state(disk.path(), state.rules(), &self.read, self.window)?;
                (rules, reporting) = (state.rules(), state.reporting().clone());
            }
        }
        let stored_origin = reporting.origin;
        (self.choose)(&mut reporting);
        if reporting.origin != stored_origin && reporting.period().is_none() {
            warn!("--origin does nothing without --every and a duration, such as --every 1d");
        }
        Ok(Prepared { rules, reporting, setup: self, claim, state })
    }

    fn load_graph(&self, path: &Path, presume_directed: bool, monitor: &Monitor) -> Result<Loaded> {
        let read = self.read.for_starting_graph();
        Loader { read, presume_directed, ..Loader::default() }.load(path, monitor)
    }
}

impl Prepared<'_> {
    /// Whether the starting graph must be built to suit what the first log declares.
    pub(super) fn direction_is_open(&self) -> bool {
        self.state.is_none() && self.setup.graph.is_some() && self.rules.directed.is_none()
    }

    /// Prints the opening report, and any that the last run may have lost.
    ///
    /// `emit` is which reports to print.
    pub(super) fn open(
        mut self,
        emit: Emit,
        log_is_directed: Option<bool>,
        monitor: Arc<Monitor>,
        out: &dyn ReportSink,
    ) -> Result<Session> {
        let Setup { budget, verify, tolerance, wall_clock, .. } = *self.setup;
        let running = Running { budget, monitor, verify, tolerance };
        let state_options = self.setup.state_options.as_ref();
        let mut opening = None;
        let mut start = |engine: &mut Engine| {
            engine.override_emit(out.wishes(emit));
            engine.start(|report| opening = Some(report.clone()))
        };

        let (store, engine, in_doubt) = match (self.claim.take(), self.state.take(), state_options)
        {
            (Some(claim), Some(state), Some(state_options)) => {
                let path = state_options.disk.path();
                self.check_graph(path, state.sources().start, &running.monitor)?;
                let (store, mut engine, in_doubt) = claim.resume(state, self.reporting, running)?;
                let seq =
                    engine.seq() + in_doubt.as_ref().map_or(0, |last| last.batch.len() as u64);
                let remembered = self.rules.window.filter(|_| self.setup.window.is_none());
                let window = remembered.map_or_else(String::new, |span| {
                    let length = Time::from_nanos(span.nanos(self.rules.unit.unwrap_or_default()));
                    format!(", with the state's --window {length}s")
                });
                warn!("{}: carrying on from seq {seq}{window}", path.display());
                start(&mut engine)?;
                (Some(store), engine, in_doubt)
            }
            (claim, ..) => {
                let (live, origin) = self.starting_point(log_is_directed, &running.monitor)?;
                let mut engine = Engine::new(live, self.reporting, running);
                // Searching first lets the first snapshot hold the caches.
                start(&mut engine)?;
                (claim.map(|claim| claim.create(&engine, origin)).transpose()?, engine, None)
            }
        };
        let live = engine.live_graph();
        info!("starting with {} nodes and {} edges", live.node_count(), live.edge_count());
        opening.inspect(|report| out.report(report));

        let repeated = store
            .as_ref()
            .filter(|_| state_options.is_some_and(|state_options| state_options.from_start));
        let repeated = repeated.map_or_else(Mark::default, |store| store.sources().stream);
        let intake = Intake::new(self.setup.read.skip_bad_lines, repeated);
        let every = state_options.and_then(|state_options| state_options.checkpoint_every);
        let checkpointer = store.map(|store| Checkpointer::new(store, every, engine.seq()));
        let mut session = Session::new(engine, checkpointer, intake, emit, wall_clock);
        session.catch_up(in_doubt, out)?;
        Ok(session)
    }

    fn starting_point(
        &self,
        log_is_directed: Option<bool>,
        monitor: &Monitor,
    ) -> Result<(LiveGraph, Start)> {
        let Some(path) = &self.setup.graph else {
            return Ok((LiveGraph::empty(self.rules), Start::default()));
        };
        let keeps_state = self.setup.state_options.is_some();
        let file = if keeps_state { graph_file_hash(path) } else { None };
        let loaded = self.setup.load_graph(path, log_is_directed == Some(true), monitor)?;
        let graph = if keeps_state { fingerprint(&loaded.graph) } else { 0 };
        let rules = Rules { directed: loaded.declared.or(log_is_directed), ..self.rules };
        Ok((LiveGraph::new(loaded.graph, rules), Start { graph, file }))
    }

    /// Accepts `--graph` beside a state only if the state started from that graph.
    fn check_graph(&self, state: &Path, start: Start, monitor: &Monitor) -> Result<()> {
        let Some(path) = &self.setup.graph else { return Ok(()) };
        if start.file.is_some() && start.file == graph_file_hash(path) {
            return Ok(());
        }
        let loaded = self.setup.load_graph(path, self.rules.is_directed(), monitor)?;
        if fingerprint(&loaded.graph) == start.graph {
            return Ok(());
        }
        Err(Error::Invalid(format!(
            "the state in {} did not start from the graph in {}; leave out --graph to carry on, \
             or start a new state",
            state.display(),
            path.display()
        )))
    }
}

fn graph_file_hash(path: &Path) -> Option<u64> {
    if is_stdin(path) { None } else { file_hash(path) }
}
