//! The degeneracy order: the vertex that excludes the most goes last, and so on among the rest.
//!
//! Branching starts from the back, so the first subproblems are the smallest, and the cliques of the
//! bound start from the vertices that are hardest to place.

use super::Node;
use super::space::Source;
use crate::graph::kernels::{Isa, dispatch};
use crate::graph::{Vertex, bits};

/// Sorts vertices, with buffers that are reused.
#[derive(Default)]
pub struct Sorter {
    /// Unique keys: above the vertex's number, what it excludes. Negative once it is placed.
    keys: Vec<i64>,
    sizes: Vec<i64>,
    /// The result.
    pub order: Vec<Vertex>,
    /// Its inverse.
    pub place: Vec<Vertex>,
}

impl Sorter {
    /// Orders the first `n` vertices of `source`, which has no others.
    #[inline(always)]
    pub(super) fn sort(&mut self, source: &impl Source, n: usize) {
        let vertices = 0..n as Vertex;
        let heaviest = vertices
            .clone()
            .map(|v| source.vertex(v).0)
            .max()
            .unwrap_or(1) as f64;
        self.sizes.clear();
        self.sizes.extend(
            vertices
                .clone()
                .map(|v| ((source.vertex(v).0 as f64 / heaviest * 1024.0) as i64 + 1) << 16),
        );
        // In a dense graph it pays to branch on heavy vertices early; in a sparse one, on light ones.
        let arcs: u32 = vertices
            .clone()
            .flat_map(|v| source.row(v))
            .map(|word| word.count_ones())
            .sum();
        let own = if 20 * arcs as usize > n * n { 4 } else { -1 };
        self.keys.clear();
        for v in vertices {
            let mut key = i64::from(v) + own * self.sizes[v as usize] + (1 << 32);
            for u in bits::ones(source.row(v)) {
                key += self.sizes[u as usize];
            }
            self.keys.push(key);
        }
        self.order.resize(n, 0);
        self.place.resize(n, 0);
        for i in (0..n).rev() {
            let mut largest = 0;
            for &key in &self.keys {
                largest = largest.max(key);
            }
            let v = (largest & 0xffff) as usize;
            (self.keys[v], self.order[i], self.place[v]) = (-1, v as Vertex, i as Vertex);
            for u in bits::ones(source.row(v as Vertex)) {
                self.keys[u as usize] -= self.sizes[v];
            }
        }
    }
}

/// The candidates of `node` in degeneracy order.
pub fn by_degeneracy(node: &Node) -> Vec<Vertex> {
    let (candidates, mut sorter) = (node.candidates(), Sorter::default());
    let piece = node.piece.induced(&candidates);
    dispatch!(|_isa| sorter.sort(&piece, candidates.len()));
    sorter
        .order
        .iter()
        .map(|&i| candidates[i as usize])
        .collect()
}
