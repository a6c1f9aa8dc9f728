//! The lines of a log: `+ u v [weight] [time]`, `- u v [time]`, `+ u`, `- u` and `@ time`.

use super::Table;
use crate::formats::columns::{run_like_timestamps, timestamps_question};
use crate::formats::context::{Context, Topic};
use crate::formats::fields::{Fields, SPACES, trim};
use crate::formats::problem::Parsed;
use crate::formats::record::{Spelling, update_of};
use crate::formats::roles::{ByRole, Role};
use crate::formats::sink::Sink;
use crate::model::diagnostic::{Kind, Place, message, setting};

pub(super) fn starts_with_operation(row: &Fields) -> bool {
    matches!(row.get(0), "+" | "-" | "@")
}

/// Among spaces, quotes make a label of an operation. Spreadsheets quote any cell.
pub(super) fn is_operation(row: &Fields, line: &str, delimiter: u8) -> bool {
    starts_with_operation(row) && !(delimiter == SPACES && trim(line).starts_with('"'))
}

/// Asks before the times of a log without weights are taken for its weights.
pub(super) fn check_weights(rows: &[Fields], context: &Context) -> Parsed {
    let insertions = || rows.iter().filter(|row| row.get(0) == "+" && row.filled_len() > 3);
    let is_last = insertions().all(|row| row.filled_len() == 4);
    match insertions().next() {
        Some(first)
            if context.options.weighted
                && context.options.weight.is_none()
                && is_last
                && run_like_timestamps(insertions().map(|row| row.get(3))) =>
        {
            Err(timestamps_question("4", first.get(3)))
        }
        _ => Ok(()),
    }
}

impl Table {
    pub(super) fn operation(&mut self, context: &mut Context, sink: &mut Sink<'_>) -> Parsed {
        let has_weight = context.options.weighted && self.fields.get(0) == "+";
        let most = if self.fields.get(0) == "@" { 2 } else { 4 + usize::from(has_weight) };
        if self.fields.len() > most {
            self.fields.join_runs(1, |run| context.times.is_date(run));
        }
        let (fields, op) = (&self.fields, self.fields.get(0));
        let roles: &[Role] = match (op, fields.filled_len()) {
            ("@", 2) => &[Role::Time],
            ("@", _) => return Err("expected `@ TIME`".into()),
            (_, 2) if fields.len() == 2 => &[Role::Node],
            (_, 2..=5) if has_weight => &[Role::Source, Role::Target, Role::Weight, Role::Time],
            (_, 2..=4) => &[Role::Source, Role::Target, Role::Time],
            _ => {
                let weight = if has_weight { " WEIGHT" } else { "" };
                let mut text = message!(
                    "expected `{op} SOURCE TARGET{weight} [TIME]` or `{op} NODE`; a label with a \
                     space needs quotes, and ",
                    setting("columns").to("op,source,target,_"),
                    " reads other layouts"
                );
                if op == "+" && fields.filled_len() == 5 {
                    text.push(message!(
                        "; ",
                        setting("weighted"),
                        " reads a weight before the time"
                    ));
                }
                return Err(text.into());
            }
        };
        let mut values = ByRole::default();
        values[Role::Op] = op;
        roles.iter().zip(1..).for_each(|(&role, at)| values[role] = fields.get(at));
        let spelling =
            Spelling { has_decimal_comma: self.records.has_decimal_comma, has_names: false };
        let update = update_of(&mut values, spelling, context)?;
        let node = values[Role::Node];
        if self.layout.delimiter == SPACES
            && node.contains([',', ';', '|', '\u{a0}'])
            && context.is_first(Topic::DelimiterInNode)
        {
            let line = Place::line_alone(sink.line);
            context.note(Kind::Guess, message!(line, " is about one node, {node:?}, not an edge"));
        }
        if context.survey.columns.is_empty() && roles.len() > 1 {
            let names = ["op", "source", "target", "weight", "time"].into_iter();
            let names =
                names.filter(|&name| has_weight || name != "weight").take(fields.filled_len());
            context.survey.columns =
                names.zip(1..).map(|(name, n)| (name, n.to_string())).collect();
        }
        update.into_iter().for_each(|update| sink.push(update));
        Ok(())
    }
}
