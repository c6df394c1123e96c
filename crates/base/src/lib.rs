//! What every other package of stabsym builds on: graphs and their bit kernels, exact decimals,
//! vertex labels, the error type, the signal to stop, counted work and threads.
//!
//! It must not know how a problem is solved, nor any file format. Like all packages in `crates/`,
//! it is internal: only what the `stabsym` crate re-exports and documents is kept stable.

pub mod decimal;
pub mod display;
pub mod error;
pub mod graph;
pub mod labels;
pub mod memory;
mod memory_limit;
pub mod status;
pub mod stop;
pub mod supervisor;
pub mod threads;
pub mod tuning;
pub mod work;
