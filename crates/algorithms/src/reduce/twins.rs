//! Twins that are not adjacent are in a best set together or not at all, so they become one vertex.

use stabsym_base::graph::{Graph, Vertex};
use stabsym_base::tuning;

use super::trace::{LiftStep, PassResult};
use crate::tracer::ReductionTracer;

tuning! {
    /// With equal weights, twins are merged only if one vertex in so many is one, since merging
    /// makes the weights unequal and rules out the faster methods.
    VERTICES_PER_TWIN: usize = 20, "vertices";
}

/// `graph` with its twins merged, unless it has too few. Each merger is reported to `tracer`.
pub fn merge(graph: &Graph, tracer: &mut dyn ReductionTracer) -> Option<PassResult> {
    let smallest = graph.smallest_twins(false, |_| 0);
    let (kept, merged): (Vec<Vertex>, Vec<Vertex>) =
        graph.vertices().partition(|&v| smallest[v as usize] == v);
    let are_few = VERTICES_PER_TWIN.get() * merged.len() < graph.n();
    if merged.is_empty() || (are_few && graph.has_equal_weights()) {
        return None;
    }
    for &v in &merged {
        // With the same neighbours, either twin can join any set that has the other, and its weight
        // is positive. So every optimum has both or neither.
        debug_assert_eq!(graph.neighbours(v), graph.neighbours(smallest[v as usize]));
        debug_assert!(graph.weight(v) > 0);
        tracer.merged(smallest[v as usize], v);
    }
    let mut sums = vec![0; graph.n()];
    for v in graph.vertices() {
        sums[smallest[v as usize] as usize] += graph.weight(v);
    }
    let weights = kept.iter().map(|&v| sums[v as usize]).collect();
    let step = |v: Vertex| LiftStep::Merge {
        kept: smallest[v as usize],
        with: v,
        instead: None,
    };
    Some(PassResult {
        graph: graph.induced(&kept).reweighted(weights),
        kept,
        steps: merged.into_iter().map(step).collect(),
        offset: 0,
    })
}
