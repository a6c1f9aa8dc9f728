//! The flags that say what a report holds.

use super::values;
use crate::engine::Reporting;
use crate::model::settings::{Direction, Objective};

#[derive(Clone, clap::Args)]
#[command(next_help_heading = "Ranking")]
pub(super) struct RankingArgs {
    /// Length of the ranking; 0 turns it off [default: 10]
    #[arg(short = 'k', long, value_name = "N")]
    top: Option<usize>,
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
}

impl RankingArgs {
    /// Puts the flags that were given in place of defaults or remembered settings.
    pub(super) fn apply_to(&self, reporting: &mut Reporting) {
        reporting.top = self.top.unwrap_or(reporting.top);
        reporting.group = self.group.unwrap_or(reporting.group);
        reporting.objective = self.group_objective.unwrap_or(reporting.objective);
        reporting.direction = self.direction.unwrap_or(reporting.direction);
        reporting.normalize |= self.normalize;
        if !self.track.is_empty() {
            reporting.tracked.clone_from(&self.track);
        }
    }
}
