//! Covers by cliques that take no search, for the bounds that are tight at once and for those of a
//! stopped run.

use crate::graph::{Graph, Vertex};
use crate::proof::FractionalCover;
use crate::search::partition::Partition;

/// One greedy pass, for a graph of any size. Each clique pays what is left of its first vertex.
pub fn greedy(graph: &Graph) -> FractionalCover {
    let mut unpaid = graph.weights().to_vec();
    let mut order: Vec<Vertex> = graph.vertices().collect();
    order.sort_by_key(|&v| graph.degree(v));
    let mut cliques = Vec::new();
    for v in order {
        let amount = unpaid[v as usize];
        if amount <= 0 {
            continue;
        }
        let mut members = vec![v];
        let mut open = graph.neighbours(v).to_vec();
        open.retain(|&u| unpaid[u as usize] > 0);
        while let Some(u) = open.pop() {
            members.push(u);
            open.retain(|&other| graph.adjacent(u, other));
        }
        for &u in &members {
            unpaid[u as usize] -= amount;
        }
        cliques.push((members, amount.into()));
    }
    FractionalCover {
        cliques,
        denominator: 1,
    }
}

/// The cover in which each of `cliques` pays for its heaviest vertex.
pub fn of_partition(graph: &Graph, cliques: &Partition) -> FractionalCover {
    let with_amount = |members: &Vec<Vertex>| {
        let heaviest = members.iter().map(|&v| graph.weight(v)).max()?;
        Some((members.clone(), heaviest.into()))
    };
    FractionalCover {
        cliques: cliques.iter().filter_map(with_amount).collect(),
        denominator: 1,
    }
}
