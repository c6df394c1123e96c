//! Valid inequalities for the stable set polytope, with and without SST cuts. Nothing here knows of
//! SCIP.

mod cliques;
mod conflicts;
mod cut;
pub mod neighbourhood;
pub mod odd_cycle;
pub mod pool;
pub mod sst;

pub use conflicts::Conflicts;
pub use cut::{Cut, VIOLATION};
pub use pool::CliquePool;
