//! Rules that look at a vertex and its surroundings.
//!
//! Neighbourhood removal, weight transfer from a simplicial vertex and weighted folding are those of
//! Lamm, Schulz, Strash, Williger and Zhang (2019). Unconfined vertices are Xiao and Nagamochi's (2013).

use super::editable::Editable;
use super::rules::Rules;
use super::trace::Step;
use crate::graph::{Vertex, Weight};
use crate::stop::Stop;
use crate::tuning::reductions::{
    DENSE_DEGREE, MAX_CONFINED, MAX_SIMPLICIAL_DEGREE, MAX_UNCONFINED_DEGREE,
};

struct Reducer<'a> {
    graph: &'a mut Editable,
    rules: Rules,
    /// For the vertices next to the set under test, the weight of their neighbours in it.
    covered: Vec<Weight>,
    near: Vec<Vertex>,
}

impl Reducer<'_> {
    fn cheap_rules(&mut self, v: Vertex) {
        let (weight, degree) = (self.graph.weight(v), self.graph.degree(v));
        if degree > MAX_SIMPLICIAL_DEGREE
            || (degree > 0 && !self.rules.simplicial && !self.rules.folding)
        {
            return;
        }
        self.near.clear();
        self.near.extend(self.graph.neighbours(v));
        let (graph, near) = (&mut *self.graph, &self.near);
        let total: Weight = near.iter().map(|&u| graph.weight(u)).sum();
        let is_clique =
            || (0..degree).all(|i| near[..i].iter().all(|&u| graph.adjacent(u, near[i])));
        if degree == 0 || (self.rules.simplicial && (total <= weight || is_clique())) {
            // Taking v gains its weight; a heavier neighbour may still replace it, for the difference.
            graph.remove(v);
            near.iter()
                .for_each(|&u| graph.reweigh(u, graph.weight(u) - weight));
            let heavier: Vec<Vertex> = near
                .iter()
                .copied()
                .filter(|&u| graph.weight(u) > 0)
                .collect();
            graph.steps.push(if heavier.is_empty() {
                Step::Take(v)
            } else {
                Step::TakeUnless(v, heavier)
            });
            graph.offset += weight;
        } else if let [a, b] = near[..]
            && self.rules.folding
            && (graph.weight(a).max(graph.weight(b))..total).contains(&weight)
            && !graph.adjacent(a, b)
        {
            let (kept, gone) = if graph.degree(a) >= graph.degree(b) {
                (a, b)
            } else {
                (b, a)
            };
            graph.remove(v);
            graph.contract(kept, gone);
            graph.reweigh(kept, total - weight);
            graph.steps.push(Step::Merge {
                kept,
                with: gone,
                instead: Some(v),
            });
            graph.offset += weight;
        }
    }

    /// Whether some optimum avoids `v`. Suppose that all contain the set S = {v}. A neighbour u that
    /// weighs as much as its neighbours in S could replace them, unless it has a further neighbour in
    /// the optimum. With no candidate for that, the supposition fails; with one, that one joins S.
    fn is_unconfined(&mut self, v: Vertex, limit: usize) -> bool {
        const INSIDE: Weight = Weight::MAX;
        let graph = &*self.graph;
        self.near.clear();
        let mut joining = Some(v);
        let mut unconfined = false;
        for _ in 0..limit {
            let Some(member) = joining.take() else { break };
            self.covered[member as usize] = INSIDE;
            self.near.push(member);
            for u in graph.neighbours(member) {
                if self.covered[u as usize] == 0 {
                    self.near.push(u);
                }
                self.covered[u as usize] += graph.weight(member);
            }
            let children = self
                .near
                .iter()
                .filter(|&&u| self.covered[u as usize] <= graph.weight(u));
            unconfined = children
                .filter(|&&u| graph.degree(u) <= self.near.len())
                .any(|&u| {
                    let mut outside = graph
                        .neighbours(u)
                        .filter(|&x| self.covered[x as usize] == 0);
                    let first = outside.next();
                    if joining.is_none()
                        && limit > 1
                        && first.is_some_and(|x| graph.degree(x) <= MAX_UNCONFINED_DEGREE)
                        && outside.next().is_none()
                    {
                        joining = first;
                    }
                    first.is_none()
                });
            if unconfined {
                break;
            }
        }
        self.near.iter().for_each(|&u| self.covered[u as usize] = 0);
        unconfined
    }
}

/// One sweep of `rules` over `graph`, with the cheap ones repeated near each change.
pub fn apply(graph: &mut Editable, rules: Rules, stop: &Stop) {
    let (n, room) = (graph.n() as Vertex, 3 * graph.size() + 1000);
    let mut reducer = Reducer {
        covered: vec![0; graph.n()],
        near: Vec::new(),
        graph,
        rules,
    };
    // Leaves first: they settle a forest without the dearer folding.
    for v in 0..n {
        if reducer.graph.degree(v) <= 1 {
            reducer.graph.enqueue(v);
        }
    }
    let limit = if rules.unconfined {
        MAX_CONFINED
    } else {
        usize::from(rules.domination)
    };
    let (mut cheap, mut dear) = (0..n, 0..if limit > 0 { n } else { 0 });
    for turn in 0u64.. {
        if turn % 256 == 0 && (stop.requested() || reducer.graph.size() > room) {
            return;
        }
        if let Some(v) = reducer.graph.dequeue() {
            if cheap.start > 0 || reducer.graph.degree(v) <= 1 {
                reducer.cheap_rules(v);
            }
        } else if let Some(v) = cheap.find(|&v| reducer.graph.weight(v) > 0) {
            reducer.cheap_rules(v);
        } else if let Some(v) = dear.find(|&v| reducer.graph.weight(v) > 0) {
            let sparse = reducer.graph.degree(v) <= MAX_UNCONFINED_DEGREE
                || reducer.graph.size() < DENSE_DEGREE * n as usize;
            if sparse && reducer.is_unconfined(v, limit) {
                reducer.graph.remove(v);
            }
        } else {
            return;
        }
    }
}
