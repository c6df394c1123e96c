//! The constraint "these variables form a stable set of this graph".

use std::cell::{OnceCell, RefCell};
use std::ffi::CStr;
use std::sync::{Arc, OnceLock};

use stabsym_algorithms::cuts::neighbourhood::Neighbourhoods;
use stabsym_algorithms::cuts::{CliquePool, Conflicts, Cut};
use stabsym_base::error::Result;
use stabsym_base::graph::{Graph, Vertex};

use crate::lp::Cardinality;
use crate::lp::cliques::FEW_CUTS;
use crate::lp::cliques::TCLIQUE_DISCOUNT;
use crate::scip::{Cons, Constraint, Outcome, Scip, Symmetries, Var};
use crate::{lp, parameters};

/// A larger graph is not described to SCIP's symmetry detection, which takes a node for each edge.
const MAX_DESCRIBED_EDGES: usize = 200_000;

/// The data of one constraint. Its copies in sub-SCIPs share the graph and the clique pool.
pub struct StableSet {
    /// The graph; vertex `i` is variable `i`.
    pub conflicts: Arc<Conflicts>,
    vars: Vec<Var>,
    pool: Arc<OnceLock<CliquePool>>,
    neighbourhoods: RefCell<Option<Neighbourhoods>>,
    cardinality: OnceCell<Option<RefCell<Cardinality>>>,
}

impl StableSet {
    /// A constraint on one binary variable per vertex.
    pub fn new(graph: Graph, vars: Vec<Var>) -> Self {
        assert_eq!(graph.n(), vars.len());
        Self {
            conflicts: Arc::new(Conflicts::new(graph)),
            vars,
            pool: Arc::default(),
            neighbourhoods: None.into(),
            cardinality: OnceCell::new(),
        }
    }

    fn pool(&self, scip: Scip) -> &CliquePool {
        self.pool.get_or_init(|| {
            // Sub-SCIPs have none of our parameters, and keep the pool.
            if scip.has_parameter(parameters::CLIQUE_POOL) && !scip.flag(parameters::CLIQUE_POOL) {
                return CliquePool::default();
            }
            CliquePool::new(&self.conflicts, &|| scip.is_stopped())
        })
    }

    /// The limit on the number of vertices, if `x` violates it. At the root, once other cuts are
    /// `scarce`, the limit is lowered first.
    fn violated_cardinality(&self, scip: Scip, x: &[f64], scarce: bool) -> Option<Cut> {
        let set_up = || {
            let profit = |var: &Var| if var.is_active() { -var.cost() } else { 0.0 };
            let profits: Vec<f64> = self.vars.iter().map(profit).collect();
            Cardinality::for_profits(&profits).map(RefCell::new)
        };
        let mut cardinality = self.cardinality.get_or_init(set_up).as_ref()?.borrow_mut();
        if scarce && scip.depth() == 0 {
            cardinality.tighten(&self.conflicts.graph, x, &|| scip.is_stopped());
        }
        cardinality.violated(x)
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
        assert_eq!(vars.len(), self.vars.len());
        Self {
            conflicts: Arc::clone(&self.conflicts),
            vars,
            pool: Arc::clone(&self.pool),
            neighbourhoods: None.into(),
            cardinality: OnceCell::new(),
        }
    }

    fn locks(&self) -> Vec<(Var, bool, bool)> {
        // Raising a vertex that has a neighbour can break the constraint, and lowering one cannot.
        // Without these locks, SCIP's dual presolving would set every profitable vertex to 1.
        self.vars
            .iter()
            .zip(0..)
            .map(|(&var, v)| (var, false, self.conflicts.graph.degree(v) > 0))
            .collect()
    }

    fn violations(&self, x: &[f64], tolerance: f64) -> impl Iterator<Item = Cut> {
        self.conflicts.violated_edges(x, tolerance)
    }

    fn first_rows(&self, scip: Scip) -> Vec<Cut> {
        self.pool(scip).first_rows()
    }

    fn separate(&self, scip: Scip, x: &[f64]) -> Vec<Cut> {
        let mut nodes = scip.int(parameters::TCLIQUE_NODES);
        if scip.depth() != 0 {
            nodes /= TCLIQUE_DISCOUNT.get();
        }
        let mut cuts = lp::cliques::violated(&self.conflicts, self.pool(scip), x, nodes);
        if scip.flag(parameters::CARDINALITY) {
            cuts.extend(self.violated_cardinality(scip, x, cuts.len() < FEW_CUTS.get()));
        }
        if cuts.len() < FEW_CUTS.get() && scip.flag(parameters::NEIGHBOURHOODS) {
            let mut cache = self.neighbourhoods.borrow_mut();
            let neighbourhoods = cache.get_or_insert_with(|| Neighbourhoods::new(x.len()));
            cuts.extend(neighbourhoods.violated(&self.conflicts, x));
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
            // v is taken, so its neighbours are not. It is also the reason that conflict analysis
            // gets.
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
