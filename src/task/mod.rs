//! What the engines are given: the user's options, and one component with its incumbent.

mod assignment;
mod component;
mod config;
mod context;
mod options;
mod settings;

pub use assignment::{Advice, Assignment};
pub use component::Component;
pub use config::{Config, Method};
pub use context::{Context, Figures};
pub use options::{Options, Problem, Status};
pub use settings::{Configured, Settings};
