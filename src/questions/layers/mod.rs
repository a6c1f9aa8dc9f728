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

mod compose;
mod file;
mod mean;
mod multiplex;
mod scores;
#[cfg(test)]
mod tests;

pub use self::file::{is_multiplex, read_multiplex};
use self::mean::{Mean, Score};
use self::multiplex::Multiplex;
use self::scores::LayerScores;
use crate::measure::require_hops;
use crate::model::diagnostic::{Kind, message, note, setting};
use crate::model::error::Result;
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
            let (and, exact) = (setting("combine").to("and"), setting("method").to("exact"));
            message!("naive, cc1 and cc2 are defined for ", and, " only; use ", exact)
        } else if self.top > 0 && matches!(self.method, Method::Naive | Method::Cc1) {
            message!(
                "naive and cc1 give no scores to rank by; drop ",
                setting("top"),
                ", or use ",
                setting("method").to("exact"),
                " or cc2"
            )
        } else {
            return Ok(());
        };
        Err(Kind::BadSetting.error(problem))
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
/// If there is no layer, only some layers are directed, a layer has weights, or the method does
/// not go with the combination or the ranking.
pub fn central(layers: &[&Graph], options: &Options, monitor: &Monitor) -> Result<Central> {
    options.check()?;
    layers.iter().try_for_each(|layer| require_hops(layer, "combining layers"))?;
    let central = monitor.cancellable(|| Ok(find(&Multiplex::new(layers)?, options, monitor)))?;
    if central.nodes.is_empty() && options.method == Method::Exact {
        note!(Kind::Status, "the combined graph has no edge, so no node is central");
    }
    Ok(central)
}

fn find(multiplex: &Multiplex, options: &Options, monitor: &Monitor) -> Central {
    let each_layer = || LayerScores::of_each(&multiplex.layers, monitor);
    let by_score = |scores: Vec<Score>| (Mean::new(&scores).reached_by_each(), scores);
    let (is_central, scores) = match options.method {
        Method::Exact => {
            let combined = [multiplex.combined(options.combine)];
            by_score(LayerScores::of_each(&combined, monitor).swap_remove(0).closeness)
        }
        Method::Naive => (compose::naive(&each_layer()), Vec::new()),
        Method::Cc1 => (compose::cc1(multiplex, &each_layer()), Vec::new()),
        Method::Cc2 => by_score(compose::cc2_scores(&each_layer())),
    };

    // Ids are in label order, and the sort is stable.
    let name = |node: usize| multiplex.labels.name(node as NodeId).to_owned();
    let has_edges = multiplex.could_have_edges(options.combine);
    let mut ranking: Vec<_> =
        (0..scores.len()).filter(|&v| has_edges[v] && mean::nearest(scores[v]) > 0.0).collect();
    ranking.sort_by(|&a, &b| mean::order(scores[b], scores[a]));
    ranking.truncate(options.top);
    Central {
        nodes: (0..is_central.len()).filter(|&v| has_edges[v] && is_central[v]).map(name).collect(),
        top: ranking
            .iter()
            .map(|&v| Ranked { node: name(v), score: mean::nearest(scores[v]) })
            .collect(),
    }
}
