//! The clique relaxation, whose duals are the best fractional cover of the weights by cliques.

use stabsym_algorithms::cuts::{CliquePool, Conflicts, Cut};
use stabsym_base::error::Result;
use stabsym_base::graph::{Graph, Vertex};
use stabsym_base::stop::Stop;
use stabsym_base::work::{Spend, Work};

use super::certificate::{Domain, ONE, Row};
use super::cliques::{self, SEPARATION_WORK, TCLIQUE_NODES};
use super::relaxation::Relaxation;

/// Cliques, each with the numerator of its multiplier.
pub type CliqueMultipliers = Vec<(Vec<Vertex>, i128)>;

/// An LP whose only rows are cliques. It can be paused between any two rounds.
pub struct CliqueLp<'a> {
    conflicts: Conflicts,
    pool: CliquePool,
    relaxation: Relaxation<'a>,
    /// Whether no clique is violated, so that further rounds gain nothing.
    pub is_exhausted: bool,
}

impl<'a> CliqueLp<'a> {
    /// The denominator of all multipliers.
    pub const DENOMINATOR: i128 = ONE;

    /// Starts from `cliques`, or if there are none, from a greedy cover of the edges.
    pub fn new(graph: &'a Graph, cliques: &[Vec<Vertex>], stop: &Stop) -> Result<Self> {
        let conflicts = Conflicts::new(graph.clone());
        let mut pool = CliquePool::default();
        let mut cuts: Vec<Cut> = cliques.iter().map(|clique| Cut::clique(clique)).collect();
        if cuts.is_empty() {
            pool = CliquePool::new(&conflicts, &|| stop.requested());
            cuts = pool.first_rows();
        }
        let mut relaxation = Relaxation::new(graph)?;
        relaxation.add(cuts.iter().map(Row::of).collect())?;
        Ok(Self {
            conflicts,
            pool,
            relaxation,
            is_exhausted: false,
        })
    }

    /// Solves the LP, and adds the cliques that its solution violates. Returns the cliques with a
    /// positive multiplier, unless `spend` says no or the solver fails.
    pub fn round(&mut self, spend: Spend) -> Result<Option<CliqueMultipliers>> {
        let graph = &self.conflicts.graph;
        let Some(point) = self
            .relaxation
            .solve(&vec![Domain::Free; graph.n()], spend)?
        else {
            return Ok(None);
        };
        let rows = self
            .relaxation
            .rows()
            .iter()
            .zip(point.certificate.multipliers);
        let used = rows.filter(|&(_, multiplier)| multiplier > 0);
        let members = |row: &Row| row.terms.iter().map(|&(v, _)| v).collect();
        let cover = used
            .map(|(row, multiplier)| (members(row), multiplier))
            .collect();

        let cuts =
            cliques::violated_or_edges(&self.conflicts, &self.pool, &point.x, TCLIQUE_NODES.get());
        self.is_exhausted = cuts.is_empty();
        self.relaxation.add(cuts.iter().map(Row::of).collect())?;
        spend(SEPARATION_WORK * graph.edge_count() as Work);
        Ok(Some(cover))
    }
}
