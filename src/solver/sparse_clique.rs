//! Cliques in a large sparse graph, which is never complemented.
//!
//! A clique lies among the later neighbours of its first vertex in a degeneracy order, and those are few
//! (Eppstein, Löffler and Strash). Only these small subgraphs are complemented.

use super::parts::Parts;
use super::run::Context;
use crate::error::Result;
use crate::graph::{Graph, NONE, Vertex, Weight};
use crate::search::Incumbent;
use crate::search::partition::quick_bound;
use crate::search::tree::{Kernel, Node};
use crate::search::{MILLI, allowance};

/// Whether `graph` is better taken apart than complemented.
pub fn suits(graph: &Graph) -> bool {
    graph.n() > 500 && graph.density() < if graph.n() > 5000 { 0.3 } else { 0.1 }
}

/// Finds the heaviest clique of `graph`, and reports to `best`.
pub fn solve(context: &Context, graph: &Graph, best: &Incumbent) -> Result<()> {
    let mut order = graph.degeneracy_order();
    order.retain(|&v| graph.weight(v) > 0);
    let mut place = vec![NONE; graph.n()];
    order
        .iter()
        .zip(0..)
        .for_each(|(&v, i)| place[v as usize] = i);
    // Each edge stands in the row of its earlier end only.
    let later = Graph::from_rows(
        order.iter().map(|&v| graph.weight(v)).collect(),
        |i, row| {
            row.extend(
                graph
                    .neighbours(order[i as usize])
                    .iter()
                    .map(|&u| place[u as usize])
                    .filter(|&j| j != NONE && j > i),
            );
        },
    );
    let reach = |v: Vertex| later.weight(v) + later.weight_of(later.neighbours(v));
    let mut firsts: Vec<(Weight, Vertex)> = later.vertices().map(|v| (reach(v), v)).collect();
    firsts.sort_unstable_by(|a, b| b.cmp(a));
    let (mut index, mut kernel) = (vec![NONE; later.n()], Kernel::new(context.config.tactics));
    for (reach, v) in firsts {
        best.prove(reach);
        if best.is_closed() || context.stop.requested() {
            return Ok(());
        }
        let (around, own) = (later.neighbours(v), later.weight(v));
        let arcs = later.induced_with(around, &mut index);
        let edges: Vec<(Vertex, Vertex)> = arcs.edges().collect();
        let conflicts = Graph::from_edges(arcs.weights().to_vec(), &edges).complement();
        let inner = Incumbent::new(quick_bound(&conflicts));
        inner.cut_off(best.target() - own);
        let report = |set: Vec<Vertex>| {
            let names = || {
                set.iter()
                    .map(|&i| around[i as usize])
                    .chain([v])
                    .map(|u| order[u as usize])
                    .collect()
            };
            best.offer(own + conflicts.weight_of(&set), names);
        };
        if !inner.is_closed() && conflicts.n() <= 1000 {
            let root = Node::sorted_root(&conflicts);
            if kernel
                .search(&root, &inner, &mut allowance(200 * MILLI))
                .is_empty()
            {
                inner.close();
            }
            context.figures().nodes += std::mem::take(&mut kernel.nodes);
        }
        report(inner.set());
        if !inner.is_closed() {
            let parts = Parts::new(context, &conflicts);
            parts.solve(context, &inner)?;
            report(parts.best_set());
            if parts.range().1.min(inner.bound()) > best.target() - own {
                return Ok(());
            }
        }
    }
    best.close();
    Ok(())
}
