//! A file that grows, and ends only when it is rotated away or truncated.

use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};
use std::sync::atomic::Ordering::Relaxed;

use super::source::Tap;
use super::system::{is_same_file, read_at};

/// How many of the last bytes read must still be in place for the file to count as the same.
const WITNESS_BYTES: usize = 256;

pub(super) struct Followed {
    path: PathBuf,
    /// `None` until the path exists.
    file: Option<File>,
    position: u64,
    witness: Vec<u8>,
}

impl Followed {
    pub(super) fn new(path: &Path, file: Option<File>) -> Self {
        Self { path: path.to_owned(), file, position: 0, witness: Vec::new() }
    }

    /// `None` if the file has not grown, and 0 once the path stands for other content.
    pub(super) fn try_read(&mut self, buffer: &mut [u8], tap: &Tap) -> io::Result<Option<usize>> {
        let file = match &self.file {
            Some(file) => file,
            None => match File::open(&self.path) {
                Err(error) if error.kind() == io::ErrorKind::NotFound => return Ok(None),
                opened => &*self.file.insert(opened?),
            },
        };
        // Asked first, so that what was written just before the rotation is still read.
        let replaced = is_replaced(&self.path, file)?;
        if self.witness.is_empty() {
            self.position = hole_length(file, buffer)?;
            tap.bytes_read.store(self.position, Relaxed);
        }
        let count = read_at(file, buffer, self.position)?;
        // Asked last, so that bytes from the middle of new content are never passed on.
        if is_truncated(file, self.position, &self.witness)? {
            tap.truncated.store(true, Relaxed);
            return Ok(Some(0));
        }
        if self.witness.is_empty() && buffer[..count].starts_with(&[0, 0]) {
            // The hole has only just been made.
            return Ok(None);
        }
        self.position += count as u64;
        self.witness.extend_from_slice(&buffer[count.saturating_sub(WITNESS_BYTES)..count]);
        self.witness.drain(..self.witness.len().saturating_sub(WITNESS_BYTES));
        Ok((count > 0 || replaced).then_some(count))
    }
}

/// How many NULs open the file. A writer without `O_APPEND` goes on at its old offset after a
/// truncation, and leaves them before it. One alone is part of UTF-16.
fn hole_length(file: &File, buffer: &mut [u8]) -> io::Result<u64> {
    let mut length = 0;
    loop {
        let count = read_at(file, buffer, length)?;
        let zeros = buffer[..count].iter().take_while(|&&byte| byte == 0).count();
        length += zeros as u64;
        if zeros < count || count == 0 {
            return Ok(if length > 1 { length } else { 0 });
        }
    }
}

/// An empty successor does not count: until it reopens the path, a writer adds to the old file.
fn is_replaced(path: &Path, file: &File) -> io::Result<bool> {
    let Ok(named) = fs::metadata(path) else { return Ok(false) };
    let open = file.metadata()?;
    Ok(named.len() > 0 && !is_same_file(&named, &open))
}

/// Compares content, since a truncated file may already have outgrown its old length.
fn is_truncated(file: &File, position: u64, witness: &[u8]) -> io::Result<bool> {
    let found = &mut [0; WITNESS_BYTES][..witness.len()];
    let count = read_at(file, found, position - witness.len() as u64)?;
    Ok(found[..count] != *witness)
}
