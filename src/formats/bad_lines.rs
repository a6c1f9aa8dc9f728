//! Stops at a bad line, or notes and counts it.

use std::cell::Cell;

use super::problem::counted;
use crate::model::diagnostic::{Kind, Place, note};
use crate::model::error::{Error, Result};

/// How many skipped lines get a note of their own.
const NOTED_LINES: u64 = 5;

pub(super) struct BadLines {
    are_skipped: bool,
    count: Cell<u64>,
}

impl BadLines {
    pub(super) fn new(are_skipped: bool) -> Self {
        Self { are_skipped, count: Cell::new(0) }
    }

    pub(super) fn count(&self) -> u64 {
        self.count.get()
    }

    /// Fails with a bad line's error, unless bad lines are skipped.
    pub(super) fn reject(&self, error: impl FnOnce() -> Error) -> Result<()> {
        if !self.are_skipped {
            return Err(error());
        }
        self.skip(error);
        Ok(())
    }

    /// The error is made only if it is shown.
    pub(super) fn skip(&self, error: impl FnOnce() -> Error) {
        self.count.set(self.count() + 1);
        if self.count() <= NOTED_LINES {
            note!(Kind::BadLine, "skipped ", error());
        }
    }

    pub(super) fn note_total(&self, name: &str) {
        if self.count() > 0 {
            note!(
                Kind::BadLine,
                Place::of_input(name),
                ": skipped ",
                counted(self.count(), "bad line")
            );
        }
    }
}
