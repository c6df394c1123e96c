use fastrand::Rng;
use stabsym_base::graph::families::Family;
use stabsym_base::graph::{Graph, Weight};
use stabsym_base::work::{MILLI, allowance};
use stabsym_testing::{Weights, circulant, optimum, seeds, small_distance_graph, two_best};

use super::{SubgraphChain, SubsetSearch};
use crate::fixtures::generators_of;
use crate::search::Incumbent;
use crate::search::tree::TreeOptions;

fn chain(graph: &Graph, need: Weight, seed: u64) -> Option<SubgraphChain> {
    let rng = &mut Rng::with_seed(seed);
    SubgraphChain::draw(graph, &generators_of(graph), need, rng, &mut |_| true)
}

/// A search that has ended, unless the subgraphs have too many classes for a quick test.
fn finished<'a>(
    chain: &'a SubgraphChain,
    incumbent: &'a Incumbent,
    cutoff: Weight,
) -> Option<SubsetSearch<'a>> {
    let mut search = SubsetSearch::new(chain, incumbent, cutoff, TreeOptions::ALL, 1);
    let mut allowed = allowance(20 * MILLI);
    while !search.is_done() && allowed(0) {
        search.advance(&mut allowed);
    }
    search.is_done().then_some(search)
}

/// Just below the optimum, one lost class would most often lose it.
#[test]
fn it_finds_the_optimum_under_transitive_and_intransitive_groups() {
    let (mut transitive, mut weighted, mut nested, mut refuted) = (0, 0, 0, 0);
    for seed in seeds(120) {
        let rng = &mut Rng::with_seed(seed);
        let (graph, best) = if seed % 3 == 0 {
            let graph = circulant(rng, Weights::positive(seed));
            (graph.clone(), optimum(&graph))
        } else {
            let graph = small_distance_graph(rng);
            (graph.clone(), two_best(&graph)[0])
        };
        let graph = graph.shuffled(seed).0;
        let Some(chain) = chain(&graph, best, seed) else {
            continue;
        };
        for cutoff in [best - 1, best] {
            let incumbent = Incumbent::new(Weight::MAX);
            let Some(search) = finished(&chain, &incumbent, cutoff) else {
                continue;
            };
            let set = incumbent.set();
            assert!(graph.is_stable(&set), "seed {seed}");
            assert_eq!(graph.weight_of(&set).max(cutoff), best, "seed {seed}");
            refuted += usize::from(search.refuted() > 0);
            transitive += usize::from(graph.has_equal_weights());
            weighted += usize::from(!graph.has_equal_weights());
            nested += usize::from(chain.sizes().len() > 1);
        }
    }
    let counts = [transitive, weighted, nested, refuted];
    assert!(counts.iter().all(|&count| count >= 10), "{counts:?}");
}

/// Östergård found eleven optimal packings of blocks of four on eleven points, with 35 blocks each.
#[test]
fn it_counts_the_published_classes_of_a_packing_design() {
    let family = Family::ConstantWeight {
        length: 12,
        distance: 4,
        weight: 5,
    };
    let graph = family.graph().unwrap().shuffled(1).0;
    let chain = chain(&graph, 84, 0).unwrap();
    assert_eq!(chain.sizes()[..2], [330, 120]);
    let incumbent = Incumbent::new(Weight::MAX);
    let mut search = SubsetSearch::new(&chain, &incumbent, 83, TreeOptions::ALL, 1);
    while search.is_classifying() {
        search.advance(&mut |_| true);
    }
    assert_eq!(search.classes()[..2], [(35, 11), (13, 2)]);
}
