//! Answers a goal for one graph, or keeps the answer exact along a script of edge changes.

mod hops;
mod script;

pub(crate) use hops::{Cache, Solver, answer};
pub(crate) use script::{EdgeChange, Look, Script};

/// What the solver may spend.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Budget {
    /// Bytes for cached levels, bounds and searches.
    pub(crate) memory: usize,
    /// How many threads of the current rayon pool to use; with 1 the pool is never touched.
    pub(crate) threads: usize,
}
