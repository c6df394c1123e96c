//! Graph families from coding theory and combinatorics, in stable set form: an edge is a conflict.

mod channel;
#[cfg(test)]
mod tests;
mod words;

pub use channel::{Channel, Words};
use clap::{FromArgMatches, Subcommand};
use words::{conflict_graph, hamming_distance};

use super::Graph;
use crate::error::{Error, Result};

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
    /// One of Sloane's graphs, on only the words of one weight
    Layer {
        /// Which of them
        channel: Channel,
        /// The words
        #[command(flatten)]
        words: Words,
        /// The number of ones in a word
        weight: u32,
    },
    /// Codes of a given alphabet size, length and minimum Hamming distance
    Code {
        /// The number of symbols
        alphabet: u32,
        /// The length of a word
        length: u32,
        /// The minimum distance
        distance: u32,
    },
    /// Codes with some binary and some ternary places, and a minimum Hamming distance
    MixedCode {
        /// The number of binary places
        binary: u32,
        /// The number of ternary places
        ternary: u32,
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
    /// Monotone matrices that need not be square
    MonotoneBox {
        /// The number of rows
        rows: u32,
        /// The number of columns
        columns: u32,
        /// The number of values that an entry can have
        values: u32,
    },
    /// The Paley graph: two residues conflict if they differ by a square
    Paley {
        /// The modulus, a prime that is 1 more than a multiple of 4
        prime: u32,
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

fn code(alphabets: &[u32], distance: u32) -> Result<Graph> {
    conflict_graph(&words::mixed(alphabets)?, |a, b| {
        hamming_distance(a, b) < distance
    })
}

fn keller(dimension: u32) -> Result<Graph> {
    let fit = |a: &[u32], b: &[u32]| {
        hamming_distance(a, b) >= 2 && a.iter().zip(b).any(|(x, y)| x ^ y == 2)
    };
    let all = words::all(4, dimension)?;
    let around: Vec<&Vec<u32>> = all.iter().filter(|word| fit(word, &all[0])).collect();
    conflict_graph(&around, |a, b| !fit(a, b))
}

/// Two entries fit if one is larger in at least two of row, column and value.
fn monotone(sides: [u32; 3]) -> Result<Graph> {
    let larger = |a: &[u32], b: &[u32]| a.iter().zip(b).filter(|(x, y)| x > y).count() >= 2;
    conflict_graph(&words::mixed(&sides)?, |a, b| {
        !larger(a, b) && !larger(b, a)
    })
}

fn paley(prime: u32) -> Result<Graph> {
    let has_divisor = (2..=prime.isqrt()).any(|divisor| prime.is_multiple_of(divisor));
    if prime == 1 || prime % 4 != 1 || has_divisor {
        return Err(Error::Invalid(format!(
            "{prime} is not a prime that is 1 more than a multiple of 4"
        )));
    }
    let residues = words::all(prime, 1)?;
    let mut is_square = vec![false; residues.len()];
    for root in 0..prime {
        is_square[(root * root % prime) as usize] = true;
    }
    conflict_graph(&residues, |a, b| is_square[a[0].abs_diff(b[0]) as usize])
}

fn cycle_power(length: u32, power: u32) -> Result<Graph> {
    let close = |(x, y): (&u32, &u32)| x.abs_diff(*y) <= 1 || x.abs_diff(*y) == length - 1;
    conflict_graph(&words::all(length, power)?, |a, b| {
        a.iter().zip(b).all(close)
    })
}

impl Family {
    /// Builds the graph.
    pub fn graph(self) -> Result<Graph> {
        match self {
            Self::OneDeletion(size) => Channel::OneDeletion.graph(size),
            Self::TwoDeletions(size) => Channel::TwoDeletions.graph(size),
            Self::Transposition(size) => Channel::Transposition.graph(size),
            Self::EndAround(size) => Channel::EndAround.graph(size),
            Self::ZChannel(size) => Channel::Z.graph(size),
            Self::Layer {
                channel,
                words,
                weight,
            } => channel.layer(words, weight),
            Self::Code {
                alphabet,
                length,
                distance,
            } => code(&words::places(alphabet, length)?, distance),
            Self::MixedCode {
                binary,
                ternary,
                distance,
            } => {
                let alphabets = [words::places(2, binary)?, words::places(3, ternary)?].concat();
                code(&alphabets, distance)
            }
            Self::ConstantWeight {
                length,
                distance,
                weight,
            } => {
                let words = words::of_weight(length, weight)?;
                conflict_graph(&words, |a, b| (a ^ b).count_ones() < distance)
            }
            Self::Keller { dimension } => keller(dimension),
            Self::Monotone { size } => monotone([size; 3]),
            Self::MonotoneBox {
                rows,
                columns,
                values,
            } => monotone([rows, columns, values]),
            Self::Paley { prime } => paley(prime),
            Self::Rook { rows, columns } => {
                let squares = words::mixed(&[rows, columns.unwrap_or(rows)])?;
                conflict_graph(&squares, |a, b| a[0] == b[0] || a[1] == b[1])
            }
            Self::CyclePower { length, power } => cycle_power(length, power),
        }
    }
}

/// Reads the arguments of `stabsym generate`. The error is the cause, in words.
impl std::str::FromStr for Family {
    type Err = String;

    fn from_str(arguments: &str) -> Result<Self, String> {
        let command = Self::augment_subcommands(clap::Command::new("generate"))
            .no_binary_name(true)
            .subcommand_required(true)
            .disable_help_flag(true)
            .disable_help_subcommand(true);
        let parsed = command
            .try_get_matches_from(arguments.split_whitespace())
            .and_then(|matches| Self::from_arg_matches(&matches));
        parsed.map_err(|error| {
            // clap gives the cause in its first paragraph, and then the usage.
            let message = error.to_string();
            let cause = message.lines().take_while(|line| !line.is_empty());
            let cause = cause.map(str::trim).collect::<Vec<_>>().join(" ");
            cause.trim_start_matches("error: ").to_owned()
        })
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
            Self::Layer {
                channel,
                words,
                weight,
            } => write!(out, "layer {channel} {} {weight}", words.size),
            Self::MixedCode {
                binary,
                ternary,
                distance,
            } => write!(out, "mixed-code {binary} {ternary} {distance}"),
            Self::MonotoneBox {
                rows,
                columns,
                values,
            } => write!(out, "monotone-box {rows} {columns} {values}"),
            Self::Paley { prime } => write!(out, "paley {prime}"),
            Self::Keller { dimension } => write!(out, "keller {dimension}"),
            Self::Monotone { size } => write!(out, "monotone {size}"),
            Self::Rook { rows, columns } => write!(out, "rook {rows} {}", columns.unwrap_or(rows)),
            Self::CyclePower { length, power } => write!(out, "cycle-power {length} {power}"),
        }
    }
}
