//! The share and the report of the engines `scip` and `lp`. Both follow the gap between the bound
//! and the best set.

use std::sync::Mutex;

use stabsym_base::threads::lock;
use stabsym_base::tuning;
use stabsym_base::work::{MILLI, Work};
use stabsym_scip::lp::Progress;

use super::scheduler::WorkerHandle;
use super::snapshot::{EngineSnapshot, Report, decay};
use crate::task::{Component, EngineInput};

tuning! {
    /// The least share, since the bound is of use even without a proof.
    MIN_SHARE: f64 = 0.01, "share";
    /// An extra share if the bound is next to the best set.
    CLOSE_SHARE: f64 = 3.0, "share";
    /// An extra share at first, so that the first LP is solved soon.
    EARLY_SHARE: f64 = 0.3, "share";
    /// The work after which `EARLY_SHARE` has decayed to a half.
    EARLY_HALF_LIFE: Work = 200 * MILLI, "work";
    /// The closeness has a factor exp(−this · gap / target), where gap = bound − target.
    RELATIVE_GAP_DECAY: f64 = 8.0, "per relative gap";
    /// It also has a factor exp(−gap / this), since every unit of the gap multiplies the tree.
    ABSOLUTE_GAP_SCALE: f64 = 40.0, "vertices of mean weight";
    /// Stands for `RELATIVE_GAP_DECAY` before there is an LP bound, when the gap may still shrink.
    UNSOLVED_GAP_DECAY: f64 = 2.0, "per relative gap";
    /// Stands for `ABSOLUTE_GAP_SCALE` before there is an LP bound.
    UNSOLVED_GAP_SCALE: f64 = 200.0, "vertices of mean weight";
    /// The half-life of the closeness for as long as there is no LP bound.
    UNSOLVED_HALF_LIFE: Work = 300 * MILLI, "work";
    /// Below this density, the LP is usually the only way to a proof.
    SPARSE: f64 = 0.03, "edge density";
    /// Stands for `UNSOLVED_HALF_LIFE` in such a graph.
    SPARSE_HALF_LIFE: Work = 3000 * MILLI, "work";
    /// The LP counts as having a bound after so many rounds.
    SETTLING_ROUNDS: u64 = 5, "rounds of cuts";
}

/// Setting up an LP cannot pause, so it is charged in advance: this much, and this for each edge.
const SET_UP_WORK: Work = 10 * MILLI;
const SET_UP_WORK_PER_EDGE: Work = 800;

/// What is known about the progress of one such engine.
pub struct LpGap<'a> {
    input: &'a EngineInput<'a>,
    mean_weight: f64,
    report: Mutex<Report>,
}

impl<'a> LpGap<'a> {
    /// No LP of `input` is solved yet.
    pub fn new(input: &'a EngineInput<'a>) -> Self {
        Self {
            input,
            mean_weight: input.component.mean_weight(),
            report: Mutex::default(),
        }
    }

    /// How close the bound is to the best set, from 0 to 1.
    fn closeness(&self, progress: Progress, spent: Work) -> f64 {
        let Component { graph, incumbent } = self.input.component;
        let gap = (incumbent.bound() - incumbent.target()).max(0) as f64;
        let relative_gap = gap / incumbent.target().max(1) as f64;
        if progress.bound.is_some() && progress.rounds > SETTLING_ROUNDS.get() {
            let absolute_gap = gap / (ABSOLUTE_GAP_SCALE.get() * self.mean_weight);
            return (-RELATIVE_GAP_DECAY.get() * relative_gap - absolute_gap).exp();
        }
        let half_life = if graph.density() < SPARSE.get() {
            SPARSE_HALF_LIFE.get()
        } else {
            UNSOLVED_HALF_LIFE.get()
        };
        let absolute_gap = gap / (UNSOLVED_GAP_SCALE.get() * self.mean_weight);
        (-UNSOLVED_GAP_DECAY.get() * relative_gap - absolute_gap).exp() * decay(spent, half_life)
    }

    /// Notes `progress`, spends `work`, and says whether to go on.
    pub fn spend(&self, handle: &mut WorkerHandle, work: Work, progress: Progress) -> bool {
        *lock(&self.report) = Report {
            bound: progress.bound,
            nodes: progress.nodes,
            lp_closeness: self.closeness(progress, handle.spent()),
            ..Report::default()
        };
        handle.spend(work)
    }

    /// Charges the setting up of the first LP, and says whether to go on.
    pub fn charge_set_up(&self, handle: &mut WorkerHandle) -> bool {
        let edges = self.input.component.graph.edge_count() as Work;
        let work = SET_UP_WORK + SET_UP_WORK_PER_EDGE * edges;
        self.spend(handle, work, Progress::default())
    }

    /// Notes the `last` progress of an engine that has ended. No engine gives way to it after that.
    pub fn finish(&self, last: Progress) {
        *lock(&self.report) = Report {
            bound: last.bound,
            nodes: last.nodes,
            ..Report::default()
        };
    }

    /// `MIN + yield · (CLOSE · closeness + EARLY · decay)`.
    pub fn share(&self, snapshot: &EngineSnapshot) -> f64 {
        let wanted = CLOSE_SHARE.get() * self.report().lp_closeness
            + EARLY_SHARE.get() * snapshot.decay(EARLY_HALF_LIFE.get());
        MIN_SHARE.get() + snapshot.yield_factor() * wanted
    }

    /// The engine's report.
    pub fn report(&self) -> Report {
        *lock(&self.report)
    }
}
