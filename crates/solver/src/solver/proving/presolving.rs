//! SST presolving with a proof.
//!
//! The table chooses the leaders. Their followers come from stabilisers that are at hand as
//! permutations, since the proof must name those.

use fastrand::Rng;
use stabsym_algorithms::reduce::sst;
use stabsym_algorithms::search::tree::orbital::generators_of;
use stabsym_algorithms::symmetry::{Group, Level, ShallowSchreierTree, Table};
use stabsym_algorithms::tracer::ReductionTracer;
use stabsym_base::graph::{Graph, Vertex};

use crate::proof::ProofLog;
use crate::task::Context;

/// The permutations of one round have at most so many entries in all. It is sound to stop there,
/// since the first levels of a table are a table too.
const MAX_IMAGES: usize = 1 << 26;

/// For each leader of a table of `graph`, the Schreier tree to its followers.
pub(super) fn schreier_trees(context: &Context, graph: &Graph) -> Option<Vec<ShallowSchreierTree>> {
    let budget = context.symmetry_budget();
    let halt = &|| budget.requested();
    let group = Group::of(graph, halt).filter(|group| !group.is_trivial())?;
    let rng = &mut Rng::with_seed(context.seed);
    let mut generators = generators_of(&group, rng);
    let table = Table::new(graph, group, context.config.sst.rule, graph.n(), halt);

    let mut schreier_trees = Vec::new();
    let mut images = 0;
    for level in &table.levels {
        if halt() || images > MAX_IMAGES {
            break;
        }
        let transversal = generators.transversal(level.leader);
        if transversal.orbit().len() > 1 {
            let schreier_tree =
                ShallowSchreierTree::new(&generators, level.leader, transversal.orbit().len(), rng);
            images += schreier_tree.labels.len() * graph.n();
            schreier_trees.push(schreier_tree);
            // The next leader's permutations must fix this one, or they would not keep its cuts.
            generators.stabilise(&transversal, rng);
        }
    }
    Some(schreier_trees)
}

pub(super) fn level(schreier_tree: &ShallowSchreierTree) -> Level {
    let mut followers: Vec<Vertex> = schreier_tree.orbit[1..].to_vec();
    followers.sort_unstable();
    Level::bare(schreier_tree.orbit[0], followers)
}

/// One round on `graph`, the current one of `log`. Returns the new graph, if it differs.
pub fn round(context: &Context, log: &mut ProofLog, graph: &Graph) -> Option<Graph> {
    let schreier_trees = schreier_trees(context, graph)?;
    let levels: Vec<Level> = schreier_trees.iter().map(level).collect();
    let (deleted, added) = sst::operations(graph, graph.n(), &levels, context.config.sst.add_edges);
    if deleted.is_empty() && added.is_empty() {
        return None;
    }
    let written = log.presolve(&schreier_trees, &deleted, &added, &|| {
        context.stop.requested()
    })?;
    let (rest, kept) = sst::rewrite(graph, &deleted, &added[..written]);
    log.renumbered(&kept);
    Some(rest)
}
