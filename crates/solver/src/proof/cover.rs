//! Fractional covers by cliques, which bound a component without a search.
//!
//! Let each clique C have a multiplier y(C) ≥ 0, and let r(v) = max(0, w(v) − Σ y(C)), summed over
//! the cliques that contain v. A stable set meets each clique at most once, so it weighs at most
//! Σ y(C) + Σ r(v).

use stabsym_algorithms::search::cliques::greedy_cover;
use stabsym_algorithms::search::partition::Partition;
use stabsym_base::graph::{Graph, Vertex, Weight};

use super::syntax::Coefficient;

/// Cliques with rational multipliers.
#[derive(Clone, Debug)]
pub struct FractionalCover {
    /// The cliques, each with the positive numerator of its multiplier.
    pub cliques: Vec<(Vec<Vertex>, Coefficient)>,
    /// The denominator of all multipliers.
    pub denominator: Coefficient,
}

impl FractionalCover {
    /// The cover from one greedy pass, for a graph of any size.
    pub fn greedy(graph: &Graph) -> Self {
        let mut cliques = Vec::new();
        greedy_cover(graph, |members, amount| {
            cliques.push((members.to_vec(), amount.into()))
        });
        Self {
            cliques,
            denominator: 1,
        }
    }

    /// The cover in which the multiplier of each of `cliques` is the weight of its heaviest vertex.
    pub fn of_partition(graph: &Graph, cliques: &Partition) -> Self {
        let with_multiplier = |members: &Vec<Vertex>| {
            let heaviest = members.iter().map(|&v| graph.weight(v)).max()?;
            Some((members.clone(), heaviest.into()))
        };
        Self {
            cliques: cliques.iter().filter_map(with_multiplier).collect(),
            denominator: 1,
        }
    }

    /// The number of edges from which its cliques are derived.
    pub fn edge_count(&self) -> usize {
        let edges = |(members, _): &(Vec<Vertex>, _)| members.len() * (members.len() - 1) / 2;
        self.cliques.iter().map(edges).sum()
    }

    /// No stable set of `graph` weighs more.
    pub fn bound(&self, graph: &Graph) -> Weight {
        let scaled = |&weight: &Weight| Coefficient::from(weight) * self.denominator;
        let mut residuals: Vec<Coefficient> = graph.weights().iter().map(scaled).collect();
        let mut total = 0;
        for (members, multiplier) in &self.cliques {
            assert!(*multiplier > 0);
            total += multiplier;
            for &v in members {
                residuals[v as usize] -= multiplier;
            }
        }
        total += residuals
            .iter()
            .map(|&residual| residual.max(0))
            .sum::<Coefficient>();
        // Weights are whole, so the bound may be rounded down.
        (total / self.denominator).min(graph.positive_weight().into()) as Weight
    }
}
