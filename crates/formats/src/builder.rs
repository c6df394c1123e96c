//! What all readers share: limits, merging, loops, weights and warnings.
//!
//! An error of type `String` is a cause, to which the reader adds the file and the line.

use rustc_hash::FxHashSet;
use stabsym_base::error::{Error, Result};
use stabsym_base::graph::{Graph, MAX_VERTICES, Vertex};
use stabsym_base::labels::Labels;
use stabsym_base::memory;

use super::fields::{CUT_SHORT, expect_natural};
use super::format::Format;
use super::instance::{Interpretation, LabelledGraph};
use super::lines::Lines;
use super::simplification::{Arcs, repeat_warning, uneven_repeat};
use super::weights::Weights;

/// The most edges that a file may have.
pub const MAX_EDGES: u64 = 1_000_000_000;
/// Past this many stored edges, repeats are merged before the list grows.
const MERGE_FROM: usize = 1 << 24;

/// One kind of irregularity that has an obvious reading, and how often it occurred.
struct Warning {
    text: &'static str,
    first_line: u64,
    count: u64,
}

/// Collects a graph as its file is read.
#[derive(Default)]
pub struct Builder {
    /// The number of vertices that the file declared.
    declared: Option<usize>,
    /// One more than the largest vertex seen.
    seen: usize,
    edges: Vec<(Vertex, Vertex)>,
    /// Whether repeats have been taken out of `edges`.
    has_merged: bool,
    /// Whether the edges that follow are arcs.
    is_directed: bool,
    arcs: Arcs,
    looped: FxHashSet<Vertex>,
    first_loop: Option<u64>,
    weights: Weights,
    /// Edges as listed, with repeats and loops.
    pub listed: u64,
    warnings: Vec<Warning>,
}

/// What a reader returns: a graph whose weights are not yet scaled, so that others can still replace them.
pub struct ParsedGraph {
    /// The graph, in which every vertex weighs 1.
    pub graph: Graph,
    /// The weights.
    pub weights: Weights,
    /// The attribute or the file that they came from, if they are not in a fixed place of the format.
    pub weights_from: Option<String>,
    /// The file's own ids.
    pub labels: Labels,
    /// The vertices that had a loop, sorted.
    pub looped: Vec<Vertex>,
    first_loop: Option<u64>,
    /// In a table, the columns of the two ends.
    pub columns: Option<[String; 2]>,
    /// Edges as listed, with repeats and loops.
    pub listed: u64,
    /// Where the file strayed from its format.
    pub warnings: Vec<String>,
    symmetry_warnings: Vec<String>,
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

    /// Says whether each edge that follows is an arc, from its first end to its second.
    pub fn set_directed(&mut self, is_directed: bool) {
        self.is_directed = is_directed;
    }

    /// Adds an edge or a loop, which stands on `line`.
    #[inline]
    pub fn edge(&mut self, u: Vertex, v: Vertex, line: u64) -> Result<(), String> {
        self.listed += 1;
        if u == v {
            self.looped.insert(u);
            self.first_loop = Some(self.first_loop.map_or(line, |first| first.min(line)));
            return Ok(());
        }
        if self.is_directed {
            self.arcs.add(u, v, line);
        }
        if self.edges.len() == self.edges.capacity() {
            self.grow()?;
        }
        self.edges.push((u.min(v), u.max(v)));
        Ok(())
    }

    /// Makes room for more edges. A long list is first rid of its repeats, so that memory grows with the distinct edges.
    #[cold]
    fn grow(&mut self) -> Result<(), String> {
        if self.edges.len() >= MERGE_FROM {
            let stored = self.edges.len();
            self.edges.sort_unstable();
            self.edges.dedup();
            self.has_merged |= self.edges.len() < stored;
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
        let field = field.ok_or_else(|| format!("the weight is missing{CUT_SHORT}"))?;
        if !self.weights.give(v, field, line)? {
            self.further_weight(line);
        }
        Ok(())
    }

    /// Notes that a vertex has several weights.
    pub fn further_weight(&mut self, line: u64) {
        self.warn("a vertex has several weights; the first is used", line);
    }

    /// Notes an irregularity that has an obvious reading. Each `text` is reported once, with its first line.
    pub fn warn(&mut self, text: &'static str, line: u64) {
        match self.warnings.iter_mut().find(|known| known.text == text) {
            Some(known) => known.count += 1,
            None => self.warnings.push(Warning {
                text,
                first_line: line,
                count: 1,
            }),
        }
    }

    /// Moves each vertex `v` to `places[v]`.
    pub fn renumber(&mut self, places: &[Vertex]) {
        for (u, v) in &mut self.edges {
            *u = places[*u as usize];
            *v = places[*v as usize];
        }
        self.looped = self.looped.iter().map(|&v| places[v as usize]).collect();
        self.weights.renumber(places);
    }

    /// Builds the graph.
    pub fn finish(self, lines: &Lines, labels: Labels) -> Result<ParsedGraph> {
        let n = self.declared.unwrap_or(self.seen);
        debug_assert!(
            self.edges
                .iter()
                .all(|&(u, v)| u != v && (u.max(v) as usize) < n)
        );
        // An allocation that fails later could not name the file, so ask first whether the whole graph fits.
        if memory::try_reserve(&mut Vec::<u64>::new(), 4 * n + self.edges.len()).is_err() {
            return Err(lines.error(format!("out of memory for a graph of {n} vertices")));
        }
        let describe = |&Warning {
                            text,
                            first_line,
                            count,
                        }: &Warning| match count {
            1 => lines.warning_at(first_line, text),
            _ => lines.warning_at(first_line, format!("{text} ({count} times)")),
        };
        let mut looped: Vec<Vertex> = self.looped.into_iter().collect();
        looped.sort_unstable();
        let graph = Graph::from_edges(vec![1; n], &self.edges);
        let mut symmetry_warnings = Vec::from_iter(self.arcs.warning(lines.name()));
        let repeated = uneven_repeat(&graph, &self.edges);
        if repeated.is_some() || self.has_merged {
            let warning = repeat_warning(repeated, &labels);
            symmetry_warnings.push(format!("{}: {warning}", lines.name()));
        }
        Ok(ParsedGraph {
            graph,
            weights: self.weights,
            weights_from: None,
            labels,
            looped,
            first_loop: self.first_loop,
            columns: None,
            listed: self.listed,
            warnings: self.warnings.iter().map(describe).collect(),
            symmetry_warnings,
        })
    }

    /// Builds the graph, and compares it with the number of edges that its header declared.
    pub fn finish_counted(self, lines: &Lines, declared: Option<u64>) -> Result<ParsedGraph> {
        let mut parsed = self.finish(lines, Labels::From(1))?;
        let Some(declared) = declared.filter(|&count| !parsed.has_edge_count(count)) else {
            return Ok(parsed);
        };
        let listed = parsed.listed;
        let note = format!("the header declares {declared} edges, but the file lists {listed}");
        let reading = if parsed.has_arc_count(declared) {
            "taken to count each edge twice"
        } else if declared < listed {
            "all are used"
        } else {
            return Err(lines.error(format!("the file is cut short: {note}")));
        };
        let warning = format!("{}: {note}; {reading}", lines.name());
        parsed.warnings.push(warning);
        Ok(parsed)
    }
}

impl ParsedGraph {
    /// Whether `count` is the number of edges, with or without repeats and loops.
    pub fn has_edge_count(&self, count: u64) -> bool {
        let edges = self.graph.edge_count() as u64;
        [self.listed, edges, edges + self.looped.len() as u64].contains(&count)
    }

    /// Whether `count` counts each edge twice, and each loop at most twice.
    pub fn has_arc_count(&self, count: u64) -> bool {
        let edges = self.graph.edge_count() as u64;
        (2 * edges..=2 * (edges + self.looped.len() as u64)).contains(&count)
    }

    /// Puts the weights on the graph. They come from the file `name`.
    pub fn weighed(mut self, name: &str, format: Format) -> Result<LabelledGraph> {
        let n = self.graph.n();
        let unweighted = n - self.weights.count();
        if 0 < unweighted && unweighted < n {
            self.warnings.push(format!(
                "{name}: {unweighted} of {n} vertices have no weight, so each weighs 1"
            ));
        }
        if let Some(line) = self.weights.doubtful_point() {
            self.warnings.push(format!(
                "{name}:{line}: the point in this weight is read as a decimal point, though others have a decimal comma; \
                 if it sets off thousands, remove it"
            ));
        }
        let scaled = (self.weights.scale(n))
            .map_err(|(line, cause)| Error::input(name, Some(line), cause))?;
        if let Some(warning) = scaled.warning() {
            self.warnings.push(format!("{name}: {warning}"));
        }
        let weights_from = self.weights_from.unwrap_or_else(|| "the file".into());
        Ok(LabelledGraph {
            graph: self.graph.reweighted(scaled.units),
            decimals: scaled.decimals,
            unrounded: scaled.unrounded,
            labels: self.labels,
            looped: self.looped,
            first_loop: self.first_loop,
            interpretation: Some(Interpretation {
                format,
                columns: self.columns,
                weights: (unweighted < n).then_some(weights_from),
            }),
            warnings: self.warnings,
            symmetry_warnings: self.symmetry_warnings,
        })
    }
}
