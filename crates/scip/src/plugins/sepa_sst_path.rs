//! Separates SST path cuts (section 4.2.1), as odd cycles in Proposition 4.6's auxiliary graph.

use stabsym_algorithms::cuts::{VIOLATION, sst};
use stabsym_base::error::Result;

use super::cons_sst::SstCuts;
use crate::scip::{Constraint, Frequency, Origin, Scip, Sol};

/// The most plain SST cuts in a round.
const MAX_PLAIN_CUTS: usize = 200;

pub(super) fn include(scip: Scip) -> Result<()> {
    let work = |scip: Scip, origin: Origin| {
        scip.for_each(|table: &SstCuts| {
            let auxiliary = table
                .auxiliary
                .get_or_init(|| sst::auxiliary_graph(&table.conflicts.graph, &table.orbits));
            let x = scip.values(Sol::CURRENT, table.vars());
            // The plain cuts are the auxiliary graph's edge inequalities. An edge whose inequality
            // is violated has a negative length, which the shortest paths miss, so those cuts come
            // first.
            let cuts = table
                .violations(&x, VIOLATION)
                .take(MAX_PLAIN_CUTS)
                .chain(sst::path_cuts(auxiliary, &table.orbits, &x));
            scip.add_cuts(origin, table.vars(), cuts, false)
        })
    };
    scip.include_separator(
        ["sstpath", "SST path cuts"],
        Frequency {
            priority: 50,
            depths: -1,
        },
        Box::new(work),
    )
}
