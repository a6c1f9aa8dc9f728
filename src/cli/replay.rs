//! `nearmost replay`

use std::path::PathBuf;

use super::Context;
use super::cluster_args::{self, ClusterArgs};
use super::run_args::RunArgs;
use crate::model::error::Result;
use crate::session::Input;

#[derive(clap::Args)]
pub(super) struct Args {
    /// Update logs or edge lists; - is stdin
    #[arg(value_name = "LOG", required = true)]
    logs: Vec<PathBuf>,
    /// Keep reading the last log as it grows, and through rotation
    #[arg(long)]
    follow: bool,
    /// Order each log by time first, stably
    #[arg(long, conflicts_with_all = ["follow", "gaps"])]
    sort: bool,
    /// Take each file as the whole graph at the next step, and report once for each
    #[arg(long, conflicts_with_all = ["follow", "sort", "window", "clock", "from_start"])]
    snapshots: bool,
    #[command(flatten)]
    run: RunArgs,
    #[command(flatten)]
    cluster: ClusterArgs,
    /// Continue the output of a run that failed: print only the reports with a greater seq
    #[arg(long, value_name = "SEQ", requires = "hosts", help_heading = cluster_args::HEADING)]
    after_seq: Option<u64>,
}

impl Args {
    pub(super) fn run(self, context: &'static Context) -> Result<()> {
        let Self { logs: paths, follow, sort, snapshots, mut run, cluster, after_seq } = self;
        let input = if snapshots {
            Input::snapshots(paths)
        } else {
            Input::logs(paths).follow(follow).sort(sort)
        };
        if !cluster.is_on() {
            return run.run(input, context);
        }
        let partial = "no process sees the run as it goes; --html draws it afterwards";
        cluster.refuse(run.views.dashboard, "--dashboard", partial)?;
        cluster.refuse(run.views.metrics.is_some(), "--metrics", partial)?;
        cluster.refuse(run.views.listen.is_some(), "--listen", partial)?;
        run.views.html.take_if(|_| !cluster.prints());
        run.run_with(input, context, |job| cluster.divide(job, after_seq, context))
    }
}
