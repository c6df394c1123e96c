//! Unit propagation on the cliques. A set that meets them all must hold the only vertex that is left
//! of any one, which excludes that vertex's neighbours from the others.

use stabsym_base::graph::bits;
use stabsym_base::graph::kernels::Isa;
use stabsym_base::tuning;
use stabsym_base::work::Work;

use super::cliques::{Cover, PAGE, pop_clique};
use super::cost;
use crate::search::tree::words::{Set, and, count, first, flip, is_empty, minus, or};

tuning! {
    /// So many cliques are probed for failed literals. More shrink the tree by less than they cost.
    FAILED_LITERAL_TRIES: u32 = 3, "cliques";
    /// With fewer cliques, a node's subtree is cheaper than looking for failed literals.
    FAILED_LITERAL_CLIQUES: usize = 8, "cliques";
}

impl<I: Isa, const W: usize> Cover<'_, I, W> {
    /// Takes `v` as the vertex of `clique`, and appends that to the trail, whose length is `length`.
    #[inline(always)]
    fn meet(&mut self, clique: usize, v: usize, alive: &mut Set<W>, length: &mut usize) {
        debug_assert!(bits::has(&and(*alive, &self.sets[clique]), v as u32));
        self.trail[*length] = clique as u32;
        self.removed[*length] = and(*alive, &self.rows[v]);
        *alive = minus(*alive, &self.rows[v]);
        *length += 1;
        self.work += cost::PROPAGATION + W as Work;
    }

    /// Propagates among the `open` cliques, of which only `alive` vertices are left, and extends the
    /// trail of that `length`. Returns a clique that has no vertex left, if one comes up.
    #[inline(always)]
    fn propagate(&mut self, alive: &mut Set<W>, length: &mut usize) -> Option<usize> {
        inlined_if_narrow!(self.isa, W, {
            loop {
                let before = *length;
                for page in 0..self.pages() {
                    let (mut empty, mut single) = self.empty_and_unit(page, self.open[page], alive);
                    if empty != 0 {
                        let clique = pop_clique(page, &mut empty);
                        debug_assert!(is_empty(&and(*alive, &self.sets[clique])));
                        return Some(clique);
                    }
                    self.open[page] &= !single;
                    while single != 0 {
                        let clique = pop_clique(page, &mut single);
                        let left = and(*alive, &self.sets[clique]);
                        if is_empty(&left) {
                            return Some(clique);
                        }
                        // The vertex is forced only because the clique has no other.
                        debug_assert_eq!(count(&left), 1);
                        self.meet(clique, first(&left), alive, length);
                    }
                }
                if *length == before {
                    return None;
                }
            }
        })
    }

    /// Adds to the conflict the clique that `failed`, and those on the trail that emptied it.
    #[inline(always)]
    fn explain(&mut self, failed: usize, length: usize) {
        inlined_if_narrow!(self.isa, W, {
            // A clique of the trail is a reason if its vertex excluded a member of one that is in the
            // conflict. The exclusions that forced that vertex are then needed too, so we walk backwards.
            let mut needed = self.sets[failed];
            bits::insert(self.conflict, failed as u32);
            for (&clique, removed) in self.trail[..length]
                .iter()
                .zip(&self.removed[..length])
                .rev()
            {
                if !is_empty(&and(needed, removed)) {
                    bits::insert(self.conflict, clique);
                    needed = or(needed, &self.sets[clique as usize]);
                }
            }
        })
    }

    /// Whether some open clique has two `alive` vertices that both lead to a conflict, after the
    /// trail of that `length`. All cliques must be on the first page.
    #[inline(always)]
    fn has_failed_literals(&mut self, alive: Set<W>, length: usize) -> bool {
        let open = self.open[0];
        let conflict = self.conflict[0];
        let mut tries = FAILED_LITERAL_TRIES.get();
        // The last cliques are the smallest.
        for clique in bits::ones(&[open.reverse_bits()]).map(|bit| PAGE - 1 - bit as usize) {
            let mut left = and(alive, &self.sets[clique]);
            if count(&left) > 2 {
                continue;
            }
            // A set that meets the clique holds one of these two. If each fails, the two conflicts
            // together form one. Propagation has left no open clique with fewer.
            debug_assert_eq!(count(&left), 2);
            while !is_empty(&left) {
                let v = first(&left);
                let (mut alive, mut length) = (alive, length);
                self.open[0] = open & !(1 << clique);
                self.meet(clique, v, &mut alive, &mut length);
                let Some(failed) = self.propagate(&mut alive, &mut length) else {
                    break;
                };
                self.explain(failed, length);
                left = flip(left, v);
            }
            if is_empty(&left) {
                return true;
            }
            // One vertex survived, so the conflict of the other proves nothing.
            self.conflict[0] = conflict;
            tries -= 1;
            if tries == 0 {
                break;
            }
        }
        false
    }

    /// Whether no stable set of `alive` vertices meets all usable cliques. If so, the cliques that
    /// show it join the conflict.
    #[inline(always)]
    pub(super) fn refute(&mut self, mut alive: Set<W>) -> bool {
        inlined_if_narrow!(self.isa, W, {
            for page in 0..self.pages() {
                self.open[page] = self.usable[page];
            }
            let mut length = 0;
            if let Some(failed) = self.propagate(&mut alive, &mut length) {
                self.explain(failed, length);
                return true;
            }
            (FAILED_LITERAL_CLIQUES.get()..=PAGE).contains(&self.size)
                && self.has_failed_literals(alive, length)
        })
    }
}
