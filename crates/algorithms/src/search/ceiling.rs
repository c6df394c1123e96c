//! A subgraph's bound, which holds for each of its images too.

use crate::graph::{Bits, Graph, Vertex, Weight, bits};

/// Some vertex sets that are images of each other.
#[derive(Debug)]
pub struct Tiles {
    /// The sets.
    pub images: Vec<Bits>,
    /// The weight of each vertex of the graph.
    pub weights: Vec<Weight>,
    /// Each vertex lies in at least so many images.
    pub depth: usize,
}

/// No stable set has more than `limit` in any of the `tiles`.
#[derive(Debug)]
pub struct Ceiling {
    /// The sets.
    pub tiles: Tiles,
    /// The weight.
    pub limit: Weight,
}

impl Ceiling {
    /// About the bound that it gives the whole graph.
    pub fn average(&self) -> f64 {
        self.limit as f64 * self.tiles.images.len() as f64 / self.tiles.depth as f64
    }
}

impl Tiles {
    /// The `images` of a subgraph of `graph`.
    pub fn new(graph: &Graph, images: Vec<Bits>) -> Self {
        let mut depths = vec![0; graph.n()];
        for v in images.iter().flat_map(|image| bits::ones(image)) {
            depths[v as usize] += 1;
        }
        Self {
            images,
            weights: graph.weights().to_vec(),
            depth: depths.into_iter().min().unwrap_or(0),
        }
    }

    /// The weight that `set` has in `image`.
    pub fn weight_inside(&self, image: &Bits, set: &[Vertex]) -> Weight {
        let inside = set.iter().filter(|&&v| bits::has(image, v));
        inside.map(|&v| self.weights[v as usize]).sum()
    }
}
