//! The flags that `stream` and `replay` share.

use std::path::PathBuf;

use super::graph_args::{TimeArgs, WeightingArgs};
use super::ranking_args::RankingArgs;
use super::read_args::ReadArgs;
use super::view_args::{TimedOutputArgs, ViewArgs};
use super::{Context, values};
use crate::engine::{Cadence, Choices, Engine};
use crate::formats::one_from_stdin;
use crate::model::error::Result;
use crate::model::settings::Emit;
use crate::model::time::Moment;
use crate::runtime::{self, Job};
use crate::session::{self, Input};

#[derive(clap::Args)]
pub(super) struct RunArgs {
    /// The graph to start from: a file, a log or a state directory [default: empty]
    #[arg(long, value_name = "GRAPH")]
    graph: Option<PathBuf>,
    #[command(flatten)]
    ranking: RankingArgs,
    /// The budget for caches
    #[arg(long, value_name = "SIZE", default_value = "512M", value_parser = values::size)]
    memory: usize,
    #[command(flatten)]
    when: WhenArgs,
    #[command(flatten)]
    weighting: WeightingArgs,

    #[command(flatten)]
    state: StateArgs,
    #[command(flatten)]
    output: TimedOutputArgs,
    #[command(flatten)]
    pub(super) views: ViewArgs,
    #[command(flatten)]
    read: ReadArgs,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Time and reports")]
struct WhenArgs {
    /// Which reports to print [default: changes; all under --every]
    #[arg(long, value_name = "WHICH")]
    emit: Option<Emit>,
    /// Look only after each N-th update, or at each boundary in time, such as 1d or 1mo
    #[arg(long, value_name = "N|DURATION", value_parser = values::cadence)]
    every: Option<Cadence>,
    /// Where boundaries count from [default: a Monday at 00:00; for months, 1 January]
    #[arg(long, value_name = "TIME", allow_negative_numbers = true)]
    origin: Option<Moment>,
    /// Where updates get their times
    #[arg(long, default_value = "log")]
    clock: Clock,
    #[command(flatten)]
    time: TimeArgs,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Clock {
    /// From the input
    Log,
    /// From the system as they arrive; edges expire on a silent feed too
    Wall,
}

#[derive(clap::Args)]
#[command(next_help_heading = "State")]
struct StateArgs {
    /// Keep the state in this directory, and carry on from it
    #[arg(long, value_name = "DIR")]
    state: Option<PathBuf>,
    /// The input is the whole stream again: check and skip the part already applied
    #[arg(long, requires = "state")]
    from_start: bool,
    /// Apply each log as new, even if the state knows it
    #[arg(long, requires = "state", conflicts_with = "from_start")]
    append: bool,
    /// Also write a snapshot after this many updates, or this long
    #[arg(long, requires = "state", value_name = "N|DURATION", value_parser = values::cadence)]
    checkpoint_every: Option<Cadence>,
    /// Do not wait for the disk: faster, and safe against a crash but not a power loss
    #[arg(long, requires = "state")]
    no_sync: bool,
    /// Undo a remembered --normalize
    #[arg(long, conflicts_with = "normalize")]
    no_normalize: bool,
    /// Forget the remembered --track nodes
    #[arg(long, conflicts_with = "track")]
    no_track: bool,
}

impl RunArgs {
    /// Runs to the end of the input, and ends the process.
    pub(super) fn run(self, input: Input, context: &'static Context) -> Result<()> {
        self.run_with(input, context, |_| Ok(()))
    }

    /// [`run`](Self::run), with a last change to the job.
    pub(super) fn run_with(
        self,
        input: Input,
        context: &'static Context,
        adjust: impl FnOnce(&mut Job) -> Result<()>,
    ) -> Result<()> {
        let Self { graph, ranking, memory, when, weighting, state, output, views, read } = self;
        let read = read.options();
        let style = output.style(&read);
        if ranking.counted.files().next().is_some() {
            one_from_stdin(ranking.counted.files().chain(&input.paths).chain(&graph))?;
        }
        let chosen = ranking.choices(&read)?;
        let choices = Choices {
            normalize: chosen.normalize.or(state.no_normalize.then_some(false)),
            tracked: chosen.tracked.or(state.no_track.then(Vec::new)),
            emit: when.emit,
            every: when.every,
            origin: when.origin,
            ..chosen
        };
        let mut engine =
            Engine::builder().memory(memory).threads(context.threads()).verify(ranking.verify);
        (engine.choices, engine.running.tolerance) = (choices, when.time.tolerance());
        (engine.window, engine.weights) = (when.time.window, weighting.weights());
        let options = session::Options::new(engine)
            .input(input)
            .read(read)
            .wall_clock(when.clock == Clock::Wall);
        let options =
            options.from_start(state.from_start).append(state.append).no_sync(state.no_sync);
        let mut options = state.state.into_iter().fold(options, session::Options::state);
        (options.graph, options.checkpoint_every) = (graph, state.checkpoint_every);
        let mut job = Job { options, style, share: None };
        adjust(&mut job)?;
        runtime::run(job, context, |input| views.start(input, style))
    }
}
