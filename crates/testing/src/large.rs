//! Symmetric graphs of 50 to 300 vertices, with optima from methods that the solver does not use.
//!
//! On smaller graphs, any first guess is optimal, and a false bound does not show.

use fastrand::Rng;
use rustc_hash::FxHashMap;

use super::small::{Weights, symmetric_graph};
use stabsym_base::graph::{Bits, Graph, Vertex, Weight, bits};

/// A graph, numbered at random, with what is known of its stable sets.
pub struct Case {
    /// Its family and its seed.
    pub name: String,
    /// The graph.
    pub graph: Graph,
    /// The greatest weight of a stable set.
    pub best: Weight,
    /// The next lower weight that one has, if that is known.
    pub second_best: Option<Weight>,
}

/// The two greatest weights of stable sets, by dynamic programming over the vertices in their order.
/// Its states are the sets of later vertices that are still free, so it suits graphs of small path
/// width.
pub fn two_best(graph: &Graph) -> [Weight; 2] {
    let mut states = FxHashMap::from_iter([(Bits::full(graph.n()), [0, Weight::MIN])]);
    for v in graph.vertices() {
        let mut next: FxHashMap<Bits, [Weight; 2]> = FxHashMap::default();
        let mut reach = |free: Bits, weights: [Weight; 2]| {
            let known = next.entry(free).or_insert(weights);
            let all = [known[0], known[1], weights[0], weights[1]];
            let best = known[0].max(weights[0]);
            let below = all.into_iter().filter(|&weight| weight < best);
            *known = [best, below.fold(Weight::MIN, Weight::max)];
        };
        for (mut free, weights) in states {
            let is_free = bits::has(&free, v);
            bits::remove(&mut free, v);
            reach(free.clone(), weights);
            if is_free {
                for &u in graph.neighbours(v) {
                    bits::remove(&mut free, u);
                }
                reach(
                    free,
                    weights.map(|weight| weight.saturating_add(graph.weight(v))),
                );
            }
        }
        states = next;
    }
    states.into_values().next().unwrap()
}

/// The weight of a heaviest matching among `edges`, each a left end, a right end and a weight. It
/// augments along the heaviest alternating path for as long as that gains.
fn heaviest_matching(side: usize, edges: &[(usize, usize, Weight)]) -> Weight {
    let mut is_matched = vec![false; edges.len()];
    let mut is_covered = vec![false; 2 * side];
    let mut total = 0;
    loop {
        // For each node, the best gain on a path from a free left one, and the edge into it.
        let start = |node: usize| (node < side && !is_covered[node]).then_some((0, None));
        let mut best: Vec<Option<(Weight, Option<usize>)>> = (0..2 * side).map(start).collect();
        let arc = |index: usize| {
            let (left, right, weight) = edges[index];
            if is_matched[index] {
                (side + right, left, -weight)
            } else {
                (left, side + right, weight)
            }
        };
        let mut has_changed = true;
        while std::mem::take(&mut has_changed) {
            for index in 0..edges.len() {
                let (from, to, change) = arc(index);
                if let Some((gain, _)) = best[from]
                    && best[to].is_none_or(|(known, _)| gain + change > known)
                {
                    best[to] = Some((gain + change, Some(index)));
                    has_changed = true;
                }
            }
        }
        let free_ends = (side..2 * side).filter(|&node| !is_covered[node]);
        let heaviest = free_ends
            .filter_map(|node| Some((best[node]?.0, node)))
            .max();
        let Some((gain, end)) = heaviest.filter(|&(gain, _)| gain > 0) else {
            return total;
        };
        let (mut node, mut path) = (end, Vec::new());
        while let Some((_, Some(index))) = best[node] {
            path.push(index);
            node = arc(index).0;
        }
        for index in path {
            is_matched[index] ^= true;
        }
        is_covered[node] = true;
        is_covered[end] = true;
        total += gain;
    }
}

/// The graph on `weights` in which `are_joined` tells the edges.
pub fn graph_where(weights: Vec<Weight>, are_joined: impl Fn(usize, usize) -> bool) -> Graph {
    let n = weights.len();
    let pairs = (0..n).flat_map(|u| (0..u).map(move |v| (u, v)));
    let graph = Graph::new(n, pairs.filter(|&(u, v)| are_joined(u, v))).unwrap();
    graph.with_weights(weights).unwrap()
}

/// `weights` for `length` vertices, repeated `copies` times.
fn periodic(rng: &mut Rng, weights: Weights, length: usize, copies: usize) -> Vec<Weight> {
    let period: Vec<Weight> = (0..length).map(|_| weights.draw(rng)).collect();
    period.repeat(copies)
}

/// A cycle of equal blocks of vertices, each joined in the same way to the next two. It is sparse.
fn necklace(rng: &mut Rng, weights: Weights) -> Graph {
    let size = rng.usize(3..=5);
    let blocks = rng.usize(17..=31);
    let density = rng.u8(20..45);
    let pattern: Vec<bool> = (0..3 * size * size)
        .map(|_| rng.u8(..100) < density)
        .collect();
    let leads_to = |u: usize, v: usize| {
        let ahead = (v / size + blocks - u / size) % blocks;
        ahead < 3 && pattern[(ahead * size + u % size) * size + v % size]
    };
    graph_where(periodic(rng, weights, size, blocks), |u, v| {
        leads_to(u, v) || leads_to(v, u)
    })
}

/// Arcs of a circle, repeated at equal angles, and joined where they overlap.
fn circular_arcs(rng: &mut Rng, weights: Weights) -> Graph {
    let period = rng.usize(6..=14);
    let copies = rng.usize(9..=21);
    let n = period * copies;
    let shortest = rng.usize(3..12);
    let lengths: Vec<usize> = (0..period).map(|_| shortest + rng.usize(..6)).collect();
    let reaches = |u: usize, v: usize| (v + n - u) % n <= lengths[u % period];
    graph_where(periodic(rng, weights, period, copies), |u, v| {
        reaches(u, v) || reaches(v, u)
    })
}

/// A graph with a copy of another in place of each vertex. Its group is huge.
fn lexicographic_product(rng: &mut Rng, weights: Weights) -> Graph {
    let outer = symmetric_graph(rng.u64(..), rng.usize(12..=16), Weights::Unit);
    let inner = symmetric_graph(rng.u64(..), rng.usize(7..=10), weights);
    let size = inner.n();
    graph_where(inner.weights().repeat(outer.n()), |u, v| {
        let block = (u / size) as Vertex;
        let other_block = (v / size) as Vertex;
        if block == other_block {
            inner.adjacent((u % size) as Vertex, (v % size) as Vertex)
        } else {
            outer.adjacent(block, other_block)
        }
    })
}

/// A dense random graph with a cyclic group. Its LP bound is far from its optimum.
fn dense(rng: &mut Rng, weights: Weights) -> Graph {
    let size = rng.usize(10..=12);
    let copies = rng.usize(5..=7);
    let density = rng.u8(20..35);
    let pattern: Vec<bool> = (0..copies * size * size)
        .map(|_| rng.u8(..100) < density)
        .collect();
    let leads_to = |u: usize, v: usize| {
        let ahead = (v / size + copies - u / size) % copies;
        pattern[(ahead * size + u % size) * size + v % size]
    };
    graph_where(periodic(rng, weights, size, copies), |u, v| {
        leads_to(u, v) || leads_to(v, u)
    })
}

impl Case {
    /// The number of families that [`Case::new`] takes in turn.
    pub const FAMILIES: u64 = 5;

    /// A graph of the family that `seed` picks.
    pub fn new(seed: u64, weights: Weights) -> Self {
        let rng = &mut Rng::with_seed(seed);
        let (family, graph) = match seed % Self::FAMILIES {
            0 => ("necklace", necklace(rng, weights)),
            1 => ("circular arcs", circular_arcs(rng, weights)),
            2 => ("product", lexicographic_product(rng, weights)),
            3 => ("dense", dense(rng, weights)),
            _ => return Self::matchings(seed, rng.usize(5..=12), rng.usize(4..=5), weights),
        };
        let [best, second_best] = two_best(&graph);
        Self {
            name: format!("{family}, seed {seed}, {weights:?}"),
            graph: graph.shuffled(seed).0,
            best,
            second_best: Some(second_best),
        }
    }

    /// The line graph of a sparse bipartite graph with `size * copies` vertices a side, which a
    /// rotation of order `copies` keeps. Its stable sets are the matchings.
    pub fn matchings(seed: u64, size: usize, copies: usize, weights: Weights) -> Self {
        let rng = &mut Rng::with_seed(seed);
        let side = size * copies;
        let mut edges = Vec::new();
        for _ in 0..rng.usize(5 * size / 2..=4 * size) {
            let left = rng.usize(..size);
            let right = rng.usize(..side);
            let weight = weights.draw(rng);
            let shifts = (0..side).step_by(size);
            edges.extend(shifts.map(|shift| (left + shift, (right + shift) % side, weight)));
        }
        let touch = |u: usize, v: usize| edges[u].0 == edges[v].0 || edges[u].1 == edges[v].1;
        let graph = graph_where(edges.iter().map(|edge| edge.2).collect(), touch);
        Self {
            name: format!("matchings, seed {seed}, {weights:?}"),
            graph: graph.shuffled(seed).0,
            best: heaviest_matching(side, &edges),
            second_best: None,
        }
    }
}

#[test]
fn the_dynamic_program_and_the_matchings_agree_with_brute_force() {
    use super::small::{optimum, seeds, stable_sets};
    for seed in seeds(40) {
        let weights = Weights::of_seed(seed, 4);
        let case = Case::matchings(seed, 3, 1 + seed as usize % 2, weights);
        assert_eq!(case.best, optimum(&case.graph), "{}", case.name);

        let graph = symmetric_graph(seed, 12, weights);
        let sets = stable_sets(&graph);
        let mut values: Vec<Weight> = sets.iter().map(|set| graph.weight_of(set)).collect();
        values.sort_unstable();
        values.dedup();
        if let [.., second_best, best] = values[..] {
            assert_eq!(two_best(&graph), [best, second_best], "seed {seed}");
        }
    }
}
