//! One replay, or one set of exact scores, divided among processes on timely dataflow.
//!
//! Every process holds the whole graph. It claims a segment of the work from process 0, computes
//! it with the usual engine or kernels, and sends the results back, where they are put in order.
//!
//! [`net`] opens and guards the connections, [`dataflow`] moves claims and results over them, and
//! [`worker`] is the computing thread's side of that. [`replay`] and [`scores`] are the two jobs.

mod dataflow;
mod net;
mod replay;
mod scores;
mod worker;

use std::num::NonZeroU64;
use std::path::PathBuf;
use std::time::Duration;

pub(crate) use replay::replay;
pub(crate) use scores::scores;

pub(crate) use self::net::Seat;
use crate::model::error::{Error, Result};
use crate::runtime::spawn;

/// How this process takes part in a run.
pub(crate) struct Options {
    pub(crate) hosts: PathBuf,
    pub(crate) process: usize,
    pub(crate) secret_file: Option<PathBuf>,
    pub(crate) connect_timeout: Duration,
    pub(crate) peer_timeout: Duration,
    /// The length of every segment, in place of lengths that follow the pace.
    pub(crate) segment: Option<NonZeroU64>,
}

/// Appends a value in the form that results travel in.
fn encode(bytes: &mut Vec<u8>, value: &impl serde::Serialize) {
    bincode::serde::encode_into_std_write(value, bytes, bincode::config::standard())
        .expect("memory takes any value");
}

/// Takes the first value off `bytes`.
fn decode<'a, T: serde::Deserialize<'a>>(bytes: &mut &'a [u8]) -> Result<T> {
    let (value, length) =
        bincode::serde::borrow_decode_from_slice(bytes, bincode::config::standard()).map_err(
            |error| Error::Failed(format!("a peer's results cannot be decoded: {error}")),
        )?;
    *bytes = &bytes[length..];
    Ok(value)
}
