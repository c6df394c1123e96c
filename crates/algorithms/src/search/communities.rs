//! Communities, which have many edges inside and few between them, by label propagation
//! (Raghavan, Albert and Kumara).

use fastrand::Rng;
use stabsym_base::graph::kernels::{Isa, dispatch};
use stabsym_base::graph::{Graph, Matrix, Vertex};
use stabsym_base::tuning;
use stabsym_base::work::Work;

tuning! {
    /// Label propagation visits each vertex so many times. More let the labels settle further.
    ROUNDS: usize = 8, "rounds";
}

/// The work for each edge in a round. Comparing two rows handles so many vertices in a unit of work.
const EDGE_WORK: Work = 8;
const VERTICES_PER_WORK: Work = 64;

/// The most work that [`edge_strengths`] and [`of`] take.
pub fn work(graph: &Graph) -> Work {
    let each = ROUNDS.get() as Work * EDGE_WORK + graph.n() as Work / VERTICES_PER_WORK;
    each * graph.edge_count() as Work
}

/// For each vertex and each of its neighbours, the strength of their edge: 1 plus their common
/// neighbours.
pub fn edge_strengths(graph: &Graph, matrix: &Matrix) -> Vec<Vec<u64>> {
    let mut strengths = Vec::with_capacity(graph.n());
    dispatch!(|isa| for v in graph.vertices() {
        let mut own = Vec::with_capacity(graph.degree(v));
        for &u in graph.neighbours(v) {
            own.push(1 + isa.count_common(matrix.row(v), matrix.row(u)) as u64);
        }
        strengths.push(own);
    });
    strengths
}

/// For each vertex of `graph`, a vertex that names its community.
pub fn of(graph: &Graph, strengths: &[Vec<u64>], seed: u64) -> Vec<Vertex> {
    let mut labels: Vec<Vertex> = graph.vertices().collect();
    let mut order = labels.clone();
    let mut votes = vec![0; graph.n()];
    let mut rng = Rng::with_seed(seed);
    for _ in 0..ROUNDS.get() {
        rng.shuffle(&mut order);
        for &v in &order {
            let neighbours = graph.neighbours(v);
            for (&u, strength) in neighbours.iter().zip(&strengths[v as usize]) {
                votes[labels[u as usize] as usize] += strength;
            }
            let mut best = (0, labels[v as usize]);
            for &u in neighbours {
                let label = labels[u as usize];
                best = best.max((std::mem::take(&mut votes[label as usize]), label));
            }
            labels[v as usize] = best.1;
        }
    }
    labels
}
