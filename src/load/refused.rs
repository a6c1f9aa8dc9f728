//! What becomes of the updates of an input that are not admitted.

use crate::engine::Refusal;
use crate::model::diagnostic::{Kind, note};
use crate::model::error::Result;
use crate::model::update::Batch;

/// Further skipped lines are only counted.
const NOTED_LINES: u64 = 5;

/// Counts refused updates, or makes them errors.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Refused {
    skip_bad_lines: bool,
    has_bad_weights: bool,
    pub(crate) bad_lines: u64,
    pub(crate) redelivered: u64,
}

impl Refused {
    pub(crate) fn new(skip_bad_lines: bool) -> Self {
        Self { skip_bad_lines, ..Self::default() }
    }

    /// Deals with the update at `index` of a batch from the input called `name`.
    pub(crate) fn count(
        &mut self,
        refusal: Refusal,
        name: &str,
        batch: &Batch,
        index: usize,
    ) -> Result<()> {
        if refusal == Refusal::Redelivered {
            self.redelivered += 1;
            return Ok(());
        }
        let error = || {
            let text = batch.get(index).to_string();
            refusal.kind().error_in_line(name, batch.line(index), &text, refusal)
        };
        // Every later update of the partition would be skipped too.
        if !self.skip_bad_lines || matches!(refusal, Refusal::Gap(_)) {
            return Err(error());
        }
        self.bad_lines += 1;
        self.has_bad_weights |= matches!(refusal, Refusal::BadWeight(_));
        if self.bad_lines <= NOTED_LINES {
            note!(Kind::BadLine, "skipped ", error());
        }
        Ok(())
    }

    /// Tells the totals that no note has told yet.
    pub(crate) fn print_notes(&self) {
        let Self { bad_lines, redelivered, .. } = *self;
        if bad_lines > NOTED_LINES {
            let cause = if self.has_bad_weights { "weights or times" } else { "times" };
            note!(Kind::BadLine, "skipped {bad_lines} lines in all for their {cause}");
        }
        if redelivered > 0 {
            note!(
                Kind::Ignored,
                "updates skipped because their offsets had been seen: {redelivered}"
            );
        }
    }
}
