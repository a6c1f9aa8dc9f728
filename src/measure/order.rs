//! Orders of the nodes that depend on the graph alone, not on how it was read.

use std::cmp::Reverse;

use crate::model::diagnostic::{Kind, Setting, message};
use crate::model::error::Result;
use crate::model::graph::Graph;
use crate::model::labels::NodeId;
use crate::model::report::Ranked;

/// Every node, in label order.
pub(crate) fn by_label(graph: &Graph) -> Vec<NodeId> {
    let mut nodes: Vec<_> = graph.ids().collect();
    sort_by_label(graph, &mut nodes);
    nodes
}

pub(super) fn sort_by_label(graph: &Graph, nodes: &mut [NodeId]) {
    // Comparing labels reads them twice over, so numbers are parsed once and compared first.
    let number = |node: NodeId| {
        let label = graph.name(node);
        label.parse().ok().filter(|_| !label.starts_with('+')).unwrap_or(u64::MAX)
    };
    let mut keyed: Vec<_> = nodes.iter().map(|&node| (number(node), node)).collect();
    keyed.sort_unstable_by(|a, b| a.0.cmp(&b.0).then_with(|| graph.labels.order(a.1, b.1)));
    nodes.iter_mut().zip(keyed).for_each(|(slot, (_, node))| *slot = node);
}

/// Every node, by falling degree (in and out together) and then in label order.
pub(super) fn by_degree(graph: &Graph) -> Vec<NodeId> {
    let arcs = graph.arcs();
    let mut nodes = by_label(graph);
    nodes.sort_by_cached_key(|&v| Reverse(arcs.forward.degree(v) + arcs.backward.degree(v)));
    nodes
}

/// Each node's place in `order`, which holds every node.
pub(super) fn places(order: &[NodeId]) -> Vec<u32> {
    let mut places = vec![0; order.len()];
    (0..).zip(order).for_each(|(place, &node)| places[node as usize] = place);
    places
}

/// `count` of `nodes`, or all if there are fewer, drawn uniformly without replacement.
pub(super) fn sample(mut nodes: Vec<NodeId>, count: usize, seed: u64) -> Vec<NodeId> {
    let mut rng = fastrand::Rng::with_seed(seed);
    let total = nodes.len() as u32;
    (0..total).take(count).for_each(|at| nodes.swap(at as usize, rng.u32(at..total) as usize));
    nodes.truncate(count);
    nodes
}

/// How many nodes make up `share` of the graph, rounded up. `name` is its setting.
pub(super) fn share_of(graph: &Graph, share: f64, name: Setting) -> Result<usize> {
    if share > 0.0 && share <= 1.0 {
        Ok((share * graph.node_count() as f64).ceil() as usize)
    } else {
        Err(Kind::BadSetting.error(message!(name, " must be above 0 and at most 1, not {share}")))
    }
}

pub(super) fn named(graph: &Graph, ranking: Vec<(NodeId, f64)>) -> Vec<Ranked> {
    let name = |(node, score)| Ranked { node: graph.name(node).to_owned(), score };
    ranking.into_iter().map(name).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn parsing_numbers_first_keeps_the_label_order() {
        let sorted =
            ["0", "007", "7", "10", "18446744073709551615", "18446744073709551616", "+1", "a"];
        let graph = Graph::undirected(sorted.iter().rev().map(|label| (label, label)));
        assert!(by_label(&graph).into_iter().map(|node| graph.name(node)).eq(sorted));
    }
}
