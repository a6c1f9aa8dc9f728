//! The prominent nodes of a social network, by a biased random walk or a classic measure.
//!
//! After Frank Takes, "Algorithms for Analyzing and Mining Real-World Graphs" (2014), chapter 6. A
//! prominent node has many neighbours that know few of each other, and the walk prefers such nodes.
//! Preparing it takes O(m^1.5) time, and each step O(log degree). Memory is linear.
//!
//! ```
//! use nearmost::prominent::{self, Options};
//! use nearmost::{Graph, Monitor};
//!
//! let fans = Graph::undirected(["a", "b", "c", "d", "e"].map(|fan| ("star", fan)));
//! let top = prominent::rank(&fans, &Options::new().top(1), &Monitor::new())?;
//! assert_eq!(top[0].node(), "star");
//! # Ok::<(), nearmost::Error>(())
//! ```

mod density;
mod hits;
#[cfg(test)]
mod tests;
mod truth;
mod walk;

pub use self::truth::read_truth;
use crate::measure::{pagerank, require_hops};
use crate::model::diagnostic::{Kind, message, setting};
use crate::model::error::Result;
use crate::model::graph::Graph;
use crate::model::labels::NodeId;
use crate::model::monitor::Monitor;
use crate::model::report::Ranked;

/// How prominence is scored.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum Method {
    /// The share of visits of a walk that prefers high degree and loosely knit neighbours.
    #[default]
    BiasedWalk,
    /// The share of visits of a walk that takes any edge.
    Walk,
    /// The share of the other nodes that have an edge to the node.
    Degree,
    /// PageRank, with a damping of 0.85.
    #[cfg_attr(feature = "cli", value(name = "pagerank"))]
    PageRank,
    /// The authority score of HITS.
    Hits,
    /// The share of visits of a walk that jumps with probability 1/(outdegree + 1).
    #[cfg_attr(feature = "cli", value(name = "noderanking"))]
    NodeRanking,
}

/// The method and its parameters.
#[derive(Clone, Debug)]
pub struct Options {
    method: Method,
    top: usize,
    jump: f64,
    alpha: f64,
    steps: Option<u64>,
    seed: u64,
}

impl Default for Options {
    fn default() -> Self {
        Self { method: Method::default(), top: 10, jump: 0.15, alpha: 0.5, steps: None, seed: 0 }
    }
}

impl Options {
    /// The best 10 nodes by the biased walk, with the parameters of the thesis.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets the method.
    #[must_use]
    pub fn method(self, method: Method) -> Self {
        Self { method, ..self }
    }

    /// Sets the length of the ranking.
    #[must_use]
    pub fn top(self, top: usize) -> Self {
        Self { top, ..self }
    }

    /// Sets how often the plain and the biased walk jump to a random node. The default is 0.15.
    #[must_use]
    pub fn jump(self, jump: f64) -> Self {
        Self { jump, ..self }
    }

    /// Sets the biased walk's weight on degree, against neighbourhood density. The default is 0.5.
    #[must_use]
    pub fn alpha(self, alpha: f64) -> Self {
        Self { alpha, ..self }
    }

    /// Sets the length of a walk. The default is 10 steps for each node.
    #[must_use]
    pub fn steps(self, steps: u64) -> Self {
        Self { steps: Some(steps), ..self }
    }

    /// Sets the seed of a walk.
    #[must_use]
    pub fn seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    fn check(&self) -> Result<()> {
        let Self { jump, alpha, .. } = self;
        let problem = if !(0.0..=1.0).contains(jump) {
            message!(setting("jump"), " must be from 0 to 1, not {jump}")
        } else if !(0.0..=1.0).contains(alpha) {
            message!(setting("alpha"), " must be from 0 to 1, not {alpha}")
        } else if self.steps == Some(0) {
            message!(setting("steps"), " must be at least 1")
        } else {
            return Ok(());
        };
        Err(Kind::BadSetting.error(problem))
    }
}

/// The most prominent nodes whose score is above 0, best first, ties to the smaller label.
///
/// The answer depends on the graph and the options alone, not on the order of the edges. To score
/// it against known nodes, see [`read_truth`] and [`Accuracy`](crate::Accuracy).
///
/// # Errors
/// If the graph has weights, or a parameter is out of its range.
pub fn rank(graph: &Graph, options: &Options, monitor: &Monitor) -> Result<Vec<Ranked>> {
    options.check()?;
    require_hops(graph, "prominence")?;
    let graph = graph.in_label_order();
    let scores = monitor.cancellable(|| Ok(scores(&graph, options, monitor)))?;
    let ranked = |v: NodeId| Ranked { node: graph.name(v).to_owned(), score: scores[v as usize] };
    Ok(best(&scores, options.top).into_iter().map(ranked).collect())
}

/// Every node's score, by id.
pub(super) fn scores(graph: &Graph, options: &Options, monitor: &Monitor) -> Vec<f64> {
    let arcs = graph.arcs();
    let walk = |jump: &dyn Fn(usize) -> f64, bias| {
        let steps = options.steps.unwrap_or(10 * arcs.slots() as u64);
        walk::visit_shares(arcs.forward, jump, bias, steps, options.seed, monitor)
    };
    let degrees = || {
        let others = (arcs.slots() as f64 - 1.0).max(1.0);
        graph.ids().map(move |v| arcs.backward.degree(v) as f64 / others)
    };
    match options.method {
        Method::BiasedWalk => {
            let Options { alpha, .. } = options;
            let both = degrees().zip(density::neighbourhood_densities(&graph.topology, monitor));
            let preference: Vec<_> = both.map(|(d, nd)| alpha * d + (1.0 - alpha) * nd).collect();
            walk(&|_| options.jump, Some(walk::Bias::new(arcs.forward, &preference)))
        }
        Method::Walk => walk(&|_| options.jump, None),
        Method::NodeRanking => walk(&|degree| 1.0 / (degree + 1) as f64, None),
        Method::Degree => degrees().collect(),
        Method::PageRank => pagerank(arcs, monitor),
        Method::Hits => hits::authorities(arcs, monitor),
    }
}

/// The ids of the `count` best scores above 0, ties to the smaller id.
pub(super) fn best(scores: &[f64], count: usize) -> Vec<NodeId> {
    let score = |v: NodeId| scores[v as usize];
    let order = |a: &NodeId, b: &NodeId| score(*b).total_cmp(&score(*a)).then(a.cmp(b));
    let mut nodes: Vec<_> = (0..scores.len() as NodeId).filter(|&v| score(v) > 0.0).collect();
    if count < nodes.len() {
        nodes.select_nth_unstable_by(count, order);
        nodes.truncate(count);
    }
    nodes.sort_unstable_by(order);
    nodes
}
