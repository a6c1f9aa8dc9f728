//! Searches one batch of nodes, and cuts each search once it cannot reach a given gain.
//!
//! The cut is BFScut, from Bergamini et al., "Computing Top-k Closeness Centrality Faster in
//! Unweighted Graphs", with a cluster's [`Tail`] for the levels beyond.

use super::tail::Tail;
use super::{GainContext, UNBOUNDED};
use crate::model::labels::NodeId;
use crate::score::{Decay, FixedScore};
use crate::search::{Ball, MultiBfs, Row};

pub(super) struct SourceBatch {
    pub(super) nodes: Vec<NodeId>,
    /// How many nodes share a lane. No node scores more than a set that holds it, so a low
    /// score of the set rules them all out.
    pub(super) per_lane: usize,
    /// For each node, at least the number of nodes that it reaches.
    pub(super) reach: Vec<u32>,
    pub(super) tail: Option<Tail>,
    /// A search stops when its bound falls below this.
    pub(super) cut: FixedScore,
    /// From this work on, the higher `late_cut` is enough.
    pub(super) late_cut_from: u64,
    pub(super) late_cut: FixedScore,
    /// The level sizes of a node are returned if it gains this much.
    pub(super) keep: FixedScore,
}

pub(super) struct SearchOutcome {
    pub(super) node: NodeId,
    /// The gain, or a bound on it that is below the cut.
    pub(super) bound: FixedScore,
    /// Of the members together with the node.
    pub(super) sizes: Option<Vec<u32>>,
}

#[derive(Clone, Copy)]
struct Lane {
    /// The values of the nodes found, less the members' values for those that they have reached too.
    gain: FixedScore,
    /// How many nodes this lane has found that the members have not reached by this level.
    lead: u32,
    reach: u32,
    cut: bool,
}

/// The bounds of all lanes after one level.
struct LevelBound {
    next_value: FixedScore,
    later_value: FixedScore,
    next_tail: FixedScore,
    later_tail: FixedScore,
}

impl LevelBound {
    fn after(level: u32, decay: Decay, tail: Option<&Tail>) -> Self {
        let tail = |level| tail.map_or(UNBOUNDED, |tail| tail.from(level));
        Self {
            next_value: decay.of(1, level + 1),
            later_value: decay.of(1, level + 2),
            next_tail: tail(level + 1),
            later_tail: tail(level + 2),
        }
    }

    /// A bound on the lane's gain if it finds at most `fan_out` nodes at the next level.
    #[inline]
    fn bound(&self, lane: &Lane, fan_out: u32) -> FixedScore {
        let so_far = lane.gain - FixedScore::from(lane.lead) * self.next_value;
        let next_lead = FixedScore::from(lane.lead.saturating_add(fan_out).min(lane.reach));
        let later = self.later_tail.min(FixedScore::from(lane.reach) * self.later_value);
        so_far + self.next_tail.min(next_lead * (self.next_value - self.later_value) + later)
    }
}

impl SourceBatch {
    /// One lane for each node, and no level sizes returned.
    pub(super) fn new(nodes: Vec<NodeId>, reach: Vec<u32>, cut: FixedScore) -> Self {
        Self {
            nodes,
            per_lane: 1,
            reach,
            tail: None,
            cut,
            late_cut_from: u64::MAX,
            late_cut: cut,
            keep: UNBOUNDED,
        }
    }

    /// Searches the only node until its bound is below `enough`, and on while each level is
    /// cheap. Returns the outcome and the work done.
    pub(super) fn probe(
        &self,
        context: GainContext<'_>,
        ball: &mut Ball,
        enough: FixedScore,
    ) -> (SearchOutcome, u64) {
        let (GainContext { arcs, decay, .. }, node) = (context, self.nodes[0]);
        let mut lane = Lane { gain: decay.of(1, 0), lead: 1, reach: self.reach[0], cut: false };
        let (mut sizes, mut work) = (vec![1], 64);
        ball.start(arcs, &[node]);
        let outcome = loop {
            let bound =
                LevelBound::after(ball.radius(), decay, None).bound(&lane, ball.fan_out(arcs));
            let cost = ball.step_cost(arcs);
            if bound < enough && cost > work + 500 || decay.value_at(ball.radius() + 1) == 0 {
                break SearchOutcome { node, bound, sizes: None };
            }
            work += cost;
            context.monitor.checkpoint();
            match ball.step(arcs, None) {
                0 => {
                    break SearchOutcome {
                        node,
                        bound: lane.gain,
                        sizes: (lane.gain >= self.keep).then_some(sizes),
                    };
                }
                found => {
                    (lane.gain, lane.lead) =
                        (lane.gain + decay.of(found, ball.radius()), lane.lead + found);
                    sizes.push(found);
                }
            }
        };
        context.monitor.count(1, work as u64);
        (outcome, work as u64)
    }

    /// Returns an outcome for each node, and the work done.
    pub(super) fn search(
        &self,
        context: GainContext<'_>,
        multi: &mut MultiBfs,
    ) -> (Vec<SearchOutcome>, u64) {
        let GainContext { decay, base, .. } = context;
        let start = |reach: &[u32]| Lane {
            gain: decay.of(1, 0) + decay.of(reach.len() as u32 - 1, 1),
            lead: reach.len() as u32,
            reach: reach.iter().copied().max().unwrap_or(0),
            cut: false,
        };
        let mut lanes: Vec<_> = self.reach.chunks(self.per_lane).map(start).collect();
        let mut live: Vec<usize> = (0..lanes.len()).collect();
        let mut searches = multi.start_sets(
            context.arcs,
            &self.nodes,
            self.per_lane,
            base.map(Row::levels),
            context.monitor,
        );
        let mut net_found: Vec<u32> = vec![1; lanes.len()];
        // In a group's later rounds the plain bound is too loose to be worth its cost.
        let cuts = self.cut > -UNBOUNDED && (base.is_none() || self.tail.is_some());
        let mut dropped = Vec::new();
        while !live.is_empty() && decay.value_at(searches.level() + 1) > 0 && searches.advance() {
            let (level, found, overtaken) =
                (searches.level(), searches.found(), searches.overtaken());
            if self.keep < UNBOUNDED {
                net_found.extend(found.iter().zip(overtaken).map(|(a, b)| a.wrapping_sub(*b)));
            }
            let level_bound = LevelBound::after(level, decay, self.tail.as_ref());
            let cut = if searches.work() < self.late_cut_from { self.cut } else { self.late_cut };
            let mut undecided = Vec::new();
            for &at in &live {
                let lane = &mut lanes[at];
                lane.gain += decay.of(i64::from(found[at]) - i64::from(overtaken[at]), level);
                lane.lead = lane.lead + found[at] - overtaken[at];
                // A search that has ended costs nothing more.
                if cuts && found[at] > 0 && level_bound.bound(lane, 0) < cut {
                    undecided.push(at);
                }
            }
            let below_cut = |&at: &usize| level_bound.bound(&lanes[at], u32::MAX) < cut;
            let below_cut = undecided.iter().filter(|at| below_cut(at)).count();
            // Counting edges pays only if it can spare most of the next level.
            let fan_out = (2 * (undecided.len() - below_cut) > live.len() - below_cut)
                .then(|| searches.fan_out());
            for at in undecided {
                let bound =
                    level_bound.bound(&lanes[at], fan_out.map_or(u32::MAX, |edges| edges[at]));
                if bound < cut {
                    (lanes[at].gain, lanes[at].cut) = (bound, true);
                    dropped.push(at);
                }
            }
            if !dropped.is_empty() {
                dropped.drain(..).for_each(|at| searches.drop_lane(at));
                live.retain(|&at| !lanes[at].cut);
            }
        }
        let outcome = |(at, &node): (usize, &NodeId)| {
            let lane = &lanes[at / self.per_lane];
            let changes = || net_found[at..].iter().step_by(lanes.len());
            let kept = !lane.cut && lane.gain >= self.keep;
            let sizes = kept.then(|| changed_by(base.map_or(&[], Row::sizes), changes()));
            SearchOutcome { node, bound: lane.gain, sizes }
        };
        (self.nodes.iter().enumerate().map(outcome).collect(), searches.finish())
    }
}

/// Adds changes, which wrap where they are negative, to level sizes.
pub(super) fn changed_by<'a>(sizes: &[u32], changes: impl Iterator<Item = &'a u32>) -> Vec<u32> {
    let mut changed: Vec<u32> = changes.copied().collect();
    changed.resize(changed.len().max(sizes.len()), 0);
    changed.iter_mut().zip(sizes).for_each(|(change, size)| *change = change.wrapping_add(*size));
    changed.truncate(changed.iter().take_while(|&&size| size > 0).count());
    changed
}
