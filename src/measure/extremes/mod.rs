//! Radius, diameter, center, periphery and the distribution of eccentricities.
//!
//! A node's eccentricity is its distance to the farthest node. One search bounds the eccentricity
//! of all other nodes, so a few searches often decide the answer (Takes, "Algorithms for Analyzing
//! and Mining Real-World Graphs", chapters 2 to 4). Memory is O(n); the worst case, such as a
//! cycle, needs a search from every node.

mod bounds;
mod distribution;
mod options;
mod refiner;

use std::collections::BTreeMap;

pub use options::{Extreme, ExtremesOptions, Strategy};
use refiner::{Question, Refiner};

use super::order::{share_of, sort_by_label};
use crate::model::diagnostic::{Kind, note, setting};
use crate::model::error::Result;
use crate::model::graph::Graph;
use crate::model::monitor::Monitor;
use crate::model::settings::Direction;

/// The answers of [`extremes`]. Each is `None` if it was not asked for.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Extremes {
    radius: Option<u32>,
    diameter: Option<u32>,
    center: Option<Vec<String>>,
    periphery: Option<Vec<String>>,
    distribution: Option<BTreeMap<u32, u64>>,
    sampled: bool,
}

impl Extremes {
    /// The least eccentricity.
    pub fn radius(&self) -> Option<u32> {
        self.radius
    }

    /// The greatest eccentricity.
    pub fn diameter(&self) -> Option<u32> {
        self.diameter
    }

    /// The nodes whose eccentricity is the radius, in label order.
    pub fn center(&self) -> Option<&[String]> {
        self.center.as_deref()
    }

    /// The nodes whose eccentricity is the diameter, in label order.
    pub fn periphery(&self) -> Option<&[String]> {
        self.periphery.as_deref()
    }

    /// The number of nodes of each eccentricity. The counts sum to the number of nodes.
    pub fn distribution(&self) -> Option<&BTreeMap<u32, u64>> {
        self.distribution.as_ref()
    }

    /// Whether the distribution's counts between the radius and the diameter are estimates.
    pub fn is_sampled(&self) -> bool {
        self.sampled
    }
}

/// The extreme eccentricities of a graph and the nodes that have them.
///
/// # Errors
/// The graph is empty or not (strongly) connected, or the sample rate is not above 0 and at most 1.
///
/// ```
/// use nearmost::measure::{ExtremesOptions, extremes};
/// use nearmost::{Graph, Monitor};
///
/// let graph = Graph::undirected([("a", "b"), ("b", "c"), ("c", "d")]);
/// let found = extremes(&graph, &ExtremesOptions::new(), &Monitor::new())?;
/// assert_eq!((found.radius(), found.diameter()), (Some(2), Some(3)));
/// assert_eq!(found.center().unwrap(), ["b", "c"]);
/// # Ok::<(), nearmost::Error>(())
/// ```
pub fn extremes(graph: &Graph, options: &ExtremesOptions, monitor: &Monitor) -> Result<Extremes> {
    let samples = options
        .sample_rate
        .map(|rate| share_of(graph, rate, setting("sample_rate")))
        .transpose()?;
    graph.require_connected("finding the extremes")?;
    let found = monitor.cancellable(|| Ok(find(graph, options, samples, monitor)))?;
    if found.sampled {
        note!(
            Kind::Estimate,
            "the counts at the radius and the diameter are exact; the others are estimates"
        );
    }
    Ok(found)
}

fn find(
    graph: &Graph,
    options: &ExtremesOptions,
    samples: Option<usize>,
    monitor: &Monitor,
) -> Extremes {
    let mut refiner = Refiner::new(graph, options.direction, options.strategy);
    let mut found = Extremes::default();
    if options.distribution || samples.is_some() {
        let (counts, exact) =
            distribution::find(graph, &mut refiner, samples, options.seed, monitor);
        (found.distribution, found.sampled) = (Some(counts), !exact);
    } else {
        refiner.decide(options.only.map_or(Question::AllFour, Question::One), monitor);
    }

    let bounds = &refiner.bounds;
    let wanted = |extreme| options.only.is_none_or(|only| only == extreme);
    let nodes_at = |eccentricity| {
        let mut nodes: Vec<_> =
            graph.ids().filter(|&node| bounds.of(node).exact() == Some(eccentricity)).collect();
        sort_by_label(graph, &mut nodes);
        nodes.into_iter().map(|node| graph.name(node).to_owned()).collect()
    };
    Extremes {
        radius: wanted(Extreme::Radius).then_some(bounds.radius_at_most),
        diameter: wanted(Extreme::Diameter).then_some(bounds.diameter_at_least),
        center: wanted(Extreme::Center).then(|| nodes_at(bounds.radius_at_most)),
        periphery: wanted(Extreme::Periphery).then(|| nodes_at(bounds.diameter_at_least)),
        ..found
    }
}

/// Each node's eccentricity, by id. The graph must be (strongly) connected.
pub(super) fn eccentricities(graph: &Graph, direction: Direction, monitor: &Monitor) -> Vec<u32> {
    let mut refiner = Refiner::new(graph, direction, Strategy::default());
    refiner.decide(Question::EveryNode, monitor);
    graph.ids().map(|node| refiner.bounds.of(node).lower).collect()
}

#[cfg(test)]
mod tests;
