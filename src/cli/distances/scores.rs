//! `nearmost scores`.

use std::path::{Path, PathBuf};

use super::number::Number;
use crate::cli::Context;
use crate::cli::cluster_args::ClusterArgs;
use crate::cli::graph_args::GraphArgs;
use crate::cli::ranking_args::CountedArgs;
use crate::cli::values;
use crate::cli::view_args::TimedOutputArgs;
use crate::engine::Cadence;
use crate::formats::{ReadOptions, Rows, one_from_stdin};
use crate::load;
use crate::measure::scores::Ranking;
use crate::measure::{Measure, ScoreOptions, eccentricities, score_changes, scores};
use crate::model::error::Result;
use crate::model::graph::Graph;
use crate::model::settings::Direction;
use crate::model::time::Moment;
use crate::output::{PanelWriter, RowWriter, Style, stdout};
use crate::panel::Panel;
use crate::search::Device;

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
    /// Compare each score before and after the updates of LOG, the greatest loss first
    #[arg(long, value_name = "LOG", conflicts_with = "every")]
    apply: Option<PathBuf>,
    /// Score a log after each N-th update, or at each boundary in time, such as 1w or 1mo
    #[arg(long, value_name = "N|DURATION", value_parser = values::cadence)]
    every: Option<Cadence>,
    /// Where boundaries count from [default: a Monday at 00:00; for months, 1 January]
    #[arg(long, value_name = "TIME", allow_negative_numbers = true, requires = "every")]
    origin: Option<Moment>,
    /// Where complete searches in hops run; the answer is the same
    #[arg(long, value_enum, default_value_t)]
    device: Device,
    #[command(flatten)]
    counted: CountedArgs,
    #[command(flatten)]
    graph: GraphArgs,
    #[command(flatten)]
    output: TimedOutputArgs,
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
            let one_graph = "the scores of one graph are divided, so run it on one machine";
            self.cluster.refuse(self.apply.is_some(), "--apply", one_graph)?;
            self.cluster.refuse(self.every.is_some(), "--every", one_graph)?;
            let ranking = self.cluster.score(context, || self.prepare(context))?;
            return ranking.map_or(Ok(()), |ranking| self.print(&ranking, context));
        }
        if let Some(every) = self.every {
            return self.panel(every, context);
        } else if let Some(log) = &self.apply {
            return self.compare(log, context);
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

    fn panel(&self, every: Cadence, context: &Context) -> Result<()> {
        let loader = self.graph.load.loader(context);
        let mut out = PanelWriter::new(stdout(), self.style(), loader.window.is_some());
        let panel = Panel::new(every).scores(self.options_with_nodes()?).loader(loader);
        let panel = self.origin.into_iter().fold(panel, Panel::origin);
        let outcome = panel.run(&self.graph.path, |look| out.write(look));
        context.clear_progress();
        outcome.and(out.flush())
    }

    fn compare(&self, log: &Path, context: &Context) -> Result<()> {
        let (options, load) = (self.options_with_nodes()?, &self.graph.load);
        let before = load.load_with_history(&self.graph.path, context)?;
        let after = load.loader(context).apply(before, log)?;
        let changes = score_changes(before.graph(), after.graph(), &options, context.monitor())?;
        context.clear_progress();
        self.write(&["node", "before", "after", "change"], changes.iter())
    }

    /// Checks the flags, and then reads the graph and the list of nodes.
    fn prepare(&self, context: &Context) -> Result<(&'static Graph, ScoreOptions)> {
        let (mut options, graph) = (self.options()?, self.graph.load(context)?);
        if let Some(path) = &self.nodes {
            options = options.nodes(read_nodes(path, graph, &self.graph.load.read.options())?);
        }
        Ok((graph, options))
    }

    /// For several graphs, none of which need have all the listed nodes.
    fn options_with_nodes(&self) -> Result<ScoreOptions> {
        let (options, read) = (self.options()?, self.graph.load.read.options());
        let nodes = self.nodes.as_ref().map(|path| load::candidates(path, &read)).transpose()?;
        Ok(nodes.into_iter().fold(options, ScoreOptions::nodes))
    }

    fn style(&self) -> Style {
        self.output.style(&self.graph.load.read.options())
    }

    fn options(&self) -> Result<ScoreOptions> {
        one_from_stdin(
            self.counted.files().chain(&self.nodes).chain(&self.apply).chain([&self.graph.path]),
        )?;
        let read = self.graph.load.read.options();
        let mut options = ScoreOptions::new(self.measure)
            .counted(self.counted.read(&read)?)
            .direction(self.direction)
            .normalize(self.normalize)
            .seed(self.seed)
            .device(self.device)
            .strict(read.strict);
        if let Some(count) = self.samples {
            options = options.samples(count);
        }
        if let Some(epsilon) = self.epsilon {
            options = options.epsilon(epsilon);
        }
        options.check()?;
        self.device.open_ahead();
        Ok(options)
    }

    fn print(&self, ranking: &Ranking, context: &Context) -> Result<()> {
        context.clear_progress();
        match ranking {
            Ranking::Scores(all) => self.write(
                &["node", "score"],
                all.iter().map(|it| Row { node: it.node(), score: it.score() }),
            ),
            Ranking::Eccentricities(all) => {
                let style = self.style();
                let number = |exact| Number::new(exact, style);
                self.write(
                    &["node", "score"],
                    all.iter().map(|(node, exact)| Row { node, score: number(*exact) }),
                )
            }
        }
    }

    fn write(
        &self,
        names: &[&str],
        mut rows: impl ExactSizeIterator<Item = impl serde::Serialize>,
    ) -> Result<()> {
        if rows.len() == 0 {
            tracing::warn!("there is no node to score");
        }
        let mut out = RowWriter::new(stdout(), self.style()).with_columns(names);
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
