//! Calls into SCIP and back: return codes, errors in callbacks, strings and arrays.

use std::cell::RefCell;
use std::ffi::{CStr, CString, c_char};

use russcip::ffi;
use stabsym_base::error::{Error, Result};

/// Calls a function of SCIP on handles, and on pointers to locals.
macro_rules! raw {
    ($function:ident($($argument:expr),* $(,)?)) => {
        // SAFETY: the handles are alive (see the folder's comment), and all other pointers outlive
        // the call.
        unsafe { russcip::ffi::$function($($argument),*) }
    };
}
pub(super) use raw;

/// As [`raw!`], for a function that returns a code.
macro_rules! call {
    ($($call:tt)*) => { $crate::scip::ffi_call::check($crate::scip::ffi_call::raw!($($call)*)) };
}
pub(super) use call;

thread_local! {
    /// The error behind the code that a callback last returned to SCIP.
    static CALLBACK_ERROR: RefCell<Option<Error>> = const { RefCell::new(None) };
}

/// The error behind `code`, if it is one.
pub(super) fn check(code: ffi::SCIP_RETCODE) -> Result<()> {
    match code {
        ffi::SCIP_Retcode_SCIP_OKAY => Ok(()),
        _ => Err(CALLBACK_ERROR
            .take()
            .unwrap_or_else(|| Error::Scip(code.into()))),
    }
}

/// Runs the body of a callback. An error or a panic in it becomes SCIP's error code, which ends the
/// solve.
pub(super) fn guard(body: impl FnOnce() -> Result<()>) -> ffi::SCIP_RETCODE {
    let Err(error) = Error::catch(body) else {
        return ffi::SCIP_Retcode_SCIP_OKAY;
    };
    log::error!("a plugin failed: {error}");
    CALLBACK_ERROR.set(Some(error));
    ffi::SCIP_Retcode_SCIP_ERROR
}

/// The version of the SCIP that is linked.
pub fn version() -> String {
    format!(
        "{}.{}.{}",
        raw!(SCIPmajorVersion()),
        raw!(SCIPminorVersion()),
        raw!(SCIPtechVersion())
    )
}

/// `text` for SCIP, which cannot take a zero in it.
pub(super) fn c_string(text: &str) -> CString {
    CString::new(text.replace('\0', " ")).unwrap_or_default()
}

/// A copy of a string that SCIP owns.
pub(super) fn rust_string(text: *const c_char) -> String {
    if text.is_null() {
        return String::new();
    }
    // SAFETY: SCIP's strings end in a zero, and this one is copied at once.
    let text = unsafe { CStr::from_ptr(text) };
    text.to_string_lossy().into_owned()
}

/// A copy of an array that SCIP owns.
pub(super) fn copied<T: Copy>(start: *const T, length: i32) -> Vec<T> {
    if length <= 0 {
        return Vec::new();
    }
    // SAFETY: each caller passes an array together with the length that SCIP reports for it.
    unsafe { std::slice::from_raw_parts(start, length as usize) }.to_vec()
}
