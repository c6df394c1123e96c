//! Bounds and optimality for the given weights w, when the solver got rounded weights r.
//!
//! The reader rounds positive weights up. An optimal stable set or clique S has no negative weight, so
//! w(S) ≤ r(S), and a bound B on r(S) holds for w too. A vertex cover is the complement of a stable
//! set, so it weighs at least w(V) − B.

use std::time::{Duration, Instant};

use stabsym_base::decimal::Decimal;
use stabsym_base::error::{Error, Result};
use stabsym_base::graph::{MAX_TOTAL_WEIGHT, Vertex, Weight};

use crate::instance::Instance;
use crate::solver;
use crate::task::{Options, Problem};

/// After a solve of t seconds, [`confirm`] may take max(`LEAST_CONFIRMING_TIME`, `CONFIRMING_FACTOR` · t).
const LEAST_CONFIRMING_TIME: Duration = Duration::from_secs(2);
const CONFIRMING_FACTOR: f64 = 1.5;

/// What must be added to the solver's bound to make it one for the given weights: w(V) − r(V)
/// for a cover, and 0 otherwise.
fn offset(instance: &Instance, problem: Problem) -> Decimal {
    match &instance.unrounded {
        Some(weights) if problem == Problem::VertexCover => {
            let rounded_total = instance.decimal(instance.graph.weights().iter().sum());
            weights.iter().cloned().sum::<Decimal>() - &rounded_total
        }
        _ => Decimal::default(),
    }
}

/// The bound for the given weights that follows from the solver's.
pub fn true_bound(instance: &Instance, problem: Problem, bound: Weight) -> Decimal {
    instance.decimal(bound) + &offset(instance, problem)
}

/// The cutoff for the solver. It is rounded to the worse side, so that no set that beats `cutoff` is lost.
pub fn solver_cutoff(instance: &Instance, problem: Problem, cutoff: &Decimal) -> Weight {
    let shifted = cutoff.clone() - &offset(instance, problem);
    // For a whole weight x, x > c ⇔ x > ⌊c⌋, and x < c ⇔ x < ⌈c⌉.
    let rounded = match problem {
        Problem::VertexCover => shifted.ceiling_at(instance.decimals),
        _ => shifted.floor_at(instance.decimals),
    };
    rounded.clamp(-MAX_TOTAL_WEIGHT - 1, MAX_TOTAL_WEIGHT)
}

/// Whether `value` is better than `other`.
pub fn beats(problem: Problem, value: &Decimal, other: &Decimal) -> bool {
    match problem {
        Problem::VertexCover => value < other,
        _ => value > other,
    }
}

/// Whole weights that favour every other set over `set`: its own vertices are rounded down, and the others up.
fn weights_against(instance: &Instance, problem: Problem, set: &[Vertex]) -> Vec<Weight> {
    let mut weights = instance.graph.weights().to_vec();
    let maximised = match problem {
        Problem::VertexCover => instance.graph.others(set),
        _ => set.to_vec(),
    };
    for v in maximised {
        weights[v as usize] = instance.weight_of(&[v]).floor_at(instance.decimals);
    }
    weights
}

/// Tries to prove a set optimal for the given weights, starting from one that is optimal for the rounded ones.
///
/// It solves again under [`weights_against`] the set. Another set of equal given weight can win under
/// those and make this fail, so it only gets time in proportion to `spent`, which the solve took.
pub fn confirm(
    instance: &Instance,
    options: &Options,
    mut set: Vec<Vertex>,
    spent: Duration,
) -> Result<Option<Vec<Vertex>>> {
    let deadline = Instant::now() + spent.mul_f64(CONFIRMING_FACTOR).max(LEAST_CONFIRMING_TIME);
    loop {
        let weights = weights_against(instance, options.problem, &set);
        let graph = instance.graph.clone().reweighted(weights);
        let trial = Options {
            cutoff: None,
            known: None,
            start: Some(set.iter().map(|&v| v as usize).collect()),
            time_limit: Some(deadline.saturating_duration_since(Instant::now())),
            ..options.clone()
        };
        let solution = solver::solve(&graph, &trial)?;
        // Let S be the stable set or clique, and u the new weights: u ≤ w on S, and u ≥ w on other
        // positive vertices. For any set T without negative weights,
        //     w(T) − w(S) = w(T \ S) − w(S \ T) ≤ u(T \ S) − u(S \ T) = u(T) − u(S).
        // So if S is optimal under u, it is optimal under w.
        if solution.bound == graph.weight_of(&set) {
            return Ok(Some(set));
        }
        let other: Vec<Vertex> = solution.vertices.iter().map(|&v| v as Vertex).collect();
        let other_weight = instance.weight_of(&other);
        if !beats(options.problem, &other_weight, &instance.weight_of(&set)) {
            return Ok(None);
        }
        set = other;
    }
}

/// Names a vertex whose image under a permutation has the same weight only after rounding.
pub fn hidden_change_of_weight(instance: &Instance, images: &[usize]) -> Option<String> {
    let weights = instance.unrounded.as_ref()?;
    let v = (0..images.len()).find(|&v| weights[v] != weights[images[v]])?;
    let [from, to] = [v, images[v]].map(|v| instance.id(v));
    Some(format!("it maps {from} to {to}, which has another weight"))
}

/// Checks that a restriction which suits the rounded weights also suits the given ones.
pub fn check_restriction(instance: &Instance, options: &Options) -> Result<()> {
    for (index, images) in options.permutations.iter().enumerate() {
        if let Some(flaw) = hidden_change_of_weight(instance, images) {
            let cause = format!("permutation {index} is no automorphism: {flaw}");
            return Err(Error::Invalid(cause));
        }
    }
    // Negative weights are rounded down, which keeps the bound true only while no set must hold them.
    let forced = match options.problem {
        Problem::VertexCover => &options.excluded,
        _ => &options.included,
    };
    let is_negative = |&v: &usize| instance.graph.weight(v as Vertex) < 0;
    if instance.unrounded.is_some() && forced.iter().any(is_negative) {
        return Err(Error::Invalid(
            "a vertex of negative weight cannot be forced when the weights have this many digits; round them first".into(),
        ));
    }
    Ok(())
}
