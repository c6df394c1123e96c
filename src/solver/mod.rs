//! A graph and settings in, a checked answer out.

mod branch_and_cut;
mod config;
pub mod divide;
mod local_search;
mod options;
mod parts;
mod portfolio;
mod run;
mod settings;
mod sparse_clique;
#[cfg(test)]
mod tests;
mod tree_engine;

pub use config::{Config, Method};
pub use options::{Options, Problem, Solution, Status, solve};
pub use run::{Answer, Context, Figures, Run};
pub use settings::Settings;
