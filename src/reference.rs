//! The plain, slow truth: one complete search for every score, and no bounds.

use crate::model::answer::{Answer, Goal, GroupAnswer};
use crate::model::graph::{Arcs, Lengths};
use crate::model::labels::{Labels, NodeId};
use crate::model::monitor::Monitor;
use crate::model::settings::Objective;
use crate::score::{Fraction, Harmonic};
use crate::search::{Bfs, UNREACHED};

/// What every fast path must say about this graph, which has `nodes` nodes.
pub(crate) fn answer(
    arcs: Arcs<'_>,
    lengths: Option<&Lengths>,
    labels: &Labels,
    nodes: u64,
    goal: &Goal,
) -> Answer {
    debug_assert!(lengths.is_none());
    let mut plain = Plain { arcs: arcs.towards(goal.direction), bfs: Bfs::default() };
    let mut candidates: Vec<NodeId> =
        (0..arcs.slots() as NodeId).filter(|&id| plain.arcs.forward.degree(id) > 0).collect();
    candidates.sort_by(|&a, &b| labels.order(a, b));
    let divisor =
        |members: usize| if goal.normalize { nodes.saturating_sub(members as u64) } else { 1 };
    let printed = |score: &Harmonic| score.exact().over(divisor(1)).nearest();

    let mut top: Vec<_> = candidates.iter().map(|&id| (id, plain.harmonic(&[id]))).collect();
    top.sort_by(|a, b| b.1.cmp(&a.1));
    top.truncate(goal.top);

    let mut group = GroupAnswer::default();
    let mut before = Fraction::new(0, 1);
    while group.nodes.len() < goal.group && !candidates.is_empty() {
        let best = plain.best_addition(&group.nodes, &candidates, goal.objective);
        group.nodes.push(candidates.remove(best));
        let score = match goal.objective {
            Objective::Harmonic => {
                plain.harmonic(&group.nodes).exact().over(divisor(group.nodes.len()))
            }
            Objective::Closeness => {
                let (reached, total) = plain.reach_and_distance(&group.nodes);
                Fraction::new(
                    reached * reached,
                    u128::from(nodes - group.nodes.len() as u64) * total,
                )
            }
        };
        group.gains.push((&score - &before).nearest());
        group.score = score.nearest();
        before = score;
    }

    Answer {
        top: top.iter().map(|(id, score)| (*id, printed(score))).collect(),
        group,
        tracked: goal.tracked.iter().map(|&id| printed(&plain.harmonic(&[id]))).collect(),
    }
}

struct Plain<'a> {
    arcs: Arcs<'a>,
    bfs: Bfs,
}

impl Plain<'_> {
    fn level_sizes(&mut self, sources: &[NodeId]) -> &[u32] {
        self.bfs.run_within(self.arcs.forward, sources, UNREACHED, &Monitor::new());
        self.bfs.level_sizes()
    }

    fn harmonic(&mut self, sources: &[NodeId]) -> Harmonic {
        Harmonic::from_level_sizes(self.level_sizes(sources))
    }

    /// The number of other nodes reached, and their total distance.
    fn reach_and_distance(&mut self, sources: &[NodeId]) -> (u128, u128) {
        let levels = (0..).zip(self.level_sizes(sources)).skip(1);
        levels.fold((0, 0), |(r, f), (d, &n)| (r + u128::from(n), f + d * u128::from(n)))
    }

    /// The place of the first candidate that makes the best group.
    fn best_addition(&mut self, members: &[NodeId], candidates: &[NodeId], by: Objective) -> usize {
        let with = |at: &usize| [members, &candidates[*at..=*at]].concat();
        // `max_by_key` keeps the last of equals.
        let places = (0..candidates.len()).rev();
        let best = match by {
            Objective::Harmonic => places.max_by_key(|at| self.harmonic(&with(at))),
            Objective::Closeness => places.max_by_key(|at| {
                let (reached, total) = self.reach_and_distance(&with(at));
                (reached, std::cmp::Reverse(total))
            }),
        };
        best.unwrap_or(0)
    }
}
