//! The proof that one component has no set above its target.
//!
//! Writing takes many times as long as searching, and fills the disk. So the methods first have dry
//! runs, which write nothing. Their effort doubles from round to round, and only the first method
//! to succeed is run again and written.

use fastrand::Rng;
use stabsym_algorithms::search::partition::Partition;
use stabsym_algorithms::search::tree::order::VertexOrder;
use stabsym_algorithms::search::tree::provable::{CheckerCosts, ProvableSearch};
use stabsym_algorithms::search::tree::{MAX_VERTICES, Node};
use stabsym_algorithms::search::{Incumbent, sat};
use stabsym_algorithms::symmetry::{Halt, RandomGenerators};
use stabsym_base::error::{Error, Result};
use stabsym_base::graph::{Graph, Vertex, Weight};
use stabsym_base::tuning;
use stabsym_base::work::{MILLI, Work, allowance};
use stabsym_scip::lp::CliqueLp;

use crate::proof::{Budget, Claim, ClauseProof, FileState, FractionalCover, ProofLog, TreeProof};
use crate::task::{Context, EngineKind, Structure};

tuning! {
    /// The effort of each search in the first round.
    FIRST_EFFORT: Work = MILLI, "work";
    /// The user is told that the proof is hard when the effort has doubled so often.
    NOTICEABLE_ROUND: u32 = 10, "rounds";
    /// Clause learning and the LP get the effort of a search times this, since they write far less.
    SHORT_PROOF_FACTOR: Work = 3, "factor";
    /// Improving the partition gets the effort of a search divided by this.
    PARTITION_DIVISOR: Work = 2, "divisor";
    /// The LP is set up once its effort has reached this.
    LP_WORK_PER_EDGE: Work = 200, "work per edge";
    /// Clause learning runs if a better set misses at most `this + cliques / CLIQUES_PER_MISSED`
    /// cliques of the partition.
    FEW_MISSED: usize = 3, "cliques";
    /// For each so many cliques, clause learning tolerates one more that is missed.
    CLIQUES_PER_MISSED: usize = 30, "cliques";
    /// A stopped run still partitions a component of up to so many vertices.
    QUICK_PARTITION_VERTICES: usize = 4096, "vertices";
}

/// Among so many images of a clique for each vertex, some very likely cover all vertices evenly.
const IMAGES_PER_VERTEX: usize = 4;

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
enum Refutation {
    Cover,
    /// The search from this root, whose vertices are in this order.
    Search(VertexOrder, Node),
    Clauses(Partition),
}

/// The dry runs on one component.
struct DryRuns<'a> {
    shared: &'a Shared<'a>,
    graph: &'a Graph,
    target: Weight,
    /// Gets any set that is heavier than the target.
    incumbent: Incumbent,
    /// The best cover so far, and its bound.
    cover: FractionalCover,
    bound: Weight,
    /// What the search and clause learning need, unless the graph is too large for them.
    structure: Option<Structure>,
    lp: Option<CliqueLp<'a>>,
}

/// Allows `effort` work, unless the solve is stopped first.
fn within(context: &Context, effort: Work) -> impl FnMut(Work) -> bool {
    let mut allowed = allowance(effort);
    move |work| {
        context.stop.charge(work);
        allowed(work) && !context.stop.requested()
    }
}

/// Random images of `clique`, or fewer after `halt`. Under a transitive group, all images together
/// cover the vertices evenly, which is the clique-coclique bound. The LP finds a few that do.
pub(super) fn images(
    clique: &[Vertex],
    group: &RandomGenerators,
    rng: &mut Rng,
    halt: Halt,
) -> Vec<Vec<Vertex>> {
    let mut group = group.clone();
    let mut image = clique.to_vec();
    let draws = (0..IMAGES_PER_VERTEX * group.degree()).take_while(|_| !halt());
    let next = |_| {
        let element = group.draw(rng);
        image = image.iter().map(|&v| element[v as usize]).collect();
        image.sort_unstable();
        image.clone()
    };
    let mut images: Vec<Vec<Vertex>> = draws.map(next).collect();
    images.sort_unstable();
    images.dedup();
    images
}

impl<'a> DryRuns<'a> {
    fn new(shared: &'a Shared<'a>, graph: &'a Graph, target: Weight) -> Self {
        let incumbent = Incumbent::new(graph.positive_weight());
        incumbent.cut_off(target);
        let cover = FractionalCover::greedy(graph);
        let mut runs = Self {
            shared,
            graph,
            target,
            incumbent,
            bound: cover.bound(graph),
            cover,
            structure: None,
            lp: None,
        };
        let context = shared.context;
        let most_vertices = match context.stop.requested() {
            true => QUICK_PARTITION_VERTICES.get(),
            false => MAX_VERTICES,
        };
        if runs.bound > target && graph.n() <= most_vertices {
            runs.structure = Structure::new(context, graph, |cliques| {
                runs.offer(FractionalCover::of_partition(graph, cliques));
                context.config.orbital && runs.is_open()
            });
        }
        runs
    }

    /// Keeps `cover` if its bound is the best so far.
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
        let Some(structure) = &mut self.structure else {
            return;
        };
        let heaviest = self.graph.weights().iter().copied().max().unwrap_or(1);
        let enough = (self.target / heaviest) as usize;
        let spend = &mut within(self.shared.context, effort);
        let matrix = &structure.root.subgraph.matrix;
        structure.partitioner.improve(matrix, enough, effort, spend);
        let cover = FractionalCover::of_partition(self.graph, &structure.partitioner.cliques);
        self.offer(cover);
    }

    fn search<'p>(&'p self, order: VertexOrder, root: &'p Node) -> ProvableSearch<'p> {
        let context = self.shared.context;
        ProvableSearch {
            graph: self.graph,
            root,
            generators: self
                .structure
                .as_ref()
                .and_then(|structure| structure.group.as_ref()),
            tree_options: order.restrict(context.config.tree_options),
            costs: self.shared.costs,
            seed: context.seed,
        }
    }

    fn try_search(&self, order: VertexOrder, effort: Work) -> Option<Refutation> {
        let structure = self.structure.as_ref().filter(|_| self.is_open())?;
        let vertices = order.arrange(&structure.root, &structure.partitioner.cliques);
        let root = structure.root.arranged(&vertices);
        let spend = &mut within(self.shared.context, effort);
        let has_ended = self.search(order, &root).run(&self.incumbent, spend, None);
        has_ended.then_some(Refutation::Search(order, root))
    }

    /// Whether clause learning is the only method that the settings allow, and can be used.
    fn is_left_to_clauses(&self) -> bool {
        self.shared.context.config.forces(EngineKind::Sat) && self.graph.has_equal_weights()
    }

    fn try_clauses(&self, effort: Work) -> Result<Option<Refutation>> {
        let context = self.shared.context;
        let Some(structure) = self.structure.as_ref().filter(|_| self.is_open()) else {
            return Ok(None);
        };
        let cliques = &structure.partitioner.cliques;
        let missed = cliques.len().saturating_sub(self.target as usize + 1);
        let is_tight = missed <= FEW_MISSED.get() + cliques.len() / CLIQUES_PER_MISSED.get();
        let suits =
            context.config.uses(EngineKind::Sat) && self.graph.has_equal_weights() && is_tight;
        let spend = &mut within(context, effort);
        let is_refuted = (suits || self.is_left_to_clauses())
            && spend(sat::set_up_work(self.graph))
            && sat::refute(self.graph, cliques, &self.incumbent, spend, None)?;
        Ok(is_refuted.then(|| Refutation::Clauses(cliques.clone())))
    }

    /// Images of the largest clique, if the clique-coclique bound reaches the target.
    fn clique_coclique_images(&self) -> Option<Vec<Vec<Vertex>>> {
        let structure = self.structure.as_ref()?;
        let group = structure.group.as_ref()?;
        let largest = structure
            .partitioner
            .cliques
            .iter()
            .max_by_key(|it| it.len())?;
        let n = self.graph.n();
        let is_transitive = group.orbits().sizes()[0] == n;
        let context = self.shared.context;
        let rng = &mut Rng::with_seed(context.seed);
        let is_enough = is_transitive && (n / largest.len()) as Weight <= self.target;
        is_enough.then(|| images(largest, group, rng, &|| context.stop.requested()))
    }

    /// Whether the LP is wanted, and may still improve.
    fn has_lp(&self) -> bool {
        let config = &self.shared.context.config;
        let is_wanted = config.uses(EngineKind::Scip)
            || config.uses(EngineKind::Lp)
            || self.structure.is_none();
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
                let cliques = self.clique_coclique_images().unwrap_or_default();
                CliqueLp::new(self.graph, &cliques, &context.stop)?
            }
        };
        let spend = &mut within(context, effort);
        while self.is_open()
            && !lp.is_exhausted
            && spend(0)
            && let Some(cliques) = lp.round(spend)?
        {
            // The LP only proposes the multipliers. Their bound is added up in integers.
            self.offer(FractionalCover {
                cliques,
                denominator: CliqueLp::DENOMINATOR,
            });
        }
        self.lp = Some(lp);
        Ok(())
    }

    fn try_searches(&self, effort: Work) -> Option<Refutation> {
        let orders = [VertexOrder::Degeneracy, VertexOrder::Cliques].into_iter();
        let mut orders = orders.filter(|_| !self.is_left_to_clauses());
        orders.find_map(|order| self.try_search(order, effort))
    }

    /// Gives each method one attempt. Where the settings force an engine with an LP, that has the
    /// first.
    fn round(&mut self, effort: Work) -> Result<Option<Refutation>> {
        let config = &self.shared.context.config;
        if config.forces(EngineKind::Scip) || config.forces(EngineKind::Lp) {
            self.improve_lp(SHORT_PROOF_FACTOR.get() * effort)?;
        }
        let mut refutation = self.try_searches(effort);
        if refutation.is_none() && self.is_open() {
            self.improve_partition(effort / PARTITION_DIVISOR.get());
            self.improve_lp(SHORT_PROOF_FACTOR.get() * effort)?;
            refutation = self.try_clauses(SHORT_PROOF_FACTOR.get() * effort)?;
        }
        self.check_target()?;
        Ok(refutation)
    }

    /// The first method that reaches the target, or else the best cover.
    fn run(&mut self) -> Result<Refutation> {
        let mut effort = FIRST_EFFORT.get();
        while self.is_open() && (self.structure.is_some() || self.has_lp()) {
            if let Some(refutation) = self.round(effort)? {
                return Ok(refutation);
            }
            if effort > self.shared.most_effort {
                break;
            }
            effort *= 2;
            if effort == FIRST_EFFORT.get() << NOTICEABLE_ROUND.get() {
                log::info!(
                    "the steps that have a proof are still at work on a component of {} vertices",
                    self.graph.n()
                );
            }
        }
        Ok(Refutation::Cover)
    }

    /// Writes `refutation`. Returns whether it got to the end, before a stop or the limit.
    fn write(&self, refutation: &Refutation, mut claim: Claim) -> Result<bool> {
        let mut allowed = within(self.shared.context, Work::MAX);
        let spend = &mut |work: Work| allowed(work) && !self.shared.file_state.is_broken();
        match refutation {
            Refutation::Cover => {
                claim.refute_by(&self.cover);
                Ok(true)
            }
            Refutation::Search(order, root) => {
                log::debug!(
                    "the proof searches {} vertices by {order:?}",
                    self.graph.n()
                );
                claim.tabulate_edges(self.shared.budget.memory_left() / 2);
                let mut proof = TreeProof::new(claim);
                let search = self.search(*order, root);
                let has_ended = search.run(&self.incumbent, spend, Some(&mut proof));
                // The search prunes against the incumbent, so its tree refutes the claim only if
                // it has found nothing above the target.
                self.check_target()?;
                match has_ended {
                    true => proof.finish(),
                    false => proof.withdraw(),
                }
                Ok(has_ended)
            }
            Refutation::Clauses(cliques) => {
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
    // Once the weights have no common divisor, "above the target" means "at least the target plus
    // 1".
    let unit = graph.weight_unit();
    let weights = graph.weights().iter().map(|weight| weight / unit).collect();
    let graph = &graph.reweighted(weights);
    let mut runs = DryRuns::new(shared, graph, target / unit);
    let refutation = runs.run()?;

    for copies in copies.chunks(Claim::MAX_COPIES) {
        let is_proven = !matches!(refutation, Refutation::Cover)
            && !shared.context.stop.requested()
            && runs.write(&refutation, Claim::new(log, graph, copies, runs.target))?;
        let cover_size = runs.cover.edge_count() + copies.len() * graph.n();
        if !is_proven && shared.budget.allows(cover_size) {
            let claim = Claim::new(log, graph, copies, runs.bound);
            runs.write(&Refutation::Cover, claim)?;
        }
    }
    Ok(())
}
