//! The bound where all weights are equal, so that each clique pays for one vertex.

use super::cliques::{Cover, pop_clique};
use super::cost;
use crate::graph::bits;
use crate::graph::kernels::Isa;
use crate::search::tree::words::{Set, and, count, first, flip, is_empty, minus};
use crate::tracer::SearchTracer;
use crate::work::Work;

/// A conflict takes at least so many cliques.
const SMALLEST_CONFLICT: usize = 2;

impl<I: Isa, const W: usize> Cover<'_, I, W> {
    /// The vertices that are not adjacent to `v`.
    #[inline(always)]
    fn strangers(&self, v: usize) -> Set<W> {
        minus([!0; W], &self.rows[v])
    }

    /// The first usable clique that `v` can join as it is.
    #[inline(always)]
    fn home_for(&mut self, v: usize) -> Option<usize> {
        for page in 0..self.pages() {
            let (mut fitting, _) = self.thin(page, self.usable[page], &self.strangers(v));
            if fitting != 0 {
                return Some(pop_clique(page, &mut fitting));
            }
        }
        None
    }

    /// Finds `v` a place in a clique, if need be by moving the one vertex in its way (Tomita's
    /// Re-NUMBER).
    #[inline(always)]
    fn place(&mut self, v: usize) -> bool {
        let strangers = self.strangers(v);
        for page in 0..self.pages() {
            let (mut fitting, mut nearly_fitting) = self.thin(page, self.usable[page], &strangers);
            if fitting != 0 {
                let clique = pop_clique(page, &mut fitting);
                self.store(clique, flip(self.sets[clique], v));
                return true;
            }
            while nearly_fitting != 0 {
                let clique = pop_clique(page, &mut nearly_fitting);
                let in_the_way = first(&and(strangers, &self.sets[clique]));
                if let Some(home) = self.home_for(in_the_way) {
                    self.store(home, flip(self.sets[home], in_the_way));
                    self.store(clique, flip(flip(self.sets[clique], in_the_way), v));
                    return true;
                }
            }
        }
        false
    }

    /// Puts what it can of `left` into the cliques, and returns the rest.
    #[inline(always)]
    fn place_all(&mut self, mut left: Set<W>) -> Set<W> {
        let mut untried = left;
        while !is_empty(&untried) && self.work < cost::LIMIT {
            let v = first(&untried);
            untried = flip(untried, v);
            if self.place(v) {
                left = flip(left, v);
            }
        }
        left
    }

    /// Pays for what it can of `left` with conflicts, and returns the rest.
    #[inline(always)]
    fn refute_all<T: SearchTracer>(&mut self, mut left: Set<W>, tracer: &mut T) -> Set<W> {
        let pages = self.pages();
        let mut untried = left;
        while !is_empty(&untried) && self.work < cost::LIMIT {
            // Vertices that exclude each other can share their conflicts' cliques, since at most
            // one of them is in the set.
            self.conflict[..pages].fill(0);
            let mut sharing = untried;
            let unpaid = left;
            while !is_empty(&sharing) {
                let v = first(&sharing);
                sharing = flip(sharing, v);
                untried = flip(untried, v);
                if self.refute(self.strangers(v)) {
                    left = flip(left, v);
                    sharing = and(sharing, &self.rows[v]);
                }
            }
            if T::IS_ON && left != unpaid {
                tracer.conflict(self.members_of(self.conflict), &minus(unpaid, &left), 1);
            }
            let mut usable = 0;
            for page in 0..pages {
                self.usable[page] &= !self.conflict[page];
                usable += self.usable[page].count_ones() as usize;
            }
            if usable < SMALLEST_CONFLICT {
                break;
            }
        }
        left
    }

    /// The vertices to branch on, so that no stable set of the others has more than `budget`.
    #[inline(always)]
    pub fn unweighted<T: SearchTracer>(
        &mut self,
        candidates: Set<W>,
        budget: usize,
        maxsat: bool,
        tracer: &mut T,
    ) -> Set<W> {
        self.work += count(&candidates) as Work * (cost::VERTEX + W as Work / 2);
        self.work += budget as Work * cost::CLIQUE;
        let mut left = candidates;
        while self.size < budget && !is_empty(&left) {
            left = minus(left, &self.grow(left));
        }
        if !maxsat || budget < SMALLEST_CONFLICT || is_empty(&left) {
            self.trace_cliques(tracer, |_| 1);
            return left;
        }
        self.make_all_usable();
        let unplaced = self.place_all(left);
        let branches = self.refute_all(unplaced, tracer);
        self.trace_cliques(tracer, |clique| {
            bits::has(self.usable, clique as u32).into()
        });
        branches
    }
}
