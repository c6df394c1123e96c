//! What is lost when a graph is made simple and undirected: directions, and repeats of edges.
//!
//! Stable sets and cliques depend on neither, but the automorphism group does. Two multisets of pairs are compared
//! by the sums of their 64-bit hashes, which takes no memory and no sorting. Only a warning rests on that.

use std::num::Wrapping;

use stabsym_base::graph::{Graph, Vertex};
use stabsym_base::labels::Labels;

fn hash(u: Vertex, v: Vertex) -> Wrapping<u64> {
    let pair = u64::from(u) << Vertex::BITS | u64::from(v);
    Wrapping(fastrand::Rng::with_seed(pair).fork().u64(..))
}

fn edge_hash((u, v): (Vertex, Vertex)) -> Wrapping<u64> {
    hash(u.min(v), u.max(v))
}

/// Finds out whether each arc of a file has its reverse.
#[derive(Default)]
pub struct Arcs {
    first_line: Option<u64>,
    /// Σ hash(u, v) − hash(v, u) over the arcs (u, v), in which an arc and its reverse cancel.
    imbalance: Wrapping<u64>,
}

impl Arcs {
    /// Adds the arc from `u` to `v`, which stands on `line`.
    pub fn add(&mut self, u: Vertex, v: Vertex, line: u64) {
        self.first_line.get_or_insert(line);
        self.imbalance += hash(u, v) - hash(v, u);
    }

    /// The warning for the file `name`, if some arc lacks its reverse.
    pub fn warning(&self, name: &str) -> Option<String> {
        let line = self.first_line.filter(|_| self.imbalance.0 != 0)?;
        Some(format!(
            "{name}:{line}: the graph is directed, but directions are ignored; \
             the group of the directed graph may be smaller"
        ))
    }
}

/// An edge that is listed more than once, unless all edges of `graph` are `listed` equally often.
pub fn uneven_repeat(graph: &Graph, listed: &[(Vertex, Vertex)]) -> Option<(Vertex, Vertex)> {
    let distinct = graph.edge_count();
    if listed.len() == distinct {
        return None;
    }
    let times = Wrapping((listed.len() / distinct) as u64);
    let listed_sum: Wrapping<u64> = listed.iter().copied().map(edge_hash).sum();
    if listed_sum == times * graph.edges().map(edge_hash).sum::<Wrapping<u64>>() {
        return None;
    }
    let mut mentions = vec![0; graph.n()];
    for &(u, v) in listed {
        mentions[u as usize] += 1;
        mentions[v as usize] += 1;
    }
    let has_repeat = |&v: &Vertex| mentions[v as usize] > graph.degree(v);
    let end = graph.vertices().find(has_repeat)?;
    let at_end = listed.iter().filter(|&&(u, v)| u == end || v == end);
    let mut others: Vec<Vertex> = at_end.map(|&(u, v)| if u == end { v } else { u }).collect();
    others.sort_unstable();
    let copies = others.chunk_by(Vertex::eq).max_by_key(|run| run.len())?;
    Some((end, copies[0]))
}

/// The warning that repeated edges are merged, with one of them as an example.
pub fn repeat_warning(example: Option<(Vertex, Vertex)>, labels: &Labels) -> String {
    let example = example.map_or_else(String::new, |(u, v)| {
        format!(", such as {} -- {},", labels.of(u), labels.of(v))
    });
    format!(
        "edges that are repeated or listed both ways{example} are merged; \
         the group of the multigraph may be smaller"
    )
}
