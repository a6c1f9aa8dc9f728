//! Prints a decimal with all its digits.

use serde::{Serialize, Serializer};
use serde_json::value::RawValue;

use crate::model::decimal::Decimal;
use crate::output::{Format, Style};

/// A distance in a record.
pub(super) struct Number {
    value: Decimal,
    format: Format,
}

impl Number {
    pub(super) fn new(value: Decimal, style: Style) -> Self {
        Self { value, format: style.format }
    }
}

impl Serialize for Number {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let text = self.value.to_string();
        if self.format == Format::Jsonl {
            let raw = RawValue::from_string(text).map_err(serde::ser::Error::custom)?;
            return raw.serialize(serializer);
        }
        // Tables and CSV pass through `serde_json::Value`, which keeps only a double's digits.
        match text.parse::<serde_json::Number>() {
            Ok(number) if number.to_string() == text => number.serialize(serializer),
            _ => text.serialize(serializer),
        }
    }
}
