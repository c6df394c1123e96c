//! Whole solves under every setting, problem and limit.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::Duration;

use clap::ValueEnum;
use stabsym_base::error::Error;
use stabsym_base::graph::families::Family;
use stabsym_base::graph::{Graph, Vertex, Weight};
use stabsym_testing::{BARE, Weights, cycle, optimum, seeds, symmetric_graph};

use crate::solver::{Run, solve, sparse_clique};
use crate::task::{Figures, Method, Options, Problem, Settings, Status};

fn with(base: &str, lines: &str) -> Options {
    Options::default()
        .threads(1)
        .settings(Settings::load(base).unwrap().with(lines).unwrap())
}

fn assert_optimal(graph: &Graph, options: &Options, best: Weight, case: &str) -> Figures {
    let run = Run::new(graph, options).unwrap();
    run.solve()
        .unwrap_or_else(|error| panic!("{case}: {error}"));
    let answer = run
        .answer()
        .unwrap_or_else(|error| panic!("{case}: {error}"));
    assert_eq!(
        (answer.status, answer.value, answer.bound),
        (Status::Optimal, best, best),
        "{case}"
    );
    run.figures()
}

/// Every built-in setting, and every engine and optional plugin without the reductions in front.
fn variants() -> Vec<(String, Options)> {
    let alone = |method: &Method| ("default", format!("{BARE}{}", method.line()));
    let bare = Method::value_variants()[1..].iter().map(alone);
    let more = [
        (
            "sstcc",
            "separating/sstpath/freq = 1\nseparating/stablecycle/freq = 1\npropagating/bitsearch/freq = 1",
        ),
        (
            "paper-default",
            "branching/neighbours/orbitaldepth = 9\nconstraints/stableset/cliquepool = FALSE\nconstraints/stableset/tcliquenodes = 0",
        ),
    ];
    let all = Settings::built_in()
        .map(|name| (name, String::new()))
        .chain(bare)
        .chain(more.map(|(base, lines)| (base, lines.into())));
    all.map(|(base, lines)| {
        (
            format!("{base} {:?}", lines.lines().last()),
            with(base, &lines),
        )
    })
    .collect()
}

#[test]
fn every_setting_and_engine_agrees_with_brute_force() {
    let (variants, mut acted, mut runs) = (variants(), 0, 0);
    for seed in seeds(240) {
        let graph = symmetric_graph(seed, 6 + seed as usize % 29, Weights::of_seed(seed, 4));
        let best = optimum(&graph);
        for (name, options) in &variants {
            let figures = assert_optimal(&graph, options, best, &format!("seed {seed}, {name}"));
            assert!(!name.starts_with("paper-default") || figures.sst.leaders == 0);
            if name.starts_with("sstc") || name.starts_with("sst-pre") {
                (acted, runs) = (
                    acted
                        + u32::from(
                            figures.sst.leaders + figures.sst.fixed + figures.sst.edges_added > 0,
                        ),
                    runs + 1,
                );
            }
        }
    }
    assert_eq!(acted, runs, "each of these graphs is symmetric");
}

/// Too large for brute force, and large enough for SCIP to branch and for the engines to take turns.
#[test]
fn the_engines_agree_with_each_other_on_larger_graphs() {
    let variants = variants();
    for seed in seeds(24) {
        let graph = symmetric_graph(seed, 50 + seed as usize % 25, Weights::of_seed(seed, 3));
        let best = solve(
            &graph,
            &with("default", "stabsym/symmetry = FALSE\nstabsym/method = b"),
        )
        .unwrap()
        .value;
        for (name, options) in variants.iter().skip(seed as usize % 3).step_by(3) {
            assert_optimal(&graph, options, best, &format!("seed {seed}, {name}"));
        }
    }
}

#[test]
fn cliques_covers_cutoffs_and_starts_agree_with_brute_force() {
    let settings = [
        with("default", ""),
        with("sst", ""),
        with("sstcc-pre-str", ""),
        with("default", BARE),
    ];
    for seed in seeds(120) {
        let graph = symmetric_graph(seed, 20, Weights::of_seed(seed, 3));
        let options = &settings[seed as usize % 4];
        let cover = graph.weights().iter().sum::<Weight>() - optimum(&graph);
        for (problem, best, better) in [
            (Problem::StableSet, optimum(&graph), 1),
            (Problem::Clique, optimum(&graph.complement()), 1),
            (Problem::VertexCover, cover, -1),
        ] {
            let options = options.clone().problem(problem);
            let case = format!("seed {seed}, {problem:?}");
            assert_optimal(&graph, &options.clone().cutoff(best - better), best, &case);
            assert_optimal(
                &graph,
                &options
                    .clone()
                    .start(solve(&graph, &options).unwrap().vertices),
                best,
                &case,
            );
            for cutoff in [best, best + 3 * better] {
                let solution = solve(&graph, &options.clone().cutoff(cutoff)).unwrap();
                assert_eq!(
                    (solution.status, solution.bound),
                    (Status::Cutoff, cutoff),
                    "{case}"
                );
            }
        }
    }
}

/// `copies` of each graph side by side, shuffled.
fn union(graphs: &[Graph], copies: usize) -> Graph {
    let mut weights = Vec::new();
    let mut edges = Vec::new();
    for graph in graphs
        .iter()
        .flat_map(|graph| std::iter::repeat_n(graph, copies))
    {
        edges.extend(
            graph
                .edges()
                .map(|(u, v)| (u + weights.len() as Vertex, v + weights.len() as Vertex)),
        );
        weights.extend(graph.weights());
    }
    Graph::from_edges(weights, &edges).shuffled(copies as u64).0
}

#[test]
fn isomorphic_components_and_sparse_cliques_agree_with_their_subgraphs() {
    for seed in seeds(12) {
        let components: Vec<Graph> = (0..3)
            .map(|i| symmetric_graph(3 * seed + i, 60, Weights::of_seed(seed, 3)))
            .collect();
        let graph = union(&components, 4);
        let options = with("default", "");
        let values = |problem| {
            components
                .iter()
                .map(|component| {
                    solve(component, &options.clone().problem(problem))
                        .unwrap()
                        .value
                })
                .collect::<Vec<_>>()
        };
        let stable = 4 * values(Problem::StableSet).iter().sum::<Weight>();
        let case = format!("seed {seed}");
        assert_optimal(&graph, &options, stable, &case);
        assert_optimal(&graph, &options.clone().cutoff(stable - 1), stable, &case);
        assert_optimal(&graph, &options.clone().threads(3), stable, &case);
        let apart = with("default", "stabsym/symmetry/components = FALSE").threads(2);
        assert_optimal(&graph, &apart.cutoff(stable - 1), stable, &case);
        assert!(sparse_clique::suits(&graph));
        assert_optimal(
            &graph,
            &options.clone().problem(Problem::Clique),
            *values(Problem::Clique).iter().max().unwrap(),
            &case,
        );
    }
}

#[test]
fn vertex_transitive_graphs_agree_with_brute_force() {
    let options = with("default", &format!("{BARE}stabsym/use/search = FALSE"));
    for seed in seeds(100) {
        let (n, rng) = (9 + seed as usize % 28, &mut fastrand::Rng::with_seed(seed));
        let steps: Vec<usize> = (1..=n / 2).filter(|_| rng.u8(..3) == 0).collect();
        let circulant = Graph::new(
            n,
            (0..n).flat_map(|v| steps.iter().map(move |step| (v, (v + step) % n))),
        )
        .unwrap();
        assert_optimal(
            &circulant,
            &options,
            optimum(&circulant),
            &format!("seed {seed}"),
        );
    }
}

#[test]
fn one_thread_is_deterministic_and_several_agree_with_it() {
    let graph = Family::Monotone { size: 7 }.graph().unwrap().shuffled(5).0;
    let run = |options: Options| {
        let run = Run::new(&graph, &options).unwrap();
        run.solve().unwrap();
        (run.answer().unwrap().set, run.figures().nodes)
    };
    let options = Options::default().threads(1).seed(7);
    assert_eq!(run(options.clone()), run(options));
    for threads in [2, 5] {
        assert_optimal(&graph, &Options::default().threads(threads), 19, "threads");
    }
}

#[test]
fn a_limit_leaves_a_set_and_a_true_bound() {
    let graph = Family::Code {
        alphabet: 2,
        length: 10,
        distance: 3,
    }
    .graph()
    .unwrap();
    let limits = |options: Options| {
        [
            (
                options.clone().time_limit(Duration::ZERO),
                Status::TimeLimit,
            ),
            (
                options.clone().time_limit(Duration::from_millis(150)),
                Status::TimeLimit,
            ),
            (
                options.interrupt(Arc::new(AtomicBool::new(true))),
                Status::Interrupted,
            ),
        ]
    };
    for (options, status) in ["default", "sst", "paper-default"]
        .into_iter()
        .flat_map(|name| limits(with(name, "")))
    {
        let solution = solve(&graph, &options).unwrap();
        assert!(
            solution.status == status && solution.value > 0 && solution.bound >= 72,
            "{solution:?}"
        );
    }
    let few_nodes = solve(
        &Family::Keller { dimension: 4 }.graph().unwrap(),
        &with("paper-default", "limits/nodes = 1"),
    )
    .unwrap();
    assert!(few_nodes.status == Status::OtherLimit && few_nodes.bound > 11);
}

#[test]
fn degenerate_graphs_are_answered_under_every_setting() {
    let complete = Graph::new(5, []).unwrap().complement();
    let cases = [
        (Graph::new(0, []).unwrap(), 0),
        (Graph::new(2, [(0, 1)]).unwrap(), 1),
        (complete, 1),
        (cycle(5).reweighted(vec![0; 5]), 0),
    ];
    for (name, options) in variants() {
        for (graph, best) in cases.iter() {
            assert_optimal(graph, &options, *best, &name);
        }
    }
}

#[test]
fn bad_settings_and_starts_are_errors() {
    let line_of = |lines: &str| match Settings::default().with(lines) {
        Err(Error::Input { line, .. }) => line,
        other => panic!("{other:?}"),
    };
    assert_eq!(line_of("# fine\nlimits/nodes = 4\nno/such = 1"), Some(3));
    for bad in [
        "limits/nodes = many",
        "limits/nodes",
        "stabsym/method = x",
        "presolving/sst/passes = -2",
        "emphasis: all",
    ] {
        assert_eq!(line_of(bad), Some(1), "{bad}");
    }
    assert!(Settings::load("sst.set").is_ok() && Settings::load("no-such").is_err());
    assert!(matches!(
        solve(&cycle(5), &Options::default().start([0, 1])),
        Err(Error::Invalid(_))
    ));
}
