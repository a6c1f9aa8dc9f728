//! KONECT: a line `% FORMAT WEIGHTS`, then `u v [weight [time]]`.

use super::context::Context;
use super::counts::skip_counts;
use super::fields::{is_numeric, trim};
use super::input::Lines;
use super::parser::LineParser;
use super::problem::Parsed;
use super::sink::Sink;
use crate::model::update::Update;

const WEIGHTS: [&str; 9] = [
    "unweighted",
    "positive",
    "posweighted",
    "signed",
    "multisigned",
    "weighted",
    "multiweighted",
    "dynamic",
    "multiposweighted",
];

#[derive(Default)]
pub(super) struct Konect {
    /// `None` if the graph is bipartite or has no header.
    directed: Option<bool>,
    is_bipartite: bool,
    is_dynamic: bool,
    labels: [String; 2],
}

impl Konect {
    /// Reads the opening comment.
    pub(super) fn of(comment: &str) -> Option<Self> {
        let mut words = trim(comment).strip_prefix('%')?.split_ascii_whitespace();
        let (directed, is_bipartite) = match words.next()? {
            "sym" => (Some(false), false),
            "asym" => (Some(true), false),
            "bip" => (None, true),
            _ => return None,
        };
        let weights = words.next().or(Some("unweighted")).filter(|word| WEIGHTS.contains(word))?;
        Some(Self { directed, is_bipartite, is_dynamic: weights == "dynamic", ..Self::default() })
    }

    pub(super) fn open(self, lines: &mut Lines, context: &mut Context) -> Self {
        context.declared = self.directed;
        skip_counts(self.is_bipartite, lines, context);
        self
    }
}

impl LineParser for Konect {
    fn line(&mut self, line: &str, context: &mut Context, sink: &mut Sink<'_>) -> Parsed {
        if context.passes_over(line, sink.line) {
            return Ok(());
        }
        let mut words = trim(line).split([' ', '\t', ',']).filter(|word| !word.is_empty());
        let [Some(mut u), Some(mut v), weight, time, None] = std::array::from_fn(|_| words.next())
        else {
            return Err(
                "expected KONECT's `SOURCE TARGET [WEIGHT [TIME]]`; --format names another format"
                    .into(),
            );
        };
        let width = 2 + usize::from(weight.is_some()) + usize::from(time.is_some());
        if *context.comments.width.get_or_insert(width) == 3 && width == 2 {
            return Err("expected 3 fields, as in the first edge; if that line holds counts, \
                --skip-lines passes over it"
                .into());
        }
        context.check_label(u)?;
        context.check_label(v)?;
        if self.is_bipartite {
            for ((label, side), number) in self.labels.iter_mut().zip(["L", "R"]).zip([u, v]) {
                label.clear();
                label.extend([side, number]);
            }
            [u, v] = [&self.labels[0], &self.labels[1]];
        }
        let update = match weight.unwrap_or("1") {
            "1" | "+1" => Update::insert(u, v),
            "-1" if self.is_dynamic => Update::delete(u, v),
            other if self.is_dynamic => {
                return Err(
                    format!("expected 1 or -1 in a dynamic network, but found {other:?}").into()
                );
            }
            other if is_numeric(other) => {
                context.note_ignored("column 3, the weight,", [u, v]);
                Update::insert(u, v)
            }
            other => {
                return Err(format!("expected a number as the weight, but found {other:?}").into());
            }
        };
        let update = context.times.stamp(update, time.unwrap_or_default())?;
        sink.push_edge(update, self.directed == Some(false) && context.doubles_undirected());
        Ok(())
    }
}
