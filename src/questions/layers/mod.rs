//! The central nodes of several layers of edges over the same nodes.
//!
//! After "Closeness Centrality Detection in Homogeneous Multilayer Networks". Layers are combined
//! into one graph, and a node is central if its closeness there is at or above the mean. The exact
//! method searches that graph from every node. The estimates search each layer instead, and compose
//! the results. Each takes O(nm) time for a graph searched, and linear memory.
//!
//! ```
//! use nearmost::layers::{self, Options};
//! use nearmost::{Graph, Monitor};
//!
//! let work = Graph::undirected([("a", "b"), ("b", "c"), ("c", "d"), ("a", "d")]);
//! let lunch = Graph::undirected([("a", "b"), ("b", "c"), ("c", "d"), ("b", "d")]);
//! let central = layers::central(&[&work, &lunch], &Options::new(), &Monitor::new())?;
//! assert_eq!(central.nodes(), ["b", "c"]);
//! # Ok::<(), nearmost::Error>(())
//! ```

mod analysis;
mod compose;
mod multiplex;
mod ratio;
#[cfg(test)]
mod tests;

use self::analysis::Analysis;
use self::multiplex::Multiplex;
use self::ratio::{Mean, Ratio};
use crate::model::error::{Error, Result};
use crate::model::graph::Graph;
use crate::model::labels::NodeId;
use crate::model::monitor::Monitor;
use crate::model::report::Ranked;

/// Which edges the combined graph has.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum Combine {
    /// Those of every layer.
    #[default]
    And,
    /// Those of any layer.
    Or,
}

/// How central nodes are found. All but `Exact` are estimates, and defined for [`Combine::And`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum Method {
    /// Closeness in the combined graph.
    #[default]
    Exact,
    /// The nodes that are central in every layer.
    Naive,
    /// Those of the naive method that share a well-placed neighbour in all layers.
    Cc1,
    /// Closeness from each node's largest sum of distances among the layers.
    Cc2,
}

/// What to find in the layers.
#[derive(Clone, Debug, Default)]
pub struct Options {
    combine: Combine,
    method: Method,
    top: usize,
}

impl Options {
    /// The exact central nodes of the AND combination, with no ranking.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets the combination.
    #[must_use]
    pub fn combine(self, combine: Combine) -> Self {
        Self { combine, ..self }
    }

    /// Sets the method.
    #[must_use]
    pub fn method(self, method: Method) -> Self {
        Self { method, ..self }
    }

    /// Also ranks this many nodes. Only [`Method::Exact`] and [`Method::Cc2`] give scores.
    #[must_use]
    pub fn top(self, top: usize) -> Self {
        Self { top, ..self }
    }

    /// Refuses settings that do not go together.
    pub(crate) fn check(&self) -> Result<()> {
        let problem = if self.combine == Combine::Or && self.method != Method::Exact {
            "naive, cc1 and cc2 are defined for --combine and only; use --method exact"
        } else if self.top > 0 && matches!(self.method, Method::Naive | Method::Cc1) {
            "naive and cc1 give no scores to rank by; drop --top, or use --method exact or cc2"
        } else {
            return Ok(());
        };
        Err(Error::Invalid(problem.to_owned()))
    }
}

/// The central nodes of combined layers.
#[derive(Clone, Debug, PartialEq)]
pub struct Central {
    nodes: Vec<String>,
    top: Vec<Ranked>,
}

impl Central {
    /// The central nodes, in label order.
    pub fn nodes(&self) -> &[String] {
        &self.nodes
    }

    /// The best nodes whose score is above 0, if [`Options::top`] asked for them.
    pub fn top(&self) -> &[Ranked] {
        &self.top
    }
}

/// Finds the nodes whose closeness in the combined layers is at or above the mean.
///
/// The nodes are those of all layers together, matched by label. In directed layers, distances
/// run from a node.
///
/// # Errors
/// If there is no layer, only some layers are directed, or the method does not go with the
/// combination or the ranking.
pub fn central(layers: &[&Graph], options: &Options, monitor: &Monitor) -> Result<Central> {
    options.check()?;
    let multiplex = Multiplex::new(layers)?;
    let each_layer = || Analysis::of_each(&multiplex.layers, monitor);
    let by_score = |scores: Vec<Ratio>| (Mean::new(&scores).reached_by_each(), scores);
    let (is_central, scores) = match options.method {
        Method::Exact => {
            let combined = [multiplex.combined(options.combine)];
            by_score(Analysis::of_each(&combined, monitor).swap_remove(0).closeness)
        }
        Method::Naive => (compose::naive(&each_layer()), Vec::new()),
        Method::Cc1 => (compose::cc1(&multiplex, &each_layer()), Vec::new()),
        Method::Cc2 => by_score(compose::cc2_scores(&each_layer())),
    };

    // Ids are in label order, and the sort is stable.
    let name = |node: usize| multiplex.labels.name(node as NodeId).to_owned();
    let has_edges = multiplex.could_have_edges(options.combine);
    let mut ranking: Vec<_> =
        (0..scores.len()).filter(|&v| has_edges[v] && !scores[v].is_zero()).collect();
    ranking.sort_by(|&a, &b| scores[b].cmp(&scores[a]));
    ranking.truncate(options.top);
    Ok(Central {
        nodes: (0..is_central.len()).filter(|&v| has_edges[v] && is_central[v]).map(name).collect(),
        top: ranking.iter().map(|&v| Ranked { node: name(v), score: scores[v].value() }).collect(),
    })
}
