//! `nearmost clicks`.

use std::path::{Path, PathBuf};

use super::difficulty::DifficultyArgs;
use crate::cli::Context;
use crate::cli::graph_args::LoadArgs;
use crate::cli::view_args::OutputArgs;
use crate::formats::one_from_stdin;
use crate::model::error::{Error, Result};
use crate::model::settings::Direction;
use crate::output::{stdout, write_graphml, write_record};
use crate::questions::clicks::{self, Analysis, Options, Paths};

#[derive(clap::Args)]
pub(in crate::cli) struct Args {
    /// Files with one path a line: a;b;<;c, and after a tab the goal if it was missed
    #[arg(value_name = "PATHS", required = true)]
    paths: Vec<PathBuf>,
    /// The graph that the paths lead through
    #[arg(long, value_name = "GRAPH")]
    graph: PathBuf,
    /// The character between the steps of a path
    #[arg(long, value_name = "C", default_value_t = ';')]
    separator: char,
    /// Leave out paths of fewer clicks
    #[arg(long, value_name = "N", default_value_t)]
    min_clicks: usize,
    /// Leave out paths of more clicks
    #[arg(long, value_name = "N")]
    max_clicks: Option<usize>,
    /// Take patterns and user-defined centrality from failed paths too
    #[arg(long)]
    with_failed: bool,
    /// The length of each ranking
    #[arg(short = 'k', long, value_name = "N", default_value_t = 10)]
    top: usize,
    /// The k of top-k precision and correlation
    #[arg(long, value_name = "K", default_value_t = 100)]
    compare_top: usize,
    /// List only patterns seen more than N times, and add their traversal graphs
    #[arg(long, value_name = "N")]
    threshold: Option<u64>,
    /// How many top nodes or edges make each traversal graph
    #[arg(long, value_name = "N,...", value_delimiter = ',', default_value = "10,100,1000")]
    sizes: Vec<usize>,
    /// The most levels that a difficulty measure divides the paths into
    #[arg(long, value_name = "Q", default_value_t = 100)]
    levels: usize,
    /// Which way distances run in closeness and subgraph centrality
    #[arg(long, value_enum, default_value_t)]
    direction: Direction,
    /// Also write each traversal graph into DIR, as GraphML
    #[arg(long, value_name = "DIR")]
    export: Option<PathBuf>,
    #[command(flatten)]
    difficulty: DifficultyArgs,
    #[command(flatten)]
    load: LoadArgs,
    #[command(flatten)]
    output: OutputArgs,
}

impl Args {
    pub(super) fn run(self, context: &Context) -> Result<()> {
        super::refuse_weights(&self.load, "clicks")?;
        one_from_stdin(self.paths.iter().chain([&self.graph]))?;
        let graph = self.load.load(&self.graph, context)?;
        let read = self.load.read.options();
        let paths = Paths::read(graph, &self.paths, self.separator, &read, context.monitor())?;
        let analysis = clicks::analyze(&paths, &self.options(), context.monitor())?;
        context.clear_progress();
        if let Some(directory) = &self.export {
            export(&analysis, directory)?;
        }
        write_record(stdout(), self.output.style(), &analysis)
    }

    fn options(&self) -> Options {
        let options = Options::new()
            .clicks(self.min_clicks..=self.max_clicks.unwrap_or(usize::MAX))
            .with_failed(self.with_failed)
            .top(self.top)
            .compare_top(self.compare_top)
            .sizes(self.sizes.iter().copied())
            .levels(self.levels)
            .direction(self.direction)
            .difficulty(self.difficulty.options());
        self.threshold.into_iter().fold(options, Options::threshold)
    }
}

fn export(analysis: &Analysis, directory: &Path) -> Result<()> {
    std::fs::create_dir_all(directory)
        .map_err(|error| Error::io(format!("cannot create {}", directory.display()), error))?;
    let file = |name| directory.join(format!("{name}.graphml"));
    analysis
        .traversal_graphs()
        .try_for_each(|(name, graph)| write_graphml(&file(name), graph, None))
}
