//! Separates SST path cuts (section 4.2.1), as odd cycles in Proposition 4.6's auxiliary graph.

use super::cons_sst::SstCuts;
use crate::cuts::{VIOLATION, sst};
use crate::error::Result;
use crate::scip::{Constraint, Frequency, Origin, Scip, Sol};

pub(super) fn include(scip: Scip) -> Result<()> {
    let work = |scip: Scip, origin: Origin| {
        scip.for_each(|table: &SstCuts| {
            let auxiliary = table
                .auxiliary
                .get_or_init(|| sst::auxiliary_graph(&table.conflicts.graph, &table.orbits));
            let x = scip.values(Sol::CURRENT, table.vars());
            // The plain cuts are the auxiliary graph's edge inequalities, on which the cycles' lengths rest.
            let cuts = table
                .violations(&x, VIOLATION)
                .take(200)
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
