//! A benchmark campaign: each graph of a list under each of some settings, with a process and a file per run.

mod graphs;
mod list;
mod plan;
mod record;
mod request;
mod runner;
mod settings;
mod task;

pub use plan::Plan;
pub use record::{Conditions, Record, Versions, read_all};
pub use request::{Cutoffs, Request};
pub use runner::run_all;
pub use task::Task;
