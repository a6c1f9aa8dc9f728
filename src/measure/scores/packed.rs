//! Level sizes in a few bytes, kept so that a tie between two harmonic scores can be proved.

use crate::score::Harmonic;

/// The second differences of level sizes, as variable-length integers, with runs of 0 counted.
///
/// The levels of a path, a cycle or a grid grow at a steady rate, so they take a few dozen bytes
/// however deep they are. A road network takes about a byte a level. Equal sizes pack alike.
#[derive(Clone, Debug, PartialEq, Eq, Hash, serde::Serialize, serde::Deserialize)]
pub(crate) struct PackedSizes(#[serde(with = "serde_bytes")] Box<[u8]>);

impl PackedSizes {
    pub(super) fn new(sizes: &[u32]) -> Self {
        let mut bytes = Vec::new();
        let mut push = |mut number: u64| {
            while number >= 0x80 {
                bytes.push(number as u8 | 0x80);
                number >>= 7;
            }
            bytes.push(number as u8);
        };
        let (mut last, mut slope, mut zeros) = (0, 0, 0);
        for size in sizes.iter().map(|&size| i64::from(size)) {
            let change = size - last - slope;
            (last, slope) = (size, size - last);
            if change == 0 {
                zeros += 1;
                continue;
            }
            if zeros > 0 {
                [0, std::mem::take(&mut zeros)].into_iter().for_each(&mut push);
            }
            push((change << 1 ^ change >> 63) as u64);
        }
        [0, zeros].into_iter().for_each(push);
        Self(bytes.into())
    }

    pub(super) fn bytes(&self) -> usize {
        self.0.len()
    }

    pub(super) fn harmonic(&self) -> Harmonic {
        Harmonic::from_level_sizes(&self.sizes())
    }

    fn sizes(&self) -> Vec<u32> {
        let number = |bytes: &[u8]| bytes.iter().rfold(0, |n, &b| n << 7 | u64::from(b & 0x7f));
        let mut numbers = self.0.split_inclusive(|&byte| byte < 0x80).map(number);
        let (mut sizes, mut size, mut slope) = (Vec::new(), 0, 0);
        while let Some(code) = numbers.next() {
            slope += (code >> 1) as i64 ^ -(code as i64 & 1);
            for _ in 0..if code == 0 { numbers.next().unwrap_or(0) } else { 1 } {
                size += slope;
                sizes.push(size as u32);
            }
        }
        sizes
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sizes_unpack_as_they_were() {
        let mut rng = fastrand::Rng::with_seed(1);
        for most in [1, 3, 200, u32::MAX] {
            for levels in 0..60 {
                let sizes: Vec<_> = (0..levels).map(|_| rng.u32(..=most)).collect();
                assert_eq!(PackedSizes::new(&sizes).sizes(), sizes);
            }
        }
        let diamond: Vec<_> = (1..5000).chain((1..4000).rev()).map(|level| 4 * level).collect();
        let packed = PackedSizes::new(&diamond);
        assert!(packed.sizes() == diamond && packed.bytes() < 20);
    }
}
