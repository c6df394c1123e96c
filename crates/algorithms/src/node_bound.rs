//! What the tree search tells a proof about the bound of a node.

use std::ops::Range;

use stabsym_base::graph::{Vertex, Weight, bits};

/// The bound of one node, as a weighted sum of inequalities. Cliques are referred to by their
/// index.
#[derive(Default)]
pub struct NodeBound {
    pub(crate) members: Vec<Vertex>,
    /// The place of each clique in `members`.
    pub(crate) cliques: Vec<Range<usize>>,
    pub(crate) multipliers: Vec<(usize, Weight)>,
    /// The place of each conflict in `in_conflicts`, and its multiplier.
    pub(crate) conflicts: Vec<(Range<usize>, Weight)>,
    pub(crate) in_conflicts: Vec<usize>,
}

impl NodeBound {
    /// The number of cliques.
    pub fn clique_count(&self) -> usize {
        self.cliques.len()
    }

    /// The vertices of `clique`.
    pub fn members(&self, clique: usize) -> &[Vertex] {
        &self.members[self.cliques[clique].clone()]
    }

    /// The cliques C whose inequality x(C) ≤ 1 is in the sum, each with its multiplier.
    pub fn multipliers(&self) -> &[(usize, Weight)] {
        &self.multipliers
    }

    /// The conflicts, each with its multiplier. A conflict is k cliques that no stable set meets
    /// all of, so that x(C₁) + … + x(Cₖ) ≤ k − 1. Each vertex of the last contradicts the others.
    pub fn conflicts(&self) -> impl Iterator<Item = (&[usize], Weight)> {
        let conflicts = self.conflicts.iter();
        conflicts.map(|(cliques, multiplier)| (&self.in_conflicts[cliques.clone()], *multiplier))
    }

    pub(crate) fn add_clique(&mut self, set: &[u64]) -> usize {
        let start = self.members.len();
        self.members.extend(bits::ones(set));
        self.cliques.push(start..self.members.len());
        self.cliques.len() - 1
    }
}
