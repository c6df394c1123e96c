//! An order of the vertices whose front is narrow.
//!
//! Differences of distances to far vertices give each vertex two coordinates, as in Hall's spectral
//! drawing. The order is that along the best of some straight lines through this drawing.

use std::f64::consts::TAU;

use stabsym_base::graph::{self, Graph, NONE, Vertex};
use stabsym_base::tuning;
use stabsym_base::work::{Spend, Work};

use super::supersets::SLOTS;

tuning! {
    /// The sweep gives up if the front of its first, rough order is wider than this.
    MOST_NARROWING: usize = 2, "times the slots of a state";
    /// The coordinates are averaged over neighbours so often. More give straighter fronts, until both
    /// coordinates become the same.
    SMOOTHINGS: Work = 30, "passes";
    /// So many directions of the sweep are compared. More come closer to the best one.
    DIRECTIONS: u32 = 32, "directions";
    /// The cost of an order is Σ |front| ^ this, over its vertices.
    WIDTH_EXPONENT: i32 = 8, "exponent";
}

/// The work for each edge of one pass over the graph, and for each vertex of sorting.
const EDGE_WORK: Work = 3;
const SORTING_WORK: Work = 60;
/// The searches for far vertices, and the pass for the first order.
const FIRST_PASSES: Work = 6;

/// A number for each vertex.
type Coordinate = Vec<f64>;

/// An order in which the front always fits into the slots of a state.
pub struct Order {
    pub(super) vertices: Vec<Vertex>,
    /// The size of the front after each of them.
    pub(super) widths: Vec<usize>,
}

fn distances(graph: &Graph, start: Vertex) -> Coordinate {
    let distances = graph::distances(graph.n(), start, |v| graph.neighbours(v));
    let coordinate = |distance| {
        if distance == NONE {
            0.0
        } else {
            f64::from(distance)
        }
    };
    distances.into_iter().map(coordinate).collect()
}

fn farthest(distance: &[f64]) -> Vertex {
    let best = (0..).zip(distance).max_by(|a, b| a.1.total_cmp(b.1));
    best.map_or(0, |(v, _)| v)
}

fn combined(first: &[f64], second: &[f64], combine: impl Fn(f64, f64) -> f64) -> Coordinate {
    let pairs = first.iter().zip(second);
    pairs.map(|(&a, &b)| combine(a, b)).collect()
}

/// The distance from `start`, less that from the vertex farthest from it; and the lesser of the two.
fn axis(graph: &Graph, start: Vertex) -> (Coordinate, Coordinate) {
    let near = distances(graph, start);
    let far = distances(graph, farthest(&near));
    (
        combined(&near, &far, |a, b| a - b),
        combined(&near, &far, f64::min),
    )
}

/// `x` averaged over ever wider neighbourhoods, and scaled to mean 0 and length 1.
fn smoothed(graph: &Graph, mut x: Coordinate) -> Coordinate {
    for _ in 0..SMOOTHINGS.get() {
        let mean_around = |v: Vertex| {
            let around: f64 = graph.neighbours(v).iter().map(|&u| x[u as usize]).sum();
            (x[v as usize] + around) / (graph.degree(v) + 1) as f64
        };
        x = graph.vertices().map(mean_around).collect();
    }
    let mean = x.iter().sum::<f64>() / x.len() as f64;
    let squares: f64 = x.iter().map(|value| (value - mean).powi(2)).sum();
    let length = squares.sqrt().max(f64::MIN_POSITIVE);
    x.iter().map(|value| (value - mean) / length).collect()
}

impl Order {
    fn along(graph: &Graph, x: &[f64]) -> Self {
        let mut vertices: Vec<Vertex> = graph.vertices().collect();
        vertices.sort_by(|&a, &b| x[a as usize].total_cmp(&x[b as usize]));
        let mut is_reached = vec![false; graph.n()];
        let mut reached = 0;
        let mut widths = Vec::with_capacity(graph.n());
        for &v in &vertices {
            for &u in graph.neighbours(v).iter().chain([&v]) {
                reached += usize::from(!std::mem::replace(&mut is_reached[u as usize], true));
            }
            widths.push(reached - widths.len() - 1);
        }
        Self { vertices, widths }
    }

    /// The size of its largest front.
    pub fn width(&self) -> usize {
        self.widths.iter().copied().max().unwrap_or(0)
    }

    fn cost(&self) -> f64 {
        let cost = |&width: &usize| (width as f64).powi(WIDTH_EXPONENT.get());
        self.widths.iter().map(cost).sum()
    }

    /// A narrow order of `graph`, which has a vertex, if one is found while `spend` allows.
    pub fn find(graph: &Graph, spend: Spend) -> Option<Self> {
        let pass = EDGE_WORK * graph.edge_count() as Work + SORTING_WORK * graph.n() as Work;
        let (x, from_both_ends) = axis(graph, farthest(&distances(graph, 0)));
        let first_width = Self::along(graph, &x).width();
        if !spend(FIRST_PASSES * pass) || first_width > MOST_NARROWING.get() * SLOTS {
            return None;
        }
        let (y, _) = axis(graph, farthest(&from_both_ends));
        let [x, y] = [x, y].map(|coordinate| smoothed(graph, coordinate));
        spend(2 * SMOOTHINGS.get() * pass);

        let in_direction = |step: u32| {
            let (sine, cosine) = (TAU * f64::from(step) / f64::from(DIRECTIONS.get())).sin_cos();
            let projection = combined(&x, &y, |x, y| cosine * x + sine * y);
            spend(pass).then(|| Self::along(graph, &projection))
        };
        let orders = (0..DIRECTIONS.get()).map_while(in_direction);
        // The vertex that is being decided keeps its slot until its neighbours have theirs.
        let fitting = orders.filter(|order| order.width() < SLOTS);
        fitting.min_by(|a, b| a.cost().total_cmp(&b.cost()))
    }
}
