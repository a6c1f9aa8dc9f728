//! How many updates to claim next. No choice changes a report.
//!
//! Over a run of time T, segments of time L with a start of S each lose T·S/L to starts, and about
//! L to the wait for the last one. The sum is least near L = √(S·T). T is not known in advance,
//! so the time so far stands in for it.

use std::time::Duration;

use crate::cluster::worker::{Cost, MOST_WAITING};

/// A shorter segment would spend a noticeable part of its time on the claim.
const SHORTEST: Duration = Duration::from_millis(20);
/// A segment takes between so many times as long as its start.
const STARTS: [u32; 2] = [8, 64];
/// Work can be cheap for a stretch and then dear, so lengths grow only step by step.
const MOST_GROWTH: f64 = 4.0;

#[derive(Default)]
pub(super) struct SegmentSizer {
    /// It is lowered slowly, since a segment that follows on from the last has no start.
    start: Duration,
}

impl SegmentSizer {
    /// The length after a segment of `length` that had this cost, `elapsed` into the run.
    pub(super) fn next_length(&mut self, length: u64, cost: Cost, elapsed: Duration) -> u64 {
        self.start = cost.start.max(self.start * 7 / 8);
        let [least, most] = STARTS.map(|starts| SHORTEST.max(self.start * starts).as_secs_f64());
        let wanted = 2.0 * (self.start.as_secs_f64() * elapsed.as_secs_f64()).sqrt();
        let by_time = wanted.clamp(least, most) / cost.work.as_secs_f64();
        // A process can then finish a few segments while it waits for an earlier one.
        let by_bytes = (MOST_WAITING / 4) as f64 / cost.bytes as f64;
        (length as f64 * by_time.min(by_bytes).min(MOST_GROWTH)).ceil() as u64
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn lengths_follow_the_cost() {
        let after = |start, work, bytes, elapsed| {
            let [start, work, elapsed] = [start, work, elapsed].map(Duration::from_secs);
            SegmentSizer::default().next_length(1000, Cost { start, work, bytes }, elapsed)
        };
        assert_eq!(after(0, 0, 0, 0), 4000, "free work grows by a step");
        assert_eq!(after(1, 32, 0, 0), 250, "a young run has short segments");
        assert_eq!(after(1, 32, 0, 256), 1000, "they grow with the run");
        assert_eq!(after(1, 32, 0, 1 << 30), 2000, "until starting them is cheap");
        assert_eq!(after(1, 1, MOST_WAITING, 0), 250, "their results must fit");
    }
}
