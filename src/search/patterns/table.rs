//! The patterns of one search, by number.

/// The offsets of 64 lanes, each raised by the radius of the sources so that none is negative.
#[derive(Clone, Copy, PartialEq)]
#[repr(align(64))]
pub(super) struct Offsets(pub(super) [u8; Self::LANES]);

impl Offsets {
    pub(super) const LANES: usize = 64;
    pub(super) const UNKNOWN: u8 = u8::MAX;

    pub(super) const ZERO: Self = Self([0; _]);

    /// Lowers each lane to `other` + `step`, and sets bits in the lanes of `fallen` that it moves.
    ///
    /// The compiler makes vectors of a loop that stores each lane and has no branch.
    #[inline(always)]
    pub(super) fn lower(&mut self, other: Self, step: u8, fallen: &mut Self) {
        for lane in 0..Self::LANES {
            let least = other.0[lane].saturating_add(step).min(self.0[lane]);
            fallen.0[lane] |= least ^ self.0[lane];
            self.0[lane] = least;
        }
    }
}

/// The pattern whose offsets are all 0.
pub(super) const ZEROS: u32 = 0;

/// How many results of [`Patterns::least`] are remembered.
const REMEMBERED: usize = 512;

#[derive(Default)]
pub(super) struct Patterns {
    /// `width` for each of the first `len` patterns, and room for more.
    offsets: Vec<Offsets>,
    pub(super) len: usize,
    pub(super) width: usize,
    /// The three arguments and the result. Besides time, this spares equal patterns.
    remembered: Vec<[u32; 4]>,
    pub(super) compared: u64,
}

impl Patterns {
    /// Begins with [`ZEROS`] and `count` patterns that the caller must fill.
    pub(super) fn start(&mut self, lanes: usize, count: usize) {
        (self.width, self.len, self.compared) = (lanes.div_ceil(Offsets::LANES), 1 + count, 0);
        self.split();
        self.offsets[..self.width].fill(Offsets::ZERO);
        self.remembered.clear();
        self.remembered.resize(REMEMBERED, [ZEROS; 4]);
    }

    /// The offsets so far, and the room for one more pattern.
    #[inline(always)]
    pub(super) fn split(&mut self) -> (&mut [Offsets], &mut [Offsets]) {
        let end = self.len * self.width;
        if self.offsets.len() < end + self.width {
            self.offsets.resize(end + 64 * self.width, Offsets::ZERO);
        }
        let (known, room) = self.offsets.split_at_mut(end);
        (known, &mut room[..self.width])
    }

    #[inline(always)]
    pub(super) fn of(&self, pattern: u32) -> &[Offsets] {
        &self.offsets[pattern as usize * self.width..][..self.width]
    }

    #[inline(always)]
    pub(super) fn are_equal(&self, a: u32, b: u32) -> bool {
        let mut unlike = Offsets::ZERO;
        for (&a, &b) in self.of(a).iter().zip(self.of(b)) {
            for lane in 0..Offsets::LANES {
                unlike.0[lane] |= a.0[lane] ^ b.0[lane];
            }
        }
        unlike == Offsets::ZERO
    }

    /// The pattern that has in each lane the less of `own` and `other` + `step`.
    #[inline(always)]
    pub(super) fn least(&mut self, own: u32, other: u32, step: u32) -> u32 {
        let hash = (own ^ other << 11 ^ step << 24).wrapping_mul(0x9e37_79b9);
        let slot = (hash >> (u32::BITS - REMEMBERED.ilog2())) as usize;
        let [a, b, c, known] = self.remembered[slot];
        if (a ^ own) | (b ^ other) | (c ^ step) == 0 {
            return known;
        }
        self.compared += 1;
        let raise = u8::try_from(step).unwrap_or(Offsets::UNKNOWN);
        let (mut from_own, mut from_other) = (Offsets::ZERO, Offsets::ZERO);
        let (known, new) = self.split();
        let [a, b] = [own as usize * new.len(), other as usize * new.len()];
        for ((new, &own), &other) in new.iter_mut().zip(&known[a..]).zip(&known[b..]) {
            for lane in 0..Offsets::LANES {
                let least = other.0[lane].saturating_add(raise).min(own.0[lane]);
                new.0[lane] = least;
                from_own.0[lane] |= least ^ own.0[lane];
                from_other.0[lane] |= least ^ other.0[lane];
            }
        }
        let (has_fallen, is_unlike) = (from_own != Offsets::ZERO, from_other != Offsets::ZERO);
        let pick = std::hint::select_unpredictable;
        let result = pick(has_fallen, pick(is_unlike, self.len as u32, other), own);
        self.len += usize::from(has_fallen & is_unlike);
        self.remembered[slot] = [own, other, step, result];
        result
    }
}
