//! Shares the components of a graph out among the cores.

use stabsym_base::error::Result;
use stabsym_base::threads::{self, Stack};

use crate::task::Context;

/// Calls `solve` for each index below `count`, in order and on up to `cores` cores, until the solve
/// is stopped or a call fails. A core that finds no index left joins the engines of the others.
pub fn for_each(
    context: &Context,
    count: usize,
    cores: usize,
    solve: impl Fn(usize) -> Result<()> + Sync,
) -> Result<()> {
    let work = |indices: &mut dyn Iterator<Item = usize>| {
        let mut wanted = indices.take_while(|_| !context.stop.requested());
        wanted.try_for_each(&solve)
    };
    let spare = (1..cores).take_while(|_| context.borrow_core()).count();
    if spare == 0 {
        return work(&mut (0..count));
    }
    let solved = threads::parallel(1 + spare, Stack::Callers, count, |indices| {
        let result = work(indices);
        context.return_cores(1);
        result
    });
    // The caller's own core was lent out too.
    context.borrow_core();
    solved.map(drop)
}
