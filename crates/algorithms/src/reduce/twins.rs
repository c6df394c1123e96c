//! Twins that are not adjacent are in a best set together or not at all, so they become one vertex.

use super::trace::{Shrunk, Step};
use crate::graph::{Graph, Vertex};
use crate::proof::ReductionTracer;
use crate::tuning;

tuning! {
    /// Equal weights allow faster methods, which fewer twins than one in so many do not repay.
    VERTICES_PER_TWIN: usize = 20, "vertices";
}

/// `graph` with its twins merged, unless it has too few.
/// It tells `tracer` of each step.
pub fn merge(graph: &Graph, tracer: &mut impl ReductionTracer) -> Option<Shrunk> {
    let smallest = graph.smallest_twins(false, |_| 0);
    let (kept, merged): (Vec<Vertex>, Vec<Vertex>) =
        graph.vertices().partition(|&v| smallest[v as usize] == v);
    let are_few = VERTICES_PER_TWIN.get() * merged.len() < graph.n();
    if merged.is_empty() || (are_few && graph.has_equal_weights()) {
        return None;
    }
    for &v in &merged {
        tracer.merged(smallest[v as usize], v);
    }
    let mut sums = vec![0; graph.n()];
    for v in graph.vertices() {
        sums[smallest[v as usize] as usize] += graph.weight(v);
    }
    let weights = kept.iter().map(|&v| sums[v as usize]).collect();
    let step = |v: Vertex| Step::Merge {
        kept: smallest[v as usize],
        with: v,
        instead: None,
    };
    Some(Shrunk {
        graph: graph.induced(&kept).reweighted(weights),
        kept,
        steps: merged.into_iter().map(step).collect(),
        offset: 0,
    })
}
