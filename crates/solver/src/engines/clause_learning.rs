//! Clause learning, which wins where the best set nearly meets every clique of a partition.
//!
//! The engine keeps improving the partition, and runs CaDiCaL whenever that is tight enough.

use std::sync::Mutex;

use super::engine::{Engine, Fit};
use super::standing::{Report, Standing};
use super::turn::Turn;
use crate::error::Result;
use crate::graph::Weight;
use crate::search::partition::Partition;
use crate::search::sat;
use crate::task::{Assignment, Component, Method};
use crate::threads::lock;
use crate::tuning::clause_learning as tuning;
use crate::work::Work;

/// How close a partition is to the best set.
#[derive(Clone, Copy)]
struct Tightness {
    /// The fraction of its cliques that the best set meets.
    met: f64,
    /// Whether that is close enough for CaDiCaL.
    is_enough: bool,
}

/// The engine.
pub struct ClauseLearning<'a> {
    assignment: &'a Assignment<'a>,
    /// Of the partition that it last looked at.
    tightness: Mutex<Option<Tightness>>,
    bound: Mutex<Option<Weight>>,
}

impl<'a> ClauseLearning<'a> {
    /// The engine for `assignment`.
    pub fn new(assignment: &'a Assignment<'a>) -> Self {
        Self {
            assignment,
            tightness: Mutex::default(),
            bound: Mutex::default(),
        }
    }

    fn is_forced(&self) -> bool {
        self.assignment.config.method == Method::Sat
    }

    fn tightness_of(&self, cliques: usize) -> Tightness {
        let Component { graph, incumbent } = self.assignment.component;
        let best_size = incumbent.target() / graph.weight(0);
        let gap = cliques.saturating_sub(best_size as usize);
        let is_narrow = gap <= tuning::MAX_GAP + cliques / tuning::CLIQUES_PER_GAP;
        let misses_few = sat::missed_at_least(graph, cliques, incumbent) <= tuning::MAX_MISSED;
        Tightness {
            met: 1.0 - gap as f64 / cliques as f64,
            is_enough: self.is_forced() || (is_narrow && misses_few),
        }
    }

    /// One attempt at a better partition, after which `patience` is longer. Returns the best
    /// partition, if it is tight enough.
    fn tight_partition(&self, patience: &mut Work, turn: &mut Turn) -> Option<Partition> {
        let spend = &mut |work| turn.spend(work);
        let cliques = self.assignment.improve_partition(*patience, spend);
        *patience += *patience / tuning::PATIENCE_GROWTH;
        let tightness = self.tightness_of(cliques.len());
        *lock(&self.tightness) = Some(tightness);
        (tightness.is_enough && turn.goes_on()).then_some(cliques)
    }

    /// Runs CaDiCaL on `cliques`, for as long as that stays the best partition and is tight enough.
    fn learn(&self, cliques: &Partition, patience: &mut Work, turn: &mut Turn) -> Result<()> {
        let Component { graph, incumbent } = self.assignment.component;
        log::debug!("clause learning starts, on {} cliques", cliques.len());
        let missed = sat::missed_at_least(graph, cliques.len(), incumbent);
        let most_missed = missed + tuning::COUNTER_RESERVE;
        let mut next_attempt = turn.spent() + tuning::LEARNING_PER_PATIENCE * *patience;
        let spend = &mut |work: Work| {
            if turn.spent() >= next_attempt {
                let best = self.tight_partition(patience, turn);
                if best.is_none_or(|best| best.len() < cliques.len()) {
                    return false;
                }
                next_attempt = turn.spent() + tuning::LEARNING_PER_PATIENCE * *patience;
            }
            turn.spend(work)
        };
        let tally = sat::learn(graph, cliques, most_missed, incumbent, spend)?;
        log::debug!(
            "CaDiCaL had {} conflicts in {} questions",
            tally.conflicts,
            tally.questions
        );
        let mut bound = lock(&self.bound);
        *bound = tally.bound.or(*bound);
        Ok(())
    }
}

impl Engine for ClauseLearning<'_> {
    fn name(&self) -> &'static str {
        "sat"
    }

    fn fit(&self) -> Fit {
        let Assignment {
            config,
            component,
            root,
            ..
        } = self.assignment;
        let can_encode = root.is_some() && component.graph.has_equal_weights();
        let is_small = component.graph.edge_count() <= tuning::MAX_EDGES;
        Fit::only_if(config.use_sat && can_encode && (is_small || self.is_forced()))
    }

    fn work(&self, turn: &mut Turn) -> Result<()> {
        let set_up_work = sat::set_up_work(&self.assignment.component.graph);
        let mut patience = tuning::FIRST_PATIENCE;
        while turn.goes_on() {
            if let Some(cliques) = self.tight_partition(&mut patience, turn)
                && turn.spend(set_up_work)
            {
                self.learn(&cliques, &mut patience, turn)?;
            }
        }
        Ok(())
    }

    fn share(&self, standing: &Standing) -> f64 {
        let Some(tightness) = *lock(&self.tightness) else {
            return 1.0;
        };
        let urgency = if tightness.is_enough {
            tuning::LASTING_SHARE + tuning::EARLY_SHARE * standing.fading(tuning::EARLY_HALF_LIFE)
        } else {
            standing.fading(tuning::PARTITION_HALF_LIFE)
        };
        let closeness = tightness.met.powi(tuning::CLOSENESS_EXPONENT);
        tuning::MIN_SHARE + standing.room_left_by_search() * closeness * urgency
    }

    fn report(&self) -> Report {
        Report {
            bound: *lock(&self.bound),
            ..Report::default()
        }
    }
}
