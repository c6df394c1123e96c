//! Greedy cliques, and the covers of vertices, edges and weights that are made of them.
//!
//! A stable set holds at most one vertex of a clique. So if each clique is given an amount, and the
//! cliques of each vertex add up to its weight or more, then the sum of all amounts is a bound.

use stabsym_base::graph::kernels::{Isa, dispatch};
use stabsym_base::graph::{Bits, Graph, Matrix, Vertex, Weight, bits};
use stabsym_base::tuning;
use stabsym_base::work::Work;

tuning! {
    /// A clique of a partition picks each member among so many candidates. More cost more time.
    PARTITION_SAMPLE: usize = 256, "vertices";
    /// A clique of a cover picks each member among so many candidates. A cover has many cliques.
    COVER_SAMPLE: usize = 64, "vertices";
}

/// The work of counting the neighbours of one candidate, besides a unit for each word of its row.
const CANDIDATE_WORK: Work = 4;

/// Vertices that are all adjacent.
pub type Clique = Vec<Vertex>;

/// Which candidates are compared for the next member of a clique.
#[derive(Clone, Copy)]
enum Sample {
    /// So many with the lowest numbers. The lowest wins a tie.
    Lowest(usize),
    /// About so many, at equal steps through all candidates. The highest wins a tie.
    Spread(usize),
}

/// Extends `clique` to a maximal one in `within`. Each new member is the candidate with the most
/// neighbours among the candidates, since it leaves the most choice.
fn grow(
    matrix: &Matrix,
    within: &Bits,
    mut clique: Clique,
    sample: Sample,
    work: &mut Work,
) -> Clique {
    let mut candidates = within.clone();
    dispatch!(|isa| {
        for &v in &clique {
            isa.intersect(&mut candidates, matrix.row(v));
        }
        loop {
            let size = isa.count_common(&candidates, &candidates);
            let (stride, most, last_wins_tie) = match sample {
                Sample::Lowest(most) => (1, most, false),
                Sample::Spread(about) => (1 + size / about, size, true),
            };
            let mut best = None;
            for v in bits::ones(&candidates).step_by(stride).take(most) {
                let degree = isa.count_common(matrix.row(v), &candidates);
                *work += CANDIDATE_WORK + candidates.len() as Work;
                if best.is_none_or(|(top, _)| degree > top || (degree == top && last_wins_tie)) {
                    best = Some((degree, v));
                }
                if degree + 1 == size {
                    break;
                }
            }
            let Some((_, v)) = best else { break };
            debug_assert!(clique.iter().all(|&member| matrix.adjacent(member, v)));
            clique.push(v);
            isa.intersect(&mut candidates, matrix.row(v));
        }
    });
    clique
}

/// Moves `candidates` into `clique`, the last first, and drops those that no longer fit.
///
/// Each candidate must be adjacent to all of `clique`.
pub fn extend_from_back(
    clique: &mut Clique,
    candidates: &mut Vec<Vertex>,
    adjacent: impl Fn(Vertex, Vertex) -> bool,
) {
    while let Some(v) = candidates.pop() {
        clique.push(v);
        candidates.retain(|&u| adjacent(v, u));
    }
}

/// Disjoint cliques that hold every vertex. Each starts from a vertex with few neighbours left,
/// which would be the hardest to place later.
pub fn greedy_partition(matrix: &Matrix) -> Vec<Clique> {
    let sample_size = PARTITION_SAMPLE.get();
    let mut left = Bits::full(matrix.n());
    let mut cliques = Vec::new();
    loop {
        let mut first = None;
        dispatch!(|isa| for v in bits::ones(&left).take(sample_size) {
            let degree = isa.count_common(matrix.row(v), &left);
            if first.is_none_or(|(least, _)| degree < least) {
                first = Some((degree, v));
            }
        });
        let Some((_, v)) = first else { return cliques };
        let clique = grow(matrix, &left, vec![v], Sample::Lowest(sample_size), &mut 0);
        for &member in &clique {
            bits::remove(&mut left, member);
        }
        cliques.push(clique);
    }
}

/// Maximal cliques of a subgraph, which may overlap. They hold all its vertices.
pub struct MaximalCliques<'a> {
    matrix: &'a Matrix,
    vertices: &'a Bits,
    /// The cliques so far.
    pub cliques: Vec<Clique>,
    work: Work,
    max_work: Work,
}

impl<'a> MaximalCliques<'a> {
    /// Covers `vertices`, or returns `None` if that takes more than `max_work`.
    pub fn cover_vertices(matrix: &'a Matrix, vertices: &'a Bits, max_work: Work) -> Option<Self> {
        let mut cover = Self {
            matrix,
            vertices,
            cliques: Vec::new(),
            work: 0,
            max_work,
        };
        let mut uncovered = vertices.clone();
        while let Some(v) = bits::first(&uncovered) {
            if cover.work > max_work {
                return None;
            }
            for &member in cover.add_around(vec![v]) {
                bits::remove(&mut uncovered, member);
            }
        }
        Some(cover)
    }

    fn add_around(&mut self, seed: Clique) -> &Clique {
        let sample = Sample::Spread(COVER_SAMPLE.get());
        let clique = grow(self.matrix, self.vertices, seed, sample, &mut self.work);
        self.cliques.push(clique);
        &self.cliques[self.cliques.len() - 1]
    }

    /// Adds cliques until they hold every edge, the work runs out, or they have more than
    /// `max_members` members in all. The vertices take turns, so an early end is fair to all.
    pub fn cover_edges(&mut self, max_members: usize) {
        let mut uncovered = self.matrix.clone();
        let mut members = 0;
        let mut counted = 0;
        loop {
            let before = self.cliques.len();
            for v in bits::ones(self.vertices) {
                for clique in &self.cliques[counted..] {
                    members += clique.len();
                    self.work += (clique.len() * clique.len()) as Work;
                    for &u in clique {
                        for &other in clique {
                            bits::remove(uncovered.row_mut(u), other);
                        }
                    }
                }
                counted = self.cliques.len();
                if self.work > self.max_work || members > max_members {
                    return;
                }
                if let Some(u) = bits::common(uncovered.row(v), self.vertices).next() {
                    self.add_around(vec![v, u]);
                }
            }
            if self.cliques.len() == before {
                return;
            }
        }
    }
}

/// Covers the weights in one pass over the adjacency lists, for graphs of any size and weights of any
/// sign. `each` gets every clique with its amount, which is positive.
pub fn greedy_cover(graph: &Graph, mut each: impl FnMut(&[Vertex], Weight)) {
    let mut uncovered = graph.weights().to_vec();
    let mut order: Vec<Vertex> = graph.vertices().collect();
    order.sort_by_key(|&v| graph.degree(v));
    let mut clique = Vec::new();
    let mut candidates = Vec::new();
    for v in order {
        // The clique covers all that is left of w(v), and as much of each other member.
        let amount = uncovered[v as usize];
        if amount <= 0 {
            continue;
        }
        clique.clear();
        clique.push(v);
        let neighbours = graph.neighbours(v).iter();
        candidates.extend(neighbours.filter(|&&u| uncovered[u as usize] > 0));
        extend_from_back(&mut clique, &mut candidates, |u, v| graph.adjacent(u, v));
        for &member in &clique {
            uncovered[member as usize] -= amount;
        }
        each(&clique, amount);
    }
    debug_assert!(uncovered.iter().all(|&weight| weight <= 0));
}

/// The bound that [`greedy_cover`] gives.
pub fn quick_bound(graph: &Graph) -> Weight {
    let mut bound = 0;
    greedy_cover(graph, |_, amount| bound += amount);
    bound
}
