//! Reads the weight of an edge, or tells that it is dropped.

use std::fmt::Display;

use super::columns::names::is_among;
use super::context::{Context, Topic};
use super::problem::{Parsed, Problem, as_typed};
use crate::model::decimal::{Decimal, NotDecimal};
use crate::model::diagnostic::{Kind, Place, message, setting};
use crate::model::error::Result;

/// Reads a weight exactly.
#[inline]
pub(super) fn weight_of(text: &str, has_decimal_comma: bool) -> Parsed<Decimal> {
    let weight = match Decimal::parse(text) {
        Err(NotDecimal::NoNumber) if has_decimal_comma => {
            Decimal::parse(&text.replacen(',', ".", 1))
        }
        outcome => outcome,
    };
    weight.map_err(|fault| match text {
        "" => message!(
            "the edge's weight is missing; ",
            setting("weight"),
            " names the column or attribute that holds it"
        )
        .into(),
        _ => format!("the weight {text:?} {fault}").into(),
    })
}

/// The value of the key `weight`, or of the chosen one, in the `{…}` that NetworkX writes.
pub(super) fn in_python_dict<'a>(data: &'a str, context: &Context) -> &'a str {
    let name = context.options.weight.as_deref().unwrap_or("weight");
    let after = |quote| data.split_once(&format!("{quote}{name}{quote}:"));
    let rest = after('\'').or_else(|| after('"')).map_or("", |(_, rest)| rest);
    let value = rest.split([',', '}']).next().unwrap_or_default();
    // NumPy writes `np.float64(0.5)`.
    value.rsplit('(').next().unwrap_or_default().trim_matches([' ', ')', '\'', '"'])
}

#[inline]
pub(super) fn is_zero(text: &str) -> bool {
    text.starts_with(['0', '-', '.'])
        && text.contains('0')
        && text.bytes().all(|byte| b"0.,-+eE".contains(&byte))
}

impl Context {
    /// Reads the weight in a format's own place for it, or tells that `what` is dropped.
    #[inline]
    pub(super) fn own_weight(
        &mut self,
        what: impl Display,
        text: &str,
        ends: [&str; 2],
        line: u64,
    ) -> Parsed<Option<Decimal>> {
        if self.options.weighted {
            return weight_of(text, true).map(Some);
        }
        if !text.is_empty() {
            self.note_ignored(what, ends);
        }
        if is_zero(text) && ends[0] != ends[1] {
            self.warn_of_zero(None, line)?;
        }
        Ok(None)
    }

    /// Like `own_weight`, in a format that gives an edge without one the weight 1.
    #[inline]
    pub(super) fn weight_or_one(
        &mut self,
        what: impl Display,
        text: Option<&str>,
        ends: [&str; 2],
        line: u64,
    ) -> Parsed<Option<Decimal>> {
        match text {
            Some(text) => self.own_weight(what, text, ends, line),
            None => Ok(self.options.weighted.then_some(Decimal::ONE)),
        }
    }

    /// Tells that weights were asked for, but the file declares that it has none.
    pub(super) fn note_unit_weights(&self) {
        if self.options.weighted {
            self.note(Kind::Status, "the file has no weights, so each edge has the weight 1");
        }
    }

    /// Warns of a 0 in a dropped weight, which may stand in a `column`.
    #[cold]
    pub(super) fn warn_of_zero(&mut self, column: Option<&str>, line: u64) -> Result<()> {
        if self.has_told(Topic::ZeroWeight) {
            return Ok(());
        }
        let (place, reader) = match column {
            Some(name) => (format!("a 0 in column {name}"), setting("weight").to(as_typed(name))),
            None => ("the weight 0".to_owned(), setting("weighted")),
        };
        let text = message!(
            Place::line_alone(line),
            " has {place}, and still makes an edge; if 0 means no tie, use ",
            reader,
            " ",
            setting("weight_is").to("strength")
        );
        self.warn(Topic::ZeroWeight, text)
    }

    /// Refuses a name of the weight in a format whose edges have one value, without a name.
    pub(super) fn check_weight_name(&self) -> Parsed {
        match self.options.weight.as_deref() {
            _ if self.options.shares_weight => Ok(()),
            None => Ok(()),
            Some(name) if is_among(&name.to_lowercase(), "weight value length 3") => Ok(()),
            Some(name) => Err(Problem::Fatal(message!(
                setting("weight"),
                " names {name:?}, but this format has no names for its values; ",
                setting("weighted"),
                " reads its own weights"
            ))),
        }
    }
}
