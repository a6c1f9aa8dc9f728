//! The plain, slow truth: one complete search for every score, and no bounds.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use num_bigint::BigInt;

use crate::model::answer::{Answer, Centrality, Demand, Goal, GroupAnswer};
use crate::model::graph::{Arcs, Length, Lengths};
use crate::model::labels::{Labels, NodeId};
use crate::model::monitor::Monitor;
use crate::model::settings::{Direction, Objective};
use crate::score::{Fraction, Terms};
use crate::search::{Bfs, UNREACHED};

/// What every fast path must say about this graph. `total` is the demand of its nodes, which
/// without targets is their number.
pub(crate) fn answer(
    arcs: Arcs<'_>,
    lengths: Option<&Lengths>,
    labels: &Labels,
    total: impl Into<Demand>,
    goal: &Goal,
) -> Answer {
    let mut plain = Plain::new(arcs, lengths, total.into(), goal);
    let mut eligible: Vec<NodeId> = match &goal.candidates {
        Some(listed) => listed.iter().copied().filter(|&id| (id as usize) < arcs.slots()).collect(),
        None => (0..arcs.slots() as NodeId).collect(),
    };
    eligible.retain(|&id| plain.reaches_a_target(id));
    eligible.sort_by(|&a, &b| labels.order(a, b));
    eligible.dedup();
    let top = plain.best(&[], &eligible, goal.top, goal.measure, goal.normalize);

    let mut members = goal.keep.clone();
    eligible.retain(|id| !members.contains(id));
    for _ in 0..goal.group.min(eligible.len()) {
        let winner = match goal.objective {
            Objective::Harmonic => {
                plain.best(&members, &eligible, 1, Centrality::Harmonic, false)[0]
            }
            Objective::Closeness => plain.best_coverage(&members, &eligible),
        };
        eligible.retain(|&id| id != winner);
        members.push(winner);
    }

    let mut printed = |id| {
        let levels = plain.levels(&[id]);
        plain.exact(&levels, goal.measure, goal.normalize).nearest()
    };
    Answer {
        top: top.into_iter().map(|id| (id, printed(id))).collect(),
        tracked: goal.tracked.iter().copied().map(printed).collect(),
        group: plain.group(members),
    }
}

/// The distance from the nearest of `sources` to each node. Without lengths, each edge has 1.
pub(crate) fn distances(
    arcs: Arcs<'_>,
    lengths: Option<&Lengths>,
    sources: &[NodeId],
) -> Vec<Option<Length>> {
    let mut distances = vec![None; arcs.slots()];
    let mut queue: BinaryHeap<_> = sources.iter().map(|&source| Reverse((0, source))).collect();
    while let Some(Reverse((distance, node))) = queue.pop() {
        if distances[node as usize].is_none() {
            distances[node as usize] = Some(distance);
            for &next in arcs.forward.of(node).iter().filter(|&&v| distances[v as usize].is_none())
            {
                let length = lengths.map_or(1, |lengths| lengths.of(node, next));
                queue.push(Reverse((distance + length, next)));
            }
        }
    }
    distances
}

/// The demand at each distance within the cutoff, from distance 0 upwards.
type Levels = Vec<(Length, Demand)>;

struct Plain<'a> {
    arcs: Arcs<'a>,
    /// Those of the arcs as they run here.
    lengths: Option<Lengths>,
    demands: Option<Vec<Demand>>,
    total: Demand,
    goal: &'a Goal,
    bfs: Bfs,
}

impl<'a> Plain<'a> {
    fn new(arcs: Arcs<'a>, lengths: Option<&Lengths>, total: Demand, goal: &'a Goal) -> Self {
        let lengths = lengths.map(|lengths| {
            let mut turned = Lengths::new(lengths.decimals(), arcs.directed);
            for ((u, v), length) in lengths.iter() {
                match goal.direction {
                    Direction::Out => turned.set(u, v, length),
                    Direction::In => turned.set(v, u, length),
                };
            }
            turned
        });
        let demands = goal.demands.as_ref().map(|demands| {
            let mut each = vec![0; arcs.slots()];
            let listed = demands.of.iter().filter(|&&(id, _)| (id as usize) < arcs.slots());
            listed.for_each(|&(id, demand)| each[id as usize] = demand);
            each
        });
        let arcs = arcs.towards(goal.direction);
        Self { arcs, lengths, demands, total, goal, bfs: Bfs::default() }
    }

    fn reaches_a_target(&mut self, node: NodeId) -> bool {
        let all_count = self.demands.is_none() && self.goal.cutoff.is_none();
        self.arcs.forward.degree(node) > 0 && (all_count || self.levels(&[node]).len() > 1)
    }

    fn levels(&mut self, sources: &[NodeId]) -> Levels {
        let mut levels: Levels = if self.lengths.is_none() && self.demands.is_none() {
            self.bfs.run_within(self.arcs.forward, sources, UNREACHED, &Monitor::new());
            (0..).zip(self.bfs.level_sizes().iter().map(|&size| size.into())).collect()
        } else {
            let distances = distances(self.arcs, self.lengths.as_ref(), sources);
            let demand = |node: usize| self.demands.as_ref().map_or(1, |demands| demands[node]);
            let reached = distances.iter().enumerate().filter_map(|(v, &d)| Some((d?, demand(v))));
            let mut each: Levels = reached.filter(|&(d, demand)| d == 0 || demand > 0).collect();
            each.sort_unstable();
            let summed = |level: &[(Length, Demand)]| (level[0].0, level.iter().map(|l| l.1).sum());
            each.chunk_by(|a, b| a.0 == b.0).map(summed).collect()
        };
        levels.retain(|&(distance, _)| self.goal.cutoff.is_none_or(|cutoff| distance <= cutoff));
        levels
    }

    fn exact(&self, levels: &Levels, measure: Centrality, normalize: bool) -> Fraction {
        let power = |decimals: Option<u8>| 10u128.pow(decimals.unwrap_or(0).into());
        let per_length = power(self.lengths.as_ref().map(Lengths::decimals));
        let per_demand = power(self.goal.demands.as_ref().map(|demands| demands.decimals));
        let outside = self.total.saturating_sub(levels[0].1);
        match measure {
            Centrality::Harmonic => Terms::from_iter(levels.iter().copied())
                .sum()
                .scaled(per_length, if normalize { outside } else { per_demand }),
            Centrality::Closeness => {
                let reached = reach(&levels[1..]);
                Fraction::new(reached, outside)
                    .scaled(reached, farness(levels))
                    .scaled(per_length, 1)
            }
            Centrality::Reach => Fraction::new(reach(levels), per_demand),
        }
    }

    /// Proportional to [`exact`](Self::exact), but for rounding.
    fn rough(&self, levels: &Levels, measure: Centrality, normalize: bool) -> f64 {
        let sum = |term: fn(f64, f64) -> f64| -> f64 {
            levels[1..].iter().map(|&(d, q)| term(d as f64, q as f64)).sum()
        };
        let outside = self.total.saturating_sub(levels[0].1).max(1) as f64;
        match measure {
            Centrality::Harmonic => sum(|d, q| q / d) / if normalize { outside } else { 1.0 },
            Centrality::Closeness => sum(|_, q| q).powi(2) / outside / sum(|d, q| q * d),
            Centrality::Reach => reach(levels) as f64,
        }
    }

    /// The `count` candidates that score most beside `members`; the earlier one of equals.
    /// Doubles only spare the exact sums of those that are clearly out.
    fn best(
        &mut self,
        members: &[NodeId],
        candidates: &[NodeId],
        count: usize,
        measure: Centrality,
        normalize: bool,
    ) -> Vec<NodeId> {
        let Some(last) = count.min(candidates.len()).checked_sub(1) else { return Vec::new() };
        let with = |id: NodeId| [members, &[id]].concat();
        let rough = |&id: &NodeId| {
            let levels = self.levels(&with(id));
            self.rough(&levels, measure, normalize)
        };
        let rough: Vec<f64> = candidates.iter().map(rough).collect();
        let bar = *rough.clone().select_nth_unstable_by(last, |a, b| b.total_cmp(a)).1;
        let mut best: Vec<(NodeId, Levels, Fraction)> = Vec::new();
        for (&id, _) in candidates.iter().zip(rough).filter(|(_, r)| *r >= bar * (1.0 - 1e-6)) {
            let levels = self.levels(&with(id));
            if best.get(last).is_none_or(|(_, tied, _)| *tied != levels) {
                let score = self.exact(&levels, measure, normalize);
                let place = best.partition_point(|(_, _, other)| (other - &score).sign().is_ge());
                best.insert(place, (id, levels, score));
                best.truncate(count);
            }
        }
        best.into_iter().map(|(id, ..)| id).collect()
    }

    /// The first candidate that gives the most reach, and then the least total distance.
    fn best_coverage(&mut self, members: &[NodeId], candidates: &[NodeId]) -> NodeId {
        let shortfall = |&&id: &&NodeId| {
            let levels = self.levels(&[members, &[id]].concat());
            (Reverse(reach(&levels)), farness(&levels))
        };
        *candidates.iter().min_by_key(shortfall).expect("there is a candidate")
    }

    fn group(&mut self, nodes: Vec<NodeId>) -> GroupAnswer {
        let (mut gains, mut before) = (Vec::new(), Fraction::new(0, 1));
        for size in 1..=nodes.len() {
            let levels = self.levels(&nodes[..size]);
            let score = self.exact(&levels, self.goal.objective.into(), self.goal.normalize);
            gains.push((&score - &before).nearest());
            before = score;
        }
        GroupAnswer { nodes, gains, score: before.nearest() }
    }
}

fn reach(levels: &[(Length, Demand)]) -> Demand {
    levels.iter().map(|&(_, demand)| demand).sum()
}

fn farness(levels: &[(Length, Demand)]) -> BigInt {
    levels.iter().map(|&(distance, demand)| BigInt::from(distance) * demand).sum()
}
