#![doc = include_str!("../README.md")]

mod cli;
mod cluster;
mod cuts;
mod engines;
mod enumerate;
mod error;
mod experiment;
mod formats;
mod graph;
mod host;
mod jobs;
mod library;
mod lp;
mod memory;
mod native;
mod parameters;
mod plugins;
mod proof;
mod reduce;
mod scip;
mod search;
mod solver;
mod stop;
mod symmetry;
mod task;
#[cfg(test)]
mod testing;
mod threads;
mod tuning;
mod work;

pub use enumerate::{Census, Class, Listing, enumerate};
pub use error::Error;
pub use formats::decimal::Decimal;
pub use formats::{Hints, Instance, Label as Id, read, read_all};
pub use graph::Graph;
pub use host::{add_stable_set, include_plugins};
pub use library::{Outcome, Presolved, Progress, Symmetry};
/// The integers of exact counts and group orders.
pub use num_bigint::BigUint;
pub use proof::{Proof, ProvenBounds};
/// The russcip that stabsym links. Build your model with this one.
pub use russcip;
pub use solver::{Solution, solve};
pub use symmetry::{Automorphisms, automorphisms};
pub use task::{Options, Problem, Settings, Status};

/// The `stabsym` command. These are public for the binary only, and no part of the library's interface.
#[doc(hidden)]
pub use {cli::main as command_line, memory::Allocator as CommandLineAllocator};

#[cfg(doctest)]
#[doc = include_str!("../docs/library.md")]
struct LibraryPage;

#[cfg(doctest)]
#[doc = include_str!("../docs/enumeration.md")]
struct EnumerationPage;
