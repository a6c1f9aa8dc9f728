//! Runs plain loops with the vector instructions of this processor.

/// Which instructions work on lanes. They never change a result.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Vectors {
    /// True only after the processor has reported AVX2 and FMA.
    #[cfg_attr(not(target_arch = "x86_64"), expect(dead_code))]
    avx2: bool,
}

impl Vectors {
    #[cfg(any(test, not(target_arch = "x86_64")))]
    pub(crate) const BASELINE: Self = Self { avx2: false };

    pub(crate) fn best() -> Self {
        #[cfg(target_arch = "x86_64")]
        return Self { avx2: is_x86_feature_detected!("avx2") && is_x86_feature_detected!("fma") };
        #[cfg(not(target_arch = "x86_64"))]
        Self::BASELINE
    }

    /// Runs `work`, which gets these instructions as far as it is inlined.
    #[inline(always)]
    pub(crate) fn run<T>(self, work: impl FnOnce() -> T) -> T {
        #[cfg(target_arch = "x86_64")]
        if self.avx2 {
            #[target_feature(enable = "avx2,fma")]
            fn with_avx2<T>(work: impl FnOnce() -> T) -> T {
                work()
            }
            #[expect(unsafe_code)]
            // SAFETY: `avx2` is true only if the processor has both features.
            return unsafe { with_avx2(work) };
        }
        work()
    }
}
