#![doc = include_str!("../README.md")]

mod cli;
mod cluster;
mod experiment;
mod host;
mod jobs;

pub use host::{add_stable_set, include_plugins};
/// The integers of exact counts and group orders.
pub use num_bigint::BigUint;
/// The russcip that stabsym links. Build your model with this one.
pub use russcip;
#[doc(inline)]
pub use stabsym_solver::enumerate::enumerate;
#[doc(inline)]
pub use stabsym_solver::{
    Automorphisms, Census, Class, Decimal, Error, Graph, Hints, Id, Instance, Listing, Options,
    Outcome, Presolved, Problem, Progress, Proof, ProvenBounds, Settings, Solution, Status,
    Symmetry, automorphisms, read, read_all, solve,
};

/// The `stabsym` command. These are public for the binary only, and no part of the library's interface.
#[doc(hidden)]
pub use cli::{Allocator as CommandLineAllocator, main as command_line};

#[cfg(doctest)]
#[doc = include_str!("../docs/library.md")]
struct LibraryPage;

#[cfg(doctest)]
#[doc = include_str!("../docs/enumeration.md")]
struct EnumerationPage;
