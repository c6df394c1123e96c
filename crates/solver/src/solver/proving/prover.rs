//! The stages of a proof, around the solve that finds the optimum.

use stabsym_algorithms::reduce::reduce_traced;
use stabsym_algorithms::search::Incumbent;
use stabsym_algorithms::search::tree::MAX_VERTICES;
use stabsym_algorithms::search::tree::provable::CheckerCosts;
use stabsym_base::error::{Error, Result};
use stabsym_base::graph::{Graph, Vertex, Weight};
use stabsym_base::threads;
use stabsym_base::work::Work;

use super::component::{self, Shared};
use super::presolving;
use super::question::model_of;
use crate::proof::{Budget, Model, Proof, ProofLog, Sink, StepCounts};
use crate::solver::components::{self, Class};
use crate::solver::reduced::Reduced;
use crate::task::{Context, EngineKind, Method, Options};

/// A search writes at least one byte for this much work. So a search that takes more work than that
/// times the size limit cannot be written.
const MOST_WORK_PER_BYTE: Work = 2;

/// No disk holds more bytes, and an effort to match does not overflow.
const NO_LIMIT: u64 = 1 << 56;

/// The writing of one proof.
pub struct Prover<'a> {
    model: Model<'a>,
    proof: Proof,
    /// A context of its own, so that its work does not show in the figures of the solve.
    context: Context,
    /// What the search takes an automorphism to cost. Tests make them cheap.
    pub(super) costs: CheckerCosts,
}

impl<'a> Prover<'a> {
    /// One for the proof that `options` ask for, if they do. Their time limit starts now.
    pub fn if_wanted(input: &'a Graph, options: &Options) -> Result<Option<Self>> {
        let Some(proof) = options.proof.clone() else {
            return Ok(None);
        };
        let (model, context) = (model_of(input, options)?, Context::new(options)?);
        if let Method::Forced(kind) = context.config.method
            && !kind.entry().writes_proof
        {
            let name = kind.entry().name;
            log::info!(
                "the engine `{name}` writes no proof, so the proof will come from the search"
            );
        }
        Ok(Some(Self {
            model,
            proof,
            context,
            costs: CheckerCosts::MEASURED,
        }))
    }

    /// Gives the proof up unless its model fits both the size limit and the memory that is left.
    fn check_fit(&self, sink: &mut Sink, budget: &Budget) {
        sink.require(self.model.least_bytes());
        if let Err(cause) = budget.check_memory(&self.model) {
            sink.give_up(cause);
        }
    }

    /// Writes the model. Returns the log, and the graph whose stable sets the model describes.
    fn start(&self, sink: Sink, budget: &Budget) -> Result<(ProofLog<'_>, Graph)> {
        let log = ProofLog::new(&self.model, sink, &|| budget.is_exhausted())?;
        let graph = log.first_graph();
        Ok((log, graph))
    }

    /// Applies the reductions, and SST presolving where the settings ask for SCIP.
    fn reduce(&self, log: &mut ProofLog, graph: Graph) -> Graph {
        let Context { config, stop, .. } = &self.context;
        let mut graph = reduce_traced(graph, config.rules, stop, log);
        let rounds = if config.forces(EngineKind::Scip) {
            config.sst.rounds
        } else {
            0
        };
        for _ in (0..rounds).take_while(|_| !stop.requested()) {
            let Some(presolved) = presolving::round(&self.context, log, &graph) else {
                break;
            };
            graph = reduce_traced(presolved, config.rules, stop, log);
        }
        graph
    }

    /// The optimum of `graph`. After a stop it is of no use, since only covers are then written.
    fn optimum(&self, graph: &Graph) -> Result<Weight> {
        if self.context.stop.requested() {
            return Ok(0);
        }
        let reduced = Reduced::new(&self.context, graph, None);
        reduced.solve(
            &self.context,
            &Incumbent::new(graph.positive_weight()),
            None,
        )?;
        Ok(reduced.bound())
    }

    /// The bound to prove for each of `classes`, which together weigh at most `total`. The last and
    /// largest needs no solve of its own, since it gets what the others leave.
    fn targets(&self, classes: &[Class], mut total: Weight) -> Result<Vec<Weight>> {
        let mut targets = Vec::new();
        for (graph, copies) in classes {
            let count = copies.len() as Weight;
            let is_last = targets.len() + 1 == classes.len();
            let target = if is_last {
                total / count
            } else {
                self.optimum(graph)?
            };
            total -= target * count;
            targets.push(target.max(0));
        }
        Ok(targets)
    }

    /// Bounds the components of `graph`, as far as `budget` allows. If all goes well, that proves
    /// `bound` for the input.
    fn bound_components(
        &self,
        log: &mut ProofLog,
        graph: Graph,
        bound: Weight,
        budget: &Budget,
    ) -> Result<()> {
        let may_start = |log: &ProofLog, graph: &Graph| {
            !log.is_broken() && budget.allows(graph.n() + graph.edge_count())
        };
        if !may_start(log, &graph) {
            return Ok(());
        }
        let shared = Shared {
            context: &self.context,
            budget,
            file_state: &self.proof.file_state,
            most_effort: MOST_WORK_PER_BYTE * self.proof.limit.min(NO_LIMIT),
            costs: self.costs,
        };
        let classes = components::classes(&self.context, &graph);
        drop(graph);
        let targets = self.targets(&classes, bound - log.proven_bound())?;
        for ((graph, copies), target) in classes.into_iter().zip(targets) {
            if may_start(log, &graph) {
                component::prove(&shared, log, graph, &copies, target)?;
            }
        }
        Ok(())
    }

    /// Writes the proof, and calls `solve` at the right moment for the best stable set or clique
    /// and a bound. Returns how often each kind of step occurs, if the files are whole.
    ///
    /// It is no error if the proof is given up, since the solve still has its answer.
    pub fn around(
        &self,
        solve: impl FnOnce() -> Result<(Vec<Vertex>, Weight)>,
    ) -> Result<Option<StepCounts>> {
        let budget = &Budget::new(&self.context.stop);
        let mut sink = self.proof.start()?;
        self.check_fit(&mut sink, budget);
        let (started, (set, bound)) = if let Some(stop) = budget.before_solve(&self.model) {
            let started = self.start(sink, budget).map(|(mut log, graph)| {
                let reduced = reduce_traced(graph, self.context.config.rules, &stop, &mut log);
                (log, reduced)
            });
            (started, solve()?)
        } else {
            let answer = solve()?;
            // The solve holds on to some memory.
            self.check_fit(&mut sink, budget);
            (self.start(sink, budget), answer)
        };
        let (mut log, graph) = match started {
            Ok(started) => started,
            Err(cause) => {
                self.proof.end(Err(cause));
                return Ok(None);
            }
        };

        // Any reductions before the solve may have been cut short.
        let graph = self.reduce(&mut log, graph);
        // A search needs a stack as deep as its graph.
        let depth = graph.n().min(MAX_VERTICES);
        let work = || Error::catch(|| self.bound_components(&mut log, graph, bound, budget));
        std::thread::scope(|scope| threads::join(threads::spawn(scope, depth, work)?))?;
        self.conclude(log, &set)
    }

    /// Ends the proof with `set` as its solution.
    fn conclude(&self, mut log: ProofLog, set: &[Vertex]) -> Result<Option<StepCounts>> {
        log.bound_rest_by_weight();
        let (value, proven) = (self.model.graph.weight_of(set), log.proven_bound());
        if proven < value && !log.is_broken() {
            let cause = format!("the proof has the bound {proven}, but a set weighs {value}");
            return Err(Error::Internal(cause));
        }
        let written = log.finish(set);
        let steps = written.as_ref().ok().cloned();
        log::debug!("the steps of the proof: {steps:?}");
        let objectives = [value, proven].map(|weight| self.model.objective(weight));
        self.proof
            .end(written.map(|_| self.model.bounds(objectives)));
        Ok(steps)
    }
}
