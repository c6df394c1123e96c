//! Why a set does not solve a problem.

use std::collections::HashSet;

use stabsym_base::graph::{Graph, Vertex};

use crate::task::Problem;

/// Two vertices that keep `set` from solving `problem`, if there are such. `inside` tells the vertices of `set`.
pub fn faulty_pair(
    graph: &Graph,
    problem: Problem,
    set: &[Vertex],
    inside: impl Fn(&Vertex) -> bool,
) -> Option<(Vertex, Vertex)> {
    let mut inner_edges = graph.edges().filter(|(u, v)| inside(u) && inside(v));
    match problem {
        Problem::StableSet => inner_edges.next(),
        Problem::VertexCover => graph.edges().find(|(u, v)| !inside(u) && !inside(v)),
        Problem::Clique => {
            let edges: HashSet<(Vertex, Vertex)> = inner_edges.collect();
            let mut pairs = set.iter().flat_map(|&u| set.iter().map(move |&v| (u, v)));
            pairs.find(|&(u, v)| u < v && !edges.contains(&(u, v)))
        }
    }
}
