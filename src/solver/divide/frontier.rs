//! Branches on the largest subproblem until all are small, and then packs them into parts of like size.
//!
//! A node's subtrees differ in size by orders of magnitude, so a part is a bundle of them.
//!
//! Of subproblems with isomorphic graphs, one with the most weight taken is enough, even if it has been branched on
//! since. Children are smaller than their parents, so by induction on the size, no optimum is lost.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use fastrand::Rng;

use super::isomorphs::Isomorphs;
use super::{Component, Subproblem};
use crate::graph::{Vertex, Weight, bits};
use crate::search::partition::Partition;
use crate::search::tree::{Kernel, Node, estimate};
use crate::search::{MILLI, Work};
use crate::solver::run::Context;
use crate::stop::Stop;

/// The subproblems that together hold every component's optimum.
pub struct Frontier<'a> {
    pub(super) context: &'a Context,
    pub(super) components: &'a [Component],
    /// A partition into cliques of each component, where there is one.
    partitions: &'a [Partition],
    pub(super) parts: usize,
    /// The work that is left for samples.
    pub(super) budget: Work,
    pub(super) stop: Stop,
    pub(super) kernel: Kernel,
    pub(super) rng: Rng,
    pub(super) entries: Vec<Subproblem>,
    /// For each entry, whether it is neither branched on nor left out.
    is_open: Vec<bool>,
    isomorphs: Isomorphs,
    largest: BinaryHeap<(u128, Reverse<usize>)>,
    /// The work of the open entries, their number, and the number of those that the search does not suit.
    pub(super) open: (u128, usize, usize),
    isomorphic: usize,
}

/// The estimated work of searching `node`, unless `effort` is too little to reach the bottom of its tree.
pub fn sample(
    kernel: &mut Kernel,
    node: &Node,
    target: Weight,
    effort: Work,
    rng: &mut Rng,
) -> Option<f64> {
    let before = kernel.work;
    let work = estimate::work(kernel, node, target, effort, rng);
    (kernel.work - before <= 8 * effort).then_some(work.clamp(1.0, 1e30))
}

/// The factor that a group of order `10^symmetry` is likely to save, on `size` vertices.
pub fn saving(symmetry: f64, size: usize) -> f64 {
    10f64.powf(0.8 * symmetry).min(size as f64).max(1.0)
}

impl<'a> Frontier<'a> {
    /// An empty frontier that is to become about `parts` parts. It stops branching at `stop`.
    pub fn new(
        context: &'a Context,
        components: &'a [Component],
        partitions: &'a [Partition],
        parts: usize,
        budget: Work,
        stop: Stop,
    ) -> Self {
        let (kernel, rng) = (
            Kernel::new(context.config.tactics),
            Rng::with_seed(context.seed),
        );
        let (entries, is_open, isomorphs, largest, open, isomorphic) = Default::default();
        Self {
            context,
            components,
            partitions,
            parts,
            budget,
            stop,
            kernel,
            rng,
            entries,
            is_open,
            isomorphs,
            largest,
            open,
            isomorphic,
        }
    }

    /// The work above which a subproblem is too large to be packed well.
    pub(super) fn threshold(&self) -> f64 {
        self.open.0 as f64 / (2 * self.parts) as f64
    }

    /// Whether branching must end.
    pub(super) fn is_over(&self) -> bool {
        self.stop.requested() || self.entries.len() > 400 * self.parts + 5000
    }

    /// Opens or closes the entry at `index`.
    pub(super) fn set_open(&mut self, index: usize, open: bool) {
        let subproblem = &self.entries[index];
        if std::mem::replace(&mut self.is_open[index], open) != open {
            let (work, count, coarse) = self.open;
            let (own, unsuited) = (
                subproblem.work as u128,
                usize::from(!self.components[subproblem.component].suits_search(subproblem)),
            );
            self.open = if open {
                (work + own, count + 1, coarse + unsuited)
            } else {
                (work - own, count - 1, coarse - unsuited)
            };
        }
    }

    /// Whether the last entry is needed beside the earlier ones. One that it makes needless is closed.
    fn is_needed(&mut self, component: &Component) -> bool {
        let stop = self
            .stop
            .within_seconds(self.context.config.symmetry_seconds);
        let Some(other) = self.isomorphs.meet(component, &self.entries, &stop) else {
            return true;
        };
        let [own, theirs] = [self.entries.len() - 1, other]
            .map(|index| component.graph.weight_of(&self.entries[index].taken));
        self.isomorphic += usize::from(own <= theirs || self.is_open[other]);
        if own > theirs {
            self.set_open(other, false);
        }
        own > theirs
    }

    /// Adds a subproblem that has its estimate.
    pub fn add(&mut self, mut subproblem: Subproblem) {
        let (index, component) = (self.entries.len(), &self.components[subproblem.component]);
        let graph = &component.graph;
        if let Some(cliques) = self
            .partitions
            .get(subproblem.component)
            .filter(|cliques| !cliques.is_empty())
        {
            let weight = |v: &Vertex| {
                if bits::has(&subproblem.candidates, *v) {
                    graph.weight(*v)
                } else {
                    0
                }
            };
            let rest: Weight = cliques
                .iter()
                .filter_map(|clique| clique.iter().map(weight).max())
                .sum();
            subproblem.bound = subproblem
                .bound
                .min(graph.weight_of(&subproblem.taken) + rest);
        }
        let work = subproblem.work as u128;
        self.entries.push(subproblem);
        self.is_open.push(false);
        if !self.context.config.symmetry || self.stop.requested() || self.is_needed(component) {
            self.set_open(index, true);
            self.largest.push((work, Reverse(index)));
        }
    }

    /// A sampled estimate, whose effort grows with the size of the tree.
    pub(super) fn estimate(&mut self, subproblem: &Subproblem) -> Option<f64> {
        let (component, size, before) = (
            &self.components[subproblem.component],
            subproblem.size(),
            self.kernel.work,
        );
        let node =
            (self.budget > 0 && !self.stop.requested()).then(|| component.node(subproblem))??;
        let (small, target) = (self.threshold() / 8.0, component.incumbent.target());
        let mut work = sample(&mut self.kernel, &node, target, MILLI / 4, &mut self.rng);
        if work.is_none_or(|work| work > small) {
            let effort = work.map_or(10 * MILLI, |work| {
                ((work / 100.0) as Work).clamp(MILLI / 2, 10 * MILLI)
            });
            work = sample(&mut self.kernel, &node, target, effort, &mut self.rng).or(work);
        }
        self.budget = self
            .budget
            .saturating_sub(self.kernel.work - before + (size * size) as Work);
        work.map(|work| work / saving(subproblem.symmetry, size))
    }

    /// Adds `children`, which have inherited their parent's estimate and together hold its optimum.
    pub fn add_children(&mut self, children: Vec<Subproblem>) {
        // Siblings that stand together are alike, so between small ones no sample is needed.
        let (stride, last) = (children.len() / 12 + 1, children.len().saturating_sub(1));
        let posts: Vec<Option<f64>> = (0..=last.div_ceil(stride))
            .map(|post| {
                children
                    .get((post * stride).min(last))
                    .and_then(|child| self.estimate(child))
            })
            .collect();
        let largest = children
            .iter()
            .map(Subproblem::size)
            .max()
            .unwrap_or(0)
            .max(1) as f64;
        let share = |child: &Subproblem| (child.size() as f64 / largest).powi(12);
        let (shares, small) = (
            children.iter().map(share).sum::<f64>().max(1.0),
            self.threshold() / 16.0,
        );
        for (index, mut child) in children.into_iter().enumerate() {
            let around = [index / stride, index.div_ceil(stride)].map(|post| posts[post]);
            let between = around[0]
                .zip(around[1])
                .map(|(before, after)| (before + after) / 2.0);
            let work = match between {
                _ if index % stride == 0 || index == last => around[1],
                Some(work) if work < small => Some(work),
                _ => self.estimate(&child).or(between),
            };
            (child.work, child.guessed) = (
                work.unwrap_or(child.work * share(&child) / shares),
                child.guessed && work.is_none(),
            );
            self.add(child);
        }
    }

    /// The parts, the largest first, and the number of subproblems that were isomorphic to others.
    pub fn into_parts(mut self) -> (Vec<Vec<Subproblem>>, usize) {
        while let Some((_, Reverse(index))) = self.largest.pop() {
            if self.is_over() {
                break;
            } else if self.is_open[index] {
                self.refine(index);
            }
        }
        let mut open: Vec<Subproblem> = self
            .entries
            .into_iter()
            .zip(self.is_open)
            .filter_map(|(entry, open)| open.then_some(entry))
            .collect();
        open.sort_by(|a, b| b.work.total_cmp(&a.work));
        let mut parts = vec![Vec::new(); self.parts.min(open.len())];
        let mut lightest: BinaryHeap<_> = (0..parts.len())
            .map(|part| Reverse((0u128, part)))
            .collect();
        for subproblem in open {
            if let Some(Reverse((load, part))) = lightest.pop() {
                lightest.push(Reverse((load + 1 + subproblem.work as u128, part)));
                parts[part].push(subproblem);
            }
        }
        (parts, self.isomorphic)
    }
}
