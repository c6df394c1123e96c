//! A graph with all that its file said about it.

use std::fmt;

use rustc_hash::FxHashSet;

use super::decimal::Decimal;
use super::format::Format;
use super::labels::{Label, Labels};
use super::weights::Weights;
use crate::error::{Error, Result};
use crate::graph::{Graph, Vertex, Weight};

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

/// A graph as a user has it: with its own ids, decimal weights and loops.
///
/// [`read`](crate::read) makes one from a file. In every call its vertices are 0 to n - 1.
///
/// ```
/// use stabsym::{Id, Instance};
///
/// let genes = Instance::from_edges(3, [(1, 0), (2, 2)])?
///     .with_ids(["TP53", "MDM2", "CDK4"])?
///     .with_weights(["1", "2.5", "0.25"])?;
/// assert_eq!(genes.id(1), Id::Name("MDM2"));
/// assert_eq!(genes.vertices_with_ids(["CDK4", "TP53"])?, [2, 0]);
/// assert_eq!(genes.value_of(&[1, 2]).to_string(), "2.75");
/// assert_eq!(genes.edges().collect::<Vec<_>>(), [(0, 1), (2, 2)]);
/// assert_eq!((genes.graph().edge_count(), genes.loop_count()), (1, 1));
/// # Ok::<(), stabsym::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Instance {
    /// The graph, with its weights multiplied by `10^decimals`.
    pub(crate) graph: Graph,
    /// The number of decimal places of the graph's weights.
    pub(crate) decimals: i32,
    /// The file's weights, if they have too many digits. The graph's are then rounded away from zero.
    pub(crate) unrounded: Option<Vec<Decimal>>,
    /// The file's own ids.
    pub(crate) labels: Labels,
    /// The vertices that had a loop, sorted. The graph has none.
    pub(crate) looped: Vec<Vertex>,
    /// The first line that has a loop.
    pub(crate) first_loop: Option<u64>,
    /// How the file was understood.
    pub(crate) interpretation: Option<Interpretation>,
    /// Where the file strayed from its format.
    pub(crate) warnings: Vec<String>,
}

/// The graph, with the ids 0 to n - 1.
///
/// ```
/// let pair = stabsym::Instance::from(stabsym::Graph::new(2, [(0, 1)])?);
/// assert_eq!(pair.id(1), stabsym::Id::Number(1));
/// # Ok::<(), stabsym::Error>(())
/// ```
impl From<Graph> for Instance {
    fn from(graph: Graph) -> Self {
        Self::new(graph, Labels::From(0))
    }
}

impl Instance {
    /// As [`Graph::new`], but an edge may be a loop. The ids are 0 to n - 1.
    ///
    /// # Errors
    /// [`Error::Invalid`] for an end that is not below `vertices`, or over 100 million vertices.
    pub fn from_edges(
        vertices: usize,
        edges: impl IntoIterator<Item = (usize, usize)>,
    ) -> Result<Self> {
        let mut looped = Vec::new();
        let proper = edges.into_iter().filter(|&(u, v)| {
            let is_loop = u == v && v < vertices;
            if is_loop {
                looped.push(v as Vertex);
            }
            !is_loop
        });
        let graph = Graph::new(vertices, proper)?;
        looped.sort_unstable();
        looped.dedup();
        Ok(Self {
            looped,
            ..graph.into()
        })
    }

    /// Replaces the ids. If all are integers they count as numbers, and otherwise as names.
    ///
    /// # Errors
    /// [`Error::Invalid`] unless each vertex gets an id of its own.
    pub fn with_ids(self, ids: impl IntoIterator<Item = impl fmt::Display>) -> Result<Self> {
        let names: Vec<String> = ids.into_iter().map(|id| id.to_string()).collect();
        self.check_count(names.len(), "ids")?;
        let mut seen = FxHashSet::default();
        if let Some(name) = names.iter().find(|&name| !seen.insert(name)) {
            return Err(Error::Invalid(format!("two vertices have the id {name:?}")));
        }
        let number = |name: &String| name.parse().ok().filter(|n: &i64| n.to_string() == *name);
        let labels = match names.iter().map(number).collect() {
            Some(numbers) => Labels::Numbers(numbers),
            None => Labels::Names(names),
        };
        Ok(Self { labels, ..self })
    }

    /// Replaces the weights by these numbers, each exactly as it is printed.
    ///
    /// If decimals have too many digits to be added in 62 bits, the search rounds them, and
    /// [`Self::warnings`] says so. Values and bounds are still about the weights as given.
    ///
    /// # Errors
    /// [`Error::Invalid`] unless there is one finite number for each vertex, or if all are whole
    /// and their absolute values sum to 2^62 or more.
    pub fn with_weights(
        mut self,
        weights: impl IntoIterator<Item = impl fmt::Display>,
    ) -> Result<Self> {
        let texts: Vec<String> = weights.into_iter().map(|w| w.to_string()).collect();
        self.check_count(texts.len(), "weights")?;
        let mut weights = Weights::default();
        for (v, text) in self.graph.vertices().zip(texts) {
            let refusal = |cause| Error::Invalid(format!("vertex {}: {cause}", self.labels.of(v)));
            weights.give(v, text.as_bytes(), 0).map_err(refusal)?;
        }
        let scaled = weights.scale(self.graph.n());
        let scaled = scaled.map_err(|(_, cause)| Error::Invalid(cause))?;
        self.warnings.extend(scaled.warning());
        Ok(Self {
            graph: self.graph.reweighted(scaled.units),
            decimals: scaled.decimals,
            unrounded: scaled.unrounded,
            ..self
        })
    }

    /// The graph without its loops. Decimal weights are scaled to integers by a power of ten.
    pub fn graph(&self) -> &Graph {
        &self.graph
    }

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

    /// The id of a vertex.
    ///
    /// # Panics
    /// If there is no such vertex.
    pub fn id(&self, vertex: usize) -> Label<'_> {
        self.labels.of(self.checked(vertex))
    }

    /// The vertices that have these ids, in the same order.
    ///
    /// # Errors
    /// [`Error::Invalid`] for an id that no vertex has.
    pub fn vertices_with_ids(
        &self,
        ids: impl IntoIterator<Item = impl AsRef<str>>,
    ) -> Result<Vec<usize>> {
        let vertex_of = self.labels.index(self.graph.n());
        let find = |id: &str| match vertex_of(id) {
            Some(v) => Ok(v as usize),
            None => Err(Error::Invalid(format!("the graph has no vertex {id:?}"))),
        };
        ids.into_iter().map(|id| find(id.as_ref())).collect()
    }

    /// The exact sum of the weights of `vertices`.
    ///
    /// # Panics
    /// If one of them is no vertex.
    pub fn value_of(&self, vertices: &[usize]) -> Decimal {
        let set: Vec<Vertex> = vertices.iter().map(|&v| self.checked(v)).collect();
        self.weight_of(&set)
    }

    /// What a user should hear: where the file strayed from its format, or that weights were
    /// rounded.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    fn checked(&self, vertex: usize) -> Vertex {
        let n = self.graph.n();
        assert!(vertex < n, "there is no vertex {vertex} among {n}");
        vertex as Vertex
    }

    fn check_count(&self, count: usize, what: &str) -> Result<()> {
        match self.graph.n() {
            n if n == count => Ok(()),
            n => Err(Error::Invalid(format!("{count} {what} for {n} vertices"))),
        }
    }

    /// A graph with whole weights and these ids.
    pub(crate) fn new(graph: Graph, labels: Labels) -> Self {
        Self {
            graph,
            decimals: 0,
            unrounded: None,
            labels,
            looped: Vec::new(),
            first_loop: None,
            interpretation: None,
            warnings: Vec::new(),
        }
    }

    /// A weight of the graph, on the file's scale.
    pub(crate) fn decimal(&self, weight: Weight) -> Decimal {
        Decimal::new(weight, self.decimals)
    }

    /// The exact weight of `set`, by the file's weights.
    pub(crate) fn weight_of(&self, set: &[Vertex]) -> Decimal {
        match &self.unrounded {
            Some(weights) => set.iter().map(|&v| weights[v as usize].clone()).sum(),
            None => self.decimal(self.graph.weight_of(set)),
        }
    }

    /// The same graph and ids, with `order[i]` as its vertex `i`.
    pub(crate) fn arranged(self, order: &[Vertex]) -> Self {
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
    pub(crate) fn shuffled(self, seed: u64) -> Self {
        let mut order: Vec<Vertex> = self.graph.vertices().collect();
        fastrand::Rng::with_seed(seed).shuffle(&mut order);
        self.arranged(&order)
    }
}
