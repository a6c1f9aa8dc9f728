//! Graphs: edges over ids for the algorithms, and a labelled graph for their callers.

mod adjacency;
mod components;
mod lengths;
mod topology;
mod weights;

pub(crate) use adjacency::Adjacency;
pub(crate) use components::Components;
pub(crate) use lengths::{Edge, Lengths};
pub(crate) use topology::{Arcs, Topology};
pub(crate) use weights::EdgeWeights;

pub(crate) use super::weights::Length;

use crate::model::diagnostic::{Kind, message, setting};
use crate::model::error::Result;
use crate::model::labels::{Labels, NodeId, label_order};

/// A graph with text labels, no repeated edges and no self-loops.
///
/// ```
/// let graph = nearmost::Graph::undirected([("a", "b"), ("b", "c"), ("b", "a")]);
/// assert_eq!((graph.node_count(), graph.edge_count()), (3, 2));
/// ```
#[derive(Clone, Debug)]
pub struct Graph {
    /// Every id below `node_count` is a node.
    pub(crate) labels: Labels,
    pub(crate) topology: Topology,
    /// `None` if distances count hops.
    pub(crate) weights: Option<Box<EdgeWeights>>,
}

impl Graph {
    /// The undirected graph with these edges.
    pub fn undirected<S: AsRef<str>>(edges: impl IntoIterator<Item = (S, S)>) -> Self {
        GraphBuilder::with_edges(edges).build_undirected()
    }

    /// The directed graph with these edges.
    pub fn directed<S: AsRef<str>>(edges: impl IntoIterator<Item = (S, S)>) -> Self {
        GraphBuilder::with_edges(edges).build_directed()
    }

    /// Whether an edge leads one way only.
    pub fn is_directed(&self) -> bool {
        self.topology.is_directed()
    }

    /// Whether distances are sums of lengths. [`Loader`](crate::load::Loader) makes such a graph.
    pub fn is_weighted(&self) -> bool {
        self.weights.is_some()
    }

    /// The number of nodes.
    pub fn node_count(&self) -> usize {
        self.topology.slots()
    }

    /// The number of edges.
    pub fn edge_count(&self) -> usize {
        self.topology.edge_count()
    }

    /// The labels, in no promised order.
    pub fn nodes(&self) -> impl Iterator<Item = &str> {
        self.ids().map(|id| self.name(id))
    }

    /// Each edge once, in no promised order.
    pub fn edges(&self) -> impl Iterator<Item = (&str, &str)> {
        self.topology.edges().map(|(u, v)| (self.name(u), self.name(v)))
    }

    /// The largest component, strong if directed. A tie goes to the one with the smallest label.
    #[must_use]
    pub fn largest_component(&self) -> Self {
        let Components { of, sizes } = Components::new(self.arcs());
        let size = |id: NodeId| sizes[of[id as usize] as usize];
        let first =
            self.ids().min_by(|&a, &b| size(b).cmp(&size(a)).then_with(|| self.labels.order(a, b)));
        let kept = first.map(|id| of[id as usize]);
        Self::induced_with_weights(&self.labels, &self.topology, self.weights.as_deref(), |id| {
            Some(of[id as usize]) == kept
        })
    }

    /// The nodes that `keep` accepts and the edges among them, with fresh ids and no weights.
    pub(crate) fn induced(
        labels: &Labels,
        topology: &Topology,
        keep: impl Fn(NodeId) -> bool,
    ) -> Self {
        Self::induced_with_weights(labels, topology, None, keep)
    }

    pub(crate) fn induced_with_weights(
        labels: &Labels,
        topology: &Topology,
        weights: Option<&EdgeWeights>,
        keep: impl Fn(NodeId) -> bool,
    ) -> Self {
        let mut builder = GraphBuilder::new();
        let new_ids: Vec<_> = (0..topology.slots() as NodeId)
            .map(|id| keep(id).then(|| builder.labels.intern(labels.name(id))))
            .collect();
        let kept =
            topology.edges().filter_map(|(u, v)| new_ids[u as usize].zip(new_ids[v as usize]));
        builder.edges.extend(kept);
        let directed = topology.is_directed();
        let weights = weights.map(|weights| Box::new(weights.renumbered(&new_ids, directed)));
        Self { weights, ..builder.build(directed) }
    }

    /// A copy without weights whose ids and neighbour lists are in label order, so that it is the same however
    /// the graph was read.
    pub(crate) fn in_label_order(&self) -> Self {
        let mut sorted: Vec<_> = self.ids().collect();
        sorted.sort_unstable_by(|&a, &b| self.labels.order(a, b));
        let (mut builder, mut new_ids) = (GraphBuilder::new(), vec![0; sorted.len()]);
        sorted.iter().for_each(|&id| new_ids[id as usize] = builder.labels.intern(self.name(id)));
        for (u, &old) in (0..).zip(&sorted) {
            let start = builder.edges.len();
            let targets = self.arcs().forward.of(old).iter().map(|&v| new_ids[v as usize]);
            builder.edges.extend(targets.filter(|&v| self.is_directed() || u < v).map(|v| (u, v)));
            builder.edges[start..].sort_unstable();
        }
        builder.build(self.is_directed())
    }

    pub(crate) fn arcs(&self) -> Arcs<'_> {
        self.topology.arcs()
    }

    /// `None` if distances count hops.
    pub(crate) fn lengths(&self) -> Option<&Lengths> {
        self.weights.as_deref().map(EdgeWeights::lengths)
    }

    /// The same graph, with the length that `length(source, target)` gives each edge.
    #[cfg(test)]
    pub(crate) fn with_lengths(
        self,
        decimals: u8,
        mut length: impl FnMut(NodeId, NodeId) -> Length,
    ) -> Self {
        let weighting =
            crate::Weights::new().decimals(decimals).resolve(crate::Repeats::Best).unwrap();
        let mut weights = Box::new(EdgeWeights::new(weighting, self.is_directed()));
        for (u, v) in self.topology.edges() {
            weights.lengths.set(u, v, length(u, v));
        }
        Self { weights: Some(weights), ..self }
    }

    pub(crate) fn ids(&self) -> std::ops::Range<NodeId> {
        0..self.node_count() as NodeId
    }

    pub(crate) fn name(&self, id: NodeId) -> &str {
        self.labels.name(id)
    }

    /// The id of a label that a user gave, or an error that offers similar labels.
    pub(crate) fn require(&self, label: &str) -> Result<NodeId> {
        self.labels.find(label).ok_or_else(|| {
            let hint = similar_labels(label, self.nodes());
            Kind::UnknownNode.error(format!("the graph has no node {label:?}; {hint}"))
        })
    }

    /// Refuses a graph in which some node cannot reach another. `job` names what needs that.
    pub(crate) fn require_connected(&self, job: &str) -> Result<()> {
        let strongly = if self.is_directed() { "strongly " } else { "" };
        match Components::new(self.arcs()).sizes.len() {
            0 => {
                Err(Kind::Disconnected
                    .error(message!("{job} needs a node, and the graph is empty")))
            }
            1 => Ok(()),
            count => Err(Kind::Disconnected.error(message!(
                "{job} needs a {strongly}connected graph, and this one has {count} components; ",
                setting("largest_component"),
                " keeps the largest"
            ))),
        }
    }
}

/// A hint for a label that is none of `known`.
pub(crate) fn similar_labels<'a>(label: &str, known: impl Iterator<Item = &'a str>) -> String {
    let wanted = label.to_lowercase();
    let mut near: Vec<_> = known
        .map(|name| (strsim::jaro_winkler(&wanted, &name.to_lowercase()), name))
        .filter(|&(likeness, _)| likeness > 0.8)
        .collect();
    near.sort_by(|a, b| b.0.total_cmp(&a.0).then_with(|| label_order(a.1, b.1)));
    let names: Vec<_> = near.iter().take(3).map(|(_, name)| format!("{name:?}")).collect();
    if names.is_empty() {
        return "labels are compared exactly".to_owned();
    }
    format!("did you mean {}?", names.join(" or "))
}

/// Collects nodes and edges, and lays them out in time linear in their number.
#[derive(Clone, Debug, Default)]
pub struct GraphBuilder {
    pub(crate) labels: Labels,
    pub(crate) edges: Vec<(NodeId, NodeId)>,
}

impl GraphBuilder {
    /// A builder with no nodes.
    pub fn new() -> Self {
        Self::default()
    }

    fn with_edges<S: AsRef<str>>(edges: impl IntoIterator<Item = (S, S)>) -> Self {
        let mut builder = Self::new();
        edges.into_iter().for_each(|(u, v)| builder.add_edge(u.as_ref(), v.as_ref()));
        builder
    }

    /// Adds a node, if it is new.
    pub fn add_node(&mut self, node: &str) {
        self.labels.intern(node);
    }

    /// Adds an edge and its nodes. A self-loop adds only its node.
    #[inline]
    pub fn add_edge(&mut self, source: &str, target: &str) {
        let edge = (self.labels.intern(source), self.labels.intern(target));
        self.edges.push(edge);
    }

    /// The graph in which every edge leads both ways.
    pub fn build_undirected(self) -> Graph {
        self.build(false)
    }

    /// The graph in which every edge leads from its source to its target.
    pub fn build_directed(self) -> Graph {
        self.build(true)
    }

    pub(crate) fn build(self, directed: bool) -> Graph {
        let topology = Topology::from_edges(self.labels.slots(), directed, &self.edges);
        Graph { labels: self.labels, topology, weights: None }
    }
}
