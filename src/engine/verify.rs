//! Checks answers against the plain reference.

use super::reporter::Named;
use crate::model::error::{Error, Result};
use crate::model::graph::{Arcs, Topology};
use crate::model::report::Report;
use crate::reference;
use crate::solver::{EdgeChange, Look};

/// Fails unless the plain way gives the same answer on this graph of `nodes` nodes.
pub(crate) fn verify(found: Named<'_>, arcs: Arcs<'_>, nodes: u64, seq: u64) -> Result<()> {
    let plain = reference::answer(arcs, None, found.labels, nodes, found.goal);
    if plain == *found.answer {
        return Ok(());
    }
    let describe = |named: Named<'_>| {
        let mut report = Report::default();
        named.fill(&mut report);
        format!("{:?} {:?} {:?}", report.top, report.group, report.tracked)
    };
    Err(Error::Failed(format!(
        "verification failed at seq {seq}, which is a bug in nearmost\n  found: {}\n  plain: {}",
        describe(found),
        describe(Named { answer: &plain, ..found }),
    )))
}

/// The graph before `changes`, given the graph after them.
pub(super) fn rewound(after: &Topology, changes: &[EdgeChange]) -> Topology {
    let mut topology = after.clone();
    for change in changes.iter().rev() {
        make(&mut topology, EdgeChange { inserted: !change.inserted, ..*change });
    }
    topology
}

fn make(topology: &mut Topology, EdgeChange { source, target, inserted }: EdgeChange) {
    if inserted {
        topology.insert(source, target);
    } else {
        topology.delete(source, target);
    }
}

/// Walks through a script on a graph of its own, so that it trusts nothing of the solver's.
pub(super) struct Shadow<'a> {
    end: &'a Topology,
    changes: &'a [EdgeChange],
    /// The graph after so many of the changes, once it is needed.
    reached: Option<(Topology, usize)>,
}

impl<'a> Shadow<'a> {
    pub(super) fn new(end: &'a Topology, changes: &'a [EdgeChange]) -> Self {
        Self { end, changes, reached: None }
    }

    /// The graph at a look that is no earlier than the last one asked for.
    pub(super) fn at(&mut self, look: Look) -> Arcs<'_> {
        let (topology, done) = self
            .reached
            .get_or_insert_with(|| (rewound(self.end, &self.changes[look.after..]), look.after));
        self.changes[*done..look.after].iter().for_each(|&change| make(topology, change));
        *done = look.after;
        topology.arcs()
    }
}
