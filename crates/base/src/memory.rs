//! Allocations whose size the input chooses, and which may therefore be refused.

use std::cell::{Cell, RefCell};
use std::io;

use crate::stop::Stop;

/// The bytes in a megabyte, as limits count them.
pub const MEGABYTE: u64 = 1 << 20;

thread_local! {
    static IS_REFUSAL_HANDLED: Cell<bool> = const { Cell::new(false) };
    /// The limits that [`try_reserve`] obeys on this thread.
    static LIMITS: RefCell<Stop> = RefCell::default();
}

/// Does `work`, in which [`try_reserve`] also refuses what the limits of `stop` do not allow.
///
/// A few bytes of a file can ask for gigabytes, deep inside any of the readers.
pub fn limited_by<T>(stop: &Stop, work: impl FnOnce() -> T) -> T {
    struct Restore(Stop);
    impl Drop for Restore {
        fn drop(&mut self) {
            LIMITS.set(std::mem::take(&mut self.0));
        }
    }
    let _outer = Restore(LIMITS.replace(stop.clone()));
    work()
}

/// Makes room for `more` items, or returns an error that the caller can put into better words.
pub fn try_reserve<T>(items: &mut Vec<T>, more: usize) -> io::Result<()> {
    let bytes = more.saturating_mul(size_of::<T>()) as u64;
    // A claim takes a system call, so small steps are left to the periodic sample.
    if bytes >= MEGABYTE {
        let claim = |stop: &Stop| stop.claim_memory(bytes).and(stop.check());
        LIMITS.with_borrow(claim).map_err(io::Error::other)?;
    }
    IS_REFUSAL_HANDLED.set(true);
    let result = items.try_reserve(more);
    IS_REFUSAL_HANDLED.set(false);
    Ok(result?)
}

/// Whether this thread is inside [`try_reserve`], so that an allocator may return null.
pub fn is_refusal_handled() -> bool {
    IS_REFUSAL_HANDLED.get()
}
