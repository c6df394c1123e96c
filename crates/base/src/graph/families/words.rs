//! Lists of words, and the graph of a conflict between them.

use crate::error::{Error, Result};
use crate::graph::{Graph, Vertex};

/// Families are built pair by pair, which bounds their size.
const MAX_ORDER: u32 = 1 << 16;
const MAX_EDGES: usize = 200_000_000;
/// A binary word fits a `u64`.
const MAX_LENGTH: u32 = u64::BITS;

fn too_large() -> Error {
    Error::Invalid(format!(
        "the graph would have more than {MAX_ORDER} vertices or {MAX_EDGES} edges"
    ))
}

fn bad_size() -> Error {
    Error::Invalid(format!(
        "sizes must be at least 1, and lengths at most {MAX_LENGTH}"
    ))
}

/// The alphabet sizes of `length` places that all have the same `alphabet`.
pub fn places(alphabet: u32, length: u32) -> Result<Vec<u32>> {
    if length > MAX_LENGTH {
        return Err(bad_size());
    }
    Ok(vec![alphabet; length as usize])
}

/// All words whose letter `i` is below `alphabets[i]`, in lexicographic order.
pub fn mixed(alphabets: &[u32]) -> Result<Vec<Vec<u32>>> {
    if alphabets.is_empty() || alphabets.contains(&0) {
        return Err(bad_size());
    }
    let count = alphabets
        .iter()
        .try_fold(1u32, |count, &size| count.checked_mul(size))
        .filter(|&count| count <= MAX_ORDER)
        .ok_or_else(too_large)?;
    let word = |mut number: u32| {
        let mut letters = vec![0; alphabets.len()];
        for (letter, size) in letters.iter_mut().zip(alphabets).rev() {
            *letter = number % size;
            number /= size;
        }
        letters
    };
    Ok((0..count).map(word).collect())
}

/// All words of `length` over `0..alphabet`, in lexicographic order.
pub fn all(alphabet: u32, length: u32) -> Result<Vec<Vec<u32>>> {
    mixed(&places(alphabet, length)?)
}

/// The binary words of `length` with `weight` ones, as numbers in rising order.
pub fn of_weight(length: u32, weight: u32) -> Result<Vec<u64>> {
    if length > MAX_LENGTH || weight > length {
        return Err(Error::Invalid(format!(
            "the weight must be at most the length, and that at most {MAX_LENGTH}"
        )));
    }
    let mut prefixes = vec![0u64];
    for places_left in (0..length).rev() {
        let can_be_completed = |prefix: &u64| {
            (prefix.count_ones()..=prefix.count_ones() + places_left).contains(&weight)
        };
        prefixes = prefixes
            .iter()
            .flat_map(|prefix| [prefix << 1, prefix << 1 | 1])
            .filter(can_be_completed)
            .collect();
        if prefixes.len() > MAX_ORDER as usize {
            return Err(too_large());
        }
    }
    Ok(prefixes)
}

/// The number of places in which two words differ.
pub fn hamming_distance(a: &[u32], b: &[u32]) -> u32 {
    a.iter().zip(b).filter(|(x, y)| x != y).count() as u32
}

/// The graph on `items` with an edge for each pair in `conflict`.
pub fn conflict_graph<T>(items: &[T], conflict: impl Fn(&T, &T) -> bool) -> Result<Graph> {
    let mut edges = Vec::new();
    for (u, a) in items.iter().enumerate() {
        for (v, b) in items[..u].iter().enumerate() {
            if conflict(a, b) {
                edges.push((u as Vertex, v as Vertex));
            }
        }
        if edges.len() > MAX_EDGES {
            return Err(too_large());
        }
    }
    Ok(Graph::from_edges(vec![1; items.len()], &edges))
}
