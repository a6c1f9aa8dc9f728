//! What a session reads, and where it keeps its state.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Duration;

use super::{ReportSink, Session};
use crate::engine::{Cadence, EngineBuilder};
use crate::formats::ReadOptions;
use crate::load::is_stdin;
use crate::model::error::Result;
use crate::store::{Directory, Disk};

/// Where a session's updates come from.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Input {
    pub(crate) source: Source,
    /// `-` is stdin.
    pub(crate) paths: Vec<PathBuf>,
    pub(crate) follow: bool,
    pub(crate) sort: bool,
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) enum Source {
    #[default]
    Logs,
    Stream,
    Snapshots,
}

impl Input {
    /// Files in order. A state knows a log by its content, and carries on where it stopped.
    pub fn logs<P: Into<PathBuf>>(paths: impl IntoIterator<Item = P>) -> Self {
        Self { paths: paths.into_iter().map(Into::into).collect(), ..Self::default() }
    }

    /// Standard input, as it arrives.
    pub fn stdin() -> Self {
        Self { source: Source::Stream, ..Self::logs(["-"]) }
    }

    /// Files that each hold the whole graph at the next step.
    pub fn snapshots<P: Into<PathBuf>>(paths: impl IntoIterator<Item = P>) -> Self {
        Self { source: Source::Snapshots, ..Self::logs(paths) }
    }

    /// Keeps reading the last log as it grows, and through rotation.
    pub fn follow(self, follow: bool) -> Self {
        Self { follow, ..self }
    }

    /// Orders each log that is not followed by time first.
    pub fn sort(self, sort: bool) -> Self {
        Self { sort, ..self }
    }

    /// For the titles of views.
    pub(crate) fn name(&self) -> String {
        let name = |path: &PathBuf| {
            let file = path.file_name().unwrap_or(path.as_os_str());
            if is_stdin(path) { "stdin".into() } else { file.display().to_string() }
        };
        self.paths.iter().map(name).collect::<Vec<_>>().join(", ")
    }

    /// Whether there may be no end to it.
    pub(crate) fn is_live(&self) -> bool {
        self.reads_stdin() || self.follow
    }

    pub(crate) fn reads_stdin(&self) -> bool {
        self.paths.iter().any(|path| is_stdin(path))
    }
}

/// Sets up a [`Session`].
#[derive(Clone)]
#[must_use]
pub struct Options {
    pub(crate) engine: EngineBuilder,
    pub(crate) input: Input,
    pub(crate) graph: Option<PathBuf>,
    pub(crate) read: ReadOptions,
    pub(crate) wall_clock: bool,
    pub(crate) disk: Option<Arc<dyn Disk>>,
    pub(crate) sync: bool,
    pub(crate) from_start: bool,
    pub(crate) append: bool,
    pub(crate) checkpoint_every: Option<Cadence>,
}

impl Options {
    /// A session of this engine. What the builder leaves open, a state remembers.
    pub fn new(engine: EngineBuilder) -> Self {
        Self {
            engine,
            input: Input::default(),
            graph: None,
            read: ReadOptions::new(),
            wall_clock: false,
            disk: None,
            sync: true,
            from_start: false,
            append: false,
            checkpoint_every: None,
        }
    }

    /// What [`Session::run`] reads.
    pub fn input(self, input: Input) -> Self {
        Self { input, ..self }
    }

    /// Starts from the graph in this file, log or state. A state that started from it is resumed
    /// without reading it again.
    pub fn graph(self, path: impl Into<PathBuf>) -> Self {
        Self { graph: Some(path.into()), ..self }
    }

    /// How the input is read.
    pub fn read(self, read: ReadOptions) -> Self {
        Self { read, ..self }
    }

    /// Stamps each update with the system's time as it arrives.
    pub fn wall_clock(self, wall_clock: bool) -> Self {
        Self { wall_clock, ..self }
    }

    /// Keeps the state in this directory, and carries on from it.
    pub fn state(self, directory: impl AsRef<Path>) -> Self {
        Self { disk: Some(Arc::new(Directory(directory.as_ref().to_owned()))), ..self }
    }

    /// Never waits for the disk: safe against a crash, but not against a power loss.
    pub fn no_sync(self, no_sync: bool) -> Self {
        Self { sync: !no_sync, ..self }
    }

    /// The updates are the whole stream again: checks and skips the part that the state has had.
    pub fn from_start(self, from_start: bool) -> Self {
        Self { from_start, ..self }
    }

    /// Applies each log as new, even if the state knows it.
    pub fn append(self, append: bool) -> Self {
        Self { append, ..self }
    }

    /// Also takes a snapshot this long after the last.
    pub fn checkpoint_every(self, period: Duration) -> Self {
        Self { checkpoint_every: Some(Cadence::Time(period.into())), ..self }
    }

    /// Locks and reads the state. The sink gets the opening report, and then any reports that an
    /// earlier session may not have got out.
    ///
    /// # Errors
    /// A setting or an input contradicts the state, or the state is locked or damaged. Or the disk
    /// or the sink fails, or the work is cancelled.
    pub fn open<'a>(self, sink: impl ReportSink + 'a) -> Result<Session<'a>> {
        self.prepare()?.open(Box::new(sink), &(), false)
    }
}

impl std::fmt::Debug for Options {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Options")
            .field("engine", &self.engine)
            .field("input", &self.input)
            .field("state", &self.disk.as_ref().map(|disk| disk.path()))
            .finish_non_exhaustive()
    }
}
