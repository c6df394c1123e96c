//! A subproblem of a component, as jobs store it.

use serde::{Deserialize, Serialize};
use stabsym_algorithms::search::tree::Subtree;
use stabsym_base::graph::{Bits, NONE, Vertex, Weight, bits};

/// A smaller decimal logarithm of a group's order is that of the trivial group, up to rounding.
const TRIVIAL_SYMMETRY: f64 = 0.1;

/// The stable sets that consist of the taken vertices and some candidates. Jobs store it, so its
/// fields keep their names.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Subproblem {
    /// The number of its component.
    pub component: usize,
    /// The vertices that are taken.
    pub taken: Vec<Vertex>,
    /// The vertices that may join them, as bits.
    #[serde(with = "hexadecimal")]
    pub(super) candidates: Vec<u64>,
    /// Further edges, between candidates whose common sets other subproblems hold. Of `k` candidates,
    /// the `i`th and a later `j`th have the code `i * k + j`. The entries are the differences of the
    /// sorted codes.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub(super) edges: Vec<u32>,
    /// No set in it weighs more. In files of the first release, this may hold only for the sets
    /// that no other subproblem holds, so it must not be carried over to an isomorphic one.
    pub bound: Weight,
    /// The decimal logarithm of the order of a group that is likely to keep the candidates.
    pub(super) symmetry: f64,
    /// The estimated work of the bit-parallel search, in nanoseconds.
    pub work: f64,
    /// Whether no sampled path reached a leaf of its tree, so that `work` only ranks it among its
    /// siblings.
    pub guessed: bool,
}

/// Stores a bit set as sixteen digits for each word, since many readers of JSON round large numbers.
mod hexadecimal {
    use serde::de::Error;
    use serde::{Deserialize, Deserializer, Serializer};

    const DIGITS: usize = 16;
    const RADIX: u32 = 16;

    pub fn serialize<S: Serializer>(words: &[u64], serializer: S) -> Result<S::Ok, S::Error> {
        let text: String = words
            .iter()
            .map(|word| format!("{word:0DIGITS$x}"))
            .collect();
        serializer.serialize_str(&text)
    }

    pub fn deserialize<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Vec<u64>, D::Error> {
        let word = |digits: &[u8]| {
            u64::from_str_radix(&String::from_utf8_lossy(digits), RADIX).map_err(D::Error::custom)
        };
        let text = String::deserialize(deserializer)?;
        text.as_bytes().chunks(DIGITS).map(word).collect()
    }
}

/// The stored form of those `edges` that join two of `candidates`.
fn encode(candidates: &[u64], edges: &[(Vertex, Vertex)]) -> Vec<u32> {
    if edges.is_empty() {
        return Vec::new();
    }
    let mut rank = vec![NONE; candidates.len() * u64::BITS as usize];
    let mut size = 0;
    for v in bits::ones(candidates) {
        rank[v as usize] = size;
        size += 1;
    }
    let ranks = edges
        .iter()
        .map(|&(u, v)| (rank[u as usize], rank[v as usize]));
    let inside = ranks.filter(|&(i, j)| i != NONE && j != NONE);
    let mut places: Vec<u32> = inside.map(|(i, j)| i.min(j) * size + i.max(j)).collect();
    places.sort_unstable();
    places.dedup();
    let befores = [&0].into_iter().chain(&places);
    places
        .iter()
        .zip(befores)
        .map(|(place, before)| place - before)
        .collect()
}

impl Subproblem {
    /// The vertices that may join, sorted.
    pub fn candidates(&self) -> Vec<Vertex> {
        bits::ones(&self.candidates).collect()
    }

    /// The number of candidates.
    pub(super) fn size(&self) -> usize {
        self.candidates
            .iter()
            .map(|word| word.count_ones() as usize)
            .sum()
    }

    /// Whether it is worth looking for its group.
    pub(super) fn is_symmetric(&self) -> bool {
        self.symmetry > TRIVIAL_SYMMETRY
    }

    /// Its further edges, with each end as a place among the candidates.
    pub(super) fn further_edges(&self) -> impl Iterator<Item = (Vertex, Vertex)> {
        let size = self.size() as u32;
        let mut place = 0;
        self.edges.iter().map(move |step| {
            place += step;
            (place / size, place % size)
        })
    }

    /// Its sets that lie in `subtree`, whose vertices are the component's.
    ///
    /// The further edges stay, with all that they rule out. So the result has no set that this
    /// subproblem has not, and the bound that it inherits is true.
    pub(super) fn narrowed(&self, subtree: Subtree) -> Self {
        let capacity = self.candidates.len() * u64::BITS as usize;
        let taken = Bits::of(capacity, subtree.taken.iter().copied());
        let mut candidates = Bits::of(capacity, subtree.candidates);
        debug_assert!(self.taken.iter().all(|&v| bits::has(&taken, v)));
        debug_assert!(bits::ones(&candidates).all(|v| bits::has(&self.candidates, v)));

        let names = self.candidates();
        let mut edges = subtree.edges;
        for (i, j) in self.further_edges() {
            let u = names[i as usize];
            let v = names[j as usize];
            debug_assert!(!(bits::has(&taken, u) && bits::has(&taken, v)));
            // An edge at a taken vertex removes its other end from the candidates.
            if bits::has(&taken, u) {
                bits::remove(&mut candidates, v);
            } else if bits::has(&taken, v) {
                bits::remove(&mut candidates, u);
            } else {
                edges.push((u, v));
            }
        }
        Self {
            taken: subtree.taken,
            edges: encode(&candidates, &edges),
            candidates: candidates.to_vec(),
            symmetry: subtree.symmetry.max(0.0),
            ..*self
        }
    }
}
