//! Reading: every format, the ways people save files, and the limits.

mod archives;
mod bytes;
mod cases;
mod columns;
mod damage;
mod documents;
mod following;
mod graph_files;
mod inspect;
mod matrices;
mod mutated;
mod program;
mod tables;
mod times;
mod weights;

use std::io::{Cursor, Read};

use nearmost::Batch;
use nearmost::formats::{ReadOptions, Reader};

/// What a reader gave before it ended or failed.
#[derive(Debug, PartialEq)]
struct Outcome {
    /// In the form of a log, joined by `; `.
    updates: String,
    directed: Option<bool>,
    error: Option<String>,
}

fn read_from(name: &str, source: impl Read + Send + 'static, options: &ReadOptions) -> Outcome {
    let mut reader = Reader::new(name, source, options);
    let mut batch = Batch::new();
    let error = loop {
        let before = batch.len();
        match reader.read(&mut batch, 3) {
            Ok(true) => assert!((1..=3).contains(&(batch.len() - before))),
            Ok(false) => break None,
            Err(error) => {
                assert!(error.is_bad_input(), "{error}");
                break Some(error.to_string());
            }
        }
    };
    let updates: Vec<_> = batch.iter().map(|update| update.to_string()).collect();
    Outcome { updates: updates.join("; "), directed: reader.directed(), error }
}

fn read_with(name: &str, bytes: impl AsRef<[u8]>, options: &ReadOptions) -> Outcome {
    read_from(name, Cursor::new(bytes.as_ref().to_vec()), options)
}

fn read(bytes: impl AsRef<[u8]>) -> Outcome {
    read_with("input", bytes, &ReadOptions::new())
}

impl Outcome {
    #[track_caller]
    fn gives(&self, updates: &str) -> &Self {
        assert_eq!((self.updates.as_str(), &self.error), (updates, &None));
        self
    }

    #[track_caller]
    fn is_directed(&self, directed: bool) {
        assert_eq!(self.directed, Some(directed));
    }

    #[track_caller]
    fn fails_with(&self, parts: &[&str]) -> &Self {
        let error = self.error.as_ref().unwrap_or_else(|| panic!("no error: {self:?}"));
        assert!(parts.iter().all(|part| error.contains(part)), "not all of {parts:?} in {error:?}");
        self
    }
}

/// The sample of each format, with its name.
fn fixtures() -> Vec<(String, Vec<u8>)> {
    let folder = std::fs::read_dir("fixtures/formats").unwrap();
    let mut paths: Vec<_> = folder.map(|entry| entry.unwrap().path()).collect();
    paths.sort();
    paths.iter().map(|path| (path.display().to_string(), std::fs::read(path).unwrap())).collect()
}

/// Hands out a few bytes at a time, as a slow pipe does.
struct Trickle(Cursor<Vec<u8>>, fastrand::Rng);

impl Trickle {
    fn new(bytes: &[u8], seed: u64) -> Self {
        Self(Cursor::new(bytes.to_vec()), fastrand::Rng::with_seed(seed))
    }
}

impl Read for Trickle {
    fn read(&mut self, buffer: &mut [u8]) -> std::io::Result<usize> {
        let len = self.1.usize(1..8).min(buffer.len());
        self.0.read(&mut buffer[..len])
    }
}
