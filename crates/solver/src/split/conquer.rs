//! Solves a subproblem as any other graph is solved, or as much of it as there is time for.

use std::time::Duration;

use stabsym_algorithms::search::Incumbent;
use stabsym_algorithms::search::tree::Subtree;
use stabsym_base::error::Result;
use stabsym_base::graph::Vertex;
use stabsym_base::stop::Stop;
use stabsym_base::threads;
use stabsym_base::tuning;
use stabsym_base::work::{MILLI, Work};

use super::frontier::Frontier;
use super::sorted::SortedComponent;
use super::subproblem::Subproblem;
use crate::solver::Reduced;
use crate::task::{Context, EngineKind};

tuning! {
    /// The rest of a stopped part becomes so many new parts, so that it can spread over more cores.
    NEW_PARTS: usize = 4, "parts";
    /// The work for the samples that balance the new parts. It must fit into the time that Slurm
    /// gives after its signal.
    REPACK_SAMPLES: Work = 200 * MILLI, "work";
}

/// How often a subproblem's best set goes to its component, and the component's target comes back.
const EXCHANGE: Duration = Duration::from_millis(50);
/// A stopped worker branches on what it leaves for at most this long.
const REPACK_TIME: Duration = Duration::from_millis(500);

/// Solves `subproblem`, unless the context's stop comes first. Returns what is left of it.
pub fn conquer(
    context: &Context,
    component: &SortedComponent,
    subproblem: &Subproblem,
) -> Result<Vec<Subproblem>> {
    let best = &component.incumbent;
    // With this offer, a subproblem without candidates is solved.
    component.offer(&subproblem.taken);
    if subproblem.bound <= best.target() || subproblem.size() == 0 {
        return Ok(Vec::new());
    } else if context.stop.requested() {
        return Ok(vec![subproblem.clone()]);
    }

    let graph = component.graph_of(subproblem);
    let names = subproblem.candidates();
    let name = |v: Vertex| names[v as usize];
    let taken_weight = component.taken_weight(subproblem);
    let reduced = Reduced::new(context, &graph, None);
    let whole = Incumbent::new(graph.positive_weight());
    let exchange = || {
        if taken_weight + reduced.value() > best.value() {
            let mut set = subproblem.taken.clone();
            set.extend(reduced.best_set().into_iter().map(name));
            component.offer(&set);
        }
        // A set S of the candidates matters only if w(taken) + w(S) exceeds the component's target.
        whole.cut_off(best.target() - taken_weight);
        reduced.cut_off(whole.target());
    };
    exchange();
    // The advice is for the search. If that is switched off, no engine must wait for it.
    let uses_search = context.config.uses(EngineKind::Search);
    let advice = component.advice(subproblem).filter(|_| uses_search);
    let solve = || reduced.solve(context, &whole, advice);
    let remainder = threads::with_ticks(EXCHANGE, exchange, solve)?;
    exchange();

    let rest = Subproblem {
        bound: subproblem.bound.min(taken_weight + reduced.bound()),
        ..subproblem.clone()
    };
    // No set in it beats the component's best set, which the part's result stores.
    if rest.bound <= best.target() {
        return Ok(Vec::new());
    }
    let Some(subtrees) = remainder else {
        return Ok(vec![rest]);
    };
    let narrow = |mut subtree: Subtree| {
        subtree.rename(name);
        subtree.taken.extend(&rest.taken);
        // This offer is what allows a subtree without candidates to be dropped.
        component.offer(&subtree.taken);
        rest.narrowed(subtree)
    };
    Ok(subtrees
        .into_iter()
        .map(narrow)
        .filter(|own| own.size() > 0)
        .collect())
}

/// Packs what [`conquer`] left of each of some subproblems into a few new parts, within about a
/// second.
pub fn repack(
    context: &Context,
    components: &[SortedComponent],
    left: Vec<Vec<Subproblem>>,
) -> Vec<Vec<Subproblem>> {
    let stop = Stop::default().within(REPACK_TIME);
    let mut frontier = Frontier::new(
        context,
        components,
        &[],
        NEW_PARTS.get(),
        REPACK_SAMPLES.get(),
        stop,
    );
    for rest in left {
        match <[Subproblem; 1]>::try_from(rest) {
            Ok([whole]) => frontier.add(whole),
            Err(subtrees) => frontier.add_children(subtrees),
        }
    }
    frontier.branch_out();
    frontier.into_parts()
}
