//! Writes a run's reports in the chosen format.

use std::io::Write;

use super::{Format, Style, TextBuffer, csv, jsonl, table};
use crate::model::error::Result;
use crate::model::report::Report;

/// Buffers reports and hands them to `out` whole. What is not flushed is lost.
pub(crate) struct ReportWriter<W> {
    buffer: TextBuffer<W>,
    pub(crate) style: Style,
    started: bool,
}

impl<W: Write> ReportWriter<W> {
    pub(crate) fn new(out: W, style: Style) -> Self {
        Self { buffer: TextBuffer::new(out), style, started: false }
    }

    /// Whether the text follows an earlier run's, which has the header.
    pub(crate) fn continuing(self, started: bool) -> Self {
        Self { started, ..self }
    }

    pub(crate) fn write(&mut self, report: &Report) -> Result<()> {
        let text = &mut self.buffer.text;
        let started = std::mem::replace(&mut self.started, true);
        match self.style.format {
            Format::Jsonl => jsonl::write_report(text, report, self.style),
            Format::Csv => {
                if !started {
                    text.extend_from_slice(csv::REPORT_HEADER);
                }
                csv::write_report(text, report, self.style);
            }
            Format::Table => {
                if started {
                    text.push(b'\n');
                }
                table::write_report(text, report, self.style);
            }
        }
        self.buffer.send_if_full()
    }

    pub(crate) fn flush(&mut self) -> Result<()> {
        self.buffer.flush()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::output::samples;

    fn written(format: Format, reports: &[Report]) -> String {
        let mut out = Vec::new();
        let mut writer = ReportWriter::new(&mut out, Style::from(format));
        reports.iter().for_each(|report| writer.write(report).unwrap());
        writer.flush().unwrap();
        String::from_utf8(out).unwrap()
    }

    #[test]
    fn a_table_shows_every_part_of_a_report() {
        insta::assert_snapshot!(written(Format::Table, &[Report::default(), samples::full()]), @r"
        seq 0  nodes 0  edges 0

        seq 3  time 2004-04-15T14:56:01Z  nodes 4  edges 3  after + c d
        rank  node  score
           1  東京  12.5
           2  c      2.25  entered
        left: a
        group  node  gain
            1  東京  12.5
            2  c     -0.5
        score        12.0
        tracked  score
        d        1.8333333333333333
        =e       absent
        ");
    }

    #[test]
    fn csv_has_one_header_and_a_row_for_each_node() {
        insta::assert_snapshot!(written(Format::Csv, &[Report::default(), samples::full()]), @r"
        seq,time,kind,rank,node,score
        3,1082040961,top,1,東京,12.5
        3,1082040961,top,2,c,2.25
        3,1082040961,group,1,東京,12.0
        3,1082040961,group,2,c,12.0
        3,1082040961,tracked,,d,1.8333333333333333
        3,1082040961,tracked,,'=e,
        ");
    }

    #[test]
    fn no_label_puts_a_control_character_in_a_table() {
        let mut rng = fastrand::Rng::with_seed(3);
        let reports: Vec<_> = (0..500).map(|_| samples::random(&mut rng)).collect();
        assert!(!written(Format::Table, &reports).contains(|c: char| c.is_control() && c != '\n'));
    }
}
