//! What navigation paths say about a graph and about the people who walk it.
//!
//! After Frank Takes, "Algorithms for Analyzing and Mining Real-World Graphs" (2014), chapters 7
//! and 8. An analysis takes one search from both ends for each distinct task, and three searches
//! from every node, or from a sample on a large graph. Memory is linear in the graph and the clicks.
//!
//! ```
//! use nearmost::clicks::{self, Options, Paths, Step};
//! use nearmost::{Graph, Monitor};
//!
//! let links = Graph::directed([("home", "shop"), ("home", "blog"), ("shop", "cart")]);
//! let mut paths = Paths::new(&links);
//! paths.add_finished(["home", "shop", "cart"].map(Step::To))?;
//! paths.add_failed([Step::To("home"), Step::To("blog"), Step::Back], "cart")?;
//! let analysis = clicks::analyze(&paths, &Options::new(), &Monitor::new())?;
//! assert_eq!(analysis.success_rate(), 0.5);
//! assert_eq!(serde_json::to_value(&analysis).unwrap()["back_clicks"], 1);
//! # Ok::<(), nearmost::Error>(())
//! ```

mod centrality;
mod correlation;
mod file;
mod outcomes;
mod paths;
mod patterns;
#[cfg(test)]
mod tests;
mod traversal;

use std::ops::RangeInclusive;

use serde::Serialize;

use self::centrality::{Agreement, Centralities, GroupScores};
use self::outcomes::{AtDistance, PathLengths, Predictor, Tasks};
pub use self::paths::{Paths, Step};
use self::patterns::{Frequencies, FrequentEdge, FrequentNode, FrequentSubpath};
use self::traversal::TraversalGraph;
use crate::measure::hops_only;
use crate::model::diagnostic::{Kind, message, setting};
use crate::model::error::Result;
use crate::model::graph::Graph;
use crate::model::monitor::Monitor;
use crate::model::settings::Direction;
use crate::questions::difficulty::{self, Rater};

/// Which paths count, and how much is reported.
#[derive(Clone, Debug)]
pub struct Options {
    clicks: RangeInclusive<usize>,
    with_failed: bool,
    top: usize,
    compare_top: usize,
    threshold: Option<u64>,
    sizes: Vec<usize>,
    levels: usize,
    direction: Direction,
    difficulty: difficulty::Options,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            clicks: 0..=usize::MAX,
            with_failed: false,
            top: 10,
            compare_top: 100,
            threshold: None,
            sizes: vec![10, 100, 1000],
            levels: 100,
            direction: Direction::Out,
            difficulty: difficulty::Options::default(),
        }
    }
}

impl Options {
    /// All paths count, and patterns come from the finished ones.
    pub fn new() -> Self {
        Self::default()
    }

    /// Leaves out paths whose number of clicks, back-clicks included, is not in this range.
    #[must_use]
    pub fn clicks(self, clicks: RangeInclusive<usize>) -> Self {
        Self { clicks, ..self }
    }

    /// Takes patterns and user-defined centrality from failed paths too.
    #[must_use]
    pub fn with_failed(self, with_failed: bool) -> Self {
        Self { with_failed, ..self }
    }

    /// Sets the length of each ranking. The default is 10.
    #[must_use]
    pub fn top(self, top: usize) -> Self {
        Self { top, ..self }
    }

    /// Sets the k of top-k precision and correlation. The default is 100.
    #[must_use]
    pub fn compare_top(self, compare_top: usize) -> Self {
        Self { compare_top, ..self }
    }

    /// Lists only patterns seen more often than this, and adds their two traversal graphs.
    #[must_use]
    pub fn threshold(self, threshold: u64) -> Self {
        Self { threshold: Some(threshold), ..self }
    }

    /// Sets the numbers of top nodes and edges that make traversal graphs. The default is 10, 100
    /// and 1,000.
    #[must_use]
    pub fn sizes(self, sizes: impl IntoIterator<Item = usize>) -> Self {
        Self { sizes: sizes.into_iter().collect(), ..self }
    }

    /// Sets the most levels that a difficulty measure divides the paths into. The default is 100.
    #[must_use]
    pub fn levels(self, levels: usize) -> Self {
        Self { levels, ..self }
    }

    /// Sets which way distances run in closeness and subgraph centrality.
    #[must_use]
    pub fn direction(self, direction: Direction) -> Self {
        Self { direction, ..self }
    }

    /// Sets the weights of the difficulty measures. Its sample also serves betweenness and
    /// closeness.
    #[must_use]
    pub fn difficulty(self, difficulty: difficulty::Options) -> Self {
        Self { difficulty, ..self }
    }
}

/// Statistics and rankings of a set of paths. It serializes as the object that `nearmost clicks`
/// prints, whose fields are described in `docs/clicks.md`.
#[derive(Clone, Debug, Serialize)]
pub struct Analysis {
    paths: usize,
    finished: usize,
    failed: usize,
    success_rate: f64,
    clicks: usize,
    back_clicks: usize,
    left_out: usize,
    unknown_nodes: usize,
    unknown_visits: u64,
    steps_without_edge: u64,
    samples: Option<usize>,
    lengths: PathLengths,
    by_distance: Vec<AtDistance>,
    difficulty: Vec<Predictor>,
    frequent_nodes: Vec<FrequentNode>,
    frequent_edges: Vec<FrequentEdge>,
    frequent_subpaths: Vec<FrequentSubpath>,
    user_centrality: Vec<Scored>,
    centrality_agreement: Vec<Agreement>,
    traversal_graphs: Vec<TraversalGraph>,
    subgraph_centrality: Vec<GroupScores>,
}

#[derive(Clone, Debug, Serialize)]
struct Scored {
    node: String,
    score: f64,
}

impl Analysis {
    /// The share of the paths that reached their goal.
    pub fn success_rate(&self) -> f64 {
        self.success_rate
    }

    /// The most clicked nodes, each with its share of all clicks.
    pub fn user_centrality(&self) -> impl Iterator<Item = (&str, f64)> {
        self.user_centrality.iter().map(|scored| (scored.node.as_str(), scored.score))
    }

    /// The frequent traversal graphs, each with a name such as `edges-top-100`.
    pub fn traversal_graphs(&self) -> impl Iterator<Item = (String, &Graph)> {
        self.traversal_graphs.iter().map(TraversalGraph::named)
    }

    /// The size of the sample behind dsp, betweenness and closeness, or `None` if they are exact.
    pub fn samples(&self) -> Option<usize> {
        self.samples
    }
}

/// Analyses the paths against their graph.
///
/// # Errors
/// If the graph has weights, no path is left to analyse, or an option is out of its range.
pub fn analyze(paths: &Paths, options: &Options, monitor: &Monitor) -> Result<Analysis> {
    if paths.is_weighted {
        return Err(hops_only("the analysis of clicks"));
    }
    let analysis = monitor.cancellable(|| compute(paths, options, monitor))?;
    difficulty::note_sample(analysis.samples, "dsp, betweenness and closeness rest");
    Ok(analysis)
}

fn compute(paths: &Paths, options: &Options, monitor: &Monitor) -> Result<Analysis> {
    let graph = &paths.graph;
    let attempts: Vec<_> =
        paths.attempts.iter().filter(|it| options.clicks.contains(&it.clicks)).collect();
    if paths.attempts.is_empty() {
        return Err(Kind::BadInput.error("there is no path to analyse; give one a line, as a;b;c"));
    } else if attempts.is_empty() {
        let (least, most) = (setting("min_clicks"), setting("max_clicks"));
        let problem = message!(least, " and ", most, " leave no path; widen them");
        return Err(Kind::BadSetting.error(problem));
    } else if options.levels < 2 {
        return Err(Kind::BadSetting.error(message!(setting("levels"), " must be at least 2")));
    }
    let rater = Rater::prepare(graph, &options.difficulty, monitor)?;
    let tasks = Tasks::rate(&attempts, &rater, monitor);
    let mined = attempts.iter().copied().filter(|it| it.is_finished || options.with_failed);
    let frequencies = Frequencies::new(paths, mined);
    let centralities = Centralities::new(graph, &frequencies.clicks, options, monitor);

    let finished = attempts.iter().filter(|it| it.is_finished).count();
    let threshold = options.threshold.unwrap_or(0);
    Ok(Analysis {
        paths: attempts.len(),
        finished,
        failed: attempts.len() - finished,
        success_rate: finished as f64 / attempts.len() as f64,
        clicks: attempts.iter().map(|it| it.clicks).sum(),
        back_clicks: attempts.iter().map(|it| it.back_clicks).sum(),
        left_out: paths.attempts.len() - attempts.len(),
        unknown_nodes: paths.unknown.len(),
        unknown_visits: paths.unknown.values().sum(),
        steps_without_edge: paths.steps_without_edge,
        samples: rater.samples(),
        lengths: tasks.lengths(),
        by_distance: tasks.by_distance(),
        difficulty: tasks.predictors(options.levels),
        frequent_nodes: frequencies.top_nodes(options.top, threshold),
        frequent_edges: frequencies.top_edges(options.top, threshold),
        frequent_subpaths: frequencies.top_subpaths(options.top, threshold, monitor),
        user_centrality: centralities.most_clicked(options.top),
        centrality_agreement: centralities.agreement(options.compare_top),
        traversal_graphs: traversal::graphs(graph, &frequencies, options, monitor),
        subgraph_centrality: centralities.of_top_groups(options, monitor),
    })
}

/// The distinct sizes asked for, in rising order, each cut down to what there is.
fn usable_sizes(asked: impl Iterator<Item = usize>, available: usize) -> Vec<usize> {
    let mut sizes: Vec<_> =
        asked.map(|size| size.min(available)).filter(|&size| size > 0).collect();
    sizes.sort_unstable();
    sizes.dedup();
    sizes
}
