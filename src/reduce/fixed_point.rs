//! Applies the reductions in turn, until none changes the graph.

use std::borrow::Cow;

use super::editable::Editable;
use super::rules::Rules;
use super::trace::{Shrunk, Trace};
use super::{blow_up, domination, local, persistency, twins};
use crate::graph::{Graph, Matrix};
use crate::stop::Stop;
use crate::tuning::reductions as tuning;

/// One sweep of some rules. It returns the smaller graph, if they are on and apply.
type Pass = fn(&Graph, Rules, &Stop) -> Option<Shrunk>;

/// The passes with their names, the cheapest for each vertex that they remove first.
const PASSES: [(&str, Pass); 4] = [
    ("domination on the matrix", dominate),
    ("a local rule", apply_local_rules),
    ("merging twins", merge_twins),
    ("persistency", fix_persistent),
];

/// Hears of each pass that changed the graph: its name, the new graph, and the trace up to it.
pub type Observer<'a> = &'a mut dyn FnMut(&str, &Graph, &Trace);

fn dominate(graph: &Graph, rules: Rules, stop: &Stop) -> Option<Shrunk> {
    if !rules.domination || graph.edge_count() <= tuning::MATRIX_EDGES * graph.n() {
        return None;
    }
    let kept = domination::undominated(graph, &Matrix::if_affordable(graph)?, stop);
    Shrunk::restricted(graph, kept, Vec::new())
}

fn apply_local_rules(graph: &Graph, rules: Rules, stop: &Stop) -> Option<Shrunk> {
    let mut editable = Editable::new(graph);
    local::apply(&mut editable, rules, stop);
    editable.finish()
}

fn merge_twins(graph: &Graph, rules: Rules, _: &Stop) -> Option<Shrunk> {
    rules.twins.then(|| twins::merge(graph))?
}

fn fix_persistent(graph: &Graph, rules: Rules, stop: &Stop) -> Option<Shrunk> {
    if !rules.persistency || !tries_persistency(graph) {
        return None;
    }
    let (taken, kept) = persistency::split(graph, stop);
    Shrunk::restricted(graph, kept, taken)
}

fn apply_struction(graph: &Graph, rules: Rules, stop: &Stop) -> Option<Shrunk> {
    if !rules.struction || graph.edge_count() > tuning::STRUCTION_EDGES * graph.n() {
        return None;
    }
    let shrunk = blow_up::shrink(graph, rules.blow_up, stop)?;
    let removed = graph.n() - shrunk.graph.n();
    let is_much_smaller = removed * tuning::VERTICES_PER_STRUCTION >= graph.n();
    let most_edges = tuning::STRUCTION_EDGE_GROWTH * graph.edge_count() as f64;
    let is_no_denser = shrunk.graph.edge_count() as f64 <= most_edges;
    (is_much_smaller && is_no_denser).then_some(shrunk)
}

/// Whether `graph` is sparse enough for the edge relaxation to be worth solving.
pub fn tries_persistency(graph: &Graph) -> bool {
    graph.edge_count() < tuning::PERSISTENCY_EDGES * graph.n()
}

/// Applies `rules` until none does, or until `stop`. What is left has positive weights.
pub fn reduce<'a>(graph: &'a Graph, rules: Rules, stop: &Stop) -> (Cow<'a, Graph>, Trace) {
    repeat(graph, rules, usize::MAX, stop, &mut |_, _, _| {})
}

/// As [`reduce`], and tells `observer` of each change. In a huge graph every pass finds a few more
/// vertices, so this ends once they hardly remove any, and some rule may still apply.
pub fn reduce_observed<'a>(
    graph: &'a Graph,
    rules: Rules,
    stop: &Stop,
    observer: Observer,
) -> (Cow<'a, Graph>, Trace) {
    repeat(graph, rules, tuning::VERTICES_PER_REMOVAL, stop, observer)
}

/// Repeats the passes for as long as one of them removes a vertex in `vertices_per_removal`.
fn repeat<'a>(
    graph: &'a Graph,
    rules: Rules,
    vertices_per_removal: usize,
    stop: &Stop,
    observer: Observer,
) -> (Cow<'a, Graph>, Trace) {
    let mut graph = Cow::Borrowed(graph);
    let mut trace = Trace::default();
    let mut adopt = |graph: &mut Cow<Graph>, name: &str, shrunk: Shrunk| {
        *graph = Cow::Owned(trace.record(graph.n(), shrunk));
        debug_assert!(graph.weights().iter().all(|&weight| weight > 0));
        observer(name, graph, &trace);
    };
    let positive = graph.vertices().filter(|&v| graph.weight(v) > 0).collect();
    if let Some(shrunk) = Shrunk::restricted(&graph, positive, Vec::new()) {
        adopt(&mut graph, "dropping vertices without weight", shrunk);
    }
    let mut idle_passes = 0;
    for (name, pass) in PASSES.iter().cycle() {
        if graph.n() == 0 || stop.requested() {
            break;
        }
        if idle_passes == PASSES.len() {
            // Struction makes the graph denser and less regular, so all other rules come first.
            let Some(shrunk) = apply_struction(&graph, rules, stop) else {
                break;
            };
            adopt(&mut graph, "struction", shrunk);
            idle_passes = 0;
        }
        idle_passes += 1;
        if let Some(shrunk) = pass(&graph, rules, stop) {
            let removed = graph.n() - shrunk.graph.n();
            if removed >= graph.n() / vertices_per_removal {
                idle_passes = 0;
            }
            adopt(&mut graph, name, shrunk);
        }
    }
    (graph, trace)
}
