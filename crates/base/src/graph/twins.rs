//! Twins: vertices that have the same neighbours, apart from each other.

use std::hash::BuildHasher;

use super::{Graph, Vertex, Weight};

impl Graph {
    /// For each vertex, its smallest twin with the same `colour`, which may be itself.
    /// Twins are adjacent to each other if `adjacent` is set, and else are not.
    #[doc(hidden)]
    pub fn smallest_twins(&self, adjacent: bool, colour: impl Fn(Vertex) -> i64) -> Vec<Vertex> {
        // Twins get the same hash of their neighbourhoods. Vertices with equal hashes are then compared
        // exactly, so a collision can hide a twin, but never invent one.
        let codes: Vec<u64> = self
            .vertices()
            .map(|v| fastrand::Rng::with_seed(v.into()).u64(..))
            .collect();
        let key = |v: Vertex| {
            let own = if adjacent { codes[v as usize] } else { 0 };
            let sum = self
                .neighbours(v)
                .iter()
                .fold(own, |sum, &u| sum.wrapping_add(codes[u as usize]));
            rustc_hash::FxBuildHasher.hash_one((sum, colour(v)))
        };
        let mut keyed: Vec<(u64, Vertex)> = self.vertices().map(|v| (key(v), v)).collect();
        keyed.sort_unstable();
        let apart_from =
            |v: Vertex, other: Vertex| self.neighbours(v).iter().filter(move |&&u| u != other);
        let mut smallest: Vec<Vertex> = self.vertices().collect();
        for run in keyed.chunk_by(|a, b| a.0 == b.0) {
            let first = run[0].1;
            for &(_, v) in &run[1..] {
                if colour(v) == colour(first)
                    && self.adjacent(v, first) == adjacent
                    && apart_from(v, first).eq(apart_from(first, v))
                {
                    smallest[v as usize] = first;
                }
            }
        }
        smallest
    }

    /// The classes of twins of equal weight, each sorted, in the order of their first members. A class is a
    /// clique or a stable set. `None` if `halt` fires between the passes.
    #[doc(hidden)]
    pub fn twin_classes(&self, halt: &dyn Fn() -> bool) -> Option<Vec<Vec<Vertex>>> {
        let twins = |adjacent| (!halt()).then(|| self.smallest_twins(adjacent, |v| self.weight(v)));
        let (apart, joined) = (twins(false)?, twins(true)?);
        let mut classes: Vec<Vec<Vertex>> = Vec::new();
        let mut class_of = vec![0; self.n()];
        for v in self.vertices() {
            // No vertex has twins of both kinds.
            let first = apart[v as usize].min(joined[v as usize]);
            if first == v {
                class_of[v as usize] = classes.len();
                classes.push(vec![v]);
            } else {
                classes[class_of[first as usize]].push(v);
            }
        }
        Some(classes)
    }

    /// What tells one `class` of twins from another: the weight, the size, and whether it is a clique.
    #[doc(hidden)]
    pub fn twin_type(&self, class: &[Vertex]) -> (Weight, usize, bool) {
        let is_clique = self.adjacent(class[0], class[class.len() - 1]);
        (self.weight(class[0]), class.len(), is_clique)
    }

    /// The graph with a vertex for each of the twin `classes`, and with `colours` as its weights.
    #[doc(hidden)]
    pub fn twin_quotient(&self, classes: &[Vec<Vertex>], colours: Vec<Weight>) -> Self {
        let firsts: Vec<Vertex> = classes.iter().map(|class| class[0]).collect();
        self.induced(&firsts).reweighted(colours)
    }
}
