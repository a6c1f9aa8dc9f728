//! The number types that searches hold distances in.

use std::fmt::Debug;
use std::ops::Add;

use crate::model::graph::Length;
use crate::score::rounded;

/// A whole number. Lengths and distances stop at [`FAR`](Self::FAR), so no sum overflows: one
/// below that is exact, and one equal to it is a lower bound.
pub(crate) trait Word: Copy + Debug + PartialOrd + Add<Output = Self> + Send + Sync {
    const ZERO: Self;
    const FAR: Self;
    const UNREACHED: Self;

    /// At most `FAR`.
    fn narrow(length: Length) -> Self;
    fn widen(self) -> Length;
    /// Exact below 2^53.
    fn to_f64(self) -> f64;
    /// 0 just if the two are equal. Vectors gather this faster than the results of comparisons.
    fn unlike(self, other: Self) -> u32;

    /// The least word that is certain to be beyond a cutoff.
    #[inline(always)]
    fn limit(cutoff: Option<Length>) -> Self {
        let fitting = cutoff.filter(|&cutoff| cutoff < Self::FAR.widen());
        fitting.map_or(Self::UNREACHED, |cutoff| Self::narrow(cutoff + 1))
    }

    #[inline(always)]
    fn least(self, other: Self) -> Self {
        if self < other { self } else { other }
    }

    #[inline(always)]
    fn greatest(self, other: Self) -> Self {
        if self > other { self } else { other }
    }

    /// The distance one arc further on. What is unreached stays so.
    #[inline(always)]
    fn extended(self, length: Self) -> Self {
        (self + length).least(self.greatest(Self::FAR))
    }
}

/// `length / unit`. Doubles divide several times faster, and below 2^52 round to no other result.
#[inline(always)]
pub(crate) fn quotient(length: Length, unit: Length) -> Length {
    if (length | unit) >> 52 == 0 {
        (length.to_f64() / unit.to_f64()).widen()
    } else {
        length / unit
    }
}

/// A word that can wait in a heap beside an index.
pub(crate) trait Distance: Word + Ord {
    type Key: Copy + Ord + Debug + Send + Sync;

    fn key(self, index: u32) -> Self::Key;
    fn from_key(key: Self::Key) -> (Self, u32);
}

impl Word for u32 {
    const ZERO: Self = 0;
    const FAR: Self = Self::UNREACHED - 1;
    const UNREACHED: Self = i32::MAX as Self;

    #[inline(always)]
    fn narrow(length: Length) -> Self {
        length.min(Self::FAR.into()) as Self
    }

    #[inline(always)]
    fn widen(self) -> Length {
        self.into()
    }

    #[inline(always)]
    fn to_f64(self) -> f64 {
        // Vectors convert only signed numbers.
        (self as i32).into()
    }

    #[inline(always)]
    fn unlike(self, other: Self) -> u32 {
        self ^ other
    }
}

impl Distance for u32 {
    type Key = u64;

    #[inline(always)]
    fn key(self, index: u32) -> u64 {
        u64::from(self) << 32 | u64::from(index)
    }

    #[inline(always)]
    fn from_key(key: u64) -> (Self, u32) {
        ((key >> 32) as u32, key as u32)
    }
}

/// Doubles hold whole numbers up to 2^53, and unlike `u64` have a minimum in every vector unit.
impl Word for f64 {
    const ZERO: Self = 0.0;
    const FAR: Self = (1u64 << 53) as Self;
    const UNREACHED: Self = 2.0 * Self::FAR;

    #[inline(always)]
    fn narrow(length: Length) -> Self {
        length.min(1 << 53) as i64 as Self
    }

    #[inline(always)]
    fn widen(self) -> Length {
        self as i64 as Length
    }

    #[inline(always)]
    fn to_f64(self) -> f64 {
        self
    }

    #[inline(always)]
    fn unlike(self, other: Self) -> u32 {
        let bits = self.to_bits() ^ other.to_bits();
        (bits | bits >> 32) as u32
    }
}

/// No path comes near `FAR`.
impl Word for Length {
    const ZERO: Self = 0;
    const FAR: Self = Self::UNREACHED - 1;
    const UNREACHED: Self = 1 << 126;

    #[inline(always)]
    fn narrow(length: Length) -> Self {
        length.min(Self::FAR)
    }

    #[inline(always)]
    fn widen(self) -> Length {
        self
    }

    #[inline(always)]
    fn to_f64(self) -> f64 {
        rounded(self)
    }

    #[inline(always)]
    fn unlike(self, other: Self) -> u32 {
        (self != other).into()
    }
}

impl Distance for Length {
    type Key = WideKey;

    #[inline(always)]
    fn key(self, index: u32) -> WideKey {
        WideKey { distance: self, index }
    }

    #[inline(always)]
    fn from_key(key: WideKey) -> (Self, u32) {
        (key.distance, key.index)
    }
}

/// Ordered by its distance alone, which takes no branch.
#[derive(Clone, Copy, Debug)]
#[repr(Rust, packed(8))]
pub(crate) struct WideKey {
    distance: Length,
    index: u32,
}

impl Ord for WideKey {
    #[inline(always)]
    fn cmp(&self, other: &Self) -> std::cmp::Ordering {
        { self.distance }.cmp(&{ other.distance })
    }
}

impl PartialOrd for WideKey {
    #[inline(always)]
    fn partial_cmp(&self, other: &Self) -> Option<std::cmp::Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for WideKey {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for WideKey {}
