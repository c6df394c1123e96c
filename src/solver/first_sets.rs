//! The local searches that run before the engines do, or where no engine runs beside the method.

use crate::search::anneal::Restarts;
use crate::search::orbit_search::OrbitSearch;
use crate::task::{Component, Context};
use crate::tuning::local_search as tuning;
use crate::work::{Spend, Work, allowance};

/// Repeats `run` until `component` is closed, `effort` is spent, or the solve is stopped.
fn repeat(
    context: &Context,
    component: &Component,
    effort: Work,
    mut run: impl FnMut(Spend) -> bool,
) {
    let mut allowed = allowance(effort);
    let mut spend = |work: Work| allowed(work) && !context.stop.requested();
    while !component.incumbent.is_closed() && run(&mut spend) {}
}

fn anneal(context: &Context, component: &Component, effort: Work) {
    // This offers a greedy set, which is all that a tiny component needs.
    let mut search = Restarts::new(&component.graph, &component.incumbent, context.seed);
    if component.graph.n() > tuning::TINY {
        repeat(context, component, effort, |spend| search.run(spend));
    }
}

/// A short search, so that every component has a decent set before any is solved.
pub fn quick(context: &Context, component: &Component) {
    let effort = (tuning::FIRST_EFFORT * component.pass()).min(tuning::MAX_EFFORT);
    anneal(context, component, effort);
}

/// A longer search, before a method that has none beside it.
pub fn good(context: &Context, component: &Component) {
    let effort = (tuning::GOOD_EFFORT * component.pass()).min(tuning::MAX_EFFORT);
    within(context, component, effort);
}

/// Annealing for `effort`, and annealing on orbits for half as much.
pub fn within(context: &Context, component: &Component, effort: Work) {
    let Component { graph, incumbent } = component;
    anneal(context, component, effort);
    if context.config.orbit_search
        && !incumbent.is_closed()
        && let Some(pool) = context.pool_of(graph)
    {
        let mut search = OrbitSearch::new(graph, incumbent, pool, context.seed);
        repeat(context, component, effort / 2, |spend| search.run(spend));
    }
}
