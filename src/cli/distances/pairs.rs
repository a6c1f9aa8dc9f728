//! Pairs of nodes: one from the arguments, or one a line from stdin.

use std::io::Write;
use std::path::Path;

use crate::cli::graph_args::GraphArgs;
use crate::formats::{ReadOptions, Row, Rows};
use crate::load::is_stdin;
use crate::model::diagnostic::Kind;
use crate::model::error::Result;
use crate::model::graph::Graph;
use crate::model::labels::NodeId;
use crate::output::RowWriter;

#[derive(clap::Args)]
#[command(next_help_heading = None)]
pub(in crate::cli) struct PairArgs {
    /// The node to start from; without U and V, pairs are read from stdin, one a line
    #[arg(value_name = "U", requires = "target", allow_negative_numbers = true)]
    source: Option<String>,
    /// The node to reach
    #[arg(value_name = "V", allow_negative_numbers = true)]
    target: Option<String>,
}

impl PairArgs {
    /// Call this before reading the graph, which could otherwise swallow the pairs.
    pub(in crate::cli) fn check(&self, graph: &Path) -> Result<()> {
        if self.source.is_none() && is_stdin(graph) {
            let problem =
                "stdin cannot hold both the graph and the pairs; give the graph as a file";
            return Err(Kind::BadSetting.error(problem));
        }
        Ok(())
    }

    pub(in crate::cli) fn open<'g>(&self, graph: &'g Graph, args: &GraphArgs) -> Result<Pairs<'g>> {
        let given = match self.source.as_ref().zip(self.target.as_ref()) {
            Some((source, target)) => Some((graph.require(source)?, graph.require(target)?)),
            None => None,
        };
        Ok(Pairs { graph, given, read: args.load.read.options() })
    }
}

pub(in crate::cli) struct Pairs<'g> {
    graph: &'g Graph,
    given: Option<(NodeId, NodeId)>,
    read: ReadOptions,
}

impl<'g> Pairs<'g> {
    /// Prints `answer(source, target)` for each pair. Answers are flushed whenever no input is
    /// waiting, and before an error.
    pub(in crate::cli) fn answer<T: serde::Serialize>(
        self,
        mut out: RowWriter<impl Write>,
        mut answer: impl FnMut(&'g str, &'g str) -> Result<T>,
    ) -> Result<()> {
        let outcome = match self.given {
            Some((u, v)) => out.write(&answer(self.graph.name(u), self.graph.name(v))?),
            None => self.answer_stdin(&mut out, answer),
        };
        outcome.and(out.flush())
    }

    fn answer_stdin<T: serde::Serialize>(
        self,
        out: &mut RowWriter<impl Write>,
        mut answer: impl FnMut(&'g str, &'g str) -> Result<T>,
    ) -> Result<()> {
        let Self { graph, read, .. } = self;
        let mut lines = Rows::open(Path::new("-"), &read)?;
        let (mut is_first, mut columns, mut width) = (true, [0, 1], 2);
        while let Some(row) = lines.next()? {
            if std::mem::take(&mut is_first)
                && let Some(named) = header(graph, &row)
            {
                (columns, width) = (named, row.len());
            } else if let [Some(source), Some(target)] = columns.map(|at| row.get(at))
                && row.len() == width
            {
                if let Some(source) = row.node(graph, source)?
                    && let Some(target) = row.node(graph, target)?
                {
                    out.write(&answer(graph.name(source), graph.name(target))?)?;
                }
            } else {
                row.reject(|| {
                    "expected two nodes, divided as on the first line; quote a label with spaces, \
                     or name more columns in a header with source and target"
                        .to_owned()
                })?;
            }
            if !lines.has_waiting() {
                out.flush()?;
            }
        }
        Ok(())
    }
}

/// The columns of the two nodes, if `row` is a header. Nodes that are called so come first.
fn header(graph: &Graph, row: &Row<'_>) -> Option<[usize; 2]> {
    let is_node = |&at: &usize| row.get(at).is_some_and(|it| graph.labels.find(it).is_some());
    row.end_headings().filter(|columns| !columns.iter().all(is_node))
}
