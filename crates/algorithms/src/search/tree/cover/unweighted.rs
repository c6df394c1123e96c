//! The bound where all weights are equal, so that each clique counts for one vertex.

use stabsym_base::graph::bits;
use stabsym_base::graph::kernels::Isa;
use stabsym_base::work::Work;

use super::cliques::{Cover, is_clique, pop_clique};
use super::cost;
use crate::search::tree::words::{Set, and, count, first, flip, is_empty, minus};
use crate::tracer::SearchTracer;

/// A conflict takes at least so many cliques.
const SMALLEST_CONFLICT: usize = 2;

impl<I: Isa, const W: usize> Cover<'_, I, W> {
    /// The vertices that are not adjacent to `v`, with `v` among them.
    #[inline(always)]
    fn non_neighbours(&self, v: usize) -> Set<W> {
        minus([!0; W], &self.rows[v])
    }

    /// The first usable clique that `v` can join as it is.
    #[inline(always)]
    fn clique_for(&mut self, v: usize) -> Option<usize> {
        for page in 0..self.pages() {
            let (mut fitting, _) =
                self.empty_and_unit(page, self.usable[page], &self.non_neighbours(v));
            if fitting != 0 {
                return Some(pop_clique(page, &mut fitting));
            }
        }
        None
    }

    /// Puts `v` into a clique, if need be by moving that clique's one non-neighbour of `v` to another
    /// (Tomita's Re-NUMBER). The number of cliques, and so the bound, stays as it is.
    #[inline(always)]
    fn place(&mut self, v: usize) -> bool {
        inlined_if_narrow!(self.isa, W, {
            let non_neighbours = self.non_neighbours(v);
            for page in 0..self.pages() {
                let (mut fitting, mut nearly_fitting) =
                    self.empty_and_unit(page, self.usable[page], &non_neighbours);
                if fitting != 0 {
                    let clique = pop_clique(page, &mut fitting);
                    self.store(clique, flip(self.sets[clique], v));
                    return true;
                }
                while nearly_fitting != 0 {
                    let clique = pop_clique(page, &mut nearly_fitting);
                    debug_assert_eq!(count(&and(non_neighbours, &self.sets[clique])), 1);
                    let blocker = first(&and(non_neighbours, &self.sets[clique]));
                    if let Some(other) = self.clique_for(blocker) {
                        self.store(other, flip(self.sets[other], blocker));
                        self.store(clique, flip(flip(self.sets[clique], blocker), v));
                        return true;
                    }
                }
            }
            false
        })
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

    /// Covers what it can of `left` by conflicts, and returns the rest.
    #[inline(always)]
    fn refute_all<T: SearchTracer>(&mut self, mut left: Set<W>, tracer: &mut T) -> Set<W> {
        let pages = self.pages();
        let mut untried = left;
        while !is_empty(&untried) && self.work < cost::LIMIT {
            // One round finds a clique K of refuted vertices, and the union U of their conflicts. A
            // stable set holds at most one vertex of K, and then misses a clique of U. So it has at
            // most |U| vertices in K and U together, and K adds nothing to the bound.
            self.conflict[..pages].fill(0);
            let mut joinable = untried;
            let before = left;
            while !is_empty(&joinable) {
                let v = first(&joinable);
                joinable = flip(joinable, v);
                untried = flip(untried, v);
                if self.refute(self.non_neighbours(v)) {
                    left = flip(left, v);
                    joinable = and(joinable, &self.rows[v]);
                }
            }
            debug_assert!(is_clique(self.rows, &minus(before, &left)));
            if T::IS_ON && left != before {
                tracer.conflict(self.members_of(self.conflict), &minus(before, &left), 1);
            }
            // One missed clique makes up for one vertex only, so no clique may serve two rounds.
            let mut usable = 0;
            for page in 0..pages {
                debug_assert_eq!(self.conflict[page] & !self.usable[page], 0);
                self.usable[page] &= !self.conflict[page];
                usable += self.usable[page].count_ones() as usize;
            }
            if usable < SMALLEST_CONFLICT {
                break;
            }
        }
        left
    }

    /// The vertices to branch on, so that no stable set of the others has over `budget` vertices.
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
        // A stable set of the covered vertices holds at most one from each clique.
        debug_assert!(self.size <= budget);
        if !maxsat || budget < SMALLEST_CONFLICT || is_empty(&left) {
            self.trace_cliques(tracer, |_| 1);
            return left;
        }
        self.make_all_usable();
        // All moves come before the first conflict, which holds only while its cliques do not grow.
        let unplaced = self.place_all(left);
        let branches = self.refute_all(unplaced, tracer);
        self.trace_cliques(tracer, |clique| {
            bits::has(self.usable, clique as u32).into()
        });
        branches
    }
}
