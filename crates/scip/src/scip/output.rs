//! Sending SCIP's output to standard error, since standard output is for results.

use std::ffi::c_char;
use std::io::Write;
use std::ptr::{null, null_mut};

use russcip::ffi;
use stabsym_base::error::Result;

use super::ffi_call::{call, rust_string};
use super::handles::Scip;

unsafe extern "C" fn print(
    _: *mut ffi::SCIP_MESSAGEHDLR,
    _: *mut ffi::FILE,
    message: *const c_char,
) {
    std::io::stderr()
        .write_all(rust_string(message).as_bytes())
        .ok();
}

unsafe extern "C" fn warn(
    _: *mut ffi::SCIP_MESSAGEHDLR,
    _: *mut ffi::FILE,
    message: *const c_char,
) {
    log::debug!("SCIP: {}", rust_string(message).trim_end());
}

impl Scip {
    /// From now on, SCIP prints to standard error, and its warnings go to the log.
    pub fn print_to_stderr(self) -> Result<()> {
        let mut handler = null_mut();
        call!(SCIPmessagehdlrCreate(
            &mut handler,
            1,
            null(),
            0,
            Some(warn),
            Some(print),
            Some(print),
            None,
            null_mut()
        ))?;
        call!(SCIPsetMessagehdlr(self.0, handler))?;
        call!(SCIPmessagehdlrRelease(&mut handler))
    }

    /// Prints SCIP's tables of statistics.
    pub fn print_statistics(self) -> Result<()> {
        call!(SCIPprintStatistics(self.0, null_mut()))
    }
}
