//! Separates SST clique cuts (Lemma 4.11), by a maximum weight clique in each leader's orbit.

use stabsym_algorithms::cuts::{Cut, VIOLATION, sst};
use stabsym_base::error::Result;

use super::cons_sst::SstCuts;
use crate::scip::{Constraint, Frequency, Origin, Scip, Sol, tclique};

/// The nodes of tclique's search in one orbit.
const TREE_NODES: i32 = 1000;
/// The most cuts for one leader in a round.
const CUTS_PER_LEADER: usize = 10;

fn violated(table: &SstCuts, x: &[f64]) -> Vec<Cut> {
    let mut cuts = Vec::new();
    for (leader, followers) in table
        .orbits
        .iter()
        .filter(|orbit| x[orbit.0 as usize] < 1.0 - VIOLATION)
    {
        let orbit = followers.iter().chain([leader]).copied();
        let least = x[*leader as usize] + VIOLATION;
        for mut clique in tclique::heavy_cliques(
            &table.conflicts,
            orbit,
            x,
            least,
            CUTS_PER_LEADER,
            TREE_NODES,
        ) {
            // A maximal clique gives a stronger cut, and is violated as much.
            for &v in followers.iter().chain([leader]) {
                clique.extend(
                    clique
                        .iter()
                        .all(|&u| table.conflicts.adjacent(u, v))
                        .then_some(v),
                );
            }
            debug_assert!(table.conflicts.is_clique(&clique));
            cuts.push(sst::clique_cut(*leader, &clique));
        }
    }
    cuts
}

pub(super) fn include(scip: Scip) -> Result<()> {
    let work = |scip: Scip, origin: Origin| {
        scip.for_each(|table: &SstCuts| {
            scip.add_cuts(
                origin,
                table.vars(),
                violated(table, &scip.values(Sol::CURRENT, table.vars())),
                false,
            )
        })
    };
    scip.include_separator(
        ["sstclique", "SST clique cuts"],
        Frequency {
            priority: 100,
            depths: 1,
        },
        Box::new(work),
    )
}
