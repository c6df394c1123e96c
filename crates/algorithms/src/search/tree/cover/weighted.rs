//! The bound for any weights. Each clique has a weight, which it pays towards each of its members.

use super::cliques::{Cover, MAX_CLIQUES, pop_clique};
use super::cost;
use crate::graph::kernels::Isa;
use crate::graph::{Weight, bits};
use crate::search::tree::words::{Set, and, first, flip, is_empty, minus};
use crate::tracer::SearchTracer;
use crate::tuning;
use crate::work::Work;

tuning! {
    /// With weights, one more vertex may fail to be absorbed for each so many cliques.
    CLIQUES_PER_FAILURE: usize = 16, "cliques";
}

impl<I: Isa, const W: usize> Cover<'_, I, W> {
    /// Spends `budget` on greedy cliques. Returns the `candidates` that they do not pay in full.
    #[inline(always)]
    fn pay_greedily(
        &mut self,
        weights: &[Weight],
        candidates: Set<W>,
        mut budget: Weight,
    ) -> Set<W> {
        self.rest.clear();
        self.rest.extend_from_slice(weights);
        self.weights.clear();
        let mut left = candidates;
        while budget > 0 && !is_empty(&left) && self.size < MAX_CLIQUES {
            let clique = self.grow(left);
            let mut amount = budget;
            for v in bits::ones(&clique) {
                amount = amount.min(self.rest[v as usize]);
                self.work += cost::WEIGHTED_VERTEX + W as Work;
            }
            for v in bits::ones(&clique) {
                self.rest[v as usize] -= amount;
                // Without a branch, which would be mispredicted.
                let is_paid = u64::from(self.rest[v as usize] == 0);
                left[(v / u64::BITS) as usize] ^= is_paid << (v % u64::BITS);
            }
            self.weights.push(amount);
            budget -= amount;
            self.work += cost::WEIGHTED_CLIQUE;
        }
        left
    }

    /// Takes `amount` off the weight of `clique`.
    #[inline(always)]
    fn draw(&mut self, clique: usize, amount: Weight) {
        self.undo.push((clique as u32, amount));
        self.weights[clique] -= amount;
        debug_assert!(self.weights[clique] >= 0);
        if self.weights[clique] == 0 {
            bits::remove(self.usable, clique as u32);
        }
    }

    /// Pays `owed` from the cliques that have no `alive` vertex. Returns what is still owed.
    #[inline(always)]
    fn pay_by_joining(&mut self, alive: &Set<W>, mut owed: Weight) -> Weight {
        for page in 0..self.pages() {
            let (mut fitting, _) = self.thin(page, self.usable[page], alive);
            while fitting != 0 && owed > 0 {
                let clique = pop_clique(page, &mut fitting);
                owed -= self.weights[clique];
                self.draw(clique, self.weights[clique]);
            }
        }
        owed
    }

    /// Pays `owed` for `v` from cliques that `alive` vertices cannot all meet. Returns whether they
    /// paid it all.
    #[inline(always)]
    fn pay_by_conflicts<T: SearchTracer>(
        &mut self,
        v: usize,
        alive: &Set<W>,
        mut owed: Weight,
        tracer: &mut T,
    ) -> bool {
        let pages = self.pages();
        let mut conflicts = 0;
        while owed > 0 {
            self.conflict[..pages].fill(0);
            if !self.refute(*alive) {
                tracer.retract(conflicts);
                return false;
            }
            let weights = bits::ones(&self.conflict[..pages]).map(|own| self.weights[own as usize]);
            let amount = weights.fold(owed, Weight::min);
            if T::IS_ON {
                tracer.conflict(self.members_of(self.conflict), &flip([0; W], v), amount);
                conflicts += 1;
            }
            for page in 0..pages {
                let mut cliques = self.conflict[page];
                while cliques != 0 {
                    self.draw(pop_clique(page, &mut cliques), amount);
                }
            }
            owed -= amount;
            self.work += cost::WEIGHTED_CONFLICT;
        }
        true
    }

    /// Pays `weight` for `v` with cliques that it can join, and then with conflicts. If that fails,
    /// nothing changes.
    #[inline(always)]
    fn absorb(
        &mut self,
        v: usize,
        weight: Weight,
        covered: &Set<W>,
        tracer: &mut impl SearchTracer,
    ) -> bool {
        let alive = minus(*covered, &self.rows[v]);
        self.undo.clear();
        let owed = self.pay_by_joining(&alive, weight);
        let joined = self.undo.len();
        let is_paid = self.pay_by_conflicts(v, &alive, owed, tracer);

        // A clique that `v` joins keeps its weight, and may still be part of later conflicts.
        let refunds = if is_paid { joined } else { self.undo.len() };
        for i in 0..refunds {
            let (clique, amount) = self.undo[i];
            self.weights[clique as usize] += amount;
            bits::insert(self.usable, clique);
            if is_paid {
                self.store(clique as usize, flip(self.sets[clique as usize], v));
            }
        }
        is_paid
    }

    /// The vertices to branch on, so that no stable set of the others weighs more than `budget`.
    #[inline(always)]
    pub fn weighted(
        &mut self,
        weights: &[Weight],
        candidates: Set<W>,
        budget: Weight,
        maxsat: bool,
        tracer: &mut impl SearchTracer,
    ) -> Set<W> {
        let mut left = self.pay_greedily(weights, candidates, budget);
        if !maxsat || is_empty(&left) {
            self.trace_cliques(tracer, |clique| self.weights[clique]);
            return left;
        }
        self.make_all_usable();
        let mut covered = minus(candidates, &left);
        for clique in 0..self.size {
            self.store(clique, and(covered, &self.sets[clique]));
        }
        // With few cliques, one failure makes further ones likely.
        let mut patience = 1 + self.size / CLIQUES_PER_FAILURE.get();
        let mut untried = left;
        while !is_empty(&untried) && patience > 0 && self.work < cost::LIMIT {
            let v = first(&untried);
            untried = flip(untried, v);
            if self.absorb(v, weights[v], &covered, tracer) {
                left = flip(left, v);
                covered = flip(covered, v);
            } else {
                patience -= 1;
            }
        }
        self.trace_cliques(tracer, |clique| self.weights[clique]);
        left
    }
}
