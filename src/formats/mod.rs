//! Reads graphs and update logs as people save them.
//!
//! A [`Reader`] tells the compression, the encoding and the [`Format`] from the content, and
//! yields updates. What it had to guess, and what looks like damage, it tells as
//! [diagnostics](crate::diagnostic).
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
mod columns;
mod comments;
mod context;
mod counts;
mod damage;
mod events;
mod fields;
mod json;
mod options;
mod parser;
mod problem;
mod record;
mod roles;
mod rotation;
mod scan;
mod sink;
mod survey;
mod times;
mod weights;

mod adjlist;
mod dimacs;
mod document;
mod frame;
mod jsonl;
mod konect;
mod metis;
mod mtx;
mod numbered;
mod sif;
mod table;
mod workbook;

mod archive;
mod detect;
mod parts;
mod preamble;
mod reader;
mod rows;

#[cfg(test)]
mod tests;

#[cfg(feature = "cluster")]
pub(crate) use detect::extension;
pub use frame::{Cell, Frame};
pub use options::{Format, ReadOptions};
pub(crate) use options::{Mode, Purpose};
pub use reader::Reader;
pub(crate) use roles::{ColumnChoice, OpWords};
pub(crate) use rotation::Continuation;
pub(crate) use rows::{Row, Rows, one_from_stdin};
pub(crate) use survey::Survey;
