//! Who may catch Ctrl-C.
//!
//! With `misc/catchctrlc`, each solve installs SCIP's SIGINT handler, and at its end puts back the
//! one that it found. If two solves overlap, the second finds SCIP's own, and may leave it
//! installed for ever. So the solver's models never catch Ctrl-C, and of a host's models only those
//! of one thread do. A model never leaves its thread, so solves that catch cannot overlap in that
//! way.

use std::ffi::CStr;
use std::ptr::null_mut;
use std::sync::{Arc, Mutex, PoisonError, Weak};
use std::thread::{self, ThreadId};

use russcip::ffi;
use stabsym_base::error::Result;

use super::ffi_call::{call, raw};
use super::handles::Scip;

const CATCH: &CStr = c"misc/catchctrlc";

/// The thread whose models catch Ctrl-C. Each of them holds a reference, so the right ends with the
/// last.
static CATCHER: Mutex<Weak<ThreadId>> = Mutex::new(Weak::new());

/// The right to catch Ctrl-C, unless another thread has it.
fn claim() -> Option<Arc<ThreadId>> {
    let this_thread = thread::current().id();
    let mut catcher = CATCHER.lock().unwrap_or_else(PoisonError::into_inner);
    let right = catcher.upgrade().unwrap_or_else(|| Arc::new(this_thread));
    *catcher = Arc::downgrade(&right);
    (*right == this_thread).then_some(right)
}

unsafe extern "C" fn give_up_right(
    _: *mut ffi::SCIP,
    holder: *mut ffi::SCIP_EVENTHDLR,
) -> ffi::SCIP_RETCODE {
    let right = raw!(SCIPeventhdlrGetData(holder));
    // SAFETY: the data came from `Arc::into_raw`, and SCIP frees a plugin once.
    drop(unsafe { Arc::from_raw(right.cast::<ThreadId>()) });
    ffi::SCIP_Retcode_SCIP_OKAY
}

unsafe extern "C" fn ignore_event(
    _: *mut ffi::SCIP,
    _: *mut ffi::SCIP_EVENTHDLR,
    _: *mut ffi::SCIP_EVENT,
    _: *mut ffi::SCIP_EVENTDATA,
) -> ffi::SCIP_RETCODE {
    ffi::SCIP_Retcode_SCIP_OKAY
}

impl Scip {
    /// Keeps this model's solves away from the SIGINT handler, whatever a settings file said.
    pub fn leave_ctrl_c_alone(self) -> Result<()> {
        call!(SCIPunfixParam(self.0, CATCH.as_ptr()))?;
        call!(SCIPsetBoolParam(self.0, CATCH.as_ptr(), 0))
    }

    /// Lets a host's model go on catching Ctrl-C, unless a model of another thread does. It may be
    /// called once for each model.
    pub fn share_ctrl_c(self) -> Result<()> {
        let mut catches = 0;
        call!(SCIPgetBoolParam(self.0, CATCH.as_ptr(), &mut catches))?;
        if catches == 0 {
            return Ok(());
        }
        let Some(right) = claim() else {
            log::info!("a model of another thread catches Ctrl-C, so this one does not");
            return self.leave_ctrl_c_alone();
        };
        // An event handler that listens to nothing holds the right for as long as the model lives.
        let mut holder = null_mut();
        call!(SCIPincludeEventhdlrBasic(
            self.0,
            &mut holder,
            c"stabsym_ctrlc".as_ptr(),
            c"marks a model that may catch Ctrl-C".as_ptr(),
            Some(ignore_event),
            Arc::into_raw(right).cast_mut().cast()
        ))?;
        call!(SCIPsetEventhdlrFree(self.0, holder, Some(give_up_right)))
    }
}
