//! Edge lists, update logs and tables: one update a line, in fields.

mod delimiter;
mod header;
mod matrix;
mod notation;
mod opening;
mod operation;
mod plain;
mod sample;
mod shape;
mod titles;

pub(super) use delimiter::{delimiter_guess, guess_delimiter};
pub(super) use opening::open;
pub(super) use sample::{Ahead, VALUE_LINES};

use self::header::{Header, evidence};
use self::operation::is_operation;
use self::shape::{check_before_data, without_data};
use super::columns::{Columns, Naming};
use super::context::{Context, Topic};
use super::counts::{Counts, check_promise};
use super::fields::{Fields, SPACES, is_numeric, trim};
use super::parser::LineParser;
use super::problem::{Parsed, Problem, counted, stray_markup};
use super::record::Records;
use super::roles::Role;
use super::sink::Sink;
use super::weights::{in_python_dict, is_zero};
use crate::model::diagnostic::{Kind, Place, message, setting};

/// A feed's ends are weighed again whenever its rows double, up to this many.
const RECONSIDERED_ROWS: usize = 64;

/// How the lines of a table are read.
#[derive(Clone, Debug)]
pub(super) struct Layout {
    delimiter: u8,
    has_tuples: bool,
    header: Option<Header>,
    /// `None` until a row without an operation has come.
    columns: Option<Columns>,
}

impl Layout {
    fn has_op_column(&self) -> bool {
        self.columns.as_ref().is_some_and(|columns| columns.places[Role::Op].is_some())
    }

    pub(super) fn is_header(&self, line: &str) -> bool {
        let row = Fields::of(line, self.delimiter).unwrap_or_default();
        self.header.as_ref().is_some_and(|header| header.is_repeated_by(&row))
    }
}

struct Table {
    layout: Layout,
    records: Records,
    /// A first line that could be counts, and the number of rows after it.
    opening_counts: Option<Counts>,
    rows: u64,
    /// A first row that had to pass for an edge, as no other had arrived.
    lone_row: Option<Fields>,
    /// A feed's first rows, while they may still speak for other ends.
    early_rows: Vec<Fields>,
    fields: Fields,
}

impl Table {
    /// Whether a first field of `+`, `-` or `@` is an operation.
    fn has_operations(&self, context: &Context) -> bool {
        self.layout.header.is_none() && context.options.columns.is_none()
    }

    /// Decides the columns under the header, or else under the names in a comment.
    fn settle(
        &mut self,
        comment: Option<Vec<String>>,
        row: &Fields,
        rows: &[Fields],
        context: &mut Context,
    ) -> Parsed {
        let (names, naming) = match (&self.layout.header, comment) {
            (Some(header), _) => (header.column_names(), Naming::Header),
            (None, Some(names)) => (names, Naming::Comment),
            (None, None) => (vec![String::new(); row.len()], Naming::None),
        };
        let columns = Columns::decide(names, naming, row, rows, context)?;
        context.comments.width = Some(columns.width());
        self.layout.columns = Some(columns);
        context.continuation.table = Some(self.layout.clone());
        Ok(())
    }

    /// Reads a line that has no operation of the log's grammar. `data` is NetworkX's `{…}`.
    fn row(
        &mut self,
        line: &str,
        data: Option<&str>,
        context: &mut Context,
        sink: &mut Sink<'_>,
    ) -> Parsed {
        self.layout.join(&mut self.fields, context);
        if self.layout.header.as_ref().is_some_and(|header| header.is_repeated_by(&self.fields)) {
            if context.is_first(Topic::RepeatedHeader) {
                let line = Place::line_alone(sink.line);
                context.note(Kind::Ignored, message!(line, " repeats the header and is skipped"));
            }
            return Ok(());
        }
        if line.starts_with("// ") && context.options.comments.is_none() {
            return Err(stray_markup(line).unwrap_or_default().into());
        }
        data.map_or(Ok(()), |_| check_before_data(&self.fields, self.layout.delimiter))?;
        if self.layout.columns.is_none() {
            let rows = [self.fields.clone()];
            self.settle(None, &rows[0], &rows, context)?;
        }
        let (fields, Some(columns)) = (&self.fields, &self.layout.columns) else { return Ok(()) };
        self.layout.check_width(fields, columns.width())?;
        if self.is_reconsidering() {
            self.early_rows.push(fields.clone());
            if self.early_rows.len().is_power_of_two() {
                columns.reconsider(&self.early_rows, context)?;
            }
        }
        let weight = data.filter(|data| *data != "{}").map(|data| in_python_dict(data, context));
        self.records.read(columns, fields, weight, context, sink)?;
        if let Some(weight) = weight.filter(|_| !context.options.weighted) {
            let end = |role| columns.places[role].map_or("", |at| fields.get(at));
            context.note_ignored("the data in {…}", [end(Role::Source), end(Role::Target)]);
            if is_zero(weight) {
                context.warn_of_zero(None, sink.line)?;
            }
        }
        if self.has_operations(context)
            && line.starts_with(['+', '-', '@'])
            && context.is_first(Topic::SignedLabel)
        {
            let (label, line) = (fields.get(0), Place::line_alone(sink.line));
            let rule = "an operation is a field of its own, as in `- a b`";
            context.note(Kind::Guess, message!("{label:?} on ", line, " is a label; {rule}"));
        }
        Ok(())
    }

    fn is_reconsidering(&self) -> bool {
        self.early_rows.len() < RECONSIDERED_ROWS
            && self.layout.columns.as_ref().is_some_and(|columns| !columns.contenders.is_empty())
    }

    /// Tells if the second row shows the first to have been a header.
    fn check_for_late_header(&self, first: &Fields, context: &mut Context) -> Parsed {
        let Some(why) = evidence(first, std::slice::from_ref(&self.fields), context) else {
            return Ok(());
        };
        let doubt = message!(
            "the first row was read as an edge, but now looks like a header, as {why}; ",
            setting("header"),
            " or ",
            setting("no_header"),
            " settles it"
        );
        // In a bare list of pairs, names and numbers may well mix.
        if self.layout.delimiter == SPACES && first.len() == 2 {
            return Ok(context.warn(Topic::MissedHeader, doubt)?);
        }
        Err(Problem::Ambiguous(doubt))
    }

    /// The delimiter of one line. Logs and numeric lists often mix tabs with spaces.
    fn delimiter_of(&self, line: &str, context: &Context) -> u8 {
        let delimiter = self.layout.delimiter;
        let is_spaced = delimiter != SPACES
            && self.has_operations(context)
            && context.options.delimiter.is_none()
            && !line.as_bytes().contains(&delimiter)
            && (matches!(line.as_bytes(), [b'+' | b'-' | b'@', b' ', ..])
                || delimiter == b'\t' && line.split(' ').all(is_numeric));
        if is_spaced { SPACES } else { delimiter }
    }
}

impl LineParser for Table {
    fn line(&mut self, line: &str, context: &mut Context, sink: &mut Sink<'_>) -> Parsed {
        if context.passes_over(line, sink.line) {
            return Ok(());
        }
        let delimiter = self.delimiter_of(line, context);
        let may_operate = self.has_operations(context);
        let has_header = self.layout.header.is_some();
        let (line, data) = if may_operate { without_data(line, delimiter) } else { (line, None) };
        match self.fields.split(line, delimiter) {
            // Only a table's cell may hold a line break. A log must not wait for a stray quote.
            Err(open) if !has_header => return Err(Problem::Bad(open.into_message())),
            outcome => outcome?,
        }
        if self.fields.filled_len() == 0 && delimiter != SPACES {
            return Ok(());
        }
        self.rows += 1;
        if let Some(first) = self.lone_row.take_if(|_| self.rows > 1) {
            self.check_for_late_header(&first, context)?;
        }
        if may_operate && is_operation(&self.fields, line, delimiter) {
            self.operation(context, sink)
        } else {
            self.row(trim(line), data, context, sink)
        }
    }

    fn plain_lines(&mut self, text: &str, context: &mut Context, sink: &mut Sink<'_>) -> usize {
        let first_line = sink.line;
        let used = self.plain_shape(context).map_or(0, |shape| shape.read(text, context, sink));
        self.rows += sink.line - first_line;
        used
    }

    fn finish(&mut self, context: &mut Context, sink: &mut Sink<'_>) -> Parsed {
        // Below this a match is as likely to be chance.
        const TELLING: u64 = 20;
        let edges = self.opening_counts.map_or(0, |counts| counts.edges);
        if edges >= TELLING && edges + 1 == self.rows {
            let lines = counted(edges, "line");
            let text = message!(
                "the first line was read as an edge, but it may count the {lines} below it; ",
                setting("skip_lines"),
                " skips it"
            );
            context.note(Kind::Guess, text);
        }
        if self.has_operations(context) && context.has_operations && !self.layout.has_op_column() {
            // With `columns`, a leading `+` would be a label.
            context.survey.unpin("columns");
        }
        self.records.finish(context, sink);
        Ok(check_promise(self.rows, context)?)
    }
}
