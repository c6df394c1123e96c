//! The reductions that have a proof, applied in turn until none changes the graph.
//!
//! A rule that is not among the passes never runs under a proof, whatever its switch says.

use super::pass::PASSES;
use super::rules::Rules;
use crate::graph::{Graph, Vertex};
use crate::proof::ReductionTracer;
use crate::stop::Stop;

impl Rules {
    /// Applies those that have a proof until none does, or until `stop`, and tells `tracer` of each
    /// step. What is left has positive weights.
    pub fn apply_traced(
        self,
        mut graph: Graph,
        stop: &Stop,
        tracer: &mut impl ReductionTracer,
    ) -> Graph {
        let (positive, weightless): (Vec<Vertex>, Vec<Vertex>) =
            graph.vertices().partition(|&v| graph.weight(v) > 0);
        if !weightless.is_empty() {
            weightless.into_iter().for_each(|v| tracer.weightless(v));
            tracer.renumbered(&positive);
            graph = graph.induced(&positive);
        }
        let mut idle_passes = 0;
        for (_, pass) in PASSES.iter().cycle() {
            if idle_passes == PASSES.len() || graph.n() == 0 || stop.requested() {
                break;
            }
            idle_passes += 1;
            if let Some(result) = pass.run(&graph, self, stop, tracer) {
                tracer.renumbered(&result.kept);
                graph = result.graph;
                idle_passes = 0;
            }
        }
        graph
    }
}
