//! Small seeded symmetric graphs, and brute force to compare with.

use fastrand::Rng;

use stabsym_base::graph::families::Family;
use stabsym_base::graph::{Graph, Vertex, Weight};

/// Settings that keep small graphs from being solved before the engine under test sees them.
pub const BARE: &str = "stabsym/localsearch = FALSE
stabsym/reduce/domination = FALSE
stabsym/reduce/unconfined = FALSE
stabsym/reduce/simplicial = FALSE
stabsym/reduce/folding = FALSE
stabsym/reduce/persistency = FALSE
";

/// The seeds of a property test: `count` of them, or `STABSYM_CASES` from `STABSYM_FIRST_SEED` on.
pub fn seeds(count: u64) -> std::ops::Range<u64> {
    let read = |name: &str| std::env::var(name).ok().and_then(|text| text.parse().ok());
    let first = read("STABSYM_FIRST_SEED").unwrap_or(0);
    first..first + read("STABSYM_CASES").unwrap_or(count)
}

/// The cycle on `n` vertices.
pub fn cycle(n: u32) -> Graph {
    Family::CyclePower {
        length: n,
        power: 1,
    }
    .graph()
    .unwrap()
}

/// How a random graph is weighted.
#[derive(Clone, Copy, Debug)]
pub enum Weights {
    /// All 1.
    Unit,
    /// From 1 to 9.
    Positive,
    /// From -2 to 6.
    Mixed,
    /// Near 2^40, and differing in the last bits.
    Huge,
    /// This base plus 0 to 99, so nearly equal.
    Near(Weight),
    /// From 1 to this.
    UpTo(Weight),
}

impl Weights {
    /// Takes the first `kinds` of these in turn: unit, positive, mixed and large ones.
    pub fn of_seed(seed: u64, kinds: u64) -> Self {
        [Self::Unit, Self::Positive, Self::Mixed, Self::large(seed)][(seed % kinds) as usize]
    }

    /// Takes the kinds that are positive in turn.
    pub fn positive(seed: u64) -> Self {
        [Self::Unit, Self::Positive, Self::Unit, Self::large(seed)][(seed % 4) as usize]
    }

    /// A kind of any magnitude up to 2^52: just above or below a power of two, at a power of ten,
    /// or spread out.
    pub fn large(seed: u64) -> Self {
        let rng = &mut Rng::with_seed(seed);
        let power_of_two = 1 << rng.u32(7..=52);
        match rng.u8(..5) {
            0 => Self::Near(power_of_two),
            1 => Self::Near(power_of_two - 99),
            2 => Self::Near(Weight::pow(10, rng.u32(2..=15))),
            3 => Self::UpTo(power_of_two),
            _ => Self::Huge,
        }
    }

    /// One weight.
    pub fn draw(self, rng: &mut Rng) -> Weight {
        match self {
            Self::Unit => 1,
            Self::Positive => rng.i64(1..10),
            Self::Mixed => rng.i64(-2..7),
            Self::Huge => (rng.i64(1..3) << 40) + rng.i64(0..4),
            Self::Near(base) => base + rng.i64(0..100),
            Self::UpTo(most) => rng.i64(1..=most),
        }
    }
}

/// A random graph on about `n` vertices whose edges and weights a random nontrivial group keeps.
///
/// The group acts on each of some blocks as on the rows of a grid, or its columns, or both. That
/// gives cyclic, dihedral and symmetric groups and their products, with twins and repeated
/// components now and then.
pub fn symmetric_graph(seed: u64, n: usize, weights: Weights) -> Graph {
    let rng = &mut Rng::with_seed(seed);
    let rows = rng.usize(2..=(n / 3).clamp(2, 9));
    let columns = rng.usize(1..=3);
    // Each generator is a permutation of the rows and one of the columns.
    let mut moves: Vec<[Vec<usize>; 2]> = Vec::new();
    let line = |length: usize, map: &dyn Fn(usize) -> usize| {
        (0..length).map(|i| map(i) % length).collect::<Vec<_>>()
    };
    moves.push([line(rows, &|i| i + 1), line(columns, &|j| j)]);
    moves.push([line(rows, &|i| i), line(columns, &|j| j + 1)]);
    match rng.u8(..3) {
        0 => moves.push([line(rows, &|i| rows - i), line(columns, &|j| j)]),
        1 if rows <= 4 => moves.push([
            line(rows, &|i| if i < 2 { 1 - i } else { i }),
            line(columns, &|j| j),
        ]),
        _ => {}
    }
    // Blocks of vertices are added while they fit. Each is one orbit, and so has one weight.
    let mut generators = vec![Vec::new(); moves.len()];
    let mut vertex_weights = Vec::new();
    while vertex_weights.len() + rows <= n.max(rows) {
        let room = n.max(rows) - vertex_weights.len();
        let shapes = [
            (rows, columns),
            (rows, columns),
            (rows, 1),
            (1, columns),
            (1, 1),
        ];
        let fitting: Vec<(usize, usize)> =
            shapes.into_iter().filter(|(r, c)| r * c <= room).collect();
        let (r, c) = if vertex_weights.is_empty() {
            fitting[0]
        } else {
            fitting[rng.usize(..fitting.len())]
        };
        let base = vertex_weights.len();
        for (generator, [down, across]) in generators.iter_mut().zip(&moves) {
            generator.extend((0..r * c).map(|k| base + down[k / c] % r * c + across[k % c] % c));
        }
        vertex_weights.extend(vec![weights.draw(rng); r * c]);
    }
    let n = vertex_weights.len();
    let density = [
        1.5 / n as f64,
        3.0 / n as f64,
        5.0 / n as f64,
        0.15,
        0.3,
        0.5,
        0.7,
    ][rng.usize(..7)];
    // Each orbit of pairs becomes edges as a whole, or not at all.
    let mut decided = vec![false; n * n];
    let mut edges = Vec::new();
    for pair in (0..n).flat_map(|u| (0..u).map(move |v| (u, v))) {
        let present = rng.f64() < density;
        let mut orbit = vec![pair];
        while let Some((u, v)) = orbit.pop() {
            if !std::mem::replace(&mut decided[u.max(v) * n + u.min(v)], true) {
                edges.extend(present.then_some((u, v)));
                orbit.extend(
                    generators
                        .iter()
                        .map(|generator| (generator[u], generator[v])),
                );
            }
        }
    }
    Graph::new(n, edges)
        .unwrap()
        .with_weights(vertex_weights)
        .unwrap()
        .shuffled(seed)
        .0
}

/// The weight of a heaviest stable set, by trying each vertex in and out. Up to 128 vertices.
pub fn optimum(graph: &Graph) -> Weight {
    fn best(
        left: u128,
        rows: &[u128],
        weights: &[Weight],
        known: &mut rustc_hash::FxHashMap<u128, Weight>,
    ) -> Weight {
        let members = (0..rows.len()).filter(|v| left >> v & 1 == 1);
        let Some(v) = members.max_by_key(|&v| (rows[v] & left).count_ones()) else {
            return 0;
        };
        if let Some(&weight) = known.get(&left) {
            return weight;
        }
        let rest = left & !(1 << v);
        let weight = best(rest, rows, weights, known)
            .max(weights[v] + best(rest & !rows[v], rows, weights, known));
        known.insert(left, weight);
        weight
    }
    let rows: Vec<u128> = graph
        .vertices()
        .map(|v| graph.neighbours(v).iter().map(|&u| 1 << u).sum())
        .collect();
    best(
        graph.vertices().map(|v| 1 << v).sum(),
        &rows,
        graph.weights(),
        &mut Default::default(),
    )
}

/// Every stable set of a small graph.
pub fn stable_sets(graph: &Graph) -> Vec<Vec<Vertex>> {
    graph.vertices().fold(vec![Vec::new()], |mut sets, v| {
        let fitting = sets
            .iter()
            .filter(|set: &&Vec<Vertex>| set.iter().all(|&u| !graph.adjacent(u, v)));
        sets.extend(
            fitting
                .map(|set| [&set[..], &[v]].concat())
                .collect::<Vec<_>>(),
        );
        sets
    })
}

/// Every automorphism of a small graph, as the image of each vertex.
pub fn automorphisms(graph: &Graph) -> Vec<Vec<Vertex>> {
    graph.vertices().fold(vec![Vec::new()], |partial, v| {
        let extend = |images: &Vec<Vertex>| {
            let fits = |&u: &Vertex| {
                let alike =
                    graph.weight(u) == graph.weight(v) && graph.degree(u) == graph.degree(v);
                alike
                    && images
                        .iter()
                        .zip(0..)
                        .all(|(&y, x)| y != u && graph.adjacent(x, v) == graph.adjacent(y, u))
            };
            graph
                .vertices()
                .filter(fits)
                .map(|u| [&images[..], &[u]].concat())
                .collect::<Vec<_>>()
        };
        partial.iter().flat_map(extend).collect()
    })
}

/// The 0-1 vector of `set`.
pub fn indicator(n: usize, set: &[Vertex]) -> Vec<f64> {
    (0..n as Vertex)
        .map(|v| f64::from(u8::from(set.contains(&v))))
        .collect()
}
