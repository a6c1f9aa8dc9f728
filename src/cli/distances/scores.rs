//! `nearmost scores`.

use std::path::{Path, PathBuf};

use crate::cli::Context;
use crate::cli::cluster_args::ClusterArgs;
use crate::cli::graph_args::GraphArgs;
use crate::cli::view_args::OutputArgs;
use crate::formats::{ReadOptions, Rows, one_from_stdin};
use crate::measure::{Measure, ScoreOptions, named, scores};
use crate::model::error::Result;
use crate::model::graph::Graph;
use crate::model::report::Ranked;
use crate::model::settings::Direction;
use crate::output::RowWriter;

#[derive(clap::Args)]
pub(in crate::cli) struct Args {
    /// What to compute for each node
    #[arg(long, value_enum, default_value_t)]
    measure: Measure,
    /// Score only the nodes in FILE, one label a line (- for stdin)
    #[arg(long, value_name = "FILE")]
    nodes: Option<PathBuf>,
    /// Treat nodes further away than D as unreachable
    #[arg(long, value_name = "D")]
    cutoff: Option<u32>,
    /// Estimate the scores from the distances to N random nodes
    #[arg(long, value_name = "N", conflicts_with = "epsilon")]
    samples: Option<usize>,
    /// Sample enough nodes that, with probability 1 - 1/n, no harmonic score is off by more than E·(n-1)
    #[arg(long, value_name = "E")]
    epsilon: Option<f64>,
    /// The seed of the sample
    #[arg(long, value_name = "N", default_value_t)]
    seed: u64,
    /// Divide harmonic scores by the number of other nodes
    #[arg(long)]
    normalize: bool,
    /// Measure distances from each node, or to it
    #[arg(long, value_enum, default_value_t)]
    direction: Direction,
    #[command(flatten)]
    graph: GraphArgs,
    #[command(flatten)]
    output: OutputArgs,
    #[command(flatten)]
    cluster: ClusterArgs,
}

#[derive(serde::Serialize)]
struct Row<'a, Score> {
    node: &'a str,
    score: Score,
}

impl Args {
    pub(super) fn run(self, context: &'static Context) -> Result<()> {
        if self.cluster.is_on() {
            let only_exact = "only exact scores are divided, as a sample is quick on one machine";
            self.cluster.refuse(self.samples.is_some(), "--samples", only_exact)?;
            self.cluster.refuse(self.epsilon.is_some(), "--epsilon", only_exact)?;
            let (graph, ranking) = self.cluster.score(context, || self.prepare(context))?;
            return ranking.map_or(Ok(()), |ranking| self.print(&named(graph, ranking), context));
        }
        let (graph, options) = self.prepare(context)?;
        let ranking = scores(graph, &options, context.monitor())?;
        if let Some((count, epsilon)) = options.samples_in(graph).zip(options.epsilon_in(graph)) {
            context.stat("samples", count);
            context.stat("epsilon", epsilon);
        }
        self.print(&ranking, context)
    }

    /// Checks the flags, and then reads the graph and the list of nodes.
    fn prepare(&self, context: &Context) -> Result<(&'static Graph, ScoreOptions)> {
        let mut options = ScoreOptions::new(self.measure)
            .direction(self.direction)
            .normalize(self.normalize)
            .seed(self.seed);
        options.cutoff = self.cutoff;
        if let Some(count) = self.samples {
            options = options.samples(count);
        }
        if let Some(epsilon) = self.epsilon {
            options = options.epsilon(epsilon);
        }
        options.check()?;
        one_from_stdin(self.nodes.iter().chain([&self.graph.path]))?;
        let graph = self.graph.load(context)?;
        if let Some(path) = &self.nodes {
            options = options.nodes(read_nodes(path, graph, &self.graph.load.read.options())?);
        }
        Ok((graph, options))
    }

    fn print(&self, ranking: &[Ranked], context: &Context) -> Result<()> {
        context.clear_progress();
        if ranking.is_empty() {
            tracing::warn!("there is no node to score");
        }
        let mut rows =
            RowWriter::new(std::io::stdout(), self.output.style()).with_columns(&["node", "score"]);
        for (node, score) in ranking.iter().map(|it| (it.node(), it.score())) {
            match self.measure {
                Measure::Eccentricity => rows.write(&Row { node, score: score as u32 })?,
                _ => rows.write(&Row { node, score })?,
            }
        }
        rows.flush()
    }
}

/// The labels of a file with one on each line.
fn read_nodes<'g>(path: &Path, graph: &'g Graph, read: &ReadOptions) -> Result<Vec<&'g str>> {
    let (mut rows, mut labels) = (Rows::open(path, read)?.whole_lines(), Vec::new());
    while let Some(row) = rows.next()? {
        for label in row.fields() {
            labels.extend(row.node(graph, label)?.map(|node| graph.name(node)));
        }
    }
    Ok(labels)
}
