//! The stages of a proof, around the solve that finds the optimum.

use super::component::{self, Terms};
use super::presolving;
use super::question::model_of;
use crate::error::{Error, Result};
use crate::graph::{Graph, Vertex, Weight};
use crate::proof::{Ledger, Model, Proof, Steps};
use crate::reduce::reduce_traced;
use crate::search::Incumbent;
use crate::search::tree::MAX_VERTICES;
use crate::search::tree::provable::CheckerCosts;
use crate::solver::components::{self, Class};
use crate::solver::reduced::Reduced;
use crate::task::{Context, EngineKind, Options};
use crate::threads;
use crate::work::Work;

/// A search writes a byte for at most this much work. More effort than the limit allows at that rate
/// is wasted.
const MOST_WORK_PER_BYTE: Work = 2;

/// No disk holds more bytes, and an effort to match does not overflow.
const NO_LIMIT: u64 = 1 << 56;

/// The writing of one proof.
pub struct Prover<'a> {
    model: Model<'a>,
    proof: Proof,
    /// Its own, so that its work does not show in the figures of the solve.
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
        Ok(Some(Self {
            model: model_of(input, options)?,
            proof,
            context: Context::new(options)?,
            costs: CheckerCosts::MEASURED,
        }))
    }

    /// Applies the reductions, and SST presolving where the settings ask for SCIP.
    fn reduce(&self, ledger: &mut Ledger) -> Graph {
        let Context { config, stop, .. } = &self.context;
        let mut graph = reduce_traced(ledger.first_graph(), config.rules, stop, ledger);
        let rounds = if config.forces(EngineKind::Scip) {
            config.sst.rounds
        } else {
            0
        };
        for _ in (0..rounds).take_while(|_| !stop.requested()) {
            let Some(presolved) = presolving::round(&self.context, ledger, &graph) else {
                break;
            };
            graph = reduce_traced(presolved, config.rules, stop, ledger);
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

    /// What to prove of each of `classes`, which together weigh at most `total`. The largest needs
    /// no solve of its own, since it has the rest.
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

    /// Bounds each component of `graph`, so that the input has the `bound` if all goes well.
    fn bound_components(&self, ledger: &mut Ledger, graph: &Graph, bound: Weight) -> Result<()> {
        let terms = Terms {
            context: &self.context,
            meter: &self.proof.meter,
            most_effort: MOST_WORK_PER_BYTE * self.proof.limit.min(NO_LIMIT),
            costs: self.costs,
        };
        let classes = components::classes(&self.context, graph);
        let targets = self.targets(&classes, bound - ledger.settled())?;
        for ((graph, copies), target) in classes.iter().zip(targets) {
            if !ledger.is_broken() {
                component::prove(&terms, ledger, graph, copies, target)?;
            }
        }
        Ok(())
    }

    /// Writes the proof. In between it calls `solve`, which gives the best stable set or clique and a
    /// bound. Returns the steps, if the files are whole.
    ///
    /// A failure of the files is no error here, since the solve still has its answer.
    pub fn around(
        &self,
        solve: impl FnOnce() -> Result<(Vec<Vertex>, Weight)>,
    ) -> Result<Option<Steps>> {
        let mut ledger = match Ledger::new(&self.model, self.proof.start()?) {
            Ok(ledger) => ledger,
            Err(cause) => {
                self.proof.end(Err(cause));
                return solve().map(|_| None);
            }
        };
        let graph = self.reduce(&mut ledger);
        let (set, bound) = solve()?;
        if !ledger.is_broken() {
            // A search needs a stack as deep as its graph.
            let depth = graph.n().min(MAX_VERTICES);
            let work = || Error::catch(|| self.bound_components(&mut ledger, &graph, bound));
            std::thread::scope(|scope| threads::join(threads::spawn(scope, depth, work)?))?;
        }

        let value = self.model.graph.weight_of(&set);
        let proven = ledger.settled();
        if proven < value && !ledger.is_broken() {
            let cause = format!("the proof has the bound {proven}, but a set weighs {value}");
            return Err(Error::Internal(cause));
        }
        let written = ledger.finish(&set);
        let steps = written.as_ref().ok().cloned();
        log::debug!("the steps of the proof: {steps:?}");
        let objectives = [value, proven].map(|weight| self.model.objective(weight));
        self.proof
            .end(written.map(|_| self.model.bounds(objectives)));
        Ok(steps)
    }
}
