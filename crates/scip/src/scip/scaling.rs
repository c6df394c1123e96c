//! Integer weights as an objective for SCIP, with margins that follow from its tolerances.
//!
//! A weight is divided by a `divisor`, rounded up to a number of *steps*, and given to SCIP as
//! `spacing` units for each step. SCIP may drop a node only if its bound is a whole unit short of
//! the next step. All errors that its tolerances allow add up to less than that unit:
//!
//! - A variable may miss its integer by the feasibility tolerance, and objective values are
//!   compared relative to their size, with that tolerance or with epsilon. Together that is at
//!   most their sum times the total of all coefficients, which is kept within half a unit.
//! - A reduced cost or a dual value may have the wrong sign by the dual tolerance. That lowers an
//!   LP bound by the tolerance times the range of the column or row. At most `2n` are involved,
//!   and the range is 1 for a column, a clique and an SST cut. This is kept within a quarter.
//!   The last quarter is left for rows of a wider range, as `docs/exactness.md` explains.
//!
//! SCIP's own scaling of the objective is off, as it would shrink the unit.

use stabsym_base::error::{Error, Result};
use stabsym_base::graph::{Graph, Weight};

use super::handles::Scip;

/// SCIP's default for `numerics/feastol`.
const FEASIBILITY: f64 = 1e-6;
/// SCIP's default for `numerics/dualfeastol`.
const DUAL_FEASIBILITY: f64 = 1e-7;
/// SCIP's default for `numerics/epsilon`.
const EPSILON: f64 = 1e-9;
/// SCIP's default for `numerics/sumepsilon`, an absolute error far below the quarter that is left.
const SUM_EPSILON: f64 = 1e-6;

/// The fraction of a unit that the relative errors may take.
const RELATIVE_BUDGET: f64 = 0.5;
/// The fraction of a unit that wrong signs in the dual solution may take.
const DUAL_BUDGET: f64 = 0.25;

/// The most steps in all weights. More would need a feasibility tolerance under 10^-8, which the
/// LP solver often fails to reach.
const MAX_STEPS: Weight = 1 << 24;
/// With fewer units in a step, a whole unit short of the next step is no bound at all.
const MIN_SPACING: Weight = 2;
/// A wider spacing would prune hardly any more nodes.
const MAX_SPACING: Weight = 64;

/// How the weights of one graph become SCIP's objective.
#[derive(Clone, Copy, Debug)]
pub struct Scaling {
    divisor: Weight,
    spacing: Weight,
    feasibility: f64,
    dual_feasibility: f64,
    exact: bool,
}

/// `weight / divisor`, rounded up.
fn steps(weight: Weight, divisor: Weight) -> Weight {
    // Rounding up only raises the value of a set, so a bound on the steps bounds the weight.
    -(-weight).div_euclid(divisor)
}

impl Scaling {
    /// The scaling for `graph`, whose weights may have any sign.
    pub fn of(graph: &Graph) -> Self {
        let total_steps = |divisor: Weight| -> Weight {
            let weights = graph.weights().iter();
            weights.map(|&weight| steps(weight, divisor).abs()).sum()
        };
        let unit = graph.weight_unit();
        let exact = total_steps(unit) <= MAX_STEPS;
        // Half of the steps are kept for rounding up.
        let coarseness = steps(total_steps(unit), MAX_STEPS / 2);
        let divisor = if exact { unit } else { unit * coarseness };

        let total = total_steps(divisor).max(1) as f64;
        let feasibility_for = |spacing| RELATIVE_BUDGET / (spacing as f64 * total) - EPSILON;
        let mut spacing = MAX_SPACING;
        while spacing > MIN_SPACING && feasibility_for(spacing) < FEASIBILITY {
            spacing /= 2;
        }
        let feasibility = feasibility_for(spacing).min(FEASIBILITY);
        let dual_terms = (2 * graph.n()) as f64;
        let dual_feasibility = DUAL_FEASIBILITY.min(DUAL_BUDGET / dual_terms);
        // Every bound that we take from SCIP assumes that its errors add up to less than a unit.
        let relative_error = (feasibility + EPSILON) * spacing as f64 * total;
        assert!(relative_error + dual_feasibility * dual_terms + SUM_EPSILON < 1.0);
        Self {
            divisor,
            spacing,
            feasibility,
            dual_feasibility,
            exact,
        }
    }

    /// Whether SCIP sees the true weights. If not, its bounds are true but may not be reached.
    pub fn is_exact(self) -> bool {
        self.exact
    }

    /// Gives `scip` the tolerances that the margins assume, unless it has tighter ones.
    pub fn impose(self, scip: Scip) -> Result<()> {
        let tolerances = [
            ("numerics/feastol", self.feasibility),
            ("numerics/dualfeastol", self.dual_feasibility),
            ("numerics/epsilon", EPSILON),
            ("numerics/sumepsilon", SUM_EPSILON),
        ];
        for (name, most) in tolerances {
            if scip.real(name) > most {
                log::debug!("{name} is tightened to {most:e}, so that the bounds are true");
                scip.set(name, &most.to_string()).map_err(Error::Internal)?;
            }
        }
        scip.set("misc/scaleobj", "FALSE").map_err(Error::Internal)
    }

    /// `weight` in steps, rounded up.
    pub fn steps(self, weight: Weight) -> Weight {
        steps(weight, self.divisor)
    }

    /// The objective coefficient for `weight`.
    pub fn coefficient(self, weight: Weight) -> f64 {
        (self.spacing * self.steps(weight)) as f64
    }

    /// The most steps that a set can have and be sure to weigh no more than `weight`.
    pub fn steps_within(self, weight: Weight) -> Weight {
        weight.div_euclid(self.divisor)
    }

    /// The most that a set of `steps` can weigh.
    pub fn weight_of(self, steps: Weight) -> Weight {
        steps.saturating_mul(self.divisor)
    }

    /// The objective limit that keeps every set of more than `steps`.
    ///
    /// SCIP knows that the objective is integral, and so drops the nodes whose bound is below the
    /// next integer above the limit. The half keeps that rounding clear of every tolerance.
    pub fn objective_limit(self, steps: Weight) -> f64 {
        let unit_short = self.spacing * (steps + 1) - 1;
        unit_short as f64 - 0.5
    }

    /// The most steps that a set can have, if SCIP's bound is `dual_bound`.
    pub fn steps_below(self, dual_bound: f64) -> Weight {
        // The true bound is less than a unit above SCIP's, and a set's objective is an integer.
        (dual_bound.ceil() as Weight).div_euclid(self.spacing)
    }
}

/// Whether SCIP, with its default tolerances, can tell any two objective values apart that
/// integer `coefficients` on binary variables give. It says nothing of other coefficients.
pub fn resolves(coefficients: &[f64]) -> bool {
    // A host's SCIP prunes with a margin of 100 times its feasibility tolerance, in units of the
    // coefficients' common divisor, and compares with a relative error of epsilon.
    const PRUNING_MARGIN: f64 = 100.0 * FEASIBILITY;
    let integers = coefficients.iter().map(|&cost| cost.abs() as u128);
    let divisor = integers.clone().fold(0, num_integer::gcd).max(1);
    let total: f64 = integers.map(|cost| (cost / divisor) as f64).sum();
    total * EPSILON <= PRUNING_MARGIN
}

#[cfg(test)]
mod tests {
    use super::*;
    use stabsym_testing::seeds;

    #[test]
    fn the_errors_stay_within_a_unit_at_every_magnitude() {
        for seed in seeds(300) {
            let rng = &mut fastrand::Rng::with_seed(seed);
            let n = rng.usize(1..200);
            let largest = 1 << (seed % 54);
            let weights = (0..n).map(|_| rng.i64(-largest / 4..=largest));
            let graph = Graph::new(n, []).unwrap().with_weights(weights).unwrap();
            let scaling = Scaling::of(&graph);
            let coefficients = graph.weights().iter().map(|&w| scaling.coefficient(w));
            let total: f64 = coefficients.map(f64::abs).sum();
            let relative = (scaling.feasibility + EPSILON) * total;
            let dual = scaling.dual_feasibility * 2.0 * n as f64;
            assert!(relative + dual + SUM_EPSILON < 1.0, "seed {seed}");
            assert!(scaling.feasibility >= 1e-8, "seed {seed}");
            for &weight in graph.weights() {
                let rounded = scaling.weight_of(scaling.steps(weight));
                assert!(rounded >= weight, "seed {seed}");
                assert!(rounded == weight || !scaling.is_exact(), "seed {seed}");
            }
        }
    }

    #[test]
    fn a_bound_that_is_almost_a_unit_low_keeps_its_step() {
        let scaling = Scaling::of(&Graph::new(5, []).unwrap());
        let three_steps = scaling.coefficient(3);
        assert_eq!(scaling.steps_below(three_steps - 0.99), 3);
        assert_eq!(scaling.steps_below(three_steps - 1.0), 2);
        assert_eq!(scaling.objective_limit(2).ceil(), three_steps - 1.0);
    }

    #[test]
    fn scip_gets_the_tolerances_that_the_margins_assume() {
        let model = russcip::Model::default();
        let scip = Scip::of(&model);
        scip.set("numerics/dualfeastol", "1e-3").unwrap();
        let graph = Graph::new(2, [])
            .unwrap()
            .with_weights([1, 1 << 22])
            .unwrap();
        let scaling = Scaling::of(&graph);
        scaling.impose(scip).unwrap();
        assert!(!scip.flag("misc/scaleobj"));
        assert!(scip.tolerance() * scaling.coefficient(1 << 22) <= RELATIVE_BUDGET);
        assert_eq!(scip.real("numerics/dualfeastol"), DUAL_FEASIBILITY);
    }

    #[test]
    fn a_common_divisor_costs_a_host_no_precision() {
        assert!(resolves(&[1e12, 3e12, -2e12]));
        assert!(!resolves(&[1e12, 1e12 + 1.0]));
    }
}
