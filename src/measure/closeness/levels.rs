//! The level-based bound of Bergamini, Borassi, Crescenzi, Marino and Meyerhenke.
//!
//! After a search from s, d(v,w) ≥ d(s,w) − d(s,v), and in an undirected graph the same holds with
//! v and w exchanged. So each finished search bounds the farness of its whole component.

use std::cmp::Reverse;

use super::reach::Reaches;
use super::{BestNodes, Closeness};
use crate::measure::sources::row_from;
use crate::model::graph::Arcs;
use crate::model::labels::NodeId;
use crate::model::monitor::Monitor;
use crate::search::RepairScratch;

/// A node and the best score still open to it.
type Candidate = (NodeId, Closeness);

/// Takes the components by their best bound, and in each always searches the node whose bound is
/// best.
///
/// Returns the nodes that are alone in their (strong) component, which no other search bounds.
pub(super) fn search(
    arcs: Arcs<'_>,
    reaches: &Reaches,
    peeled: &[bool],
    best_nodes: &mut BestNodes,
    monitor: &Monitor,
) -> Vec<NodeId> {
    let component = |&(node, _): &Candidate| reaches.components.of[node as usize];
    let by_degree = |node| {
        let degree = arcs.forward.degree(node) as u64;
        (node, reaches.of(node).ceiling(Closeness::default(), 0, degree))
    };
    let nodes = (0..arcs.slots() as NodeId).filter(|&node| !peeled[node as usize]);
    let mut all: Vec<_> = nodes.map(by_degree).collect();
    all.sort_unstable_by_key(component);
    let mut groups: Vec<_> = all.chunk_by(|a, b| component(a) == component(b)).collect();
    groups.sort_by_cached_key(|group| {
        Reverse(group.iter().map(|c| best_nodes.rank_key(c.0, c.1)).max())
    });

    let (mut scratch, mut alone) = (RepairScratch::default(), Vec::new());
    let mut done = 0;
    for group in groups {
        done += group.len();
        if let &[(node, _)] = group {
            alone.push(node);
            continue;
        }
        let mut open = group.to_vec();
        while let Some(source) = take_best_bound(&mut open, best_nodes) {
            let row = row_from(arcs, source, &mut scratch, monitor);
            let exact = Closeness::from_level_sizes(row.sizes());
            best_nodes.offer(source, exact);
            let floors = farness_floors(row.sizes(), arcs.directed);
            for (node, ceiling) in &mut open {
                let floor = floors[row.level(*node) as usize];
                let farness = floor - arcs.forward.degree(*node) as u64;
                *ceiling = Closeness { farness, ..exact }.min(*ceiling);
            }
            monitor.progress((done - open.len()) as u64, all.len() as u64);
        }
    }
    alone
}

/// Also drops the candidates that can no longer enter.
fn take_best_bound(open: &mut Vec<Candidate>, best_nodes: &BestNodes) -> Option<NodeId> {
    open.retain(|&(node, ceiling)| best_nodes.admits(node, ceiling));
    let best = (0..open.len()).max_by_key(|&at| best_nodes.rank_key(open[at].0, open[at].1))?;
    Some(open.swap_remove(best).0)
}

/// For each level, a lower bound on farness plus degree of its nodes in the source's component.
///
/// Every other node counts as the difference of levels, but at least 2. That is one too many for
/// each neighbour.
pub(super) fn farness_floors(sizes: &[u32], directed: bool) -> Vec<u64> {
    let others = sizes.iter().map(|&size| u64::from(size)).sum::<u64>() - 1;
    let mut floors = vec![2 * others; sizes.len()];
    add_excess(floors.iter_mut().rev(), sizes.iter().rev());
    if !directed {
        add_excess(floors.iter_mut(), sizes.iter());
    }
    floors
}

/// Adds Σ sizes\[j\]·(i − j − 2) over j < i − 2 to the i-th floor.
fn add_excess<'a>(floors: impl Iterator<Item = &'a mut u64>, sizes: impl Iterator<Item = &'a u32>) {
    let (mut behind, mut excess) = (0, 0);
    for (floor, &size) in floors.skip(3).zip(sizes) {
        behind += u64::from(size);
        excess += behind;
        *floor += excess;
    }
}
