//! Rules that look at a vertex and its surroundings.
//!
//! Neighbourhood removal, weight transfer from a simplicial vertex and weighted folding are those
//! of Lamm, Schulz, Strash, Williger and Zhang (2019). Unconfined vertices are Xiao and Nagamochi's
//! (2013).

use stabsym_base::graph::{Vertex, Weight};
use stabsym_base::stop::Stop;
use stabsym_base::tuning;

use super::editable::Editable;
use super::rules::Rules;
use super::trace::LiftStep;
use crate::tracer::{Confined, ReductionTracer};

tuning! {
    /// The highest degree at which a vertex is tested for being simplicial. The test is quadratic.
    MAX_SIMPLICIAL_DEGREE: usize = 12, "neighbours";
    /// The largest set S in the test for unconfined vertices. Larger ones rarely succeed.
    MAX_CONFINED: usize = 12, "vertices";
    /// In a dense graph, no vertex of a higher degree is tested for being unconfined.
    MAX_UNCONFINED_DEGREE: usize = 400, "neighbours";
    /// The mean degree from which a graph counts as dense for `MAX_UNCONFINED_DEGREE`.
    DENSE_DEGREE: usize = 64, "neighbours, on average";
}

/// In `Reducer::weight_in_set`, the mark of a member of S.
const INSIDE: Weight = Weight::MAX;
/// The stop signal is polled once in so many steps.
const STEPS_PER_POLL: u64 = 256;
/// Folding appends to the adjacency lists. A pass ends once their length has grown by this factor,
/// plus the slack, and the next pass starts on a compact copy.
const MAX_GROWTH: usize = 3;
const GROWTH_SLACK: usize = 1000;

/// What follows from the assumption that every optimum contains the stable set S.
enum Confinement {
    /// A contradiction: in any stable set, this vertex can replace its neighbours in S.
    Broken(Vertex),
    /// Every optimum also contains `next`, or else `replacement` could replace its neighbours in S.
    Joined { next: Vertex, replacement: Vertex },
    /// Nothing follows.
    Unknown,
}

struct Reducer<'a> {
    tracer: &'a mut dyn ReductionTracer,
    graph: &'a mut Editable,
    rules: Rules,
    /// In the test for unconfined vertices, w(N(u) ∩ S) for each vertex u outside S.
    weight_in_set: Vec<Weight>,
    /// N(v) for the vertex v at hand, or N[S] in the test for unconfined vertices.
    near: Vec<Vertex>,
    /// The members of S for which a replacement has been found.
    members: Vec<Confined>,
}

impl Reducer<'_> {
    fn near_is_clique(&self) -> bool {
        let meets_earlier =
            |(i, &v): (usize, &Vertex)| self.near[..i].iter().all(|&u| self.graph.adjacent(u, v));
        self.near.iter().enumerate().all(meets_earlier)
    }

    fn weight_of_near(&self) -> Weight {
        self.near.iter().map(|&u| self.graph.weight(u)).sum()
    }

    /// Removes `v`, adds w(v) to the offset, and subtracts it from each neighbour. These are
    /// `near`, and must form a clique or weigh at most w(v) together.
    fn take(&mut self, v: Vertex) {
        let weight = self.graph.weight(v);
        // If w(N(v)) ≤ w(v), then v can replace whatever a set has in N(v). If N(v) is a clique, a
        // maximal set has exactly one vertex u of N[v]. It gains w(v) in any case and w(u) − w(v)
        // on top, so only the neighbours with w(u) > w(v) are worth keeping.
        debug_assert_eq!(self.near.len(), self.graph.degree(v));
        debug_assert!(self.weight_of_near() <= weight || self.near_is_clique());
        self.tracer.taken(v);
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
            LiftStep::Take(v)
        } else {
            LiftStep::TakeUnless(v, heavier)
        };
        self.graph.steps.push(step);
        self.graph.offset += weight;
    }

    /// Replaces `v` and its only neighbours `a` and `b` by one vertex, which means "a and b, not
    /// v".
    fn fold(&mut self, v: Vertex, [a, b]: [Vertex; 2]) {
        let graph = &mut *self.graph;
        let weight = graph.weight(v);
        let gain_of_both = graph.weight(a) + graph.weight(b) - weight;
        // Since w(v) ≥ max(w(a), w(b)), a set with only one of the two can take v instead. So some
        // optimum contains v, or else both, which are compatible and gain w(a) + w(b) − w(v) more.
        debug_assert!(graph.degree(v) == 2 && !graph.adjacent(a, b));
        debug_assert!(weight >= graph.weight(a).max(graph.weight(b)) && gain_of_both > 0);
        let (kept, gone) = if graph.degree(a) >= graph.degree(b) {
            (a, b)
        } else {
            (b, a)
        };
        self.tracer.folded(v, kept, gone);
        graph.remove(v);
        graph.contract(kept, gone);
        graph.reweigh(kept, gain_of_both);
        graph.steps.push(LiftStep::Merge {
            kept,
            with: gone,
            instead: Some(v),
        });
        graph.offset += weight;
    }

    /// Takes or folds `v`, if its neighbourhood allows that.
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
        let around = self.weight_of_near();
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

    /// Adds `member` to S.
    fn confine(&mut self, member: Vertex) {
        debug_assert_eq!(self.weight_in_set[member as usize], 0, "S must stay stable");
        self.weight_in_set[member as usize] = INSIDE;
        self.near.push(member);
        for u in self.graph.neighbours(member) {
            if self.weight_in_set[u as usize] == 0 {
                self.near.push(u);
            }
            self.weight_in_set[u as usize] += self.graph.weight(member);
        }
    }

    /// Draws a conclusion from the assumption that every optimum contains S.
    fn confinement(&self, may_grow: bool) -> Confinement {
        let graph = &*self.graph;
        let mut joining = None;
        for &u in &self.near {
            if self.weight_in_set[u as usize] > graph.weight(u) || graph.degree(u) > self.near.len()
            {
                continue;
            }
            // Here w(u) ≥ w(N(u) ∩ S). Exchanging N(u) ∩ S for u would give an optimum without S,
            // so every optimum must contain a neighbour of u outside N[S]. If there is none, the
            // assumption is false. If there is just one, every optimum contains it.
            let mut outside = graph
                .neighbours(u)
                .filter(|&x| self.weight_in_set[x as usize] == 0);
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

    /// Whether some optimum avoids `v`. It assumes the opposite, so that S = {v}, and grows S to at
    /// most `limit` vertices in search of a contradiction.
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
            self.weight_in_set[u as usize] = 0;
        }
        joining.is_none()
    }

    /// Removes `v` if it is unconfined, and the test is affordable.
    fn remove_if_unconfined(&mut self, v: Vertex, limit: usize) {
        let is_sparse = self.graph.size() < DENSE_DEGREE.get() * self.graph.n();
        let is_affordable = is_sparse || self.graph.degree(v) <= MAX_UNCONFINED_DEGREE.get();
        if is_affordable && self.is_unconfined(v, limit) {
            // The vertex goes at once. Two vertices can each be avoidable, but not both together.
            self.tracer.unconfined(&self.members);
            self.graph.remove(v);
        }
    }
}

/// Tries `rules` at each vertex of `graph`, and reports each reduction to `tracer`. The cheap rules
/// are tried again near each change.
pub fn apply(graph: &mut Editable, rules: Rules, stop: &Stop, tracer: &mut dyn ReductionTracer) {
    let n = graph.n() as Vertex;
    let room = MAX_GROWTH * graph.size() + GROWTH_SLACK;
    // Leaves come first, since taking them solves a forest without the cost of folding.
    for v in 0..n {
        if graph.degree(v) <= 1 {
            graph.enqueue(v);
        }
    }
    // Domination is the case of an unconfined vertex v in which S = {v} suffices.
    let limit = if rules.unconfined {
        MAX_CONFINED.get()
    } else {
        usize::from(rules.domination)
    };
    let mut awaiting_cheap = 0..n;
    let mut awaiting_unconfined = if limit > 0 { 0..n } else { 0..0 };
    let mut reducer = Reducer {
        weight_in_set: vec![0; graph.n()],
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
        } else if let Some(v) = awaiting_unconfined.find(|&v| reducer.graph.weight(v) > 0) {
            reducer.remove_if_unconfined(v, limit);
        } else {
            return;
        }
    }
}
