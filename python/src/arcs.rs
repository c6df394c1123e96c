//! What a list of arcs says beyond its simple graph: directions and repetitions.

use pyo3::prelude::*;

/// An ordered pair of vertices.
type Arc = (usize, usize);

/// One example of each way in which two different vertices are joined, if there is one.
#[derive(Default, IntoPyObject)]
pub struct Arcs {
    /// An arc whose reverse is not listed.
    one_way: Option<Arc>,
    /// An arc whose reverse is listed too.
    both_ways: Option<Arc>,
    /// An arc that is listed more than once.
    repeated: Option<Arc>,
}

impl Arcs {
    /// Looks for the examples among `arcs`, whose vertices are below 2^31.
    pub fn of(arcs: impl Iterator<Item = Arc>) -> Self {
        // The bits of a key are the smaller end, the larger end, and whether the arc points down.
        // So sorting brings all arcs between two vertices together.
        let key = |(u, v): Arc| (u.min(v) as u64) << 32 | (u.max(v) as u64) << 1 | u64::from(u > v);
        let arc = |key: u64| {
            let (low, high) = ((key >> 32) as usize, (key as u32 >> 1) as usize);
            if key & 1 == 0 {
                (low, high)
            } else {
                (high, low)
            }
        };
        let mut keys: Vec<u64> = arcs.filter(|(u, v)| u != v).map(key).collect();
        keys.sort_unstable();

        let repeated = keys.windows(2).find(|pair| pair[0] == pair[1]);
        let edges = keys.chunk_by(|first, second| first >> 1 == second >> 1);
        let example = |is_one_way: bool| {
            let mut edges = edges.clone();
            let found = edges.find(|arcs| (arcs.first() == arcs.last()) == is_one_way);
            found.map(|arcs| arc(arcs[0]))
        };
        Self {
            one_way: example(true),
            both_ways: example(false),
            repeated: repeated.map(|pair| arc(pair[0])),
        }
    }
}
