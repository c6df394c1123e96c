//! The proof that one component has no set above its target.
//!
//! Writing takes many times as long as searching, and fills the disk. So the methods first run dry,
//! each with an effort that doubles from round to round, and only the first to succeed is written.

use fastrand::Rng;

use super::covers;
use super::lp_cover::{self, CliqueLp};
use crate::error::{Error, Result};
use crate::graph::{Graph, Vertex, Weight};
use crate::proof::{Budget, Claim, ClauseProof, FileState, FractionalCover, ProofLog, TreeProof};
use crate::search::partition::{Partition, Partitioner};
use crate::search::tree::order::VertexOrder;
use crate::search::tree::provable::{CheckerCosts, ProvableSearch};
use crate::search::tree::{MAX_VERTICES, Node};
use crate::search::{Incumbent, sat};
use crate::symmetry::RandomGenerators;
use crate::task::{Context, EngineKind};
use crate::tuning;
use crate::work::{MILLI, Work, allowance};

tuning! {
    /// The effort of each search in the first round.
    FIRST_EFFORT: Work = MILLI, "work";
    /// The user is told that the proof is hard when the effort has grown to this.
    NOTICEABLE_EFFORT: Work = (MILLI) << 10, "work";
    /// Clause learning and the LP leave far less to check for their work, and get so many times that.
    TERSE_SHARE: Work = 3, "factor";
    /// The partition gets this many times less than a search.
    PARTITION_DIVISOR: Work = 2, "divisor";
    /// The LP is set up once it may do this much.
    LP_WORK_PER_EDGE: Work = 200, "work per edge";
    /// Clause learning takes a partition of which a better set misses up to this many.
    FEW_MISSED: usize = 3, "cliques";
    /// And one more for each so many.
    CLIQUES_PER_MISSED: usize = 30, "cliques";
    /// A stopped run still partitions a component of up to so many vertices.
    QUICK_PARTITION_VERTICES: usize = 4096, "vertices";
}

/// What the proofs of all components share.
pub struct Shared<'a> {
    /// The solve.
    pub context: &'a Context,
    /// What the limits of the solve leave.
    pub budget: &'a Budget<'a>,
    /// The state of the files.
    pub file_state: &'a FileState,
    /// A search that takes more work than this is not worth writing.
    pub most_effort: Work,
    /// What the search takes an automorphism to cost.
    pub costs: CheckerCosts,
}

/// A method that has succeeded in a dry run.
enum Argument {
    Cover,
    /// From the root in this order.
    Search(VertexOrder, Node),
    Clauses(Partition),
}

/// What the search and clause learning need.
struct Dense {
    root: Node,
    partitioner: Partitioner,
    pool: Option<RandomGenerators>,
}

/// The dry runs on one component.
struct Race<'a> {
    shared: &'a Shared<'a>,
    graph: &'a Graph,
    target: Weight,
    /// Gets any set that is heavier than the target.
    incumbent: Incumbent,
    /// The best cover so far, and its bound.
    cover: FractionalCover,
    bound: Weight,
    dense: Option<Dense>,
    lp: Option<CliqueLp>,
}

/// Allows `effort` work, unless the solve is stopped first.
fn within(context: &Context, effort: Work) -> impl FnMut(Work) -> bool {
    let mut allowed = allowance(effort);
    move |work| {
        context.stop.charge(work);
        allowed(work) && !context.stop.requested()
    }
}

impl<'a> Race<'a> {
    fn new(shared: &'a Shared<'a>, graph: &'a Graph, target: Weight) -> Self {
        let incumbent = Incumbent::new(graph.positive_weight());
        incumbent.cut_off(target);
        let cover = covers::greedy(graph);
        let mut race = Self {
            shared,
            graph,
            target,
            incumbent,
            bound: cover.bound(graph),
            cover,
            dense: None,
            lp: None,
        };
        let context = shared.context;
        let most_vertices = match context.stop.requested() {
            true => QUICK_PARTITION_VERTICES.get(),
            false => MAX_VERTICES,
        };
        if race.bound > target && graph.n() <= most_vertices {
            let root = Node::root(graph);
            let partitioner = Partitioner::new(&root.subgraph.matrix, context.seed);
            race.offer(covers::of_partition(graph, &partitioner.cliques));
            let wants_group = context.config.orbital && race.is_open();
            race.dense = Some(Dense {
                root,
                partitioner,
                pool: wants_group.then(|| context.group_of(graph)).flatten(),
            });
        }
        race
    }

    fn offer(&mut self, cover: FractionalCover) {
        let bound = cover.bound(self.graph);
        if bound < self.bound {
            (self.cover, self.bound) = (cover, bound);
        }
    }

    fn is_open(&self) -> bool {
        self.bound > self.target && !self.shared.context.stop.requested()
    }

    /// Fails if a search has found a set above the target, which the solve had ruled out.
    fn check_target(&self) -> Result<()> {
        let (found, target) = (self.incumbent.value(), self.target);
        if found > target {
            return Err(Error::Internal(format!(
                "the proof found a set of weight {found} in a component whose bound was {target}"
            )));
        }
        Ok(())
    }

    fn improve_partition(&mut self, effort: Work) {
        let Some(dense) = &mut self.dense else { return };
        let heaviest = self.graph.weights().iter().copied().max().unwrap_or(1);
        let enough = (self.target / heaviest) as usize;
        let spend = &mut within(self.shared.context, effort);
        let matrix = &dense.root.subgraph.matrix;
        dense.partitioner.improve(matrix, enough, effort, spend);
        let cover = covers::of_partition(self.graph, &dense.partitioner.cliques);
        self.offer(cover);
    }

    fn plan<'p>(&'p self, order: VertexOrder, root: &'p Node) -> ProvableSearch<'p> {
        let context = self.shared.context;
        ProvableSearch {
            graph: self.graph,
            root,
            pool: self.dense.as_ref().and_then(|dense| dense.pool.as_ref()),
            tactics: order.restrict(context.config.tree_options),
            costs: self.shared.costs,
            seed: context.seed,
        }
    }

    fn try_search(&self, order: VertexOrder, effort: Work) -> Option<Argument> {
        let dense = self.dense.as_ref().filter(|_| self.is_open())?;
        let vertices = order.arrange(&dense.root, &dense.partitioner.cliques);
        let root = dense.root.arranged(&vertices);
        let spend = &mut within(self.shared.context, effort);
        let has_ended = self.plan(order, &root).run(&self.incumbent, spend, None);
        has_ended.then_some(Argument::Search(order, root))
    }

    /// Whether clause learning is the only method that the settings allow, and can be used.
    fn is_left_to_clauses(&self) -> bool {
        self.shared.context.config.forces(EngineKind::Sat) && self.graph.has_equal_weights()
    }

    fn try_clauses(&self, effort: Work) -> Result<Option<Argument>> {
        let context = self.shared.context;
        let Some(dense) = self.dense.as_ref().filter(|_| self.is_open()) else {
            return Ok(None);
        };
        let cliques = &dense.partitioner.cliques;
        let missed = cliques.len().saturating_sub(self.target as usize + 1);
        let is_tight = missed <= FEW_MISSED.get() + cliques.len() / CLIQUES_PER_MISSED.get();
        let suits =
            context.config.uses(EngineKind::Sat) && self.graph.has_equal_weights() && is_tight;
        let spend = &mut within(context, effort);
        let is_refuted = (suits || self.is_left_to_clauses())
            && spend(sat::set_up_work(self.graph))
            && sat::refute(self.graph, cliques, &self.incumbent, spend, None)?;
        Ok(is_refuted.then(|| Argument::Clauses(cliques.clone())))
    }

    /// Images of the largest clique, if the clique-coclique bound reaches the target.
    fn even_cliques(&self) -> Option<Vec<Vec<Vertex>>> {
        let dense = self.dense.as_ref()?;
        let pool = dense.pool.as_ref()?;
        let largest = dense.partitioner.cliques.iter().max_by_key(|it| it.len())?;
        let n = self.graph.n();
        let is_transitive = pool.orbits().sizes()[0] == n;
        let rng = &mut Rng::with_seed(self.shared.context.seed);
        let is_enough = is_transitive && (n / largest.len()) as Weight <= self.target;
        is_enough.then(|| lp_cover::images(largest, pool, rng))
    }

    /// Whether the LP is wanted, and may still improve.
    fn has_lp(&self) -> bool {
        let config = &self.shared.context.config;
        let is_wanted =
            config.uses(EngineKind::Scip) || config.uses(EngineKind::Lp) || self.dense.is_none();
        is_wanted && !self.lp.as_ref().is_some_and(|lp| lp.is_exhausted)
    }

    fn improve_lp(&mut self, effort: Work) -> Result<()> {
        let is_affordable = effort >= LP_WORK_PER_EDGE.get() * self.graph.edge_count() as Work;
        if !(self.has_lp() && is_affordable && self.is_open()) {
            return Ok(());
        }
        let context = self.shared.context;
        let mut lp = match self.lp.take() {
            Some(lp) => lp,
            None => {
                let cliques = self.even_cliques().unwrap_or_default();
                CliqueLp::new(self.graph, cliques, &context.stop)?
            }
        };
        let spend = &mut within(context, effort);
        while self.is_open()
            && !lp.is_exhausted
            && spend(0)
            && let Some(cover) = lp.round(spend)?
        {
            self.offer(cover);
        }
        self.lp = Some(lp);
        Ok(())
    }

    fn try_searches(&self, effort: Work) -> Option<Argument> {
        let orders = [VertexOrder::Degeneracy, VertexOrder::Cliques].into_iter();
        let mut orders = orders.filter(|_| !self.is_left_to_clauses());
        orders.find_map(|order| self.try_search(order, effort))
    }

    /// Gives each method one attempt. Where the settings ask for SCIP, the LP has the first.
    fn round(&mut self, effort: Work) -> Result<Option<Argument>> {
        if self.shared.context.config.forces(EngineKind::Scip) {
            self.improve_lp(TERSE_SHARE.get() * effort)?;
        }
        let mut argument = self.try_searches(effort);
        if argument.is_none() && self.is_open() {
            self.improve_partition(effort / PARTITION_DIVISOR.get());
            self.improve_lp(TERSE_SHARE.get() * effort)?;
            argument = self.try_clauses(TERSE_SHARE.get() * effort)?;
        }
        self.check_target()?;
        Ok(argument)
    }

    /// The first method that reaches the target, or else the best cover.
    fn run(&mut self) -> Result<Argument> {
        let mut effort = FIRST_EFFORT.get();
        while self.is_open() && (self.dense.is_some() || self.has_lp()) {
            if let Some(argument) = self.round(effort)? {
                return Ok(argument);
            }
            if effort > self.shared.most_effort {
                break;
            }
            effort *= 2;
            if effort == NOTICEABLE_EFFORT.get() {
                log::info!(
                    "the steps that have a proof are still at work on a component of {} vertices",
                    self.graph.n()
                );
            }
        }
        Ok(Argument::Cover)
    }

    /// Writes `argument`. Returns whether it got to the end, before a stop or the limit.
    fn write(&self, argument: &Argument, mut claim: Claim) -> Result<bool> {
        let mut allowed = within(self.shared.context, Work::MAX);
        let spend = &mut |work: Work| allowed(work) && !self.shared.file_state.is_broken();
        match argument {
            Argument::Cover => {
                claim.refute_by(&self.cover);
                Ok(true)
            }
            Argument::Search(order, root) => {
                log::debug!(
                    "the proof searches {} vertices by {order:?}",
                    self.graph.n()
                );
                claim.tabulate_edges(self.shared.budget.memory_left() / 2);
                let mut proof = TreeProof::new(claim);
                let plan = self.plan(*order, root);
                let has_ended = plan.run(&self.incumbent, spend, Some(&mut proof));
                self.check_target()?;
                match has_ended {
                    true => proof.finish(),
                    false => proof.withdraw(),
                }
                Ok(has_ended)
            }
            Argument::Clauses(cliques) => {
                log::debug!("the proof learns clauses on {} cliques", cliques.len());
                let halt =
                    &|| self.shared.context.stop.requested() || self.shared.file_state.is_broken();
                let Some(mut proof) = ClauseProof::new(claim, cliques, halt) else {
                    return Ok(false);
                };
                sat::refute(
                    self.graph,
                    cliques,
                    &self.incumbent,
                    spend,
                    Some(&mut proof),
                )?;
                Ok(proof.finish())
            }
        }
    }
}

/// Proves that none of `copies` of `graph` has a set above `target`, or else what a cover shows.
/// Copies for which the budget leaves no time get no bound.
pub fn prove(
    shared: &Shared,
    log: &mut ProofLog,
    graph: Graph,
    copies: &[Vec<Vertex>],
    target: Weight,
) -> Result<()> {
    // Once the weights have no common divisor, "above the target" means "at least the target plus 1".
    let unit = graph.weight_unit();
    let weights = graph.weights().iter().map(|weight| weight / unit).collect();
    let graph = &graph.reweighted(weights);
    let mut race = Race::new(shared, graph, target / unit);
    let argument = race.run()?;

    for copies in copies.chunks(Claim::MAX_COPIES) {
        let is_proven = !matches!(argument, Argument::Cover)
            && !shared.context.stop.requested()
            && race.write(&argument, Claim::new(log, graph, copies, race.target))?;
        if !is_proven
            && shared
                .budget
                .allows(race.cover.edge_count() + copies.len() * graph.n())
        {
            let claim = Claim::new(log, graph, copies, race.bound);
            race.write(&Argument::Cover, claim)?;
        }
    }
    Ok(())
}
