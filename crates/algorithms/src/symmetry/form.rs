//! Canonical forms: a short name for a weighted graph that exactly its isomorphic copies share.

use sha2::{Digest, Sha256};

use super::traces::canonical_order;
use super::types::Halt;
use crate::graph::{Graph, Vertex, Weight};

/// The SHA-256 digest of a graph in canonical order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Form([u8; 32]);

/// What tells one class of twins from another: the weight, the size, and whether it is a clique.
type Kind = (Weight, usize, bool);

/// The first vertex of each class of twins, and the kind of that class.
fn twin_classes(graph: &Graph) -> (Vec<Vertex>, Vec<Kind>) {
    let apart = graph.smallest_twins(false, |v| graph.weight(v));
    let joined = graph.smallest_twins(true, |v| graph.weight(v));
    let mut kinds: Vec<Kind> = graph.weights().iter().map(|&w| (w, 0, false)).collect();
    for (apart, joined) in apart.into_iter().zip(joined) {
        let (_, size, is_clique) = &mut kinds[apart.min(joined) as usize];
        *size += 1;
        *is_clique |= joined < apart;
    }
    graph
        .vertices()
        .zip(kinds)
        .filter(|&(_, (_, size, _))| size > 0)
        .unzip()
}

impl Form {
    /// The form of `graph`; `None` if `halt` or a limit came first.
    ///
    /// Twins are merged first, since Traces would spend a generator on each.
    pub fn of(graph: &Graph, halt: Halt) -> Option<Self> {
        let (firsts, kinds) = twin_classes(graph);
        let mut palette = kinds.clone();
        palette.sort_unstable();
        let colours = kinds
            .iter()
            .map(|kind| palette.partition_point(|other| other < kind) as Weight);
        let merged = graph.induced(&firsts).reweighted(colours.collect());
        let order = canonical_order(&merged, halt)?;
        let canonical = merged.induced(&order);

        let mut digest = Sha256::new();
        let mut row = Vec::new();
        for (v, &original) in canonical.vertices().zip(&order) {
            let (weight, size, is_clique) = kinds[original as usize];
            row.clear();
            row.extend(weight.to_le_bytes());
            row.extend(size.to_le_bytes());
            row.push(u8::from(is_clique));
            row.extend(canonical.degree(v).to_le_bytes());
            row.extend(canonical.neighbours(v).iter().flat_map(|u| u.to_le_bytes()));
            digest.update(&row);
        }
        Some(Self(digest.finalize().into()))
    }
}
