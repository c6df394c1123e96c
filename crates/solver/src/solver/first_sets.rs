//! The local searches that run before the engines do, or where no engine runs beside the method.

use stabsym_algorithms::search::Incumbent;
use stabsym_algorithms::search::anneal::Restarts;
use stabsym_algorithms::search::orbit_search::OrbitSearch;
use stabsym_algorithms::search::portfolio::Portfolio;
use stabsym_algorithms::symmetry::RandomGenerators;
use stabsym_base::threads;
use stabsym_base::tuning;
use stabsym_base::work::{MILLI, Spend, Work, allowance};

use crate::task::{Component, Context};

tuning! {
    /// Up to this size, the exact search is quicker than annealing.
    TINY: usize = 24, "vertices";
    /// Every component is annealed for this long before any is solved, so that a solve that is stopped has a decent set.
    FIRST_EFFORT: Work = 2, "scans";
    /// The annealing before the method `scip` or a split, which have no local search beside them.
    GOOD_EFFORT: Work = 300, "scans";
    /// Neither of these two delays the proof by more than this.
    MAX_EFFORT: Work = 500 * MILLI, "work";
}

/// The group, if the search on orbits is wanted and can still gain.
fn group_to_search(context: &Context, component: &Component) -> Option<RandomGenerators> {
    let is_wanted = context.config.orbit_search && !component.incumbent.is_closed();
    is_wanted.then(|| context.group_of(&component.graph))?
}

/// Repeats `run` until `incumbent` is closed, `effort` is spent, or the solve is stopped.
fn repeat(
    context: &Context,
    incumbent: &Incumbent,
    effort: Work,
    mut run: impl FnMut(Spend) -> bool,
) {
    let mut allowed = allowance(effort);
    let mut spend = |work: Work| allowed(work) && !context.stop.requested();
    while !incumbent.is_closed() && run(&mut spend) {}
}

fn anneal(context: &Context, component: &Component, effort: Work) {
    // This offers a greedy set, which is all that a tiny component needs.
    let mut search = Restarts::new(&component.graph, &component.incumbent, context.seed);
    if component.graph.n() > TINY.get() {
        repeat(context, &component.incumbent, effort, |spend| {
            search.run(spend)
        });
    }
}

/// A short search, so that every component has a decent set before any is solved.
pub fn quick(context: &Context, component: &Component) {
    let effort = (FIRST_EFFORT.get() * component.scan_work()).min(MAX_EFFORT.get());
    anneal(context, component, effort);
}

/// A longer search, before a method that has none beside it: annealing, and half as much on orbits.
pub fn good(context: &Context, component: &Component) {
    let Component { graph, incumbent } = component;
    let effort = (GOOD_EFFORT.get() * component.scan_work()).min(MAX_EFFORT.get());
    anneal(context, component, effort);
    if let Some(group) = group_to_search(context, component) {
        let mut search = OrbitSearch::new(graph, incumbent, group, context.seed);
        repeat(context, incumbent, effort / 2, |spend| search.run(spend));
    }
}

/// All local searches for `effort`, in so many `runs` on all threads. The runs share no sets,
/// so the result does not depend on the threads.
pub fn independent(context: &Context, component: &Component, runs: u64, effort: Work) {
    let Component { graph, incumbent } = component;
    let group = group_to_search(context, component);
    let run = |&seed: &u64| {
        let own = Incumbent::new(incumbent.bound());
        own.offer(incumbent.value(), || incumbent.set());
        let mut searches = Portfolio::new(graph, &own, group.as_ref(), seed);
        repeat(context, &own, effort / runs, |spend| searches.run(spend));
        own.set()
    };
    let seeds: Vec<u64> = (1..=runs).map(|i| context.seed.wrapping_add(i)).collect();
    for set in threads::map(context.threads, &seeds, run) {
        component.offer(&set);
    }
}
