//! What is kept of one node's search.

use std::cmp::Ordering;

use super::Measure;
use super::packed::PackedSizes;
use crate::measure::Closeness;
use crate::score::Harmonic;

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
    Eccentricity(u32),
}

impl Value {
    /// From the number of nodes at each distance, in a graph of `nodes` nodes. A harmonic sum is
    /// divided by `divisor`.
    pub(super) fn new(measure: Measure, sizes: &[u32], nodes: usize, divisor: u64) -> Self {
        match measure {
            Measure::Harmonic => Self::Harmonic {
                nearest: Harmonic::from_level_sizes(sizes).nearest_over(divisor),
                sizes: Some(PackedSizes::new(sizes))
                    .filter(|it| it.bytes() <= Self::most_bytes(nodes)),
            },
            Measure::Closeness => Self::Closeness(Closeness::from_level_sizes(sizes)),
            Measure::Eccentricity => Self::Eccentricity(sizes.len() as u32 - 1),
        }
    }

    /// The most memory that a value holds beside itself, in a graph of `nodes` nodes.
    pub(crate) fn most_bytes(nodes: usize) -> usize {
        (PACKED_BYTES / nodes.max(1)).clamp(64, 1024)
    }

    pub(super) fn score(&self, nodes: usize) -> f64 {
        match *self {
            Self::Harmonic { nearest, .. } => nearest,
            Self::Closeness(closeness) => closeness.score(nodes),
            Self::Eccentricity(eccentricity) => eccentricity.into(),
        }
    }

    /// `Less` if this is the more central of two values of one measure. Harmonic values are
    /// compared as doubles.
    pub(super) fn precedence(&self, other: &Self) -> Ordering {
        match (self, other) {
            (Self::Harmonic { nearest: a, .. }, Self::Harmonic { nearest: b, .. }) => {
                b.total_cmp(a)
            }
            (Self::Closeness(a), Self::Closeness(b)) => b.cmp(a),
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
