//! A minimum-degree order of the nodes, and the edges that eliminating them in that order adds.

use super::{Network, Word};
use crate::model::labels::NodeId;
use crate::model::monitor::Monitor;

/// A graph with more edges than this times its size after elimination has no useful hierarchy.
const MOST_FILL: usize = 12;

pub(super) const ROOT: u32 = u32::MAX;

/// The nodes in postorder of the elimination tree. A node's place in that order is its rank.
pub(super) struct Elimination {
    pub(super) nodes: Vec<NodeId>,
    pub(super) ranks: Vec<u32>,
    /// By rank, where its part of `above` starts.
    pub(super) starts: Vec<usize>,
    /// The ranks of each node's higher neighbours, in order. They form a clique, and the first is
    /// the node's parent.
    pub(super) above: Vec<u32>,
}

impl Elimination {
    /// Ignores directions. `None` if it and the triangles would take over `most` steps.
    pub(super) fn new<W: Word>(network: &Network<W>, most: u64, monitor: &Monitor) -> Option<Self> {
        let mut lists = neighbours(network);
        let mut by_degree = vec![Vec::new(); lists.iter().map(Vec::len).max()? + 1];
        (0..).zip(&lists).for_each(|(node, list)| by_degree[list.len()].push(node));
        let (mut order, mut gone) = (Vec::with_capacity(lists.len()), vec![false; lists.len()]);
        let (mut clique_of, mut degree, mut work, mut fill) = (vec![ROOT; lists.len()], 0, 0, 0);
        while order.len() < lists.len() {
            let Some(node) = by_degree[degree].pop() else {
                degree += 1;
                continue;
            };
            if gone[node as usize] || lists[node as usize].len() != degree {
                continue;
            }
            let mut clique = std::mem::take(&mut lists[node as usize]);
            clique.push(node);
            clique.iter().for_each(|&member| clique_of[member as usize] = node);
            for &member in &clique {
                work += lists[member as usize].len() as u64;
                lists[member as usize].retain(|&other| clique_of[other as usize] != node);
            }
            // A member with no neighbour outside the clique can go too, at no further cost.
            while let Some(at) = clique.iter().position(|&member| lists[member as usize].is_empty())
            {
                let member = clique.swap_remove(at);
                (lists[member as usize], gone[member as usize]) = (clique.clone(), true);
                order.push(member);
                (work, fill) = (work + (clique.len() as u64).pow(2), fill + clique.len());
            }
            for (at, &member) in clique.iter().enumerate() {
                let list = &mut lists[member as usize];
                list.extend_from_slice(&clique[..at]);
                list.extend_from_slice(&clique[at + 1..]);
                by_degree.resize(by_degree.len().max(list.len() + 1), Vec::new());
                by_degree[list.len()].push(member);
                degree = degree.min(list.len());
            }
            monitor.checkpoint();
            if work > most || fill > (MOST_FILL * network.size()).min(u32::MAX as usize) {
                return None;
            }
        }
        Some(Self::in_postorder(&order, &lists))
    }

    /// A sweep in this order finds each node's higher neighbours still in the cache.
    fn in_postorder(order: &[NodeId], above: &[Vec<NodeId>]) -> Self {
        let mut ranks = vec![0; order.len()];
        (0..).zip(order).for_each(|(rank, &node)| ranks[node as usize] = rank);
        let parent = |list: &Vec<NodeId>| list.iter().copied().min_by_key(|&v| ranks[v as usize]);
        let parents: Vec<_> = above.iter().map(parent).collect();
        let mut sizes = vec![1; order.len()];
        for &node in order {
            parents[node as usize].inspect(|&up| sizes[up as usize] += sizes[node as usize]);
        }
        // Each subtree takes the highest ranks that are still free below its parent.
        let (mut free, mut free_for_roots) = (vec![0; order.len()], order.len() as u32);
        let mut nodes = vec![0; order.len()];
        for &node in order.iter().rev() {
            let end =
                parents[node as usize].map_or(&mut free_for_roots, |up| &mut free[up as usize]);
            let rank = std::mem::replace(end, *end - sizes[node as usize]) - 1;
            (ranks[node as usize], free[node as usize], nodes[rank as usize]) = (rank, rank, node);
        }
        let (mut starts, mut joined) = (vec![0], Vec::new());
        for (rank, &node) in nodes.iter().enumerate() {
            joined.extend(above[node as usize].iter().map(|&other| ranks[other as usize]));
            joined[starts[rank]..].sort_unstable();
            starts.push(joined.len());
        }
        Self { nodes, ranks, starts, above: joined }
    }

    #[inline]
    pub(super) fn edges_of(&self, rank: usize) -> std::ops::Range<usize> {
        self.starts[rank]..self.starts[rank + 1]
    }

    /// For each rank, the edges up to it: their places in `above`, and where their lists end.
    pub(super) fn below(&self) -> Vec<Vec<(u32, u32)>> {
        let mut counts = vec![0; self.nodes.len()];
        self.above.iter().for_each(|&rank| counts[rank as usize] += 1);
        let mut below: Vec<_> = counts.into_iter().map(Vec::with_capacity).collect();
        for edges in (0..self.nodes.len()).map(|rank| self.edges_of(rank)) {
            for edge in edges.start..edges.end.saturating_sub(1) {
                below[self.above[edge] as usize].push((edge as u32, edges.end as u32));
            }
        }
        below
    }

    /// For each edge xy of `below` its place in `above`, and those of xz and yz for each of its
    /// triangles x < y < z. `places` is scratch, with an entry for each rank.
    #[inline(always)]
    pub(super) fn triangles_at(
        &self,
        y: usize,
        below: &[(u32, u32)],
        places: &mut [u32],
    ) -> impl Iterator<Item = (usize, impl Iterator<Item = (usize, usize)>)> {
        self.edges_of(y).for_each(|yz| places[self.above[yz] as usize] = yz as u32);
        let places = &*places;
        below.iter().map(move |&(xy, end)| {
            let others = xy as usize + 1..end as usize;
            let yz = self.above[others.clone()].iter().map(move |&z| places[z as usize] as usize);
            (xy as usize, others.zip(yz))
        })
    }
}

fn neighbours<W: Word>(network: &Network<W>) -> Vec<Vec<NodeId>> {
    let mut lists: Vec<Vec<NodeId>> = vec![Vec::new(); network.slots()];
    for (node, links) in (0..).zip(network.forward()) {
        for link in links {
            lists[node as usize].push(link.to);
            lists[link.to as usize].push(node);
        }
    }
    for list in &mut lists {
        list.sort_unstable();
        list.dedup();
    }
    lists
}
