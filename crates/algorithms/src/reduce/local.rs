//! Rules that look at a vertex and its surroundings.
//!
//! Neighbourhood removal, weight transfer from a simplicial vertex and weighted folding are those of
//! Lamm, Schulz, Strash, Williger and Zhang (2019). Unconfined vertices are Xiao and Nagamochi's
//! (2013).

use super::editable::Editable;
use super::rules::Rules;
use super::trace::Step;
use crate::graph::{Vertex, Weight};
use crate::proof::{Confined, ReductionTracer};
use crate::stop::Stop;
use crate::tuning;

tuning! {
    /// Testing whether more neighbours form a clique costs more than it finds.
    MAX_SIMPLICIAL_DEGREE: usize = 12, "neighbours";
    /// Longer proofs that a vertex is unconfined are rare.
    MAX_CONFINED: usize = 12, "vertices";
    /// In a dense graph, vertices of higher degree are left to the matrix.
    MAX_UNCONFINED_DEGREE: usize = 400, "neighbours";
    /// A graph is dense in that sense from here on.
    DENSE_DEGREE: usize = 64, "neighbours, on average";
}

/// In `covered`, the mark of a vertex of the set under test.
const INSIDE: Weight = Weight::MAX;
/// The steps between two looks for a stop.
const STEPS_PER_POLL: u64 = 256;
/// Folding makes the lists grow. A sweep ends at this multiple of their length, plus the slack, and
/// the next one starts on a compact copy.
const MAX_GROWTH: usize = 3;
const GROWTH_SLACK: usize = 1000;

/// What the neighbours of the set under test say about it.
enum Confinement {
    /// This one can replace its neighbours in the set.
    Broken(Vertex),
    /// Every optimum with the set also holds `next`, or else `replacement` could.
    Joined { next: Vertex, replacement: Vertex },
    /// Nothing follows.
    Unknown,
}

struct Reducer<'a, T> {
    tracer: &'a mut T,
    graph: &'a mut Editable,
    rules: Rules,
    /// For the vertices next to the set under test, the weight of their neighbours in it.
    covered: Vec<Weight>,
    /// The neighbours of the vertex or set under test, and for a set also its members.
    near: Vec<Vertex>,
    /// The members of the set under test that have a replacement.
    members: Vec<Confined>,
}

impl<T: ReductionTracer> Reducer<'_, T> {
    fn near_is_clique(&self) -> bool {
        let meets_earlier =
            |(i, &v): (usize, &Vertex)| self.near[..i].iter().all(|&u| self.graph.adjacent(u, v));
        self.near.iter().enumerate().all(meets_earlier)
    }

    /// Takes `v`, whose neighbours are `near`. A heavier one may still replace it, for the difference.
    fn take(&mut self, v: Vertex) {
        self.tracer.taken(v);
        let weight = self.graph.weight(v);
        self.graph.remove(v);
        let mut heavier = Vec::new();
        for &u in &self.near {
            let difference = self.graph.weight(u) - weight;
            self.graph.reweigh(u, difference);
            if difference > 0 {
                heavier.push(u);
            }
        }
        let step = if heavier.is_empty() {
            Step::Take(v)
        } else {
            Step::TakeUnless(v, heavier)
        };
        self.graph.steps.push(step);
        self.graph.offset += weight;
    }

    /// Some optimum holds `v` or else both its neighbours, so one vertex can stand for that choice.
    fn fold(&mut self, v: Vertex, [a, b]: [Vertex; 2]) {
        let graph = &mut *self.graph;
        let weight = graph.weight(v);
        let gain_of_both = graph.weight(a) + graph.weight(b) - weight;
        let (kept, gone) = if graph.degree(a) >= graph.degree(b) {
            (a, b)
        } else {
            (b, a)
        };
        self.tracer.folded(v, kept, gone);
        graph.remove(v);
        graph.contract(kept, gone);
        graph.reweigh(kept, gain_of_both);
        graph.steps.push(Step::Merge {
            kept,
            with: gone,
            instead: Some(v),
        });
        graph.offset += weight;
    }

    fn cheap_rules(&mut self, v: Vertex) {
        let Rules {
            simplicial,
            folding,
            ..
        } = self.rules;
        let degree = self.graph.degree(v);
        if degree > MAX_SIMPLICIAL_DEGREE.get() || (degree > 0 && !simplicial && !folding) {
            return;
        }
        self.near.clear();
        self.near.extend(self.graph.neighbours(v));
        let weight = self.graph.weight(v);
        let around: Weight = self.near.iter().map(|&u| self.graph.weight(u)).sum();
        if degree == 0 || (simplicial && (around <= weight || self.near_is_clique())) {
            self.take(v);
        } else if let [a, b] = self.near[..]
            && folding
            && weight >= self.graph.weight(a).max(self.graph.weight(b))
            && weight < around
            && !self.graph.adjacent(a, b)
        {
            self.fold(v, [a, b]);
        }
    }

    /// Adds `member` to the set under test.
    fn confine(&mut self, member: Vertex) {
        self.covered[member as usize] = INSIDE;
        self.near.push(member);
        for u in self.graph.neighbours(member) {
            if self.covered[u as usize] == 0 {
                self.near.push(u);
            }
            self.covered[u as usize] += self.graph.weight(member);
        }
    }

    /// Suppose that every optimum holds the set under test. A neighbour that weighs as much as its
    /// neighbours in the set could replace them, unless it has a further neighbour in the optimum.
    /// With no candidate for that, the supposition fails; with one, that one joins the set.
    fn confinement(&self, may_grow: bool) -> Confinement {
        let graph = &*self.graph;
        let mut joining = None;
        for &u in &self.near {
            if self.covered[u as usize] > graph.weight(u) || graph.degree(u) > self.near.len() {
                continue;
            }
            let mut outside = graph
                .neighbours(u)
                .filter(|&x| self.covered[x as usize] == 0);
            let Some(first) = outside.next() else {
                return Confinement::Broken(u);
            };
            if may_grow
                && joining.is_none()
                && graph.degree(first) <= MAX_UNCONFINED_DEGREE.get()
                && outside.next().is_none()
            {
                joining = Some(Confinement::Joined {
                    next: first,
                    replacement: u,
                });
            }
        }
        joining.unwrap_or(Confinement::Unknown)
    }

    /// Whether some optimum avoids `v`, as a set of up to `limit` vertices around it shows.
    fn is_unconfined(&mut self, v: Vertex, limit: usize) -> bool {
        self.near.clear();
        self.members.clear();
        let mut joining = Some(v);
        while let Some(member) = joining.filter(|_| self.members.len() < limit) {
            self.confine(member);
            let (next, replacement) = match self.confinement(limit > 1) {
                Confinement::Broken(replacement) => (None, replacement),
                Confinement::Joined { next, replacement } => (Some(next), replacement),
                Confinement::Unknown => break,
            };
            self.members.push(Confined {
                member,
                replacement,
            });
            joining = next;
        }
        for &u in &self.near {
            self.covered[u as usize] = 0;
        }
        joining.is_none()
    }

    /// Removes `v` if it is unconfined, and the test is affordable.
    fn dear_rule(&mut self, v: Vertex, limit: usize) {
        let is_sparse = self.graph.size() < DENSE_DEGREE.get() * self.graph.n();
        let is_affordable = is_sparse || self.graph.degree(v) <= MAX_UNCONFINED_DEGREE.get();
        if is_affordable && self.is_unconfined(v, limit) {
            self.tracer.unconfined(&self.members);
            self.graph.remove(v);
        }
    }
}

/// One sweep of `rules` over `graph`, with the cheap ones repeated near each change.
/// It tells `tracer` of each step.
pub fn apply(graph: &mut Editable, rules: Rules, stop: &Stop, tracer: &mut impl ReductionTracer) {
    let n = graph.n() as Vertex;
    let room = MAX_GROWTH * graph.size() + GROWTH_SLACK;
    // Leaves first: they settle a forest without the dearer folding.
    for v in 0..n {
        if graph.degree(v) <= 1 {
            graph.enqueue(v);
        }
    }
    // A dominated vertex is one that a set of itself alone shows to be unconfined.
    let limit = if rules.unconfined {
        MAX_CONFINED.get()
    } else {
        usize::from(rules.domination)
    };
    let mut awaiting_cheap = 0..n;
    let mut awaiting_dear = if limit > 0 { 0..n } else { 0..0 };
    let mut reducer = Reducer {
        covered: vec![0; graph.n()],
        near: Vec::new(),
        members: Vec::new(),
        tracer,
        graph,
        rules,
    };
    for step in 0.. {
        if step % STEPS_PER_POLL == 0 && (stop.requested() || reducer.graph.size() > room) {
            return;
        }
        if let Some(v) = reducer.graph.dequeue() {
            let is_past_leaves = awaiting_cheap.start > 0;
            if is_past_leaves || reducer.graph.degree(v) <= 1 {
                reducer.cheap_rules(v);
            }
        } else if let Some(v) = awaiting_cheap.find(|&v| reducer.graph.weight(v) > 0) {
            reducer.cheap_rules(v);
        } else if let Some(v) = awaiting_dear.find(|&v| reducer.graph.weight(v) > 0) {
            reducer.dear_rule(v, limit);
        } else {
            return;
        }
    }
}
