//! What the weights of edges mean, and how a weight becomes a length.

use num_bigint::BigUint;
use num_traits::{Num, ToPrimitive};

use super::decimal::Decimal;
use super::diagnostic::{Kind, Message, Setting, message, setting};
use super::error::Result;
use super::settings::word;

const DEFAULT_DECIMALS: u8 = 9;
const MOST_DECIMALS: u8 = 12;
/// No length is above 10 to this power.
const LONGEST_POWER: u8 = 15;

/// A length or a distance, as a whole number of units of 10^−decimals. An edge has 1 to 10^27 of
/// them, so no path overflows.
pub(crate) type Length = u128;

/// What a weight says about its edge.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum WeightIs {
    /// The weight is the length
    #[default]
    Length,
    /// The length is 1/weight
    Strength,
    /// No weight is read: the length is 1 over the number of insertions
    Count,
}

/// What a second insertion of a present edge does.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum Repeats {
    /// It replaces the weight
    Last,
    /// The weight that gives the shorter length stays
    Best,
    /// It adds to the weight
    Sum,
}

/// Makes distances sums of lengths in place of hops.
///
/// Repeats are combined exactly, turned into a length, raised to the least length and rounded.
/// Everything after that is exact.
///
/// ```
/// use nearmost::{Engine, Update, WeightIs, Weights};
///
/// let weights = Weights::new().weight_is(WeightIs::Strength);
/// let mut engine = Engine::builder().weights(weights).build()?;
/// engine.apply(Update::insert("a", "b").with_weight(4.into()))?;
/// assert_eq!(engine.report()?.top()[0].score(), 4.0);
/// # Ok::<(), nearmost::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[must_use]
pub struct Weights {
    pub(crate) weight_is: Option<WeightIs>,
    pub(crate) repeats: Option<Repeats>,
    pub(crate) min_length: Option<Decimal>,
    pub(crate) decimals: Option<u8>,
    /// Whether these only repeat the settings of a state, and turn nothing on.
    pub(crate) is_passive: bool,
}

impl Weights {
    /// The same settings, for a state or an input that has weights anyway. They turn none on.
    pub fn passive(self) -> Self {
        Self { is_passive: true, ..self }
    }

    /// Weights that are lengths. What is left open here, a state may settle.
    pub fn new() -> Self {
        Self::default()
    }

    /// What a weight says about its edge.
    pub fn weight_is(self, weight_is: WeightIs) -> Self {
        Self { weight_is: Some(weight_is), ..self }
    }

    /// By default `Last`, but `Best` for a graph whose rows have neither an operation nor a time.
    pub fn repeats(self, repeats: Repeats) -> Self {
        Self { repeats: Some(repeats), ..self }
    }

    /// Raises any shorter length, 0 included, to this.
    pub fn min_length(self, length: Decimal) -> Self {
        Self { min_length: Some(length), ..self }
    }

    /// Rounds lengths to so many places, half to even: by default 9, and at most 12.
    pub fn decimals(self, places: u8) -> Self {
        Self { decimals: Some(places), ..self }
    }

    /// The first setting that was given and differs from `held`, with the value held.
    pub(crate) fn contradiction(self, held: Weighting) -> Option<Setting> {
        let [weight_is, repeats, min_length, decimals] = held.settings();
        let differing = [
            self.weight_is.is_some_and(|given| given != held.weight_is).then_some(weight_is),
            self.repeats.is_some_and(|given| given != held.repeats).then_some(repeats),
            self.min_length.is_some_and(|given| given != held.min_length).then_some(min_length),
            self.decimals.is_some_and(|given| given != held.decimals).then_some(decimals),
        ];
        differing.into_iter().flatten().next()
    }

    /// Settles what is open, with `usual` as the rule for repeats.
    pub(crate) fn resolve(self, usual: Repeats) -> Result<Weighting> {
        let refuse = |message: Message| Err(Kind::BadSetting.error(message));
        let weight_is = self.weight_is.unwrap_or_default();
        let is_count = weight_is == WeightIs::Count;
        let repeats = self.repeats.unwrap_or(if is_count { Repeats::Sum } else { usual });
        let decimals = self.decimals.unwrap_or(DEFAULT_DECIMALS);
        if self.is_passive {
            let given = match self {
                Self { repeats: Some(_), .. } => "repeats",
                Self { min_length: Some(_), .. } => "min_length",
                _ => "decimals",
            };
            return refuse(message!(
                setting(given),
                " is about weights; add ",
                setting("weighted")
            ));
        } else if is_count && repeats != Repeats::Sum {
            let count = setting("weight_is").to("count");
            return refuse(message!(count, " sums repeats; leave out ", setting("repeats")));
        } else if decimals > MOST_DECIMALS {
            return refuse(message!(setting("decimals"), " may be at most {MOST_DECIMALS}"));
        }
        let min_length = self.min_length.unwrap_or_default();
        Weighting::new(weight_is, repeats, min_length, decimals).map_err(|fault| {
            Kind::BadSetting.error(message!(setting("min_length").to(min_length), ": ", fault))
        })
    }
}

/// [`Weights`] with nothing left open.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Weighting {
    pub(crate) weight_is: WeightIs,
    pub(crate) repeats: Repeats,
    pub(crate) min_length: Decimal,
    pub(crate) decimals: u8,
    /// `min_length`, rounded.
    least: Length,
}

/// Why a weight gives no length.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum BadWeight {
    Missing,
    Zero,
    TooLong,
    /// Rounding changes the length by more than 0.1%.
    Coarse,
}

/// The length of a weight.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Rounded {
    pub(crate) length: Length,
    pub(crate) is_raised: bool,
    pub(crate) is_coarse: bool,
}

impl Weighting {
    pub(crate) fn new(
        weight_is: WeightIs,
        repeats: Repeats,
        min_length: Decimal,
        decimals: u8,
    ) -> Result<Self, BadWeight> {
        let mut weighting =
            Self { weight_is: WeightIs::Length, repeats, min_length, decimals, least: 0 };
        if decimals > MOST_DECIMALS {
            return Err(BadWeight::Coarse);
        } else if !min_length.is_zero() {
            weighting.least = weighting.checked_length(min_length)?;
        }
        Ok(Self { weight_is, ..weighting })
    }

    /// The same choices with another rule for repeats, or with that left open.
    pub(crate) fn with_repeats(self, repeats: Option<Repeats>) -> Weights {
        let weights = Weights { repeats, ..Weights::new() };
        weights.weight_is(self.weight_is).min_length(self.min_length).decimals(self.decimals)
    }

    /// The settings that give this weighting.
    pub(crate) fn settings(self) -> [Setting; 4] {
        [
            setting("weight_is").to(word(self.weight_is)),
            setting("repeats").to(word(self.repeats)),
            setting("min_length").to(self.min_length),
            setting("decimals").to(self.decimals),
        ]
    }

    /// The weight that an insertion brings. `None` for a strength of 0, which is no tie.
    #[inline]
    pub(crate) fn weight_of(self, given: Option<Decimal>) -> Result<Option<Decimal>, BadWeight> {
        match (self.weight_is, given) {
            (WeightIs::Count, _) => Ok(Some(Decimal::ONE)),
            (_, None) => Err(BadWeight::Missing),
            (WeightIs::Strength, Some(weight)) if weight.is_zero() => Ok(None),
            (_, weight) => Ok(weight),
        }
    }

    /// Whether `weight` gives a length at most that of `other`.
    pub(crate) fn is_as_good(self, weight: Decimal, other: Decimal) -> bool {
        if self.weight_is == WeightIs::Length { weight <= other } else { weight >= other }
    }

    /// The weight of an edge after a repeat. `None` if a sum has too many digits.
    #[inline]
    pub(crate) fn combine(self, held: Decimal, repeat: Decimal) -> Option<Decimal> {
        match self.repeats {
            Repeats::Best if self.is_as_good(held, repeat) => Some(held),
            Repeats::Best | Repeats::Last => Some(repeat),
            Repeats::Sum => held.checked_add(repeat),
        }
    }

    /// The length of one insertion's weight, which may not be coarse.
    pub(crate) fn checked_length(self, weight: Decimal) -> Result<Length, BadWeight> {
        let rounded = self.length(weight)?;
        if rounded.is_coarse { Err(BadWeight::Coarse) } else { Ok(rounded.length) }
    }

    pub(crate) fn length(self, weight: Decimal) -> Result<Rounded, BadWeight> {
        if weight.is_zero() && self.weight_is != WeightIs::Length {
            return Err(BadWeight::TooLong);
        }
        let (digits, exponent) = (weight.digits(), i32::from(weight.exponent()));
        // The length in units is top / bottom × 10^power.
        let (top, bottom, power) = match self.weight_is {
            WeightIs::Length => (digits, 1, i32::from(self.decimals) + exponent),
            _ => (1, digits, i32::from(self.decimals) - exponent),
        };
        let powers = [power.max(0), (-power).max(0)].map(i32::unsigned_abs);
        let narrow = |number: u128, power| {
            number.checked_mul(10u128.checked_pow(power)?).filter(|scaled| *scaled < 1 << 112)
        };
        let wide = |number: u128, power| number * BigUint::from(10u8).pow(power);
        let rounded = match narrow(top, powers[0]).zip(narrow(bottom, powers[1])) {
            Some((top, bottom)) => self.round(top, bottom),
            None => self.round(wide(top, powers[0]), wide(bottom, powers[1])),
        }?;
        match rounded.length {
            0 if weight.is_zero() => Err(BadWeight::Zero),
            0 => Err(BadWeight::Coarse),
            _ => Ok(rounded),
        }
    }

    fn round<T>(self, top: T, bottom: T) -> Result<Rounded, BadWeight>
    where
        T: Num + Ord + Clone + From<u16> + ToPrimitive,
    {
        let (floor, below) = (top.clone() / bottom.clone(), top.clone() % bottom.clone());
        let longest = 10u128.pow((LONGEST_POWER + self.decimals).into());
        let floor = floor.to_u128().filter(|&floor| (floor, !below.is_zero()) <= (longest, false));
        let floor = floor.ok_or(BadWeight::TooLong)?;
        if floor < self.least {
            return Ok(Rounded { length: self.least, is_raised: true, is_coarse: false });
        }
        let above = bottom - below.clone();
        let goes_up = above < below || above == below && floor % 2 == 1;
        let is_coarse = above.min(below) * T::from(1000) > top;
        Ok(Rounded { length: floor + u128::from(goes_up), is_raised: false, is_coarse })
    }
}

impl From<BadWeight> for Message {
    fn from(fault: BadWeight) -> Self {
        match fault {
            BadWeight::Missing => "with weights on, an insertion needs a weight".into(),
            BadWeight::Zero => message!(
                "a length of 0 would give an infinite score; ",
                setting("min_length"),
                " raises it, and under ",
                setting("weight_is").to("strength"),
                " a 0 is no edge"
            ),
            BadWeight::TooLong => {
                message!("the length is above 10^{LONGEST_POWER}; give it in a larger unit")
            }
            BadWeight::Coarse => message!(
                "rounding would change the length by more than 0.1%; ",
                setting("decimals"),
                " keeps up to {MOST_DECIMALS} places, or give it in a smaller unit"
            ),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn length(weights: Weights, weight: &str) -> Result<Length, BadWeight> {
        weights.resolve(Repeats::Last).unwrap().checked_length(weight.parse().unwrap())
    }

    #[test]
    fn lengths_are_rounded_half_to_even_within_limits() {
        let whole = Weights::new().decimals(0);
        assert_eq!(length(whole, "1000.5"), Ok(1000));
        assert_eq!(length(whole, "1001.5"), Ok(1002));
        assert_eq!(length(whole, "1000.5000000000000000000000000000000001"), Ok(1001));
        assert_eq!(length(whole, "1e15"), Ok(10u128.pow(15)));
        assert_eq!(length(whole, "1000000000000000.1"), Err(BadWeight::TooLong));
        assert_eq!(length(whole, "1e300"), Err(BadWeight::TooLong));
        assert_eq!(length(whole, "100.1"), Ok(100));
        assert_eq!(length(whole, "100.11"), Err(BadWeight::Coarse));
        assert_eq!(length(whole, "1e-300"), Err(BadWeight::Coarse));
        assert_eq!(length(whole, "0"), Err(BadWeight::Zero));
    }

    #[test]
    fn a_strength_is_inverted_and_then_raised() {
        let strength = Weights::new().weight_is(WeightIs::Strength);
        assert_eq!(length(strength, "3"), Ok(333_333_333));
        assert_eq!(length(strength, "0.30000000000000000000000000000000000001"), Ok(3_333_333_333));
        assert_eq!(length(strength, "1e-16"), Err(BadWeight::TooLong));
        assert_eq!(length(strength.min_length(1.into()), "1e300"), Ok(1_000_000_000));
        assert_eq!(length(Weights::new().min_length(2.into()), "0"), Ok(2_000_000_000));
    }
}
