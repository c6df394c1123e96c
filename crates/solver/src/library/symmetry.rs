//! An instance's group, in a form that large sparse graphs can afford.

use std::borrow::Cow;
use std::collections::BTreeMap;

use num_bigint::BigUint;

use crate::error::{Error, Result};
use crate::formats::cycles;
use crate::graph::{Graph, Vertex, Weight};
use crate::instance::Instance;
use crate::symmetry::{Group, Moves, exact_order};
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

impl Instance {
    /// Finds the permutations that keep the edges, the weights, and the loops where those count.
    /// It is `None` if the time limit or the interrupt of `options` came first.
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
        let halt = || options.stop.requested();
        let graph = coloured(self, &options.barred);
        let in_cycles = |moves: &Moves| widened(cycles::of_moves(moves));
        let found = Group::of(&graph, &halt).and_then(|group| {
            Some(Symmetry {
                order: exact_order(&graph, &group, &halt)?,
                generators: group.generators().iter().map(in_cycles).collect(),
                orbits: widened(group.orbits().lists()),
            })
        });
        if found.is_none() && !halt() {
            let cause = "the automorphism group is too large to hold";
            return Err(Error::Invalid(cause.into()));
        }
        Ok(found)
    }
}
