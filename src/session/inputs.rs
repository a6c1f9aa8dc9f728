//! Takes a session through its input, from the first log to the end of the last.

use std::path::Path;
use std::sync::Arc;

use super::feed::{Feed, LONGEST_BATCH};
use super::recognise::Position;
use super::resume::Start;
use super::{Input, Options, Session, Source};
use crate::engine::{Cadence, Progress, Reporting, Rules};
use crate::formats::{Mode, Purpose, ReadOptions};
use crate::load::{Log, is_stdin, reading_for};
use crate::model::diagnostic::{Kind, message, setting};
use crate::model::error::{Error, Result};
use crate::model::monitor::Monitor;
use crate::model::time::Span;
use crate::model::weights::Repeats;
use crate::store::FileMark;

/// The input of a session, with the settings that it is read by.
pub(super) struct Inputs {
    pub(super) input: Input,
    pub(super) read: ReadOptions,
    /// Whether each log is new, whatever a state knows.
    pub(super) are_new: bool,
    pub(super) keeps_state: bool,
    pub(super) monitor: Arc<Monitor>,
    /// For each log, where it starts. Empty if all start from their beginning.
    pub(super) starts: Vec<Start>,
    /// The rule for repeats, if it was given.
    pub(super) repeats: Option<Repeats>,
    max_jump: Option<Span>,
    wall_clock: bool,
    longest_batch: usize,
    may_read_ahead: bool,
}

impl Options {
    /// Refuses at the start what would otherwise fail after hours.
    pub(crate) fn check(&self) -> Result<()> {
        self.engine.check()?;
        let logs = || self.input.paths.iter().map(|path| path.as_path());
        let all = || logs().chain(self.graph.as_deref());
        if all().filter(|path| is_stdin(path)).count() > 1 {
            return Err(Kind::BadSetting.error("stdin can be only one of the inputs"));
        }
        if let Some(path) = logs().find(|path| !is_stdin(path) && path.is_dir()) {
            return Err(Kind::BadInput.error(message!(
                path, ": expected a log, but it is a directory; name the files in it, or give a state to ",
                setting("state"), " or ", setting("graph")
            )));
        }
        let followed = logs().next_back().filter(|_| self.input.follow);
        for path in
            all().filter(|&path| !is_stdin(path) && !path.exists() && Some(path) != followed)
        {
            Log::open(path, Mode::Finite, &self.read, false)?;
        }
        Ok(())
    }
}

impl Inputs {
    pub(super) fn new(options: &Options, reading: Arc<Monitor>) -> Self {
        let running = &options.engine.running;
        Self {
            input: options.input.clone(),
            read: ReadOptions { monitor: Some(reading), ..options.read.clone() },
            are_new: options.append || options.from_start,
            keeps_state: options.disk.is_some(),
            monitor: Arc::clone(&running.monitor),
            starts: Vec::new(),
            repeats: options.engine.weights.and_then(|weights| weights.repeats),
            max_jump: running.tolerance.max_jump,
            wall_clock: options.wall_clock,
            longest_batch: match options.checkpoint_every {
                Some(Cadence::Updates(count)) => count.min(LONGEST_BATCH as u64) as usize,
                _ => LONGEST_BATCH,
            },
            may_read_ahead: running.budget.threads > 1,
        }
    }

    /// Whether the first log declares a direction, if that can be known without waiting.
    pub(super) fn first_declaration(
        &mut self,
        rules: Rules,
        reporting: &Reporting,
    ) -> Result<Option<bool>> {
        if self.input.source != Source::Logs || self.input.paths.is_empty() || self.follows(0) {
            return Ok(None);
        }
        let mut log = self.open(0, &self.read_options(0, rules, reporting)?)?;
        if !is_stdin(&self.input.paths[0]) {
            log.reader.prepare()?;
        }
        let directed = log.reader.directed();
        self.starts = vec![Start { open: Some(log), ..Start::default() }];
        Ok(directed)
    }

    pub(super) fn read_options(
        &self,
        at: usize,
        rules: Rules,
        reporting: &Reporting,
    ) -> Result<ReadOptions> {
        let spans = [rules.window, self.max_jump, reporting.every.and_then(Cadence::period)];
        let uses_times = !self.wall_clock && spans.iter().any(Option::is_some);
        Ok(ReadOptions {
            earlier_unit: rules.unit,
            needs_times: uses_times || self.sorts(at),
            whole_lines: self.keeps_state && is_stdin(&self.input.paths[at]),
            purpose: Purpose::Replay,
            has_timed_span: uses_times && spans.into_iter().flatten().any(Span::has_unit),
            presumes_directed: rules.is_directed(),
            ..reading_for(&self.read, rules.weighting.map(|weighting| weighting.weight_is))?
        })
    }

    pub(super) fn open(&self, at: usize, options: &ReadOptions) -> Result<Log> {
        let path = &self.input.paths[at];
        let mode = match self.is_followed(at) {
            true if !is_stdin(path) => Mode::Follow,
            false if self.input.source == Source::Logs => Mode::Finite,
            _ => Mode::Live,
        };
        if is_stdin(path) {
            widen_stdin();
        }
        Log::open(path, mode, options, self.sorts(at))
    }

    fn is_followed(&self, at: usize) -> bool {
        self.input.follow && at + 1 == self.input.paths.len()
    }

    pub(super) fn sorts(&self, at: usize) -> bool {
        self.input.sort && self.input.source == Source::Logs && !self.is_followed(at)
    }

    /// Whether the log is a file that is read again when it is rotated.
    pub(super) fn follows(&self, at: usize) -> bool {
        let path = &self.input.paths[at];
        self.is_followed(at) && !is_stdin(path) && (path.is_file() || !path.exists())
    }

    pub(super) fn consume(mut self, session: &Session<'_>) -> Result<()> {
        if self.input.source == Source::Snapshots {
            self.take_steps(session)?;
        } else {
            let size = |at: usize| {
                let file = self.input.paths[at].metadata().ok().filter(|file| file.is_file());
                file.filter(|_| !is_stdin(&self.input.paths[at]) && !self.follows(at))
                    .map(|it| it.len())
                    .or_else(|| Some(self.read.frame_at(&self.input.paths[at])?.row_count() as u64))
            };
            let sizes: Option<Vec<u64>> = (0..self.input.paths.len()).map(size).collect();
            let mut starts = std::mem::take(&mut self.starts).into_iter();
            for at in 0..self.input.paths.len() {
                let progress = sizes.as_ref().map(|all| (all[..at].iter().sum(), all.iter().sum()));
                self.consume_log(session, at, starts.next().unwrap_or_default(), progress)?;
            }
        }
        session.with_core(|core| core.end_of_input())
    }

    /// `progress` is the bytes of earlier logs, and of all.
    fn consume_log(
        &self,
        session: &Session<'_>,
        at: usize,
        mut start: Start,
        progress: Option<(u64, u64)>,
    ) -> Result<()> {
        let (path, follows) = (self.input.paths[at].as_path(), self.follows(at));
        let is_marked = self.keeps_state && !is_stdin(path);

        let mut continues = None;
        while !start.is_finished {
            let (options, known, seq) = session.with_core(|core| {
                let rules = core.engine.live_graph().rules();
                let options = self.read_options(at, rules, core.engine.reporting())?;
                Ok((options, core.known_logs().len(), core.engine.seq()))
            })?;

            let options = ReadOptions { continues, ..options };
            let mut log = start.open_log(|| self.open(at, &options))?;
            let position = is_marked.then(|| start.position(known, log.reader.name(), seq));
            // Only a state's very last update can be taken back.
            log.tells_end =
                is_marked && at + 1 == self.input.paths.len() && log.reader.size().is_some();
            let mut feed = Feed::new(log, self.longest_batch, self.may_read_ahead);
            self.drain(session, &mut feed, path, position, progress)?;
            if follows {
                tracing::info!("{} was rotated", path.display());
            }
            continues = feed.into_continuation();
            start = Start { is_finished: !follows, ..Start::default() };
        }
        Ok(())
    }

    fn drain(
        &self,
        session: &Session<'_>,
        feed: &mut Feed,
        path: &Path,
        mut position: Option<Position>,
        progress: Option<(u64, u64)>,
    ) -> Result<()> {
        let (mut skipped_lines, mut bytes_done) = (0, 0);
        loop {
            let more = feed.advance();
            let (batch, delivery, queued) = (&feed.batch, &feed.delivery, feed.queued());
            let ended = !matches!(more, Ok(true));
            session.with_core(|core| {
                core.unreadable_lines += delivery.skipped_lines - skipped_lines;
                if !more? {
                    return Ok(());
                } else if session.reading.is_cancelled() {
                    return Err(Error::Cancelled);
                }
                core.engine.progress = progress.map(|(before, total)| Progress {
                    part: before + bytes_done..before + delivery.bytes_done,
                    total,
                });
                let name = &feed.name;
                match &mut position {
                    Some(position) => {
                        let file = position.mark.file.map_or(0, |file| file.length);
                        // A mark costs a few reads, which a live update must not pay each time.
                        if delivery.is_last || delivery.bytes_done / 2 >= file {
                            position.mark.file = FileMark::new(path, delivery.bytes_done);
                        }
                        core.accept_from_file(name, batch, delivery, position)?;
                    }
                    None => core.accept(name, batch, delivery, None)?,
                }
                if let Some(read_at) = delivery.read_at {
                    core.supervisor.answered(read_at.elapsed(), batch.len() as u64, queued);
                }
                Ok(())
            })?;
            if ended {
                return Ok(());
            }
            (skipped_lines, bytes_done) = (delivery.skipped_lines, delivery.bytes_done);
            if let Some((before, total)) = progress {
                self.monitor.tell_progress(before + bytes_done, total);
            }
        }
    }
}

/// A pipe's usual 64 KiB hold too few updates for the solver to reach its speed.
fn widen_stdin() {
    // Stdin may be no pipe, and the system may refuse. Neither matters.
    #[cfg(target_os = "linux")]
    let _ = rustix::pipe::fcntl_setpipe_size(std::io::stdin(), 1 << 20);
}
