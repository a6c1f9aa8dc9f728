//! The flags that say what a report holds.

use std::path::PathBuf;

use super::values;
use crate::engine::Choices;
use crate::formats::ReadOptions;
use crate::load;
use crate::model::counted::Counted;
use crate::model::decimal::Decimal;
use crate::model::error::Result;
use crate::model::settings::{Centrality, Direction, Objective};

#[derive(Clone, clap::Args)]
#[command(next_help_heading = "Ranking")]
pub(super) struct RankingArgs {
    /// Length of the ranking, or `all`; 0 turns it off [default: 10]
    #[arg(short = 'k', long, value_name = "N", value_parser = values::places)]
    top: Option<usize>,

    /// What nodes are ranked by [default: harmonic]
    #[arg(long)]
    measure: Option<Centrality>,

    /// Also find the group of N nodes that is together closest to the others
    #[arg(long, value_name = "N")]
    group: Option<usize>,

    /// What the group maximises [default: harmonic]
    #[arg(long, value_name = "OBJECTIVE")]
    group_objective: Option<Objective>,

    /// Which way distances run in a directed graph [default: out]
    #[arg(long)]
    direction: Option<Direction>,

    /// Also report this node's score; may repeat
    #[arg(long, value_name = "NODE", value_parser = values::label, allow_negative_numbers = true)]
    track: Vec<String>,

    /// Divide harmonic scores by the number of nodes outside the node or group
    #[arg(long)]
    normalize: bool,

    /// Recompute each report the plain, slow way, and fail on a difference
    #[arg(long)]
    pub(super) verify: bool,

    #[command(flatten)]
    pub(super) counted: CountedArgs,
}

#[derive(Clone, clap::Args)]
#[command(next_help_heading = "Who counts")]
pub(super) struct CountedArgs {
    /// Treat nodes further away than D as unreachable
    #[arg(long, value_name = "D", allow_negative_numbers = true)]
    cutoff: Option<Decimal>,

    /// Rank or choose only the nodes in FILE, one label a line
    #[arg(long, value_name = "FILE")]
    candidates: Option<PathBuf>,

    /// Count only the nodes in FILE when reached; a second column gives each a demand
    #[arg(long, value_name = "FILE")]
    targets: Option<PathBuf>,
}

impl RankingArgs {
    /// Reads the lists of nodes.
    pub(super) fn choices(&self, read: &ReadOptions) -> Result<Choices> {
        Ok(Choices {
            top: self.top,
            group: self.group,
            measure: self.measure,
            objective: self.group_objective,
            direction: self.direction,
            normalize: self.normalize.then_some(true),
            counted: self.counted.read(read)?,
            tracked: (!self.track.is_empty()).then(|| self.track.clone()),
            ..Choices::default()
        })
    }
}

impl CountedArgs {
    pub(super) fn files(&self) -> impl Iterator<Item = &PathBuf> + Clone {
        self.candidates.iter().chain(&self.targets)
    }

    pub(super) fn read(&self, read: &ReadOptions) -> Result<Counted> {
        let mut counted = Counted { cutoff: self.cutoff, ..Counted::new() };
        if let Some(path) = &self.candidates {
            counted = counted.candidates(load::candidates(path, read)?);
        }
        if let Some(path) = &self.targets {
            counted = counted.targets(load::targets(path, read)?);
        }
        Ok(counted)
    }
}
