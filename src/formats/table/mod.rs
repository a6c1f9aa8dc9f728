//! Edge lists, update logs and tables: one update a line, in fields.

mod columns;
mod delimiter;
mod header;
mod layout;
mod plain;

pub(super) use delimiter::guess_delimiter;
pub(super) use layout::open;

use self::columns::{Columns, RowKind, edge_type};
use self::header::{Header, evidence};
use super::context::{Context, Topic};
use super::counts::Counts;
use super::fields::{Fields, SPACES, delimiter_name, is_digits, is_numeric, trim};
use super::parser::LineParser;
use super::problem::{Parsed, Problem, counted};
use super::record::update_of;
use super::roles::{ByRole, Role};
use super::sink::Sink;
use super::weights::weight_of;
use crate::model::time::is_clock;
use crate::model::update::{Change, Update};

struct Table {
    delimiter: u8,
    header: Option<Header>,
    /// Settled by the first row that has no operation.
    columns: Option<Columns>,
    /// The guesses so far with their flags, for the note that the first edge brings.
    guesses: Vec<String>,
    /// A first line that could be counts, and the number of rows after it.
    opening_counts: Option<Counts>,
    rows: u64,
    /// A first row that had to pass for an edge, as no other had arrived.
    lone_row: Option<Fields>,
    fields: Fields,
}

impl Table {
    /// Whether a first field of `+`, `-` or `@` is an operation.
    fn has_operations(&self, context: &Context) -> bool {
        self.header.is_none() && context.options.columns.is_none()
    }

    /// Reads `+ u v [time]`, `- u v [time]`, `+ u`, `- u` or `@ time`.
    fn operation(&mut self, context: &mut Context, sink: &mut Sink<'_>) -> Parsed {
        context.has_operations = true;
        let has_weight = context.options.weighted && self.fields.get(0) == "+";
        if self.fields.len() > 2 + 2 * usize::from(self.fields.get(0) != "@") {
            self.fields.join_runs(1, |run| context.times.is_date(run));
        }
        let fields = &self.fields;
        let (u, v) = (fields.get(1), fields.get(2));
        let (change, time) = match (fields.get(0), fields.filled_len()) {
            ("@", 2) => (Change::Tick, u),
            ("@", _) => return Err("expected `@ TIME`".into()),
            ("+", 2) if fields.len() == 2 => (Change::AddNode(u), ""),
            ("-", 2) if fields.len() == 2 => (Change::RemoveNode(u), ""),
            ("+", 3..=5) if has_weight => (Change::Insert(u, v), fields.get(4)),
            ("+", 3 | 4) => (Change::Insert(u, v), fields.get(3)),
            ("-", 3 | 4) => (Change::Delete(u, v), fields.get(3)),
            (_, 2) => return Err("the edge's target is empty".into()),
            (op, _) => {
                return Err(format!(
                    "expected `{op} SOURCE TARGET [TIME]` or `{op} NODE`; a label with a space \
                     needs quotes, and --columns op,source,target,_ reads other layouts"
                )
                .into());
            }
        };
        match change {
            Change::Insert(..) | Change::Delete(..) => {
                context.check_label(u)?;
                context.check_label(v)?;
            }
            Change::AddNode(_) | Change::RemoveNode(_) => {
                context.check_label(u)?;
                if self.delimiter == SPACES && u.contains([',', ';', '|', '\u{a0}']) {
                    let note =
                        format_args!("line {} is about one node, {u:?}, not an edge", sink.line);
                    context.note_once(Topic::DelimiterInNode, note);
                }
            }
            Change::Tick => {}
        }
        let has_weight = has_weight && matches!(change, Change::Insert(..));
        let weight = has_weight.then(|| weight_of(fields.get(3))).transpose()?;
        sink.push(Update { weight, ..context.times.stamp(change.into(), time)? });
        Ok(())
    }

    /// Reads a line that has no operation of the log's grammar.
    fn row(
        &mut self,
        line: &str,
        kind: RowKind,
        context: &mut Context,
        sink: &mut Sink<'_>,
    ) -> Parsed {
        let expected = self.columns.as_ref().map(|columns| columns.width);
        if self.delimiter == SPACES && expected != Some(self.fields.len()) {
            self.fields.join_runs(0, |run| context.times.is_date(run));
        }
        let fields = &self.fields;
        if self.header.as_ref().is_some_and(|header| header.is_repeated_by(fields)) {
            let note = format_args!("line {} repeats the header and is skipped", sink.line);
            context.note_once(Topic::RepeatedHeader, note);
            return Ok(());
        }
        kind.check(fields, self.delimiter)?;
        let columns = match &mut self.columns {
            Some(columns) => columns,
            unsettled => unsettled.insert(Columns::new(self.header.as_ref(), fields, context)?),
        };
        columns.check_width(fields, self.delimiter, self.header.is_some())?;

        let mut values =
            ByRole(columns.places.0.map(|place| place.map_or("", |at| fields.get(at))));
        let joined;
        if let Some(clock) = columns.clock.map(|at| fields.get(at)).filter(|cell| is_clock(cell)) {
            joined = format!("{} {clock}", values[Role::Time]);
            values[Role::Time] = &joined;
        }
        let update = update_of(&values, context)?;
        let both_ways =
            columns.places[Role::Type].is_some() && leads_both_ways(values[Role::Type], context)?;
        if let Change::Insert(u, v) | Change::Delete(u, v) = update.change {
            if !columns.is_announced {
                columns.is_announced = true;
                self.guesses.extend(columns.guesses(self.header.as_ref(), fields));
                announce(&self.guesses, update, context);
            }
            if let Some(at) = columns.ignored_deletion(fields, self.header.is_some()) {
                let name = self.header.as_ref().and_then(|header| header.name(at));
                let name = name.map_or_else(|| (at + 1).to_string(), str::to_owned);
                context.note_ignored_deletion(fields.get(at), &name, sink.line);
            }
            if kind == (RowKind::WithData { is_empty: false }) {
                context.note_ignored("the data in {…}", [u, v]);
            }
        }
        if self.has_operations(context) && line.starts_with(['+', '-', '@']) {
            let note = format_args!(
                "{:?} on line {} is a label; an operation is a field of its own, as in `- a b`",
                fields.get(0),
                sink.line
            );
            context.note_once(Topic::SignedLabel, note);
        }
        sink.push_edge(update, both_ways);
        Ok(())
    }

    /// Tells if the second row shows the first to have been a header.
    fn check_for_late_header(&self, first: &Fields, context: &Context) -> Parsed {
        let Some(why) = evidence(first, std::slice::from_ref(&self.fields), context) else {
            return Ok(());
        };
        let doubt = format!(
            "the first row was read as an edge, but now looks like a header, as {why}; --header \
             or --no-header settles it"
        );
        // In a bare list of pairs, names and numbers may well mix.
        if self.delimiter == SPACES && first.len() == 2 {
            context.note(doubt);
            return Ok(());
        }
        Err(Problem::Fatal(doubt))
    }

    /// The delimiter of one line. Logs and numeric lists often mix tabs with spaces.
    fn delimiter_of(&self, line: &str, context: &Context) -> u8 {
        let is_spaced = self.delimiter != SPACES
            && self.has_operations(context)
            && context.options.delimiter.is_none()
            && !line.as_bytes().contains(&self.delimiter)
            && (matches!(line.as_bytes(), [b'+' | b'-' | b'@', b' ', ..])
                || self.delimiter == b'\t' && line.split(' ').all(is_numeric));
        if is_spaced { SPACES } else { self.delimiter }
    }
}

impl LineParser for Table {
    fn line(&mut self, line: &str, context: &mut Context, sink: &mut Sink<'_>) -> Parsed {
        if context.passes_over(line, sink.line) {
            return Ok(());
        }
        let delimiter = self.delimiter_of(line, context);
        let may_operate = self.has_operations(context);
        let (line, kind) =
            if may_operate { RowKind::of(line, delimiter) } else { (line, RowKind::Plain) };
        match self.fields.split(line, delimiter) {
            // Only a table's cell may hold a line break. A log must not wait for a stray quote.
            Err(open) if self.header.is_none() => return Err(Problem::Bad(open.into_text())),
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
            self.row(trim(line), kind, context, sink)
        }
    }

    fn plain_lines(&mut self, text: &str, context: &mut Context, sink: &mut Sink<'_>) -> usize {
        let first_line = sink.line;
        let used = self.plain_shape(context).map_or(0, |shape| shape.read(text, context, sink));
        self.rows += sink.line - first_line;
        used
    }

    fn finish(&mut self, context: &mut Context, _: &mut Sink<'_>) -> Parsed {
        // Below this a match is as likely to be chance.
        const TELLING: u64 = 20;
        let edges = self.opening_counts.map_or(0, |counts| counts.edges);
        if edges >= TELLING && edges + 1 == self.rows {
            context.note(format_args!(
                "the first line was read as an edge, but it may count the {} below it; \
                 --skip-lines skips it",
                counted(edges, "line")
            ));
        }
        Ok(())
    }
}

/// Among spaces, quotes make a label of an operation. Spreadsheets quote any cell.
fn is_operation(fields: &Fields, line: &str, delimiter: u8) -> bool {
    matches!(fields.get(0), "+" | "-" | "@")
        && !(delimiter == SPACES && trim(line).starts_with('"'))
}

/// Whether a row of this Gephi `Type` stands for two directed edges.
fn leads_both_ways(cell: &str, context: &mut Context) -> Parsed<bool> {
    match edge_type(cell) {
        Some(true) if context.options.directed.is_none() && context.declared == Some(false) => {
            Err("this edge is directed, but those before it were not; --directed reads a mixed graph".into())
        }
        Some(is_directed) => Ok(!is_directed && context.doubles_undirected()),
        None if cell.is_empty() => Ok(false),
        None => Err(format!(
            "expected the type Directed or Undirected, but found {cell:?}; --columns type=_ ignores it"
        )
        .into()),
    }
}

fn announce(guesses: &[String], first: Update<'_>, context: &Context) {
    if let (Change::Insert(u, v) | Change::Delete(u, v), false) = (first.change, guesses.is_empty())
    {
        let time = first.time.map(|time| format!(" at {time}")).unwrap_or_default();
        context
            .note(format_args!("the first edge is {u:?} to {v:?}{time}: {}", guesses.join("; ")));
    }
}

/// The guess that fields are divided by `delimiter`, for the note.
pub(super) fn delimiter_guess(delimiter: u8) -> String {
    format!("fields are divided by {} (--delimiter)", delimiter_name(delimiter))
}

/// Whether a cell is a number or a time, or stands for a missing one.
fn is_value(cell: &str, context: &Context) -> bool {
    is_digits(cell)
        || is_numeric(cell)
        || context.times.is_evident(cell)
        || ["na", "nan", "null", "none", "inf", "n/a"]
            .iter()
            .any(|word| word.eq_ignore_ascii_case(cell))
}
