//! Shortest paths along edges with lengths: single, in batches, and kept up under changes.

mod dijkstra;
mod network;
mod word;

pub(crate) use dijkstra::{Dijkstra, Settled};
pub(crate) use network::{Lists, Network};
pub(crate) use word::{Distance, Word};
