//! The best fractional cover by cliques, from the duals of an LP.
//!
//! The LP solver only proposes the fractions. What they prove is added up in integers.

use fastrand::Rng;

use crate::cuts::{CliquePool, Conflicts, Cut, VIOLATION};
use crate::error::Result;
use crate::graph::{Graph, Vertex};
use crate::lp;
use crate::proof::FractionalCover;
use crate::scip::simplex::{Algorithm, Simplex};
use crate::stop::Stop;
use crate::symmetry::RandomGenerators;
use crate::work::{Spend, Work};

/// The duals are rounded up to multiples of one over this.
const DENOMINATOR: i128 = 1 << 20;
/// A smaller dual is noise.
const NEGLIGIBLE: f64 = 1e-9;
/// The nodes of tclique in one round of cuts.
const TCLIQUE_NODES: i32 = 10_000;
/// The work of a round of cuts, for each edge.
const SEPARATION_WORK: Work = 60;
/// The images of one clique, for each vertex, among which an even cover is very likely.
const IMAGES_PER_VERTEX: usize = 4;

/// An LP on cliques, which can be paused.
pub struct CliqueLp {
    conflicts: Conflicts,
    pool: CliquePool,
    simplex: Simplex,
    rows: Vec<Vec<Vertex>>,
    /// The weight that is 1 in the LP.
    heaviest: f64,
    /// Whether no clique is violated, so that further rounds gain nothing.
    pub is_exhausted: bool,
}

/// Random images of `clique`. Under a transitive group, all images together cover the vertices evenly,
/// which is the clique-coclique bound. The LP finds a few that do.
pub fn images(clique: &[Vertex], pool: &RandomGenerators, rng: &mut Rng) -> Vec<Vec<Vertex>> {
    let mut pool = pool.clone();
    let mut image = clique.to_vec();
    let count = IMAGES_PER_VERTEX * pool.degree();
    let next = |_| {
        let element = pool.draw(rng);
        image = image.iter().map(|&v| element[v as usize]).collect();
        image.sort_unstable();
        image.clone()
    };
    let mut images: Vec<Vec<Vertex>> = (0..count).map(next).collect();
    images.sort_unstable();
    images.dedup();
    images
}

fn members(cuts: Vec<Cut>) -> Vec<Vec<Vertex>> {
    let vertices = |cut: Cut| cut.terms.into_iter().map(|(v, _)| v).collect();
    cuts.into_iter().map(vertices).collect()
}

impl CliqueLp {
    /// Starts from `cliques`, or if there are none, from a greedy cover of the edges.
    pub fn new(graph: &Graph, mut cliques: Vec<Vec<Vertex>>, stop: &Stop) -> Result<Self> {
        let conflicts = Conflicts::new(graph.clone());
        let mut pool = CliquePool::default();
        if cliques.is_empty() {
            pool = CliquePool::new(&conflicts, &|| stop.requested());
            cliques = members(pool.first_rows());
        }
        let heaviest = graph.weights().iter().copied().max().unwrap_or(1) as f64;
        let costs: Vec<f64> = graph
            .weights()
            .iter()
            .map(|&it| it as f64 / heaviest)
            .collect();
        let mut simplex = Simplex::new()?;
        simplex.add_columns(graph.n(), 1.0)?;
        simplex.set_objective(&costs)?;
        let mut lp = Self {
            conflicts,
            pool,
            simplex,
            rows: Vec::new(),
            heaviest,
            is_exhausted: false,
        };
        lp.add(cliques)?;
        Ok(lp)
    }

    fn add(&mut self, cliques: Vec<Vec<Vertex>>) -> Result<()> {
        let row =
            |members: &Vec<Vertex>| (members.iter().map(|&v| (v as usize, 1.0)).collect(), 1.0);
        self.simplex.add_rows(cliques.iter().map(row))?;
        self.rows.extend(cliques);
        Ok(())
    }

    /// Solves the LP, and adds the cliques that its solution violates. There is no cover if `spend`
    /// says no, or the solver fails.
    pub fn round(&mut self, spend: Spend) -> Result<Option<FractionalCover>> {
        let Some(solution) = self.simplex.solve(Algorithm::Dual, spend)? else {
            return Ok(None);
        };
        let numerator = |dual: f64| (dual * self.heaviest * DENOMINATOR as f64).ceil() as i128;
        let used = self
            .rows
            .iter()
            .zip(solution.duals)
            .filter(|it| it.1 > NEGLIGIBLE);
        // No clique needs to pay more than the heaviest vertex.
        let cliques = used.map(|(members, dual)| (members.clone(), numerator(dual.min(1.0))));
        let cover = FractionalCover {
            cliques: cliques.collect(),
            denominator: DENOMINATOR,
        };
        let mut cuts =
            lp::cliques::violated(&self.conflicts, &self.pool, &solution.values, TCLIQUE_NODES);
        if cuts.is_empty() {
            // The search for cliques passes over the vertices at 1.
            cuts.extend(self.conflicts.violated_edges(&solution.values, VIOLATION));
        }
        self.is_exhausted = cuts.is_empty();
        self.add(members(cuts))?;
        spend(SEPARATION_WORK * self.conflicts.graph.edge_count() as Work);
        Ok(Some(cover))
    }
}
