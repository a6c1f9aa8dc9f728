//! Layers over one shared set of node ids.

use rayon::prelude::*;

use super::Combine;
use crate::model::diagnostic::{Kind, message, setting};
use crate::model::error::Result;
use crate::model::graph::{Graph, Topology};
use crate::model::labels::{Labels, NodeId, label_order};

/// At least one layer. Ids are in label order.
pub(super) struct Multiplex {
    pub(super) labels: Labels,
    pub(super) layers: Vec<Topology>,
}

impl Multiplex {
    pub(super) fn new(graphs: &[&Graph]) -> Result<Self> {
        let Some(directed) = graphs.first().map(|graph| graph.is_directed()) else {
            return Err(Kind::BadInput.error("there is no layer to combine"));
        };
        if graphs.iter().any(|graph| graph.is_directed() != directed) {
            let problem = message!(
                "only some layers are directed; give ",
                setting("directed"),
                " or ",
                setting("undirected")
            );
            return Err(Kind::Ambiguous.error(problem));
        }
        let mut names: Vec<_> = graphs.iter().flat_map(|graph| graph.nodes()).collect();
        names.par_sort_unstable_by(|a, b| label_order(a, b));
        let mut labels = Labels::default();
        for name in names {
            labels.intern(name);
        }
        let renumbered = |graph: &&Graph| {
            let ids: Vec<_> = graph.nodes().filter_map(|name| labels.find(name)).collect();
            let edges = graph.topology.edges().map(|(u, v)| (ids[u as usize], ids[v as usize]));
            Topology::from_edges(labels.slots(), directed, &edges.collect::<Vec<_>>())
        };
        Ok(Self { layers: graphs.par_iter().map(renumbered).collect(), labels })
    }

    pub(super) fn combined(&self, combine: Combine) -> Topology {
        let (first, others) = (&self.layers[0], &self.layers[1..]);
        let edges: Vec<_> = match combine {
            Combine::And => {
                first.edges().filter(|&(u, v)| others.iter().all(|it| it.contains(u, v))).collect()
            }
            Combine::Or => self.layers.iter().flat_map(Topology::edges).collect(),
        };
        Topology::from_edges(first.slots(), first.is_directed(), &edges)
    }

    /// The least number of edges that leave a node in any layer: a bound on its degree under AND.
    pub(super) fn least_degree(&self, node: NodeId) -> usize {
        self.layers.iter().map(|layer| layer.arcs().forward.degree(node)).min().unwrap_or(0)
    }

    /// False for each node whose degrees alone show that it reaches nothing in the combination.
    pub(super) fn could_have_edges(&self, combine: Combine) -> Vec<bool> {
        let nodes = 0..self.labels.slots() as NodeId;
        nodes.map(|node| combine == Combine::Or || self.least_degree(node) > 0).collect()
    }
}
