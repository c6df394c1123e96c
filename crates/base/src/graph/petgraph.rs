//! Conversion from petgraph.

use petgraph::graph::IndexType;
use petgraph::visit::EdgeRef;

use super::Graph;
use crate::error::Error;

/// Vertex `i` is the node with index `i`, and weighs 1. Directions are ignored, and a loop is an error.
impl<N, E, Ty: petgraph::EdgeType, Ix: IndexType> TryFrom<&petgraph::Graph<N, E, Ty, Ix>>
    for Graph
{
    type Error = Error;

    fn try_from(graph: &petgraph::Graph<N, E, Ty, Ix>) -> Result<Self, Error> {
        Self::new(
            graph.node_count(),
            graph
                .edge_references()
                .map(|e| (e.source().index(), e.target().index())),
        )
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn arcs_merge_into_edges() {
        let directed = petgraph::Graph::<(), ()>::from_edges([(0, 1), (1, 0), (1, 3)]);
        assert_eq!(
            Graph::try_from(&directed).unwrap(),
            Graph::new(4, [(0, 1), (1, 3)]).unwrap()
        );
        assert!(Graph::try_from(&petgraph::Graph::<(), ()>::from_edges([(0, 0)])).is_err());
    }
}
