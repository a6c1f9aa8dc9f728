//! The flags that settle how an input is read.

use encoding_rs::Encoding;

use crate::formats::{ColumnChoice, Format, OpWords, ReadOptions};
use crate::model::time::{TimeUnit, Zone};

const HEADING: &str = "Reading files";

#[derive(Clone, Debug, Default, clap::Args)]
pub(crate) struct ReadArgs {
    /// Read each edge as leading from its source to its target [default: as the format declares]
    #[arg(long, conflicts_with = "undirected", help_heading = HEADING)]
    directed: bool,

    /// Read each edge as leading both ways
    #[arg(long, help_heading = HEADING)]
    undirected: bool,

    /// Count and note bad lines instead of stopping at the first
    #[arg(long, help_heading = HEADING)]
    skip_bad_lines: bool,

    /// Stop at a warning, as at an error
    #[arg(long, help_heading = HEADING)]
    strict: bool,

    /// Read the edges' weights: the format's own, or those in a column of numbers
    #[arg(long, help_heading = HEADING)]
    weighted: bool,

    /// Read the weights from this column or attribute
    #[arg(long, value_name = "NAME", help_heading = HEADING)]
    weight: Option<String>,

    /// The input's format [default: told from its content and name]
    #[arg(long, ignore_case = true, help_heading = HEADING)]
    format: Option<Format>,

    /// The character between fields, or `tab` or `space`
    #[arg(long, value_name = "C", value_parser = delimiter, help_heading = HEADING)]
    delimiter: Option<u8>,

    /// The first row names the columns
    #[arg(long, conflicts_with = "no_header", help_heading = HEADING)]
    header: bool,

    /// The first row is an edge
    #[arg(long, help_heading = HEADING)]
    no_header: bool,

    /// The columns in order (time,source,_,target) or by name (source=sender,target=recipient)
    #[arg(long, help_heading = HEADING)]
    columns: Option<ColumnChoice>,

    /// The words of the op column, as in up=insert,down=delete
    #[arg(long, value_name = "WORD=OP,...", allow_hyphen_values = true, help_heading = HEADING)]
    ops: Option<OpWords>,

    /// Read a cell with this text as empty, such as NA; may repeat
    #[arg(long, value_name = "WORD", allow_negative_numbers = true, help_heading = HEADING)]
    missing: Vec<String>,

    /// The sheet of a workbook, the member of a zip archive, or the network of a Pajek project
    #[arg(long, value_name = "NAME|NUMBER", help_heading = HEADING)]
    part: Option<String>,

    /// Pass over the first N lines
    #[arg(long, value_name = "N", help_heading = HEADING)]
    skip_lines: Option<u64>,

    /// The characters that start a comment line, or '' for none [default: # or %]
    #[arg(long, value_name = "CHARS", help_heading = HEADING)]
    comments: Option<String>,

    /// The node attribute to use as the label, or `id` [default: label, else name, else id]
    #[arg(long, value_name = "ATTRIBUTE", help_heading = HEADING)]
    labels: Option<String>,

    /// The text's encoding, such as shift_jis [default: UTF-8, UTF-16 or Windows-1252]
    #[arg(long, value_name = "NAME", value_parser = ReadOptions::checked_encoding, help_heading = HEADING)]
    encoding: Option<&'static Encoding>,

    /// The unit of numeric times [default: told from the size of the first]
    #[arg(long, value_name = "UNIT", help_heading = HEADING)]
    time_unit: Option<TimeUnit>,

    /// The strptime pattern of the dates, such as %d/%m/%Y, or `excel` for counts of days
    #[arg(long, value_name = "PATTERN", help_heading = HEADING)]
    date_format: Option<String>,

    /// The zone of dates that name none, and of boundaries of a day or more [default: UTC]
    #[arg(long, value_name = "NAME", help_heading = HEADING)]
    pub(super) timezone: Option<Zone>,
}

impl ReadArgs {
    pub(crate) fn options(&self) -> ReadOptions {
        let either = |yes: bool, no: bool| (yes || no).then_some(yes);
        ReadOptions {
            format: self.format,
            directed: either(self.directed, self.undirected),
            skip_bad_lines: self.skip_bad_lines,
            delimiter: self.delimiter,
            header: either(self.header, self.no_header),
            columns: self.columns.clone(),
            ops: self.ops.clone().unwrap_or_default(),
            missing: self.missing.clone(),
            part: self.part.clone(),
            skip_lines: self.skip_lines,
            comments: self.comments.clone(),
            labels: self.labels.clone(),
            encoding: self.encoding,
            date_format: self.date_format.clone(),
            time_unit: self.time_unit,
            timezone: self.timezone,
            strict: self.strict,
            weighted: self.weighted || self.weight.is_some(),
            weight: self.weight.clone(),
            ..ReadOptions::default()
        }
    }
}

fn delimiter(text: &str) -> Result<u8, String> {
    ReadOptions::checked_delimiter(match text {
        "tab" | "\\t" => '\t',
        "space" => ' ',
        _ => text.parse().map_err(|_| "expected one character, `tab` or `space`")?,
    })
}
