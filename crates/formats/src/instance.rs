//! A graph with all that its file said about it.

use std::fmt;

use stabsym_base::decimal::Decimal;
use stabsym_base::graph::{Graph, Vertex, Weight};
use stabsym_base::labels::Labels;

use super::format::Format;

/// How a file was understood.
#[derive(Clone, Debug, serde::Serialize)]
pub struct Interpretation {
    /// The format.
    pub format: Format,
    /// In a table, the columns of the two ends: their names, or else their numbers from 1.
    pub columns: Option<[String; 2]>,
    /// Where the vertex weights came from, if there are any.
    pub weights: Option<String>,
}

impl fmt::Display for Interpretation {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "format {}", self.format)?;
        if let Some([first, second]) = &self.columns {
            write!(out, ", columns {first} and {second}")?;
        }
        if let Some(source) = &self.weights {
            write!(out, ", weights from {source}")?;
        }
        Ok(())
    }
}

/// A graph as a file gives it: with its own ids, decimal weights and loops.
#[derive(Clone, Debug)]
pub struct LabelledGraph {
    /// The graph, with its weights multiplied by `10^decimals`.
    pub graph: Graph,
    /// The number of decimal places of the graph's weights.
    pub decimals: i32,
    /// The file's weights, if they have too many digits. The graph's are then rounded away from zero.
    pub unrounded: Option<Vec<Decimal>>,
    /// The file's own ids.
    pub labels: Labels,
    /// The vertices that had a loop, sorted. The graph has none.
    pub looped: Vec<Vertex>,
    /// The first line that has a loop.
    pub first_loop: Option<u64>,
    /// How the file was understood.
    pub interpretation: Option<Interpretation>,
    /// Where the file strayed from its format.
    pub warnings: Vec<String>,
    /// The directions and repeated edges that the graph leaves out, which would change its group.
    pub symmetry_warnings: Vec<String>,
}

impl LabelledGraph {
    /// Every edge once, with its smaller end first, and then the loops.
    pub fn edges(&self) -> impl Iterator<Item = (usize, usize)> {
        let loops = self.looped.iter().map(|&v| (v, v));
        let all = self.graph.edges().chain(loops);
        all.map(|(u, v)| (u as usize, v as usize))
    }

    /// The number of vertices that have a loop.
    pub fn loop_count(&self) -> usize {
        self.looped.len()
    }

    /// A graph with whole weights and these ids.
    pub fn new(graph: Graph, labels: Labels) -> Self {
        Self {
            graph,
            decimals: 0,
            unrounded: None,
            labels,
            looped: Vec::new(),
            first_loop: None,
            interpretation: None,
            warnings: Vec::new(),
            symmetry_warnings: Vec::new(),
        }
    }

    /// A weight of the graph, on the file's scale.
    pub fn decimal(&self, weight: Weight) -> Decimal {
        Decimal::new(weight, self.decimals)
    }

    /// The exact weight of `set`, by the file's weights.
    pub fn weight_of(&self, set: &[Vertex]) -> Decimal {
        match &self.unrounded {
            Some(weights) => set.iter().map(|&v| weights[v as usize].clone()).sum(),
            None => self.decimal(self.graph.weight_of(set)),
        }
    }

    /// The same graph and ids, with `order[i]` as its vertex `i`.
    pub fn arranged(self, order: &[Vertex]) -> Self {
        let is_looped = |&v: &Vertex| self.looped.binary_search(&order[v as usize]).is_ok();
        let arrange = |weights: &Vec<Decimal>| {
            let weight = |&v: &Vertex| weights[v as usize].clone();
            order.iter().map(weight).collect()
        };
        Self {
            looped: self.graph.vertices().filter(is_looped).collect(),
            graph: self.graph.induced(order),
            unrounded: self.unrounded.as_ref().map(arrange),
            labels: self.labels.arranged(order),
            ..self
        }
    }

    /// The same graph and ids, with the vertices in a random order.
    pub fn shuffled(self, seed: u64) -> Self {
        let mut order: Vec<Vertex> = self.graph.vertices().collect();
        fastrand::Rng::with_seed(seed).shuffle(&mut order);
        self.arranged(&order)
    }
}
