//! The adjacency matrix, one bit per pair.

use super::kernels::{Isa, Packer, dispatch};
use super::{Bits, NONE, Vertex, bits};

/// A symmetric bit matrix with an empty diagonal.
#[derive(Clone, Debug, Default)]
pub struct Matrix {
    n: usize,
    stride: usize,
    words: Vec<u64>,
}

impl Matrix {
    /// `n` vertices and no edges.
    pub fn new(n: usize) -> Self {
        let stride = n.div_ceil(64);
        Self {
            n,
            stride,
            words: vec![0; n * stride],
        }
    }

    /// The number of vertices.
    pub fn n(&self) -> usize {
        self.n
    }

    /// The neighbours of `v`.
    #[inline(always)]
    pub fn row(&self, v: Vertex) -> &[u64] {
        &self.words[v as usize * self.stride..][..self.stride]
    }

    /// The neighbours of `v`; the caller keeps the matrix symmetric.
    #[inline(always)]
    pub fn row_mut(&mut self, v: Vertex) -> &mut [u64] {
        &mut self.words[v as usize * self.stride..][..self.stride]
    }

    /// Whether `u` and `v` are neighbours.
    #[inline(always)]
    pub fn adjacent(&self, u: Vertex, v: Vertex) -> bool {
        bits::has(self.row(u), v)
    }

    /// Adds an edge.
    #[inline]
    pub fn connect(&mut self, u: Vertex, v: Vertex) {
        bits::insert(self.row_mut(u), v);
        bits::insert(self.row_mut(v), u);
    }

    /// The submatrix whose vertex `i` is `kept[i]`.
    pub fn induced(&self, kept: &[Vertex]) -> Self {
        let mut small = Self::new(kept.len());
        let inside = Bits::of(self.n, kept.iter().copied());
        if kept.is_sorted() {
            dispatch!(|isa| Packer::default().pack(
                |v| self.row(v),
                &inside,
                &mut small.words,
                small.stride
            ));
            return small;
        }
        let mut index = vec![NONE; self.n];
        for (&v, i) in kept.iter().zip(0..) {
            index[v as usize] = i;
        }
        for (&v, i) in kept.iter().zip(0..) {
            let row = small.row_mut(i);
            for u in bits::common(self.row(v), &inside) {
                bits::insert(row, index[u as usize]);
            }
        }
        small
    }
}
