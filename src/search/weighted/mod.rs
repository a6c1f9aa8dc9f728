//! Shortest paths along edges with lengths: single, in batches, and kept up under changes.

mod batches;
mod dijkstra;
mod elimination;
mod every;
mod hierarchy;
mod lanes;
mod network;
mod rounded;
mod row;
mod shortcut;
#[cfg(test)]
pub(crate) mod tests;
mod word;

pub(crate) use batches::{Batches, gather};
pub(crate) use dijkstra::{Dijkstra, Settled};
pub(crate) use every::{Every, Summary};
pub(crate) use lanes::{Block, LANES, Lanes, Limits};
pub(crate) use network::{LengthChange, Lists, Network};
pub(crate) use rounded::Rounded;
pub(crate) use row::{Row, RowScratch};
pub(crate) use shortcut::{Charge, Nearer, Shortcuts, Target};
pub(crate) use word::{Distance, Word, quotient};
