//! Starting and joining threads, and the parallel loop.

use std::num::NonZeroUsize;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::thread::{self, Scope, ScopedJoinHandle};
use std::time::Duration;

use crate::error::{Error, Result};
use crate::stop::Stop;

/// More threads than so many for each core would only cost memory.
const MAX_THREADS_PER_CORE: usize = 4;
/// The stack of every thread, which holds a search as deep as a few thousand vertices.
const STACK_BYTES: usize = 32 << 20;
/// A deeper search also has wider sets on its stack: this much for each pair of vertices.
const STACK_BYTES_PER_PAIR: usize = 2;

/// Locks `mutex`. A panic in another thread is reported where that one is joined, not here.
pub fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// The cores that this process may use.
pub fn cores() -> usize {
    thread::available_parallelism().map_or(1, usize::from)
}

/// How many threads to work with.
pub fn count(wanted: Option<NonZeroUsize>) -> usize {
    wanted.map_or_else(cores, |threads| {
        threads.get().min(MAX_THREADS_PER_CORE * cores())
    })
}

/// Starts a thread whose stack holds a search as deep as `vertices`, or a few thousand.
/// Pages that are not touched cost nothing.
pub fn spawn<'scope, T: Send + 'scope>(
    scope: &'scope Scope<'scope, '_>,
    vertices: usize,
    work: impl FnOnce() -> T + Send + 'scope,
) -> Result<ScopedJoinHandle<'scope, T>> {
    let builder =
        thread::Builder::new().stack_size(STACK_BYTES + STACK_BYTES_PER_PAIR * vertices * vertices);
    builder
        .spawn_scoped(scope, work)
        .map_err(|error| Error::Invalid(format!("cannot start a thread: {error}")))
}

/// The result of a thread's work.
pub fn join<T>(thread: ScopedJoinHandle<Result<T>>) -> Result<T> {
    thread
        .join()
        .unwrap_or_else(|_| Err(Error::Internal("a thread panicked".into())))
}

/// The stack that the workers of a parallel loop need.
#[derive(Clone, Copy)]
pub enum Stack {
    /// That of the calling thread is enough, so it is one of the workers.
    Callers,
    /// One for a search as deep as so many vertices, as in [`spawn`]. The calling thread waits.
    ForDepth(usize),
}

/// The parallel loop. Runs `worker` once on each of up to `threads` threads, and returns the results.
///
/// The workers' iterators share the indices `0..count`: each index goes to one worker, in rising
/// order. After an error or a panic in one worker, the others get no further index.
pub fn parallel<R: Send>(
    threads: usize,
    stack: Stack,
    count: usize,
    worker: impl Fn(&mut dyn Iterator<Item = usize>) -> Result<R> + Sync,
) -> Result<Vec<R>> {
    let next = AtomicUsize::new(0);
    let cancel = |_: &Error| next.store(count, Relaxed);
    let run = || {
        let take = || Some(next.fetch_add(1, Relaxed)).filter(|&index| index < count);
        Error::catch(|| worker(&mut std::iter::from_fn(take))).inspect_err(cancel)
    };
    thread::scope(|scope| {
        let (first, depth) = match stack {
            Stack::Callers => (None, 0),
            Stack::ForDepth(depth) => (Some(spawn(scope, depth, run)?), depth),
        };
        // A further thread that cannot be started leaves its indices to the others.
        let start = |_| spawn(scope, depth, run).ok();
        let further: Vec<_> = (1..threads.min(count)).filter_map(start).collect();
        let mut results = vec![first.map_or_else(run, join)];
        results.extend(further.into_iter().map(join));
        results.into_iter().collect()
    })
}

/// Does `work` on each of `items` in the [`parallel`] loop, until `stop` or the first error.
pub fn for_each<T: Sync>(
    threads: usize,
    stack: Stack,
    items: &[T],
    stop: &Stop,
    work: impl Fn(&T) -> Result<()> + Sync,
) -> Result<()> {
    let done = parallel(threads, stack, items.len(), |indices| {
        let mut wanted = indices.take_while(|_| !stop.requested());
        wanted.try_for_each(|index| work(&items[index]))
    });
    done.map(drop)
}

/// The results of `work` on each of `items` in the [`parallel`] loop, in the order of the items.
pub fn map<T: Sync, R: Send>(threads: usize, items: &[T], work: impl Fn(&T) -> R + Sync) -> Vec<R> {
    let by_worker = parallel(threads, Stack::Callers, items.len(), |indices| {
        let own = indices.map(|index| (index, work(&items[index])));
        Ok(own.collect::<Vec<_>>())
    });
    let by_worker = by_worker.expect("`work` returns no error, and does not panic");
    let mut results: Vec<(usize, R)> = by_worker.into_iter().flatten().collect();
    results.sort_unstable_by_key(|&(index, _)| index);
    results.into_iter().map(|(_, result)| result).collect()
}

/// Does `work`, while another thread calls `tick` once per `period`.
pub fn with_ticks<T>(
    period: Duration,
    mut tick: impl FnMut() + Send,
    work: impl FnOnce() -> Result<T>,
) -> Result<T> {
    thread::scope(|scope| {
        let (_alive, ended) = mpsc::channel::<()>();
        spawn(scope, 0, move || {
            while ended.recv_timeout(period) == Err(RecvTimeoutError::Timeout) {
                tick();
            }
        })?;
        work()
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn results_come_in_the_order_of_the_items() {
        let items: Vec<usize> = (0..100).collect();
        let doubled: Vec<usize> = (0..200).step_by(2).collect();
        for threads in [1, 3, 200] {
            assert_eq!(map(threads, &items, |item| 2 * item), doubled);
        }
        assert_eq!(map(2, &items[..0], |item| 2 * item), [0; 0]);
    }

    #[test]
    fn an_error_ends_an_endless_loop_on_all_threads() {
        for stack in [Stack::Callers, Stack::ForDepth(0)] {
            let result = parallel(3, stack, usize::MAX / 2, |indices| {
                for index in indices {
                    if index == 50 {
                        return Err(Error::Invalid("fifty".into()));
                    }
                }
                Ok(())
            });
            assert_eq!(result.unwrap_err().to_string(), "fifty");
        }
    }
}
