//! Estimates of the central nodes under AND, from the results of each layer.

use super::Combine;
use super::mean::{self, Mean, Score};
use super::multiplex::Multiplex;
use super::scores::LayerScores;
use crate::model::labels::NodeId;

/// Whether each node is central in every layer.
pub(super) fn naive(layers: &[LayerScores]) -> Vec<bool> {
    let each = layers.iter().map(|layer| Mean::new(&layer.closeness).reached_by_each());
    each.reduce(|all, next| all.iter().zip(next).map(|(a, b)| a & b).collect()).unwrap_or_default()
}

/// Whether each node is central in every layer, and has in all of them the same well-placed
/// neighbour: one whose distance sum is small for its degree.
pub(super) fn cc1(multiplex: &Multiplex, layers: &[LayerScores]) -> Vec<bool> {
    let nodes = 0..multiplex.labels.slots() as NodeId;
    let ratio = |layer: &LayerScores, node: NodeId| {
        let degree = multiplex.least_degree(node) as u128;
        (degree > 0).then(|| (layer.distance_sums[node as usize], degree))
    };
    let finite = |layer| nodes.clone().filter_map(|node| ratio(layer, node)).collect::<Vec<_>>();
    let ratios: Vec<_> = layers.iter().map(finite).collect();
    let mut means: Vec<_> = ratios.iter().map(|ratios| Mean::new(ratios)).collect();
    // The worst ratio is below the largest mean exactly if it is below any.
    let is_well_placed: Vec<_> = nodes
        .clone()
        .map(|node| {
            layers.iter().filter_map(|layer| ratio(layer, node)).max_by(|&a, &b| mean::order(a, b))
        })
        .map(|worst| worst.is_some_and(|worst| means.iter_mut().any(|mean| mean.exceeds(worst))))
        .collect();

    let shared = multiplex.combined(Combine::And);
    let is_helped =
        |node| shared.arcs().forward.of(node).iter().any(|&v| is_well_placed[v as usize]);
    nodes.zip(naive(layers)).map(|(node, is_central)| is_central && is_helped(node)).collect()
}

/// n − 1 over each node's largest distance sum. Under AND its sum can only be larger still.
pub(super) fn cc2_scores(layers: &[LayerScores]) -> Vec<Score> {
    let n = layers[0].distance_sums.len();
    let largest = |node: usize| layers.iter().map(|layer| layer.distance_sums[node]).max();
    (0..n).map(|node| (n as u64 - 1, largest(node).unwrap_or(0).into())).collect()
}
