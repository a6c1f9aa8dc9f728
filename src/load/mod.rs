//! Any `GRAPH` into a graph: a graph file, an update log or a state directory.

mod log;

use std::path::Path;

pub(crate) use log::{Log, Refused};

use crate::engine::{Gate, LiveGraph, Rules, Tolerance};
use crate::formats::{Mode, ReadOptions};
use crate::model::error::{Error, Result};
use crate::model::graph::{Graph, GraphBuilder};
use crate::model::monitor::Monitor;
use crate::model::time::{Moment, Span, Time};
use crate::model::update::{Batch, Update};
use crate::store;

/// Small enough to stay in the processor's cache between parsing and applying.
const BATCH: usize = 4096;

/// Reads a graph file, an update log to its end, a state directory, or stdin for `-`.
///
/// ```
/// # let directory = tempfile::tempdir().unwrap();
/// # let path = directory.path().join("updates.log");
/// std::fs::write(&path, "+ a b\n+ b c\n- a b\n").unwrap();
/// let graph = nearmost::load::graph(&path, &nearmost::formats::ReadOptions::new())?;
/// assert_eq!((graph.node_count(), graph.edge_count()), (3, 1));
/// # Ok::<(), nearmost::Error>(())
/// ```
///
/// # Errors
/// The input cannot be read, has a bad line, or is a damaged state.
pub fn graph(path: impl AsRef<Path>, options: &ReadOptions) -> Result<Graph> {
    let loader = Loader { read: options.clone(), ..Loader::default() };
    Ok(loader.load(path.as_ref(), &Monitor::new())?.graph)
}

/// Whether a path stands for stdin.
pub(crate) fn is_stdin(path: &Path) -> bool {
    path == Path::new("-")
}

/// How a `GRAPH` is read.
#[derive(Clone, Debug, Default)]
pub(crate) struct Loader {
    pub(crate) read: ReadOptions,
    /// What holds if neither a flag nor the format says whether the graph is directed.
    pub(crate) presume_directed: bool,
    pub(crate) window: Option<Span>,
    pub(crate) tolerance: Tolerance,
    pub(crate) sort: bool,
    pub(crate) at: Option<u64>,
    pub(crate) at_time: Option<Moment>,
}

/// A graph, and how it came about.
pub(crate) struct Loaded {
    pub(crate) graph: Graph,
    /// Whether it is directed, if a flag or the input said.
    pub(crate) declared: Option<bool>,
    pub(crate) seq: u64,
    pub(crate) time: Option<Time>,
    pub(crate) ignored: u64,
    pub(crate) bad_lines: u64,
}

impl Loaded {
    fn new(live: &LiveGraph, declared: Option<bool>, bad_lines: u64) -> Self {
        let (seq, time) = (live.clock.seq, live.clock.now);
        Self { graph: live.to_graph(), declared, seq, time, ignored: live.ignored, bad_lines }
    }
}

impl Loader {
    pub(crate) fn load(&self, path: &Path, monitor: &Monitor) -> Result<Loaded> {
        if !is_stdin(path) && path.is_dir() {
            return self.load_state(path);
        }
        let needs_times = self.window.is_some()
            || self.at_time.is_some()
            || self.sort
            || self.tolerance.max_jump.is_some();
        let options = ReadOptions { needs_times, ..self.read.clone() };
        let mut log = Log::open(path, Mode::Finite, &options, self.sort)?;

        // Insertions alone are laid out all at once, which is several times faster.
        let mut builder = GraphBuilder::new();
        let is_plain = !needs_times && self.at.is_none();
        let (seq, time) = if is_plain { log.reader.fill(&mut builder)? } else { (0, None) };
        let mut batch = Batch::new();
        let more = log.read(&mut batch, BATCH)?;
        let declared = log.reader.directed();
        let directed = declared.unwrap_or(self.presume_directed);
        let insertions = builder.edges.len();
        let graph = builder.build(directed);
        let ignored = (insertions - graph.edge_count()) as u64;
        if is_plain && !more {
            let bad_lines = log.reader.skipped_lines();
            return Ok(Loaded { graph, declared, seq, time, ignored, bad_lines });
        }

        let rules = Rules { directed: Some(directed), window: self.window, unit: None };
        let mut live = LiveGraph::new(graph, rules);
        (live.clock.seq, live.clock.now, live.ignored) = (seq, time, ignored);
        let refused = self.apply_log(&mut log, batch, &mut live, monitor);
        monitor.progress(1, 1);
        let bad_lines = refused?.bad_lines + log.reader.skipped_lines();
        Ok(Loaded::new(&live, declared, bad_lines))
    }

    /// Applies `batch` and the rest of the log, up to `--at` or `--at-time`.
    fn apply_log(
        &self,
        log: &mut Log,
        mut batch: Batch,
        live: &mut LiveGraph,
        monitor: &Monitor,
    ) -> Result<Refused> {
        let mut refused = Refused::new(self.read.skip_bad_lines);
        let (mut clock, mut changes) = (live.clock, Vec::new());
        let is_done = |live: &LiveGraph| Some(live.clock.seq) == self.at;
        while !batch.is_empty() {
            live.learn_unit(log.reader.time_unit());
            live.ensure_room(batch.len())?;
            let until = self.at_time.map(|moment| moment.time(live.rules().unit));
            // Reading goes on past --at-time, since an earlier update could still follow.
            let mut gate = Gate::new(live, until.map(|_| 1), self.tolerance).at(clock);
            for (index, update) in batch.iter().enumerate() {
                if is_done(live) {
                    break;
                }
                if let Err(refusal) = gate.pass(&update) {
                    refused.count(refusal, log.reader.name(), &batch, index)?;
                } else if until.is_none() || update.time.or(gate.clock().now) <= until {
                    live.apply(update, &mut changes);
                }
            }
            clock = gate.clock();
            changes.clear();
            live.release_departed(|_| false);
            batch.clear();
            if let Some(size) = log.reader.size() {
                monitor.progress(log.bytes_done(), size);
            }
            if !is_done(live) {
                log.read(&mut batch, BATCH)?;
            }
        }
        refused.print_notes();

        let name = log.reader.name();
        if let Some(at) = self.at.filter(|_| !is_done(live)) {
            let seq = live.clock.seq;
            return Err(Error::Invalid(format!(
                "--at {at} is past the end of {name}, at seq {seq}"
            )));
        }
        if let Some(moment) = self.at_time {
            if clock.now.is_none() && clock.seq > 0 {
                return Err(Error::Invalid(format!("{name} has no times; --at takes a seq")));
            }
            advance_clock(live, moment);
        }
        Ok(refused)
    }

    fn load_state(&self, path: &Path) -> Result<Loaded> {
        let state = store::read(path)?;
        let rules = state.rules();
        agree_with_state(path, rules, &self.read, self.window)?;
        let mut live = state.into_live_graph();
        let until = self.at_time.map(|moment| moment.time(rules.unit));
        if self.at.is_some_and(|at| at != live.clock.seq)
            || until.is_some() && until < live.clock.now
        {
            return Err(Error::Invalid(format!(
                "{} keeps only its latest graph, at seq {}; for another, give --at or --at-time \
                 the log",
                path.display(),
                live.clock.seq
            )));
        }
        if let Some(moment) = self.at_time {
            advance_clock(&mut live, moment);
        }
        Ok(Loaded { ignored: 0, ..Loaded::new(&live, Some(rules.is_directed()), 0) })
    }
}

/// Expires what a tick would, without counting as an update.
fn advance_clock(live: &mut LiveGraph, moment: Moment) {
    live.apply(Update::tick(moment.time(live.rules().unit)), &mut Vec::new());
    live.clock.seq -= 1;
}

/// Refuses flags that contradict the settings which belong to a state.
pub(crate) fn agree_with_state(
    path: &Path,
    stored: Rules,
    flags: &ReadOptions,
    window: Option<Span>,
) -> Result<()> {
    let unit = stored.unit.or(flags.time_unit).unwrap_or_default();
    let (has, flag) = if flags.directed.is_some_and(|flag| flag != stored.is_directed()) {
        match stored.is_directed() {
            true => ("a directed graph".to_owned(), "--undirected"),
            false => ("an undirected graph".to_owned(), "--directed"),
        }
    } else if flags.time_unit.is_some_and(|flag| flag != unit) {
        (format!("times in {}", format!("{unit:?}").to_lowercase()), "--time-unit")
    } else if window
        .is_some_and(|flag| Some(flag.nanos(unit)) != stored.window.map(|w| w.nanos(unit)))
    {
        let length = stored.window.map(|span| Time::from_nanos(span.nanos(unit)));
        (
            length.map_or("no window".to_owned(), |length| format!("a window of {length}s")),
            "--window",
        )
    } else {
        return Ok(());
    };
    Err(Error::Invalid(format!(
        "the state in {} has {has}, which cannot change; leave out {flag}, or start a new state",
        path.display()
    )))
}
