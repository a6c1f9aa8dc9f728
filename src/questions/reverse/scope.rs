//! The constraints of a query, in node ids.

use super::Options;
use crate::model::error::{Error, Result};
use crate::model::graph::Graph;
use crate::model::labels::NodeId;
use crate::model::monitor::Monitor;
use crate::search::{Bfs, UNREACHED};

/// Which nodes a region may hold, and which it must.
pub(super) struct Scope<'a> {
    pub(super) graph: &'a Graph,
    pub(super) query: NodeId,
    /// How many allowed nodes the query node reaches: the most that a region can hold.
    pub(super) reachable: usize,
    /// The nodes to include, in label order.
    pub(super) followers: Vec<NodeId>,
    /// The nodes of one shortest allowed path to each follower, nearest first.
    pub(super) paths_to_followers: Vec<NodeId>,
    allowed: Vec<bool>,
}

impl<'a> Scope<'a> {
    pub(super) fn new(
        graph: &'a Graph,
        query: NodeId,
        options: &Options,
        monitor: &Monitor,
    ) -> Result<Self> {
        let mut followers: Vec<_> =
            options.include.iter().map(|label| graph.require(label)).collect::<Result<_>>()?;
        followers.sort_unstable_by(|&a, &b| graph.labels.order(a, b));

        let mut ball = Bfs::default();
        ball.run_within(graph.arcs().forward, &[query], options.hops.unwrap_or(UNREACHED), monitor);
        let mut allowed: Vec<_> = ball.levels().iter().map(|&level| level != UNREACHED).collect();
        for label in &options.exclude {
            let node = graph.require(label)?;
            if node == query || followers.contains(&node) {
                let problem = format!("{label:?} must be in the region; take it out of --exclude");
                return Err(Error::Invalid(problem));
            }
            allowed[node as usize] = false;
        }
        let mut scope =
            Self { graph, query, reachable: 0, followers, paths_to_followers: vec![], allowed };
        scope.trace_paths()?;
        Ok(scope)
    }

    /// The allowed neighbours of a node, in no promised order.
    pub(super) fn neighbours(&self, node: NodeId) -> impl Iterator<Item = NodeId> {
        self.graph.arcs().forward.of(node).iter().copied().filter(|&v| self.allowed[v as usize])
    }

    pub(super) fn not_found(&self, follower: NodeId, reason: &str) -> Error {
        let (query, follower) = (self.graph.name(self.query), self.graph.name(follower));
        Error::Invalid(format!(
            "no region around {query:?} was found that includes {follower:?}; {reason}"
        ))
    }

    fn trace_paths(&mut self) -> Result<()> {
        let mut levels = vec![UNREACHED; self.allowed.len()];
        levels[self.query as usize] = 0;
        let (mut queue, mut head) = (vec![self.query], 0);
        while let Some(&u) = queue.get(head) {
            head += 1;
            for v in self.neighbours(u) {
                if levels[v as usize] == UNREACHED {
                    levels[v as usize] = levels[u as usize] + 1;
                    queue.push(v);
                }
            }
        }
        self.reachable = queue.len();

        let labels = &self.graph.labels;
        let level = |v: NodeId| levels[v as usize];
        let degree = |v: NodeId| self.graph.arcs().forward.degree(v);
        // A path through nodes of low degree is the least likely to raise a rival.
        let parent = |&v: &NodeId| {
            let nearer = self.neighbours(v).filter(|&u| level(u) < level(v));
            nearer.min_by(|&a, &b| degree(a).cmp(&degree(b)).then_with(|| labels.order(a, b)))
        };
        let mut path_nodes = Vec::new();
        for &follower in &self.followers {
            if level(follower) == UNREACHED {
                let reason = "no path leads to it, or none that --hops and --exclude allow";
                return Err(self.not_found(follower, reason));
            }
            path_nodes.extend(std::iter::successors(Some(follower), parent));
        }
        path_nodes.sort_by(|&a, &b| level(a).cmp(&level(b)).then_with(|| labels.order(a, b)));
        path_nodes.dedup();
        self.paths_to_followers = path_nodes;
        Ok(())
    }
}
