//! Bounds from subgraphs, which win where a large group covers the graph evenly with a small subgraph.
//!
//! The engine draws subgraphs, guesses the optimum of each by annealing, and has the solver itself
//! bound those whose guess would lower the averaged bound. An attempt that runs out of its budget
//! is repeated later, with a larger one.

use std::hash::BuildHasher;
use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use fastrand::Rng;
use rustc_hash::{FxBuildHasher, FxHashSet};
use stabsym_algorithms::cuts::{Conflicts, VIOLATION};
use stabsym_algorithms::search::Incumbent;
use stabsym_algorithms::search::subgraphs::{self, SubgraphSampler};
use stabsym_base::error::Result;
use stabsym_base::graph::{Graph, Vertex, Weight};
use stabsym_base::threads::lock;
use stabsym_base::tuning;
use stabsym_base::work::{MILLI, Work, allowance};
use stabsym_scip::lp::averaging::{Averaging, OrbitProfile};

use super::engine::{Engine, Fit};
use super::scheduler::WorkerHandle;
use super::snapshot::{EngineSnapshot, Report};
use crate::task::{Component, EngineInput, Reason, SubgraphArgument};

tuning! {
    /// It starts this late, by when most small graphs are solved.
    DELAY: Work = 20 * MILLI, "work";
    /// An extra share at first, since the small subgraphs are quick.
    EARLY_SHARE: f64 = 0.5, "share";
    /// The work after which `EARLY_SHARE` has decayed to a half.
    EARLY_HALF_LIFE: Work = 100 * MILLI, "work";
    /// The share while no proof is in sight, and its bound is all that a user gets.
    LASTING_SHARE: f64 = 0.1, "share";
    /// An extra share while it solves a subgraph that would complete the proof.
    CLOSING_SHARE: f64 = 1.5, "share";
    /// Greedy cliques follow the LP's values with this much random noise, so that they differ.
    CLIQUE_NOISE: f64 = 0.2, "fraction";
    /// The work of drawing subgraphs before the first is solved.
    FIRST_EXPLORATION: Work = 15 * MILLI, "work";
    /// Later, drawing subgraphs gets `work_done / this` on top.
    WORK_PER_EXPLORATION: Work = 4, "divisor";
    /// The budget of the first attempt at a subgraph.
    FIRST_BUDGET: Work = 30 * MILLI, "work";
    /// Any attempt gets this much more, so that a large subgraph gets past its setting up.
    BUDGET_SCANS: Work = 40, "scans";
    /// Each later attempt starts afresh, with this many times the budget.
    BUDGET_GROWTH: Work = 4, "factor";
    /// A subgraph that cannot complete the proof counts for at most this much of one that can.
    PARTIAL_GAIN: f64 = 0.25, "fraction";
    /// A subgraph's cutoff stays this far below the greatest that would do. No bound rests on this
    /// margin.
    ROUNDING: f64 = 1e-7, "fraction";
}

/// The work of growing a clique along an edge.
const EDGE_WORK: Work = 4;

/// A subgraph that may be worth a solve.
struct Candidate {
    members: Vec<Vertex>,
    footprint: OrbitProfile,
    /// Its best set and its best bound.
    incumbent: Incumbent,
    /// The work for its next attempt.
    budget: Work,
}

/// The state of the engine's one worker.
struct WorkerState<'a> {
    engine: &'a SubgraphsEngine<'a>,
    graph: &'a Graph,
    orbits: Vec<Vec<Vertex>>,
    sampler: SubgraphSampler<'a>,
    averaging: Averaging<'a>,
    conflicts: Conflicts,
    /// The hashes of the cliques' rows so far. Two that collide only lose a chance.
    seen: FxHashSet<u64>,
    candidates: Vec<Candidate>,
    rng: Rng,
}

impl WorkerState<'_> {
    /// Solves the LP, and reports its bound if that is the best.
    fn average(&mut self, handle: &mut WorkerHandle) -> Result<()> {
        let Some(average) = self.averaging.solve(&mut |work| handle.spend(work))? else {
            return Ok(());
        };
        *lock(&self.engine.bound) = Some(average.bound);
        self.engine.input.prove_by(SubgraphArgument {
            vertices: self.graph.n(),
            reason: Reason::Average {
                orbits: self.orbits.len(),
                subgraphs: average.subgraphs,
            },
            bound: average.bound,
        });
        Ok(())
    }

    /// Adds rows for greedy cliques, for as long as those cut off the LP's solution.
    fn add_cliques(&mut self, handle: &mut WorkerHandle) -> Result<()> {
        let graph = self.graph;
        let mut has_added = true;
        while std::mem::take(&mut has_added) && handle.goes_on() {
            let noisy =
                |v| self.averaging.fraction(v) * (1.0 + CLIQUE_NOISE.get() * self.rng.f64());
            let x: Vec<f64> = graph.vertices().map(noisy).collect();
            for orbit in &self.orbits {
                let mut clique = vec![orbit[self.rng.usize(..orbit.len())]];
                self.conflicts.grow(&mut clique, &x);
                handle.spend(EDGE_WORK * (clique.len() * graph.degree(clique[0])) as Work);
                let heaviest = clique.iter().map(|&v| graph.weight(v)).fold(1, Weight::max);
                let footprint = self.averaging.profile(&clique);
                if self.averaging.load(&footprint) > (1.0 + VIOLATION) * heaviest as f64
                    && self.seen.insert(FxBuildHasher.hash_one(&footprint))
                {
                    self.averaging.add(footprint, heaviest)?;
                    has_added = true;
                }
            }
            self.average(handle)?;
        }
        Ok(())
    }

    /// Draws subgraphs, and guesses the optimum of each that is new.
    fn explore(&mut self, handle: &mut WorkerHandle) {
        let batch = self.sampler.next_batch(|_| true);
        handle.spend(std::mem::take(&mut self.sampler.work));
        for members in batch {
            if !handle.goes_on() {
                return;
            }
            let footprint = self.averaging.profile(&members);
            let load = self.averaging.load(&footprint);
            let spend = &mut |work| handle.spend(work);
            let incumbent = subgraphs::guess(self.graph, &members, load, &mut self.rng, spend);
            if (incumbent.value() as f64) < load {
                self.candidates.push(Candidate {
                    members,
                    footprint,
                    incumbent,
                    budget: FIRST_BUDGET.get(),
                });
            }
        }
    }

    /// The largest optimum of `candidate` that would close the component, if it were the only row.
    fn enough(&self, candidate: &Candidate) -> Weight {
        let Component { graph, incumbent } = self.engine.input.component;
        let wanted = (incumbent.target() + graph.weight_unit()) as f64;
        let part = self.averaging.load(&candidate.footprint) / self.averaging.value();
        (wanted * part * (1.0 - ROUNDING.get())) as Weight
    }

    /// How much of the gap `candidate` would close, if its best set were optimal; up to 1.
    fn gain(&self, candidate: &Candidate) -> f64 {
        let incumbent = &self.engine.input.component.incumbent;
        let guess = candidate.incumbent.value();
        if guess <= self.enough(candidate) {
            return 1.0;
        }
        let load = self.averaging.load(&candidate.footprint);
        let value = self.averaging.value();
        let lowered = value * guess as f64 / (load * (1.0 - VIOLATION));
        let gap = value - incumbent.target() as f64;
        PARTIAL_GAIN.get() * (value - lowered) / gap
    }

    /// The candidate that has the greatest gain² / (budget · vertices), with its gain.
    fn choose(&mut self) -> Option<(Candidate, f64)> {
        let gains = self.candidates.iter().map(|own| self.gain(own));
        let merit = |&(index, gain): &(usize, f64)| {
            let Candidate {
                members, budget, ..
            } = &self.candidates[index];
            gain * gain / (*budget as f64 * members.len() as f64)
        };
        let useful = gains.enumerate().filter(|&(_, gain)| gain > 0.0);
        let (index, gain) = useful.max_by(|a, b| merit(a).total_cmp(&merit(b)))?;
        Some((self.candidates.swap_remove(index), gain))
    }

    /// Solves `candidate` within its budget, and adds a row if its bound has fallen.
    fn attempt(&mut self, mut candidate: Candidate, handle: &mut WorkerHandle) -> Result<()> {
        let spend = &mut |work| handle.spend(work);
        let nested = Component::new(subgraphs::induced(self.graph, &candidate.members, spend));
        let known = &candidate.incumbent;
        nested.offer(&known.set());
        nested.incumbent.prove(known.bound());
        if self.orbits.len() == 1 {
            // Any cutoff is safe: the nested solve's bound is then at least that, and still true.
            nested.incumbent.cut_off(self.enough(&candidate));
        }
        let mut allowed = allowance(candidate.budget + BUDGET_SCANS.get() * nested.scan_work());
        let spend = &mut |work| handle.spend(work) && allowed(work);
        self.engine.input.solve_nested(&nested, spend)?;

        let bound = nested.incumbent.bound();
        known.offer(nested.incumbent.value(), || nested.incumbent.set());
        log::trace!(
            "a subgraph of {} vertices has an optimum from {} to {bound}",
            candidate.members.len(),
            known.value()
        );
        if bound < known.bound() {
            known.prove(bound);
            self.averaging.add(candidate.footprint.clone(), bound)?;
            self.average(handle)?;
        }
        if !nested.incumbent.is_closed() {
            candidate.budget *= BUDGET_GROWTH.get();
            self.candidates.push(candidate);
        }
        Ok(())
    }

    /// Explores and solves alternately. It explores the less, the nearer a candidate comes to a proof.
    fn run(&mut self, handle: &mut WorkerHandle) -> Result<()> {
        let mut exploring: Work = 0;
        while handle.goes_on() {
            let before = handle.spent();
            self.add_cliques(handle)?;
            let goal = FIRST_EXPLORATION.get() + before / WORK_PER_EXPLORATION.get();
            loop {
                self.explore(handle);
                if !handle.goes_on() || exploring + handle.spent() - before >= goal {
                    break;
                }
            }
            exploring += handle.spent() - before;
            if let Some((candidate, gain)) = self.choose() {
                self.engine.may_close.store(gain == 1.0, Relaxed);
                self.attempt(candidate, handle)?;
                self.engine.may_close.store(false, Relaxed);
            }
        }
        Ok(())
    }
}

/// The engine `subgraphs`.
pub struct SubgraphsEngine<'a> {
    input: &'a EngineInput<'a>,
    /// Whether the subgraph that it is solving would close the component.
    may_close: AtomicBool,
    bound: Mutex<Option<Weight>>,
}

impl<'a> SubgraphsEngine<'a> {
    /// The engine for `input`.
    pub fn new(input: &'a EngineInput<'a>) -> Self {
        Self {
            input,
            may_close: AtomicBool::new(false),
            bound: Mutex::default(),
        }
    }
}

impl Engine for SubgraphsEngine<'_> {
    fn fit(&self) -> Fit {
        Fit::only_if(self.input.group_with_long_orbits().is_some())
    }

    fn work(&self, handle: &mut WorkerHandle) -> Result<()> {
        let EngineInput {
            context,
            component,
            root,
            ..
        } = self.input;
        let graph = &component.graph;
        let known = root.as_ref().zip(self.input.group_with_long_orbits());
        let Some((root, group)) = known.filter(|_| handle.defer(DELAY.get())) else {
            return Ok(());
        };
        let orbits = group.orbits().lists();
        let mut state = WorkerState {
            engine: self,
            graph,
            sampler: SubgraphSampler::new(
                graph,
                &root.subgraph.matrix,
                group.clone(),
                context.seed,
            ),
            averaging: Averaging::new(graph, &orbits)?,
            orbits,
            conflicts: Conflicts::new(graph.clone()),
            seen: FxHashSet::default(),
            candidates: Vec::new(),
            rng: Rng::with_seed(context.seed),
        };
        state.run(handle)
    }

    /// `EARLY · decay + LASTING · yield`, and `CLOSING` on top for a subgraph that would close.
    fn share(&self, snapshot: &EngineSnapshot) -> f64 {
        let early = EARLY_SHARE.get() * snapshot.decay(EARLY_HALF_LIFE.get());
        let lasting = LASTING_SHARE.get() * snapshot.yield_factor();
        let closing = CLOSING_SHARE.get() * f64::from(self.may_close.load(Relaxed));
        early + lasting + closing
    }

    fn report(&self) -> Report {
        Report {
            bound: *lock(&self.bound),
            ..Report::default()
        }
    }
}
