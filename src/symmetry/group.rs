//! A graph's automorphism group, as its twin classes and the group of the graph of those classes.
//!
//! Twins can be permuted freely. Taking them out first spares Traces a generator for each, and leaves a
//! group small enough for Schreier-Sims.

use std::borrow::Cow;

use rustc_hash::FxHashMap;

use super::{Halt, Moves, Orbits, traces};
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

impl Group {
    /// Finds the group; `None` if `halt` or a limit came first.
    pub fn of(graph: &Graph, halt: Halt) -> Option<Self> {
        let [apart, joined] =
            [false, true].map(|adjacent| graph.smallest_twins(adjacent, |v| graph.weight(v)));
        let (mut classes, mut class_of) =
            (Vec::<Vec<Vertex>>::new(), Vec::with_capacity(graph.n()));
        for v in graph.vertices() {
            // No vertex has twins of both kinds.
            let first = apart[v as usize].min(joined[v as usize]);
            if first == v {
                classes.push(Vec::new());
            }
            class_of.push(if first == v {
                classes.len() as Vertex - 1
            } else {
                class_of[first as usize]
            });
            classes[class_of[v as usize] as usize].push(v);
        }
        let mut quotient = Cow::Borrowed(graph);
        if classes.len() < graph.n() {
            let mut colours = FxHashMap::default();
            let colour = |class: &Vec<Vertex>| {
                let (next, clique) = (
                    colours.len() as Weight,
                    graph.adjacent(class[0], class[class.len() - 1]),
                );
                *colours
                    .entry((graph.weight(class[0]), class.len(), clique))
                    .or_insert(next)
            };
            let firsts: Vec<Vertex> = classes.iter().map(|class| class[0]).collect();
            quotient = Cow::Owned(
                graph
                    .induced(&firsts)
                    .reweighted(classes.iter().map(colour).collect()),
            );
        }
        let found = traces::automorphisms(&quotient, halt)?;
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

    /// The decimal logarithm of the order, roughly.
    pub fn log_order(&self) -> f64 {
        let twins: f64 = self
            .classes
            .iter()
            .flat_map(|class| 2..=class.len())
            .map(|k| (k as f64).log10())
            .sum();
        twins + self.magnitude.0.log10() + f64::from(self.magnitude.1)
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
            .map(|w| vec![(w[0], w[1]), (w[1], w[0])]);
        self.on_classes.iter().map(lift).chain(swaps).collect()
    }

    /// The orbits on the vertices.
    pub fn orbits(&self) -> Orbits {
        Orbits::joining(self.degree(), self.generators().into_iter().flatten())
    }
}
