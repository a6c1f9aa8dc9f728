//! What is kept from searching one layer.

use rayon::prelude::*;

use super::mean::Score;
use crate::measure::{Closeness, SourceCounter, every_closeness};
use crate::model::graph::Topology;
use crate::model::monitor::Monitor;
use crate::search::Device;

/// Each node's scores in one layer.
pub(super) struct LayerScores {
    pub(super) closeness: Vec<Score>,
    /// Sums of distances, with n for each node that is out of reach.
    pub(super) distance_sums: Vec<u64>,
}

impl LayerScores {
    /// Scores all nodes of all layers, in parallel.
    pub(super) fn of_each(layers: &[Topology], monitor: &Monitor) -> Vec<Self> {
        let counter = SourceCounter::new(layers.iter().map(Topology::slots).sum(), monitor);
        let score_layer = |layer: &Topology| {
            let n = layer.slots() as u64;
            let score = |Closeness { reached, farness }| {
                let reached = u64::from(reached);
                let closeness = (reached.pow(2), u128::from(n - 1) * u128::from(farness));
                (closeness, farness + n * (n - 1 - reached))
            };
            let all = every_closeness(layer.arcs(), Device::Cpu, &counter, monitor);
            let (closeness, distance_sums) = all.into_iter().map(score).unzip();
            Self { closeness, distance_sums }
        };
        layers.par_iter().map(score_layer).collect()
    }
}
