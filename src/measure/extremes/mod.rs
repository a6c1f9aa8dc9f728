//! Radius, diameter, center, periphery and the distribution of eccentricities.
//!
//! A node's eccentricity is its distance to the farthest node. One search bounds the eccentricity
//! of all other nodes, so a few searches often decide the answer (Takes, "Algorithms for Analyzing
//! and Mining Real-World Graphs", chapters 2 to 4). Memory is O(n); the worst case, such as a
//! cycle, needs a search from every node.

mod bounds;
mod distribution;
mod metric;
mod options;
mod refiner;

use std::collections::BTreeMap;

use metric::{Hops, Metric, Weighted};
pub use options::{Extreme, ExtremesOptions, Strategy};
use refiner::{Question, Refiner};

use super::order::{share_of, sort_by_label};
use super::to_decimal;
use crate::model::answer::Goal;
use crate::model::decimal::Decimal;
use crate::model::diagnostic::{Kind, message, note, setting};
use crate::model::error::Result;
use crate::model::graph::{Graph, Length};
use crate::model::monitor::Monitor;
use crate::model::settings::Direction;
use crate::score::Scoring;
use crate::search::Device;
use crate::search::weighted::Network;

/// The answers of [`extremes`]. Each is `None` if it was not asked for.
///
/// The methods that give whole numbers count hops, and give `None` for a graph with weights. Those
/// that give a [`Decimal`] serve every graph.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Extremes {
    radius: Option<Decimal>,
    diameter: Option<Decimal>,
    center: Option<Vec<String>>,
    periphery: Option<Vec<String>>,
    distribution: Option<BTreeMap<Decimal, u64>>,
    hop_distribution: Option<BTreeMap<u32, u64>>,
    sampled: bool,
    weighted: bool,
}

impl Extremes {
    /// The least eccentricity, in hops.
    pub fn radius(&self) -> Option<u32> {
        self.hops(self.radius?)
    }

    /// The greatest eccentricity, in hops.
    pub fn diameter(&self) -> Option<u32> {
        self.hops(self.diameter?)
    }

    /// The least eccentricity, in the unit of the lengths or in hops.
    pub fn decimal_radius(&self) -> Option<Decimal> {
        self.radius
    }

    /// The greatest eccentricity, in the unit of the lengths or in hops.
    pub fn decimal_diameter(&self) -> Option<Decimal> {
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

    /// The number of nodes of each eccentricity in hops. The counts sum to the number of nodes.
    pub fn distribution(&self) -> Option<&BTreeMap<u32, u64>> {
        self.hop_distribution.as_ref()
    }

    /// The same, in the unit of the lengths or in hops.
    pub fn decimal_distribution(&self) -> Option<&BTreeMap<Decimal, u64>> {
        self.distribution.as_ref()
    }

    /// Whether the distribution's counts between the radius and the diameter are estimates.
    pub fn is_sampled(&self) -> bool {
        self.sampled
    }

    fn hops(&self, distance: Decimal) -> Option<u32> {
        distance.whole_units(0).filter(|_| !self.weighted)?.try_into().ok()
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
    let unserved = match graph.lengths() {
        Some(_) => Some("weights".into()),
        None if samples.is_some() => Some("a sample".into()),
        None => (!options.distribution)
            .then(|| message!("the extremes without ", setting("distribution"))),
    };
    options.device.check(unserved)?;
    graph.require_connected("finding the extremes")?;
    let found = monitor.cancellable(|| {
        Ok(if let Some((network, scoring)) = weighted(graph, options.direction) {
            find(graph, Weighted::new(&network, &scoring, monitor), options, samples, monitor)
        } else {
            let hops = Hops::new(graph.arcs().towards(options.direction), options.device, monitor);
            find(graph, hops, options, samples, monitor)
        })
    })?;
    if found.sampled {
        note!(
            Kind::Estimate,
            "the counts at the radius and the diameter are exact; the others are estimates"
        );
    }
    Ok(found)
}

fn weighted(graph: &Graph, direction: Direction) -> Option<(Network, Scoring)> {
    let lengths = Some(graph.lengths()?);
    let scoring = Scoring::new(&Goal::default(), lengths, graph.node_count());
    Some((Network::new(graph.arcs(), lengths, direction), scoring))
}

fn find<M: Metric>(
    graph: &Graph,
    metric: M,
    options: &ExtremesOptions,
    samples: Option<usize>,
    monitor: &Monitor,
) -> Extremes {
    let mut refiner = Refiner::new(graph, options.direction, metric, options.strategy);
    let mut found = Extremes { weighted: !M::COUNTS_HOPS, ..Extremes::default() };
    if options.distribution || samples.is_some() {
        let (counts, exact) =
            distribution::find(graph, &mut refiner, samples, options.seed, monitor);
        found.distribution =
            Some(counts.iter().map(|(&e, &n)| (to_decimal(graph, e), n)).collect());
        found.hop_distribution =
            M::COUNTS_HOPS.then(|| counts.iter().map(|(&e, &n)| (e as u32, n)).collect());
        found.sampled = !exact;
    } else {
        refiner.decide(options.only.map_or(Question::AllFour, Question::One), monitor);
    }

    let bounds = &refiner.bounds;
    let (radius, diameter) = (bounds.radius_at_most, bounds.diameter_at_least);
    let wanted = |extreme| options.only.is_none_or(|only| only == extreme);
    let nodes_at = |eccentricity| {
        let mut nodes: Vec<_> =
            graph.ids().filter(|&node| bounds.of(node).exact() == Some(eccentricity)).collect();
        sort_by_label(graph, &mut nodes);
        nodes.into_iter().map(|node| graph.name(node).to_owned()).collect()
    };
    Extremes {
        radius: wanted(Extreme::Radius).then(|| to_decimal(graph, radius.into())),
        diameter: wanted(Extreme::Diameter).then(|| to_decimal(graph, diameter.into())),
        center: wanted(Extreme::Center).then(|| nodes_at(radius)),
        periphery: wanted(Extreme::Periphery).then(|| nodes_at(diameter)),
        ..found
    }
}

/// Each node's eccentricity, by id. The graph must be (strongly) connected.
pub(super) fn every_eccentricity(
    graph: &Graph,
    direction: Direction,
    device: Device,
    monitor: &Monitor,
) -> Vec<Length> {
    fn by(
        graph: &Graph,
        direction: Direction,
        metric: impl Metric,
        monitor: &Monitor,
    ) -> Vec<Length> {
        let mut refiner = Refiner::new(graph, direction, metric, Strategy::default());
        refiner.decide(Question::EveryNode, monitor);
        graph.ids().map(|node| refiner.bounds.of(node).lower.into()).collect()
    }
    if let Some((network, scoring)) = weighted(graph, direction) {
        by(graph, direction, Weighted::new(&network, &scoring, monitor), monitor)
    } else {
        by(graph, direction, Hops::new(graph.arcs().towards(direction), device, monitor), monitor)
    }
}

#[cfg(test)]
mod tests;
