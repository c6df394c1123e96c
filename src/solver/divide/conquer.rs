//! Solves a subproblem, or as much of it as there is time for.

use std::time::Duration;

use super::frontier::Frontier;
use super::{Component, Subproblem};
use crate::error::Result;
use crate::graph::{Vertex, bits};
use crate::search::partition::quick_bound;
use crate::search::tree::orbital::Orbital;
use crate::search::tree::{Kernel, Node};
use crate::search::{Incumbent, MILLI, Spend, Work};
use crate::solver::parts::Part;
use crate::solver::portfolio;
use crate::solver::run::Context;
use crate::stop::Stop;
use crate::threads;

/// The bit-parallel search alone, in the component's order, until `spend` says no. Returns what is left.
fn search(
    context: &Context,
    component: &Component,
    subproblem: &Subproblem,
    spend: Spend,
) -> Vec<Subproblem> {
    let Some(root) = component.node(subproblem) else {
        return vec![subproblem.clone()];
    };
    let (config, incumbent) = (&context.config, &component.incumbent);
    let mut kernel = Kernel::new(component.tactics(config));
    let symmetric = config.orbital && subproblem.is_symmetric();
    let pool = symmetric
        .then(|| context.pool_of(&root.piece.graph()))
        .flatten();
    let plain = |nodes: Vec<Node>| {
        nodes
            .into_iter()
            .map(|node| component.joined_at(subproblem, &node, 0.0))
    };
    let mut left = Vec::new();
    match pool {
        None => left.extend(plain(kernel.search(&root, incumbent, spend))),
        Some(pool) => {
            let (mut top, mut goes_on) = (
                Orbital::new(root, pool, config.pairs, component.resort, context.seed),
                true,
            );
            while goes_on && left.is_empty() && !top.is_done() {
                let before = kernel.work;
                let node = top.step(&mut kernel, incumbent);
                goes_on = spend(kernel.work - before);
                left.extend(
                    node.into_iter()
                        .flat_map(|node| plain(kernel.search(&node, incumbent, spend))),
                );
            }
            left.extend(
                top.remainder()
                    .map(|(node, saving)| component.joined_at(subproblem, &node, saving.log10())),
            );
        }
    }
    context.figures().nodes += kernel.nodes;
    left
}

/// All engines, as on a graph of its own. Returns what is left.
fn race(
    context: &Context,
    component: &Component,
    subproblem: &Subproblem,
) -> Result<Vec<Subproblem>> {
    let (candidates, taken) = (
        subproblem.candidates(),
        component.graph.weight_of(&subproblem.taken),
    );
    let graph = component.graph_of(subproblem);
    let part = Part {
        incumbent: Incumbent::new(quick_bound(&graph)),
        graph,
        copies: Vec::new(),
    };
    let name = |v: &Vertex| candidates[*v as usize];
    let completed = |set: &[Vertex]| {
        subproblem
            .taken
            .iter()
            .copied()
            .chain(set.iter().map(name))
            .collect::<Vec<_>>()
    };
    let exchange = || {
        if taken + part.incumbent.value() > component.incumbent.value() {
            component.offer(&completed(&part.incumbent.set()));
        }
        part.incumbent.cut_off(component.incumbent.target() - taken);
    };
    exchange();
    let open = threads::with_ticks(Duration::from_millis(50), exchange, || {
        let solved = portfolio::try_quickly(context, &part);
        if solved {
            Ok(None)
        } else {
            portfolio::solve_or_leave(context, &context.config, &part, &[])
        }
    })?;
    exchange();
    let whole = Subproblem {
        bound: subproblem.bound.min(taken + part.incumbent.bound()),
        ..subproblem.clone()
    };
    let subtree = |(node, saving): (Node, f64)| {
        let own = bits::ones(&node.alive).map(|v| name(&node.piece.names[v as usize]));
        whole.narrowed(completed(&node.taken), own, saving.log10())
    };
    Ok(match open {
        _ if part.incumbent.is_closed() => Vec::new(),
        Some(nodes) => nodes.into_iter().map(subtree).collect(),
        None => vec![whole.clone()],
    })
}

/// Solves `subproblem`, unless the context's stop or `spend` comes first. Returns what is left of it.
pub fn conquer(
    context: &Context,
    component: &Component,
    subproblem: &Subproblem,
    spend: Spend,
) -> Result<Vec<Subproblem>> {
    let mut goes_on = |work: Work| spend(work) && !context.stop.requested();
    let mut left = vec![subproblem.clone()];
    component.offer(&subproblem.taken);
    if subproblem.bound > component.incumbent.target()
        && component.suits_search(subproblem)
        && goes_on(0)
    {
        // Past this, the estimate was so wrong that the other engines deserve their turn.
        let mut patience = 20.0 * subproblem.work + (5000 * MILLI) as f64;
        left = search(context, component, subproblem, &mut |work| {
            patience -= work as f64;
            goes_on(work) && patience > 0.0
        });
    }
    let mut open = Vec::new();
    for rest in left
        .into_iter()
        .filter(|rest| rest.bound > component.incumbent.target())
    {
        component.offer(&rest.taken);
        if rest.size() > 0 {
            open.extend(if goes_on(0) {
                race(context, component, &rest)?
            } else {
                vec![rest]
            });
        }
    }
    Ok(open)
}

/// Packs what [`conquer`] left of each of some subproblems into about `parts` new parts, within about a second.
pub fn regroup(
    context: &Context,
    components: &[Component],
    left: Vec<Vec<Subproblem>>,
    parts: usize,
) -> Vec<Vec<Subproblem>> {
    let stop = Stop::default().within(Duration::from_millis(500));
    let mut frontier = Frontier::new(context, components, &[], parts, 200 * MILLI, stop);
    for rest in left {
        rest.iter()
            .for_each(|own| _ = components[own.component].offer(&own.taken));
        match <[Subproblem; 1]>::try_from(rest) {
            Ok([whole]) => frontier.add(whole),
            Err(subtrees) => frontier.add_children(subtrees),
        }
    }
    frontier.into_parts().0
}
