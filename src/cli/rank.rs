//! `nearmost rank`

use std::path::{Path, PathBuf};

use super::graph_args::GraphArgs;
use super::ranking_args::RankingArgs;
use super::view_args::TimedOutputArgs;
use super::{Context, values};
use crate::formats::one_from_stdin;
use crate::measure::Bound;
use crate::model::diagnostic::{Kind, message, setting};
use crate::model::error::{Error, Result};
use crate::model::graph::Graph;
use crate::model::report::Report;
use crate::output::{ReportWriter, stdout, write_assignments};
use crate::rank::{self, Options};

#[derive(clap::Args)]
pub(super) struct Args {
    /// How --measure closeness spares searches; the ranking is the same
    #[arg(long, default_value = "auto")]
    bound: Bound,
    /// Improve the greedy group by swaps until none helps
    #[arg(long, requires = "group", conflicts_with = "verify")]
    refine: bool,
    /// Score the group of these nodes instead of finding one
    #[arg(long, value_name = "NODE,...", allow_negative_numbers = true)]
    #[arg(conflicts_with_all = ["group", "refine", "verify"])]
    score_group: Vec<String>,
    /// Start the group from these members, and add --group more
    #[arg(long, value_name = "NODE,...", allow_negative_numbers = true)]
    #[arg(requires = "group", conflicts_with = "score_group")]
    keep: Vec<String>,
    /// Also write a CSV of each target with its nearest member of the group
    #[arg(long, value_name = "FILE")]
    assignments: Option<PathBuf>,

    /// Report twice: before and after the updates of LOG
    #[arg(long, value_name = "LOG")]
    apply: Option<PathBuf>,

    // One ranking keeps no caches, but a script may pass all three commands the same flags.
    #[arg(long, hide = true, value_parser = values::size)]
    memory: Option<usize>,
    #[command(flatten)]
    graph: GraphArgs,
    #[command(flatten)]
    ranking: RankingArgs,
    #[command(flatten)]
    output: TimedOutputArgs,
}

impl Args {
    pub(super) fn run(self, context: &Context) -> Result<()> {
        let GraphArgs { path, load } = &self.graph;
        one_from_stdin(self.ranking.counted.files().chain(&self.apply).chain([path]))?;
        let inputs = self.ranking.counted.files().chain(&self.apply).chain([path]);
        self.assignments
            .iter()
            .try_for_each(|output| refuse_to_overwrite(output, inputs.clone()))?;
        let read = load.read.options();
        let options = Options {
            choices: self.ranking.choices(&read)?,
            strict: read.strict,
            assignments: self.assignments.is_some(),
            ..Options::new()
        };
        let before = load.load_with_history(path, context)?;
        let after =
            self.apply.as_ref().map(|log| load.loader(context).apply(before, log)).transpose()?;
        let options = options.bound(self.bound).refine(self.refine).verify(self.ranking.verify);
        let options = options
            .keep(listed(&before.graph, &self.keep))
            .score_group(listed(&before.graph, &self.score_group));

        let style = self.output.style(&read);
        let (mut writer, mut service) = (ReportWriter::new(stdout(), style), None);
        for loaded in [before].into_iter().chain(&after) {
            let report = rank::rank(&loaded.graph, &options, context.monitor())?;
            context.clear_progress();
            let report = Report { seq: loaded.seq, time: loaded.time, ..report };
            writer.write(&report)?;
            service = report.service;
        }
        writer.flush()?;
        let Some((path, service)) = self.assignments.as_ref().zip(service) else { return Ok(()) };
        std::fs::write(path, write_assignments(&service, style.raw_labels))
            .map_err(|error| Error::io(format!("cannot write {}", path.display()), error))
    }
}

fn refuse_to_overwrite<'a>(
    output: &Path,
    mut inputs: impl Iterator<Item = &'a PathBuf>,
) -> Result<()> {
    let file = output.canonicalize().ok().filter(|path| path.is_file());
    if file.is_some() && inputs.any(|input| input.canonicalize().ok() == file) {
        return Err(Kind::BadSetting.error(message!(
            setting("assignments"),
            " would overwrite the input ",
            output,
            "; name another file"
        )));
    }
    Ok(())
}

/// The labels in the values of a flag. A value that is a label by itself is not split at its commas.
fn listed<'a>(graph: &'a Graph, values: &'a [String]) -> impl Iterator<Item = &'a str> {
    values.iter().flat_map(|value| {
        let is_label = graph.labels.find(value).is_some();
        value.split(move |c| c == ',' && !is_label).map(str::trim)
    })
}
