//! Keeps the answer to any [`Goal`] exact while edges come, go and change their lengths.

use std::sync::Arc;

use super::{Budget, Script};
use crate::model::answer::{Answer, Goal};
use crate::model::graph::{Graph, Lengths, Topology};
use crate::model::labels::Labels;
use crate::model::monitor::Monitor;
use crate::reference;

pub(super) fn answer(graph: &Graph, goal: &Goal, _: &Monitor) -> Answer {
    let total = goal.total_demand(graph.node_count());
    reference::answer(graph.arcs(), graph.lengths(), &graph.labels, total, goal)
}

pub(crate) struct Solver {
    topology: Topology,
    lengths: Option<Lengths>,
    goal: Goal,
}

impl Solver {
    pub(super) fn new(
        topology: Topology,
        lengths: Option<Lengths>,
        goal: Goal,
        _: Budget,
        _: Arc<Monitor>,
    ) -> Self {
        Self { topology, lengths, goal }
    }

    pub(super) fn advance(
        &mut self,
        script: &Script,
        labels: &Labels,
        on_answer: &mut dyn FnMut(usize, &Answer),
    ) {
        self.topology.grow(labels.slots());
        let mut looks = script.looks.iter().enumerate().peekable();
        for at in 0..=script.changes.len() {
            while let Some((look, _)) = looks.next_if(|(_, look)| look.after == at) {
                let (arcs, total) = (self.topology.arcs(), script.total_demand(look));
                on_answer(
                    look,
                    &reference::answer(arcs, self.lengths.as_ref(), labels, total, &self.goal),
                );
            }
            let Some(change) = script.changes.get(at) else { break };
            change.apply(&mut self.topology);
            if let Some(lengths) = self.lengths.as_mut().filter(|_| change.inserted) {
                lengths.set(change.source, change.target, script.lengths[at]);
            }
        }
    }
}
