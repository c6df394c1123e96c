//! The solver: options and settings, the engines and their schedule, proofs, enumeration, splitting,
//! and the calls on an [`Instance`].
//!
//! It decides which algorithm runs when, and checks every answer. It must not know the command line,
//! campaigns, or how a job is stored.

pub mod engine_list;
pub mod engines;
pub mod enumerate;
pub mod instance;
pub mod library;
pub mod proof;
pub mod solver;
pub mod split;
pub mod task;

pub use enumerate::{Census, Class, Listing, enumerate};
pub use instance::{Instance, read, read_all};
pub use library::{Automorphisms, Outcome, Presolved, Progress, Symmetry, automorphisms};
pub use num_bigint::BigUint;
pub use proof::{Proof, ProvenBounds};
pub use solver::{Solution, solve};
pub use stabsym_base::decimal::Decimal;
pub use stabsym_base::error::Error;
pub use stabsym_base::graph::Graph;
pub use stabsym_base::labels::Label as Id;
pub use stabsym_formats::Hints;
pub use task::{Options, Problem, Settings, Status};
