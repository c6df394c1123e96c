//! The best set and the best bound, shared by all engines and threads.

use std::sync::atomic::{AtomicI64, Ordering::Relaxed};
use std::sync::{Mutex, PoisonError};

use crate::graph::{Vertex, Weight};

/// What is known about the optimum of one graph.
#[derive(Debug)]
pub struct Incumbent {
    best: Mutex<(Weight, Vec<Vertex>)>,
    target: AtomicI64,
    bound: AtomicI64,
}

impl Incumbent {
    /// The empty set, and a first bound.
    pub fn new(bound: Weight) -> Self {
        Self {
            best: Mutex::default(),
            target: AtomicI64::new(0),
            bound: AtomicI64::new(bound),
        }
    }

    /// The weight that a set must exceed to be of interest: the best one's, or the cutoff.
    #[inline]
    pub fn target(&self) -> Weight {
        self.target.load(Relaxed)
    }

    /// Loses interest in sets of at most this weight.
    pub fn cut_off(&self, weight: Weight) {
        self.target.fetch_max(weight, Relaxed);
    }

    /// The weight of the best set.
    pub fn value(&self) -> Weight {
        self.best.lock().unwrap_or_else(PoisonError::into_inner).0
    }

    /// The best set.
    pub fn set(&self) -> Vec<Vertex> {
        self.best
            .lock()
            .unwrap_or_else(PoisonError::into_inner)
            .1
            .clone()
    }

    /// Keeps the stable set that `set` builds, if its `weight` is the best so far.
    pub fn offer(&self, weight: Weight, set: impl FnOnce() -> Vec<Vertex>) -> bool {
        let mut best = self.best.lock().unwrap_or_else(PoisonError::into_inner);
        let better = weight > best.0;
        if better {
            *best = (weight, set());
            self.cut_off(weight);
        }
        better
    }

    /// No stable set weighs more than this.
    pub fn bound(&self) -> Weight {
        self.bound.load(Relaxed)
    }

    /// Notes that no stable set weighs more than both `bound` and the target.
    pub fn prove(&self, bound: Weight) {
        self.bound.fetch_min(bound.max(self.target()), Relaxed);
    }

    /// Notes that no stable set beats the target.
    pub fn close(&self) {
        self.prove(0);
    }

    /// Whether nothing of interest is left to find.
    pub fn is_closed(&self) -> bool {
        self.bound() <= self.target()
    }
}
