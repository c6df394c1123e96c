//! The clique pool: a cover of the edges by cliques, which gives the first LP's rows and later cuts.

use stabsym_base::graph::Vertex;
use stabsym_base::tuning;
use stabsym_base::work::{MILLI, Work};

use super::conflicts::Conflicts;
use super::cut::{Cut, VIOLATION};
use crate::symmetry::Halt;

tuning! {
    /// The work for the clique pool. Edges that it leaves uncovered are left to the separators.
    COVER_EFFORT: Work = 400 * MILLI, "work";
    /// A clique pool up to this size goes into the first LP whole. Of a larger one, only a cover of
    /// the vertices does.
    FIRST_ROWS_PER_VERTEX: usize = 4, "cliques per vertex";
    /// The pool of a graph this sparse also goes in whole, as most of it would be separated anyway.
    WHOLE_COVER_EDGES: usize = 20, "edges per vertex";
    /// More cuts in a round mean fewer rounds, and larger LPs.
    pub CUTS_PER_ROUND: usize = 200, "cuts of one kind";
}

/// Maximal cliques that cover the edges, or as many of them as was affordable.
#[derive(Default)]
pub struct CliquePool {
    cliques: Vec<Vec<Vertex>>,
    /// How many of them start the LP.
    first_rows: usize,
}

impl CliquePool {
    /// Covers the edges of `conflicts`, unless `halt` comes first.
    pub fn new(conflicts: &Conflicts, halt: Halt) -> Self {
        let graph = &conflicts.graph;
        let (cliques, covering_vertices) = conflicts.cover(COVER_EFFORT.get(), halt);
        let is_small = cliques.len() <= FIRST_ROWS_PER_VERTEX.get() * graph.n();
        let is_sparse = graph.edge_count() <= WHOLE_COVER_EDGES.get() * graph.n();
        let first_rows = if is_small || is_sparse {
            cliques.len()
        } else {
            covering_vertices
        };
        Self {
            cliques,
            first_rows,
        }
    }

    /// The rows of the first LP.
    pub fn first_rows(&self) -> Vec<Cut> {
        let first = self.cliques[..self.first_rows].iter();
        first.map(|clique| Cut::clique(clique)).collect()
    }

    /// The cliques that `x` violates most.
    pub fn violated(&self, x: &[f64]) -> Vec<Vec<Vertex>> {
        let load = |clique: &[Vertex]| clique.iter().map(|&v| x[v as usize]).sum::<f64>();
        let loads = self.cliques.iter().map(|clique| (load(clique), clique));
        let mut violated: Vec<_> = loads.filter(|&(load, _)| load > 1.0 + VIOLATION).collect();
        violated.sort_by(|a, b| b.0.total_cmp(&a.0));
        violated.truncate(CUTS_PER_ROUND.get().max(x.len() / 2));
        violated
            .into_iter()
            .map(|(_, clique)| clique.clone())
            .collect()
    }
}
