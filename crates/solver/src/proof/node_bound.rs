//! The bound of one node of the search, as it is being worked out.

use std::ops::Range;

use super::claim::Names;
use super::conflicts::{Clique, Refuter};
use super::syntax::{Amount, Fact, Id, Sum, Writer};
use crate::graph::{Vertex, Weight, bits};

/// A clique as it was at one time.
struct Snapshot {
    /// Its place among all members.
    members: Range<usize>,
    /// Its inequality, once a conflict has needed that as a constraint.
    fact: Option<Fact>,
}

struct Conflict {
    /// Its place in the list of snapshots. The clique that is paid for comes last.
    cliques: Range<usize>,
    amount: Weight,
}

/// Cliques and conflicts, with what each pays. Its buffers serve all nodes.
#[derive(Default)]
pub struct Covering {
    members: Vec<Vertex>,
    snapshots: Vec<Snapshot>,
    /// The last snapshot of each slot.
    latest: Vec<Option<usize>>,
    /// Snapshots, and what each pays alone.
    payments: Vec<(usize, Weight)>,
    conflicts: Vec<Conflict>,
    in_conflicts: Vec<usize>,
    refuter: Refuter,
}

impl Covering {
    pub fn clear(&mut self) {
        self.members.clear();
        self.snapshots.clear();
        self.latest.clear();
        self.payments.clear();
        self.conflicts.clear();
        self.in_conflicts.clear();
    }

    fn new_snapshot(&mut self, set: &[u64]) -> usize {
        let start = self.members.len();
        self.members.extend(bits::ones(set));
        self.snapshots.push(Snapshot {
            members: start..self.members.len(),
            fact: None,
        });
        self.snapshots.len() - 1
    }

    /// The snapshot of `slot`, which is a new one only if the clique has changed.
    fn snapshot(&mut self, slot: usize, set: &[u64]) -> usize {
        if self.latest.len() <= slot {
            self.latest.resize(slot + 1, None);
        }
        let is_current = |&index: &usize| {
            let members = &self.members[self.snapshots[index].members.clone()];
            bits::ones(set).eq(members.iter().copied())
        };
        let known = self.latest[slot].filter(is_current);
        let index = known.unwrap_or_else(|| self.new_snapshot(set));
        self.latest[slot] = Some(index);
        index
    }

    pub fn add_clique(&mut self, slot: usize, members: &[u64], amount: Weight) {
        if amount > 0 && bits::first(members).is_some() {
            let index = self.snapshot(slot, members);
            self.payments.push((index, amount));
        }
    }

    pub fn add_conflict<'a>(
        &mut self,
        cliques: impl Iterator<Item = (usize, &'a [u64])>,
        paid: &[u64],
        amount: Weight,
    ) {
        let start = self.in_conflicts.len();
        for (slot, members) in cliques {
            let index = self.snapshot(slot, members);
            self.in_conflicts.push(index);
        }
        let index = self.new_snapshot(paid);
        self.in_conflicts.push(index);
        let cliques = start..self.in_conflicts.len();
        self.conflicts.push(Conflict { cliques, amount });
    }

    pub fn retract(&mut self, count: usize) {
        self.conflicts.truncate(self.conflicts.len() - count);
    }

    /// Gives the members their names in the component.
    pub fn rename(&mut self, name: impl Fn(Vertex) -> Vertex) {
        for member in &mut self.members {
            *member = name(*member);
        }
    }

    fn derive_conflict(&mut self, conflict: usize, out: &mut Writer, names: Names) -> Id {
        let mut cliques = Vec::new();
        for &index in &self.in_conflicts[self.conflicts[conflict].cliques.clone()] {
            let Snapshot { members, fact } = &mut self.snapshots[index];
            let members = &self.members[members.clone()];
            let at_most_one = *fact.get_or_insert_with(|| names.clique(out, members));
            cliques.push(Clique {
                members,
                at_most_one,
            });
        }
        self.refuter.derive(out, names, &cliques)
    }

    /// Derives the sum of all inequalities, each `unit` times its amount. There may be none.
    pub fn derive(&mut self, out: &mut Writer, names: Names, unit: Weight) -> Option<Id> {
        if self.payments.is_empty() && self.conflicts.is_empty() {
            return None;
        }
        let count = self.conflicts.len();
        let derive = |conflict: usize| self.derive_conflict(conflict, out, names);
        let conflicts: Vec<Id> = (0..count).map(derive).collect();

        let factor = |amount: Weight| Amount::from(amount) * Amount::from(unit);
        out.word("pol");
        let mut sum = Sum::default();
        for &(index, amount) in &self.payments {
            let Snapshot { members, fact } = &self.snapshots[index];
            if let Some(fact) = *fact {
                sum.add(out, factor(amount), fact);
            } else {
                names.write_clique(out, &self.members[members.clone()]);
                out.times(factor(amount));
                sum.count(out);
            }
        }
        for (conflict, id) in self.conflicts.iter().zip(conflicts) {
            sum.add(out, factor(conflict.amount), Fact::Known(id));
        }
        sum.end(out);
        Some(out.end_rule())
    }
}
