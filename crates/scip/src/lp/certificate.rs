//! A bound from multipliers on valid rows, added up in integers.
//!
//! Let every stable set `x` satisfy the rows `A x ≤ b`, and let `y ≥ 0` be any multipliers. With
//! the reduced weights `r = w − yA`, the weight of `x` is at most `y·b + r·x`. So the LP solver
//! only proposes `y`. If its answer is poor the bound is weak, but it is never false (Neumaier and
//! Shcherbina; CP-SAT does the same).

use stabsym_algorithms::cuts::Cut;
use stabsym_base::graph::{Graph, Vertex, Weight};

/// A weight times [`ONE`], which leaves room for a fraction. A weight has 62 bits, no multiplier
/// exceeds the heaviest weight, and the coefficients of all rows sum to far less than 2^40. So no
/// sum overflows.
pub type Scaled = i128;

/// A weight of 1 as a [`Scaled`].
pub const ONE: Scaled = 1 << 24;

/// `weight` as a [`Scaled`].
pub fn scaled(weight: Weight) -> Scaled {
    Scaled::from(weight) * ONE
}

/// What a node of the search allows a vertex.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Domain {
    /// It may join the set.
    Free,
    /// It is in the set.
    In,
    /// It is not.
    Out,
}

/// An inequality with positive integer coefficients that every stable set satisfies.
#[derive(Clone, Debug)]
pub struct Row {
    /// The vertices, with their coefficients.
    pub terms: Vec<(Vertex, u32)>,
    /// The right-hand side.
    pub limit: u32,
}

impl Row {
    /// `cut` in integers.
    pub fn of(cut: &Cut) -> Self {
        // Since x ≥ 0, rounding the coefficients down and the limit up keeps a cut valid.
        assert!(cut.terms.iter().all(|&(_, coefficient)| coefficient > 0.0));
        let terms = cut
            .terms
            .iter()
            .map(|&(v, coefficient)| (v, coefficient as u32));
        Self {
            terms: terms.collect(),
            limit: cut.limit.ceil() as u32,
        }
    }

    /// By how much `x` stays below the limit.
    pub fn slack(&self, x: &[f64]) -> f64 {
        let term = |&(v, coefficient): &(Vertex, u32)| f64::from(coefficient) * x[v as usize];
        f64::from(self.limit) - self.terms.iter().map(term).sum::<f64>()
    }
}

/// Multipliers, and what they prove about one node.
pub struct Certificate {
    /// One for each row.
    pub multipliers: Vec<Scaled>,
    /// The reduced weights `r = w − yA`. They may be negative.
    pub reduced: Vec<Scaled>,
    /// No stable set of the node weighs more.
    pub bound: Scaled,
}

impl Certificate {
    /// The bound from the `proposed` multipliers for `rows`, which may have any values.
    pub fn new(
        graph: &Graph,
        rows: &[Row],
        proposed: impl IntoIterator<Item = Scaled>,
        domains: &[Domain],
    ) -> Self {
        assert_eq!(
            domains.len(),
            graph.n(),
            "every vertex must count in the bound"
        );
        let mut reduced: Vec<Scaled> = graph.weights().iter().copied().map(scaled).collect();
        let heaviest = reduced.iter().copied().fold(0, Scaled::max);
        // The bound needs y ≥ 0. The cap only prevents overflow.
        let admissible = |multiplier: Scaled| multiplier.clamp(0, heaviest);
        let multipliers: Vec<Scaled> = proposed.into_iter().map(admissible).collect();

        let mut bound = 0;
        for (row, &multiplier) in rows.iter().zip(&multipliers) {
            if multiplier == 0 {
                continue;
            }
            bound += multiplier * Scaled::from(row.limit);
            for &(v, coefficient) in &row.terms {
                reduced[v as usize] -= multiplier * Scaled::from(coefficient);
            }
        }
        // w·x = y·Ax + r·x ≤ y·b + r·x, and each term of r·x is taken at its maximum over the
        // domain.
        for (&rest, domain) in reduced.iter().zip(domains) {
            bound += match domain {
                Domain::Free => rest.max(0),
                Domain::In => rest,
                Domain::Out => 0,
            };
        }
        Self {
            multipliers,
            reduced,
            bound,
        }
    }

    /// The bound, rounded down to the `unit` that divides every weight, and at most `known`.
    pub fn whole_bound(&self, unit: Weight, known: Weight) -> Weight {
        // Every set weighs a multiple of the unit, so none lies between the two values.
        assert!(unit > 0);
        let units = self.bound.div_euclid(scaled(unit));
        (units * Scaled::from(unit)).clamp(0, known.into()) as Weight
    }

    /// What the free vertex `v` must be in every set of the node that weighs at least `wanted`.
    pub fn implied(&self, v: Vertex, wanted: Scaled) -> Domain {
        let rest = self.reduced[v as usize];
        // The bound counts x(v) at its better value, so forcing the other one lowers it by |r(v)|.
        if self.bound - rest.abs() >= wanted {
            Domain::Free
        } else if rest > 0 {
            Domain::In
        } else {
            Domain::Out
        }
    }
}
