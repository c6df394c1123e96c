//! Clause learning with CaDiCaL, for equal weights and a clique partition that is nearly tight.
//!
//! A set that meets the bound has a vertex in all but a few of the cliques. That is a constraint
//! satisfaction problem, and where it has a short refutation, no bound that counts cliques will
//! find it. Each refutation lowers the bound by one vertex.
//!
//! Each bound takes one call of CaDiCaL, which pauses inside a callback when the engine's turn
//! ends. A new call would reset CaDiCaL's schedules, so in many short ones it would never switch
//! its mode.

use std::cell::{Cell, RefCell};
use std::fmt::Display;
use std::rc::Rc;

use rustsat::solvers::{ControlSignal, Learn, Solve, SolveIncremental, SolverResult, Terminate};
use rustsat::types::{Lit, TernaryVal};
use rustsat_cadical::{CaDiCaL, CaDiCaLClause, ClauseId, TraceProof};
use stabsym_base::error::{Error, Result};
use stabsym_base::graph::{Graph, Vertex, Weight};
use stabsym_base::work::{Spend, Work};

use super::incumbent::Incumbent;
use super::partition::Partition;
use crate::tracer::{ClauseEvent, ClauseMeaning, ClauseTracer};

/// The work of a conflict in a small formula.
const CONFLICT_WORK: Work = 15_000;
/// So many edges make each conflict cost one more unit of work.
const EDGES_PER_CONFLICT_WORK: Work = 8;
/// The work of handing one edge to CaDiCaL.
const EDGE_WORK: Work = 700;

/// The encoding looks for a stop once in so many edges.
const EDGES_PER_POLL: usize = 1 << 16;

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

fn conflict_work(graph: &Graph) -> Work {
    CONFLICT_WORK + graph.edge_count() as Work / EDGES_PER_CONFLICT_WORK
}

/// Charges CaDiCaL's work to a [`Spend`], also from inside its callbacks.
struct Account<'a> {
    spend: RefCell<Spend<'a>>,
    /// Whether to go on. An error cannot pass through CaDiCaL, so it is kept here.
    goes_on: RefCell<Result<bool>>,
}

impl<'a> Account<'a> {
    fn new(spend: Spend<'a>) -> Self {
        Self {
            spend: RefCell::new(spend),
            goes_on: RefCell::new(Ok(true)),
        }
    }

    fn may_go_on(&self) -> bool {
        matches!(*self.goes_on.borrow(), Ok(true))
    }

    /// Charges what `work` returns, unless the run has been stopped. Returns whether to go on.
    fn charge(&self, work: impl FnOnce() -> Work) -> bool {
        if self.may_go_on() {
            let verdict = Error::catch(|| Ok((self.spend.borrow_mut())(work())));
            *self.goes_on.borrow_mut() = verdict;
        }
        self.may_go_on()
    }
}

fn signal(goes_on: bool) -> ControlSignal {
    if goes_on {
        ControlSignal::Continue
    } else {
        ControlSignal::Terminate
    }
}

/// Encodes the stable sets of `graph`, and counts the cliques that they miss (Sinz's sequential
/// counter). Entry `j` of the result is true if more than `j` are missed; after a stop there are no
/// entries. `state` is told what each clause says, just before the solver gets it.
fn encode(
    solver: &mut CaDiCaL,
    graph: &Graph,
    cliques: &Partition,
    most_missed: usize,
    account: &Account,
    mut state: impl FnMut(ClauseMeaning),
) -> Result<Vec<Lit>> {
    // A stable set has at most one vertex in each clique of a partition. So its size is the number
    // of cliques less those that it misses.
    assert_eq!(cliques.iter().map(Vec::len).sum::<usize>(), graph.n());
    debug_assert!(cliques.iter().all(|clique| graph.is_clique(clique)));
    let mut add = |meaning: ClauseMeaning, clause: &[Lit]| {
        state(meaning);
        solver.add_clause_ref(clause).map_err(failure)
    };
    for (count, (u, v)) in (1..).zip(graph.edges()) {
        if count % EDGES_PER_POLL == 0 && !account.charge(|| 0) {
            return Ok(Vec::new());
        }
        add(
            ClauseMeaning::Edge(u, v),
            &[Lit::negative(u), Lit::negative(v)],
        )?;
    }
    let mut variables = graph.n() as u32;
    let mut fresh = || {
        variables += 1;
        Lit::positive(variables - 1)
    };
    let mut missed_before: Vec<Lit> = Vec::new();
    for (clique, members) in cliques.iter().enumerate() {
        let is_missed = fresh();
        let missed: Vec<Lit> = (0..=most_missed).map(|_| fresh()).collect();
        let members = members.iter().map(|&v| Lit::positive(v));
        let met_or_missed: Vec<Lit> = members.chain([is_missed]).collect();
        add(ClauseMeaning::MetOrMissed(clique), &met_or_missed)?;
        add(ClauseMeaning::First(clique), &[!is_missed, missed[0]])?;
        for (count, &before) in missed_before.iter().enumerate() {
            add(
                ClauseMeaning::Kept { clique, count },
                &[!before, missed[count]],
            )?;
            if let Some(&one_more) = missed.get(count + 1) {
                add(
                    ClauseMeaning::Raised { clique, count },
                    &[!before, !is_missed, one_more],
                )?;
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
    assert!(graph.has_equal_weights(), "the formula counts vertices");
    incumbent.prove(graph.weight(0) * cliques.len() as Weight);
    let slack = || missed_at_least(graph, cliques.len(), incumbent);
    let conflict_work = conflict_work(graph);
    let conflicts = Cell::new(0);
    let asked_slack = Cell::new(0);
    let account = Account::new(spend);

    let mut charged = 0;
    let mut solver = CaDiCaL::default();
    solver.attach_learner(|_| conflicts.set(conflicts.get() + 1), i32::MAX as usize);
    solver.attach_terminator(|| {
        let new_conflicts = conflicts.get() - std::mem::replace(&mut charged, conflicts.get());
        // Another engine may have lowered the bound meanwhile, which makes this call pointless.
        signal(account.charge(|| new_conflicts * conflict_work) && slack() == asked_slack.get())
    });
    let missed = encode(&mut solver, graph, cliques, most_missed, &account, |_| {})?;

    let mut questions = 0;
    let mut bound = None;
    while account.may_go_on() && !incumbent.is_closed() {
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
            // Every set of `size` or more vertices satisfies the formula and the assumption.
            SolverResult::Unsat => incumbent.prove(*bound.insert(graph.weight(0) * (size - 1))),
            SolverResult::Interrupted => {}
        }
    }
    drop(solver);
    account.goes_on.into_inner()?;
    Ok(Tally {
        questions,
        conflicts: conflicts.get(),
        bound,
    })
}

/// Collects CaDiCaL's own proof. It cannot borrow the tracer, so the events wait here for a
/// callback.
#[derive(Clone, Default)]
struct EventQueue(Rc<RefCell<Vec<ClauseEvent>>>);

impl TraceProof for EventQueue {
    fn add_original_clause(&mut self, id: ClauseId, _: bool, _: &CaDiCaLClause, _: bool) {
        self.0.borrow_mut().push(ClauseEvent::Read(id.0));
    }

    fn add_derived_clause(
        &mut self,
        id: ClauseId,
        _: bool,
        clause: &CaDiCaLClause,
        antecedents: &[ClauseId],
    ) {
        let literals = clause.iter().map(|it| (it.vidx32(), it.is_pos())).collect();
        let antecedents = antecedents.iter().map(|it| it.0).collect();
        self.0
            .borrow_mut()
            .push(ClauseEvent::Derived(id.0, literals, antecedents));
    }

    fn delete_clause(&mut self, id: ClauseId, _: bool, _: &CaDiCaLClause) {
        self.0.borrow_mut().push(ClauseEvent::Deleted(id.0));
    }
}

/// Asks once whether `graph`, whose weights are 1, has a set above the target of `incumbent`, which
/// is below the number of `cliques`. Returns whether it has shown that there is none.
pub fn refute(
    graph: &Graph,
    cliques: &Partition,
    incumbent: &Incumbent,
    spend: Spend,
    proof: Option<&mut dyn ClauseTracer>,
) -> Result<bool> {
    let is_traced = proof.is_some();
    let proof = RefCell::new(proof);
    let events = EventQueue::default();
    let pass_on = || {
        if let Some(proof) = proof.borrow_mut().as_mut() {
            events.0.take().into_iter().for_each(|it| proof.follow(it));
        }
    };
    let state = |clause: ClauseMeaning| {
        if let Some(proof) = proof.borrow_mut().as_mut() {
            proof.state(clause);
        }
    };
    let conflicts = Cell::new(0);
    let account = Account::new(spend);

    let mut solver = CaDiCaL::default();
    // Bounded variable addition derives clauses that do not follow by propagation.
    solver.set_option("factor", 0).map_err(failure)?;
    let tracer = is_traced.then(|| solver.connect_proof_tracer(events.clone(), true));
    solver.attach_learner(|_| conflicts.set(conflicts.get() + 1), i32::MAX as usize);
    solver.attach_terminator(|| {
        signal(account.charge(|| {
            pass_on();
            conflicts.take() * conflict_work(graph)
        }))
    });
    // The tracer must be taken off before it is dropped, so no error or panic may leave early.
    let answer = Error::catch(|| {
        let most_missed = cliques.len() - (incumbent.target() as usize + 1);
        let missed = encode(&mut solver, graph, cliques, most_missed, &account, state)?;
        let Some(&misses_more) = missed.get(most_missed) else {
            return Ok(SolverResult::Interrupted);
        };
        state(ClauseMeaning::Limit);
        solver.add_unit(!misses_more).map_err(failure)?;
        solver.solve().map_err(failure)
    });
    if let Some(tracer) = tracer {
        solver.disconnect_proof_tracer(tracer).map_err(failure)?;
    }
    let answer = answer?;
    if answer == SolverResult::Sat {
        let set = model(&solver, graph)?;
        incumbent.offer(graph.weight_of(&set), || set);
    }
    drop(solver);
    account.goes_on.into_inner()?;
    pass_on();
    Ok(answer == SolverResult::Unsat)
}
