//! Derives the bound of one node of the search.

use stabsym_algorithms::node_bound::NodeBound;
use stabsym_base::graph::Weight;

use super::claim::Names;
use super::conflicts::{Clique, Refuter};
use super::syntax::{Coefficient, Id, Operand, Sum, Writer};

/// Derives the bounds of nodes, with buffers that are reused.
#[derive(Default)]
pub struct BoundWriter {
    /// The inequality of each clique, once a conflict has needed it as a constraint of its own.
    inequalities: Vec<Option<Operand>>,
    refuter: Refuter,
}

impl BoundWriter {
    /// Derives the sum of the inequalities of `bound`, each times `unit`, unless it has none.
    pub fn derive(
        &mut self,
        out: &mut Writer,
        names: Names,
        bound: &NodeBound,
        unit: Weight,
    ) -> Option<Id> {
        self.inequalities.clear();
        self.inequalities.resize(bound.clique_count(), None);
        let mut conflicts = Vec::new();
        for (indices, multiplier) in bound.conflicts() {
            let clique = |&index: &usize| {
                let members = bound.members(index);
                let derive = || names.clique(out, members);
                let at_most_one = *self.inequalities[index].get_or_insert_with(derive);
                Clique {
                    members,
                    at_most_one,
                }
            };
            let cliques: Vec<Clique> = indices.iter().map(clique).collect();
            conflicts.push((self.refuter.derive(out, names, &cliques), multiplier));
        }
        if bound.multipliers().is_empty() && conflicts.is_empty() {
            return None;
        }

        let factor = |multiplier: Weight| Coefficient::from(multiplier) * Coefficient::from(unit);
        out.word("pol");
        let mut sum = Sum::default();
        for &(index, multiplier) in bound.multipliers() {
            if let Some(inequality) = self.inequalities[index] {
                sum.add(out, factor(multiplier), inequality);
            } else {
                names.write_clique(out, bound.members(index));
                out.times(factor(multiplier));
                sum.count(out);
            }
        }
        for (id, multiplier) in conflicts {
            sum.add(out, factor(multiplier), Operand::Known(id));
        }
        sum.end(out);
        Some(out.end_rule())
    }
}
