//! Branches on the fractional vertex with the most unfixed neighbours, and near the root on its
//! whole orbit.

use std::cell::RefCell;
use std::rc::Rc;

use stabsym_algorithms::symmetry::Group;
use stabsym_base::error::Result;
use stabsym_base::graph::{Vertex, Weight};

use super::{Findings, StableSet};
use crate::parameters;
use crate::scip::{Constraint, Outcome, Scip, Var};

/// Below SCIP's own rules, so that a host keeps its branching unless it asks for ours.
const PRIORITY: i32 = -1000;

/// The orbit of `v` in the graph of the unfixed vertices, unless that graph is not the whole of
/// the node's problem.
fn orbit(scip: Scip, set: &StableSet, v: Vertex) -> Option<Vec<Var>> {
    let (graph, var) = (&set.conflicts.graph, |v: Vertex| set.vars()[v as usize]);
    let free: Vec<Vertex> = graph.vertices().filter(|&v| var(v).is_free()).collect();
    // The model is one stable set constraint, so the node's problem is that of the unfixed vertices,
    // provided that none is aggregated or is next to a taken one. Whatever else SCIP has learnt holds
    // for all better solutions, and so for their images.
    let is_unconstrained =
        |v: Vertex| var(v).is_active() && graph.neighbours(v).iter().all(|&u| !var(u).is_one());
    if !free.iter().all(|&v| is_unconstrained(v)) {
        return None;
    }
    // Adding zero makes -0 and 0 one colour.
    let colour = |&v: &Vertex| (var(v).cost() + 0.0).to_bits() as Weight;
    let coloured = graph
        .induced(&free)
        .reweighted(free.iter().map(colour).collect());
    let orbits = Group::of(&coloured, &|| scip.is_stopped())?.orbits();
    let place = free.binary_search(&v).ok()? as Vertex;
    let orbit: Vec<Var> = orbits.of(place).map(|i| var(free[i as usize])).collect();
    debug_assert!(orbit.iter().all(|other| other.cost() == var(v).cost()));
    Some(orbit)
}

fn branch(scip: Scip, pure: bool) -> Result<Outcome> {
    let mut best: Option<(usize, Var, Vertex)> = None;
    scip.for_each(|set: &StableSet| {
        let is_free: Vec<bool> = set.vars().iter().map(|var| var.is_free()).collect();
        for (&var, v) in set.vars().iter().zip(0..) {
            if !is_free[v as usize] || !scip.is_fractional(var) {
                continue;
            }
            let neighbours = set.conflicts.graph.neighbours(v).iter();
            let count = neighbours.filter(|&&u| is_free[u as usize]).count();
            if best.is_none_or(|(most, ..)| count > most) {
                best = Some((count, var, v));
            }
        }
        Ok(Outcome::Nothing)
    })?;
    let Some((_, var, v)) = best else {
        return Ok(Outcome::Skipped);
    };
    let mut zeros = None;
    if pure && scip.depth() <= scip.int(parameters::ORBITAL_DEPTH) {
        scip.for_each(|set: &StableSet| {
            zeros = orbit(scip, set, v);
            Ok(Outcome::Nothing)
        })?;
    }
    // A solution with any variable of the orbit at 1 has an image with `var` at 1, and the same cost.
    match zeros {
        Some(zeros) if zeros.len() > 1 => scip.branch_on_orbit(var, &zeros),
        _ => scip.branch(var),
    }
}

pub(super) fn include(scip: Scip, findings: Rc<RefCell<Findings>>) -> Result<()> {
    let work = move |scip: Scip| branch(scip, findings.borrow().pure);
    scip.include_branching(
        ["neighbours", "the vertex with the most unfixed neighbours"],
        PRIORITY,
        Box::new(work),
    )
}
