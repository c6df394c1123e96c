//! Collects the bound of each node from the kernels, and passes the search on to a [`TreeTracer`].
//!
//! The kernels are generic over their [`SearchTracer`]. Since this is the only one beside `()`,
//! they are compiled in this package alone, whoever writes the proof.

use stabsym_base::graph::{Vertex, Weight, bits};

use crate::node_bound::NodeBound;
use crate::tracer::{SearchTracer, TreeTracer};

/// The [`SearchTracer`] of a search that writes a proof. Its buffers serve all nodes.
pub(super) struct Recorder<'a> {
    pub tracer: &'a mut dyn TreeTracer,
    bound: NodeBound,
    /// For each slot of the search, the clique of `bound` that it held last.
    latest: Vec<Option<usize>>,
    excluded: Vec<Vertex>,
}

impl<'a> Recorder<'a> {
    pub fn new(tracer: &'a mut (dyn TreeTracer + '_)) -> Self {
        Self {
            tracer,
            bound: NodeBound::default(),
            latest: Vec::new(),
            excluded: Vec::new(),
        }
    }

    /// The index of the clique `set` in `slot`, which is new only if the slot has changed.
    fn clique_in(&mut self, slot: usize, set: &[u64]) -> usize {
        if self.latest.len() <= slot {
            self.latest.resize(slot + 1, None);
        }
        let is_current = |&it: &usize| bits::ones(set).eq(self.bound.members(it).iter().copied());
        let known = self.latest[slot].filter(is_current);
        let clique = known.unwrap_or_else(|| self.bound.add_clique(set));
        self.latest[slot] = Some(clique);
        clique
    }
}

impl SearchTracer for Recorder<'_> {
    const IS_ON: bool = true;

    fn start_bound(&mut self) {
        self.latest.clear();
        self.bound.members.clear();
        self.bound.cliques.clear();
        self.bound.multipliers.clear();
        self.bound.conflicts.clear();
        self.bound.in_conflicts.clear();
    }

    fn clique(&mut self, slot: usize, members: &[u64], amount: Weight) {
        if amount > 0 && bits::first(members).is_some() {
            let clique = self.clique_in(slot, members);
            self.bound.multipliers.push((clique, amount));
        }
    }

    fn conflict<'a>(
        &mut self,
        cliques: impl Iterator<Item = (usize, &'a [u64])>,
        last: &[u64],
        amount: Weight,
    ) {
        let start = self.bound.in_conflicts.len();
        for (slot, members) in cliques {
            let clique = self.clique_in(slot, members);
            self.bound.in_conflicts.push(clique);
        }
        let last = self.bound.add_clique(last);
        self.bound.in_conflicts.push(last);
        let cliques = start..self.bound.in_conflicts.len();
        self.bound.conflicts.push((cliques, amount));
    }

    fn retract(&mut self, count: usize) {
        let conflicts = &mut self.bound.conflicts;
        conflicts.truncate(conflicts.len() - count);
    }

    fn bounded(&mut self, unit: Weight, name: impl Fn(Vertex) -> Vertex) {
        for member in &mut self.bound.members {
            *member = name(*member);
        }
        self.tracer.bounded(&self.bound, unit);
    }

    fn take(&mut self, v: Vertex, excluded: impl Iterator<Item = Vertex>) {
        self.excluded.clear();
        self.excluded.extend(excluded);
        self.tracer.take(v, &self.excluded);
    }

    fn close(&mut self) {
        self.tracer.close();
    }
}
