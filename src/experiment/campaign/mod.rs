//! A benchmark campaign: each graph of a list under each of some settings, with a process and a file per run.

mod graphs;
mod list;
mod plan;
mod planned_run;
mod record;
mod request;
mod runner;
mod settings;

pub use plan::Plan;
pub use planned_run::PlannedRun;
pub use record::{Conditions, Record, Versions, read_all};
pub use request::{Cutoffs, Request};
pub use runner::run_all;
