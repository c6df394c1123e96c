//! The kernels for x86-64. Those not written out here are vectorised by the compiler.

use std::arch::x86_64::*;

use super::{Isa, Lanes};

/// Proof of AVX2, BMI1, BMI2, LZCNT and POPCNT.
#[derive(Clone, Copy, Debug)]
pub struct Avx2(());

/// Proof of what [`Avx2`] proves, and of AVX-512 F, VL, BW, DQ and VPOPCNTDQ.
#[derive(Clone, Copy, Debug)]
pub struct Avx512(());

macro_rules! detected {
    ($($feature:tt),*) => { $(is_x86_feature_detected!($feature))&&* };
}

impl Avx2 {
    pub(super) fn detect() -> Option<Self> {
        detected!("avx2", "bmi1", "bmi2", "lzcnt", "popcnt").then_some(Self(()))
    }
}

impl Avx512 {
    pub(super) fn detect() -> Option<Self> {
        Avx2::detect()
            .filter(|_| {
                detected!(
                    "avx512f",
                    "avx512vl",
                    "avx512bw",
                    "avx512dq",
                    "avx512vpopcntdq"
                )
            })
            .map(|_| Self(()))
    }
}

impl Isa for Avx2 {
    #[inline(always)]
    fn run<R>(self, work: impl FnOnce() -> R) -> R {
        #[target_feature(enable = "avx2,bmi1,bmi2,lzcnt,popcnt")]
        fn enabled<R>(work: impl FnOnce() -> R) -> R {
            work()
        }
        // SAFETY: `self` proves these features.
        unsafe { enabled(work) }
    }

    #[inline(always)]
    fn empty_and_unit<const W: usize>(self, sets: &[Lanes; W], alive: &[u64; W]) -> (u8, u8) {
        let (mut empty, mut unit) = (0, 0);
        for half in [0, 4] {
            // SAFETY: `self` proves AVX2, and each load reads four of a `Lanes`' eight words.
            unsafe {
                let zero = _mm256_setzero_si256();
                let (mut any, mut several) = (zero, zero);
                for (words, &alive) in sets.iter().zip(alive) {
                    let words = _mm256_loadu_si256(words[half..].as_ptr().cast());
                    let word = _mm256_and_si256(words, _mm256_set1_epi64x(alive as i64));
                    // Only the first nonzero word of a set loses its lowest bit.
                    let lowered = _mm256_add_epi64(word, _mm256_cmpeq_epi64(any, zero));
                    several = _mm256_or_si256(several, _mm256_and_si256(word, lowered));
                    any = _mm256_or_si256(any, word);
                }
                empty |=
                    _mm256_movemask_pd(_mm256_castsi256_pd(_mm256_cmpeq_epi64(any, zero))) << half;
                unit |= _mm256_movemask_pd(_mm256_castsi256_pd(_mm256_cmpeq_epi64(several, zero)))
                    << half;
            }
        }
        (empty as u8, unit as u8)
    }
}

impl Isa for Avx512 {
    #[inline(always)]
    fn run<R>(self, work: impl FnOnce() -> R) -> R {
        #[target_feature(
            enable = "avx2,bmi1,bmi2,lzcnt,popcnt,avx512f,avx512vl,avx512bw,avx512dq,avx512vpopcntdq"
        )]
        fn enabled<R>(work: impl FnOnce() -> R) -> R {
            work()
        }
        // SAFETY: `self` proves these features.
        unsafe { enabled(work) }
    }

    #[inline(always)]
    fn empty_and_unit<const W: usize>(self, sets: &[Lanes; W], alive: &[u64; W]) -> (u8, u8) {
        // SAFETY: `self` proves AVX-512 F and VPOPCNTDQ, and each load reads one whole `Lanes`.
        unsafe {
            let mut counts = _mm512_setzero_si512();
            for (words, &alive) in sets.iter().zip(alive) {
                let word = _mm512_and_si512(
                    _mm512_loadu_si512(words.as_ptr().cast()),
                    _mm512_set1_epi64(alive as i64),
                );
                counts = _mm512_add_epi64(counts, _mm512_popcnt_epi64(word));
            }
            (
                _mm512_testn_epi64_mask(counts, counts),
                _mm512_testn_epi64_mask(counts, _mm512_set1_epi64(!1)),
            )
        }
    }
}
