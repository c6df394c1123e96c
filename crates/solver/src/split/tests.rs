use fastrand::Rng;
use stabsym_algorithms::search::tree::Subtree;
use stabsym_base::graph::families::Family;
use stabsym_base::graph::{Bits, Graph, Vertex, Weight};
use stabsym_base::stop::Stop;
use stabsym_testing::{
    BARE, Weights, cycle, distance_graph, optimum, seeds, symmetric_graph, two_best,
};

use super::frontier::Frontier;
use super::{SortedComponent, Subproblem, conquer, divide, repack};
use crate::solver::solve;
use crate::task::{Component, Context, Options, Settings, Status};

fn options(lines: &str, stop: Stop) -> Options {
    let settings = Settings::default().with(lines).unwrap();
    Options {
        settings,
        stop,
        in_parts: true,
        ..Options::default().threads(1)
    }
}

fn whole(graph: &Graph, bound: Weight) -> Subproblem {
    Subproblem {
        component: 0,
        taken: Vec::new(),
        candidates: Bits::full(graph.n()).to_vec(),
        edges: Vec::new(),
        bound,
        symmetry: 1.0,
        work: 1e18,
        guessed: true,
    }
}

fn on(candidates: impl IntoIterator<Item = Vertex>, edges: Vec<(Vertex, Vertex)>) -> Subtree {
    let candidates = candidates.into_iter().collect();
    Subtree {
        taken: Vec::new(),
        candidates,
        edges,
        symmetry: 1.0,
    }
}

/// The weight of the best set in `subproblem`.
fn best_in(component: &SortedComponent, subproblem: &Subproblem) -> Weight {
    component.taken_weight(subproblem) + optimum(&component.graph_of(subproblem))
}

#[test]
fn branching_keeps_the_further_edges_that_a_bound_rests_on() {
    let context = Context::new(&options("", Stop::default())).unwrap();
    let mut with_edges = 0;
    for seed in seeds(100) {
        let rng = &mut Rng::with_seed(seed);
        let graph = symmetric_graph(seed, 24, Weights::positive(seed));
        let strangers: Vec<_> = graph
            .complement()
            .edges()
            .filter(|_| rng.u8(..3) == 0)
            .collect();
        let mut parent = whole(&graph, 0).narrowed(on(graph.vertices(), strangers));
        let components = [SortedComponent::new(graph, rng.bool())];
        parent.bound = best_in(&components[0], &parent);
        // A short search is branched on as the search would, and a long one is halved.
        (parent.work, parent.guessed) = [(1e6, false), (1e18, true)][rng.usize(..2)];

        let children = repack(&context, &components, vec![vec![parent.clone()]]).concat();
        let mut best = components[0].incumbent.value();
        for child in &children {
            assert!(best_in(&components[0], child) <= child.bound, "seed {seed}");
            best = best.max(best_in(&components[0], child));
            with_edges += usize::from(child.size() < parent.size() && !child.edges.is_empty());
        }
        assert_eq!(best, parent.bound, "seed {seed}");
    }
    assert!(with_edges > 100, "{with_edges}");
}

/// The first release could store a bound that only held with edges which it had dropped.
#[test]
fn a_subproblem_with_a_lower_bound_never_stands_in_for_an_isomorphic_one() {
    let context = Context::new(&options("", Stop::default())).unwrap();
    let components = [SortedComponent::new(cycle(12), false)];
    let path =
        |first: Vertex, bound| whole(&cycle(12), bound).narrowed(on(first..first + 5, vec![]));
    for bounds in [[1, 3], [3, 1], [3, 3]] {
        let mut frontier = Frontier::new(&context, &components, &[], 1, 0, Stop::default());
        frontier.add(path(0, bounds[0]));
        frontier.add(path(6, bounds[1]));
        let kept = frontier.into_parts().concat();
        assert_eq!(kept.iter().map(|own| own.bound).collect::<Vec<_>>(), [3]);
    }
}

/// A graph whose search is long enough to be stopped, and its optimum.
fn symmetric_case(seed: u64, rng: &mut Rng) -> (Graph, Weight) {
    let code = |length, distance, weight| Family::ConstantWeight {
        length,
        distance,
        weight,
    };
    let (family, best) = match seed % 6 {
        0 => (Family::Keller { dimension: 4 }, 11),
        1 => (code(11, 6, 5), 11),
        2 => (code(8, 4, 4), 14),
        3 => (
            Family::CyclePower {
                length: 5,
                power: 3,
            },
            10,
        ),
        _ => {
            let graph = distance_graph(rng);
            let [best, _] = two_best(&graph);
            return (graph, best);
        }
    };
    let graph = family.graph().unwrap();
    let unit = Weights::positive(seed / 6).draw(rng);
    let weights = vec![unit; graph.n()];
    (graph.reweighted(weights), unit * best)
}

fn assert_bound_is_true(component: &SortedComponent, subproblem: &Subproblem) {
    let room = subproblem.bound - component.taken_weight(subproblem);
    let options = Options::default().threads(1).cutoff(room);
    let solution = solve(&component.graph_of(subproblem), &options).unwrap();
    assert_eq!(solution.status, Status::Cutoff);
}

/// Stops the work at seeded points. The first workers start without the others' best sets.
#[test]
fn stopped_subproblems_keep_the_optimum_and_true_bounds() {
    let (mut with_edges, mut isomorphic, mut cut_short) = (0, 0, 0);
    for seed in seeds(24) {
        let rng = &mut Rng::with_seed(seed);
        let (graph, best) = symmetric_case(seed, rng);
        let lines = [BARE, "stabsym/localsearch = FALSE"][rng.usize(..2)];
        let unstopped = options(lines, Stop::default());
        let division = divide(&graph.shuffled(seed).0, &unstopped, rng.usize(1..6)).unwrap();
        let [component] = &division.components[..] else {
            continue;
        };
        isomorphic += division.isomorphic;

        let mut open = division.parts.concat();
        let mut found = component.incumbent.value();
        for step in 0.. {
            // The largest are the likeliest to be stopped halfway.
            open.sort_by_key(Subproblem::size);
            let Some(mut subproblem) = open.pop() else {
                break;
            };
            with_edges += usize::from(!subproblem.edges.is_empty());
            let mut stop = Stop::default();
            if step < 8 {
                assert_bound_is_true(component, &subproblem);
                // So long an estimate sends even a small subproblem to the engines.
                subproblem.work = 1e7;
                subproblem.guessed = false;
                let set_up = Component::new(component.graph_of(&subproblem)).scan_work() * 2;
                stop = Stop::after_work(set_up + rng.u64(..200_000));
            }
            let context = Context::new(&Options {
                stop,
                ..unstopped.clone()
            })
            .unwrap();
            let worker = [SortedComponent::new(
                component.graph.clone(),
                component.resort,
            )];
            // Later ones hear of the best weight, which keeps their searches short.
            worker[0]
                .incumbent
                .cut_off(if step < 8 { 0 } else { found });
            let rest = conquer(&context, &worker[0], &subproblem).unwrap();
            cut_short += usize::from(rest.len() > 1);
            if step % 2 == 0 {
                open.extend(rest);
            } else {
                open.extend(repack(&context, &worker, vec![rest]).concat());
            }
            found = found.max(worker[0].incumbent.value());
        }
        assert_eq!(division.way_back.total([found]), best, "seed {seed}");
    }
    let counts = [with_edges, isomorphic, cut_short];
    assert!(counts.iter().all(|&count| count >= 10), "{counts:?}");
}
