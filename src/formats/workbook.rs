//! Turns a sheet of an Excel workbook into lines with tabs, one for each row.

use std::fmt::Write;
use std::io::Cursor;

use calamine::{Data, DataRef, Reader, SheetType, Xlsx, XlsxError};

use super::context::Context;
use super::input::{bad_input, bomb};
use crate::model::error::{Error, Result};

/// Excel keeps 15 digits of a number.
const ROUNDED_FROM: f64 = 1e15;

pub(super) struct Workbook<'a> {
    book: Xlsx<Cursor<&'a [u8]>>,
    name: &'a str,
    /// The most text that a sheet may give.
    limit: u64,
}

impl<'a> Workbook<'a> {
    pub(super) fn open(name: &'a str, bytes: &'a [u8], limit: u64) -> Result<Self> {
        Ok(Self { book: Xlsx::new(Cursor::new(bytes)).map_err(damaged(name))?, name, limit })
    }

    pub(super) fn sheet_names(&self) -> Vec<String> {
        let sheets =
            self.book.sheets_metadata().iter().filter(|sheet| sheet.typ == SheetType::WorkSheet);
        sheets.map(|sheet| sheet.name.clone()).collect()
    }

    /// The text of a sheet, and its number of columns. Empty ones on either side are left out.
    pub(super) fn text_of(&mut self, sheet: &str, context: &Context) -> Result<(String, u32)> {
        let too_large = || bomb(self.name, "workbook's", "save the sheet as CSV");
        let mut reader = self.book.worksheet_cells_reader(sheet).map_err(damaged(self.name))?;
        let (mut cells, mut spelled) = (Vec::new(), String::new());
        while let Some(cell) = reader.next_cell().map_err(damaged(self.name))? {
            context.checkpoint();
            let start = spelled.len();
            spell(cell.get_value(), &mut spelled);
            if spelled.len() as u64 > self.limit {
                return Err(too_large());
            } else if spelled.len() > start {
                cells.push((cell.get_position(), start..spelled.len()));
            }
        }
        cells.sort_by_key(|(position, _)| *position);
        cells.dedup_by_key(|(position, _)| *position);
        let columns = || cells.iter().map(|((_, column), _)| *column);
        let (left, right) = (columns().min().unwrap_or(0), columns().max().unwrap_or(0));
        let (mut text, mut line) = (String::new(), 0);
        for row in cells.chunk_by(|a, b| a.0.0 == b.0.0) {
            let number = row[0].0.0;
            if text.len() as u64 + u64::from(number - line) + u64::from(right - left) > self.limit {
                return Err(too_large());
            }
            text.extend((line..number).map(|_| '\n'));
            let mut at = left;
            for ((_, column), span) in row {
                text.extend((at..*column).map(|_| '\t'));
                at = *column;
                match &spelled[span.clone()] {
                    cell if cell.starts_with('"') && left < right => {
                        _ = write!(text, "\"{}\"", cell.replace('"', "\"\""))
                    }
                    cell => text.push_str(cell),
                }
            }
            text.extend((at..right).map(|_| '\t'));
            line = number;
        }
        Ok((text, (right - left).saturating_add(1)))
    }
}

fn damaged(name: &str) -> impl FnOnce(XlsxError) -> Error {
    move |error| {
        bad_input(name, format!("the workbook is damaged ({error}); save the sheet as CSV"))
    }
}

/// Appends a cell as the table reader takes it. A number has its shortest decimal form.
fn spell(value: &DataRef<'_>, out: &mut String) {
    let flat = |text: &str| text.trim().replace(['\t', '\n', '\r'], " ");
    _ = match value {
        DataRef::SharedString(text) => out.write_str(&flat(text)),
        DataRef::String(text) => out.write_str(&flat(text)),
        // As the spreadsheet shows it, so that a rounded id is seen to be one.
        DataRef::Float(number) if number.abs() >= ROUNDED_FROM => {
            out.write_str(&format!("{number:E}").replace('E', "E+"))
        }
        DataRef::DateTime(time) if time.is_datetime() => {
            let (year, month, day, hour, minute, second, millis) = time.to_ymd_hms_milli();
            let (date, clock) = (
                format!("{year:04}-{month:02}-{day:02}"),
                format!("{hour:02}:{minute:02}:{second:02}"),
            );
            let fraction = if millis == 0 { String::new() } else { format!(".{millis:03}") };
            match time.as_f64() {
                ..1.0 => write!(out, "{clock}{fraction}"),
                days if days.fract() == 0.0 => out.write_str(&date),
                _ => write!(out, "{date} {clock}{fraction}"),
            }
        }
        other => out.write_str(&flat(&Data::from(other.clone()).to_string())),
    };
}
