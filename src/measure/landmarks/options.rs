//! How landmarks are chosen and used.

/// The order in which nodes are considered as landmarks.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum Selection {
    /// By the sampled pairs that a node serves exactly and no node of higher degree does
    #[default]
    Adaptive,
    /// By degree
    Degree,
    /// By sampled betweenness
    Betweenness,
    /// By sampled closeness
    Closeness,
    /// By PageRank
    #[cfg_attr(feature = "cli", value(name = "pagerank"))]
    PageRank,
    /// At random
    Random,
}

/// How landmarks are taken from that order.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum Processing {
    /// From each node, climb to the neighbour of highest degree, unless that is a landmark
    #[default]
    CentralNeighbor,
    /// Pass over the neighbours of earlier landmarks
    #[cfg_attr(feature = "cli", value(name = "skip-1"))]
    Skip1,
    /// Take the first nodes as they are
    Top,
}

/// What is done to the path through the best landmark.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum Shortening {
    /// Cut out cycles, and take any edge that leads further along the path
    #[default]
    Shortcuts,
    /// Cut out cycles
    Cycles,
    /// Leave it; the fastest
    None,
}

/// The settings of [`Landmarks`](super::Landmarks).
#[derive(Clone, Debug)]
#[must_use]
pub struct LandmarkOptions {
    pub(super) count: usize,
    pub(super) selection: Selection,
    pub(super) processing: Processing,
    pub(super) hops: u32,
    pub(super) shortening: Shortening,
    pub(super) seed: u64,
}

impl LandmarkOptions {
    /// `count` landmarks, or every node of a smaller graph.
    pub fn new(count: usize) -> Self {
        Self {
            count,
            selection: Selection::default(),
            processing: Processing::default(),
            hops: 3,
            shortening: Shortening::default(),
            seed: 0,
        }
    }

    /// The order in which nodes are considered.
    pub fn selection(self, selection: Selection) -> Self {
        Self { selection, ..self }
    }

    /// How landmarks are taken from that order.
    pub fn processing(self, processing: Processing) -> Self {
        Self { processing, ..self }
    }

    /// The most steps that [`Processing::CentralNeighbor`] climbs; 3 by default.
    pub fn hops(self, hops: u32) -> Self {
        Self { hops, ..self }
    }

    /// What is done to the path through the best landmark.
    pub fn shortening(self, shortening: Shortening) -> Self {
        Self { shortening, ..self }
    }

    /// The seed of the random and sampled selections.
    pub fn seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }
}
