//! Chooses the instruction set at run time, so that one binary is fast on every machine.

#[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
use fearless_simd::{Level, Simd};

/// An instruction set that this machine is known to have.
#[derive(Clone, Copy, Debug)]
pub struct Cpu(pub(crate) Tier);

#[derive(Clone, Copy, Debug)]
pub(crate) enum Tier {
    Portable,
    #[cfg(target_arch = "x86_64")]
    Avx2(fearless_simd::Avx2),
    #[cfg(target_arch = "x86_64")]
    Avx512(fearless_simd::Avx512),
    #[cfg(target_arch = "aarch64")]
    Neon(fearless_simd::Neon),
}

impl Cpu {
    /// Only the instructions that every machine of this architecture has.
    pub const PORTABLE: Cpu = Cpu(Tier::Portable);

    /// The instruction sets of this machine, slowest first.
    pub fn available() -> impl Iterator<Item = Cpu> {
        [
            Some(Tier::Portable),
            #[cfg(target_arch = "x86_64")]
            Level::new().as_avx2().map(Tier::Avx2),
            #[cfg(target_arch = "x86_64")]
            Level::new().as_avx512().map(Tier::Avx512),
            #[cfg(target_arch = "aarch64")]
            Level::new().as_neon().map(Tier::Neon),
        ]
        .into_iter()
        .flatten()
        .map(Cpu)
    }

    /// The fastest instruction set of this machine.
    pub fn best() -> Cpu {
        Cpu::available().last().unwrap_or(Cpu::PORTABLE)
    }

    /// The instruction set to use for one value at a time, where the masks of AVX-512 only add latency.
    #[inline]
    pub fn for_single_values(self) -> Cpu {
        match self.0 {
            #[cfg(target_arch = "x86_64")]
            Tier::Avx512(simd) => simd.level().as_avx2().map_or(self, |simd| Cpu(Tier::Avx2(simd))),
            _ => self,
        }
    }

    /// `none`, `avx2`, `avx512` or `neon`.
    pub fn name(self) -> &'static str {
        match self.0 {
            Tier::Portable => "none",
            #[cfg(target_arch = "x86_64")]
            Tier::Avx2(_) => "avx2",
            #[cfg(target_arch = "x86_64")]
            Tier::Avx512(_) => "avx512",
            #[cfg(target_arch = "aarch64")]
            Tier::Neon(_) => "neon",
        }
    }

    /// Hints that these values are about to be used. It changes nothing but speed.
    #[inline]
    pub fn prefetch(self, values: &[f64]) {
        match self.0 {
            #[cfg(target_arch = "x86_64")]
            Tier::Avx2(simd) => prefetch_lines(simd, values),
            #[cfg(target_arch = "x86_64")]
            Tier::Avx512(simd) => _ = simd.level().as_avx2().map(|simd| prefetch_lines(simd, values)),
            _ => _ = values,
        }
    }

    /// Runs `work`, compiled for this instruction set.
    ///
    /// Only inlined code gains, so mark the closure, and what it calls, `#[inline(always)]`.
    #[inline(always)]
    pub fn run<R>(self, work: impl FnOnce() -> R) -> R {
        match self.0 {
            Tier::Portable => work(),
            #[cfg(target_arch = "x86_64")]
            Tier::Avx2(simd) => simd.vectorize(work),
            #[cfg(target_arch = "x86_64")]
            Tier::Avx512(simd) => simd.vectorize(work),
            #[cfg(target_arch = "aarch64")]
            Tier::Neon(simd) => simd.vectorize(work),
        }
    }
}

#[cfg(target_arch = "x86_64")]
fearless_simd::kernel!(
    #[inline]
    fn prefetch_lines(_simd: Avx2, values: &[f64]) {
        use std::arch::x86_64::{_MM_HINT_T0, _mm_prefetch};
        for line in values.chunks(8) {
            _mm_prefetch::<_MM_HINT_T0>(line.as_ptr().cast());
        }
    }
);
