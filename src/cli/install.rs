//! Shell completions and man pages, made from the same definitions as `--help`.

use std::fs;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use clap::builder::Resettable;
use clap_complete::Shell;
use clap_mangen::Man;
use clap_mangen::roff::{Roff, roman};

use super::{Context, help};
use crate::model::error::{Error, Result};
use crate::output::write_failed;

#[derive(clap::Subcommand)]
#[command(defer = true)]
pub(super) enum Command {
    /// Print the completion script for a shell
    Completions {
        /// The shell that will load the script
        shell: Shell,
    },
    /// Write a man page for each command
    Man {
        /// The folder for the pages; it is created if need be
        #[arg(value_hint = clap::ValueHint::DirPath)]
        dir: PathBuf,
    },
}

impl Command {
    pub(super) fn run(self, _context: &Context) -> Result<()> {
        match self {
            Self::Completions { shell } => {
                // The generator panics on a failed write, so it writes to memory.
                let mut script = Vec::new();
                clap_complete::generate(shell, &mut super::command(), "nearmost", &mut script);
                io::stdout().write_all(&script).map_err(write_failed)
            }
            Self::Man { dir } => fs::create_dir_all(&dir)
                .and_then(|()| write_pages(&super::command(), &[], &dir))
                .map_err(|error| Error::io(format!("cannot write to {}", dir.display()), error)),
        }
    }
}

/// Writes the page of the command that `words` name, and those of the commands under it.
fn write_pages(command: &clap::Command, words: &[&str], dir: &Path) -> io::Result<()> {
    let without_help = |inner: clap::Command| {
        let hidden = inner.is_hide_set() || inner.get_name() == "help";
        inner.hide(hidden)
    };
    let command = command.clone().after_help(Resettable::Reset).mut_subcommands(without_help);
    for inner in command.get_subcommands().filter(|inner| !inner.is_hide_set()) {
        write_pages(inner, &[words, &[inner.get_name()]].concat(), dir)?;
    }
    let man = Man::new(command).source(concat!("nearmost ", env!("CARGO_PKG_VERSION")));
    let mut page = Vec::new();
    man.render(&mut page)?;
    let mut examples = Roff::new();
    examples.control("SH", ["EXAMPLES"]).control("nf", []);
    for example in help::examples(words) {
        examples.text([roman(example)]);
    }
    examples.control("fi", []).to_writer(&mut page)?;
    fs::write(dir.join(man.get_filename()), page)
}
