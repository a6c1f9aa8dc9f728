//! The files of a state directory, read one at a time.

use std::io;

use super::disk::Disk;
use super::layout::{Flaw, HEADER_BYTES, Header, Kind, LOCK, Name};
use super::snapshot::Snapshot;
use crate::model::diagnostic::{self, Message, message, setting};
use crate::model::error::{Error, Result};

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
            let path = disk.path();
            match error.kind() {
                io::ErrorKind::NotFound | io::ErrorKind::NotADirectory => {
                    diagnostic::Kind::BadState
                        .error(message!(path, " is not a state directory: {error}"))
                }
                _ => Error::io(format!("cannot list {}", path.display()), error),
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
Err(diagnostic::Kind::BadState.error(message!(disk.path(), " is not a state directory: it holds other files, such as {name:?}; name a file to read, or a new or empty directory for ", setting("state"))))
            }
            _ => Ok(()),
        }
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
pub(super) fn read_file(disk: &dyn Disk, name: Name) -> Result<Result<(Header, Vec<u8>), Flaw>> {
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

pub(super) fn at(disk: &dyn Disk, name: Name, flaw: &Flaw) -> Message {
    message!(disk.path().join(name.to_string()).as_path(), " {flaw}")
}

pub(super) fn refusal(disk: &dyn Disk, name: Name, flaw: &Flaw) -> Error {
    let remedy = match flaw {
        Flaw::Newer(_) => "",
        Flaw::Damaged(_) => {
            "; nothing was changed: restore the directory from a backup, or replay the input \
             into a new one"
        }
    };
    diagnostic::Kind::BadState.error(message!(at(disk, name, flaw), remedy))
}
