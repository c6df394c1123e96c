//! Domination on the bit matrix, for dense graphs.
//!
//! If N[u] ⊆ N[v] and u weighs at least as much as v, then u can replace v in any stable set. The
//! vertices that u dominates are the intersection of its neighbours' closed neighbourhoods, which
//! for most u is empty after a few rows.

use stabsym_base::graph::kernels::{Isa, dispatch};
use stabsym_base::graph::{Bits, Graph, Matrix, Vertex, bits};
use stabsym_base::stop::Stop;

use crate::tracer::ReductionTracer;

/// Neighbours with close numbers are often alike, so they are visited in strides of this length.
const STRIDE: usize = 16;

/// Removes dominated vertices until there are none, reports each to `tracer`, and returns the rest.
pub fn undominated(
    graph: &Graph,
    matrix: &Matrix,
    stop: &Stop,
    tracer: &mut dyn ReductionTracer,
) -> Vec<Vertex> {
    let mut alive = Bits::full(graph.n());
    let mut dominated = Bits::new(graph.n());
    let mut order: Vec<Vertex> = graph.vertices().collect();
    order.sort_by_key(|&v| graph.degree(v));
    loop {
        for &u in &order {
            if !bits::has(&alive, u) || stop.requested() {
                continue;
            }
            dominated.copy_from_slice(&alive);
            let neighbours = graph.neighbours(u);
            let spread =
                (0..STRIDE).flat_map(|start| neighbours.iter().skip(start).step_by(STRIDE));
            let any = dispatch!(|isa| {
                let mut any = isa.intersect(&mut dominated, matrix.row(u));
                for &x in spread.filter(|&&x| bits::has(&alive, x)) {
                    // The row of x is N(x), and N[x] is needed: x itself must survive it.
                    let itself = bits::has(&dominated, x);
                    any = isa.intersect(&mut dominated, matrix.row(x)) || itself;
                    if itself {
                        bits::insert(&mut dominated, x);
                    } else if !any {
                        break;
                    }
                }
                any
            });
            if any {
                for v in bits::ones(&dominated).filter(|&v| graph.weight(v) <= graph.weight(u)) {
                    // A set with v has no other vertex in N[v] ⊇ N[u], so it can take u instead.
                    // Only a vertex that is still there may dominate, so of two equal ones, one
                    // stays.
                    debug_assert!(v != u && bits::has(&alive, u));
                    debug_assert!(
                        bits::common(matrix.row(u), &alive)
                            .all(|x| x == v || bits::has(matrix.row(v), x))
                    );
                    tracer.dominated(v, u);
                    bits::remove(&mut alive, v);
                }
            }
        }
        let before = order.len();
        order.retain(|&v| bits::has(&alive, v));
        if order.len() == before {
            return bits::ones(&alive).collect();
        }
    }
}
