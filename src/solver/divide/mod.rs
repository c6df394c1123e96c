//! One solve as subproblems that can be stored, and searched anywhere and in any order.
//!
//! The graph is reduced and taken apart once. Each subproblem is then an induced subgraph of one component, and the
//! component's optimum is the best of its subproblems' and of the sets that were found on the way.

mod branching;
mod conquer;
mod frontier;
mod isomorphs;
mod prepare;
mod subproblem;

use serde::{Deserialize, Serialize};

pub use conquer::{conquer, regroup};
pub use prepare::{Division, divide};
pub use subproblem::{Component, Subproblem};

use super::{Answer, Problem, Status};
use crate::error::{Error, Result};
use crate::graph::{Graph, Vertex, Weight};
use crate::reduce::Trace;

/// The way from the components back to the input. Jobs store it, so its fields keep their names.
#[derive(Serialize, Deserialize)]
pub struct WayBack {
    trace: Trace,
    /// For each component and each copy of it, the vertices of the reduced graph that its own are.
    copies: Vec<Vec<Vec<Vertex>>>,
}

impl WayBack {
    /// The vertices that the reductions left, and the number of their components.
    pub fn kernel(&self) -> (usize, usize) {
        (
            self.copies.iter().flatten().map(Vec::len).sum(),
            self.copies.iter().flatten().count(),
        )
    }

    /// The answer that the components' best sets make, checked against `input`. `bounds` has one for each component.
    pub fn answer(
        &self,
        input: &Graph,
        problem: Problem,
        components: &[Component],
        bounds: &[Weight],
    ) -> Result<Answer> {
        let (mut set, mut least, mut bound) = (Vec::new(), self.trace.offset, self.trace.offset);
        for ((component, copies), &own_bound) in components.iter().zip(&self.copies).zip(bounds) {
            let (own, value) = (component.incumbent.set(), component.incumbent.value());
            set.extend(
                copies
                    .iter()
                    .flat_map(|names| own.iter().map(|&v| names[v as usize])),
            );
            least += copies.len() as Weight * value;
            bound += copies.len() as Weight * own_bound.max(value);
        }
        let mut set = self.trace.lift(set);
        let weight = input.weight_of(&set);
        let feasible = if problem == Problem::Clique {
            input.is_clique(&set)
        } else {
            input.is_stable(&set)
        };
        if !feasible || !(least..=bound).contains(&weight) {
            return Err(Error::Internal(format!(
                "a set of weight {weight} (expected {least} to {bound}) failed its check"
            )));
        }
        let status = if weight == bound {
            Status::Optimal
        } else {
            Status::OtherLimit
        };
        set.sort_unstable();
        if problem == Problem::VertexCover {
            (set, bound) = (
                input.others(&set),
                input.weights().iter().sum::<Weight>() - bound,
            );
        }
        Ok(Answer {
            status,
            value: input.weight_of(&set),
            set,
            bound,
        })
    }
}
