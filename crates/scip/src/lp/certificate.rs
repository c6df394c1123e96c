//! A bound from multipliers on valid rows, added up in integers.
//!
//! Let every stable set `x` satisfy the rows `A x ≤ b`, and let `y ≥ 0` be any multipliers. With the
//! reduced weights `r = w − yA`, the weight of `x` is at most `y·b + r·x`. So the LP solver only
//! proposes `y`. If its answer is poor the bound is weak, but it is never false (Neumaier and
//! Shcherbina; CP-SAT does the same).

use crate::cuts::Cut;
use crate::graph::{Graph, Vertex, Weight};

/// A weight with a binary fraction. A weight has 62 bits, no multiplier exceeds the heaviest one,
/// and the coefficients of all rows sum to far less than 2^40, so no sum overflows.
pub type Fine = i128;

/// A weight of 1 as a [`Fine`].
pub const ONE: Fine = 1 << 24;

/// `weight` as a [`Fine`].
pub fn fine(weight: Weight) -> Fine {
    Fine::from(weight) * ONE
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
    /// `cut` in integers. Rounding its coefficients down and its limit up keeps any cut valid, and
    /// changes none of ours.
    pub fn of(cut: &Cut) -> Self {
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
    pub multipliers: Vec<Fine>,
    /// For each vertex, the weight that they leave unexplained. It may be negative.
    pub reduced: Vec<Fine>,
    /// No stable set of the node weighs more.
    pub bound: Fine,
}

impl Certificate {
    /// Makes the `proposed` multipliers for `rows` admissible, and adds up their bound.
    pub fn new(
        graph: &Graph,
        rows: &[Row],
        proposed: impl IntoIterator<Item = Fine>,
        domains: &[Domain],
    ) -> Self {
        let mut reduced: Vec<Fine> = graph.weights().iter().copied().map(fine).collect();
        let heaviest = reduced.iter().copied().fold(0, Fine::max);
        let admissible = |multiplier: Fine| multiplier.clamp(0, heaviest);
        let multipliers: Vec<Fine> = proposed.into_iter().map(admissible).collect();

        let mut bound = 0;
        for (row, &multiplier) in rows.iter().zip(&multipliers) {
            if multiplier == 0 {
                continue;
            }
            bound += multiplier * Fine::from(row.limit);
            for &(v, coefficient) in &row.terms {
                reduced[v as usize] -= multiplier * Fine::from(coefficient);
            }
        }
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
        let units = self.bound.div_euclid(fine(unit));
        (units * Fine::from(unit)).clamp(0, known.into()) as Weight
    }

    /// What the free vertex `v` must be in every set of the node that weighs at least `wanted`.
    pub fn implied(&self, v: Vertex, wanted: Fine) -> Domain {
        let rest = self.reduced[v as usize];
        if self.bound - rest.abs() >= wanted {
            Domain::Free
        } else if rest > 0 {
            Domain::In
        } else {
            Domain::Out
        }
    }
}
