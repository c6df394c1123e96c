//! Graphs whose groups have few orbits.

use fastrand::Rng;

use super::large::graph_where;
use super::small::Weights;
use stabsym_base::graph::{Graph, Weight};

/// Points on a circle that are joined at some of their distances, all of one weight.
pub fn circulant(rng: &mut Rng, weights: Weights) -> Graph {
    let n = [24, 30, 32, 36, 40][rng.usize(..5)];
    let is_step: Vec<bool> = (0..n).map(|_| rng.u8(..4) == 0).collect();
    circulant_with_steps(vec![weights.draw(rng); n], &is_step)
}

/// `n` points on a circle, with each distance joined with the probability `density`. The weights
/// repeat `period`, so its length should divide `n`.
pub fn circulant_of(rng: &mut Rng, n: usize, density: f64, period: &[Weight]) -> Graph {
    let is_step: Vec<bool> = (0..n).map(|_| rng.f64() < density).collect();
    circulant_with_steps(period.iter().copied().cycle().take(n).collect(), &is_step)
}

fn circulant_with_steps(weights: Vec<Weight>, is_step: &[bool]) -> Graph {
    let n = weights.len();
    graph_where(weights, |u, v| is_step[(u - v).min(n + v - u)])
}

/// Words that are joined at some of their distances. Weights by the first letter keep most of the
/// group, which is large enough for exhausted pairs to give edges.
pub fn distance_graph(rng: &mut Rng) -> Graph {
    let (letters, length) = [(2usize, 6), (2, 7), (3, 4), (4, 3), (5, 3)][rng.usize(..5)];
    let digit = |word: usize, place: u32| word / letters.pow(place) % letters;
    let distance = |u, v| {
        (0..length)
            .filter(|&place| digit(u, place) != digit(v, place))
            .count()
    };
    // The first two distances keep the graph connected, and its stable sets few.
    let is_edge: Vec<bool> = (0..=length)
        .map(|own| [1, 2].contains(&own) || rng.u8(..3) == 0)
        .collect();
    let heavy = rng.i64(2..=3);
    let weights = (0..letters.pow(length)).map(|word| if digit(word, 0) == 0 { heavy } else { 2 });
    graph_where(weights.collect(), |u, v| is_edge[distance(u, v)])
}

/// One of those with up to 81 vertices, whose optimum is quick to find without symmetry.
pub fn small_distance_graph(rng: &mut Rng) -> Graph {
    let mut graphs = std::iter::repeat_with(|| distance_graph(rng));
    graphs.find(|graph| graph.n() <= 81).unwrap()
}
