//! The cliques of one node.
//!
//! They are also stored transposed, in blocks of eight, so that one pass of vector code finds all
//! that have at most one vertex left.

use stabsym_base::graph::kernels::{Isa, Lanes};
use stabsym_base::graph::{Weight, bits};
use stabsym_base::work::Work;

use super::cost;
use crate::search::tree::space::{Aligned, MAX_VERTICES};
use crate::search::tree::words::{Set, and, count, flip, is_empty, minus};
use crate::tracer::SearchTracer;

/// Sets of cliques are bit sets too. A page is the cliques that share one word of such a set.
pub(super) const PAGE: usize = u64::BITS as usize;
/// The cliques of one transposed block.
const BLOCK: usize = 8;
/// The most cliques in a cover; further candidates are branched on.
pub(super) const MAX_CLIQUES: usize = MAX_VERTICES;

/// Buffers for [`Cover`], reused at every node.
#[derive(Default)]
pub struct Scratch {
    sets: Aligned,
    lanes: Aligned,
    removed: Aligned,
    flags: Vec<u64>,
    trail: Vec<u32>,
    weights: Vec<Weight>,
    residuals: Vec<Weight>,
    undo: Vec<(u32, Weight)>,
}

/// The cliques of one node, and the state of the reasoning on them.
pub struct Cover<'a, I, const W: usize> {
    pub(super) isa: I,
    /// The neighbours of each vertex.
    pub(super) rows: &'a [Set<W>],
    /// The number of cliques.
    pub(super) size: usize,
    /// The members of each.
    pub(super) sets: &'a mut [Set<W>],
    lanes: &'a mut [[Lanes; W]],
    /// The cliques that earlier conflicts have not used up.
    pub(super) usable: &'a mut [u64],
    /// The usable cliques from which the current propagation has not taken a vertex yet.
    pub(super) open: &'a mut [u64],
    /// The cliques of the current conflict.
    pub(super) conflict: &'a mut [u64],
    /// The cliques from which the propagation has taken a vertex, in that order.
    pub(super) trail: &'a mut [u32],
    /// For each of those, the candidates that its vertex excluded.
    pub(super) removed: &'a mut [Set<W>],
    /// Each clique's weight, less what conflicts have used of it.
    pub(super) weights: &'a mut Vec<Weight>,
    /// The part of each vertex's weight that no clique covers yet.
    pub(super) residuals: &'a mut Vec<Weight>,
    /// The weight that the current vertex has taken from each clique, so that it can be restored.
    pub(super) undo: &'a mut Vec<(u32, Weight)>,
    /// The work so far.
    pub work: Work,
}

impl Scratch {
    /// An empty cover with room for `room` cliques.
    #[inline(always)]
    pub fn cover<'a, I: Isa, const W: usize>(
        &'a mut self,
        isa: I,
        rows: &'a [Set<W>],
        room: usize,
    ) -> Cover<'a, I, W> {
        let pages = room.div_ceil(PAGE);
        let room = pages * PAGE;
        if self.trail.len() < room {
            self.trail.resize(room, 0);
            self.flags.resize(3 * pages, 0);
        }
        let (usable, rest) = self.flags.split_at_mut(pages);
        let (open, rest) = rest.split_at_mut(pages);
        let lanes: &mut [Lanes] = self.lanes.reserve(room * W).as_chunks_mut().0;
        Cover {
            isa,
            rows,
            size: 0,
            sets: self.sets.reserve(room * W).as_chunks_mut().0,
            lanes: lanes.as_chunks_mut().0,
            usable,
            open,
            conflict: &mut rest[..pages],
            trail: &mut self.trail,
            removed: self.removed.reserve(room * W).as_chunks_mut().0,
            weights: &mut self.weights,
            residuals: &mut self.residuals,
            undo: &mut self.undo,
            work: cost::NODE,
        }
    }
}

/// Removes the first clique from `cliques`, a word of `page` that is not empty, and returns it.
#[inline(always)]
pub(super) fn pop_clique(page: usize, cliques: &mut u64) -> usize {
    let clique = PAGE * page + cliques.trailing_zeros() as usize;
    *cliques &= *cliques - 1;
    clique
}

/// Whether the members of `set` are pairwise adjacent. It is for assertions, and is kept out of the
/// kernels so that they stay small.
#[inline(never)]
pub(super) fn is_clique<const W: usize>(rows: &[Set<W>], set: &Set<W>) -> bool {
    let is_joined_to_all = |v: usize| is_empty(&minus(flip(*set, v), &rows[v]));
    bits::ones(set).all(|v| is_joined_to_all(v as usize))
}

impl<I: Isa, const W: usize> Cover<'_, I, W> {
    /// The room that a cover of `candidates` can need.
    #[inline(always)]
    pub fn room_for(candidates: &Set<W>) -> usize {
        (count(candidates) + 1).min(MAX_CLIQUES)
    }

    /// Makes `set` the members of `clique`.
    #[inline(always)]
    pub(super) fn store(&mut self, clique: usize, set: Set<W>) {
        inlined_if_narrow!(self.isa, W, {
            // Every bound rests on this: a stable set holds at most one member.
            debug_assert!(is_clique(self.rows, &set));
            self.sets[clique] = set;
            for (lanes, word) in self.lanes[clique / BLOCK].iter_mut().zip(set) {
                lanes[clique % BLOCK] = word;
            }
        })
    }

    /// Adds a greedy clique among `open`, which is not empty.
    #[inline(always)]
    pub(super) fn grow(&mut self, mut open: Set<W>) -> Set<W> {
        let mut clique = [0; W];
        for i in 0..W {
            // The next vertex is read from `word`, so it need not wait for the whole intersection.
            let mut word = open[i];
            while word != 0 {
                let row = &self.rows[u64::BITS as usize * i + word.trailing_zeros() as usize];
                clique[i] |= word & word.wrapping_neg();
                word &= row[i];
                open = and(open, row);
            }
        }
        self.store(self.size, clique);
        self.size += 1;
        clique
    }

    #[inline(always)]
    pub(super) fn pages(&self) -> usize {
        self.size.div_ceil(PAGE)
    }

    /// The number and the members of each of `cliques`.
    #[inline(always)]
    pub(super) fn members_of(&self, cliques: &[u64]) -> impl Iterator<Item = (usize, &[u64])> {
        let numbers = bits::ones(&cliques[..self.pages()]).map(|clique| clique as usize);
        numbers.map(|clique| (clique, &self.sets[clique][..]))
    }

    /// Tells `tracer` the `amount` of each clique that no conflict has used.
    #[inline(always)]
    pub(super) fn trace_cliques<T: SearchTracer>(
        &self,
        tracer: &mut T,
        amount: impl Fn(usize) -> Weight,
    ) {
        if T::IS_ON {
            for clique in 0..self.size {
                tracer.clique(clique, &self.sets[clique], amount(clique));
            }
        }
    }

    #[inline(always)]
    pub(super) fn make_all_usable(&mut self) {
        for page in 0..self.pages() {
            self.usable[page] = !0 >> (PAGE * (page + 1)).saturating_sub(self.size);
        }
    }

    /// Among the cliques `among` of a page, those with no vertex in `alive`, and those with at most
    /// one.
    #[inline(always)]
    pub(super) fn empty_and_unit(&mut self, page: usize, among: u64, alive: &Set<W>) -> (u64, u64) {
        let (mut empty, mut unit) = (0, 0);
        let blocks = (self.size - PAGE * page).min(PAGE).div_ceil(BLOCK);
        let first_block = PAGE / BLOCK * page;
        for (block, lanes) in self.lanes[first_block..][..blocks].iter().enumerate() {
            let (own_empty, own_unit) = self.isa.empty_and_unit(lanes, alive);
            empty |= u64::from(own_empty) << (BLOCK * block);
            unit |= u64::from(own_unit) << (BLOCK * block);
        }
        self.work += cost::PAGE + (blocks * W) as Work;
        (empty & among, unit & among)
    }
}
