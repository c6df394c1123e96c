//! From a graph to components with a good set and a good order, and from those to parts.

use std::borrow::Cow;

use fastrand::Rng;

use super::frontier::{self, Frontier};
use super::{Component, Subproblem, WayBack};
use crate::error::{Error, Result};
use crate::graph::{Bits, Graph, NONE, Vertex};
use crate::search::partition::{Partition, Partitioner};
use crate::search::tree::orbital::{self, Orbital};
use crate::search::tree::{self, Kernel, Node, estimate};
use crate::search::{MILLI, Work, allowance};
use crate::solver::parts::{Part, Parts};
use crate::solver::run::Context;
use crate::solver::tree_engine::{DENSE, LARGE_GROUP, Order};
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

/// `part` in `order`, with its best set, and the new number of each vertex.
fn arranged(part: &Part, order: &[Vertex], resort: bool) -> (Component, Vec<Vertex>) {
    let (component, mut place) = (
        Component::new(part.graph.induced(order), resort),
        vec![NONE; order.len()],
    );
    order
        .iter()
        .zip(0..)
        .for_each(|(&v, i)| place[v as usize] = i);
    component.offer(
        &part
            .incumbent
            .set()
            .iter()
            .map(|&v| place[v as usize])
            .collect::<Vec<_>>(),
    );
    (component, place)
}

/// All of `part`, as the component `index`.
fn whole(index: usize, part: &Part, symmetry: f64, work: Option<f64>) -> Subproblem {
    Subproblem {
        component: index,
        taken: Vec::new(),
        candidates: Bits::full(part.graph.n()).to_vec(),
        edges: Vec::new(),
        bound: part.incumbent.bound(),
        symmetry,
        work: work.unwrap_or(OUT_OF_REACH),
        guessed: work.is_none(),
    }
}

/// The decimal logarithm of a group's order.
fn log_order(group: Option<&Group>) -> f64 {
    group.map_or(0.0, |group| group.log_order().max(0.0))
}

/// The best of the degeneracy order and `tries` orders by cliques, and the best partition among those.
/// `sample` gives the work in an order's tree.
fn choose_order(
    context: &Context,
    part: &Part,
    tries: u64,
    effort: Work,
    mut sample: impl FnMut(&mut Kernel, Node, &Choice, &mut Rng) -> Option<f64>,
) -> (Choice, Partition) {
    let (root, mut rng) = (Node::root(&part.graph), Rng::with_seed(context.seed));
    let mut kernel = Kernel::new(context.config.tactics);
    let mut judge = |kind: Order, cliques: &Partition| {
        let resort = kind.tactics(&context.config).resort;
        let choice = Choice {
            order: kind.arrange(&root, cliques),
            resort,
            work: None,
        };
        let work = sample(&mut kernel, root.arranged(&choice.order), &choice, &mut rng);
        log::debug!(
            "the order by {kind:?} leaves work of about {:.1e} s",
            work.unwrap_or(f64::INFINITY) / 1e9
        );
        Choice { work, ..choice }
    };
    let (mut best, mut partition) = (judge(Order::Degeneracy, &Vec::new()), Vec::new());
    for seed in 0..tries {
        let mut partitioner = Partitioner::new(&root.piece.matrix, seed);
        partitioner.improve(
            &root.piece.matrix,
            0,
            (effort / 4).min(30 * MILLI),
            &mut allowance(effort),
        );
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
fn study(
    context: &Context,
    part: &Part,
    group: Option<&Group>,
    budget: Work,
) -> (Choice, Partition) {
    let (
        Part {
            graph, incumbent, ..
        },
        config,
    ) = (part, &context.config);
    if config.local_search {
        local_search::good_sets(context, part);
    }
    if graph.n() > tree::MAX_VERTICES {
        return (
            Choice {
                order: graph.vertices().collect(),
                resort: false,
                work: None,
            },
            Vec::new(),
        );
    }
    let large = group.filter(|group| group.log_order() >= LARGE_GROUP && graph.density() >= DENSE);
    let pool = large.map(|group| orbital::pool_of(group, &mut Rng::with_seed(context.seed)));
    let choose = |tries: u64, effort: Work| {
        let orbital = pool.as_ref().map(|pool| {
            choose_order(context, part, tries, effort, |kernel, root, choice, rng| {
                let top = Orbital::new(
                    root,
                    pool.restricted(&choice.order),
                    config.pairs,
                    choice.resort,
                    context.seed,
                );
                estimate::orbital_work(kernel, &top, incumbent.target(), effort, rng)
                    .map(|work| work.clamp(1.0, 1e30))
            })
        });
        orbital
            .filter(|(choice, _)| choice.work.is_some())
            .unwrap_or_else(|| {
                choose_order(context, part, tries, effort, |kernel, root, _, rng| {
                    let work = frontier::sample(kernel, &root, incumbent.target(), effort, rng)?;
                    Some(work / frontier::saving(log_order(group), graph.n()))
                })
            })
    };
    let first = choose(1, (50 * part.pass()).min(60 * MILLI));
    let effort = (first.0.work.unwrap_or(OUT_OF_REACH) / 20.0).min(budget as f64) as Work;
    if effort < 500 * MILLI {
        return first;
    }
    // Every part suffers from a set that is not the best, and from a poor order.
    if config.local_search {
        local_search::sets_within(context, part, effort / 2);
    }
    choose(3, effort / 16)
}

/// Offers what `start`, a set of the reduced graph, has in `part`. Reductions may have left it with conflicts or gaps.
fn adopt(part: &Part, start: &[Vertex]) {
    for names in &part.copies {
        let listed = part
            .graph
            .vertices()
            .filter(|&v| start.binary_search(&names[v as usize]).is_ok());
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
            let cause = "the complement of this sparse graph is too large to split; `--problem clique` alone needs none";
            return Err(Error::Invalid(cause.into()));
        }
        Problem::Clique => Cow::Owned(run.graph.complement()),
        _ => Cow::Borrowed(&*run.graph),
    };
    let (context, budget) = (&run.context, (2000 + 40 * count as Work) * MILLI);
    let Parts {
        parts: pieces,
        trace,
        ..
    } = Parts::new(context, &graph);
    let (start, total) = (
        trace.project(run.whole.set()),
        pieces.iter().map(|piece| piece.graph.n()).sum::<usize>(),
    );
    let (mut components, mut copies, mut roots, mut partitions) =
        (Vec::new(), Vec::new(), Vec::new(), Vec::new());
    for (index, piece) in pieces.iter().enumerate() {
        if !start.is_empty() {
            adopt(piece, &start);
        }
        let share = piece.graph.n() as f64 / total as f64;
        let stop = context.symmetry_budget();
        let group = context
            .config
            .orbital
            .then(|| Group::of(&piece.graph, &|| stop.requested()))
            .flatten();
        let (
            Choice {
                order,
                resort,
                work,
            },
            mut partition,
        ) = study(
            context,
            piece,
            group.as_ref(),
            (budget as f64 * share) as Work,
        );
        let (component, place) = arranged(piece, &order, resort);
        partition
            .iter_mut()
            .flatten()
            .for_each(|v| *v = place[*v as usize]);
        roots.push(whole(index, piece, log_order(group.as_ref()), work));
        copies.push(
            piece
                .copies
                .iter()
                .map(|names| order.iter().map(|&v| names[v as usize]).collect())
                .collect(),
        );
        components.push(component);
        partitions.push(partition);
    }
    let mut frontier = Frontier::new(
        context,
        &components,
        &partitions,
        count,
        2 * budget,
        context.stop.clone(),
    );
    roots.into_iter().for_each(|root| frontier.add(root));
    let (parts, isomorphic) = frontier.into_parts();
    Ok(Division {
        components,
        way_back: WayBack { trace, copies },
        parts,
        isomorphic,
    })
}
