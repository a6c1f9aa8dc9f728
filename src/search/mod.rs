//! Breadth-first searches: single, in batches, and kept up under changes. [`weighted`] has the
//! same for edges with lengths.

mod ball;
mod clusters;
mod device;
mod every;
#[cfg(feature = "gpu")]
mod gpu;
pub mod kernels;
mod lanes;
mod mask;
mod multi;
mod patterns;
mod row;
mod single;
mod vectors;
pub(crate) mod weighted;

pub(crate) use ball::Ball;
pub(crate) use clusters::{Clusters, clustered};
pub use device::Device;
pub(crate) use every::{map_level_sizes, map_level_sizes_at};
pub(crate) use multi::{MultiBfs, Searches, WORD_LANES, Width};
pub(crate) use patterns::PatternBfs;
pub(crate) use row::{RepairScratch, Row, depth_of};
pub(crate) use single::{Bfs, UNREACHED};
pub(crate) use vectors::Vectors;
