//! What all readers share: limits, merging, loops, weights and warnings. Errors are causes, in words.

use super::decimal::Decimal;
use super::fields::expect_natural;
use super::lines::Lines;
use super::{Instance, Labels};
use crate::error::Result;
use crate::graph::{Graph, MAX_TOTAL_WEIGHT, MAX_VERTICES, Vertex, Weight};
use crate::memory;

const MAX_EDGES: u64 = 1_000_000_000;
/// Past this many stored edges, repeats are merged before the list grows.
const MERGE_FROM: usize = 1 << 24;

/// Collects a graph as its file is read.
#[derive(Default)]
pub struct Builder {
    /// The number of vertices that the file declared.
    declared: Option<usize>,
    /// One more than the largest vertex seen.
    seen: usize,
    edges: Vec<(Vertex, Vertex)>,
    looped: rustc_hash::FxHashSet<Vertex>,
    /// Each weight with its line.
    weights: Vec<Option<(Decimal, u64)>>,
    /// Edges as listed, with repeats and loops.
    pub listed: u64,
    /// Each kind of warning, its first line and its count.
    warnings: Vec<(&'static str, u64, u64)>,
}

impl Builder {
    /// Takes a header's counts. Nothing is allocated for them.
    pub fn declare(&mut self, vertices: u64, edges: u64) -> Result<(), String> {
        if vertices > MAX_VERTICES as u64 {
            return Err(format!(
                "the header declares more vertices than the limit of {MAX_VERTICES}"
            ));
        }
        if edges > MAX_EDGES {
            return Err(format!(
                "the header declares more edges than the limit of {MAX_EDGES}"
            ));
        }
        if self.seen as u64 > vertices {
            return Err(format!(
                "the header declares {vertices} vertices, but vertex {} came before it",
                self.seen
            ));
        }
        self.declared = Some(vertices as usize);
        Ok(())
    }

    /// The vertex that a field names, counting from 1.
    #[inline]
    pub fn vertex(&mut self, field: Option<&[u8]>) -> Result<Vertex, String> {
        self.numbered(expect_natural(field, "a vertex id")?)
    }

    /// The vertex with this number, counting from 1.
    #[inline]
    pub fn numbered(&mut self, id: u64) -> Result<Vertex, String> {
        let last = self.declared.unwrap_or(MAX_VERTICES);
        if id == 0 || id > last as u64 {
            return Err(format!(
                "vertex {id} is out of range: ids run from 1 to {last}"
            ));
        }
        self.seen = self.seen.max(id as usize);
        Ok(id as Vertex - 1)
    }

    /// Adds an edge or a loop.
    #[inline]
    pub fn edge(&mut self, u: Vertex, v: Vertex) -> Result<(), String> {
        self.listed += 1;
        if u == v {
            self.looped.insert(u);
            return Ok(());
        }
        if self.edges.len() == self.edges.capacity() {
            self.grow()?;
        }
        self.edges.push((u.min(v), u.max(v)));
        Ok(())
    }

    /// Memory follows the distinct edges, so an archive of endless repeats cannot exhaust it.
    #[cold]
    fn grow(&mut self) -> Result<(), String> {
        if self.edges.len() >= MERGE_FROM {
            self.edges.sort_unstable();
            self.edges.dedup();
        }
        if self.edges.len() as u64 >= MAX_EDGES {
            return Err(format!(
                "the file has more edges than the limit of {MAX_EDGES}"
            ));
        }
        let more = self.edges.len().max(1024);
        memory::try_reserve(&mut self.edges, more).map_err(|_| "out of memory for the edges".into())
    }

    /// Gives `v` the weight in `field`, unless it has one.
    pub fn weight(&mut self, v: Vertex, field: Option<&[u8]>, line: u64) -> Result<(), String> {
        let field = field.ok_or("the weight is missing; is the file cut short?")?;
        let weight = Decimal::parse(field).map_err(|cause| format!("the weight {cause}"))?;
        let missing = (v as usize + 1).saturating_sub(self.weights.len());
        memory::try_reserve(&mut self.weights, missing)
            .map_err(|_| "out of memory for the weights")?;
        self.weights.resize(self.weights.len() + missing, None);
        match &mut self.weights[v as usize] {
            Some(_) => self.further_weight(line),
            slot => *slot = Some((weight, line)),
        }
        Ok(())
    }

    /// Notes that a vertex has several weights.
    pub fn further_weight(&mut self, line: u64) {
        self.warn("a vertex has several weights; the first is used", line);
    }

    /// Notes a fault that has one plain reading. Each kind is reported once.
    pub fn warn(&mut self, kind: &'static str, line: u64) {
        match self.warnings.iter_mut().find(|warning| warning.0 == kind) {
            Some(warning) => warning.2 += 1,
            None => self.warnings.push((kind, line, 1)),
        }
    }

    /// Builds the graph.
    pub fn finish(self, lines: &Lines, labels: Labels) -> Result<Instance> {
        let n = self.declared.unwrap_or(self.seen);
        let mut warnings: Vec<String> = (self.warnings.iter())
            .map(|&(kind, line, count)| match count {
                1 => format!("{}:{line}: {kind}", lines.name()),
                _ => format!("{}:{line}: {kind} ({count} times)", lines.name()),
            })
            .collect();
        let unweighted = n - self.weights.iter().flatten().count();
        if 0 < unweighted && unweighted < n {
            warnings.push(format!(
                "{}: {unweighted} of {n} vertices have no weight, so each weighs 1",
                lines.name()
            ));
        }
        // An allocation that fails later could not name the file, so ask first whether the whole graph fits.
        if memory::try_reserve(&mut Vec::<u64>::new(), 4 * n + self.edges.len()).is_err() {
            return Err(lines.error(format!("out of memory for a graph of {n} vertices")));
        }
        let decimals = self
            .weights
            .iter()
            .flatten()
            .map(|(weight, _)| weight.places)
            .max()
            .unwrap_or(0);
        let (mut weights, mut total, mut line) = (Vec::with_capacity(n), 0, lines.number());
        for v in 0..n {
            let mut weight = Decimal {
                digits: 1,
                places: 0,
            };
            if let Some(&Some(given)) = self.weights.get(v) {
                (weight, line) = given;
            }
            let scaled =
                i128::from(weight.digits) * i128::from(10i64.pow(decimals - weight.places));
            total += scaled.abs();
            if total > MAX_TOTAL_WEIGHT.into() {
                let cause = format!(
                    "with {decimals} decimal places, the weights sum to more than can be held exactly"
                );
                return Err(lines.error_at(line, cause + " (2^62 units of the last place)"));
            }
            weights.push(scaled as Weight);
        }
        let mut looped: Vec<Vertex> = self.looped.into_iter().collect();
        looped.sort_unstable();
        Ok(Instance {
            graph: Graph::from_edges(weights, &self.edges),
            decimals,
            labels,
            looped,
            warnings,
        })
    }

    /// Builds the graph, and compares it with the number of edges that its header declared.
    pub fn finish_counted(self, lines: &Lines, declared: Option<u64>) -> Result<Instance> {
        let listed = self.listed;
        let mut instance = self.finish(lines, Labels::From(1))?;
        let (edges, loops) = (
            instance.graph.edge_count() as u64,
            instance.looped.len() as u64,
        );
        let Some(declared) = declared.filter(|&m| ![listed, edges, edges + loops].contains(&m))
        else {
            return Ok(instance);
        };
        let note = format!("the header declares {declared} edges, but the file lists {listed}");
        let reading = if (2 * edges..=2 * (edges + loops)).contains(&declared) {
            "taken to count each edge twice"
        } else if declared < listed {
            "all are used"
        } else {
            return Err(lines.error(format!("the file is cut short: {note}")));
        };
        instance
            .warnings
            .push(format!("{}: {note}; {reading}", lines.name()));
        Ok(instance)
    }
}
