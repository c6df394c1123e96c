//! The graph that is searched, after reductions that can be undone for every set.
//!
//! Each of its vertices is a supervertex, which stands for one or more of the input's. Its edges
//! are conflicts, whatever the problem. Every rule here treats all vertices of an orbit alike, so
//! the group acts on the supervertices.

use std::ops::Range;

use num_bigint::BigUint;
use stabsym_algorithms::search::tree::MAX_VERTICES;
use stabsym_base::error::{Error, Result};
use stabsym_base::graph::{Bits, Graph, Matrix, NONE, Vertex, Weight, bits};

use crate::solver::restriction::Quotient;

/// Which sets are wanted.
#[derive(Clone, Copy, Debug)]
pub struct WantedSets<'a> {
    /// Whether they are cliques, or else stable sets.
    pub cliques: bool,
    /// Whether they must be maximal. If not, `weight` is the optimum.
    pub maximal: bool,
    /// The least weight in the quotient graph, without the forced vertices.
    pub weight: Weight,
    /// For each block, whether a wanted set holds it, if that is known.
    pub is_used: Option<&'a [bool]>,
}

impl WantedSets<'_> {
    /// Whether a wanted set holds each vertex of this weight that it has room for.
    fn always_takes(&self, weight: Weight) -> bool {
        self.maximal || weight > 0
    }
}

/// A connected component of the supervertices.
#[derive(Clone, Debug)]
pub struct Component {
    /// Its supervertices.
    pub range: Range<Vertex>,
    /// No stable set of it weighs more.
    pub bound: Weight,
    /// The sum of the bounds of the components after it.
    pub later: Weight,
}

/// One block, which is a vertex of the quotient graph, with its twins.
#[derive(Clone, Debug)]
struct Supervertex {
    block: Vertex,
    /// The input's vertices that a set with this supervertex holds.
    members: Vec<Vertex>,
    /// The vertices that could each take the place of the only member.
    alternatives: Vec<Vertex>,
    weight: Weight,
}

/// The supervertices, numbered by component.
pub struct ContractedGraph {
    /// The conflicts.
    pub matrix: Matrix,
    /// The weights, of any sign.
    pub weights: Vec<Weight>,
    /// The components, the smallest first.
    pub components: Vec<Component>,
    /// Whether the sets must be maximal.
    pub maximal: bool,
    /// The least weight of a wanted set, without the forced vertices.
    pub need: Weight,
    /// For each vertex of the input, the supervertex that it is a member or an alternative of, or `NONE`.
    pub supervertex_of: Vec<Vertex>,
    supervertices: Vec<Supervertex>,
    forced: Vec<Vertex>,
    /// The number of ways to replace forced vertices by their alternatives.
    forced_multiplicity: BigUint,
}

/// Drops the vertices whose neighbourhoods are too light to hold a wanted clique, until none is.
fn keep_core(graph: &Graph, least: Weight, kept: &mut [bool]) {
    let gain = |v: Vertex| graph.weight(v).max(0);
    let around = |v: Vertex| graph.neighbours(v).iter().map(|&u| gain(u)).sum::<Weight>();
    let mut reach: Vec<Weight> = graph.vertices().map(|v| gain(v) + around(v)).collect();
    let mut to_check: Vec<Vertex> = graph.vertices().collect();
    while let Some(v) = to_check.pop() {
        if reach[v as usize] >= least || !std::mem::take(&mut kept[v as usize]) {
            continue;
        }
        // A clique with v weighs at most `reach[v]`, as it lies among v and the neighbours that are kept.
        for &u in graph.neighbours(v) {
            reach[u as usize] -= gain(v);
            to_check.push(u);
        }
    }
}

/// A supervertex for each block that may be in a wanted set, or may show that a set is not maximal.
fn candidates(quotient: &Quotient, wanted: WantedSets) -> Vec<Supervertex> {
    let graph = &quotient.graph;
    let is_of_use = |&weight: &Weight| wanted.maximal || weight >= 0;
    let mut kept: Vec<bool> = graph.weights().iter().map(is_of_use).collect();
    if let Some(is_used) = wanted.is_used {
        kept.copy_from_slice(is_used);
    } else if wanted.cliques {
        keep_core(graph, wanted.weight, &mut kept);
    }
    let supervertex = |block: Vertex| Supervertex {
        block,
        members: quotient.blocks[block as usize].clone(),
        alternatives: Vec::new(),
        weight: graph.weight(block),
    };
    let blocks = graph.vertices().filter(|&block| kept[block as usize]);
    blocks.map(supervertex).collect()
}

/// Merges the supervertices that are twins in `coloured`, whose automorphisms are the group.
///
/// Of twins that conflict, a set holds at most one, and any will do. Of the others it holds all or
/// none, unless they are optional.
fn merge_twins(
    supervertices: Vec<Supervertex>,
    coloured: &Graph,
    wanted: WantedSets,
) -> Vec<Supervertex> {
    let twins = |adjacent| coloured.smallest_twins(adjacent, |v| coloured.weight(v));
    let compatible_twins = twins(wanted.cliques);
    let conflicting_twins = twins(!wanted.cliques);
    let mut merged: Vec<Supervertex> = Vec::new();
    let mut place = vec![0; coloured.n()];
    for supervertex in supervertices {
        // Twins inside a longer block are together already, and its first vertex has no smaller
        // twin.
        let first = supervertex.members[0];
        let compatible = compatible_twins[first as usize];
        let conflicting = conflicting_twins[first as usize];
        if conflicting != first {
            let representative: &mut Supervertex = &mut merged[place[conflicting as usize]];
            representative.alternatives.push(first);
        } else if compatible != first && wanted.always_takes(supervertex.weight) {
            let representative: &mut Supervertex = &mut merged[place[compatible as usize]];
            representative.members.push(first);
            representative.weight += supervertex.weight;
        } else {
            place[first as usize] = merged.len();
            merged.push(supervertex);
        }
    }
    merged
}

/// Splits off the supervertices that conflict with none, and so are in every wanted set. They come first.
fn split_off_forced(
    supervertices: Vec<Supervertex>,
    graph: &Graph,
    wanted: WantedSets,
) -> (Vec<Supervertex>, Vec<Supervertex>) {
    let present = Bits::of(
        graph.n(),
        supervertices.iter().map(|supervertex| supervertex.block),
    );
    let isolated_degree = if wanted.cliques {
        supervertices.len().saturating_sub(1)
    } else {
        0
    };
    supervertices.into_iter().partition(|supervertex| {
        let neighbours = graph.neighbours(supervertex.block).iter();
        let degree = neighbours.filter(|&&u| bits::has(&present, u)).count();
        degree == isolated_degree && wanted.always_takes(supervertex.weight)
    })
}

fn conflicts(supervertices: &[Supervertex], graph: &Graph, wanted: WantedSets) -> Matrix {
    let blocks: Vec<Vertex> = supervertices
        .iter()
        .map(|supervertex| supervertex.block)
        .collect();
    let mut matrix = Matrix::of(&graph.induced(&blocks));
    if wanted.cliques {
        let all = Bits::full(supervertices.len());
        for v in bits::ones(&all) {
            let row = matrix.row_mut(v);
            for (word, mask) in row.iter_mut().zip(all.iter()) {
                *word ^= mask;
            }
            bits::remove(row, v);
        }
    }
    matrix
}

impl ContractedGraph {
    /// Reduces the `quotient` of an input of `n` vertices. Twins are merged if a `coloured` graph
    /// gives the group.
    pub fn new(
        n: usize,
        quotient: &Quotient,
        coloured: Option<&Graph>,
        wanted: WantedSets,
    ) -> Result<Self> {
        let mut supervertices = candidates(quotient, wanted);
        if let Some(coloured) = coloured {
            supervertices = merge_twins(supervertices, coloured, wanted);
        }
        let (isolated, supervertices) = split_off_forced(supervertices, &quotient.graph, wanted);
        if supervertices.len() > MAX_VERTICES {
            return Err(Error::Invalid(format!(
                "{} vertices are left after the reductions, and enumeration takes at most {MAX_VERTICES}",
                supervertices.len()
            )));
        }
        let matrix = conflicts(&supervertices, &quotient.graph, wanted);
        let mut lists = matrix.components();
        lists.sort_by_key(Vec::len);
        let order = lists.concat();
        let supervertices: Vec<Supervertex> = order
            .iter()
            .map(|&u| supervertices[u as usize].clone())
            .collect();

        let mut supervertex_of = vec![NONE; n];
        for (number, supervertex) in (0..).zip(&supervertices) {
            for &v in supervertex.members.iter().chain(&supervertex.alternatives) {
                supervertex_of[v as usize] = number;
            }
        }
        let mut end = 0;
        let component = |list: &Vec<Vertex>| {
            let start = end;
            end += list.len() as Vertex;
            Component {
                range: start..end,
                bound: (start..end)
                    .map(|u| supervertices[u as usize].weight.max(0))
                    .sum(),
                later: 0,
            }
        };
        let isolated_members = isolated.iter().flat_map(|supervertex| &supervertex.members);
        Ok(Self {
            matrix: matrix.induced(&order),
            weights: supervertices
                .iter()
                .map(|supervertex| supervertex.weight)
                .collect(),
            components: lists.iter().map(component).collect(),
            maximal: wanted.maximal,
            need: wanted.weight
                - isolated
                    .iter()
                    .map(|supervertex| supervertex.weight)
                    .sum::<Weight>(),
            supervertex_of,
            forced: isolated_members.chain(&quotient.forced).copied().collect(),
            forced_multiplicity: isolated.iter().map(|u| 1 + u.alternatives.len()).product(),
            supervertices,
        })
    }

    /// The number of supervertices.
    pub fn len(&self) -> usize {
        self.supervertices.len()
    }

    /// The number of the component of `supervertex`.
    pub fn component_of(&self, supervertex: Vertex) -> usize {
        self.components
            .partition_point(|component| component.range.end <= supervertex)
    }

    /// Takes each component's bound from an `optimal` set of the quotient. Several components need
    /// this.
    pub fn bound_components(&mut self, quotient: &Quotient, optimal: &[usize]) {
        let mut bounds = vec![0; self.components.len()];
        for &block in optimal {
            let supervertex = self.supervertex_of[quotient.blocks[block][0] as usize];
            if supervertex != NONE {
                bounds[self.component_of(supervertex)] += quotient.graph.weight(block as Vertex);
            }
        }
        // An optimal set is optimal in each component, so its weight there is that component's bound.
        let mut later = 0;
        for (component, bound) in self.components.iter_mut().zip(bounds).rev() {
            component.bound = bound;
            component.later = later;
            later += bound;
        }
    }

    /// The stable set or clique of the input that a `set` of supervertices stands for, sorted.
    pub fn lift(&self, set: &[Vertex]) -> Vec<Vertex> {
        let mut lifted = Vec::with_capacity(self.forced.len() + set.len());
        lifted.extend(&self.forced);
        for &supervertex in set {
            lifted.extend(&self.supervertices[supervertex as usize].members);
        }
        lifted.sort_unstable();
        lifted
    }

    /// The number of the input's sets that `set` stands for, which differ only in twins.
    pub fn multiplicity(&self, set: &[Vertex]) -> BigUint {
        let mut multiplicity = self.forced_multiplicity.clone();
        for &supervertex in set {
            multiplicity *= 1 + self.supervertices[supervertex as usize].alternatives.len();
        }
        multiplicity
    }
}
