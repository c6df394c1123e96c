//! What the engines are given: the user's options, and one component with its incumbent.

mod argument;
mod assignment;
pub mod component;
mod config;
mod context;
mod options;
mod patron;
mod settings;

pub use argument::{Argument, Reason};
pub use assignment::{Advice, Assignment, Solver};
pub use component::Component;
pub use config::{Config, Method};
pub use context::{Context, Figures};
pub use options::{Options, Problem, Status};
pub use settings::{Configured, Settings};
