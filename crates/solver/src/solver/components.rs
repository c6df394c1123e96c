//! Takes a graph apart into its components, and finds those that are isomorphic.

use rustc_hash::FxHashMap;
use stabsym_algorithms::symmetry;
use stabsym_base::graph::{Graph, NONE, Vertex, Weight};
use stabsym_base::tuning;

use crate::task::Context;

tuning! {
    /// Smaller components are solved sooner than they are compared for isomorphism.
    CANONICAL_FROM: usize = 48, "vertices";
}

/// A graph, and for each component that equals it, the vertices that its own are.
pub type Class = (Graph, Vec<Vec<Vertex>>);

/// Invariants that isomorphic components share: the number of vertices, and the sums of degrees and weights.
fn invariants(graph: &Graph, members: &[Vertex]) -> (usize, usize, Weight) {
    let degrees = members.iter().map(|&v| graph.degree(v)).sum();
    (members.len(), degrees, graph.weight_of(members))
}

/// The components of `graph` that differ, the smallest first.
pub fn classes(context: &Context, graph: &Graph) -> Vec<Class> {
    let components = graph.components();
    let budget = context.symmetry_budget();
    let mut alike: FxHashMap<_, usize> = FxHashMap::default();
    for members in &components {
        *alike.entry(invariants(graph, members)).or_default() += 1;
    }

    let mut index = vec![NONE; graph.n()];
    let mut classes = Vec::new();
    let mut repeated: FxHashMap<Graph, Vec<Vec<Vertex>>> = FxHashMap::default();
    for mut members in components {
        let mut subgraph = graph.induced_with(&members, &mut index);
        if !context.config.isomorphic || alike[&invariants(graph, &members)] == 1 {
            classes.push((subgraph, vec![members]));
            continue;
        }
        if subgraph.n() >= CANONICAL_FROM.get() {
            match symmetry::canonical_order(&subgraph, &|| budget.requested()) {
                Some(order) => {
                    subgraph = subgraph.induced(&order);
                    members = order.iter().map(|&i| members[i as usize]).collect();
                }
                None => context.note_exhausted_budget(),
            }
        }
        // The relabelled graphs are compared, so nothing rests on the labelling being canonical.
        repeated.entry(subgraph).or_default().push(members);
    }
    classes.extend(repeated);
    classes.sort_by_key(|(subgraph, copies)| (subgraph.n(), copies[0][0]));
    classes
}
