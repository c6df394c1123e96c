//! Partitions into few cliques, by Culberson's iterated greedy.
//!
//! First fit never needs more cliques than an earlier partition whose cliques it is given one after
//! the other, so shuffling whole cliques can only help. A partition bounds the optimum, orders the
//! vertices for branch and bound, and tells clause learning which cliques a better set must meet.

use std::cmp::Reverse;

use fastrand::Rng;
use stabsym_base::graph::kernels::{Isa, dispatch};
use stabsym_base::graph::{Bits, Graph, Matrix, Vertex, Weight, bits};
use stabsym_base::tuning;
use stabsym_base::work::{Spend, Work};

use super::cliques::greedy_partition;

tuning! {
    /// So many iterations in ten reverse the order of the cliques, so that small ones can grow.
    REVERSALS: u8 = 3, "tenths";
    /// So many iterations in ten shuffle the cliques. The rest take the largest first.
    SHUFFLES: u8 = 2, "tenths";
}

/// The work of first fit for each candidate, for each clique, and for each of its members.
const CANDIDATE_WORK: Work = 4;
const CLIQUE_WORK: usize = 60;
const MEMBER_WORK: usize = 10;
/// Intersecting handles so many words in a unit of work.
const WORDS_PER_WORK: usize = 4;

/// Disjoint cliques that hold every vertex.
pub type Partition = Vec<Vec<Vertex>>;

/// Puts each vertex of `order` into the first clique that it fits, building one clique at a time.
fn first_fit(matrix: &Matrix, order: &[Vertex], work: &mut Work) -> Partition {
    let mut place = vec![0; matrix.n()];
    for (&v, i) in order.iter().zip(0..) {
        place[v as usize] = i;
    }
    let mut left = Bits::full(matrix.n());
    // The vertices that fit the current clique, and their places in `order`.
    let mut open = Bits::new(matrix.n());
    let mut places = Bits::new(matrix.n());
    let mut cliques = Vec::new();
    dispatch!(|isa| for &first in order {
        if !bits::has(&left, first) {
            continue;
        }
        open.copy_from_slice(&left);
        isa.intersect(&mut open, matrix.row(first));
        places.fill(0);
        for v in bits::ones(&open) {
            bits::insert(&mut places, place[v as usize]);
            *work += CANDIDATE_WORK;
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
        for &v in &clique {
            bits::remove(&mut left, v);
        }
        let members = clique.len() * (MEMBER_WORK + open.len() / WORDS_PER_WORK);
        *work += (CLIQUE_WORK + members + open.len() + places.len()) as Work;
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
        let as_numbered: Vec<Vertex> = (0..matrix.n() as Vertex).collect();
        let given = first_fit(matrix, &as_numbered, &mut 0);
        let grown = greedy_partition(matrix);
        Self {
            cliques: if given.len() <= grown.len() {
                given
            } else {
                grown
            },
            rng: Rng::with_seed(seed),
        }
    }

    /// The vertices clique by clique, with the cliques and their members in a new order.
    fn next_order(&mut self) -> Vec<Vertex> {
        let tenth = self.rng.u8(..10);
        if tenth < REVERSALS.get() {
            self.cliques.reverse();
        } else {
            self.rng.shuffle(&mut self.cliques);
        }
        if tenth >= REVERSALS.get() + SHUFFLES.get() {
            self.cliques.sort_by_key(|clique| Reverse(clique.len()));
        }
        for clique in &mut self.cliques {
            self.rng.shuffle(clique);
        }
        self.cliques.concat()
    }

    /// Iterates until there are at most `enough` cliques, `patience` work brings no gain, or `spend`
    /// says no.
    pub fn improve(&mut self, matrix: &Matrix, enough: usize, patience: Work, spend: Spend) {
        let mut idle = 0;
        while self.cliques.len() > enough && idle < patience {
            let before = self.cliques.len();
            let mut work = 0;
            self.cliques = first_fit(matrix, &self.next_order(), &mut work);
            // The members of one old clique are consecutive, so they open at most one new clique.
            debug_assert!(self.cliques.len() <= before);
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

/// The bound that a partition gives: Σ max w(v), with one maximum for each clique.
pub fn bound(graph: &Graph, cliques: &Partition) -> Weight {
    // Each vertex is in some clique, and a stable set holds at most one vertex of each.
    debug_assert!(graph.others(&cliques.concat()).is_empty());
    debug_assert!(cliques.iter().all(|clique| graph.is_clique(clique)));
    let heaviest = |clique: &Vec<Vertex>| clique.iter().map(|&v| graph.weight(v)).max();
    cliques.iter().filter_map(heaviest).sum()
}
