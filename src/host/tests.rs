//! stabsym inside a host's model, against plain SCIP on the edge formulation.

use std::cell::RefCell;
use std::rc::Rc;
use std::sync::atomic::{AtomicBool, Ordering};

use fastrand::Rng;
use russcip::prelude::*;
use russcip::{ProblemCreated, Solving, Variable, ffi};
use stabsym_base::graph::Graph;
use stabsym_base::graph::families::Family;
use stabsym_scip::plugins::*;
use stabsym_scip::scip::{Frequency, Scip};
use stabsym_testing::{Weights, cycle, optimum, seeds, symmetric_graph};

use crate::{Error, add_stable_set};

const INFINITY: f64 = f64::INFINITY;

struct Host {
    model: Model<ProblemCreated>,
    x: Vec<Variable>,
    findings: Option<Rc<RefCell<Findings>>>,
}

impl Host {
    /// One variable per vertex, with `sign` times its weight in the objective.
    fn new(graph: &Graph, sign: f64, ours: bool) -> Self {
        let mut model = Model::default().hide_output();
        model = if sign > 0.0 {
            model.maximize()
        } else {
            model.minimize()
        };
        let x = graph
            .vertices()
            .map(|v| {
                model.add_var(
                    0.0,
                    1.0,
                    sign * graph.weight(v) as f64,
                    &format!("x{v}"),
                    VarType::Binary,
                )
            })
            .collect();
        let findings = ours.then(|| include(Scip::of(&model)).unwrap());
        if !ours {
            Scip::of(&model).set("misc/usesymmetry", "0").unwrap();
        }
        Self { model, x, findings }
    }

    fn stable(&mut self, graph: &Graph, vars: &[Variable]) {
        match self.findings {
            Some(_) => add_stable_set(&mut self.model, graph, vars).unwrap(),
            None => graph.edges().for_each(|(u, v)| {
                _ = self
                    .model
                    .add_cons_set_pack(vec![&vars[u as usize], &vars[v as usize]], "edge")
            }),
        }
    }

    fn set(&self, name: &str, value: &str) {
        if self.findings.is_some() {
            Scip::of(&self.model).set(name, value).unwrap();
        }
    }

    /// The optimum unless there is none, and whether SST acted.
    fn solve(self) -> (Option<f64>, bool) {
        let solved = self.model.try_solve().unwrap();
        assert!([Status::Optimal, Status::Infeasible].contains(&solved.status()));
        let acted = self.findings.is_some_and(|findings| {
            let figures = &findings.borrow().statistics;
            figures.leaders + figures.fixed + figures.edges_added > 0
        });
        (
            (solved.status() == Status::Optimal).then(|| solved.obj_val()),
            acted,
        )
    }
}

/// Sides 0 to 4 keep the graph's symmetry; the others break some or all of it.
fn model(seed: u64, ours: bool) -> Host {
    let graph = symmetric_graph(seed, 10 + seed as usize % 17, Weights::of_seed(seed, 3));
    let rng = &mut Rng::with_seed(seed);
    let sign = if rng.bool() { 1.0 } else { -1.0 };
    let mut host = Host::new(&graph, sign, ours);
    let x = host.x.clone();
    let n = graph.n();
    let all: Vec<&Variable> = x.iter().collect();
    host.stable(&graph, &x);
    if seed % 4 == 3 {
        host.set("presolving/sst/wholestabiliser", "FALSE");
    }
    let a = &x[0];
    let b = &x[1];
    let c = &x[2];
    match seed % 11 {
        0 => {}
        1 => {
            _ = host.model.add_cons(
                all,
                &vec![1.0; n],
                rng.u8(..3).into(),
                rng.u8(2..6).into(),
                "cardinality",
            )
        }
        2 => {
            let excess =
                host.model
                    .add_var(0.0, INFINITY, -sign * 0.7, "excess", VarType::Continuous);
            let sizes = graph
                .vertices()
                .map(|v| 1.0 + graph.degree(v) as f64)
                .chain([-1.0]);
            host.model.add_cons(
                [all, vec![&excess]].concat(),
                &sizes.collect::<Vec<_>>(),
                -INFINITY,
                9.5,
                "soft knapsack",
            );
        }
        3 => {
            // A second colour, whose variables are tied to the first's.
            let y: Vec<Variable> = graph
                .vertices()
                .map(|v| {
                    host.model.add_var(
                        0.0,
                        1.0,
                        sign * graph.weight(v) as f64,
                        "y",
                        VarType::Binary,
                    )
                })
                .collect();
            host.stable(&graph, &y);
            for (x, y) in x.iter().zip(&y) {
                host.model.add_cons_set_pack(vec![x, y], "one colour");
            }
        }
        4 => {
            // Presolving aggregates these.
            for x in &x {
                let absent = host
                    .model
                    .add_var(0.0, 1.0, sign * 0.25, "absent", VarType::Binary);
                host.model
                    .add_cons(vec![x, &absent], &[1.0, 1.0], 1.0, 1.0, "negation");
            }
        }
        5 => {
            _ = host.model.add_cons(
                all,
                &(0..n).map(|_| rng.i8(-1..3).into()).collect::<Vec<f64>>(),
                1.0,
                4.0,
                "range",
            )
        }
        6 => {
            _ = host
                .model
                .add_cons(vec![a, b], &[1.0, -1.0], 0.0, 0.0, "equal")
        }
        7 => {
            _ = host.model.add_cons_quadratic(
                vec![c],
                &mut [-1.0],
                vec![a],
                vec![b],
                &mut [1.0],
                0.0,
                0.0,
                "product",
            )
        }
        8 => _ = host.model.add_cons_sos1(vec![a, b, c], None, "sos"),
        9 => {
            _ = host
                .model
                .add_cons_indicator(a, vec![b, c], &mut [-1.0, -1.0], -1.0, "indicator")
        }
        _ => {
            host.stable(&cycle(5), &x[..5]);
            host.model.add_cons_set_cover(vec![a, &x[5]], "cover");
        }
    }
    let options = [
        ("presolving/sst/passes", "-1"),
        ("presolving/sst/passes", "0"),
        ("constraints/sst/plaincuts", "TRUE"),
        ("separating/sstpath/freq", "1"),
        ("branching/neighbours/priority", "100000"),
        ("branching/neighbours/orbitaldepth", "5"),
        ("presolving/restartfac", "0.001"),
        ("lp/solvefreq", "-1"),
    ];
    options
        .into_iter()
        .filter(|_| rng.u8(..4) == 0)
        .for_each(|(name, value)| host.set(name, value));
    host
}

fn assert_same(ours: Option<f64>, plain: Option<f64>, case: &str) {
    assert!(
        ours.is_some() == plain.is_some()
            && (ours.unwrap_or(0.0) - plain.unwrap_or(0.0)).abs() < 1e-5,
        "{case}: {ours:?}, {plain:?}"
    );
}

#[test]
fn hosts_with_side_constraints_keep_their_optimum() {
    for seed in seeds(330) {
        let ((ours, acted), (plain, _)) = (model(seed, true).solve(), model(seed, false).solve());
        assert_same(ours, plain, &format!("seed {seed}"));
        assert!(
            acted || seed % 11 > 4,
            "seed {seed}: SST did not act on a symmetric model"
        );
        let other = model(seed, true);
        other.set(
            if seed % 2 == 0 {
                stabsym_scip::parameters::YIELD_TO_SCIP
            } else {
                stabsym_scip::parameters::SYMRESACKS
            },
            "TRUE",
        );
        let (ours, acted) = other.solve();
        assert_same(
            ours,
            plain,
            &format!("seed {seed}, with SCIP's symmetry handling"),
        );
        assert!(!acted);
    }
}

fn keller() -> Host {
    let graph = Family::Keller { dimension: 4 }.graph().unwrap();
    let mut host = Host::new(&graph, 1.0, true);
    host.stable(&graph, &host.x.clone());
    host
}

fn code() -> Host {
    let graph = Family::CyclePower {
        length: 5,
        power: 3,
    }
    .graph()
    .unwrap();
    let mut host = Host::new(&graph, 1.0, true);
    host.stable(&graph, &host.x.clone());
    host.set("propagating/bitsearch/freq", "-1");
    host.set("branching/neighbours/priority", "100000");
    host
}

#[test]
fn a_solve_can_be_stopped_resumed_restarted_and_repeated() {
    let host = code();
    let scip = Scip::of(&host.model);
    host.set("limits/nodes", "2");
    scip.solve().unwrap();
    assert!(!scip.is_finished() && scip.int("misc/usesymmetry") == 0);
    // SAFETY: the model is alive, and in its solving stage.
    unsafe { ffi::SCIPrestartSolve(host.model.scip_ptr()) };
    host.set("limits/nodes", "-1");
    let solved = host.model.solve();
    assert_eq!(
        (solved.status(), solved.obj_val().round()),
        (Status::Optimal, 10.0)
    );
    let mut again = solved.free_transform();
    assert!(scip.int("misc/usesymmetry") > 0);
    again.add_cons(host.x.iter().collect(), &[1.0; 125], 0.0, 7.0, "fewer");
    assert_eq!(again.solve().obj_val().round(), 7.0);
}

#[test]
fn stopping_a_model_in_one_thread_leaves_another_alone() {
    let started = AtomicBool::new(false);
    std::thread::scope(|scope| {
        let stopped = scope.spawn(|| {
            // Far out of reach, so that the limit ends the solve on any machine.
            let graph = Family::Code {
                alphabet: 2,
                length: 12,
                distance: 4,
            }
            .graph()
            .unwrap();
            let mut host = Host::new(&graph, 1.0, true);
            host.stable(&graph, &host.x.clone());
            host.set("limits/time", "0.1");
            started.store(true, Ordering::Relaxed);
            host.model.solve().status()
        });
        while !started.load(Ordering::Relaxed) && !stopped.is_finished() {
            std::thread::yield_now();
        }
        assert_eq!(keller().solve(), (Some(11.0), true));
        assert_eq!(stopped.join().unwrap(), Status::TimeLimit);
    });
}

#[test]
fn a_start_solution_is_moved_to_one_that_survives_presolving() {
    let mut host = Host::new(&cycle(8), 1.0, true);
    host.stable(&cycle(8), &host.x.clone());
    Scip::of(&host.model)
        .emphasise(&["heuristics", "off"])
        .unwrap();
    let start = host.model.create_orig_sol();
    [1, 3, 5, 7]
        .into_iter()
        .for_each(|v| start.set_val(&host.x[v], 1.0));
    host.model.add_sol(start).unwrap();
    host.set("limits/nodes", "0");
    let solved = host.model.solve();
    let sets = solved.get_sols().unwrap();
    assert!(
        sets.iter()
            .any(|sol| [0, 2, 4, 6].iter().all(|&v| sol.val(&host.x[v]) > 0.5))
    );
}

/// Forbids the first variable, without telling SCIP anything else.
struct NotFirst(Variable);

impl russcip::Conshdlr for NotFirst {
    fn check(
        &mut self,
        _: Model<Solving>,
        _: russcip::SCIPConshdlr,
        solution: &russcip::Solution,
    ) -> bool {
        solution.val(&self.0) < 0.5
    }

    fn enforce(
        &mut self,
        mut model: Model<Solving>,
        _: russcip::SCIPConshdlr,
    ) -> russcip::ConshdlrResult {
        if model.current_val(&self.0) < 0.5 {
            return russcip::ConshdlrResult::Feasible;
        }
        model.add_cons(vec![&self.0], &[1.0], 0.0, 0.0, "not first");
        russcip::ConshdlrResult::ConsAdded
    }
}

#[test]
fn a_hosts_own_handler_switches_sst_off() {
    let mut host = Host::new(&cycle(8), 1.0, true);
    host.stable(&cycle(8), &host.x.clone());
    host.set("misc/usesymmetry", "0");
    host.model.include_conshdlr(
        "notfirst",
        "",
        -1,
        -1,
        Box::new(NotFirst(host.x[0].clone())),
    );
    assert_eq!(host.solve(), (Some(4.0), false));
}

#[test]
fn a_panic_in_a_callback_is_an_error() {
    let host = code();
    let scip = Scip::of(&host.model);
    scip.include_separator(
        ["faulty", ""],
        Frequency {
            priority: 1,
            depths: 1,
        },
        Box::new(|_, _| panic!("on purpose")),
    )
    .unwrap();
    assert!(matches!(scip.solve(), Err(Error::Internal(message)) if message == "on purpose"));
}

#[test]
fn unusable_variables_are_errors() {
    let mut host = Host::new(&cycle(3), 1.0, true);
    let other = Host::new(&cycle(3), 1.0, true);
    let real = host
        .model
        .add_var(0.0, 1.0, 0.0, "real", VarType::Continuous);
    let a = host.x[0].clone();
    let b = host.x[1].clone();
    for third in [None, Some(a.clone()), Some(real), Some(other.x[2].clone())] {
        let vars: Vec<Variable> = [a.clone(), b.clone()].into_iter().chain(third).collect();
        assert!(matches!(
            add_stable_set(&mut host.model, &cycle(3), &vars),
            Err(Error::Invalid(_))
        ));
    }
}

/// With no LP and no heuristic, only the search inside the tree finds sets and cuts nodes off.
#[test]
fn the_search_in_a_hosts_tree_keeps_the_optimum_at_any_scale_of_the_objective() {
    for seed in seeds(24) {
        let graph = symmetric_graph(seed, 36, Weights::Near(1 << (seed % 8)));
        let factor = [1.0, 0.1, 1.0 / 3.0, 1e9 + 1.0][seed as usize % 4];
        let mut model = Model::default().hide_output().maximize();
        let cost = |v| factor * graph.weight(v) as f64;
        let add = |v| model.add_var(0.0, 1.0, cost(v), "x", VarType::Binary);
        let x: Vec<Variable> = graph.vertices().map(add).collect();
        add_stable_set(&mut model, &graph, &x).unwrap();
        let scip = Scip::of(&model);
        scip.emphasise(&["heuristics", "off"]).unwrap();
        scip.emphasise(&["presolving", "off"]).unwrap();
        scip.set("lp/solvefreq", "-1").unwrap();
        // Plain enumeration would need far more.
        scip.set("limits/nodes", "200").unwrap();
        let best = optimum(&graph) as f64;
        scip.limit_objective(factor * (best - 0.5)).unwrap();

        let solved = model.solve();
        assert_eq!(solved.status(), Status::Optimal, "seed {seed}");
        assert_eq!((solved.obj_val() / factor).round(), best, "seed {seed}");
    }
}
