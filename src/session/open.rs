//! Opens a session: from a starting graph, or from where a state left off.

use std::path::Path;
use std::sync::atomic::AtomicBool;
use std::sync::{Arc, Mutex};

use super::checkpointer::Checkpointer;
use super::core::Core;
use super::inputs::Inputs;
use super::intake::Intake;
use super::{Options, ReportSink, Session, Source, Supervisor};
use crate::engine::{Engine, EngineBuilder, Reporting, Rules};
use crate::formats::ReadOptions;
use crate::load::{Loaded, Loader, agree_with_state, is_stdin, weights_asked};
use crate::model::diagnostic::{Kind, Message, message, note, setting};
use crate::model::error::Result;
use crate::model::graph::Graph;
use crate::model::monitor::Monitor;
use crate::model::settings::Emit;
use crate::model::weights::{Repeats, Weights};
use crate::store::{Claim, Mark, Recorded, Sources, Start, State, Store, file_hash, fingerprint};

/// A session whose settings are known, and whose state is locked but not yet changed.
pub(crate) struct Prepared {
    options: Options,
    reporting: Reporting,
    claim: Option<Claim>,
    state: Option<State>,
}

impl Options {
    pub(crate) fn prepare(mut self) -> Result<Prepared> {
        self.check()?;
        self.read.directed = self.read.directed.or(self.engine.directed);
        self.engine.directed = self.read.directed;
        self.read.timezone = self.read.timezone.or(self.engine.zone);
        self.engine.zone = self.read.timezone;
        self.engine.weights = weights_asked(self.engine.weights, &self.read);
        let (mut claim, mut state) = (None, None);
        if let Some(disk) = &self.disk {
            let found = Claim::new(Arc::clone(disk), self.sync)?;
            (claim, state) = (Some(found.0), found.1);
            if let Some(state) = &state {
                let EngineBuilder { window, weights, .. } = self.engine;
                agree_with_state(disk.path(), state, &self.read, window, weights)?;
                self.read.timezone = Some(state.rules().zone);
                self.read.weight.clone_from(&state.sources().weight_column);
            }
        }
        let earlier = state.as_ref().map(|state| state.reporting().clone()).unwrap_or_default();
        let reporting = self.engine.choices.over(&earlier);
        let window = state.as_ref().map_or(self.engine.window, |state| state.rules().window);
        self.engine.choices.every.inspect(|every| every.note_if_accumulating(window));
        if self.engine.choices.origin.is_some() && reporting.period_nanos().is_none() {
            let (origin, every) = (setting("origin"), setting("every"));
            note!(
                Kind::Ignored,
                origin,
                " does nothing without ",
                every.clone(),
                " and a duration, such as ",
                every.to("1d")
            );
        }
        Ok(Prepared { options: self, reporting, claim, state })
    }

    fn load_graph(
        &self,
        path: &Path,
        presumes_directed: bool,
        weights: Option<Weights>,
    ) -> Result<Loaded> {
        let read = ReadOptions { presumes_directed, ..self.read.for_starting_graph() };
        let monitor = Arc::clone(&self.engine.running.monitor);
        Loader { read, weights, monitor, ..Loader::default() }.load(path)
    }
}

impl Prepared {
    /// Which reports the settings ask for.
    pub(crate) fn emit(&self) -> Emit {
        match self.options.input.source {
            Source::Snapshots => self.reporting.emit.unwrap_or(Emit::All),
            _ => self.reporting.emit(),
        }
    }

    /// With `needs_changes`, the sink gets every change even if fewer reports are asked for.
    pub(crate) fn open<'a>(
        mut self,
        mut sink: Box<dyn ReportSink + 'a>,
        supervisor: &'a dyn Supervisor,
        needs_changes: bool,
    ) -> Result<Session<'a>> {
        let input = &self.options.input;
        if input.source != Source::Stream && !input.paths.is_empty() && !input.follow {
            self.options.engine.running.expected_backlog = super::feed::LONGEST_BATCH;
        }
        let reading = Arc::new(Monitor::child_of(&self.options.engine.running.monitor));
        let mut inputs = Inputs::new(&self.options, Arc::clone(&reading));
        let asked = self.emit();
        let emit = if asked == Emit::Final && needs_changes { Emit::Changes } else { asked };
        let mut opening = None;
        let mut start = |engine: &mut Engine| -> Result<()> {
            engine.override_emit(emit);
            engine.passes_minor = needs_changes;
            engine.start(|report| opening = Some(report.clone()))?;
            // An opening report that only the views get cannot stand for the last.
            engine.opening_seq.take_if(|_| emit != asked);
            Ok(())
        };
        let (store, engine, in_doubt) = match (self.claim.take(), self.state.take()) {
            (Some(claim), Some(state)) => {
                let (store, mut engine, in_doubt) = self.resume(claim, state)?;
                inputs.recognise(&store.sources().logs, &engine, in_doubt.is_some())?;
                start(&mut engine)?;
                (Some(store), engine, in_doubt)
            }
            (claim, _) => {
                let (mut engine, start_graph) = self.new_engine(&mut inputs)?;
                // Searching first lets the first snapshot hold the caches.
                start(&mut engine)?;
                let weight_column = self.options.read.weight.clone();
                let sources = Sources { start: start_graph, weight_column, ..Sources::default() };
                (claim.map(|claim| claim.create(&engine, sources)).transpose()?, engine, None)
            }
        };
        let (live, options) = (engine.live_graph(), &self.options);
        tracing::info!("starting with {} nodes and {} edges", live.node_count(), live.edge_count());
        supervisor.opened(&engine);
        opening.iter().try_for_each(|report| sink.report(report))?;

        let repeated = store.as_ref().filter(|_| options.from_start);
        let repeated = repeated.map_or_else(Mark::default, |store| store.sources().stream);
        let intake = Intake::new(options.read.skip_bad_lines, repeated);
        let checkpointer =
            store.map(|it| Checkpointer::new(it, options.checkpoint_every, engine.seq()));
        let mut core = Core::new(engine, checkpointer, intake, sink, supervisor, options);
        core.catch_up(in_doubt)?;
        core.publish();
        let (core, inputs) = (Mutex::new(core), Mutex::new(Some(inputs)));
        let mut options = self.options;
        (options.graph, options.engine.graph, options.read.frames) = (None, None, Vec::new());
        Ok(Session { core, inputs, options, reading, checkpoint_wanted: AtomicBool::new(false) })
    }

    fn resume(&self, claim: Claim, mut state: State) -> Result<(Store, Engine, Option<Recorded>)> {
        let (options, rules) = (&self.options, state.rules());
        let path = claim.path().to_owned();
        self.check_graph(&path, &state)?;
        if let Some(file) = state.unfinished_line().filter(|_| !options.append)
            && let Some(log) = options.input.paths.iter().find(|log| file.is_continued_by(log))
        {
            note!(
                Kind::Status,
                log.as_path(),
                ": its last line has grown, so the update read from half of it is taken back"
            );
            state = claim.retract(state)?;
        }
        let (store, engine, in_doubt) =
            claim.resume(state, self.reporting.clone(), options.engine.running.clone())?;
        let seq = engine.seq() + in_doubt.as_ref().map_or(0, |last| last.batch.len() as u64);
        let mut remembered = Message::default();
        if let Some(window) = rules.window.filter(|_| options.engine.window.is_none()) {
            remembered =
                message!(", with the state's ", setting("window").to(window.in_unit(rules.unit)));
        }
        note!(Kind::Status, path.as_path(), ": carrying on from seq {seq}", remembered);
        Ok((store, engine, in_doubt))
    }

    fn new_engine(&mut self, inputs: &mut Inputs) -> Result<(Engine, Start)> {
        let given = self.options.engine.graph.take();
        let (options, mut start) = (&self.options, Start::default());
        let mut builder = EngineBuilder { graph: given, ..options.engine.clone() };
        if let Some(path) = &options.graph {
            // The graph must be built to suit what the first log declares.
            let mut log_is_directed = None;
            if builder.directed.is_none() && !path.is_dir() {
                let weighting = builder.weights.map(|it| it.resolve(Repeats::Last)).transpose()?;
                let (window, unit) = (builder.window, options.read.time_unit);
                let rules = Rules { window, unit, weighting, ..Rules::default() };
                log_is_directed = inputs.first_declaration(rules, &self.reporting)?;
            }
            start.file = options.disk.as_ref().and_then(|_| graph_file_hash(path));
            let loaded =
                options.load_graph(path, log_is_directed == Some(true), builder.weights)?;
            (builder.graph, builder.directed) =
                (Some(loaded.graph), loaded.declared.or(log_is_directed));
        } else if let Some(graph) = &builder.graph {
            builder.directed = builder.directed.or(Some(graph.is_directed()));
        }
        start.graph =
            builder.graph.as_ref().filter(|_| options.disk.is_some()).map_or(0, fingerprint);
        Ok((builder.build_open(options.read.time_unit)?, start))
    }

    /// Accepts a starting graph beside a state only if the state started from that graph.
    fn check_graph(&self, directory: &Path, state: &State) -> Result<()> {
        let (start, rules, options) = (state.sources().start, state.rules(), &self.options);
        let is_start = |graph: &Graph| fingerprint(graph) == start.graph;
        let given = match (&options.graph, &options.engine.graph) {
            (None, None) => return Ok(()),
            (None, Some(graph)) if is_start(graph) => return Ok(()),
            (None, Some(_)) => "the graph given".into(),
            (Some(path), _) if start.file.is_some() && start.file == graph_file_hash(path) => {
                return Ok(());
            }
            (Some(path), _) => {
                // The state does not tell whether its rule for repeats was also the graph's.
                let repeats = [None].into_iter().chain(rules.weighting.map(|it| Some(it.repeats)));
                for repeats in repeats {
                    let weights = rules.weighting.map(|it| it.with_repeats(repeats));
                    if is_start(&options.load_graph(path, rules.is_directed(), weights)?.graph) {
                        return Ok(());
                    }
                }
                message!("the graph in ", path.as_path())
            }
        };
        Err(Kind::StateMismatch.error(message!(
            "the state in ",
            directory,
            " did not start from ",
            given,
            "; leave out ",
            setting("graph"),
            " to carry on, or start a new state"
        )))
    }
}

fn graph_file_hash(path: &Path) -> Option<u64> {
    if is_stdin(path) { None } else { file_hash(path) }
}
