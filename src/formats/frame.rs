//! A table that is already in memory, read by the same rules as one in a file.

use std::fmt::{self, Write};
use std::ops::Range;
use std::panic::RefUnwindSafe;
use std::sync::Arc;

use super::columns::{Columns, Naming};
use super::context::{Context, Topic};
use super::fields::Fields;
use super::problem::Parsed;
use super::record::Records;
use super::roles::{Op, ROLES, Role};
use super::sink::Sink;
use super::table::VALUE_LINES;
use crate::model::decimal::Decimal;
use crate::model::error::Result;
use crate::model::time::{Moment, Zone};
use crate::model::update::Update;

/// How many rows are fetched at once. Their cells stay in the processor's cache.
const FETCHED_ROWS: usize = 256;

/// From here on a double lacks some whole numbers.
const ROUNDED_FROM: f64 = (1u64 << 53) as f64;

/// A table in memory, such as a data frame. [`ReadOptions::frame`](super::ReadOptions::frame) lets
/// it stand wherever a file can. Its rows count as lines, from 1.
///
/// ```
/// use nearmost::formats::{Cell, Frame, ReadOptions};
///
/// struct Pairs(Vec<[i32; 2]>);
///
/// impl Frame for Pairs {
///     fn name(&self) -> &str {
///         "<pairs>"
///     }
///     fn column_names(&self) -> Vec<String> {
///         vec!["to".into(), "from".into()]
///     }
///     fn row_count(&self) -> usize {
///         self.0.len()
///     }
///     fn cells<'a>(&'a self, column: usize, rows: std::ops::Range<usize>, out: &mut Vec<Cell<'a>>) {
///         out.extend(self.0[rows].iter().map(|pair| Cell::Integer(pair[column].into())));
///     }
/// }
///
/// let options = ReadOptions::new().directed(true).frame(std::sync::Arc::new(Pairs(vec![[1, 2]])));
/// let graph = nearmost::load::graph("<pairs>", &options)?;
/// assert_eq!(graph.edges().collect::<Vec<_>>(), [("2", "1")]);
/// # Ok::<(), nearmost::Error>(())
/// ```
pub trait Frame: Send + Sync + RefUnwindSafe {
    /// The path that stands for it, which should be that of no file.
    fn name(&self) -> &str;

    /// One for each column. If all are empty, it is read like a table without a header.
    fn column_names(&self) -> Vec<String>;

    /// The number of rows.
    fn row_count(&self) -> usize;

    /// Appends the cells of one column in these rows.
    fn cells<'a>(&'a self, column: usize, rows: Range<usize>, out: &mut Vec<Cell<'a>>);

    /// Whether its edges lead one way, if it knows.
    fn is_directed(&self) -> Option<bool> {
        None
    }

    /// Hears which role, such as `source` or `time`, a column has been given.
    fn read_as(&self, _column: usize, _role: &str) {}
}

impl fmt::Debug for dyn Frame {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}

/// One value of a [`Frame`]. It means what its text would in a file.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Cell<'a> {
    /// An empty cell.
    Missing,
    /// A whole number.
    Integer(i128),
    /// A number, which stands for its shortest decimal form.
    Float(f64),
    /// Text, with any spaces around it.
    Text(&'a str),
    /// A date.
    Date(Moment),
}

impl Cell<'_> {
    fn spelled<'t>(&'t self, text: &'t mut String) -> &'t str {
        text.clear();
        let date = |time| Zone::default().format(time).unwrap_or_else(|| time.to_string());
        _ = match *self {
            Self::Text(text) => return text,
            Self::Missing => Ok(()),
            Self::Integer(number) => text.write_str(itoa::Buffer::new().format(number)),
            // As a spreadsheet shows it, so that a rounded id is seen to be one.
            Self::Float(number) if number.abs() >= ROUNDED_FROM => {
                text.write_str(&format!("{number:E}").replace('E', "E+"))
            }
            Self::Float(number) => write!(text, "{}", number + 0.0),
            Self::Date(Moment::Local(time)) => text.write_str(date(time).trim_end_matches('Z')),
            Self::Date(moment) => text.write_str(&date(moment.time(None, Zone::default()))),
        };
        text
    }
}

/// Reads a frame's rows in order.
pub(super) struct FrameReader {
    frame: Arc<dyn Frame>,
    pub(super) row_count: usize,
    pub(super) next_row: usize,
    /// `None` until they are decided.
    columns: Option<Columns>,
    records: Records,
}

/// The cells of some rows, by column.
struct Block<'a>(Vec<Vec<Cell<'a>>>);

impl<'a> Block<'a> {
    fn fetch(&mut self, frame: &'a dyn Frame, rows: Range<usize>) {
        for (column, cells) in self.0.iter_mut().enumerate() {
            cells.clear();
            frame.cells(column, rows.clone(), cells);
        }
    }

    fn spell(&self, row: usize, fields: &mut Fields, scratch: &mut String) {
        fields.clear();
        self.0.iter().for_each(|cells| fields.push(cells[row].spelled(scratch)));
    }
}

impl FrameReader {
    pub(super) fn new(frame: &Arc<dyn Frame>) -> Self {
        let (frame, records) = (Arc::clone(frame), Records::default());
        Self { row_count: frame.row_count(), frame, next_row: 0, columns: None, records }
    }

    /// Reads until the sink is full, and tells whether the frame ended instead.
    pub(super) fn read(&mut self, context: &mut Context, sink: &mut Sink<'_>) -> Result<bool> {
        let (frame, names) = (Arc::clone(&self.frame), self.frame.column_names());
        let mut block = Block(vec![Vec::new(); names.len()]);
        let (mut fields, mut scratch) = (Fields::default(), String::new());
        while self.next_row < self.row_count {
            let rows = self.next_row..self.row_count.min(self.next_row + FETCHED_ROWS);
            match &context.options.monitor {
                Some(monitor) if sink.builds_graph() => {
                    monitor.progress(rows.start as u64, self.row_count as u64);
                }
                _ => context.checkpoint(),
            }
            block.fetch(&*frame, rows.clone());
            let mut plain = self.plain(context);
            for at in 0..rows.len() {
                if sink.is_full() {
                    return Ok(false);
                }
                self.next_row += 1;
                sink.line = self.next_row as u64;
                if plain.as_ref().is_some_and(|plain| plain.read(&block, at, context, sink)) {
                    continue;
                }
                block.spell(at, &mut fields, &mut scratch);
                let was_announced = self.records.is_announced;
                if let Err(problem) = self.read_row(&names, &fields, context, sink) {
                    let text = fields.iter().collect::<Vec<_>>().join(", ");
                    match problem.is_fatal() {
                        true => return Err(problem.at(&context.name, sink.line, &text)),
                        false => context
                            .bad_lines
                            .reject(|| problem.at(&context.name, sink.line, &text))?,
                    }
                }
                if !was_announced {
                    plain = self.plain(context);
                }
            }
        }
        self.records.finish(context, sink);
        Ok(true)
    }

    fn read_row(
        &mut self,
        names: &[String],
        row: &Fields,
        context: &mut Context,
        sink: &mut Sink<'_>,
    ) -> Parsed {
        if row.filled_len() == 0 {
            return Ok(());
        }
        let columns = match &self.columns {
            Some(columns) => columns,
            None => self.columns.insert(self.decide(names, row, context)?),
        };
        self.records.read(columns, row, None, context, sink)
    }

    /// Decides the columns from `row`, the first that has a cell, and those below it.
    fn decide(&self, names: &[String], row: &Fields, context: &mut Context) -> Parsed<Columns> {
        let (first, count) = (self.next_row - 1, if names.len() > 2 { VALUE_LINES } else { 2 });
        let sample = first..self.row_count.min(first + count);
        let (mut block, mut scratch) = (Block(vec![Vec::new(); names.len()]), String::new());
        block.fetch(&*self.frame, sample.clone());
        let mut rows = vec![Fields::default(); sample.len()];
        rows.iter_mut().enumerate().for_each(|(at, row)| block.spell(at, row, &mut scratch));
        rows.retain(|row| row.filled_len() > 1);
        rows.extend(rows.is_empty().then(|| row.clone()));
        let naming = if names.iter().all(String::is_empty) { Naming::None } else { Naming::Header };
        let columns = Columns::decide(names.to_vec(), naming, &rows[0], &rows, context)?;
        for (role, name) in ROLES {
            columns.places[role].inspect(|&column| self.frame.read_as(column, name));
        }
        Ok(columns)
    }

    fn plain(&self, context: &Context) -> Option<Plain> {
        let (columns, options) = (self.columns.as_ref()?, &context.options);
        let is_plain = self.records.is_announced
            && columns.is_simple()
            && columns.clock.is_none()
            && columns.events.is_empty()
            && columns.places[Role::Weight].is_some() == options.weighted
            && options.missing.is_empty()
            && options.date_format.is_none();
        let own =
            [Role::Source, Role::Target, Role::Time, Role::Weight].map(|it| columns.places[it]);
        let others = (0..columns.width()).filter(|&at| !own.contains(&Some(at)));
        let check = |at| match columns.zero_checks.contains(&at) {
            _ if columns.is_used(at) => (at, Other::MustBeEmpty),
            true if !context.has_told(Topic::ZeroWeight) => (at, Other::MustNotBeZero),
            _ => (at, Other::Ignored),
        };
        // An empty start or type has a meaning too.
        let has_more = [Role::Start, Role::Type].iter().any(|&it| columns.places[it].is_some());
        (is_plain && !has_more).then_some(Plain {
            ends: [own[0]?, own[1]?],
            time: own[2],
            weight: own[3],
            others: others.map(check).collect(),
        })
    }
}

/// The fast path: insertions whose cells need not be spelled and parsed.
///
/// It takes a row only if the general path would read it the same way without a note.
struct Plain {
    ends: [usize; 2],
    time: Option<usize>,
    weight: Option<usize>,
    others: Vec<(usize, Other)>,
}

#[derive(Clone, Copy)]
enum Other {
    MustBeEmpty,
    MustNotBeZero,
    Ignored,
}

impl Plain {
    #[inline(always)]
    fn read(&self, block: &Block<'_>, row: usize, context: &Context, sink: &mut Sink<'_>) -> bool {
        let is_harmless = |&(at, other): &(usize, Other)| match (other, &block.0[at][row]) {
            (_, Cell::Missing) => true,
            (Other::MustBeEmpty, _) | (Other::MustNotBeZero, Cell::Text(_)) => false,
            (Other::MustNotBeZero, cell) => !matches!(cell, Cell::Integer(0) | Cell::Float(0.0)),
            (Other::Ignored, Cell::Text(text)) => Op::of(text) != Some(Op::Delete),
            (Other::Ignored, _) => true,
        };
        if !self.others.iter().all(is_harmless) {
            return false;
        }
        let ends = self.ends.map(|at| &block.0[at][row]);
        if let (None, None, [&Cell::Integer(u), &Cell::Integer(v)]) = (self.time, self.weight, ends)
            && let (Ok(u), Ok(v), true) = (u.try_into(), v.try_into(), context.has_whole_label)
        {
            sink.push_numbers([u, v], false);
            return true;
        }
        self.push_spelled(block, row, context, sink).is_some()
    }

    #[inline(never)]
    fn push_spelled(
        &self,
        block: &Block<'_>,
        row: usize,
        context: &Context,
        sink: &mut Sink<'_>,
    ) -> Option<()> {
        let [mut source, mut target] = [itoa::Buffer::new(); 2];
        let source = label(&block.0[self.ends[0]][row], &mut source, context)?;
        let target = label(&block.0[self.ends[1]][row], &mut target, context)?;
        let mut update = Update::insert(source, target);
        if let Some(at) = self.time {
            update = update.at(match block.0[at][row] {
                Cell::Integer(number) => context.times.plain(number.try_into().ok()?)?,
                Cell::Date(date) if context.times.are_read => context.times.resolve(date),
                _ => return None,
            });
        }
        if let Some(at) = self.weight {
            update = update.with_weight(match block.0[at][row] {
                Cell::Integer(number) => u64::try_from(number).ok()?.into(),
                Cell::Float(number) if number > 0.0 && number < ROUNDED_FROM => {
                    Decimal::try_from(number).ok()?
                }
                _ => return None,
            });
        }
        sink.push(update);
        Some(())
    }
}

#[inline(always)]
fn label<'t>(cell: &Cell<'t>, digits: &'t mut itoa::Buffer, context: &Context) -> Option<&'t str> {
    let label = match *cell {
        Cell::Text(text) => text,
        Cell::Integer(number) => digits.format(i64::try_from(number).ok()?),
        Cell::Float(number) if number.fract() == 0.0 && number.abs() < ROUNDED_FROM => {
            digits.format(number as i64)
        }
        _ => return None,
    };
    context.is_usual_label(label).then_some(label)
}
