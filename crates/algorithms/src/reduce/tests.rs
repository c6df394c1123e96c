use stabsym_base::graph::{Graph, Matrix, Vertex};
use stabsym_base::stop::Stop;
use stabsym_testing::{
    self as testing, Weights, cycle, optimum, seeds, stable_sets, symmetric_graph,
};

use super::*;
use crate::fixtures::table;
use crate::symmetry::LeaderRule;

fn rules(mask: u8) -> Rules {
    let on = |bit: u8| mask >> bit & 1 == 1;
    Rules {
        domination: on(0),
        unconfined: on(1),
        twins: on(2),
        simplicial: on(3),
        folding: on(4),
        persistency: on(5),
        struction: on(6),
        blow_up: on(7),
    }
}

#[test]
fn each_rule_alone_and_any_mix_keep_the_optimum_and_can_be_undone() {
    let mut removed = [0; 8];
    for seed in seeds(600) {
        let graph = symmetric_graph(seed, 8 + seed as usize % 13, Weights::of_seed(seed, 4));
        let best = optimum(&graph);
        let positive = graph.weights().iter().filter(|&&w| w > 0).count();
        for (i, mask) in [1, 2, 4, 8, 16, 32, 64, 192, 63, 255, seed as u8]
            .into_iter()
            .enumerate()
        {
            let (reduced, trace) = reduce(&graph, rules(mask), &Stop::default());
            assert_eq!(
                optimum(&reduced) + trace.offset,
                best,
                "seed {seed}, rules {mask}"
            );
            for set in stable_sets(&reduced).into_iter().rev().step_by(7).take(30) {
                let lifted = trace.lift(set.clone());
                assert!(graph.is_stable(&lifted), "seed {seed}, rules {mask}");
                assert!(
                    graph.weight_of(&lifted) >= reduced.weight_of(&set) + trace.offset,
                    "seed {seed}, rules {mask}"
                );
            }
            if let Some(count) = removed.get_mut(i) {
                *count += positive - reduced.n();
            }
        }
    }
    assert!(removed.iter().all(|&count| count > 300), "{removed:?}");
}

/// On its own, the pass also leaves the graphs that are too dense to be adopted.
#[test]
fn struction_keeps_the_optimum_and_the_trials_remove_more() {
    let mut left = [0; 2];
    for seed in seeds(400) {
        let rng = &mut fastrand::Rng::with_seed(seed);
        let whole = symmetric_graph(seed, 24 + seed as usize % 12, Weights::positive(seed));
        let mut edges: Vec<_> = whole.edges().collect();
        if seed % 3 > 0 {
            rng.shuffle(&mut edges);
            edges.truncate(whole.n() * rng.usize(2..=4));
        }
        let graph = Graph::from_edges(whole.weights().to_vec(), &edges);
        let best = optimum(&graph);
        for may_grow in [false, true] {
            let Some(result) = blow_up::shrink(&graph, may_grow, &Stop::default()) else {
                left[usize::from(may_grow)] += graph.n();
                continue;
            };
            let mut trace = Trace::default();
            let reduced = trace.record(graph.n(), result);
            left[usize::from(may_grow)] += reduced.n();
            assert_eq!(optimum(&reduced) + trace.offset, best, "seed {seed}");
            assert!(reduced.has_equal_weights() || !graph.has_equal_weights());
            for _ in 0..20 {
                let mut order: Vec<Vertex> = reduced.vertices().collect();
                rng.shuffle(&mut order);
                order.truncate(rng.usize(..=order.len()));
                let set = reduced.first_fit(order);
                let promised = reduced.weight_of(&set) + trace.offset;
                let lifted = trace.lift(set);
                assert!(graph.is_stable(&lifted), "seed {seed}");
                assert!(graph.weight_of(&lifted) >= promised, "seed {seed}");
            }
        }
    }
    assert!(10 * left[1] < 9 * left[0], "{left:?}");
}

#[test]
fn struction_keeps_the_sum_of_the_weights_within_its_limit() {
    for seed in seeds(60) {
        let plain = symmetric_graph(seed, 18, Weights::Positive);
        let factor = stabsym_base::graph::MAX_TOTAL_WEIGHT / plain.positive_weight();
        let weights = plain.weights().iter().map(|weight| weight * factor);
        let graph = plain.clone().with_weights(weights).unwrap();
        let (reduced, trace) = reduce(&graph, rules(255), &Stop::default());
        assert!(reduced.positive_weight() <= stabsym_base::graph::MAX_TOTAL_WEIGHT);
        assert_eq!(optimum(&reduced) + trace.offset, factor * optimum(&plain));
    }
}

#[test]
fn domination_on_the_matrix_keeps_the_optimum_and_leaves_nothing_dominated() {
    for seed in seeds(300) {
        let graph = symmetric_graph(seed, 20, Weights::of_seed(seed, 2));
        let left = graph.induced(&domination::undominated(
            &graph,
            &Matrix::of(&graph),
            &Stop::default(),
            &mut (),
        ));
        assert_eq!(optimum(&left), optimum(&graph), "seed {seed}");
        let dominates = |u, v| {
            left.weight(u) >= left.weight(v)
                && left
                    .neighbours(u)
                    .iter()
                    .all(|&x| x == v || left.adjacent(v, x))
        };
        assert!(
            !left
                .edges()
                .any(|(u, v)| dominates(u, v) || dominates(v, u)),
            "seed {seed}"
        );
    }
}

#[test]
fn persistency_settles_bipartite_graphs() {
    for seed in seeds(100) {
        let rng = &mut fastrand::Rng::with_seed(seed);
        let edges: Vec<(usize, usize)> = (0..60)
            .map(|_| (rng.usize(..12), rng.usize(12..24)))
            .collect();
        let graph = Graph::new(24, edges)
            .unwrap()
            .with_weights((0..24).map(|_| rng.i64(1..=1 + seed as i64 % 5)))
            .unwrap();
        let (reduced, trace) = reduce(&graph, rules(32), &Stop::default());
        assert_eq!(
            (reduced.n(), trace.offset),
            (0, optimum(&graph)),
            "seed {seed}"
        );
    }
}

#[test]
fn example_4_3_and_remark_4_4() {
    let graph = cycle(8);
    let levels = table(&cycle(8), LeaderRule::Stringent).levels;
    // Figure 3: leader 1 deletes 2 and 8, and one reflection is left.
    let (deleted, added) = sst::operations(&graph, 8, &levels[..1], true);
    assert_eq!((&deleted[..], &added[..]), (&[1, 7][..], &[][..]));
    assert_eq!(
        testing::automorphisms(&sst::rewrite(&graph, &deleted, &added).0).len(),
        2
    );
    // Figure 4: leader 3 deletes nothing, and adds the edge {4, 7}.
    let (deleted, added) = sst::operations(&graph, 8, &levels, true);
    assert_eq!((&deleted[..], &added[..]), (&[1, 7][..], &[(3, 6)][..]));
    let (presolved, kept) = sst::rewrite(&graph, &deleted, &added);
    assert_eq!(kept, [0, 2, 3, 4, 5, 6]);
    // {7} is stable, though it violates x7 ≤ x3; and exchanging 5 and 7 is a new symmetry.
    assert!(presolved.is_stable(&[5]));
    assert!(testing::automorphisms(&presolved).contains(&vec![0, 1, 2, 5, 4, 3]));
    assert!(!testing::automorphisms(&graph).contains(&vec![0, 1, 2, 3, 6, 5, 4, 7]));
}

#[test]
fn proposition_4_2_every_optimum_of_the_presolved_graph_is_one_that_meets_the_cuts() {
    for seed in seeds(400) {
        let graph = symmetric_graph(seed, 12, Weights::of_seed(seed, 3));
        if graph.weights().contains(&0) {
            continue;
        }
        let levels = table(
            &graph,
            [
                LeaderRule::Smallest,
                LeaderRule::Largest,
                LeaderRule::Stringent,
            ][seed as usize / 3 % 3],
        )
        .levels;
        let (deleted, added) = sst::operations(&graph, graph.n(), &levels, true);
        let ((presolved, kept), best) = (sst::rewrite(&graph, &deleted, &added), optimum(&graph));
        assert_eq!(optimum(&presolved), best, "seed {seed}");
        for set in stable_sets(&presolved)
            .into_iter()
            .filter(|set| presolved.weight_of(set) == best)
        {
            let holds = |v: &Vertex| set.iter().any(|&i| kept[i as usize] == *v);
            assert!(
                levels
                    .iter()
                    .all(|level| holds(&level.leader) || !level.followers.iter().any(holds)),
                "seed {seed}"
            );
        }
    }
}

#[test]
fn presolving_and_cuts_from_filtered_tables_keep_the_optimum() {
    let rules = [
        LeaderRule::Smallest,
        LeaderRule::Largest,
        LeaderRule::Stringent,
    ];
    let mut presolved_graphs = 0;
    for seed in seeds(360) {
        let graph = symmetric_graph(seed, 14, Weights::of_seed(seed, 4));
        let options = sst::Options {
            rule: rules[seed as usize % 3],
            whole_stabilisers: false,
            rounds: [0, 1, 1, 2, usize::MAX][seed as usize % 5],
            add_edges: seed % 7 > 0,
            cuts: true,
        };
        let plan = sst::plan(&graph, graph.n(), options, &|| false);
        assert!(plan.acts(), "seed {seed}");
        presolved_graphs += usize::from(plan.statistics.rounds > 0);

        let (presolved, kept) = sst::rewrite(&graph, &plan.deleted, &plan.added);
        let cuts = plan.cuts_among(&kept);
        let meets_the_cuts = |set: &Vec<Vertex>| {
            cuts.iter().all(|(leader, followers)| {
                set.contains(leader) || !followers.iter().any(|v| set.contains(v))
            })
        };
        let allowed = stable_sets(&presolved).into_iter().filter(meets_the_cuts);
        let best = allowed.map(|set| presolved.weight_of(&set)).max();
        assert_eq!(best, Some(optimum(&graph)), "seed {seed}");
    }
    assert!(presolved_graphs > seeds(360).count() / 3);
}

#[test]
fn every_stable_set_has_an_image_that_survives_repeated_presolving_and_meets_the_last_cuts() {
    for seed in seeds(200) {
        let graph = symmetric_graph(seed, 12, Weights::of_seed(seed, 3));
        let options = sst::Options {
            rule: LeaderRule::Stringent,
            whole_stabilisers: seed % 7 < 4,
            rounds: seed as usize % 4,
            add_edges: seed % 5 > 0,
            cuts: true,
        };
        let plan = sst::plan(&graph, graph.n(), options, &|| false);
        assert!(plan.acts(), "seed {seed}");
        for set in stable_sets(&graph) {
            let mut inside: Vec<bool> = graph.vertices().map(|v| set.contains(&v)).collect();
            plan.arrange(&mut inside);
            let holds = |v: &Vertex| inside[*v as usize];
            let image = graph.vertices().filter(|&v| inside[v as usize]);
            let image: Vec<Vertex> = image.collect();
            assert!(
                graph.is_stable(&image) && graph.weight_of(&image) == graph.weight_of(&set),
                "seed {seed}"
            );
            assert!(
                !plan.deleted.iter().any(holds)
                    && !plan.added.iter().any(|(u, v)| holds(u) && holds(v)),
                "seed {seed}"
            );
            assert!(
                plan.cuts
                    .iter()
                    .all(|(leader, followers)| holds(leader) || !followers.iter().any(holds)),
                "seed {seed}"
            );
        }
    }
}
