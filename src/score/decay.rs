//! Scores as whole numbers, for bounds that need no slack for rounding.

use std::cmp::Ordering;

use super::Harmonic;
use crate::model::settings::Objective;

/// A sum of values, one for each node reached.
pub(crate) type FixedScore = i128;

/// The value of a neighbour under `Harmonic`: the least common multiple of 1 to 42.
pub(super) const WHOLE: i64 = 219_060_189_739_591_200;

/// Up to this level `WHOLE / level` is a whole number, so equal scores have equal fixed-point
/// scores.
pub(super) const EXACT_LEVELS: usize = 42;

/// The value of reaching a node under `Closeness`. No total distance comes near it in a graph
/// of fewer than three billion nodes, so reach decides first.
const REACHED: i64 = 1 << 62;

static SHARES: [i64; 1024] = {
    let mut shares = [0; 1024];
    let mut level = 1;
    while level < shares.len() {
        shares[level] = (WHOLE as u64).div_ceil(level as u64) as i64;
        level += 1;
    }
    shares
};

/// What a node at each distance adds to an objective.
///
/// From level 1 on, values fall, and by ever smaller steps. Harmonic values are rounded up, so
/// a bound on a fixed-point score also bounds the exact score.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Decay {
    objective: Objective,
    /// Taken off every value, down to 0.
    discount: i64,
}

/// The score of some level sizes. Its exact value lies from `upper - error` to `upper`.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct ScoreInterval {
    pub(crate) upper: FixedScore,
    pub(crate) error: u32,
}

impl Decay {
    pub(crate) const HARMONIC: Self = Self::new(Objective::Harmonic);

    pub(crate) const fn new(objective: Objective) -> Self {
        Self { objective, discount: 0 }
    }

    /// What a node's value has over that of one just beyond `radius`.
    pub(crate) fn within(self, radius: u32) -> Self {
        Self { discount: self.discount + self.value_at(radius + 1), ..self }
    }

    /// The value of one node at `level`, where `u32::MAX` stands for unreached.
    #[inline]
    pub(crate) fn value_at(self, level: u32) -> i64 {
        match (self.objective, SHARES.get(level as usize)) {
            (Objective::Harmonic, Some(&share)) => (share - self.discount).max(0),
            _ if level == u32::MAX => 0,
            (Objective::Harmonic, None) if self.discount > 0 => 0,
            (Objective::Harmonic, None) => (WHOLE as u64).div_ceil(level.into()) as i64,
            (Objective::Closeness, _) => (REACHED - self.discount - i64::from(level)).max(0),
        }
    }

    /// The value of `count` nodes at `level`.
    #[inline]
    pub(crate) fn of(self, count: impl Into<i64>, level: u32) -> FixedScore {
        FixedScore::from(count.into()) * FixedScore::from(self.value_at(level))
    }

    #[inline]
    pub(crate) fn interval(self, sizes: &[u32]) -> ScoreInterval {
        let rounded = if self == Self::HARMONIC { sizes.get(EXACT_LEVELS + 1..) } else { None };
        ScoreInterval {
            upper: (0..).zip(sizes).map(|(level, &size)| self.of(size, level)).sum(),
            error: rounded.map_or(0, |sizes| sizes.iter().sum()),
        }
    }

    /// The exact order of two sets of level sizes.
    #[inline]
    pub(crate) fn compare(
        self,
        a: (&ScoreInterval, &[u32]),
        b: (&ScoreInterval, &[u32]),
    ) -> Ordering {
        let (difference, error) = (a.0.upper - b.0.upper, a.0.error.max(b.0.error));
        if error == 0 || difference.abs() > error.into() || a.1 == b.1 {
            difference.cmp(&0)
        } else {
            Harmonic::from_level_sizes(a.1).cmp(&Harmonic::from_level_sizes(b.1))
        }
    }

    /// Take a node that scores at most `fixed` in a graph of `nodes` nodes. This bounds how much
    /// more the nodes that it reaches add to a source `near` steps before it than to one `far`
    /// steps before it. `None` if nothing is known.
    ///
    /// With y = 1/distance, a node adds y/(1 + near·y) − y/(1 + far·y). That is at most
    /// y·(√far − √near)/(√far + √near), and its first term is concave in y.
    pub(crate) fn shifted_difference(
        self,
        fixed: FixedScore,
        nodes: u32,
        near: u32,
        far: u32,
    ) -> Option<FixedScore> {
        let (whole, all) = (WHOLE as f64, f64::from(nodes));
        let score = (fixed.max(0) as f64 / whole).min(all);
        let (a, b) = (f64::from(near).sqrt(), f64::from(far).sqrt());
        let by_ratio = if far == u32::MAX { score } else { score * (b - a) / (b + a) };
        let others = by_ratio.min(all * score / (all + f64::from(near) * score));
        let rounded_up = (others * whole * (1.0 + 1e-9)) as FixedScore + FixedScore::from(nodes);
        (self == Self::HARMONIC).then(|| rounded_up + self.of(1, near) - self.of(1, far))
    }

    /// A share of the part of `gain` that comes from distances, for margins.
    pub(crate) fn share(self, gain: FixedScore, share: f64) -> FixedScore {
        let from_distances = match self.objective {
            Objective::Harmonic => gain.abs(),
            Objective::Closeness => {
                let rest = gain.rem_euclid(REACHED.into());
                rest.min(FixedScore::from(REACHED) - rest)
            }
        };
        (from_distances as f64 * share) as FixedScore
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn rounded_weights_do_not_break_a_tie() {
        let with = |terms: &[(usize, u32)]| {
            let mut sizes = vec![0; 100];
            terms.iter().for_each(|&(level, size)| sizes[level] = size);
            (Decay::HARMONIC.interval(&sizes), sizes)
        };
        let (a, b) = (with(&[(43, 43)]), with(&[(1, 1)]));
        assert!(a.0.upper > b.0.upper);
        assert!(Decay::HARMONIC.compare((&a.0, &a.1), (&b.0, &b.1)).is_eq());
    }
}
