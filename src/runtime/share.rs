//! How a run takes part in a replay that several processes divide.

use crate::engine::Engine;
use crate::model::error::Result;
use crate::model::report::Report;
use crate::model::update::Batch;

/// This process's part of a divided replay. It takes over all searching and reporting.
pub(crate) trait Share: Sync {
    /// Whether the output continues an earlier run's, and so needs no header.
    fn continues_output(&self) -> bool;
    /// Called before any input is read.
    fn begin(&'static self, stage: &'static dyn Stage) -> Result<()>;
    /// Takes the opening report.
    fn open(&self, report: &Report);
    /// Applies updates that have passed the gate, as one `step` or one by one.
    fn advance(&self, engine: &mut Engine, batch: &Batch, step: bool) -> Result<()>;
    /// Called when reading has ended with `outcome`. Returns once all reports are printed.
    fn end(&self, engine: &mut Engine, outcome: Result<()>) -> Result<()>;
    /// Called on any thread just before the process ends. It may add to the outcome.
    fn leave(&self, outcome: Result<u8>) -> Result<u8>;
}

/// What a [`Share`] may do with the run, from any thread.
#[cfg_attr(not(feature = "cluster"), expect(dead_code))]
pub(crate) trait Stage: Sync {
    fn print(&self, report: &Report) -> Result<()>;
    fn flush(&self) -> Result<()>;
    /// Ends the process before the end of its input.
    fn abort(&self, outcome: Result<u8>) -> !;
}
