//! KONECT: a line `% FORMAT WEIGHTS`, then `u v [weight [time]]`.

use super::context::Context;
use super::counts::{check_promise, skip_counts};
use super::fields::{is_numeric, trim};
use super::input::Lines;
use super::parser::LineParser;
use super::problem::{Parsed, or_other_format};
use super::sink::Sink;
use crate::model::decimal::Decimal;
use crate::model::diagnostic::{message, setting};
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
    is_unweighted: bool,
    labels: [String; 2],
    rows: u64,
    /// Whether the first line has the shape of a line of counts.
    may_have_counts: bool,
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
        let [is_dynamic, is_unweighted] = ["dynamic", "unweighted"].map(|kind| kind == weights);
        Some(Self { directed, is_bipartite, is_dynamic, is_unweighted, ..Self::default() })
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
            return Err(or_other_format("expected KONECT's `SOURCE TARGET [WEIGHT [TIME]]`").into());
        };
        let width = 2 + usize::from(weight.is_some()) + usize::from(time.is_some());
        context.comments.width.get_or_insert(width);
        self.rows += 1;
        if self.rows == 1 {
            context.check_weight_name()?;
            let roles = ["source", "target", "weight", "time"].into_iter().zip(1..=width);
            let roles = roles.filter(|(role, _)| *role != "weight" || context.options.weighted);
            context.survey.columns =
                roles.map(|(role, number)| (role, number.to_string())).collect();
            self.may_have_counts = width == 3 && (self.is_unweighted || Some(v) == weight);
        } else if self.rows == 2 && self.may_have_counts && width == 2 {
            let remedy = message!(setting("skip_lines"), " passes over it");
            return Err(message!(
                "expected 3 fields, as in the first edge; if that line holds counts, ",
                remedy
            )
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
            "1" | "+1" => Update {
                weight: context.options.weighted.then_some(Decimal::ONE),
                ..Update::insert(u, v)
            },
            "-1" if self.is_dynamic => Update::delete(u, v),
            other if self.is_dynamic => {
                return Err(
                    format!("expected 1 or -1 in a dynamic network, but found {other:?}").into()
                );
            }
            other if is_numeric(other) => {
                let weight =
                    context.own_weight("column 3, the weight,", other, [u, v], sink.line)?;
                Update { weight, ..Update::insert(u, v) }
            }
            other => {
                return Err(format!("expected a number as the weight, but found {other:?}").into());
            }
        };
        let update = context.times.stamp(update, time.unwrap_or_default())?;
        sink.push_edge(update, self.directed == Some(false) && context.doubles_undirected());
        Ok(())
    }

    fn finish(&mut self, context: &mut Context, _: &mut Sink<'_>) -> Parsed {
        Ok(check_promise(self.rows, context)?)
    }
}
