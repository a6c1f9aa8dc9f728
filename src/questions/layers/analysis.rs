//! What is kept from searching one layer.

use rayon::prelude::*;

use super::ratio::Ratio;
use crate::measure::{Closeness, Sweep, every_closeness};
use crate::model::graph::Topology;
use crate::model::monitor::Monitor;

/// Each node's scores in one layer.
pub(super) struct Analysis {
    pub(super) closeness: Vec<Ratio>,
    /// Sums of distances, with n for each node that is out of reach.
    pub(super) distance_sums: Vec<u64>,
}

impl Analysis {
    /// Scores all nodes of all layers, in parallel.
    pub(super) fn of_each(layers: &[Topology], monitor: &Monitor) -> Vec<Self> {
        let sweep = Sweep::new(layers.iter().map(Topology::slots).sum(), monitor);
        let analyse = |layer: &Topology| {
            let n = layer.slots() as u64;
            let score = |Closeness { reached, farness }| {
                let reached = u64::from(reached);
                let closeness = Ratio::new(reached.pow(2), u128::from(n - 1) * u128::from(farness));
                (closeness, farness + n * (n - 1 - reached))
            };
            let all = every_closeness(layer.arcs(), &sweep, monitor);
            let (closeness, distance_sums) = all.into_iter().map(score).unzip();
            Self { closeness, distance_sums }
        };
        layers.par_iter().map(analyse).collect()
    }
}
