//! Isomorph rejection by canonical forms, for the sets that the isomorphism test left undecided.
//!
//! An undecided set may be an image of one that passed that test, so those are kept too. Their forms
//! are only computed once a set with equally many images is undecided. All of this grows with the
//! classes, not the sets.

use std::sync::{Mutex, MutexGuard};

use num_bigint::BigUint;
use rustc_hash::{FxHashMap, FxHashSet};
use stabsym_algorithms::symmetry::{Form, Halt};
use stabsym_base::graph::Vertex;
use stabsym_base::threads;

use super::action::GroupAction;
use super::path::Path;

/// The most partial sets that are remembered. Forgetting one costs only time.
const MAX_PARTIAL_SETS: usize = 1 << 20;

/// Whether a set's class is new.
pub enum Novelty {
    /// It is, and the set has this many images.
    New(BigUint),
    /// It has been listed.
    Known,
}

/// The listed sets that have the same number of images.
#[derive(Default)]
struct Bucket {
    without_form: Vec<Box<[Vertex]>>,
    has_undecided: bool,
}

#[derive(Default)]
struct Listed {
    buckets: FxHashMap<BigUint, Bucket>,
    forms: FxHashSet<Form>,
}

/// What all threads have met. Its methods return `None` if Traces was halted or gave up.
pub struct IsomorphStore<'a> {
    action: &'a GroupAction<'a>,
    listed: Mutex<Listed>,
    /// The earliest position at which each partial set has been met.
    partial: Mutex<FxHashMap<Form, Vec<u32>>>,
}

impl<'a> IsomorphStore<'a> {
    /// An empty store.
    pub fn new(action: &'a GroupAction<'a>) -> Self {
        Self {
            action,
            listed: Mutex::default(),
            partial: Mutex::default(),
        }
    }

    fn listed(&self) -> MutexGuard<'_, Listed> {
        threads::lock(&self.listed)
    }

    /// Enters a set that passed the test, and has this many `images`.
    pub fn enter_first(&self, set: &[Vertex], images: BigUint, halt: Halt) -> Option<Novelty> {
        let mut listed = self.listed();
        let bucket = listed.buckets.entry(images.clone()).or_default();
        if !bucket.has_undecided {
            bucket.without_form.push(set.into());
            return Some(Novelty::New(images));
        }
        drop(listed);
        self.enter_form(self.action.form(set, halt)?, images, halt)
    }

    /// Enters a set that the test left undecided.
    pub fn enter_undecided(&self, set: &[Vertex], halt: Halt) -> Option<Novelty> {
        let form = self.action.form(set, halt)?;
        if self.listed().forms.contains(&form) {
            return Some(Novelty::Known);
        }
        self.enter_form(form, self.action.images(set, halt)?, halt)
    }

    fn enter_form(&self, form: Form, images: BigUint, halt: Halt) -> Option<Novelty> {
        let Listed { buckets, forms } = &mut *self.listed();
        let bucket = buckets.entry(images.clone()).or_default();
        bucket.has_undecided = true;
        while let Some(set) = bucket.without_form.last() {
            forms.insert(self.action.form(set, halt)?);
            bucket.without_form.pop();
        }
        Some(if forms.insert(form) {
            Novelty::New(images)
        } else {
            Novelty::Known
        })
    }

    /// Whether an image of the partial set of `path` was met at an earlier node.
    ///
    /// One that another thread met at a later node does not count: its subtree leaves sets to this
    /// one.
    pub fn has_earlier(&self, path: &Path, halt: Halt) -> Option<bool> {
        let form = self.action.form(&path.vertices(), halt)?;
        let position = path.position();
        let mut partial = threads::lock(&self.partial);
        if partial.get(&form).is_some_and(|known| *known < position) {
            return Some(true);
        }
        if partial.len() < MAX_PARTIAL_SETS {
            partial.insert(form, position);
        }
        Some(false)
    }
}
