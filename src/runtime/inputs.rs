//! Takes a run through its inputs, from the opening report to the end of the last log.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::Ordering::SeqCst;

use tracing::info;

use super::feed::{Feed, LONGEST_BATCH};
use super::outlet::Stretch;
use super::recognise::Place;
use super::resume::find_place;
use super::{OPENING, Run, Setup, signals, steps};
use crate::engine::{Cadence, Reporting, Rules};
use crate::formats::{Mode, ReadOptions};
use crate::load::{Log, is_stdin};
use crate::model::error::{Error, Result};
use crate::model::settings::Emit;

/// Where updates come from.
pub(crate) enum Input {
    /// Stdin, as it arrives.
    Stream,
    /// Files in order. `follow` is about the last.
    Logs { paths: Vec<PathBuf>, follow: bool, sort: bool },
    /// Files that each hold the whole graph at the next step.
    Snapshots(Vec<PathBuf>),
}

impl Input {
    fn paths(&self) -> Vec<&Path> {
        match self {
            Self::Stream => vec![Path::new("-")],
            Self::Logs { paths, .. } | Self::Snapshots(paths) => {
                paths.iter().map(PathBuf::as_path).collect()
            }
        }
    }

    /// For the titles of views.
    pub(crate) fn name(&self) -> String {
        let name =
            |path: &Path| if is_stdin(path) { "stdin".into() } else { path.display().to_string() };
        self.paths().into_iter().map(name).collect::<Vec<_>>().join(", ")
    }

    /// Whether there may be no end to it.
    pub(crate) fn is_live(&self) -> bool {
        self.reads_stdin() || matches!(self, Self::Logs { follow: true, .. })
    }

    pub(crate) fn reads_stdin(&self) -> bool {
        self.paths().into_iter().any(is_stdin)
    }

    /// Refuses at the start what would otherwise fail after hours.
    pub(crate) fn check(&self, setup: &Setup) -> Result<()> {
        let all = || self.paths().into_iter().chain(setup.graph.as_deref());
        if all().filter(|path| is_stdin(path)).count() > 1 {
            return Err(Error::Invalid("stdin can be only one of the inputs".into()));
        }
        if let Some(path) = self.paths().into_iter().find(|path| !is_stdin(path) && path.is_dir()) {
            return Err(Error::Invalid(format!(
                "{}: expected a log, but it is a directory; name the files in it, or give a state \
                 to --state or --graph",
                path.display()
            )));
        }
        for path in all().filter(|path| !is_stdin(path) && !path.exists()) {
            Log::open(path, Mode::Finite, &setup.read, false)?;
        }
        Ok(())
    }

    fn open(&self, at: usize, setup: &Setup, rules: Rules, reporting: &Reporting) -> Result<Log> {
        let paths = self.paths();
        let (mode, sort) = match *self {
            Self::Logs { follow: true, .. } if at + 1 == paths.len() => {
                (if is_stdin(paths[at]) { Mode::Live } else { Mode::Follow }, false)
            }
            Self::Logs { sort, .. } => (Mode::Finite, sort),
            Self::Snapshots(_) => (Mode::Finite, false),
            Self::Stream => (Mode::Live, false),
        };
        if is_stdin(paths[at]) {
            widen_stdin();
        }
        let uses_times = rules.window.is_some()
            || reporting.period().is_some()
            || setup.tolerance.max_jump.is_some();
        let options = ReadOptions {
            earlier_unit: rules.unit,
            needs_times: sort || uses_times && !setup.wall_clock,
            whole_lines: setup.state_options.is_some() && is_stdin(paths[at]),
            ..setup.read.clone()
        };
        Log::open(paths[at], mode, &options, sort)
    }

    fn follows(&self, at: usize) -> bool {
        matches!(self, Self::Logs { paths, follow: true, .. }
            if at + 1 == paths.len() && !is_stdin(&paths[at]) && paths[at].is_file())
    }
}

/// A pipe's usual 64 KiB hold too few updates for the solver to reach its pace.
fn widen_stdin() {
    // Stdin may be no pipe, and the system may refuse. Neither matters.
    #[cfg(target_os = "linux")]
    let _ = rustix::pipe::fcntl_setpipe_size(std::io::stdin(), 1 << 20);
}

pub(super) fn consume(run: &'static Run, input: &Input, setup: &Setup) -> Result<()> {
    let prepared = setup.prepare()?;
    let mut first = None;
    if matches!(input, Input::Logs { .. }) && !input.follows(0) && prepared.direction_is_open() {
        let log = first.insert(input.open(0, setup, prepared.rules, &prepared.reporting)?);
        if !is_stdin(input.paths()[0]) {
            log.reader.prepare()?;
        }
    }
    let emit = match input {
        Input::Snapshots(_) => prepared.reporting.emit.unwrap_or(Emit::All),
        _ => prepared.reporting.emit(),
    };
    let directed = first.as_ref().and_then(|log| log.reader.directed());
    let session = prepared.open(emit, directed, Arc::clone(&run.searches), run)?;
    OPENING.store(false, SeqCst);
    let needs_timer = session.needs_timer();
    *run.session() = Some(session);
    run.with_session(|_| Ok(()))?;
    if needs_timer {
        signals::keep_time(run)?;
    }

    let shows_progress = run.outlet.leaves_room_for_progress(emit);
    if let Input::Snapshots(paths) = input {
        return steps::replay(run, paths, setup, shows_progress);
    }
    let paths = input.paths();
    let size = |at: usize| {
        let is_sized = shows_progress && !is_stdin(paths[at]) && !input.follows(at);
        paths[at].metadata().ok().filter(|file| is_sized && file.is_file()).map(|file| file.len())
    };
    let sizes: Option<Vec<u64>> = (0..paths.len()).map(size).collect();
    let mut at = 0;
    while at < paths.len() {
        let log = match first.take() {
            Some(log) => log,
            None => {
                let (rules, reporting) = run.with_session(|session| {
                    Ok((session.engine.live_graph().rules(), session.engine.reporting().clone()))
                })?;
                input.open(at, setup, rules, &reporting)?
            }
        };
        let follows = input.follows(at);
        let mut feed = Feed::new(log, longest_batch(setup), setup.budget.threads > 1);
        let place = match setup.state_options.is_some() && !is_stdin(paths[at]) {
            true => Some(find_place(run, setup, paths[at], &mut feed, follows)?),
            false => None,
        };
        let progress = sizes.as_ref().map(|sizes| (sizes[..at].iter().sum(), sizes.iter().sum()));
        drain(run, feed, place, progress)?;
        if follows {
            info!("{} was rotated", paths[at].display());
        } else {
            at += 1;
        }
    }
    run.with_session(|session| session.end_of_input())
}

fn longest_batch(setup: &Setup) -> usize {
    match setup.state_options.as_ref().and_then(|state_options| state_options.checkpoint_every) {
        Some(Cadence::Updates(count)) => count.min(LONGEST_BATCH as u64) as usize,
        _ => LONGEST_BATCH,
    }
}

/// Applies a feed to its end. `progress` is the bytes of earlier logs, and of all.
fn drain(
    run: &Run,
    mut feed: Feed,
    mut place: Option<Place>,
    progress: Option<(u64, u64)>,
) -> Result<()> {
    let (mut skipped_lines, mut bytes_done) = (0, 0);
    loop {
        let more = feed.advance();
        let (delivery, queued) = (&feed.current, feed.queued());
        let ended = !matches!(more, Ok(true));
        run.with_session(|session| {
            session.unreadable_lines += delivery.skipped_lines - skipped_lines;
            if !more? {
                return Ok(());
            }
            let updates = delivery.batch.len() as u64;
            if let Some((before, total)) = progress {
                let seqs = session.engine.seq()..session.engine.seq() + updates;
                let bytes = before + bytes_done..before + delivery.bytes_done;
                run.host.monitor().progress(bytes.start, total);
                run.outlet.expect(Stretch { seqs, bytes, total });
            }
            session.accept(&feed.name, delivery, place.as_mut(), run)?;
            if let Some(read_at) = delivery.read_at {
                run.outlet.answered(read_at.elapsed(), updates, queued);
            }
            Ok(())
        })?;
        if ended {
            return Ok(());
        }
        (skipped_lines, bytes_done) = (delivery.skipped_lines, delivery.bytes_done);
    }
}
