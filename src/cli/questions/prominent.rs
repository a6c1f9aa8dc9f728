//! `nearmost prominent`.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use serde_json::json;

use super::{add_accuracy, ranking, some_of};
use crate::cli::Context;
use crate::cli::graph_args::GraphArgs;
use crate::cli::view_args::OutputArgs;
use crate::formats::{ReadOptions, Rows, one_from_stdin};
use crate::model::accuracy::Accuracy;
use crate::model::error::{Error, Result};
use crate::model::graph::Graph;
use crate::model::report::Ranked;
use crate::output::write_record;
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
        one_from_stdin(self.truth.iter().chain([&self.graph.path]))?;
        let graph = self.graph.load(context)?;
        let read = self.graph.load.read.options();
        let truth = self.truth.as_deref().map(|path| read_truth(path, graph, &read)).transpose()?;
        let options = Options::new().method(self.method).top(self.top);
        let options = options.jump(self.jump).alpha(self.alpha).seed(self.seed);
        let options = self.steps.into_iter().fold(options, Options::steps);
        let top = prominent::rank(graph, &options, context.monitor())?;

        let mut record = json!({ "top": ranking(&top) });
        if let Some(truth) = &truth {
            let truth = truth.iter().map(String::as_str);
            add_accuracy(&mut record, Accuracy::new(top.iter().map(Ranked::node), truth));
        }
        write_record(std::io::stdout(), self.output.style(), &record)
    }
}

/// The listed nodes that the graph has. No method could find the others.
fn read_truth(path: &Path, graph: &Graph, read: &ReadOptions) -> Result<BTreeSet<String>> {
    let mut rows = Rows::open(path, read)?.whole_lines();
    let mut listed = BTreeSet::new();
    while let Some(row) = rows.next()? {
        listed.extend(row.fields().map(str::to_owned));
    }
    let (known, unknown): (BTreeSet<_>, BTreeSet<_>) =
        listed.into_iter().partition(|label| graph.labels.find(label).is_some());
    let (name, examples) = (rows.name(), some_of(unknown.iter().map(String::as_str)));
    if known.is_empty() {
        let found =
            if unknown.is_empty() { String::new() } else { format!(" (it has {examples})") };
        let problem = format!("{name} names no node of the graph{found}; give one label a line");
        return Err(Error::Invalid(problem));
    }
    if !unknown.is_empty() {
        tracing::warn!("{name}: left out {} that the graph lacks: {examples}", unknown.len());
    }
    Ok(known)
}
