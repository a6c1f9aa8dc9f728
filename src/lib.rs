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
//! | follow a changing graph | [`engine`]; [`session`] with logs and a state directory; [`store`] to save one |
//! | read a file | [`load`] for a [`Graph`], [`formats`] for its updates |
//! | rank one graph, or find its central group | [`rank`], or [`topk`] and [`group`] alone |
//! | get all scores, the median, the extremes or a distance | [`measure`] |
//! | score every node at each boundary of a log | [`panel`] |
//! | ask other questions | [`reverse`], [`layers`], [`prominent`], [`difficulty`], [`clicks`] |
//! | word errors and notes your own way | [`diagnostic`] |

// Without the program, the parts that only it calls are unused.
#![cfg_attr(not(feature = "cli"), allow(dead_code, unused_imports))]

// A module imports only from those above it and from its own paragraph.
mod model;
mod score;

pub mod formats;
mod reference;
mod search;

pub mod group;
pub mod measure;
mod questions;
pub mod topk;

pub mod engine;
mod solver;

pub mod load;
pub mod panel;
pub mod rank;
pub mod store;

pub mod session;

#[doc(hidden)]
#[cfg(feature = "cli")]
pub mod cli;
#[cfg(feature = "cluster")]
mod cluster;
#[cfg(feature = "cli")]
mod output;
#[cfg(feature = "cli")]
mod runtime;
#[cfg(feature = "cli")]
mod views;

pub use engine::{Engine, EngineBuilder};
pub use model::accuracy::Accuracy;
pub use model::counted::Counted;
pub use model::decimal::Decimal;
pub use model::error::{Error, Result};
pub use model::graph::{Graph, GraphBuilder};
pub use model::monitor::Monitor;
pub use model::report::{Group, Ranked, Report, Tracked};
pub use model::settings::{Centrality, Direction, Emit, Gaps, Objective};
pub use model::time::{Moment, Span, Time, Zone};
pub use model::update::{Batch, Change, Update};
pub use model::weights::{Repeats, WeightIs, Weights};
pub use questions::{clicks, difficulty, layers, prominent, reverse};
pub use search::Device;
#[doc(hidden)]
pub use search::kernels;

/// Errors and notes as data: a kind, a place, and the settings that are the remedy.
pub mod diagnostic {
    pub use crate::model::diagnostic::{Diagnostic, Kind, Part, Place, Setting, diagnose};
}

#[cfg(doctest)]
#[doc = include_str!("../docs/library.md")]
struct LibraryPage;
