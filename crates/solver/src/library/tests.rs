//! The calls on an instance, against brute force on its own decimals and loops.

use std::ops::ControlFlow::{Break, Continue};
use std::panic::{AssertUnwindSafe, catch_unwind};

use fastrand::Rng;
use stabsym_base::decimal::Decimal;
use stabsym_formats::Hints;
use stabsym_testing::{self as testing, Weights, seeds};

use crate::instance::{Instance, read};
use crate::{Listing, Options, Problem, Status};

const VERTICES: usize = 10;

/// A symmetric graph with a loop or two, and weights in quarters.
fn instance(seed: u64) -> Instance {
    let graph = testing::symmetric_graph(seed, VERTICES, Weights::of_seed(seed, 3));
    let rng = &mut Rng::with_seed(seed);
    let loops = [(); 2].map(|()| rng.usize(..graph.n())).map(|v| (v, v));
    let edges = graph.edges().map(|(u, v)| (u as usize, v as usize));
    let weights = graph.weights().iter().map(|&weight| weight as f64 / 4.0);
    let instance = Instance::from_edges(graph.n(), edges.chain(loops)).unwrap();
    instance.with_weights(weights).unwrap()
}

/// The values of all sets that solve `problem` where loops count, the best first.
fn values(instance: &Instance, problem: Problem) -> Vec<Decimal> {
    let n = instance.graph().vertex_count();
    let edges: Vec<_> = instance.edges().collect();
    let solves = |set: &Vec<usize>| {
        let inside = |&(u, v): &(usize, usize)| set.contains(&u) && set.contains(&v);
        let joined = |&u: &usize| {
            set.iter()
                .all(|&v| u > v || edges.contains(&(u, v)) == (u < v))
        };
        match problem {
            Problem::StableSet => !edges.iter().any(inside),
            Problem::Clique => set.iter().all(joined),
            Problem::VertexCover => edges
                .iter()
                .all(|(u, v)| set.contains(u) || set.contains(v)),
        }
    };
    let sets = (0..1 << n).map(|mask| (0..n).filter(|v| mask >> v & 1 == 1).collect());
    let mut values: Vec<_> = sets
        .filter(solves)
        .map(|set| instance.value_of(&set))
        .collect();
    values.sort();
    if problem != Problem::VertexCover {
        values.reverse();
    }
    values
}

#[test]
fn solving_and_listing_keep_decimals_and_loops() {
    for seed in seeds(20) {
        let instance = instance(seed);
        for problem in Problem::ALL {
            let values = values(&instance, problem);
            let options = Options::default().problem(problem).forbid_loops();
            let outcome = instance.solve(&options, |_| Continue(())).unwrap();
            assert_eq!(outcome.status, Status::Optimal);
            assert_eq!([&outcome.value, &outcome.bound], [&values[0]; 2], "{seed}");

            let cut = options.clone().decimal_cutoff(values[0].clone());
            let outcome = instance.solve(&cut, |_| Continue(())).unwrap();
            assert_eq!(
                (outcome.status, &outcome.bound),
                (Status::Cutoff, &values[0])
            );

            let census = instance.enumerate(&options, &Listing::default(), |_| Continue(()));
            let optimal = values.iter().filter(|&value| value == &values[0]).count();
            assert_eq!(census.unwrap().count, optimal.into(), "{seed} {problem:?}");
        }
    }
}

#[test]
fn a_whole_cutoff_is_on_the_scale_of_the_given_weights() {
    let single = Instance::from_edges(1, [])
        .unwrap()
        .with_weights([1.5])
        .unwrap();
    let status = |cutoff| {
        let outcome = single.solve(&Options::default().cutoff(cutoff), |_| Continue(()));
        outcome.unwrap().status
    };
    assert_eq!([status(1), status(2)], [Status::Optimal, Status::Cutoff]);
}

#[test]
fn presolving_keeps_the_optimum_and_leads_back() {
    let mut changes = 0;
    for seed in seeds(30) {
        let instance = instance(seed);
        let presolved = instance
            .presolve(&Options::default().forbid_loops())
            .unwrap();
        changes += presolved.deleted + presolved.added;
        let outcome = presolved
            .instance
            .solve(&Options::default(), |_| Continue(()));
        let left = outcome.unwrap().vertices;
        let set: Vec<usize> = left.iter().map(|&v| presolved.originals[v]).collect();
        assert_eq!(
            instance.value_of(&set),
            values(&instance, Problem::StableSet)[0]
        );
        assert!(
            !instance
                .edges()
                .any(|(u, v)| set.contains(&u) && set.contains(&v))
        );
        assert!(
            left.iter()
                .zip(&set)
                .all(|(&v, &u)| presolved.instance.id(v) == instance.id(u))
        );
    }
    assert!(changes > 0);
}

#[test]
fn the_group_keeps_barred_loops_and_unrounded_weights() {
    let order = |instance: &Instance, options| {
        let group = instance.symmetry(&options).unwrap().unwrap();
        group.order.to_string()
    };
    let looped = Instance::from_edges(3, [(0, 0)]).unwrap();
    assert_eq!(order(&looped, Options::default()), "6");
    assert_eq!(order(&looped, Options::default().forbid_loops()), "2");
    let close = looped.with_weights(["1e30", "0.1", "0.2"]).unwrap();
    assert_eq!(close.graph.weight(1), close.graph.weight(2));
    assert_eq!(order(&close, Options::default()), "1");
}

#[test]
fn written_files_come_back_the_same() {
    let folder = tempfile::tempdir().unwrap();
    let names = ["a b", "\"", "", "c", "(0, 1)", "ü\n", "7", "07", "#", "7.0"];
    let numbers = [5, -3, 0, 1i64 << 60, 2, 9, 8, 7, 6, 4];
    let described = |instance: &Instance| {
        let id = |v| format!("{:?}", instance.id(v));
        let vertices = 0..instance.graph().vertex_count();
        let weights = vertices.map(|v| format!("{} {}", id(v), instance.value_of(&[v])));
        let edges = instance.edges().flat_map(|(u, v)| [(u, v), (v, u)]);
        let edges = edges.map(|(u, v)| format!("{} to {}", id(u), id(v)));
        let mut lines: Vec<String> = weights.chain(edges).collect();
        lines.sort();
        lines
    };
    for seed in seeds(6) {
        let plain = instance(seed);
        let n = plain.graph().vertex_count();
        let cases = [
            ("names.json", plain.clone().with_ids(&names[..n])),
            ("numbers.json", plain.clone().with_ids(&numbers[..n])),
            ("counted.col", plain.with_ids(1..=n)),
        ];
        for (name, written) in cases {
            let written = written.unwrap();
            let path = folder.path().join(name);
            written.write(&path).unwrap();
            let back = read(&path, &Hints::default()).unwrap();
            assert_eq!(described(&back), described(&written), "{name}");
            assert_eq!(back.warnings(), [""; 0]);
        }
    }
}

#[test]
fn a_callback_stops_the_solve_by_breaking_or_panicking() {
    let rng = &mut Rng::with_seed(0);
    let pairs = (0..600).flat_map(|u| (0..u).map(move |v| (u, v)));
    let hard = Instance::from_edges(600, pairs.filter(|_| rng.u8(..10) == 0)).unwrap();
    let options = Options::default().threads(1);
    let outcome = hard.solve(&options, |_| Break(())).unwrap();
    assert_eq!(outcome.status, Status::Interrupted);
    assert!(Decimal::from(0) < outcome.value && outcome.value < outcome.bound);
    let panicking = AssertUnwindSafe(|| hard.solve(&options, |_| panic!("as planned")));
    assert!(catch_unwind(panicking).is_err());
}

#[test]
fn every_call_obeys_the_memory_limit() {
    let ring = Instance::from_edges(101, (0..101).map(|v| (v, (v + 1) % 101))).unwrap();
    for (bytes, is_reached) in [(1, true), (1 << 50, false)] {
        let options = &Options::default().threads(1).memory_limit(bytes);
        let limit = is_reached.then_some(Status::MemoryLimit);
        let outcome = ring.solve(options, |_| Continue(())).unwrap();
        assert_eq!(outcome.status, limit.unwrap_or(Status::Optimal));
        assert!(outcome.value <= 50.into() && outcome.bound >= 50.into());
        let solution = crate::solve(ring.graph(), options).unwrap();
        assert_eq!(solution.status, outcome.status);
        let census = ring.enumerate(options, &Listing::default(), |_| Continue(()));
        assert_eq!(census.unwrap().stopped_by, limit);
        assert_eq!(ring.symmetry(options).unwrap().is_none(), is_reached);
        assert_eq!(ring.presolve(options).unwrap().deleted == 0, is_reached);
    }
}

#[test]
#[cfg(target_os = "linux")]
fn reading_a_named_pipe_waits_for_its_writer_unless_it_is_stopped() {
    use std::sync::Arc;
    use std::time::Duration;

    let folder = tempfile::tempdir().unwrap();
    let pipe = &folder.path().join("pipe");
    let made = std::process::Command::new("mkfifo").arg(pipe).status();
    assert!(made.unwrap().success());
    let read = |options: Options| Instance::read(pipe, &Hints::default(), &options);
    let free = Options::default;
    for (options, status) in [
        (free().time_limit(Duration::ZERO), Status::TimeLimit),
        (free().interrupt(Arc::new(true.into())), Status::Interrupted),
    ] {
        assert!(matches!(read(options), Err(crate::Error::Stopped(it)) if it == status));
    }
    std::thread::scope(|scope| {
        scope.spawn(|| std::fs::write(pipe, "p edge 3 1\ne 1 2\n").unwrap());
        assert_eq!(read(free()).unwrap().graph().vertex_count(), 3);
    });
}

#[test]
fn a_limit_in_the_settings_is_no_interrupt() {
    let code = read("instances/1et.256.col", &Hints::default()).unwrap();
    let settings = crate::Settings::load("paper-default").unwrap();
    let options = Options::default().settings(settings.with("limits/nodes = 1").unwrap());
    let outcome = code.solve(&options, |_| std::ops::ControlFlow::Continue(()));
    assert_eq!(outcome.unwrap().status, Status::OtherLimit);
}
