//! Twins: vertices that have the same neighbours, apart from each other.

use std::hash::BuildHasher;

use super::{Graph, Vertex};

impl Graph {
    /// For each vertex, its smallest twin with the same `colour`, which may be itself.
    /// Twins are adjacent to each other if `adjacent` is set, and else are not.
    #[doc(hidden)]
    pub fn smallest_twins(&self, adjacent: bool, colour: impl Fn(Vertex) -> i64) -> Vec<Vertex> {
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
}
