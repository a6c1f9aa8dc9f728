//! Reads small numbers eight bytes at a time, for the fast paths.

pub(super) const fn each(byte: u8) -> u64 {
    u64::from_le_bytes([byte; 8])
}

/// The number at `start`, the byte that ends it, and the place after that byte.
///
/// `None` unless it has one to seven digits and no leading zero, and eight bytes are left.
#[inline(always)]
pub(super) fn small_number(bytes: &[u8], start: usize) -> Option<(u32, u8, usize)> {
    let word = u64::from_le_bytes(*bytes.get(start..)?.first_chunk()?);
    let digits = word ^ each(b'0');
    // The top bit marks each byte above 9. A carry can spoil only bytes after the first of those.
    let stops = (digits.wrapping_add(each(0x80 - 10)) | digits) & each(0x80);
    let bits = stops.trailing_zeros() & !7;
    if !(8..64).contains(&bits) || digits as u8 == 0 && bits > 8 {
        return None;
    }
    // Each step joins neighbouring groups of digits into one of twice the width.
    let ones = digits << (64 - bits);
    let twos = (ones.wrapping_mul(10 << 8 | 1) >> 8) & 0x00ff_00ff_00ff_00ff;
    let fours = (twos.wrapping_mul(100 << 16 | 1) >> 16) & 0x0000_ffff_0000_ffff;
    let value = fours.wrapping_mul(10_000 << 32 | 1) >> 32;
    Some((value as u32, (word >> bits) as u8, start + bits as usize / 8 + 1))
}

/// The two small numbers at `start`, the byte that ends them, and the place after that byte.
#[inline(always)]
pub(super) fn small_pair(
    bytes: &[u8],
    start: usize,
    gaps: [u8; 2],
) -> Option<([u32; 2], u8, usize)> {
    let (u, gap, middle) = small_number(bytes, start)?;
    let (v, end, next) = small_number(bytes, middle)?;
    (gap == gaps[0] || gap == gaps[1]).then_some(([u, v], end, next))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn agrees_with_the_standard_parser() {
        let mut rng = fastrand::Rng::with_seed(1);
        for _ in 0..100_000 {
            let mut byte = || if rng.u8(..5) == 0 { rng.u8(..) } else { rng.u8(b'0'..=b'9') };
            let bytes: [u8; 8] = std::array::from_fn(|_| byte());
            let expected = bytes.iter().position(|byte| !byte.is_ascii_digit()).and_then(|len| {
                let text = str::from_utf8(&bytes[..len]).unwrap();
                let value = text.parse::<u32>().ok().filter(|value| value.to_string() == text)?;
                Some((value, bytes[len], len + 1))
            });
            assert_eq!(small_number(&bytes, 0), expected, "{bytes:?}");
        }
    }
}
