//! The refutation of a claim by a search tree.
//!
//! Each open node has one constraint: if the claim holds and the node's vertices are taken, its
//! candidates make up the rest of the weight. A child's follows from its parent's by adding edges.
//! When only candidates are left that the node's bound pays for, the two add up to the clause that
//! its vertices are not all taken. Every step names what it rests on, so the checker's work for a
//! node does not grow with the graph.

use super::claim::Claim;
use super::node_bound::BoundWriter;
use super::orbits::derive_orbit_cut;
use super::step::StepKind;
use super::syntax::{Amount, Fact, Id, Lit, Sum, no, ones};
use crate::graph::{Vertex, Weight};
use crate::search::tree::NodeBound;
use crate::symmetry::Ladder;
use crate::tracer::TreeTracer;

/// A node that is not closed yet.
struct Open {
    /// The weight of the vertex that leads to it.
    weight: Weight,
    /// The first constraint that is about it.
    first_id: Id,
    /// The constraint that its candidates make up the weight.
    demand: Id,
    /// The sum of its bound's inequalities.
    bound: Option<Id>,
    /// The cut and the vertices of the orbit that leaves it when the current child is closed.
    orbit: Option<(Id, Vec<Vertex>)>,
}

/// Follows the search of a component.
pub struct TreeProof<'l, 'a> {
    claim: Claim<'l, 'a>,
    /// The open nodes, from the root down.
    path: Vec<Open>,
    /// For each of them, the literal that says that the set is not in it.
    escapes: Vec<Lit>,
    bounds: BoundWriter,
}

impl<'l, 'a> TreeProof<'l, 'a> {
    /// Starts at the root, where every vertex is a candidate.
    pub fn new(mut claim: Claim<'l, 'a>) -> Self {
        let exceeds = claim.exceeds;
        let out = claim.parts().0;
        let demand = out.sum([(1, Fact::Known(exceeds))]);
        Self {
            path: vec![Open {
                weight: 0,
                first_id: demand,
                demand,
                bound: None,
                orbit: None,
            }],
            escapes: vec![no(claim.holds())],
            claim,
            bounds: BoundWriter::default(),
        }
    }

    fn current(&mut self) -> &mut Open {
        self.path.last_mut().expect("the root stays open")
    }

    /// Derives that the set is not in the current node, and leaves that.
    fn deny_current(&mut self) -> (Open, Id) {
        let node = self.path.pop().expect("a node is open");
        let out = self.claim.parts().0;
        out.note(StepKind::Node);
        let total = node.bound.map(|bound| out.add(node.demand, 1, bound));
        let hint = total.unwrap_or(node.demand);
        let denial = out.implied_clause(self.escapes.iter().copied(), [hint]);
        out.delete_range(node.first_id, denial);
        self.escapes.pop();
        (node, denial)
    }

    /// Bounds the component, once the root's bound pays for all that is left of it.
    pub fn finish(mut self) {
        assert_eq!(self.path.len(), 1, "the search has left nodes open");
        let (_, refutation) = self.deny_current();
        self.claim.settle(refutation);
    }

    /// Gives the search up.
    pub fn withdraw(self) {
        self.claim.withdraw();
    }
}

impl TreeTracer for TreeProof<'_, '_> {
    fn bounded(&mut self, bound: &NodeBound, unit: Weight) {
        let (out, names) = self.claim.parts();
        let bound = self.bounds.derive(out, names, bound, unit);
        self.current().bound = bound;
    }

    fn stand_for_orbit(&mut self, ladder: &Ladder, candidates: Option<&[Vertex]>) {
        let all: Vec<Vertex> = self.claim.graph.vertices().collect();
        let (out, names) = self.claim.parts();
        if candidates.is_some() {
            out.note(StepKind::LocalPermutation);
        }
        let moved = candidates.unwrap_or(&all);
        let cut = derive_orbit_cut(out, names.variables, ladder, &self.escapes, moved);
        self.current().orbit = Some((cut, ladder.orbit.clone()));
    }

    fn take(&mut self, v: Vertex, excluded: &[Vertex]) {
        let graph = self.claim.graph;
        let inherited = self.current().demand;
        let (out, names) = self.claim.parts();
        out.word("pol");
        out.id(inherited);
        out.variable(names.variable(v));
        out.word(" w");
        if !excluded.is_empty() {
            let mut sum = Sum::default();
            for &u in excluded {
                sum.add(out, graph.weight(u).into(), Fact::Known(names.edge(v, u)));
            }
            sum.end(out);
            out.word(" +");
        }
        let demand = out.end_rule();
        self.escapes.push(no(names.variable(v)));
        self.path.push(Open {
            weight: graph.weight(v),
            first_id: demand,
            demand,
            bound: None,
            orbit: None,
        });
    }

    fn close(&mut self) {
        let (child, mut denial) = self.deny_current();
        let parent = self.path.last_mut().expect("a child has a parent");
        let (out, names) = self.claim.parts();
        if let Some((cut, orbit)) = parent.orbit.take() {
            out.note(StepKind::Orbit);
            let size = orbit.len() as Amount;
            let absent = orbit.iter().map(|&v| no(names.variable(v)));
            let escapes = self.escapes.iter().map(|&literal| (size, literal));
            let of_orbit = out.implied(escapes.chain(ones(absent)), size, [denial, cut]);
            out.delete([cut, denial]);
            denial = of_orbit;
        }
        let demand = out.add(parent.demand, child.weight.into(), denial);
        out.delete([std::mem::replace(&mut parent.demand, demand)]);
    }
}
