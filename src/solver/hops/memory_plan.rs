//! Divides the memory budget.

use crate::search::Width;
use crate::topk::Bounds;

#[derive(Clone, Copy, Debug)]
pub(super) struct MemoryPlan {
    pub(super) width: Width,
    /// How many batches may run at once.
    pub(super) threads: usize,
    /// How many rounds of the group, after the first, may be kept between looks.
    pub(super) rounds: usize,
    round_bytes: usize,
    row_bytes: usize,
    /// For rounds and rows together.
    shared_bytes: usize,
}

impl MemoryPlan {
    /// One narrow batch, the ranking's bounds and one row are needed whatever the budget.
    pub(super) fn new(memory: usize, threads: usize, widest: Width, slots: usize) -> Self {
        let (slots, third) = (slots.max(1), memory / 3);
        let width = if widest.bytes_per_node() * slots <= third { widest } else { Width::WORD };
        let batch_bytes = width.bytes_per_node() * slots;
        let threads = (third / batch_bytes).clamp(1, threads.max(1));
        let row_bytes = size_of::<u32>() * (slots + slots / 8) + 256;
        let round_bytes = Bounds::BYTES_PER_NODE * slots + row_bytes;
        // The cheap bounds and a lookahead's new bounds take about as much as four rounds.
        let shared_bytes =
            memory.saturating_sub(threads * batch_bytes + 5 * round_bytes).max(row_bytes);
        let rounds = shared_bytes / (round_bytes + 2 * row_bytes);
        Self { width, threads, rounds, round_bytes, row_bytes, shared_bytes }
    }

    /// How many rows fit beside so many rounds.
    pub(super) fn rows(&self, rounds: usize) -> usize {
        self.shared_bytes.saturating_sub(rounds * self.round_bytes) / self.row_bytes
    }
}
