//! A few permutations that reach a whole orbit, as each about doubles what those before it reach.
//!
//! This is the cube of Babai, Cooperman, Finkelstein and Seress's shallow Schreier trees. A proof
//! pays for each permutation that it names, and so needs only logarithmically many for an orbit.

use fastrand::Rng;

use super::random_generators::RandomGenerators;
use crate::graph::Vertex;

/// Each rung is the best of so many random elements.
const DRAWS: usize = 16;

/// One permutation of a ladder.
#[derive(Clone, Debug)]
pub struct Rung {
    /// The number of vertices that the rungs before it reach. It reaches their images.
    pub reached_before: usize,
    /// The image of each point.
    pub images: Vec<Vertex>,
}

/// The way from one vertex to all of its orbit.
#[derive(Clone, Debug)]
pub struct Ladder {
    /// The orbit, in the order in which it is reached.
    pub orbit: Vec<Vertex>,
    /// The permutations, in that order.
    pub rungs: Vec<Rung>,
}

impl Ladder {
    /// The ladder from `first`, whose orbit under `pool` has `size` vertices.
    pub fn new(pool: &RandomGenerators, first: Vertex, size: usize, rng: &mut Rng) -> Self {
        let mut pool = pool.clone();
        let mut is_reached = vec![false; pool.degree()];
        is_reached[first as usize] = true;
        let mut orbit = vec![first];
        let mut rungs = Vec::new();
        while orbit.len() < size {
            let mut best: Option<(Vec<Vertex>, Vec<Vertex>)> = None;
            for _ in 0..DRAWS {
                let element = pool.draw(rng);
                let images = orbit.iter().map(|&v| element[v as usize]);
                let new: Vec<Vertex> = images.filter(|&v| !is_reached[v as usize]).collect();
                if new.len() > best.as_ref().map_or(0, |(most, _)| most.len()) {
                    best = Some((new, element.to_vec()));
                }
            }
            let Some((new, images)) = best else { continue };
            rungs.push(Rung {
                reached_before: orbit.len(),
                images,
            });
            for v in new {
                is_reached[v as usize] = true;
                orbit.push(v);
            }
        }
        Self { orbit, rungs }
    }
}
