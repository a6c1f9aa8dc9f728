//! BFScut, after Borassi, Crescenzi and Marino: a search stops at the first level that shows its
//! source cannot enter the ranking. The searches run in batches on the multi-source kernel.

use std::cmp::Reverse;

use super::reach::Reaches;
use super::{BestNodes, Closeness};
use crate::measure::sources::{BatchPool, SourceCounter};
use crate::model::graph::Arcs;
use crate::model::labels::NodeId;
use crate::model::monitor::Monitor;
use crate::search::{Searches, UNREACHED, WORD_LANES};

/// Offers all of `nodes` that could enter, and the leaves next to them that are not `peeled`.
pub(super) fn search(
    arcs: Arcs<'_>,
    reaches: &Reaches,
    mut nodes: Vec<NodeId>,
    peeled: &[bool],
    best_nodes: &mut BestNodes,
    monitor: &Monitor,
) {
    // A leaf scores less than its neighbour, and its farness follows from the neighbour's.
    let is_leaf = |v| !arcs.directed && arcs.forward.degree(v) == 1 && reaches.of(v).most > 1;
    nodes.retain(|&v| arcs.forward.degree(v) > 0 && !is_leaf(v) && !peeled[v as usize]);
    nodes.sort_by_cached_key(|&node| Reverse(arcs.forward.degree(node)));

    // Hubs go first, so that the threshold rises early. It stands still for a round, so the work
    // is the same on any number of threads.
    let (counter, batches) = (SourceCounter::new(nodes.len(), monitor), BatchPool::default());
    let (mut rest, mut size) = (&nodes[..], best_nodes.vacancies().max(WORD_LANES));
    while let Some(round) = rest.split_off(..size.min(rest.len())).filter(|r| !r.is_empty()) {
        let mut sources = round.to_vec();
        sources.retain(|&node| best_nodes.admits(node, ceiling_by_neighbours(arcs, reaches, node)));
        counter.advance(round.len() - sources.len());
        let finished = batches.run(arcs, &sources, UNREACHED, &counter, |searches, batch| {
            finish_or_cut(searches, batch, reaches, best_nodes)
        });
        for (node, closeness) in finished.into_iter().flatten() {
            best_nodes.offer(node, closeness);
            let farness = closeness.farness + u64::from(closeness.reached) - 1;
            for &leaf in
                arcs.forward.of(node).iter().filter(|&&v| is_leaf(v) && !peeled[v as usize])
            {
                best_nodes.offer(leaf, Closeness { farness, ..closeness });
            }
        }
        size = size.saturating_mul(8);
    }
}

/// The bound after one level, which needs no search.
fn ceiling_by_neighbours(arcs: Arcs<'_>, reaches: &Reaches, node: NodeId) -> Closeness {
    let neighbours = arcs.forward.of(node);
    let onward = neighbours.iter().map(|&v| arcs.forward.degree(v) - usize::from(!arcs.directed));
    let found = Closeness::default().and(neighbours.len() as u32, 1);
    reaches.of(node).ceiling(found, 1, onward.sum::<usize>() as u64)
}

/// The sources whose searches ran to the end, with their scores.
fn finish_or_cut(
    searches: &mut Searches<'_>,
    sources: &[NodeId],
    reaches: &Reaches,
    best_nodes: &BestNodes,
) -> Vec<(NodeId, Closeness)> {
    let mut finished = Vec::new();
    let mut live: Vec<_> = (0..sources.len()).map(|lane| (lane, Closeness::default())).collect();
    let mut fan_out = Vec::new();
    while !live.is_empty() && searches.advance() {
        let level = searches.level().into();
        searches.fan_out().clone_into(&mut fan_out);
        live.retain_mut(|(lane, found)| {
            let (source, next) = (sources[*lane], fan_out[*lane]);
            let reach = reaches.of(source);
            *found = found.and(searches.found()[*lane], level);
            if next == 0 || found.reached == reach.most {
                finished.push((source, *found));
            } else if best_nodes.admits(source, reach.ceiling(*found, level, next.into())) {
                return true;
            }
            searches.drop_lane(*lane);
            false
        });
    }
    finished
}
