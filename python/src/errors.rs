//! stabsym's errors as Python's exceptions.

use pyo3::PyErr;
use pyo3::exceptions::{PyException, PyOSError, PyRuntimeError, PyValueError};
use stabsym::Error;

pyo3::create_exception!(
    stabsym._native,
    Stopped,
    PyException,
    "A limit has left a step without a result. The arguments are the status and a message."
);

/// Bad input is a `ValueError`, a refusal by the system an `OSError`, and a fault of ours a
/// `RuntimeError`.
pub fn exception(error: Error) -> PyErr {
    let message = error.to_string();
    match error {
        Error::Io { file, source, .. } => match source.raw_os_error() {
            // Python picks the subclass by the number.
            Some(number) => PyOSError::new_err((number, source.kind().to_string(), file)),
            None => PyValueError::new_err(message),
        },
        Error::Input { .. } | Error::Invalid(_) => PyValueError::new_err(message),
        Error::Stopped(status) => Stopped::new_err((status.to_string(), message)),
        _ => PyRuntimeError::new_err(message),
    }
}
