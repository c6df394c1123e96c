//! The kinds of step that a proof can hold.

use std::collections::BTreeMap;

/// A kind of step. The log counts them, and the tests see that each occurs.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum StepKind {
    /// A vertex without positive weight is left out.
    Weightless,
    /// A dominated vertex is left out.
    Domination,
    /// An unconfined vertex that is not dominated is left out.
    Unconfined,
    /// A vertex that outweighs its neighbours is taken.
    Neighbourhood,
    /// A simplicial vertex is taken.
    Simplicial,
    /// A simplicial vertex passes its weight on to heavier neighbours.
    Transfer,
    /// A vertex of degree two is folded.
    Folding,
    /// A twin is merged.
    Twin,
    /// The edge relaxation fixes vertices.
    Persistency,
    /// SST presolving deletes a vertex.
    SstDeletion,
    /// SST presolving adds an edge.
    SstAddition,
    /// A component is bounded.
    Component,
    /// A component has the bound of an isomorphic one.
    Copy,
    /// Cliques with whole multipliers bound a component.
    CliqueCover,
    /// The duals of an LP bound a component.
    LpDual,
    /// A node of the search is closed.
    Node,
    /// MaxSAT reasoning finds a conflict.
    Conflict,
    /// Such a conflict needs a failed literal.
    FailedLiteral,
    /// An automorphism is applied.
    Permutation,
    /// One is applied to the candidates of a node only.
    LocalPermutation,
    /// An orbit leaves a node.
    Orbit,
    /// CaDiCaL derives a clause.
    Clause,
    /// A counter of missed cliques is defined.
    Counter,
}

/// How often each kind of step occurs in a proof.
pub type StepCounts = BTreeMap<StepKind, u64>;
