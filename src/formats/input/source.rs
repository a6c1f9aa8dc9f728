//! The bytes of a file, a pipe or a caller's reader, as they are stored.

use std::fs::File;
use std::io::{self, ErrorKind, Read};
use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::time::Duration;

use super::bad_input;
use super::follow::Followed;
use super::system::{self, is_readable};
use crate::model::diagnostic::note;
use crate::model::error::{Error, Result};
use crate::model::monitor::Monitor;

/// How often a waiting read looks for a cancellation, or for growth of a followed file.
const PATIENCE: Duration = Duration::from_millis(20);

/// How many bytes are read between two reports of progress.
const PROGRESS_BYTES: u64 = 1 << 20;

/// What stays within reach of a source that decoders have wrapped.
#[derive(Debug, Default)]
pub(super) struct Tap {
    pub(super) bytes_read: AtomicU64,
    /// Whether a read may wait for input. If not, it fails with `WouldBlock`.
    pub(super) may_wait: AtomicBool,
    /// Whether an error came from the source itself, and not from a decoder above it.
    pub(super) failed: AtomicBool,
    pub(super) cancelled: AtomicBool,
    pub(super) reports_progress: AtomicBool,
    pub(super) truncated: AtomicBool,
}

enum Kind {
    /// Never keeps a read waiting, as far as can be told.
    Ready(Box<dyn Read + Send>),
    Pipe(File),
    Followed(Followed),
}

pub(in crate::formats) struct Source {
    kind: Kind,
    monitor: Option<Arc<Monitor>>,
    pub(super) name: String,
    pub(super) size: Option<u64>,
    pub(super) tap: Arc<Tap>,
}

impl Source {
    pub(in crate::formats) fn new(name: &str, reader: impl Read + Send + 'static) -> Self {
        Self::of_kind(name.to_owned(), Kind::Ready(Box::new(reader)), None)
    }

    /// Opens a path, or standard input for `-`. Only a regular file can be followed, and it need
    /// not exist yet.
    pub(in crate::formats) fn open(path: &Path, follow: bool) -> Result<Self> {
        let is_stdin = path == Path::new("-");
        let name = if is_stdin { "stdin".to_owned() } else { path.display().to_string() };
        let opened = if is_stdin { system::stdin() } else { File::open(path) };
        if follow && opened.as_ref().is_err_and(|error| error.kind() == ErrorKind::NotFound) {
            note!(crate::diagnostic::Kind::Status, path, ": waiting for the file to appear");
            return Ok(Self::of_kind(name, Kind::Followed(Followed::new(path, None)), None));
        }
        let (metadata, file) =
            opened.and_then(|file| Ok((file.metadata()?, file))).map_err(|error| {
                match error.kind() {
                    ErrorKind::NotFound | ErrorKind::NotADirectory => {
                        bad_input(&name, "no such file")
                    }
                    _ => Error::io(format!("cannot open {name}"), error),
                }
            })?;
        if metadata.is_dir() {
            return Err(bad_input(&name, "expected a file, but it is a directory"));
        }
        Ok(if !metadata.is_file() {
            Self::of_kind(name, Kind::Pipe(file), None)
        } else if follow && !is_stdin {
            Self::of_kind(name, Kind::Followed(Followed::new(path, Some(file))), None)
        } else {
            Self::of_kind(name, Kind::Ready(Box::new(file)), Some(metadata.len()))
        })
    }

    fn of_kind(name: String, kind: Kind, size: Option<u64>) -> Self {
        Self { kind, monitor: None, name, size, tap: Arc::default() }
    }

    /// Makes a read fail soon after the monitor is cancelled, even a waiting one.
    pub(in crate::formats) fn watched_by(self, monitor: Option<Arc<Monitor>>) -> Self {
        Self { monitor, ..self }
    }

    pub(in crate::formats) fn is_followed(&self) -> bool {
        matches!(self.kind, Kind::Followed(_))
    }

    pub(super) fn is_always_ready(&self) -> bool {
        matches!(self.kind, Kind::Ready(_))
    }

    fn count(&self, bytes: u64) {
        let before = self.tap.bytes_read.fetch_add(bytes, Relaxed);
        if before % PROGRESS_BYTES + bytes >= PROGRESS_BYTES
            && self.tap.reports_progress.load(Relaxed)
            && let (Some(monitor), Some(size)) = (&self.monitor, self.size)
        {
            monitor.progress(size.min(before + bytes), size);
        }
    }

    /// `None` if nothing has arrived yet.
    fn try_read(&mut self, buffer: &mut [u8], may_wait: bool) -> io::Result<Option<usize>> {
        let patience = if may_wait { PATIENCE } else { Duration::ZERO };
        match &mut self.kind {
            Kind::Ready(reader) => reader.read(buffer).map(Some),
            Kind::Pipe(pipe) => {
                let just_read = may_wait && self.monitor.is_none();
                if !just_read && !is_readable(pipe, patience)? {
                    return Ok(None);
                }
                match pipe.read(buffer) {
                    // Whoever made the pipe may have made it non-blocking.
                    Err(error) if error.kind() == ErrorKind::WouldBlock => {
                        is_readable(pipe, patience).map(|_| None)
                    }
                    outcome => outcome.map(Some),
                }
            }
            Kind::Followed(followed) => {
                let count = followed.try_read(buffer, &self.tap)?;
                if count.is_none() {
                    std::thread::sleep(patience);
                }
                Ok(count)
            }
        }
    }
}

impl Read for Source {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let may_wait = self.tap.may_wait.load(Relaxed);
        let error = loop {
            if self.monitor.as_ref().is_some_and(|monitor| monitor.is_cancelled()) {
                self.tap.cancelled.store(true, Relaxed);
                break io::Error::other("cancelled");
            }
            match self.try_read(buffer, may_wait) {
                Ok(Some(count)) => {
                    self.count(count as u64);
                    return Ok(count);
                }
                Ok(None) if may_wait => {}
                Ok(None) => return Err(ErrorKind::WouldBlock.into()),
                Err(error) if error.kind() == ErrorKind::Interrupted => {}
                Err(error) if error.kind() == ErrorKind::WouldBlock => {
                    break io::Error::other(error);
                }
                Err(error) => break error,
            }
        };
        self.tap.failed.store(true, Relaxed);
        Err(error)
    }
}
