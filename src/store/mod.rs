//! State that survives: directories of snapshots and journals, and engines saved as one file.
//!
//! ```
//! use nearmost::{Engine, Update, store};
//!
//! let mut engine = Engine::builder().top(1).build()?;
//! engine.apply(Update::insert("a", "b"))?;
//! let mut saved = Vec::new();
//! store::save(&engine, &mut saved)?;
//!
//! let mut restored = store::restore(saved.as_slice())?;
//! restored.apply(Update::insert("b", "c"))?;
//! assert_eq!(restored.report()?.top()[0].node(), "b");
//! # Ok::<(), nearmost::Error>(())
//! ```

mod convert;
mod disk;
mod format1;
mod format2;
mod layout;
mod listing;
mod marks;
mod recover;
mod snapshot;
mod writer;

#[cfg(test)]
pub(crate) mod fake;
#[cfg(test)]
mod tests;

use std::io::{Read, Write};
use std::path::Path;

pub(crate) use disk::{Directory, Disk};

pub(crate) use marks::{
    Digest, FileMark, LogMark, Mark, OPENING, Sources, Start, file_hash, fingerprint,
};
pub(crate) use recover::{Recorded, State};
pub(crate) use writer::{Claim, Position, Store};

use self::layout::{Flaw, HEADER_BYTES, Header, Kind, Name};
use self::listing::{Listing, at, beside_a_writer, read_snapshot};
use self::snapshot::{Bodies, Snapshot};
use crate::engine::{Engine, EngineBuilder};
use crate::model::diagnostic::{self, message};
use crate::model::error::{Error, Result};

/// Writes an engine's graph, clock, settings and caches. Every later release can restore them.
///
/// # Errors
/// The writer fails.
pub fn save(engine: &Engine, mut writer: impl Write) -> Result<()> {
    let format = format_for(engine);
    let header = Header { format, name: Name::snapshot(0), store: 0, previous_length: 0 };
    let file = Bodies::new(format, engine, &Sources::default()).to_file(header);
    let written = writer.write_all(&file).and_then(|()| writer.flush());
    written.map_err(|error| Error::io("cannot save the engine", error))
}

/// Reads an engine that [`save`] wrote, with the default threads and memory.
///
/// # Errors
/// The reader fails, or its bytes are damaged, foreign or of a newer format.
pub fn restore(reader: impl Read) -> Result<Engine> {
    restore_with(reader, Engine::builder())
}

/// [`restore`] with the choices that are not saved: the builder's `threads`, `memory`,
/// `allow_late`, `verify` and `monitor`. Its other settings give way to the saved ones.
///
/// # Errors
/// As for [`restore`].
pub fn restore_with(mut reader: impl Read, builder: EngineBuilder) -> Result<Engine> {
    let failed = |error| Error::io("cannot read the saved engine", error);
    let refuse = |flaw: Flaw| diagnostic::Kind::BadState.error(message!("the saved engine {flaw}"));
    let mut file = Vec::new();
    reader.by_ref().take(HEADER_BYTES as u64).read_to_end(&mut file).map_err(failed)?;
    let header = Header::parse(&file).map_err(refuse)?;
    if header.name.kind != Kind::Snapshot {
        return Err(refuse(Flaw::damaged("is a journal")));
    }
    reader.read_to_end(&mut file).map_err(failed)?;
    Snapshot::parse(header, &file).map_err(refuse)?.into_engine(builder.running)
}

/// The oldest format that holds an engine.
fn format_for(engine: &Engine) -> u32 {
    let live = engine.live_graph();
    match live.clock.offsets.others().next() {
        Some(_) => 2,
        None => format2::Settings::new(live.rules(), engine.reporting()).format(),
    }
}

/// Reads a state directory, even while another process writes to it.
pub(crate) fn read(path: &Path) -> Result<State> {
    let state = State::read(&Directory(path.to_owned()))?;
    state.print_notes();
    Ok(state)
}

/// Checks every snapshot with the journals after it, and that all lead to one graph.
pub(crate) fn verify(disk: &dyn Disk) -> Result<State> {
    let summary = |state: State| {
        let live = state.into_live_graph();
        (live.clock.clone(), fingerprint(&live.to_graph()))
    };
    // These flaws are told only of a state that can be read in spite of them.
    let refuse = |name, flaw: Flaw| {
        let comfort = "; the state itself is whole, and new snapshots replace this file";
        diagnostic::Kind::BadState.error(message!(at(disk, name, &flaw), comfort))
    };
    let check = |listing: &Listing| {
        let mut later = None;
        for name in listing.snapshots.iter().rev().take(2).copied().map(Name::snapshot) {
            let (header, snapshot) =
                read_snapshot(disk, name)?.map_err(|flaw| refuse(name, flaw))?;
            if snapshot.cache_is_damaged {
                return Err(refuse(name, Flaw::damaged("has a damaged cache")));
            }
            let state = State::follow(disk, listing, header, snapshot)?;
            let found = summary(state.map_err(|(name, flaw)| refuse(name, flaw))?);
            // A running writer may have added updates between the two readings.
            if later
                .replace(found.clone())
                .is_some_and(|later| later.0.seq >= found.0.seq && later != found)
            {
                return Err(refuse(
                    name,
                    Flaw::damaged("and its journal do not lead to the newer state"),
                ));
            }
        }
        Ok(())
    };
    let flawless = beside_a_writer(disk, check);
    let state = State::read(disk)?;
    flawless?;
    state.print_notes();
    Ok(state)
}
