//! How a command ends: its last message, and its exit code.

use std::io::ErrorKind;

use super::terminal;
use crate::error::{Error, Result};

const SUCCESS: u8 = 0;
const BAD_INPUT: u8 = 1;
const OUR_FAULT: u8 = 3;

/// The exit code for how a command ended, after saying what went wrong.
pub fn conclude(result: Result<()>) -> u8 {
    match result {
        Ok(()) => SUCCESS,
        // Whoever reads our output has seen enough.
        Err(Error::Io { source, .. }) if source.kind() == ErrorKind::BrokenPipe => SUCCESS,
        Err(error) => {
            terminal::say("error: ", &error);
            match error {
                Error::Internal(_) | Error::Scip(_) => OUR_FAULT,
                _ => BAD_INPUT,
            }
        }
    }
}

/// Ends the process at once. Threads may still be inside SCIP, so no destructor of its libraries
/// may run.
pub fn exit(result: Result<()>) -> ! {
    signal_hook::low_level::exit(conclude(result).into())
}
