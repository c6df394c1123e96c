//! The user's graph, which the library's calls act on.

use std::fmt;
use std::ops::{Deref, DerefMut};
use std::path::Path;

use rustc_hash::FxHashSet;
use stabsym_base::decimal::Decimal;
use stabsym_base::error::{Error, Result};
use stabsym_base::graph::{Graph, Vertex};
use stabsym_formats::{
    self as formats, Hints, Label, LabelledGraph, Labels, Weights, simplification,
};

/// A graph as a user has it: with its own ids, decimal weights and loops.
///
/// [`read`](crate::read) makes one from a file. In every call its vertices are 0 to n - 1.
///
/// ```
/// # use stabsym_solver as stabsym;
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
pub struct Instance(#[doc(hidden)] pub LabelledGraph);

// The readers' type lies below the solver, so it cannot have the solver's calls as methods.
#[doc(hidden)]
impl Deref for Instance {
    type Target = LabelledGraph;

    fn deref(&self) -> &LabelledGraph {
        &self.0
    }
}

#[doc(hidden)]
impl DerefMut for Instance {
    fn deref_mut(&mut self) -> &mut LabelledGraph {
        &mut self.0
    }
}

/// The graph, with the ids 0 to n - 1.
///
/// ```
/// # use stabsym_solver as stabsym;
/// let pair = stabsym::Instance::from(stabsym::Graph::new(2, [(0, 1)])?);
/// assert_eq!(pair.id(1), stabsym::Id::Number(1));
/// # Ok::<(), stabsym::Error>(())
/// ```
impl From<Graph> for Instance {
    fn from(graph: Graph) -> Self {
        Self(LabelledGraph::new(graph, Labels::From(0)))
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
        let mut listed = Vec::new();
        let proper = edges.into_iter().filter(|&(u, v)| {
            let is_loop = u == v && v < vertices;
            if is_loop {
                looped.push(v as Vertex);
            } else {
                listed.push((u as Vertex, v as Vertex));
            }
            !is_loop
        });
        let graph = Graph::new(vertices, proper)?;
        looped.sort_unstable();
        looped.dedup();
        let mut instance = Self::from(graph);
        instance.looped = looped;
        if let Some(edge) = simplification::uneven_repeat(&instance.graph, &listed) {
            let warning = simplification::repeat_warning(Some(edge), &instance.labels);
            instance.symmetry_warnings.push(warning);
        }
        Ok(instance)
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
        Ok(Self(LabelledGraph { labels, ..self.0 }))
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
        Ok(Self(LabelledGraph {
            graph: self.0.graph.reweighted(scaled.units),
            decimals: scaled.decimals,
            unrounded: scaled.unrounded,
            ..self.0
        }))
    }

    /// The graph without its loops. Decimal weights are scaled to integers by a power of ten.
    pub fn graph(&self) -> &Graph {
        &self.graph
    }

    /// Every edge once, with its smaller end first, and then the loops.
    pub fn edges(&self) -> impl Iterator<Item = (usize, usize)> {
        self.0.edges()
    }

    /// The number of vertices that have a loop.
    pub fn loop_count(&self) -> usize {
        self.0.loop_count()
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

    /// What a user of the automorphism group should hear: that the input had directions or repeated
    /// edges, which the graph leaves out.
    ///
    /// ```
    /// # use stabsym_solver as stabsym;
    /// let triangle = stabsym::Instance::from_edges(3, [(0, 1), (0, 1), (1, 2), (2, 0)])?;
    /// assert!(triangle.symmetry_warnings()[0].contains("such as 0 -- 1"));
    /// # Ok::<(), stabsym::Error>(())
    /// ```
    pub fn symmetry_warnings(&self) -> &[String] {
        &self.symmetry_warnings
    }

    /// Replaces the file at `path`, or on any error leaves it whole. The name chooses the format.
    ///
    /// - `.json` is NetworkX's node-link data, which [`read`](crate::read) reads with the same ids.
    /// - `.col` is DIMACS, whose vertices count from 1. Other ids stand in comments `c map 1 ID`.
    ///
    /// ```
    /// # use stabsym_solver as stabsym;
    /// use stabsym::{Hints, Id, Instance};
    ///
    /// # let folder = tempfile::tempdir().unwrap();
    /// let file = folder.path().join("pair.json");
    /// Instance::from_edges(2, [(0, 1)])?.with_ids(["left", "right"])?.write(&file)?;
    /// assert_eq!(stabsym::read(&file, &Hints::default())?.id(1), Id::Name("right"));
    /// # Ok::<(), stabsym::Error>(())
    /// ```
    ///
    /// # Errors
    /// [`Error::Invalid`] for another ending; [`Error::Io`] if the file cannot be written.
    pub fn write(&self, path: impl AsRef<Path>) -> Result<()> {
        self.0.write(path)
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
}

/// Reads the graph in a file of any format, packed or not. `-` stands for standard input.
///
/// Of several graphs it reads the first, and adds a warning.
///
/// ```
/// # use stabsym_solver as stabsym;
/// use stabsym::{Hints, Id};
///
/// let petersen = stabsym::read("instances/petersen.col", &Hints::default())?;
/// assert_eq!(petersen.graph().edge_count(), 15);
/// assert_eq!(petersen.id(0), Id::Number(1));
/// assert!(petersen.warnings().is_empty());
/// # Ok::<(), stabsym::Error>(())
/// ```
///
/// # Errors
/// [`Error::Input`] with the line and the cause; [`Error::Io`] if the file cannot be read.
pub fn read(path: impl AsRef<Path>, hints: &Hints) -> Result<Instance> {
    Instance::read(path, hints, &Default::default())
}

/// Reads each graph of a file in turn, such as the lines that nauty writes. An error ends them.
///
/// ```
/// # use stabsym_solver as stabsym;
/// # let folder = tempfile::tempdir().unwrap();
/// # let file = folder.path().join("graphs.g6");
/// std::fs::write(&file, "Bw\nC~\n").unwrap();
/// let mut sizes = Vec::new();
/// for instance in stabsym::read_all(&file, &Default::default())? {
///     sizes.push(instance?.graph().vertex_count());
/// }
/// assert_eq!(sizes, [3, 4]);
/// # Ok::<(), stabsym::Error>(())
/// ```
///
/// # Errors
/// As for [`read`].
pub fn read_all<P: AsRef<Path>>(
    path: P,
    hints: &Hints,
) -> Result<impl Iterator<Item = Result<Instance>> + use<P>> {
    let graphs = formats::read_all(path, hints)?;
    Ok(graphs.map(|graph| graph.map(Instance)))
}
