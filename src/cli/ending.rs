//! How a command ends: its last message, and its exit code.

use std::io::ErrorKind;

use stabsym_base::error::{Error, Result};
use stabsym_formats::atomic;

use super::{signals, terminal};

const SUCCESS: u8 = 0;
/// Bad input, a failed check, or a resource that ran out.
pub const FAILURE: u8 = 1;
const INTERNAL_ERROR: u8 = 3;

/// The exit code for how a command ended, after saying what went wrong.
pub fn conclude(result: Result<()>) -> u8 {
    let error = match result {
        Ok(()) => return SUCCESS,
        // The reader of the output has closed it, as `head` does.
        Err(Error::Io { source, .. }) if source.kind() == ErrorKind::BrokenPipe => return SUCCESS,
        Err(error) => error,
    };
    terminal::say("error: ", &error);
    match error {
        Error::Internal(_) | Error::Scip(_) => INTERNAL_ERROR,
        Error::Stopped(_) => {
            signals::die_of_caught();
            FAILURE
        }
        _ => FAILURE,
    }
}

/// Ends the process at once, as [`conclude`] says.
pub fn exit(result: Result<()>) -> ! {
    exit_with(conclude(result))
}

/// Ends the process at once, and allocates nothing. Threads may still be inside SCIP, so no
/// destructor may run; the files that those would remove are removed here.
pub fn exit_with(code: u8) -> ! {
    atomic::remove_drafts();
    signal_hook::low_level::exit(code.into())
}
