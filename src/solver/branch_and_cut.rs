//! SCIP's branch and cut on one part, alone or as one engine of the portfolio.
//!
//! SCIP computes with tolerances. It is trusted with weights up to about a million; larger ones are divided
//! and rounded up, so that its bound stays true, and the sets that rounding overrates are ruled out one by one.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::Duration;

use russcip::{ProblemOrSolving, VarType};

use super::parts::Part;
use super::run::Context;
use super::settings::Configured;
use super::{Config, Method, local_search, portfolio};
use crate::error::{Error, Result};
use crate::graph::{Graph, Vertex, Weight};
use crate::parameters;
use crate::plugins::StableSet;
use crate::scip::scaling::Scaling;
use crate::scip::{Scip, Var};
use crate::search::Work;
use crate::threads;

/// Whether SCIP sees the true weights of `graph`.
pub fn is_exact(graph: &Graph) -> bool {
    Scaling::of(graph).is_exact()
}

/// Keeps SCIP and a part's incumbent up to date with each other.
struct Link<'a> {
    part: &'a Part,
    vars: Vec<Var>,
    scaling: Scaling,
    /// SCIP has no interest in sets of at most this many steps.
    limit: Weight,
    iterations: u64,
}

impl Link<'_> {
    fn send_target(&mut self, scip: Scip) -> Result<()> {
        let target = self.part.incumbent.target();
        let reachable = target.min(self.part.graph.positive_weight());
        let limit = self.scaling.steps_within(reachable);
        if limit > self.limit {
            self.limit = limit;
            scip.limit_objective(self.scaling.objective_limit(limit))?;
        }
        Ok(())
    }

    /// Takes over what SCIP has found and proven, and returns its best set.
    fn fetch(&self, scip: Scip) -> Result<Vec<Vertex>> {
        let (graph, incumbent) = (&self.part.graph, &self.part.incumbent);
        let (mut best, mut set) = (self.limit, Vec::new());
        if let Some(sol) = scip.best_solution() {
            let x = scip.values(sol, &self.vars);
            set = graph
                .vertices()
                .filter(|&v| x[v as usize] > 0.5 && graph.weight(v) > 0)
                .collect();
            best = best.max(
                set.iter()
                    .map(|&v| self.scaling.steps(graph.weight(v)))
                    .sum(),
            );
            if graph.weight_of(&set) > incumbent.value() && !graph.is_stable(&set) {
                return Err(Error::Internal(
                    "SCIP accepted a set that is not stable".into(),
                ));
            }
            incumbent.offer(graph.weight_of(&set), || set.clone());
        }
        if scip.is_finished() {
            incumbent.prove(self.scaling.weight_of(best));
        } else if let Some(bound) = scip.dual_bound() {
            let steps = self.scaling.steps_below(bound).max(best);
            incumbent.prove(self.scaling.weight_of(steps));
        }
        Ok(set)
    }

    /// The work since the last call.
    fn work(&mut self, scip: Scip) -> Work {
        let new = scip.iterations() - std::mem::replace(&mut self.iterations, scip.iterations());
        let separation = if scip.depth() == 0 { 150 } else { 30 };
        (new + 10) * scip.current_iteration_work()
            + separation * self.part.graph.edge_count() as Work
    }
}

/// Runs SCIP on `part` until it is done, `spend` says no, or `over` holds. If SCIP was done, returns its best set.
/// Subsets of the `seen` sets, which the incumbent has been offered, are left out.
/// `spend` also hears whether the LP has had a few rounds to give a bound.
pub fn solve(
    context: &Context,
    part: &Part,
    seen: &[Vec<Vertex>],
    over: &(dyn Fn() -> bool + Sync),
    mut spend: Option<&mut dyn FnMut(Work, bool) -> bool>,
) -> Result<Option<Vec<Vertex>>> {
    let Configured {
        mut model,
        findings,
    } = context.settings.configure()?;
    let (scip, graph) = (Scip::of(&model), &part.graph);
    let mut variables = Vec::new();
    let mut link = Link {
        part,
        vars: Vec::new(),
        scaling: Scaling::of(graph),
        limit: -1,
        iterations: 0,
    };
    for v in graph.vertices() {
        if v % 4096 == 0 && over() {
            return Ok(None);
        }
        let var = model.add_var(
            0.0,
            1.0,
            link.scaling.coefficient(graph.weight(v)),
            &format!("x{}", v + 1),
            VarType::Binary,
        );
        link.vars.push(Var::of(&var));
        variables.push(var);
    }
    for set in seen {
        model.add_cons_set_cover(
            graph
                .others(set)
                .iter()
                .map(|&v| &variables[v as usize])
                .collect(),
            "unseen",
        );
    }
    scip.add(StableSet::new(graph.clone(), link.vars.clone()))?;
    scip.offer(
        part.incumbent
            .set()
            .into_iter()
            .map(|v| (link.vars[v as usize], 1.0)),
    )?;
    link.send_target(scip)?;
    let set = |name: &str, value: &dyn ToString| {
        scip.set(name, &value.to_string()).map_err(Error::Internal)
    };
    if let Some(time) = context.stop.remaining() {
        // A little late, so that our own clock has run out when SCIP's has.
        set("limits/time", &(time.as_secs_f64() + 0.05).min(1e20))?;
    }
    if context.seed != 0 {
        set("randomization/randomseedshift", &(context.seed % (1 << 30)))?;
    }
    link.scaling.impose(scip)?;
    if !context.config.symmetry && context.config.method != Method::Scip {
        set("presolving/sst/maxrounds", &0)?;
    }

    let (started, given_up, mut counted, mut rounds) =
        (&AtomicBool::new(false), &AtomicBool::new(false), 0, 0);
    let mut count_nodes = |scip: Scip| {
        let mut figures = context.figures();
        figures.nodes += scip.nodes() - std::mem::replace(&mut counted, scip.nodes());
        figures
            .sst
            .add(std::mem::take(&mut findings.borrow_mut().statistics));
    };
    // One LP can take minutes, and only another thread can reach into it.
    let interrupter = scip.interrupter();
    let watch = move || {
        if over() || given_up.load(Relaxed) {
            interrupter.interrupt(started.load(Relaxed));
        }
    };
    threads::with_ticks(Duration::from_millis(10), watch, || {
        scip.solve_observed(&mut |scip| {
            started.store(true, Relaxed);
            count_nodes(scip);
            link.fetch(scip)?;
            let mut goes_on = true;
            if let Some(spend) = &mut spend {
                scip.warm_up(&mut |work| spend(work, false))?;
                goes_on = spend(link.work(scip), scip.dual_bound().is_some() && rounds > 5);
                rounds += 1;
            }
            if !goes_on {
                given_up.store(true, Relaxed);
                scip.interrupter().interrupt(false);
            }
            link.send_target(scip)
        })
    })
    // An interrupted LP can end in an error, which is then of no consequence.
    .or_else(|error| {
        if matches!(error, Error::Scip(_)) && (over() || given_up.load(Relaxed)) {
            Ok(())
        } else {
            Err(error)
        }
    })?;
    count_nodes(scip);
    let set = link.fetch(scip)?;
    if scip.flag(parameters::STATISTICS) {
        scip.print_statistics()?;
    }
    Ok(scip.is_finished().then_some(set))
}

/// Method `l`: SCIP and nothing beside it.
pub fn solve_alone(context: &Context, part: &Part) -> Result<()> {
    if context.config.local_search {
        local_search::good_sets(context, part);
    }
    let finished = solve(context, part, &[], &|| context.stop.requested(), None)?.is_some();
    context.figures().finished_by = finished.then_some("scip");
    if finished && !part.incumbent.is_closed() {
        log::info!(
            "the weights are too fine for SCIP's tolerances, so the automatic method finishes the proof"
        );
        let exact = Config {
            method: Method::Auto,
            use_search: true,
            use_reducing: true,
            ..context.config
        };
        let positive: Vec<Vertex> = part
            .graph
            .vertices()
            .filter(|&v| part.graph.weight(v) > 0)
            .collect();
        part.solve_within(&positive, |inner| {
            match portfolio::try_quickly(context, inner) {
                true => Ok(()),
                false => portfolio::solve(context, &exact, inner, &[]),
            }
        })?;
    }
    Ok(())
}
