//! The share and the report of an engine that solves LPs. Both follow the gap between the bound
//! and the best set.

use std::sync::Mutex;

use super::standing::{Report, Standing, fading};
use super::turn::Turn;
use crate::graph::Weight;
use crate::lp::Progress;
use crate::task::{Assignment, Component};
use crate::threads::lock;
use crate::tuning::lp as tuning;
use crate::work::{MILLI, Work};

/// Setting up an LP cannot pause, so it is paid for in advance: this much, and this for each edge.
const SET_UP_WORK: Work = 10 * MILLI;
const SET_UP_WORK_PER_EDGE: Work = 800;

/// What is known about the progress of one such engine.
pub struct LpGap<'a> {
    assignment: &'a Assignment<'a>,
    has_equal_weights: bool,
    mean_weight: f64,
    report: Mutex<Report>,
}

impl<'a> LpGap<'a> {
    /// No LP of `assignment` is solved yet.
    pub fn new(assignment: &'a Assignment<'a>) -> Self {
        Self {
            assignment,
            has_equal_weights: assignment.component.graph.has_equal_weights(),
            mean_weight: assignment.component.mean_weight(),
            report: Mutex::default(),
        }
    }

    /// 1, and less once the engine branches with a bound that the other engines have without an LP.
    fn worth(&self, progress: Progress) -> f64 {
        let cliques = self.assignment.partition_size() as Weight;
        let by_partition = cliques.saturating_mul(self.assignment.component.graph.weight(0));
        let is_no_better = self.has_equal_weights && progress.bound == Some(by_partition);
        if is_no_better && progress.nodes > 1 {
            tuning::NO_BETTER
        } else {
            1.0
        }
    }

    /// How likely the bound is to lead to a proof, from 0 to 1.
    fn promise(&self, progress: Progress, spent: Work) -> f64 {
        let Component { graph, incumbent } = self.assignment.component;
        let gap = (incumbent.bound() - incumbent.target()).max(0) as f64;
        let relative_gap = gap / incumbent.target().max(1) as f64;
        if progress.bound.is_some() && progress.rounds > tuning::SETTLING_ROUNDS {
            let absolute_gap = gap / (tuning::ABSOLUTE_GAP_SCALE * self.mean_weight);
            let closeness = (-tuning::RELATIVE_GAP_DECAY * relative_gap - absolute_gap).exp();
            return closeness * self.worth(progress);
        }
        let half_life = if graph.density() < tuning::SPARSE {
            tuning::SPARSE_HALF_LIFE
        } else {
            tuning::UNSOLVED_HALF_LIFE
        };
        let absolute_gap = gap / (tuning::UNSOLVED_GAP_SCALE * self.mean_weight);
        (-tuning::UNSOLVED_GAP_DECAY * relative_gap - absolute_gap).exp() * fading(spent, half_life)
    }

    /// Notes `progress`, spends `work`, and says whether to go on.
    pub fn spend(&self, turn: &mut Turn, work: Work, progress: Progress) -> bool {
        *lock(&self.report) = Report {
            bound: progress.bound,
            nodes: progress.nodes,
            promise: self.promise(progress, turn.spent()),
            ..Report::default()
        };
        turn.spend(work)
    }

    /// Pays for setting up the first LP, and says whether to go on.
    pub fn pay_for_set_up(&self, turn: &mut Turn) -> bool {
        let edges = self.assignment.component.graph.edge_count() as Work;
        let work = SET_UP_WORK + SET_UP_WORK_PER_EDGE * edges;
        self.spend(turn, work, Progress::default())
    }

    /// Notes the `last` progress of an engine that has ended, and so promises nothing more.
    pub fn finish(&self, last: Progress) {
        *lock(&self.report) = Report {
            bound: last.bound,
            nodes: last.nodes,
            ..Report::default()
        };
    }

    /// The engine's share.
    pub fn share(&self, standing: &Standing) -> f64 {
        let claim = tuning::PROMISE_SHARE * self.report().promise
            + tuning::EARLY_SHARE * standing.fading(tuning::EARLY_HALF_LIFE);
        tuning::MIN_SHARE + standing.room_left_by_search() * claim
    }

    /// The engine's report.
    pub fn report(&self) -> Report {
        *lock(&self.report)
    }
}
