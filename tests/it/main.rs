//! Drives the real program as a user would.

#[cfg(feature = "cluster")]
mod cluster;
#[cfg(not(feature = "cluster"))]
#[path = "cluster/absent.rs"]
mod cluster;
mod distances;
mod docs;
mod formats;
mod library;
mod questions;
mod recipes;
mod released_api;
mod state;
mod streams;
mod support;
mod views;
