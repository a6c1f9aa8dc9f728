//! The recent past of a ranking.

use std::collections::VecDeque;
use std::hash::BuildHasher;

use foldhash::fast::FixedState;

use crate::model::report::Report;

const STATES: usize = 64;
const EVENTS: usize = 64;

/// Lower ranks have no sparkline, which bounds the cost of a report.
const RANKS: usize = 200;

/// A node's entry into the ranking or exit from it.
#[derive(Clone, Debug)]
pub(super) struct Event {
    pub(super) seq: u64,
    pub(super) node: String,
    pub(super) entered: bool,
}

/// How a node came to its present rank.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Move {
    /// It has held its rank in all the states remembered.
    Steady,
    Entered,
    Rose(usize),
    Fell(usize),
}

/// The last few rankings and changes of membership.
#[derive(Clone, Debug, Default)]
pub(crate) struct Trend {
    /// Oldest first. Labels are kept as hashes, so that recording allocates nothing.
    states: VecDeque<Vec<(u64, f64)>>,
    /// The `seq` and size of the newest state.
    newest: Option<(u64, u64)>,
    events: VecDeque<Event>,
}

impl Trend {
    pub(crate) fn record(&mut self, report: &Report) {
        self.sample(report);
        for (nodes, entered) in [(report.left(), false), (report.entered(), true)] {
            for node in nodes.iter().take(EVENTS) {
                self.events.truncate(EVENTS - 1);
                self.events.push_front(Event { seq: report.seq(), node: node.clone(), entered });
            }
        }
    }

    /// Remembers the scores of a state, unless it is the newest one already.
    pub(crate) fn sample(&mut self, report: &Report) {
        let state = Some((report.seq(), report.edges()));
        if std::mem::replace(&mut self.newest, state) == state {
            return;
        }
        let oldest = if self.states.len() == STATES { self.states.pop_front() } else { None };
        let mut ranking = oldest.unwrap_or_default();
        ranking.clear();
        ranking.extend(report.top().iter().take(RANKS).map(|r| (key(r.node()), r.score())));
        self.states.push_back(ranking);
    }

    /// Newest first.
    pub(super) fn events(&self) -> impl Iterator<Item = &Event> {
        self.events.iter()
    }

    /// A node's score in each state remembered, oldest first; `None` where it was not ranked.
    pub(super) fn scores(&self, node: &str) -> Vec<Option<f64>> {
        self.places(node).map(|place| place.map(|(_, score)| score)).collect()
    }

    pub(super) fn last_move(&self, node: &str) -> Move {
        let mut ranks = self.places(node).rev().map(|place| place.map(|(rank, _)| rank));
        let Some(Some(now)) = ranks.next() else { return Move::Steady };
        match ranks.find(|&rank| rank != Some(now)) {
            None => Move::Steady,
            Some(None) => Move::Entered,
            Some(Some(before)) if before > now => Move::Rose(before - now),
            Some(Some(before)) => Move::Fell(now - before),
        }
    }

    fn places(&self, node: &str) -> impl DoubleEndedIterator<Item = Option<(usize, f64)>> {
        let key = key(node);
        self.states.iter().map(move |ranking| {
            let rank = ranking.iter().position(|&(other, _)| other == key)?;
            Some((rank, ranking[rank].1))
        })
    }
}

fn key(node: &str) -> u64 {
    FixedState::default().hash_one(node)
}
