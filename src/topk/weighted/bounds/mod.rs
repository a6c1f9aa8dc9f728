//! An upper bound on each candidate's score: a ball around it, and a pivot's histogram beyond.
//!
//! Bounds hold on the *envelope*, in which each edge has the least length that it has had since
//! they were made, rounded down. So a longer or deleted edge needs no repair.

mod ball;
mod shorten;
mod tighten;

use super::View;
use super::histogram::Buckets;
use super::pivots::Pivots;
use super::threshold::{Keys, Threshold};
use crate::model::graph::Length;
use crate::model::labels::NodeId;
use crate::score::{Criterion, Falloff, Gain};
use crate::search::weighted::{Dijkstra, LengthChange, Rounded, Word};
use ball::{Ball, Kind};
use shorten::Repairs;
use tighten::Searcher;

/// The demands are scaled down until their sum is below this.
const MOST_DEMAND: u128 = 1 << 32;

/// Spares most looks a pass over all bounds.
struct Ceiling {
    /// No node has a greater one, but those listed and those that are known exactly.
    bound: Gain,
    except: Vec<NodeId>,
}

impl Ceiling {
    const NONE: Self = Self { bound: Gain::UNBOUNDED, except: Vec::new() };

    #[inline(always)]
    fn note(&mut self, node: NodeId, bound: Gain) {
        if bound > self.bound {
            self.except.push(node);
        }
    }
}

pub(super) struct Bounds {
    pub(super) envelope: Rounded,
    criterion: Criterion,
    falloff: Falloff,
    /// By node, in `demand_unit` and rounded up.
    demands: Vec<u32>,
    demand_unit: u128,
    /// What the demands add up to at most, with room for new nodes.
    most_demand: f64,
    pivots: Pivots,
    /// By node, in the units of `envelope` and `demands`.
    of: Vec<Gain>,
    balls: Vec<Ball>,
    /// How many of the view's candidates have a bound.
    candidates: usize,
    ceiling: Ceiling,
    searchers: Vec<Searcher>,
    /// After so many steps a ball is given up, and its centre becomes a pivot.
    most_steps: u64,
    /// The most nodes and arcs that a batch of pivots has reached.
    pivot_size: u64,
    /// `None` if the graph will not change.
    repairs: Option<Repairs>,
}

impl Bounds {
    /// Bounds that will be infinite until they are asked for. They cover the changes `ahead`, and
    /// can follow others, unless that is `None`.
    pub(super) fn new(
        Keys { view, criterion }: Keys<'_>,
        ahead: Option<&[LengthChange]>,
        memory: usize,
        dijkstra: &mut Dijkstra,
    ) -> Self {
        let (scoring, slots) = (view.scoring, view.network.slots());
        let mut envelope = Rounded::new(view.network, scoring.cutoff, dijkstra);
        for &change in ahead.unwrap_or_default().iter().filter(|it| it.new < it.old) {
            let change = envelope.change(change);
            if change.new < change.old {
                envelope.batches.apply(change);
            }
        }
        let total: u128 = (0..slots as NodeId).map(|node| scoring.demand(node)).sum();
        let room = MOST_DEMAND.saturating_sub(slots as u128).max(1);
        let demand_unit = if scoring.has_targets() { total / room + 1 } else { 1 };
        let cutoff = scoring.cutoff.map(|cutoff| u32::narrow(cutoff / envelope.unit));
        let mut bounds = Self {
            envelope,
            criterion,
            falloff: criterion.into(),
            demands: Vec::new(),
            demand_unit: demand_unit.next_power_of_two(),
            most_demand: f64::INFINITY,
            pivots: Pivots::new(Buckets::new(cutoff), ahead.is_some(), memory),
            of: Vec::new(),
            balls: Vec::new(),
            candidates: 0,
            ceiling: Ceiling::NONE,
            searchers: Vec::new(),
            most_steps: 0,
            pivot_size: 0,
            repairs: ahead.map(|_| Repairs::default()),
        };
        bounds.grow(view);
        let spare = if ahead.is_some() && !scoring.has_targets() { slots / 8 + 16 } else { 0 };
        bounds.most_demand =
            bounds.demands.iter().map(|&it| f64::from(it)).sum::<f64>() + spare as f64;
        view.monitor.count(0, 2 * view.network.size() as u64);
        bounds
    }

    /// Takes in the view's new nodes, unless there are too many. None of them is a listed target.
    pub(super) fn grow(&mut self, view: View<'_>) -> bool {
        let (known, slots) = (self.of.len(), view.network.slots());
        if !view.scoring.has_targets() && slots as f64 > self.most_demand {
            return false;
        }
        let scaled = |node| view.scoring.demand(node as NodeId).div_ceil(self.demand_unit) as u32;
        self.demands.extend((known..slots).map(scaled));
        self.envelope.batches.grow(slots);
        self.pivots.grow(slots);
        self.of.resize(slots, Gain::NONE);
        self.balls.resize(slots, Ball::NONE);
        self.repairs.iter_mut().for_each(|repairs| repairs.margins.resize(slots, 0));
        for &node in &view.candidates[self.candidates..] {
            self.of[node as usize] = Gain::UNBOUNDED;
            self.ceiling.note(node, Gain::UNBOUNDED);
        }
        self.candidates = view.candidates.len();
        true
    }

    /// What a bound's value is multiplied by to be in the units of lengths and demands.
    fn value_unit(&self) -> f64 {
        let (demand, length) = (self.demand_unit as f64, Length::to_f64(self.envelope.unit));
        if self.falloff == Falloff::Inverse { demand / length } else { demand * length }
    }

    /// A threshold in the units of these bounds.
    pub(super) fn scaled(&self, threshold: Threshold) -> Threshold {
        threshold.map(|Gain { reach, value }| Gain {
            reach: reach / self.demand_unit as f64,
            value: value / self.value_unit(),
        })
    }

    #[inline]
    pub(super) fn of(&self, node: NodeId) -> Gain {
        self.of[node as usize]
    }

    /// The bounds in the units of lengths and demands.
    pub(super) fn unscaled(&self) -> Vec<Gain> {
        let (demand, unit) = (self.demand_unit as f64, self.value_unit());
        self.of.iter().map(|it| Gain { reach: it.reach * demand, value: it.value * unit }).collect()
    }

    /// A node is no longer known exactly.
    pub(super) fn forget(&mut self, node: NodeId) {
        self.ceiling.note(node, self.of(node));
    }

    /// The candidates that are not `known` and may reach a [`scaled`](Self::scaled) threshold.
    pub(super) fn unresolved(
        &mut self,
        keys: Keys<'_>,
        threshold: Threshold,
        known: &[bool],
    ) -> Vec<NodeId> {
        let Ceiling { bound: ceiling, except } = &mut self.ceiling;
        let mut listed = std::mem::take(except);
        let nodes = if *ceiling >= threshold.key || keys.has_divisors() {
            *ceiling = Gain::NONE;
            keys.view.candidates
        } else {
            listed.sort_unstable();
            listed.dedup();
            &listed
        };
        for &node in nodes.iter().filter(|&&node| !known[node as usize]) {
            let bound = self.of[node as usize];
            if keys.is_out(node, bound, threshold) {
                *ceiling = ceiling.max(bound);
            } else {
                except.push(node);
            }
        }
        keys.view.monitor.count(0, nodes.len() as u64 / 8);
        except.clone()
    }

    #[inline]
    fn is_tight(&self, node: NodeId) -> bool {
        matches!(self.balls[node as usize].kind, Kind::Tight | Kind::Closed)
    }
}
