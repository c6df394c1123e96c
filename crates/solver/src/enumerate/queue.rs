//! The nodes that busy threads pass to idle ones.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};

use super::frame::Task;
use crate::threads;

struct State {
    tasks: Vec<Task>,
    /// The threads that wait for a task.
    idle: usize,
}

/// The work of a fixed number of threads.
pub struct Queue {
    threads: usize,
    state: Mutex<State>,
    changed: Condvar,
    is_hungry: AtomicBool,
    is_abandoned: AtomicBool,
}

impl Queue {
    /// A queue that holds the root.
    pub fn new(root: Task, threads: usize) -> Self {
        let state = State {
            tasks: vec![root],
            idle: 0,
        };
        Self {
            threads,
            state: Mutex::new(state),
            changed: Condvar::new(),
            is_hungry: AtomicBool::new(false),
            is_abandoned: AtomicBool::new(false),
        }
    }

    fn state(&self) -> MutexGuard<'_, State> {
        threads::lock(&self.state)
    }

    fn note_hunger(&self, state: &State) {
        self.is_hungry
            .store(state.idle > state.tasks.len(), Relaxed);
    }

    /// Waits for a task; `None` once all threads are out of work, or the search is abandoned.
    pub fn take(&self) -> Option<Task> {
        let mut state = self.state();
        state.idle += 1;
        while !self.is_abandoned() {
            if let Some(task) = state.tasks.pop() {
                state.idle -= 1;
                self.note_hunger(&state);
                return Some(task);
            }
            if state.idle == self.threads {
                self.changed.notify_all();
                break;
            }
            self.note_hunger(&state);
            state = self
                .changed
                .wait(state)
                .unwrap_or_else(PoisonError::into_inner);
        }
        None
    }

    /// Whether a thread waits for a task.
    pub fn is_hungry(&self) -> bool {
        self.is_hungry.load(Relaxed)
    }

    /// Passes a task on.
    pub fn give(&self, task: Task) {
        let mut state = self.state();
        state.tasks.push(task);
        self.note_hunger(&state);
        self.changed.notify_one();
    }

    /// Ends the search with work left undone.
    pub fn abandon(&self) {
        let _state = self.state();
        self.is_abandoned.store(true, Relaxed);
        self.changed.notify_all();
    }

    /// Whether work was left undone.
    pub fn is_abandoned(&self) -> bool {
        self.is_abandoned.load(Relaxed)
    }
}
