//! A subgraph packed into the narrowest sets that hold it. Its buffers are reused, so packing
//! allocates nothing.

use stabsym_base::graph::kernels::Packer;
use stabsym_base::graph::{Vertex, Weight, bits};

use super::node::OrderedSubgraph;
use super::words::Set;

/// The most vertices that the tree search takes.
pub const MAX_VERTICES: usize = 64 * 256;

/// The size of a cache line.
const LINE_BYTES: usize = 64;
const LINE_WORDS: usize = LINE_BYTES / size_of::<u64>();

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
        if self.words.len() < length + LINE_WORDS {
            self.words = vec![0; length + LINE_WORDS];
            self.start = self.words.as_ptr().align_offset(LINE_BYTES).min(LINE_WORDS);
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
    /// The neighbours of `v`.
    fn row(&self, v: Vertex) -> &[u64];
    /// The weight of `v`.
    fn weight(&self, v: Vertex) -> Weight;
    /// The number of `v` in the [`OrderedSubgraph`] that the search started from.
    fn id(&self, v: Vertex) -> Vertex;
}

impl Source for OrderedSubgraph {
    #[inline(always)]
    fn row(&self, v: Vertex) -> &[u64] {
        self.matrix.row(v)
    }

    #[inline(always)]
    fn weight(&self, v: Vertex) -> Weight {
        self.weights[v as usize]
    }

    #[inline(always)]
    fn id(&self, v: Vertex) -> Vertex {
        v
    }
}

/// A packed subgraph.
#[derive(Default)]
pub struct Space {
    rows: Aligned,
    packer: Packer,
    /// The words in each row.
    pub width: usize,
    /// The weights, all positive.
    pub weights: Vec<Weight>,
    /// Each vertex's number in the [`OrderedSubgraph`] that the search started from.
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
    fn weight(&self, v: Vertex) -> Weight {
        self.weights[v as usize]
    }

    #[inline(always)]
    fn id(&self, v: Vertex) -> Vertex {
        self.ids[v as usize]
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
            let beyond = (64 * (i + 1)).saturating_sub(self.ids.len());
            u64::MAX.checked_shr(beyond as u32).unwrap_or(0)
        })
    }

    /// Takes on `vertices`, with no edges yet.
    #[inline(always)]
    fn start(&mut self, source: &impl Source, vertices: impl Iterator<Item = Vertex>) {
        self.weights.clear();
        self.ids.clear();
        for v in vertices {
            self.weights.push(source.weight(v));
            self.ids.push(source.id(v));
        }
        // No set could hold a further vertex, and the bound's cliques need positive weights.
        assert!(self.ids.len() <= MAX_VERTICES);
        debug_assert!(self.weights.iter().all(|&weight| weight > 0));
        let first = self.weights.first().copied();
        self.unit = first.filter(|&first| self.weights.iter().all(|&weight| weight == first));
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
        debug_assert_eq!(order.len(), source.ids.len());
        self.start(source, order.iter().copied());
        let rows = self.rows.words_mut().chunks_exact_mut(self.width);
        for (row, &v) in rows.zip(order) {
            for u in bits::ones(source.row(v)) {
                bits::insert(row, place[u as usize]);
            }
        }
    }
}
