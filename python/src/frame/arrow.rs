//! Takes a table through Arrow's C stream interface, without a copy.
//!
//! <https://arrow.apache.org/docs/format/CStreamInterface.html> fixes the three structures and who
//! releases what. Every `unsafe` block here relies on the producer's keeping to it.

#![allow(unsafe_code)]

use std::ffi::{CStr, c_char, c_int, c_void};
use std::ops::Range;
use std::sync::Arc;

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::PyCapsule;

use super::Column;
use super::chunk::{Chunk, DAY, Number, SECOND, Values};

#[repr(C)]
struct Schema {
    format: *const c_char,
    name: *const c_char,
    metadata: *const c_char,
    flags: i64,
    child_count: i64,
    children: *const *const Schema,
    dictionary: *const Schema,
    release: Option<unsafe extern "C" fn(*mut Self)>,
    private: *mut c_void,
}

#[repr(C)]
struct Array {
    length: i64,
    null_count: i64,
    offset: i64,
    buffer_count: i64,
    child_count: i64,
    buffers: *const *const u8,
    children: *const *const Array,
    dictionary: *const Array,
    release: Option<unsafe extern "C" fn(*mut Self)>,
    private: *mut c_void,
}

#[repr(C)]
struct Stream {
    get_schema: Option<unsafe extern "C" fn(*mut Self, *mut Schema) -> c_int>,
    get_next: Option<unsafe extern "C" fn(*mut Self, *mut Array) -> c_int>,
    get_last_error: Option<unsafe extern "C" fn(*mut Self) -> *const c_char>,
    release: Option<unsafe extern "C" fn(*mut Self)>,
    private: *mut c_void,
}

// SAFETY: an array is never changed, and any thread may release it.
unsafe impl Send for Array {}
// SAFETY: as above.
unsafe impl Sync for Array {}

impl Drop for Schema {
    fn drop(&mut self) {
        // SAFETY: only a structure that the producer filled in for us is ever dropped.
        self.release.inspect(|release| unsafe { release(self) });
    }
}

impl Drop for Array {
    fn drop(&mut self) {
        // SAFETY: as for a schema.
        self.release.inspect(|release| unsafe { release(self) });
    }
}

/// The name, the format of the values and the cells of each column of a stream of record batches.
#[pyfunction]
pub fn arrow_columns(capsule: &Bound<'_, PyCapsule>) -> PyResult<Vec<(String, String, Column)>> {
    let stream = capsule.pointer_checked(Some(c"arrow_array_stream"))?.cast::<Stream>().as_ptr();
    let refusal = |problem: &str| PyValueError::new_err(format!("the Arrow stream {problem}"));
    // SAFETY: a capsule of that name holds a stream, and releases it. A structure of zeros is one
    // that has been released. A batch is kept alive by the chunks that point into it.
    unsafe {
        let Stream {
            get_schema: Some(get_schema),
            get_next: Some(get_next),
            get_last_error: Some(get_last_error),
            release: Some(_),
            ..
        } = *stream
        else {
            return Err(refusal("has been used up"));
        };
        let check = |status| match status {
            0 => Ok(()),
            _ => Err(refusal(&format!("failed: {}", text(get_last_error(stream))))),
        };
        let mut schema: Schema = std::mem::zeroed();
        check(get_schema(stream, &mut schema))?;
        if text(schema.format) != "+s" {
            return Err(refusal("is one column, not a table"));
        }
        let fields = listed(schema.children, schema.child_count);
        let mut chunks: Vec<_> = fields.iter().map(|_| Vec::new()).collect();
        loop {
            capsule.py().check_signals()?;
            let mut batch: Array = std::mem::zeroed();
            check(get_next(stream, &mut batch))?;
            if batch.release.is_none() {
                break;
            } else if batch.child_count != schema.child_count || batch.null_count > 0 {
                return Err(refusal("has a batch that does not fit its columns"));
            }
            let batch = Arc::new(batch);
            let rows = batch.offset as usize..(batch.offset + batch.length) as usize;
            for (at, &array) in listed(batch.children, batch.child_count).iter().enumerate() {
                let chunk = chunk(&*fields[at], &*array, rows.clone(), &batch);
                chunks[at].push(chunk.ok_or_else(|| refusal("has a damaged column"))?);
            }
        }
        let column = |(&field, chunks): (&*const Schema, Vec<Chunk>)| {
            let values = (*field).dictionary.as_ref().unwrap_or(&*field);
            (text((*field).name), text(values.format), Column::of_chunks(chunks))
        };
        Ok(fields.iter().zip(chunks).map(column).collect())
    }
}

/// # Safety
/// `array` has the type `field`, and is part of `batch`.
unsafe fn chunk(
    field: &Schema,
    array: &Array,
    rows: Range<usize>,
    batch: &Arc<Array>,
) -> Option<Chunk> {
    let offset = usize::try_from(array.offset).ok().filter(|_| rows.end as i64 <= array.length)?;
    // SAFETY: the format tells the layout of the buffers, and the rows are within the array.
    unsafe {
        let (format, buffers) = (text(field.format), listed(array.buffers, array.buffer_count));
        let values = match format.as_str() {
            "b" => Values::Bits(*buffers.get(1)?),
            "u" | "U" => {
                let width = if format == "u" { 4 } else { 8 };
                Values::Texts { offsets: *buffers.get(1)?, width, data: *buffers.get(2)? }
            }
            "vu" => Values::Views { views: *buffers.get(1)?, buffers: buffers[2..].to_vec() },
            other => match number(other) {
                Some(number) => {
                    Values::Numbers { data: *buffers.get(1)?, stride: number.width() as _, number }
                }
                None => Values::Nothing,
            },
        };
        let has_gaps = array.null_count != 0 && !matches!(values, Values::Nothing);
        let validity = if has_gaps { buffers[0] } else { std::ptr::null() };
        let rows = offset + rows.start..offset + rows.end;
        let own = Chunk::with_validity(rows, validity, values, batch.clone());
        let Some(field) = field.dictionary.as_ref() else { return Some(own) };
        let dictionary = array.dictionary.as_ref()?;
        let values = chunk(field, dictionary, 0..dictionary.length as usize, batch)?;
        Some(Chunk::coded(Column::of_chunks([own]), Column::of_chunks([values])))
    }
}

fn number(format: &str) -> Option<Number> {
    let nanos = |unit: u8| match unit {
        b's' => Some(SECOND),
        b'm' => Some(1_000_000),
        b'u' => Some(1_000),
        b'n' => Some(1),
        _ => None,
    };
    Some(match format.as_bytes() {
        b"c" => Number::Signed(1),
        b"s" => Number::Signed(2),
        b"i" => Number::Signed(4),
        b"l" => Number::Signed(8),
        b"C" => Number::Unsigned(1),
        b"S" => Number::Unsigned(2),
        b"I" => Number::Unsigned(4),
        b"L" => Number::Unsigned(8),
        b"f" => Number::Float(4),
        b"g" => Number::Float(8),
        b"tdD" => Number::Date { width: 4, nanos: DAY, is_utc: false },
        b"tdm" => Number::Date { width: 8, nanos: 1_000_000, is_utc: false },
        [b't', b's', unit, b':', zone @ ..] => {
            Number::Date { width: 8, nanos: nanos(*unit)?, is_utc: !zone.is_empty() }
        }
        [b't', b'D', unit] => Number::Duration(nanos(*unit)?),
        [b'd', b':', ..] => match format.split(',').collect::<Vec<_>>()[..] {
            [_, places] | [_, places, "128"] => Number::Decimal(places.parse().ok()?),
            _ => return None,
        },
        _ => return None,
    })
}

/// # Safety
/// `start` is null, or leads to text that ends with a NUL.
unsafe fn text(start: *const c_char) -> String {
    if start.is_null() {
        return String::new();
    }
    // SAFETY: the caller's promise.
    unsafe { CStr::from_ptr(start) }.to_string_lossy().into()
}

/// # Safety
/// `start` leads to `count` items that outlive the slice.
unsafe fn listed<'a, T>(start: *const T, count: i64) -> &'a [T] {
    // SAFETY: the caller's promise.
    if count > 0 { unsafe { std::slice::from_raw_parts(start, count as usize) } } else { &[] }
}
