//! The flags that divide a command among machines. Every build knows them, to say how to get it.

use std::num::NonZeroU64;
use std::path::PathBuf;
use std::time::Duration;

use super::Context;
use crate::measure::ScoreOptions;
use crate::model::error::{Error, Result};
use crate::model::graph::Graph;
use crate::model::time::Span;
use crate::runtime::Job;

pub(super) const HEADING: &str = "Several machines";

#[derive(clap::Args)]
#[command(next_help_heading = HEADING)]
pub(super) struct ClusterArgs {
    /// Divide the work among the processes in FILE, one host:port a line; process 0 prints
    #[arg(long, value_name = "FILE", requires = "process", value_hint = clap::ValueHint::FilePath)]
    hosts: Option<PathBuf>,
    /// Which line of --hosts this process is, counted from 0
    #[arg(long, value_name = "I", requires = "hosts")]
    process: Option<usize>,
    /// The secret that all processes share, required off loopback [default: $NEARMOST_SECRET]
    #[arg(long, value_name = "FILE", requires = "hosts", value_hint = clap::ValueHint::FilePath)]
    secret_file: Option<PathBuf>,
    /// Give up unless all processes connect within this time
    #[arg(long, value_name = "DURATION", requires = "hosts", default_value = "60s", value_parser = timeout)]
    connect_timeout: Duration,
    /// Give up when a process has been silent for this long
    #[arg(long, value_name = "DURATION", requires = "hosts", default_value = "30s", value_parser = timeout)]
    peer_timeout: Duration,
    /// Take N updates or nodes at a time [default: fitted to the pace]
    #[arg(long, value_name = "N", requires = "hosts")]
    segment: Option<NonZeroU64>,
}

/// The ranking on the process that prints it.
pub(super) type Scored = Option<crate::measure::scores::Ranking>;

impl ClusterArgs {
    pub(super) fn is_on(&self) -> bool {
        self.hosts.is_some()
    }

    pub(super) fn prints(&self) -> bool {
        self.process.is_none_or(|process| process == 0)
    }

    /// Refuses `flag` beside `--hosts` if it is `given`.
    pub(super) fn refuse(&self, given: bool, flag: &str, reason: &str) -> Result<()> {
        if self.is_on() && given {
            return Err(Error::Invalid(format!("--hosts cannot go with {flag}: {reason}")));
        }
        Ok(())
    }
}

#[cfg(feature = "cluster")]
impl ClusterArgs {
    /// Connects to the other processes, and leaves the job only its share.
    pub(super) fn divide(
        &self,
        job: &mut Job,
        after: Option<u64>,
        context: &'static Context,
    ) -> Result<()> {
        crate::cluster::replay(job, self.options(), after, context)
    }

    /// Scores the graph that `load` reads, together with the other processes.
    pub(super) fn score(
        &self,
        context: &'static Context,
        load: impl FnOnce() -> Result<(&'static Graph, ScoreOptions)>,
    ) -> Result<Scored> {
        let seat = crate::cluster::Seat::take(self.options())?;
        let (graph, options) = load()?;
        crate::cluster::scores(seat, graph, &options, context.threads(), context)
    }

    fn options(&self) -> crate::cluster::Options {
        crate::cluster::Options {
            hosts: self.hosts.clone().unwrap_or_default(),
            process: self.process.unwrap_or_default(),
            secret_file: self.secret_file.clone(),
            connect_timeout: self.connect_timeout,
            peer_timeout: self.peer_timeout,
            segment: self.segment,
        }
    }
}

#[cfg(not(feature = "cluster"))]
impl ClusterArgs {
    pub(super) fn divide(&self, _: &mut Job, _: Option<u64>, _: &Context) -> Result<()> {
        Err(Self::not_built())
    }

    pub(super) fn score(
        &self,
        _: &Context,
        _: impl FnOnce() -> Result<(&'static Graph, ScoreOptions)>,
    ) -> Result<Scored> {
        Err(Self::not_built())
    }

    fn not_built() -> Error {
        Error::Invalid(
            "--hosts needs the `cluster` feature, which this build lacks; in nearmost's source, \
             run `cargo install --locked --path . --features cluster`"
                .into(),
        )
    }
}

fn timeout(text: &str) -> Result<Duration, &'static str> {
    const MILLISECOND: i128 = 1_000_000;
    const WEEK: i128 = 7 * 86_400_000 * MILLISECOND;
    match text.parse() {
        Ok(Span::Nanos(nanos)) if (100 * MILLISECOND..=WEEK).contains(&nanos) => {
            Ok(Duration::from_nanos(nanos as u64))
        }
        _ => Err("expected a duration from 100ms to 1w, such as 30s"),
    }
}
