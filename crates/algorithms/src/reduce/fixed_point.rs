//! Applies the reductions in turn, until none changes the graph.

use std::borrow::Cow;

use stabsym_base::graph::Graph;
use stabsym_base::stop::Stop;
use stabsym_base::tuning;

use super::blow_up;
use super::pass::PASSES;
use super::rules::Rules;
use super::trace::{PassResult, Trace};
use crate::tracer::ReductionTracer;

tuning! {
    /// A pass that removes fewer than one vertex in so many is no reason to repeat the others.
    VERTICES_PER_REMOVAL: usize = 2000, "vertices";
    /// In a denser graph, hardly a neighbourhood is small enough for struction.
    STRUCTION_EDGES: usize = 32, "edges per vertex";
    /// Struction spoils symmetry and adds edges, so it has to remove one vertex in so many.
    VERTICES_PER_STRUCTION: usize = 20, "vertices";
    /// Struction may multiply the edges by at most this, or tight cliques and odd cycles are lost.
    STRUCTION_EDGE_GROWTH: f64 = 1.4, "factor";
}

/// Is called after each pass that changed the graph, with its name, the new graph, and the trace up
/// to it.
pub type Observer<'a> = &'a mut dyn FnMut(&str, &Graph, &Trace);

/// The result of struction, if it gains enough to make up for the structure that it destroys.
fn apply_struction(graph: &Graph, rules: Rules, stop: &Stop) -> Option<PassResult> {
    if !rules.struction || graph.edge_count() > STRUCTION_EDGES.get() * graph.n() {
        return None;
    }
    let result = blow_up::shrink(graph, rules.blow_up, stop)?;
    let removed = graph.n() - result.graph.n();
    let is_much_smaller = removed * VERTICES_PER_STRUCTION.get() >= graph.n();
    let most_edges = STRUCTION_EDGE_GROWTH.get() * graph.edge_count() as f64;
    let is_no_denser = result.graph.edge_count() as f64 <= most_edges;
    (is_much_smaller && is_no_denser).then_some(result)
}

/// Applies `rules` until none does, or until `stop`. What is left has positive weights.
pub fn reduce<'a>(graph: &'a Graph, rules: Rules, stop: &Stop) -> (Cow<'a, Graph>, Trace) {
    repeat(
        Cow::Borrowed(graph),
        rules,
        usize::MAX,
        stop,
        &mut (),
        &mut |_, _, _| {},
    )
}

/// As [`reduce`], with only the rules that have a proof. Each step is reported to `tracer`.
pub fn reduce_traced(
    graph: Graph,
    rules: Rules,
    stop: &Stop,
    tracer: &mut dyn ReductionTracer,
) -> Graph {
    let provable = Rules {
        struction: false,
        ..rules
    };
    let (reduced, _) = repeat(
        Cow::Owned(graph),
        provable,
        usize::MAX,
        stop,
        tracer,
        &mut |_, _, _| {},
    );
    reduced.into_owned()
}

/// As [`reduce`], and tells `observer` of each change. In a huge graph every pass finds a few more
/// vertices, so this ends once they hardly remove any, and some rule may still apply.
pub fn reduce_observed<'a>(
    graph: &'a Graph,
    rules: Rules,
    stop: &Stop,
    observer: Observer,
) -> (Cow<'a, Graph>, Trace) {
    repeat(
        Cow::Borrowed(graph),
        rules,
        VERTICES_PER_REMOVAL.get(),
        stop,
        &mut (),
        observer,
    )
}

/// Repeats the passes for as long as one of them removes at least one vertex in
/// `vertices_per_removal`.
fn repeat<'a>(
    mut graph: Cow<'a, Graph>,
    rules: Rules,
    vertices_per_removal: usize,
    stop: &Stop,
    tracer: &mut dyn ReductionTracer,
    observer: Observer,
) -> (Cow<'a, Graph>, Trace) {
    let mut trace = Trace::default();
    // Each rule keeps only some optimum, so two rules that both saw the same graph could lose all.
    // Hence every pass works on the graph that the one before it left.
    let mut adopt = |graph: &mut Cow<Graph>, name: &str, result: PassResult| {
        *graph = Cow::Owned(trace.record(graph.n(), result));
        debug_assert!(graph.weights().iter().all(|&weight| weight > 0));
        observer(name, graph, &trace);
    };
    let (positive, weightless): (_, Vec<_>) = graph.vertices().partition(|&v| graph.weight(v) > 0);
    if let Some(result) = PassResult::restricted(&graph, positive, Vec::new()) {
        weightless.into_iter().for_each(|v| tracer.weightless(v));
        tracer.renumbered(&result.kept);
        adopt(&mut graph, "dropping vertices without weight", result);
    }
    let mut idle_passes = 0;
    for (name, pass) in PASSES.iter().cycle() {
        if graph.n() == 0 || stop.requested() {
            break;
        }
        if idle_passes == PASSES.len() {
            // Struction makes the graph denser and less regular, so all other rules come first.
            let Some(result) = apply_struction(&graph, rules, stop) else {
                break;
            };
            adopt(&mut graph, "struction", result);
            idle_passes = 0;
        }
        idle_passes += 1;
        if let Some(result) = pass.run(&graph, rules, stop, tracer) {
            tracer.renumbered(&result.kept);
            let removed = graph.n() - result.graph.n();
            if removed >= graph.n() / vertices_per_removal {
                idle_passes = 0;
            }
            adopt(&mut graph, name, result);
        }
    }
    (graph, trace)
}
