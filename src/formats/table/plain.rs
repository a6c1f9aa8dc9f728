//! The fast path: lines of two simple labels, perhaps with an operation and whole numbers.
//!
//! It takes a line only if the general path would read it the same way without a note.

use super::Table;
use crate::formats::columns::Columns;
use crate::formats::context::{Context, Topic};
use crate::formats::fields::{SPACES, is_digits};
use crate::formats::roles::{ByRole, Role};
use crate::formats::scan::{each, small_pair};
use crate::formats::sink::Sink;
use crate::model::decimal::Decimal;
use crate::model::labels::{Labels, MAX_LABEL_BYTES};
use crate::model::time::Time;
use crate::model::update::{Change, Update};

const WARMED_LINES: usize = 32;

/// What follows the labels in a line without an operation.
#[derive(Clone, Copy, PartialEq)]
enum Third {
    Nothing,
    Time,
    Ignored,
    /// The same, but the first 0 needs a warning.
    IgnoredUnlessZero,
    Weight,
    WeightAndTime,
}

pub(super) struct Shape<'a> {
    gaps: [u8; 2],
    has_operations: bool,
    has_weights: bool,
    /// `None` if lines without an operation are not plain.
    third: Option<Third>,
    /// Starts a line that may repeat the header.
    header_start: Option<&'a str>,
}

impl Table {
    pub(super) fn plain_shape(&self, context: &Context) -> Option<Shape<'_>> {
        let (layout, options) = (&self.layout, &context.options);
        let gaps = match layout.delimiter {
            _ if !options.missing.is_empty() || !options.ops.0.is_empty() => return None,
            _ if self.lone_row.is_some() || layout.has_tuples || self.is_reconsidering() => {
                return None;
            }
            SPACES => [b' ', b'\t'],
            delimiter @ (b'\t' | b',' | b';' | b'|') => [delimiter; 2],
            _ => return None,
        };
        let is_narrow = |it: &&Columns| it.width() <= 3 + usize::from(options.weighted);
        let columns = layout.columns.as_ref().filter(is_narrow);
        let columns = columns.filter(|it| self.records.is_announced && it.is_simple());
        let third = columns.and_then(|columns| {
            let mut plain = ByRole::default();
            (plain[Role::Source], plain[Role::Target]) = (Some(0), Some(1));
            plain[Role::Weight] = options.weighted.then_some(2);
            let last = columns.width() - 1;
            plain[Role::Time] = columns.places[Role::Time].filter(|&at| at == last && at > 1);
            let checks_zero =
                !columns.zero_checks.is_empty() && !context.has_told(Topic::ZeroWeight);
            match (columns.width(), options.weighted, plain[Role::Time]) {
                _ if columns.places != plain => None,
                (2, false, _) => Some(Third::Nothing),
                (3, false, Some(_)) => Some(Third::Time),
                (3, false, None) if checks_zero => Some(Third::IgnoredUnlessZero),
                (3, false, None) => Some(Third::Ignored),
                (3, true, _) => Some(Third::Weight),
                (4, true, Some(_)) => Some(Third::WeightAndTime),
                _ => None,
            }
        });
        // The first operation takes the general path, which remembers it.
        let has_operations = self.has_operations(context) && context.has_operations;
        let header_start = layout.header.as_ref().map(|header| header.first_name());
        ((has_operations || third.is_some()) && !context.comments.are_unusual()).then_some(Shape {
            gaps,
            has_operations,
            has_weights: options.weighted,
            third,
            header_start,
        })
    }
}

impl Shape<'_> {
    pub(super) fn read(&self, text: &str, context: &mut Context, sink: &mut Sink<'_>) -> usize {
        let takes_numbers = sink.builds_graph()
            && context.has_whole_label
            && !self.has_weights
            && !self.header_start.is_some_and(is_digits);
        let (mut at, mut warm_to) = (0, 0);
        while !sink.is_full() {
            if takes_numbers
                && let Some((edge, time, next)) = self.numbers(text.as_bytes(), at, context)
            {
                sink.push_numbers(edge, false);
                time.into_iter().for_each(|time| sink.pass_time(time));
                at = next;
            } else if let Some((change, has_op, end)) = self.change(text, at, context) {
                // Finding a long label takes four reads in a row, and a short one too few to gain.
                if matches!(change, Change::Insert(u, _) if u.len() >= 8)
                    && at >= warm_to
                    && let Some(labels) = sink.cold_labels()
                {
                    warm_to = self.warm_up(labels, text, at, context);
                }
                // Each kind of line has a push of its own, which spares it the fields that it lacks.
                let bytes = text.as_bytes();
                if bytes[end] == b'\n' && self.is_whole(change, has_op) {
                    sink.push(change.into());
                    at = end + 1;
                } else if !self.is_gap(bytes[end]) {
                    break;
                } else if self.has_weight(change) {
                    let rest = self.weighted_rest(change.into(), has_op, text, end + 1, context);
                    let Some((update, next)) = rest else { break };
                    sink.push(update);
                    at = next;
                } else {
                    let rest = self.last_number(has_op, bytes, end + 1, context);
                    let Some((time, next)) = rest else { break };
                    sink.push(Update { time, ..change.into() });
                    at = next;
                }
            } else {
                break;
            }
            sink.line += 1;
        }
        at
    }

    #[inline(always)]
    fn is_gap(&self, byte: u8) -> bool {
        byte == self.gaps[0] || byte == self.gaps[1]
    }

    /// The sign that is the operation of the line at `start`.
    #[inline(always)]
    fn op(&self, bytes: &[u8], start: usize) -> Option<u8> {
        let &[sign, gap] = bytes.get(start..)?.first_chunk()?;
        (self.has_operations && matches!(sign, b'+' | b'-') && self.is_gap(gap)).then_some(sign)
    }

    /// The two small numbers that the line at `start` inserts, any time, and the start of the
    /// next line.
    #[inline(always)]
    fn numbers(
        &self,
        bytes: &[u8],
        start: usize,
        context: &Context,
    ) -> Option<([u32; 2], Option<Time>, usize)> {
        if self.third == Some(Third::Nothing)
            && let Some((edge, b'\n', next)) = small_pair(bytes, start, self.gaps)
        {
            return Some((edge, None, next));
        }
        let has_op = self.op(bytes, start) == Some(b'+');
        let (edge, end, rest) = small_pair(bytes, start + 2 * usize::from(has_op), self.gaps)?;
        if !self.is_gap(end) {
            return (has_op && end == b'\n').then_some((edge, None, rest));
        }
        self.last_number(has_op, bytes, rest, context).map(|(time, next)| (edge, time, next))
    }

    /// Readies the labels of some lines from `at` on, and tells where those lines end.
    #[inline(never)]
    fn warm_up(&self, labels: &Labels, text: &str, mut at: usize, context: &Context) -> usize {
        let mut ahead = [""; 2 * WARMED_LINES];
        for ends in ahead.as_chunks_mut().0 {
            let Some((change, _, end)) = self.change(text, at, context) else { break };
            if let Change::Insert(u, v) = change {
                *ends = [u, v];
            }
            at = end + text.as_bytes()[end..].iter().take_while(|&&it| it != b'\n').count() + 1;
        }
        labels.warm_up(ahead);
        at
    }

    /// The change that the line at `start` opens with, whether it has an operation, and the end of
    /// its labels.
    #[inline(always)]
    fn change<'t>(
        &self,
        text: &'t str,
        start: usize,
        context: &Context,
    ) -> Option<(Change<'t>, bool, usize)> {
        let bytes = text.as_bytes();
        let (first, has_op) = (*bytes.get(start)?, self.op(bytes, start).is_some());
        // Comments, ticks and signed labels start with these.
        if !has_op && (first < b'0' || first == b'@' || self.third.is_none()) {
            return None;
        }
        let u_start = start + 2 * usize::from(has_op);
        let u_end = simple_end(bytes, u_start).filter(|&end| self.is_gap(bytes[end]))?;
        let v_end = simple_end(bytes, u_end + 1)?;
        let (u, v) = (text.get(u_start..u_end)?, text.get(u_end + 1..v_end)?);
        if !context.has_whole_label && (is_digits(u) || is_digits(v))
            || u.ends_with(".0")
            || v.ends_with(".0")
            || self.header_start.is_some_and(|name| name.eq_ignore_ascii_case(u))
        {
            return None;
        }
        let change = if first == b'-' { Change::Delete(u, v) } else { Change::Insert(u, v) };
        Some((change, has_op, v_end))
    }

    #[inline(always)]
    fn has_weight(&self, change: Change<'_>) -> bool {
        self.has_weights && matches!(change, Change::Insert(..))
    }

    /// Whether a line may end with its labels.
    #[inline(always)]
    fn is_whole(&self, change: Change<'_>, has_op: bool) -> bool {
        !self.has_weight(change) && (has_op || self.third == Some(Third::Nothing))
    }

    /// The number at `start` if it is a time, and the start of the next line.
    #[inline(always)]
    fn last_number(
        &self,
        has_op: bool,
        bytes: &[u8],
        start: usize,
        context: &Context,
    ) -> Option<(Option<Time>, usize)> {
        let (number, end) = whole_number(bytes, start).filter(|&(_, end)| bytes[end] == b'\n')?;
        match if has_op { Third::Time } else { self.third? } {
            Third::Time => Some((Some(context.times.plain(number)?), end + 1)),
            Third::Ignored => Some((None, end + 1)),
            Third::IgnoredUnlessZero if number > 0 => Some((None, end + 1)),
            _ => None,
        }
    }

    /// Adds the weight at `start`, and any time after it.
    #[inline(never)]
    fn weighted_rest<'t>(
        &self,
        update: Update<'t>,
        has_op: bool,
        text: &str,
        start: usize,
        context: &Context,
    ) -> Option<(Update<'t>, usize)> {
        let bytes = text.as_bytes();
        let end = simple_end(bytes, start)?;
        let update = update.with_weight(Decimal::parse(text.get(start..end)?).ok()?);
        if bytes[end] == b'\n' {
            return (has_op || self.third == Some(Third::Weight)).then_some((update, end + 1));
        }
        let has_time =
            self.is_gap(bytes[end]) && (has_op || self.third == Some(Third::WeightAndTime));
        let (number, end) =
            whole_number(bytes, end + 1).filter(|&(_, end)| has_time && bytes[end] == b'\n')?;
        Some((update.at(context.times.plain(number)?), end + 1))
    }
}

/// The end of the run of bytes from `#` to `z`, but for `,` and `;`, that starts at `start`.
///
/// `None` if the run is empty or too long, or ends too near the end of `bytes`.
#[inline(always)]
fn simple_end(bytes: &[u8], start: usize) -> Option<usize> {
    let mut end = start;
    loop {
        let word = u64::from_le_bytes(*bytes.get(end..)?.first_chunk()?);
        // Each term sets the top bit of the bytes that fail its test. A carry or borrow can spoil
        // only bytes after the first of those.
        let below = word.wrapping_sub(each(b'#'));
        let above = word.wrapping_add(each(0x7f - b'z')) | word;
        let commas = (word ^ each(b',')).wrapping_sub(each(1));
        let semicolons = (word ^ each(b';')).wrapping_sub(each(1));
        let stops = (below | above | commas | semicolons) & each(0x80);
        if stops != 0 {
            end += stops.trailing_zeros() as usize / 8;
            return (start < end && end - start <= MAX_LABEL_BYTES).then_some(end);
        }
        end += 8;
    }
}

/// The value and the end of the digits at `start`, which some other byte must follow.
#[inline(always)]
fn whole_number(bytes: &[u8], start: usize) -> Option<(u64, usize)> {
    let mut number = 0u64;
    for (len, byte) in bytes.get(start..)?.iter().take(20).enumerate() {
        match byte.wrapping_sub(b'0') {
            digit @ 0..=9 => number = number.wrapping_mul(10).wrapping_add(digit.into()),
            _ => return (len > 0).then_some((number, start + len)),
        }
    }
    None
}
