//! The refutation of a claim by a search tree.
//!
//! Each open node, with the taken vertices T and the candidates P, has one constraint: if the claim
//! holds and T is in the set, then Σ w(v) · x(v) > target − w(T), summed over P. A child's follows
//! from its parent's by adding edges. Once the node's bound covers all candidates that are left,
//! the two add up to the clause that T is not in the set. Every step names what it rests on, so the
//! checker's work for a node does not grow with the graph.

use stabsym_algorithms::node_bound::NodeBound;
use stabsym_algorithms::symmetry::ShallowSchreierTree;
use stabsym_algorithms::tracer::TreeTracer;
use stabsym_base::graph::{Vertex, Weight};

use super::claim::Claim;
use super::node_bound::BoundWriter;
use super::orbits::derive_orbit_cut;
use super::step::StepKind;
use super::syntax::{Coefficient, Id, Lit, Operand, Sum, no, ones};

/// A node that is not closed yet.
struct OpenNode {
    /// The weight of the vertex that leads to it.
    weight: Weight,
    /// The first constraint that is about it.
    first_id: Id,
    /// The constraint that its candidates weigh enough to exceed the target.
    improving: Id,
    /// The sum of its bound's inequalities.
    bound: Option<Id>,
    /// The cut and the vertices of the orbit that leaves it when the current child is closed.
    orbit: Option<(Id, Vec<Vertex>)>,
}

/// Follows the search of a component.
pub struct TreeProof<'l, 'a> {
    claim: Claim<'l, 'a>,
    /// The open nodes, from the root down.
    path: Vec<OpenNode>,
    /// For each of them, the negation of the claim or of the vertex that leads to it.
    guards: Vec<Lit>,
    bounds: BoundWriter,
}

impl<'l, 'a> TreeProof<'l, 'a> {
    /// Starts at the root, where every vertex is a candidate.
    pub fn new(mut claim: Claim<'l, 'a>) -> Self {
        let exceeds = claim.exceeds;
        let out = claim.parts().0;
        let improving = out.sum([(1, Operand::Known(exceeds))]);
        Self {
            path: vec![OpenNode {
                weight: 0,
                first_id: improving,
                improving,
                bound: None,
                orbit: None,
            }],
            guards: vec![no(claim.holds())],
            claim,
            bounds: BoundWriter::default(),
        }
    }

    fn current(&mut self) -> &mut OpenNode {
        self.path.last_mut().expect("the root stays open")
    }

    /// Derives that the set is not in the current node, and leaves that.
    fn refute_current(&mut self) -> (OpenNode, Id) {
        let node = self.path.pop().expect("a node is open");
        let out = self.claim.parts().0;
        out.note(StepKind::Node);
        let total = node.bound.map(|bound| out.add(node.improving, 1, bound));
        let hint = total.unwrap_or(node.improving);
        let refutation = out.implied_clause(self.guards.iter().copied(), [hint]);
        out.delete_range(node.first_id, refutation);
        self.guards.pop();
        (node, refutation)
    }

    /// Bounds the component, once the root's bound prunes all that is left of it.
    pub fn finish(mut self) {
        assert_eq!(self.path.len(), 1, "the search has left nodes open");
        let (_, refutation) = self.refute_current();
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

    fn stand_for_orbit(
        &mut self,
        schreier_tree: &ShallowSchreierTree,
        candidates: Option<&[Vertex]>,
    ) {
        let all: Vec<Vertex> = self.claim.graph.vertices().collect();
        let (out, names) = self.claim.parts();
        if candidates.is_some() {
            out.note(StepKind::LocalPermutation);
        }
        let moved = candidates.unwrap_or(&all);
        let cut = derive_orbit_cut(out, names.variables, schreier_tree, &self.guards, moved);
        self.current().orbit = Some((cut, schreier_tree.orbit.clone()));
    }

    fn take(&mut self, v: Vertex, excluded: &[Vertex]) {
        let graph = self.claim.graph;
        let inherited = self.current().improving;
        let (out, names) = self.claim.parts();
        // Weakening drops the term of v and lowers the degree by w(v). Adding w(u) times the edge
        // {u, v} cancels the term of each excluded u.
        out.word("pol");
        out.id(inherited);
        out.variable(names.variable(v));
        out.word(" w");
        if !excluded.is_empty() {
            let mut sum = Sum::default();
            for &u in excluded {
                sum.add(
                    out,
                    graph.weight(u).into(),
                    Operand::Known(names.edge(v, u)),
                );
            }
            sum.end(out);
            out.word(" +");
        }
        let improving = out.end_rule();
        self.guards.push(no(names.variable(v)));
        self.path.push(OpenNode {
            weight: graph.weight(v),
            first_id: improving,
            improving,
            bound: None,
            orbit: None,
        });
    }

    fn close(&mut self) {
        let (child, mut refutation) = self.refute_current();
        let parent = self.path.last_mut().expect("a child has a parent");
        let (out, names) = self.claim.parts();
        if let Some((cut, orbit)) = parent.orbit.take() {
            // A set that meets the orbit may be taken to contain the child's vertex, which is
            // refuted.
            out.note(StepKind::Orbit);
            let size = orbit.len() as Coefficient;
            let absent = orbit.iter().map(|&v| no(names.variable(v)));
            let guards = self.guards.iter().map(|&literal| (size, literal));
            let of_orbit = out.implied(guards.chain(ones(absent)), size, [refutation, cut]);
            out.delete([cut, refutation]);
            refutation = of_orbit;
        }
        // This cancels the terms of the refuted vertices, which all have the child's weight.
        let improving = out.add(parent.improving, child.weight.into(), refutation);
        out.delete([std::mem::replace(&mut parent.improving, improving)]);
    }
}
