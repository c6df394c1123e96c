//! What campaigns and split jobs share: Slurm arrays, checksummed files, and a pool of workers.

mod sbatch_options;
pub mod slurm;
pub mod stored;

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use crate::error::{Error, Result};
use crate::search::tree::MAX_VERTICES;
use crate::stop::Stop;
use crate::threads;

/// A duration in the unit that suits it.
pub fn spell_seconds(seconds: f64) -> String {
    match seconds {
        ..10.0 => format!("{seconds:.2} s"),
        ..120.0 => format!("{seconds:.0} s"),
        ..7200.0 => format!("{:.0} min", seconds / 60.0),
        ..172_800.0 => format!("{:.1} h", seconds / 3600.0),
        ..1e8 => format!("{:.0} days", seconds / 86_400.0),
        _ => format!("{:.1e} years", seconds / 31_557_600.0),
    }
}

/// Does `work` on each item in order, on `threads` threads, until `stop` or the first error.
pub fn in_parallel<T: Sync>(
    items: &[T],
    threads: usize,
    stop: &Stop,
    work: impl Fn(&T) -> Result<()> + Sync,
) -> Result<()> {
    let next = AtomicUsize::new(0);
    let worker = || {
        while let Some(item) = items.get(next.fetch_add(1, Relaxed))
            && !stop.requested()
        {
            if let Err(error) = Error::catch(|| work(item)) {
                // The other workers find nothing left.
                next.store(items.len(), Relaxed);
                return Err(error);
            }
        }
        Ok(())
    };
    std::thread::scope(|scope| {
        let start = |_| threads::spawn(scope, MAX_VERTICES, worker);
        let workers: Vec<_> = (0..threads.min(items.len())).map(start).collect();
        for worker in workers {
            threads::join(worker?)?;
        }
        Ok(())
    })
}
