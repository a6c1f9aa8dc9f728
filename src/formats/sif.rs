//! Cytoscape's SIF: `source relation target…` on each line, or a node alone.

use hashbrown::HashSet;

use super::adjlist::push_neighbours;
use super::context::Context;
use super::fields::{Fields, SPACES, is_numeric};
use super::input::Lines;
use super::options::Format;
use super::parser::LineParser;
use super::problem::{Parsed, Problem, or_other_format};
use super::roles::Op;
use super::sink::Sink;
use crate::model::diagnostic::{Kind, message, setting};
use crate::model::error::Result;

pub(super) struct Sif {
    delimiter: u8,
    fields: Fields,
}

impl Sif {
    /// Whether the second fields are a few words that stand between labels.
    pub(super) fn is_evident(rows: &[Fields]) -> bool {
        const USUAL: [&str; 8] = ["pp", "pd", "pr", "rc", "cr", "gl", "pm", "mp"];
        let edges = || rows.iter().filter(|row| row.filled_len() > 1);
        let relations: HashSet<_> = edges().map(|row| row.get(1)).collect();
        let sources: HashSet<_> = rows.iter().map(|row| row.get(0)).collect();
        let targets = || edges().flat_map(|row| row.iter().skip(2));
        let is_relation = |word: &&str| !is_numeric(word) && Op::of(word).is_none();
        let is_even =
            edges().all(|row| row.filled_len() == edges().next().map_or(0, Fields::filled_len));
        let has_numbers = sources.iter().any(|source| is_numeric(source));
        let is_few =
            relations.len() < edges().count() && relations.len() <= 2.max(edges().count() / 4);
        !relations.is_empty()
            && edges()
                .all(|row| row.filled_len() > 2 && Op::of(row.get(0)).is_none_or(|_| has_numbers))
            && (!is_even || edges().all(|row| row.filled_len() == 3))
            && relations.iter().all(|word| is_relation(word) && !sources.contains(word))
            && targets().all(|it| !relations.contains(it) && (has_numbers || !is_numeric(it)))
            && (relations.iter().all(|word| USUAL.contains(word))
                || is_few && targets().any(|target| sources.contains(target)))
    }

    /// A file with any tab divides its fields by tabs alone.
    pub(super) fn open(lines: &mut Lines, context: &mut Context) -> Result<Self> {
        if context.options.weighted {
            return Err(
                lines.error(message!("SIF has no weights; leave out ", setting("weighted")))
            );
        }
        let (mut at, mut has_tab) = (0, false);
        while !has_tab
            && at < 1 << 16
            && let Some(line) = lines.peek(&mut at, context.look_ahead())
        {
            has_tab = line.trim().contains('\t');
        }
        if context.options.format.is_none() && super::detect::extension(&context.name) != "sif" {
            let text = "the second field is read as the relation of SIF, between the ends";
            context.note(Kind::Guess, or_other_format(text));
        }
        context.survey.format = Some(Format::Sif);
        let delimiter = context.options.delimiter.unwrap_or(if has_tab { b'\t' } else { SPACES });
        Ok(Self { delimiter, fields: Fields::default() })
    }
}

impl LineParser for Sif {
    fn line(&mut self, line: &str, context: &mut Context, sink: &mut Sink<'_>) -> Parsed {
        if context.passes_over(line, sink.line) {
            return Ok(());
        }
        self.fields
            .split(line, self.delimiter)
            .map_err(|open| Problem::Bad(open.into_message()))?;
        if self.fields.filled_len() == 2 {
            return Err(
                or_other_format("expected SIF's `SOURCE RELATION TARGET…`, or one node").into()
            );
        }
        let targets = self.fields.iter().take(self.fields.filled_len()).skip(2);
        push_neighbours(self.fields.get(0), targets, context, sink)
    }
}
