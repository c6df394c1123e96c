//! SST presolving with a proof.
//!
//! The table chooses the leaders. Their followers come from stabilisers that are at hand as
//! permutations, since the proof must name those.

use fastrand::Rng;

use crate::graph::{Graph, Vertex};
use crate::proof::ProofLog;
use crate::reduce::sst;
use crate::search::tree::orbital::generators_of;
use crate::symmetry::{Group, Ladder, Level, Table};
use crate::task::Context;
use crate::tracer::ReductionTracer;

/// The permutations of one round have at most so many entries in all. It is sound to stop there, since
/// the first levels of a table are a table too.
const MAX_IMAGES: usize = 1 << 26;

/// For each leader of a table of `graph`, the ladder to its followers.
pub(super) fn ladders(context: &Context, graph: &Graph) -> Option<Vec<Ladder>> {
    let budget = context.symmetry_budget();
    let halt = &|| budget.requested();
    let group = Group::of(graph, halt).filter(|group| !group.is_trivial())?;
    let rng = &mut Rng::with_seed(context.seed);
    let mut generators = generators_of(&group, rng);
    let table = Table::new(graph, group, context.config.sst.rule, graph.n(), halt);

    let mut ladders = Vec::new();
    let mut images = 0;
    for level in &table.levels {
        if halt() || images > MAX_IMAGES {
            break;
        }
        let transversal = generators.transversal(level.leader);
        if transversal.orbit().len() > 1 {
            let ladder = Ladder::new(&generators, level.leader, transversal.orbit().len(), rng);
            images += ladder.rungs.len() * graph.n();
            ladders.push(ladder);
            // The next leader's permutations must fix this one, or they would not keep its cuts.
            generators.stabilise(&transversal, rng);
        }
    }
    Some(ladders)
}

pub(super) fn level(ladder: &Ladder) -> Level {
    let mut followers: Vec<Vertex> = ladder.orbit[1..].to_vec();
    followers.sort_unstable();
    Level::bare(ladder.orbit[0], followers)
}

/// One round on `graph`, the current one of `log`. Returns the new graph, if it differs.
pub fn round(context: &Context, log: &mut ProofLog, graph: &Graph) -> Option<Graph> {
    let ladders = ladders(context, graph)?;
    let levels: Vec<Level> = ladders.iter().map(level).collect();
    let (deleted, added) = sst::operations(graph, graph.n(), &levels, context.config.sst.add_edges);
    if deleted.is_empty() && added.is_empty() {
        return None;
    }
    let written = log.presolve(&ladders, &deleted, &added, &|| context.stop.requested())?;
    let (rest, kept) = sst::rewrite(graph, &deleted, &added[..written]);
    log.renumbered(&kept);
    Some(rest)
}
