//! What a stopped solve hands back, after reductions and beside other components.

use fastrand::Rng;
use stabsym_algorithms::search::Incumbent;
use stabsym_algorithms::search::tree::Subtree;
use stabsym_base::graph::families::Family;
use stabsym_base::graph::{Graph, Vertex, Weight};
use stabsym_base::stop::Stop;
use stabsym_base::work::SECOND;
use stabsym_testing::{Weights, optimum, seeds, symmetric_graph};

use crate::solver::{Reduced, solve};
use crate::task::{Advice, Context, Options, Settings};

/// The weight of the best set in `subtree`, which must be one of `graph`.
fn best_in(graph: &Graph, subtree: &Subtree) -> Weight {
    assert!(graph.is_stable(&subtree.taken));
    let fits = |&v: &Vertex| {
        subtree
            .taken
            .iter()
            .all(|&u| u != v && !graph.adjacent(u, v))
    };
    assert!(subtree.candidates.iter().all(fits));
    let edges: Vec<_> = graph.edges().chain(subtree.edges.iter().copied()).collect();
    let joined = Graph::from_edges(graph.weights().to_vec(), &edges);
    let rest = solve(
        &joined.induced(&subtree.candidates),
        &Options::default().threads(1),
    );
    graph.weight_of(&subtree.taken) + rest.unwrap().value
}

#[test]
fn the_subtrees_of_a_stopped_solve_hold_the_optimum_of_the_whole_graph() {
    let lines = "stabsym/localsearch = FALSE\nstabsym/reduce/folding = FALSE";
    let settings = Settings::default().with(lines).unwrap();
    let hard = Family::CyclePower {
        length: 5,
        power: 3,
    }
    .graph()
    .unwrap();
    let best_of_hard = 10;
    let mut improved = 0;
    for seed in seeds(20) {
        let easy = symmetric_graph(seed, 14, Weights::Unit);
        let shift = |(u, v): (Vertex, Vertex)| (u + hard.n() as Vertex, v + hard.n() as Vertex);
        let edges: Vec<_> = hard.edges().chain(easy.edges().map(shift)).collect();
        let graph = Graph::from_edges(vec![1; hard.n() + easy.n()], &edges)
            .shuffled(seed)
            .0;

        let options = Options {
            settings: settings.clone(),
            stop: Stop::after_work(Rng::with_seed(seed).u64(40_000..90_000)),
            in_parts: true,
            ..Options::default().threads(1)
        };
        let context = Context::new(&options).unwrap();
        let reduced = Reduced::new(&context, &graph, None);
        let whole = Incumbent::new(graph.positive_weight());
        let advice = Advice {
            estimate: SECOND as f64,
            head_start: SECOND,
            resort: true,
            symmetric: seed % 2 == 0,
        };
        let Some(subtrees) = reduced.solve(&context, &whole, Some(advice)).unwrap() else {
            continue;
        };
        let best_left = subtrees
            .iter()
            .map(|subtree| best_in(&graph, subtree))
            .max();
        let best = reduced.value().max(best_left.unwrap_or(0));
        assert_eq!(best, best_of_hard + optimum(&easy), "seed {seed}");
        improved += usize::from(reduced.value() < best);
    }
    assert!(improved >= 3, "{improved}");
}
