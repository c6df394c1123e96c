//! `stabsym._native`: stabsym's public calls, on numbered vertices and with numbers as text.
//!
//! The Python package turns the caller's nodes and weights into these, and back.
//! `python/stabsym/_native.pyi` has the types.

mod arcs;
mod arrays;
mod errors;
mod instance;
mod limits;
mod logging;
mod request;
mod results;
mod task;

/// The native part of stabsym. It is no part of the package's interface.
#[pyo3::pymodule]
mod _native {
    use pyo3::prelude::*;

    #[pymodule_export]
    use super::errors::Stopped;
    #[pymodule_export]
    use super::instance::{Instance, from_pairs, from_rows, read};
    #[pymodule_export]
    use super::limits::Limits;
    #[pymodule_export]
    use super::logging::{set_log_level, take_log};
    #[pymodule_export]
    use super::task::{Task, stop_all};

    #[pymodule_init]
    fn init(module: &Bound<'_, PyModule>) -> PyResult<()> {
        super::logging::install();
        module.add("VERSION", env!("CARGO_PKG_VERSION"))
    }
}
