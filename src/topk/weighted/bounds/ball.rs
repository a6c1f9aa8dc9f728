//! Searches around a node until its bound falls below a threshold.

use super::Bounds;
use crate::model::labels::NodeId;
use crate::model::paths::taken;
use crate::score::{Criterion, DOWN, Falloff, Gain, UP};
use crate::search::weighted::{Dijkstra, Word};
use crate::topk::weighted::histogram::{Histogram, Tail};
use crate::topk::weighted::pivots::Anchor;
use crate::topk::weighted::threshold::{Keys, Threshold};

/// Bounds that must last leave room for this share of a score, times their slope.
const EXPECTED_RISE: f64 = 0.002;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Kind {
    /// Another search may lower the bound.
    Loose,
    /// The bound is the score on the envelope, but for the width of the buckets.
    Tight,
    /// Tight, and the ball is all that the node reaches. It is searched again when it changes.
    Closed,
}

/// What a node's bound rests on.
#[derive(Clone, Copy, Debug)]
pub(super) struct Ball {
    /// Every nearer node has been counted at its distance. Infinite from `UNREACHED` on.
    pub(super) radius: u32,
    pub(super) pivot: u32,
    /// The tail rises by at most this many times the pivot's gain. 0 without a pivot.
    pub(super) slope: f32,
    pub(super) kind: Kind,
}

impl Ball {
    pub(super) const NONE: Self = Self { radius: 0, pivot: 0, slope: 0.0, kind: Kind::Loose };

    pub(super) fn of_pivot(pivot: u32) -> Self {
        Self { radius: 1, pivot, slope: 1.0, kind: Kind::Tight }
    }
}

/// Sums over the nodes of a ball.
#[derive(Default)]
struct Inside {
    own: f64,
    others: f64,
    farness: f64,
    /// The harmonic sum, or for classic closeness the greatest r²/f so far.
    value: f64,
}

impl Bounds {
    #[inline(always)]
    fn count(&self, inside: &mut Inside, node: NodeId, distance: u32) {
        let (demand, distance) = (f64::from(self.demands[node as usize]), f64::from(distance));
        if demand > 0.0 {
            inside.others += demand;
            inside.farness += demand * distance;
            inside.value = match self.criterion {
                Criterion::Closeness => inside.value.max(inside.others.powi(2) / inside.farness),
                _ => inside.value + demand / distance,
            };
        }
    }

    #[inline]
    fn bound(&self, inside: &Inside, tail: Option<Tail<'_>>) -> Gain {
        let &Inside { own, others, farness, value } = inside;
        let near = match self.falloff {
            Falloff::Inverse => Gain { reach: 0.0, value: value * UP },
            Falloff::Linear => Gain { reach: own + others, value: -DOWN * farness },
            Falloff::Flat => Gain { reach: own + others, value: 0.0 },
        };
        match tail {
            None => near,
            Some(tail) if self.criterion == Criterion::Closeness => {
                near.max(Gain { reach: 0.0, value: tail.closeness(own + others, others, farness) })
            }
            Some(tail) => near + tail.gain(self.falloff, own + others),
        }
    }

    fn slope(&self, offset: u32, radius: u32) -> f32 {
        let stretch = 1.0 + f64::from(offset) / f64::from(radius);
        if self.falloff == Falloff::Inverse { (stretch * stretch * UP) as f32 } else { 1.0 }
    }

    /// Tests the bound each time the work doubles, and stops below `aim`. With the work used up,
    /// it settles for one below `enough`, or gives `None`.
    pub(super) fn search_ball(
        &self,
        node: NodeId,
        keys: Keys<'_>,
        [aim, enough]: [Threshold; 2],
        dijkstra: &mut Dijkstra<u32>,
    ) -> Option<(Gain, Ball)> {
        let (anchor, layout) = (self.pivots.anchor(node), &self.pivots.layout);
        if let Some(Anchor { pivot, offset: 0 }) = anchor {
            let bound = self.of_pivot(node, &self.pivots.histograms[pivot as usize], dijkstra);
            return Some((bound, self.lasting(Ball::of_pivot(pivot))));
        }
        let lists = self.envelope.network().forward();
        let mut inside = Inside { own: self.demands[node as usize].into(), ..Inside::default() };
        let (start, mut next_test) = (dijkstra.steps, 0);
        dijkstra.start(lists, [(node, 0)], None);
        dijkstra.step(lists);
        loop {
            let (radius, steps) = (dijkstra.radius(), dijkstra.steps - start);
            if radius == u32::UNREACHED {
                let bound =
                    if inside.others > 0.0 { self.bound(&inside, None) } else { Gain::NONE };
                taken("closed ball");
                return Some((bound, Ball { radius, kind: Kind::Closed, ..Ball::NONE }));
            } else if radius > layout.cutoff {
                let bound =
                    if inside.others > 0.0 { self.bound(&inside, None) } else { Gain::NONE };
                return Some((bound, self.whole_ball()));
            } else if steps >= next_test && radius > 0 {
                let (mut ball, mut tail) =
                    (Ball { radius, ..Ball::NONE }, Tail::of_all(self.most_demand, radius));
                if let Some(Anchor { pivot, offset }) = anchor {
                    ball = Ball { pivot, slope: self.slope(offset, radius), ..ball };
                    tail = self.pivots.histograms[pivot as usize].tail(layout, offset, radius);
                }
                let (bound, is_last) = (self.bound(&inside, Some(tail)), steps >= self.most_steps);
                let mut risen = bound;
                if self.repairs.is_some() && self.falloff == Falloff::Inverse {
                    risen.value *= 1.0 + EXPECTED_RISE * f64::from(ball.slope);
                }
                if keys.is_out(node, risen, aim) || is_last && keys.is_out(node, bound, enough) {
                    taken("ball and tail");
                    return Some((bound, self.lasting(ball)));
                } else if is_last {
                    taken("ball given up");
                    return None;
                }
                next_test = (2 * steps).min(self.most_steps);
            }
            if let Some(next) = dijkstra.step(lists).filter(|it| it.distance <= layout.cutoff) {
                self.count(&mut inside, next.node, next.distance);
            } else if dijkstra.settled().last().is_some_and(|it| it.distance > layout.cutoff) {
                return Some((self.bound(&inside, None), self.whole_ball()));
            }
        }
    }

    /// A spare pivot will not be repaired, so a bound that rests on one must be raised by all
    /// that the node gains.
    pub(super) fn lasting(&self, ball: Ball) -> Ball {
        let is_spare = ball.slope > 0.0 && ball.pivot as usize >= self.pivots.lasting;
        if is_spare { Ball { kind: ball.kind, ..self.whole_ball() } } else { ball }
    }

    /// One that holds all that counts, and so needs no tail.
    pub(super) fn whole_ball(&self) -> Ball {
        Ball { radius: self.pivots.layout.cutoff + 1, kind: Kind::Tight, ..Ball::NONE }
    }

    /// The bound of a node that a pivot with this histogram is at no distance from.
    pub(super) fn of_pivot(
        &self,
        node: NodeId,
        histogram: &Histogram,
        dijkstra: &mut Dijkstra<u32>,
    ) -> Gain {
        let (lists, layout) = (self.envelope.network().forward(), &self.pivots.layout);
        let mut inside = Inside { own: self.demands[node as usize].into(), ..Inside::default() };
        // Rounding may have left some arcs no length.
        dijkstra.start(lists, [(node, 0)], Some(0));
        dijkstra.step(lists);
        while let Some(next) = dijkstra.step(lists) {
            self.count(&mut inside, next.node, 0);
        }
        self.bound(&inside, Some(histogram.tail(layout, 0, 1)))
    }
}
