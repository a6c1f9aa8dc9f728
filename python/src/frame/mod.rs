//! Python's tables as the library's frames. Arrays are read where they lie.

mod arrow;
mod chunk;

use std::collections::HashMap;
use std::ops::Range;
use std::sync::{Arc, Mutex};

pub use arrow::arrow_columns;
use nearmost::formats::{self, Cell};
use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;
use pyo3::types::{PyFloat, PyList, PyString};

use self::chunk::{Chunk, Listed, Number, Values};
use crate::call::lock;

/// Between two looks for a signal.
const LISTED_AT_ONCE: usize = 1 << 16;

#[pyclass(frozen, from_py_object, module = "nearmost._native")]
#[derive(Clone)]
pub struct Column {
    /// Each with the row after its last.
    chunks: Arc<[(usize, Chunk)]>,
}

impl Column {
    fn of_chunks(chunks: impl IntoIterator<Item = Chunk>) -> Self {
        let with_end = |end: &mut usize, chunk: Chunk| {
            *end += chunk.len;
            Some((*end, chunk))
        };
        Self { chunks: chunks.into_iter().scan(0, with_end).collect() }
    }

    fn len(&self) -> usize {
        self.chunks.last().map_or(0, |chunk| chunk.0)
    }

    /// Appends the cells of those rows that there are.
    fn cells<'a>(&'a self, rows: Range<usize>, out: &mut Vec<Cell<'a>>) {
        let first = self.chunks.partition_point(|chunk| chunk.0 <= rows.start);
        let chunks = self.chunks[first..].iter().map(|(end, chunk)| (end - chunk.len, chunk));
        for (start, chunk) in chunks.take_while(|&(start, _)| start < rows.end) {
            chunk.cells(rows.start.saturating_sub(start)..rows.end - start, out);
        }
    }
}

#[pymethods]
impl Column {
    /// A NumPy array of one dimension. Its dates are instants if `is_utc`, and else local.
    #[staticmethod]
    fn of_array(array: &Bound<'_, PyAny>, is_utc: bool) -> PyResult<Self> {
        let refusal = || PyTypeError::new_err("expected a plain array of numbers or dates");
        if !array.get_type().is(array.py().import("numpy")?.getattr("ndarray")?) {
            return Err(refusal());
        }
        let interface = array.getattr("__array_interface__")?;
        let kind: String = interface.get_item("typestr")?.extract()?;
        let number = Number::of_numpy(&kind, is_utc).ok_or_else(refusal)?;
        let (address, _): (usize, bool) = interface.get_item("data")?.extract()?;
        let (len,): (usize,) = interface.get_item("shape")?.extract()?;
        let (stride,): (isize,) = array.getattr("strides")?.extract()?;
        let values = Values::Numbers { data: address as *const u8, stride, number };
        // SAFETY: NumPy describes its own array, which the chunk keeps alive and so in place.
        #[allow(unsafe_code)]
        let chunk = unsafe { Chunk::new(len, values, Arc::new(array.clone().unbind())) };
        Ok(Self::of_chunks([chunk]))
    }

    /// A copy of a list of `None`, integers, floats and text.
    #[staticmethod]
    fn of_list(list: &Bound<'_, PyList>) -> PyResult<Self> {
        let (mut cells, mut text) = (Vec::with_capacity(list.len()), String::new());
        let mut spelled = |string: &Bound<'_, PyString>| -> PyResult<_> {
            let start = text.len();
            text.push_str(string.to_str()?);
            Ok(Listed::Text(start, text.len()))
        };
        for item in list.iter() {
            if cells.len() % LISTED_AT_ONCE == 0 {
                list.py().check_signals()?;
            }
            cells.push(if let Ok(string) = item.cast::<PyString>() {
                spelled(string)?
            } else if item.is_none() {
                Listed::Missing
            } else if let Ok(float) = item.cast::<PyFloat>() {
                Listed::Float(float.value())
            } else if let Ok(integer) = item.extract() {
                Listed::Integer(integer)
            } else {
                spelled(&item.str()?)?
            });
        }
        Ok(Self::of_chunks([Chunk::listed(cells, text)]))
    }

    /// The column whose cells are those of `values` at the places in this one.
    fn decoded(&self, values: Self) -> Self {
        Self::of_chunks([Chunk::coded(self.clone(), values)])
    }
}

struct Table {
    name: String,
    names: Vec<String>,
    columns: Vec<Column>,
    is_directed: Option<bool>,
    roles: Mutex<HashMap<String, usize>>,
}

// Nothing in it changes but the roles, which are behind a lock.
impl std::panic::RefUnwindSafe for Table {}

impl formats::Frame for Table {
    fn name(&self) -> &str {
        &self.name
    }

    fn column_names(&self) -> Vec<String> {
        self.names.clone()
    }

    fn row_count(&self) -> usize {
        self.columns.iter().map(Column::len).min().unwrap_or(0)
    }

    fn cells<'a>(&'a self, column: usize, rows: Range<usize>, out: &mut Vec<Cell<'a>>) {
        self.columns[column].cells(rows, out);
    }

    fn is_directed(&self) -> Option<bool> {
        self.is_directed
    }

    fn read_as(&self, column: usize, role: &str) {
        lock(&self.roles).insert(role.to_owned(), column);
    }
}

#[pyclass(frozen, from_py_object, module = "nearmost._native")]
#[derive(Clone)]
pub struct Frame(Arc<Table>);

impl Frame {
    pub fn shared(&self) -> Arc<dyn formats::Frame> {
        self.0.clone()
    }
}

#[pymethods]
impl Frame {
    #[new]
    fn new(name: String, columns: Vec<(String, Column)>, is_directed: Option<bool>) -> Self {
        let (names, columns) = columns.into_iter().unzip();
        Self(Arc::new(Table { name, names, columns, is_directed, roles: Mutex::default() }))
    }

    /// The column that each role was read from.
    fn roles(&self) -> HashMap<String, usize> {
        lock(&self.0.roles).clone()
    }
}
