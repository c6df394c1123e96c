//! One component as a SCIP model, which keeps SCIP and the incumbent up to date with each other.
//!
//! Every number that goes to SCIP or comes back passes through [`Scaling`], which has the margins.

use std::cell::RefCell;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::Duration;

use russcip::{Model, ProblemCreated, VarType};
use stabsym_base::error::{Error, Result};
use stabsym_base::graph::{Vertex, Weight};
use stabsym_base::threads;
use stabsym_base::work::Work;
use stabsym_scip::lp::{Progress, SpendLp};
use stabsym_scip::plugins::{Findings, StableSet};
use stabsym_scip::scip::scaling::Scaling;
use stabsym_scip::scip::{Scip, Var};

use crate::task::{Component, Configured, Context, EngineKind};

/// Building the model looks for a stop after so many variables.
const VARIABLES_PER_POLL: Vertex = 4096;
/// How often another thread looks whether SCIP must be interrupted.
const POLL: Duration = Duration::from_millis(10);
/// SCIP's time limit is this much later than ours, so that ours has run out when it does.
const LATE_SECONDS: f64 = 0.05;
/// The largest values that SCIP takes for a time limit, and safely for the shift of its seeds.
const MAX_SECONDS: f64 = 1e20;
const MAX_SEED: u64 = 1 << 30;

/// The fixed cost of an LP, in iterations.
const ITERATIONS_PER_LP: u64 = 10;
/// The work of a round of cuts for each edge, at the root and below it.
const ROOT_SEPARATION_WORK: Work = 150;
const NODE_SEPARATION_WORK: Work = 30;

/// How a solve by SCIP ended.
#[derive(Default)]
pub struct Ending {
    /// Whether it ran to its end. With rounded weights, that may not have closed the component.
    pub finished: bool,
    /// What it had done.
    pub progress: Progress,
}

/// The SCIP model of a component, with what passes sets and bounds between it and the incumbent.
struct ComponentModel<'a> {
    context: &'a Context,
    component: &'a Component,
    scip: Scip,
    findings: &'a RefCell<Findings>,
    vars: Vec<Var>,
    scaling: Scaling,
    /// SCIP's objective limit, in the steps of `scaling`: it prunes every set of at most so many.
    limit: Weight,
    charged_iterations: u64,
    progress: Progress,
}

impl ComponentModel<'_> {
    fn set(&self, name: &str, value: impl ToString) -> Result<()> {
        self.scip
            .set(name, &value.to_string())
            .map_err(Error::Internal)
    }

    fn is_over(&self) -> bool {
        self.context.stop.requested()
    }

    /// Adds the variables and the constraint. Returns whether that came before a stop.
    fn build(&mut self, model: &mut Model<ProblemCreated>) -> Result<bool> {
        let Component { graph, incumbent } = self.component;
        for v in graph.vertices() {
            if v % VARIABLES_PER_POLL == 0 && self.is_over() {
                return Ok(false);
            }
            let cost = self.scaling.coefficient(graph.weight(v));
            let name = format!("x{}", v + 1);
            let variable = model.add_var(0.0, 1.0, cost, &name, VarType::Binary);
            self.vars.push(Var::of(&variable));
        }
        self.scip
            .add_constraint(StableSet::new(graph.clone(), self.vars.clone()))?;
        let start = incumbent.set().into_iter();
        self.scip
            .offer(start.map(|v| (self.vars[v as usize], 1.0)))?;
        self.send_target()?;
        Ok(true)
    }

    /// Sets the parameters that follow from the solve's options and from the weights.
    fn configure(&self) -> Result<()> {
        let Context {
            config, stop, seed, ..
        } = self.context;
        if let Some(time) = stop.remaining() {
            let seconds = time.as_secs_f64() + LATE_SECONDS;
            self.set("limits/time", seconds.min(MAX_SECONDS))?;
        }
        if *seed != 0 {
            self.set("randomization/randomseedshift", seed % MAX_SEED)?;
        }
        if !config.symmetry && !config.forces(EngineKind::Scip) {
            self.set("presolving/sst/maxrounds", 0)?;
        }
        self.scaling.impose(self.scip)
    }

    /// Tells SCIP what a set has to beat.
    fn send_target(&mut self) -> Result<()> {
        let Component { graph, incumbent } = self.component;
        let target = incumbent.target().min(graph.positive_weight());
        let limit = self.scaling.steps_within(target);
        // Pruning up to this limit is safe, as `fetch` never proves a bound below it.
        if limit > self.limit {
            self.limit = limit;
            self.scip
                .limit_objective(self.scaling.objective_limit(limit))?;
        }
        Ok(())
    }

    /// Takes over SCIP's best set and its figures. Returns the steps in that set.
    fn fetch_set(&mut self) -> Result<Weight> {
        self.progress.nodes = self.scip.nodes();
        let mut statistics = std::mem::take(&mut self.findings.borrow_mut().statistics);
        // Rounded weights can have a larger group than the true ones.
        statistics.order = statistics.order.filter(|_| self.scaling.is_exact());
        self.context.figures().sst.add(statistics);

        let Some(solution) = self.scip.best_solution() else {
            return Ok(0);
        };
        let Component { graph, incumbent } = self.component;
        let x = self.scip.values(solution, &self.vars);
        let is_member = |&v: &Vertex| x[v as usize] > 0.5 && graph.weight(v) > 0;
        let set: Vec<Vertex> = graph.vertices().filter(is_member).collect();
        if graph.weight_of(&set) > incumbent.value() && !graph.is_stable(&set) {
            let cause = "SCIP accepted a set that is not stable";
            return Err(Error::Internal(cause.into()));
        }
        self.component.offer(&set);
        Ok(set
            .iter()
            .map(|&v| self.scaling.steps(graph.weight(v)))
            .sum())
    }

    /// Takes over all that SCIP has found and proven.
    fn fetch(&mut self) -> Result<()> {
        // SCIP prunes the sets that do not beat both its own best set and the objective limit. Its
        // dual bound covers only the others, so the true bound is the greatest of the three.
        let pruned_with = self.fetch_set()?.max(self.limit);
        let steps = match self.scip.dual_bound() {
            _ if self.scip.is_finished() => pruned_with,
            Some(bound) => self.scaling.steps_below(bound).max(pruned_with),
            None => return Ok(()),
        };
        let bound = self.scaling.weight_of(steps);
        self.progress.bound = Some(bound);
        self.component.incumbent.prove(bound);
        Ok(())
    }

    /// Passes the work since the last call to `spend`, and says whether to go on.
    fn charge(&mut self, spend: SpendLp) -> Result<bool> {
        let scip = self.scip;
        scip.warm_up(&mut |work| spend(work, self.progress))?;
        let iterations = scip.iterations() - self.charged_iterations + ITERATIONS_PER_LP;
        self.charged_iterations = scip.iterations();
        let work_per_edge = if scip.depth() == 0 {
            ROOT_SEPARATION_WORK
        } else {
            NODE_SEPARATION_WORK
        };
        let separation = work_per_edge * self.component.graph.edge_count() as Work;
        let goes_on = spend(
            iterations * scip.current_iteration_work() + separation,
            self.progress,
        );
        self.progress.rounds += 1;
        Ok(goes_on)
    }

    /// Solves. After each LP and each node, `observe` says whether to go on.
    fn solve(
        &mut self,
        ends_when_closed: bool,
        mut observe: impl FnMut(&mut Self) -> Result<bool>,
    ) -> Result<Ending> {
        let scip = self.scip;
        let (stop, incumbent) = (&self.context.stop, &self.component.incumbent);
        let started = &AtomicBool::new(false);
        let given_up = &AtomicBool::new(false);
        let must_end = move || {
            stop.requested()
                || given_up.load(Relaxed)
                || (ends_when_closed && incumbent.is_closed())
        };
        // One LP can take minutes, and only another thread can reach into it.
        let interrupter = scip.interrupter();
        let watch = move || {
            if must_end() {
                interrupter.interrupt(started.load(Relaxed));
            }
        };
        let solved = threads::with_ticks(POLL, watch, || {
            scip.solve_observed(&mut |_| {
                started.store(true, Relaxed);
                // What follows an interrupted LP proves nothing.
                if must_end() {
                    scip.interrupter().interrupt(false);
                    return Ok(());
                }
                self.fetch()?;
                if !observe(self)? {
                    given_up.store(true, Relaxed);
                    scip.interrupter().interrupt(false);
                }
                self.send_target()
            })
        });

        let was_interrupted = must_end();
        match solved {
            Ok(()) if !was_interrupted => self.fetch()?,
            // An interrupted LP can end in an error, which is then of no consequence.
            Ok(()) | Err(Error::Scip(_)) if was_interrupted => _ = self.fetch_set()?,
            other => other?,
        }
        if self.context.config.statistics {
            scip.print_statistics()?;
        }
        Ok(Ending {
            finished: scip.is_finished() && !was_interrupted,
            progress: self.progress,
        })
    }
}

/// Builds the model of `component`, and hands it to `solve` unless a stop comes first.
fn with_model(
    context: &Context,
    component: &Component,
    solve: impl FnOnce(&mut ComponentModel) -> Result<Ending>,
) -> Result<Ending> {
    let Configured {
        mut model,
        findings,
    } = context.settings.configure()?;
    let mut own = ComponentModel {
        context,
        component,
        scip: Scip::of(&model),
        findings: &findings,
        vars: Vec::new(),
        scaling: Scaling::of(&component.graph),
        limit: -1,
        charged_iterations: 0,
        progress: Progress::default(),
    };
    if !own.build(&mut model)? {
        return Ok(Ending::default());
    }
    own.configure()?;
    solve(&mut own)
}

/// Runs SCIP on `component` until it is done, the component is closed, or `spend` returns false.
pub fn solve_scheduled(context: &Context, component: &Component, spend: SpendLp) -> Result<Ending> {
    with_model(context, component, |own| {
        own.solve(true, |own| own.charge(spend))
    })
}

/// Runs SCIP on `component` with nothing beside it, to its own end or to a stop.
pub fn solve_alone(context: &Context, component: &Component) -> Result<Ending> {
    let nodes_before = context.figures().nodes;
    let count_nodes = |progress: Progress| context.figures().nodes = nodes_before + progress.nodes;
    let ending = with_model(context, component, |own| {
        own.solve(false, |own| {
            count_nodes(own.progress);
            Ok(true)
        })
    })?;
    count_nodes(ending.progress);
    Ok(ending)
}
