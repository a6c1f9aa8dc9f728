//! Writes one record that may hold lists and other records.

use std::io::Write;

use serde::Serialize;
use serde_json::{Map, Value};

use super::columns::{Cell, Columns};
use super::rows::{cell, fields_of, plain};
use super::table::write_line;
use super::{Format, RowWriter, Style, TextBuffer};
use crate::model::decimal::Decimal;
use crate::model::error::Result;

type Fields = Map<String, Value>;

const LONGEST_BAR: f64 = 40.0;

/// Prints and flushes the whole answer of a command.
///
/// A table draws bars for an object that maps numbers to amounts. CSV has a row for each
/// item of a list or such an object, whose name is in the column `kind`, and repeats the other
/// fields in every row.
pub(crate) fn write_record(out: impl Write, style: Style, record: &impl Serialize) -> Result<()> {
    match style.format {
        Format::Jsonl => {
            let mut writer = RowWriter::new(out, style);
            writer.write(record)?;
            writer.flush()
        }
        Format::Csv => write_csv(out, style, fields_of(record)?),
        Format::Table => {
            let mut buffer = TextBuffer::new(out);
            write_table(&mut buffer.text, 0, &fields_of(record)?);
            buffer.flush()
        }
    }
}

fn is_distribution(fields: &Fields) -> bool {
    !fields.is_empty()
        && fields.iter().all(|(key, amount)| Decimal::parse(key).is_ok() && amount.is_number())
}

fn write_table(out: &mut Vec<u8>, indent: usize, fields: &Fields) {
    let is_section = |value: &Value| value.is_object() || value[0].is_object();
    let simple: Vec<_> = (fields.iter().filter(|(_, value)| !is_section(value)))
        .map(|(name, value)| vec![Cell::text(name), Cell::text(&plain(value))])
        .collect();
    Columns::table(out, indent, &[], &simple);
    for (name, section) in fields.iter().filter(|(_, value)| is_section(value)) {
        write_line(out, &format!("{:indent$}{name}", ""));
        match section {
            Value::Object(amounts) if is_distribution(amounts) => {
                Columns::table(out, indent + 2, &[], &bars(amounts));
            }
            Value::Object(inner) => write_table(out, indent + 2, inner),
            list => {
                let header =
                    names(list.as_array().into_iter().flatten().flat_map(Value::as_object));
                let rows: Vec<_> = (list.as_array().into_iter().flatten())
                    .map(|item| header.iter().map(|&name| cell(&item[name])).collect())
                    .collect();
                Columns::table(out, indent + 2, &header, &rows);
            }
        }
    }
}

fn bars(amounts: &Fields) -> Vec<Vec<Cell>> {
    let greatest = amounts.values().filter_map(Value::as_f64).fold(f64::MIN_POSITIVE, f64::max);
    let row = |(key, amount): (&String, &Value)| {
        let length = (amount.as_f64().unwrap_or(0.0) / greatest * LONGEST_BAR).ceil();
        vec![Cell::Number(key.clone()), cell(amount), Cell::Text("█".repeat(length as usize))]
    };
    amounts.iter().map(row).collect()
}

/// Every field name, in order of first appearance.
fn names<'a>(records: impl Iterator<Item = &'a Fields>) -> Vec<&'a str> {
    let mut names = Vec::new();
    for name in records.flat_map(Fields::keys) {
        if !names.contains(&name.as_str()) {
            names.push(name.as_str());
        }
    }
    names
}

fn write_csv(out: impl Write, style: Style, fields: Fields) -> Result<()> {
    let (mut common, mut rows) = (Fields::new(), Vec::new());
    flatten("", fields, &mut common, &mut rows);
    if rows.is_empty() {
        rows.push(Fields::new());
    }
    for row in &mut rows {
        for (name, value) in std::mem::replace(row, common.clone()) {
            let taken = common.contains_key(&name);
            row.insert(if taken { format!("item.{name}") } else { name }, value);
        }
    }
    let mut writer = RowWriter::new(out, style).with_columns(&names(rows.iter()));
    rows.iter().try_for_each(|row| writer.write(row))?;
    writer.flush()
}

fn flatten(prefix: &str, fields: Fields, common: &mut Fields, rows: &mut Vec<Fields>) {
    for (name, value) in fields {
        let name = format!("{prefix}{name}");
        let row = |item: Fields| {
            Fields::from_iter([("kind".to_owned(), name.as_str().into())].into_iter().chain(item))
        };
        match value {
            Value::Array(items) => rows.extend(items.into_iter().map(|item| match item {
                Value::Object(item) => row(item),
                Value::String(_) => row(Fields::from_iter([("node".to_owned(), item)])),
                _ => row(Fields::from_iter([("value".to_owned(), item)])),
            })),
            Value::Object(amounts) if is_distribution(&amounts) => {
                rows.extend(amounts.into_iter().map(|(key, amount)| {
                    row(Fields::from_iter([("value".into(), key.into()), ("count".into(), amount)]))
                }));
            }
            Value::Object(inner) => flatten(&format!("{name}."), inner, common, rows),
            _ => drop(common.insert(name, value)),
        }
    }
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;

    fn written(format: Format, record: &Value) -> String {
        let mut out = Vec::new();
        write_record(&mut out, Style::from(format), record).unwrap();
        String::from_utf8(out).unwrap()
    }

    fn nested() -> Value {
        json!({
            "radius": 2,
            "center": ["a", "@b"],
            "distribution": { "2": 2, "10": 16 },
            "paths": { "mean": 1.5, "top": [{ "node": "a", "score": 0.5 }] },
        })
    }

    #[test]
    fn a_table_has_a_section_for_each_nested_part() {
        insta::assert_snapshot!(written(Format::Table, &nested()), @r"
        radius  2
        center  a, @b
        distribution
           2   2  █████
          10  16  ████████████████████████████████████████
        paths
          mean  1.5
          top
            node  score
            a       0.5
        ");
    }

    #[test]
    fn csv_has_a_row_for_each_item() {
        insta::assert_snapshot!(written(Format::Csv, &nested()), @r"
        radius,paths.mean,kind,node,value,count,score
        2,1.5,center,a,,,
        2,1.5,center,'@b,,,
        2,1.5,distribution,,2,2,
        2,1.5,distribution,,10,16,
        2,1.5,paths.top,a,,,0.5
        ");
    }

    #[test]
    fn an_item_never_hides_a_field_of_the_same_name() {
        let record = json!({ "node": "a", "nodes": ["b"] });
        assert_eq!(written(Format::Csv, &record), "node,kind,item.node\na,nodes,b\n");
    }

    #[test]
    fn a_flat_record_is_one_row() {
        let record = json!({ "node": "a", "farness": 7 });
        assert_eq!(written(Format::Csv, &record), "node,farness\na,7\n");
        assert_eq!(written(Format::Jsonl, &record), "{\"node\":\"a\",\"farness\":7}\n");
    }
}
