//! Any `GRAPH` into a graph: a graph file, an update log or a state directory.

mod applier;
mod inspect;
mod lists;
mod log;
mod looks;
mod refused;
mod state;

use std::path::Path;
use std::sync::Arc;

pub use inspect::Inspection;
pub use lists::{candidates, targets};
pub(crate) use log::Log;
pub(crate) use looks::Looks;
pub(crate) use refused::Refused;
pub(crate) use state::agree_with_state;

use self::applier::Applier;
use crate::engine::{LiveGraph, Rules, Tolerance};
use crate::formats::{Mode, Purpose, ReadOptions};
use crate::model::diagnostic::{Kind, Setting, message, note, setting};
use crate::model::error::Result;
use crate::model::graph::{Graph, GraphBuilder};
use crate::model::monitor::Monitor;
use crate::model::time::{Moment, Span, Time};
use crate::model::update::Batch;
use crate::model::weights::{Repeats, WeightIs, Weights};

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
    Ok(Loader::new().read(options.clone()).load(path)?.graph)
}

/// Whether a path stands for stdin.
pub(crate) fn is_stdin(path: &Path) -> bool {
    path == Path::new("-")
}

/// The weights that are asked for, either by themselves or by the options for reading.
pub(crate) fn weights_asked(weights: Option<Weights>, read: &ReadOptions) -> Option<Weights> {
    match read.weighted {
        true => Some(Weights { is_passive: false, ..weights.unwrap_or_default() }),
        false => weights,
    }
}

/// Makes a reader give the weights that this meaning needs, and no others.
pub(crate) fn reading_for(read: &ReadOptions, meaning: Option<WeightIs>) -> Result<ReadOptions> {
    if meaning == Some(WeightIs::Count) && read.weight.is_some() {
        let count = setting("weight_is").to("count");
        return Err(Kind::BadSetting.error(message!(
            count,
            " reads no column; leave out ",
            setting("weight")
        )));
    }
    let weighted = meaning.is_some_and(|it| it != WeightIs::Count);
    Ok(ReadOptions { weighted, counts_repeats: meaning.is_some(), ..read.clone() })
}

/// Reads a graph with weights, under a window, or from the middle of a log.
///
/// ```
/// use nearmost::load::Loader;
/// use nearmost::{Batch, Direction, Monitor, Update, Weights, topk};
///
/// let road = |from, to, km: u64| Update::insert(from, to).with_weight(km.into());
/// let roads = Batch::from_iter([road("a", "b", 2), road("b", "c", 2), road("a", "c", 9)]);
/// let loaded = Loader::new().weights(Weights::new()).load_updates(&roads)?;
/// let top = topk::harmonic(loaded.graph(), 2, Direction::Out, &Monitor::new());
/// assert_eq!((top[1].node(), top[1].score()), ("a", 0.75));
/// # Ok::<(), nearmost::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Loader {
    pub(crate) read: ReadOptions,
    pub(crate) weights: Option<Weights>,
    pub(crate) window: Option<Span>,
    pub(crate) tolerance: Tolerance,
    pub(crate) sort: bool,
    pub(crate) stop: Stop,
    pub(crate) largest_component: bool,
    pub(crate) monitor: Arc<Monitor>,
}

/// How far a log is applied.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) enum Stop {
    #[default]
    End,
    Seq(u64),
    At(Moment),
    /// As a boundary at that time shows it.
    Before(Moment),
}

/// A graph, and the point of its input that it shows.
#[derive(Clone, Debug)]
pub struct Loaded {
    pub(crate) graph: Graph,
    /// Whether it is directed, if a flag or the input said.
    pub(crate) declared: Option<bool>,
    pub(crate) seq: u64,
    pub(crate) time: Option<Time>,
    pub(crate) ignored: u64,
    pub(crate) bad_lines: u64,
    /// The settings that a state's own scores were computed with, and that do not come along.
    pub(crate) left_behind: Vec<Setting>,
}

impl Loaded {
    /// The graph.
    pub fn graph(&self) -> &Graph {
        &self.graph
    }

    /// The graph alone.
    pub fn into_graph(self) -> Graph {
        self.graph
    }

    /// How many updates led to it.
    pub fn seq(&self) -> u64 {
        self.seq
    }

    /// The clock, if the updates carry times.
    pub fn time(&self) -> Option<Time> {
        self.time
    }

    fn new(live: LiveGraph, declared: Option<bool>, bad_lines: u64) -> Self {
        let (seq, time, ignored) = (live.clock.seq, live.clock.now, live.ignored);
        Self {
            graph: live.into_graph(),
            declared,
            seq,
            time,
            ignored,
            bad_lines,
            left_behind: Vec::new(),
        }
    }
}

impl Loader {
    /// Reads the whole input, in hops.
    pub fn new() -> Self {
        Self::default()
    }

    /// How the input is read.
    pub fn read(self, read: ReadOptions) -> Self {
        Self { read, ..self }
    }

    /// Gives the edges lengths. A state that has weights gives them by itself.
    pub fn weights(self, weights: Weights) -> Self {
        Self { weights: Some(weights), ..self }
    }

    /// Expires an edge unless it is inserted again within this time.
    pub fn window(self, window: impl Into<Span>) -> Self {
        Self { window: Some(window.into()), ..self }
    }

    /// Orders a log by time first.
    pub fn sort(self, sort: bool) -> Self {
        Self { sort, ..self }
    }

    /// Accepts updates that are far out of time order.
    pub fn allow_late(self, allow_late: bool) -> Self {
        Self { tolerance: Tolerance { allow_late, ..self.tolerance }, ..self }
    }

    /// Takes an update that moves the clock further than this for a bad line.
    pub fn max_jump(self, most: impl Into<Span>) -> Self {
        Self { tolerance: Tolerance { max_jump: Some(most.into()), ..self.tolerance }, ..self }
    }

    /// What a jump in the offsets of a partition does. A log that is sorted is not checked.
    pub fn gaps(self, gaps: crate::Gaps) -> Self {
        Self { tolerance: Tolerance { gaps, ..self.tolerance }, ..self }
    }

    /// Stops after this many updates.
    pub fn at(self, seq: u64) -> Self {
        Self { stop: Stop::Seq(seq), ..self }
    }

    /// Applies the updates up to and including this time, and then moves the clock to it.
    pub fn at_time(self, time: impl Into<Moment>) -> Self {
        Self { stop: Stop::At(time.into()), ..self }
    }

    /// Takes the graph that a boundary at this time shows.
    pub fn before(self, time: impl Into<Moment>) -> Self {
        Self { stop: Stop::Before(time.into()), ..self }
    }

    /// Keeps only the largest component: strong, if the graph is directed.
    pub fn largest_component(self, largest_component: bool) -> Self {
        Self { largest_component, ..self }
    }

    /// Hears how far reading has come, and can cancel it.
    pub fn monitor(self, monitor: Arc<Monitor>) -> Self {
        Self { monitor, ..self }
    }

    /// Reads a graph file, an update log, a state directory, or stdin for `-`.
    ///
    /// # Errors
    /// The input cannot be read, has a bad line, or is a damaged state. Or reading is cancelled.
    pub fn load(&self, path: impl AsRef<Path>) -> Result<Loaded> {
        let path = path.as_ref();
        self.finishing(|| match !is_stdin(path) && path.is_dir() {
            true => self.load_state(path),
            false => self.load_file(path, None),
        })
    }

    /// The graph that some updates lead to. Their places in the batch stand for lines.
    ///
    /// # Errors
    /// An update is refused.
    pub fn load_updates(&self, updates: &Batch) -> Result<Loaded> {
        self.load_batch(updates, None)
    }

    pub(crate) fn load_batch<'a>(
        &'a self,
        updates: &Batch,
        looks: Option<Looks<'a>>,
    ) -> Result<Loaded> {
        let has_history = updates.iter().any(|update| update.time.is_some() || update.deletes());
        self.finishing(|| {
            let mut applier = Applier::new(
                self,
                LiveGraph::empty(self.rules(self.read.directed, has_history)?),
                looks,
            );
            applier.take("updates", updates, None)?;
            let (live, bad_lines) = applier.finish("updates")?;
            Ok(Loaded::new(live, self.read.directed, bad_lines))
        })
    }

    /// A graph after the updates of a log. An insertion of a present edge follows the rule for
    /// repeats in a stream. Only the options for reading and for weights apply.
    ///
    /// # Errors
    /// The log cannot be read or has a bad line.
    pub fn apply(&self, before: &Loaded, log: impl AsRef<Path>) -> Result<Loaded> {
        let (graph, directed) = (before.graph.clone(), before.graph.is_directed());
        let weighting = graph.weighting_for_updates(weights_asked(self.weights, &self.read))?;
        let read = ReadOptions {
            purpose: Purpose::Replay,
            presumes_directed: directed,
            ..self.read.for_starting_graph()
        };
        let read = reading_for(&read, weighting.map(|it| it.weight_is))?;
        let mut log = Log::open(log.as_ref(), Mode::Finite, &read, false)?;
        let mut live = LiveGraph::new(
            graph,
            Rules { directed: Some(directed), weighting, ..Rules::default() },
        );
        (live.clock.seq, live.clock.now) = (before.seq, before.time);
        let plain = Self::new().read(read).monitor(Arc::clone(&self.monitor));
        plain.finishing(|| {
            let mut batch = Batch::new();
            log.read(&mut batch, BATCH)?;
            plain.apply_log(log, batch, live, None)
        })
    }

    pub(crate) fn finishing(&self, load: impl FnOnce() -> Result<Loaded>) -> Result<Loaded> {
        if !self.window.is_none_or(Span::is_positive) {
            return Err(Kind::BadSetting.error("a window must be above zero"));
        }
        let mut loaded = self.monitor.cancellable(|| {
            let loaded = load();
            self.monitor.progress(1, 1);
            loaded
        })?;
        if self.largest_component {
            let all = loaded.graph.node_count();
            loaded.graph = loaded.graph.largest_component();
            let kept = loaded.graph.node_count();
            if kept < all {
                note!(Kind::Status, setting("largest_component"), " keeps {kept} of {all} nodes");
            }
        }
        Ok(loaded)
    }

    fn rules(&self, declared: Option<bool>, has_history: bool) -> Result<Rules> {
        let usual = if has_history { Repeats::Last } else { Repeats::Best };
        let weights = weights_asked(self.weights, &self.read);
        Ok(Rules {
            directed: Some(declared.unwrap_or(self.read.presumes_directed)),
            window: self.window,
            unit: None,
            zone: self.read.timezone.unwrap_or_default(),
            weighting: weights.map(|weights| weights.resolve(usual)).transpose()?,
        })
    }

    pub(crate) fn load_file<'a>(&'a self, path: &Path, looks: Option<Looks<'a>>) -> Result<Loaded> {
        let meaning = self.rules(None, false)?.weighting.map(|weighting| weighting.weight_is);
        let spans =
            [self.window, self.tolerance.max_jump, looks.as_ref().and_then(|it| it.every.period())];
        let is_moment = self.stop.moment().is_some();
        let needs_times = is_moment || self.sort || spans.iter().any(Option::is_some);
        let is_whole = !needs_times && matches!(self.stop, Stop::End) && looks.is_none();
        let options = ReadOptions {
            needs_times,
            purpose: match self.stop.moment() {
                _ if looks.is_some() => Purpose::Replay,
                Some(moment) => Purpose::At(moment),
                None if is_whole => Purpose::Graph,
                None => Purpose::Updates,
            },
            has_timed_span: spans.into_iter().flatten().any(Span::has_unit),
            monitor: Some(Arc::clone(&self.monitor)),
            ..reading_for(&self.read, meaning)?
        };
        let mut log = Log::open(path, Mode::Finite, &options, self.sort)?;

        // Insertions alone are laid out all at once, which is several times faster.
        let mut builder = GraphBuilder::new();
        let is_plain = is_whole && meaning.is_none();
        let (seq, time) = if is_plain { log.reader.fill(&mut builder)? } else { (0, None) };
        let mut batch = Batch::new();
        let more = log.read(&mut batch, BATCH)?;
        let declared = log.reader.directed();
        let rules = self.rules(declared, log.reader.has_history())?;
        let insertions = builder.edges.len();
        let graph = builder.build(rules.is_directed());
        let ignored = (insertions - graph.edge_count()) as u64;
        if is_plain && !more {
            let (bad_lines, left_behind) = (log.reader.skipped_lines(), Vec::new());
            return Ok(Loaded { graph, declared, seq, time, ignored, bad_lines, left_behind });
        }
        let mut live = LiveGraph::new(graph, rules);
        (live.clock.seq, live.clock.now, live.ignored) = (seq, time, ignored);
        self.apply_log(log, batch, live, looks)
    }

    /// Applies `batch`, which was read first, and the rest of the log.
    fn apply_log<'a>(
        &'a self,
        mut log: Log,
        mut batch: Batch,
        live: LiveGraph,
        looks: Option<Looks<'a>>,
    ) -> Result<Loaded> {
        let (declared, mut applier) = (log.reader.directed(), Applier::new(self, live, looks));
        while !batch.is_empty() {
            applier.take(log.reader.name(), &batch, log.reader.time_unit())?;
            batch.clear();
            if let Some(size) = log.reader.size() {
                self.monitor.progress(log.bytes_done(), size);
            }
            if !applier.is_done() {
                log.read(&mut batch, BATCH)?;
            }
        }
        let (live, refused) = applier.finish(log.reader.name())?;
        Ok(Loaded::new(live, declared, refused + log.reader.skipped_lines()))
    }
}
