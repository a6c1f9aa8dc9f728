//! Where parsers put their updates.

use crate::model::graph::GraphBuilder;
use crate::model::labels::Labels;
use crate::model::time::Time;
use crate::model::update::{Batch, Change, Update};

/// About as many labels as a few megabytes hold.
const CACHED_LABELS: usize = 50_000;

pub(super) enum Target<'a> {
    Batch(&'a mut Batch),
    /// Takes updates until one comes that does more than add to a graph. Keeps their greatest time.
    Graph(&'a mut GraphBuilder, &'a mut Option<Time>),
}

/// Updates that were parsed before anyone had room for them.
#[derive(Default)]
pub(super) struct Backlog {
    updates: Batch,
    next: usize,
}

impl Backlog {
    pub(super) fn is_empty(&self) -> bool {
        self.updates.is_empty()
    }
}

/// Fills a target. One line can hold many updates, so those beyond its room go to a backlog.
pub(super) struct Sink<'a> {
    target: Target<'a>,
    room: usize,
    backlog: &'a mut Backlog,
    pub(super) taken: usize,
    /// The line that the updates come from.
    pub(super) line: u64,
}

impl<'a> Sink<'a> {
    /// Starts by moving the backlog into the target, as far as there is room.
    pub(super) fn new(mut target: Target<'a>, room: usize, backlog: &'a mut Backlog) -> Self {
        let Backlog { updates, next } = backlog;
        let mut taken = 0;
        while taken < room && *next < updates.len() {
            if !target.take(updates.get(*next), updates.line(*next)) {
                break;
            }
            taken += 1;
            *next += 1;
        }
        if *next == updates.len() {
            updates.clear();
            *next = 0;
        }
        Self { target, room, backlog, taken, line: 0 }
    }

    pub(super) fn builds_graph(&self) -> bool {
        matches!(self.target, Target::Graph(..))
    }

    /// The labels of the graph that is being built, once they outgrow the processor's cache.
    #[inline(always)]
    pub(super) fn cold_labels(&self) -> Option<&Labels> {
        match &self.target {
            Target::Graph(builder, _) if builder.labels.slots() > CACHED_LABELS => {
                Some(&builder.labels)
            }
            _ => None,
        }
    }

    /// A sink without room is full once its backlog has an update.
    #[inline(always)]
    pub(super) fn is_full(&self) -> bool {
        self.taken >= self.room.max(1) || !self.backlog.is_empty()
    }

    #[inline(always)]
    pub(super) fn push(&mut self, update: Update<'_>) {
        if self.taken < self.room && self.backlog.is_empty() && self.target.take(update, self.line)
        {
            self.taken += 1;
        } else {
            // A copy made here keeps the usual path from laying the update out in memory.
            self.put_off(Update { change: update.change, ..update });
        }
    }

    /// Pushes an update, and for an edge that leads `both_ways` its reverse too.
    #[inline(always)]
    pub(super) fn push_edge(&mut self, update: Update<'_>, both_ways: bool) {
        self.push(update);
        if both_ways {
            self.push_reverse(Update { change: update.change, ..update });
        }
    }

    #[inline(never)]
    fn push_reverse(&mut self, update: Update<'_>) {
        let change = match update.change {
            Change::Insert(u, v) if u != v => Change::Insert(v, u),
            Change::Delete(u, v) if u != v => Change::Delete(v, u),
            _ => return,
        };
        // With the offset of the first, it would pass for a redelivery.
        self.push(Update { change, offset: None, ..update });
    }

    /// Pushes an edge between two numbers. A graph takes them without their text.
    #[inline(always)]
    pub(super) fn push_numbers(&mut self, [u, v]: [u32; 2], both_ways: bool) {
        match &mut self.target {
            Target::Graph(builder, _)
                if self.taken < self.room && self.backlog.is_empty() && !both_ways =>
            {
                let edge = (builder.labels.intern_number(u), builder.labels.intern_number(v));
                builder.edges.push(edge);
                self.taken += 1;
            }
            _ => self.push_spelled([u, v], both_ways),
        }
    }

    /// Gives a graph the time of the numbers that it has just taken.
    #[inline(always)]
    pub(super) fn pass_time(&mut self, time: Time) {
        if let Target::Graph(_, latest) = &mut self.target {
            **latest = Some(time).max(**latest);
        }
    }

    #[inline(never)]
    fn push_spelled(&mut self, [u, v]: [u32; 2], both_ways: bool) {
        let (mut source, mut target) = (itoa::Buffer::new(), itoa::Buffer::new());
        self.push_edge(Update::insert(source.format(u), target.format(v)), both_ways);
    }

    #[cold]
    fn put_off(&mut self, update: Update<'_>) {
        self.backlog.updates.push_from_line(update, self.line);
    }
}

impl Target<'_> {
    #[inline(always)]
    fn take(&mut self, update: Update<'_>, line: u64) -> bool {
        match (&mut *self, update.change) {
            (Self::Batch(batch), _) => batch.push_from_line(update, line),
            (Self::Graph(..), _) if update.offset.is_some() => return false,
            (Self::Graph(builder, _), Change::Insert(u, v)) => builder.add_edge(u, v),
            (Self::Graph(builder, _), Change::AddNode(u)) => builder.add_node(u),
            (Self::Graph(..), Change::Tick) => {}
            (Self::Graph(..), Change::Delete(..) | Change::RemoveNode(_)) => return false,
        }
        if let (Self::Graph(_, latest), Some(_)) = (self, update.time) {
            **latest = update.time.max(**latest);
        }
        true
    }
}
