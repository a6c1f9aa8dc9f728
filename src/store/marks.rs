//! Hashes by which inputs are known again. They are stored, so they can never change.

use std::fs::File;
use std::io::{Read, Seek, SeekFrom};
use std::path::Path;

use xxhash_rust::xxh3::{Xxh3Default, xxh3_64, xxh3_64_with_seed};

use crate::model::graph::Graph;
use crate::model::update::{Change, Update};

/// Logs that share this many first updates are taken for the same log.
pub(crate) const OPENING: usize = 10;
const SAMPLE: u64 = 4096;

/// A position in a sequence of updates, with a hash of all before it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Mark {
    pub(crate) count: u64,
    pub(crate) hash: u64,
}

/// A hash of all that one update says.
#[derive(Clone, Copy)]
pub(crate) struct Digest(u64);

impl Digest {
    #[inline]
    pub(crate) fn of(update: &Update<'_>) -> Self {
        let (kind, first, second) = match update.change {
            Change::Insert(u, v) => (0, u, v),
            Change::Delete(u, v) => (1, u, v),
            Change::AddNode(u) => (2, u, ""),
            Change::RemoveNode(u) => (3, u, ""),
            Change::Tick => (4, "", ""),
        };
        let kind = kind
            | u64::from(update.never_expires) << 3
            | u64::from(update.time.is_some()) << 4
            | u64::from(update.offset.is_some()) << 5;
        let time = update.time.map_or(0, |time| time.as_nanos());
        let (first, second) = (xxh3_64(first.as_bytes()), xxh3_64(second.as_bytes()));
        let offset = update.offset.unwrap_or(0);
        let plain = hash_words([kind, first, second, time as u64, (time >> 64) as u64, offset]);
        Self(
            update
                .weight
                .map_or(plain, |weight| with_number(plain, weight.digits(), weight.exponent())),
        )
    }
}

impl Mark {
    #[inline]
    pub(crate) fn pass(&mut self, update: Digest) {
        *self = Self { count: self.count + 1, hash: hash_words([self.hash, update.0]) };
    }
}

/// How much of one log has been consumed.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct LogMark {
    /// The hash after each of the first updates.
    pub(crate) opening: Vec<u64>,
    pub(crate) whole: Mark,
    /// A hash of the last eight updates, by which the log is known after an edit; 0 if unknown.
    pub(crate) ending: u64,
    pub(crate) file: Option<FileMark>,
}

impl LogMark {
    #[inline]
    pub(crate) fn pass(&mut self, update: Digest) {
        self.whole.pass(update);
        self.ending = self.ending << 8 ^ update.0;
        if self.opening.len() < OPENING {
            self.opening.push(self.whole.hash);
        }
    }
}

/// The bytes that a log was read from, by which it is known however it is read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct FileMark {
    pub(crate) length: u64,
    /// Of the first and the last [`SAMPLE`] bytes within that length.
    pub(super) hash: u64,
    /// Whether the last update came from a line without an end, which may yet grow.
    pub(crate) is_unfinished: bool,
}

impl FileMark {
    /// For the first `length` bytes of a regular file.
    pub(crate) fn new(path: &Path, length: u64) -> Option<Self> {
        let sample = Some(length.min(SAMPLE)).filter(|&sample| sample > 0)?;
        let (head, end) = (bytes_at(path, 0, sample)?, bytes_at(path, length - sample, sample)?);
        let hash = hash_words([xxh3_64(&head), xxh3_64(&end)]);
        Some(Self { length, hash, is_unfinished: false })
    }

    pub(crate) fn is_start_of(&self, path: &Path) -> bool {
        Self::new(path, self.length).is_some_and(|found| found.hash == self.hash)
    }

    /// Whether the file has the unfinished line, and more of that line.
    pub(crate) fn is_continued_by(&self, path: &Path) -> bool {
        self.is_start_of(path)
            && bytes_at(path, self.length, 1).is_some_and(|next| !matches!(next[0], b'\n' | b'\r'))
    }
}

fn bytes_at(path: &Path, start: u64, count: u64) -> Option<Vec<u8>> {
    let (mut file, mut bytes) = (open_regular(path)?, vec![0; count as usize]);
    file.seek(SeekFrom::Start(start)).and_then(|_| file.read_exact(&mut bytes)).ok()?;
    Some(bytes)
}

fn open_regular(path: &Path) -> Option<File> {
    File::open(Some(path).filter(|path| path.is_file())?).ok()
}

/// The graph that a state started from.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Start {
    /// Its [`fingerprint`]; 0 for the empty graph.
    pub(crate) graph: u64,
    /// A hash of its file's bytes, which spares reading the same file as a graph again.
    pub(crate) file: Option<u64>,
}

/// What a state has consumed.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Sources {
    pub(crate) start: Start,
    /// The column that weights are read from, if it was named.
    pub(crate) weight_column: Option<String>,
    /// All updates that were read and applied.
    pub(crate) stream: Mark,
    pub(crate) logs: Vec<LogMark>,
}

impl Sources {
    /// Notes how far the log at `place` has been consumed. The place after the last adds a log.
    pub(super) fn set_log(&mut self, place: usize, log: LogMark) {
        match self.logs.get_mut(place) {
            Some(known) => *known = log,
            None => self.logs.push(log),
        }
    }
}

/// A hash of a graph's labels, edges and lengths that does not depend on their order.
pub(crate) fn fingerprint(graph: &Graph) -> u64 {
    let nodes: Vec<u64> =
        graph.nodes().map(|label| xxh3_64_with_seed(label.as_bytes(), 1)).collect();
    let edges = graph.topology.edges().map(|(u, v)| {
        let length = graph.lengths().map(|lengths| lengths.to_decimal(lengths.of(u, v)));
        let (u, v) = (nodes[u as usize], nodes[v as usize]);
        let plain = hash_words(if graph.is_directed() || u < v { [u, v] } else { [v, u] });
        length.map_or(plain, |length| with_number(plain, length.digits(), length.exponent()))
    });
    edges.chain(nodes.iter().copied()).fold(0, u64::wrapping_add)
}

/// A hash of a regular file's bytes.
pub(crate) fn file_hash(path: &Path) -> Option<u64> {
    let mut file = open_regular(path)?;
    let (mut hasher, mut buffer) = (Xxh3Default::new(), vec![0; 128 << 10]);
    loop {
        match file.read(&mut buffer).ok()? {
            0 => return Some(hasher.digest()),
            length => hasher.update(&buffer[..length]),
        }
    }
}

fn with_number(hash: u64, digits: u128, exponent: i16) -> u64 {
    hash_words([hash, digits as u64, (digits >> 64) as u64, i64::from(exponent) as u64])
}

#[inline]
fn hash_words<const N: usize>(words: [u64; N]) -> u64 {
    xxh3_64(words.map(u64::to_le_bytes).as_flattened())
}
