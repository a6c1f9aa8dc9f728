//! File names, headers and frames: all that is laid out by hand. `docs/state.md` has the tables.

use std::fmt;

/// The newest format. A state is written in the oldest that holds its settings.
const FORMAT: u32 = 2;

pub(super) const LOCK: &str = "lock";
pub(super) const HEADER_BYTES: usize = 44;
const MAGIC: &[u8; 8] = b"NEARMOST";
const FRAME_HEAD_BYTES: usize = 16;
const TEMPORARY: &str = ".tmp";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    Snapshot = 1,
    Journal = 2,
}

/// A file of a store. Journal `n` holds what happened after snapshot `n`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Name {
    pub(super) kind: Kind,
    pub(super) generation: u64,
}

impl Name {
    pub(super) fn snapshot(generation: u64) -> Self {
        Self { kind: Kind::Snapshot, generation }
    }

    pub(super) fn journal(generation: u64) -> Self {
        Self { kind: Kind::Journal, generation }
    }

    pub(super) fn parse(text: &str) -> Option<Self> {
        let generation = text.split_once('-')?.1.parse::<u64>().ok().filter(|&n| n < 1 << 62)?;
        let names = [Self::snapshot(generation), Self::journal(generation)];
        names.into_iter().find(|name| name.to_string() == text)
    }

    /// What the file is called until it is complete.
    pub(super) fn temporary(self) -> String {
        format!("{self}{TEMPORARY}")
    }

    pub(super) fn is_temporary(text: &str) -> bool {
        text.strip_suffix(TEMPORARY).and_then(Self::parse).is_some()
    }
}

impl fmt::Display for Name {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let kind = if self.kind == Kind::Snapshot { "snapshot" } else { "journal" };
        write!(f, "{kind}-{:010}", self.generation)
    }
}

/// Why a file cannot be used.
#[derive(Clone, Debug, PartialEq)]
pub(super) enum Flaw {
    Newer(u32),
    Damaged(String),
}

impl Flaw {
    pub(super) fn damaged(what: impl Into<String>) -> Self {
        Self::Damaged(what.into())
    }
}

impl fmt::Display for Flaw {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Newer(format) => write!(
                f,
                "has format {format}, which is newer than this release reads ({FORMAT}); \
                 upgrade nearmost"
            ),
            Self::Damaged(what) => f.write_str(what),
        }
    }
}

/// The start of every file, in every format.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Header {
    pub(super) format: u32,
    pub(super) name: Name,
    pub(super) store: u64,
    /// In a journal, the length of the journal before it.
    pub(super) previous_length: u64,
}

impl Header {
    pub(super) fn to_bytes(self) -> Vec<u8> {
        let mut bytes = MAGIC.to_vec();
        bytes.extend(self.format.to_le_bytes());
        bytes.extend((self.name.kind as u32).to_le_bytes());
        for field in [self.store, self.name.generation, self.previous_length] {
            bytes.extend(field.to_le_bytes());
        }
        bytes.extend(crc32fast::hash(&bytes).to_le_bytes());
        bytes
    }

    pub(super) fn parse(bytes: &[u8]) -> Result<Self, Flaw> {
        if !bytes.starts_with(MAGIC) && !MAGIC.starts_with(bytes) {
            return Err(Flaw::damaged("does not start as nearmost's files do"));
        }
        let bytes = bytes.get(..HEADER_BYTES).ok_or_else(|| Flaw::damaged("is cut short"))?;
        let format = u32_at(bytes, 8);
        if crc32fast::hash(&bytes[..40]) != u32_at(bytes, 40) {
            let claim = if format > FORMAT { ", or one of a newer format" } else { "" };
            return Err(Flaw::damaged(format!("has a damaged header{claim}")));
        }
        let kind = match (format, u32_at(bytes, 12)) {
            (1..=FORMAT, 1) => Kind::Snapshot,
            (1..=FORMAT, 2) => Kind::Journal,
            _ if format > FORMAT => return Err(Flaw::Newer(format)),
            _ => return Err(Flaw::damaged("is of an unknown kind")),
        };
        let name = Name { kind, generation: u64_at(bytes, 24) };
        Ok(Self { format, name, store: u64_at(bytes, 16), previous_length: u64_at(bytes, 32) })
    }

    /// Appends a frame whose body `write` supplies. `out` starts at `base` in the file.
    pub(super) fn push_frame(self, out: &mut Vec<u8>, base: u64, write: impl FnOnce(&mut Vec<u8>)) {
        let start = out.len();
        out.resize(start + FRAME_HEAD_BYTES, 0);
        write(out);
        let (head, body) = out[start..].split_at_mut(FRAME_HEAD_BYTES);
        head[..8].copy_from_slice(&(body.len() as u64).to_le_bytes());
        head[8..12].copy_from_slice(&crc32fast::hash(body).to_le_bytes());
        let seal = self.seal(head, base + start as u64);
        head[12..].copy_from_slice(&seal.to_le_bytes());
    }

    /// Reads the frame at `at` in a whole file.
    pub(super) fn frame(self, file: &[u8], at: usize) -> Frame {
        let Some(length) = self.body_length(file, at) else {
            // Frames are synced one by one, so only the last can be torn.
            let later = (at + 1..file.len()).any(|at| self.body_length(file, at).is_some());
            return if later { Frame::Damaged } else { Frame::Torn };
        };
        let start = at + FRAME_HEAD_BYTES;
        let end = start.saturating_add(length);
        match file.get(start..end) {
            Some(body) if crc32fast::hash(body) == u32_at(file, at + 8) => Frame::Whole(start..end),
            Some(_) if end < file.len() => Frame::Damaged,
            _ => Frame::Torn,
        }
    }

    fn body_length(self, file: &[u8], at: usize) -> Option<usize> {
        let head = file.get(at..at + FRAME_HEAD_BYTES)?;
        let length = usize::try_from(u64_at(head, 0)).ok().filter(|n| (1..1 << 48).contains(n))?;
        (self.seal(head, at as u64) == u32_at(head, 12)).then_some(length)
    }

    /// Ties a frame to its place, so that no stale or misplaced block passes for one.
    fn seal(self, head: &[u8], at: u64) -> u32 {
        let mut hasher = crc32fast::Hasher::new();
        hasher.update([self.store, self.name.generation, at].map(u64::to_le_bytes).as_flattened());
        hasher.update(&head[..12]);
        hasher.finalize()
    }
}

#[derive(Debug, PartialEq)]
pub(super) enum Frame {
    /// Where its body lies.
    Whole(std::ops::Range<usize>),
    /// It is not whole, and nothing follows it.
    Torn,
    /// It is not whole, though something was written after it.
    Damaged,
}

fn u32_at(bytes: &[u8], at: usize) -> u32 {
    u32::from_le_bytes(std::array::from_fn(|i| bytes[at + i]))
}

fn u64_at(bytes: &[u8], at: usize) -> u64 {
    u64::from_le_bytes(std::array::from_fn(|i| bytes[at + i]))
}
