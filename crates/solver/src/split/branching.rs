//! Branches on the largest subproblem until all are small. Each child has fewer candidates than its
//! parent.

use rustc_hash::FxHashMap;

use super::frontier::Frontier;
use super::sampler::BATCH;
use super::subproblem::Subproblem;
use crate::graph::{NONE, Vertex, bits};
use crate::search::tree::orbital::{self, OrbitalBranching};
use crate::search::tree::{Node, Subtree};
use crate::symmetry::Group;
use crate::task::component::DENSE;
use crate::task::component::LARGE_GROUP;
use crate::threads;
use crate::tuning;

tuning! {
    /// A larger subproblem that its bound settles is left whole, as its group would take seconds.
    LARGE_SETTLED: usize = 1000, "vertices";
}

/// A node of the orbital branching has a group, though it may seem to save nothing. This decimal
/// logarithm of its order is enough for a worker to look for it.
const SOME_SYMMETRY: f64 = 0.2;

/// The orbits of a subproblem's group, in the component's vertices.
#[derive(Default)]
struct NamedOrbits {
    /// The decimal logarithm of the group's order.
    log_order: f64,
    orbits: Vec<Vec<Vertex>>,
    orbit_of: FxHashMap<Vertex, usize>,
}

impl NamedOrbits {
    fn new(group: &Group, candidates: &[Vertex]) -> Self {
        let mut orbits = group.orbits().lists();
        let mut orbit_of = FxHashMap::default();
        for (index, orbit) in orbits.iter_mut().enumerate() {
            for v in orbit {
                *v = candidates[*v as usize];
                orbit_of.insert(*v, index);
            }
        }
        Self {
            log_order: group.log_order(),
            orbits,
            orbit_of,
        }
    }

    fn of(&self, v: Vertex) -> Vec<Vertex> {
        self.orbit_of
            .get(&v)
            .map_or(vec![v], |&index| self.orbits[index].clone())
    }

    /// The decimal logarithm of the order of the stabiliser of a vertex in `orbit`.
    fn log_stabiliser(&self, orbit: &[Vertex]) -> f64 {
        self.log_order - (orbit.len() as f64).log10()
    }
}

impl Frontier<'_> {
    fn group(&self, parent: &Subproblem) -> Option<Group> {
        if !parent.is_symmetric() {
            return None;
        }
        let budget = self.symmetry_budget();
        let graph = self.components[parent.component].graph_of(parent);
        Group::of(&graph, &|| budget.requested())
    }

    /// The start of the search's own orbital branching on `parent`.
    fn orbital(&mut self, parent: &Subproblem, group: &Group) -> Option<OrbitalBranching> {
        let component = &self.components[parent.component];
        let root = component.node(parent)?;
        let candidates = parent.candidates();
        let place = |name: &Vertex| candidates.partition_point(|other| other < name) as Vertex;
        let order: Vec<Vertex> = root.subgraph.names.iter().map(place).collect();
        let pool = orbital::generators_of(group, &mut self.sampler.rng).restricted(&order);
        let pairs = self.context.config.pairs;
        Some(OrbitalBranching::new(
            root,
            pool,
            pairs,
            component.resort,
            self.context.seed,
        ))
    }

    /// Follows the orbital branching down from the entry at `index`, for as long as the nodes are
    /// large. Its subtrees keep the edges that exhausted pairs give, without which they can take
    /// many times as long. Returns whether it did; not if even the first is too deep to sample.
    fn descend(&mut self, index: usize, group: &Group) -> bool {
        let parent = self.entries[index].clone();
        let component = &self.components[parent.component];
        let Some(mut top) = self.orbital(&parent, group) else {
            return false;
        };
        let plain = |node: Node| parent.narrowed(component.subtree(&node, 0.0));
        let symmetric = |(node, saving): (Node, f64)| {
            parent.narrowed(component.subtree(&node, saving.log10().max(SOME_SYMMETRY)))
        };
        // The largest subtrees come first, so those added so far soon tell what is large.
        self.set_open(index, false);
        let first_child = self.entries.len();
        // Nothing waits for the estimates of these, so they are sampled together.
        let mut leaves = Vec::new();
        while !top.is_done() {
            let has_children = self.entries.len() > first_child;
            let has_enough = has_children && self.open.unsuited > self.parts;
            if self.is_over() || self.sampler.is_exhausted() || has_enough {
                if has_children {
                    let rest = top.remainder().map(symmetric);
                    self.add_children(rest.filter(|rest| rest.size() > 0).collect());
                }
                break;
            }

            let depth = top.depth();
            let leaf = top.step(&mut self.sampler.searcher, &component.incumbent);
            let went_deeper = top.depth() > depth;
            let child = match leaf {
                Some(node) if has_children => {
                    leaves.push(plain(node));
                    // The first leaves set the threshold, so the batches start small.
                    let is_full = leaves.len() >= BATCH.get().min(self.entries.len() - first_child);
                    if is_full || self.open.unsuited > 0 {
                        self.add_leaves(
                            std::mem::take(&mut leaves),
                            self.entries[first_child].work,
                        );
                    }
                    None
                }
                Some(node) => Some(plain(node)),
                None if has_children && went_deeper => top.remainder().last().map(symmetric),
                None => None,
            };
            let Some(mut child) = child else { continue };
            match self.estimates(&[&child])[0] {
                // A large node with a group is branched on further.
                work if went_deeper && work.is_none_or(|work| work > self.threshold()) => continue,
                Some(work) => {
                    child.work = work;
                    child.guessed = false;
                }
                None if has_children => child.work = self.entries[first_child].work,
                None => break,
            }
            if went_deeper {
                top.give_away();
            }
            self.add(child);
        }
        let has_children = self.entries.len() > first_child;
        if has_children {
            self.add_leaves(leaves, self.entries[first_child].work);
        }
        self.set_open(index, !has_children);
        has_children
    }

    /// The children that the bit-parallel search would visit, one for each orbit it branches on.
    /// They hold all sets that beat both the incumbent and the set that is returned with them.
    fn branch(
        &mut self,
        parent: &Subproblem,
        orbits: &NamedOrbits,
    ) -> (Vec<Subproblem>, Vec<Vertex>) {
        let component = &self.components[parent.component];
        let Some(mut node) = component.node(parent) else {
            return Default::default();
        };
        let mut place = vec![NONE; component.graph.n()];
        for (&v, i) in node.subgraph.names.iter().zip(0..) {
            place[v as usize] = i;
        }
        let mut target = component.incumbent.target();
        let mut best = Vec::new();
        let at = |node: &Node, symmetry| parent.narrowed(Subtree::without_edges(node, symmetry));
        let searcher = &mut self.sampler.searcher;
        let work_before = searcher.work;

        let mut children = Vec::new();
        while let Some(&v) = searcher.branches(&node, target).last() {
            let child = node.child(v);
            let orbit = orbits.of(node.subgraph.names[v as usize]);
            if child.weight > target {
                target = child.weight;
                best.clone_from(&child.taken);
            }
            if !searcher.branches(&child, target).is_empty() {
                children.push(at(&child, orbits.log_stabiliser(&orbit)));
            }
            for u in orbit {
                bits::remove(&mut node.alive, place[u as usize]);
            }
            if self.stop.requested() {
                children.push(at(&node, orbits.log_order));
                break;
            }
        }
        // Branching is no sample, and leaves the budget as it is.
        searcher.work = work_before;
        (children, best)
    }

    /// Two children: the vertex that excludes the most is taken, or its orbit is left out.
    fn halve(&self, parent: &Subproblem, orbits: &NamedOrbits) -> Vec<Subproblem> {
        let component = &self.components[parent.component];
        let graph = component.graph_of(parent);
        let pressure = |&v: &Vertex| graph.weight_of(graph.neighbours(v)) - graph.weight(v);
        let Some(place) = graph.vertices().max_by_key(pressure) else {
            return Vec::new();
        };
        let candidates = parent.candidates();
        let v = candidates[place as usize];
        let orbit = orbits.of(v);
        let compatible = graph.others(&[graph.neighbours(place), &[place]].concat());
        let with_vertex = Subtree {
            taken: [&parent.taken[..], &[v]].concat(),
            candidates: compatible.iter().map(|&i| candidates[i as usize]).collect(),
            edges: Vec::new(),
            symmetry: orbits.log_stabiliser(&orbit),
        };
        component.offer(&with_vertex.taken);
        let without_orbit = Subtree {
            taken: parent.taken.clone(),
            candidates: candidates
                .into_iter()
                .filter(|u| orbit.binary_search(u).is_err())
                .collect(),
            edges: Vec::new(),
            symmetry: orbits.log_order,
        };
        let children = [with_vertex, without_orbit].map(|subtree| parent.narrowed(subtree));
        children
            .into_iter()
            .filter(|child| child.size() > 0)
            .collect()
    }

    /// Whether there are too few subproblems, or `subproblem` is too large.
    fn needs_branching(&self, subproblem: &Subproblem) -> bool {
        let component = &self.components[subproblem.component];
        // Its bound settles it, and on a large graph each further group would cost seconds.
        if subproblem.size() > LARGE_SETTLED.get()
            && self.tightest_bound(subproblem) <= component.incumbent.target()
        {
            return false;
        }
        let is_large = subproblem.work > self.threshold() && self.parts > 1;
        // The other engines start anew on each subproblem, so those are kept to one for each part.
        let may_multiply = component.suits_search(subproblem) || self.open.unsuited < self.parts;
        self.open.count < self.parts || (is_large && may_multiply)
    }

    /// Replaces the entry at `index` by its children.
    fn refine(&mut self, index: usize) {
        let parent = self.entries[index].clone();
        let component = &self.components[parent.component];
        let are_few = self.open.count < self.parts;
        let suits_search = component.suits_search(&parent);
        let group = self.group(&parent);
        if let Some(group) = group
            .as_ref()
            .filter(|group| group.log_order() >= LARGE_GROUP.get())
            && (suits_search || component.graph.density() >= DENSE.get())
            && self.descend(index, group)
        {
            return;
        }
        let name = |group: Group| NamedOrbits::new(&group, &parent.candidates());
        let orbits = group.map(name).unwrap_or_default();
        let mut children = Vec::new();
        if suits_search {
            let best;
            (children, best) = self.branch(&parent, &orbits);
            component.offer(&best);
        }
        if children.is_empty() && (are_few || !suits_search) {
            children = self.halve(&parent, &orbits);
        }
        let estimates = self.estimates_in_a_row(&children);
        self.replace(index, children, estimates);
    }

    /// Whether the entry at `index` is to be branched on just as the search would, without a group.
    fn is_routine(&self, index: usize) -> bool {
        let own = &self.entries[index];
        let suits_search = self.components[own.component].suits_search(own);
        let are_enough = self.open.count >= self.parts;
        suits_search && are_enough && !own.is_symmetric() && self.needs_branching(own)
    }

    /// Replaces the routine entries at `indices` by their children, on all threads.
    fn refine_together(&mut self, indices: Vec<usize>) {
        let with_seed = |index| (index, self.sampler.rng.u64(..));
        let seeded: Vec<(usize, u64)> = indices.into_iter().map(with_seed).collect();
        let explore = |&(index, seed): &(usize, u64)| {
            let mut scout = self.scout(seed);
            let (children, best) = scout.branch(&self.entries[index], &NamedOrbits::default());
            let estimates = scout.estimates_in_a_row(&children);
            (children, estimates, best, scout.sampler.searcher.work)
        };
        let explored = threads::map(self.context.threads, &seeded, explore);
        for ((index, _), (children, estimates, best, work)) in seeded.into_iter().zip(explored) {
            self.components[self.entries[index].component].offer(&best);
            self.sampler.searcher.work += work;
            self.replace(index, children, estimates);
        }
    }

    /// Branches until there are enough subproblems and all are small, or until a limit.
    pub fn branch_out(&mut self) {
        while !self.is_over() {
            let mut routine = Vec::new();
            while routine.len() < BATCH.get()
                && let Some(index) = self.next_largest_if(Self::is_routine)
            {
                routine.push(index);
            }
            if !routine.is_empty() {
                self.refine_together(routine);
                continue;
            }
            let Some(index) = self.next_largest_if(|_, _| true) else {
                return;
            };
            if self.needs_branching(&self.entries[index]) {
                self.refine(index);
            }
        }
    }
}
