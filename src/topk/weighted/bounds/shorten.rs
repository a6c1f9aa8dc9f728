//! Raises the bounds when an edge of the envelope becomes shorter.

use super::ball::{Ball, Kind};
use super::{Bounds, Ceiling};
use crate::model::labels::NodeId;
use crate::model::monitor::Monitor;
use crate::model::paths::taken;
use crate::score::{Criterion, Cutoff, Gain};
use crate::search::weighted::{Charge, Dijkstra, LengthChange, Nearer, Shortcuts, Target, Word};

/// The greatest r²/f of a node rises by at most this many times its harmonic sum.
const CLOSENESS_SLOPE: f64 = 4.0;

/// What the search for targets may spend on each source.
const STEPS_FOR_A_BALL: u64 = 64;

#[derive(Default)]
pub(super) struct Repairs {
    /// For each node, how far any ball reaches beyond it. Infinite from `UNREACHED` on.
    pub(super) margins: Vec<u32>,
    shortcuts: Shortcuts<u32>,
    dijkstra: Dijkstra<u32>,
    /// By pivot, and empty if none has gained.
    rises: Vec<Gain>,
}

/// What is left of a radius at some distance.
#[inline(always)]
pub(super) fn beyond(radius: u32, distance: u32) -> u32 {
    if radius < u32::UNREACHED { radius.saturating_sub(distance) } else { radius }
}

impl Repairs {
    #[inline]
    pub(super) fn raise_margins(&mut self, margins: impl IntoIterator<Item = (NodeId, u32)>) {
        for (node, margin) in margins {
            self.margins[node as usize] = margin.max(self.margins[node as usize]);
        }
    }
}

impl Bounds {
    /// Follows a change that shortens the envelope.
    pub(in crate::topk::weighted) fn shorten(
        &mut self,
        change: LengthChange<u32>,
        monitor: &Monitor,
    ) {
        self.pivots.drop_spares();
        let mut repairs = self.repairs.take().expect("the graph may change");
        for arc in self.envelope.network().arcs_of(change) {
            self.charge_balls(arc, &mut repairs, monitor);
        }
        self.envelope.batches.apply(change);
        let lists = self.envelope.network().forward();
        let Repairs { dijkstra, rises, .. } = &mut repairs;
        for arc in self.envelope.network().arcs_of(change) {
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
            self.charge_tails(rises);
            rises.clear();
            monitor.count(0, self.of.len() as u64 / 8);
        }
        self.repairs = Some(repairs);
        if self.ceiling.except.len() > self.of.len() {
            self.ceiling = Ceiling::NONE;
        }
    }

    fn factor(&self) -> f64 {
        if self.criterion == Criterion::Closeness { CLOSENESS_SLOPE } else { 1.0 }
    }

    /// Raises the bounds whose balls the arc enters, and the margins of the nodes that come into
    /// those. A ball that would grow by more than it costs is dropped instead.
    fn charge_balls(&mut self, arc: LengthChange<u32>, repairs: &mut Repairs, monitor: &Monitor) {
        let (Repairs { margins, shortcuts, .. }, length) = (&mut *repairs, arc.new);
        if length >= margins[arc.source as usize] {
            return;
        }
        let (network, factor) = (self.envelope.network(), self.factor());
        let in_a_ball = |node: NodeId, distance| distance < margins[node as usize];
        let (mut sources, _) =
            shortcuts.nearer(network.backward(), arc.reversed(), in_a_ball, u64::MAX, monitor);
        // A ball without a tail may have cost a complete search.
        let has_whole = sources
            .iter()
            .any(|it| self.balls[it.node as usize].radius > self.pivots.layout.cutoff);
        // How far from the arc's source a ball reaches.
        let reach_of =
            |ball: Ball, source: &Nearer| beyond(ball.radius, source.new as u32 - length);
        let mut retain = |sources: &mut Vec<Nearer>, whole: u32| {
            let mut greatest = 0;
            sources.retain(|source| {
                let (bound, ball) =
                    (&mut self.of[source.node as usize], &mut self.balls[source.node as usize]);
                let reach = Some(reach_of(*ball, source)).filter(|&reach| reach > length);
                let is_dropped =
                    ball.kind == Kind::Closed || *bound == Gain::NONE || reach > Some(whole);
                if reach.is_some() && is_dropped {
                    taken(if ball.kind == Kind::Closed {
                        "closed ball entered"
                    } else {
                        "ball dropped"
                    });
                    (*bound, *ball) = (Gain::UNBOUNDED, Ball::NONE);
                    self.ceiling.note(source.node, *bound);
                    return false;
                }
                greatest = greatest.max(reach.unwrap_or(0));
                reach.is_some()
            });
            greatest
        };
        let reach = retain(&mut sources, u32::UNREACHED);
        if sources.is_empty() {
            return;
        }
        let most_steps = if has_whole { u64::MAX } else { STEPS_FOR_A_BALL * sources.len() as u64 };
        let (nearer, whole) =
            shortcuts.nearer(network.forward(), arc, |_, at| at < reach, most_steps, monitor);
        let reach = if whole < reach { retain(&mut sources, whole) } else { reach };
        repairs.raise_margins(nearer.iter().map(|it| (it.node, beyond(reach, it.new as u32))));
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
            self.ceiling.note(node, self.of[node as usize]);
        });
        sources.iter().for_each(|source| self.balls[source.node as usize].kind = Kind::Loose);
    }

    fn charge_tails(&mut self, rises: &[Gain]) {
        let factor = self.factor();
        for (node, (bound, ball)) in (0..).zip(self.of.iter_mut().zip(&mut self.balls)) {
            let rise = rises[ball.pivot as usize];
            if rise != Gain::ZERO && ball.slope > 0.0 {
                *bound += Gain { value: rise.value * f64::from(ball.slope) * factor, ..rise };
                ball.kind = Kind::Loose;
                self.ceiling.note(node, *bound);
            }
        }
    }
}
