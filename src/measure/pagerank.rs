//! PageRank, after Page, Brin, Motwani and Winograd.

use rayon::prelude::*;

use crate::model::graph::Arcs;
use crate::model::labels::NodeId;
use crate::model::monitor::Monitor;

const DAMPING: f64 = 0.85;
const MAX_ROUNDS: u64 = 200;

/// Ranks are whole multiples of 1/`WHOLE`. Integer sums do not depend on the order of their
/// terms, so nodes that the graph cannot tell apart tie exactly.
const WHOLE: u64 = 1 << 62;

/// The total change in a round at which the ranks count as settled: about 10⁻¹².
const SETTLED: u64 = WHOLE >> 40;

/// Each node's rank; they sum to 1. A node with no way out passes its rank to all alike.
pub(crate) fn pagerank(arcs: Arcs<'_>, monitor: &Monitor) -> Vec<f64> {
    let nodes = arcs.slots() as u64;
    let mut ranks = vec![WHOLE / nodes.max(1); arcs.slots()];
    let mut shares = vec![0; arcs.slots()];
    for round in 0..MAX_ROUNDS {
        monitor.progress(round, MAX_ROUNDS);
        let mut passed = 0;
        for (node, (share, &rank)) in (0..).zip(shares.iter_mut().zip(&ranks)) {
            let degree = arcs.forward.degree(node) as u64;
            *share = (DAMPING * rank as f64 / degree.max(1) as f64) as u64;
            passed += *share * degree;
        }
        let jump = (WHOLE - passed) / nodes.max(1);
        let gather = |(node, rank): (usize, &mut u64)| {
            let incoming = arcs.backward.of(node as NodeId).iter().map(|&v| shares[v as usize]);
            let new = jump + incoming.sum::<u64>();
            std::mem::replace(rank, new).abs_diff(new)
        };
        if ranks.par_iter_mut().enumerate().with_min_len(4096).map(gather).sum::<u64>() < SETTLED {
            break;
        }
    }
    monitor.progress(MAX_ROUNDS, MAX_ROUNDS);
    ranks.into_iter().map(|rank| rank as f64 / WHOLE as f64).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::shapes;

    #[test]
    fn ranks_solve_the_defining_equation() {
        for (name, graph) in shapes::gallery() {
            let (arcs, n) = (graph.arcs(), graph.node_count() as f64);
            let ranks = pagerank(arcs, &Monitor::new());
            let rank = |node: NodeId| ranks[node as usize];
            let stuck: f64 = graph.ids().filter(|&v| arcs.forward.degree(v) == 0).map(rank).sum();
            for node in graph.ids() {
                let share = |&v: &NodeId| rank(v) / arcs.forward.degree(v) as f64;
                let linked: f64 = arcs.backward.of(node).iter().map(share).sum();
                let expected = 0.15 / n + 0.85 * (linked + stuck / n);
                assert!((rank(node) - expected).abs() < 1e-10, "{name}");
            }
        }
    }
}
