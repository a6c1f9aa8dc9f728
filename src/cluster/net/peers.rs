//! Ends a run everywhere when it ends early anywhere.

use std::io::ErrorKind;
use std::sync::{Arc, OnceLock};
use std::time::{Duration, Instant};

use crossbeam_channel::Receiver;

use super::link::{Departure, Link, Wire};
use crate::cluster::spawn;
use crate::model::error::{Error, Result};

/// A farewell only improves the peers' messages, so it is not worth a long wait.
const FAREWELL_GRACE: Duration = Duration::from_millis(500);

/// The other processes of a run.
pub(in crate::cluster) struct Peers {
    /// This process, as messages name it.
    name: String,
    pub(super) wires: Vec<Arc<Wire>>,
    departures: Receiver<Departure>,
    /// The first cause is passed on as it is, so that every process blames the same one.
    cause: Arc<OnceLock<Departure>>,
}

impl Peers {
    pub(super) fn new(name: String, departures: Receiver<Departure>) -> Self {
        Self { name, wires: Vec::new(), departures, cause: Arc::default() }
    }

    /// Waits until every process has met every other. Once work has begun, none is still in a
    /// meeting, where it would notice a loss only at its deadline.
    pub(super) fn start_together(&self, links: &[Option<Link>]) -> Result<()> {
        self.wires.iter().for_each(|wire| wire.say_ready());
        let ready = links.iter().flatten().try_for_each(Link::await_ready);
        ready.map_err(|departure| self.cause.get_or_init(|| departure).clone().into_error())
    }

    /// Calls `exit` from another thread if a peer leaves or is lost.
    pub(in crate::cluster) fn watch(
        &self,
        exit: impl FnOnce(Result<u8>) + Send + 'static,
    ) -> Result<()> {
        let (departures, cause) = (self.departures.clone(), Arc::clone(&self.cause));
        let watch = move || {
            let Ok(departure) = departures.recv() else { return };
            // If this process is leaving already, the peer only echoes that.
            if cause.set(departure.clone()).is_ok() {
                exit(if departure.status == 0 { Ok(0) } else { Err(departure.into_error()) });
            }
        };
        spawn("watchdog", watch).map(drop)
    }

    /// Tells the peers that still wait for this process how it ends.
    pub(in crate::cluster) fn leave(&self, outcome: &Result<u8>) {
        let name = &self.name;
        let departure = self.cause.get_or_init(|| {
            let (status, reason) = match outcome {
                Ok(0) => (0, String::new()),
                Ok(_) => (1, format!("{name} was interrupted")),
                Err(Error::Io { source, .. }) if source.kind() == ErrorKind::BrokenPipe => {
                    (0, String::new())
                }
                Err(error) => {
                    (1 + u8::from(error.is_bad_input()), format!("{name} failed: {error}"))
                }
            };
            Departure { status, reason }
        });
        // A write to a silent peer may block for ever.
        let (pending, all_said) = crossbeam_channel::bounded::<()>(0);
        for wire in &self.wires {
            let (wire, departure, pending) = (Arc::clone(wire), departure.clone(), pending.clone());
            let _ = spawn("farewell", move || {
                wire.say_farewell(&departure);
                drop(pending);
            });
        }
        drop(pending);
        let _ = all_said.recv_deadline(Instant::now() + FAREWELL_GRACE);
    }
}
