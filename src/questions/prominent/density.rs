//! Neighbourhood density: 1 where a node's neighbours are strangers, 0 where they know only
//! each other.

use crate::model::graph::Topology;
use crate::model::labels::NodeId;
use crate::model::monitor::Monitor;

/// 1 − Σ |N(w) ∩ N(v)| / ((|N(w)| − 1)·|N(v)|) over the neighbours w of each node v, with the
/// direction of edges ignored.
pub(super) fn neighbourhood_densities(topology: &Topology, monitor: &Monitor) -> Vec<f64> {
    let n = topology.slots();
    let edges: Vec<_> = topology.edges().collect();
    if topology.is_directed() {
        return neighbourhood_densities(&Topology::from_edges(n, false, &edges), monitor);
    }
    let degree = |v: NodeId| topology.arcs().forward.degree(v);
    // With each edge turned towards the greater degree, a triangle is met once and hubs are cheap.
    let turn = |(u, v)| if (degree(u), u) < (degree(v), v) { (u, v) } else { (v, u) };
    let turned = Topology::from_edges(n, true, &edges.into_iter().map(turn).collect::<Vec<_>>());
    let above = turned.arcs().forward;

    let shares: Vec<_> = (0..n as NodeId).map(|v| 1.0 / (degree(v).max(2) - 1) as f64).collect();
    let mut overlaps = vec![0.0; n];
    let mut marked_by = vec![NodeId::MAX; n];
    for u in 0..n as NodeId {
        monitor.checkpoint();
        above.of(u).iter().for_each(|&v| marked_by[v as usize] = u);
        for &v in above.of(u) {
            for &w in above.of(v).iter().filter(|&&w| marked_by[w as usize] == u) {
                let [u, v, w] = [u, v, w].map(|node| node as usize);
                overlaps[u] += shares[v] + shares[w];
                overlaps[v] += shares[u] + shares[w];
                overlaps[w] += shares[u] + shares[v];
            }
        }
    }
    let density = |(v, overlap): (NodeId, f64)| (1.0 - overlap / degree(v).max(1) as f64).max(0.0);
    (0..).zip(overlaps).map(density).collect()
}
