//! The nodes that busy threads pass to idle ones.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};

use stabsym_base::threads;

use super::open_node::PendingNode;

struct State {
    nodes: Vec<PendingNode>,
    /// The threads that wait for a node.
    idle: usize,
}

/// The nodes that a fixed number of threads share.
pub struct Queue {
    threads: usize,
    state: Mutex<State>,
    changed: Condvar,
    has_idle_thread: AtomicBool,
    is_abandoned: AtomicBool,
}

impl Queue {
    /// A queue that holds the root.
    pub fn new(root: PendingNode, threads: usize) -> Self {
        let state = State {
            nodes: vec![root],
            idle: 0,
        };
        Self {
            threads,
            state: Mutex::new(state),
            changed: Condvar::new(),
            has_idle_thread: AtomicBool::new(false),
            is_abandoned: AtomicBool::new(false),
        }
    }

    fn state(&self) -> MutexGuard<'_, State> {
        threads::lock(&self.state)
    }

    fn note_idle_threads(&self, state: &State) {
        self.has_idle_thread
            .store(state.idle > state.nodes.len(), Relaxed);
    }

    /// Waits for a node; `None` once all threads are out of work, or the search is abandoned.
    pub fn take(&self) -> Option<PendingNode> {
        let mut state = self.state();
        state.idle += 1;
        while !self.is_abandoned() {
            if let Some(node) = state.nodes.pop() {
                state.idle -= 1;
                self.note_idle_threads(&state);
                return Some(node);
            }
            if state.idle == self.threads {
                self.changed.notify_all();
                break;
            }
            self.note_idle_threads(&state);
            state = self
                .changed
                .wait(state)
                .unwrap_or_else(PoisonError::into_inner);
        }
        None
    }

    /// Whether a thread waits for a node.
    pub fn has_idle_thread(&self) -> bool {
        self.has_idle_thread.load(Relaxed)
    }

    /// Passes a node to an idle thread.
    pub fn give(&self, node: PendingNode) {
        let mut state = self.state();
        state.nodes.push(node);
        self.note_idle_threads(&state);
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
