//! A check for developers: a set that is known in advance, against which each step is checked.
//!
//! A failed check panics, which ends the solve with an internal error that names the step.

use stabsym_base::graph::{Graph, Vertex, Weight};

/// A stable set that no step may rule out without keeping another as heavy.
#[derive(Clone, Debug)]
pub struct KnownSet {
    /// Sorted.
    vertices: Vec<Vertex>,
    weight: Weight,
}

impl KnownSet {
    /// The set of `vertices` in `graph`.
    pub fn new(graph: &Graph, mut vertices: Vec<Vertex>) -> Self {
        vertices.sort_unstable();
        let weight = graph.weight_of(&vertices);
        Self { vertices, weight }
    }

    /// Its vertices, sorted.
    pub fn vertices(&self) -> &[Vertex] {
        &self.vertices
    }

    /// Its weight.
    pub fn weight(&self) -> Weight {
        self.weight
    }

    /// Whether `v` is in it.
    pub fn holds(&self, v: Vertex) -> bool {
        self.vertices.binary_search(&v).is_ok()
    }

    /// Panics unless `step` has `kept` a set of its weight.
    #[track_caller]
    pub fn check(&self, kept: bool, step: &str) {
        assert!(
            kept,
            "{step} cut off the known set of weight {}, at {}",
            self.weight,
            std::panic::Location::caller()
        );
    }

    /// Panics if `bound`, which `step` claims for it, is below its weight.
    #[track_caller]
    pub fn check_bound(&self, bound: Weight, step: &str) {
        if bound < self.weight {
            self.check(false, &format!("{step} of {bound}"));
        }
    }
}
