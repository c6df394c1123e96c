//! From a graph to sorted components, and from those to parts.

use stabsym_algorithms::search::partition::Partition;
use stabsym_base::error::{Error, Result};
use stabsym_base::graph::{Bits, Graph, NONE, Vertex};
use stabsym_base::tuning;
use stabsym_base::work::{MILLI, SECOND, Work};

use super::analysis::{Analysis, SampledOrder, UNKNOWN_WORK, analyse};
use super::frontier::Frontier;
use super::sorted::SortedComponent;
use super::subproblem::Subproblem;
use crate::solver::sparse_clique::LARGE_VERTICES;
use crate::solver::{Reduced, Run, WayBack, sparse_clique};
use crate::task::{Component, Options, Problem};

tuning! {
    /// The most work for the analysis of all components, whose set and order shrink every part.
    ANALYSIS_WORK: Work = 2 * SECOND, "work";
    /// The analysis gets this much more for each part, since more parts mean a longer solve.
    ANALYSIS_WORK_PER_PART: Work = 40 * MILLI, "work";
    /// The samples that balance the parts get the work `analysis · this`.
    SAMPLES_PER_ANALYSIS: Work = 2, "factor";
}

/// A solve that is divided into parts.
pub struct Division {
    /// One component from each isomorphism class.
    pub components: Vec<SortedComponent>,
    /// How their sets become one of the input.
    pub way_back: WayBack,
    /// The parts, the largest first.
    pub parts: Vec<Vec<Subproblem>>,
    /// The number of parts that was asked for. A small or easy graph gives fewer.
    pub parts_asked: usize,
    /// How many subproblems were left out for being isomorphic to others.
    pub isomorphic: usize,
}

/// `component` with its best set, and `partition`, both renumbered in the order of `sampled`.
fn sorted(
    component: &Component,
    sampled: &SampledOrder,
    partition: &Partition,
) -> (SortedComponent, Partition) {
    let mut place = vec![NONE; sampled.order.len()];
    for (&v, i) in sampled.order.iter().zip(0..) {
        place[v as usize] = i;
    }
    let renumber =
        |set: &Vec<Vertex>| -> Vec<Vertex> { set.iter().map(|&v| place[v as usize]).collect() };
    let sorted = SortedComponent::new(component.graph.induced(&sampled.order), sampled.resort);
    sorted.offer(&renumber(&component.incumbent.set()));
    (sorted, partition.iter().map(renumber).collect())
}

/// The subproblem that is all of `component`, whose number is `index`.
fn whole(index: usize, component: &Component, analysis: &Analysis) -> Subproblem {
    Subproblem {
        component: index,
        taken: Vec::new(),
        candidates: Bits::full(component.graph.n()).to_vec(),
        edges: Vec::new(),
        bound: component.incumbent.bound(),
        symmetry: analysis.log_order,
        work: analysis.sampled.work.unwrap_or(UNKNOWN_WORK),
        guessed: analysis.sampled.work.is_none(),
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
    let budget = ANALYSIS_WORK.get() + ANALYSIS_WORK_PER_PART.get() * count as Work;
    let vertices: usize = unsorted.iter().map(|component| component.graph.n()).sum();

    let mut components = Vec::new();
    let mut partitions = Vec::new();
    let mut roots = Vec::new();
    for (index, component) in unsorted.iter().enumerate() {
        let fraction = component.graph.n() as f64 / vertices as f64;
        let analysis = analyse(&context, component, (fraction * budget as f64) as Work)?;
        let (sorted, partition) = sorted(component, &analysis.sampled, &analysis.partition);
        way_back.renumber(index, &analysis.sampled.order);
        components.push(sorted);
        partitions.push(partition);
        // A settled component's best set is optimal, and the job stores it.
        if !analysis.is_settled {
            roots.push(whole(index, component, &analysis));
        }
    }

    let samples = SAMPLES_PER_ANALYSIS.get() * budget;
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
