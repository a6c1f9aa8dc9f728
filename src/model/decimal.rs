//! Decimal numbers that are exactly as they were written.

use std::cmp::Ordering;
use std::fmt;
use std::str::FromStr;

use super::diagnostic::{Kind, message};
use super::error::{Error, Result};

/// So many digits always fit 128 bits.
const MOST_DIGITS: usize = 38;
/// Enough for every double.
const MOST_PLACES: i32 = 400;

/// An exact decimal number that is not negative: a weight, a length or a demand.
///
/// ```
/// use nearmost::Decimal;
///
/// let tenth: Decimal = "1e-1".parse()?;
/// assert_eq!(tenth, Decimal::try_from(0.1)?);
/// assert_eq!(tenth.to_string(), "0.1");
/// # Ok::<(), nearmost::Error>(())
/// ```
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub struct Decimal {
    /// The low and high word of a number that does not end in 0, unless it is 0. A `u128` would
    /// pad every update to its alignment.
    digits: [u64; 2],
    exponent: i16,
}

/// Why text is no [`Decimal`]. It prints as the end of a sentence about that text.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub(crate) enum NotDecimal {
    #[error("is not a number")]
    NoNumber,
    #[error("is negative")]
    Negative,
    #[error("has more than {MOST_DIGITS} digits, or an exponent beyond {MOST_PLACES}")]
    OutOfRange,
}

impl Decimal {
    pub(crate) const ONE: Self = Self { digits: [1, 0], exponent: 0 };

    /// `digits` × 10^`exponent`.
    pub(crate) fn new(mut digits: u128, mut exponent: i16) -> Self {
        if digits == 0 {
            return Self::default();
        }
        // Dividing 128 bits is slow, and seldom needed.
        while u64::try_from(digits)
            .map_or_else(|_| digits.is_multiple_of(10), |low| low.is_multiple_of(10))
        {
            digits = u64::try_from(digits).map_or_else(|_| digits / 10, |low| (low / 10).into());
            exponent = exponent.saturating_add(1);
        }
        Self { digits: [digits as u64, (digits >> 64) as u64], exponent }
    }

    /// Reads `12`, `.5` or `1e-3`.
    pub(crate) fn parse(text: &str) -> Result<Self, NotDecimal> {
        let unsigned = text.strip_prefix(['-', '+']).unwrap_or(text);
        let (mantissa, exponent) = match unsigned.split_once(['e', 'E']) {
            Some((mantissa, power)) => (mantissa, power.parse().map_err(|_| NotDecimal::NoNumber)?),
            None => (unsigned, 0i32),
        };
        let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
        let bytes = || whole.bytes().chain(fraction.bytes());
        if bytes().next().is_none() || !bytes().all(|byte| byte.is_ascii_digit()) {
            return Err(NotDecimal::NoNumber);
        }
        let leading = bytes().take_while(|&byte| byte == b'0').count();
        let trailing = bytes().rev().take_while(|&byte| byte == b'0').count();
        let Some(count) = (whole.len() + fraction.len()).checked_sub(leading + trailing) else {
            return Ok(Self::default());
        };
        let exponent = i64::from(exponent) + trailing as i64 - fraction.len() as i64;
        if text.starts_with('-') {
            return Err(NotDecimal::Negative);
        } else if count > MOST_DIGITS || exponent.abs() > MOST_PLACES.into() {
            return Err(NotDecimal::OutOfRange);
        }
        let significant = bytes().skip(leading).take(count);
        let digits = significant.fold(0, |sum, byte| 10 * sum + u128::from(byte - b'0'));
        Ok(Self { digits: [digits as u64, (digits >> 64) as u64], exponent: exponent as i16 })
    }

    /// The number is these digits times 10 to the [`exponent`](Self::exponent).
    pub(crate) fn digits(self) -> u128 {
        u128::from(self.digits[0]) | u128::from(self.digits[1]) << 64
    }

    pub(crate) fn exponent(self) -> i16 {
        self.exponent
    }

    pub(crate) fn is_zero(self) -> bool {
        self.digits == [0; 2]
    }

    /// How many whole units of 10^−`places` it holds, unless that passes 128 bits.
    pub(crate) fn whole_units(self, places: u8) -> Option<u128> {
        let shift = i32::from(self.exponent) + i32::from(places);
        let power = 10u128.checked_pow(shift.unsigned_abs());
        match shift {
            0.. => self.digits().checked_mul(power?),
            _ => Some(power.map_or(0, |power| self.digits() / power)),
        }
    }

    /// How many units of 10^`exponent` it is, if that is a whole number of at most 38 digits.
    pub(crate) fn in_units_of(self, exponent: i16) -> Option<u128> {
        if self.is_zero() {
            return Some(0);
        }
        let power = 10u128.checked_pow(self.exponent.checked_sub(exponent)?.try_into().ok()?)?;
        self.digits().checked_mul(power).filter(|&units| units < 10u128.pow(MOST_DIGITS as u32))
    }

    /// `None` if the sum has too many digits.
    pub(crate) fn checked_add(self, other: Self) -> Option<Self> {
        self.aligned(other, u128::checked_add)
    }

    /// `None` if the difference is negative or has too many digits.
    pub(crate) fn checked_sub(self, other: Self) -> Option<Self> {
        self.aligned(other, u128::checked_sub)
    }

    fn aligned(self, other: Self, operation: fn(u128, u128) -> Option<u128>) -> Option<Self> {
        let exponent = self.exponent.min(other.exponent);
        let result = Self::new(
            operation(self.in_units_of(exponent)?, other.in_units_of(exponent)?)?,
            exponent,
        );
        result.in_units_of(exponent).map(|_| result)
    }

    /// The nearest double.
    pub fn to_f64(self) -> f64 {
        format!("{}e{}", self.digits(), self.exponent).parse().expect("it is a number")
    }
}

impl From<u64> for Decimal {
    fn from(whole: u64) -> Self {
        Self::new(whole.into(), 0)
    }
}

/// The shortest decimal that reads back as this double.
impl TryFrom<f64> for Decimal {
    type Error = Error;

    fn try_from(number: f64) -> Result<Self> {
        format!("{number:?}").parse()
    }
}

impl FromStr for Decimal {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        Self::parse(text).map_err(|fault| Kind::BadInput.error(message!("{text:?} {fault}")))
    }
}

impl Ord for Decimal {
    fn cmp(&self, other: &Self) -> Ordering {
        if self.is_zero() || other.is_zero() {
            return self.digits().cmp(&other.digits());
        }
        // At most one side is scaled, so a side that overflows is the greater.
        let least = self.exponent.min(other.exponent);
        let scaled = |number: &Self| {
            let power = 10u128.checked_pow(number.exponent.abs_diff(least).into());
            power.and_then(|power| number.digits().checked_mul(power)).map_or((1, 0), |n| (0, n))
        };
        scaled(self).cmp(&scaled(other))
    }
}

impl PartialOrd for Decimal {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

/// All its digits, in a form that JSON allows. Only the very large and small have an exponent.
impl fmt::Display for Decimal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut buffer = itoa::Buffer::new();
        let (digits, places) = (buffer.format(self.digits()), self.exponent.unsigned_abs().into());
        match self.exponent {
            0..=30 => write!(f, "{digits}{:0>places$}", ""),
            -40..0 => {
                let (whole, fraction) = digits.split_at(digits.len().saturating_sub(places));
                write!(f, "{whole:0>1}.{fraction:0>places$}")
            }
            exponent => write!(f, "{digits}e{exponent}"),
        }
    }
}

impl fmt::Debug for Decimal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_spelling_has_one_form() {
        for (text, shown) in [
            ("007.500", "7.5"),
            (".5", "0.5"),
            ("+1.25E+3", "1250"),
            ("1e-3", "0.001"),
            ("-0.0", "0"),
            ("0e999", "0"),
            ("5e-324", "5e-324"),
            ("0.123456789012345678901234567890", "0.12345678901234567890123456789"),
        ] {
            assert_eq!(Decimal::parse(text).unwrap().to_string(), shown);
            assert_eq!(Decimal::parse(text), Decimal::parse(shown));
        }
        for text in ["", ".", "e5", "1e", "1.2.3", "1,5", "NaN", "inf", "--1", "１"] {
            assert_eq!(Decimal::parse(text), Err(NotDecimal::NoNumber), "{text}");
        }
        assert_eq!(Decimal::parse("-2"), Err(NotDecimal::Negative));
        assert_eq!(Decimal::parse("1e401"), Err(NotDecimal::OutOfRange));
        assert_eq!(Decimal::parse(&"7".repeat(39)), Err(NotDecimal::OutOfRange));
    }

    #[test]
    fn order_is_by_value() {
        let texts = ["0", "1e-400", "0.09", "0.1", "0.10000000000000000001", "2", "10", "1e400"];
        let numbers = texts.map(|text| Decimal::parse(text).unwrap());
        for (i, a) in numbers.iter().enumerate() {
            assert!(numbers.iter().enumerate().all(|(j, b)| a.cmp(b) == i.cmp(&j)), "{a}");
        }
    }
}
