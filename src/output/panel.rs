//! Writes the rows of a panel. There can be many millions, so the fields of a look are made once.

use std::io::Write;

use super::columns::{Cell, Columns};
use super::jsonl::{double, string};
use super::{Format, Style, TextBuffer, csv};
use crate::model::error::Result;
use crate::panel::Look;

pub(crate) struct PanelWriter<W> {
    buffer: TextBuffer<W>,
    style: Style,
    names: &'static [&'static str],
    /// Until a table's first rows have been written.
    header: &'static [&'static str],
    columns: Columns,
}

impl<W: Write> PanelWriter<W> {
    pub(crate) fn new(out: W, style: Style, has_window: bool) -> Self {
        let all = &["seq", "time", "nodes", "node", "score", "start"];
        let (mut buffer, names) = (TextBuffer::new(out), &all[..if has_window { 6 } else { 5 }]);
        if style.format == Format::Csv {
            super::table::write_line(&mut buffer.text, &names.join(","));
        }
        Self { buffer, style, names, header: names, columns: Columns::default() }
    }

    pub(crate) fn write(&mut self, look: &Look) -> Result<()> {
        let (style, seq, nodes) = (self.style, look.seq(), look.nodes());
        let is_json = style.format == Format::Jsonl;
        let none = if is_json { "null" } else { "" };
        let text = |time: Option<_>| time.map_or(none.to_owned(), |time| style.time_text(time));
        let (time, start) =
            (text(look.time()), (self.names.len() == 6).then(|| text(look.start())));
        if style.format == Format::Table {
            let row = |(node, score): (&str, Option<f64>)| {
                let (seq, nodes) = (Cell::Number(seq.to_string()), Cell::Number(nodes.to_string()));
                let cells = [
                    seq,
                    Cell::text(&time),
                    nodes,
                    Cell::text(node),
                    score.map_or(Cell::text("absent"), Cell::score),
                ];
                cells.into_iter().chain(start.as_deref().map(Cell::text)).collect()
            };
            let rows: Vec<_> = look.rows().map(row).collect();
            let header = if rows.is_empty() { &[] } else { std::mem::take(&mut self.header) };
            self.columns.write(&mut self.buffer.text, 0, header, &rows);
            return self.buffer.send_if_full();
        }
        let (head, middle, tail) = match is_json {
            true => {
                let start = start.map(|start| format!(",\"start\":{start}")).unwrap_or_default();
                (
                    format!("{{\"seq\":{seq},\"time\":{time},\"nodes\":{nodes},\"node\":"),
                    ",\"score\":",
                    start + "}\n",
                )
            }
            false => (
                format!("{seq},{time},{nodes},"),
                ",",
                start.map(|start| format!(",{start}")).unwrap_or_default() + "\n",
            ),
        };
        for (node, score) in look.rows() {
            let out = &mut self.buffer.text;
            out.extend_from_slice(head.as_bytes());
            if is_json {
                string(out, node)
            } else {
                csv::write_label(out, node, style.raw_labels)
            }
            out.extend_from_slice(middle.as_bytes());
            match score {
                Some(score) => double(out, score),
                None => out.extend_from_slice(none.as_bytes()),
            }
            out.extend_from_slice(tail.as_bytes());
            self.buffer.send_if_full()?;
        }
        Ok(())
    }

    pub(crate) fn flush(&mut self) -> Result<()> {
        self.buffer.flush()
    }
}
