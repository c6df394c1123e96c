//! Odd cycle inequalities, by shortest paths in the bipartite double cover (Grötschel, Lovász and Schrijver).
//!
//! With `1 - x[u] - x[v]` as the length of an edge, an odd cycle is violated if it is shorter than 1.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::{Cut, VIOLATION};
use crate::graph::{Graph, NONE, Vertex};

/// Lengths are integers, so that they order; each edge gets one unit more, which favours short cycles.
const ONE: f64 = 1e7;

/// Up to `most` violated inequalities, from cycles through the vertices `roots`.
pub fn violated(
    graph: &Graph,
    x: &[f64],
    roots: impl Iterator<Item = Vertex>,
    most: usize,
) -> Vec<Cut> {
    let fractional = |v: Vertex| (VIOLATION..1.0 - VIOLATION).contains(&x[v as usize]);
    let longest = (ONE * (1.0 - 2.0 * VIOLATION)) as u32;
    let (mut distance, mut before) = (vec![longest; 2 * graph.n()], vec![NONE; 2 * graph.n()]);
    let (mut cuts, mut used, mut reached) = (Vec::new(), vec![false; graph.n()], Vec::new());
    for root in roots.filter(|&v| fractional(v)) {
        if used[root as usize] || cuts.len() == most {
            continue;
        }
        let mut queue = BinaryHeap::from([Reverse((0, 2 * root, NONE))]);
        while let Some(Reverse((length, node, from))) = queue.pop() {
            if length > distance[node as usize]
                || before[node as usize] != NONE
                || (node == 2 * root && from != NONE)
            {
                continue;
            }
            before[node as usize] = from;
            if node == 2 * root + 1 {
                let walk: Vec<Vertex> = std::iter::successors(Some(from), |&node| {
                    Some(before[node as usize]).filter(|&n| n != NONE)
                })
                .collect();
                walk.iter().for_each(|&node| used[node as usize / 2] = true);
                // A closed walk of odd length gives a valid inequality even if it repeats vertices.
                cuts.push(Cut::new(
                    walk.iter().map(|&node| (node / 2, 1.0)),
                    (walk.len() / 2) as f64,
                ));
                break;
            }
            for &u in graph
                .neighbours(node / 2)
                .iter()
                .filter(|&&u| fractional(u))
            {
                let next = 2 * u + 1 - node % 2;
                let length =
                    length + (ONE * (1.0 - x[u as usize] - x[node as usize / 2])) as u32 + 1;
                if length < distance[next as usize] {
                    distance[next as usize] = length;
                    reached.push(next as usize);
                    queue.push(Reverse((length, next, node)));
                }
            }
        }
        reached
            .drain(..)
            .for_each(|node| (distance[node], before[node]) = (longest, NONE));
    }
    cuts
}
