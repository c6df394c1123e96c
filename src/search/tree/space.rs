//! A subgraph packed into the narrowest sets that hold it. Its buffers are reused, so packing allocates nothing.

use super::Piece;
use super::words::Set;
use crate::graph::kernels::Packer;
use crate::graph::{Vertex, Weight, bits};

/// The most vertices that the tree search takes.
pub const MAX_VERTICES: usize = 64 * 256;

/// The words per set for `n` vertices.
pub fn width_for(n: usize) -> usize {
    match n.div_ceil(64) {
        0 => 1,
        words @ 1..=4 => words,
        words @ 5..=64 => words.next_power_of_two(),
        _ => MAX_VERTICES / 64,
    }
}

/// Evaluates `$body` with the constant `$W` set to a width from [`width_for`].
macro_rules! with_width {
    ($width:expr, $W:ident => $body:expr) => {
        with_width!(@ $width, $W, $body, 1 2 3 4 8 16 32 64)
    };
    (@ $width:expr, $W:ident, $body:expr, $($words:literal)*) => {
        match $width {
            $($words => { const $W: usize = $words; $body })*
            _ => { const $W: usize = $crate::search::tree::MAX_VERTICES / 64; $body }
        }
    };
}
pub(super) use with_width;

/// Words whose first is on a cache line's boundary.
#[derive(Default)]
pub struct Aligned {
    words: Vec<u64>,
    start: usize,
}

impl Aligned {
    /// Makes room for `length` words. Their contents are unspecified.
    #[inline(always)]
    pub fn reserve(&mut self, length: usize) -> &mut [u64] {
        if self.words.len() < length + 8 {
            self.words = vec![0; length + 8];
            self.start = self.words.as_ptr().align_offset(64).min(8);
        }
        &mut self.words[self.start..][..length]
    }

    #[inline(always)]
    fn words(&self) -> &[u64] {
        &self.words[self.start..]
    }

    #[inline(always)]
    fn words_mut(&mut self) -> &mut [u64] {
        &mut self.words[self.start..]
    }
}

/// Anything that a [`Space`] can be packed from.
pub trait Source {
    fn row(&self, v: Vertex) -> &[u64];
    /// The weight of `v`, and its number in the piece.
    fn vertex(&self, v: Vertex) -> (Weight, Vertex);
}

impl Source for Piece {
    #[inline(always)]
    fn row(&self, v: Vertex) -> &[u64] {
        self.matrix.row(v)
    }

    #[inline(always)]
    fn vertex(&self, v: Vertex) -> (Weight, Vertex) {
        (self.weights[v as usize], v)
    }
}

/// A packed subgraph.
#[derive(Default)]
pub struct Space {
    rows: Aligned,
    packer: Packer,
    pub width: usize,
    pub weights: Vec<Weight>,
    /// Each vertex's number in the piece.
    pub ids: Vec<Vertex>,
    /// The weight of every vertex, if they are equal.
    pub unit: Option<Weight>,
}

impl Source for Space {
    #[inline(always)]
    fn row(&self, v: Vertex) -> &[u64] {
        &self.rows.words()[v as usize * self.width..][..self.width]
    }

    #[inline(always)]
    fn vertex(&self, v: Vertex) -> (Weight, Vertex) {
        (self.weights[v as usize], self.ids[v as usize])
    }
}

impl Space {
    /// The neighbourhoods, for `W` equal to the width.
    #[inline(always)]
    pub fn rows<const W: usize>(&self) -> &[Set<W>] {
        &self.rows.words().as_chunks().0[..self.ids.len()]
    }

    /// The set of all vertices.
    #[inline(always)]
    pub fn all<const W: usize>(&self) -> Set<W> {
        std::array::from_fn(|i| {
            u64::MAX
                .checked_shr((64 * (i + 1)).saturating_sub(self.ids.len()) as u32)
                .unwrap_or(0)
        })
    }

    /// Takes on `vertices`, with no edges yet.
    #[inline(always)]
    fn start(&mut self, source: &impl Source, vertices: impl Iterator<Item = Vertex>) {
        self.weights.clear();
        self.ids.clear();
        for v in vertices {
            let (weight, id) = source.vertex(v);
            self.weights.push(weight);
            self.ids.push(id);
        }
        self.unit = self
            .weights
            .first()
            .copied()
            .filter(|&first| self.weights.iter().all(|&w| w == first));
        self.width = width_for(self.ids.len());
        self.rows.reserve(self.ids.len() * self.width).fill(0);
    }

    /// Becomes the subgraph of `source` on `set`, in the same order.
    #[inline(always)]
    pub fn pack(&mut self, source: &impl Source, set: &[u64]) {
        self.start(source, bits::ones(set));
        self.packer
            .pack(|v| source.row(v), set, self.rows.words_mut(), self.width);
    }

    /// Becomes `source` with its vertices in `order`; `place` is the inverse of that.
    #[inline(always)]
    pub fn permute(&mut self, source: &Space, order: &[Vertex], place: &[Vertex]) {
        self.start(source, order.iter().copied());
        for (row, &v) in self
            .rows
            .words_mut()
            .chunks_exact_mut(self.width)
            .zip(order)
        {
            for u in bits::ones(source.row(v)) {
                bits::insert(row, place[u as usize]);
            }
        }
    }
}
