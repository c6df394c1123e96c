//! Hands a node's unfixed vertices to the bit-parallel search, when they are few enough.
//!
//! The search ignores all other constraints, so it solves a relaxation. If even that holds nothing better
//! than the incumbent, the node is cut off; what it finds is offered to SCIP, which checks it.

use super::StableSet;
use crate::error::Result;
use crate::graph::{Vertex, Weight};
use crate::parameters;
use crate::scip::{Constraint, Frequency, Outcome, Scip, Var};
use crate::search::tree::{Kernel, Node, Tactics};
use crate::search::{Incumbent, MILLI, Work, allowance};

const SIZES: std::ops::RangeInclusive<f64> = 16.0..=2000.0;

struct Searcher {
    kernel: Kernel,
    /// The most vertices worth a try. It rises with each cutoff and falls with each failure.
    size: f64,
}

impl Searcher {
    fn run(&mut self, scip: Scip, set: &StableSet) -> Result<Outcome> {
        let var = |v: Vertex| set.vars()[v as usize];
        let profitable =
            |v: &Vertex| var(*v).is_free() && var(*v).is_active() && var(*v).cost() < 0.0;
        let free: Vec<Vertex> = set.conflicts.graph.vertices().filter(profitable).collect();
        if free.is_empty() || free.len() as f64 > self.size || scip.objective_room().is_none() {
            return Ok(Outcome::Nothing);
        }
        // Profits are rounded up, so the search can only overrate a set.
        let profits: Vec<f64> = free.iter().map(|&v| -var(v).cost()).collect();
        let total: f64 = profits.iter().sum();
        let scale = if total < 1e12 && profits.iter().all(|profit| profit.fract() == 0.0) {
            1.0
        } else {
            1e12 / total
        };
        let graph = set.conflicts.graph.induced(&free).reweighted(
            profits
                .iter()
                .map(|p| (p * scale).ceil() as Weight)
                .collect(),
        );
        let harmless = || {
            scip.objective_room()
                .map_or(-1, |room| ((total - room) * scale).floor() as Weight)
        };
        let incumbent = Incumbent::new(graph.positive_weight());
        incumbent.cut_off(harmless());
        let root = Node::sorted_root(&graph);
        let effort = scip.int(parameters::SEARCH_EFFORT) as Work * MILLI;
        let complete = self
            .kernel
            .search(&root, &incumbent, &mut allowance(effort))
            .is_empty();
        if incumbent.value() > harmless() {
            let mut values: rustc_hash::FxHashMap<Var, f64> = scip
                .vars()
                .into_iter()
                .map(|var| (var, var.bounds().0.max(-1e9)))
                .collect();
            values.extend(
                incumbent
                    .set()
                    .into_iter()
                    .map(|i| (var(free[i as usize]), 1.0)),
            );
            scip.offer(values)?;
        }
        let cutoff = complete && incumbent.target() <= harmless();
        self.size =
            (self.size * if cutoff { 1.03 } else { 0.95 }).clamp(*SIZES.start(), *SIZES.end());
        Ok(if cutoff {
            Outcome::Cutoff
        } else {
            Outcome::Nothing
        })
    }
}

pub(super) fn include(scip: Scip) -> Result<()> {
    let mut searcher = Searcher {
        kernel: Kernel::new(Tactics {
            maxsat: true,
            resort: true,
        }),
        size: 150.0,
    };
    let work =
        move |scip: Scip| match scip.depth() < 1 || scip.is_probing() || scip.has_columns_to_come()
        {
            true => Ok(Outcome::Skipped),
            false => scip.for_each(|set: &StableSet| searcher.run(scip, set)),
        };
    scip.include_propagator(
        ["bitsearch", "bit-parallel search of small subproblems"],
        Frequency {
            priority: -1000,
            depths: 1,
        },
        Box::new(work),
    )
}
