//! Estimates of the work in subproblems, from samples of their search trees.

use fastrand::Rng;
use stabsym_algorithms::search::tree::{Node, Searcher, estimate};
use stabsym_base::graph::Weight;
use stabsym_base::stop::Stop;
use stabsym_base::threads;
use stabsym_base::tuning;
use stabsym_base::work::{MILLI, Work};

use super::sorted::SortedComponent;
use super::subproblem::Subproblem;
use crate::task::Context;

tuning! {
    /// So many subproblems are sampled or branched on at once. More can use more cores, but are
    /// judged by an older threshold.
    pub BATCH: usize = 64, "subproblems";
    /// A group is expected to divide the work by `order ^ this`, as stabilisers shrink quickly.
    SAVING_EXPONENT: f64 = 0.8, "exponent";
    /// The first sample of a subproblem, which is all that a small one gets.
    FIRST_SAMPLE: Work = MILLI / 4, "work";
    /// The second sample of a subproblem gets the work `first estimate / this`.
    SEARCH_PER_SAMPLE: f64 = 100.0, "factor";
    /// The least work for a second sample.
    MIN_SAMPLE: Work = MILLI / 2, "work";
    /// The most work for a second sample.
    MAX_SAMPLE: Work = 10 * MILLI, "work";
}

/// Estimates are cut off here, so that any number of them add up in 128 bits.
pub const MAX_ESTIMATE: f64 = 1e30;

/// The factor that a group of order `10^symmetry` is likely to save, on `size` vertices.
pub fn saving(symmetry: f64, size: usize) -> f64 {
    let by_order = 10f64.powf(SAVING_EXPONENT.get() * symmetry);
    by_order.min(size as f64).max(1.0)
}

/// Takes samples until its budget is spent.
pub struct Sampler {
    /// The search that it samples.
    pub searcher: Searcher,
    /// The source of its random paths.
    pub rng: Rng,
    budget: Work,
    threads: usize,
}

impl Sampler {
    /// A sampler that may do `budget` work.
    pub fn new(context: &Context, budget: Work, seed: u64) -> Self {
        Self {
            searcher: Searcher::new(context.config.tree_options),
            rng: Rng::with_seed(seed),
            budget,
            threads: context.threads,
        }
    }

    /// A sampler for one of several threads, with what is left of this one's budget.
    pub fn for_one_thread(&self, context: &Context, seed: u64) -> Self {
        let rest = self.budget.saturating_sub(self.searcher.work);
        Self {
            threads: 1,
            ..Self::new(context, rest, seed)
        }
    }

    /// Whether its budget is spent.
    pub fn is_exhausted(&self) -> bool {
        self.searcher.work >= self.budget
    }

    /// The work of searching `node`, unless `effort` is too little to reach a leaf of its tree.
    pub fn sample(&mut self, node: &Node, target: Weight, effort: Work) -> Option<f64> {
        let deadline = self.searcher.work + estimate::PLAIN_OVERRUN.get() * effort;
        let work = estimate::work(&mut self.searcher, node, target, effort, &mut self.rng);
        (self.searcher.work <= deadline).then_some(work.clamp(1.0, MAX_ESTIMATE))
    }

    /// The work in `subproblem`. One that seems larger than `small` gets a second, longer sample.
    fn estimate(
        &mut self,
        component: &SortedComponent,
        subproblem: &Subproblem,
        small: f64,
    ) -> Option<f64> {
        let node = component.node(subproblem)?;
        let size = subproblem.size();
        self.searcher.work += (size * size) as Work;

        let target = component.incumbent.target();
        let mut work = self.sample(&node, target, FIRST_SAMPLE.get());
        if work.is_none_or(|work| work > small) {
            let effort = work.map_or(Work::MAX, |work| (work / SEARCH_PER_SAMPLE.get()) as Work);
            let effort = effort.clamp(MIN_SAMPLE.get(), MAX_SAMPLE.get());
            work = self.sample(&node, target, effort).or(work);
        }
        Some(work? / saving(subproblem.symmetry, size))
    }

    /// The work in each of `subproblems`, for as long as the budget lasts and `stop` allows.
    ///
    /// It uses all threads. Each sample has a seed of its own, so their number changes no estimate.
    pub fn estimate_all(
        &mut self,
        context: &Context,
        components: &[SortedComponent],
        subproblems: &[&Subproblem],
        small: f64,
        stop: &Stop,
    ) -> Vec<Option<f64>> {
        let estimate = |&(own, seed): &(&Subproblem, u64)| {
            let mut sampler = Self::new(context, Work::MAX, seed);
            let component = &components[own.component];
            let work = (!stop.requested()).then(|| sampler.estimate(component, own, small));
            (work.flatten(), sampler.searcher.work)
        };
        let mut estimates = Vec::new();
        for batch in subproblems.chunks(BATCH.get()) {
            if self.is_exhausted() {
                break;
            }
            let seeded: Vec<_> = batch.iter().map(|&own| (own, self.rng.u64(..))).collect();
            for (estimate, work) in threads::map(self.threads, &seeded, estimate) {
                estimates.push(estimate);
                self.searcher.work += work;
            }
        }
        estimates.resize(subproblems.len(), None);
        estimates
    }
}
