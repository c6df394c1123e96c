//! Finds the subproblems whose weighted graphs are isomorphic. A canonical form is computed only
//! for those whose weights and degrees agree with another's.

use std::hash::BuildHasher;
use std::sync::OnceLock;

use rustc_hash::{FxBuildHasher, FxHashMap};
use stabsym_algorithms::symmetry::Form;
use stabsym_base::graph::{Graph, Vertex, bits};
use stabsym_base::stop::Stop;

use super::sorted::SortedComponent;
use super::subproblem::Subproblem;

/// The subproblem that stands for one isomorphism class.
struct Representative {
    index: usize,
    /// Its canonical form, once that is needed; `None` if a limit came first.
    form: OnceLock<Option<Form>>,
}

/// The classes so far, by their component and the [`invariant`] of their graphs.
#[derive(Default)]
pub struct Isomorphs(FxHashMap<(usize, u64), Vec<Representative>>);

/// A hash of the weights and degrees in `subproblem`.
fn invariant(graph: &Graph, subproblem: &Subproblem) -> u64 {
    let is_candidate = |u: &&Vertex| bits::has(&subproblem.candidates, **u);
    let colour = |v: Vertex| {
        let degree = graph.neighbours(v).iter().filter(is_candidate).count();
        // The hash is nearly linear, so without the square its sum would only count the edges.
        FxBuildHasher
            .hash_one((graph.weight(v), degree))
            .wrapping_pow(2)
    };
    let colours = bits::ones(&subproblem.candidates).map(colour);
    colours.fold(subproblem.edges.len() as u64, u64::wrapping_add)
}

impl Isomorphs {
    /// Adds the last of `all`, a subproblem of `component`, and returns the earlier representative
    /// of its class, if there is one. It takes that one's place if it has taken more weight.
    pub fn insert_last(
        &mut self,
        component: &SortedComponent,
        all: &[Subproblem],
        stop: &Stop,
    ) -> Option<usize> {
        let own = all.last()?;
        let new = Representative {
            index: all.len() - 1,
            form: OnceLock::new(),
        };
        let form_of = |class: &Representative| {
            let compute = || Form::of(&component.graph_of(&all[class.index]), &|| stop.requested());
            *class.form.get_or_init(compute)
        };
        // A subproblem without a form matches none, so it is kept.
        let is_isomorphic = |class: &&mut Representative| {
            form_of(class).is_some_and(|form| form_of(&new) == Some(form))
        };
        let key = (own.component, invariant(&component.graph, own));
        let classes = self.0.entry(key).or_default();
        let Some(class) = classes.iter_mut().find(is_isomorphic) else {
            classes.push(new);
            return None;
        };
        let earlier = class.index;
        if component.taken_weight(own) > component.taken_weight(&all[earlier]) {
            *class = new;
        }
        Some(earlier)
    }
}
