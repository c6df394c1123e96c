//! Bit-parallel set kernels, in portable code, AVX2 and AVX-512, chosen at run time.
//!
//! Hot loops are generic over an [`Isa`] and entered through [`dispatch!`], which compiles each of
//! them once per instruction set. A value of an `Isa` type is proof that the processor has it.

mod pack;

use std::sync::OnceLock;

pub use pack::Packer;

/// One word of each of eight sets.
pub type Lanes = [u64; 8];

/// The kernels for one instruction set. The default bodies are the portable ones.
pub trait Isa: Copy {
    /// Calls `work` with the instruction set enabled for all code that is inlined into it.
    fn run<R>(self, work: impl FnOnce() -> R) -> R;

    /// The size of the intersection.
    #[inline(always)]
    fn count_common(self, a: &[u64], b: &[u64]) -> usize {
        a.iter()
            .zip(b)
            .map(|(a, b)| (a & b).count_ones() as usize)
            .sum()
    }

    /// Intersects `set` with `other`, and tells whether anything is left.
    #[inline(always)]
    fn intersect(self, set: &mut [u64], other: &[u64]) -> bool {
        let mut any = 0;
        for (word, other) in set.iter_mut().zip(other) {
            *word &= other;
            any |= *word;
        }
        any != 0
    }

    /// Of eight sets, those with no member in `alive`, and those with at most one.
    #[inline(always)]
    fn thin<const W: usize>(self, sets: &[Lanes; W], alive: &[u64; W]) -> (u8, u8) {
        let (mut any, mut several) = ([0u64; 8], [0u64; 8]);
        for (words, alive) in sets.iter().zip(alive) {
            for lane in 0..8 {
                let word = words[lane] & alive;
                several[lane] |= word & word.wrapping_sub(u64::from(any[lane] == 0));
                any[lane] |= word;
            }
        }
        let zeros =
            |lanes: Lanes| (0..8).fold(0, |mask, lane| mask | u8::from(lanes[lane] == 0) << lane);
        (zeros(any), zeros(several))
    }
}

/// Any processor.
#[derive(Clone, Copy, Debug)]
pub struct Portable;

impl Isa for Portable {
    #[inline(never)]
    fn run<R>(self, work: impl FnOnce() -> R) -> R {
        work()
    }
}

#[cfg(target_arch = "x86_64")]
mod x86;

/// An instruction set that this processor has.
#[derive(Clone, Copy, Debug)]
pub enum Level {
    /// No extension.
    Portable(Portable),
    /// AVX2, BMI2 and POPCNT.
    #[cfg(target_arch = "x86_64")]
    Avx2(x86::Avx2),
    /// Also AVX-512 with its population count.
    #[cfg(target_arch = "x86_64")]
    Avx512(x86::Avx512),
}

impl Level {
    /// All that can run here, the fastest last.
    pub fn available() -> Vec<Self> {
        let levels = [
            Some(Self::Portable(Portable)),
            #[cfg(target_arch = "x86_64")]
            x86::Avx2::detect().map(Self::Avx2),
            #[cfg(target_arch = "x86_64")]
            x86::Avx512::detect().map(Self::Avx512),
        ];
        levels.into_iter().flatten().collect()
    }

    /// The fastest, or the one that `STABSYM_KERNELS` names.
    pub fn chosen() -> Self {
        static CHOSEN: OnceLock<Level> = OnceLock::new();
        *CHOSEN.get_or_init(|| {
            let (levels, wanted) = (
                Self::available(),
                std::env::var("STABSYM_KERNELS").unwrap_or_default(),
            );
            *levels
                .iter()
                .find(|level| level.name() == wanted)
                .unwrap_or(&levels[levels.len() - 1])
        })
    }

    /// The name in logs and results.
    pub fn name(self) -> &'static str {
        match self {
            Self::Portable(_) => "portable",
            #[cfg(target_arch = "x86_64")]
            Self::Avx2(_) => "avx2",
            #[cfg(target_arch = "x86_64")]
            Self::Avx512(_) => "avx512",
        }
    }
}

/// Evaluates `$body` with `$isa` bound to a [`Level`]'s instruction set, by default the chosen one.
macro_rules! dispatch {
    (|$isa:ident| $body:expr) => {
        $crate::graph::kernels::dispatch!($crate::graph::kernels::Level::chosen(), |$isa| $body)
    };
    ($level:expr, |$isa:ident| $body:expr) => {
        match $level {
            $crate::graph::kernels::Level::Portable($isa) => $isa.run(
                #[inline(always)]
                || $body,
            ),
            #[cfg(target_arch = "x86_64")]
            $crate::graph::kernels::Level::Avx2($isa) => $isa.run(
                #[inline(always)]
                || $body,
            ),
            #[cfg(target_arch = "x86_64")]
            $crate::graph::kernels::Level::Avx512($isa) => $isa.run(
                #[inline(always)]
                || $body,
            ),
        }
    };
}
pub(crate) use dispatch;

/// Asks for `value` to be brought into the cache.
#[inline(always)]
pub fn prefetch<T>(value: &T) {
    // SAFETY: every x86-64 processor has this instruction, and it cannot fault.
    #[cfg(target_arch = "x86_64")]
    unsafe {
        std::arch::x86_64::_mm_prefetch::<{ std::arch::x86_64::_MM_HINT_T0 }>(
            std::ptr::from_ref(value).cast(),
        );
    }
    #[cfg(not(target_arch = "x86_64"))]
    let _ = value;
}

#[cfg(test)]
mod tests;
