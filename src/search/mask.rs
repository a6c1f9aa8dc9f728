//! One bit for each search of a batch, and counting those bits lane by lane.

use std::ops::{BitAnd, BitOr, BitXor};

/// Something whose alignment keeps a mask within one cache line.
pub(super) trait Words: Copy + Default + AsRef<[u64]> + AsMut<[u64]> {}

#[derive(Clone, Copy, Default)]
#[repr(align(32))]
pub(super) struct FourWords([u64; 4]);

impl AsRef<[u64]> for FourWords {
    #[inline(always)]
    fn as_ref(&self) -> &[u64] {
        &self.0
    }
}

impl AsMut<[u64]> for FourWords {
    #[inline(always)]
    fn as_mut(&mut self) -> &mut [u64] {
        &mut self.0
    }
}

impl Words for [u64; 1] {}
impl Words for FourWords {}

/// A set of lanes. The loops over words have a fixed length, so each compiles to one vector
/// instruction where the processor has one.
#[derive(Clone, Copy, Default)]
pub(super) struct Mask<W>(W);

macro_rules! wordwise {
    ($name:ident, $method:ident, $operator:tt) => {
        impl<W: Words> $name for Mask<W> {
            type Output = Self;

            #[inline(always)]
            fn $method(mut self, other: Self) -> Self {
                for (a, b) in self.0.as_mut().iter_mut().zip(other.0.as_ref()) {
                    *a $operator b;
                }
                self
            }
        }
    };
}

wordwise!(BitAnd, bitand, &=);
wordwise!(BitOr, bitor, |=);
wordwise!(BitXor, bitxor, ^=);

impl<W: Words> Mask<W> {
    pub(super) const LANES: usize = 8 * size_of::<W>();

    pub(super) fn first_word(self) -> u64 {
        self.0.as_ref()[0]
    }

    pub(super) fn count(self) -> u32 {
        self.0.as_ref().iter().map(|word| word.count_ones()).sum()
    }

    pub(super) fn lane(lane: usize) -> Self {
        let mut mask = Self::default();
        mask.0.as_mut()[lane / 64] = 1 << (lane % 64);
        mask
    }

    #[inline(always)]
    pub(super) fn without(self, other: Self) -> Self {
        self ^ (self & other)
    }

    #[inline(always)]
    pub(super) fn is_empty(self) -> bool {
        self.0.as_ref().iter().fold(0, |any, word| any | word) == 0
    }
}

/// A number for each lane, stored as one mask for each binary digit.
pub(super) struct LaneCounter<W> {
    digits: [Mask<W>; 64],
    used: usize,
}

impl<W: Words> LaneCounter<W> {
    #[inline(always)]
    pub(super) fn new() -> Self {
        Self { digits: [Mask::default(); 64], used: 0 }
    }

    /// Adds 2^`digit` to the lanes of `mask`.
    #[inline(always)]
    pub(super) fn add(&mut self, mut mask: Mask<W>, mut digit: usize) {
        while !mask.is_empty() {
            (self.digits[digit], mask) = (self.digits[digit] ^ mask, self.digits[digit] & mask);
            digit += 1;
        }
        self.used = self.used.max(digit);
    }

    /// Adds 2^`digit` for each mask. Full adders leave one carry to spread for sixteen masks.
    #[inline(always)]
    pub(super) fn add_all(&mut self, masks: &[Mask<W>], digit: usize) {
        #[inline(always)]
        fn carry<W: Words>(sum: &mut Mask<W>, a: Mask<W>, b: Mask<W>) -> Mask<W> {
            let (either, both) = (*sum ^ a, *sum & a);
            *sum = either ^ b;
            both | (either & b)
        }
        #[inline(always)]
        fn carry_of_four<W: Words>(sums: &mut [Mask<W>; 4], masks: &[Mask<W>]) -> Mask<W> {
            let a = carry(&mut sums[0], masks[0], masks[1]);
            let b = carry(&mut sums[0], masks[2], masks[3]);
            carry(&mut sums[1], a, b)
        }
        #[inline(always)]
        fn carry_of_eight<W: Words>(sums: &mut [Mask<W>; 4], masks: &[Mask<W>]) -> Mask<W> {
            let (a, b) = (carry_of_four(sums, &masks[..4]), carry_of_four(sums, &masks[4..]));
            carry(&mut sums[2], a, b)
        }

        let (chunks, rest) = masks.as_chunks::<16>();
        let mut sums = [Mask::default(); 4];
        for chunk in chunks {
            let a = carry_of_eight(&mut sums, &chunk[..8]);
            let b = carry_of_eight(&mut sums, &chunk[8..]);
            self.add(carry(&mut sums[3], a, b), digit + 4);
        }
        for (place, sum) in sums.into_iter().enumerate() {
            self.add(sum, digit + place);
        }
        for &mask in rest {
            self.add(mask, digit);
        }
    }

    /// Writes each lane's number, or `u32::MAX` where it is larger.
    #[inline(always)]
    pub(super) fn write(&self, numbers: &mut [u32]) {
        let (blocks, _) = numbers[..Mask::<W>::LANES].as_chunks_mut::<32>();
        for (half, block) in blocks.iter_mut().enumerate() {
            *block = [0; 32];
            for (place, digit) in self.digits[..self.used].iter().enumerate() {
                let bits = (digit.0.as_ref()[half / 2] >> (half % 2 * 32)) as u32;
                let value = 1u32.checked_shl(place as u32).unwrap_or(u32::MAX);
                for (lane, number) in block.iter_mut().enumerate() {
                    *number |= if bits & (1 << lane) != 0 { value } else { 0 };
                }
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn counts_as_a_plain_loop_does() {
        let mut rng = fastrand::Rng::with_seed(1);
        for len in [0, 1, 15, 16, 17, 1000] {
            let random = |_| Mask(FourWords(std::array::from_fn(|_| rng.u64(..) | rng.u64(..))));
            let masks: Vec<_> = (0..len).map(random).collect();
            let mut counter = LaneCounter::new();
            counter.add_all(&masks, 0);
            counter.add_all(&masks, 2);
            let mut numbers = [7; 256];
            counter.write(&mut numbers);
            for (lane, number) in numbers.into_iter().enumerate() {
                let set = masks.iter().filter(|&&mask| !(mask & Mask::lane(lane)).is_empty());
                assert_eq!(number as usize, 5 * set.count());
            }
        }
    }
}
