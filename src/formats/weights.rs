//! Reads the weight of an edge.

use super::problem::Parsed;
use crate::model::decimal::Decimal;

/// Reads a weight exactly. A field can hold a comma only if commas do not divide it from the next.
#[inline]
pub(super) fn weight_of(text: &str) -> Parsed<Decimal> {
    if text.is_empty() {
        return Err("the edge's weight is missing".into());
    }
    let weight = Decimal::parse(text).or_else(|_| Decimal::parse(&text.replacen(',', ".", 1)));
    weight.map_err(|fault| format!("the weight {text:?} {fault}").into())
}
