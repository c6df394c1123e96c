//! The workspace's one error type.

use std::{fmt::Display, io, path::Path};

use crate::status::Status;

/// Why a call failed.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A file holds something that cannot be used.
    #[error("{file}{}: {cause}", line.map(|line| format!(":{line}")).unwrap_or_default())]
    #[non_exhaustive]
    Input {
        /// The file's name.
        file: String,
        /// The line at fault, counted from 1, if one is.
        line: Option<u64>,
        /// What is wrong.
        cause: String,
    },
    /// A file could not be read or written.
    #[error("{file}: {source}")]
    #[non_exhaustive]
    Io {
        /// The file's name.
        file: String,
        /// What the system reported.
        source: io::Error,
    },
    /// An argument is unusable: an edge out of range, a variable that is not binary, and so on.
    #[error("{0}")]
    Invalid(String),
    /// A limit or an interrupt ended a call that has no partial result, such as reading a file.
    #[error("{}", .0.cause())]
    Stopped(Status),
    /// A call into SCIP failed.
    #[cfg(feature = "scip")]
    #[error("SCIP failed with {0:?}")]
    Scip(russcip::Retcode),
    /// A fault in stabsym itself, such as a panic or an answer that failed its check.
    #[error("internal error: {0}")]
    Internal(String),
}

/// The result of a call that can fail.
pub type Result<T, E = Error> = std::result::Result<T, E>;

impl Error {
    #[doc(hidden)]
    pub fn input(file: impl Display, line: Option<u64>, cause: impl Display) -> Self {
        Self::Input {
            file: file.to_string(),
            line,
            cause: cause.to_string(),
        }
    }

    /// For `map_err`: names the file that an I/O error is about.
    #[doc(hidden)]
    pub fn io(file: &Path) -> impl Fn(io::Error) -> Self + '_ {
        move |source| Self::Io {
            file: file.display().to_string(),
            source,
        }
    }

    /// The error for a thread that ended without sending its result.
    #[doc(hidden)]
    pub fn no_result() -> Self {
        Self::Internal("a thread ended without a result".into())
    }

    /// Runs `work`, and turns a panic in it into an error.
    #[doc(hidden)]
    pub fn catch<T>(work: impl FnOnce() -> Result<T>) -> Result<T> {
        std::panic::catch_unwind(std::panic::AssertUnwindSafe(work)).unwrap_or_else(|panic| {
            let text = panic
                .downcast_ref::<String>()
                .map(String::as_str)
                .or(panic.downcast_ref::<&str>().copied());
            Err(Self::Internal(text.unwrap_or("panic").to_owned()))
        })
    }
}
