//! Unit propagation on the cliques: a set that meets them all must hold the last vertex of each.

use super::cliques::{Cover, PAGE, pop_clique};
use super::cost;
use crate::graph::bits;
use crate::graph::kernels::Isa;
use crate::search::tree::words::{Set, and, count, first, flip, is_empty, minus, or};
use crate::tuning;
use crate::work::Work;

tuning! {
    /// More tries at a failed literal shrink the tree by less than they cost.
    FAILED_LITERAL_TRIES: u32 = 3, "cliques";
    /// With fewer cliques, a node's subtree is cheaper than looking for failed literals.
    FAILED_LITERAL_CLIQUES: usize = 8, "cliques";
}

impl<I: Isa, const W: usize> Cover<'_, I, W> {
    /// Meets `clique` in `v`, as the next of the trail's `steps`.
    #[inline(always)]
    fn meet(&mut self, clique: usize, v: usize, alive: &mut Set<W>, steps: &mut usize) {
        self.trail[*steps] = clique as u32;
        self.removed[*steps] = and(*alive, &self.rows[v]);
        *alive = minus(*alive, &self.rows[v]);
        *steps += 1;
        self.work += cost::PROPAGATION + W as Work;
    }

    /// Propagates among the `open` cliques, of which only `alive` vertices are left, and extends the
    /// trail from `steps`. Returns a clique that has no vertex left, if one comes up.
    #[inline(always)]
    fn propagate(&mut self, alive: &mut Set<W>, steps: &mut usize) -> Option<usize> {
        loop {
            let before = *steps;
            for page in 0..self.pages() {
                let (mut empty, mut single) = self.thin(page, self.open[page], alive);
                if empty != 0 {
                    return Some(pop_clique(page, &mut empty));
                }
                self.open[page] &= !single;
                while single != 0 {
                    let clique = pop_clique(page, &mut single);
                    let left = and(*alive, &self.sets[clique]);
                    if is_empty(&left) {
                        return Some(clique);
                    }
                    self.meet(clique, first(&left), alive, steps);
                }
            }
            if *steps == before {
                return None;
            }
        }
    }

    /// Adds to the conflict the clique that `failed`, and those on the trail that emptied it.
    #[inline(always)]
    fn explain(&mut self, failed: usize, steps: usize) {
        let mut needed = self.sets[failed];
        bits::insert(self.conflict, failed as u32);
        for (&clique, removed) in self.trail[..steps].iter().zip(&self.removed[..steps]).rev() {
            if !is_empty(&and(needed, removed)) {
                bits::insert(self.conflict, clique);
                needed = or(needed, &self.sets[clique as usize]);
            }
        }
    }

    /// Whether some open clique has two `alive` vertices that both lead to a conflict, after the
    /// trail's `steps`. All cliques must be on the first page.
    #[inline(always)]
    fn has_failed_literals(&mut self, alive: Set<W>, steps: usize) -> bool {
        let open = self.open[0];
        let conflict = self.conflict[0];
        let mut tries = FAILED_LITERAL_TRIES.get();
        // The last cliques are the smallest.
        for clique in bits::ones(&[open.reverse_bits()]).map(|bit| PAGE - 1 - bit as usize) {
            let mut left = and(alive, &self.sets[clique]);
            if count(&left) > 2 {
                continue;
            }
            while !is_empty(&left) {
                let v = first(&left);
                let (mut alive, mut steps) = (alive, steps);
                self.open[0] = open & !(1 << clique);
                self.meet(clique, v, &mut alive, &mut steps);
                let Some(failed) = self.propagate(&mut alive, &mut steps) else {
                    break;
                };
                self.explain(failed, steps);
                left = flip(left, v);
            }
            if is_empty(&left) {
                return true;
            }
            self.conflict[0] = conflict;
            tries -= 1;
            if tries == 0 {
                break;
            }
        }
        false
    }

    /// Whether the usable cliques cannot all be met by `alive` vertices. If so, the cliques to blame
    /// join the conflict.
    #[inline(always)]
    pub(super) fn refute(&mut self, mut alive: Set<W>) -> bool {
        for page in 0..self.pages() {
            self.open[page] = self.usable[page];
        }
        let mut steps = 0;
        if let Some(failed) = self.propagate(&mut alive, &mut steps) {
            self.explain(failed, steps);
            return true;
        }
        (FAILED_LITERAL_CLIQUES.get()..=PAGE).contains(&self.size)
            && self.has_failed_literals(alive, steps)
    }
}
