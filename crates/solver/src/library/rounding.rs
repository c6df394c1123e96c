//! From the solver's whole weights back to the file's, which may have had too many digits for it.
//!
//! The reader rounds positive weights up, so a bound on stable sets or cliques holds for the given weights too.
//! A cover is the rest of a stable set, so its bound is the exact total less the bound on those.

use std::time::{Duration, Instant};

use crate::error::{Error, Result};
use crate::formats::decimal::Decimal;
use crate::graph::{MAX_TOTAL_WEIGHT, Vertex, Weight};
use crate::instance::Instance;
use crate::solver;
use crate::task::{Options, Problem};

/// Confirming may take this long, however quick the solve was.
const LEAST_CONFIRMING_TIME: Duration = Duration::from_secs(2);
/// Or this many times as long as the solve.
const CONFIRMING_FACTOR: f64 = 1.5;

/// What must be added to the solver's bound to make it one for the given weights.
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
/// If no set beats it even under [`weights_against`] it, none does under the given weights. A set that ties with
/// it defeats this proof, so it only gets time in proportion to `spent`, which the solve took.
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
        if solution.bound == graph.weight_of(&set) {
            return Ok(Some(set));
        }
        let rival: Vec<Vertex> = solution.vertices.iter().map(|&v| v as Vertex).collect();
        let rival_weight = instance.weight_of(&rival);
        if !beats(options.problem, &rival_weight, &instance.weight_of(&set)) {
            return Ok(None);
        }
        set = rival;
    }
}

/// Names two weights that a permutation swaps, although they agree only after rounding.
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
