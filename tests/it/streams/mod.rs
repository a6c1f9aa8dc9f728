//! `stream`, `replay` and `rank`: their flags, time, live input and signals.

mod cases;
mod inputs;
mod live;
mod panel;
mod partitions;
mod process;
mod reports;
mod time;
pub mod tools;
mod weights;
mod who_counts;
