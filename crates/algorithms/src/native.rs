//! The declarations of `native/shim.h`, which documents them.

use std::ffi::{c_int, c_void};

unsafe extern "C" {
    pub fn stabsym_traces(
        graph: *mut c_void,
        order: *mut c_int,
        cells: *mut c_int,
        orbits: *mut c_int,
        options: *mut c_void,
        stats: *mut c_void,
        stop: Option<unsafe extern "C" fn(stop_data: *mut c_void) -> c_int>,
        stop_data: *mut c_void,
        aborted: *const c_void,
    );

    pub safe fn stabsym_traces_can_stop() -> c_int;
}
