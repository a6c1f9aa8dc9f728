//! Commands for the other questions.

mod clicks;
mod difficulty;
mod layers;
mod prominent;
mod reverse;

use serde_json::{Value, json};

use super::Context;
use super::graph_args::LoadArgs;
use crate::model::accuracy::Accuracy;
use crate::model::diagnostic::Kind;
use crate::model::error::Result;
use crate::model::report::Ranked;

#[derive(clap::Subcommand)]
#[command(defer = true)]
pub(super) enum Command {
    /// Find the region in which a node is the most central
    Reverse(Box<reverse::Args>),
    /// Find the central nodes of several layers of edges combined
    Layers(Box<layers::Args>),
    /// Rank the prominent nodes of a social network
    Prominent(Box<prominent::Args>),
    /// Rate how hard it is to find a path from one node to another
    Difficulty(Box<difficulty::Args>),
    /// Analyse the paths that people took through a graph
    Clicks(Box<clicks::Args>),
}

impl Command {
    pub(super) fn run(self, context: &Context) -> Result<()> {
        match self {
            Self::Reverse(args) => args.run(context),
            Self::Layers(args) => args.run(context),
            Self::Prominent(args) => args.run(context),
            Self::Difficulty(args) => args.run(context),
            Self::Clicks(args) => args.run(context),
        }
    }
}

/// Refuses the flags for weights before anything is read.
fn refuse_weights(load: &LoadArgs, command: &str) -> Result<()> {
    if load.is_weighted() {
        return Err(Kind::BadSetting.error(format!(
            "`{command}` counts hops, and cannot use weights; leave out --weighted and the other \
             flags for weights"
        )));
    }
    Ok(())
}

fn ranking(top: &[Ranked]) -> Value {
    top.iter().map(|it| json!({ "node": it.node(), "score": it.score() })).collect()
}

fn add_accuracy(record: &mut Value, accuracy: Accuracy) {
    record["precision"] = accuracy.precision().into();
    record["recall"] = accuracy.recall().into();
    record["f1"] = accuracy.f1().into();
}
