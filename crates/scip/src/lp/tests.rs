use fastrand::Rng;
use stabsym_algorithms::cuts::{CliquePool, Conflicts};
use stabsym_algorithms::search::Incumbent;
use stabsym_base::graph::{Graph, Vertex};
use stabsym_base::stop::Stop;
use stabsym_base::work::{MILLI, allowance};
use stabsym_testing::{Case, Weights, cycle, optimum, seeds, stable_sets, symmetric_graph};

use super::certificate::{Certificate, Domain, Row, Scaled, scaled};
use super::{Cardinality, root_bound, search};

/// Searches `graph` from `cutoff` to the end. Returns the incumbent and the nodes.
fn solve(graph: &Graph, cutoff: i64) -> (Incumbent, u64) {
    let incumbent = Incumbent::new(graph.positive_weight() + 1);
    incumbent.cut_off(cutoff);
    let progress = search(graph, &incumbent, &Stop::default(), &mut |_, _| true).unwrap();
    (incumbent, progress.nodes)
}

#[test]
fn any_multipliers_give_a_true_bound_and_true_fixings() {
    let mut fixings = 0;
    for seed in seeds(300) {
        let rng = &mut Rng::with_seed(seed);
        let graph = symmetric_graph(seed, 11, Weights::positive(seed));
        let cuts = CliquePool::new(&Conflicts::new(graph.clone()), &|| false).first_rows();
        let rows: Vec<Row> = cuts.iter().map(Row::of).collect();
        let heaviest = scaled(*graph.weights().iter().max().unwrap());
        let mut domains = vec![Domain::Free; graph.n()];
        domains[..2].copy_from_slice(&[Domain::In, Domain::Out]);
        // Negative and absurd ones too, as from an LP solver that has failed.
        let multiplier = |_| [rng.i128(-heaviest..heaviest), 0, Scaled::MAX][rng.usize(..20) / 9];
        let certificate =
            Certificate::new(&graph, &rows, (0..rows.len()).map(multiplier), &domains);

        let in_node = |set: &Vec<Vertex>| set.contains(&0) && !set.contains(&1);
        for set in stable_sets(&graph).into_iter().filter(in_node) {
            let weight = scaled(graph.weight_of(&set));
            assert!(weight <= certificate.bound, "seed {seed}");
            for v in graph.vertices().skip(2) {
                let implied = certificate.implied(v, weight);
                assert_ne!(
                    implied,
                    if set.contains(&v) {
                        Domain::Out
                    } else {
                        Domain::In
                    }
                );
                fixings += usize::from(implied != Domain::Free);
            }
        }
    }
    assert!(fixings > 100, "{fixings}");
}

#[test]
fn the_search_agrees_with_brute_force() {
    let mut branched = 0;
    for seed in seeds(300) {
        let graph = symmetric_graph(seed, 20 + seed as usize % 21, Weights::positive(seed));
        let best = optimum(&graph);
        for cutoff in [0, best - 1] {
            let (incumbent, nodes) = solve(&graph, cutoff);
            assert_eq!(
                (incumbent.value(), incumbent.bound()),
                (best, best),
                "seed {seed}"
            );
            assert!(graph.is_stable(&incumbent.set()), "seed {seed}");
            branched += usize::from(nodes > 1);
        }
    }
    assert!(branched > 30, "{branched}");
}

/// The clique LP of a matching problem is integral, so only a lack of digits could make it branch.
#[test]
fn refinement_finds_the_last_digit_at_the_root() {
    for seed in seeds(66) {
        let base = 1 << (20 + seed % 33);
        let weights = [Weights::Near(base), Weights::UpTo(base)][seed as usize % 2];
        let case = Case::matchings(seed, 50, 1, weights);
        let (incumbent, nodes) = solve(&case.graph, 0);
        assert_eq!((incumbent.bound(), nodes), (case.best, 1), "{}", case.name);
    }
}

/// The bound that the first-order method proves for `graph` in a few milliseconds.
fn rough_bound(graph: &Graph) -> i64 {
    let incumbent = Incumbent::new(graph.positive_weight());
    let mut allowed = allowance(15 * MILLI);
    let spend = &mut |work, _| allowed(work);
    let progress = root_bound(graph, &incumbent, &Stop::default(), spend);
    assert!(graph.is_stable(&incumbent.set()));
    progress.bound.unwrap()
}

#[test]
fn the_first_order_bound_is_true_and_often_tight() {
    let mut tight = 0;
    for seed in seeds(60) {
        let case = Case::new(seed, Weights::positive(seed / Case::FAMILIES));
        let bound = rough_bound(&case.graph);
        assert!(bound >= case.best, "{}", case.name);
        tight += usize::from(bound == case.best);
    }
    assert!(tight > 15, "{tight}");
}

/// Edges alone would allow half a vertex more on each of the three cycles.
#[test]
fn the_first_order_bound_has_odd_cycles() {
    let one: Vec<_> = cycle(9).edges().collect();
    let copy = |first: Vertex| one.iter().map(move |&(u, v)| (first + u, first + v));
    let edges: Vec<_> = [0, 9, 18].into_iter().flat_map(copy).collect();
    assert_eq!(rough_bound(&Graph::from_edges(vec![1; 27], &edges)), 12);
}

#[test]
fn every_stable_set_meets_the_limit_on_its_cardinality() {
    let mut cuts = 0;
    for seed in seeds(150) {
        let rng = &mut Rng::with_seed(seed);
        let graph = symmetric_graph(seed, 14, Weights::Near(200));
        let mut profits: Vec<f64> = graph.weights().iter().map(|&w| w as f64).collect();
        profits[0] *= [1.0, 2.0, 0.0, -1.0][rng.usize(..4)];
        let Some(mut cardinality) = Cardinality::for_profits(&profits) else {
            continue;
        };
        // It asks for a limit below the truth, at it, or above it.
        let largest = stable_sets(&graph).iter().map(Vec::len).max().unwrap();
        let load = largest as f64 + [-0.5, 0.5, 1.5][rng.usize(..3)];
        let x = vec![load / graph.n() as f64; graph.n()];
        cardinality.tighten(&graph, &x, &|| false);
        cuts += usize::from(cardinality.violated(&x).is_some());
        for set in stable_sets(&graph) {
            let x = stabsym_testing::indicator(graph.n(), &set);
            assert!(cardinality.violated(&x).is_none(), "seed {seed}");
        }
    }
    assert!(cuts > 40, "{cuts}");
}
