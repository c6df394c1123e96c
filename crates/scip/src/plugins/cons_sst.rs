//! The constraint "no follower without its leader", which keeps a Schreier-Sims table for the
//! separators.
//!
//! It is a real constraint, with locks and a check, even where its cuts are only separated. Otherwise
//! SCIP's dual reductions could keep one optimum, and the cuts another.

use std::ffi::CStr;
use std::sync::{Arc, OnceLock};

use stabsym_algorithms::cuts::sst::{self, Orbit};
use stabsym_algorithms::cuts::{Conflicts, Cut, VIOLATION};
use stabsym_base::error::Result;
use stabsym_base::graph::{Graph, Vertex};

use crate::parameters;
use crate::scip::{Cons, Constraint, Outcome, Scip, Symmetries, Var};

/// The data of one constraint.
pub struct SstCuts {
    /// The graph that the table belongs to; vertex `i` is variable `i`.
    pub conflicts: Arc<Conflicts>,
    /// The table.
    pub orbits: Arc<[Orbit]>,
    /// Proposition 4.6's graph, once path cuts need it.
    pub auxiliary: OnceLock<Graph>,
    vars: Vec<Var>,
}

impl SstCuts {
    /// The cuts of `orbits`.
    pub fn new(conflicts: Arc<Conflicts>, orbits: Arc<[Orbit]>, vars: Vec<Var>) -> Self {
        Self {
            conflicts,
            orbits,
            auxiliary: OnceLock::new(),
            vars,
        }
    }
}

impl Constraint for SstCuts {
    const NAME: &'static CStr = c"sst";
    const HELP: &'static CStr = c"Schreier-Sims table cuts";
    const PRIORITY: i32 = 900;

    fn vars(&self) -> &[Var] {
        &self.vars
    }

    fn with_vars(&self, vars: Vec<Var>) -> Self {
        Self::new(Arc::clone(&self.conflicts), Arc::clone(&self.orbits), vars)
    }

    fn locks(&self) -> Vec<(Var, bool, bool)> {
        let mut locks: Vec<(Var, bool, bool)> =
            self.vars.iter().map(|&var| (var, false, false)).collect();
        for (leader, followers) in self.orbits.iter() {
            // x[follower] ≤ x[leader] can be broken by lowering the leader, or by raising a follower.
            locks[*leader as usize].1 = true;
            for &follower in followers.iter() {
                locks[follower as usize].2 = true;
            }
        }
        locks
    }

    fn violations(&self, x: &[f64], tolerance: f64) -> impl Iterator<Item = Cut> {
        self.orbits.iter().flat_map(move |(leader, followers)| {
            let above_leader = followers
                .iter()
                .filter(move |&&f| x[f as usize] > x[*leader as usize] + tolerance);
            above_leader.map(|&follower| sst::clique_cut(*leader, &[follower]))
        })
    }

    fn first_rows(&self, scip: Scip) -> Vec<Cut> {
        if scip.flag(parameters::PLAIN_CUTS) {
            sst::plain_cuts(&self.orbits).collect()
        } else {
            Vec::new()
        }
    }

    /// Brings back plain cuts that have aged out of the LP.
    fn separate(&self, scip: Scip, x: &[f64]) -> Vec<Cut> {
        if scip.flag(parameters::PLAIN_CUTS) {
            self.violations(x, VIOLATION).collect()
        } else {
            Vec::new()
        }
    }

    fn propagate(&self, scip: Scip, cons: Cons) -> Result<Outcome> {
        let (var, mut outcome) = (|v: Vertex| self.vars[v as usize], Outcome::Nothing);
        for (leader, followers) in self.orbits.iter().filter(|orbit| !var(orbit.0).is_one()) {
            // By x[follower] ≤ x[leader], a follower at 1 forces the leader, and a leader at 0 all
            // followers.
            if let Some(&follower) = followers.iter().find(|&&follower| var(follower).is_one()) {
                outcome = outcome.max(scip.infer(var(*leader), true, cons, follower)?);
            } else if var(*leader).is_zero() {
                for &follower in followers
                    .iter()
                    .filter(|&&follower| !var(follower).is_zero())
                {
                    outcome = outcome.max(scip.infer(var(follower), false, cons, *leader)?);
                }
            }
            if outcome == Outcome::Cutoff {
                break;
            }
        }
        Ok(outcome)
    }

    fn describe(&self, _: &Symmetries) -> Result<bool> {
        // The cuts have used up the symmetry, so SCIP's own handling must not act on it again.
        Ok(false)
    }
}
