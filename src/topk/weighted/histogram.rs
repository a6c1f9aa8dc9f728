//! The demand at each distance from a pivot, which bounds the far part of its neighbours' scores.

use crate::score::{DOWN, Falloff, Gain, SLACK, UP};
use crate::search::weighted::{LANES, Lanes, Word};

/// Enough for any cutoff.
const BUCKETS: usize = 264;

/// Which distances share a bucket: 8 buckets an octave up to the cutoff, and again from there to
/// twice the cutoff, for the nodes that a neighbour of the pivot has within its own.
#[derive(Clone, Debug)]
pub(super) struct Buckets {
    /// `FAR` if there is none.
    pub(super) cutoff: u32,
    /// The greatest distance that a pivot's search must reach.
    pub(super) horizon: u32,
    first_beyond: u32,
    /// The first buckets beyond the cutoff are 2^shift wide.
    shift: u32,
    /// The least distance of each, and of the one after the last.
    starts: Vec<f64>,
}

/// The exponent and the next three bits. Clearing the fourth keeps the float from rounding up.
#[inline(always)]
fn by_octave(distance: u32) -> u32 {
    let float = (distance & !(distance >> 4)) as i32 as f32;
    if distance < 8 { distance } else { (float.to_bits() >> 20).wrapping_sub(129 << 3) }
}

impl Buckets {
    pub(super) fn new(cutoff: Option<u32>) -> Self {
        let cutoff = cutoff.filter(|&cutoff| cutoff < u32::FAR / 2).unwrap_or(u32::FAR).max(1);
        let horizon = (2 * cutoff).min(u32::FAR);
        let shift = (horizon - cutoff).div_ceil(128).next_power_of_two().ilog2();
        let first_beyond = by_octave(cutoff) + 1;
        let start = |at: u32| if at < 8 { at } else { (8 + at % 8) << (at / 8 - 1) } as f64;
        let beyond = |at| f64::from(cutoff + 1) + start(at) * f64::from(1 << shift);
        let starts = (0..first_beyond).map(start).chain((0..=by_octave(128)).map(beyond)).collect();
        Self { cutoff, horizon, first_beyond, shift, starts }
    }

    pub(super) fn has_cutoff(&self) -> bool {
        self.cutoff < u32::FAR
    }

    /// The farthest that a node can be from a pivot that bounds it.
    pub(super) fn greatest_offset(&self) -> u32 {
        if self.has_cutoff() { self.horizon - self.cutoff } else { u32::FAR - 1 }
    }

    /// For a distance up to the horizon.
    #[inline(always)]
    pub(super) fn of(&self, distance: u32) -> u32 {
        let beyond = distance.wrapping_sub(self.cutoff + 1) >> self.shift;
        let (first, rest) =
            if distance <= self.cutoff { (0, distance) } else { (self.first_beyond, beyond) };
        first + by_octave(rest)
    }
}

#[derive(Clone, Copy, Debug, Default)]
struct Bucket {
    demand: i64,
    /// Σ demand × distance.
    sum: i64,
}

/// Demands must add up to less than 2^32.
#[derive(Clone, Debug)]
pub(super) struct Histogram {
    buckets: Box<[Bucket; BUCKETS]>,
    /// The buckets from here on have always been empty.
    end: usize,
}

/// The nodes of a bucket, with the least distances that they can have from a node.
struct Shifted {
    demand: f64,
    sum: f64,
    least: f64,
    most: f64,
}

/// What lies beyond a ball of `radius` around a node that is `offset` from the pivot: a node at d
/// from the pivot is at least max(radius, d − offset) from it.
pub(super) struct Tail<'a> {
    /// The demand that may be no further than the radius. It includes the whole ball.
    flat: f64,
    radius: f64,
    offset: f64,
    buckets: &'a [Bucket],
    starts: &'a [f64],
}

impl Histogram {
    pub(super) const BYTES: usize = size_of::<[Bucket; BUCKETS]>();

    /// One for each of the first `count` lanes.
    pub(super) fn of_lanes(
        lanes: &Lanes<u32>,
        count: usize,
        layout: &Buckets,
        demands: &[u32],
    ) -> Vec<Self> {
        // The last bucket takes the unreached, which spares a branch.
        let mut all = vec![[Bucket::default(); BUCKETS + 1]; LANES];
        lanes.vectors.run(
            #[inline(always)]
            || {
                for &node in lanes.reached.iter().filter(|&&node| demands[node as usize] > 0) {
                    let (demand, distances) =
                        (i64::from(demands[node as usize]), lanes.blocks[node as usize].0);
                    let mut places = [0; LANES];
                    for (place, distance) in places.iter_mut().zip(distances) {
                        let bucket = layout.of(distance);
                        *place = if distance < u32::UNREACHED { bucket } else { BUCKETS as u32 };
                    }
                    for ((buckets, place), distance) in all.iter_mut().zip(places).zip(distances) {
                        let bucket = &mut buckets[place as usize];
                        bucket.demand += demand;
                        bucket.sum += demand * i64::from(distance);
                    }
                }
            },
        );
        let histogram = |all: &[Bucket; BUCKETS + 1]| Self {
            buckets: Box::new(std::array::from_fn(|at| all[at])),
            end: all[..BUCKETS].iter().rposition(|it| it.demand > 0).map_or(0, |last| last + 1),
        };
        all[..count].iter().map(histogram).collect()
    }

    /// A negative demand takes a node out.
    #[inline(always)]
    pub(super) fn add(&mut self, bucket: u32, distance: u32, demand: i64) {
        let bucket = bucket as usize;
        let Bucket { demand: all, sum } = &mut self.buckets[bucket];
        (*all, *sum) = (*all + demand, *sum + demand * i64::from(distance));
        self.end = self.end.max(bucket + 1);
    }

    /// For a radius up to the cutoff.
    #[inline]
    pub(super) fn tail<'a>(&'a self, layout: &'a Buckets, offset: u32, radius: u32) -> Tail<'a> {
        let past =
            |distance: u32| (layout.of(distance.min(layout.horizon)) as usize + 1).min(self.end);
        let (first, end) = (past(radius + offset), past(layout.cutoff + offset));
        Tail {
            flat: self.buckets[..first].iter().map(|bucket| bucket.demand).sum::<i64>() as f64,
            radius: radius.into(),
            offset: offset.into(),
            buckets: &self.buckets[first..end],
            starts: &layout.starts[first..=end],
        }
    }
}

impl Tail<'_> {
    /// Without a pivot, all the demand may be just outside the ball.
    pub(super) fn of_all(demand: f64, radius: u32) -> Self {
        Self { flat: demand, radius: radius.into(), offset: 0.0, buckets: &[], starts: &[] }
    }

    #[inline(always)]
    fn shifted(&self) -> impl Iterator<Item = Shifted> {
        self.buckets.iter().zip(self.starts.windows(2)).map(|(bucket, ends)| Shifted {
            demand: bucket.demand as f64,
            sum: bucket.sum as f64 - self.offset * bucket.demand as f64,
            least: ends[0] - self.offset,
            most: ends[1] - 1.0 - self.offset,
        })
    }

    /// Bounds what the nodes outside a ball that holds `inside` of the demand add.
    #[inline]
    pub(super) fn gain(&self, falloff: Falloff, inside: f64) -> Gain {
        let flat = self.flat - inside;
        let reach = || flat + self.buckets.iter().map(|it| it.demand).sum::<i64>() as f64;
        match falloff {
            Falloff::Inverse => {
                // 1/d is convex, so it lies below its chord across a bucket.
                let chord = |it: Shifted| {
                    (it.demand * (it.least + it.most) - it.sum) / (it.least * it.most)
                };
                let value = flat / self.radius + self.shifted().map(chord).sum::<f64>();
                Gain { reach: 0.0, value: value * UP }
            }
            Falloff::Linear => {
                let farness = flat * self.radius + self.shifted().map(|it| it.sum).sum::<f64>();
                let reach = reach();
                Gain { reach, value: SLACK * self.offset * reach - DOWN * farness }
            }
            Falloff::Flat => Gain { reach: reach(), value: 0.0 },
        }
    }

    /// Bounds r²/f over the sets of nearest nodes that hold the whole ball, which has `inside` of
    /// the demand, `reach` without its centre, and `farness`.
    ///
    /// While nodes at one distance are added r²/f is convex, so it is greatest at a corner.
    pub(super) fn closeness(&self, inside: f64, reach: f64, farness: f64) -> f64 {
        let flat = self.flat - inside;
        let (mut reach, mut farness) = (reach + flat, farness + flat * self.radius);
        let mut best = if reach > 0.0 { reach * reach / farness } else { 0.0 };
        for it in self.shifted().filter(|it| it.demand > 0.0) {
            // The farness grows most slowly if a bucket has nodes at its two ends only.
            let nearest = (it.demand * it.most - it.sum) / (it.most - it.least).max(1.0);
            best = best.max((reach + nearest).powi(2) / (farness + nearest * it.least));
            (reach, farness) = (reach + it.demand, farness + it.sum);
            best = best.max(reach * reach / farness);
        }
        best * UP
    }
}
