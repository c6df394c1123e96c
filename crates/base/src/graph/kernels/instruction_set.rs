//! The choice of an instruction set at run time.

use std::sync::OnceLock;

use super::isa::Portable;
#[cfg(target_arch = "x86_64")]
use super::x86;

/// An instruction set that this processor has.
#[derive(Clone, Copy, Debug)]
pub enum InstructionSet {
    /// No extension.
    Portable(Portable),
    /// AVX2, BMI2 and POPCNT.
    #[cfg(target_arch = "x86_64")]
    Avx2(x86::Avx2),
    /// Also AVX-512 with its population count.
    #[cfg(target_arch = "x86_64")]
    Avx512(x86::Avx512),
}

impl InstructionSet {
    /// All that can run here, the fastest last.
    pub fn available() -> Vec<Self> {
        let available = [
            Some(Self::Portable(Portable)),
            #[cfg(target_arch = "x86_64")]
            x86::Avx2::detect().map(Self::Avx2),
            #[cfg(target_arch = "x86_64")]
            x86::Avx512::detect().map(Self::Avx512),
        ];
        available.into_iter().flatten().collect()
    }

    /// The fastest, or the one that `STABSYM_KERNELS` names.
    pub fn chosen() -> Self {
        static CHOSEN: OnceLock<InstructionSet> = OnceLock::new();
        *CHOSEN.get_or_init(|| {
            let available = Self::available();
            let wanted = std::env::var("STABSYM_KERNELS").unwrap_or_default();
            *available
                .iter()
                .find(|set| set.name() == wanted)
                .unwrap_or(&available[available.len() - 1])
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

/// Evaluates `$body` with `$isa` bound to a [`InstructionSet`]'s instruction set, by default the chosen one.
#[macro_export]
macro_rules! dispatch {
    (|$isa:ident| $body:expr) => {
        $crate::graph::kernels::dispatch!(
            $crate::graph::kernels::InstructionSet::chosen(),
            |$isa| $body
        )
    };
    ($set:expr, |$isa:ident| $body:expr) => {
        match $set {
            $crate::graph::kernels::InstructionSet::Portable($isa) => $isa.run(
                #[inline(always)]
                || $body,
            ),
            #[cfg(target_arch = "x86_64")]
            $crate::graph::kernels::InstructionSet::Avx2($isa) => $isa.run(
                #[inline(always)]
                || $body,
            ),
            #[cfg(target_arch = "x86_64")]
            $crate::graph::kernels::InstructionSet::Avx512($isa) => $isa.run(
                #[inline(always)]
                || $body,
            ),
        }
    };
}
