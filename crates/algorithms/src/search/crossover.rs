//! The best set within the union of two (the optimised crossover of Aggarwal, Orlin and Tai).
//!
//! On a large sparse graph, each of two good sets is the better one in some regions. Where they
//! differ they form a bipartite graph, whose optimum is a minimum cut.

use stabsym_base::graph::{Graph, Vertex};
use stabsym_base::stop::Stop;
use stabsym_base::work::Work;

use crate::reduce::{self, Rules};

/// The work for each vertex of the graph, and for each in which the sets differ.
const VERTEX_WORK: Work = 10;
const DIFFERENCE_WORK: Work = 600;

/// The heaviest stable set within the stable sets `first` and `second`, and the work that it took.
pub fn best_within(graph: &Graph, first: &[Vertex], second: &[Vertex]) -> (Vec<Vertex>, Work) {
    let mut parents = vec![0u8; graph.n()];
    for &v in first.iter().chain(second) {
        parents[v as usize] += 1;
    }
    let held_by = |count: u8| -> Vec<Vertex> {
        let has_count = |&v: &Vertex| parents[v as usize] == count;
        graph.vertices().filter(has_count).collect()
    };
    // A vertex of both sets has no neighbour in either, so the child keeps it. The other vertices
    // form a bipartite graph, whose edge relaxation has an integral optimum.
    let differing = held_by(1);
    let difference = graph.induced(&differing);
    let by_cut = Rules {
        simplicial: true,
        persistency: true,
        ..Rules::default()
    };
    let (_, trace) = reduce::reduce(&difference, by_cut, &Stop::default());
    let mut child = held_by(2);
    let chosen = trace.lift(Vec::new());
    child.extend(chosen.iter().map(|&i| differing[i as usize]));
    debug_assert!(graph.is_stable(&child));
    let work = VERTEX_WORK * graph.n() as Work + DIFFERENCE_WORK * differing.len() as Work;
    (child, work)
}
