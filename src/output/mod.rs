//! Reports and other results as text for people and programs.

mod assignments;
mod columns;
mod csv;
mod graphml;
mod jsonl;
mod panel;
mod record;
mod reports;
mod rows;
mod stdout;
mod table;
pub(crate) mod text;

#[cfg(test)]
pub(crate) mod samples;

use std::io::{self, Write};

pub(crate) use assignments::write_assignments;
pub(crate) use graphml::write_graphml;
pub(crate) use jsonl::write_report as write_json_report;
pub(crate) use panel::PanelWriter;
pub(crate) use record::write_record;
pub(crate) use reports::ReportWriter;
pub(crate) use rows::RowWriter;
pub(crate) use stdout::{Stdout, stdout};

use crate::model::error::{Error, Result};
use crate::model::time::{Time, Zone};

/// The forms that results are printed in.
#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub(crate) enum Format {
    /// Aligned columns for people
    Table,
    /// One JSON object a line
    Jsonl,
    /// Comma-separated values below a header
    Csv,
}

/// How results are printed.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Style {
    pub(crate) format: Format,
    /// Leaves labels that look like formulas as they are in CSV.
    pub(crate) raw_labels: bool,
    pub(crate) times: Times,
    /// The zone that dates are shown in.
    pub(crate) zone: Zone,
}

/// The forms that times are printed in.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
pub(crate) enum Times {
    /// Seconds since 1970; a table shows dates where they are likely meant
    #[default]
    Seconds,
    /// RFC 3339 dates
    Iso,
}

impl From<Format> for Style {
    fn from(format: Format) -> Self {
        Self { format, raw_labels: false, times: Times::Seconds, zone: Zone::default() }
    }
}

impl Style {
    #[inline]
    fn write_time(self, out: &mut Vec<u8>, time: Time) {
        let is_date =
            self.times == Times::Iso || self.format == Format::Table && text::is_date(time);
        match is_date.then(|| self.zone.format(time)).flatten() {
            Some(date) if self.format == Format::Jsonl => jsonl::string(out, &date),
            Some(date) => out.extend_from_slice(date.as_bytes()),
            None => jsonl::seconds(out, time),
        }
    }

    fn time_text(self, time: Time) -> String {
        let mut text = Vec::new();
        self.write_time(&mut text, time);
        String::from_utf8_lossy(&text).into_owned()
    }
}

/// Text on its way out, handed over in large pieces of whole lines.
struct TextBuffer<W> {
    out: W,
    text: Vec<u8>,
}

impl<W: Write> TextBuffer<W> {
    const FULL: usize = 64 << 10;

    fn new(out: W) -> Self {
        Self { out, text: Vec::new() }
    }

    fn send_if_full(&mut self) -> Result<()> {
        if self.text.len() >= Self::FULL { self.flush() } else { Ok(()) }
    }

    fn flush(&mut self) -> Result<()> {
        let sent = self.out.write_all(&self.text).and_then(|()| self.out.flush());
        self.text.clear();
        sent.map_err(write_failed)
    }
}

/// The error of a write to stdout.
pub(crate) fn write_failed(source: io::Error) -> Error {
    Error::io("cannot write the results", source)
}
