//! The reductions that have a proof, applied in turn until none changes the graph.
//!
//! A rule that is not named here never runs under a proof, whatever its switch says.

use crate::graph::{Graph, Matrix, Vertex};
use crate::proof::ReductionTracer;
use crate::reduce::editable::Editable;
use crate::reduce::fixed_point::tries_persistency;
use crate::reduce::rules::Rules;
use crate::reduce::trace::Shrunk;
use crate::reduce::{domination, local, persistency, twins};
use crate::stop::Stop;
use crate::tuning::reductions as tuning;

/// One sweep of some rules.
#[derive(Clone, Copy)]
enum Pass {
    Domination,
    Local,
    Twins,
    Persistency,
}

const PASSES: [Pass; 4] = [
    Pass::Domination,
    Pass::Local,
    Pass::Twins,
    Pass::Persistency,
];

impl Pass {
    /// The smaller graph, if its rules are on and apply.
    fn run(
        self,
        graph: &Graph,
        rules: Rules,
        stop: &Stop,
        tracer: &mut impl ReductionTracer,
    ) -> Option<Shrunk> {
        let is_dense = graph.edge_count() > tuning::MATRIX_EDGES * graph.n();
        match self {
            Self::Domination if rules.domination && is_dense => {
                let matrix = Matrix::if_affordable(graph)?;
                let kept = domination::undominated_traced(graph, &matrix, stop, tracer);
                Shrunk::restricted(graph, kept, Vec::new())
            }
            Self::Local => {
                let mut editable = Editable::new(graph);
                local::apply_traced(&mut editable, rules, stop, tracer);
                editable.finish()
            }
            Self::Twins if rules.twins => twins::merge_traced(graph, tracer),
            Self::Persistency if rules.persistency && tries_persistency(graph) => {
                let (taken, kept) = persistency::split_traced(graph, stop, tracer);
                Shrunk::restricted(graph, kept, taken)
            }
            Self::Domination | Self::Twins | Self::Persistency => None,
        }
    }
}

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
        for pass in PASSES.iter().cycle() {
            if idle_passes == PASSES.len() || graph.n() == 0 || stop.requested() {
                break;
            }
            idle_passes += 1;
            if let Some(shrunk) = pass.run(&graph, self, stop, tracer) {
                tracer.renumbered(&shrunk.kept);
                graph = shrunk.graph;
                idle_passes = 0;
            }
        }
        graph
    }
}
