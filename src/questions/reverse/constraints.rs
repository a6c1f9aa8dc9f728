//! The constraints of a query, in node ids.

use super::Options;
use crate::model::diagnostic::{Kind, Message, message, setting};
use crate::model::error::{Error, Result};
use crate::model::graph::Graph;
use crate::model::labels::NodeId;
use crate::model::monitor::Monitor;
use crate::search::{Bfs, UNREACHED};

/// Which nodes a region may hold, and which it must.
pub(super) struct Constraints<'a> {
    pub(super) graph: &'a Graph,
    pub(super) query: NodeId,
    /// How many allowed nodes the query node reaches: the most that a region can hold.
    pub(super) reachable: usize,
    /// The nodes to include, in label order.
    pub(super) required: Vec<NodeId>,
    /// The nodes of one shortest allowed path to each required node, nearest first.
    pub(super) paths_to_required: Vec<NodeId>,
    allowed: Vec<bool>,
}

impl<'a> Constraints<'a> {
    pub(super) fn new(
        graph: &'a Graph,
        query: NodeId,
        options: &Options,
        monitor: &Monitor,
    ) -> Result<Self> {
        let mut required: Vec<_> =
            options.include.iter().map(|label| graph.require(label)).collect::<Result<_>>()?;
        required.sort_unstable_by(|&a, &b| graph.labels.order(a, b));

        let mut within_hops = Bfs::default();
        within_hops.run_within(
            graph.arcs().forward,
            &[query],
            options.hops.unwrap_or(UNREACHED),
            monitor,
        );
        let mut allowed: Vec<_> =
            within_hops.levels().iter().map(|&level| level != UNREACHED).collect();
        for label in &options.exclude {
            let node = graph.require(label)?;
            if node == query || required.contains(&node) {
                let problem = message!(
                    "{label:?} must be in the region; take it out of ",
                    setting("exclude")
                );
                return Err(Kind::BadSetting.error(problem));
            }
            allowed[node as usize] = false;
        }
        let mut constraints =
            Self { graph, query, reachable: 0, required, paths_to_required: vec![], allowed };
        constraints.trace_paths(monitor)?;
        Ok(constraints)
    }

    /// The allowed neighbours of a node, in no promised order.
    pub(super) fn neighbours(&self, node: NodeId) -> impl Iterator<Item = NodeId> {
        self.graph.arcs().forward.of(node).iter().copied().filter(|&v| self.allowed[v as usize])
    }

    pub(super) fn not_found(&self, required_node: NodeId, reason: Message) -> Error {
        let (query, required_node) = (self.graph.name(self.query), self.graph.name(required_node));
        Kind::BadSetting.error(message!(
            "no region around {query:?} was found that includes {required_node:?}; ",
            reason
        ))
    }

    fn trace_paths(&mut self, monitor: &Monitor) -> Result<()> {
        let (adjacency, mut bfs) = (self.graph.arcs().forward, Bfs::default());
        bfs.start(adjacency, &[self.query]);
        while bfs.step_where(adjacency, monitor, |v| self.allowed[v as usize]) {}
        self.reachable = bfs.order().len();

        let labels = &self.graph.labels;
        let level = |v: NodeId| bfs.levels()[v as usize];
        let degree = |v: NodeId| self.graph.arcs().forward.degree(v);
        // A path through nodes of low degree is the least likely to make another member more central.
        let parent = |&v: &NodeId| {
            let nearer = self.neighbours(v).filter(|&u| level(u) < level(v));
            nearer.min_by(|&a, &b| degree(a).cmp(&degree(b)).then_with(|| labels.order(a, b)))
        };
        let mut path_nodes = Vec::new();
        for &required_node in &self.required {
            if level(required_node) == UNREACHED {
                let reason = message!(
                    "no path leads to it, or none that ",
                    setting("hops"),
                    " and ",
                    setting("exclude"),
                    " allow"
                );
                return Err(self.not_found(required_node, reason));
            }
            path_nodes.extend(std::iter::successors(Some(required_node), parent));
        }
        path_nodes.sort_by(|&a, &b| level(a).cmp(&level(b)).then_with(|| labels.order(a, b)));
        path_nodes.dedup();
        self.paths_to_required = path_nodes;
        Ok(())
    }
}
