//! A graph's automorphism group, as its twin classes and the group of the graph of those classes.
//!
//! Twins can be permuted freely. Taking them out first spares Traces a generator for each, and leaves a
//! group small enough for Schreier-Sims.

use std::borrow::Cow;

use rustc_hash::FxHashMap;

use super::orbits::Orbits;
use super::traces;
use super::types::{Halt, Moves};
use crate::graph::{Graph, Vertex, Weight};

/// All automorphisms that keep the weights.
#[derive(Clone, Debug)]
pub struct Group {
    /// The twin classes, each sorted, in the order of their first members.
    pub(super) classes: Vec<Vec<Vertex>>,
    pub(super) class_of: Vec<Vertex>,
    /// Generators of the action on the classes.
    pub(super) on_classes: Vec<Moves>,
    /// The order of that action, roughly, as a mantissa and a power of ten.
    pub(super) magnitude: (f64, i32),
}

/// The graph with a vertex for each class. Classes share a colour if their weight, size and kind agree.
fn quotient<'a>(graph: &'a Graph, classes: &[Vec<Vertex>]) -> Cow<'a, Graph> {
    if classes.len() == graph.n() {
        return Cow::Borrowed(graph);
    }
    let mut palette = FxHashMap::default();
    let mut colours = Vec::with_capacity(classes.len());
    for class in classes {
        let is_clique = graph.adjacent(class[0], class[class.len() - 1]);
        let kind = (graph.weight(class[0]), class.len(), is_clique);
        let unused = palette.len() as Weight;
        colours.push(*palette.entry(kind).or_insert(unused));
    }
    let firsts: Vec<Vertex> = classes.iter().map(|class| class[0]).collect();
    Cow::Owned(graph.induced(&firsts).reweighted(colours))
}

impl Group {
    /// Finds the group; `None` if `halt` or a limit came first.
    pub fn of(graph: &Graph, halt: Halt) -> Option<Self> {
        let apart = graph.smallest_twins(false, |v| graph.weight(v));
        let joined = graph.smallest_twins(true, |v| graph.weight(v));
        // No vertex has twins of both kinds.
        let first_twin = |v: Vertex| apart[v as usize].min(joined[v as usize]);
        Self::with_classes(graph, first_twin, halt)
    }

    /// The same group, with the generators that Traces finds for the graph as it is.
    pub fn with_twins_left_in(graph: &Graph, halt: Halt) -> Option<Self> {
        Self::with_classes(graph, |v| v, halt)
    }

    /// Finds the group, given the first member of each vertex's class.
    fn with_classes(graph: &Graph, first: impl Fn(Vertex) -> Vertex, halt: Halt) -> Option<Self> {
        let mut classes: Vec<Vec<Vertex>> = Vec::new();
        let mut class_of = Vec::with_capacity(graph.n());
        for v in graph.vertices() {
            if first(v) == v {
                class_of.push(classes.len() as Vertex);
                classes.push(vec![v]);
            } else {
                let class = class_of[first(v) as usize];
                class_of.push(class);
                classes[class as usize].push(v);
            }
        }
        let found = traces::automorphisms(&quotient(graph, &classes), halt)?;
        Some(Self {
            classes,
            class_of,
            on_classes: found.generators,
            magnitude: found.magnitude,
        })
    }

    /// The number of vertices that the group acts on.
    pub fn degree(&self) -> usize {
        self.class_of.len()
    }

    /// Whether the identity is the only element.
    pub fn is_trivial(&self) -> bool {
        self.on_classes.is_empty() && self.classes.len() == self.degree()
    }

    /// Numbers whose product counts the permutations within the twin classes.
    pub(super) fn twin_factors(&self) -> impl Iterator<Item = usize> + '_ {
        self.classes.iter().flat_map(|class| 2..=class.len())
    }

    /// The decimal logarithm of the order, roughly.
    pub fn log_order(&self) -> f64 {
        let (mantissa, exponent) = self.magnitude;
        let twins: f64 = self.twin_factors().map(|k| (k as f64).log10()).sum();
        twins + mantissa.log10() + f64::from(exponent)
    }

    /// Generators of the whole group.
    pub fn generators(&self) -> Vec<Moves> {
        let members = |class: Vertex| self.classes[class as usize].iter().copied();
        let lift = |moves: &Moves| {
            moves
                .iter()
                .flat_map(|&(from, to)| members(from).zip(members(to)))
                .collect()
        };
        let swaps = self
            .classes
            .iter()
            .flat_map(|class| class.windows(2))
            .map(|pair| vec![(pair[0], pair[1]), (pair[1], pair[0])]);
        self.on_classes.iter().map(lift).chain(swaps).collect()
    }

    /// The orbits on the vertices.
    pub fn orbits(&self) -> Orbits {
        Orbits::joining(self.degree(), self.generators().into_iter().flatten())
    }
}
