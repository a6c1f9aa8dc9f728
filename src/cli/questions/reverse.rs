//! `nearmost reverse`.

use std::num::NonZeroU32;
use std::path::PathBuf;

use clap::ValueEnum;
use serde_json::{Value, json};

use crate::cli::graph_args::GraphArgs;
use crate::cli::view_args::OutputArgs;
use crate::cli::{Context, values};
use crate::model::error::Result;
use crate::model::graph::Graph;
use crate::output::{stdout, write_graphml, write_record};
use crate::questions::reverse::{self, Dominator, Measure, Options, Order};

#[derive(clap::Args)]
pub(in crate::cli) struct Args {
    /// What makes a member of the region central
    #[arg(long, value_enum, default_value_t)]
    measure: Measure,
    /// Require this node in the region; may repeat
    #[arg(long, value_name = "NODE")]
    include: Vec<String>,
    /// Keep this node out of the region; may repeat
    #[arg(long, value_name = "NODE")]
    exclude: Vec<String>,
    /// Allow only nodes within K steps of the node
    #[arg(long, value_name = "K")]
    hops: Option<u32>,
    /// The order in which neighbours are tried [default: two-phase for degree, else one-phase]
    #[arg(long, value_enum)]
    order: Option<Order>,
    /// Drop a neighbour after N rejections: faster, but the region may not be maximal
    #[arg(long, value_name = "N")]
    chances: Option<NonZeroU32>,
    /// The most memory for the distances inside the region
    #[arg(long, value_name = "SIZE", default_value = "4G", value_parser = values::size)]
    memory: usize,
    /// Also write the region to FILE, as GraphML
    #[arg(long, value_name = "FILE")]
    export: Option<PathBuf>,
    /// Instead of a region, find the distance to the nearest node of greater degree
    #[arg(long, conflicts_with_all = ["include", "exclude", "hops", "order", "chances", "export"])]
    dominance: bool,
    #[command(flatten)]
    graph: GraphArgs,
    /// The node that nobody in the region may beat
    #[arg(help_heading = None::<&str>, allow_negative_numbers = true)]
    node: String,
    #[command(flatten)]
    output: OutputArgs,
}

impl Args {
    pub(super) fn run(self, context: &Context) -> Result<()> {
        super::refuse_weights(&self.graph.load, "reverse")?;
        let graph = self.graph.load(context)?;
        let record = if self.dominance {
            let found = reverse::dominance(graph, &self.node, context.monitor())?;
            json!({
                "node": self.node,
                "measure": "degree",
                "distance": found.as_ref().map(Dominator::distance),
                "dominator": found.as_ref().map(Dominator::node),
            })
        } else {
            self.region(graph, context)?
        };
        write_record(stdout(), self.output.style(), &record)
    }

    fn region(&self, graph: &Graph, context: &Context) -> Result<Value> {
        let region = reverse::region(graph, &self.node, &self.options(), context.monitor())?;
        context.stat("candidates_tested", region.tests());
        if let Some(path) = &self.export {
            write_graphml(path, region.graph(), Some(&self.node))?;
        }
        let measure = self.measure.to_possible_value().map(|it| it.get_name().to_owned());
        let mut record = json!({ "node": self.node, "measure": measure, "nodes": region.nodes() });
        if self.chances.is_some() {
            record["maximal"] = region.is_maximal().into();
        }
        Ok(record)
    }

    fn options(&self) -> Options {
        let mut options = Options::new().measure(self.measure).memory(self.memory as u64);
        options = self.include.iter().fold(options, Options::include);
        options = self.exclude.iter().fold(options, Options::exclude);
        options = self.hops.into_iter().fold(options, Options::hops);
        options = self.order.into_iter().fold(options, Options::order);
        self.chances.into_iter().fold(options, Options::chances)
    }
}
