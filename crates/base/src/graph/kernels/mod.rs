//! Bit-parallel set kernels, in portable code, AVX2 and AVX-512, chosen at run time.
//!
//! Hot loops are generic over an [`Isa`] and entered through [`dispatch!`], which compiles each of
//! them once per instruction set. A value of an `Isa` type is proof that the processor has it.

mod instruction_set;
mod isa;
mod pack;
#[cfg(test)]
mod tests;
#[cfg(target_arch = "x86_64")]
mod x86;

pub use crate::dispatch;
pub use instruction_set::InstructionSet;
pub use isa::{Isa, Lanes, prefetch};
pub use pack::Packer;
