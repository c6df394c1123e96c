use fastrand::Rng;
use stabsym_base::graph::{Graph, Weight};
use stabsym_testing::{Case, Weights, graph_where, optimum, seeds, symmetric_graph, two_best};

use super::{Order, Sweep};

/// The optimum by a sweep, and the states that it found dominated; none if the graph is too wide.
fn swept(graph: &Graph) -> Option<(Weight, u64)> {
    let mut sweep = Sweep::new(graph, Order::find(graph, &mut |_| true)?);
    loop {
        assert!(sweep.advance(&mut |_| true));
        if let Some(set) = sweep.optimal_set() {
            assert!(graph.is_stable(&set));
            return Some((graph.weight_of(&set), sweep.dominated));
        }
    }
}

/// Some points of a `columns` by `rows` grid, joined within `radius`, and numbered column by column.
fn disks(seed: u64, [columns, rows]: [usize; 2], radius: f64) -> Graph {
    let rng = &mut Rng::with_seed(seed);
    let points: Vec<usize> = (0..columns * rows).filter(|_| rng.u8(..5) > 0).collect();
    let weights = points.iter().map(|_| Weights::positive(seed).draw(rng));
    graph_where(weights.collect(), |u, v| {
        let (a, b) = (points[u], points[v]);
        let across = (a % rows).abs_diff(b % rows) as f64;
        across.hypot((a / rows).abs_diff(b / rows) as f64) <= radius
    })
}

#[test]
fn it_agrees_with_brute_force_on_symmetric_graphs_and_disks() {
    let mut with_dominated_states = 0;
    let seeds = seeds(300);
    for seed in seeds.clone() {
        let (graph, expected) = if seed % 2 == 0 {
            let graph = symmetric_graph(seed, 6 + seed as usize % 25, Weights::positive(seed / 2));
            (graph.clone(), optimum(&graph))
        } else {
            let graph = disks(seed / 2, [12, 6], [1.0, 1.5, 2.0][seed as usize % 3]);
            (graph.shuffled(seed).0, two_best(&graph)[0])
        };
        let (best, dominated) = swept(&graph).unwrap();
        assert_eq!(best, expected, "seed {seed}");
        with_dominated_states += usize::from(dominated > 0);
    }
    assert!(10 * with_dominated_states > 9 * seeds.count());
}

/// These outlast the slots of a state, and the steps whose choices it holds.
#[test]
fn it_finds_the_optimum_of_long_graphs_with_large_weights() {
    let mut long = 0;
    for seed in seeds(40) {
        let Case { graph, best, .. } = Case::new(seed, Weights::large(seed));
        let order = Order::find(&graph, &mut |_| true);
        if order.is_some_and(|order| order.width() <= 24) {
            assert_eq!(swept(&graph).unwrap().0, best, "seed {seed}");
            long += usize::from(graph.n() > 128);
        }
    }
    assert!(long >= 3, "{long}");
}

#[test]
fn the_order_runs_along_a_strip_whatever_the_numbering() {
    let (rows, radius) = (8, 2);
    for seed in seeds(10) {
        let graph = disks(seed, [60, rows], radius as f64).shuffled(seed).0;
        let order = Order::find(&graph, &mut |_| true).unwrap();
        assert!(order.width() <= (radius + 1) * rows, "seed {seed}");
    }
}
