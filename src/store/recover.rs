//! Reads a state directory, and changes nothing in it.

use std::io;
use std::ops::Range;

use tracing::warn;

use super::disk::Disk;
use super::format1::{self as stored, decode};
use super::layout::{Flaw, Frame, HEADER_BYTES, Header, Kind, LOCK, Name};
use super::marks::Sources;
use super::snapshot::Snapshot;
use crate::engine::{Engine, LiveGraph, Reporting, Rules, Running};
use crate::model::error::{Error, Result};
use crate::model::update::Batch;

/// A reader starts again at most this often when a writer replaces files under it.
const ATTEMPTS: usize = 100;

/// What a directory holds.
#[derive(Debug, Default, PartialEq)]
pub(super) struct Listing {
    /// Generations, in increasing order.
    pub(super) snapshots: Vec<u64>,
    pub(super) journals: Vec<u64>,
    pub(super) temporary: Vec<String>,
    pub(super) has_lock: bool,
    foreign: Vec<String>,
}

impl Listing {
    pub(super) fn new(disk: &dyn Disk) -> Result<Self> {
        let mut names = disk.list().map_err(|error| {
            let path = disk.path().display();
            match error.kind() {
                io::ErrorKind::NotFound | io::ErrorKind::NotADirectory => {
                    Error::Invalid(format!("{path} is not a state directory: {error}"))
                }
                _ => Error::io(format!("cannot list {path}"), error),
            }
        })?;
        names.sort();
        let mut listing = Self::default();
        for text in names {
            match Name::parse(&text) {
                Some(Name { kind: Kind::Snapshot, generation }) => {
                    listing.snapshots.push(generation)
                }
                Some(Name { kind: Kind::Journal, generation }) => listing.journals.push(generation),
                None if Name::is_temporary(&text) => listing.temporary.push(text),
                None if text == LOCK => listing.has_lock = true,
                // The root of a fresh volume is a natural place for a state.
                None if text == "lost+found" => {}
                None => listing.foreign.push(text),
            }
        }
        listing.snapshots.sort_unstable();
        listing.journals.sort_unstable();
        Ok(listing)
    }

    /// Refuses a directory that has files, but none of a store's.
    pub(super) fn refuse_foreign(&self, disk: &dyn Disk) -> Result<()> {
        match self.foreign.first() {
            Some(name) if self.snapshots.is_empty() && self.journals.is_empty() => {
                Err(Error::Invalid(format!(
                    "{} is not a state directory: it holds other files, such as {name:?}; \
                     name a file to read, or a new or empty directory for --state",
                    disk.path().display()
                )))
            }
            _ => Ok(()),
        }
    }
}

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
        let Some(stored::Entry::Updates(entry)) = decode(&self.bytes[body.clone()]) else {
            unreachable!("the frame was decoded when the journal was read");
        };
        let batch = entry.updates.into_iter().map(stored::Update::read).collect();
        Recorded { batch, step: entry.step }
    }
}

/// The newest sound snapshot, and all that was recorded after it.
pub(crate) struct State {
    pub(super) snapshot: Snapshot,
    /// The first follows the snapshot. Never empty.
    pub(super) journals: Vec<Journal>,
    /// Damage that was got around, each with its file.
    pub(super) damage: Vec<String>,
    torn_tail: Option<String>,
}

impl State {
    /// Reads a directory that a writer may be changing.
    pub(super) fn read(disk: &dyn Disk) -> Result<Self> {
        let state = beside_a_writer(disk, |listing| Self::find(disk, listing))?;
        state.ok_or_else(|| {
            let path = disk.path().display();
            Error::Invalid(format!("{path} holds no state; `--state {path}` starts one"))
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
                    let mut state = Self::follow(disk, listing, header, snapshot)?;
                    state.damage.extend(flaws.iter().map(|(name, flaw)| {
                        format!(
                            "{}; {} and its journal serve instead",
                            at(disk, *name, flaw),
                            header.name
                        )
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

    /// Reads the journals that follow a snapshot.
    pub(super) fn follow(
        disk: &dyn Disk,
        listing: &Listing,
        header: Header,
        snapshot: Snapshot,
    ) -> Result<Self> {
        let mut state =
            Self { snapshot, journals: Vec::new(), damage: Vec::new(), torn_tail: None };
        if state.snapshot.cache_is_damaged {
            let flaw = Flaw::damaged("has a damaged cache, which is computed again");
            state.damage.push(at(disk, header.name, &flaw));
        }
        let first = header.name.generation;
        let last = listing.journals.iter().chain(&listing.snapshots).fold(first, |a, &b| a.max(b));
        for generation in first..=last {
            let name = Name::journal(generation);
            let refuse = |name, what: &str| refusal(disk, name, &Flaw::damaged(what));
            if !listing.journals.contains(&generation) {
                return Err(refuse(name, "is missing"));
            }
            let (own, bytes) = read_file(disk, name)?.map_err(|flaw| refusal(disk, name, &flaw))?;
            if own.store != header.store {
                return Err(refuse(name, &format!("and {} are of different states", header.name)));
            }
            if let Some(before) = state.journals.last().filter(|j| j.length != own.previous_length)
            {
                return Err(refuse(before.header.name, "is cut short or damaged at its end"));
            }
            let journal = state.scan(own, bytes).map_err(|flaw| refusal(disk, name, &flaw))?;
            let torn = journal.bytes.len() as u64 - journal.length;
            state.torn_tail = (torn > 0).then(|| {
                let what =
                    format!("ends in {torn} bytes of an unfinished write, which are dropped");
                at(disk, name, &Flaw::damaged(what))
            });
            state.journals.push(journal);
        }
        Ok(state)
    }

    /// Checks a journal's frames, and takes up the settings and positions in them.
    fn scan(&mut self, header: Header, bytes: Vec<u8>) -> Result<Journal, Flaw> {
        let (mut at, mut updates, mut printed) = (HEADER_BYTES, Vec::new(), Printed::All);
        while at < bytes.len() {
            let damaged = || Flaw::damaged(format!("is damaged in the frame at byte {at}"));
            let body = match header.frame(&bytes, at) {
                Frame::Whole(body) => body,
                Frame::Torn => break,
                Frame::Damaged => return Err(damaged()),
            };
            match decode(&bytes[body.clone()]).ok_or_else(damaged)? {
                stored::Entry::Settings(settings) => {
                    let (rules, reporting) = settings.read().ok_or_else(damaged)?;
                    self.snapshot.adopt(rules, reporting).ok_or_else(damaged)?;
                    printed = Printed::All;
                }
                stored::Entry::Printed(seq) => printed = Printed::UpTo(seq),
                stored::Entry::Updates(entry) => {
                    self.snapshot.sources.stream = entry.stream.read();
                    if let Some((place, log)) = entry.log {
                        self.snapshot.sources.set_log(place as usize, log.read());
                    }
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
        self.damage.iter().chain(&self.torn_tail).for_each(|note| warn!("{note}"));
    }

    pub(crate) fn rules(&self) -> Rules {
        self.snapshot.rules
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
        let mut changes = Vec::new();
        for journal in &self.journals {
            for body in &journal.updates {
                let batch = journal.recorded(body).batch;
                batch.iter().for_each(|update| live.apply(update, &mut changes));
                changes.clear();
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
        self.snapshot.reporting = reporting;
        let mut engine = self.snapshot.into_engine(running);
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
        Ok((engine, in_doubt))
    }
}

/// Tries `read` again for as long as it fails while the directory changes.
pub(super) fn beside_a_writer<T>(
    disk: &dyn Disk,
    read: impl Fn(&Listing) -> Result<T>,
) -> Result<T> {
    let mut listing = Listing::new(disk)?;
    for _ in 1..ATTEMPTS {
        let outcome = read(&listing);
        if outcome.is_ok() {
            return outcome;
        }
        let before = std::mem::replace(&mut listing, Listing::new(disk)?);
        if before == listing {
            return outcome;
        }
    }
    read(&listing)
}

pub(super) fn read_snapshot(
    disk: &dyn Disk,
    name: Name,
) -> Result<Result<(Header, Snapshot), Flaw>> {
    let file = read_file(disk, name)?;
    Ok(file.and_then(|(header, bytes)| Ok((header, Snapshot::parse(header, &bytes)?))))
}

/// Reads a whole file only once its header has shown it to be ours.
fn read_file(disk: &dyn Disk, name: Name) -> Result<Result<(Header, Vec<u8>), Flaw>> {
    let text = name.to_string();
    let read = |limit| {
        let failed = |e| Error::io(format!("cannot read {}", disk.path().join(&text).display()), e);
        disk.read(&text, limit).map_err(failed)
    };
    Ok(match Header::parse(&read(HEADER_BYTES as u64)?) {
        Ok(header) if header.name == name => Ok((header, read(u64::MAX)?)),
        Ok(header) => Err(Flaw::damaged(format!("was written as {}", header.name))),
        Err(flaw) => Err(flaw),
    })
}

fn at(disk: &dyn Disk, name: Name, flaw: &Flaw) -> String {
    format!("{} {flaw}", disk.path().join(name.to_string()).display())
}

pub(super) fn refusal(disk: &dyn Disk, name: Name, flaw: &Flaw) -> Error {
    let remedy = match flaw {
        Flaw::Newer(_) => "",
        Flaw::Damaged(_) => {
            "; nothing was changed: restore the directory from a backup, or replay the input \
             into a new one"
        }
    };
    Error::Invalid(format!("{}{remedy}", at(disk, name, flaw)))
}
