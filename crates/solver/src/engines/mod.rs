//! The engines, each of which works on one component in its own way. Each file adapts one algorithm
//! to the [`Engine`] trait. docs/engines.md says how to add one.

mod engine;
mod local_search;
mod lp;
mod lp_gap;
mod min_conflicts;
mod reduce;
mod regions;
mod rough_lp;
mod sat;
pub mod scheduler;
mod scip;
pub mod scip_model;
mod search;
mod snapshot;
mod subgraphs;
mod subsets;
mod sweep;

pub use engine::{Engine, FAIR_SHARE, Fit};
pub use snapshot::{EngineSnapshot, Report, reliability};

use crate::engine_list::{EngineKind, engine_list};
use crate::task::EngineInput;

macro_rules! declare_constructor {
    ($($kind:ident, $new:path, $entry:tt)*) => {
        /// The engine of this `kind` for `input`.
        pub fn new<'a>(kind: EngineKind, input: &'a EngineInput<'a>) -> Box<dyn Engine + 'a> {
            match kind {
                $(EngineKind::$kind => Box::new($new(input)),)*
            }
        }
    };
}
engine_list!(declare_constructor);
