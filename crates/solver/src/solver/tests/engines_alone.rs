//! Each engine on graphs that are too large to guess, with nothing to find the answer for it.

use stabsym_base::graph::Weight;
use stabsym_base::stop::Stop;
use stabsym_base::work::{MILLI, Work};
use stabsym_testing::{BARE, Case, Weights, circulant, cycle, optimum, seeds};

use crate::solver::Run;
use crate::task::{EngineKind, Options, Settings, Status};

/// An engine that needs more has its bound checked, and is stopped.
const PATIENCE: Work = 60 * MILLI;

/// Settings without a reduction or a local search.
fn bare(base: &str, lines: &str) -> Settings {
    let lines = format!("{BARE}stabsym/reduce/twins = FALSE\n{lines}");
    Settings::load(base).unwrap().with(&lines).unwrap()
}

/// Solves `count` graphs from nothing, from the second-best value, and from the optimum less one.
/// Every answer must be true, and `engine` must have finished at least `percent` of the runs.
fn assert_solves(
    engine: &str,
    settings: Settings,
    weights: fn(u64) -> Weights,
    count: u64,
    percent: usize,
) {
    let (mut finished, mut runs) = (0, 0);
    for seed in seeds(count) {
        let Case {
            name,
            graph,
            best,
            second_best,
        } = Case::new(seed, weights(seed));
        let mut cutoffs: Vec<Option<Weight>> = vec![None, second_best, Some(best - 1)];
        cutoffs.dedup();
        // The first run's set, if it is optimal, watches over every step of the later ones.
        let mut known = None;
        for cutoff in cutoffs {
            let options = Options {
                settings: settings.clone(),
                cutoff,
                known: known.clone(),
                stop: Stop::after_work(PATIENCE),
                ..Options::default().threads(1)
            };
            let case = format!("{name}, cutoff {cutoff:?}");
            let run = Run::new(&graph, &options).unwrap();
            let answer = run.solve().and_then(|()| run.answer());
            let answer = answer.unwrap_or_else(|error| panic!("{case}: {error}"));
            assert!(
                answer.value <= best && best <= answer.bound,
                "{case}: {answer:?}"
            );
            assert_ne!(answer.status, Status::Cutoff, "{case}");
            if answer.value == best {
                known = Some(answer.set.iter().map(|&v| v as usize).collect());
            }
            let is_proven = answer.status == Status::Optimal;
            finished += usize::from(is_proven && run.figures().finished_by == Some(engine));
            runs += 1;
        }
    }
    assert!(
        100 * finished >= percent * runs,
        "{engine} finished {finished} of {runs}"
    );
}

fn any_weights(seed: u64) -> Weights {
    match seed % 3 {
        0 => Weights::Unit,
        1 => Weights::large(seed),
        _ => Weights::Positive,
    }
}

/// Weights up to the most that SCIP is trusted with, nearly equal ones too.
fn weights_for_scip(seed: u64) -> Weights {
    let bits = 4 + seed % 12;
    [
        Weights::Unit,
        Weights::Near(1 << bits),
        Weights::UpTo(1 << bits),
    ][seed as usize % 3]
}

#[test]
fn the_bit_parallel_search() {
    assert_solves(
        "search",
        bare("default", "stabsym/method = b"),
        any_weights,
        45,
        60,
    );
}

#[test]
fn branch_and_reduce() {
    let settings = "stabsym/localsearch = FALSE\nstabsym/method = r";
    assert_solves(
        "reduce",
        Settings::default().with(settings).unwrap(),
        any_weights,
        45,
        40,
    );
    assert_solves(
        "reduce",
        bare("default", "stabsym/method = r"),
        any_weights,
        15,
        40,
    );
}

#[test]
fn clause_learning() {
    assert_solves(
        "sat",
        bare("default", "stabsym/method = c"),
        |_| Weights::Unit,
        20,
        30,
    );
}

#[test]
fn the_sweep() {
    assert_solves(
        "sweep",
        bare("default", "stabsym/method = sweep"),
        any_weights,
        40,
        25,
    );
}

#[test]
fn exact_lp_bounds() {
    assert_solves(
        "lp",
        bare("default", "stabsym/method = lp"),
        any_weights,
        40,
        50,
    );
}

#[test]
fn scip_in_turns() {
    let others = EngineKind::ALL
        .iter()
        .filter(|&&kind| kind != EngineKind::Scip);
    let lines: Vec<String> = others
        .map(|kind| format!("{} = FALSE", kind.entry().switch))
        .collect();
    let lines = lines.join("\n");
    assert_solves("scip", bare("default", &lines), weights_for_scip, 30, 50);
}

#[test]
fn scip_alone_with_and_without_sst() {
    for name in ["paper-default", "sstcc-pre-str", "sst"] {
        assert_solves(
            "scip",
            bare(name, "limits/nodes = 30"),
            weights_for_scip,
            15,
            50,
        );
    }
}

#[test]
fn the_search_finishes_what_a_forced_engine_cannot() {
    // The first gives up on these graphs, and the second may go on for ever.
    for method in ["regions", "subgraphs"] {
        let settings = bare("default", &format!("stabsym/method = {method}"));
        let options = Options::default().settings(settings).threads(1);
        let mut finished_by_search = 0;
        for seed in seeds(12) {
            let graph = circulant(&mut fastrand::Rng::with_seed(seed), Weights::Unit);
            let run = Run::new(&graph, &options).unwrap();
            run.solve().unwrap();
            let answer = run.answer().unwrap();
            assert_eq!(
                (answer.status, answer.value),
                (Status::Optimal, optimum(&graph))
            );
            let figures = run.figures();
            finished_by_search +=
                usize::from(figures.finished_by == Some("search") && figures.nodes > 0);
        }
        assert!(finished_by_search > 0, "{method}");
    }
}

#[test]
fn the_states_of_the_sweep_are_no_nodes() {
    let options = Options::default().settings(bare("default", "stabsym/method = sweep"));
    let graph = cycle(101);
    let run = Run::new(&graph, &options).unwrap();
    run.solve().unwrap();
    let figures = run.figures();
    assert_eq!((figures.finished_by, figures.nodes), (Some("sweep"), 0));
}
