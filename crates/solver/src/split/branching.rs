//! Branches on the largest subproblem until all are small. Each child has fewer candidates than its
//! parent.

use rustc_hash::FxHashMap;
use stabsym_algorithms::search::tree::orbital::{self, OrbitalBranching};
use stabsym_algorithms::search::tree::{Node, Subtree};
use stabsym_algorithms::symmetry::Group;
use stabsym_base::graph::{NONE, Vertex, bits};
use stabsym_base::threads;
use stabsym_base::tuning;

use super::frontier::Frontier;
use super::sampler::BATCH;
use super::subproblem::Subproblem;
use crate::task::component::{DENSE, LARGE_GROUP};

tuning! {
    /// A larger subproblem whose bound cannot beat the incumbent is not branched on, since finding
    /// its group would take seconds.
    LARGE_SETTLED: usize = 1000, "vertices";
}

/// The least decimal logarithm of a group's order that is stored for a node of the orbital
/// branching. It makes a worker look for the group, even where the samples show no saving.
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

    /// The search's own orbital branching, with `parent` as its root.
    fn orbital(&mut self, parent: &Subproblem, group: &Group) -> Option<OrbitalBranching> {
        let component = &self.components[parent.component];
        let root = component.node(parent)?;
        let candidates = parent.candidates();
        let place = |name: &Vertex| candidates.partition_point(|other| other < name) as Vertex;
        let order: Vec<Vertex> = root.subgraph.names.iter().map(place).collect();
        let generators = orbital::generators_of(group, &mut self.sampler.rng).restricted(&order);
        let pairs = self.context.config.pairs;
        Some(OrbitalBranching::new(
            root,
            generators,
            pairs,
            component.resort,
            self.context.seed,
        ))
    }

    /// Follows the orbital branching down from the entry at `index`, for as long as the nodes are
    /// large. Once all sets with a pair of vertices are in earlier subtrees, every image of the pair
    /// becomes an edge. The children keep those edges, without which they can take many times as
    /// long. Returns `false`, and changes nothing, if even the first child is too deep to sample.
    fn descend(&mut self, index: usize, group: &Group) -> bool {
        let parent = self.entries[index].clone();
        let component = &self.components[parent.component];
        let Some(mut branching) = self.orbital(&parent, group) else {
            return false;
        };
        let plain = |node: Node| parent.narrowed(component.subtree(&node, 0.0));
        let symmetric = |(node, saving): (Node, f64)| {
            parent.narrowed(component.subtree(&node, saving.log10().max(SOME_SYMMETRY)))
        };
        // The threshold follows the open work, which leaves out the parent from here on. The largest
        // subtrees come first, so it soon has its order of magnitude.
        self.set_open(index, false);
        let first_child = self.entries.len();
        // No decision depends on the estimate of a leaf, so leaves are sampled in batches.
        let mut leaves = Vec::new();
        while !branching.is_done() {
            let has_children = self.entries.len() > first_child;
            let has_enough = has_children && self.open.unsuited > self.parts;
            if self.is_over() || self.sampler.is_exhausted() || has_enough {
                if has_children {
                    // These subtrees hold every set that the children so far do not.
                    let rest = branching.remainder().map(symmetric);
                    self.add_children(rest.filter(|rest| rest.size() > 0).collect());
                }
                break;
            }

            let depth = branching.depth();
            let leaf = branching.step(&mut self.sampler.searcher, &component.incumbent);
            let went_deeper = branching.depth() > depth;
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
                None if has_children && went_deeper => branching.remainder().last().map(symmetric),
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
                branching.give_away();
            }
            self.add(child);
        }
        let has_children = self.entries.len() > first_child;
        if has_children {
            self.add_leaves(leaves, self.entries[first_child].work);
        }
        // Without children, the parent stays open and nothing is lost.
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
            // Without branches, the search's bound shows that no set in the child beats `target`.
            if !searcher.branches(&child, target).is_empty() {
                children.push(at(&child, orbits.log_stabiliser(&orbit)));
            }
            // The group maps any set with a vertex of the orbit to an equally heavy one with `v`.
            // Only whole orbits are removed, so it still acts on what is left of the node.
            for u in orbit {
                bits::remove(&mut node.alive, place[u as usize]);
            }
            if self.stop.requested() {
                children.push(at(&node, orbits.log_order));
                break;
            }
        }
        // Only samples count against the sampler's budget.
        searcher.work = work_before;
        (children, best)
    }

    /// Two children: the vertex v with the largest w(N(v)) - w(v) is taken, or its orbit is left out.
    fn halve(&self, parent: &Subproblem, orbits: &NamedOrbits) -> Vec<Subproblem> {
        let component = &self.components[parent.component];
        let graph = component.graph_of(parent);
        let excluded_weight = |&v: &Vertex| graph.weight_of(graph.neighbours(v)) - graph.weight(v);
        let Some(place) = graph.vertices().max_by_key(excluded_weight) else {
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
        // With this offer, a child without candidates can be dropped.
        component.offer(&with_vertex.taken);
        // A set that meets the orbit has an image with `v`, of the same weight, in the first child.
        debug_assert!(orbit.is_sorted() && orbit.contains(&v));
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
        // A worker drops it at once, by its bound.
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
        let estimates = self.interpolated_estimates(&children);
        self.replace(index, children, estimates);
    }

    /// Whether the entry at `index` is to be branched on just as the search would, without a group.
    fn has_plain_branching(&self, index: usize) -> bool {
        let own = &self.entries[index];
        let suits_search = self.components[own.component].suits_search(own);
        let are_enough = self.open.count >= self.parts;
        suits_search && are_enough && !own.is_symmetric() && self.needs_branching(own)
    }

    /// Replaces the entries at `indices`, which have plain branching, by their children, on all threads.
    fn refine_together(&mut self, indices: Vec<usize>) {
        let with_seed = |index| (index, self.sampler.rng.u64(..));
        let seeded: Vec<(usize, u64)> = indices.into_iter().map(with_seed).collect();
        let explore = |&(index, seed): &(usize, u64)| {
            let mut scratch = self.scratch_copy(seed);
            let (children, best) = scratch.branch(&self.entries[index], &NamedOrbits::default());
            let estimates = scratch.interpolated_estimates(&children);
            (children, estimates, best, scratch.sampler.searcher.work)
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
            let mut batch = Vec::new();
            while batch.len() < BATCH.get()
                && let Some(index) = self.next_largest_if(Self::has_plain_branching)
            {
                batch.push(index);
            }
            if !batch.is_empty() {
                self.refine_together(batch);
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
