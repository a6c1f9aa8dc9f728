//! `nearmost median`.

use super::number::Number;
use crate::cli::Context;
use crate::cli::graph_args::GraphArgs;
use crate::cli::view_args::OutputArgs;
use crate::measure::{approximate_median, median};
use crate::model::error::Result;
use crate::model::settings::Direction;
use crate::output::{stdout, write_record};

#[derive(clap::Args)]
pub(in crate::cli) struct Args {
    /// Search only the nodes with the best layering bounds (undirected graphs)
    #[arg(long)]
    approximate: bool,
    /// The share of the nodes that --approximate may search
    #[arg(long, value_name = "Q", default_value_t = 0.05, requires = "approximate")]
    share: f64,
    /// Measure distances from each node, or to it
    #[arg(long, value_enum, default_value_t)]
    direction: Direction,
    #[command(flatten)]
    graph: GraphArgs,
    #[command(flatten)]
    output: OutputArgs,
}

#[derive(serde::Serialize)]
struct Record<'a> {
    node: &'a str,
    farness: Number,
}

impl Args {
    pub(super) fn run(self, context: &Context) -> Result<()> {
        let graph = self.graph.load(context)?;
        let found = if self.approximate {
            approximate_median(graph, self.share, context.monitor())?
        } else {
            median(graph, self.direction, context.monitor())?
        };
        context.clear_progress();
        let farness = Number::new(found.decimal_farness(), self.output.style());
        let record = Record { node: found.node(), farness };
        write_record(stdout(), self.output.style(), &record)
    }
}
