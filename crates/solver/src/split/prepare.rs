//! From a graph to sorted components, and from those to parts.

use super::frontier::Frontier;
use super::sorted::SortedComponent;
use super::study::{Choice, OUT_OF_REACH, Verdict, study};
use super::subproblem::Subproblem;
use crate::error::{Error, Result};
use crate::graph::{Bits, Graph, NONE, Vertex};
use crate::search::partition::Partition;
use crate::solver::sparse_clique::LARGE_VERTICES;
use crate::solver::{Reduced, Run, WayBack, sparse_clique};
use crate::task::{Component, Options, Problem};
use crate::tuning;
use crate::work::{MILLI, SECOND, Work};

tuning! {
    /// The most work for a good set and a good order, which shrink every part.
    STUDY: Work = 2 * SECOND, "work";
    /// More parts promise a longer solve, and justify this much more for each.
    STUDY_PER_PART: Work = 40 * MILLI, "work";
    /// The samples that balance the parts get this many times as much.
    SAMPLES_PER_STUDY: Work = 2, "factor";
}

/// A solve in parts.
pub struct Division {
    /// The components that differ.
    pub components: Vec<SortedComponent>,
    /// The way back from them.
    pub way_back: WayBack,
    /// The parts, the largest first.
    pub parts: Vec<Vec<Subproblem>>,
    /// The number of parts that was asked for. A small or easy graph gives fewer.
    pub parts_asked: usize,
    /// How many subproblems were left out for being isomorphic to others.
    pub isomorphic: usize,
}

/// `component` with its best set, and `partition`, both renumbered in the order of `choice`.
fn sorted(
    component: &Component,
    choice: &Choice,
    partition: &Partition,
) -> (SortedComponent, Partition) {
    let mut place = vec![NONE; choice.order.len()];
    for (&v, i) in choice.order.iter().zip(0..) {
        place[v as usize] = i;
    }
    let renumber =
        |set: &Vec<Vertex>| -> Vec<Vertex> { set.iter().map(|&v| place[v as usize]).collect() };
    let sorted = SortedComponent::new(component.graph.induced(&choice.order), choice.resort);
    sorted.offer(&renumber(&component.incumbent.set()));
    (sorted, partition.iter().map(renumber).collect())
}

/// All of `component`, whose number is `index`.
fn whole(index: usize, component: &Component, verdict: &Verdict) -> Subproblem {
    Subproblem {
        component: index,
        taken: Vec::new(),
        candidates: Bits::full(component.graph.n()).to_vec(),
        edges: Vec::new(),
        bound: component.incumbent.bound(),
        symmetry: verdict.log_order,
        work: verdict.choice.work.unwrap_or(OUT_OF_REACH),
        guessed: verdict.choice.work.is_none(),
    }
}

/// Divides the solve of `input` into about `count` parts of like estimated size.
pub fn divide(input: &Graph, options: &Options, count: usize) -> Result<Division> {
    let is_large_and_sparse = input.n() > LARGE_VERTICES.get() && sparse_clique::suits(input);
    if options.problem == Problem::Clique && is_large_and_sparse {
        let cause = "the complement of this sparse graph is too large to split; \
                     `--problem clique` alone needs none";
        return Err(Error::Invalid(cause.into()));
    }
    let options = Options {
        in_parts: true,
        ..options.clone()
    };
    let (context, reduced) = Run::new(input, &options)?.into_reduced();
    let Reduced {
        components: unsorted,
        mut way_back,
        ..
    } = reduced;
    let budget = STUDY.get() + STUDY_PER_PART.get() * count as Work;
    let vertices: usize = unsorted.iter().map(|component| component.graph.n()).sum();

    let mut components = Vec::new();
    let mut partitions = Vec::new();
    let mut roots = Vec::new();
    for (index, component) in unsorted.iter().enumerate() {
        let fraction = component.graph.n() as f64 / vertices as f64;
        let verdict = study(&context, component, (fraction * budget as f64) as Work)?;
        let (sorted, partition) = sorted(component, &verdict.choice, &verdict.partition);
        way_back.renumber(index, &verdict.choice.order);
        components.push(sorted);
        partitions.push(partition);
        if !verdict.is_settled {
            roots.push(whole(index, component, &verdict));
        }
    }

    let samples = SAMPLES_PER_STUDY.get() * budget;
    let stop = context.stop.clone();
    let mut frontier = Frontier::new(&context, &components, &partitions, count, samples, stop);
    for root in roots {
        frontier.add(root);
    }
    frontier.branch_out();
    let isomorphic = frontier.isomorphic;
    let parts = frontier.into_parts();
    Ok(Division {
        components,
        way_back,
        parts,
        parts_asked: count,
        isomorphic,
    })
}
