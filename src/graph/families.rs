//! Graph families from coding theory and combinatorics, in stable set form: an edge is a conflict.

use rustc_hash::FxHashMap;

use super::{Graph, Vertex};
use crate::error::{Error, Result};

/// Families are built pair by pair, which bounds their size.
const MAX_ORDER: u64 = 1 << 16;
const MAX_EDGES: usize = 200_000_000;

/// A family and its arguments.
#[derive(Clone, Copy, Debug, clap::Subcommand)]
pub enum Family {
    /// Sloane's graph for binary codes that correct one deletion
    #[command(name = "1dc")]
    OneDeletion(Words),
    /// Sloane's graph for binary codes that correct two deletions
    #[command(name = "2dc")]
    TwoDeletions(Words),
    /// Sloane's graph for binary codes that correct one transposition
    #[command(name = "1tc")]
    Transposition(Words),
    /// As 1tc, with the end-around transposition
    #[command(name = "1et")]
    EndAround(Words),
    /// Sloane's graph for binary codes that correct one error on the Z-channel
    #[command(name = "1zc")]
    ZChannel(Words),
    /// Codes of a given alphabet size, length and minimum Hamming distance
    Code {
        /// The number of symbols
        alphabet: u32,
        /// The length of a word
        length: u32,
        /// The minimum distance
        distance: u32,
    },
    /// Binary constant weight codes, A(length, distance, weight)
    ConstantWeight {
        /// The length of a word
        length: u32,
        /// The minimum distance
        distance: u32,
        /// The number of ones in a word
        weight: u32,
    },
    /// The complement of the DIMACS Keller graph: one vertex's neighbourhood in the full graph
    Keller {
        /// The dimension
        dimension: u32,
    },
    /// Monotone matrices (OEIS A070214)
    Monotone {
        /// The side of the matrix
        size: u32,
    },
    /// The rook's graph
    Rook {
        /// The number of rows
        rows: u32,
        /// The number of columns [default: as many as rows]
        columns: Option<u32>,
    },
    /// A strong power of a cycle, as in Shannon capacity
    CyclePower {
        /// The length of the cycle
        length: u32,
        /// The exponent
        #[arg(default_value_t = 1)]
        power: u32,
    },
}

/// The size of one of Sloane's graphs.
#[derive(Clone, Copy, Debug, clap::Args)]
pub struct Words {
    /// The word length (up to 16), or the number of vertices as in Sloane's names (32, 64, ...)
    pub size: u32,
}

impl Words {
    fn length(self) -> Result<u32> {
        match self.size {
            1..=16 => Ok(self.size),
            32..=65536 if self.size.is_power_of_two() => Ok(self.size.ilog2()),
            size => Err(Error::Invalid(format!(
                "{size} is neither a length from 1 to 16 nor a power of two up to 65536"
            ))),
        }
    }
}

fn too_large() -> Error {
    Error::Invalid(format!(
        "the graph would have more than {MAX_ORDER} vertices or {MAX_EDGES} edges"
    ))
}

/// All words of `length` over `0..alphabet`, in lexicographic order.
fn words(alphabet: u32, length: u32) -> Result<Vec<Vec<u32>>> {
    if alphabet == 0 || !(1..=64).contains(&length) {
        return Err(Error::Invalid(
            "sizes must be at least 1, and lengths at most 64".into(),
        ));
    }
    let count = u64::from(alphabet)
        .checked_pow(length)
        .filter(|&count| count <= MAX_ORDER)
        .ok_or_else(too_large)?;
    Ok((0..count as u32)
        .map(|i| {
            (0..length)
                .rev()
                .map(|k| i / alphabet.pow(k) % alphabet)
                .collect()
        })
        .collect())
}

fn by_pairs<T>(items: &[T], conflict: impl Fn(&T, &T) -> bool) -> Result<Graph> {
    let mut edges = Vec::new();
    for (a, u) in items.iter().zip(0..) {
        edges.extend(
            items
                .iter()
                .zip(0..u)
                .filter(|(b, _)| conflict(a, b))
                .map(|(_, v)| (u, v)),
        );
        if edges.len() > MAX_EDGES {
            return Err(too_large());
        }
    }
    Ok(Graph::from_edges(vec![1; items.len()], &edges))
}

/// Two words conflict if the channel can turn them into the same word.
fn by_channel(size: Words, received: impl Fn(u32, u32) -> Vec<u32>) -> Result<Graph> {
    let length = size.length()?;
    let mut senders: FxHashMap<u32, Vec<Vertex>> = FxHashMap::default();
    let mut edges = Vec::new();
    for word in 0..1 << length {
        for output in received(word, length) {
            let earlier = senders.entry(output).or_default();
            if earlier.last() != Some(&word) {
                edges.extend(earlier.iter().map(|&other| (other, word)));
                earlier.push(word);
            }
        }
    }
    Ok(Graph::from_edges(vec![1; 1 << length], &edges))
}

fn deletions(word: u32, length: u32) -> Vec<u32> {
    (0..length)
        .map(|i| word >> (i + 1) << i | word & ((1 << i) - 1))
        .collect()
}

fn transpositions(word: u32, length: u32, places: u32) -> Vec<u32> {
    let swap = |i: u32, j: u32| {
        if (word >> i ^ word >> j) & 1 == 1 {
            word ^ (1 << i | 1 << j)
        } else {
            word
        }
    };
    (0..places)
        .map(|i| swap(i, (i + 1) % length))
        .chain([word])
        .collect()
}

fn differences(a: &[u32], b: &[u32]) -> u32 {
    a.iter().zip(b).filter(|(x, y)| x != y).count() as u32
}

fn constant_weight_words(length: u32, weight: u32) -> Result<Vec<u64>> {
    if length > 64 || weight > length {
        return Err(Error::Invalid(
            "the weight must be at most the length, and that at most 64".into(),
        ));
    }
    let mut words = vec![0u64];
    for place in 0..length {
        let feasible =
            |word: &u64| word.count_ones() <= weight && word.count_ones() + length - place > weight;
        words = words
            .iter()
            .flat_map(|word| [word << 1, word << 1 | 1])
            .filter(feasible)
            .collect();
        if words.len() as u64 > MAX_ORDER {
            return Err(too_large());
        }
    }
    Ok(words)
}

impl Family {
    /// Builds the graph.
    pub fn graph(self) -> Result<Graph> {
        match self {
            Self::OneDeletion(size) => by_channel(size, deletions),
            Self::TwoDeletions(size) => by_channel(size, |word, length| match length {
                1 => vec![0],
                _ => deletions(word, length)
                    .into_iter()
                    .flat_map(|short| deletions(short, length - 1))
                    .collect(),
            }),
            Self::Transposition(size) => by_channel(size, |word, length| {
                transpositions(word, length, length - 1)
            }),
            Self::EndAround(size) => {
                by_channel(size, |word, length| transpositions(word, length, length))
            }
            Self::ZChannel(size) => by_channel(size, |word, length| {
                (0..=length).map(|i| word & !(1 << i)).collect()
            }),
            Self::Code {
                alphabet,
                length,
                distance,
            } => by_pairs(&words(alphabet, length)?, |a, b| {
                differences(a, b) < distance
            }),
            Self::ConstantWeight {
                length,
                distance,
                weight,
            } => by_pairs(&constant_weight_words(length, weight)?, |a, b| {
                (a ^ b).count_ones() < distance
            }),
            Self::Keller { dimension } => {
                let fit = |a: &[u32], b: &[u32]| {
                    differences(a, b) >= 2 && a.iter().zip(b).any(|(x, y)| x ^ y == 2)
                };
                let all = words(4, dimension)?;
                let around: Vec<&Vec<u32>> = all.iter().filter(|word| fit(word, &all[0])).collect();
                by_pairs(&around, |a, b| !fit(a, b))
            }
            // Two entries fit if one is larger in at least two of row, column and value.
            Self::Monotone { size } => by_pairs(&words(size, 3)?, |a, b| {
                let larger =
                    |a: &[u32], b: &[u32]| a.iter().zip(b).filter(|(x, y)| x > y).count() >= 2;
                !larger(a, b) && !larger(b, a)
            }),
            Self::Rook { rows, columns } => {
                let columns = columns.unwrap_or(rows);
                let count = rows.checked_mul(columns).ok_or_else(too_large)?;
                by_pairs(&words(count, 1)?, |a, b| {
                    a[0] / columns == b[0] / columns || a[0] % columns == b[0] % columns
                })
            }
            Self::CyclePower { length, power } => by_pairs(&words(length, power)?, |a, b| {
                a.iter()
                    .zip(b)
                    .all(|(x, y)| x.abs_diff(*y) <= 1 || x.abs_diff(*y) == length - 1)
            }),
        }
    }
}

/// The arguments of `stabsym generate`.
impl std::fmt::Display for Family {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match *self {
            Self::OneDeletion(Words { size }) => write!(out, "1dc {size}"),
            Self::TwoDeletions(Words { size }) => write!(out, "2dc {size}"),
            Self::Transposition(Words { size }) => write!(out, "1tc {size}"),
            Self::EndAround(Words { size }) => write!(out, "1et {size}"),
            Self::ZChannel(Words { size }) => write!(out, "1zc {size}"),
            Self::Code {
                alphabet,
                length,
                distance,
            } => write!(out, "code {alphabet} {length} {distance}"),
            Self::ConstantWeight {
                length,
                distance,
                weight,
            } => {
                write!(out, "constant-weight {length} {distance} {weight}")
            }
            Self::Keller { dimension } => write!(out, "keller {dimension}"),
            Self::Monotone { size } => write!(out, "monotone {size}"),
            Self::Rook { rows, columns } => write!(out, "rook {rows} {}", columns.unwrap_or(rows)),
            Self::CyclePower { length, power } => write!(out, "cycle-power {length} {power}"),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sizes_are_those_of_the_published_graphs() {
        let cases = [
            (Family::OneDeletion(Words { size: 1024 }), 1024, 24063),
            (Family::TwoDeletions(Words { size: 9 }), 512, 54895),
            (Family::Transposition(Words { size: 512 }), 512, 3264),
            (Family::EndAround(Words { size: 256 }), 256, 1664),
            (Family::ZChannel(Words { size: 10 }), 1024, 16640),
            (
                Family::Code {
                    alphabet: 2,
                    length: 10,
                    distance: 4,
                },
                1024,
                89600,
            ),
            (
                Family::ConstantWeight {
                    length: 8,
                    distance: 4,
                    weight: 4,
                },
                70,
                560,
            ),
            (Family::Keller { dimension: 5 }, 776, 74710),
            (Family::Monotone { size: 7 }, 343, 12348),
            (
                Family::Rook {
                    rows: 3,
                    columns: Some(4),
                },
                12,
                30,
            ),
            (
                Family::CyclePower {
                    length: 5,
                    power: 2,
                },
                25,
                100,
            ),
        ];
        for (family, vertices, edges) in cases {
            let graph = family.graph().unwrap();
            assert_eq!(
                (graph.n(), graph.edge_count()),
                (vertices, edges),
                "{family:?}"
            );
        }
    }

    #[test]
    fn absurd_sizes_are_errors() {
        assert!(
            Family::Code {
                alphabet: 9,
                length: 60,
                distance: 3
            }
            .graph()
            .is_err()
        );
        assert!(
            Family::Rook {
                rows: 0,
                columns: None
            }
            .graph()
            .is_err()
        );
        assert!(
            Family::ConstantWeight {
                length: 60,
                distance: 4,
                weight: 30
            }
            .graph()
            .is_err()
        );
    }
}
