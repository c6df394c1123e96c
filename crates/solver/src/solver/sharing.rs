//! Shares the components of a graph out among the cores.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use crate::error::{Error, Result};
use crate::task::Context;
use crate::threads;

/// Calls `solve` for each index below `count`, in order and on up to `cores` cores, until the solve
/// is stopped or a call fails. A core that finds no index left joins the engines of the others.
pub fn for_each(
    context: &Context,
    count: usize,
    cores: usize,
    solve: impl Fn(usize) -> Result<()> + Sync,
) -> Result<()> {
    let next = AtomicUsize::new(0);
    let work = || loop {
        let index = next.fetch_add(1, Relaxed);
        if index >= count || context.stop.requested() {
            return Ok(());
        }
        if let Err(error) = solve(index) {
            next.store(count, Relaxed);
            return Err(error);
        }
    };
    let spare = (1..cores).take_while(|_| context.borrow_core()).count();
    if spare == 0 {
        return work();
    }
    let work_and_leave = || {
        let result = Error::catch(work);
        context.return_cores(1);
        result
    };
    let results: Vec<Result<()>> = std::thread::scope(|scope| {
        let start = |_| threads::spawn(scope, 0, work_and_leave);
        let started: Vec<_> = (0..=spare).map(start).collect();
        let join = |thread: Result<_>| threads::join(thread?);
        started.into_iter().map(join).collect()
    });
    // The caller's own core was lent out too.
    context.borrow_core();
    results.into_iter().collect()
}
