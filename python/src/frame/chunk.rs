//! A run of one column's cells, in the memory layouts of NumPy and Arrow.

#![allow(unsafe_code)]

use std::any::Any;
use std::ops::Range;
use std::sync::Arc;

use nearmost::formats::Cell;
use nearmost::{Moment, Time};

use super::Column;

pub const SECOND: i64 = 1_000_000_000;
pub const DAY: i64 = 86_400 * SECOND;

/// A value of fixed width, in the machine's byte order.
#[derive(Clone, Copy)]
pub enum Number {
    /// With its width in bytes.
    Signed(usize),
    Unsigned(usize),
    Float(usize),
    /// 128 bits, of which this many digits are decimal places.
    Decimal(i32),
    /// A count of steps of `nanos` since 1970.
    Date {
        width: usize,
        nanos: i64,
        is_utc: bool,
    },
    /// 64 bits that count steps of this many nanoseconds. The cell has seconds.
    Duration(i64),
}

impl Number {
    /// From a `typestr` such as `<i8` or `<M8[ns]`.
    pub fn of_numpy(kind: &str, is_utc: bool) -> Option<Self> {
        let native = if cfg!(target_endian = "little") { '<' } else { '>' };
        let kind = kind.strip_prefix([native, '|'])?;
        let (kind, unit) = kind.split_once('[').unwrap_or((kind, ""));
        let nanos = match unit {
            "D]" => Some(DAY),
            "s]" => Some(SECOND),
            "ms]" => Some(1_000_000),
            "us]" => Some(1_000),
            "ns]" => Some(1),
            _ => None,
        };
        let (letter, width) = kind.split_at_checked(1)?;
        Some(match (letter, width.parse().ok()?) {
            ("i", width @ (1 | 2 | 4 | 8)) => Self::Signed(width),
            ("u" | "b", width @ (1 | 2 | 4 | 8)) => Self::Unsigned(width),
            ("f", width @ (4 | 8)) => Self::Float(width),
            ("M", 8) => Self::Date { width: 8, nanos: nanos?, is_utc },
            ("m", 8) => Self::Duration(nanos?),
            _ => return None,
        })
    }

    pub fn width(self) -> usize {
        match self {
            Self::Signed(width) | Self::Unsigned(width) | Self::Float(width) => width,
            Self::Date { width, .. } => width,
            Self::Decimal(_) => 16,
            Self::Duration(_) => 8,
        }
    }

    /// # Safety
    /// `at` points to as many bytes as the number is wide.
    #[inline(always)]
    unsafe fn read(self, at: *const u8) -> Cell<'static> {
        // SAFETY: each read is of the number's width, and any bits are a valid value.
        unsafe {
            match self {
                Self::Signed(width) => Cell::Integer(signed(at, width).into()),
                Self::Unsigned(width) => {
                    Cell::Integer((signed(at, width) as u64 & u64::MAX >> (64 - 8 * width)).into())
                }
                // By way of its shortest decimal form, so that 0.1 stays 0.1.
                Self::Float(4) => {
                    float(at.cast::<f32>().read_unaligned().to_string().parse().unwrap_or(f64::NAN))
                }
                Self::Float(_) => float(at.cast::<f64>().read_unaligned()),
                Self::Decimal(0) => Cell::Integer(at.cast::<i128>().read_unaligned()),
                Self::Decimal(places) => {
                    let text = format!("{}e{}", at.cast::<i128>().read_unaligned(), -places);
                    float(text.parse().unwrap_or(f64::NAN))
                }
                // The least value is NumPy's NaT.
                Self::Date { width, nanos, is_utc } => match signed(at, width) {
                    i64::MIN => Cell::Missing,
                    steps => {
                        let time = Time::from_nanos(i128::from(steps) * i128::from(nanos));
                        Cell::Date(if is_utc { Moment::Date(time) } else { Moment::Local(time) })
                    }
                },
                Self::Duration(nanos) => match signed(at, 8) {
                    i64::MIN => Cell::Missing,
                    steps if nanos >= SECOND => {
                        Cell::Integer(i128::from(steps) * i128::from(nanos / SECOND))
                    }
                    steps => Cell::Float(steps as f64 / (SECOND / nanos) as f64),
                },
            }
        }
    }
}

/// # Safety
/// `at` points to `width` bytes, which is 1, 2, 4 or 8.
#[inline(always)]
unsafe fn signed(at: *const u8, width: usize) -> i64 {
    // SAFETY: the caller's promise.
    unsafe {
        match width {
            1 => at.cast::<i8>().read().into(),
            2 => at.cast::<i16>().read_unaligned().into(),
            4 => at.cast::<i32>().read_unaligned().into(),
            _ => at.cast::<i64>().read_unaligned(),
        }
    }
}

fn float(value: f64) -> Cell<'static> {
    if value.is_nan() { Cell::Missing } else { Cell::Float(value) }
}

/// A cell that was copied. Text is a range of bytes.
pub enum Listed {
    Missing,
    Integer(i64),
    Float(f64),
    Text(usize, usize),
}

pub enum Values {
    /// All are missing, or of a type that no role can use.
    Nothing,
    Numbers {
        data: *const u8,
        stride: isize,
        number: Number,
    },
    Bits(*const u8),
    /// Each text runs from its offset, of `width` bytes, to the next.
    Texts {
        offsets: *const u8,
        width: usize,
        data: *const u8,
    },
    /// 16 bytes each: a length, and then a short text or where a long one is.
    Views {
        views: *const u8,
        buffers: Vec<*const u8>,
    },
    Listed(Vec<Listed>, String),
    Coded {
        codes: Column,
        values: Column,
    },
}

pub struct Chunk {
    pub len: usize,
    /// How many values come before the first.
    offset: usize,
    /// A bit for each value that is there, or null if all are.
    validity: *const u8,
    values: Values,
    _owner: Option<Arc<dyn Any + Send + Sync>>,
}

// SAFETY: the pointers are only read, and what they point to belongs to an owner that is `Send`.
unsafe impl Send for Chunk {}
// SAFETY: as above.
unsafe impl Sync for Chunk {}

impl Chunk {
    /// # Safety
    /// As for [`with_validity`](Self::with_validity).
    pub unsafe fn new(len: usize, values: Values, owner: Arc<dyn Any + Send + Sync>) -> Self {
        // SAFETY: the caller's promise.
        unsafe { Self::with_validity(0..len, std::ptr::null(), values, owner) }
    }

    /// # Safety
    /// The pointers lead to at least `rows.end` values in their layout, for as long as `owner` lives.
    pub unsafe fn with_validity(
        rows: Range<usize>,
        validity: *const u8,
        values: Values,
        owner: Arc<dyn Any + Send + Sync>,
    ) -> Self {
        Self { len: rows.len(), offset: rows.start, validity, values, _owner: Some(owner) }
    }

    pub fn listed(cells: Vec<Listed>, text: String) -> Self {
        Self::owning(cells.len(), Values::Listed(cells, text))
    }

    pub fn coded(codes: Column, values: Column) -> Self {
        Self::owning(codes.len(), Values::Coded { codes, values })
    }

    fn owning(len: usize, values: Values) -> Self {
        Self { len, offset: 0, validity: std::ptr::null(), values, _owner: None }
    }

    /// Appends the cells of those rows that there are.
    pub fn cells<'a>(&'a self, rows: Range<usize>, out: &mut Vec<Cell<'a>>) {
        let places = self.offset + rows.start..self.offset + rows.end.min(self.len);
        match &self.values {
            // The commonest column gets a loop of its own.
            &Values::Numbers { data, stride, number: Number::Signed(8) }
                if self.validity.is_null() =>
            {
                // SAFETY: the places are within the chunk, for which its maker has vouched.
                let read =
                    |at| unsafe { Number::Signed(8).read(data.offset(at as isize * stride)) };
                out.extend(places.map(read));
            }
            Values::Coded { codes, values } => {
                let start = out.len();
                codes.cells(places, out);
                for cell in &mut out[start..] {
                    let code = if let Cell::Integer(code) = *cell { code } else { -1 };
                    let found = usize::try_from(code).ok().and_then(|code| values.cell(code));
                    *cell = found.unwrap_or(Cell::Missing);
                }
            }
            // SAFETY: as above.
            _ => out.extend(places.map(|at| unsafe { self.cell(at) })),
        }
    }

    /// # Safety
    /// `at` is one of the chunk's places, which count from before its offset.
    #[inline]
    unsafe fn cell(&self, at: usize) -> Cell<'_> {
        // SAFETY: the chunk's maker has vouched for each layout, and text is checked.
        unsafe {
            let bit = |bits: *const u8| bits.add(at / 8).read() >> (at % 8) & 1;
            let text = |start: *const u8, len: i64| match len {
                ..=0 => Cell::Missing,
                _ => str::from_utf8(std::slice::from_raw_parts(start, len as usize))
                    .map_or(Cell::Missing, Cell::Text),
            };
            match self.values {
                _ if !self.validity.is_null() && bit(self.validity) == 0 => Cell::Missing,
                Values::Nothing | Values::Coded { .. } => Cell::Missing,
                Values::Numbers { data, stride, number } => {
                    number.read(data.offset(at as isize * stride))
                }
                Values::Bits(bits) => Cell::Integer(bit(bits).into()),
                Values::Texts { offsets, width, data } => {
                    let start = signed(offsets.add(at * width), width);
                    let end = signed(offsets.add((at + 1) * width), width);
                    text(data.wrapping_add(start as usize), end - start)
                }
                Values::Views { views, ref buffers } => {
                    let word = |place: usize| signed(views.add(16 * at + 4 * place), 4);
                    match word(0) {
                        len @ ..=12 => text(views.add(16 * at + 4), len),
                        len => text(buffers[word(2) as usize].add(word(3) as usize), len),
                    }
                }
                Values::Listed(ref cells, ref all) => match cells[at] {
                    Listed::Missing => Cell::Missing,
                    Listed::Integer(integer) => Cell::Integer(integer.into()),
                    Listed::Float(value) => float(value),
                    Listed::Text(start, end) => Cell::Text(&all[start..end]),
                },
            }
        }
    }
}

impl Column {
    fn cell(&self, row: usize) -> Option<Cell<'_>> {
        let (end, chunk) = self.chunks.get(self.chunks.partition_point(|it| it.0 <= row))?;
        // SAFETY: the row lies in that chunk.
        Some(unsafe { chunk.cell(chunk.offset + row + chunk.len - end) })
    }
}
