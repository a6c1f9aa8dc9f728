//! The dataflow: claims and results go to process 0, and segments and receipts come back.
//!
//! ```text
//! Work ── to process 0 ──> Coordinate ── to each process ──> Reply
//!                              └──> the inbox, in order
//! ```
//!
//! The timestamp is the number of a segment. A process holds that of the segment it works on, so
//! the frontier at `Coordinate` is the earliest unfinished segment, and results up to it are due.
//! Nothing is computed on this thread, which is therefore always ready to answer a claim.

use std::collections::BTreeMap;
use std::ops::Range;
use std::sync::Mutex;

use crossbeam_channel::{Receiver, Sender};
use serde::{Deserialize, Serialize};
use timely::communication::allocator::ProcessBuilder;
use timely::communication::allocator::zero_copy::initialize::initialize_networking_from_sockets;
use timely::communication::{AllocatorBuilder, Hooks, WorkerGuards};
use timely::container::CapacityContainerBuilder;
use timely::dataflow::channels::pact::Exchange;
use timely::dataflow::operators::Operator;
use timely::dataflow::operators::generic::operator::source;
use timely::dataflow::{Scope, StreamVec};
use timely::scheduling::SyncActivator;

use super::net::Link;
use crate::model::error::{Error, Result};

/// A stretch of the work. Segments are numbered in order and leave no gap.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct Segment {
    pub(super) number: u64,
    pub(super) range: Range<u64>,
}

#[derive(Clone, Serialize, Deserialize)]
pub(super) enum Request {
    /// For the next segment, of this length.
    Claim(u64),
    /// To take a piece of the present segment's results.
    Deliver(Vec<u8>),
}

#[derive(Clone, Serialize, Deserialize)]
pub(super) enum Reply {
    Granted(Segment),
    /// So many bytes of results have left process 0's memory.
    Receipt(usize),
}

/// What the computing thread tells the dataflow.
pub(super) enum Step {
    Ask(Request),
    /// It will deliver nothing more for segments before this one.
    Reach(u64),
    Retire,
}

/// A message with the process that it comes from or goes to.
type Addressed<T> = (u64, T);
type Builder<T> = CapacityContainerBuilder<Vec<Addressed<T>>>;

/// A channel into an operator, which wakes it.
pub(super) struct Mailbox<T>(Sender<T>, SyncActivator);

impl<T> Mailbox<T> {
    /// Once the operator has ended, nothing depends on the message.
    pub(super) fn post(&self, message: T) {
        let _ = self.0.send(message);
        let _ = self.1.activate();
    }
}

fn mailbox<T>(scope: Scope<'_, u64>, operator: &[usize]) -> (Mailbox<T>, Receiver<T>) {
    let (sender, receiver) = crossbeam_channel::unbounded();
    (Mailbox(sender, scope.worker().sync_activator_for(operator.to_vec())), receiver)
}

/// The computing thread's end of the dataflow.
pub(super) struct Port {
    pub(super) steps: Mailbox<Step>,
    pub(super) replies: Receiver<Reply>,
    guards: WorkerGuards<()>,
}

impl Port {
    /// Waits until every process has retired and all results have reached process 0.
    pub(super) fn retire(self) -> Result<()> {
        self.steps.post(Step::Retire);
        self.guards.join().into_iter().collect::<Result<(), _>>().map_err(|_| stopped())
    }
}

/// All results in order on process 0, and none elsewhere.
pub(super) struct Inbox {
    pieces: Receiver<Addressed<Vec<u8>>>,
    receipts: Mailbox<Addressed<usize>>,
}

impl Inbox {
    /// Hands each piece to `take`. A slow taker holds up the processes that send them.
    pub(super) fn drain(self, mut take: impl FnMut(&[u8]) -> Result<()>) -> Result<()> {
        for (from, piece) in &self.pieces {
            take(&piece)?;
            self.receipts.post((from, piece.len()));
        }
        Ok(())
    }
}

pub(super) fn stopped() -> Error {
    Error::Failed("the dataflow has stopped, which is a bug in nearmost".into())
}

/// Starts the dataflow on threads of its own. The first segment will begin at `first`.
pub(super) fn start(links: Vec<Option<Link>>, first: u64) -> Result<(Port, Inbox)> {
    let process = links.iter().position(Option::is_none).expect("no process has a link to itself");
    let hooks = Hooks::default();
    let local = ProcessBuilder::new_typed_vector(1, hooks.refill.clone(), None);
    let (builders, network) = initialize_networking_from_sockets(local, links, process, 1, hooks)
        .map_err(|error| Error::io("cannot start the dataflow", error))?;
    let builders = builders.into_iter().map(AllocatorBuilder::Tcp).collect();

    let (built, ends) = crossbeam_channel::bounded(1);
    let built = Mutex::new(Some(built));
    let config = timely::WorkerConfig::default();
    let guards =
        timely::execute::execute_from(builders, Box::new(network), config, move |worker| {
            // Taken, so that a panic below closes the channel.
            let built = built.lock().ok().and_then(|mut built| built.take());
            let ends = worker.dataflow(|scope| {
                let (steps, requests) = work(scope);
                let (inbox, replies) = coordinate(requests, first);
                (steps, reply(replies), inbox)
            });
            if let Some(built) = built {
                let _ = built.send(ends);
            }
        })
        .map_err(|error| Error::Failed(format!("cannot start the dataflow: {error}")))?;
    let (steps, replies, inbox) = ends.recv().map_err(|_| stopped())?;
    Ok((Port { steps, replies, guards }, inbox))
}

fn work(scope: Scope<'_, u64>) -> (Mailbox<Step>, StreamVec<'_, u64, Addressed<Request>>) {
    let (process, mut inlet) = (scope.index() as u64, None);
    let requests = source::<_, Builder<Request>, _, _>(scope, "Work", |capability, info| {
        let (mailbox, steps) = mailbox(scope, &info.address);
        inlet = Some(mailbox);
        let mut capability = Some(capability);
        move |output| {
            for step in steps.try_iter() {
                let Some(held) = &mut capability else { return };
                match step {
                    Step::Ask(request) => output.session(&*held).give((process, request)),
                    Step::Reach(segment) => held.downgrade(&segment),
                    Step::Retire => capability = None,
                }
            }
        }
    });
    (inlet.expect("the operator has been built"), requests)
}

fn coordinate(
    requests: StreamVec<'_, u64, Addressed<Request>>,
    first: u64,
) -> (Inbox, StreamVec<'_, u64, Addressed<Reply>>) {
    let (scope, mut inbox) = (requests.scope(), None);
    let to_first = Exchange::new(|_: &Addressed<Request>| 0);
    let replies = requests.unary_frontier::<Builder<Reply>, _, _, _>(
        to_first,
        "Coordinate",
        |capability, info| {
            let (receipts, taken) = mailbox(scope, &info.address);
            let (due, pieces) = crossbeam_channel::unbounded();
            inbox = Some(Inbox { pieces, receipts });
            let mut open = Some((capability, due));
            let (mut number, mut start) = (0, first);
            let mut waiting = BTreeMap::<u64, Vec<_>>::new();
            move |(input, frontier), output| {
                let Some((capability, due)) = &open else { return };
                let mut session = output.session(capability);
                // `for_each_stamp` would not keep the pieces of one segment in order.
                input.for_each(|time, requests| {
                    let segment = *time.stamp().expect_singleton();
                    for (from, request) in requests.drain(..) {
                        match request {
                            Request::Deliver(piece) => {
                                waiting.entry(segment).or_default().push((from, piece));
                            }
                            Request::Claim(length) => {
                                let range = start..start.saturating_add(length);
                                start = range.end;
                                session.give((from, Reply::Granted(Segment { number, range })));
                                number += 1;
                            }
                        }
                    }
                });
                session
                    .give_iterator(taken.try_iter().map(|(to, bytes)| (to, Reply::Receipt(bytes))));
                drop(session);
                while let Some(pieces) =
                    waiting.first_entry().filter(|it| !frontier.less_than(it.key()))
                {
                    let _ = pieces.remove().into_iter().try_for_each(|piece| due.send(piece));
                }
                if frontier.is_empty() {
                    open = None;
                }
            }
        },
    );
    (inbox.expect("the operator has been built"), replies)
}

fn reply(replies: StreamVec<'_, u64, Addressed<Reply>>) -> Receiver<Reply> {
    let (sender, receiver) = crossbeam_channel::unbounded();
    let to_addressee = Exchange::new(|(to, _): &Addressed<Reply>| *to);
    replies.sink(to_addressee, "Reply", move |(input, _)| {
        input.for_each(|_, replies| {
            let _ = replies.drain(..).try_for_each(|(_, reply)| sender.send(reply));
        });
    });
    receiver
}
