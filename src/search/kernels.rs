//! The search kernels, for the benchmarks alone. No part of the supported interface.

use crate::model::graph::{Graph, Topology};
use crate::model::labels::NodeId;
use crate::model::monitor::Monitor;
use crate::search::{Bfs, Device, RepairScratch, Row, Width, map_level_sizes_at};

/// Counts the nodes that `sources` nodes reach, with a plain search from each.
pub fn one_by_one(graph: &Graph, sources: usize) -> usize {
    let (mut bfs, monitor) = (Bfs::default(), Monitor::new());
    let reached = |source| {
        bfs.run(graph.arcs().forward, source, &monitor);
        bfs.order().len()
    };
    graph.ids().take(sources).map(reached).sum()
}

/// For each width that this processor has, its name and a way to count the same in batches.
pub fn batched() -> Vec<(String, impl Fn(&Graph, usize) -> usize)> {
    let count = |width| {
        move |graph: &Graph, sources: usize| {
            let sources: Vec<_> = graph.ids().take(sources).collect();
            let reached = |_, sizes: &[u32]| sizes.iter().sum::<u32>() as usize;
            map_level_sizes_at(
                Device::Cpu,
                width,
                graph.arcs(),
                &sources,
                None,
                &Monitor::new(),
                reached,
            )
            .iter()
            .sum()
        }
    };
    Width::available().into_iter().map(|width| (width.name(), count(width))).collect()
}

/// The levels from one node, kept up while edges go and come back.
pub struct Repairs {
    topology: Topology,
    edges: Vec<(NodeId, NodeId)>,
    row: Row,
    scratch: RepairScratch,
}

impl Repairs {
    /// For a graph with an edge.
    pub fn new(graph: &Graph) -> Self {
        let mut scratch = RepairScratch::default();
        let row = Row::from_source(graph.arcs(), 0, &mut scratch);
        Self {
            topology: graph.topology.clone(),
            edges: graph.topology.edges().collect(),
            row,
            scratch,
        }
    }

    /// Deletes some edge and inserts it again.
    pub fn flap(&mut self, rng: &mut fastrand::Rng) {
        let (u, v) = self.edges[rng.usize(..self.edges.len())];
        self.topology.delete(u, v);
        self.row.follow(self.topology.arcs(), u, v, false, &mut self.scratch);
        self.topology.insert_absent(u, v);
        self.row.follow(self.topology.arcs(), u, v, true, &mut self.scratch);
    }
}
