//! The automorphism group of an instance or a graph, for the library, Python and the command.

use std::borrow::Cow;
use std::collections::BTreeMap;

use num_bigint::BigUint;
use stabsym_algorithms::symmetry::{Group, Halt, Moves, exact_order};
use stabsym_base::error::{Error, Result};
use stabsym_base::graph::{Graph, Vertex, Weight};
use stabsym_formats::cycles;

use crate::instance::Instance;
use crate::task::Options;

/// The result of [`Instance::symmetry`], which has an example.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Symmetry {
    /// The number of automorphisms.
    pub order: BigUint,
    /// Permutations that generate them all, each as its cycles of two or more vertices.
    pub generators: Vec<Vec<Vec<usize>>>,
    /// The orbits on the vertices, each sorted.
    pub orbits: Vec<Vec<usize>>,
    /// What the input held and the group ignores, such as directions and repeated edges.
    pub warnings: Vec<String>,
}

/// The result of [`automorphisms`], which has an example.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Automorphisms {
    /// The number of automorphisms.
    pub order: BigUint,
    /// Permutations that generate them all, each as the image of every vertex.
    pub generators: Vec<Vec<usize>>,
    /// The orbits on the vertices, each sorted.
    pub orbits: Vec<Vec<usize>>,
}

/// The graph, with weights that are equal where both the given weights and being `barred` are.
fn coloured<'a>(instance: &'a Instance, barred: &[Vertex]) -> Cow<'a, Graph> {
    if instance.unrounded.is_none() && barred.is_empty() {
        return Cow::Borrowed(&instance.graph);
    }
    let mut palette = BTreeMap::new();
    let colour = |v: Vertex| {
        let kind = (instance.weight_of(&[v]), barred.binary_search(&v).is_ok());
        let unused = palette.len() as Weight;
        *palette.entry(kind).or_insert(unused)
    };
    let colours = instance.graph.vertices().map(colour).collect();
    Cow::Owned(instance.graph.clone().reweighted(colours))
}

fn widened(lists: Vec<Vec<Vertex>>) -> Vec<Vec<usize>> {
    let widen = |list: Vec<Vertex>| list.into_iter().map(|v| v as usize).collect();
    lists.into_iter().map(widen).collect()
}

fn too_large() -> Error {
    Error::Invalid("the automorphism group is too large to hold".into())
}

/// Passes on the result of a step. A step that has none although it was not halted met a limit on size.
fn unless_too_large<T>(result: Option<T>, halt: Halt) -> Result<Option<T>> {
    match result {
        None if !halt() => Err(too_large()),
        result => Ok(result),
    }
}

impl Symmetry {
    /// Writes out the `group` of `graph`; `None` if `halt` or a limit came first.
    fn of(graph: &Graph, group: &Group, halt: Halt) -> Option<Self> {
        let in_cycles = |moves: Moves| (!halt()).then(|| widened(cycles::of_moves(&moves)));
        Some(Self {
            order: exact_order(graph, group, halt)?,
            generators: group
                .each_generator()
                .map(in_cycles)
                .collect::<Option<_>>()?,
            orbits: widened(group.orbits().lists()),
            warnings: Vec::new(),
        })
    }
}

/// Finds the permutations of the vertices that keep the edges and the weights.
///
/// ```
/// # use stabsym_solver as stabsym;
/// let path = stabsym::Graph::new(3, [(0, 1), (1, 2)])?;
/// let group = stabsym::automorphisms(&path)?;
/// assert_eq!(group.order.to_string(), "2");
/// assert_eq!(group.generators, [[2, 1, 0]]);
/// assert_eq!(group.orbits, [vec![0, 2], vec![1]]);
/// # Ok::<(), stabsym::Error>(())
/// ```
///
/// # Errors
/// [`Error::Invalid`] if the generators would fill gigabytes.
pub fn automorphisms(graph: &Graph) -> Result<Automorphisms> {
    /// The most images that all generators may have together.
    const MAX_IMAGES: usize = 1 << 28;
    let never = &|| false;
    let found = Group::of(graph, never).and_then(|group| Symmetry::of(graph, &group, never));
    let fits = |found: &Symmetry| found.generators.len().saturating_mul(graph.n()) <= MAX_IMAGES;
    let found = found.filter(fits).ok_or_else(too_large)?;
    let as_images = |cycles: &Vec<Vec<usize>>| {
        let mut images: Vec<usize> = (0..graph.n()).collect();
        for cycle in cycles {
            for (&v, &image) in cycle.iter().zip(cycle.iter().cycle().skip(1)) {
                images[v] = image;
            }
        }
        images
    };
    Ok(Automorphisms {
        generators: found.generators.iter().map(as_images).collect(),
        order: found.order,
        orbits: found.orbits,
    })
}

impl Instance {
    /// The group that [`Self::symmetry`] writes out, and the graph whose weights are the colours that it keeps.
    #[doc(hidden)]
    pub fn group(&self, options: &Options) -> Result<Option<(Cow<'_, Graph>, Group)>> {
        let options = options.started_on(self);
        let halt = &|| options.stop.requested();
        let graph = coloured(self, &options.barred);
        let group = unless_too_large(Group::of(&graph, halt), halt)?;
        Ok(group.map(|group| (graph, group)))
    }

    /// Finds the permutations that keep the edges, the weights, and the loops where those count.
    /// The group is that of the simple undirected graph; [`Symmetry::warnings`] says if the input was
    /// another. The result is `None` if a limit or the interrupt of `options` came first.
    ///
    /// ```
    /// # use stabsym_solver as stabsym;
    /// use stabsym::{Instance, Options};
    ///
    /// let path = Instance::from_edges(3, [(0, 1), (1, 2)])?;
    /// let group = path.symmetry(&Options::default())?.expect("there is no limit");
    /// assert_eq!(group.order.to_string(), "2");
    /// assert_eq!(group.generators, [[[0, 2]]]);
    /// assert_eq!(group.orbits, [vec![0, 2], vec![1]]);
    /// # Ok::<(), stabsym::Error>(())
    /// ```
    ///
    /// # Errors
    /// [`Error::Invalid`] if the group is too large to hold.
    pub fn symmetry(&self, options: &Options) -> Result<Option<Symmetry>> {
        let options = options.started_on(self);
        let halt = &|| options.stop.requested();
        let Some((graph, group)) = self.group(&options)? else {
            return Ok(None);
        };
        let found = unless_too_large(Symmetry::of(&graph, &group, halt), halt)?;
        let warnings = self.symmetry_warnings().to_vec();
        Ok(found.map(|found| Symmetry { warnings, ..found }))
    }
}
