//! Exact top-k harmonic closeness and the most central group on a graph that keeps changing.
//!
//! The harmonic closeness of a node is the sum of 1/d over its distances d to the nodes that it
//! reaches. An [`Engine`] takes [`Update`]s and gives a [`Report`] whenever the order changes:
//!
//! ```
//! use nearmost::{Engine, Update};
//!
//! let mut engine = Engine::builder().top(1).build()?;
//! engine.apply(Update::insert("bern", "cork"))?;
//! let reports = engine.apply(Update::insert("cork", "oslo"))?;
//! let best = &reports[0].top()[0];
//! assert_eq!((best.node(), best.score()), ("cork", 2.0));
//! # Ok::<(), nearmost::Error>(())
//! ```
//!
//! Nodes are ordered by their exact scores and then by label, so a ranking depends only on the
//! graph, never on threads, batching or the updates that led to it.
//!
//! | To | Use |
//! |---|---|
//! | follow a changing graph | [`engine`], and [`store`] to save and restore one |
//! | read a file | [`load`] for a [`Graph`], [`formats`] for its updates |
//! | rank one graph, or find its central group | [`topk`], [`group`] |
//! | get all scores, the median, the extremes or a distance | [`measure`] |
//! | ask other questions | [`reverse`], [`layers`], [`prominent`], [`difficulty`], [`clicks`] |

mod accuracy;
mod answer;
mod error;
mod graph;
mod labels;
mod monitor;
mod report;
mod score;
mod settings;
mod time;
mod update;

mod bfs;
pub mod formats;
mod reference;

pub mod clicks;
pub mod difficulty;
pub mod group;
pub mod layers;
pub mod measure;
pub mod prominent;
pub mod reverse;
pub mod topk;

pub mod engine;
mod solver;

mod dashboard;
mod output;
pub mod store;

#[cfg(feature = "cluster")]
mod cluster;
pub mod load;
mod runtime;

#[doc(hidden)]
pub mod cli;
#[doc(hidden)]
pub mod kernels;

#[cfg(test)]
mod shapes;

pub use accuracy::Accuracy;
pub use engine::{Engine, EngineBuilder};
pub use error::{Error, Result};
pub use graph::{Graph, GraphBuilder};
pub use monitor::Monitor;
pub use report::{Group, Ranked, Report, Tracked};
pub use settings::{Direction, Emit, Objective};
pub use time::Time;
pub use update::{Batch, Change, Update};

#[cfg(doctest)]
#[doc = include_str!("../docs/library.md")]
struct LibraryPage;
