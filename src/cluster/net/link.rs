//! A connection as timely sees it: one that never fails.
//!
//! Timely panics on a broken socket and waits for ever on a silent one. So its bytes travel in
//! frames, with heartbeats between them, and a failure goes to a watchdog in place of timely.

use std::io::{self, ErrorKind, Read, Write};
use std::net::{Shutdown, TcpStream};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Duration;

use crossbeam_channel::Sender;
use timely::communication::allocator::zero_copy::stream::Stream;

use super::handshake::take;
use crate::cluster::spawn;
use crate::model::error::{Error, Result};

/// A frame is one of these bytes, a length of four bytes, and that many more.
const DATA: u8 = 0;
const BEAT: u8 = 1;
/// The dataflow is complete, and nothing follows.
const END: u8 = 2;
/// The run is over before its end: the status to exit with, and why.
const FAREWELL: u8 = 3;
/// The sender has met every other process. No data comes before this.
const READY: u8 = 4;

const LONGEST_FRAME: usize = 1 << 20;
const BEATS_PER_TIMEOUT: u32 = 10;

/// Why a run ends early.
#[derive(Clone, Debug)]
pub(super) struct Departure {
    pub(super) status: u8,
    pub(super) reason: String,
}

impl Departure {
    pub(super) fn into_error(self) -> Error {
        if self.status == 2 { Error::Invalid(self.reason) } else { Error::Failed(self.reason) }
    }
}

enum Frame {
    /// Its length. The bytes are still to be read.
    Data(usize),
    Ready,
    End,
    Farewell(Departure),
}

/// The socket, shared by whoever writes frames to it.
pub(super) struct Wire {
    socket: TcpStream,
    /// Held for the writing of a frame. False after the last.
    open: Mutex<bool>,
}

impl Wire {
    /// Whether more may be sent. The reading side alone judges a failure, as it may hold the cause.
    fn send(&self, kind: u8, payload: &[u8]) -> bool {
        let mut open = self.open.lock().unwrap_or_else(PoisonError::into_inner);
        if *open {
            let frame = [&[kind][..], &(payload.len() as u32).to_le_bytes(), payload].concat();
            *open = (&self.socket).write_all(&frame).is_ok() && matches!(kind, DATA | BEAT | READY);
        }
        *open
    }

    pub(super) fn say_ready(&self) {
        self.send(READY, &[]);
    }

    pub(super) fn say_farewell(&self, departure: &Departure) {
        self.send(FAREWELL, &[&[departure.status], departure.reason.as_bytes()].concat());
    }
}

#[derive(Clone)]
pub(in crate::cluster) struct Link {
    pub(super) wire: Arc<Wire>,
    peer: String,
    timeout: Duration,
    departures: Sender<Departure>,
    /// What is left of the frame in hand.
    unread: usize,
}

impl Link {
    /// Starts the heartbeats. `peer` names the other end, which may be silent for `timeout`.
    pub(super) fn new(
        socket: TcpStream,
        peer: String,
        timeout: Duration,
        departures: Sender<Departure>,
    ) -> Result<Self> {
        (socket.set_read_timeout(Some(timeout)).and_then(|()| socket.set_write_timeout(None)))
            .map_err(|error| Error::Failed(format!("lost {peer}: {error}")))?;
        let wire = Arc::new(Wire { socket, open: Mutex::new(true) });
        let beating = Arc::clone(&wire);
        spawn("heartbeat", move || {
            while beating.send(BEAT, &[]) {
                std::thread::sleep(timeout / BEATS_PER_TIMEOUT);
            }
        })?;
        Ok(Self { wire, peer, timeout, departures, unread: 0 })
    }

    /// Waits until the peer has met all the others, which its own deadline limits.
    pub(super) fn await_ready(&self) -> Result<(), Departure> {
        match self.next_frame() {
            Ok(Frame::Ready) => Ok(()),
            Ok(Frame::Farewell(departure)) => Err(departure),
            Ok(_) => Err(self.blame(nonsense())),
            Err(error) => Err(self.blame(error)),
        }
    }

    fn next_frame(&self) -> io::Result<Frame> {
        let mut socket = &self.wire.socket;
        loop {
            let [kind, length @ ..] = take::<5>(&mut socket)?;
            let length = u32::from_le_bytes(length) as usize;
            return Ok(match (kind, length) {
                (BEAT, 0) => continue,
                (DATA, ..=LONGEST_FRAME) => Frame::Data(length),
                (READY, 0) => Frame::Ready,
                (END, 0) => Frame::End,
                (FAREWELL, 1..=LONGEST_FRAME) => {
                    let mut payload = vec![0; length];
                    socket.read_exact(&mut payload)?;
                    let reason = String::from_utf8_lossy(&payload[1..]).into_owned();
                    Frame::Farewell(Departure { status: payload[0], reason })
                }
                _ => return Err(nonsense()),
            });
        }
    }

    fn receive(&mut self, bytes: &mut [u8]) -> io::Result<usize> {
        let mut socket = &self.wire.socket;
        while self.unread == 0 {
            match self.next_frame()? {
                Frame::Data(length) => self.unread = length,
                Frame::Ready => return Err(nonsense()),
                Frame::End => return Ok(0),
                Frame::Farewell(departure) => self.give_up(departure),
            }
        }
        let room = bytes.len().min(self.unread);
        match socket.read(&mut bytes[..room])? {
            0 => Err(ErrorKind::UnexpectedEof.into()),
            length => {
                self.unread -= length;
                Ok(length)
            }
        }
    }

    /// Waits for the watchdog to end the process.
    fn give_up(&self, departure: Departure) -> ! {
        let _ = self.departures.send(departure);
        loop {
            std::thread::park();
        }
    }

    fn blame(&self, error: io::Error) -> Departure {
        match error.kind() {
            ErrorKind::WouldBlock | ErrorKind::TimedOut => self.loss(format_args!(
                "it has been silent for {:?}, which is --peer-timeout",
                self.timeout
            )),
            ErrorKind::UnexpectedEof | ErrorKind::ConnectionReset => {
                self.loss("its connection closed before the end of the run")
            }
            _ => self.loss(error),
        }
    }

    fn loss(&self, why: impl std::fmt::Display) -> Departure {
        Departure { status: 1, reason: format!("lost {}: {why}", self.peer) }
    }
}

fn nonsense() -> io::Error {
    io::Error::other("it sent something that makes no sense")
}

impl Read for Link {
    fn read(&mut self, bytes: &mut [u8]) -> io::Result<usize> {
        loop {
            match self.receive(bytes) {
                Ok(length) => return Ok(length),
                Err(error) if error.kind() == ErrorKind::Interrupted => {}
                Err(error) => self.give_up(self.blame(error)),
            }
        }
    }
}

impl Write for Link {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let length = bytes.len().min(LONGEST_FRAME);
        self.wire.send(DATA, &bytes[..length]);
        Ok(length)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl Stream for Link {
    fn try_clone(&self) -> io::Result<Self> {
        Ok(self.clone())
    }

    fn set_nonblocking(&self, nonblocking: bool) -> io::Result<()> {
        self.wire.socket.set_nonblocking(nonblocking)
    }

    fn shutdown(&self, _: Shutdown) -> io::Result<()> {
        self.wire.send(END, &[]);
        Ok(())
    }
}

impl Drop for Link {
    /// Heartbeats would otherwise hide that one of timely's threads has died.
    fn drop(&mut self) {
        if std::thread::panicking() {
            let _ = self.departures.send(self.loss("the thread for its connection failed"));
        }
    }
}
