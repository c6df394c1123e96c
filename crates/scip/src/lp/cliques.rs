//! Separation of clique inequalities, with the fastest methods first.

use stabsym_algorithms::cuts::pool::CUTS_PER_ROUND;
use stabsym_algorithms::cuts::{CliquePool, Conflicts, Cut, VIOLATION};
use stabsym_base::tuning;
use stabsym_base::work::Work;

use crate::scip::tclique;

tuning! {
    /// A slower separator runs only while the faster ones have found fewer cuts than this.
    pub FEW_CUTS: usize = 10, "cuts";
    /// tclique stops after so many cuts, as its later cliques are much like the earlier ones.
    TCLIQUE_CUTS: usize = 50, "cuts";
    /// The nodes of tclique in a round at the root. More find more cliques, in longer rounds.
    pub(super) TCLIQUE_NODES: i32 = 10_000, "nodes";
/// Below the root, the nodes of tclique are divided by this, since branching gains more.
    pub TCLIQUE_DISCOUNT: i32 = 50, "factor";
}

/// The work of a round of cuts, for each edge.
pub(super) const SEPARATION_WORK: Work = 60;
/// tclique rounds the values, so it only looks for cliques that are violated by this much.
const CLEAR_VIOLATION: f64 = 10.0 * VIOLATION;

/// Cliques that `x` violates: those of `pool`, then greedy ones, and then those from up to `nodes`
/// tree nodes of tclique. With no nodes, only the pool is looked at.
pub fn violated(conflicts: &Conflicts, pool: &CliquePool, x: &[f64], nodes: i32) -> Vec<Cut> {
    let mut cliques = pool.violated(x);
    if cliques.len() < CUTS_PER_ROUND.get() && nodes > 0 {
        cliques.extend(conflicts.violated_greedy(x, CUTS_PER_ROUND.get()));
    }
    if cliques.len() < FEW_CUTS.get() && nodes > 0 {
        let vertices = conflicts.graph.vertices();
        let below_one = vertices.filter(|&v| x[v as usize] < 1.0 - VIOLATION);
        let least = 1.0 + CLEAR_VIOLATION;
        let heavy =
            tclique::heavy_cliques(conflicts, below_one, x, least, TCLIQUE_CUTS.get(), nodes);
        for mut clique in heavy {
            conflicts.grow(&mut clique, x);
            cliques.push(clique);
        }
    }
    cliques.sort_unstable();
    cliques.dedup();
    cliques.iter().map(|clique| Cut::clique(clique)).collect()
}

/// As [`violated`], or if that finds nothing, the violated edges. Those can remain, since the
/// search for cliques passes over the vertices at 1.
pub(super) fn violated_or_edges(
    conflicts: &Conflicts,
    pool: &CliquePool,
    x: &[f64],
    nodes: i32,
) -> Vec<Cut> {
    let mut cuts = violated(conflicts, pool, x, nodes);
    if cuts.is_empty() {
        cuts.extend(
            conflicts
                .violated_edges(x, VIOLATION)
                .take(CUTS_PER_ROUND.get()),
        );
    }
    cuts
}
