//! Updates to a graph, one at a time and in batches.

use std::fmt;

use crate::model::decimal::Decimal;
use crate::model::time::Time;

/// What an update does.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Change<'a> {
    /// Inserts the edge from the first node to the second, creating both.
    Insert(&'a str, &'a str),
    /// Deletes an edge. Its nodes stay.
    Delete(&'a str, &'a str),
    /// Adds a node.
    AddNode(&'a str),
    /// Removes a node and its edges.
    RemoveNode(&'a str),
    /// Only moves the clock.
    Tick,
}

/// One change, with its weight, its time and its producer's offset where it has them.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Update<'a> {
    pub(crate) change: Change<'a>,
    pub(crate) time: Option<Time>,
    pub(crate) never_expires: bool,
    pub(crate) offset: Option<u64>,
    pub(crate) partition: u32,
    pub(crate) weight: Option<Decimal>,
}

impl<'a> From<Change<'a>> for Update<'a> {
    fn from(change: Change<'a>) -> Self {
        Self { change, time: None, never_expires: false, offset: None, partition: 0, weight: None }
    }
}

impl<'a> Update<'a> {
    /// Inserts an edge, creating its nodes.
    pub fn insert(source: &'a str, target: &'a str) -> Self {
        Change::Insert(source, target).into()
    }

    /// Deletes an edge. Its nodes stay.
    pub fn delete(source: &'a str, target: &'a str) -> Self {
        Change::Delete(source, target).into()
    }

    /// Adds a node without edges.
    pub fn add_node(node: &'a str) -> Self {
        Change::AddNode(node).into()
    }

    /// Removes a node and its edges.
    pub fn remove_node(node: &'a str) -> Self {
        Change::RemoveNode(node).into()
    }

    /// Moves the clock and nothing else.
    pub fn tick(time: Time) -> Self {
        Self::from(Change::Tick).at(time)
    }

    /// The same update at the given time.
    #[must_use]
    pub fn at(self, time: Time) -> Self {
        Self { time: Some(time), ..self }
    }

    /// The same insertion, of an edge that no window expires.
    #[must_use]
    pub fn never_expiring(self) -> Self {
        Self { never_expires: true, ..self }
    }

    /// The same update with its producer's offset, by which a redelivery is recognised.
    #[must_use]
    pub fn with_offset(self, offset: u64) -> Self {
        Self { offset: Some(offset), ..self }
    }

    /// The same update from this partition of a topic, within which its offset counts. By default
    /// it is 0.
    #[must_use]
    pub fn in_partition(self, partition: u32) -> Self {
        Self { partition, ..self }
    }

    /// The same insertion with a weight. An engine without [`Weights`](crate::Weights) ignores it.
    #[must_use]
    pub fn with_weight(self, weight: Decimal) -> Self {
        Self { weight: Some(weight), ..self }
    }

    /// The weight of the edge inserted.
    pub fn weight(&self) -> Option<Decimal> {
        self.weight
    }

    /// What the update does.
    pub fn change(&self) -> Change<'a> {
        self.change
    }

    /// When it happened.
    pub fn time(&self) -> Option<Time> {
        self.time
    }

    pub(crate) fn deletes(&self) -> bool {
        matches!(self.change, Change::Delete(..) | Change::RemoveNode(_))
    }

    /// Its producer's offset.
    pub fn offset(&self) -> Option<u64> {
        self.offset
    }

    /// The partition that its offset counts in.
    pub fn partition(&self) -> u32 {
        self.partition
    }
}

/// The update as a line of a log, with its time in seconds.
///
/// That form has no place for an offset, or for the time of a node's update.
impl fmt::Display for Update<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.change {
            Change::Insert(u, v) => write!(f, "+ {} {}", Quoted(u), Quoted(v))?,
            Change::Delete(u, v) => write!(f, "- {} {}", Quoted(u), Quoted(v))?,
            Change::AddNode(u) => return write!(f, "+ {}", Quoted(u)),
            Change::RemoveNode(u) => return write!(f, "- {}", Quoted(u)),
            Change::Tick => f.write_str("@")?,
        }
        self.weight.iter().try_for_each(|weight| write!(f, " {weight}"))?;
        match self.time {
            _ if self.never_expires => f.write_str(" never"),
            Some(time) => write!(f, " {time}"),
            None => Ok(()),
        }
    }
}

/// A label as one field of a line that spaces divide.
struct Quoted<'a>(&'a str);

impl fmt::Display for Quoted<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let label = self.0;
        if label.contains(|c: char| c.is_control() || c == '\u{feff}') || label.trim() != label {
            write!(f, "${}", serde_json::Value::from(label))
        } else if label.contains(|c: char| c.is_whitespace() || c == '"')
            || label.starts_with([',', ';', '|'])
        {
            write!(f, "\"{}\"", label.replace('"', "\"\""))
        } else {
            f.write_str(label)
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Kind {
    Insert,
    Delete,
    AddNode,
    RemoveNode,
    Tick,
}

/// An update without its labels, which lie back to back in a string elsewhere.
#[derive(Clone, Copy, Debug, PartialEq)]
struct Record {
    time: Time,
    offset: u64,
    line: u64,
    text_start: usize,
    lengths: [u32; 2],
    partition: u32,
    /// Its place among the weights, which also lie elsewhere.
    weight: Option<u32>,
    kind: Kind,
    timed: bool,
    has_offset: bool,
    never_expires: bool,
}

impl Record {
    #[inline(always)]
    fn pack(update: Update<'_>, line: u64, text: &mut String, weights: &mut Vec<Decimal>) -> Self {
        let (kind, first, second) = match update.change {
            Change::Insert(u, v) => (Kind::Insert, u, v),
            Change::Delete(u, v) => (Kind::Delete, u, v),
            Change::AddNode(u) => (Kind::AddNode, u, ""),
            Change::RemoveNode(u) => (Kind::RemoveNode, u, ""),
            Change::Tick => (Kind::Tick, "", ""),
        };
        let text_start = text.len();
        text.push_str(first);
        text.push_str(second);
        let weight = update.weight.map(|weight| {
            weights.push(weight);
            weights.len() as u32 - 1
        });
        Self {
            time: update.time.unwrap_or(Time::from_nanos(0)),
            offset: update.offset.unwrap_or(0),
            line,
            text_start,
            lengths: [first.len() as u32, second.len() as u32],
            partition: update.partition,
            weight,
            kind,
            timed: update.time.is_some(),
            has_offset: update.offset.is_some(),
            never_expires: update.never_expires,
        }
    }

    // Inlined, a caller pays only for the fields that it reads.
    #[inline(always)]
    fn unpack<'a>(&self, text: &'a str, weights: &[Decimal]) -> Update<'a> {
        let (first, rest) = text[self.text_start..].split_at(self.lengths[0] as usize);
        let second = &rest[..self.lengths[1] as usize];
        let change = match self.kind {
            Kind::Insert => Change::Insert(first, second),
            Kind::Delete => Change::Delete(first, second),
            Kind::AddNode => Change::AddNode(first),
            Kind::RemoveNode => Change::RemoveNode(first),
            Kind::Tick => Change::Tick,
        };
        Update {
            change,
            time: self.timed.then_some(self.time),
            never_expires: self.never_expires,
            offset: self.has_offset.then_some(self.offset),
            partition: self.partition,
            weight: self.weight.map(|at| weights[at as usize]),
        }
    }
}

/// A sequence of updates that owns its labels.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Batch {
    text: String,
    weights: Vec<Decimal>,
    records: Vec<Record>,
}

impl Batch {
    /// An empty batch.
    pub fn new() -> Self {
        Self::default()
    }

    /// Appends an update.
    pub fn push(&mut self, update: Update<'_>) {
        self.push_from_line(update, self.len() as u64 + 1);
    }

    /// Appends an update and remembers its line, for messages about it.
    #[inline(always)]
    pub(crate) fn push_from_line(&mut self, update: Update<'_>, line: u64) {
        self.records.push(Record::pack(update, line, &mut self.text, &mut self.weights));
    }

    /// Makes room for this many more updates, though not for their labels.
    pub(crate) fn reserve(&mut self, updates: usize) {
        self.records.reserve(updates);
    }

    /// The number of updates.
    pub fn len(&self) -> usize {
        self.records.len()
    }

    /// Whether there are no updates.
    pub fn is_empty(&self) -> bool {
        self.records.is_empty()
    }

    /// Forgets the updates and keeps their memory.
    pub fn clear(&mut self) {
        self.text.clear();
        self.weights.clear();
        self.records.clear();
    }

    /// Keeps only the first updates.
    pub(crate) fn truncate(&mut self, len: usize) {
        self.records.truncate(len);
    }

    /// The updates in order.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = Update<'_>> {
        self.records.iter().map(
            #[inline(always)]
            |record| record.unpack(&self.text, &self.weights),
        )
    }

    #[inline(always)]
    pub(crate) fn get(&self, index: usize) -> Update<'_> {
        self.records[index].unpack(&self.text, &self.weights)
    }

    /// The labels of the updates from `index` on, back to back.
    pub(crate) fn text_from(&self, index: usize) -> &str {
        self.records.get(index).map_or("", |record| &self.text[record.text_start..])
    }

    /// The same labels in pairs, of which an update with fewer has empty ones. It is quicker than
    /// [`get`](Self::get).
    #[inline]
    pub(crate) fn labels_from(&self, index: usize) -> impl Iterator<Item = [&[u8]; 2]> {
        self.records[index..].iter().map(|record| {
            let [first, second] = record.lengths.map(|length| length as usize);
            self.text.as_bytes()[record.text_start..][..first + second].split_at(first).into()
        })
    }

    /// A copy of some of the updates, with their lines.
    pub(crate) fn part(&self, indices: std::ops::Range<usize>) -> Self {
        let mut part = Self::new();
        indices.for_each(|index| part.push_from_line(self.get(index), self.line(index)));
        part
    }

    /// The input line of an update, or else its place in the batch that it was pushed to.
    pub(crate) fn line(&self, index: usize) -> u64 {
        self.records[index].line
    }
}

impl<'a> FromIterator<Update<'a>> for Batch {
    fn from_iter<I: IntoIterator<Item = Update<'a>>>(updates: I) -> Self {
        let mut batch = Self::new();
        updates.into_iter().for_each(|update| batch.push(update));
        batch
    }
}

/// One update that owns its labels.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct OwnedUpdate {
    text: String,
    weights: Vec<Decimal>,
    record: Record,
}

impl OwnedUpdate {
    pub(crate) fn new(update: Update<'_>) -> Self {
        let (mut text, mut weights) = (String::new(), Vec::new());
        let record = Record::pack(update, 0, &mut text, &mut weights);
        Self { text, weights, record }
    }

    pub(crate) fn get(&self) -> Update<'_> {
        self.record.unpack(&self.text, &self.weights)
    }
}
