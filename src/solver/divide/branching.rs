//! The ways in which the frontier branches on a subproblem. Each child has fewer candidates than its parent.

use rustc_hash::FxHashMap;

use super::frontier::Frontier;
use super::{Component, Subproblem};
use crate::graph::{NONE, Vertex, Weight, bits};
use crate::search::tree::Node;
use crate::search::tree::orbital::{self, Orbital};
use crate::solver::tree_engine::{DENSE, LARGE_GROUP};
use crate::symmetry::Group;

/// The orbits of a subproblem's group, in the component's vertices.
struct Symmetry {
    log_order: f64,
    orbits: Vec<Vec<Vertex>>,
    orbit_of: FxHashMap<Vertex, usize>,
}

impl Symmetry {
    fn new(group: Option<&Group>, candidates: &[Vertex]) -> Self {
        let mut orbits = group.map_or(Vec::new(), |group| group.orbits().lists());
        orbits
            .iter_mut()
            .flatten()
            .for_each(|v| *v = candidates[*v as usize]);
        let orbit_of = orbits
            .iter()
            .enumerate()
            .flat_map(|(index, orbit)| orbit.iter().map(move |&v| (v, index)))
            .collect();
        Self {
            log_order: group.map_or(0.0, Group::log_order),
            orbits,
            orbit_of,
        }
    }

    fn orbit(&self, v: Vertex) -> Vec<Vertex> {
        self.orbit_of
            .get(&v)
            .map_or(vec![v], |&index| self.orbits[index].clone())
    }

    fn of_stabiliser(&self, orbit: &[Vertex]) -> f64 {
        self.log_order - (orbit.len() as f64).log10()
    }
}

impl Frontier<'_> {
    fn group(&self, parent: &Subproblem) -> Option<Group> {
        let stop = self
            .stop
            .within_seconds(self.context.config.symmetry_seconds);
        let graph = parent
            .is_symmetric()
            .then(|| self.components[parent.component].graph_of(parent))?;
        Group::of(&graph, &|| stop.requested())
    }

    /// Follows the search's own orbital branching down from the entry at `index`, for as long as the nodes are large.
    /// Its subtrees keep the edges that exhausted pairs give, without which they can take many times as long.
    /// Returns whether it did; it does not if even the first subtree is too deep to sample.
    fn descend(&mut self, index: usize, group: &Group) -> bool {
        let (parent, first) = (self.entries[index].clone(), self.entries.len());
        let (component, candidates) = (&self.components[parent.component], parent.candidates());
        let Some(root) = component.node(&parent) else {
            return false;
        };
        let order: Vec<Vertex> = root
            .piece
            .names
            .iter()
            .map(|v| candidates.partition_point(|u| u < v) as Vertex)
            .collect();
        let pool = orbital::pool_of(group, &mut self.rng).restricted(&order);
        let mut top = Orbital::new(
            root,
            pool,
            self.context.config.pairs,
            component.resort,
            self.context.seed,
        );
        let symmetric = |(node, saving): (Node, f64)| {
            component.joined_at(&parent, &node, saving.log10().max(0.2))
        };
        // The largest subtrees come first, so those added so far soon tell what is large.
        self.set_open(index, false);
        while !top.is_done() {
            let (started, depth, before) =
                (self.entries.len() > first, top.depth(), self.kernel.work);
            if self.is_over() || self.budget == 0 || (started && self.open.2 > self.parts) {
                if started {
                    self.add_children(
                        top.remainder()
                            .map(symmetric)
                            .filter(|rest| rest.size() > 0)
                            .collect(),
                    );
                }
                break;
            }
            let leaf = top.step(&mut self.kernel, &component.incumbent);
            self.budget = self.budget.saturating_sub(self.kernel.work - before);
            let deeper = top.depth() > depth;
            let mut child = match (
                leaf,
                (started && deeper)
                    .then(|| top.remainder().last())
                    .flatten(),
            ) {
                (Some(node), _) => component.joined_at(&parent, &node, 0.0),
                (None, Some(frame)) => symmetric(frame),
                (None, None) => continue,
            };
            match self.estimate(&child) {
                work if deeper && work.is_none_or(|work| work > self.threshold()) => continue,
                Some(work) => (child.work, child.guessed) = (work, false),
                None if started => child.work = self.entries[first].work,
                None => break,
            }
            if deeper {
                top.give_away();
            }
            self.add(child);
        }
        let done = self.entries.len() > first;
        self.set_open(index, !done);
        done
    }

    /// The children that the bit-parallel search would visit, one for each orbit that it branches on.
    fn branch(&mut self, parent: &Subproblem, symmetry: &Symmetry) -> Vec<Subproblem> {
        let component @ Component {
            graph, incumbent, ..
        } = &self.components[parent.component];
        let Some(mut node) = component.node(parent) else {
            return Vec::new();
        };
        let at = |node: &Node, symmetry: f64| match parent.edges.is_empty() {
            true => parent.at(node, symmetry),
            false => component.joined_at(parent, node, symmetry),
        };
        let (mut children, mut place) = (Vec::new(), vec![NONE; graph.n()]);
        node.piece
            .names
            .iter()
            .zip(0..)
            .for_each(|(&v, i)| place[v as usize] = i);
        while let Some(&v) = self.kernel.branches(&node, incumbent.target()).last() {
            let (child, orbit) = (node.child(v), symmetry.orbit(node.piece.names[v as usize]));
            incumbent.offer(child.weight, || child.taken.clone());
            if !self.kernel.branches(&child, incumbent.target()).is_empty() {
                children.push(at(&child, symmetry.of_stabiliser(&orbit)));
            }
            orbit
                .iter()
                .for_each(|&u| bits::remove(&mut node.alive, place[u as usize]));
            if self.stop.requested() {
                children.push(at(&node, symmetry.log_order));
                break;
            }
        }
        children
    }

    /// Two children: the vertex that excludes the most is taken, or its orbit is left out.
    fn halve(&self, parent: &Subproblem, symmetry: &Symmetry) -> Vec<Subproblem> {
        let component = &self.components[parent.component];
        let (graph, candidates) = (&component.graph, parent.candidates());
        let excluded = |v: Vertex| {
            graph
                .neighbours(v)
                .iter()
                .filter(|&&u| bits::has(&parent.candidates, u))
        };
        let pressure = |v: &&Vertex| {
            excluded(**v).map(|&u| graph.weight(u)).sum::<Weight>() - graph.weight(**v)
        };
        let Some(&v) = candidates.iter().max_by_key(pressure) else {
            return Vec::new();
        };
        let (taken, orbit) = ([&parent.taken[..], &[v]].concat(), symmetry.orbit(v));
        component.offer(&taken);
        let compatible = candidates
            .iter()
            .copied()
            .filter(|&u| u != v && !graph.adjacent(v, u));
        let with = parent.narrowed(taken, compatible, symmetry.of_stabiliser(&orbit));
        let mut without = parent.narrowed(parent.taken.clone(), candidates, symmetry.log_order);
        orbit
            .iter()
            .for_each(|&u| bits::remove(&mut without.candidates, u));
        [with, without]
            .into_iter()
            .filter(|child| child.size() > 0)
            .collect()
    }

    /// Branches on the entry at `index`, if it is too large or there are too few.
    pub(super) fn refine(&mut self, index: usize) {
        let (parent, (_, count, coarse)) = (self.entries[index].clone(), self.open);
        let (few, large) = (
            count < self.parts,
            parent.work > self.threshold() && self.parts > 1,
        );
        // The other engines start anew on each subproblem, so those are kept to one per part.
        let suited = self.components[parent.component].suits_search(&parent);
        // Its bound settles it, and on a large graph each further group would cost seconds.
        let settled = parent.bound <= self.components[parent.component].incumbent.target()
            && parent.size() > 1000;
        if settled || !(few || (large && (suited || coarse < self.parts))) {
            return;
        }
        let (group, dense) = (
            self.group(&parent),
            self.components[parent.component].graph.density() >= DENSE,
        );
        if let Some(group) = group
            .as_ref()
            .filter(|group| group.log_order() >= LARGE_GROUP && (suited || dense))
            && self.descend(index, group)
        {
            return;
        }
        let symmetry = Symmetry::new(group.as_ref(), &parent.candidates());
        let mut children = if suited {
            self.branch(&parent, &symmetry)
        } else {
            Vec::new()
        };
        if children.is_empty() && (few || !suited) {
            children = self.halve(&parent, &symmetry);
        }
        // One without children stays: to solve it is a worker's job.
        if !children.is_empty() {
            self.add_children(children);
            self.set_open(index, false);
        }
    }
}
