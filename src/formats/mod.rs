//! Reads graphs and update logs as people save them.
//!
//! A [`Reader`] tells the compression, the encoding and the [`Format`] from the content, and
//! yields updates. What it had to guess, it tells through `tracing` at the warning level.
//!
//! ```
//! use nearmost::formats::{ReadOptions, Reader};
//! use nearmost::{Batch, Update};
//!
//! let table = "To;From\r\nBo;Ann Lee\r\n";
//! let mut reader = Reader::new("contacts.csv", table.as_bytes(), &ReadOptions::new());
//! let mut batch = Batch::new();
//! while reader.read(&mut batch, 1000)? {}
//! assert_eq!(batch.iter().collect::<Vec<_>>(), [Update::insert("Ann Lee", "Bo")]);
//! # Ok::<(), nearmost::Error>(())
//! ```

mod input;

mod bad_lines;
mod comments;
mod context;
mod counts;
mod fields;
mod json;
mod options;
mod parser;
mod problem;
mod record;
mod roles;
mod scan;
mod sink;
mod times;
mod weights;

mod adjlist;
mod dimacs;
mod document;
mod jsonl;
mod konect;
mod metis;
mod mtx;
mod numbered;
mod table;

mod detect;
mod reader;
mod rows;

#[cfg(test)]
mod tests;

#[cfg(feature = "cluster")]
pub(crate) use detect::extension;
pub use options::{Format, ReadOptions};
pub(crate) use options::{Mode, Purpose};
pub use reader::Reader;
pub(crate) use roles::ColumnChoice;
pub(crate) use rows::{Row, Rows, one_from_stdin};
