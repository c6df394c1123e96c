use fastrand::Rng;

use super::certificate::{Certificate, Domain, Fine, Row, fine};
use super::search;
use crate::cuts::{CliquePool, Conflicts};
use crate::graph::{Graph, Vertex};
use crate::search::Incumbent;
use crate::stop::Stop;
use crate::testing::{Case, Weights, optimum, seeds, stable_sets, symmetric_graph};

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
        let heaviest = fine(*graph.weights().iter().max().unwrap());
        let mut domains = vec![Domain::Free; graph.n()];
        domains[..2].copy_from_slice(&[Domain::In, Domain::Out]);
        // Negative and absurd ones too, as from an LP solver that has failed.
        let multiplier = |_| [rng.i128(-heaviest..heaviest), 0, Fine::MAX][rng.usize(..20) / 9];
        let certificate =
            Certificate::new(&graph, &rows, (0..rows.len()).map(multiplier), &domains);

        let in_node = |set: &Vec<Vertex>| set.contains(&0) && !set.contains(&1);
        for set in stable_sets(&graph).into_iter().filter(in_node) {
            let weight = fine(graph.weight_of(&set));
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
