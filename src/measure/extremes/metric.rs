//! The searches behind the bounds: in hops, or along edges with lengths.

use num_traits::PrimInt;

use crate::measure::sources::row_from;
use crate::model::graph::{Arcs, Length};
use crate::model::labels::NodeId;
use crate::model::monitor::Monitor;
use crate::score::Scoring;
use crate::search::weighted::{Dijkstra, Every, Network};
use crate::search::{Device, RepairScratch, Row};

/// Measures distances in a (strongly) connected graph.
pub(super) trait Metric {
    type Distance: PrimInt + Into<Length>;

    /// Whether every edge has length 1, so that a node's degree alone tells something.
    const COUNTS_HOPS: bool;

    /// Finds the distances from `node` and to it, and gives its eccentricity.
    fn search(&mut self, node: NodeId) -> Self::Distance;

    /// The distance from the node of the last search.
    fn outward(&self, node: NodeId) -> Self::Distance;

    /// The distance to the node of the last search.
    fn inward(&self, node: NodeId) -> Self::Distance;

    /// The eccentricities of many nodes, by searches that share their work.
    fn eccentricities(&mut self, nodes: &[NodeId]) -> Vec<Self::Distance>;

    /// How many of those searches surely cost no more than one [`search`](Self::search), in a
    /// graph of this radius.
    fn batch_advantage(radius: Self::Distance) -> usize;
}

pub(super) struct Hops<'a> {
    arcs: Arcs<'a>,
    device: Device,
    monitor: &'a Monitor,
    outward: Row,
    /// `None` in an undirected graph.
    inward: Option<Row>,
    scratch: RepairScratch,
}

impl<'a> Hops<'a> {
    pub(super) fn new(arcs: Arcs<'a>, device: Device, monitor: &'a Monitor) -> Self {
        let (outward, scratch) = Default::default();
        Self { arcs, device, monitor, outward, inward: None, scratch }
    }
}

impl Metric for Hops<'_> {
    type Distance = u32;

    const COUNTS_HOPS: bool = true;

    fn search(&mut self, node: NodeId) -> u32 {
        let mut along = |arcs| row_from(arcs, node, &mut self.scratch, self.monitor);
        self.outward = along(self.arcs);
        self.inward = self.arcs.directed.then(|| along(self.arcs.reversed()));
        self.outward.sizes().len() as u32 - 1
    }

    #[inline]
    fn outward(&self, node: NodeId) -> u32 {
        self.outward.level(node)
    }

    #[inline]
    fn inward(&self, node: NodeId) -> u32 {
        self.inward.as_ref().unwrap_or(&self.outward).level(node)
    }

    fn eccentricities(&mut self, nodes: &[NodeId]) -> Vec<u32> {
        self.device.map_level_sizes(self.arcs, nodes, None, self.monitor, |_, sizes| {
            sizes.len() as u32 - 1
        })
    }

    /// Searches share less of their work in a deep graph.
    fn batch_advantage(radius: u32) -> usize {
        if radius <= 32 { 8 } else { 2 }
    }
}

pub(super) struct Weighted<'a> {
    network: &'a Network,
    scoring: &'a Scoring,
    monitor: &'a Monitor,
    outward: Dijkstra,
    /// `None` in an undirected graph.
    inward: Option<Dijkstra>,
    /// Prepared at its first use, since a few single searches often decide the answer.
    every: Option<Every<'a>>,
}

impl<'a> Weighted<'a> {
    pub(super) fn new(network: &'a Network, scoring: &'a Scoring, monitor: &'a Monitor) -> Self {
        let inward = network.is_directed().then(Dijkstra::default);
        Self { network, scoring, monitor, outward: Dijkstra::default(), inward, every: None }
    }
}

impl Metric for Weighted<'_> {
    type Distance = Length;

    const COUNTS_HOPS: bool = false;

    fn search(&mut self, node: NodeId) -> Length {
        self.outward.run(self.network.forward(), &[node], None, self.monitor);
        if let Some(inward) = &mut self.inward {
            inward.run(self.network.backward(), &[node], None, self.monitor);
        }
        self.outward.settled().last().map_or(0, |farthest| farthest.distance)
    }

    fn outward(&self, node: NodeId) -> Length {
        self.outward.distance(node).expect("the graph is connected")
    }

    fn inward(&self, node: NodeId) -> Length {
        let search = self.inward.as_ref().unwrap_or(&self.outward);
        search.distance(node).expect("the graph is connected")
    }

    fn eccentricities(&mut self, nodes: &[NodeId]) -> Vec<Length> {
        let Self { network, scoring, monitor, every, .. } = self;
        let every = every.get_or_insert_with(|| Every::new(network, scoring, monitor));
        every.summaries(nodes).iter().map(|summary| summary.eccentricity).collect()
    }

    fn batch_advantage(_: Length) -> usize {
        16
    }
}
