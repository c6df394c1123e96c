//! Lifts sets and bounds from the components back to the graph that was reduced.

use serde::{Deserialize, Serialize};
use stabsym_algorithms::reduce::Trace;
use stabsym_base::graph::{Vertex, Weight};

/// What undoes the reductions and the split into components.
///
/// Split jobs store it, so its fields keep their names.
#[derive(Serialize, Deserialize)]
pub struct WayBack {
    /// The steps of the reductions.
    pub(super) trace: Trace,
    /// For each component and each copy of it, a map from the component's vertices to those of the
    /// reduced graph.
    pub(super) copies: Vec<Vec<Vec<Vertex>>>,
}

impl WayBack {
    /// The vertices of the reduced graph.
    pub fn vertex_count(&self) -> usize {
        self.copies.iter().flatten().map(Vec::len).sum()
    }

    /// The components of the reduced graph, with all their copies.
    pub fn component_count(&self) -> usize {
        self.copies.iter().map(Vec::len).sum()
    }

    /// The weight in the original graph that `weights`, one for each component, add up to.
    pub fn total(&self, weights: impl IntoIterator<Item = Weight>) -> Weight {
        let times_copies = |(weight, copies): (Weight, &Vec<_>)| weight * copies.len() as Weight;
        let reduced: Weight = weights
            .into_iter()
            .zip(&self.copies)
            .map(times_copies)
            .sum();
        self.trace.offset + reduced
    }

    /// The set of the original graph that `sets`, one for each component, make together.
    pub fn lift(&self, sets: impl IntoIterator<Item = Vec<Vertex>>) -> Vec<Vertex> {
        let mut union = Vec::new();
        for (set, copies) in sets.into_iter().zip(&self.copies) {
            for names in copies {
                union.extend(set.iter().map(|&v| names[v as usize]));
            }
        }
        self.trace.lift(union)
    }

    /// For each copy of `component`, the vertices that it has in `set`, a sorted set of the reduced
    /// graph.
    pub(super) fn in_copies(&self, component: usize, set: &[Vertex]) -> Vec<Vec<Vertex>> {
        let in_copy = |names: &Vec<Vertex>| {
            let vertices = 0..names.len() as Vertex;
            vertices
                .filter(|&v| set.binary_search(&names[v as usize]).is_ok())
                .collect()
        };
        self.copies[component].iter().map(in_copy).collect()
    }

    /// Follows a renumbering of `component`, in which the vertex `order[i]` becomes `i`.
    pub fn renumber(&mut self, component: usize, order: &[Vertex]) {
        for names in &mut self.copies[component] {
            *names = order.iter().map(|&v| names[v as usize]).collect();
        }
    }
}
