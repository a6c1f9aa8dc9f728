//! The `nearmost` program: arguments in, validated settings out, one file a command.

mod cluster_args;
mod context;
mod distances;
mod graph_args;
mod heap;
mod help;
mod inspect;
mod install;
mod logging;
mod progress;
mod questions;
mod rank;
mod ranking_args;
mod read_args;
mod replay;
mod run_args;
mod state;
mod stream;
mod values;
mod view_args;

use std::num::NonZeroUsize;
use std::process::ExitCode;

use clap::{CommandFactory, FromArgMatches};

pub use heap::advise_huge_pages;
// The Python package takes and gives these as the command does.
pub use state::state_info;
pub use values::{places, size};

use self::context::Context;
use crate::model::error::Result;

/// Exact top-k harmonic closeness and the most central group on a graph that keeps changing
#[derive(clap::Parser)]
#[command(name = "nearmost", version)]
struct Cli {
    #[command(subcommand)]
    command: Command,
    #[command(flatten)]
    global: GlobalArgs,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Running")]
struct GlobalArgs {
    /// Threads to compute on [default: all cores]
    #[arg(long, global = true, value_name = "N")]
    threads: Option<NonZeroUsize>,
    /// End stderr with one JSON object that counts the work done
    #[arg(long, global = true)]
    stats: bool,
    #[command(flatten)]
    logging: logging::LogArgs,
}

#[derive(clap::Subcommand)]
#[command(defer = true)]
enum Command {
    /// Follow updates on stdin, and report as they arrive
    Stream(Box<stream::Args>),
    /// Replay update logs, in the order given
    Replay(Box<replay::Args>),
    /// Rank the nodes of one graph
    Rank(Box<rank::Args>),
    /// Show how a file would be read
    Inspect(Box<inspect::Args>),
    /// Look at a state directory
    #[command(subcommand)]
    State(state::Command),
    #[command(flatten)]
    Distances(distances::Command),
    #[command(flatten)]
    Questions(questions::Command),
    #[command(flatten)]
    Install(install::Command),
}

impl Command {
    fn run(self, context: &'static Context) -> Result<()> {
        match self {
            Self::Stream(args) => args.run(context),
            Self::Replay(args) => args.run(context),
            Self::Rank(args) => args.run(context),
            Self::Inspect(args) => args.run(context),
            Self::State(command) => command.run(),
            Self::Distances(command) => command.run(context),
            Self::Questions(command) => command.run(context),
            Self::Install(command) => command.run(context),
        }
    }
}

/// The whole command line, for help, completions and man pages.
fn command() -> clap::Command {
    help::decorate(Cli::command())
}

/// Runs the program on the process's arguments.
pub fn main() -> ExitCode {
    heap::prefer_huge_pages();
    // The help is laid out only if the first attempt has something to say.
    let mut matches = Cli::command().try_get_matches().unwrap_or_else(|_| command().get_matches());
    let cli = Cli::from_arg_matches_mut(&mut matches).unwrap_or_else(|error| error.exit());
    cli.global.logging.install();
    let context = Box::leak(Box::new(Context::new(&cli.global)));
    let outcome = context.start().and_then(|()| cli.command.run(context));
    ExitCode::from(context.conclude(outcome.map(|()| 0)))
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_flags_are_consistent() {
        super::command().debug_assert();
    }
}
