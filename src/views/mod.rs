//! A run as people and monitoring systems watch it: the dashboard, the page, the metrics and
//! the service.

pub(crate) mod dashboard;
pub(crate) mod live;
pub(crate) mod metrics;
pub(crate) mod observers;
pub(crate) mod page;
mod server;
pub(crate) mod service;
