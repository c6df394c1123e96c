//! The cut behind every use of an automorphism: if the set meets an orbit, it holds a chosen
//! vertex.
//!
//! Orbital branching derives it for a node, and SST presolving for each leader.

use stabsym_algorithms::symmetry::{Halt, ShallowSchreierTree};
use stabsym_base::graph::Vertex;

use super::log::ProofLog;
use super::step::StepKind;
use super::syntax::{Coefficient, Id, Lit, Substitution, Variable, Writer, no, ones, yes};

/// Derives that a set which meets the orbit of `schreier_tree` holds its first vertex, unless one
/// of `guards` is true. The witnesses move only the vertices `moved`, a union of orbits.
///
/// Let R(i) be the vertices that the first i permutations of the Schreier tree reach. From the last
/// to the first, it derives that a set which meets the orbit meets R(i). The witness is permutation
/// i + 1, whose inverse maps a set that meets R(i + 1) but not R(i) to one that meets R(i).
pub fn derive_orbit_cut(
    out: &mut Writer,
    variables: &[Variable],
    schreier_tree: &ShallowSchreierTree,
    guards: &[Lit],
    moved: &[Vertex],
) -> Id {
    let variable = |&v: &Vertex| variables[v as usize];
    let mut cut = None;
    // Each cut implies the one before it, which can then be deleted.
    for label in schreier_tree.labels.iter().rev() {
        out.note(StepKind::Permutation);
        let (front, rest) = schreier_tree.orbit.split_at(label.reached_before);
        let degree = rest.len() as Coefficient;
        let suffices = front.iter().map(variable).map(yes);
        let suffices = suffices.chain(guards.iter().copied());
        let terms = suffices
            .map(|literal| (degree, literal))
            .chain(ones(rest.iter().map(variable).map(no)));
        let images = moved.iter().map(|v| (v, &label.images[*v as usize]));
        let witness = images
            .filter(|(v, image)| v != image)
            .map(|(v, image)| Substitution::Copy(variable(v), variable(image)));
        let sharper = out.redundant(terms, degree, witness);
        out.delete(cut.replace(sharper));
    }
    cut.expect("an orbit of one vertex needs no cut")
}

impl ProofLog<'_> {
    /// One round of SST presolving on the current graph. Each of `schreier_trees` leads from a
    /// leader to its followers, and fixes the earlier leaders. Their cuts imply the rest, and are
    /// then dropped.
    ///
    /// Returns how many of `added` became edges before `halt`, or `None` if nothing has changed.
    pub fn presolve(
        &mut self,
        schreier_trees: &[ShallowSchreierTree],
        deleted: &[Vertex],
        added: &[(Vertex, Vertex)],
        halt: Halt,
    ) -> Option<usize> {
        let all: Vec<Vertex> = (0..self.variables.len() as Vertex).collect();
        let derive = |schreier_tree| {
            derive_orbit_cut(&mut self.out, &self.variables, schreier_tree, &[], &all)
        };
        let cuts: Vec<Id> = schreier_trees
            .iter()
            .take_while(|_| !halt())
            .map(derive)
            .collect();
        if cuts.len() < schreier_trees.len() {
            self.out.delete(cuts);
            return None;
        }
        for &v in deleted {
            self.out.note(StepKind::SstDeletion);
            let v = self.variable(v);
            let unit = self.out.propagated([no(v)]);
            self.exclude(v, unit);
        }
        // Each edge follows from the cuts by itself, so the list may end anywhere.
        let mut count = 0;
        for &(u, v) in added.iter().take_while(|_| !halt()) {
            self.out.note(StepKind::SstAddition);
            let (u, v) = (self.variable(u), self.variable(v));
            let edge = self.out.propagated([no(u), no(v)]);
            self.out.move_to_core([edge]);
            self.edges.add(u, v, edge);
            count += 1;
        }
        self.out.delete(cuts);
        Some(count)
    }
}
