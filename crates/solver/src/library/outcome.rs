//! An answer on the scale of the user's weights.

use stabsym_base::decimal::Decimal;

use super::rounding;
use crate::instance::Instance;
use crate::solver::Answer;
use crate::task::{Figures, Problem, Status};

/// The result of [`Instance::solve`], which has an example.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Outcome {
    /// How the solve ended.
    pub status: Status,
    /// The best set found, sorted. It has been checked against the graph.
    pub vertices: Vec<usize>,
    /// Its exact weight.
    pub value: Decimal,
    /// No set is better than this: it is an upper bound, or for a vertex cover a lower one.
    pub bound: Decimal,
    /// If a bound came from subgraphs and the group, why it holds, in one sentence for a person.
    pub argument: Option<String>,
    /// The nodes of all search trees.
    pub nodes: u64,
    #[doc(hidden)]
    pub figures: Figures,
}

impl Outcome {
    /// What the solver's `answer` says about the weights of `instance`.
    #[doc(hidden)]
    pub fn new(instance: &Instance, problem: Problem, answer: &Answer, figures: Figures) -> Self {
        let value = instance.weight_of(&answer.set);
        let bound = rounding::true_bound(instance, problem, answer.bound);
        debug_assert!(
            !rounding::beats(problem, &value, &bound),
            "a set of weight {value} beats the bound {bound}"
        );
        Self {
            status: match answer.status {
                // The set is optimal for the rounded weights, which proves only `bound` for the given ones.
                Status::Optimal if value != bound => Status::NearOptimal,
                status => status,
            },
            vertices: answer.set.iter().map(|&v| v as usize).collect(),
            value,
            bound,
            argument: None,
            nodes: figures.nodes,
            figures,
        }
    }

    /// This outcome, with its set proven optimal although the solver got rounded weights.
    pub(super) fn confirmed(self) -> Self {
        Self {
            status: Status::Optimal,
            bound: self.value.clone(),
            ..self
        }
    }

    /// If no set beats `cutoff`, reports it as it was given, which may be with more places than
    /// the weights have.
    pub(super) fn with_cutoff(self, problem: Problem, cutoff: Option<&Decimal>) -> Self {
        match cutoff {
            // No set beats the bound, and the bound does not beat the cutoff, so that is a bound too.
            Some(cutoff) if !rounding::beats(problem, &self.bound, cutoff) => Self {
                status: Status::Cutoff,
                bound: cutoff.clone(),
                ..self
            },
            _ => self,
        }
    }
}
