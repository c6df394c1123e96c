//! Isomorph rejection by canonical forms, for the sets on which the test along the path gave up.
//!
//! A set in doubt may be an image of one that passed that test, so those are kept too. Their forms
//! are only computed once a set with equally many images is in doubt. All of this grows with the
//! classes, not the sets.

use std::sync::{Mutex, MutexGuard};

use num_bigint::BigUint;
use rustc_hash::{FxHashMap, FxHashSet};

use super::equivalence::Equivalence;
use super::path::Path;
use crate::graph::Vertex;
use crate::symmetry::{Form, Halt};
use crate::threads;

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
struct Shelf {
    without_form: Vec<Box<[Vertex]>>,
    was_in_doubt: bool,
}

#[derive(Default)]
struct Listed {
    shelves: FxHashMap<BigUint, Shelf>,
    forms: FxHashSet<Form>,
}

/// What all threads have met. Its methods return `None` if Traces was halted or gave up.
pub struct Register<'a> {
    equivalence: &'a Equivalence<'a>,
    listed: Mutex<Listed>,
    /// The leftmost position at which each partial set has been met.
    partial: Mutex<FxHashMap<Form, Vec<u32>>>,
}

impl<'a> Register<'a> {
    /// An empty register.
    pub fn new(equivalence: &'a Equivalence<'a>) -> Self {
        Self {
            equivalence,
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
        let shelf = listed.shelves.entry(images.clone()).or_default();
        if !shelf.was_in_doubt {
            shelf.without_form.push(set.into());
            return Some(Novelty::New(images));
        }
        drop(listed);
        self.enter_form(self.equivalence.form(set, halt)?, images, halt)
    }

    /// Enters a set on which the test gave up.
    pub fn enter_doubtful(&self, set: &[Vertex], halt: Halt) -> Option<Novelty> {
        let form = self.equivalence.form(set, halt)?;
        if self.listed().forms.contains(&form) {
            return Some(Novelty::Known);
        }
        self.enter_form(form, self.equivalence.images(set, halt)?, halt)
    }

    fn enter_form(&self, form: Form, images: BigUint, halt: Halt) -> Option<Novelty> {
        let Listed { shelves, forms } = &mut *self.listed();
        let shelf = shelves.entry(images.clone()).or_default();
        shelf.was_in_doubt = true;
        while let Some(set) = shelf.without_form.last() {
            forms.insert(self.equivalence.form(set, halt)?);
            shelf.without_form.pop();
        }
        Some(if forms.insert(form) {
            Novelty::New(images)
        } else {
            Novelty::Known
        })
    }

    /// Whether an image of the partial set of `path` was met further left.
    ///
    /// One that another thread met further right does not count: its subtree leaves sets to this
    /// one.
    pub fn has_earlier(&self, path: &Path, halt: Halt) -> Option<bool> {
        let form = self.equivalence.form(&path.units(), halt)?;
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
