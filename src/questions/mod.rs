//! Questions about one graph other than who is closest. Each is a public module of the crate.

pub mod clicks;
pub mod difficulty;
pub mod layers;
pub mod prominent;
pub mod reverse;
