//! The graph that is searched, after reductions that can be undone for every set.
//!
//! Its vertices are called units, since each stands for one or more of the input's, and its edges
//! are conflicts, whatever the problem. Every rule here treats all vertices of an orbit alike, so
//! the group acts on the units.

use std::ops::Range;

use num_bigint::BigUint;

use crate::error::{Error, Result};
use crate::graph::{Bits, Graph, Matrix, NONE, Vertex, Weight, bits};
use crate::search::tree::MAX_VERTICES;
use crate::solver::restriction::Quotient;

/// Which sets are wanted.
#[derive(Clone, Copy, Debug)]
pub struct Goal<'a> {
    /// Whether they are cliques, or else stable sets.
    pub cliques: bool,
    /// Whether they must be maximal. If not, `weight` is the optimum.
    pub maximal: bool,
    /// The least weight of their blocks, without the forced vertices.
    pub weight: Weight,
    /// For each block, whether a wanted set holds it, if that is known.
    pub is_used: Option<&'a [bool]>,
}

impl Goal<'_> {
    /// Whether a wanted set holds each vertex of this weight that it has room for.
    fn always_takes(&self, weight: Weight) -> bool {
        self.maximal || weight > 0
    }
}

/// A connected component of the units.
#[derive(Clone, Debug)]
pub struct Component {
    /// Its units.
    pub units: Range<Vertex>,
    /// No stable set of it weighs more.
    pub bound: Weight,
    /// The sum of the bounds of the components after it.
    pub later: Weight,
}

/// One block, with its twins.
#[derive(Clone, Debug)]
struct Unit {
    block: Vertex,
    /// The input's vertices that a set with this unit holds.
    members: Vec<Vertex>,
    /// The vertices that could each take the place of the only member.
    stand_ins: Vec<Vertex>,
    weight: Weight,
}

/// The units, numbered by component.
pub struct Units {
    /// The conflicts.
    pub matrix: Matrix,
    /// The weights, of any sign.
    pub weights: Vec<Weight>,
    /// The components, the smallest first.
    pub components: Vec<Component>,
    /// Whether the sets must be maximal.
    pub maximal: bool,
    /// The least weight of a set's units.
    pub need: Weight,
    /// For each vertex of the input, the unit that it is a member or a stand-in of, or `NONE`.
    pub unit_of: Vec<Vertex>,
    units: Vec<Unit>,
    forced: Vec<Vertex>,
    /// The number of ways to replace forced vertices by stand-ins.
    forced_ways: BigUint,
}

/// Drops the vertices whose neighbourhoods are too light to hold a wanted clique, until none is.
fn keep_core(graph: &Graph, least: Weight, kept: &mut [bool]) {
    let gain = |v: Vertex| graph.weight(v).max(0);
    let around = |v: Vertex| graph.neighbours(v).iter().map(|&u| gain(u)).sum::<Weight>();
    let mut reach: Vec<Weight> = graph.vertices().map(|v| gain(v) + around(v)).collect();
    let mut doubtful: Vec<Vertex> = graph.vertices().collect();
    while let Some(v) = doubtful.pop() {
        if reach[v as usize] >= least || !std::mem::take(&mut kept[v as usize]) {
            continue;
        }
        for &u in graph.neighbours(v) {
            reach[u as usize] -= gain(v);
            doubtful.push(u);
        }
    }
}

/// A unit for each block that may be in a wanted set, or may show that a set is not maximal.
fn candidates(quotient: &Quotient, goal: Goal) -> Vec<Unit> {
    let graph = &quotient.graph;
    let is_of_use = |&weight: &Weight| goal.maximal || weight >= 0;
    let mut kept: Vec<bool> = graph.weights().iter().map(is_of_use).collect();
    if let Some(is_used) = goal.is_used {
        kept.copy_from_slice(is_used);
    } else if goal.cliques {
        keep_core(graph, goal.weight, &mut kept);
    }
    let unit = |block: Vertex| Unit {
        block,
        members: quotient.blocks[block as usize].clone(),
        stand_ins: Vec::new(),
        weight: graph.weight(block),
    };
    let blocks = graph.vertices().filter(|&block| kept[block as usize]);
    blocks.map(unit).collect()
}

/// Merges the units that are twins in `coloured`, whose automorphisms are the group.
///
/// Of twins that conflict, a set holds at most one, and any will do. Of the others it holds all or
/// none, unless they are optional.
fn merge_twins(units: Vec<Unit>, coloured: &Graph, goal: Goal) -> Vec<Unit> {
    let twins = |adjacent| coloured.smallest_twins(adjacent, |v| coloured.weight(v));
    let allies = twins(goal.cliques);
    let rivals = twins(!goal.cliques);
    let mut merged: Vec<Unit> = Vec::new();
    let mut place = vec![0; coloured.n()];
    for unit in units {
        // Twins inside a longer block are together already, and its first vertex has no smaller
        // twin.
        let first = unit.members[0];
        let ally = allies[first as usize];
        let rival = rivals[first as usize];
        if rival != first {
            let host: &mut Unit = &mut merged[place[rival as usize]];
            host.stand_ins.push(first);
        } else if ally != first && goal.always_takes(unit.weight) {
            let host: &mut Unit = &mut merged[place[ally as usize]];
            host.members.push(first);
            host.weight += unit.weight;
        } else {
            place[first as usize] = merged.len();
            merged.push(unit);
        }
    }
    merged
}

/// Splits off the units that conflict with none, and so are in every wanted set. They come first.
fn split_off_forced(units: Vec<Unit>, graph: &Graph, goal: Goal) -> (Vec<Unit>, Vec<Unit>) {
    let present = Bits::of(graph.n(), units.iter().map(|unit| unit.block));
    let peaceful_degree = if goal.cliques {
        units.len().saturating_sub(1)
    } else {
        0
    };
    units.into_iter().partition(|unit| {
        let neighbours = graph.neighbours(unit.block).iter();
        let degree = neighbours.filter(|&&u| bits::has(&present, u)).count();
        degree == peaceful_degree && goal.always_takes(unit.weight)
    })
}

fn conflicts(units: &[Unit], graph: &Graph, goal: Goal) -> Matrix {
    let blocks: Vec<Vertex> = units.iter().map(|unit| unit.block).collect();
    let mut matrix = Matrix::of(&graph.induced(&blocks));
    if goal.cliques {
        let all = Bits::full(units.len());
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

impl Units {
    /// Reduces the `quotient` of an input of `n` vertices. Twins are merged if a `coloured` graph
    /// gives the group.
    pub fn new(
        n: usize,
        quotient: &Quotient,
        coloured: Option<&Graph>,
        goal: Goal,
    ) -> Result<Self> {
        let mut units = candidates(quotient, goal);
        if let Some(coloured) = coloured {
            units = merge_twins(units, coloured, goal);
        }
        let (peaceful, units) = split_off_forced(units, &quotient.graph, goal);
        if units.len() > MAX_VERTICES {
            return Err(Error::Invalid(format!(
                "{} vertices are left after the reductions, and enumeration takes at most {MAX_VERTICES}",
                units.len()
            )));
        }
        let matrix = conflicts(&units, &quotient.graph, goal);
        let mut lists = matrix.components();
        lists.sort_by_key(Vec::len);
        let order = lists.concat();
        let units: Vec<Unit> = order.iter().map(|&u| units[u as usize].clone()).collect();

        let mut unit_of = vec![NONE; n];
        for (number, unit) in (0..).zip(&units) {
            for &v in unit.members.iter().chain(&unit.stand_ins) {
                unit_of[v as usize] = number;
            }
        }
        let mut end = 0;
        let component = |list: &Vec<Vertex>| {
            let start = end;
            end += list.len() as Vertex;
            Component {
                units: start..end,
                bound: (start..end).map(|u| units[u as usize].weight.max(0)).sum(),
                later: 0,
            }
        };
        let peaceful_members = peaceful.iter().flat_map(|unit| &unit.members);
        Ok(Self {
            matrix: matrix.induced(&order),
            weights: units.iter().map(|unit| unit.weight).collect(),
            components: lists.iter().map(component).collect(),
            maximal: goal.maximal,
            need: goal.weight - peaceful.iter().map(|unit| unit.weight).sum::<Weight>(),
            unit_of,
            forced: peaceful_members.chain(&quotient.forced).copied().collect(),
            forced_ways: peaceful.iter().map(|u| 1 + u.stand_ins.len()).product(),
            units,
        })
    }

    /// The number of units.
    pub fn len(&self) -> usize {
        self.units.len()
    }

    /// The number of the component of `unit`.
    pub fn component_of(&self, unit: Vertex) -> usize {
        self.components
            .partition_point(|component| component.units.end <= unit)
    }

    /// Takes each component's bound from an `optimal` set of the quotient. Several components need
    /// this.
    pub fn bound_components(&mut self, quotient: &Quotient, optimal: &[usize]) {
        let mut bounds = vec![0; self.components.len()];
        for &block in optimal {
            let unit = self.unit_of[quotient.blocks[block][0] as usize];
            if unit != NONE {
                bounds[self.component_of(unit)] += quotient.graph.weight(block as Vertex);
            }
        }
        let mut later = 0;
        for (component, bound) in self.components.iter_mut().zip(bounds).rev() {
            component.bound = bound;
            component.later = later;
            later += bound;
        }
    }

    /// The stable set or clique of the input that a `set` of units stands for, sorted.
    pub fn lift(&self, set: &[Vertex]) -> Vec<Vertex> {
        let mut lifted = Vec::with_capacity(self.forced.len() + set.len());
        lifted.extend(&self.forced);
        for &unit in set {
            lifted.extend(&self.units[unit as usize].members);
        }
        lifted.sort_unstable();
        lifted
    }

    /// The number of the input's sets that `set` stands for, which differ only in twins.
    pub fn ways(&self, set: &[Vertex]) -> BigUint {
        let mut ways = self.forced_ways.clone();
        for &unit in set {
            ways *= 1 + self.units[unit as usize].stand_ins.len();
        }
        ways
    }
}
