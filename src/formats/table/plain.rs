//! The fast path: lines of two simple labels, perhaps with an operation and whole numbers.
//!
//! It takes a line only if the general path would read it the same way without a note.

use super::Table;
use crate::formats::context::{Context, Topic};
use crate::formats::fields::{SPACES, is_digits};
use crate::formats::roles::{ByRole, Role};
use crate::formats::scan::{each, small_number, small_pair};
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
        let columns =
            layout.columns.as_ref().filter(|it| self.records.is_announced && it.is_simple());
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
            } else if let Some((update, next)) = self.line(text, at, context) {
                // Finding a long label takes four reads in a row, and a short one too few to gain.
                if let Some(labels) = sink.cold_labels()
                    && at >= warm_to
                    && matches!(update.change, Change::Insert(u, _) if u.len() >= 8)
                {
                    warm_to = self.warm_up(labels, text, at, context);
                }
                sink.push(update);
                at = next;
            } else {
                break;
            }
            sink.line += 1;
        }
        at
    }

    /// The two small numbers of the line at `start`, any time, and the start of the next line.
    #[inline(always)]
    fn numbers(
        &self,
        bytes: &[u8],
        start: usize,
        context: &Context,
    ) -> Option<([u32; 2], Option<Time>, usize)> {
        if self.third? == Third::Nothing {
            return small_pair(bytes, start, self.gaps).map(|(edge, next)| (edge, None, next));
        }
        let is_gap = |&(_, end, _): &(u32, u8, usize)| end == self.gaps[0] || end == self.gaps[1];
        let (u, _, middle) = small_number(bytes, start).filter(is_gap)?;
        let (v, _, rest) = small_number(bytes, middle).filter(is_gap)?;
        let (number, end) = whole_number(bytes, rest).filter(|&(_, end)| bytes[end] == b'\n')?;
        match self.third? {
            Third::Time => Some(([u, v], Some(context.times.plain(number)?), end + 1)),
            Third::IgnoredUnlessZero if number == 0 => None,
            _ => Some(([u, v], None, end + 1)),
        }
    }

    /// Readies the labels of some lines from `at` on, and tells where those lines end.
    #[inline(never)]
    fn warm_up(&self, labels: &Labels, text: &str, mut at: usize, context: &Context) -> usize {
        let mut ahead = [""; 2 * WARMED_LINES];
        for ends in ahead.as_chunks_mut().0 {
            let Some((update, next)) = self.line(text, at, context) else { break };
            if let Change::Insert(u, v) = update.change {
                *ends = [u, v];
            }
            at = next;
        }
        labels.warm_up(ahead);
        at
    }

    /// The update of the line at `start`, and the start of the next line.
    #[inline(always)]
    fn line<'t>(
        &self,
        text: &'t str,
        start: usize,
        context: &Context,
    ) -> Option<(Update<'t>, usize)> {
        let bytes = text.as_bytes();
        let is_gap =
            |at: usize| bytes.get(at).is_some_and(|b| *b == self.gaps[0] || *b == self.gaps[1]);
        let first = *bytes.get(start)?;
        let has_op = matches!(first, b'+' | b'-') && self.has_operations && is_gap(start + 1);
        // Comments, ticks and signed labels start with these.
        if !has_op && (first < b'0' || first == b'@' || self.third.is_none()) {
            return None;
        }
        let u_start = start + 2 * usize::from(has_op);
        let u_end = simple_end(bytes, u_start).filter(|&end| is_gap(end))?;
        let v_end = simple_end(bytes, u_end + 1)?;
        let (u, v) = (text.get(u_start..u_end)?, text.get(u_end + 1..v_end)?);
        if !context.has_whole_label && (is_digits(u) || is_digits(v))
            || u.ends_with(".0")
            || v.ends_with(".0")
            || self.header_start.is_some_and(|name| name.eq_ignore_ascii_case(u))
        {
            return None;
        }
        let update =
            Update::from(if first == b'-' { Change::Delete(u, v) } else { Change::Insert(u, v) });
        let has_weight = self.has_weights && first != b'-';
        if bytes[v_end] == b'\n' {
            let is_whole = !has_weight && (has_op || self.third == Some(Third::Nothing));
            return is_whole.then_some((update, v_end + 1));
        }
        if !is_gap(v_end) {
            return None;
        }
        if has_weight {
            return self.weighted_rest(update, has_op, text, v_end + 1, context);
        }
        let (number, end) =
            whole_number(bytes, v_end + 1).filter(|&(_, end)| bytes[end] == b'\n')?;
        match self.third {
            _ if has_op => Some((update.at(context.times.plain(number)?), end + 1)),
            Some(Third::Time) => Some((update.at(context.times.plain(number)?), end + 1)),
            Some(Third::Ignored) => Some((update, end + 1)),
            Some(Third::IgnoredUnlessZero) if number > 0 => Some((update, end + 1)),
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
            self.gaps.contains(&bytes[end]) && (has_op || self.third == Some(Third::WeightAndTime));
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
