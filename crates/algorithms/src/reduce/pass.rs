//! The passes over a graph that only take and remove vertices, or fold them. Each has a proof.

use stabsym_base::graph::{Graph, Matrix};
use stabsym_base::stop::Stop;
use stabsym_base::tuning;

use super::editable::Editable;
use super::rules::Rules;
use super::trace::PassResult;
use super::{domination, local, persistency, twins};
use crate::tracer::ReductionTracer;

tuning! {
    /// In a denser graph, domination is quicker on a bit matrix than on adjacency lists.
    MATRIX_EDGES: usize = 16, "edges per vertex";
    /// A denser graph skips persistency: its edge relaxation is ½ everywhere, and the flow is slow.
    PERSISTENCY_EDGES: usize = 64, "edges per vertex";
}

/// One traversal of the graph, which applies one kind of rule.
#[derive(Clone, Copy)]
pub enum Pass {
    Domination,
    Local,
    Twins,
    Persistency,
}

/// The passes with their names, in rising order of their cost per removed vertex.
pub const PASSES: [(&str, Pass); 4] = [
    ("domination on the matrix", Pass::Domination),
    ("a local rule", Pass::Local),
    ("merging twins", Pass::Twins),
    ("persistency", Pass::Persistency),
];

/// Whether `graph` is sparse enough for the edge relaxation to be worth solving.
pub fn tries_persistency(graph: &Graph) -> bool {
    graph.edge_count() < PERSISTENCY_EDGES.get() * graph.n()
}

impl Pass {
    /// The smaller graph, if its rules are on and apply.
    pub fn run(
        self,
        graph: &Graph,
        rules: Rules,
        stop: &Stop,
        tracer: &mut dyn ReductionTracer,
    ) -> Option<PassResult> {
        let is_dense = graph.edge_count() > MATRIX_EDGES.get() * graph.n();
        match self {
            Self::Domination if rules.domination && is_dense => {
                let matrix = Matrix::if_affordable(graph)?;
                let kept = domination::undominated(graph, &matrix, stop, tracer);
                PassResult::restricted(graph, kept, Vec::new())
            }
            Self::Local => {
                let mut editable = Editable::new(graph);
                local::apply(&mut editable, rules, stop, tracer);
                editable.finish()
            }
            Self::Twins if rules.twins => twins::merge(graph, tracer),
            Self::Persistency if rules.persistency && tries_persistency(graph) => {
                let (taken, kept) = persistency::split(graph, stop, tracer);
                PassResult::restricted(graph, kept, taken)
            }
            Self::Domination | Self::Twins | Self::Persistency => None,
        }
    }
}
