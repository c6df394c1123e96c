//! The constraint "these variables form a stable set of this graph".

use std::cell::RefCell;
use std::ffi::CStr;
use std::sync::{Arc, OnceLock};

use crate::cuts::neighbourhood::Neighbourhoods;
use crate::cuts::{Conflicts, Cut, VIOLATION};
use crate::error::Result;
use crate::graph::{Graph, Vertex};
use crate::parameters;
use crate::scip::{Cons, Constraint, Outcome, Scip, Symmetries, Var, tclique};
use crate::search::MILLI;

/// The most cuts of one kind in one round.
const MAX_CUTS: usize = 200;
/// SCIP's symmetry detection takes a node per edge.
const MAX_DESCRIBED_EDGES: usize = 200_000;

/// A clique cover, and how many of its cliques start the LP.
type Pool = (Vec<Vec<Vertex>>, usize);

/// The data of one constraint. Its copies in sub-SCIPs share the graph and the pool.
pub struct StableSet {
    /// The graph; vertex `i` is variable `i`.
    pub conflicts: Arc<Conflicts>,
    vars: Vec<Var>,
    pool: Arc<OnceLock<Pool>>,
    neighbourhoods: RefCell<Option<Neighbourhoods>>,
}

impl StableSet {
    /// A constraint on one binary variable per vertex.
    pub fn new(graph: Graph, vars: Vec<Var>) -> Self {
        Self {
            conflicts: Arc::new(Conflicts::new(graph)),
            vars,
            pool: Arc::default(),
            neighbourhoods: None.into(),
        }
    }

    fn pool(&self, scip: Scip) -> &Pool {
        self.pool.get_or_init(|| {
            // Sub-SCIPs have none of our parameters, and keep the pool.
            if scip.has_parameter(parameters::CLIQUE_POOL) && !scip.flag(parameters::CLIQUE_POOL) {
                return Pool::default();
            }
            let (cliques, first) = self.conflicts.cover(400 * MILLI, &|| scip.is_stopped());
            let initial = if cliques.len() <= 4 * self.vars.len()
                || self.conflicts.graph.edge_count() <= 20 * self.vars.len()
            {
                cliques.len()
            } else {
                first
            };
            (cliques, initial)
        })
    }

    fn violated_pool(&self, scip: Scip, x: &[f64]) -> Vec<Vec<Vertex>> {
        let sums = self
            .pool(scip)
            .0
            .iter()
            .map(|clique| (clique.iter().map(|&v| x[v as usize]).sum::<f64>(), clique));
        let mut violated: Vec<(f64, &Vec<Vertex>)> =
            sums.filter(|(sum, _)| *sum > 1.0 + VIOLATION).collect();
        violated.sort_by(|a, b| b.0.total_cmp(&a.0));
        violated
            .into_iter()
            .take(MAX_CUTS.max(x.len() / 2))
            .map(|(_, clique)| clique.clone())
            .collect()
    }
}

impl Constraint for StableSet {
    const NAME: &'static CStr = c"stableset";
    const HELP: &'static CStr = c"binary variables that form a stable set of a graph";
    const PRIORITY: i32 = 1000;

    fn vars(&self) -> &[Var] {
        &self.vars
    }

    fn with_vars(&self, vars: Vec<Var>) -> Self {
        Self {
            conflicts: Arc::clone(&self.conflicts),
            vars,
            pool: Arc::clone(&self.pool),
            neighbourhoods: None.into(),
        }
    }

    fn locks(&self) -> Vec<(Var, bool, bool)> {
        self.vars
            .iter()
            .zip(0..)
            .map(|(&var, v)| (var, false, self.conflicts.graph.degree(v) > 0))
            .collect()
    }

    fn violations(&self, x: &[f64], tolerance: f64) -> impl Iterator<Item = Cut> {
        let graph = &self.conflicts.graph;
        graph
            .vertices()
            .filter(|&v| x[v as usize] > 0.5)
            .filter_map(move |v| {
                let &u = graph
                    .neighbours(v)
                    .iter()
                    .find(|&&u| x[u as usize] + x[v as usize] > 1.0 + tolerance)?;
                let mut clique = vec![u, v];
                self.conflicts.grow(&mut clique, x);
                Some(Cut::clique(&clique))
            })
    }

    fn first_rows(&self, scip: Scip) -> Vec<Cut> {
        let (cliques, initial) = self.pool(scip);
        cliques[..*initial]
            .iter()
            .map(|clique| Cut::clique(clique))
            .collect()
    }

    fn separate(&self, scip: Scip, x: &[f64]) -> Vec<Cut> {
        let mut cliques = self.violated_pool(scip, x);
        let nodes = scip.int(parameters::TCLIQUE_NODES) / if scip.depth() == 0 { 1 } else { 50 };
        if cliques.len() < MAX_CUTS && nodes > 0 {
            cliques.extend(self.conflicts.violated_greedy(x, MAX_CUTS));
        }
        if cliques.len() < 10 && nodes > 0 {
            let fractional = self
                .conflicts
                .graph
                .vertices()
                .filter(|&v| x[v as usize] < 1.0 - VIOLATION);
            for mut clique in tclique::heavy_cliques(
                &self.conflicts,
                fractional,
                x,
                1.0 + 10.0 * VIOLATION,
                50,
                nodes,
            ) {
                self.conflicts.grow(&mut clique, x);
                cliques.push(clique);
            }
        }
        cliques.sort_unstable();
        cliques.dedup();
        let mut cuts: Vec<Cut> = cliques.iter().map(|clique| Cut::clique(clique)).collect();
        if cuts.len() < 10 && scip.flag(parameters::NEIGHBOURHOODS) {
            let mut known = self.neighbourhoods.borrow_mut();
            cuts.extend(
                known
                    .get_or_insert_with(|| Neighbourhoods::new(x.len()))
                    .violated(&self.conflicts, x),
            );
        }
        cuts
    }

    fn propagate(&self, scip: Scip, cons: Cons) -> Result<Outcome> {
        let mut outcome = Outcome::Nothing;
        let mut open: Vec<bool> = self.vars.iter().map(|var| !var.is_zero()).collect();
        for v in self.conflicts.graph.vertices() {
            if !open[v as usize] || !self.vars[v as usize].is_one() {
                continue;
            }
            for &u in self.conflicts.graph.neighbours(v) {
                if std::mem::take(&mut open[u as usize]) {
                    outcome = outcome.max(scip.infer(self.vars[u as usize], false, cons, v)?);
                    if outcome == Outcome::Cutoff {
                        return Ok(outcome);
                    }
                }
            }
        }
        Ok(outcome)
    }

    fn describe(&self, symmetries: &Symmetries) -> Result<bool> {
        let graph = &self.conflicts.graph;
        let add = |done: bool, (u, v): (Vertex, Vertex)| {
            Ok(done && symmetries.add(&self.vars, &Cut::clique(&[u, v]))?)
        };
        graph
            .edges()
            .try_fold(graph.edge_count() <= MAX_DESCRIBED_EDGES, add)
    }
}
