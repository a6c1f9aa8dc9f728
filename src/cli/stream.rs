//! `nearmost stream`

use std::io::IsTerminal;
use std::path::PathBuf;

use super::Context;
use super::run_args::RunArgs;
use crate::model::error::{Error, Result};
use crate::session::Input;

#[derive(clap::Args)]
pub(super) struct Args {
    #[command(flatten)]
    run: RunArgs,
    /// Taken only to point to `replay`
    #[arg(hide = true)]
    files: Vec<PathBuf>,
}

impl Args {
    pub(super) fn run(self, context: &'static Context) -> Result<()> {
        if let Some(file) = self.files.first() {
            return Err(Error::Invalid(format!(
                "unexpected argument {file:?}: stream reads only stdin, and `nearmost replay` \
                 reads files"
            )));
        }
        if std::io::stdin().is_terminal() {
            tracing::warn!("reading updates such as `+ a b` from the terminal; Ctrl-D ends them");
        }
        self.run.run(Input::stdin(), context)
    }
}
