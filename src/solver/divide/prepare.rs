//! From a graph to components with a good set and a good order, and from those to parts.

use std::borrow::Cow;

use fastrand::Rng;

use super::frontier::{self, Frontier};
use super::{Component, Subproblem, WayBack};
use crate::error::{Error, Result};
use crate::graph::{Bits, Graph, NONE, Vertex};
use crate::search::partition::{Partition, Partitioner};
use crate::search::tree::{self, Kernel, Node};
use crate::search::{MILLI, Work, allowance};
use crate::solver::parts::{Part, Parts};
use crate::solver::run::Context;
use crate::solver::tree_engine::Order;
use crate::solver::{Method, Options, Problem, Run, local_search, sparse_clique};
use crate::symmetry::Group;

/// The work of a tree that no sample got to the bottom of.
const OUT_OF_REACH: f64 = 1e18;

/// A solve in parts.
pub struct Division {
    /// The components that differ.
    pub components: Vec<Component>,
    /// The way back from them.
    pub way_back: WayBack,
    /// The parts, the largest first.
    pub parts: Vec<Vec<Subproblem>>,
    /// How many subproblems were left out for being isomorphic to others.
    pub isomorphic: usize,
}

/// A vertex order, and what a sample says of its tree.
struct Choice {
    order: Vec<Vertex>,
    resort: bool,
    work: Option<f64>,
}

/// The best of the degeneracy order and `tries` orders by cliques, and the best partition among those.
fn choose_order(context: &Context, part: &Part, tries: u64, effort: Work) -> (Choice, Partition) {
    let (root, mut rng) = (Node::root(&part.graph), Rng::with_seed(context.seed));
    let mut kernel = Kernel::new(context.config.tactics);
    let mut judge = |kind: Order, cliques: &Partition| {
        let order = kind.arrange(&root, cliques);
        let work = frontier::sample(&mut kernel, &root.arranged(&order), part.incumbent.target(), effort, &mut rng);
        Choice { order, resort: kind == Order::Degeneracy && context.config.tactics.resort, work }
    };
    let (mut best, mut partition) = (judge(Order::Degeneracy, &Vec::new()), Vec::new());
    for seed in 0..tries {
        let mut partitioner = Partitioner::new(&root.piece.matrix, seed);
        partitioner.improve(&root.piece.matrix, 0, (effort / 4).min(30 * MILLI), &mut allowance(effort));
        let other = judge(Order::Cliques, &partitioner.cliques);
        if other.work.unwrap_or(f64::INFINITY) < best.work.unwrap_or(f64::INFINITY) {
            best = other;
        }
        if partition.is_empty() || partitioner.cliques.len() < partition.len() {
            partition = partitioner.cliques;
        }
    }
    (best, partition)
}

/// Looks for a good set and order, for as long as the size of the tree justifies, and at most about `budget`.
fn study(context: &Context, part: &Part, budget: Work) -> (Choice, Partition) {
    if context.config.local_search {
        local_search::good_sets(context, part);
    }
    let first = match part.graph.n() <= tree::MAX_VERTICES {
        true => choose_order(context, part, 1, (50 * part.pass()).min(60 * MILLI)),
        false => return (Choice { order: part.graph.vertices().collect(), resort: false, work: None }, Vec::new()),
    };
    let effort = (first.0.work.unwrap_or(OUT_OF_REACH) / 20.0).min(budget as f64) as Work;
    if effort < 500 * MILLI {
        return first;
    }
    // Every part suffers from a set that is not the best, and from a poor order.
    if context.config.local_search {
        local_search::sets_within(context, part, effort / 2);
    }
    choose_order(context, part, 3, effort / 16)
}

/// Offers what `start`, a set of the reduced graph, has in `part`. Reductions may have left it with conflicts or gaps.
fn adopt(part: &Part, start: &[Vertex]) {
    for names in &part.copies {
        let listed = part.graph.vertices().filter(|&v| start.binary_search(&names[v as usize]).is_ok());
        let set = part.graph.first_fit(listed.chain(part.graph.vertices()));
        part.incumbent.offer(part.graph.weight_of(&set), || set);
    }
}

/// Divides the solve of `input` into about `count` parts of like estimated size.
pub fn divide(input: &Graph, options: &Options, count: usize) -> Result<Division> {
    let mut run = Run::new(input, options)?;
    // The paper's settings would leave vertices without positive weight in.
    run.context.config.method = Method::Auto;
    let graph = match options.problem {
        Problem::Clique if input.n() > 5000 && sparse_clique::suits(input) => {
            let cause =
                "the complement of this sparse graph is too large to split; `--problem clique` alone needs none";
            return Err(Error::Invalid(cause.into()));
        }
        Problem::Clique => Cow::Owned(run.graph.complement()),
        _ => Cow::Borrowed(&*run.graph),
    };
    let (context, budget) = (&run.context, (2000 + 40 * count as Work) * MILLI);
    let Parts { parts: pieces, trace, .. } = Parts::new(context, &graph);
    let (start, total) = (trace.project(run.whole.set()), pieces.iter().map(|piece| piece.graph.n()).sum::<usize>());
    let (mut components, mut copies, mut roots, mut partitions) = (Vec::new(), Vec::new(), Vec::new(), Vec::new());
    for (index, piece) in pieces.iter().enumerate() {
        if !start.is_empty() {
            adopt(piece, &start);
        }
        let share = piece.graph.n() as f64 / total as f64;
        let (Choice { order, resort, work }, mut partition) = study(context, piece, (budget as f64 * share) as Work);
        let (component, mut place) = (Component::new(piece.graph.induced(&order), resort), vec![NONE; order.len()]);
        order.iter().zip(0..).for_each(|(&v, i)| place[v as usize] = i);
        component.offer(&piece.incumbent.set().iter().map(|&v| place[v as usize]).collect::<Vec<_>>());
        partition.iter_mut().flatten().for_each(|v| *v = place[*v as usize]);
        let stop = context.symmetry_budget();
        let group = context.config.orbital.then(|| Group::of(&component.graph, &|| stop.requested())).flatten();
        let symmetry = group.map_or(0.0, |group| group.log_order().max(0.0));
        roots.push(Subproblem {
            component: index,
            taken: Vec::new(),
            candidates: Bits::full(order.len()).to_vec(),
            bound: piece.incumbent.bound(),
            symmetry,
            work: work.map_or(OUT_OF_REACH, |work| work / frontier::saving(symmetry, order.len())),
            guessed: work.is_none(),
        });
        copies.push(piece.copies.iter().map(|names| order.iter().map(|&v| names[v as usize]).collect()).collect());
        components.push(component);
        partitions.push(partition);
    }
    let mut frontier = Frontier::new(context, &components, &partitions, count, 2 * budget, context.stop.clone());
    roots.into_iter().for_each(|root| frontier.add(root));
    let (parts, isomorphic) = frontier.into_parts();
    Ok(Division { components, way_back: WayBack { trace, copies }, parts, isomorphic })
}
