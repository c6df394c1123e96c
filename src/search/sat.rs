//! Clause learning with CaDiCaL, for equal weights and a clique partition that is nearly tight.
//!
//! A set that meets the bound has a vertex in all but a few of the cliques. That is a constraint
//! satisfaction problem, and where it has a short refutation, no bound that counts cliques will
//! find it. Each refutation lowers the bound by one vertex.
//!
//! A question is one call of CaDiCaL, which waits for its turn inside a callback. Every new call
//! resets CaDiCaL's schedules, so in many short ones it would never rephase or switch mode.

use std::cell::{Cell, RefCell};
use std::fmt::Display;

use rustsat::solvers::{ControlSignal, Learn, Solve, SolveIncremental, SolverResult, Terminate};
use rustsat::types::{Lit, TernaryVal};
use rustsat_cadical::CaDiCaL;

use super::incumbent::Incumbent;
use super::partition::Partition;
use crate::error::{Error, Result};
use crate::graph::{Graph, Vertex, Weight};
use crate::work::{Spend, Work};

/// The work of a conflict in a small formula.
const CONFLICT_WORK: Work = 15_000;
/// So many edges make each conflict cost one more unit of work.
const EDGES_PER_CONFLICT_WORK: Work = 8;
/// The work of handing one edge to CaDiCaL.
const EDGE_WORK: Work = 250;

/// What one run of [`learn`] did.
#[derive(Clone, Copy, Debug, Default)]
pub struct Tally {
    /// The calls of CaDiCaL.
    pub questions: u64,
    /// The conflicts in all of them.
    pub conflicts: u64,
    /// The bound from the last refutation, if there was one.
    pub bound: Option<Weight>,
}

/// How many of `cliques` every stable set is known to miss.
pub fn missed_at_least(graph: &Graph, cliques: usize, incumbent: &Incumbent) -> usize {
    let most_vertices = incumbent.bound() / graph.weight(0);
    cliques.saturating_sub(most_vertices as usize)
}

/// The work that encoding `graph` takes.
pub fn set_up_work(graph: &Graph) -> Work {
    EDGE_WORK * graph.edge_count() as Work
}

fn failure(cause: impl Display) -> Error {
    Error::Internal(format!("CaDiCaL failed: {cause}"))
}

fn add(solver: &mut CaDiCaL, clause: &[Lit]) -> Result<()> {
    solver.add_clause_ref(clause).map_err(failure)
}

/// Encodes the stable sets of `graph`, and counts the cliques that they miss (Sinz's sequential
/// counter). Entry `j` of the result holds if more than `j` are missed.
fn encode(
    solver: &mut CaDiCaL,
    graph: &Graph,
    cliques: &Partition,
    most_missed: usize,
) -> Result<Vec<Lit>> {
    for (u, v) in graph.edges() {
        add(solver, &[Lit::negative(u), Lit::negative(v)])?;
    }
    let mut variables = graph.n() as u32;
    let mut fresh = || {
        variables += 1;
        Lit::positive(variables - 1)
    };
    let mut missed_before: Vec<Lit> = Vec::new();
    for clique in cliques {
        let is_missed = fresh();
        let missed: Vec<Lit> = (0..=most_missed).map(|_| fresh()).collect();
        let members = clique.iter().map(|&v| Lit::positive(v));
        add(solver, &members.chain([is_missed]).collect::<Vec<_>>())?;
        add(solver, &[!is_missed, missed[0]])?;
        for (j, &before) in missed_before.iter().enumerate() {
            add(solver, &[!before, missed[j]])?;
            if let Some(&one_more) = missed.get(j + 1) {
                add(solver, &[!before, !is_missed, one_more])?;
            }
        }
        missed_before = missed;
    }
    Ok(missed_before)
}

/// The vertices that are true in the model that `solver` has just found.
fn model(solver: &CaDiCaL, graph: &Graph) -> Result<Vec<Vertex>> {
    let mut set = Vec::new();
    for v in graph.vertices() {
        if solver.lit_val(Lit::positive(v)).map_err(failure)? == TernaryVal::True {
            set.push(v);
        }
    }
    Ok(set)
}

/// Asks again and again whether a set of `graph`, whose weights are equal, meets the bound.
///
/// It ends when `incumbent` is closed, when `spend` says no, or when the bound lets a set miss
/// more than `most_missed` of `cliques`.
pub fn learn(
    graph: &Graph,
    cliques: &Partition,
    most_missed: usize,
    incumbent: &Incumbent,
    spend: Spend,
) -> Result<Tally> {
    debug_assert!(graph.has_equal_weights());
    incumbent.prove(graph.weight(0) * cliques.len() as Weight);
    let slack = || missed_at_least(graph, cliques.len(), incumbent);
    let conflict_work = CONFLICT_WORK + graph.edge_count() as Work / EDGES_PER_CONFLICT_WORK;
    let conflicts = Cell::new(0);
    let asked_slack = Cell::new(0);
    // An error cannot pass through CaDiCaL, so it waits here.
    let goes_on = RefCell::new(Ok(true));
    let may_go_on = || matches!(*goes_on.borrow(), Ok(true));

    let mut billed = 0;
    let mut solver = CaDiCaL::default();
    solver.attach_learner(|_| conflicts.set(conflicts.get() + 1), i32::MAX as usize);
    solver.attach_terminator(|| {
        let work = (conflicts.get() - billed) * conflict_work;
        billed = conflicts.get();
        if may_go_on() {
            *goes_on.borrow_mut() = Error::catch(|| Ok(spend(work)));
        }
        // Another engine may have answered the question meanwhile.
        if may_go_on() && slack() == asked_slack.get() {
            ControlSignal::Continue
        } else {
            ControlSignal::Terminate
        }
    });
    let missed = encode(&mut solver, graph, cliques, most_missed)?;

    let mut questions = 0;
    let mut bound = None;
    while may_go_on() && !incumbent.is_closed() {
        asked_slack.set(slack());
        let Some(&misses_more) = missed.get(asked_slack.get()) else {
            break;
        };
        questions += 1;
        let size = (cliques.len() - asked_slack.get()) as Weight;
        match solver.solve_assumps(&[!misses_more]).map_err(failure)? {
            SolverResult::Sat => {
                let set = model(&solver, graph)?;
                incumbent.offer(graph.weight_of(&set), || set);
            }
            SolverResult::Unsat => incumbent.prove(*bound.insert(graph.weight(0) * (size - 1))),
            SolverResult::Interrupted => {}
        }
    }
    drop(solver);
    goes_on.into_inner()?;
    Ok(Tally {
        questions,
        conflicts: conflicts.get(),
        bound,
    })
}
