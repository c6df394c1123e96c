//! The two calls with which a host adds stabsym to its own SCIP model.

#[cfg(test)]
mod tests;

use russcip::{Model, ProblemCreated, Variable};
use rustc_hash::FxHashSet;
use stabsym_base::error::{Error, Result};
use stabsym_base::graph::Graph;
use stabsym_scip::plugins::{self, StableSet};
use stabsym_scip::scip::{Scip, Var, scaling};

/// Includes stabsym's plugins and their parameters in `model`. A second call does nothing.
///
/// # Errors
/// [`Error::Invalid`] if the model is being solved or has been; [`Error::Scip`] if SCIP refuses a plugin.
pub fn include_plugins<State>(model: &mut Model<State>) -> Result<()> {
    let scip = Scip::of(model);
    if plugins::are_included(scip) {
        Ok(())
    } else if scip.is_being_built() {
        plugins::include(scip)?;
        scip.share_ctrl_c()
    } else {
        Err(Error::Invalid(
            "plugins must be included before the model is solved".into(),
        ))
    }
}

/// Requires the variables that are 1 to form a stable set of `graph`, in which vertex `i` is `variables[i]`.
///
/// The graph's weights play no part: the objective is the model's. The plugins are included if they are not yet.
///
/// # Errors
/// [`Error::Invalid`] unless there is one variable per vertex, each a different binary variable of this model.
pub fn add_stable_set(
    model: &mut Model<ProblemCreated>,
    graph: &Graph,
    variables: &[Variable],
) -> Result<()> {
    let scip = Scip::of(model);
    let vars = variables.iter().map(Var::of).collect::<Vec<_>>();
    if !scip.is_being_built() {
        return Err(Error::Invalid(
            "constraints must be added before the model is transformed".into(),
        ));
    }
    if vars.len() != graph.n() {
        return Err(Error::Invalid(format!(
            "{} variables for {} vertices",
            vars.len(),
            graph.n()
        )));
    }
    let mut seen = FxHashSet::default();
    for &var in &vars {
        let fault = if !scip.owns(var) {
            "does not belong to this model"
        } else if !var.is_binary() {
            "is not binary"
        } else if !seen.insert(var) {
            "stands for two vertices"
        } else {
            continue;
        };
        return Err(Error::Invalid(format!("variable {:?} {fault}", var.name())));
    }
    let costs: Vec<f64> = vars.iter().map(|var| var.cost()).collect();
    if !scaling::resolves(&costs) {
        log::warn!(
            "the objective has more digits than SCIP's tolerances resolve, so its \"optimal\" may \
             miss a slightly better solution; `stabsym::solve` is exact"
        );
    }
    include_plugins(model)?;
    scip.add_constraint(StableSet::new(graph.clone(), vars))
}
