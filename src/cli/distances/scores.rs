//! `nearmost scores`.

use std::path::{Path, PathBuf};

use super::number::Number;
use crate::cli::Context;
use crate::cli::cluster_args::ClusterArgs;
use crate::cli::graph_args::GraphArgs;
use crate::cli::ranking_args::CountedArgs;
use crate::cli::view_args::OutputArgs;
use crate::formats::{ReadOptions, Rows, one_from_stdin};
use crate::measure::scores::Ranking;
use crate::measure::{Measure, ScoreOptions, eccentricities, scores};
use crate::model::error::Result;
use crate::model::graph::Graph;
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
    counted: CountedArgs,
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
            let ranking = self.cluster.score(context, || self.prepare(context))?;
            return ranking.map_or(Ok(()), |ranking| self.print(&ranking, context));
        }
        let (graph, options) = self.prepare(context)?;
        let ranking = match self.measure {
            Measure::Eccentricity => {
                Ranking::Eccentricities(eccentricities(graph, &options, context.monitor())?)
            }
            _ => Ranking::Scores(scores(graph, &options, context.monitor())?),
        };
        if let Some((count, epsilon)) = options.samples_in(graph).zip(options.epsilon_in(graph)) {
            context.stat("samples", count);
            context.stat("epsilon", epsilon);
        }
        self.print(&ranking, context)
    }

    /// Checks the flags, and then reads the graph and the list of nodes.
    fn prepare(&self, context: &Context) -> Result<(&'static Graph, ScoreOptions)> {
        one_from_stdin(self.counted.files().chain(&self.nodes).chain([&self.graph.path]))?;
        let read = self.graph.load.read.options();
        let mut options = ScoreOptions::new(self.measure)
            .counted(self.counted.read(&read)?)
            .direction(self.direction)
            .normalize(self.normalize)
            .seed(self.seed);
        options.strict = read.strict;
        if let Some(count) = self.samples {
            options = options.samples(count);
        }
        if let Some(epsilon) = self.epsilon {
            options = options.epsilon(epsilon);
        }
        options.check()?;
        let graph = self.graph.load(context)?;
        if let Some(path) = &self.nodes {
            options = options.nodes(read_nodes(path, graph, &read)?);
        }
        Ok((graph, options))
    }

    fn print(&self, ranking: &Ranking, context: &Context) -> Result<()> {
        context.clear_progress();
        match ranking {
            Ranking::Scores(all) => {
                self.write(all.iter().map(|it| Row { node: it.node(), score: it.score() }))
            }
            Ranking::Eccentricities(all) => {
                let number = |exact| Number::new(exact, self.output.style());
                self.write(all.iter().map(|(node, exact)| Row { node, score: number(*exact) }))
            }
        }
    }

    fn write(&self, mut rows: impl ExactSizeIterator<Item = impl serde::Serialize>) -> Result<()> {
        if rows.len() == 0 {
            tracing::warn!("there is no node to score");
        }
        let mut out =
            RowWriter::new(std::io::stdout(), self.output.style()).with_columns(&["node", "score"]);
        rows.try_for_each(|row| out.write(&row))?;
        out.flush()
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
