//! Proofs of seeded graphs, which VeriPB checks. Without it, they are only written.

mod harness;

use std::fs;
use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use fastrand::Rng;
use stabsym_algorithms::fixtures::generators_of;
use stabsym_algorithms::reduce::sst;
use stabsym_base::graph::families::Family;
use stabsym_base::graph::{Graph, Vertex, Weight};
use stabsym_base::stop::Stop;
use stabsym_scip::lp::CliqueLp;
use stabsym_testing::{Weights, circulant_of, cycle, graph_where, symmetric_graph};
use tempfile::TempDir;

use self::harness::{
    AMPLE, FREE, RULES, cases, has_checker, options, prove_all, write, write_claim, write_within,
};
use super::component::images;
use super::presolving;
use super::question::model_of;
use crate::proof::{Budget, Files, FractionalCover, Proof, ProofLog, StepKind, checker};
use crate::solver::solve;
use crate::task::{Context, Options, Problem, Status};

fn graph_of(seed: u64, vertices: usize) -> Graph {
    symmetric_graph(seed, vertices, Weights::of_seed(seed, 4))
}

#[test]
fn each_reduction_alone() {
    let steps: [&[StepKind]; 6] = [
        &[StepKind::Domination, StepKind::Weightless],
        &[StepKind::Unconfined],
        &[StepKind::Twin],
        &[
            StepKind::Neighbourhood,
            StepKind::Simplicial,
            StepKind::Transfer,
        ],
        &[StepKind::Folding],
        &[StepKind::Persistency],
    ];
    for (rule, wanted) in RULES.iter().zip(steps) {
        prove_all(40, wanted, |seed| {
            (graph_of(seed, 30), options(&[rule], ""))
        });
    }
}

#[test]
fn any_mix_of_steps() {
    prove_all(
        80,
        &[StepKind::Folding, StepKind::Orbit, StepKind::Clause],
        |seed| {
            let rng = &mut Rng::with_seed(seed);
            let rules: Vec<&str> = RULES.into_iter().filter(|_| rng.u8(..4) > 0).collect();
            let method = ["a", "a", "b", "c", "l"][rng.usize(..5)];
            let options = options(&rules, &format!("stabsym/method = {method}"));
            (graph_of(seed, rng.usize(10..48)), options)
        },
    );
}

#[test]
fn isomorphic_components() {
    prove_all(20, &[StepKind::Copy], |seed| {
        let part = graph_of(seed, 12);
        let n = part.n();
        let weights = part.weights().repeat(2 + seed as usize % 3);
        let are_joined = |u: usize, v: usize| {
            u / n == v / n && part.adjacent((u % n) as Vertex, (v % n) as Vertex)
        };
        let graph = graph_where(weights, are_joined).shuffled(seed).0;
        (graph, options(&RULES[..seed as usize % 2], ""))
    });
}

#[test]
fn domination_on_the_matrix() {
    prove_all(8, &[StepKind::Domination], |seed| {
        // Intervals, most of which overlap.
        let rng = &mut Rng::with_seed(seed);
        let starts: Vec<u32> = (0..120).map(|_| rng.u32(..100)).collect();
        let weights = starts.iter().map(|_| rng.i64(1..3)).collect();
        let graph = graph_where(weights, |u, v| starts[u].abs_diff(starts[v]) < 45);
        (graph, options(&["domination"], ""))
    });
}

#[test]
fn the_search_with_weights_and_orbits() {
    let wanted = [
        StepKind::Node,
        StepKind::Conflict,
        StepKind::Orbit,
        StepKind::Permutation,
        StepKind::CliqueCover,
        StepKind::Component,
        StepKind::Copy,
    ];
    prove_all(80, &wanted, |seed| {
        (graph_of(seed, 45), options(&[], "stabsym/method = b"))
    });
}

/// A shuffled_circulant in a random order, whose weights alternate if `n` is even.
fn shuffled_circulant(seed: u64, n: usize, density: f64) -> Graph {
    let rng = &mut Rng::with_seed(seed);
    let weights = [0; 2].map(|_| Weights::positive(seed).draw(rng));
    circulant_of(rng, n, density, &weights[..2 - n % 2])
        .shuffled(seed)
        .0
}

/// The words of four trits, joined if they differ in fewer than three places.
fn ternary_code() -> Graph {
    graph_where(vec![1; 81], |u, v| {
        let differs = |place: &usize| u / place % 3 != v / place % 3;
        [1, 3, 9, 27].into_iter().filter(differs).count() < 3
    })
}

#[test]
fn deep_searches() {
    let wanted = [StepKind::FailedLiteral, StepKind::LocalPermutation];
    prove_all(16, &wanted, |seed| {
        let graph = match seed % 4 {
            0 => ternary_code(),
            1 => shuffled_circulant(seed, 90 + seed as usize % 9, 0.6),
            _ => shuffled_circulant(seed, 70 + seed as usize % 9, 0.2),
        };
        (graph, options(&[], "stabsym/method = b"))
    });
}

#[test]
fn sst_presolving_and_lp_duals() {
    let wanted = [StepKind::SstDeletion, StepKind::SstAddition];
    prove_all(40, &wanted, |seed| {
        (graph_of(seed, 36), options(&[], "stabsym/method = l"))
    });
    let without_sst = "stabsym/method = l\npresolving/sst/passes = 0";
    prove_all(40, &[StepKind::LpDual], |seed| {
        let graph = if seed % 2 == 0 {
            graph_of(seed, 36)
        } else {
            shuffled_circulant(seed, 31, 0.3)
        };
        (graph, options(&[], without_sst))
    });
}

#[test]
fn the_clique_coclique_bound() {
    // Four neighbours on a ring of 31 are a clique. No partition has fewer than eight.
    let graph = graph_where(vec![1; 31], |u, v| !(4..28).contains(&u.abs_diff(v)));
    let rng = &mut Rng::with_seed(0);
    let cliques = images(&[0, 1, 2, 3], &generators_of(&graph), rng, &|| false);
    let mut lp = CliqueLp::new(&graph, &cliques, &Stop::default()).unwrap();
    let cover = FractionalCover {
        cliques: lp.round(&mut |_| true).unwrap().unwrap(),
        denominator: CliqueLp::DENOMINATOR,
    };
    assert_eq!(cover.bound(&graph), 7);

    let options = options(&[], "stabsym/method = l\npresolving/sst/passes = 0");
    let proof = write(&graph, &options, FREE);
    assert_eq!(proof.range(), (7, 7));
    assert!(
        proof
            .verify(&graph, &options, "the ring")
            .contains_key(&StepKind::LpDual)
    );
}

#[test]
fn clause_learning() {
    prove_all(40, &[StepKind::Clause, StepKind::Counter], |seed| {
        (
            symmetric_graph(seed, 40, Weights::Unit),
            options(&[], "stabsym/method = c"),
        )
    });
}

fn torus() -> Graph {
    Family::CyclePower {
        length: 7,
        power: 2,
    }
    .graph()
    .unwrap()
}

#[test]
fn the_smallest_graphs_and_loops() {
    for n in 0..4 {
        for problem in Problem::ALL {
            let graph = Graph::new(n, (1..n).map(|v| (0, v))).unwrap();
            let mut options = Options::default().threads(1).problem(problem);
            write(&graph, &options, FREE).verify(&graph, &options, "a star");
            options.barred = (1..n as Vertex).collect();
            let proof = write(&graph, &options, FREE);
            let best = if problem == Problem::VertexCover {
                n - n.min(1)
            } else {
                n.min(1)
            };
            assert_eq!(proof.range(), (best as Weight, best as Weight));
            proof.verify(&graph, &options, "a star with loops");
        }
    }
}

#[test]
fn a_stopped_run_proves_weaker_bounds() {
    let mut weaker = 0;
    for seed in cases(40) {
        let graph = shuffled_circulant(seed, 50, 0.2);
        let method = ["b", "c", "a"][seed as usize % 3];
        let mut options = options(&RULES, &format!("stabsym/method = {method}"));
        options.stop = Stop::after_work(Rng::with_seed(seed).u64(..400_000) * (seed % 4));
        let proof = write(&graph, &options, FREE);
        let (value, bound) = proof.range();
        assert!(value <= bound, "seed {seed}");
        weaker += u64::from(value < bound);
        proof.verify(&graph, &options, &format!("seed {seed}"));
    }
    assert!(weaker > 0);

    let graph = torus();
    let interrupted = Options::default().interrupt(Arc::new(true.into()));
    write(&graph, &interrupted, FREE).verify(&graph, &interrupted, "stopped at once");
}

#[test]
fn a_proof_beyond_its_limit_leaves_no_file() {
    let (graph, options) = (torus(), options(&[], ""));
    let whole = write(&graph, &options, FREE);
    let size = |path: &Path| fs::metadata(path).unwrap().len();
    let (model, proof) = (size(&whole.files.model), size(&whole.files.proof));
    assert_eq!(
        write_within(&graph, &options, FREE, model + proof).range(),
        (10, 10)
    );
    for limit in [0, model - 1, model + proof / 2, model + proof - 1] {
        let cut = write_within(&graph, &options, FREE, limit);
        assert!(
            cut.proof
                .bounds()
                .unwrap_err()
                .to_string()
                .contains("limit")
        );
        assert_eq!(fs::read_dir(cut.folder.path()).unwrap().count(), 0);
    }
}

fn long_ring(n: usize) -> Graph {
    Graph::new(n, (0..n).map(|v| (v, (v + 1) % n))).unwrap()
}

#[test]
fn a_model_beyond_the_memory_limit_is_refused_before_it_is_built() {
    let folder = TempDir::new().unwrap();
    let proof = Proof::new(folder.path().join("ring")).limit(u64::MAX);
    let options = Options::default()
        .problem(Problem::Clique)
        .memory_limit(8 << 30);
    let solution = solve(&long_ring(30_000), &options.proof(&proof)).unwrap();
    assert_eq!((solution.status, solution.value), (Status::Optimal, 2));

    let cause = proof.bounds().unwrap_err().to_string();
    assert!(
        cause.contains("449955000 constraints") && cause.contains("memory"),
        "{cause}"
    );
    assert!(proof.is_given_up() && !proof.is_over_limit());
    assert_eq!(
        (proof.bytes(), fs::read_dir(folder.path()).unwrap().count()),
        (0, 0)
    );
}

#[test]
fn a_stop_ends_the_writing_of_a_model() {
    let (graph, folder) = (long_ring(3000), TempDir::new().unwrap());
    let model = model_of(&graph, &Options::default().problem(Problem::Clique)).unwrap();
    let proof = Proof::new(folder.path().join("ring"));
    let log = ProofLog::new(&model, proof.start().unwrap(), &|| proof.bytes() > 0);
    assert!(log.err().unwrap().to_string().contains("stopped"));
    assert!(proof.bytes() < model.least_bytes() / 50);
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 0);
}

#[test]
fn only_a_model_that_is_cheap_beside_the_limits_goes_before_the_solve() {
    let graph = long_ring(1000);
    let goes_first = |problem: Problem, stop: &Stop| {
        let model = model_of(&graph, &Options::default().problem(problem)).unwrap();
        Budget::new(stop).before_solve(&model).is_some()
    };
    let free = Stop::default();
    assert!(goes_first(Problem::StableSet, &free));
    assert!(!goes_first(Problem::Clique, &free));
    assert!(!goes_first(Problem::StableSet, &free.within_seconds(0.001)));
    assert!(!goes_first(
        Problem::StableSet,
        &free.within_memory(1 << 20)
    ));
}

#[test]
fn a_proof_that_is_halted_in_presolving_still_concludes() {
    // The leader's followers are all other vertices, and the second leader gives new edges.
    let (graph, options) = (cycle(8), options(&[], ""));
    let model = model_of(&graph, &options).unwrap();
    let context = Context::new(&options).unwrap();
    let schreier_trees = presolving::schreier_trees(&context, &graph).unwrap();
    let levels: Vec<_> = schreier_trees.iter().map(presolving::level).collect();
    let (deleted, added) = sst::operations(&graph, graph.n(), &levels, true);
    let mut outcomes = Vec::new();
    for allowed in 0..=schreier_trees.len() + added.len() {
        let folder = TempDir::new().unwrap();
        let name = folder.path().join("ring");
        let sink = Proof::new(&name).start().unwrap();
        let mut log = ProofLog::new(&model, sink, &|| false).unwrap();
        let polls = AtomicUsize::new(0);
        let halt = &|| polls.fetch_add(1, Relaxed) >= allowed;
        let outcome = log.presolve(&schreier_trees, &deleted, &added, halt);
        log.bound_rest_by_weight();
        let bound = log.proven_bound();
        assert_eq!(bound, if outcome.is_some() { 6 } else { 8 });
        log.finish(&[0, 2, 4, 6]).unwrap();
        if has_checker() {
            let proven = checker::check(&Files::named(&name), &model, &[], &Stop::default());
            assert_eq!(proven.unwrap().bound, bound.into());
        }
        outcomes.push(outcome);
    }
    assert_eq!(
        (outcomes[0], outcomes.pop()),
        (None, Some(Some(added.len())))
    );
}

#[test]
fn a_false_claim_of_the_solver_is_found_out() {
    for method in ["b", "c"] {
        let options = options(&[], &format!("stabsym/method = {method}"));
        let written = write_claim(&torus(), &options, FREE, AMPLE, (Vec::new(), 9));
        let error = written.err().unwrap().to_string();
        assert!(error.contains("weight 10"), "{error}");
    }
}

#[test]
fn a_solve_proves_its_cutoff_and_uses_a_proof_once() {
    let (graph, folder) = (torus(), TempDir::new().unwrap());
    let proof = Proof::new(folder.path().join("torus"));
    let options = Options::default().threads(2).cutoff(11).proof(&proof);
    assert_eq!(solve(&graph, &options).unwrap().status, Status::Cutoff);
    assert!(proof.bounds().unwrap().bound <= 11.into());
    let error = solve(&graph, &options).unwrap_err().to_string();
    assert!(error.contains("one solve"), "{error}");
}

#[test]
fn a_model_of_anything_else_is_refused() {
    let (graph, options) = (cycle(5), Options::default());
    let path = &write(&graph, &options, FREE);
    let text = fs::read_to_string(&path.files.model).unwrap();
    let statements: Vec<&str> = text.lines().filter(|line| !line.starts_with('*')).collect();
    assert_eq!(statements.len(), 1 + 5);
    assert_eq!(statements[0], "min: -1 x1 -1 x2 -1 x3 -1 x4 -1 x5 ;");
    assert_eq!(statements[1], "1 ~x1 1 ~x2 >= 1 ;");

    let model = model_of(&graph, &options).unwrap();
    let changed = [
        text.replace("-1 x3", "-2 x3"),
        text.replace("1 ~x4 1 ~x5 >= 1 ;\n", ""),
        text.replace("~x4 1 ~x5", "~x3 1 ~x5"),
        text.clone() + "1 ~x1 >= 1 ;\n",
    ];
    for text in changed {
        fs::write(&path.files.model, text).unwrap();
        let error = model
            .confirm(&path.files.model, &Stop::default())
            .unwrap_err()
            .to_string();
        assert!(error.contains("not the model"), "{error}");
    }
}

#[test]
fn a_falsified_proof_is_rejected() {
    if !has_checker() {
        return;
    }
    let (graph, options) = (torus(), options(&[], "stabsym/method = b"));
    let proof = write(&graph, &options, FREE);
    let text = fs::read_to_string(&proof.files.proof).unwrap();
    let verdict = |changed: String| {
        fs::write(&proof.files.proof, changed).unwrap();
        proof.verdict(&graph, &options)
    };
    assert_eq!(verdict(text.clone()).unwrap().bound, 10.into());

    // The last permutation of the root, with the images of two vertices exchanged.
    let is_permutation =
        |line: &&str| line.starts_with("red") && !line.ends_with(" 0;") && !line.ends_with(" 1;");
    let line = text
        .lines()
        .skip_while(|it| !is_permutation(it))
        .take_while(|it| !it.starts_with("pol"))
        .filter(is_permutation)
        .last()
        .unwrap();
    let mut words: Vec<&str> = line.split(' ').collect();
    let witness = words.iter().position(|&word| word == ":").unwrap();
    words.swap(witness + 2, witness + 4);
    let no_automorphism = text.replace(line, &words.join(" "));

    // A set of nine, and the bound to match.
    let conclusion = text
        .lines()
        .find(|line| line.starts_with("conclusion"))
        .unwrap();
    let smaller = conclusion.replace("-10", "-9").replacen(" x", " ~x", 1);
    let false_bound = text.replace(conclusion, &smaller);

    let assumed = text.replace("output NONE;", "a 1 x1 >= 1;\noutput NONE;");
    let cut_short = text[..text.len() / 2].to_owned();
    for changed in [no_automorphism, false_bound, assumed, cut_short] {
        assert!(verdict(changed).is_err());
    }
}
