//! The inequalities that a Schreier-Sims table gives: SST cuts, SST clique cuts and SST path cuts.

use stabsym_base::graph::{Graph, Vertex};

use super::{Cut, odd_cycle};

/// A leader and its followers.
pub type Orbit = (Vertex, Vec<Vertex>);

/// `Σ x[clique] ≤ x[leader]`, for a clique in the leader's orbit (Lemma 4.11). One follower gives
/// the plain SST cut.
pub fn clique_cut(leader: Vertex, clique: &[Vertex]) -> Cut {
    // A set holds at most one vertex of the clique, and under the SST cuts that vertex brings the
    // leader.
    Cut::new(
        clique.iter().map(|&v| (v, 1.0)).chain([(leader, -1.0)]),
        0.0,
    )
}

/// The plain SST cuts.
pub fn plain_cuts(orbits: &[Orbit]) -> impl Iterator<Item = Cut> + '_ {
    orbits.iter().flat_map(|(leader, followers)| {
        followers
            .iter()
            .map(|&follower| clique_cut(*leader, &[follower]))
    })
}

/// Proposition 4.6's graph. Vertex `n + i` stands for "leader `i` is not in the set", and is joined
/// to its orbit.
pub fn auxiliary_graph(graph: &Graph, orbits: &[Orbit]) -> Graph {
    // With y = 1 − x[leader], the edge inequality x[follower] + y ≤ 1 is the SST cut.
    let joined =
        orbits
            .iter()
            .zip(graph.n() as Vertex..)
            .flat_map(|((leader, followers), absent)| {
                followers.iter().chain([leader]).map(move |&v| (v, absent))
            });
    Graph::from_edges(
        vec![1; graph.n() + orbits.len()],
        &graph.edges().chain(joined).collect::<Vec<_>>(),
    )
}

/// The violated SST path cuts: odd cycles of the `auxiliary` graph through its extra vertices.
///
/// These include the even paths between any two members of an orbit, which Theorem 4.8 needs but
/// does not list.
pub fn path_cuts(auxiliary: &Graph, orbits: &[Orbit], x: &[f64]) -> Vec<Cut> {
    assert_eq!(auxiliary.n(), x.len() + orbits.len());
    let n = x.len() as Vertex;
    let extended: Vec<f64> = x
        .iter()
        .copied()
        .chain(orbits.iter().map(|orbit| 1.0 - x[orbit.0 as usize]))
        .collect();
    // Each set that meets the SST cuts extends to a stable set of the auxiliary graph, with
    // y = 1 − x[leader]. So substituting that for y keeps an odd cycle inequality valid.
    let project = |cut: Cut| {
        let constant: f64 = cut
            .terms
            .iter()
            .filter(|term| term.0 >= n)
            .map(|term| term.1)
            .sum();
        let terms = cut.terms.iter().map(|&(v, c)| {
            if v < n {
                (v, c)
            } else {
                (orbits[(v - n) as usize].0, -c)
            }
        });
        Cut::new(terms, cut.limit - constant)
    };
    odd_cycle::violated(auxiliary, &extended, n..auxiliary.n() as Vertex, usize::MAX)
        .into_iter()
        .map(project)
        .collect()
}
