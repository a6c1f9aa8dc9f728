//! Checks answers against the plain reference.

use super::live_graph::LiveGraph;
use super::reporter::Named;
use crate::model::answer::Demand;
use crate::model::diagnostic::Kind;
use crate::model::error::Result;
use crate::model::graph::{Arcs, Lengths, Topology};
use crate::model::report::Report;
use crate::reference;
use crate::solver::{EdgeChange, Script};

/// Fails unless the plain way gives the same answer on this graph whose nodes have this total `demand`.
pub(crate) fn verify(
    found: Named<'_>,
    arcs: Arcs<'_>,
    lengths: Option<&Lengths>,
    demand: Demand,
    seq: u64,
) -> Result<()> {
    let plain = reference::answer(arcs, lengths, found.labels, demand, found.goal);
    if plain == *found.answer {
        return Ok(());
    }
    let describe = |named: Named<'_>| {
        let mut report = Report::default();
        named.fill(&mut report);
        format!("{:?} {:?} {:?}", report.top, report.group, report.tracked)
    };
    Err(Kind::Failed.error(format!(
        "verification failed at seq {seq}, which is a bug in nearmost\n  found: {}\n  plain: {}",
        describe(found),
        describe(Named { answer: &plain, ..found }),
    )))
}

/// The graph at some point of a script.
pub(super) struct Replica {
    pub(super) topology: Topology,
    pub(super) lengths: Option<Lengths>,
}

impl Replica {
    /// The graph before the change at `first`, given the graph after the whole script.
    pub(super) fn before(after: &LiveGraph, script: &Script, first: usize) -> Self {
        let mut replica =
            Self { topology: after.topology.clone(), lengths: after.lengths().cloned() };
        (first..script.changes.len()).rev().for_each(|at| replica.make(script, at, true));
        replica
    }

    fn make(&mut self, script: &Script, at: usize, backwards: bool) {
        let EdgeChange { source, target, inserted } = script.changes[at];
        if inserted != backwards {
            self.topology.insert(source, target);
            self.lengths.as_mut().map(|lengths| lengths.set(source, target, script.lengths[at]));
        } else {
            self.topology.delete(source, target);
            self.lengths.as_mut().map(|lengths| lengths.remove(source, target));
        }
    }
}

/// Walks through a script on a graph of its own, so that it trusts nothing of the solver's.
pub(super) struct Verifier<'a> {
    end: &'a LiveGraph,
    script: &'a Script,
    /// The graph after so many of the changes, once it is needed.
    reached: Option<(Replica, usize)>,
}

impl<'a> Verifier<'a> {
    pub(super) fn new(end: &'a LiveGraph, script: &'a Script) -> Self {
        Self { end, script, reached: None }
    }

    /// Checks the answer at a look that is no earlier than the last one checked.
    pub(super) fn check(&mut self, found: Named<'_>, index: usize, seq: u64) -> Result<()> {
        let look = self.script.looks[index];
        let start = || (Replica::before(self.end, self.script, look.after), look.after);
        let (replica, done) = self.reached.get_or_insert_with(start);
        (*done..look.after).for_each(|at| replica.make(self.script, at, false));
        *done = look.after;
        verify(
            found,
            replica.topology.arcs(),
            replica.lengths.as_ref(),
            self.script.total_demand(index),
            seq,
        )
    }
}
