//! A long call in a thread of its own, which never touches the interpreter.
//!
//! Python polls it with a short timeout, with the interpreter's lock released. Between two polls it
//! handles signals, shows progress and collects the log.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, SyncSender};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError, Weak};
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

use pyo3::IntoPyObjectExt;
use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;
use stabsym::Error;

use crate::errors::exception;
use crate::results::{Class, Progress};

/// The same stack size as the solver's own threads have.
const STACK_BYTES: usize = 32 << 20;
/// An enumeration pauses while this many classes wait for Python to take them.
const QUEUED_CLASSES: usize = 4096;
/// How often [`stop_all`] looks whether the threads have ended.
const POLLING_PAUSE: Duration = Duration::from_millis(5);

/// The threads that may still be at work.
static WORKERS: Mutex<Vec<Weak<Worker>>> = Mutex::new(Vec::new());

/// Locks `mutex`, even if it is poisoned: each update of this crate's mutexes is a single step.
pub fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// A result that a Python thread has yet to turn into an object.
type PendingResult = Box<dyn FnOnce(Python) -> PyResult<Py<PyAny>> + Send>;

/// The working thread's end of a [`Task`].
pub struct Worker {
    /// Tells the call to stop.
    pub stop: Arc<AtomicBool>,
    /// The latest progress.
    pub progress: Arc<Mutex<Option<Progress>>>,
    /// Where an enumeration sends its classes.
    pub classes: SyncSender<Class>,
}

/// Python's end of a call that is under way. Dropping it stops the call.
#[pyclass(frozen)]
pub struct Task {
    stop: Arc<AtomicBool>,
    progress: Arc<Mutex<Option<Progress>>>,
    classes: Mutex<Receiver<Class>>,
    results: Mutex<Receiver<PendingResult>>,
    result: Mutex<Option<PendingResult>>,
    /// `None` once the thread has ended.
    thread: Mutex<Option<JoinHandle<()>>>,
}

impl Task {
    /// Starts `work`.
    pub fn start<T>(
        work: impl FnOnce(&Worker) -> Result<T, Error> + Send + 'static,
    ) -> PyResult<Self>
    where
        T: for<'py> IntoPyObject<'py> + Send + 'static,
    {
        let (class_sender, classes) = mpsc::sync_channel(QUEUED_CLASSES);
        let (result_sender, results) = mpsc::channel();
        let worker = Arc::new(Worker {
            stop: Arc::default(),
            progress: Arc::default(),
            classes: class_sender,
        });
        let stop = Arc::clone(&worker.stop);
        let progress = Arc::clone(&worker.progress);
        let mut workers = lock(&WORKERS);
        workers.retain(|worker| worker.strong_count() > 0);
        workers.push(Arc::downgrade(&worker));
        let run = move || {
            let result = work(&worker);
            let pending: PendingResult = Box::new(|py| result.map_err(exception)?.into_py_any(py));
            // The receiver is gone if a second Ctrl-C has ended the wait.
            result_sender.send(pending).ok();
        };
        let thread = thread::Builder::new().stack_size(STACK_BYTES).spawn(run)?;
        Ok(Self {
            stop,
            progress,
            classes: Mutex::new(classes),
            results: Mutex::new(results),
            result: Mutex::default(),
            thread: Mutex::new(Some(thread)),
        })
    }
}

#[pymethods]
impl Task {
    /// Waits for up to `seconds`, and returns whether the thread has ended.
    fn wait(&self, py: Python, seconds: f64) -> bool {
        let timeout = Duration::try_from_secs_f64(seconds).unwrap_or_default();
        py.detach(|| {
            match lock(&self.results).recv_timeout(timeout) {
                Ok(pending) => *lock(&self.result) = Some(pending),
                Err(RecvTimeoutError::Timeout) => return false,
                // The thread has panicked, or an earlier wait has got its result.
                Err(RecvTimeoutError::Disconnected) => {}
            }
            if let Some(thread) = lock(&self.thread).take() {
                thread.join().ok();
            }
            true
        })
    }

    /// Takes the result of a thread that has ended, or raises its error.
    fn result(&self, py: Python) -> PyResult<Py<PyAny>> {
        let cause = "internal error: a thread ended without a result";
        let pending = lock(&self.result).take();
        pending.ok_or_else(|| PyRuntimeError::new_err(cause))?(py)
    }

    /// Takes the progress since the last call, if there is any.
    fn progress(&self) -> Option<Progress> {
        lock(&self.progress).take()
    }

    /// Takes some of the classes that have been found. None are left if it returns none.
    fn classes(&self) -> Vec<Class> {
        let classes = lock(&self.classes);
        classes.try_iter().take(QUEUED_CLASSES).collect()
    }

    /// Tells the call to stop.
    fn stop(&self) {
        self.stop.store(true, Relaxed);
    }
}

impl Drop for Task {
    fn drop(&mut self) {
        self.stop();
    }
}

/// Stops all calls, and waits for up to `seconds` until their threads have ended. SCIP's
/// destructors must not run at the interpreter's exit while a thread is inside SCIP.
#[pyfunction]
pub fn stop_all(py: Python, seconds: f64) {
    let workers = lock(&WORKERS).clone();
    for worker in workers.iter().filter_map(Weak::upgrade) {
        worker.stop.store(true, Relaxed);
    }
    let started = Instant::now();
    let is_busy = || workers.iter().any(|worker| worker.strong_count() > 0);
    py.detach(|| {
        while is_busy() && started.elapsed().as_secs_f64() < seconds {
            thread::sleep(POLLING_PAUSE);
        }
    });
}
