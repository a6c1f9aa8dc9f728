//! A classic closeness score as an exact fraction.

use std::cmp::Ordering;

use crate::measure::sources::SourceCounter;
use crate::model::graph::Arcs;
use crate::model::labels::NodeId;
use crate::model::monitor::Monitor;
use crate::score::nearest_ratio;
use crate::search::map_level_sizes;

/// Ordered by reached²/farness, so the greater is the more central.
#[derive(Clone, Copy, Debug, Default, serde::Serialize, serde::Deserialize)]
pub(crate) struct Closeness {
    /// The other nodes reached.
    pub(crate) reached: u32,
    /// Their total distance.
    pub(crate) farness: u64,
}

impl Closeness {
    pub(crate) fn from_level_sizes(sizes: &[u32]) -> Self {
        let levels = (0..).zip(sizes).skip(1);
        levels.fold(Self::default(), |sum, (level, &size)| sum.and(size, level))
    }

    /// With `count` more nodes at distance `level`.
    #[inline]
    pub(super) fn and(self, count: u32, level: u64) -> Self {
        Self { reached: self.reached + count, farness: self.farness + u64::from(count) * level }
    }

    /// The double nearest to the score in a graph of `nodes` nodes.
    pub(crate) fn score(self, nodes: usize) -> f64 {
        nearest_ratio(self.squared(), nodes.saturating_sub(1) as u128 * u128::from(self.farness))
    }

    #[inline]
    fn squared(self) -> u128 {
        u64::from(self.reached).pow(2).into()
    }
}

impl Ord for Closeness {
    #[inline]
    fn cmp(&self, other: &Self) -> Ordering {
        let across = |a: &Self, b: &Self| a.squared() * u128::from(b.farness.max(1));
        across(self, other).cmp(&across(other, self))
    }
}

impl PartialOrd for Closeness {
    #[inline]
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Closeness {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Closeness {}

/// The closeness of each of `sources`, in their order.
pub(crate) fn closeness_of(
    arcs: Arcs<'_>,
    sources: &[NodeId],
    monitor: &Monitor,
) -> Vec<Closeness> {
    let counter = SourceCounter::new(sources.len(), monitor);
    map_level_sizes(arcs, sources, None, monitor, |_, sizes| {
        counter.advance(1);
        Closeness::from_level_sizes(sizes)
    })
}
