//! The engines that solve subgraphs, with no other engine on the whole graph.

use stabsym_base::error::Result;
use stabsym_base::graph::families::Family;
use stabsym_base::graph::{Graph, Vertex, Weight};
use stabsym_base::stop::Stop;
use stabsym_base::work::{MILLI, Work};
use stabsym_testing::{
    Case, Weights, circulant, graph_where, optimum, seeds, small_distance_graph, symmetric_graph,
};

use crate::engines::scheduler::{self, Worker, WorkerHandle};
use crate::engines::{self, Engine, Fit};
use crate::solver::reduced::solve_nested;
use crate::task::{
    Component, Context, EngineInput, EngineKind, Options, Reason, Settings, SubgraphArgument,
};

struct Alone<'a>(&'a dyn Engine);

impl Worker for Alone<'_> {
    fn number(&self) -> usize {
        0
    }

    fn work(&self, handle: &mut WorkerHandle) -> Result<()> {
        self.0.work(handle)
    }

    fn share(&self, _: Work) -> f64 {
        1.0
    }
}

/// Gives `component` to the engine `name` alone, for `patience`.
fn run_alone(name: &str, component: &Component, patience: Work) -> Option<SubgraphArgument> {
    let lines = "stabsym/localsearch = FALSE";
    let options = Options {
        settings: Settings::default().with(lines).unwrap(),
        stop: Stop::after_work(patience),
        ..Options::default().threads(1)
    };
    let context = Context::new(&options).unwrap();
    let input = EngineInput::new(&context, context.config, component, &[], None, solve_nested);
    let kind = EngineKind::ALL.iter().find(|kind| kind.name() == name);
    let engine = kind.map(|&kind| engines::new(kind, &input));
    if let Some(engine) = engine.filter(|engine| engine.fit() == Fit::Yes) {
        let is_closed = || component.incumbent.is_closed();
        let depth = component.graph.n();
        scheduler::run(&[Alone(engine.as_ref())], &context, depth, &is_closed).unwrap();
    }
    context.figures().argument.clone()
}

/// The bound that the engine `name` proves within `patience`, told to beat `cutoff`, and its argument.
fn bound(
    name: &str,
    graph: &Graph,
    cutoff: Weight,
    patience: Work,
) -> (Weight, Option<SubgraphArgument>) {
    let component = Component::new(graph.clone());
    component.incumbent.cut_off(cutoff);
    let argument = run_alone(name, &component, patience);
    (component.incumbent.bound(), argument)
}

/// Copies of a small graph in a ring, each joined to the same vertex in the next.
fn ring_of_copies(seed: u64) -> (Graph, Weight) {
    let rng = &mut fastrand::Rng::with_seed(seed);
    let base = symmetric_graph(seed, rng.usize(5..=7), Weights::positive(seed));
    let (size, copies) = (base.n(), rng.usize(12..=15));
    let graph = graph_where(base.weights().repeat(copies), |u, v| {
        let (a, b) = ((u % size) as Vertex, (v % size) as Vertex);
        match u / size - v / size {
            0 => base.adjacent(a, b),
            apart => (apart == 1 || apart == copies - 1) && (a == b || base.adjacent(a, b)),
        }
    });
    let [best, _] = stabsym_testing::two_best(&graph);
    (graph.shuffled(seed).0, best)
}

fn shuffled_circulant(seed: u64) -> (Graph, Weight) {
    let graph = circulant(&mut fastrand::Rng::with_seed(seed), Weights::positive(seed));
    (graph.shuffled(seed).0, optimum(&graph))
}

#[test]
fn the_bounds_are_true_under_transitive_and_intransitive_groups() {
    // The arguments with one orbit and with several, and those that reach the optimum.
    let (mut transitive, mut intransitive, mut tight) = (0, 0, 0);
    for seed in seeds(60) {
        let (graph, best) = match seed % 3 {
            0 => shuffled_circulant(seed / 3),
            1 => ring_of_copies(seed / 3),
            _ => {
                let case = Case::new(seed / 3, Weights::positive(seed / 15));
                (case.graph, case.best)
            }
        };
        let cutoff = [0, best - 1][seed as usize % 2];
        let (bound, argument) = bound("subgraphs", &graph, cutoff, 60 * MILLI);
        assert!(bound >= best, "seed {seed}: {argument:?}");
        if let Some(argument) = argument {
            let is_transitive = matches!(argument.reason, Reason::Average { orbits: 1, .. });
            transitive += usize::from(is_transitive);
            intransitive += usize::from(!is_transitive);
            tight += usize::from(argument.bound == best);
        }
    }
    let counts = [transitive, intransitive, tight];
    assert!(counts.iter().all(|&count| count >= 6), "{counts:?}");
}

/// Cliques give neither of these bounds.
#[test]
fn it_finds_the_arguments_for_a_packing_design_and_a_torus() {
    let design = Family::ConstantWeight {
        length: 11,
        distance: 4,
        weight: 4,
    };
    let torus = Family::CyclePower {
        length: 9,
        power: 3,
    };
    for (family, best) in [(design, 35), (torus, 81)] {
        let graph = family.graph().unwrap().shuffled(1).0;
        let (_, argument) = bound("subgraphs", &graph, best, 5000 * MILLI);
        let argument = argument.unwrap();
        assert_eq!(argument.bound, best);
        let sentence = argument.sentence(graph.n(), "stable set", &Weight::to_string);
        let ending = format!(", and the group is transitive, so no stable set is above {best}");
        assert!(sentence.starts_with("a subgraph of ") && sentence.ends_with(&ending));
    }
}

#[test]
fn the_search_by_subsets_reaches_the_optimum_and_no_less() {
    let mut closed = [0, 0];
    for seed in seeds(24) {
        let graph = small_distance_graph(&mut fastrand::Rng::with_seed(seed));
        let [best, _] = stabsym_testing::two_best(&graph);
        let cutoff = [0, best - 1][seed as usize % 2];
        let (bound, argument) = bound("subsets", &graph.shuffled(seed).0, cutoff, 200 * MILLI);
        assert!(bound >= best, "seed {seed}: {argument:?}");
        let has_acted = argument.is_some_and(|argument| argument.bound == best);
        closed[usize::from(graph.has_equal_weights())] += usize::from(has_acted);
    }
    assert!(closed.iter().all(|&count| count >= 3), "{closed:?}");
}

/// Small graphs in a row, with a few edges between neighbours.
fn loosely_joined(seed: u64) -> (Graph, Weight) {
    const SIZE: usize = 12;
    let rng = &mut fastrand::Rng::with_seed(seed);
    let count = rng.usize(5..=7);
    let block = symmetric_graph(seed, SIZE, Weights::positive(seed));
    let size = block.n();
    let is_link: Vec<bool> = (0..size * size).map(|_| rng.u8(..100) < 3).collect();
    let graph = graph_where(block.weights().repeat(count), |u, v| {
        match u / size - v / size {
            0 => block.adjacent((u % size) as Vertex, (v % size) as Vertex),
            apart => apart == 1 && is_link[u % size * size + v % size],
        }
    });
    let [best, _] = stabsym_testing::two_best(&graph);
    (graph.shuffled(seed).0, best)
}

#[test]
fn the_sum_over_regions_is_a_true_bound_and_often_tight() {
    let mut closed = 0;
    for seed in seeds(100) {
        let (graph, best) = loosely_joined(seed);
        let (bound, _) = bound(
            "regions",
            &graph,
            [0, best - 1][seed as usize % 2],
            100 * MILLI,
        );
        assert!(bound >= best, "seed {seed}");
        let (before, _) = self::bound("none", &graph, 0, 0);
        closed += usize::from(bound == best && before > best);
    }
    assert!(closed > 15, "{closed}");
}
