//! Turns the levels and patterns of the nodes into each lane's level sizes.

use super::table::{Offsets, ZEROS};
use super::{PatternBfs, Place};

/// How many levels of a pattern are counted in one vector.
const WINDOW: usize = 8;

/// The nodes of one pattern at some levels in a row.
#[derive(Clone, Copy)]
pub(super) struct Window {
    /// The level after the last; 0 until the pattern has a node.
    end: u32,
    counts: [u32; WINDOW],
}

impl Window {
    /// Adds the nodes to each lane's counts, and tells how many additions that took.
    #[inline(always)]
    fn add_to(self, counts: &mut [u32], stride: usize, pattern: &[Offsets]) -> u64 {
        let Some(first) = (self.end as usize).checked_sub(WINDOW) else { return 0 };
        let (lanes, mut at) = (counts.len() / stride, first);
        for (offsets, done) in pattern.iter().zip((0..lanes).step_by(Offsets::LANES)) {
            for &offset in &offsets.0[..Offsets::LANES.min(lanes - done)] {
                let start = at + usize::from(offset);
                let sums = &mut counts[start..start + WINDOW];
                sums.iter_mut().zip(self.counts).for_each(|(sum, count)| *sum += count);
                at += stride;
            }
        }
        lanes as u64
    }
}

impl PatternBfs {
    #[inline(always)]
    pub(super) fn count(&mut self, lanes: usize, caps: Option<&[u32]>) {
        let greatest = u32::from(self.greatest());
        let Self { places, order, patterns, windows, counts, added, .. } = self;
        let (order, radius) = (&order[..self.reached], self.radius as u32);
        if let Some(caps) = caps {
            for &node in order {
                let Place { level, pattern } = &mut places[node as usize];
                let offset = caps[node as usize].saturating_add(radius) - *level;
                if offset < greatest {
                    *pattern = patterns.least(*pattern, ZEROS, offset);
                }
            }
        }
        let depth = order.last().map_or(0, |&last| places[last as usize].level);
        // An odd number of cache lines keeps the lanes in different sets of the cache.
        let stride = ((depth + greatest) as usize + WINDOW).next_multiple_of(32) + 16;
        self.stride = stride;
        counts.clear();
        counts.resize(lanes * stride, 0);
        windows.clear();
        windows.resize(patterns.len, Window { end: 0, counts: [0; _] });
        for &node in order {
            let Place { level, pattern } = places[node as usize];
            let window = &mut windows[pattern as usize];
            if level >= window.end {
                *added += window.add_to(counts, stride, patterns.of(pattern));
                *window = Window { end: level + WINDOW as u32, counts: [0; _] };
            }
            window.counts[level.wrapping_sub(window.end) as usize % WINDOW] += 1;
        }
        for (pattern, window) in (0..).zip(&*windows) {
            *added += window.add_to(counts, stride, patterns.of(pattern));
        }
    }
}
