//! Hashes by which inputs are known again. They are stored, so they can never change.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use xxhash_rust::xxh3::{Xxh3Default, xxh3_64, xxh3_64_with_seed};

use crate::model::graph::Graph;
use crate::model::update::{Change, Update};

/// Logs that share this many first updates are taken for the same log.
pub(crate) const OPENING: usize = 10;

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
        Self(hash_words([kind, first, second, time as u64, (time >> 64) as u64, offset]))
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
}

impl LogMark {
    #[inline]
    pub(crate) fn pass(&mut self, update: Digest) {
        self.whole.pass(update);
        if self.opening.len() < OPENING {
            self.opening.push(self.whole.hash);
        }
    }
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

/// A hash of a graph's labels and edges that does not depend on their order.
pub(crate) fn fingerprint(graph: &Graph) -> u64 {
    let nodes: Vec<u64> =
        graph.nodes().map(|label| xxh3_64_with_seed(label.as_bytes(), 1)).collect();
    let edges = graph.topology.edges().map(|(u, v)| {
        let (u, v) = (nodes[u as usize], nodes[v as usize]);
        hash_words(if graph.is_directed() || u < v { [u, v] } else { [v, u] })
    });
    edges.chain(nodes.iter().copied()).fold(0, u64::wrapping_add)
}

/// A hash of a regular file's bytes.
pub(crate) fn file_hash(path: &Path) -> Option<u64> {
    let mut file = File::open(Some(path).filter(|path| path.is_file())?).ok()?;
    let (mut hasher, mut buffer) = (Xxh3Default::new(), vec![0; 128 << 10]);
    loop {
        match file.read(&mut buffer).ok()? {
            0 => return Some(hasher.digest()),
            length => hasher.update(&buffer[..length]),
        }
    }
}

#[inline]
fn hash_words<const N: usize>(words: [u64; N]) -> u64 {
    xxh3_64(words.map(u64::to_le_bytes).as_flattened())
}
