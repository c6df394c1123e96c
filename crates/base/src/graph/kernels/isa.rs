//! The kernels that every instruction set has, in portable code.

/// One word of each of eight sets.
pub type Lanes = [u64; 8];

/// Sets of up to so many words stay in registers if the steps on them are inlined. Wider ones are in memory
/// anyway, and each inlined copy of a step on them takes several kilobytes.
const MAX_INLINED_WORDS: usize = 8;

/// [`Isa::run`], as a function that is compiled once for all its callers.
#[inline(never)]
fn run_outlined<R>(isa: impl Isa, work: impl FnOnce() -> R) -> R {
    isa.run(work)
}

/// The kernels for one instruction set. The default bodies are the portable ones.
pub trait Isa: Copy {
    /// Calls `work` with the instruction set enabled for all code that is inlined into it.
    fn run<R>(self, work: impl FnOnce() -> R) -> R;

    /// Calls `work`, a step on sets of `W` words that has several callers, from code within [`Isa::run`]. It is
    /// inlined only if the sets are narrow.
    #[inline(always)]
    fn inlined_if_narrow<const W: usize, R>(self, work: impl FnOnce() -> R) -> R {
        if const { W <= MAX_INLINED_WORDS } {
            work()
        } else {
            run_outlined(self, work)
        }
    }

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
    fn empty_and_unit<const W: usize>(self, sets: &[Lanes; W], alive: &[u64; W]) -> (u8, u8) {
        let mut any = [0u64; 8];
        let mut several = [0u64; 8];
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
