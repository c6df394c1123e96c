//! Finds the subproblems whose weighted graphs are isomorphic. Traces only runs on those whose degrees agree.

use std::hash::BuildHasher;

use rustc_hash::{FxBuildHasher, FxHashMap};

use super::{Component, Subproblem};
use crate::graph::{Graph, Vertex, bits};
use crate::stop::Stop;
use crate::symmetry;

struct Member {
    number: usize,
    /// Once it has met one of its outline: the hash of its canonical graph, and the order that gives it.
    form: Option<(u64, Vec<Vertex>)>,
}

/// The subproblems so far, by component and by a hash of their weights and degrees.
#[derive(Default)]
pub struct Isomorphs(FxHashMap<(usize, u64), Vec<Member>>);

fn outline(graph: &Graph, subproblem: &Subproblem) -> u64 {
    let colour = |v: Vertex| {
        let degree = graph
            .neighbours(v)
            .iter()
            .filter(|&&u| bits::has(&subproblem.candidates, u))
            .count();
        // Squared, or the sum would tell no more than the number of edges.
        FxBuildHasher
            .hash_one((graph.weight(v), degree))
            .wrapping_pow(2)
    };
    bits::ones(&subproblem.candidates)
        .map(colour)
        .fold(subproblem.edges.len() as u64, u64::wrapping_add)
}

impl Member {
    /// Where Traces gives up, any order is sound, since the graphs themselves are compared.
    fn form(
        &mut self,
        component: &Component,
        all: &[Subproblem],
        stop: &Stop,
    ) -> &(u64, Vec<Vertex>) {
        self.form.get_or_insert_with(|| {
            let graph = component.graph_of(&all[self.number]);
            let order = symmetry::canonical_order(&graph, &|| stop.requested());
            let order = order.unwrap_or_else(|| graph.vertices().collect());
            (FxBuildHasher.hash_one(graph.induced(&order)), order)
        })
    }
}

impl Isomorphs {
    /// Adds the last of `all`, a subproblem of `component`, and returns the one that stands for its class so far.
    /// It takes that one's place if it has taken more weight.
    pub fn meet(
        &mut self,
        component: &Component,
        all: &[Subproblem],
        stop: &Stop,
    ) -> Option<usize> {
        let (own, mut new) = (
            all.last()?,
            Member {
                number: all.len() - 1,
                form: None,
            },
        );
        let graph = &component.graph;
        let members = self
            .0
            .entry((own.component, outline(graph, own)))
            .or_default();
        for member in members.iter_mut() {
            let earlier = member.number;
            let (theirs, ours) = (
                member.form(component, all, stop),
                new.form(component, all, stop),
            );
            let canonical =
                |number: usize, order: &[Vertex]| component.graph_of(&all[number]).induced(order);
            if theirs.0 == ours.0
                && canonical(earlier, &theirs.1) == canonical(all.len() - 1, &ours.1)
            {
                if graph.weight_of(&own.taken) > graph.weight_of(&all[earlier].taken) {
                    *member = new;
                }
                return Some(earlier);
            }
        }
        members.push(new);
        None
    }
}
