//! The bound for any weights.
//!
//! Each clique C has a weight y(C), and a vertex v is *covered* once Σ y(C) ≥ w(v) over its cliques.
//! A stable set meets each clique at most once, so one of covered vertices weighs at most Σ y(C).

use stabsym_base::graph::kernels::Isa;
use stabsym_base::graph::{Weight, bits};
use stabsym_base::tuning;
use stabsym_base::work::Work;

use super::cliques::{Cover, MAX_CLIQUES, pop_clique};
use super::cost;
use crate::search::tree::words::{Set, and, first, flip, is_empty, minus};
use crate::tracer::SearchTracer;

tuning! {
    /// With weights, the MaxSAT reasoning ends after `1 + cliques / this` vertices that it cannot
    /// cover.
    CLIQUES_PER_FAILURE: usize = 16, "cliques";
}

impl<I: Isa, const W: usize> Cover<'_, I, W> {
    /// Adds greedy cliques until their weights reach `budget`. Returns the `candidates` not covered.
    #[inline(always)]
    fn cover_greedily(
        &mut self,
        weights: &[Weight],
        candidates: Set<W>,
        mut budget: Weight,
    ) -> Set<W> {
        self.residuals.clear();
        self.residuals.extend_from_slice(weights);
        self.weights.clear();
        let mut left = candidates;
        while budget > 0 && !is_empty(&left) && self.size < MAX_CLIQUES {
            let clique = self.grow(left);
            // The weight covers the lightest member, unless the budget ends before that.
            let mut amount = budget;
            for v in bits::ones(&clique) {
                amount = amount.min(self.residuals[v as usize]);
                self.work += cost::WEIGHTED_VERTEX + W as Work;
            }
            debug_assert!(0 < amount && amount <= budget);
            for v in bits::ones(&clique) {
                self.residuals[v as usize] -= amount;
                // Without a branch, which would be mispredicted.
                let is_covered = u64::from(self.residuals[v as usize] == 0);
                left[(v / u64::BITS) as usize] ^= is_covered << (v % u64::BITS);
            }
            self.weights.push(amount);
            budget -= amount;
            self.work += cost::WEIGHTED_CLIQUE;
        }
        left
    }

    /// Takes `amount` off the weight of `clique`.
    #[inline(always)]
    fn use_up(&mut self, clique: usize, amount: Weight) {
        self.undo.push((clique as u32, amount));
        self.weights[clique] -= amount;
        debug_assert!(self.weights[clique] >= 0);
        if self.weights[clique] == 0 {
            bits::remove(self.usable, clique as u32);
        }
    }

    /// Covers the weight `missing` of a vertex by the cliques that it can join, which are those
    /// with no `alive` vertex. Returns what is still missing.
    #[inline(always)]
    fn cover_by_joining(&mut self, alive: &Set<W>, mut missing: Weight) -> Weight {
        for page in 0..self.pages() {
            let (mut fitting, _) = self.empty_and_unit(page, self.usable[page], alive);
            while fitting != 0 && missing > 0 {
                let clique = pop_clique(page, &mut fitting);
                missing -= self.weights[clique];
                self.use_up(clique, self.weights[clique]);
            }
        }
        missing
    }

    /// Covers the weight `missing` of `v` by conflicts among its non-neighbours `alive`. Returns
    /// whether all of it is covered.
    #[inline(always)]
    fn cover_by_conflicts<T: SearchTracer>(
        &mut self,
        v: usize,
        alive: &Set<W>,
        mut missing: Weight,
        tracer: &mut T,
    ) -> bool {
        let pages = self.pages();
        let mut conflicts = 0;
        while missing > 0 {
            self.conflict[..pages].fill(0);
            if !self.refute(*alive) {
                tracer.retract(conflicts);
                return false;
            }
            // A set that holds v misses one of the k cliques of the conflict. So an amount a of v
            // and of each clique adds up to at most k·a in any stable set, which those cliques had
            // counted.
            let weights = bits::ones(&self.conflict[..pages]).map(|own| self.weights[own as usize]);
            let amount = weights.fold(missing, Weight::min);
            debug_assert!(amount > 0);
            if T::IS_ON {
                tracer.conflict(self.members_of(self.conflict), &flip([0; W], v), amount);
                conflicts += 1;
            }
            for page in 0..pages {
                let mut cliques = self.conflict[page];
                while cliques != 0 {
                    self.use_up(pop_clique(page, &mut cliques), amount);
                }
            }
            missing -= amount;
            self.work += cost::WEIGHTED_CONFLICT;
        }
        true
    }

    /// Covers the `weight` of `v` by cliques that it can join, and then by conflicts, without
    /// raising the bound. If that fails, nothing changes.
    #[inline(always)]
    fn try_to_cover(
        &mut self,
        v: usize,
        weight: Weight,
        covered: &Set<W>,
        tracer: &mut impl SearchTracer,
    ) -> bool {
        let alive = minus(*covered, &self.rows[v]);
        self.undo.clear();
        let missing = self.cover_by_joining(&alive, weight);
        let joined = self.undo.len();
        let is_covered = self.cover_by_conflicts(v, &alive, missing, tracer);

        // A clique covers all its members with the same weight. So one that `v` joins gets its weight
        // back, and may still be part of later conflicts. After a failure, all cliques do.
        let restored = if is_covered { joined } else { self.undo.len() };
        for i in 0..restored {
            let (clique, amount) = self.undo[i];
            self.weights[clique as usize] += amount;
            bits::insert(self.usable, clique);
            if is_covered {
                self.store(clique as usize, flip(self.sets[clique as usize], v));
            }
        }
        is_covered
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
        let mut left = self.cover_greedily(weights, candidates, budget);
        debug_assert!(self.weights.iter().sum::<Weight>() <= budget);
        if !maxsat || is_empty(&left) {
            self.trace_cliques(tracer, |clique| self.weights[clique]);
            return left;
        }
        self.make_all_usable();
        // Partly covered vertices leave their cliques, and are tried below with their whole weight.
        // Smaller cliques give more conflicts.
        let mut covered = minus(candidates, &left);
        for clique in 0..self.size {
            self.store(clique, and(covered, &self.sets[clique]));
        }
        // With few cliques, one failure makes further ones likely.
        let mut failures_left = 1 + self.size / CLIQUES_PER_FAILURE.get();
        let mut untried = left;
        while !is_empty(&untried) && failures_left > 0 && self.work < cost::LIMIT {
            let v = first(&untried);
            untried = flip(untried, v);
            if self.try_to_cover(v, weights[v], &covered, tracer) {
                left = flip(left, v);
                covered = flip(covered, v);
            } else {
                failures_left -= 1;
            }
        }
        self.trace_cliques(tracer, |clique| self.weights[clique]);
        left
    }
}
