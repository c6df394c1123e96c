//! The inequality of a conflict: no stable set meets all of some cliques.
//!
//! The proof supposes that one does, isolates each clique as a clause, and propagates. It finds the
//! propagation anew, so the search need not keep its trail, and names the edges as hints, so the
//! checker need not look at any others.

use stabsym_base::graph::Vertex;

use super::claim::Names;
use super::step::StepKind;
use super::syntax::{Coefficient, Id, Operand, Writer, no, ones};

/// A clique and its inequality.
pub struct Clique<'a> {
    pub members: &'a [Vertex],
    pub at_most_one: Operand,
}

/// Derives x(C) ≥ 1 for each of k cliques, into `clauses`. `all_met` says that Σ x(C) ≥ k, and
/// `inequalities` that x(C) ≤ 1. Halving the list takes k log k additions, where one by one takes
/// k².
pub fn isolate(out: &mut Writer, all_met: Id, inequalities: &[Operand], clauses: &mut Vec<Id>) {
    if inequalities.len() == 1 {
        return clauses.push(all_met);
    }
    let (left, right) = inequalities.split_at(inequalities.len() / 2);
    for (kept, dropped) in [(left, right), (right, left)] {
        let parts = dropped.iter().copied().chain([Operand::Known(all_met)]);
        let kept_met = out.sum(parts.map(|operand| (1, operand)));
        isolate(out, kept_met, kept, clauses);
    }
}

/// Why a member of a clique is not in the set.
#[derive(Clone, Copy)]
struct Reason {
    constraint: Id,
    /// The clique whose last member excludes it, or `None` if an assumed vertex does.
    cause: Option<usize>,
}

/// A clique during a propagation.
#[derive(Clone, Copy)]
struct State {
    /// The place of its first member's reason.
    start: usize,
    /// The number of members that have not been excluded.
    alive: usize,
    is_met: bool,
    is_needed: bool,
}

/// Proves conflicts, with buffers that are reused.
#[derive(Default)]
pub struct Refuter {
    /// For each clique, the clause that says it is met.
    clauses: Vec<Id>,
    states: Vec<State>,
    reasons: Vec<Option<Reason>>,
    /// The cliques in the order in which they were met.
    trail: Vec<usize>,
    /// The failed literals: vertices that lead to a conflict together with the one being refuted.
    /// Each comes with the clause that says so.
    failed: Vec<(Vertex, Id)>,
    hints: Vec<Id>,
}

impl Refuter {
    /// Excludes each member for which `constraint` gives a reason. Returns a clique that is left
    /// empty.
    fn remove(
        &mut self,
        cliques: &[Clique],
        cause: Option<usize>,
        constraint: impl Fn(Vertex) -> Option<Id>,
    ) -> Option<usize> {
        for (index, (clique, state)) in cliques.iter().zip(&mut self.states).enumerate() {
            if state.is_met {
                continue;
            }
            for (&u, reason) in clique.members.iter().zip(&mut self.reasons[state.start..]) {
                if reason.is_none()
                    && let Some(constraint) = constraint(u)
                {
                    *reason = Some(Reason { constraint, cause });
                    state.alive -= 1;
                }
            }
            if state.alive == 0 {
                return Some(index);
            }
        }
        None
    }

    fn alive<'a>(&'a self, cliques: &'a [Clique], index: usize) -> impl Iterator<Item = Vertex> {
        let reasons = &self.reasons[self.states[index].start..];
        let members = cliques[index].members.iter().zip(reasons);
        members.filter_map(|(&u, reason)| reason.is_none().then_some(u))
    }

    /// Supposes that the set holds `supposed`. Returns a clique that it then cannot meet.
    fn propagate(
        &mut self,
        names: Names,
        cliques: &[Clique],
        supposed: &[Vertex],
    ) -> Option<usize> {
        self.states.clear();
        self.reasons.clear();
        self.trail.clear();
        for clique in cliques {
            self.states.push(State {
                start: self.reasons.len(),
                alive: clique.members.len(),
                is_met: false,
                is_needed: false,
            });
            self.reasons.extend(clique.members.iter().map(|_| None));
        }
        let failed = std::mem::take(&mut self.failed);
        let mut emptied = self.remove(cliques, None, |u| {
            let edge = supposed.iter().find_map(|&v| names.find_edge(v, u));
            edge.or_else(|| failed.iter().find(|it| it.0 == u).map(|it| it.1))
        });
        self.failed = failed;
        while emptied.is_none() {
            let is_unit = |state: &State| state.alive == 1 && !state.is_met;
            let unit = self.states.iter().position(is_unit)?;
            let v = self.alive(cliques, unit).next()?;
            self.states[unit].is_met = true;
            self.trail.push(unit);
            emptied = self.remove(cliques, Some(unit), |u| names.find_edge(v, u));
        }
        emptied
    }

    /// Derives that `supposed` are not all in the set, from the propagation that has `emptied` a
    /// clique.
    fn explain(
        &mut self,
        out: &mut Writer,
        names: Names,
        cliques: &[Clique],
        supposed: &[Vertex],
        emptied: usize,
    ) -> Id {
        self.hints.clear();
        self.trail.push(emptied);
        self.states[emptied].is_needed = true;
        for &index in self.trail.iter().rev() {
            if !self.states[index].is_needed {
                continue;
            }
            self.hints.push(self.clauses[index]);
            let reasons = &self.reasons[self.states[index].start..];
            for reason in reasons[..cliques[index].members.len()].iter().flatten() {
                self.hints.push(reason.constraint);
                if let Some(cause) = reason.cause {
                    self.states[cause].is_needed = true;
                }
            }
        }
        let clause = supposed.iter().map(|&v| no(names.variable(v)));
        out.implied_clause(clause, self.hints.iter().rev().copied())
    }

    /// Derives that `v` is in no set that meets all `cliques`.
    fn refute(&mut self, out: &mut Writer, names: Names, cliques: &[Clique], v: Vertex) -> Id {
        self.failed.clear();
        loop {
            if let Some(emptied) = self.propagate(names, cliques, &[v]) {
                return self.explain(out, names, cliques, &[v], emptied);
            }
            let pairs = (0..cliques.len()).filter(|&index| self.states[index].alive == 2);
            let trials: Vec<Vertex> = pairs.flat_map(|it| self.alive(cliques, it)).collect();
            let fails = |u: Vertex| Some((u, self.propagate(names, cliques, &[v, u])?));
            let failure = trials.into_iter().find_map(fails);
            let (u, emptied) = failure.expect("a conflict of the search has no proof");
            out.note(StepKind::FailedLiteral);
            let clause = self.explain(out, names, cliques, &[v, u], emptied);
            self.failed.push((u, clause));
        }
    }

    /// Derives that the set misses one of `cliques`. Each vertex of the last must lead to a
    /// conflict in the others, by propagation and failed literals.
    pub fn derive(&mut self, out: &mut Writer, names: Names, cliques: &[Clique]) -> Id {
        out.note(StepKind::Conflict);
        let members = || cliques.iter().flat_map(|clique| clique.members);
        let absent = members().map(|&v| no(names.variable(v)));
        out.word("pbc");
        out.constraint(
            ones(absent),
            (members().count() + 1 - cliques.len()) as Coefficient,
        );
        out.open_subproof();
        let all_met = out.assumed();

        let inequalities: Vec<Operand> = cliques.iter().map(|it| it.at_most_one).collect();
        self.clauses.clear();
        isolate(out, all_met, &inequalities, &mut self.clauses);
        // Every member of the last clique is excluded, although that clique must be met.
        let (last, others) = cliques.split_last().expect("a conflict has a clique");
        let refute = |&v: &Vertex| self.refute(out, names, others, v);
        let denials: Vec<Id> = last.members.iter().map(refute).collect();
        let parts = denials.into_iter().chain([self.clauses[others.len()]]);
        let contradiction = out.sum(parts.map(|id| (1, Operand::Known(id))));
        out.word("qed :");
        out.id(contradiction);
        out.end_rule()
    }
}
