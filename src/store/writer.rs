//! The one writer of a state directory: journal frames, and snapshots that replace them.

use std::hash::{BuildHasher, RandomState};
use std::io;
use std::sync::Arc;

use super::disk::{Disk, DiskFile, Lock};
use super::layout::{HEADER_BYTES, Header, LOCK, Name};
use super::listing::Listing;
use super::marks::{LogMark, Mark, Sources};
use super::recover::{Recorded, State};
use super::snapshot::Bodies;
use super::{format_for, format1 as stored, format2};
use crate::engine::{Engine, Reporting, Rules, Running};
use crate::model::diagnostic::{Kind, message, setting};
use crate::model::error::{Error, Result};
use crate::model::update::Batch;

/// A journal may grow to the size of a snapshot, or to this, before a snapshot replaces it.
const LEAST_JOURNAL_LIMIT: u64 = 4 << 20;

/// A directory, and whether writes to it are synced.
#[derive(Clone)]
struct Files {
    disk: Arc<dyn Disk>,
    sync: bool,
}

impl Files {
    fn failed(&self, action: &str, name: &str) -> impl FnOnce(io::Error) -> Error {
        move |error| {
            Error::io(format!("cannot {action} {}", self.disk.path().join(name).display()), error)
        }
    }

    /// Shortens a journal durably, and returns it open.
    fn cut(&self, name: Name, length: u64) -> Result<Box<dyn DiskFile>> {
        let name = name.to_string();
        let reopen = || {
            let mut journal = self.disk.open(&name)?;
            journal.truncate(length)?;
            if self.sync {
                journal.sync()?;
                self.disk.sync()?;
            }
            Ok(journal)
        };
        reopen().map_err(self.failed("write", &name))
    }

    /// Makes a file appear whole or not at all, and returns it open.
    fn publish(&self, name: Name, bytes: &[u8]) -> Result<Box<dyn DiskFile>> {
        let (temporary, name) = (name.temporary(), name.to_string());
        let write = || {
            let mut file = self.disk.open(&temporary)?;
            file.truncate(0)?;
            file.append(bytes)?;
            if self.sync {
                file.sync()?;
            }
            self.disk.rename(&temporary, &name)?;
            if self.sync {
                self.disk.sync()?;
            }
            Ok(file)
        };
        write().map_err(self.failed("write", &name)).inspect_err(|_| {
            // On a full disk, this gives the space back. If it fails, the next snapshot does it.
            let _ = self.disk.remove(&temporary);
        })
    }
}

/// The right to write to a directory that has not been changed yet.
pub(crate) struct Claim {
    files: Files,
    lock: Lock,
}

impl Claim {
    /// Locks a directory, creating it if need be, and reads the state in it.
    pub(crate) fn new(disk: Arc<dyn Disk>, sync: bool) -> Result<(Self, Option<State>)> {
        let files = Files { disk, sync };
        let (disk, path) = (&*files.disk, files.disk.path());
        disk.create().map_err(|error| match error.kind() {
            io::ErrorKind::AlreadyExists | io::ErrorKind::NotADirectory => Kind::BadState
                .error(message!(path, " is a file, and ", setting("state"), " needs a directory")),
            _ => Error::io(format!("cannot create {}", path.display()), error),
        })?;
        let listing = Listing::new(disk)?;
        if !listing.has_lock {
            // A directory that is going to be refused must not even gain a lock file.
            State::find(disk, &listing)?;
        }
        let lock = disk.lock(LOCK).map_err(files.failed("lock", LOCK))?.ok_or_else(|| {
let shown = path.display();
Kind::Locked.error(message!(path.join(LOCK).as_path(), " is locked: another nearmost is writing to this state; stop it first, or look at the state with `nearmost rank {shown}`"))
        })?;
        let state = State::find(disk, &Listing::new(disk)?)?;
        Ok((Self { files, lock }, state))
    }

    pub(crate) fn path(&self) -> &std::path::Path {
        self.files.disk.path()
    }

    /// Starts a state at the engine's graph.
    pub(crate) fn create(self, engine: &Engine, sources: Sources) -> Result<Store> {
        let id = RandomState::new().hash_one(std::time::SystemTime::now());
        let format = format_for(engine);
        let header = Header { format, name: Name::journal(0), store: id, previous_length: 0 };
        let journal = self.files.publish(header.name, &header.to_bytes())?;

        let bodies = Arc::new(Bodies::new(format, engine, &sources));
        let settings = (engine.live_graph().rules(), engine.reporting().clone());
        let mut store = self.into_store(header, journal, sources, settings);
        store.snapshot_after_journal(bodies).write()?;
        Ok(store)
    }

    /// Takes back the last update of a state, which came from a line that has since grown.
    pub(crate) fn retract(&self, state: State) -> Result<State> {
        let Some(((_, start), last)) = state.unfinished.zip(state.journals.last()) else {
            return Ok(state);
        };
        self.files.cut(last.header.name, start)?;
        State::read(&*self.files.disk)
    }

    /// Carries on from a state. Gives the updates whose reports may not have got out.
    ///
    /// They must be applied, and their reports flushed, before anything else is recorded.
    pub(crate) fn resume(
        self,
        state: State,
        reporting: Reporting,
        running: Running,
    ) -> Result<(Store, Engine, Option<Recorded>)> {
        state.print_notes();
        let last = state.journals.last().expect("a state has a journal");
        // The last run may have died before it synced what this run is about to report.
        let journal = self.files.cut(last.header.name, last.length)?;
        let settings = (state.rules(), state.reporting().clone());
        let mut store = self.into_store(last.header, journal, state.sources().clone(), settings);
        store.length = last.length;
        store.base = state.journals[0].header.name.generation;
        store.snapshot_bytes = state.snapshot.length;
        store.journaled = state.journals.iter().map(|j| j.length - HEADER_BYTES as u64).sum();
        store.needs_repair = !state.damage.is_empty();
        store.ends_unfinished = state.unfinished.is_some();
        let (engine, in_doubt) = state.into_engine(reporting, running)?;
        Ok((store, engine, in_doubt))
    }

    fn into_store(
        self,
        header: Header,
        journal: Box<dyn DiskFile>,
        sources: Sources,
        settings: (Rules, Reporting),
    ) -> Store {
        Store {
            files: self.files,
            _lock: self.lock,
            header,
            journal,
            length: HEADER_BYTES as u64,
            base: 0,
            snapshot_bytes: 0,
            journaled: 0,
            replaced: 0,
            needs_repair: false,
            ends_unfinished: false,
            poisoned: false,
            sources,
            settings,
            frame: Vec::new(),
        }
    }
}

/// Where the input stands after a batch.
pub(crate) struct Position<'a> {
    pub(crate) stream: Mark,
    /// The log being read, and its place among the known logs.
    pub(crate) log: Option<(usize, &'a LogMark)>,
}

/// An open state directory. Call its methods only when all reports so far have been flushed.
pub(crate) struct Store {
    files: Files,
    _lock: Lock,
    header: Header,
    journal: Box<dyn DiskFile>,
    length: u64,
    /// The generation of the newest snapshot that is sound, or is being written.
    base: u64,
    snapshot_bytes: u64,
    /// Bytes of frames since that snapshot, and between it and the one before.
    journaled: u64,
    replaced: u64,
    needs_repair: bool,
    /// Whether the last update may have to be taken back, so that no snapshot may hold it.
    ends_unfinished: bool,
    /// After a failed write, nothing is known of what the disk holds.
    poisoned: bool,
    sources: Sources,
    settings: (Rules, Reporting),
    frame: Vec<u8>,
}

impl Store {
    pub(crate) fn sources(&self) -> &Sources {
        &self.sources
    }

    /// Makes the engine's settings durable, if they have changed.
    pub(crate) fn remember_settings(&mut self, engine: &Engine) -> Result<()> {
        let (rules, reporting) = (engine.live_graph().rules(), engine.reporting());
        if rules != self.settings.0 || *reporting != self.settings.1 {
            let more = format2::Entry {
                settings: format2::Settings::new(rules, reporting),
                ..Default::default()
            };
            if more.settings.format() > self.header.format {
                self.start_journal(more.settings.format())?;
            }
            self.append(&stored::Entry::Settings(stored::Settings::new(rules, reporting)), &more)?;
            self.settings = (rules, reporting.clone());
        }
        Ok(())
    }

    /// Makes updates durable, before they are applied.
    pub(crate) fn record(&mut self, batch: &Batch, step: bool, after: Position<'_>) -> Result<()> {
        let mut more = format2::Entry::default();
        if self.settings.0.weighting.is_some() {
            more.weights
                .extend(batch.iter().map(|update| update.weight.map(format2::Decimal::from)));
        }
        if batch.iter().any(|update| update.partition > 0) {
            more.partitions.extend(batch.iter().map(|update| update.partition));
            if self.header.format < 2 {
                self.start_journal(2)?;
            }
        }
        let updates = stored::Updates {
            step,
            stream: after.stream.into(),
            log: after.log.map(|(place, log)| (place as u64, log.into())),
            updates: batch.iter().map(Into::into).collect(),
        };
        self.append(&stored::Entry::Updates(updates), &more)?;
        self.ends_unfinished =
            after.log.and_then(|(_, log)| log.file).is_some_and(|file| file.is_unfinished);
        self.sources.stream = after.stream;
        if let Some((place, log)) = after.log {
            self.sources.set_log(place, log.clone());
        }
        Ok(())
    }

    /// Spares the next run repeating the reports of the updates up to `seq`.
    pub(crate) fn note_printed(&mut self, seq: u64) -> Result<()> {
        self.append(&stored::Entry::Printed(seq), &format2::Entry::default())
    }

    /// Whether the last update came from a line without an end. No snapshot may begin while it is
    /// the last, except for repair.
    pub(crate) fn ends_unfinished(&self) -> bool {
        self.ends_unfinished && !self.needs_repair
    }

    /// Whether anything has happened that a snapshot could hold.
    pub(crate) fn is_dirty(&self) -> bool {
        self.journaled > 0 && !self.ends_unfinished || self.needs_repair
    }

    /// Whether a snapshot is needed to keep the directory small and sound.
    pub(crate) fn needs_snapshot(&self) -> bool {
        self.journaled >= self.snapshot_bytes.max(LEAST_JOURNAL_LIMIT) || self.needs_repair
    }

    /// Starts a new journal and captures the engine, which has applied all that was recorded.
    ///
    /// Recording may go on while the snapshot is written, but no other may begin until it has been.
    pub(crate) fn begin_snapshot(&mut self, engine: &Engine) -> Result<PendingSnapshot> {
        self.start_journal(self.header.format)?;
        Ok(self.snapshot_after_journal(Arc::new(Bodies::new(
            self.header.format,
            engine,
            &self.sources,
        ))))
    }

    /// Leaves the directory quick to open, and about twice the size of a snapshot.
    pub(crate) fn close(&mut self, engine: &Engine) -> Result<()> {
        let mut bodies = None;
        // The second snapshot retires the long journal that the first keeps as its fallback.
        while self.is_dirty() || !self.ends_unfinished && self.replaced > self.snapshot_bytes / 2 {
            self.start_journal(self.header.format)?;
            let bodies = bodies.get_or_insert_with(|| {
                Arc::new(Bodies::new(self.header.format, engine, &self.sources))
            });
            self.snapshot_after_journal(Arc::clone(bodies)).write()?;
        }
        Ok(())
    }

    fn start_journal(&mut self, format: u32) -> Result<()> {
        let name = Name::journal(self.header.name.generation + 1);
        let header = Header { format, name, previous_length: self.length, ..self.header };
        self.journal = self.guarded(|store| store.files.publish(name, &header.to_bytes()))?;
        (self.header, self.length, self.ends_unfinished) = (header, HEADER_BYTES as u64, false);
        Ok(())
    }

    fn snapshot_after_journal(&mut self, bodies: Arc<Bodies>) -> PendingSnapshot {
        let generation = self.header.name.generation;
        self.snapshot_bytes = bodies.len();
        self.replaced = std::mem::take(&mut self.journaled);
        self.needs_repair = false;
        PendingSnapshot {
            files: self.files.clone(),
            header: Header { name: Name::snapshot(generation), previous_length: 0, ..self.header },
            fallback: std::mem::replace(&mut self.base, generation),
            bodies,
        }
    }

    fn append(&mut self, entry: &stored::Entry<'_>, more: &format2::Entry<'_>) -> Result<()> {
        self.guarded(|store| {
            let Self { header, journal, frame, length, files, .. } = store;
            frame.clear();
            header.push_frame(frame, *length, |body| {
                format2::encode(header.format, entry, more, body)
            });
            let mut written = journal.append(frame);
            if written.is_ok() && files.sync {
                written = journal.sync();
            }
            written.map_err(|error| {
                // After a failed sync the system may show bytes that it will never write.
                let _ = journal.truncate(*length);
                files.failed("write", &header.name.to_string())(error)
            })
        })?;
        self.length += self.frame.len() as u64;
        self.journaled += self.frame.len() as u64;
        Ok(())
    }

    fn guarded<T>(&mut self, write: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        if self.poisoned {
            return Err(Kind::Failed.error(message!(
                "an earlier write to ",
                self.files.disk.path(),
                " failed"
            )));
        }
        write(self).inspect_err(|_| self.poisoned = true)
    }
}

/// A snapshot that has been captured and can be written on any thread.
#[must_use]
pub(crate) struct PendingSnapshot {
    files: Files,
    header: Header,
    /// The generation of the snapshot that stays, with its journals, in case this one decays.
    fallback: u64,
    bodies: Arc<Bodies>,
}

impl PendingSnapshot {
    pub(crate) fn write(self) -> Result<()> {
        let Self { files, header, fallback, bodies } = self;
        files.publish(header.name, &bodies.to_file(header))?;
        let Listing { snapshots, journals, temporary, .. } = Listing::new(&*files.disk)?;
        let kept = [fallback, header.name.generation];
        let snapshots = snapshots.into_iter().filter(|n| !kept.contains(n)).map(Name::snapshot);
        let journals = journals.into_iter().filter(|&n| n < fallback).map(Name::journal);
        // The writer may be starting a journal in a newer format just now.
        let next = Name::journal(header.name.generation + 1).temporary();
        let temporary = temporary.into_iter().filter(|name| *name != next);
        for name in snapshots.chain(journals).map(|name| name.to_string()).chain(temporary) {
            files.disk.remove(&name).map_err(files.failed("remove", &name))?;
        }
        Ok(())
    }
}
