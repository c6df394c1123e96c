//! The library's view of a graph's group.

use num_bigint::BigUint;

use crate::error::{Error, Result};
use crate::graph::Graph;
use crate::symmetry::{Group, exact_order};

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
    let too_large = || Error::Invalid("the automorphism group is too large to hold".into());
    let never = || false;
    let group = Group::of(graph, &never).ok_or_else(too_large)?;
    let all_moves = group.generators();
    if all_moves.len().saturating_mul(graph.n()) > MAX_IMAGES {
        return Err(too_large());
    }
    let mut generators = Vec::new();
    for moves in all_moves {
        let mut images: Vec<usize> = (0..graph.n()).collect();
        for (from, to) in moves {
            images[from as usize] = to as usize;
        }
        generators.push(images);
    }
    let orbits = group.orbits().lists().into_iter();
    let orbits = orbits.map(|orbit| orbit.into_iter().map(|v| v as usize).collect());
    Ok(Automorphisms {
        order: exact_order(graph, &group, &never).ok_or_else(too_large)?,
        generators,
        orbits: orbits.collect(),
    })
}
