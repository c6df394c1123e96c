//! What the engines are given: the user's options, and one component with its incumbent.

mod argument;
pub mod component;
mod config;
mod context;
mod engine_input;
mod method;
mod options;
pub mod parameters;
mod parent_budget;
mod settings;
mod structure;

pub use crate::engine_list::{EngineKind, Role};
pub use argument::{Reason, SubgraphArgument};
pub use component::Component;
pub use config::Config;
pub use context::{Context, Figures};
pub use engine_input::{Advice, EngineInput, NestedSolver};
pub use method::Method;
pub use options::{Options, Problem};
pub use settings::{Configured, Settings};
pub use stabsym_base::status::Status;
pub use structure::Structure;
