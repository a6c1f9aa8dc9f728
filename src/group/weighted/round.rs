//! One round of the greedy group: the members so far, and a bound on what each node would add.

use super::lazy::Evaluator;
use crate::model::graph::Length;
use crate::model::labels::NodeId;
use crate::model::paths::taken;
use crate::score::{Cutoff, Falloff, Gain};
use crate::search::weighted::{Charge, Dijkstra, Nearer, Row, Target, Word};
use crate::topk::weighted::View;

#[derive(Clone, Debug)]
pub(super) struct Round {
    /// The distances from the members so far.
    pub(super) base: Row,
    /// By node, and `NONE` for one that is no candidate. Empty until a winner is searched for.
    pub(super) bounds: Vec<Gain>,
    /// The node that the next round's base was made with.
    pub(super) winner: Option<NodeId>,
    /// No bound of another node that has arcs is greater.
    pub(super) ceiling: Gain,
}

/// An arc that becomes shorter, with the sources and targets that any round may need.
pub(super) struct Shortcut {
    pub(super) end: NodeId,
    pub(super) length: f64,
    pub(super) sources: Vec<Nearer>,
    pub(super) targets: Vec<Nearer>,
}

impl Round {
    pub(super) fn new(base: Row) -> Self {
        Self { base, bounds: Vec::new(), winner: None, ceiling: Gain::UNBOUNDED }
    }

    #[inline]
    pub(super) fn raise(&mut self, node: NodeId, gain: Gain) {
        let bound = &mut self.bounds[node as usize];
        if *bound != Gain::NONE {
            *bound += gain;
            if self.winner != Some(node) && self.base.distance(node) > 0 {
                self.ceiling = self.ceiling.max(*bound);
            }
        }
    }

    /// Raises the bounds for an arc that has become shorter. The base has followed it.
    pub(super) fn charge(&mut self, shortcut: &Shortcut, falloff: Falloff, view: View<'_>) {
        let limit = self.base.rough_distance(shortcut.end);
        let sources = &shortcut.sources[..shortcut.sources.partition_point(|it| it.new <= limit)];
        if sources.is_empty() {
            return;
        }
        let counted = |&nearer: &Nearer| {
            let (demand, limit) =
                (view.scoring.rough_demand(nearer.node), self.base.rough_distance(nearer.node));
            (demand > 0.0 && nearer.new <= limit).then_some(Target { nearer, demand, limit })
        };
        let targets: Vec<_> = shortcut.targets.iter().filter_map(counted).collect();
        taken("round charged");
        let cutoff = Cutoff::new(view.scoring.cutoff);
        let charge = Charge { length: shortcut.length, targets: &targets, falloff, cutoff };
        charge.each(sources, |_| f64::INFINITY, |node, gain| self.raise(node, gain));
        view.monitor.count(0, (sources.len() / 4 + 2 * targets.len()) as u64);
    }

    /// Raises the bounds after nodes have moved away from the base, each from its old distance.
    ///
    /// What the base loses at a node can go only to those that are nearer to it than the base now
    /// is. Near nodes lose most and concern few, so each octave of distances is charged apart.
    pub(super) fn charge_losses(
        &mut self,
        moved: &[(NodeId, Length)],
        falloff: Falloff,
        view: View<'_>,
        dijkstra: &mut Dijkstra,
    ) {
        let lists = view.network.backward();
        let mut losses = Vec::new();
        for &(node, mut old) in moved {
            let (new, demand) = (self.base.distance(node), view.scoring.rough_demand(node));
            if old == 0 {
                // It was a member, so it has no bound, and others are at least an arc from it.
                old = lists[node as usize].first().map_or(Length::UNREACHED, |link| link.length);
                taken("member replaced");
                self.raise(node, Gain::UNBOUNDED);
            }
            if old < new && demand > 0.0 {
                let loss = falloff.between(old.to_f64(), self.base.rough_distance(node)) * demand;
                losses.push((new, node, loss));
            }
        }
        losses.sort_unstable_by_key(|&(new, ..)| new.ilog2());
        for octave in losses.chunk_by(|a, b| a.0.ilog2() == b.0.ilog2()) {
            taken("losses charged");
            let loss = octave.iter().fold(Gain::ZERO, |sum, it| sum + it.2);
            let farthest = octave.iter().map(|it| it.0).max().unwrap_or(1);
            let radius =
                if farthest < Length::UNREACHED { Some(farthest - 1) } else { view.scoring.cutoff };
            dijkstra.start(
                lists,
                octave.iter().map(|&(new, node, _)| (node, farthest - new)),
                radius,
            );
            dijkstra.finish(lists, |_, _| true, view.monitor);
            dijkstra.settled().iter().for_each(|settled| self.raise(settled.node, loss));
        }
    }

    /// Takes the distances from other members, and tells whether they differ.
    pub(super) fn rebase(&mut self, base: Row, evaluator: &mut Evaluator, view: View<'_>) -> bool {
        let old = std::mem::replace(&mut self.base, base);
        let nodes = 0..view.network.slots() as NodeId;
        let moved = nodes.map(|node| (node, old.distance(node)));
        let moved: Vec<_> = moved.filter(|&(node, old)| old != self.base.distance(node)).collect();
        if !moved.is_empty() && !self.bounds.is_empty() {
            self.charge_losses(&moved, evaluator.criterion.into(), view, &mut evaluator.dijkstra);
        }
        view.monitor.count(0, view.network.slots() as u64 / 4);
        !moved.is_empty()
    }
}
