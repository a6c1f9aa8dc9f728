//! Raises the bounds when an edge of the envelope becomes shorter.

use std::collections::BinaryHeap;

use super::Bounds;
use super::ball::{Ball, Kind};
use crate::model::labels::NodeId;
use crate::model::monitor::Monitor;
use crate::model::paths::taken;
use crate::score::{Criterion, Cutoff, Gain};
use crate::search::weighted::{Charge, Dijkstra, LengthChange, Lists, Shortcuts, Target, Word};

/// The greatest r²/f of a node rises by at most this many times its harmonic sum.
const CLOSENESS_SLOPE: f64 = 4.0;

#[derive(Default)]
pub(super) struct Repairs {
    /// For each node, how far any ball reaches beyond it. Infinite from `UNREACHED` on.
    pub(super) margins: Vec<u32>,
    raised: BinaryHeap<(u32, NodeId)>,
    shortcuts: Shortcuts<u32>,
    dijkstra: Dijkstra<u32>,
    /// By pivot, and empty if none has gained.
    rises: Vec<Gain>,
}

/// What is left of a radius at some distance.
#[inline(always)]
fn beyond(radius: u32, distance: u32) -> u32 {
    if radius < u32::UNREACHED { radius.saturating_sub(distance) } else { radius }
}

impl Repairs {
    /// Raises a node's margin. Those beyond it follow at the next [`spread`](Self::spread).
    #[inline]
    pub(super) fn cover(&mut self, node: NodeId, margin: u32) {
        if margin > self.margins[node as usize] {
            self.margins[node as usize] = margin;
            self.raised.push((margin, node));
        }
    }

    pub(super) fn spread(&mut self, lists: &Lists<u32>, monitor: &Monitor) {
        let mut work = 0;
        while let Some((margin, node)) = self.raised.pop() {
            if margin == self.margins[node as usize] {
                let links = &lists[node as usize];
                links.iter().for_each(|link| self.cover(link.to, beyond(margin, link.length)));
                work += links.len() as u64 + 1;
            }
        }
        monitor.count(0, work);
    }
}

impl Bounds {
    /// Follows a change that shortens the envelope. The ceiling leaves out the nodes `known`.
    pub(in crate::topk::weighted) fn shorten(
        &mut self,
        change: LengthChange<u32>,
        known: &[bool],
        monitor: &Monitor,
    ) {
        let mut repairs = self.repairs.take().expect("the graph may change");
        let arcs = self.envelope.network().arcs_of(change.source, change.target);
        let arcs: Vec<_> = arcs.map(|(from, to)| (from, to, change.new)).collect();
        let margins: Vec<_> = arcs
            .iter()
            .map(|&arc| (self.charge_balls(arc, &mut repairs, known, monitor), arc.1))
            .collect();
        self.envelope.batches.apply(change);
        let lists = self.envelope.network().forward();
        margins.into_iter().for_each(|(margin, node)| repairs.cover(node, margin));
        repairs.spread(lists, monitor);
        let Repairs { dijkstra, rises, .. } = &mut repairs;
        for arc in arcs {
            self.pivots.shorten(
                lists,
                arc,
                (self.falloff, &self.demands),
                rises,
                dijkstra,
                monitor,
            );
        }
        if !rises.is_empty() {
            taken("tails charged");
            self.charge_tails(rises, known);
            rises.clear();
            monitor.count(0, self.of.len() as u64 / 8);
        }
        self.repairs = Some(repairs);
    }

    fn factor(&self) -> f64 {
        if self.criterion == Criterion::Closeness { CLOSENESS_SLOPE } else { 1.0 }
    }

    /// Raises the bounds whose balls the arc enters, and gives how far those reach beyond its end.
    fn charge_balls(
        &mut self,
        (from, to, length): (NodeId, NodeId, u32),
        Repairs { margins, shortcuts, .. }: &mut Repairs,
        known: &[bool],
        monitor: &Monitor,
    ) -> u32 {
        if length >= margins[from as usize] {
            return 0;
        }
        let (network, factor) = (self.envelope.network(), self.factor());
        let in_a_ball = |node: NodeId, distance| distance < margins[node as usize];
        let mut sources =
            shortcuts.nearer(network.backward(), (to, from, length), in_a_ball, monitor);
        let mut margin = 0;
        sources.retain(|source| {
            let (bound, ball) =
                (&mut self.of[source.node as usize], &mut self.balls[source.node as usize]);
            let left = beyond(ball.radius, source.new as u32);
            if left > 0 && (ball.kind == Kind::Closed || *bound == Gain::NONE) {
                taken("closed ball entered");
                (*bound, *ball, self.ceiling) = (Gain::UNBOUNDED, Ball::NONE, Gain::UNBOUNDED);
                return false;
            }
            margin = margin.max(left);
            left > 0
        });
        if sources.is_empty() {
            return 0;
        }
        let reach = (margin + length).min(u32::UNREACHED);
        let nearer =
            shortcuts.nearer(network.forward(), (from, to, length), |_, at| at < reach, monitor);
        let counted = nearer.into_iter().filter(|it| self.demands[it.node as usize] > 0);
        let demand = |node: NodeId| f64::from(self.demands[node as usize]);
        let targets: Vec<_> = counted
            .map(|nearer| Target { nearer, demand: demand(nearer.node), limit: f64::INFINITY })
            .collect();
        let layout = &self.pivots.layout;
        let cutoff = Cutoff::new(layout.has_cutoff().then_some(layout.cutoff.into()));
        let charge =
            Charge { length: length.into(), targets: &targets, falloff: self.falloff, cutoff };
        let radius = |node: NodeId| match self.balls[node as usize].radius {
            u32::UNREACHED.. => f64::INFINITY,
            radius => radius.into(),
        };
        charge.each(&sources, radius, |node, gain| {
            taken("ball charged");
            self.of[node as usize] += gain * factor;
            if !known[node as usize] {
                self.ceiling = self.ceiling.max(self.of[node as usize]);
            }
        });
        sources.iter().for_each(|source| self.balls[source.node as usize].kind = Kind::Loose);
        margin
    }

    fn charge_tails(&mut self, rises: &[Gain], known: &[bool]) {
        let factor = self.factor();
        for ((bound, ball), &is_known) in self.of.iter_mut().zip(&mut self.balls).zip(known) {
            let rise = rises[ball.pivot as usize];
            if rise != Gain::ZERO && ball.slope > 0.0 {
                *bound += Gain { value: rise.value * f64::from(ball.slope) * factor, ..rise };
                ball.kind = Kind::Loose;
                if !is_known {
                    self.ceiling = self.ceiling.max(*bound);
                }
            }
        }
    }
}
