//! Proofs of seeded graphs, which VeriPB checks. Without it, they are only written.

use std::io::Write;
use std::path::Path;
use std::sync::{Arc, OnceLock};
use std::{env, fs};

use fastrand::Rng;
use tempfile::TempDir;

use super::Prover;
use super::lp_cover::{CliqueLp, images};
use super::question::model_of;
use crate::error::Result;
use crate::graph::families::Family;
use crate::graph::{Graph, Vertex, Weight};
use crate::proof::checker::{self, INSTALLATION};
use crate::proof::{Files, Proof, ProvenBounds, Step, Steps};
use crate::search::tree::orbital::pool_of;
use crate::search::tree::provable::Prices;
use crate::solver::{Run, solve};
use crate::stop::Stop;
use crate::symmetry::Group;
use crate::task::{Options, Problem, Settings, Status};
use crate::testing::{Weights, cycle, graph_where, optimum, seeds, symmetric_graph};

const RULES: [&str; 6] = [
    "domination",
    "unconfined",
    "twins",
    "simplicial",
    "folding",
    "persistency",
];

/// With these, automorphisms are used wherever there are any: on all vertices, or on the candidates.
const FREE: Prices = Prices {
    edge: 0,
    stray_edge: 1,
};
const FREE_ON_CANDIDATES: Prices = Prices {
    edge: 1,
    stray_edge: 0,
};
/// With these, both kinds occur, and some orbits are searched vertex by vertex.
const CHEAP: Prices = Prices {
    edge: 2,
    stray_edge: 2,
};
/// Brute force takes up to so many vertices.
const SMALL: usize = 48;
/// A limit that no proof here reaches.
const AMPLE: u64 = 1 << 30;

/// Whether VeriPB is there. `scripts/test-proofs` insists on it.
fn has_checker() -> bool {
    static HAS: OnceLock<bool> = OnceLock::new();
    *HAS.get_or_init(|| {
        let has = std::process::Command::new("veripb").arg("--version").output().is_ok();
        assert!(has || env::var_os("STABSYM_NEEDS_VERIPB").is_none(), "VeriPB is missing");
        if !has {
            // The test runner hides what `eprintln!` prints.
            let note = format!(
                "note: `veripb` is not on the PATH, so the tests leave out checking the proofs. \
                 `scripts/test-proofs` runs them, and so does this command after `{INSTALLATION}`.\n"
            );
            std::io::stderr().write_all(note.as_bytes()).unwrap();
        }
        has
    })
}

/// Options for one thread, with only the reductions `rules`, and these further settings.
fn options(rules: &[&str], more: &str) -> Options {
    let switch = |rule: &&str| {
        let value = if rules.contains(rule) {
            "TRUE"
        } else {
            "FALSE"
        };
        format!("stabsym/reduce/{rule} = {value}\n")
    };
    let text = RULES.iter().map(switch).collect::<String>() + more;
    Options::default()
        .threads(1)
        .settings(Settings::default().with(&text).unwrap())
}

/// A proof in a folder of its own.
struct Written {
    folder: TempDir,
    files: Files,
    proof: Proof,
    steps: Option<Steps>,
}

/// The best stable set or clique that a plain solve finds, and its weight.
fn best_set(graph: &Graph, options: &Options) -> (Vec<Vertex>, Weight) {
    let mut plain = Options::default().threads(1).problem(options.problem);
    plain.barred.clone_from(&options.barred);
    let run = Run::new(graph, &plain).unwrap();
    run.solve().unwrap();
    let mut set = run.answer().unwrap().set;
    if options.problem == Problem::VertexCover {
        set = graph.others(&set);
    }
    let weight = graph.weight_of(&set);
    (set, weight)
}

/// Writes a proof of `claim`, a set and a bound, that may take `limit` bytes.
fn write_claim(
    graph: &Graph,
    options: &Options,
    prices: Prices,
    limit: u64,
    claim: (Vec<Vertex>, Weight),
) -> Result<Written> {
    let folder = TempDir::new().unwrap();
    let name = folder.path().join("graph.1");
    let proof = Proof::new(&name).limit(limit);
    let mut prover = Prover::if_wanted(graph, &options.clone().proof(&proof))?.unwrap();
    prover.prices = prices;
    let steps = prover.around(|| Ok(claim))?;
    Ok(Written {
        folder,
        files: Files::named(&name),
        proof,
        steps,
    })
}

fn write_within(graph: &Graph, options: &Options, prices: Prices, limit: u64) -> Written {
    write_claim(graph, options, prices, limit, best_set(graph, options)).unwrap()
}

fn write(graph: &Graph, options: &Options, prices: Prices) -> Written {
    write_within(graph, options, prices, AMPLE)
}

impl Written {
    fn range(&self) -> (Weight, Weight) {
        let ProvenBounds { value, bound } = self.proof.bounds().unwrap();
        (value.floor_at(0), bound.floor_at(0))
    }

    /// VeriPB's verdict, with every deletion checked.
    fn verdict(&self, graph: &Graph, options: &Options) -> Result<ProvenBounds> {
        let model = model_of(graph, options)?;
        checker::check(&self.files, &model, &["--force-checked-deletion"])
    }

    /// Checks that VeriPB agrees with what the proof says of itself, and returns the steps.
    fn verify(self, graph: &Graph, options: &Options, name: &str) -> Steps {
        if has_checker() {
            let verdict = self.verdict(graph, options);
            let agrees = verdict.as_ref().ok() == Some(&self.proof.bounds().unwrap());
            assert!(agrees, "{name}: {verdict:?}, in {:?}", self.folder.keep());
        }
        self.steps.unwrap()
    }
}

/// The seeds of a test that checks `count` proofs. Few are written where none is checked.
fn cases(count: u64) -> std::ops::Range<u64> {
    seeds(if has_checker() { count } else { count / 4 })
}

/// Proves the optimum of each seed's graph, as each problem in turn, and sees that all `wanted`
/// steps occur.
fn prove_all(count: u64, wanted: &[Step], case: impl Fn(u64) -> (Graph, Options)) {
    let mut seen = Steps::new();
    for seed in cases(count) {
        let (graph, options) = case(seed);
        let best = (graph.n() <= SMALL).then(|| optimum(&graph));
        let problem = Problem::ALL[(seed % 7 % 3) as usize];
        let graph = if problem == Problem::Clique {
            graph.complement()
        } else {
            graph
        };
        let options = options.problem(problem).seed(seed);
        let prices = [FREE, FREE_ON_CANDIDATES, CHEAP][seed as usize % 3];
        let proof = write(&graph, &options, prices);
        let best = best.map_or(proof.range().0, |best| match problem {
            Problem::VertexCover => graph.weights().iter().sum::<Weight>() - best,
            _ => best,
        });
        assert_eq!(proof.range(), (best, best), "seed {seed}");
        seen.extend(proof.verify(&graph, &options, &format!("seed {seed}")));
    }
    if has_checker() {
        for step in wanted {
            assert!(seen.contains_key(step), "no proof has a step {step:?}");
        }
    }
}

fn graph_of(seed: u64, vertices: usize) -> Graph {
    symmetric_graph(seed, vertices, Weights::of_seed(seed, 4))
}

#[test]
fn each_reduction_alone() {
    let steps: [&[Step]; 6] = [
        &[Step::Domination, Step::Weightless],
        &[Step::Unconfined],
        &[Step::Twin],
        &[Step::Neighbourhood, Step::Simplicial, Step::Transfer],
        &[Step::Folding],
        &[Step::Persistency],
    ];
    for (rule, wanted) in RULES.iter().zip(steps) {
        prove_all(40, wanted, |seed| {
            (graph_of(seed, 30), options(&[rule], ""))
        });
    }
}

#[test]
fn any_mix_of_steps() {
    prove_all(80, &[Step::Folding, Step::Orbit, Step::Clause], |seed| {
        let rng = &mut Rng::with_seed(seed);
        let rules: Vec<&str> = RULES.into_iter().filter(|_| rng.u8(..4) > 0).collect();
        let method = ["a", "a", "b", "c", "l"][rng.usize(..5)];
        let options = options(&rules, &format!("stabsym/method = {method}"));
        (graph_of(seed, rng.usize(10..48)), options)
    });
}

#[test]
fn isomorphic_components() {
    prove_all(20, &[Step::Copy], |seed| {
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
    prove_all(8, &[Step::Domination], |seed| {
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
        Step::Node,
        Step::Conflict,
        Step::Orbit,
        Step::Permutation,
        Step::CliqueCover,
        Step::Component,
        Step::Copy,
    ];
    prove_all(80, &wanted, |seed| {
        (graph_of(seed, 45), options(&[], "stabsym/method = b"))
    });
}

/// A graph on the numbers modulo `n`, whose weights repeat with a period that divides `n`.
fn circulant(seed: u64, n: usize, density: f64) -> Graph {
    let rng = &mut Rng::with_seed(seed);
    let is_step: Vec<bool> = (0..=n / 2).map(|_| rng.f64() < density).collect();
    let pattern = [0; 2].map(|_| Weights::positive(seed).draw(rng));
    let weights = (0..n).map(|v| pattern[v % (2 - n % 2)]).collect();
    let graph = graph_where(weights, |u, v| {
        is_step[u.abs_diff(v).min(n - u.abs_diff(v))]
    });
    graph.shuffled(seed).0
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
    let wanted = [Step::FailedLiteral, Step::LocalPermutation];
    prove_all(16, &wanted, |seed| {
        let graph = match seed % 4 {
            0 => ternary_code(),
            1 => circulant(seed, 90 + seed as usize % 9, 0.6),
            _ => circulant(seed, 70 + seed as usize % 9, 0.2),
        };
        (graph, options(&[], "stabsym/method = b"))
    });
}

#[test]
fn sst_presolving_and_lp_duals() {
    let wanted = [Step::SstDeletion, Step::SstAddition];
    prove_all(40, &wanted, |seed| {
        (graph_of(seed, 36), options(&[], "stabsym/method = l"))
    });
    let without_sst = "stabsym/method = l\npresolving/sst/passes = 0";
    prove_all(40, &[Step::LpDual], |seed| {
        let graph = if seed % 2 == 0 {
            graph_of(seed, 36)
        } else {
            circulant(seed, 31, 0.3)
        };
        (graph, options(&[], without_sst))
    });
}

#[test]
fn the_clique_coclique_bound() {
    // Four neighbours on a ring of 31 are a clique. No partition has fewer than eight.
    let graph = graph_where(vec![1; 31], |u, v| !(4..28).contains(&u.abs_diff(v)));
    let rng = &mut Rng::with_seed(0);
    let pool = pool_of(&Group::of(&graph, &|| false).unwrap(), rng);
    let cliques = images(&[0, 1, 2, 3], &pool, rng);
    let mut lp = CliqueLp::new(&graph, cliques, &Stop::default()).unwrap();
    assert_eq!(lp.round(&mut |_| true).unwrap().unwrap().bound(&graph), 7);

    let options = options(&[], "stabsym/method = l\npresolving/sst/passes = 0");
    let proof = write(&graph, &options, FREE);
    assert_eq!(proof.range(), (7, 7));
    assert!(
        proof
            .verify(&graph, &options, "the ring")
            .contains_key(&Step::LpDual)
    );
}

#[test]
fn clause_learning() {
    prove_all(40, &[Step::Clause, Step::Counter], |seed| {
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
        let graph = circulant(seed, 50, 0.2);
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
        let error = model.confirm(&path.files.model).unwrap_err().to_string();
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
