//! The plain types that every layer shares. Nothing here searches, reads a file or prints.

pub(crate) mod accuracy;
pub(crate) mod answer;
pub(crate) mod counted;
pub(crate) mod decimal;
pub(crate) mod diagnostic;
pub(crate) mod error;
pub(crate) mod graph;
pub(crate) mod labels;
pub(crate) mod monitor;
pub(crate) mod offsets;
pub(crate) mod paths;
pub(crate) mod report;
pub(crate) mod service;
pub(crate) mod settings;
#[cfg(test)]
pub(crate) mod shapes;
pub(crate) mod threads;
pub(crate) mod time;
pub(crate) mod update;
pub(crate) mod weights;
