//! Search by subsets, which wins where a subgraph's bound is a little too weak for averaging.
//!
//! The engine draws a chain of subgraphs, and tries it against the best set. If that search looks
//! out of reach, it tries a higher cutoff, which can still lower the bound. Then it draws again.

use std::sync::Mutex;

use fastrand::Rng;
use stabsym_algorithms::search::subsets::{SubgraphChain, SubsetSearch};
use stabsym_base::error::Result;
use stabsym_base::graph::Weight;
use stabsym_base::threads::lock;
use stabsym_base::tuning;
use stabsym_base::work::{self, MILLI, Work};

use super::engine::{Engine, Fit};
use super::scheduler::WorkerHandle;
use super::snapshot::{EngineSnapshot, Forecast, Report};
use crate::task::{Component, EngineInput, Reason, SubgraphArgument};

tuning! {
    /// It starts this late, by when the best set is known and most small graphs are solved.
    DELAY: Work = 100 * MILLI, "work";
    /// Each time that it finds no subgraph, it waits this many times longer.
    PAUSE_GROWTH: Work = 2, "factor";
    /// An extra share at first, since a good chain shows itself soon.
    EARLY_SHARE: f64 = 0.6, "share";
    /// The work after which `EARLY_SHARE` has decayed to a half.
    EARLY_HALF_LIFE: Work = 500 * MILLI, "work";
    /// The share while no proof is in sight.
    LASTING_SHARE: f64 = 0.15, "share";
    /// An extra share for a search that would complete the proof, and whose end is within reach.
    CLOSING_SHARE: f64 = 3.0, "share";
    /// A search gets this much work before its forecast is believed.
    FIRST_TRIAL: Work = 100 * MILLI, "work";
    /// That trial is longer by `work_done / this`.
    WORK_PER_TRIAL: Work = 16, "divisor";
    /// A search that would complete the proof goes on while it has at most this much left.
    CLOSING_REACH: f64 = 300.0, "times the engine's work";
    /// A search that would only lower the bound goes on while it has at most this much left.
    LOWERING_REACH: f64 = 4.0, "times the engine's work";
    /// This is added to the engine's work there, so that a short search is within reach at once.
    WORK_OFFSET: Work = 200 * MILLI, "work";
    /// So many cutoffs are tried on one chain.
    CUTOFFS: usize = 4, "cutoffs";
}

/// The engine `subsets`.
pub struct SubsetsEngine<'a> {
    input: &'a EngineInput<'a>,
    report: Mutex<Report>,
}

impl<'a> SubsetsEngine<'a> {
    /// The engine for `input`.
    pub fn new(input: &'a EngineInput<'a>) -> Self {
        let report = Mutex::default();
        Self { input, report }
    }

    /// Runs `search` for a trial, and then while its end is within reach. Returns whether it ended.
    fn run_while_in_reach(
        &self,
        search: &mut SubsetSearch,
        is_closing: bool,
        handle: &mut WorkerHandle,
    ) -> bool {
        let nodes_before = self.report().nodes;
        let before = handle.spent();
        let trial = FIRST_TRIAL.get() + before / WORK_PER_TRIAL.get();
        let reach = if is_closing {
            CLOSING_REACH.get()
        } else {
            LOWERING_REACH.get()
        };
        while !search.is_done() && search.has_room() && handle.goes_on() {
            search.advance(&mut |work| handle.spend(work));
            let (done, left) = search.work_done_and_left();
            let is_tried = handle.spent() - before >= trial;
            if is_tried && left > reach * (handle.spent() + WORK_OFFSET.get()) as f64 {
                break;
            }
            let mut report = lock(&self.report);
            report.nodes = nodes_before + search.nodes();
            if is_tried && is_closing {
                report.forecast = Forecast::Estimate { done, left };
            }
        }
        lock(&self.report).forecast = Forecast::Never;
        search.is_done()
    }

    /// Searches `chain` for sets above `cutoff`, and proves that bound if the search ends.
    fn attempt(&self, chain: &SubgraphChain, cutoff: Weight, handle: &mut WorkerHandle) -> bool {
        let EngineInput {
            context,
            config,
            component: Component { graph, incumbent },
            ..
        } = self.input;
        let mut search =
            SubsetSearch::new(chain, incumbent, cutoff, config.tree_options, context.seed);
        let has_ended = self.run_while_in_reach(&mut search, cutoff <= incumbent.target(), handle);
        let (done, left) = search.work_done_and_left();
        log::trace!(
            "subsets of {:?} vertices above {cutoff}: {:.2} s done, about {:.1e} s left, classes {:?}",
            chain.sizes(),
            work::seconds(done),
            work::seconds(left),
            search.classes()
        );
        if has_ended {
            let (least, classes) = search.classes()[0];
            // The search pruned only sets up to the cutoff or the target, and offered all others.
            let bound = cutoff.max(incumbent.target());
            lock(&self.report).bound = Some(bound);
            self.input.prove_by(SubgraphArgument {
                vertices: graph.n(),
                reason: Reason::Subsets {
                    vertices: chain.sizes()[0],
                    least,
                    classes,
                },
                bound,
            });
        }
        has_ended
    }

    /// Tries cutoffs from the target up, each halfway to the bound, until a search ends.
    fn try_cutoffs(&self, chain: &SubgraphChain, handle: &mut WorkerHandle) {
        let Component { graph, incumbent } = self.input.component;
        let unit = graph.weight_unit();
        let mut cutoff = incumbent.target();
        for _ in 0..CUTOFFS.get() {
            if cutoff >= incumbent.bound()
                || !handle.goes_on()
                || self.attempt(chain, cutoff, handle)
            {
                return;
            }
            cutoff += ((incumbent.bound() - cutoff) / unit / 2).max(1) * unit;
        }
    }
}

impl Engine for SubsetsEngine<'_> {
    fn fit(&self) -> Fit {
        Fit::only_if(self.input.group_with_long_orbits().is_some())
    }

    fn work(&self, handle: &mut WorkerHandle) -> Result<()> {
        let Component { graph, incumbent } = self.input.component;
        let Some(group) = self.input.group_with_long_orbits() else {
            return Ok(());
        };
        let rng = &mut Rng::with_seed(self.input.context.seed);
        let mut pause: Work = DELAY.get();
        while handle.defer(pause) {
            let need = incumbent.target() + 1;
            match SubgraphChain::draw(graph, group, need, rng, &mut |work| handle.spend(work)) {
                Some(chain) => self.try_cutoffs(&chain, handle),
                None => pause = pause.saturating_mul(PAUSE_GROWTH.get()),
            }
        }
        Ok(())
    }

    /// `yield · (LASTING + EARLY · decay) + CLOSING · nearness`, with the nearness of its own end.
    fn share(&self, snapshot: &EngineSnapshot) -> f64 {
        let early = EARLY_SHARE.get() * snapshot.decay(EARLY_HALF_LIFE.get());
        let room = snapshot.yield_factor();
        let closing = CLOSING_SHARE.get() * self.report().forecast.nearness();
        room * (LASTING_SHARE.get() + early) + closing
    }

    fn report(&self) -> Report {
        *lock(&self.report)
    }
}
