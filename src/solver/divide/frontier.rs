//! Branches on the largest subproblem until all are small, and then packs them into parts of like size.
//!
//! A node's subtrees differ in size by orders of magnitude, so a part is a bundle of them.
//!
//! Of subproblems with isomorphic graphs, one with the most weight taken is enough, even if it has been branched on
//! since. Children are smaller than their parents, so by induction on the size, no optimum is lost.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use fastrand::Rng;
use rustc_hash::FxHashMap;

use super::isomorphs::Isomorphs;
use super::{Component, Subproblem};
use crate::graph::{Graph, NONE, Vertex, Weight, bits};
use crate::search::partition::Partition;
use crate::search::tree::{Kernel, Node, estimate};
use crate::search::{MILLI, Work};
use crate::solver::run::Context;
use crate::stop::Stop;
use crate::symmetry::Group;

/// The subproblems that together hold every component's optimum.
pub struct Frontier<'a> {
    context: &'a Context,
    components: &'a [Component],
    /// A partition into cliques of each component, where there is one.
    partitions: &'a [Partition],
    parts: usize,
    /// The work that is left for samples.
    budget: Work,
    stop: Stop,
    kernel: Kernel,
    rng: Rng,
    entries: Vec<Subproblem>,
    /// For each entry, whether it is neither branched on nor left out.
    is_open: Vec<bool>,
    isomorphs: Isomorphs,
    largest: BinaryHeap<(u128, Reverse<usize>)>,
    /// The work of the open entries, their number, and the number of those that the search does not suit.
    open: (u128, usize, usize),
    isomorphic: usize,
}

/// The estimated work of searching `node`, unless `effort` is too little to reach the bottom of its tree.
pub fn sample(kernel: &mut Kernel, node: &Node, target: Weight, effort: Work, rng: &mut Rng) -> Option<f64> {
    let before = kernel.work;
    let work = estimate::work(kernel, node, target, effort, rng);
    (kernel.work - before <= 8 * effort).then_some(work.clamp(1.0, 1e30))
}

/// The factor that a group of order `10^symmetry` is likely to save, on `size` vertices.
pub fn saving(symmetry: f64, size: usize) -> f64 {
    10f64.powf(0.8 * symmetry).min(size as f64).max(1.0)
}

/// The orbits of a subproblem's group, in the component's vertices.
struct Symmetry {
    log_order: f64,
    orbits: Vec<Vec<Vertex>>,
    orbit_of: FxHashMap<Vertex, usize>,
}

impl Symmetry {
    fn orbit(&self, v: Vertex) -> Vec<Vertex> {
        self.orbit_of.get(&v).map_or(vec![v], |&index| self.orbits[index].clone())
    }

    fn of_stabiliser(&self, orbit: &[Vertex]) -> f64 {
        self.log_order - (orbit.len() as f64).log10()
    }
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
        let (kernel, rng) = (Kernel::new(context.config.tactics), Rng::with_seed(context.seed));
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
    fn threshold(&self) -> f64 {
        self.open.0 as f64 / (2 * self.parts) as f64
    }

    fn set_open(&mut self, index: usize, open: bool) {
        let subproblem = &self.entries[index];
        if std::mem::replace(&mut self.is_open[index], open) != open {
            let (work, count, coarse) = self.open;
            let (own, unsuited) =
                (subproblem.work as u128, usize::from(!self.components[subproblem.component].suits_search(subproblem)));
            self.open = if open {
                (work + own, count + 1, coarse + unsuited)
            } else {
                (work - own, count - 1, coarse - unsuited)
            };
        }
    }

    /// Whether the last entry is needed beside the earlier ones. One that it makes needless is closed.
    fn is_needed(&mut self, graph: &Graph) -> bool {
        let stop = self.stop.within_seconds(self.context.config.symmetry_seconds);
        let Some(other) = self.isomorphs.meet(graph, &self.entries, &stop) else { return true };
        let [own, theirs] = [self.entries.len() - 1, other].map(|index| graph.weight_of(&self.entries[index].taken));
        self.isomorphic += usize::from(own <= theirs || self.is_open[other]);
        if own > theirs {
            self.set_open(other, false);
        }
        own > theirs
    }

    /// Adds a subproblem that has its estimate.
    pub fn add(&mut self, mut subproblem: Subproblem) {
        let (index, graph) = (self.entries.len(), &self.components[subproblem.component].graph);
        if let Some(cliques) = self.partitions.get(subproblem.component).filter(|cliques| !cliques.is_empty()) {
            let weight = |v: &Vertex| if bits::has(&subproblem.candidates, *v) { graph.weight(*v) } else { 0 };
            let rest: Weight = cliques.iter().filter_map(|clique| clique.iter().map(weight).max()).sum();
            subproblem.bound = subproblem.bound.min(graph.weight_of(&subproblem.taken) + rest);
        }
        let work = subproblem.work as u128;
        self.entries.push(subproblem);
        self.is_open.push(false);
        if !self.context.config.symmetry || self.stop.requested() || self.is_needed(graph) {
            self.set_open(index, true);
            self.largest.push((work, Reverse(index)));
        }
    }

    /// A sampled estimate, whose effort grows with the size of the tree.
    fn estimate(&mut self, subproblem: &Subproblem) -> Option<f64> {
        let (component, size, before) = (&self.components[subproblem.component], subproblem.size(), self.kernel.work);
        let node = (self.budget > 0 && !self.stop.requested()).then(|| component.node(subproblem))??;
        let (small, target) = (self.threshold() / 8.0, component.incumbent.target());
        let mut work = sample(&mut self.kernel, &node, target, MILLI / 4, &mut self.rng);
        if work.is_none_or(|work| work > small) {
            let effort = work.map_or(10 * MILLI, |work| ((work / 100.0) as Work).clamp(MILLI / 2, 10 * MILLI));
            work = sample(&mut self.kernel, &node, target, effort, &mut self.rng).or(work);
        }
        self.budget = self.budget.saturating_sub(self.kernel.work - before + (size * size) as Work);
        work.map(|work| work / saving(subproblem.symmetry, size))
    }

    /// Adds `children`, which have inherited their parent's estimate and together hold its optimum.
    pub fn add_children(&mut self, children: Vec<Subproblem>) {
        // Siblings that stand together are alike, so between small ones no sample is needed.
        let (stride, last) = (children.len() / 12 + 1, children.len().saturating_sub(1));
        let posts: Vec<Option<f64>> = (0..=last.div_ceil(stride))
            .map(|post| children.get((post * stride).min(last)).and_then(|child| self.estimate(child)))
            .collect();
        let largest = children.iter().map(Subproblem::size).max().unwrap_or(0).max(1) as f64;
        let share = |child: &Subproblem| (child.size() as f64 / largest).powi(12);
        let (shares, small) = (children.iter().map(share).sum::<f64>().max(1.0), self.threshold() / 16.0);
        for (index, mut child) in children.into_iter().enumerate() {
            let around = [index / stride, index.div_ceil(stride)].map(|post| posts[post]);
            let between = around[0].zip(around[1]).map(|(before, after)| (before + after) / 2.0);
            let work = match between {
                _ if index % stride == 0 || index == last => around[1],
                Some(work) if work < small => Some(work),
                _ => self.estimate(&child).or(between),
            };
            (child.work, child.guessed) =
                (work.unwrap_or(child.work * share(&child) / shares), child.guessed && work.is_none());
            self.add(child);
        }
    }

    fn symmetry(&self, parent: &Subproblem) -> Symmetry {
        let (graph, candidates) = (&self.components[parent.component].graph, parent.candidates());
        let stop = self.stop.within_seconds(self.context.config.symmetry_seconds);
        let group =
            parent.is_symmetric().then(|| Group::of(&graph.induced(&candidates), &|| stop.requested())).flatten();
        let mut orbits = group.as_ref().map_or(Vec::new(), |group| group.orbits().lists());
        orbits.iter_mut().flatten().for_each(|v| *v = candidates[*v as usize]);
        let orbit_of =
            orbits.iter().enumerate().flat_map(|(index, orbit)| orbit.iter().map(move |&v| (v, index))).collect();
        Symmetry { log_order: group.map_or(0.0, |group| group.log_order()), orbits, orbit_of }
    }

    /// The children that the bit-parallel search would visit, one for each orbit that it branches on.
    fn branch(&mut self, parent: &Subproblem, symmetry: &Symmetry) -> Vec<Subproblem> {
        let Component { graph, incumbent, .. } = &self.components[parent.component];
        let Some(mut node) = self.components[parent.component].node(parent) else { return Vec::new() };
        let (mut children, mut place) = (Vec::new(), vec![NONE; graph.n()]);
        node.piece.names.iter().zip(0..).for_each(|(&v, i)| place[v as usize] = i);
        while let Some(&v) = self.kernel.branches(&node, incumbent.target()).last() {
            let (child, orbit) = (node.child(v), symmetry.orbit(node.piece.names[v as usize]));
            incumbent.offer(child.weight, || child.taken.clone());
            if !self.kernel.branches(&child, incumbent.target()).is_empty() {
                children.push(parent.at(&child, symmetry.of_stabiliser(&orbit)));
            }
            orbit.iter().for_each(|&u| bits::remove(&mut node.alive, place[u as usize]));
            if self.stop.requested() {
                children.push(parent.at(&node, symmetry.log_order));
                break;
            }
        }
        children
    }

    /// Two children: the vertex that excludes the most is taken, or its orbit is left out.
    fn halve(&self, parent: &Subproblem, symmetry: &Symmetry) -> Vec<Subproblem> {
        let component = &self.components[parent.component];
        let (graph, candidates): (&Graph, _) = (&component.graph, parent.candidates());
        let excluded = |v: Vertex| graph.neighbours(v).iter().filter(|&&u| bits::has(&parent.candidates, u));
        let pressure = |v: &&Vertex| excluded(**v).map(|&u| graph.weight(u)).sum::<Weight>() - graph.weight(**v);
        let Some(&v) = candidates.iter().max_by_key(pressure) else { return Vec::new() };
        let (taken, orbit) = ([&parent.taken[..], &[v]].concat(), symmetry.orbit(v));
        component.offer(&taken);
        let compatible = candidates.iter().copied().filter(|&u| u != v && !graph.adjacent(v, u));
        let with = parent.narrowed(taken, compatible, symmetry.of_stabiliser(&orbit));
        let mut without = Subproblem { symmetry: symmetry.log_order, ..parent.clone() };
        orbit.iter().for_each(|&u| bits::remove(&mut without.candidates, u));
        [with, without].into_iter().filter(|child| child.size() > 0).collect()
    }

    /// Branches on the entry at `index`, if it is too large or there are too few.
    fn refine(&mut self, index: usize) {
        let (parent, (_, count, coarse)) = (self.entries[index].clone(), self.open);
        let (few, large) = (count < self.parts, parent.work > self.threshold() && self.parts > 1);
        // The other engines start anew on each subproblem, so those are kept to one per part.
        let suited = self.components[parent.component].suits_search(&parent);
        // Its bound settles it, and on a large graph each further group would cost seconds.
        let settled = parent.bound <= self.components[parent.component].incumbent.target() && parent.size() > 1000;
        if settled || !(few || (large && (suited || coarse < self.parts))) {
            return;
        }
        let symmetry = self.symmetry(&parent);
        let mut children = if suited { self.branch(&parent, &symmetry) } else { Vec::new() };
        if children.is_empty() && (few || !suited) {
            children = self.halve(&parent, &symmetry);
        }
        // One without children stays: to solve it is a worker's job.
        if !children.is_empty() {
            self.add_children(children);
            self.set_open(index, false);
        }
    }

    /// The parts, the largest first, and the number of subproblems that were isomorphic to others.
    pub fn into_parts(mut self) -> (Vec<Vec<Subproblem>>, usize) {
        while let Some((_, Reverse(index))) = self.largest.pop() {
            if self.stop.requested() || self.entries.len() > 400 * self.parts + 5000 {
                break;
            } else if self.is_open[index] {
                self.refine(index);
            }
        }
        let mut open: Vec<Subproblem> =
            self.entries.into_iter().zip(self.is_open).filter_map(|(entry, open)| open.then_some(entry)).collect();
        open.sort_by(|a, b| b.work.total_cmp(&a.work));
        let mut parts = vec![Vec::new(); self.parts.min(open.len())];
        let mut lightest: BinaryHeap<_> = (0..parts.len()).map(|part| Reverse((0u128, part))).collect();
        for subproblem in open {
            if let Some(Reverse((load, part))) = lightest.pop() {
                lightest.push(Reverse((load + 1 + subproblem.work as u128, part)));
                parts[part].push(subproblem);
            }
        }
        (parts, self.isomorphic)
    }
}
