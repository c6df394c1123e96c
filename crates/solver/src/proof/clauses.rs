//! The refutation of a claim by clause learning.
//!
//! A set above the target misses only a few cliques of a partition. The variables of the formula
//! that counts them are defined first, and its clauses derived. Each clause that CaDiCaL then
//! learns follows by propagation along its antecedents, under the condition that the claim holds.

use rustc_hash::FxHashMap;
use stabsym_algorithms::symmetry::Halt;
use stabsym_algorithms::tracer::{ClauseEvent, ClauseMeaning, ClauseTracer, Literal};
use stabsym_base::graph::Vertex;

use super::claim::{Claim, Names};
use super::step::StepKind;
use super::syntax::{Coefficient, Id, Lit, Operand, Substitution, Variable, Writer, no, ones, yes};

/// The two halves of the definition of a variable that says "more than so many are missed".
#[derive(Clone, Copy)]
struct Definition {
    variable: Variable,
    only_if: Id,
    if_so: Id,
}

/// Defines a variable that is true just if more than `count` of `missed` are.
fn define_counter(out: &mut Writer, missed: &[Variable], count: usize) -> Definition {
    out.note(StepKind::Counter);
    let variable = out.fresh();
    let least = count as Coefficient + 1;
    let terms = ones(missed.iter().copied().map(yes)).chain([(least, no(variable))]);
    let only_if = out.redundant(terms, least, [Substitution::Set(no(variable))]);
    let met = missed.len() as Coefficient - count as Coefficient;
    let terms = ones(missed.iter().copied().map(no)).chain([(met.max(1), yes(variable))]);
    let if_so = out.redundant(terms, met, [Substitution::Set(yes(variable))]);
    Definition {
        variable,
        only_if,
        if_so,
    }
}

/// Defines `missed` as true just if the set misses `clique`. Returns the constraints that at most
/// one and at least one of them all is true.
fn define_missed(out: &mut Writer, names: Names, clique: &[Vertex], missed: Variable) -> [Id; 2] {
    names.clique(out, clique);
    let all = || clique.iter().map(|&v| names.variable(v)).chain([missed]);
    let size = clique.len() as Coefficient;
    let at_most = out.redundant(ones(all().map(no)), size, [Substitution::Set(no(missed))]);
    [at_most, out.redundant_clause(all().map(yes), [yes(missed)])]
}

/// Follows a SAT solver.
pub struct ClauseProof<'l, 'a> {
    claim: Claim<'l, 'a>,
    /// The checker's variable for each of the formula's.
    variables: Vec<Variable>,
    /// For each clique, the variable that says it is missed, and the clause that it is met or
    /// missed.
    missed: Vec<(Variable, Id)>,
    /// For each clique and each count, whether more than that are missed up to there.
    counters: Vec<Vec<Definition>>,
    /// The constraint that few are missed, if the claim holds.
    few_missed: Id,
    /// The clauses of the formula that the solver is yet to read.
    unread: std::collections::VecDeque<Id>,
    /// The checker's number of each of the solver's clauses, and whether the solver derived it.
    clauses: FxHashMap<i64, (Id, bool)>,
    refutation: Option<Id>,
}

impl<'l, 'a> ClauseProof<'l, 'a> {
    /// Defines the variables of the formula for the partition `cliques` of a graph with unit
    /// weights. If `halt` comes first, the claim is withdrawn.
    pub fn new(mut claim: Claim<'l, 'a>, cliques: &[Vec<Vertex>], halt: Halt) -> Option<Self> {
        let most_missed = cliques.len() - (claim.target as usize + 1);
        let mut parts = vec![(1, Operand::Known(claim.exceeds))];
        let (out, names) = claim.parts();
        let mut missed = Vec::new();
        for clique in cliques {
            let variable = out.fresh();
            let [at_most, at_least] = define_missed(out, names, clique, variable);
            missed.push((variable, at_least));
            parts.push((1, Operand::Known(at_most)));
        }
        let few_missed = out.sum(parts);

        let flags: Vec<Variable> = missed.iter().map(|&(variable, _)| variable).collect();
        let mut variables = names.variables.to_vec();
        let mut counters = Vec::new();
        for (clique, &flag) in flags.iter().enumerate() {
            if halt() {
                claim.withdraw();
                return None;
            }
            let define = |count: usize| define_counter(out, &flags[..=clique], count);
            let own: Vec<Definition> = (0..=most_missed).map(define).collect();
            variables.push(flag);
            variables.extend(own.iter().map(|counter| counter.variable));
            counters.push(own);
        }
        Some(Self {
            claim,
            variables,
            missed,
            counters,
            few_missed,
            unread: Default::default(),
            clauses: FxHashMap::default(),
            refutation: None,
        })
    }

    /// Bounds the component if the solver has derived the empty clause, and returns whether it has.
    pub fn finish(self) -> bool {
        match self.refutation {
            Some(refutation) => self.claim.settle(refutation),
            None => self.claim.withdraw(),
        }
        self.refutation.is_some()
    }
}

impl ClauseTracer for ClauseProof<'_, '_> {
    fn state(&mut self, clause: ClauseMeaning) {
        let denial = no(self.claim.holds());
        let (out, names) = self.claim.parts();
        let (missed, counters) = (&self.missed, &self.counters);
        let mut carry = |from: Definition, to: Definition, unless: Option<Lit>| {
            let sum = out.add(from.only_if, 1, to.if_so);
            let literals = [no(from.variable), yes(to.variable)];
            let id = out.implied_clause(literals.into_iter().chain(unless), [sum]);
            out.delete([sum]);
            id
        };
        let id = match clause {
            ClauseMeaning::Edge(u, v) => names.edge(u, v),
            ClauseMeaning::MetOrMissed(clique) => missed[clique].1,
            ClauseMeaning::Kept { clique, count } => {
                carry(counters[clique - 1][count], counters[clique][count], None)
            }
            ClauseMeaning::Raised { clique, count } => {
                let is_met = Some(no(missed[clique].0));
                carry(
                    counters[clique - 1][count],
                    counters[clique][count + 1],
                    is_met,
                )
            }
            ClauseMeaning::First(clique) => {
                let any = counters[clique][0];
                out.implied_clause([no(missed[clique].0), yes(any.variable)], [any.if_so])
            }
            ClauseMeaning::Limit => {
                let too_many = counters.iter().flatten().last().expect("there is a clique");
                let sum = out.add(too_many.only_if, 1, self.few_missed);
                out.implied_clause([denial, no(too_many.variable)], [sum])
            }
        };
        self.unread.push_back(id);
    }

    fn follow(&mut self, event: ClauseEvent) {
        let denial = no(self.claim.holds());
        let out = self.claim.parts().0;
        match event {
            ClauseEvent::Read(number) => {
                let id = self
                    .unread
                    .pop_front()
                    .expect("each clause is stated first");
                self.clauses.insert(number, (id, false));
            }
            ClauseEvent::Derived(number, clause, antecedents) => {
                out.note(StepKind::Clause);
                let literal = |&(index, is_true): &Literal| {
                    let variable = self.variables[index as usize];
                    if is_true { yes(variable) } else { no(variable) }
                };
                let literals = clause.iter().map(literal).chain([denial]);
                let hints = antecedents.iter().map(|number| self.clauses[number].0);
                let id = out.implied_clause(literals, hints);
                if clause.is_empty() {
                    self.refutation = Some(id);
                }
                self.clauses.insert(number, (id, !clause.is_empty()));
            }
            ClauseEvent::Deleted(number) => {
                if let Some((id, true)) = self.clauses.remove(&number) {
                    out.delete([id]);
                }
            }
        }
    }
}
