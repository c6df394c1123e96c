//! The images of a subgraph whose optimum is bounded, as cuts.

use std::sync::Arc;

use num_integer::Integer;

use super::cut::{Cut, VIOLATION};
use crate::graph::{Bits, Weight, bits};
use crate::search::Ceiling;
use crate::tuning;

tuning! {
    /// These cuts are dense, so that more of them slow the LP.
    CUTS_PER_ROUND: usize = 20, "cuts";
    /// A cut with a larger right-hand side would strain the LP solver's tolerances.
    MAX_LIMIT: i64 = 10_000, "units of weight";
}

/// The inequality of `ceiling` on `image` in the least whole numbers, if those are small.
fn cut(ceiling: &Ceiling, image: &Bits) -> Option<Cut> {
    let weight = |v| ceiling.tiles.weights[v as usize];
    let unit = bits::ones(image).fold(0, |unit: Weight, v| unit.gcd(&weight(v)));
    let limit = ceiling.limit / unit;
    let terms = bits::ones(image).map(|v| (v, (weight(v) / unit) as f64));
    (limit <= MAX_LIMIT.get()).then(|| Cut::new(terms, limit as f64))
}

/// The inequalities of `ceilings` that `x` violates most.
pub fn violated(ceilings: &[Arc<Ceiling>], x: &[f64]) -> Vec<Cut> {
    let mut violated = Vec::new();
    for ceiling in ceilings {
        let held = |v| ceiling.tiles.weights[v as usize] as f64 * x[v as usize];
        for image in &ceiling.tiles.images {
            let load = bits::ones(image).map(held).sum::<f64>() / ceiling.limit as f64;
            if load > 1.0 + VIOLATION {
                violated.push((load, ceiling, image));
            }
        }
    }
    violated.sort_by(|a, b| b.0.total_cmp(&a.0));
    violated.truncate(CUTS_PER_ROUND.get());
    let cuts = violated
        .iter()
        .map(|(_, ceiling, image)| cut(ceiling, image));
    cuts.flatten().collect()
}
