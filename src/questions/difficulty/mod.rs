//! How hard it is for a person to find a path from one node to another.
//!
//! After Frank Takes, "Algorithms for Analyzing and Mining Real-World Graphs" (2014), chapter 7.
//! Four measures look at the surroundings of the start and the goal, and three at the shortest
//! paths between them. A pair takes one search from both ends. Before the first, a [`Rater`] finds
//! the most shortest paths that any pair has, by a search from every node or from a sample.
//!
//! ```
//! use nearmost::difficulty::{Options, Rater};
//! use nearmost::{Graph, Monitor};
//!
//! let links = Graph::directed([("a", "b"), ("a", "c"), ("b", "d"), ("c", "d")]);
//! let monitor = Monitor::new();
//! let rating = Rater::new(&links, &Options::new(), &monitor)?.rate("a", "d", &monitor)?;
//! assert_eq!((rating.distance(), rating.shortest_paths().as_str()), (Some(2), "2"));
//! assert_eq!((rating.goal_indegree(), rating.dsp()), (2, Some(2.0)));
//! # Ok::<(), nearmost::Error>(())
//! ```

mod between;
mod counting;
mod most_paths;
#[cfg(test)]
mod tests;

use std::num::NonZeroUsize;

use num_bigint::BigUint;
use num_traits::ToPrimitive;

use self::between::ShortestPaths;
use crate::measure::{Bidirectional, by_label, require_hops};
use crate::model::diagnostic::{Kind, message, note, setting};
use crate::model::error::Result;
use crate::model::graph::{Adjacency, Graph};
use crate::model::labels::NodeId;
use crate::model::monitor::Monitor;
use crate::search::Bfs;

/// Searching from every node is the default while it reads at most this many edges.
const AFFORDABLE_SCANS: u64 = 1 << 30;
const DEFAULT_SAMPLES: usize = 256;

/// The weights of the path-based measures, and how the most shortest paths are found.
#[derive(Clone, Debug)]
pub struct Options {
    alpha: f64,
    beta: f64,
    samples: Option<NonZeroUsize>,
    seed: u64,
}

impl Default for Options {
    fn default() -> Self {
        Self { alpha: 1.5, beta: 1.75, samples: None, seed: 0 }
    }
}

impl Options {
    /// The weights of the thesis.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets the weight of the number of shortest paths in dsp. The default is 1.5.
    #[must_use]
    pub fn alpha(self, alpha: f64) -> Self {
        Self { alpha, ..self }
    }

    /// Sets the weight of their uniqueness in dusp. The default is 1.75.
    #[must_use]
    pub fn beta(self, beta: f64) -> Self {
        Self { beta, ..self }
    }

    /// Searches from this many nodes, or from all if there are no more. The default is all while
    /// nodes times edges is at most 2^30, and else 256.
    #[must_use]
    pub fn samples(self, samples: NonZeroUsize) -> Self {
        Self { samples: Some(samples), ..self }
    }

    /// Sets the seed of the sample.
    #[must_use]
    pub fn seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// The nodes to search from, for a figure over all pairs.
    pub(super) fn sources(&self, graph: &Graph) -> Vec<NodeId> {
        let mut nodes: Vec<_> = graph.ids().collect();
        let scans = (nodes.len() as u64).saturating_mul(graph.edge_count() as u64);
        let usual = if scans <= AFFORDABLE_SCANS { nodes.len() } else { DEFAULT_SAMPLES };
        let count = self.samples.map_or(usual, NonZeroUsize::get);
        if count < nodes.len() {
            nodes = by_label(graph);
            fastrand::Rng::with_seed(self.seed).shuffle(&mut nodes);
            nodes.truncate(count);
        }
        nodes
    }
}

/// Rates pairs of nodes of one graph. A clone shares no state, so each thread can have its own.
#[derive(Clone, Debug)]
pub struct Rater<'a> {
    graph: &'a Graph,
    alpha: f64,
    beta: f64,
    log_most_paths: f64,
    samples: Option<usize>,
    search: Bidirectional,
    around_start: Neighborhoods,
    around_goal: Neighborhoods,
}

impl<'a> Rater<'a> {
    /// Prepares for any number of pairs.
    ///
    /// # Errors
    /// If the graph has weights, or α or β is negative or not a number.
    pub fn new(graph: &'a Graph, options: &Options, monitor: &Monitor) -> Result<Self> {
        require_hops(graph, "the difficulty of a path")?;
        let rater = monitor.cancellable(|| Self::prepare(graph, options, monitor))?;
        note_sample(rater.samples, "the scale of dsp rests");
        Ok(rater)
    }

    pub(super) fn prepare(graph: &'a Graph, options: &Options, monitor: &Monitor) -> Result<Self> {
        let Options { alpha, beta, .. } = *options;
        for (name, factor) in [(setting("alpha"), alpha), (setting("beta"), beta)] {
            if !(factor.is_finite() && factor >= 0.0) {
                return Err(
                    Kind::BadSetting.error(message!(name, " must be 0 or more, not {factor}"))
                );
            }
        }
        let sources = options.sources(graph);
        Ok(Self {
            graph,
            alpha,
            beta,
            log_most_paths: most_paths::logarithm(graph, &sources, monitor),
            samples: (sources.len() < graph.node_count()).then_some(sources.len()),
            search: Bidirectional::default(),
            around_start: Neighborhoods::default(),
            around_goal: Neighborhoods::default(),
        })
    }

    /// The size of the sample that dsp's maximum comes from, or `None` if it is exact.
    pub fn samples(&self) -> Option<usize> {
        self.samples
    }

    /// The seven measures for the task of getting from `start` to `goal`.
    ///
    /// # Errors
    /// If a label is unknown.
    pub fn rate(&mut self, start: &str, goal: &str, monitor: &Monitor) -> Result<Rating> {
        let (start, goal) = (self.graph.require(start)?, self.graph.require(goal)?);
        monitor.cancellable(|| Ok(self.rating(start, goal, monitor)))
    }

    pub(super) fn rating(&mut self, start: NodeId, goal: NodeId, monitor: &Monitor) -> Rating {
        let arcs = self.graph.arcs();
        let paths = ShortestPaths::find(&mut self.search, arcs, start, goal, monitor);
        Rating {
            goal_indegree: arcs.backward.degree(goal),
            start_outdegree: arcs.forward.degree(start),
            goal_neighborhood: self.around_goal.size(arcs.backward, goal, monitor),
            start_neighborhood: self.around_start.size(arcs.forward, start, monitor),
            dsp: paths.as_ref().map(|paths| self.dsp(paths)),
            dusp: paths.as_ref().map(|paths| self.dusp(paths)),
            paths,
        }
    }

    fn dsp(&self, paths: &ShortestPaths) -> f64 {
        let log_count = logarithm(&paths.count);
        let share = match paths.distance {
            0 => 1.0,
            _ if log_count == 0.0 => 0.0,
            // A sample can miss the true maximum.
            _ => (log_count / self.log_most_paths).min(1.0),
        };
        f64::from(paths.distance) + self.alpha * (1.0 - share)
    }

    fn dusp(&self, paths: &ShortestPaths) -> f64 {
        let distance = f64::from(paths.distance);
        if paths.inner_nodes == 0 {
            return distance;
        }
        let share = (paths.inner_nodes as f64).ln() / (distance.ln() + logarithm(&paths.count));
        distance + self.beta * (1.0 - share)
    }
}

/// Says that `figures` rest on a sample, if one was taken.
pub(super) fn note_sample(samples: Option<usize>, figures: &str) {
    if let Some(samples) = samples {
        let size = setting("samples").to("N");
        note!(Kind::Estimate, "{figures} on a sample of {samples} nodes; ", size, " sets its size");
    }
}

/// The natural logarithm of a number that may be too large for a double.
fn logarithm(number: &BigUint) -> f64 {
    let dropped = number.bits().saturating_sub(u128::BITS.into());
    let leading = (number >> dropped).to_f64().unwrap_or(f64::MAX);
    leading.ln() + dropped as f64 * std::f64::consts::LN_2
}

/// Sizes of 2-neighborhoods in one direction, each found once.
#[derive(Clone, Debug, Default)]
struct Neighborhoods {
    /// 0 where not yet known.
    sizes: Vec<u32>,
    bfs: Bfs,
}

impl Neighborhoods {
    fn size(&mut self, adjacency: &Adjacency, node: NodeId, monitor: &Monitor) -> usize {
        self.sizes.resize(adjacency.slots(), 0);
        if self.sizes[node as usize] == 0 {
            self.bfs.run_within(adjacency, &[node], 2, monitor);
            self.sizes[node as usize] = self.bfs.order().len() as u32;
        }
        self.sizes[node as usize] as usize
    }
}

/// The measures of one task. Larger node-based measures make it easier, and larger path-based
/// ones harder. The path-based ones are `None` if no path leads to the goal.
#[derive(Clone, Debug, PartialEq)]
pub struct Rating {
    goal_indegree: usize,
    start_outdegree: usize,
    goal_neighborhood: usize,
    start_neighborhood: usize,
    paths: Option<ShortestPaths>,
    dsp: Option<f64>,
    dusp: Option<f64>,
}

impl Rating {
    /// The number of edges that lead to the goal.
    pub fn goal_indegree(&self) -> usize {
        self.goal_indegree
    }

    /// The number of edges that leave the start.
    pub fn start_outdegree(&self) -> usize {
        self.start_outdegree
    }

    /// The number of nodes that reach the goal within two steps, itself included.
    pub fn goal_neighborhood(&self) -> usize {
        self.goal_neighborhood
    }

    /// The number of nodes that the start reaches within two steps, itself included.
    pub fn start_neighborhood(&self) -> usize {
        self.start_neighborhood
    }

    /// The length d of a shortest path.
    pub fn distance(&self) -> Option<u32> {
        self.paths.as_ref().map(|paths| paths.distance)
    }

    /// The exact number σ of shortest paths, in decimal digits: it can outgrow any integer type.
    pub fn shortest_paths(&self) -> String {
        self.paths.as_ref().map_or_else(|| "0".to_owned(), |paths| paths.count.to_string())
    }

    /// The number ψ of nodes on shortest paths, other than the start and the goal.
    pub fn inner_nodes(&self) -> usize {
        self.paths.as_ref().map_or(0, |paths| paths.inner_nodes)
    }

    /// d + α·(1 − log σ / the greatest log σ of any pair).
    pub fn dsp(&self) -> Option<f64> {
        self.dsp
    }

    /// d + β·(1 − log ψ / log(d·σ)), and d itself below distance 2.
    pub fn dusp(&self) -> Option<f64> {
        self.dusp
    }
}
