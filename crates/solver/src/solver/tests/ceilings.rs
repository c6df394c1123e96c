//! True bounds on subgraphs, in the search and in both engines that solve LPs.

use fastrand::Rng;

use super::subgraphs::run_alone;
use crate::graph::{Graph, Vertex, Weight};
use crate::search::subgraphs::Finder;
use crate::search::tree::orbital::Orbital;
use crate::search::tree::{Node, Searcher, Tactics};
use crate::search::{Ceiling, Incumbent, Tiles};
use crate::symmetry::Images;
use crate::task::Component;
use crate::testing::{
    Weights, circulant, graph_where, pool_of, seeds, small_distance_graph, two_best,
};
use crate::work::SECOND;

/// A graph, its optimum, and some of its subgraphs.
struct Case {
    graph: Graph,
    best: Weight,
    subgraphs: Vec<Vec<Vertex>>,
}

/// Kings on an odd torus, where each square has one vertex or two of unequal weight. Two adjacent
/// rows bound it better than cliques do.
fn torus(rng: &mut Rng) -> (Graph, Vec<Vec<Vertex>>) {
    let (rows, columns) = ([5, 7, 9][rng.usize(..3)], [5, 7][rng.usize(..2)]);
    let square = [vec![1], vec![3, 2]][rng.usize(..2)].clone();
    let place = |v: usize| (v / square.len() / columns, v / square.len() % columns);
    let are_near = |a: usize, b: usize, side: usize| [0, 1, side - 1].contains(&a.abs_diff(b));
    let graph = graph_where(square.repeat(rows * columns), |u, v| {
        let (a, b) = (place(u), place(v));
        are_near(a.0, b.0, rows) && are_near(a.1, b.1, columns)
    });
    let two_rows = graph
        .vertices()
        .filter(|&v| place(v as usize).0 < 2)
        .collect();
    (graph, vec![two_rows])
}

/// A random graph with a large group, and the subgraphs that the solver would look at.
fn regular(rng: &mut Rng) -> (Graph, Vec<Vec<Vertex>>) {
    let graph = match rng.bool() {
        true => circulant(rng, Weights::Unit),
        false => small_distance_graph(rng),
    };
    let root = Node::root(&graph);
    let mut finder = Finder::new(&graph, &root.piece.matrix, pool_of(&graph), 0);
    let is_large = |members: &[_]| 4 * members.len() >= graph.n();
    let subgraphs = (0..4).flat_map(|_| finder.next_batch(is_large)).take(8);
    let subgraphs = subgraphs.collect();
    (graph, subgraphs)
}

impl Case {
    fn new(seed: u64) -> Self {
        let (graph, subgraphs) = [torus, regular][seed as usize % 2](&mut Rng::with_seed(seed));
        Self {
            best: two_best(&graph)[0],
            graph,
            subgraphs,
        }
    }

    /// Tells `incumbent` the optima of the subgraphs.
    fn add_ceilings(&self, incumbent: &Incumbent) {
        let (graph, pool) = (&self.graph, pool_of(&self.graph));
        for members in &self.subgraphs {
            incumbent.add_ceiling(Ceiling {
                tiles: Tiles::new(graph, Images::of(&pool, members, 100).sets),
                limit: two_best(&graph.induced(members))[0],
            });
        }
    }
}

#[test]
fn the_search_prunes_with_them_and_keeps_the_optimum() {
    let mut pruned = [0, 0];
    for seed in seeds(60) {
        let case = Case::new(seed);
        let Case {
            ref graph, best, ..
        } = case;
        let incumbent = Incumbent::new(Weight::MAX);
        incumbent.cut_off(best - 1);
        case.add_ceilings(&incumbent);
        // A weak bound leaves the ceilings more to do.
        let mut searcher = Searcher::new(Tactics {
            maxsat: false,
            resort: false,
        });
        // The tests get a part of the work so far, and these searches are short.
        searcher.work = SECOND;
        let mut top = Orbital::new(Node::root(graph), pool_of(graph), true, false, seed);
        while !top.is_done() {
            if let Some(node) = top.step(&mut searcher, &incumbent) {
                searcher.search(&node, &incumbent, &mut |_| true);
            }
        }
        assert_eq!(incumbent.value(), best, "seed {seed}");
        pruned[usize::from(graph.has_equal_weights())] += usize::from(top.shortfall.refuted > 0);
    }
    assert!(pruned.iter().all(|&count| count >= 3), "{pruned:?}");
}

#[test]
fn as_cuts_they_spare_both_lp_engines_nodes_and_keep_the_optimum() {
    let bare_scip = "stabsym/symmetry = FALSE\npropagating/bitsearch/freq = -1";
    for (engine, lines) in [("scip", bare_scip), ("lp", "stabsym/use/scip = FALSE")] {
        let mut nodes = [0, 0];
        for seed in seeds(10) {
            let case = Case::new(seed);
            let Case {
                ref graph, best, ..
            } = case;
            for has_ceilings in [false, true] {
                let component = Component::new(graph.clone());
                component.incumbent.cut_off(best - 1);
                if has_ceilings {
                    case.add_ceilings(&component.incumbent);
                }
                let (report, _) = run_alone(engine, lines, &component, SECOND);
                let range = (component.incumbent.value(), component.incumbent.bound());
                assert_eq!(range, (best, best), "{engine}, seed {seed}");
                nodes[usize::from(has_ceilings)] += report.nodes;
            }
        }
        assert!(nodes[1] < nodes[0], "{engine}: {nodes:?}");
    }
}
