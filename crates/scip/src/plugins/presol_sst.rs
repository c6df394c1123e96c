//! The presolver that finds the model's symmetry, runs SST presolving, and leaves the table for the
//! separators.
//!
//! It acts once, before any other reduction, and writes all that it decides into fixings and real
//! constraints. Whatever SCIP does later then starts from a problem that has an optimum of the
//! original.

use std::cell::RefCell;
use std::rc::Rc;
use std::sync::Arc;

use stabsym_algorithms::reduce::sst::{self, Plan};
use stabsym_algorithms::symmetry::{Group, Halt, Moves};
use stabsym_base::error::{Error, Result};
use stabsym_base::graph::Vertex;
use stabsym_base::stop::Stop;

use super::cons_sst::SstCuts;
use super::cons_stable_set::StableSet;
use super::findings::Findings;
use super::model_graph::ModelGraph;
use crate::parameters;
use crate::scip::{Event, Outcome, Scip, Var};

const OWN_SYMMETRY: &str = "misc/usesymmetry";
/// The most of `limits/time` that goes into groups and tables.
const SHARE_OF_TIME: f64 = 1.0 / 3.0;

enum Action {
    Sst(Plan),
    Symresacks(Vec<Moves>),
}

impl Action {
    /// Whether it adds constraints that are not edges of a graph.
    fn adds_constraints(&self) -> bool {
        match self {
            Self::Sst(plan) => !plan.cuts.is_empty(),
            Self::Symresacks(_) => true,
        }
    }
}

/// Whether the parameters ask for SST presolving, SST cuts or symresacks, and let them run.
fn is_wanted(scip: Scip) -> bool {
    let options = parameters::sst_options(scip);
    let asked = options.rounds > 0 || options.cuts || scip.flag(parameters::SYMRESACKS);
    let runs = scip.int("presolving/maxrounds") != 0 && scip.int("presolving/sst/maxrounds") != 0;
    if !asked || !runs {
        return false;
    }
    if scip.int(OWN_SYMMETRY) > 0 && scip.flag(parameters::YIELD_TO_SCIP) {
        log::info!(
            "SST is left out: {} gives SCIP's own symmetry handling precedence",
            parameters::YIELD_TO_SCIP
        );
        return false;
    }
    true
}

struct Presolver {
    findings: Rc<RefCell<Findings>>,
    /// What is to be done in the first round. It is decided before presolving starts, because SCIP
    /// reads its own symmetry parameter then.
    pending: Option<(ModelGraph, Action)>,
    /// The value of SCIP's symmetry parameter, while we keep it at 0.
    saved_symmetry: Option<i32>,
}

impl Presolver {
    fn choose(&self, model: &ModelGraph, scip: Scip, halt: Halt) -> Option<Action> {
        if scip.flag(parameters::SYMRESACKS) {
            let mut generators = Group::of(&model.graph, halt)?.generators();
            for moves in &mut generators {
                moves.retain(|&(v, _)| (v as usize) < model.graph_vars);
            }
            generators.retain(|moves| !moves.is_empty());
            self.findings.borrow_mut().statistics.generators = generators.len();
            return (!generators.is_empty()).then_some(Action::Symresacks(generators));
        }
        let plan = sst::plan(
            &model.graph,
            model.graph_vars,
            parameters::sst_options(scip),
            halt,
        );
        let figures = &plan.statistics;
        if figures.ran_out {
            log::warn!("symmetry detection ran out of its budget; only what it had found is used");
        }
        log::debug!(
            "SST: {} leaders, {} followers, {} vertices deleted, {} edges added",
            figures.leaders,
            figures.followers,
            figures.fixed,
            figures.edges_added
        );
        self.findings.borrow_mut().statistics = figures.clone();
        plan.acts().then_some(Action::Sst(plan))
    }

    fn decide(&mut self, scip: Scip) -> Result<()> {
        self.findings.take();
        let wanted = is_wanted(scip);
        if !wanted && scip.int(parameters::ORBITAL_DEPTH) < 0 {
            return Ok(());
        }
        let model = match ModelGraph::of(scip)? {
            Ok(model) if model.graph_vars > 0 => model,
            Ok(_) => return Ok(()),
            Err(reason) => {
                log::info!("SST is left out: {reason}");
                return Ok(());
            }
        };
        for (kind, count) in &model.nonlinear {
            log::info!(
                "SST leaves out symmetries that move a variable of the {count} constraints of kind {kind:?}: they are not linear"
            );
        }
        let seconds = scip
            .real(parameters::SYMMETRY_SECONDS)
            .min(SHARE_OF_TIME * scip.real("limits/time"));
        let budget = Stop::default().within_seconds(seconds);
        let halt = || budget.requested() || scip.is_stopped();
        let action = if wanted {
            self.choose(&model, scip, &halt)
        } else {
            None
        };

        // Each way of handling symmetry keeps some optimum, and two together could keep none. So
        // orbital branching acts only if no symmetry constraint does, and SCIP's own handling
        // yields to ours.
        let own = scip.int(OWN_SYMMETRY);
        let restricted = match &action {
            Some(action) => action.adds_constraints(),
            None => own > 0,
        };
        let alone = model.constraints.len() == 1 && scip.constraints().len() == 1;
        self.findings.borrow_mut().pure = alone && !restricted;
        if action.is_some() && own > 0 {
            log::info!("SST acts, so SCIP's own symmetry handling is off");
            scip.set(OWN_SYMMETRY, "0").map_err(Error::Internal)?;
            self.saved_symmetry = Some(own);
        }
        self.pending = action.map(|action| (model, action));
        Ok(())
    }

    fn act(&mut self, scip: Scip) -> Result<Option<usize>> {
        let Some((model, action)) = self.pending.take() else {
            return Ok(None);
        };
        // The plan is only valid for the model whose symmetries it was made from.
        if ModelGraph::of(scip)?.as_ref() != Ok(&model) {
            log::info!("SST is left out: the problem changed after its symmetry was found");
            self.findings.take();
            return Ok(None);
        }
        match action {
            Action::Sst(plan) => {
                apply(scip, &model, &plan)?;
                Ok(Some(plan.deleted.len()))
            }
            Action::Symresacks(generators) => {
                for moves in &generators {
                    add_symresack(scip, &model, moves)?;
                }
                Ok(Some(0))
            }
        }
    }

    /// Forgets the problem, and gives SCIP its symmetry parameter back.
    fn leave(&mut self, scip: Scip) -> Result<()> {
        self.pending = None;
        if let Some(own) = self.saved_symmetry.take() {
            scip.set(OWN_SYMMETRY, &own.to_string())
                .map_err(Error::Internal)?;
        }
        Ok(())
    }
}

fn add_symresack(scip: Scip, model: &ModelGraph, moves: &Moves) -> Result<()> {
    // The lexicographically largest solution of an orbit meets all symresacks, as long as they order
    // the variables in the same way. Only the moved variables matter.
    let mut moved: Vec<Vertex> = moves.iter().map(|&(from, _)| from).collect();
    moved.sort_unstable();
    let place = |v: Vertex| moved.partition_point(|&u| u < v);
    let mut images = vec![0; moved.len()];
    for &(from, to) in moves {
        images[place(from)] = place(to) as Vertex;
    }
    debug_assert!(
        moves
            .iter()
            .all(|&(_, to)| moved.binary_search(&to).is_ok())
    );
    let vars: Vec<Var> = moved.iter().map(|&v| model.vars[v as usize]).collect();
    scip.add_symresack(&vars, &images)
}

/// Replaces the stable set constraints by one for the presolved graph, and adds the table.
fn apply(scip: Scip, model: &ModelGraph, plan: &Plan) -> Result<()> {
    // Some optimum meets all SST cuts (Theorem 3.1), and the deletions and new edges follow from
    // those. The vertices that stand for other constraints or variables are never deleted.
    assert!(
        plan.deleted
            .iter()
            .all(|&v| (v as usize) < model.graph_vars)
    );
    let start = scip
        .best_solution()
        .map(|sol| scip.values(sol, &model.vars));
    // The vertices that stand for other constraints are no part of the stable set problem.
    let mut gone = plan.deleted.clone();
    gone.extend(model.graph_vars as Vertex..model.graph.n() as Vertex);
    let (graph, kept) = sst::rewrite(&model.graph, &gone, &plan.added);
    let vars: Vec<Var> = kept.iter().map(|&v| model.vars[v as usize]).collect();
    let merged = StableSet::new(graph, vars.clone());
    if !plan.cuts.is_empty() {
        scip.add_constraint(SstCuts::new(
            Arc::clone(&merged.conflicts),
            plan.cuts_among(&kept).into(),
            vars,
        ))?;
    }
    scip.add_constraint(merged)?;
    for &v in &plan.deleted {
        // A follower has its leader's bounds. If both are fixed to 1, the old constraints must stay
        // to say so.
        if scip.fix_to_zero(model.vars[v as usize])? == Outcome::Cutoff {
            return Ok(());
        }
    }
    for &cons in &model.constraints {
        scip.remove(cons)?;
    }
    if let Some(mut values) = start {
        // The start solution may violate the cuts. An image of it meets them, and has the same cost.
        values.resize(model.graph.n(), 0.0);
        plan.arrange(&mut values);
        let assignment = model.vars.iter().copied().zip(values);
        scip.offer(assignment.filter(|(var, _)| var.is_active()))?;
    }
    Ok(())
}

pub(super) fn include(scip: Scip, findings: Rc<RefCell<Findings>>) -> Result<()> {
    let mut presolver = Presolver {
        findings,
        pending: None,
        saved_symmetry: None,
    };
    let work = move |scip: Scip, event: Event| match event {
        Event::Transformed => presolver.decide(scip).map(|()| None),
        Event::Round => presolver.act(scip),
        Event::Freed => presolver.leave(scip).map(|()| None),
    };
    scip.include_presolver(
        ["sst", "SST presolving: deletes vertices and adds edges"],
        Box::new(work),
    )
}
