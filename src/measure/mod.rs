//! Distances over a whole graph: every node's score, classic closeness, the median, the
//! extremes, and the distance between two nodes.
//!
//! Each function runs on the current rayon pool, and its answer does not depend on the number of
//! threads. Distances count edges, unless the graph has weights: then they are exact sums of its
//! lengths.

mod betweenness;
mod bidirectional;
mod bidirectional_dijkstra;
mod closeness;
mod extremes;
mod landmarks;
mod median;
mod order;
mod pagerank;
mod path;
#[cfg(test)]
mod plain;
pub(crate) mod scores;
mod sources;

pub(crate) use betweenness::betweenness;
pub(crate) use bidirectional::Bidirectional;
pub use closeness::{Bound, top_closeness};
pub(crate) use closeness::{Closeness, closeness_of, every_closeness, top_closeness_ids};
pub use extremes::{Extreme, Extremes, ExtremesOptions, Strategy, extremes};
pub use landmarks::{Estimate, LandmarkOptions, Landmarks, Processing, Selection, Shortening};
pub use median::{Median, approximate_median, median};
pub(crate) use order::by_label;
pub(crate) use pagerank::pagerank;
pub use path::PathFinder;
pub use scores::{Measure, ScoreChange, ScoreOptions, eccentricities, score_changes, scores};
pub(crate) use sources::SourceCounter;

use crate::model::decimal::Decimal;
use crate::model::diagnostic::{Kind, Message, message};
use crate::model::error::{Error, Result};
use crate::model::graph::{Graph, Length};

/// A distance in the unit of the graph's lengths, or in hops.
pub(crate) fn to_decimal(graph: &Graph, distance: Length) -> Decimal {
    graph.lengths().map_or_else(|| Decimal::new(distance, 0), |it| it.to_decimal(distance))
}

/// Refuses a graph with weights. `job` names what is defined in hops alone.
pub(crate) fn require_hops(graph: &Graph, job: impl Into<Message>) -> Result<()> {
    graph.lengths().map_or(Ok(()), |_| Err(hops_only(job)))
}

pub(crate) fn hops_only(job: impl Into<Message>) -> Error {
    Kind::BadSetting.error(message!(job, " counts hops, and cannot use weights"))
}
