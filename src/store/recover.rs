//! Reads a state directory, and changes nothing in it.

use std::ops::Range;

use super::disk::Disk;
use super::layout::{Flaw, Frame, HEADER_BYTES, Header, Name};
use super::listing::{Listing, at, beside_a_writer, read_file, read_snapshot, refusal};
use super::marks::{FileMark, Sources};
use super::snapshot::Snapshot;
use super::{format1 as stored, format2};
use crate::engine::{Engine, LiveGraph, Reporting, Rules, Running};
use crate::model::diagnostic::{Kind, Message, message, note, setting};
use crate::model::error::Result;
use crate::model::update::Batch;
use crate::solver::Script;

/// The updates of one frame.
pub(crate) struct Recorded {
    pub(crate) batch: Batch,
    /// Whether they make one step, with no look between them.
    pub(crate) step: bool,
}

#[derive(Clone, Copy, PartialEq)]
enum Printed {
    None,
    UpTo(u64),
    All,
}

/// A journal whose frames have all been checked.
pub(super) struct Journal {
    pub(super) header: Header,
    bytes: Vec<u8>,
    /// The bodies of the frames that hold updates.
    updates: Vec<Range<usize>>,
    /// How many of the last one's reports are known to have got out.
    printed: Printed,
    /// Where the last whole frame ends.
    pub(super) length: u64,
}

impl Journal {
    fn recorded(&self, body: &Range<usize>) -> Recorded {
        let decoded = format2::decode(self.header.format, &self.bytes[body.clone()]);
        let Some((stored::Entry::Updates(entry), format2::Entry { weights, partitions, .. })) =
            decoded
        else {
            unreachable!("the frame was decoded when the journal was read");
        };
        let (mut weights, mut partitions) = (weights.into_iter(), partitions.into_iter());
        let updates = entry
            .updates
            .into_iter()
            .map(|update| update.read(weights.next().flatten(), partitions.next().unwrap_or(0)));
        Recorded { batch: updates.collect(), step: entry.step }
    }
}

/// The newest sound snapshot, and all that was recorded after it.
pub(crate) struct State {
    pub(super) snapshot: Snapshot,
    /// The first follows the snapshot. Never empty.
    pub(super) journals: Vec<Journal>,
    /// Damage that was got around, each with its file.
    pub(super) damage: Vec<Message>,
    torn_tail: Option<Message>,
    /// If the last update came from a line without an end: its file, and where its frame starts.
    pub(super) unfinished: Option<(FileMark, u64)>,
}

impl State {
    /// Reads a directory that a writer may be changing.
    pub(super) fn read(disk: &dyn Disk) -> Result<Self> {
        let state = beside_a_writer(disk, |listing| Self::find(disk, listing))?;
        state.ok_or_else(|| {
            let start = setting("state").to(disk.path().display());
            Kind::BadState.error(message!(disk.path(), " holds no state; `", start, "` starts one"))
        })
    }

    /// `None` if no state has been completed there.
    pub(super) fn find(disk: &dyn Disk, listing: &Listing) -> Result<Option<Self>> {
        listing.refuse_foreign(disk)?;
        let mut flaws = Vec::new();
        for &generation in listing.snapshots.iter().rev() {
            let name = Name::snapshot(generation);
            match read_snapshot(disk, name)? {
                Ok((header, snapshot)) => {
                    let state = Self::follow(disk, listing, header, snapshot)?;
                    let mut state = state.map_err(|(name, flaw)| refusal(disk, name, &flaw))?;
                    state.damage.extend(flaws.iter().map(|(name, flaw)| {
                        let older = header.name;
                        message!(at(disk, *name, flaw), "; {older} and its journal serve instead")
                    }));
                    return Ok(Some(state));
                }
                Err(flaw @ Flaw::Newer(_)) => return Err(refusal(disk, name, &flaw)),
                Err(flaw) => flaws.push((name, flaw)),
            }
        }
        if let Some((name, flaw)) = flaws.first() {
            return Err(refusal(disk, *name, flaw));
        }
        let Some(&newest) = listing.journals.last() else { return Ok(None) };
        // The first journal is made before the first snapshot, and stays empty until then.
        match read_file(disk, Name::journal(newest))? {
            Ok((_, bytes)) if newest == 0 && bytes.len() == HEADER_BYTES => Ok(None),
            Ok(_) => Err(refusal(disk, Name::snapshot(newest), &Flaw::damaged("is missing"))),
            Err(flaw) => Err(refusal(disk, Name::journal(newest), &flaw)),
        }
    }

    /// Reads the journals that follow a snapshot, or tells which of them is flawed.
    pub(super) fn follow(
        disk: &dyn Disk,
        listing: &Listing,
        header: Header,
        snapshot: Snapshot,
    ) -> Result<Result<Self, (Name, Flaw)>> {
        let mut state = Self {
            snapshot,
            journals: Vec::new(),
            damage: Vec::new(),
            torn_tail: None,
            unfinished: None,
        };
        if state.snapshot.cache_is_damaged {
            let flaw = Flaw::damaged("has a damaged cache, which is computed again");
            state.damage.push(at(disk, header.name, &flaw));
        }
        let first = header.name.generation;
        let last = listing.journals.iter().chain(&listing.snapshots).fold(first, |a, &b| a.max(b));
        for generation in first..=last {
            let name = Name::journal(generation);
            let refuse = |name, what: &str| Ok(Err((name, Flaw::damaged(what))));
            if !listing.journals.contains(&generation) {
                return refuse(name, "is missing");
            }
            let (own, bytes) = match read_file(disk, name)? {
                Ok(file) => file,
                Err(flaw) => return Ok(Err((name, flaw))),
            };
            if own.store != header.store {
                return refuse(name, &format!("and {} are of different states", header.name));
            }
            if let Some(before) = state.journals.last().filter(|j| j.length != own.previous_length)
            {
                return refuse(before.header.name, "is cut short or damaged at its end");
            }
            let journal = match state.scan(own, bytes) {
                Ok(journal) => journal,
                Err(flaw) => return Ok(Err((name, flaw))),
            };
            let torn = journal.bytes.len() as u64 - journal.length;
            state.torn_tail = (torn > 0).then(|| {
                let what =
                    format!("ends in {torn} bytes of an unfinished write, which are dropped");
                at(disk, name, &Flaw::damaged(what))
            });
            state.journals.push(journal);
        }
        Ok(Ok(state))
    }

    /// Checks a journal's frames, and takes up the settings and positions in them.
    fn scan(&mut self, header: Header, bytes: Vec<u8>) -> Result<Journal, Flaw> {
        let (mut at, mut updates, mut printed) = (HEADER_BYTES, Vec::new(), Printed::All);
        self.unfinished = None;
        while at < bytes.len() {
            let damaged = || Flaw::damaged(format!("is damaged in the frame at byte {at}"));
            let body = match header.frame(&bytes, at) {
                Frame::Whole(body) => body,
                Frame::Torn => break,
                Frame::Damaged => return Err(damaged()),
            };
            let decoded = format2::decode(header.format, &bytes[body.clone()]);
            let (entry, more): (_, format2::Entry<'_>) = decoded.ok_or_else(damaged)?;
            match entry {
                stored::Entry::Settings(settings) => {
                    let (rules, reporting) = settings.read(more.settings).ok_or_else(damaged)?;
                    self.snapshot.adopt(rules, reporting).ok_or_else(damaged)?;
                    printed = Printed::All;
                }
                stored::Entry::Printed(seq) => printed = Printed::UpTo(seq),
                stored::Entry::Updates(entry) => {
                    self.snapshot.sources.stream = entry.stream.read();
                    let log = entry.log.map(|(place, log)| (place as usize, log.read()));
                    let file = log
                        .as_ref()
                        .and_then(|(_, log)| log.file)
                        .filter(|file| file.is_unfinished);
                    self.unfinished = file.map(|file| (file, at as u64));
                    log.into_iter()
                        .for_each(|(place, log)| self.snapshot.sources.set_log(place, log));
                    updates.push(body.clone());
                    printed = Printed::None;
                }
            }
            at = body.end;
        }
        Ok(Journal { header, bytes, updates, printed, length: at as u64 })
    }

    /// Tells the user what was dropped or got around.
    pub(super) fn print_notes(&self) {
        self.damage
            .iter()
            .chain(&self.torn_tail)
            .for_each(|note| note!(Kind::BadState, note.clone()));
    }

    pub(crate) fn rules(&self) -> Rules {
        self.snapshot.rules()
    }

    /// The newest format among its files.
    pub(crate) fn format(&self) -> u32 {
        self.journals.iter().fold(1, |newest, journal| newest.max(journal.header.format))
    }

    /// The file that the last update came from, if its line had no end.
    pub(crate) fn unfinished_line(&self) -> Option<FileMark> {
        self.unfinished.map(|(file, _)| file)
    }

    pub(crate) fn reporting(&self) -> &Reporting {
        &self.snapshot.reporting
    }

    pub(crate) fn sources(&self) -> &Sources {
        &self.snapshot.sources
    }

    /// The graph after all that was recorded.
    pub(crate) fn into_live_graph(self) -> LiveGraph {
        let mut live = self.snapshot.into_live_graph();
        let mut script = Script::default();
        for journal in &self.journals {
            for body in &journal.updates {
                let batch = journal.recorded(body).batch;
                batch.iter().for_each(|update| live.apply(update, &mut script));
                script.clear();
                live.release_departed(|_| false);
            }
        }
        live
    }

    /// An engine that has had all updates whose reports got out, and the updates that remain.
    ///
    /// A writer adds a frame or starts a journal only after flushing all reports so far. So only
    /// the last updates of the last journal are in doubt.
    pub(super) fn into_engine(
        mut self,
        reporting: Reporting,
        running: Running,
    ) -> Result<(Engine, Option<Recorded>)> {
        let last = self.journals.last_mut().expect("a state has a journal");
        let printed = last.printed;
        let body = last.updates.pop_if(|_| printed != Printed::All);
        let mut in_doubt = body.map(|body| last.recorded(&body));
        self.snapshot.choose(reporting);
        let mut engine = self.snapshot.into_engine(running)?;
        // The frames of a live run are tiny, and skipping is cheapest in bulk.
        let mut batch = Batch::new();
        for journal in &self.journals {
            for body in &journal.updates {
                journal.recorded(body).batch.iter().for_each(|update| batch.push(update));
                if batch.len() >= 1 << 16 {
                    engine.skip_admitted(&batch)?;
                    batch.clear();
                }
            }
        }
        if let (Printed::UpTo(seq), Some(last)) = (printed, &mut in_doubt) {
            let done = seq.saturating_sub(engine.seq() + batch.len() as u64) as usize;
            last.batch.iter().take(done).for_each(|update| batch.push(update));
            last.batch = last.batch.iter().skip(done).collect();
            in_doubt.take_if(|last| last.batch.is_empty());
        }
        engine.skip_admitted(&batch)?;
        engine.forget_findings();
        Ok((engine, in_doubt))
    }
}
