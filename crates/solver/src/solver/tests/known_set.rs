//! The check against a known set is silent on a sound solve, and names an unsound step.

use stabsym_algorithms::reduce::Trace;
use stabsym_algorithms::search::{Incumbent, KnownSet};
use stabsym_base::error::{Error, Result};
use stabsym_base::graph::Graph;
use stabsym_testing::{Weights, cycle, optimum, seeds, symmetric_graph};

use crate::solver::known_set::Tracker;
use crate::solver::solve;
use crate::task::{Options, Problem, Settings};

fn complaint(step: impl FnOnce()) -> String {
    let outcome: Result<()> = Error::catch(|| {
        step();
        Ok(())
    });
    outcome.unwrap_err().to_string()
}

#[test]
fn a_sound_solve_keeps_the_weight_of_a_known_set_through_all_reductions() {
    let settings = Settings::default()
        .with("stabsym/localsearch = FALSE")
        .unwrap();
    for seed in seeds(200) {
        let graph = symmetric_graph(seed, 30, Weights::of_seed(seed, 4));
        let problem = Problem::ALL[seed as usize % 3];
        let options = Options::default()
            .threads(1)
            .problem(problem)
            .settings(settings.clone());
        let first = solve(&graph, &options).unwrap();
        let watched = Options {
            known: Some(first.vertices),
            ..options
        };
        assert_eq!(
            solve(&graph, &watched).unwrap().value,
            first.value,
            "seed {seed}"
        );
        assert!(problem != Problem::StableSet || first.value == optimum(&graph));
    }
}

#[test]
fn a_false_bound_is_named_with_its_place() {
    let incumbent = Incumbent::new(3);
    incumbent.watch(KnownSet::new(&cycle(5), vec![0, 2]));
    incumbent.prove(2);
    let message = complaint(|| incumbent.prove(1));
    assert!(
        message.contains("a bound of 1") && message.contains(file!()),
        "{message}"
    );
}

#[test]
fn a_rule_may_drop_the_known_set_but_not_its_weight() {
    let known = KnownSet::new(&cycle(4), vec![0, 2]);
    let mut tracker = Tracker::new(&known);
    let star = Graph::new(4, [(0, 1), (0, 2), (0, 3)]).unwrap();
    tracker.follow("a sound rule", &star, &Trace::default());
    let complete = Graph::new(4, []).unwrap().complement();
    let message = complaint(|| tracker.follow("a false rule", &complete, &Trace::default()));
    assert!(
        message.contains("a false rule cut off the known set of weight 2"),
        "{message}"
    );
}
