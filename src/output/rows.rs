//! Writes any number of flat records that share their fields.

use std::io::Write;

use serde::Serialize;
use serde_json::{Map, Value};

use super::columns::{Cell, Columns};
use super::{Format, Style, TextBuffer, csv};
use crate::model::error::{Error, Result};

/// A table's columns are sized from this many rows at a time.
const ROWS_ALIGNED: usize = 1 << 16;

/// Buffers records and prints one line for each. What is not flushed is lost.
///
/// The fields of the first record are the columns of CSV and tables.
pub(crate) struct RowWriter<W> {
    buffer: TextBuffer<W>,
    style: Style,
    names: Vec<String>,
    header_written: bool,
    columns: Columns,
    waiting: Vec<Vec<Cell>>,
}

impl<W: Write> RowWriter<W> {
    pub(crate) fn new(out: W, style: Style) -> Self {
        Self {
            buffer: TextBuffer::new(out),
            style,
            names: Vec::new(),
            header_written: false,
            columns: Columns::default(),
            waiting: Vec::new(),
        }
    }

    /// Names the columns in advance, so that there is a header even if no record follows.
    pub(crate) fn with_columns(mut self, names: &[&str]) -> Self {
        self.names = names.iter().map(|&name| name.to_owned()).collect();
        self
    }

    pub(crate) fn write(&mut self, record: &impl Serialize) -> Result<()> {
        if self.style.format == Format::Jsonl {
            serde_json::to_writer(&mut self.buffer.text, record).map_err(unprintable)?;
            self.buffer.text.push(b'\n');
            return self.buffer.send_if_full();
        }
        let fields = fields_of(record)?;
        if self.names.is_empty() {
            self.names = fields.keys().cloned().collect();
        }
        if self.style.format == Format::Csv {
            self.catch_up();
            let values = self.names.iter().map(|name| fields.get(name).unwrap_or(&Value::Null));
            write_csv_line(&mut self.buffer.text, values, self.style.raw_labels);
        } else {
            let values = self.names.iter().map(|name| fields.get(name).unwrap_or(&Value::Null));
            self.waiting.push(values.map(cell).collect());
            if self.waiting.len() == ROWS_ALIGNED {
                self.catch_up();
            }
        }
        self.buffer.send_if_full()
    }

    pub(crate) fn flush(&mut self) -> Result<()> {
        self.catch_up();
        self.buffer.flush()
    }

    /// Writes the header if it is due, and the rows that wait to be aligned.
    fn catch_up(&mut self) {
        let due = !self.header_written && !self.names.is_empty();
        self.header_written |= due;
        let header: Vec<&str> = self.names.iter().filter(|_| due).map(String::as_str).collect();
        let text = &mut self.buffer.text;
        match self.style.format {
            Format::Table => self.columns.write(text, 0, &header, &self.waiting),
            Format::Csv if due => super::table::write_line(text, &header.join(",")),
            Format::Csv | Format::Jsonl => {}
        }
        self.waiting.clear();
    }
}

pub(super) fn fields_of(record: &impl Serialize) -> Result<Map<String, Value>> {
    match serde_json::to_value(record).map_err(unprintable)? {
        Value::Object(fields) => Ok(fields),
        value => Ok(Map::from_iter([("value".to_owned(), value)])),
    }
}

fn unprintable(error: serde_json::Error) -> Error {
    Error::Failed(format!("cannot print a result: {error}"))
}

fn write_csv_line<'a>(out: &mut Vec<u8>, values: impl Iterator<Item = &'a Value>, raw: bool) {
    for (index, value) in values.enumerate() {
        if index > 0 {
            out.push(b',');
        }
        match value {
            Value::Null => {}
            Value::String(label) => csv::write_label(out, label, raw),
            other => csv::write_label(out, &other.to_string(), true),
        }
    }
    out.push(b'\n');
}

pub(super) fn cell(value: &Value) -> Cell {
    match value {
        Value::Number(number) => Cell::Number(number.to_string()),
        other => Cell::text(&plain(other)),
    }
}

/// A value as running text.
pub(super) fn plain(value: &Value) -> String {
    match value {
        Value::Null => "-".to_owned(),
        Value::String(text) => text.clone(),
        Value::Array(items) => items.iter().map(plain).collect::<Vec<_>>().join(", "),
        other => other.to_string(),
    }
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;

    fn written(format: Format, records: &[Value]) -> String {
        let mut out = Vec::new();
        let mut writer =
            RowWriter::new(&mut out, Style::from(format)).with_columns(&["node", "score"]);
        records.iter().for_each(|record| writer.write(record).unwrap());
        writer.flush().unwrap();
        writer.flush().unwrap();
        String::from_utf8(out).unwrap()
    }

    #[test]
    fn each_record_is_a_line_below_one_header() {
        let records =
            [json!({ "node": "=a,b", "score": -10.5 }), json!({ "node": "c\n", "score": null })];
        assert_eq!(
            written(Format::Jsonl, &records),
            "{\"node\":\"=a,b\",\"score\":-10.5}\n{\"node\":\"c\\n\",\"score\":null}\n"
        );
        assert_eq!(written(Format::Csv, &records), "node,score\n\"'=a,b\",-10.5\n\"c\n\",\n");
        assert_eq!(written(Format::Table, &records), "node  score\n=a,b  -10.5\nc\\n   -\n");
    }

    #[test]
    fn no_records_leave_only_the_header() {
        assert_eq!(written(Format::Csv, &[]), "node,score\n");
        assert_eq!(written(Format::Jsonl, &[]), "");
    }
}
