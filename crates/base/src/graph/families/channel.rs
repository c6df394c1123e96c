//! Sloane's challenge graphs (OEIS A265032): two binary words conflict if a channel can turn them into
//! the same word.

use rustc_hash::FxHashMap;

use super::words;
use crate::error::{Error, Result};
use crate::graph::{Graph, Vertex};

const MAX_LENGTH: u32 = 16;

/// The errors that a code must correct.
#[derive(Clone, Copy, Debug, clap::ValueEnum)]
pub enum Channel {
    /// One deletion
    #[value(name = "1dc")]
    OneDeletion,
    /// Two deletions
    #[value(name = "2dc")]
    TwoDeletions,
    /// One transposition
    #[value(name = "1tc")]
    Transposition,
    /// One transposition, which may be end-around
    #[value(name = "1et")]
    EndAround,
    /// One error on the Z-channel
    #[value(name = "1zc")]
    Z,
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
            1..=MAX_LENGTH => Ok(self.size),
            32..=65536 if self.size.is_power_of_two() => Ok(self.size.ilog2()),
            size => Err(Error::Invalid(format!(
                "{size} is neither a length from 1 to 16 nor a power of two up to 65536"
            ))),
        }
    }
}

fn deletions(word: u64, length: u32) -> Vec<u64> {
    let without = |place: u32| {
        let above = word >> (place + 1);
        let below = word & ((1 << place) - 1);
        above << place | below
    };
    (0..length).map(without).collect()
}

/// `word` itself, and with each of its first `places` letters swapped with the next.
fn transpositions(word: u64, length: u32, places: u32) -> Vec<u64> {
    let swapped = |place: u32| {
        let pair = 1 << place | 1 << ((place + 1) % length);
        let letters_differ = pair & word != 0 && pair & word != pair;
        if letters_differ { word ^ pair } else { word }
    };
    (0..places).map(swapped).chain([word]).collect()
}

impl Channel {
    /// What may arrive when `word` is sent.
    fn outputs(self, word: u64, length: u32) -> Vec<u64> {
        match self {
            Self::OneDeletion => deletions(word, length),
            Self::TwoDeletions if length == 1 => vec![0],
            Self::TwoDeletions => deletions(word, length)
                .into_iter()
                .flat_map(|short| deletions(short, length - 1))
                .collect(),
            Self::Transposition => transpositions(word, length, length - 1),
            Self::EndAround => transpositions(word, length, length),
            Self::Z => (0..=length).map(|place| word & !(1 << place)).collect(),
        }
    }

    fn graph_on(self, words: &[u64], length: u32) -> Graph {
        let mut senders: FxHashMap<u64, Vec<Vertex>> = FxHashMap::default();
        let mut edges = Vec::new();
        for (v, &word) in (0..).zip(words) {
            for output in self.outputs(word, length) {
                let earlier = senders.entry(output).or_default();
                if earlier.last() != Some(&v) {
                    edges.extend(earlier.iter().map(|&u| (u, v)));
                    earlier.push(v);
                }
            }
        }
        Graph::from_edges(vec![1; words.len()], &edges)
    }

    /// The graph on all words.
    pub(super) fn graph(self, size: Words) -> Result<Graph> {
        let length = size.length()?;
        let all: Vec<u64> = (0..1 << length).collect();
        Ok(self.graph_on(&all, length))
    }

    /// The graph on the words with `weight` ones.
    pub(super) fn layer(self, size: Words, weight: u32) -> Result<Graph> {
        let length = size.length()?;
        Ok(self.graph_on(&words::of_weight(length, weight)?, length))
    }
}

/// Sloane's name for it.
impl std::fmt::Display for Channel {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let value = clap::ValueEnum::to_possible_value(self).ok_or(std::fmt::Error)?;
        out.write_str(value.get_name())
    }
}
