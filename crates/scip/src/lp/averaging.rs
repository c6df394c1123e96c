//! A bound from subgraphs, averaged over a group.
//!
//! Let no stable set weigh more than `b` in the subgraph `H`. The same holds in every image of `H`,
//! and the images cover all vertices of an orbit `O` equally often. So a stable set `S` with
//! `x(O) = |S ∩ O| / |O|` satisfies `Σ w(H ∩ O) · x(O) ≤ b`, summed over the orbits.
//!
//! An LP over the orbits proposes a multiplier for each such row, and their bound is added up in
//! integers. With one orbit, that is α(G) ≤ α(H) · n / |H|.

use stabsym_base::error::Result;
use stabsym_base::graph::{Graph, Vertex, Weight};
use stabsym_base::work::Spend;

use crate::scip::simplex::{Algorithm, Simplex};

/// A multiplier of 1. A sum of weights has 62 bits, and at most one multiplier for each orbit is
/// positive, so with multipliers up to [`MAX_MULTIPLIER`] no sum overflows.
const ONE: i128 = 1 << 32;
/// No row needs more: that many images of one vertex cover any orbit.
const MAX_MULTIPLIER: f64 = (1 << 20) as f64;
/// The most orbits, for the same reason.
pub const MAX_ORBITS: usize = 1 << 10;

/// How a subgraph is spread over the orbits. Its row depends on nothing else.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct OrbitProfile {
    /// The number of its vertices.
    pub size: usize,
    /// Its weight in each orbit.
    weights: Vec<Weight>,
}

/// The rows so far, and the best that they prove.
pub struct Averaging<'a> {
    graph: &'a Graph,
    orbit_of: Vec<usize>,
    /// The weight of each orbit.
    totals: Vec<Weight>,
    /// Each subgraph, with a weight that no stable set in it exceeds.
    rows: Vec<(OrbitProfile, Weight)>,
    simplex: Simplex,
    /// The fraction of each orbit in the LP's solution.
    fractions: Vec<f64>,
}

/// What some rows prove.
pub struct Average {
    /// No stable set of the graph weighs more.
    pub bound: Weight,
    /// The size and the bound of each subgraph that this rests on.
    pub subgraphs: Vec<(usize, Weight)>,
}

impl<'a> Averaging<'a> {
    /// No rows yet, for the `orbits` of a group of automorphisms of `graph`.
    pub fn new(graph: &'a Graph, orbits: &[Vec<Vertex>]) -> Result<Self> {
        assert!(orbits.len() <= MAX_ORBITS);
        // The weight of a set is Σ w(O) · x(O) only if the orbits partition the vertices, and the
        // vertices of each weigh the same.
        assert_eq!(orbits.iter().map(Vec::len).sum::<usize>(), graph.n());
        let is_even = |orbit: &Vec<Vertex>| {
            orbit
                .iter()
                .all(|&v| graph.weight(v) == graph.weight(orbit[0]))
        };
        assert!(orbits.iter().all(is_even));
        let mut orbit_of = vec![0; graph.n()];
        for (index, orbit) in orbits.iter().enumerate() {
            for &v in orbit {
                orbit_of[v as usize] = index;
            }
        }
        let totals: Vec<Weight> = orbits.iter().map(|orbit| graph.weight_of(orbit)).collect();
        let whole = graph.positive_weight() as f64;
        let costs: Vec<f64> = totals.iter().map(|&total| total as f64 / whole).collect();
        let mut simplex = Simplex::new()?;
        simplex.add_columns(orbits.len(), 1.0)?;
        simplex.set_objective(&costs)?;
        Ok(Self {
            graph,
            orbit_of,
            totals,
            rows: Vec::new(),
            simplex,
            fractions: vec![1.0; orbits.len()],
        })
    }

    /// The profile of the subgraph on `members`.
    pub fn profile(&self, members: &[Vertex]) -> OrbitProfile {
        let mut weights = vec![0; self.totals.len()];
        for &v in members {
            weights[self.orbit_of[v as usize]] += self.graph.weight(v);
        }
        let size = members.len();
        OrbitProfile { size, weights }
    }

    /// The value `x(O)` of the LP's solution for the orbit of `v`.
    pub fn fraction(&self, v: Vertex) -> f64 {
        self.fractions[self.orbit_of[v as usize]]
    }

    fn load_of(&self, weights: &[Weight]) -> f64 {
        let terms = weights.iter().zip(&self.fractions);
        terms.map(|(&weight, x)| weight as f64 * x).sum()
    }

    /// The weight that the LP's solution has in a subgraph. A lower bound there cuts it off.
    pub fn load(&self, profile: &OrbitProfile) -> f64 {
        self.load_of(&profile.weights)
    }

    /// The weight of the LP's solution. This is an estimate, and proves nothing.
    pub fn value(&self) -> f64 {
        self.load_of(&self.totals)
    }

    /// Notes that no stable set in a subgraph with `profile` weighs more than `limit`.
    pub fn add(&mut self, profile: OrbitProfile, limit: Weight) -> Result<()> {
        let scale = limit as f64;
        let terms = profile.weights.iter().enumerate();
        let terms = terms.filter(|&(_, &weight)| weight > 0);
        let row = terms.map(|(orbit, &weight)| (orbit, weight as f64 / scale));
        self.simplex.add_rows([(row.collect(), 1.0)].into_iter())?;
        self.rows.push((profile, limit));
        Ok(())
    }

    /// The bound that the `proposed` multipliers prove, whatever they are.
    fn certify(&self, proposed: impl Iterator<Item = f64>) -> Average {
        // For y ≥ 0 and r(O) = w(O) − Σ y(H) · w(H ∩ O), a set weighs at most
        // Σ y(H) · b(H) + Σ r(O) · x(O), and 0 ≤ x(O) ≤ 1. A row that is skipped has y = 0, as has
        // one whose proposal is NaN.
        let mut reduced: Vec<i128> = self.totals.iter().map(|&w| ONE * i128::from(w)).collect();
        let mut sum = 0;
        let mut subgraphs = Vec::new();
        let used = self.rows.iter().zip(proposed).filter(|&(_, y)| y > 0.0);
        for ((profile, limit), multiplier) in used.take(MAX_ORBITS) {
            let multiplier = (multiplier.min(MAX_MULTIPLIER) * ONE as f64).ceil() as i128;
            sum += multiplier * i128::from(*limit);
            for (rest, &weight) in reduced.iter_mut().zip(&profile.weights) {
                *rest -= multiplier * i128::from(weight);
            }
            subgraphs.push((profile.size, *limit));
        }
        sum += reduced.iter().map(|&rest| rest.max(0)).sum::<i128>();
        // Every set weighs a multiple of the unit, so the bound may be rounded down to one.
        let unit = i128::from(self.graph.weight_unit());
        let bound = (sum / ONE / unit * unit).min(self.graph.positive_weight().into());
        Average {
            bound: bound as Weight,
            subgraphs,
        }
    }

    /// Solves the LP. There is no bound if `spend` says no, or the solver fails.
    pub fn solve(&mut self, spend: Spend) -> Result<Option<Average>> {
        let Some(solution) = self.simplex.solve(Algorithm::Dual, spend)? else {
            return Ok(None);
        };
        self.fractions = solution.values;
        let whole = self.graph.positive_weight() as f64;
        let unscaled =
            |(dual, (_, limit)): (&f64, &(OrbitProfile, Weight))| dual * whole / *limit as f64;
        let multipliers = solution.duals.iter().zip(&self.rows).map(unscaled);
        Ok(Some(self.certify(multipliers)))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use stabsym_algorithms::symmetry::Group;
    use stabsym_testing::{Weights, optimum, seeds, symmetric_graph};

    #[test]
    fn any_subgraphs_and_any_multipliers_give_a_true_bound() {
        let mut tight = 0;
        for seed in seeds(300) {
            let rng = &mut fastrand::Rng::with_seed(seed);
            let graph = symmetric_graph(seed, 18, Weights::positive(seed));
            let best = optimum(&graph);
            let orbits = Group::of(&graph, &|| false).unwrap().orbits().lists();
            let mut averaging = Averaging::new(&graph, &orbits).unwrap();
            for _ in 0..12 {
                let others = graph.vertices().filter(|&v| v > 0 && rng.u8(..4) > 0);
                let members: Vec<Vertex> = others.chain([0]).collect();
                let limit = optimum(&graph.induced(&members));
                averaging.add(averaging.profile(&members), limit).unwrap();
            }
            let bound = averaging.solve(&mut |_| true).unwrap().unwrap().bound;
            assert!(bound >= best, "seed {seed}");
            tight += usize::from(bound == best && best < graph.positive_weight());

            let absurd = |_| [rng.f64() - 0.3, f64::NAN, f64::INFINITY][rng.usize(..42) / 20];
            assert!(averaging.certify((0..12).map(absurd)).bound >= best);
        }
        assert!(tight > 50, "{tight}");
    }
}
