//! Decimal numbers without the rounding of floating point.

const SCALE: i128 = 1_000_000_000;

/// A number below 10^20 in size, exact to nine decimals.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Number(i128);

impl Number {
    /// Reads `12`, `-0.5` or `1.7e9`. Further decimals are dropped.
    pub(crate) fn parse(text: &str) -> Option<Self> {
        let unsigned = text.strip_prefix(['-', '+']).unwrap_or(text);
        let (mantissa, exponent) = match unsigned.split_once(['e', 'E']) {
            Some((mantissa, exponent)) => (mantissa, exponent.parse::<i16>().ok()?),
            None => (unsigned, 0),
        };
        let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
        if whole.is_empty() && fraction.is_empty() {
            return None;
        }
        let mut places_left = whole.len() as i64 + i64::from(exponent) + 9;
        let mut scaled = 0i128;
        for byte in whole.bytes().chain(fraction.bytes()) {
            let digit = char::from(byte).to_digit(10)?;
            if places_left > 0 {
                scaled = scaled.checked_mul(10)?.checked_add(digit.into())?;
                places_left -= 1;
            }
        }
        scaled = scaled.checked_mul(10i128.checked_pow(places_left.max(0) as u32)?)?;
        (scaled < 10i128.pow(29))
            .then(|| Self(if text.starts_with('-') { -scaled } else { scaled }))
    }

    /// The number that [`billionths`](Self::billionths) gave.
    pub(crate) fn from_billionths(billionths: i128) -> Self {
        Self(billionths.clamp(-(10i128.pow(29)), 10i128.pow(29)))
    }

    pub(crate) fn billionths(self) -> i128 {
        self.0
    }

    /// The whole part, without its sign.
    pub(crate) fn size(self) -> u128 {
        (self.0 / SCALE).unsigned_abs()
    }

    /// The product with `factor`, which is at most 10^18, rounded towards zero.
    pub(crate) fn times(self, factor: i128) -> i128 {
        self.0 / SCALE * factor + self.0 % SCALE * factor / SCALE
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn reads_every_spelling_exactly() {
        let scaled = |text| Number::parse(text).map(|number| number.0);
        assert_eq!(scaled("1700000000.123456789"), Some(1_700_000_000_123_456_789));
        assert_eq!(scaled("1.7E+09"), Some(1_700_000_000 * SCALE));
        assert_eq!(scaled("-.5"), Some(-SCALE / 2));
        assert_eq!(scaled("25e-10"), Some(2));
        assert_eq!(scaled("1e-300"), Some(0));
        for bad in ["", "-", ".", "e5", "1e", "1.2.3", "1,5", "NaN", "inf", "1e20", "1e999", "１"]
        {
            assert_eq!(scaled(bad), None, "{bad}");
        }
    }
}
