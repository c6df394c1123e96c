//! The subproblems that together hold every component's optimum, and their packing into parts.
//!
//! A node's subtrees differ in size by orders of magnitude, so a part is a bundle of them.
//!
//! Of two subproblems with isomorphic graphs, one is enough if it has taken as much weight as the
//! other and its bound is as high, even if it has been branched on since. Children are smaller than
//! their parents, so by induction on the size, no optimum is lost.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use stabsym_algorithms::search::partition::Partition;
use stabsym_base::graph::{Vertex, Weight, bits};
use stabsym_base::stop::Stop;
use stabsym_base::tuning;
use stabsym_base::work::Work;

use super::isomorphs::Isomorphs;
use super::sampler::Sampler;
use super::sorted::SortedComponent;
use super::subproblem::Subproblem;
use crate::task::Context;

tuning! {
    /// A subproblem is branched on if its work exceeds `work of a part / this`. More make the parts
    /// more even, and cost more time to start.
    SUBPROBLEMS_PER_PART: usize = 2, "largest subproblems";
    /// Branching ends at `this · parts + MAX_ENTRIES` subproblems, which bounds memory and files.
    MAX_ENTRIES_PER_PART: usize = 400, "subproblems";
    /// The subproblems that any job may have, however few its parts.
    MAX_ENTRIES: usize = 5000, "subproblems";
    /// A subproblem with less work than `threshold / this` gets no second sample.
    SMALL_FACTOR: f64 = 8.0, "factor";
    /// So many siblings are sampled first. The work of those between them is interpolated.
    SAMPLED_SIBLINGS: usize = 12, "subproblems";
    /// An interpolated estimate below `threshold / this` is not checked by a sample.
    NEGLIGIBLE_FACTOR: f64 = 16.0, "factor";
    /// Without samples, siblings share their parent's work in proportion to `size ^ this`.
    SIZE_EXPONENT: i32 = 12, "exponent";
}

/// Sums over the subproblems that are open: neither branched on nor left out.
#[derive(Clone, Copy, Default)]
pub struct Totals {
    work: u128,
    /// Their number.
    pub count: usize,
    /// The number of those that the bit-parallel search does not suit.
    pub unsuited: usize,
}

/// All subproblems so far, open or not, which are its entries.
pub struct Frontier<'a> {
    pub(super) context: &'a Context,
    pub(super) components: &'a [SortedComponent],
    /// A partition into cliques of each component, where there is one.
    partitions: &'a [Partition],
    /// The number of parts that it is to become.
    pub(super) parts: usize,
    pub(super) stop: Stop,
    pub(super) sampler: Sampler,
    pub(super) entries: Vec<Subproblem>,
    is_open: Vec<bool>,
    pub(super) open: Totals,
    /// The entries that are still to be considered for branching, the largest first.
    largest: BinaryHeap<(u128, Reverse<usize>)>,
    isomorphs: Isomorphs,
    /// The number of subproblems that were left out for isomorphic ones.
    pub(super) isomorphic: usize,
}

impl<'a> Frontier<'a> {
    /// An empty frontier that is to become about `parts` parts. Its samples get `budget` work, and
    /// it stops branching at `stop`.
    pub fn new(
        context: &'a Context,
        components: &'a [SortedComponent],
        partitions: &'a [Partition],
        parts: usize,
        budget: Work,
        stop: Stop,
    ) -> Self {
        Self {
            context,
            components,
            partitions,
            parts,
            stop,
            sampler: Sampler::new(context, budget, context.seed),
            entries: Vec::new(),
            is_open: Vec::new(),
            open: Totals::default(),
            largest: BinaryHeap::new(),
            isomorphs: Isomorphs::default(),
            isomorphic: 0,
        }
    }

    /// An empty frontier with the same threshold, on which one thread can branch and sample.
    pub(super) fn scratch_copy(&self, seed: u64) -> Self {
        let (context, stop) = (self.context, self.stop.clone());
        Self {
            sampler: self.sampler.for_one_thread(context, seed),
            open: self.open,
            ..Self::new(context, self.components, &[], self.parts, 0, stop)
        }
    }

    /// The work above which a subproblem is too large to be packed well.
    pub(super) fn threshold(&self) -> f64 {
        self.open.work as f64 / (SUBPROBLEMS_PER_PART.get() * self.parts) as f64
    }

    /// Whether branching must end.
    pub(super) fn is_over(&self) -> bool {
        let most = MAX_ENTRIES_PER_PART.get() * self.parts + MAX_ENTRIES.get();
        self.stop.requested() || self.entries.len() > most
    }

    /// The end of the time for one search for symmetry.
    pub(super) fn symmetry_budget(&self) -> Stop {
        self.stop
            .within_seconds(self.context.config.symmetry_seconds)
    }

    /// Opens or closes the entry at `index`.
    pub(super) fn set_open(&mut self, index: usize, open: bool) {
        if self.is_open[index] == open {
            return;
        }
        self.is_open[index] = open;
        let subproblem = &self.entries[index];
        let suits_search = self.components[subproblem.component].suits_search(subproblem);
        if open {
            self.open.work += subproblem.work as u128;
            self.open.count += 1;
            self.open.unsuited += usize::from(!suits_search);
        } else {
            self.open.work -= subproblem.work as u128;
            self.open.count -= 1;
            self.open.unsuited -= usize::from(!suits_search);
        }
    }

    /// Takes the largest open entry off the queue for branching, if it `is_wanted`.
    pub(super) fn next_largest_if(&mut self, is_wanted: fn(&Self, usize) -> bool) -> Option<usize> {
        loop {
            let &(_, Reverse(index)) = self.largest.peek()?;
            if self.is_open[index] && !is_wanted(self, index) {
                return None;
            }
            self.largest.pop();
            if self.is_open[index] {
                return Some(index);
            }
        }
    }

    /// Whether the entry at `index` makes the isomorphic one at `other` needless.
    fn dominates(&self, index: usize, other: usize) -> bool {
        let own = &self.entries[index];
        let other = &self.entries[other];
        let component = &self.components[own.component];
        // The isomorphism maps each set of `other` to one of `own` that is at least as heavy. A worker
        // drops a subproblem once the incumbent reaches its bound, so that bound must not be lower.
        component.taken_weight(own) >= component.taken_weight(other) && own.bound >= other.bound
    }

    /// Whether the last entry is needed beside the earlier ones. One that it dominates is closed.
    fn is_needed(&mut self) -> bool {
        let last = self.entries.len() - 1;
        let component = &self.components[self.entries[last].component];
        let budget = self.symmetry_budget();
        let Some(earlier) = self
            .isomorphs
            .insert_last(component, &self.entries, &budget)
        else {
            return true;
        };
        if self.dominates(earlier, last) {
            self.isomorphic += 1;
            return false;
        }
        if self.is_open[earlier] && self.dominates(last, earlier) {
            self.isomorphic += 1;
            self.set_open(earlier, false);
        }
        true
    }

    /// The bound of `subproblem`, or that of its component's partition if that is lower.
    ///
    /// The entries keep their inherited bounds until they are packed. The partition could give two
    /// isomorphic ones different bounds, and then neither might dominate the other.
    pub(super) fn tightest_bound(&self, subproblem: &Subproblem) -> Weight {
        let partition = self.partitions.get(subproblem.component);
        let Some(cliques) = partition.filter(|cliques| !cliques.is_empty()) else {
            return subproblem.bound;
        };
        let component = &self.components[subproblem.component];
        let heaviest = |clique: &Vec<Vertex>| {
            let members = clique
                .iter()
                .filter(|&&v| bits::has(&subproblem.candidates, v));
            members.map(|&v| component.graph.weight(v)).max()
        };
        // A stable set S has at most one vertex in each clique C: w(S) ≤ Σ_C max w(C ∩ candidates).
        let rest: Weight = cliques.iter().filter_map(heaviest).sum();
        subproblem
            .bound
            .min(component.taken_weight(subproblem) + rest)
    }

    /// Adds a subproblem that has its estimate.
    pub fn add(&mut self, subproblem: Subproblem) {
        let (index, work) = (self.entries.len(), subproblem.work as u128);
        self.entries.push(subproblem);
        self.is_open.push(false);
        if !self.context.config.symmetry || self.stop.requested() || self.is_needed() {
            self.set_open(index, true);
            self.largest.push((work, Reverse(index)));
        }
    }

    /// Sampled estimates of the work in `subproblems`, while the time and the budget last.
    pub(super) fn estimates(&mut self, subproblems: &[&Subproblem]) -> Vec<Option<f64>> {
        let small = self.threshold() / SMALL_FACTOR.get();
        let (context, components) = (self.context, self.components);
        self.sampler
            .estimate_all(context, components, subproblems, small, &self.stop)
    }

    /// Estimates for `siblings`. Neighbours in the branching order have like work, so only some, the
    /// anchors, are sampled at first. The others get the mean of two anchors, unless that is large.
    pub(super) fn interpolated_estimates(&mut self, siblings: &[Subproblem]) -> Vec<Option<f64>> {
        let Some(last) = siblings.len().checked_sub(1) else {
            return Vec::new();
        };
        let stride = siblings.len() / SAMPLED_SIBLINGS.get() + 1;
        let sampled =
            (0..=last.div_ceil(stride)).map(|anchor| &siblings[last.min(anchor * stride)]);
        let anchors = self.estimates(&sampled.collect::<Vec<_>>());

        let is_anchor = |index: usize| index.is_multiple_of(stride) || index == last;
        let interpolate = |index: usize| {
            let after = anchors[index.div_ceil(stride)]?;
            let before = if is_anchor(index) {
                after
            } else {
                anchors[index / stride]?
            };
            Some(before.midpoint(after))
        };
        let mut estimates: Vec<Option<f64>> = (0..=last).map(interpolate).collect();

        let negligible = self.threshold() / NEGLIGIBLE_FACTOR.get();
        let is_in_doubt = |&index: &usize| {
            !is_anchor(index) && estimates[index].is_none_or(|work| work >= negligible)
        };
        let doubtful: Vec<usize> = (0..=last).filter(is_in_doubt).collect();
        let resampled: Vec<&Subproblem> = doubtful.iter().map(|&index| &siblings[index]).collect();
        for (index, work) in doubtful.into_iter().zip(self.estimates(&resampled)) {
            estimates[index] = work.or(estimates[index]);
        }
        estimates
    }

    /// Adds `subproblem` with its sampled `estimate`, or without one with the work `fallback`.
    fn add_with(&mut self, mut subproblem: Subproblem, estimate: Option<f64>, fallback: f64) {
        subproblem.guessed &= estimate.is_none();
        subproblem.work = estimate.unwrap_or(fallback);
        self.add(subproblem);
    }

    /// Samples and adds `children`, which have inherited their parent's estimate.
    pub fn add_children(&mut self, children: Vec<Subproblem>) {
        let estimates = self.interpolated_estimates(&children);
        self.add_estimated(children, estimates);
    }

    /// Adds `children` with their `estimates`. One that has none gets a share of its parent's work,
    /// in proportion to `size ^ SIZE_EXPONENT`.
    fn add_estimated(&mut self, children: Vec<Subproblem>, estimates: Vec<Option<f64>>) {
        let largest = children.iter().map(Subproblem::size).fold(1, usize::max) as f64;
        let share = |child: &Subproblem| (child.size() as f64 / largest).powi(SIZE_EXPONENT.get());
        let all_shares = children.iter().map(share).sum::<f64>().max(1.0);
        for (child, estimate) in children.into_iter().zip(estimates) {
            let fallback = child.work * share(&child) / all_shares;
            self.add_with(child, estimate, fallback);
        }
    }

    /// Replaces the entry at `index` by `children`, which together hold its optimum. An entry
    /// without children stays open, for a worker to solve.
    pub(super) fn replace(
        &mut self,
        index: usize,
        children: Vec<Subproblem>,
        estimates: Vec<Option<f64>>,
    ) {
        if children.is_empty() {
            return;
        }
        // The argument for leaving out isomorphic subproblems is an induction on their size.
        let size = self.entries[index].size();
        debug_assert!(children.iter().all(|child| child.size() < size));
        self.add_estimated(children, estimates);
        self.set_open(index, false);
    }

    /// Samples and adds `leaves`. One whose sample fails gets the work `fallback`.
    pub(super) fn add_leaves(&mut self, leaves: Vec<Subproblem>, fallback: f64) {
        let estimates = self.estimates(&leaves.iter().collect::<Vec<_>>());
        for (leaf, estimate) in leaves.into_iter().zip(estimates) {
            self.add_with(leaf, estimate, fallback);
        }
    }

    /// Packs the open subproblems into parts of like work, the largest part first.
    pub fn into_parts(mut self) -> Vec<Vec<Subproblem>> {
        let entries = std::mem::take(&mut self.entries)
            .into_iter()
            .zip(&self.is_open);
        let mut open: Vec<Subproblem> = entries
            .filter(|(_, open)| **open)
            .map(|(own, _)| own)
            .collect();
        open.sort_by(|a, b| b.work.total_cmp(&a.work));

        // Longest processing time first: each subproblem goes to the part with the least work so far.
        let mut parts = vec![Vec::new(); self.parts.min(open.len())];
        let mut lightest: BinaryHeap<_> = (0..parts.len()).map(|part| Reverse((0, part))).collect();
        for mut subproblem in open {
            subproblem.bound = self.tightest_bound(&subproblem);
            let Reverse((load, part)) = lightest.pop().expect("there is a part for a subproblem");
            lightest.push(Reverse((load + 1 + subproblem.work as u128, part)));
            parts[part].push(subproblem);
        }
        parts
    }
}
