//! The best set and the best bound, shared by all engines and threads.

use std::sync::atomic::{AtomicI64, Ordering::Relaxed};
use std::sync::{Mutex, OnceLock};

use stabsym_base::graph::{Vertex, Weight};
use stabsym_base::threads::lock;

use super::known::KnownSet;

#[derive(Debug, Default)]
struct Best {
    weight: Weight,
    set: Vec<Vertex>,
}

/// What is known about the optimum of one graph.
#[derive(Debug)]
pub struct Incumbent {
    best: Mutex<Best>,
    target: AtomicI64,
    bound: AtomicI64,
    known: OnceLock<KnownSet>,
    /// Present if it lists sets: those that [`Self::take_listed`] has not returned yet.
    listed: Option<Mutex<Vec<Vec<Vertex>>>>,
}

impl Incumbent {
    /// The empty set, and a first bound.
    pub fn new(bound: Weight) -> Self {
        Self {
            best: Mutex::default(),
            target: AtomicI64::new(0),
            bound: AtomicI64::new(bound),
            known: OnceLock::new(),
            listed: None,
        }
    }

    /// One that lists each set above `target`, instead of keeping the best. Its target never
    /// rises, so a search offers it all those sets, some of them twice.
    pub fn listing(target: Weight) -> Self {
        Self {
            target: AtomicI64::new(target),
            listed: Some(Mutex::default()),
            ..Self::new(Weight::MAX)
        }
    }

    /// The sets that it has listed since the last call.
    pub fn take_listed(&self) -> Vec<Vec<Vertex>> {
        let take = |listed| std::mem::take(&mut *lock(listed));
        self.listed.as_ref().map(take).unwrap_or_default()
    }

    /// The weight that a set must exceed to be of interest: the best one's, or the cutoff.
    #[inline]
    pub fn target(&self) -> Weight {
        self.target.load(Relaxed)
    }

    /// Raises the target to `weight`, so that only heavier sets are of interest.
    pub fn cut_off(&self, weight: Weight) {
        self.target.fetch_max(weight, Relaxed);
    }

    /// The weight of the best set.
    pub fn value(&self) -> Weight {
        lock(&self.best).weight
    }

    /// The best set.
    pub fn set(&self) -> Vec<Vertex> {
        lock(&self.best).set.clone()
    }

    /// Keeps the stable set that `set` builds, if its `weight` is the best so far.
    pub fn offer(&self, weight: Weight, set: impl FnOnce() -> Vec<Vertex>) -> bool {
        debug_assert!(
            weight <= self.bound(),
            "a set of weight {weight} refutes the bound {}",
            self.bound()
        );
        if let Some(listed) = &self.listed {
            lock(listed).extend((weight > self.target()).then(set));
            return false;
        }
        let mut best = lock(&self.best);
        let is_better = weight > best.weight;
        if is_better {
            *best = Best { weight, set: set() };
            self.cut_off(weight);
        }
        is_better
    }

    /// No stable set weighs more than this.
    pub fn bound(&self) -> Weight {
        self.bound.load(Relaxed)
    }

    /// Records that no stable set weighs more than `max(bound, target)`.
    #[track_caller]
    pub fn prove(&self, bound: Weight) {
        // A search prunes all sets up to the target unseen, so it can prove no less. The target never
        // falls, so its present value covers all that was pruned earlier.
        let bound = bound.max(self.target());
        if let Some(known) = self.known.get() {
            known.check_bound(bound, "a bound");
        }
        self.bound.fetch_min(bound, Relaxed);
    }

    /// Records that no stable set beats the target.
    #[track_caller]
    pub fn close(&self) {
        self.prove(0);
    }

    /// Whether nothing of interest is left to find.
    pub fn is_closed(&self) -> bool {
        self.bound() <= self.target()
    }

    /// Checks this and every later bound against `known`. Only the first call counts.
    #[track_caller]
    pub fn watch(&self, known: KnownSet) {
        known.check_bound(self.bound(), "the first bound");
        self.known.get_or_init(|| known);
    }

    /// The set that is watched, for as long as it is of interest.
    #[inline]
    pub fn known(&self) -> Option<&KnownSet> {
        self.known
            .get()
            .filter(|known| known.weight() > self.target())
    }
}
