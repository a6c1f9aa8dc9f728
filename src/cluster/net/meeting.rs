//! Connects each process to every other, by a deadline. Each calls those before it.

use std::io;
use std::net::{SocketAddr, TcpListener, TcpStream};
use std::sync::Arc;
use std::time::{Duration, Instant};

use crossbeam_channel::Sender;
use tracing::{info, warn};

use super::handshake::{Card, Fault, Hurried, Role, shake};
use super::hosts::Address;
use super::secret::{Secret, VARIABLE};
use crate::cluster::spawn;
use crate::model::error::{Error, Result};

/// How long a caller has for its handshake, and a call to be taken.
const PATIENCE: Duration = Duration::from_secs(10);
/// After a mismatch, how long the other processes still have to learn of it.
const LINGER: Duration = Duration::from_secs(3);
const POLL: Duration = Duration::from_millis(5);
const LONGEST_PAUSE: Duration = Duration::from_millis(250);
/// Further callers wait in the system's queue.
const MOST_HANDSHAKES: usize = 64;
const NOTED_STRANGERS: usize = 5;
const NAMED_ABSENTEES: usize = 8;

/// What this process brings to each handshake.
pub(super) struct Party {
    pub(super) hosts: Vec<Address>,
    pub(super) secret: Secret,
    pub(super) card: Card,
}

impl Party {
    pub(super) fn name(&self, process: usize) -> String {
        match self.hosts.get(process) {
            Some(address) => format!("process {process} ({address})"),
            None => format!("process {process}"),
        }
    }

    fn shake(&self, socket: TcpStream, role: Role, deadline: Instant) -> Attempt {
        socket.set_nonblocking(false)?;
        socket.set_nodelay(true)?;
        let card = shake(Hurried(&socket, deadline), role, &self.secret, &self.card)?;
        Ok((socket, card))
    }
}

type Attempt = Result<(TcpStream, Card), Fault>;

enum Event {
    Called(usize, Attempt),
    Answered(SocketAddr, Attempt),
}

enum Presence {
    /// With the latest failure to reach it.
    Awaited(Option<Fault>),
    Settled,
}

struct Meeting<'a> {
    party: &'a Party,
    presence: Vec<Presence>,
    deadline: Instant,
    mismatch: Option<String>,
    strangers: usize,
    wrong_secret: bool,
}

/// Hands over a socket for each other process, as soon as it has shown the same terms.
pub(super) fn meet(
    party: &Arc<Party>,
    listener: &TcpListener,
    timeout: Duration,
    mut admit: impl FnMut(usize, TcpStream) -> Result<()>,
) -> Result<()> {
    let (own, deadline) = (party.card.process, Instant::now() + timeout);
    let presence = party.hosts.iter().map(|_| Presence::Awaited(None)).collect();
    let mut meeting =
        Meeting { party, presence, deadline, mismatch: None, strangers: 0, wrong_secret: false };
    meeting.presence[own] = Presence::Settled;
    let (sender, events) = crossbeam_channel::unbounded();
    for process in 0..own {
        let (party, sender) = (Arc::clone(party), sender.clone());
        spawn("caller", move || keep_calling(&party, process, deadline, &sender))?;
    }

    let mut handshakes = 0;
    while meeting.absentees().next().is_some() && Instant::now() < meeting.deadline {
        while handshakes < MOST_HANDSHAKES
            && let Ok((socket, from)) = listener.accept()
        {
            let (party, sender) = (Arc::clone(party), sender.clone());
            spawn("listener", move || {
                let attempt = party.shake(socket, Role::Listener, Instant::now() + PATIENCE);
                let _ = sender.send(Event::Answered(from, attempt));
            })?;
            handshakes += 1;
        }
        let Ok(event) = events.recv_timeout(POLL) else { continue };
        handshakes -= usize::from(matches!(event, Event::Answered(..)));
        if let Some((process, socket)) = meeting.judge(event) {
            info!("connected to {}", party.name(process));
            admit(process, socket)?;
        }
    }
    meeting.conclude(timeout)
}

impl Meeting<'_> {
    /// The peer that an event brings, if any.
    fn judge(&mut self, event: Event) -> Option<(usize, TcpStream)> {
        let (called, socket, card) = match event {
            Event::Called(process, Ok((socket, card))) => (Some(process), socket, card),
            Event::Answered(_, Ok((socket, card))) => (None, socket, card),
            Event::Called(process, Err(fault @ Fault::Io(_))) => {
                self.presence[process] = Presence::Awaited(Some(fault));
                return None;
            }
            Event::Called(process, Err(fault)) => {
                let remedy = match fault {
                    Fault::Secret => format!("give each the same --secret-file or {VARIABLE}"),
                    _ => "check the hosts file".to_owned(),
                };
                let name = self.party.name(process);
                self.refuse(process, format!("cannot join {name}: {fault}; {remedy}"));
                return None;
            }
            // A stranger must not be able to stop a run.
            Event::Answered(from, Err(fault)) => {
                self.wrong_secret |= matches!(fault, Fault::Secret);
                self.strangers += 1;
                if self.strangers <= NOTED_STRANGERS {
                    warn!("refused a connection from {from}: {fault}");
                }
                return None;
            }
        };
        let (process, ours) = (card.process, &self.party.card);
        let is_awaited = matches!(self.presence.get(process), Some(Presence::Awaited(_)));
        let problem = match ours.terms.difference(&card.terms) {
            Some(difference) => format!("differs from this one in {difference}"),
            None if is_awaited && called.map_or(process > ours.process, |it| it == process) => {
                self.presence[process] = Presence::Settled;
                return Some((process, socket));
            }
            None => "came twice or from another's place; give each process the same hosts file \
                     and its own --process"
                .to_owned(),
        };
        self.refuse(called.unwrap_or(process), format!("{} {problem}", self.party.name(process)));
        None
    }

    fn refuse(&mut self, process: usize, message: String) {
        if let Some(presence) = self.presence.get_mut(process) {
            *presence = Presence::Settled;
        }
        self.mismatch.get_or_insert(message);
        self.deadline = self.deadline.min(Instant::now() + LINGER);
    }

    fn absentees(&self) -> impl Iterator<Item = (usize, Option<&Fault>)> {
        self.presence.iter().enumerate().filter_map(|(process, presence)| match presence {
            Presence::Awaited(fault) => Some((process, fault.as_ref())),
            Presence::Settled => None,
        })
    }

    fn conclude(self, timeout: Duration) -> Result<()> {
        if let Some(message) = self.mismatch {
            return Err(Error::Invalid(message));
        }
        let describe = |(process, fault): (usize, Option<&Fault>)| match fault {
            Some(fault) => format!("{} cannot be reached: {fault}", self.party.name(process)),
            None if process > self.party.card.process => {
                format!("{} has not called", self.party.name(process))
            }
            None => format!("{} has not answered", self.party.name(process)),
        };
        let mut lines: Vec<_> = self.absentees().map(describe).collect();
        if lines.is_empty() {
            return Ok(());
        }
        if let Some(more @ 1..) = lines.len().checked_sub(NAMED_ABSENTEES) {
            lines.truncate(NAMED_ABSENTEES);
            lines.push(format!("{more} more are missing"));
        }
        if self.wrong_secret {
            lines.push("a caller was refused for not having the same secret".to_owned());
        }
        Err(Error::Failed(format!(
            "not all processes connected within {timeout:?}, which is --connect-timeout: {}",
            lines.join("; ")
        )))
    }
}

/// Calls until the process answers, since it may not have started yet.
fn keep_calling(party: &Party, process: usize, deadline: Instant, events: &Sender<Event>) {
    let mut pause = POLL;
    while Instant::now() < deadline {
        let socket = dial(&party.hosts[process]).map_err(Fault::Io);
        // The peer listens while it reads its inputs, and answers after that.
        let attempt = socket.and_then(|socket| party.shake(socket, Role::Caller, deadline));
        let is_final = !matches!(attempt, Err(Fault::Io(_)));
        if events.send(Event::Called(process, attempt)).is_err() || is_final {
            return;
        }
        std::thread::sleep(pause);
        pause = LONGEST_PAUSE.min(2 * pause);
    }
}

fn dial(address: &Address) -> io::Result<TcpStream> {
    let mut error = io::Error::other("its name has no address");
    for address in address.resolve()? {
        match TcpStream::connect_timeout(&address, PATIENCE) {
            // A call to a free local port can be given that very port, and reach itself.
            Ok(socket) if socket.local_addr()? == address => {
                error = io::ErrorKind::ConnectionRefused.into();
            }
            Ok(socket) => return Ok(socket),
            Err(failure) => error = failure,
        }
    }
    Err(error)
}
