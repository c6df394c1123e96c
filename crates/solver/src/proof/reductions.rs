//! The proofs of the reductions.
//!
//! Each adds a constraint that some optimum satisfies. Its witness is the exchange that turns any
//! set into one that satisfies it and weighs no less.
//!
//! Where one vertex comes to stand for others, those leave the objective and then the constraints,
//! so that the symmetries of the reduced graph are symmetries of the checker's problem.

use stabsym_algorithms::tracer::{Confined, Flow, ReductionTracer};
use stabsym_base::graph::{Vertex, Weight};

use super::cliques::write_clique;
use super::log::ProofLog;
use super::step::StepKind;
use super::syntax::{Coefficient, Id, Lit, Operand, Substitution, Sum, Variable, no, ones, yes};

/// In a `red` rule, VeriPB's number for the goal that the objective gets no worse.
const OBJECTIVE_GOAL: Id = 2;
/// In an `obju` rule, its numbers for the goals that the new objective is no less and no more.
const NO_LESS_GOAL: Id = 1;
const NO_MORE_GOAL: Id = 2;

/// The witness that turns a set with all `members`, but without the next member, into one without
/// the first. The last replacement goes in, and its neighbours go out. The first of those was the
/// only obstacle to the replacement before it, which goes in next, and so on.
fn exchange(members: &[Confined], are_adjacent: impl Fn(Vertex, Vertex) -> bool) -> Vec<Lit> {
    let mut changes = Vec::new();
    let mut held = members;
    while let Some(&Confined { replacement, .. }) = held.last() {
        let is_lost = |it: &Confined| are_adjacent(it.member, replacement);
        changes.push(yes(replacement));
        for lost in held.iter().filter(|it| is_lost(it)) {
            changes.push(no(lost.member));
        }
        let first_lost = held.iter().position(is_lost);
        held = &held[..first_lost.expect("a replacement is next to a member")];
    }
    changes
}

impl ProofLog<'_> {
    /// Keeps `v` out of the set for good, as `unit` says.
    pub(super) fn exclude(&mut self, v: Variable, unit: Id) {
        self.out.move_to_core([unit]);
        self.note_excluded(v, unit);
    }

    /// Keeps `v` out of the set, since `by` can replace it.
    fn replace(&mut self, v: Variable, by: Variable) {
        let unit = self.out.redundant_clause([no(v)], [no(v), yes(by)]);
        self.exclude(v, unit);
    }

    /// Adds the weight of `v` to the bound. That needs no constraint, since x(v) ≤ 1.
    fn assume_taken(&mut self, v: Variable) {
        self.is_left[v as usize] = false;
        self.settled += self.weight(v);
    }

    /// Takes `v`, which outweighs all its `neighbours`.
    fn take_outright(&mut self, v: Variable, neighbours: &[Variable]) {
        if !neighbours.is_empty() {
            let changes = neighbours.iter().copied().map(no).chain([yes(v)]);
            let taken = self.out.redundant_clause([yes(v)], changes);
            for &u in neighbours {
                let unit = self
                    .out
                    .implied_clause([no(u)], [taken, self.edges.of(u, v)]);
                self.exclude(u, unit);
            }
            self.out.delete([taken]);
        }
        self.assume_taken(v);
    }

    /// Removes `v`, which is in the set just if none of `heavier`, a clique of all its neighbours,
    /// is.
    fn transfer(&mut self, v: Variable, heavier: &[Variable]) {
        let weight = Coefficient::from(self.weight(v));
        let clique = [heavier, &[v]].concat();
        let Self { out, edges, .. } = self;
        // With x(v) = 1 − x(heavier), the objective can lose its term for v.
        let is_met = out.redundant_clause(clique.iter().copied().map(yes), [yes(v)]);
        out.move_to_core([is_met]);

        out.word("obju diff");
        out.terms(heavier.iter().map(|&u| (weight, yes(u))));
        out.terms([(-weight, no(v))]);
        out.open_subproof();
        out.goal(NO_LESS_GOAL, |out| {
            out.id(is_met);
            out.times(weight);
        });
        out.goal(NO_MORE_GOAL, |out| {
            write_clique(out, &clique, |u| u, |a, b| edges.of(a, b));
            out.times(weight);
        });
        out.word("qed");
        out.end_line();

        out.delete_redundant(is_met, yes(v));
        for &u in heavier {
            self.out.delete_redundant(self.edges.of(u, v), no(v));
            self.weights[u as usize] -= self.weight(v);
        }
        self.assume_taken(v);
    }

    /// Makes `kept` stand for `gone`. The clauses `there` and `back` say that each implies the
    /// other.
    fn identify(&mut self, kept: Variable, gone: Variable, [there, back]: [Id; 2]) {
        let mut old_edges = Vec::new();
        let mut facts = vec![there, back];
        for u in self.neighbours(gone) {
            let old = self.edges.of(gone, u);
            if self.edges.find(kept, u).is_none() {
                let new = self.out.implied_clause([no(kept), no(u)], [there, old]);
                self.edges.add(kept, u, new);
                facts.push(new);
            }
            old_edges.push((old, self.edges.of(kept, u)));
        }
        self.out.move_to_core(facts);
        self.substitute(gone, yes(kept));
        self.weights[kept as usize] += self.weight(gone);
        self.is_left[gone as usize] = false;
        for (old, new) in old_edges {
            self.out.delete_sum(old, [back, new]);
        }
        self.out.delete_redundant(back, no(gone));
        self.out.delete_redundant(there, yes(gone));
    }

    /// Puts `equal` in the place of `v` in the objective.
    fn substitute(&mut self, v: Variable, equal: Lit) {
        let weight = Coefficient::from(self.weight(v));
        self.out.word("obju diff");
        self.out.terms([(weight, yes(v)), (-weight, equal)]);
        self.out.end_line();
    }

    /// Adds the constraint that all `taken` are in the set and all `removed` are not.
    fn fix_persistent(&mut self, taken: &[Variable], removed: &[Variable], flows: &[Flow]) -> Id {
        let mut spare: Vec<Weight> = taken.iter().map(|&v| self.weight(v)).collect();
        let Self { out, edges, .. } = self;
        let inside = taken.iter().copied().map(yes);
        let fixings = inside.chain(removed.iter().copied().map(no));
        out.word("red");
        let count = taken.len() + removed.len();
        out.constraint(ones(fixings.clone()), count as Coefficient);
        out.witness(fixings.map(Substitution::Set));
        out.open_subproof();
        out.assumed();
        out.goal(OBJECTIVE_GOAL, |out| {
            // Each edge times its flow, and x ≤ 1 times what a taken vertex does not send, add up
            // to w·x ≤ w(taken) on the fixed vertices. That is their weight under the witness.
            let mut sum = Sum::default();
            for flow in flows {
                let edge = edges.of(flow.taken, flow.removed);
                sum.add(out, flow.amount.into(), Operand::Known(edge));
                spare[taken.partition_point(|&v| v < flow.taken)] -= flow.amount;
            }
            assert!(
                spare.iter().all(|&rest| rest >= 0),
                "a vertex sends more than its weight"
            );
            for (&v, &spare) in taken.iter().zip(&spare).filter(|it| *it.1 > 0) {
                sum.add(out, spare.into(), Operand::Axiom(no(v)));
            }
            sum.end(out);
        });
        out.word("qed");
        out.end_rule()
    }
}

impl ReductionTracer for ProofLog<'_> {
    fn weightless(&mut self, v: Vertex) {
        let v = self.variable(v);
        if self.is_left[v as usize] {
            self.out.note(StepKind::Weightless);
            let unit = self.out.redundant_clause([no(v)], [no(v)]);
            self.exclude(v, unit);
        }
    }

    fn dominated(&mut self, v: Vertex, by: Vertex) {
        self.out.note(StepKind::Domination);
        self.replace(self.variable(v), self.variable(by));
    }

    fn unconfined(&mut self, members: &[Confined]) {
        if let [only] = members {
            return self.dominated(only.member, only.replacement);
        }
        self.out.note(StepKind::Unconfined);
        let rename = |it: &Confined| Confined {
            member: self.variable(it.member),
            replacement: self.variable(it.replacement),
        };
        let members: Vec<Confined> = members.iter().map(rename).collect();
        let v = members[0].member;
        let first = self.out.next_id();
        // A set with `v` may be taken to hold each further member, and after the last it has no
        // `v`.
        let mut clause = first;
        for known in 1..=members.len() {
            let changes = exchange(&members[..known], |a, b| self.edges.find(a, b).is_some());
            let next = members.get(known).map(|it| yes(it.member));
            clause = self
                .out
                .redundant_clause(next.into_iter().chain([no(v)]), changes);
        }
        self.exclude(v, clause);
        self.out.delete_range(first, clause);
    }

    fn taken(&mut self, v: Vertex) {
        let v = self.variable(v);
        let neighbours = self.neighbours(v);
        let around: Weight = neighbours.iter().map(|&u| self.weight(u)).sum();
        if around <= self.weight(v) {
            self.out.note(StepKind::Neighbourhood);
            return self.take_outright(v, &neighbours);
        }
        let is_heavier = |&u: &Variable| self.weight(u) > self.weight(v);
        let (heavier, lighter): (Vec<_>, Vec<_>) = neighbours.into_iter().partition(is_heavier);
        for u in lighter {
            self.replace(u, v);
        }
        if heavier.is_empty() {
            self.out.note(StepKind::Simplicial);
            self.assume_taken(v);
        } else {
            self.out.note(StepKind::Transfer);
            self.transfer(v, &heavier);
        }
    }

    fn folded(&mut self, v: Vertex, kept: Vertex, gone: Vertex) {
        let [v, kept, gone] = [v, kept, gone].map(|u| self.variable(u));
        let out = &mut self.out;
        out.note(StepKind::Folding);
        let there = out.redundant_clause([no(kept), yes(gone)], [no(kept), yes(v)]);
        let back = out.redundant_clause([no(gone), yes(kept)], [no(gone), yes(v)]);
        self.identify(kept, gone, [there, back]);

        // Now `kept` is the only neighbour of `v`.
        let either = self.out.redundant_clause([yes(v), yes(kept)], [yes(v)]);
        self.out.move_to_core([either]);
        self.substitute(v, no(kept));
        self.weights[kept as usize] -= self.weight(v);
        self.out.delete_redundant(either, yes(v));
        self.out.delete_redundant(self.edges.of(v, kept), no(v));
        self.assume_taken(v);
    }

    fn merged(&mut self, kept: Vertex, twin: Vertex) {
        let [kept, twin] = [kept, twin].map(|u| self.variable(u));
        let out = &mut self.out;
        out.note(StepKind::Twin);
        let there = out.redundant_clause([no(kept), yes(twin)], [yes(twin)]);
        let back = out.redundant_clause([no(twin), yes(kept)], [yes(kept)]);
        self.identify(kept, twin, [there, back]);
    }

    fn persistent(&mut self, taken: &[Vertex], flows: &mut dyn Iterator<Item = Flow>) {
        if taken.is_empty() {
            return;
        }
        self.out.note(StepKind::Persistency);
        let rename = |flow: Flow| Flow {
            taken: self.variable(flow.taken),
            removed: self.variable(flow.removed),
            ..flow
        };
        let flows: Vec<Flow> = flows.map(rename).collect();
        let mut taken: Vec<Variable> = taken.iter().map(|&v| self.variable(v)).collect();
        taken.sort_unstable();
        let mut removed: Vec<Variable> = flows.iter().map(|flow| flow.removed).collect();
        removed.sort_unstable();
        removed.dedup();

        let fixings = self.fix_persistent(&taken, &removed, &flows);
        for v in removed {
            let unit = self.out.propagated([no(v)]);
            self.exclude(v, unit);
        }
        self.out.delete([fixings]);
        for v in taken {
            self.assume_taken(v);
        }
    }

    fn renumbered(&mut self, kept: &[Vertex]) {
        self.variables = kept.iter().map(|&v| self.variable(v)).collect();
    }
}
