//! Finds the subproblems whose weighted graphs are isomorphic. Traces only runs on those whose
//! degrees agree.

use std::hash::BuildHasher;

use rustc_hash::{FxBuildHasher, FxHashMap};

use super::sorted::SortedComponent;
use super::subproblem::Subproblem;
use crate::graph::{Graph, Vertex, bits};
use crate::stop::Stop;
use crate::symmetry;

/// A subproblem's vertices in canonical order, and the hash of the graph that this gives.
struct Form {
    hash: u64,
    order: Vec<Vertex>,
}

/// The subproblem that stands for one class.
struct Member {
    index: usize,
    /// Once it has met another of its outline.
    form: Option<Form>,
}

/// The subproblems so far, by component and by outline.
#[derive(Default)]
pub struct Isomorphs(FxHashMap<(usize, u64), Vec<Member>>);

/// A hash of the weights and degrees in `subproblem`.
fn outline(graph: &Graph, subproblem: &Subproblem) -> u64 {
    let is_candidate = |u: &&Vertex| bits::has(&subproblem.candidates, **u);
    let colour = |v: Vertex| {
        let degree = graph.neighbours(v).iter().filter(is_candidate).count();
        // Squared, or the sum would tell no more than the number of edges.
        FxBuildHasher
            .hash_one((graph.weight(v), degree))
            .wrapping_pow(2)
    };
    let colours = bits::ones(&subproblem.candidates).map(colour);
    colours.fold(subproblem.edges.len() as u64, u64::wrapping_add)
}

impl Form {
    /// Where Traces gives up, any order is sound, since the graphs themselves are compared.
    fn of(graph: &Graph, stop: &Stop) -> Self {
        let canonical = symmetry::canonical_order(graph, &|| stop.requested());
        let order = canonical.unwrap_or_else(|| graph.vertices().collect());
        let hash = FxBuildHasher.hash_one(graph.induced(&order));
        Self { hash, order }
    }
}

impl Isomorphs {
    /// Adds the last of `all`, a subproblem of `component`, and returns the one that stands for its
    /// class so far. It takes that one's place if it has taken more weight.
    pub fn meet(
        &mut self,
        component: &SortedComponent,
        all: &[Subproblem],
        stop: &Stop,
    ) -> Option<usize> {
        let own = all.last()?;
        let mut new = Member {
            index: all.len() - 1,
            form: None,
        };
        let key = (own.component, outline(&component.graph, own));
        let members = self.0.entry(key).or_default();
        for member in members.iter_mut() {
            let earlier = member.index;
            let their_graph = || component.graph_of(&all[earlier]);
            let our_graph = || component.graph_of(own);
            let theirs = member
                .form
                .get_or_insert_with(|| Form::of(&their_graph(), stop));
            let ours = new.form.get_or_insert_with(|| Form::of(&our_graph(), stop));
            if theirs.hash == ours.hash
                && their_graph().induced(&theirs.order) == our_graph().induced(&ours.order)
            {
                if component.taken_weight(own) > component.taken_weight(&all[earlier]) {
                    *member = new;
                }
                return Some(earlier);
            }
        }
        members.push(new);
        None
    }
}
