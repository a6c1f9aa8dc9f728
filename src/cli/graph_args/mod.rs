//! The arguments of commands that work on one graph.

mod weights;

use std::path::{Path, PathBuf};

use clap::CommandFactory;
use clap::parser::ValueSource;
pub(super) use weights::WeightingArgs;

use super::Context;
use super::read_args::ReadArgs;
use crate::engine::Tolerance;
use crate::load::{Loaded, Loader, Stop};
use crate::model::error::Result;
use crate::model::graph::Graph;
use crate::model::settings::Gaps;
use crate::model::time::{Moment, Span};

#[derive(clap::Args)]
pub(crate) struct GraphArgs {
    /// A graph file, an update log, a state directory, or - for stdin
    #[arg(value_name = "GRAPH")]
    pub(crate) path: PathBuf,
    #[command(flatten)]
    pub(crate) load: LoadArgs,
}

impl GraphArgs {
    pub(crate) fn load(&self, context: &Context) -> Result<&'static Graph> {
        self.load.load(&self.path, context)
    }
}

#[derive(clap::Args)]
#[command(next_help_heading = "Choosing the graph")]
pub(crate) struct LoadArgs {
    /// Keep only the largest component (strong, if directed)
    #[arg(long)]
    pub(super) largest_component: bool,
    /// Take a log's graph after this many updates
    #[arg(long, value_name = "SEQ", conflicts_with = "at_time")]
    at: Option<u64>,
    /// Take a log's graph at this time
    #[arg(long, value_name = "TIME", allow_negative_numbers = true)]
    at_time: Option<Moment>,
    /// Take the graph that a boundary at this time shows: without the updates at that time
    #[arg(long, value_name = "TIME", allow_negative_numbers = true, conflicts_with_all = ["at", "at_time"])]
    before: Option<Moment>,

    /// Order a log by time first
    #[arg(long, conflicts_with = "gaps")]
    sort: bool,
    #[command(flatten)]
    time: TimeArgs,
    #[command(flatten)]
    weighting: WeightingArgs,

    #[command(flatten)]
    pub(super) read: ReadArgs,
}

#[derive(clap::Args)]
pub(super) struct TimeArgs {
    /// Expire an edge unless it is seen again within this time, such as 7d or 1mo
    #[arg(long, value_name = "DURATION")]
    pub(super) window: Option<Span>,
    /// Accept updates that are far out of time order
    #[arg(long)]
    allow_late: bool,
    /// Take an update that moves the clock further than this for a bad line
    #[arg(long, value_name = "DURATION")]
    max_jump: Option<Span>,
    /// What a jump in the offsets of a partition does
    #[arg(long, value_name = "ACTION", default_value = "warn")]
    gaps: Gaps,
}

impl TimeArgs {
    pub(super) fn tolerance(&self) -> Tolerance {
        Tolerance { allow_late: self.allow_late, max_jump: self.max_jump, gaps: self.gaps }
    }
}

impl LoadArgs {
    pub(crate) fn load(&self, path: &Path, context: &Context) -> Result<&'static Graph> {
        Ok(&self.load_with_history(path, context)?.graph)
    }

    /// Whether a flag was given that only an update log can obey.
    pub(super) fn describes_a_log(&self) -> bool {
        !matches!(self.stop(), Stop::End) || self.sort || self.time.window.is_some()
    }

    /// Whether a flag asks for weights. A state may have them without.
    pub(super) fn is_weighted(&self) -> bool {
        self.weighting.weights().is_some() || self.read.options().weighted
    }

    fn stop(&self) -> Stop {
        let by_time = self.at_time.map(Stop::At).or(self.before.map(Stop::Before));
        self.at.map(Stop::Seq).or(by_time).unwrap_or_default()
    }

    pub(super) fn loader(&self, context: &Context) -> Loader {
        Loader {
            read: self.read.options(),
            weights: self.weighting.weights(),
            window: self.time.window,
            tolerance: self.time.tolerance(),
            sort: self.sort,
            stop: self.stop(),
            largest_component: self.largest_component,
            monitor: context.shared_monitor(),
        }
    }

    /// The graph is never freed: the process ends sooner without that.
    pub(super) fn load_with_history(
        &self,
        path: &Path,
        context: &Context,
    ) -> Result<&'static Loaded> {
        let loaded = self.loader(context).load(path)?;
        context.stat("updates", loaded.seq);
        context.stat("ignored", loaded.ignored);
        context.stat("bad_lines", loaded.bad_lines);
        for setting in loaded.left_behind.iter().filter(|setting| is_left_out(setting.name())) {
            tracing::warn!(
                "{} is kept with {setting}, which applies here only if it is given",
                path.display()
            );
        }
        let (nodes, edges) = (loaded.graph.node_count(), loaded.graph.edge_count());
        tracing::info!("{}: {nodes} nodes and {edges} edges", path.display());
        Ok(Box::leak(Box::new(loaded)))
    }
}

/// Whether the command has this flag, and was run without it.
fn is_left_out(flag: &str) -> bool {
    let mut program = super::Cli::command();
    let Ok(matches) = program.try_get_matches_from_mut(std::env::args_os()) else { return false };
    matches.subcommand().is_some_and(|(name, given)| {
        let mut flags = program.find_subcommand(name).into_iter().flat_map(|it| it.get_arguments());
        flags.any(|it| it.get_id() == flag)
            && given.value_source(flag) != Some(ValueSource::CommandLine)
    })
}
