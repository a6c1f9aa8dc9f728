//! `nearmost._native`: the library's calls, for the Python package around it.
//!
//! The package turns keywords into text and tables into [`frame`]s, and labels back into nodes.

mod answer;
mod call;
mod commands;
mod engine;
mod frame;
mod interrupt;
mod questions;
mod settings;

use pyo3::prelude::*;

#[pymodule]
fn _native(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add("__version__", env!("CARGO_PKG_VERSION"))?;
    module.add_class::<answer::Report>()?;
    module.add_class::<engine::Engine>()?;
    module.add_class::<frame::Column>()?;
    module.add_class::<frame::Frame>()?;
    module.add_function(wrap_pyfunction!(commands::run, module)?)?;
    module.add_function(wrap_pyfunction!(frame::arrow_columns, module)?)?;
    module.add_function(wrap_pyfunction!(interrupt::after_fork, module)?)
}
