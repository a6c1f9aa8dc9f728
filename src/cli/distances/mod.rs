//! Commands about distances over a whole graph.

mod distance;
mod extremes;
mod median;
mod number;
pub(super) mod pairs;
mod scores;

use super::Context;
use crate::model::error::Result;

#[derive(clap::Subcommand)]
#[command(defer = true)]
pub(super) enum Command {
    /// Score every node by harmonic closeness, closeness, reach or eccentricity
    Scores(Box<scores::Args>),
    /// Find the node with the least total distance to the others
    Median(Box<median::Args>),
    /// Find the radius, diameter, center and periphery
    Extremes(Box<extremes::Args>),
    /// Find the distance between two nodes, exactly or from landmarks
    Distance(Box<distance::Args>),
}

impl Command {
    pub(super) fn run(self, context: &'static Context) -> Result<()> {
        match self {
            Self::Scores(args) => args.run(context),
            Self::Median(args) => args.run(context),
            Self::Extremes(args) => args.run(context),
            Self::Distance(args) => args.run(context),
        }
    }
}
