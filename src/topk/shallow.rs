//! One ranking in hops under a cutoff or of listed candidates, where paths have few edges.
//!
//! There a level holds too many nodes for a ball to be cheap. So walks bound every score, and
//! bit-parallel searches take the candidates in the order of their bounds.

use crate::model::answer::{Centrality, Goal};
use crate::model::graph::{Arcs, Graph};
use crate::model::labels::NodeId;
use crate::model::monitor::Monitor;
use crate::score::{Criterion, Falloff, Gain, Scoring, Terms, Totals};
use crate::search::{Bfs, map_level_sizes};

/// Longer walks outnumber the nodes on almost every graph.
const LONGEST_WALK: u32 = 6;
/// A search of more levels than this shares little with others.
const MOST_LEVELS: u32 = 16;
const FIRST_BATCH: usize = 256;

/// Whether this is the way to answer a goal. Without a cutoff, reach is all ties.
pub(crate) fn suits(graph: &Graph, goal: &Goal, monitor: &Monitor) -> bool {
    let (lists, mut bfs) = (graph.arcs().towards(goal.direction).forward, Bfs::default());
    let mut is_shallow = || {
        let hub = graph.ids().max_by_key(|&node| lists.degree(node));
        hub.inspect(|&hub| bfs.run_within(lists, &[hub], MOST_LEVELS, monitor));
        bfs.level_sizes().len() <= MOST_LEVELS as usize
    };
    let is_few = goal.candidates.as_ref().is_some_and(|nodes| nodes.len() <= FIRST_BATCH);
    let is_short = goal.cutoff.is_some_and(|cutoff| cutoff <= LONGEST_WALK.into());
    let is_harmonic = goal.measure == Centrality::Harmonic;
    !graph.is_weighted()
        && goal.demands.is_none()
        && (is_few || is_short || is_harmonic && is_shallow())
}

/// The best `places` nodes, with the doubles nearest to their scores by the goal's measure.
pub(crate) fn best(
    graph: &Graph,
    goal: &Goal,
    criterion: Criterion,
    places: usize,
    monitor: &Monitor,
) -> Vec<(NodeId, f64)> {
    let (arcs, labels) = (graph.arcs().towards(goal.direction), &graph.labels);
    let scoring = Scoring::new(goal, None, graph.node_count());
    let cutoff = goal.cutoff.and_then(|cutoff| u32::try_from(cutoff).ok());
    let mut waiting = goal.candidates.clone().unwrap_or_else(|| graph.ids().collect());
    waiting.retain(|&node| graph.ids().contains(&node) && arcs.forward.degree(node) > 0);
    let bounds = by_walks(arcs, criterion.into(), cutoff, monitor);
    let terms = |sizes: &[u32]| -> Terms {
        (0..).zip(sizes).map(|(at, &size)| (at, size.into())).collect()
    };

    let (mut best, mut count) = (Vec::<(NodeId, Totals, Vec<u32>)>::new(), FIRST_BATCH.max(places));
    while !waiting.is_empty() {
        let rest = waiting.len().saturating_sub(count);
        waiting.select_nth_unstable_by(rest, |&a, &b| {
            bounds[a as usize].order(&bounds[b as usize]).then_with(|| labels.order(b, a))
        });
        let found =
            map_level_sizes(arcs, &waiting.split_off(rest), cutoff, monitor, |node, sizes| {
                (
                    node,
                    (0..).zip(sizes).map(|(at, &size)| (at, size.into())).collect(),
                    sizes.to_vec(),
                )
            });
        best.extend(found.into_iter().filter(|it: &(_, Totals, _)| it.1.others > 0));
        best.sort_by(|(a, of_a, sizes_a), (b, of_b, sizes_b)| {
            let exactly = || (&terms(sizes_b) - &terms(sizes_a)).sign();
            let order = scoring.compare(criterion, of_b, of_a).unwrap_or_else(exactly);
            order.then_with(|| labels.order(*a, *b))
        });
        best.truncate(places);
        if let Some((last, totals, _)) = best.get(places - 1) {
            let floor = Gain::at_least(criterion, &Totals::default(), totals);
            let ties_by_label = criterion == Criterion::Reach;
            waiting.retain(|&node| {
                let bound = bounds[node as usize];
                bound > floor
                    || bound == floor && !(ties_by_label && labels.order(node, *last).is_gt())
            });
        }
        count = count.saturating_mul(2);
    }
    let scored = |(node, totals, sizes): &(NodeId, Totals, Vec<u32>)| {
        (*node, scoring.score(goal.measure, totals, || terms(sizes)))
    };
    best.iter().map(scored).collect()
}

/// Fills each node's levels with its walks, until all nodes are placed. A harmonic sum also bounds
/// r²/f, by the inequality of Cauchy and Schwarz.
fn by_walks(arcs: Arcs<'_>, falloff: Falloff, cutoff: Option<u32>, monitor: &Monitor) -> Vec<Gain> {
    let (nodes, last) = (arcs.slots() as u64, cutoff.unwrap_or(u32::MAX).min(LONGEST_WALK + 1));
    let mut bounds = vec![falloff.as_member(f64::INFINITY); arcs.slots()];
    let (mut walks, mut left) =
        (vec![1; arcs.slots()], vec![nodes.saturating_sub(1); arcs.slots()]);
    for level in 1..=last {
        monitor.checkpoint();
        let onward =
            |node| arcs.forward.of(node).iter().map(|&next| walks[next as usize]).sum::<u64>();
        walks = (0..nodes as NodeId).map(|node| onward(node).min(nodes)).collect();
        for ((bound, left), &walks) in bounds.iter_mut().zip(&mut left).zip(&walks) {
            let placed = if level > LONGEST_WALK { *left } else { walks.min(*left) };
            *bound += falloff.between(level.into(), f64::INFINITY) * placed as f64;
            *left -= placed;
        }
    }
    bounds
}
