//! Partitions into few cliques, by Culberson's iterated greedy.
//!
//! First fit never needs more cliques than an earlier partition whose cliques it is given one after
//! the other, so shuffling whole cliques can only help. A partition bounds the optimum, orders the
//! vertices for branch and bound, and tells clause learning which cliques a better set must meet.

use std::cmp::Reverse;

use fastrand::Rng;

use super::{Spend, Work};
use crate::graph::kernels::{Isa, dispatch};
use crate::graph::{Bits, Graph, Matrix, Vertex, Weight, bits};

/// Disjoint cliques that hold every vertex.
pub type Partition = Vec<Vec<Vertex>>;

/// First fit along `order`.
fn first_fit(matrix: &Matrix, order: &[Vertex], work: &mut Work) -> Partition {
    let mut place = vec![0; matrix.n()];
    order
        .iter()
        .zip(0..)
        .for_each(|(&v, i): (&Vertex, u32)| place[v as usize] = i);
    let (mut left, mut open) = (Bits::full(matrix.n()), Bits::new(matrix.n()));
    let (mut cliques, mut places) = (Vec::new(), Bits::new(matrix.n()));
    dispatch!(|isa| for &first in order {
        if !bits::has(&left, first) {
            continue;
        }
        open.copy_from_slice(&left);
        isa.intersect(&mut open, matrix.row(first));
        places.fill(0);
        for v in bits::ones(&open) {
            bits::insert(&mut places, place[v as usize]);
            *work += 4;
        }
        let mut clique = vec![first];
        for i in bits::ones(&places) {
            let v = order[i as usize];
            if bits::has(&open, v) {
                clique.push(v);
                if !isa.intersect(&mut open, matrix.row(v)) {
                    break;
                }
            }
        }
        clique.iter().for_each(|&v| bits::remove(&mut left, v));
        *work += 60 + (clique.len() * (10 + open.len() / 4) + 2 * open.len()) as Work;
        cliques.push(clique);
    });
    cliques
}

/// Grows each clique by the candidate with the most neighbours among the candidates.
fn densest_first(matrix: &Matrix) -> Partition {
    let (mut left, mut cliques) = (Bits::full(matrix.n()), Vec::new());
    dispatch!(|isa| while bits::first(&left).is_some() {
        let (mut open, mut clique) = (left.clone(), Vec::new());
        loop {
            let mut best = None;
            // The first vertex is the one with the fewest chances left.
            for v in bits::ones(&open).take(256) {
                let count = isa.count_common(matrix.row(v), &open) as isize;
                best = best.max(Some((
                    if clique.is_empty() { -count } else { count },
                    Reverse(v),
                )));
            }
            let Some((_, Reverse(v))) = best else { break };
            clique.push(v);
            bits::remove(&mut left, v);
            isa.intersect(&mut open, matrix.row(v));
        }
        cliques.push(clique);
    });
    cliques
}

/// A partition that can be improved.
#[derive(Clone)]
pub struct Partitioner {
    /// The partition with the fewest cliques so far, the largest cliques first.
    pub cliques: Partition,
    rng: Rng,
}

impl Partitioner {
    /// Starts from the better of two greedy partitions.
    pub fn new(matrix: &Matrix, seed: u64) -> Self {
        let given = first_fit(
            matrix,
            &(0..matrix.n() as Vertex).collect::<Vec<_>>(),
            &mut 0,
        );
        let grown = densest_first(matrix);
        Self {
            cliques: if given.len() <= grown.len() {
                given
            } else {
                grown
            },
            rng: Rng::with_seed(seed),
        }
    }

    /// Iterates until there are at most `enough` cliques, `patience` work brings no gain, or `spend` says no.
    pub fn improve(&mut self, matrix: &Matrix, enough: usize, patience: Work, spend: Spend) {
        let mut idle = 0;
        while self.cliques.len() > enough && idle < patience {
            let (before, mut work) = (self.cliques.len(), 0);
            match self.rng.u8(..10) {
                0..3 => self.cliques.reverse(),
                3..5 => self.rng.shuffle(&mut self.cliques),
                _ => {
                    self.rng.shuffle(&mut self.cliques);
                    self.cliques.sort_by_key(|clique| Reverse(clique.len()));
                }
            }
            self.cliques
                .iter_mut()
                .for_each(|clique| self.rng.shuffle(clique));
            self.cliques = first_fit(matrix, &self.cliques.concat(), &mut work);
            idle = if self.cliques.len() < before {
                0
            } else {
                idle + work
            };
            if !spend(work) {
                break;
            }
        }
        self.cliques.sort_by_key(|clique| Reverse(clique.len()));
    }
}

/// The bound that a partition gives: each clique holds at most its heaviest vertex.
pub fn bound(graph: &Graph, cliques: &Partition) -> Weight {
    cliques
        .iter()
        .filter_map(|clique| clique.iter().map(|&v| graph.weight(v)).max())
        .sum()
}

/// A bound from one greedy pass over the adjacency lists, for graphs of any size and weights of any sign.
///
/// Each clique pays the remaining weight of its first vertex, and takes as much off all its members.
pub fn quick_bound(graph: &Graph) -> Weight {
    let (mut rest, mut bound) = (graph.weights().to_vec(), 0);
    let mut order: Vec<Vertex> = graph.vertices().collect();
    order.sort_by_key(|&v| graph.degree(v));
    let mut open = Vec::new();
    for v in order {
        let paid = std::mem::take(&mut rest[v as usize]);
        if paid <= 0 {
            continue;
        }
        bound += paid;
        open.extend(
            graph
                .neighbours(v)
                .iter()
                .filter(|&&u| rest[u as usize] > 0),
        );
        while let Some(u) = open.pop() {
            rest[u as usize] -= paid;
            open.retain(|&x| graph.adjacent(u, x));
        }
    }
    bound
}
