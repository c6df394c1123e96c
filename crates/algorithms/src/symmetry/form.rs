//! Canonical forms: an order of a weighted graph's vertices, and a short name, that exactly its isomorphic
//! copies share.

use sha2::{Digest, Sha256};
use stabsym_base::graph::{Graph, Vertex, Weight};

use super::traces;
use super::types::Halt;

/// An order of the vertices in which isomorphic weighted graphs are equal; `None` if `halt` or a limit came
/// first.
///
/// Twins are merged first, since Traces would spend a generator on each.
pub fn canonical_order(graph: &Graph, halt: Halt) -> Option<Vec<Vertex>> {
    let classes = graph.twin_classes(halt)?;
    let types: Vec<_> = classes.iter().map(|class| graph.twin_type(class)).collect();
    // A colour is the rank of a type, which does not depend on the numbering of the vertices.
    let mut sorted = types.clone();
    sorted.sort_unstable();
    let rank = |own| sorted.partition_point(|other| other < own) as Weight;
    let quotient = graph.twin_quotient(&classes, types.iter().map(rank).collect());
    let order = traces::automorphisms(&quotient, true, halt)?.order;
    let members = order.iter().flat_map(|&class| &classes[class as usize]);
    Some(members.copied().collect())
}

/// The SHA-256 digest of a graph in canonical order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Form([u8; 32]);

impl Form {
    /// The form of `graph`; `None` if `halt` or a limit came first.
    pub fn of(graph: &Graph, halt: Halt) -> Option<Self> {
        let canonical = graph.induced(&canonical_order(graph, halt)?);
        let mut digest = Sha256::new();
        let mut row = Vec::new();
        for v in canonical.vertices() {
            row.clear();
            row.extend(canonical.weight(v).to_le_bytes());
            row.extend(canonical.degree(v).to_le_bytes());
            row.extend(canonical.neighbours(v).iter().flat_map(|u| u.to_le_bytes()));
            digest.update(&row);
        }
        Some(Self(digest.finalize().into()))
    }
}
