//! Reverse centrality queries: the region in which a node is the most central.
//!
//! After Brittany Nielsen, "Reverse Centrality Queries in Complex Networks" (2009). A region is a
//! connected set of nodes around the query node. Centrality is measured inside it, and no member
//! may be strictly more central than the query node. It starts as the node and its neighbours, and
//! takes one more neighbour at a time until none can be added.
//!
//! By degree a query takes time and memory linear in the graph. By closeness or eccentricity it
//! keeps all distances inside the region, so k members take 2k² bytes.
//!
//! ```
//! use nearmost::reverse::{self, Measure, Options};
//! use nearmost::{Graph, Monitor};
//!
//! let path = Graph::undirected([("a", "b"), ("b", "c"), ("c", "d"), ("d", "e")]);
//! let options = Options::new().measure(Measure::Closeness);
//! let region = reverse::region(&path, "b", &options, &Monitor::new())?;
//! assert_eq!(region.nodes(), ["a", "b", "c", "d"]);
//! # Ok::<(), nearmost::Error>(())
//! ```

mod by_degree;
mod by_distance;
mod constraints;
mod growth;
#[cfg(test)]
mod tests;

use std::num::NonZeroU32;

use self::by_degree::ByDegree;
use self::by_distance::ByDistance;
use self::constraints::Constraints;
use self::growth::Grown;
use crate::measure::require_hops;
use crate::model::diagnostic::{Kind, message, note, setting};
use crate::model::error::Result;
use crate::model::graph::Graph;
use crate::model::labels::{NodeId, label_order};
use crate::model::monitor::Monitor;
use crate::search::Bfs;

/// What makes one member of a region more central than another.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum Measure {
    /// More neighbours.
    Degree,
    /// A smaller sum of distances.
    #[default]
    Closeness,
    /// A smaller greatest distance. The thesis calls this graph centrality.
    Eccentricity,
}

/// The order in which the neighbours of a region are tried. Different orders can end in
/// different regions.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum Order {
    /// As they are met, breadth first: the one-phase algorithm.
    OnePhase,
    /// First all that can be reached through nodes of no greater degree than the query node's.
    TwoPhase,
    /// Lowest degree in the whole graph first.
    Degree,
}

/// The measure, heuristics and constraints of a query.
#[derive(Clone, Debug)]
pub struct Options {
    measure: Measure,
    order: Option<Order>,
    chances: Option<NonZeroU32>,
    include: Vec<String>,
    exclude: Vec<String>,
    hops: Option<u32>,
    memory: u64,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            measure: Measure::default(),
            order: None,
            chances: None,
            include: Vec::new(),
            exclude: Vec::new(),
            hops: None,
            memory: 4 << 30,
        }
    }
}

impl Options {
    /// Closeness, with no heuristic and no constraint.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets the measure.
    #[must_use]
    pub fn measure(self, measure: Measure) -> Self {
        Self { measure, ..self }
    }

    /// Sets the order. The default is two phases for degree, and one for the other measures.
    #[must_use]
    pub fn order(self, order: Order) -> Self {
        Self { order: Some(order), ..self }
    }

    /// Drops a candidate after this many rejections. The region may then not be maximal.
    #[must_use]
    pub fn chances(self, chances: NonZeroU32) -> Self {
        Self { chances: Some(chances), ..self }
    }

    /// Requires a node to be in the region.
    #[must_use]
    pub fn include(mut self, node: impl Into<String>) -> Self {
        self.include.push(node.into());
        self
    }

    /// Keeps a node out of the region.
    #[must_use]
    pub fn exclude(mut self, node: impl Into<String>) -> Self {
        self.exclude.push(node.into());
        self
    }

    /// Allows only nodes within this distance of the query node, in the whole graph.
    #[must_use]
    pub fn hops(self, hops: u32) -> Self {
        Self { hops: Some(hops), ..self }
    }

    /// Refuses a region whose table of distances needs more bytes. The default is 4 GiB.
    #[must_use]
    pub fn memory(self, bytes: u64) -> Self {
        Self { memory: bytes, ..self }
    }
}

/// A connected set of nodes in which none is more central than the query node.
#[derive(Clone, Debug)]
pub struct Region {
    graph: Graph,
    is_maximal: bool,
    tests: u64,
}

impl Region {
    /// The members, in label order.
    pub fn nodes(&self) -> Vec<&str> {
        let mut nodes: Vec<_> = self.graph.nodes().collect();
        nodes.sort_unstable_by(|a, b| label_order(a, b));
        nodes
    }

    /// The members and all edges among them.
    pub fn graph(&self) -> &Graph {
        &self.graph
    }

    /// Whether it is certain that no single allowed neighbour can be added. Only
    /// [`Options::chances`] can make this false.
    pub fn is_maximal(&self) -> bool {
        self.is_maximal
    }

    /// How many times a candidate was tested.
    pub fn tests(&self) -> u64 {
        self.tests
    }
}

/// Grows a region in which no node is more central than `node`.
///
/// # Errors
/// If the graph is directed or has weights, a label is unknown, the constraints contradict each other, the region
/// outgrows its memory, or no region was found with all the nodes to include. The search is
/// greedy, so in the last case one may still exist.
pub fn region(graph: &Graph, node: &str, options: &Options, monitor: &Monitor) -> Result<Region> {
    let query = require_query(graph, node)?;
    let region = monitor.cancellable(|| grow_region(graph, query, options, monitor))?;
    if !region.is_maximal {
        let effect = " dropped some neighbours, so the region may not be maximal";
        note!(Kind::Estimate, setting("chances"), effect);
    }
    Ok(region)
}

fn grow_region(
    graph: &Graph,
    query: NodeId,
    options: &Options,
    monitor: &Monitor,
) -> Result<Region> {
    let constraints = Constraints::new(graph, query, options, monitor)?;
    let usual = if options.measure == Measure::Degree { Order::TwoPhase } else { Order::OnePhase };
    let order = options.order.unwrap_or(usual);
    let grow = |guide: &[NodeId]| match options.measure {
        Measure::Degree => {
            growth::grow(&constraints, ByDegree::new(&constraints), order, None, guide, monitor)
        }
        measure => {
            let rule = ByDistance::new(graph, measure == Measure::Closeness, options.memory);
            growth::grow(&constraints, rule, order, options.chances, guide, monitor)
        }
    };
    let missing = |grown: &Grown| {
        constraints.required.iter().copied().find(|&v| !grown.is_member[v as usize])
    };

    let mut grown = grow(&constraints.paths_to_required)?;
    if let Some(required_node) = missing(&grown) {
        // Heading straight for the required nodes can block a longer way that leads to them.
        let spent = grown.tests;
        grown = grow(&[])?;
        grown.tests += spent;
        if missing(&grown).is_some() {
            let reason = message!(
                "the search is greedy, so another ",
                setting("order"),
                " or ",
                setting("measure"),
                " may find one"
            );
            return Err(constraints.not_found(required_node, reason));
        }
    }
    Ok(Region {
        graph: Graph::induced(&graph.labels, &graph.topology, |v| grown.is_member[v as usize]),
        is_maximal: grown.is_maximal,
        tests: grown.tests,
    })
}

/// The nearest node of greater degree than the query node.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Dominator {
    node: String,
    distance: u32,
}

impl Dominator {
    /// Its label: the smallest, if several are equally near.
    pub fn node(&self) -> &str {
        &self.node
    }

    /// Its distance from the query node. Nothing nearer has a greater degree than the query node.
    pub fn distance(&self) -> u32 {
        self.distance
    }
}

/// The neighbourhood dominance query: the nearest node of greater degree than `node`, if it
/// reaches any. Takes one search.
///
/// # Errors
/// If the graph is directed or has weights, or the label is unknown.
pub fn dominance(graph: &Graph, node: &str, monitor: &Monitor) -> Result<Option<Dominator>> {
    let query = require_query(graph, node)?;
    let adjacency = graph.arcs().forward;
    let mut bfs = Bfs::default();
    monitor.cancellable(|| {
        bfs.run(adjacency, query, monitor);
        Ok(())
    })?;
    let distance = |v: NodeId| bfs.levels()[v as usize];
    let greater = bfs.order().iter().filter(|&&v| adjacency.degree(v) > adjacency.degree(query));
    let nearest = greater
        .min_by(|&&a, &&b| distance(a).cmp(&distance(b)).then_with(|| graph.labels.order(a, b)));
    Ok(nearest.map(|&v| Dominator { node: graph.name(v).to_owned(), distance: distance(v) }))
}

fn require_query(graph: &Graph, node: &str) -> Result<NodeId> {
    if graph.is_directed() {
        return Err(Kind::BadSetting.error(message!(
            "a reverse query needs distances that are the same both ways, and this graph is \
             directed; ",
            setting("undirected"),
            " reads each edge as going both ways"
        )));
    }
    require_hops(graph, "a reverse query")?;
    graph.require(node)
}
