//! Which extremes to find, and how.

use crate::model::settings::Direction;
use crate::search::Device;

/// One of the four answers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum Extreme {
    /// The least eccentricity
    Radius,
    /// The greatest eccentricity
    Diameter,
    /// The nodes whose eccentricity is the radius
    Center,
    /// The nodes whose eccentricity is the diameter
    Periphery,
}

/// Which node is searched next. Ties go to the higher degree. Every choice gives the same answer.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum Strategy {
    /// In turn the smallest lower bound and the largest upper bound
    #[default]
    Interchanging,
    /// The widest gap between the two bounds
    Difference,
    /// The farthest from the node searched last
    Farthest,
}

/// The settings of [`extremes`](super::extremes). By default all four answers are found.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct ExtremesOptions {
    pub(super) only: Option<Extreme>,
    pub(super) distribution: bool,
    pub(super) sample_rate: Option<f64>,
    pub(super) strategy: Strategy,
    pub(super) direction: Direction,
    pub(super) seed: u64,
    pub(super) device: Device,
}

impl ExtremesOptions {
    /// The radius, diameter, center and periphery.
    pub fn new() -> Self {
        Self::default()
    }

    /// Finds just this one of the four, and stops as soon as it is certain.
    pub fn only(self, extreme: Extreme) -> Self {
        Self { only: Some(extreme), ..self }
    }

    /// Also counts the nodes of each eccentricity.
    pub fn distribution(self, distribution: bool) -> Self {
        Self { distribution, ..self }
    }

    /// Asks for the distribution, with its two ends exact and the counts between them estimated
    /// from a sample of `rate`·n nodes.
    pub fn sample_rate(self, rate: f64) -> Self {
        Self { sample_rate: Some(rate), ..self }
    }

    /// How the next node to search is chosen.
    pub fn strategy(self, strategy: Strategy) -> Self {
        Self { strategy, ..self }
    }

    /// Which way distances run in a directed graph.
    pub fn direction(self, direction: Direction) -> Self {
        Self { direction, ..self }
    }

    /// Where batches of searches run. A GPU serves the exact distribution without weights.
    pub fn device(self, device: Device) -> Self {
        Self { device, ..self }
    }

    /// The seed of the sample.
    pub fn seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }
}
