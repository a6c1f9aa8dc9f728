//! Frequent traversal graphs: the part of the graph that people use most.

use serde::Serialize;

use super::centrality::subgraph_centrality;
use super::patterns::{Frequencies, above};
use super::{Options, usable_sizes};
use crate::measure::closeness_of;
use crate::model::graph::{Components, Graph, Topology};
use crate::model::labels::NodeId;
use crate::model::monitor::Monitor;

/// The graph of the `size` most frequent nodes or edges, and its properties.
#[derive(Clone, Debug, Serialize)]
pub(super) struct TraversalGraph {
    basis: &'static str,
    size: usize,
    nodes: usize,
    edges: usize,
    components: usize,
    mean_distance: Option<f64>,
    subgraph_centrality: f64,
    #[serde(skip)]
    graph: Graph,
}

impl TraversalGraph {
    fn new(
        (basis, size): (&'static str, usize),
        graph: Graph,
        whole: &Graph,
        options: &Options,
        monitor: &Monitor,
    ) -> Self {
        let edges: Vec<_> = graph.topology.edges().collect();
        let undirected = Topology::from_edges(graph.node_count(), false, &edges);
        let (mut pairs, mut total) = (0u64, 0u128);
        for from_one in closeness_of(graph.arcs(), &options.difficulty.sources(&graph), monitor) {
            pairs += u64::from(from_one.reached);
            total += u128::from(from_one.farness);
        }
        let members: Vec<_> = graph.nodes().filter_map(|node| whole.labels.find(node)).collect();
        let arcs = whole.arcs().towards(options.direction);
        Self {
            basis,
            size,
            nodes: members.len(),
            edges: edges.len(),
            components: Components::new(undirected.arcs()).sizes.len(),
            mean_distance: (pairs > 0).then(|| total as f64 / pairs as f64),
            subgraph_centrality: subgraph_centrality(arcs, &members, monitor),
            graph,
        }
    }

    pub(super) fn named(&self) -> (String, &Graph) {
        (format!("{}-top-{}", self.basis, self.size), &self.graph)
    }
}

/// The node-based graph of each size, and then the edge-based ones.
pub(super) fn graphs(
    whole: &Graph,
    frequencies: &Frequencies<'_>,
    options: &Options,
    monitor: &Monitor,
) -> Vec<TraversalGraph> {
    let Frequencies { nodes, edges, .. } = frequencies;
    let of_nodes = sizes(nodes, options).into_iter().map(|size| {
        let mut is_kept = vec![false; whole.node_count()];
        nodes[..size].iter().for_each(|&(node, _)| is_kept[node as usize] = true);
        (("nodes", size), Graph::induced(&whole.labels, &whole.topology, |v| is_kept[v as usize]))
    });
    let of_edges = sizes(edges, options).into_iter().map(|size| {
        let named = |&((u, v), _): &((NodeId, NodeId), _)| (whole.name(u), whole.name(v));
        // A click has a direction, whether or not the link has.
        (("edges", size), Graph::directed(edges[..size].iter().map(named)))
    });
    let describe = |(name, graph)| TraversalGraph::new(name, graph, whole, options, monitor);
    of_nodes.chain(of_edges).map(describe).collect()
}

/// The sizes asked for, and the one that the threshold gives.
fn sizes<T>(counted: &[(T, u64)], options: &Options) -> Vec<usize> {
    let frequent = options.threshold.map(|threshold| above(counted, threshold).len());
    usable_sizes(options.sizes.iter().copied().chain(frequent), counted.len())
}
