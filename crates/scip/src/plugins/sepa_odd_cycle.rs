//! Separates the odd cycle inequalities of stable set constraints.

use stabsym_algorithms::cuts::odd_cycle;
use stabsym_algorithms::cuts::odd_cycle::ODD_CYCLE_EDGES;
use stabsym_base::error::Result;

use super::StableSet;
use crate::scip::{Constraint, Frequency, Origin, Outcome, Scip, Sol};

/// The most cuts in a round.
const MAX_CUTS: usize = 100;
/// SCIP's limits are looked at once in so many roots.
const ROOTS_PER_POLL: u32 = 64;

pub(super) fn include(scip: Scip) -> Result<()> {
    let work = |scip: Scip, origin: Origin| {
        scip.for_each(|set: &StableSet| {
            let (graph, x) = (&set.conflicts.graph, scip.values(Sol::CURRENT, set.vars()));
            if graph.edge_count() > ODD_CYCLE_EDGES.get() * graph.n() {
                return Ok(Outcome::Skipped);
            }
            let roots = graph
                .vertices()
                .take_while(|v| v % ROOTS_PER_POLL != 0 || !scip.is_stopped());
            scip.add_cuts(
                origin,
                set.vars(),
                odd_cycle::violated(graph, &x, roots, MAX_CUTS),
                false,
            )
        })
    };
    scip.include_separator(
        ["stablecycle", "odd cycles in stable set constraints"],
        Frequency {
            priority: 10,
            depths: -1,
        },
        Box::new(work),
    )
}
