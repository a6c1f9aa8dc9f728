//! `nearmost difficulty`.

use std::num::NonZeroUsize;

use serde_json::json;

use crate::cli::Context;
use crate::cli::distances::pairs::PairArgs;
use crate::cli::graph_args::GraphArgs;
use crate::cli::view_args::OutputArgs;
use crate::model::error::Result;
use crate::output::{RowWriter, stdout};
use crate::questions::difficulty::{Options, Rater};

const COLUMNS: [&str; 11] = [
    "source",
    "target",
    "distance",
    "goal_indegree",
    "start_outdegree",
    "goal_neighborhood",
    "start_neighborhood",
    "dsp",
    "dusp",
    "shortest_paths",
    "inner_nodes",
];

#[derive(clap::Args)]
pub(in crate::cli) struct Args {
    #[command(flatten)]
    difficulty: DifficultyArgs,
    #[command(flatten)]
    graph: GraphArgs,
    #[command(flatten)]
    pairs: PairArgs,
    #[command(flatten)]
    output: OutputArgs,
}

#[derive(clap::Args)]
pub(super) struct DifficultyArgs {
    /// The weight of the number of shortest paths in dsp
    #[arg(long, value_name = "A", default_value_t = 1.5)]
    alpha: f64,
    /// The weight of their uniqueness in dusp
    #[arg(long, value_name = "B", default_value_t = 1.75)]
    beta: f64,
    /// Take figures over all pairs from N random nodes [default: all, or 256 on a large graph]
    #[arg(long, value_name = "N")]
    samples: Option<NonZeroUsize>,
    /// The seed of that sample
    #[arg(long, value_name = "N", default_value_t)]
    seed: u64,
}

impl DifficultyArgs {
    pub(super) fn options(&self) -> Options {
        let options = Options::new().alpha(self.alpha).beta(self.beta).seed(self.seed);
        self.samples.into_iter().fold(options, Options::samples)
    }
}

impl Args {
    pub(super) fn run(self, context: &Context) -> Result<()> {
        super::refuse_weights(&self.graph.load, "difficulty")?;
        self.pairs.check(&self.graph.path)?;
        let (graph, monitor) = (self.graph.load(context)?, context.monitor());
        let pairs = self.pairs.open(graph, &self.graph)?;
        let mut rater = Rater::new(graph, &self.difficulty.options(), monitor)?;
        let rows = RowWriter::new(stdout(), self.output.style()).with_columns(&COLUMNS);
        pairs.answer(rows, |source, target| {
            let rating = rater.rate(source, target, monitor)?;
            Ok(json!({
                "source": source,
                "target": target,
                "distance": rating.distance(),
                "goal_indegree": rating.goal_indegree(),
                "start_outdegree": rating.start_outdegree(),
                "goal_neighborhood": rating.goal_neighborhood(),
                "start_neighborhood": rating.start_neighborhood(),
                "dsp": rating.dsp(),
                "dusp": rating.dusp(),
                "shortest_paths": rating.shortest_paths(),
                "inner_nodes": rating.inner_nodes(),
            }))
        })
    }
}
