//! The arguments of commands that work on one graph.

use std::path::{Path, PathBuf};

use super::Context;
use super::read_args::ReadArgs;
use crate::engine::Tolerance;
use crate::load::{Loaded, Loader};
use crate::model::error::Result;
use crate::model::graph::Graph;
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
    /// Order a log by time first
    #[arg(long)]
    sort: bool,
    #[command(flatten)]
    time: TimeArgs,
    #[command(flatten)]
    pub(super) read: ReadArgs,
}

#[derive(clap::Args)]
pub(super) struct TimeArgs {
    /// Expire an edge unless it is seen again within this time, such as 7d
    #[arg(long, value_name = "DURATION")]
    pub(super) window: Option<Span>,
    /// Accept updates that are far out of time order
    #[arg(long)]
    allow_late: bool,
    /// Take an update that moves the clock further than this for a bad line
    #[arg(long, value_name = "DURATION")]
    max_jump: Option<Span>,
}

impl TimeArgs {
    pub(super) fn tolerance(&self) -> Tolerance {
        Tolerance { allow_late: self.allow_late, max_jump: self.max_jump }
    }
}

impl LoadArgs {
    pub(crate) fn load(&self, path: &Path, context: &Context) -> Result<&'static Graph> {
        Ok(&self.load_with_history(path, context)?.graph)
    }

    /// Whether a flag was given that only an update log can obey.
    pub(super) fn describes_a_log(&self) -> bool {
        self.at.is_some() || self.at_time.is_some() || self.sort || self.time.window.is_some()
    }

    /// The graph is never freed: the process ends sooner without that.
    pub(super) fn load_with_history(
        &self,
        path: &Path,
        context: &Context,
    ) -> Result<&'static Loaded> {
        let loader = Loader {
            read: self.read.options(),
            presume_directed: false,
            window: self.time.window,
            tolerance: self.time.tolerance(),
            sort: self.sort,
            at: self.at,
            at_time: self.at_time,
        };
        let mut loaded = loader.load(path, context.monitor())?;
        context.stat("updates", loaded.seq);
        context.stat("ignored", loaded.ignored);
        context.stat("bad_lines", loaded.bad_lines);
        if self.largest_component {
            let all = loaded.graph.node_count();
            loaded.graph = loaded.graph.largest_component();
            let kept = loaded.graph.node_count();
            if kept < all {
                tracing::warn!("--largest-component keeps {kept} of {all} nodes");
            }
        }
        let (nodes, edges) = (loaded.graph.node_count(), loaded.graph.edge_count());
        tracing::info!("{}: {nodes} nodes and {edges} edges", path.display());
        Ok(Box::leak(Box::new(loaded)))
    }
}
