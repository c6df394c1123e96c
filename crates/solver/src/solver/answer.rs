//! Answers, which are checked against the input before anyone sees them.

use std::ops::RangeInclusive;

use stabsym_base::error::{Error, Result};
use stabsym_base::graph::{Graph, Vertex, Weight};

use crate::task::{Problem, Status};

/// The result of [`solve`](crate::solve).
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Solution {
    /// How the solve ended.
    pub status: Status,
    /// The best set found, sorted. It has been checked against the graph.
    pub vertices: Vec<usize>,
    /// Its weight.
    pub value: i64,
    /// No set is better than this: it is an upper bound, or for a vertex cover a lower one.
    pub bound: i64,
    /// If a bound came from subgraphs and the group, why it holds, in one sentence for a person.
    pub argument: Option<String>,
}

/// A checked answer, in the terms of the problem that was asked.
#[derive(Clone, Debug)]
pub struct Answer {
    /// How the solve ended, or would end if it were stopped now.
    pub status: Status,
    /// The best set, sorted.
    pub set: Vec<Vertex>,
    /// Its weight.
    pub value: Weight,
    /// No set is better.
    pub bound: Weight,
}

/// Whether `set` is what the solver maximises for `problem`: a clique, or else a stable set.
pub(super) fn is_feasible(input: &Graph, problem: Problem, set: &[Vertex]) -> bool {
    match problem {
        Problem::Clique => input.is_clique(set),
        Problem::StableSet | Problem::VertexCover => input.is_stable(set),
    }
}

/// Converts between the weight that the solver maximises and the objective of `problem`, either
/// way. That is w(V) − `weight` for a vertex cover, and `weight` itself otherwise.
pub(super) fn convert_weight(input: &Graph, problem: Problem, weight: Weight) -> Weight {
    match problem {
        Problem::VertexCover => input
            .weights()
            .iter()
            .sum::<Weight>()
            .saturating_sub(weight),
        Problem::StableSet | Problem::Clique => weight,
    }
}

impl Answer {
    /// The answer that the stable set or clique `set` makes. The solver claims that its weight is
    /// in `range`, and that no set is heavier than the end of that.
    pub fn checked(
        input: &Graph,
        problem: Problem,
        mut set: Vec<Vertex>,
        range: RangeInclusive<Weight>,
    ) -> Result<Self> {
        let least = *range.start();
        let bound = *range.end();
        let weight = input.weight_of(&set);
        if !is_feasible(input, problem, &set) || !range.contains(&weight) {
            return Err(Error::Internal(format!(
                "a set of weight {weight} (expected {least} to {bound}) failed its check"
            )));
        }
        set.sort_unstable();
        if problem == Problem::VertexCover {
            set = input.others(&set);
        }
        Ok(Self {
            status: if weight == bound {
                Status::Optimal
            } else {
                Status::OtherLimit
            },
            value: input.weight_of(&set),
            set,
            bound: convert_weight(input, problem, bound),
        })
    }
}

impl From<Answer> for Solution {
    fn from(answer: Answer) -> Self {
        Self {
            status: answer.status,
            vertices: answer.set.into_iter().map(|v| v as usize).collect(),
            value: answer.value,
            bound: answer.bound,
            argument: None,
        }
    }
}
