//! Starting threads, and waiting for them.

use std::num::NonZeroUsize;
use std::panic::resume_unwind;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::thread::{self, Scope, ScopedJoinHandle};
use std::time::Duration;

use crate::error::{Error, Result};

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

/// The results of `work` on each of `items`, in their order, from up to `threads` threads.
pub fn map<T: Sync, R: Send>(threads: usize, items: &[T], work: impl Fn(&T) -> R + Sync) -> Vec<R> {
    let next = AtomicUsize::new(0);
    let numbers = || std::iter::repeat_with(|| next.fetch_add(1, Relaxed));
    let take_part = || -> Vec<(usize, R)> {
        let own = numbers().map_while(|number| Some((number, work(items.get(number)?))));
        own.collect()
    };
    let mut results = thread::scope(|scope| {
        // A thread that cannot be started leaves its items to the others.
        let start = |_| spawn(scope, 0, take_part).ok();
        let helpers: Vec<_> = (1..threads.min(items.len())).filter_map(start).collect();
        let mut results = take_part();
        for helper in helpers {
            results.extend(helper.join().unwrap_or_else(|panic| resume_unwind(panic)));
        }
        results
    });
    results.sort_unstable_by_key(|&(number, _)| number);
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
