//! `nearmost prominent`.

use std::path::PathBuf;

use serde_json::json;

use super::{add_accuracy, ranking};
use crate::cli::Context;
use crate::cli::graph_args::GraphArgs;
use crate::cli::view_args::OutputArgs;
use crate::formats::one_from_stdin;
use crate::model::accuracy::Accuracy;
use crate::model::error::Result;
use crate::model::report::Ranked;
use crate::output::{stdout, write_record};
use crate::questions::prominent::{self, Method, Options};

#[derive(clap::Args)]
pub(in crate::cli) struct Args {
    /// How prominence is scored
    #[arg(long, value_enum, default_value_t)]
    method: Method,
    /// The length of the ranking
    #[arg(short = 'k', long, value_name = "N", default_value_t = 10)]
    top: usize,
    /// Score the ranking against the nodes in FILE, one a line
    #[arg(long, value_name = "FILE")]
    truth: Option<PathBuf>,
    /// The probability that biased-walk and walk jump to a random node
    #[arg(long, value_name = "P", default_value_t = 0.15)]
    jump: f64,
    /// The weight of degree in biased-walk; neighbourhood density has the rest
    #[arg(long, value_name = "A", default_value_t = 0.5)]
    alpha: f64,
    /// The length of a walk [default: 10 for each node]
    #[arg(long, value_name = "N")]
    steps: Option<u64>,
    /// The seed of a walk
    #[arg(long, value_name = "N", default_value_t)]
    seed: u64,
    #[command(flatten)]
    graph: GraphArgs,
    #[command(flatten)]
    output: OutputArgs,
}

impl Args {
    pub(super) fn run(self, context: &Context) -> Result<()> {
        super::refuse_weights(&self.graph.load, "prominent")?;
        one_from_stdin(self.truth.iter().chain([&self.graph.path]))?;
        let graph = self.graph.load(context)?;
        let read = self.graph.load.read.options();
        let truth = self
            .truth
            .as_deref()
            .map(|path| prominent::read_truth(graph, path, &read))
            .transpose()?;
        let options = Options::new().method(self.method).top(self.top);
        let options = options.jump(self.jump).alpha(self.alpha).seed(self.seed);
        let options = self.steps.into_iter().fold(options, Options::steps);
        let top = prominent::rank(graph, &options, context.monitor())?;

        let mut record = json!({ "top": ranking(&top) });
        if let Some(truth) = &truth {
            let truth = truth.iter().map(String::as_str);
            add_accuracy(&mut record, Accuracy::new(top.iter().map(Ranked::node), truth));
        }
        write_record(stdout(), self.output.style(), &record)
    }
}
