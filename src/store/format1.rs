//! The bodies of frames in format 1, as bincode lays them out.
//!
//! These types are frozen: any change to a field, a variant or their order is a new format.
//! They use no type of the rest of the program. Text is borrowed from the frame and lists grow
//! as they are read, so no length in a file can make decoding allocate much more than it has.

use serde::{Deserialize, Serialize};

/// Little-endian, with integers of variable length.
const CONFIG: bincode::config::Configuration = bincode::config::standard();

pub(super) fn encode(value: &impl Serialize, out: &mut Vec<u8>) {
    struct Append<'a>(&'a mut Vec<u8>);
    impl bincode::enc::write::Writer for Append<'_> {
        #[inline]
        fn write(&mut self, bytes: &[u8]) -> Result<(), bincode::error::EncodeError> {
            self.0.extend_from_slice(bytes);
            Ok(())
        }
    }
    bincode::serde::encode_into_writer(value, Append(out), CONFIG).expect("plain data encodes");
}

/// `None` unless the bytes are exactly one value.
pub(super) fn decode<'a, T: Deserialize<'a>>(bytes: &'a [u8]) -> Option<T> {
    let (value, used) = bincode::serde::borrow_decode_from_slice(bytes, CONFIG).ok()?;
    (used == bytes.len()).then_some(value)
}

/// The first frame of a snapshot.
#[derive(Serialize, Deserialize)]
pub(super) struct Snapshot<'a> {
    #[serde(borrow)]
    pub(super) settings: Settings<'a>,
    pub(super) seq: u64,
    pub(super) now: Option<i128>,
    pub(super) offset: Option<u64>,
    pub(super) start: Start,
    pub(super) stream: Mark,
    pub(super) logs: Vec<Log>,
    /// The label of each id that is a node.
    #[serde(borrow)]
    pub(super) labels: Vec<Option<&'a str>>,
    /// For each id, how many of `targets` are its own. An undirected edge is listed once.
    pub(super) degrees: Vec<u32>,
    pub(super) targets: Vec<u32>,
    /// Under a window, when each of those edges was last seen; `None` if it never expires.
    pub(super) seen: Vec<Option<i128>>,
}

/// A frame of a journal.
#[derive(Serialize, Deserialize)]
pub(super) enum Entry<'a> {
    Updates(#[serde(borrow)] Updates<'a>),
    Settings(#[serde(borrow)] Settings<'a>),
    /// The reports of all updates up to this `seq` have got out.
    Printed(u64),
}

#[derive(Serialize, Deserialize)]
pub(super) struct Updates<'a> {
    /// Whether they make one step, with no look between them.
    pub(super) step: bool,
    /// The positions after them: in the whole stream, and in the log at some place of the list.
    pub(super) stream: Mark,
    pub(super) log: Option<(u64, Log)>,
    #[serde(borrow)]
    pub(super) updates: Vec<Update<'a>>,
}

#[derive(Serialize, Deserialize)]
pub(super) struct Update<'a> {
    #[serde(borrow)]
    pub(super) change: Change<'a>,
    pub(super) time: Option<i128>,
    pub(super) never: bool,
    pub(super) offset: Option<u64>,
}

#[derive(Serialize, Deserialize)]
pub(super) enum Change<'a> {
    Insert(&'a str, &'a str),
    Delete(&'a str, &'a str),
    AddNode(&'a str),
    RemoveNode(&'a str),
    Tick,
}

#[derive(Serialize, Deserialize)]
pub(super) struct Settings<'a> {
    pub(super) directed: Option<bool>,
    pub(super) window: Option<Amount>,
    pub(super) unit: Option<Unit>,
    pub(super) top: u64,
    pub(super) group: u64,
    pub(super) objective: Objective,
    pub(super) inward: bool,
    pub(super) normalize: bool,
    #[serde(borrow)]
    pub(super) tracked: Vec<&'a str>,
    pub(super) emit: Option<Emit>,
    pub(super) every: Option<Every>,
    pub(super) origin: Option<Amount>,
}

/// A length or point of time.
#[derive(Serialize, Deserialize)]
pub(super) enum Amount {
    Nanos(i128),
    /// In billionths of the log's own unit.
    Bare(i128),
}

#[derive(Serialize, Deserialize)]
pub(super) enum Unit {
    S,
    Ms,
    Us,
    Ns,
}

#[derive(Serialize, Deserialize)]
pub(super) enum Objective {
    Harmonic,
    Closeness,
}

#[derive(Serialize, Deserialize)]
pub(super) enum Emit {
    Changes,
    All,
    Final,
}

#[derive(Serialize, Deserialize)]
pub(super) enum Every {
    Updates(u64),
    Nanos(i128),
}

#[derive(Serialize, Deserialize)]
pub(super) struct Start {
    pub(super) graph: u64,
    pub(super) file: Option<u64>,
}

#[derive(Serialize, Deserialize)]
pub(super) struct Mark {
    pub(super) count: u64,
    pub(super) hash: u64,
}

#[derive(Serialize, Deserialize)]
pub(super) struct Log {
    /// A hash for each of up to ten updates. Any further words describe the ending and the file.
    pub(super) opening: Vec<u64>,
    pub(super) whole: Mark,
}

/// The third frame of a snapshot that was taken between two looks: what the last of them showed.
#[derive(Serialize, Deserialize)]
pub(super) struct Look<'a> {
    #[serde(borrow)]
    pub(super) top: Vec<&'a str>,
    pub(super) group: Vec<&'a str>,
    pub(super) tracked: Vec<Option<f64>>,
}
