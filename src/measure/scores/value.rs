//! What is kept of one node's search.

use std::cmp::Ordering;

use super::Measure;
use super::packed::PackedSizes;
use crate::measure::Closeness;
use crate::model::graph::Length;
use crate::score::Harmonic;
use crate::search::weighted::Summary;

/// The memory for the packed level sizes of all nodes together.
const PACKED_BYTES: usize = 256 << 20;

/// One node's exact score, in a form that can be ordered and sent to another process.
#[derive(Clone, Debug, serde::Serialize, serde::Deserialize)]
pub(crate) enum Value {
    /// Rounding keeps order, so only equal doubles need the sizes to tell them apart. Sizes that
    /// would take too much memory are left out, and searched again if that happens.
    Harmonic {
        nearest: f64,
        sizes: Option<PackedSizes>,
    },
    Closeness(Closeness),
    Reach(u32),
    Eccentricity(Length),
    /// Any measure but eccentricity, where edges have lengths or nodes have demands.
    Weighted(Box<Summary>),
}

impl Value {
    /// From the number of nodes at each distance, in a graph of `nodes` nodes. A harmonic sum is
    /// divided by `divisor`.
    pub(super) fn from_level_sizes(
        measure: Measure,
        sizes: &[u32],
        nodes: usize,
        divisor: u64,
    ) -> Self {
        match measure {
            Measure::Harmonic => Self::Harmonic {
                nearest: Harmonic::from_level_sizes(sizes).nearest_over(divisor),
                sizes: Some(PackedSizes::new(sizes))
                    .filter(|it| it.bytes() <= Self::most_bytes(nodes)),
            },
            Measure::Closeness => Self::Closeness(Closeness::from_level_sizes(sizes)),
            Measure::Reach => Self::Reach(sizes.iter().sum()),
            Measure::Eccentricity => Self::Eccentricity(sizes.len() as Length - 1),
        }
    }

    pub(super) fn from_summary(measure: Measure, summary: Summary) -> Self {
        match measure {
            Measure::Eccentricity => Self::Eccentricity(summary.eccentricity),
            _ => Self::Weighted(Box::new(summary)),
        }
    }

    /// The most memory that a value holds beside itself, in a graph of `nodes` nodes.
    pub(crate) fn most_bytes(nodes: usize) -> usize {
        (PACKED_BYTES / nodes.max(1)).clamp(size_of::<Summary>(), 1024)
    }

    /// The double nearest to a score that came from level sizes, other than an eccentricity.
    pub(super) fn score(&self, nodes: usize) -> Option<f64> {
        match *self {
            Self::Harmonic { nearest, .. } => Some(nearest),
            Self::Closeness(closeness) => Some(closeness.score(nodes)),
            Self::Reach(reach) => Some(reach.into()),
            Self::Eccentricity(_) | Self::Weighted(_) => None,
        }
    }

    pub(super) fn eccentricity(&self) -> Option<Length> {
        if let Self::Eccentricity(eccentricity) = self { Some(*eccentricity) } else { None }
    }

    pub(super) fn summary(&self) -> Option<Summary> {
        if let Self::Weighted(summary) = self { Some(**summary) } else { None }
    }

    /// `Less` if this is the more central of two values of one measure. Harmonic values are
    /// compared as doubles, and weighted ones not at all.
    pub(super) fn precedence(&self, other: &Self) -> Ordering {
        match (self, other) {
            (Self::Harmonic { nearest: a, .. }, Self::Harmonic { nearest: b, .. }) => {
                b.total_cmp(a)
            }
            (Self::Closeness(a), Self::Closeness(b)) => b.cmp(a),
            (Self::Reach(a), Self::Reach(b)) => b.cmp(a),
            (Self::Eccentricity(a), Self::Eccentricity(b)) => a.cmp(b),
            _ => Ordering::Equal,
        }
    }

    pub(super) fn sizes(&self) -> Option<&PackedSizes> {
        match self {
            Self::Harmonic { sizes, .. } => sizes.as_ref(),
            _ => None,
        }
    }
}
