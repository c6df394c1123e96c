//! The schedule: the engines that suit a component share the cores.
//!
//! Each engine beats the others by orders of magnitude on some graphs, and no cheap test tells
//! which. So after every time slice an engine is shown how all are doing, and says what share it wants.

use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};
use std::sync::{Mutex, OnceLock};

use stabsym_algorithms::search::tree::{Node, Searcher, Subtree};
use stabsym_base::error::Result;
use stabsym_base::graph::Vertex;
use stabsym_base::threads::lock;
use stabsym_base::tuning;
use stabsym_base::work::{self, MILLI, Work, allowance};

use super::first_sets;
use crate::engines::scheduler::{self, Worker, WorkerHandle};
use crate::engines::{self, Engine, EngineSnapshot, FAIR_SHARE, Fit, Report, scip_model};
use crate::task::{
    Advice, Component, Context, EngineInput, EngineKind, Method, NestedSolver, Role,
    SubgraphArgument,
};

tuning! {
    /// The search that comes before the engines. A longer one spares more components their threads,
    /// and is wasted on the others.
    pub QUICK_TRY: Work = 2 * MILLI, "work";
    /// A larger component takes longer to sort than that search lasts.
    pub QUICK_TRY_VERTICES: usize = 1000, "vertices";
    /// A forced engine that cannot prove every optimum runs so long before a complete one joins it.
    FORCED_ALONE: Work = 10_000, "scans";
}

/// A component that is closed before any engine starts counts as finished by the search.
fn note_quick_end(context: &Context, component: &Component) {
    let is_closed = component.incumbent.is_closed();
    context.figures().finished_by = is_closed.then_some(EngineKind::Search.name());
}

/// A few milliseconds of bit-parallel search, so that an easy component never starts a thread.
pub fn try_quickly(context: &Context, component: &Component) {
    let Component { graph, incumbent } = component;
    let config = &context.config;
    let is_allowed = config.uses(EngineKind::Search) || config.forces(EngineKind::Scip);
    if is_allowed && !incumbent.is_closed() && graph.n() <= QUICK_TRY_VERTICES.get() {
        let mut searcher = Searcher::new(config.tree_options);
        let root = Node::sorted_root(graph);
        let mut allowed = allowance(QUICK_TRY.get());
        let spend = &mut |work: Work| {
            context.charge(work);
            allowed(work) && !context.stop.requested()
        };
        // The search returns the subtrees that it has left. With none, no set beats the target.
        if searcher.search(&root, incumbent, spend).is_empty() {
            incumbent.close();
        }
        context.figures().nodes += searcher.nodes;
    }
    note_quick_end(context, component);
}

/// An engine that was made for a component.
struct Chosen<'a> {
    kind: EngineKind,
    engine: Box<dyn Engine + 'a>,
}

/// The engines at work on one component.
struct Schedule<'a> {
    input: &'a EngineInput<'a>,
    engines: Vec<Chosen<'a>>,
    mean_weight: f64,
    /// The role of the engines that are to prove the optimum.
    prover_role: Role,
    /// Their workers that are still at work. The other engines end with the last of these.
    provers: AtomicUsize,
    /// Whether an incomplete engine has had its time alone.
    is_out_of_patience: AtomicBool,
    /// The nodes that have gone into the solve's figures.
    counted_nodes: Mutex<u64>,
    winner: OnceLock<&'static str>,
}

/// One thread of one engine.
struct EngineWorker<'a> {
    schedule: &'a Schedule<'a>,
    kind: EngineKind,
    engine: &'a dyn Engine,
    number: usize,
}

impl<'a> Schedule<'a> {
    fn new(input: &'a EngineInput<'a>, engines: Vec<Chosen<'a>>, prover_role: Role) -> Self {
        let provers = engines.iter().filter(|own| own.kind.role() == prover_role);
        Self {
            input,
            mean_weight: input.component.mean_weight(),
            prover_role,
            provers: AtomicUsize::new(provers.map(|own| own.engine.workers()).sum()),
            is_out_of_patience: AtomicBool::new(false),
            counted_nodes: Mutex::default(),
            winner: OnceLock::new(),
            engines,
        }
    }

    /// Asks every engine for its report, and brings the solve's figures up to date with them.
    fn collect_reports(&self) -> Vec<Report> {
        let mut counted = lock(&self.counted_nodes);
        let reports: Vec<Report> = self.engines.iter().map(|own| own.engine.report()).collect();
        let nodes: u64 = reports.iter().map(|report| report.nodes).sum();
        let mut figures = self.input.context.figures();
        figures.nodes = figures.nodes + nodes - *counted;
        *counted = nodes;
        let fractions = reports
            .iter()
            .filter_map(|own| own.forecast.fraction_done());
        figures.fraction_done = fractions.reduce(f64::max);
        reports
    }

    fn is_finished(&self) -> bool {
        self.input.component.incumbent.is_closed()
            || self.provers.load(Relaxed) == 0
            || self.is_out_of_patience.load(Relaxed)
    }

    /// Runs the engines until the component is closed, or the solve is stopped.
    fn run(&self) -> Result<()> {
        let EngineInput {
            context,
            component,
            root,
            ..
        } = self.input;
        let mut workers = Vec::new();
        for Chosen { kind, engine } in &self.engines {
            let worker = |number| EngineWorker {
                schedule: self,
                kind: *kind,
                engine: engine.as_ref(),
                number,
            };
            workers.extend((0..engine.workers()).map(worker));
        }
        let depth = if root.is_some() {
            component.graph.n()
        } else {
            0
        };
        scheduler::run(&workers, context, depth, &|| self.is_finished())?;
        debug_assert!(component.is_consistent());

        self.collect_reports();
        let is_outdone = |argument: &mut SubgraphArgument| {
            argument.vertices == component.graph.n() && argument.bound > component.incumbent.bound()
        };
        context.figures().argument.take_if(is_outdone);
        if let Some(&name) = self.winner.get() {
            log::log!(
                context.log_level(),
                "{name} finished a component of {} vertices",
                component.graph.n()
            );
            context.figures().fraction_done = None;
        }
        context.figures().finished_by = self.winner.get().copied();
        Ok(())
    }
}

impl EngineWorker<'_> {
    /// Waits for the advised engine's head start, if there is one. Returns whether to go on.
    fn give_head_start(&self, handle: &mut WorkerHandle) -> bool {
        match self.schedule.input.advice {
            Some(advice) if !self.engine.is_advised() => handle.defer(advice.head_start),
            _ => true,
        }
    }

    fn log(&self, handle: &WorkerHandle) {
        let Report { bound, nodes, .. } = self.engine.report();
        log::log!(
            self.schedule.input.context.log_level(),
            "{} did {:.2} s of counted work, in {:.2} s: {nodes} nodes, {}",
            self.kind.name(),
            work::seconds(handle.spent() as f64),
            handle.time().as_secs_f64(),
            bound.map_or("no bound".into(), |bound| format!("bound {bound}"))
        );
    }
}

impl Worker for EngineWorker<'_> {
    fn number(&self) -> usize {
        self.number
    }

    fn work(&self, handle: &mut WorkerHandle) -> Result<()> {
        let mut result = Ok(());
        if self.give_head_start(handle) {
            result = self.engine.work(handle);
        }
        let schedule = self.schedule;
        let is_prover = self.kind.role() == schedule.prover_role;
        schedule.provers.fetch_sub(is_prover.into(), Relaxed);
        if schedule.input.component.incumbent.is_closed() {
            // The engine that closed the component is the first to come here.
            schedule.winner.get_or_init(|| self.kind.name());
        }
        self.log(handle);
        result
    }

    fn share(&self, spent: Work) -> f64 {
        let schedule = self.schedule;
        let Component { graph, incumbent } = schedule.input.component;
        if schedule.prover_role == Role::Incomplete {
            // The local search's work counts too, since the forced engine may only be waiting.
            let is_long = spent >= FORCED_ALONE.get() * schedule.input.component.scan_work();
            schedule.is_out_of_patience.fetch_or(is_long, Relaxed);
            if self.kind.role() == Role::Incomplete {
                return FAIR_SHARE;
            }
        }
        let depth = incumbent.target().max(1) as f64 / schedule.mean_weight;
        let reliability = engines::reliability(depth, graph.density());
        let snapshot =
            EngineSnapshot::new(self.number, spent, &schedule.collect_reports(), reliability);
        self.engine.share(&snapshot)
    }
}

/// The engines that the settings allow and that suit `input`, in the order of the list.
fn choose<'a>(input: &'a EngineInput<'a>) -> Vec<Chosen<'a>> {
    let config = &input.config;
    let allowed = EngineKind::ALL.iter().filter(|&&kind| config.uses(kind));
    let made = allowed.map(|&kind| Chosen {
        kind,
        engine: engines::new(kind, input),
    });
    let suits = |own: &Chosen| match own.engine.fit() {
        Fit::Yes => true,
        Fit::Unlikely => config.forces(own.kind),
        Fit::No => false,
    };
    made.filter(suits).collect()
}

fn has_role(engines: &[Chosen], role: Role) -> bool {
    engines.iter().any(|own| own.kind.role() == role)
}

/// Adds the first complete engine that can take `input`, whatever its switch says.
fn add_last_resort<'a>(input: &'a EngineInput<'a>, chosen: &mut Vec<Chosen<'a>>) {
    let complete = EngineKind::ALL
        .iter()
        .filter(|kind| kind.role() == Role::Complete);
    let mut made = complete.map(|&kind| Chosen {
        kind,
        engine: engines::new(kind, input),
    });
    let first = made.find(|own| own.engine.fit() != Fit::No);
    let last_resort = first.expect("branch and reduce takes every component");
    log::info!(
        "the chosen method cannot finish a component of {} vertices, so {} does",
        input.component.graph.n(),
        last_resort.kind.name()
    );
    chosen.push(last_resort);
    chosen.sort_by_key(|own| own.kind as usize);
}

/// Runs the engines on `input`. After a stop, returns what one of them has left.
fn run_engines(input: &EngineInput) -> Result<Option<Vec<Subtree>>> {
    let EngineInput {
        context,
        config,
        component,
        ..
    } = input;
    let is_over = || component.incumbent.is_closed() || context.stop.requested();
    if is_over() {
        note_quick_end(context, component);
        return Ok(None);
    }
    let mut chosen = choose(input);
    if config.method != Method::Auto && has_role(&chosen, Role::Incomplete) {
        let alone = Schedule::new(input, chosen, Role::Incomplete);
        alone.run()?;
        if is_over() {
            return Ok(None);
        }
        // Unless the forced engine has given up, it starts again beside a complete one.
        let has_given_up = !alone.is_out_of_patience.into_inner();
        chosen = choose(input);
        chosen.retain(|own| !(has_given_up && config.forces(own.kind)));
    }
    if !has_role(&chosen, Role::Complete) {
        add_last_resort(input, &mut chosen);
    }
    let schedule = Schedule::new(input, chosen, Role::Complete);
    schedule.run()?;
    if component.incumbent.is_closed() || !context.keeps_remainder {
        return Ok(None);
    }
    Ok(schedule
        .engines
        .iter()
        .find_map(|own| own.engine.remainder()))
}

/// Finishes the proof for a component whose weights SCIP had to round.
fn finish_exactly(context: &Context, component: &Component, solver: NestedSolver) -> Result<()> {
    log::info!(
        "the weights are too fine for SCIP's tolerances, so the automatic method finishes the proof"
    );
    let Component { graph, incumbent } = component;
    // The engines need positive weights, and no optimal set needs any other vertex.
    let kept: Vec<Vertex> = graph.vertices().filter(|&v| graph.weight(v) > 0).collect();
    let positive = Component::new(graph.induced(&kept));
    positive.incumbent.cut_off(incumbent.target());
    positive.incumbent.prove(incumbent.bound());
    let exchange = || {
        let set = positive.incumbent.set();
        component.offer(&set.iter().map(|&v| kept[v as usize]).collect::<Vec<_>>());
        incumbent.prove(positive.incumbent.bound());
    };
    let config = context.config.automatic().without(EngineKind::Scip);
    // Without any vertex to leave out, the progress shows while the engines work.
    let open = if kept.len() == graph.n() {
        component
    } else {
        &positive
    };
    try_quickly(context, open);
    run_engines(&EngineInput::new(context, config, open, &[], None, solver))?;
    exchange();
    Ok(())
}

/// The method `scip`: SCIP, and nothing beside it.
fn solve_by_scip(context: &Context, component: &Component, solver: NestedSolver) -> Result<()> {
    if context.config.local_search {
        first_sets::good(context, component);
    }
    let finished = scip_model::solve_alone(context, component)?.finished;
    context.figures().finished_by = finished.then_some(EngineKind::Scip.name());
    if finished && !component.incumbent.is_closed() {
        finish_exactly(context, component, solver)?;
    }
    Ok(())
}

/// Solves `component`, after which `waiting` come. After a stop, returns subtrees that hold every
/// set above the target, if the context asks for them and an engine got far enough.
pub fn solve(
    context: &Context,
    component: &Component,
    waiting: &[Component],
    advice: Option<Advice>,
    solver: NestedSolver,
) -> Result<Option<Vec<Subtree>>> {
    if context.config.forces(EngineKind::Scip) {
        return solve_by_scip(context, component, solver).map(|()| None);
    }
    run_engines(&EngineInput::new(
        context,
        context.config,
        component,
        waiting,
        advice,
        solver,
    ))
}
