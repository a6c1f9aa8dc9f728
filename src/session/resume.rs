//! Finds where a state left off in each log, before anything is applied.
//!
//! A run resumes if its first logs are the state's last, in order. A known log in any other place
//! may as well be new with the same content, and is skipped only if that cannot matter.

use super::Source;
use super::feed::LONGEST_BATCH;
use super::inputs::Inputs;
use super::recognise::{Position, Recogniser};
use super::reread::has_other_reading;
use crate::engine::{Engine, LiveGraph};
use crate::load::{Log, is_stdin};
use crate::model::diagnostic::{Kind, Message, Place, message, setting, warn, with_notes};
use crate::model::error::{Error, Result};
use crate::model::update::Batch;
use crate::store::{Digest, LogMark, Mark};

/// Where a run starts in one log.
#[derive(Default)]
pub(super) struct Start {
    /// How far the state has had it, if at all.
    pub(super) known: Option<Position>,
    pub(super) is_finished: bool,
    /// The log, if it has been opened and read up to there.
    pub(super) open: Option<Log>,
}

impl Start {
    /// The log, at its first update that the state has not had.
    pub(super) fn open_log(&mut self, open: impl FnOnce() -> Result<Log>) -> Result<Log> {
        if let Some(log) = self.open.take() {
            return Ok(log);
        }
        let had = self.known.as_ref().map_or_else(Mark::default, |known| known.mark.whole);
        let (mut log, mut batch, mut passed) = (open()?, Batch::new(), Mark::default());
        let left = |passed: Mark| (had.count - passed.count).min(LONGEST_BATCH as u64) as usize;
        while left(passed) > 0 && log.read(&mut batch, left(passed))? {
            batch.iter().for_each(|update| passed.pass(Digest::of(&update)));
            batch.clear();
        }
        if passed != had {
            let name = Place::of_input(log.reader.name());
            return Err(Kind::Failed.error(message!(name, " changed as it was read; run again")));
        }
        Ok(log)
    }

    /// The place of the log among the `known` ones, in a state at `seq`.
    pub(super) fn position(&mut self, known: usize, name: &str, seq: u64) -> Position {
        self.known
            .take()
            .unwrap_or_else(|| Position::of_new(known, Place::of_input(name).into(), seq))
    }
}

/// What reading the start of a log has shown.
#[derive(Default)]
struct Scan {
    known: Option<Position>,
    /// Whether it goes on beyond that.
    has_more: bool,
    /// Whether the known part has a time or an offset, so that no other log can equal it.
    is_dated: bool,
    /// Whether applying the known part again could change the graph.
    matters: bool,
}

impl Inputs {
    /// Fills in where each log starts. `is_behind` says that the engine still lacks some updates.
    pub(super) fn recognise(
        &mut self,
        known: &[LogMark],
        engine: &Engine,
        is_behind: bool,
    ) -> Result<()> {
        if self.are_new || self.input.source != Source::Logs || known.is_empty() {
            return Ok(());
        }
        let (mut is_taken, mut scans) = (vec![false; known.len()], Vec::new());
        for at in 0..self.input.paths.len() {
            let (scan, open) = self.scan(at, Recogniser::new(known, &is_taken), engine)?;
            scan.known.iter().for_each(|found| is_taken[found.index] = true);
            let is_finished = scan.known.is_some() && !scan.has_more && !self.follows(at);
            self.starts.push(Start { known: None, is_finished, open });
            scans.push(scan);
        }
        // Of known logs that are equal, the run has the latest.
        is_taken.fill(false);
        for found in scans.iter_mut().rev().filter_map(|scan| scan.known.as_mut()) {
            let is_equal = |&at: &usize| !is_taken[at] && known[at].whole == found.mark.whole;
            found.index = (0..known.len()).rev().find(is_equal).unwrap_or(found.index);
            is_taken[found.index] = true;
        }
        let indices: Vec<_> =
            scans.iter().map(|scan| scan.known.as_ref().map(|it| it.index)).collect();
        let mut follows_news = false;
        for (at, scan) in scans.into_iter().enumerate() {
            let path = self.input.paths[at].as_path();
            let Some(found) = scan.known else {
                follows_news = true;
                continue;
            };
            let later = (found.index + 1..known.len()).map(Some);
            let is_in_place = indices[at + 1..].iter().copied().take(later.len()).eq(later);
            let may_matter = scan.matters || is_behind || follows_news;
            if (follows_news || !is_in_place) && !scan.is_dated && may_matter {
                return Err(repeated(path.into(), found.mark.whole.count, "updates"));
            } else if follows_news || scan.has_more && found.index + 1 < known.len() {
                let problem = message!(
                    path,
                    ": the state has had it, and takes new updates after all that it has had, not in the order named"
                );
                warn(Kind::StateMismatch, self.read.strict, problem)?;
            }
            found.tell(path.into(), "updates", !self.starts[at].is_finished);
            self.starts[at].known = Some(found);
        }
        Ok(())
    }

    /// Reads a log as far as it takes to know it. Gives it back if it cannot be read twice.
    fn scan(
        &self,
        at: usize,
        mut recogniser: Recogniser<'_>,
        engine: &Engine,
    ) -> Result<(Scan, Option<Log>)> {
        let (path, live) = (self.input.paths[at].as_path(), engine.live_graph());
        let is_frame = self.read.frame_at(path).is_some();
        if is_stdin(path) || !(is_frame || path.exists()) {
            return Ok((Scan::default(), None));
        }
        let options = self.read_options(at, live.rules(), engine.reporting())?;
        let (mut log, is_file) = (self.open(at, &options)?, is_frame || path.is_file());
        let mut read =
            || read_known_part(&mut log, &mut recogniser, live, is_file, self.follows(at));
        let mut scan = if is_file { with_notes(|_| {}, read) } else { read() }?;
        let is_reread = recogniser.consumed() == 0
            && recogniser.may_apply()
            && has_other_reading(path, &options, recogniser.untaken());
        if is_reread {
            return Err(Kind::StateMismatch.error(message!(
                "the state has had ",
                path,
                " with other updates, as ",
                setting("columns"),
                ", ",
                setting("sort"),
                ", ",
                setting("every"),
                " and ",
                setting("max_jump"),
                " change how it is read; give them as before or start a new state; ",
                setting("append"),
                " applies it again"
            )));
        }
        scan.known = recogniser.verdict(path.into(), "updates")?;
        Ok((scan, (!is_file).then_some(log)))
    }
}

/// A log that is no file gets back the updates that follow the known part.
fn read_known_part(
    log: &mut Log,
    recogniser: &mut Recogniser<'_>,
    live: &LiveGraph,
    is_file: bool,
    follows: bool,
) -> Result<Scan> {
    let (mut scan, mut batch, mut fresh) = (Scan::default(), Batch::new(), Batch::new());
    let (mut is_dated, mut matters, mut error) = (false, false, None);
    loop {
        // Only one more update tells a grown log from a finished one. A new file may hide an edited
        // copy of a known log anywhere.
        let goes_on = recogniser.is_undecided()
            || if recogniser.consumed() > 0 {
                !scan.has_more
            } else {
                is_file && recogniser.seeks_endings()
            };
        if !goes_on || follows && !log.has_waiting() {
            break;
        }
        batch.clear();
        match log.read(&mut batch, 4096) {
            Ok(true) => {}
            Ok(false) => break,
            Err(bad) if recogniser.may_apply() && bad.is_bad_input() => {
                (scan.has_more, error) = (true, Some(bad));
                break;
            }
            Err(bad) => return Err(bad),
        }
        for (index, update) in batch.iter().enumerate() {
            is_dated |= update.time.is_some() || update.offset.is_some();
            matters =
                matters || !is_dated && recogniser.is_undecided() && !live.is_unchanged_by(update);
            if recogniser.pass(&update) {
                (scan.has_more, scan.is_dated, scan.matters) = (false, is_dated, matters);
                fresh.clear();
            } else {
                scan.has_more = true;
                if !is_file {
                    fresh.push_from_line(update, batch.line(index));
                }
            }
        }
    }
    log.put_back(fresh, error);
    Ok(scan)
}

/// The refusal of an input that may be a known one, or a new one with the same content.
pub(super) fn repeated(name: Message, count: u64, parts: &str) -> Error {
    Kind::StateMismatch.error(message!(
        name, " starts with the {count} {parts} of an input that the state has had, but not at this place in the order, so it may be that one or a new one; ",
        setting("append"), " applies all inputs as new, or else leave it out"
    ))
}
