//! The layering-partition bound of Al-Baghdadi, "Computing Top-k Closeness Centrality in
//! Unweighted Undirected Graphs Revisited".
//!
//! Two nodes at the same distance from a root share a cluster if a path joins them that never
//! comes nearer to the root. The clusters form a tree (Chepoi and Dragan), in which no two nodes
//! are further apart than in the graph.

use std::cmp::Reverse;

use super::{BestNodes, Closeness};
use crate::model::graph::{Arcs, Components, Graph};
use crate::model::labels::NodeId;
use crate::model::monitor::Monitor;
use crate::search::{Bfs, UNREACHED};

const MAX_BATCH: usize = 4096;

/// Searches at most `limit` nodes of an undirected graph, best bound first, while one can enter.
pub(in crate::measure) fn search_in_layering_order(
    graph: &Graph,
    limit: usize,
    best_nodes: &mut BestNodes,
    monitor: &Monitor,
) {
    let ceilings = ceilings(graph.arcs(), best_nodes.by_label(), monitor);
    let mut nodes: Vec<_> = graph.ids().collect();
    nodes.sort_unstable_by_key(|&node| Reverse(best_nodes.rank_key(node, ceilings[node as usize])));
    nodes.truncate(limit);
    let mut done = 0;
    loop {
        let open = nodes[done..].partition_point(|&v| best_nodes.admits(v, ceilings[v as usize]));
        monitor.progress(done as u64, (done + open) as u64);
        if open == 0 {
            return;
        }
        // A batch can hold nodes that its own results rule out, so it stays small beside the rest.
        let batch = (done / 4).clamp(1, MAX_BATCH).max(best_nodes.vacancies()).min(open);
        best_nodes.search_all(graph.arcs(), &nodes[done..done + batch], monitor);
        done += batch;
    }
}

/// An upper bound on each node's closeness. Each component is rooted at its first of `by_label`.
pub(super) fn ceilings(arcs: Arcs<'_>, by_label: &[NodeId], monitor: &Monitor) -> Vec<Closeness> {
    let Components { of, sizes } = Components::new(arcs);
    let mut rooted = vec![false; sizes.len()];
    let is_root =
        |&node: &NodeId| !std::mem::replace(&mut rooted[of[node as usize] as usize], true);
    let roots: Vec<_> = by_label.iter().copied().filter(is_root).collect();
    let mut bfs = Bfs::default();
    bfs.run_within(arcs.forward, &roots, UNREACHED, monitor);

    let tree = Tree::new(arcs, &bfs);
    let floors = tree.farness_floors();
    let ceiling = |node: usize| Closeness {
        reached: sizes[of[node] as usize] - 1,
        farness: floors[tree.cluster_of[node] as usize]
            - arcs.forward.degree(node as NodeId) as u64,
    };
    (0..arcs.slots()).map(ceiling).collect()
}

struct Cluster {
    size: u64,
    /// Comes later in the list than its children.
    parent: Option<usize>,
}

struct Tree {
    cluster_of: Vec<u32>,
    clusters: Vec<Cluster>,
}

impl Tree {
    /// Joins the layers from the deepest up; what is connected so far decides a layer's clusters.
    fn new(arcs: Arcs<'_>, bfs: &Bfs) -> Self {
        let level = |node: NodeId| bfs.levels()[node as usize];
        let mut sets = DisjointSets::new(arcs.slots());
        let mut cluster_of = vec![0; arcs.slots()];
        let mut clusters = Vec::new();
        let mut leaders = Vec::new();
        for layer in bfs.order().chunk_by(|&a, &b| level(a) == level(b)).rev() {
            for &u in layer {
                let no_nearer = arcs.forward.of(u).iter().filter(|&&v| level(v) >= level(u));
                no_nearer.for_each(|&v| sets.absorb(u, v));
            }
            for &u in layer.iter().filter(|&&u| sets.is_leader(u)) {
                cluster_of[u as usize] = clusters.len() as u32;
                clusters.push(Cluster { size: 0, parent: None });
                leaders.push(u);
            }
            for &u in layer {
                cluster_of[u as usize] = cluster_of[sets.leader(u) as usize];
                clusters[cluster_of[u as usize] as usize].size += 1;
            }
        }
        for (cluster, leader) in clusters.iter_mut().zip(leaders) {
            let nearer = arcs.forward.of(leader).iter().find(|&&v| level(v) < level(leader));
            cluster.parent = nearer.map(|&v| cluster_of[v as usize] as usize);
        }
        Self { cluster_of, clusters }
    }

    /// For each cluster, a lower bound on farness plus degree of its nodes.
    fn farness_floors(&self) -> Vec<u64> {
        let clusters = &self.clusters;
        let edges = || clusters.iter().enumerate().filter_map(|(at, c)| Some((at, c.parent?)));
        let mut below: Vec<_> = clusters.iter().map(|cluster| cluster.size).collect();
        let mut floors = vec![0; clusters.len()];
        for (child, parent) in edges() {
            below[parent] += below[child];
            floors[parent] += floors[child] + below[child];
        }
        // A child is one step nearer than its parent to its subtree, and one further from the rest.
        let mut whole = below.clone();
        for (child, parent) in edges().rev() {
            whole[child] = whole[parent];
            floors[child] = floors[parent] + whole[child] - 2 * below[child];
        }
        // Nodes of the same or an adjacent cluster are 2 away, unless they are neighbours.
        for (child, parent) in edges() {
            floors[child] += clusters[parent].size;
            floors[parent] += clusters[child].size;
        }
        floors.iter().zip(clusters).map(|(floor, cluster)| floor + 2 * (cluster.size - 1)).collect()
    }
}

/// Union-find in which the caller decides which leader a union keeps.
struct DisjointSets(Vec<NodeId>);

impl DisjointSets {
    fn new(nodes: usize) -> Self {
        Self((0..nodes as NodeId).collect())
    }

    fn is_leader(&self, node: NodeId) -> bool {
        self.0[node as usize] == node
    }

    fn leader(&mut self, mut node: NodeId) -> NodeId {
        while !self.is_leader(node) {
            let above = self.0[self.0[node as usize] as usize];
            self.0[node as usize] = above;
            node = above;
        }
        node
    }

    /// Puts the set of `other` under the leader of `node`.
    fn absorb(&mut self, node: NodeId, other: NodeId) {
        let (kept, absorbed) = (self.leader(node), self.leader(other));
        self.0[absorbed as usize] = kept;
    }
}
