//! A few permutations that reach a whole orbit, as each about doubles what those before it reach.
//!
//! This is Babai, Cooperman, Finkelstein and Seress's shallow Schreier tree. Each permutation that a
//! proof names makes it longer, and with this tree an orbit needs only logarithmically many.

use fastrand::Rng;
use stabsym_base::graph::Vertex;

use super::random_generators::RandomGenerators;

/// Each label is the best of so many random elements.
const DRAWS: usize = 16;

/// One permutation of the tree.
#[derive(Clone, Debug)]
pub struct Label {
    /// The number of vertices that the labels before it reach. It reaches their images.
    pub reached_before: usize,
    /// The image of each point.
    pub images: Vec<Vertex>,
}

/// Permutations whose products take one vertex to all of its orbit.
#[derive(Clone, Debug)]
pub struct ShallowSchreierTree {
    /// The orbit, in the order in which it is reached.
    pub orbit: Vec<Vertex>,
    /// The permutations, in that order.
    pub labels: Vec<Label>,
}

impl ShallowSchreierTree {
    /// The tree from `first`, whose orbit under `generators` has `size` vertices.
    pub fn new(generators: &RandomGenerators, first: Vertex, size: usize, rng: &mut Rng) -> Self {
        let mut generators = generators.clone();
        let mut is_reached = vec![false; generators.degree()];
        is_reached[first as usize] = true;
        let mut orbit = vec![first];
        let mut labels = Vec::new();
        while orbit.len() < size {
            let mut best: Option<(Vec<Vertex>, Vec<Vertex>)> = None;
            for _ in 0..DRAWS {
                let element = generators.draw(rng);
                let images = orbit.iter().map(|&v| element[v as usize]);
                let new: Vec<Vertex> = images.filter(|&v| !is_reached[v as usize]).collect();
                if new.len() > best.as_ref().map_or(0, |(most, _)| most.len()) {
                    best = Some((new, element.to_vec()));
                }
            }
            let Some((new, images)) = best else { continue };
            labels.push(Label {
                reached_before: orbit.len(),
                images,
            });
            for v in new {
                is_reached[v as usize] = true;
                orbit.push(v);
            }
        }
        Self { orbit, labels }
    }
}
