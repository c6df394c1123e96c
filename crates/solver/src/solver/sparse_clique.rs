//! Cliques in a large sparse graph, which is never complemented.
//!
//! A clique lies among the later neighbours of its first vertex in a degeneracy order, and those
//! are few (Eppstein, Löffler and Strash). Only these small subgraphs are complemented.

use stabsym_algorithms::search::Incumbent;
use stabsym_algorithms::search::tree::{Node, Searcher};
use stabsym_base::error::Result;
use stabsym_base::graph::{Graph, NONE, Vertex, Weight};
use stabsym_base::tuning;
use stabsym_base::work::{MILLI, Work, allowance};

use super::reduced::Reduced;
use super::schedule::QUICK_TRY_VERTICES;
use crate::task::{Component, Context};

tuning! {
    /// A smaller graph is complemented whatever its density, which keeps its symmetry.
    MIN_VERTICES: usize = 500, "vertices";
    /// Below this density, the many small neighbourhoods are quicker than the one complement.
    MAX_DENSITY: f64 = 0.1, "edge density";
    /// Beyond this size, the complement takes so much memory that it is avoided up to a higher density.
    pub LARGE_VERTICES: usize = 5000, "vertices";
    /// That higher density.
    MAX_DENSITY_IF_LARGE: f64 = 0.3, "edge density";
    /// The plain search gets this on a neighbourhood before reductions and engines are set up.
    PLAIN_SEARCH: Work = 200 * MILLI, "work";
}

/// Whether `graph` is better taken apart than complemented.
pub fn suits(graph: &Graph) -> bool {
    let max_density = if graph.n() > LARGE_VERTICES.get() {
        MAX_DENSITY_IF_LARGE.get()
    } else {
        MAX_DENSITY.get()
    };
    graph.n() > MIN_VERTICES.get() && graph.density() < max_density
}

/// The vertices of positive weight in degeneracy order, and the graph on their positions in which
/// each edge stands in the row of its earlier end only.
fn oriented(graph: &Graph) -> (Vec<Vertex>, Graph) {
    let mut order = graph.degeneracy_order();
    order.retain(|&v| graph.weight(v) > 0);
    let mut place = vec![NONE; graph.n()];
    for (&v, i) in order.iter().zip(0..) {
        place[v as usize] = i;
    }
    let weights = order.iter().map(|&v| graph.weight(v)).collect();
    let later = Graph::from_rows(weights, |i, row| {
        let neighbours = graph.neighbours(order[i as usize]).iter();
        let places = neighbours.map(|&u| place[u as usize]);
        row.extend(places.filter(|&j| j != NONE && j > i));
    });
    (order, later)
}

/// Finds the heaviest stable set of `conflicts` that beats `target`. Returns the best set found,
/// and whether the search came to its end.
fn solve_neighbourhood(
    context: &Context,
    searcher: &mut Searcher,
    conflicts: Graph,
    target: Weight,
) -> Result<(Vec<Vertex>, bool)> {
    let Component { graph, incumbent } = &Component::new(conflicts);
    incumbent.cut_off(target);
    if !incumbent.is_closed() && graph.n() <= QUICK_TRY_VERTICES.get() {
        let root = Node::sorted_root(graph);
        if searcher
            .search(&root, incumbent, &mut allowance(PLAIN_SEARCH.get()))
            .is_empty()
        {
            incumbent.close();
        }
        context.figures().nodes += std::mem::take(&mut searcher.nodes);
    }
    if !incumbent.is_closed() {
        let reduced = Reduced::new(context, graph, None);
        reduced.solve(context, incumbent, None)?;
        let set = reduced.best_set();
        incumbent.offer(graph.weight_of(&set), || set);
        incumbent.prove(reduced.bound());
    }
    Ok((incumbent.set(), incumbent.is_closed()))
}

/// Finds the heaviest clique of `graph`, and reports to `best`.
pub fn solve(context: &Context, graph: &Graph, best: &Incumbent) -> Result<()> {
    let (order, later) = oriented(graph);
    // No clique whose first vertex is v weighs more.
    let reach = |v: Vertex| later.weight(v) + later.weight_of(later.neighbours(v));
    let mut firsts: Vec<(Weight, Vertex)> = later.vertices().map(|v| (reach(v), v)).collect();
    firsts.sort_unstable();

    let mut index = vec![NONE; later.n()];
    let mut searcher = Searcher::new(context.config.tree_options);
    while let Some((reach, first)) = firsts.pop() {
        // Every clique with a first vertex of greater reach has been searched for, and no other
        // outweighs this reach. `prove` never goes below the target.
        best.prove(reach);
        if best.is_closed() || context.stop.requested() {
            return Ok(());
        }
        let around = later.neighbours(first);
        let arcs = later.induced_with(around, &mut index);
        let edges: Vec<(Vertex, Vertex)> = arcs.edges().collect();
        let conflicts = Graph::from_edges(arcs.weights().to_vec(), &edges).complement();
        let target = best.target() - later.weight(first);
        let (rest, is_done) = solve_neighbourhood(context, &mut searcher, conflicts, target)?;

        let places = rest.iter().map(|&i| around[i as usize]).chain([first]);
        let clique: Vec<Vertex> = places.map(|i| order[i as usize]).collect();
        debug_assert!(graph.is_clique(&clique));
        best.offer(graph.weight_of(&clique), || clique);
        if !is_done {
            return Ok(());
        }
    }
    best.close();
    Ok(())
}
