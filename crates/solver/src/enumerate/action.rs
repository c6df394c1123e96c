//! Which sets count as the same: the group, and what Traces can tell about a set under it.
//!
//! The group is that of the whole input, not of the contracted graph, which may have more symmetry than the
//! input has.

use std::collections::BTreeMap;

use num_bigint::BigUint;
use stabsym_algorithms::symmetry::{Form, Group, Halt, Moves, exact_order};
use stabsym_base::graph::{Bits, Graph, NONE, Vertex, Weight, bits};
use stabsym_base::work::Work;

use super::contracted::ContractedGraph;
use crate::task::Options;

/// The work of a canonical form, as a part for each call and a part for each vertex and edge.
const FORM_WORK: Work = 200_000;
const FORM_WORK_PER_ITEM: Work = 200;

/// A graph whose automorphisms are those of `graph` that respect the demands in `options`.
///
/// Its weights are colours, from 0 up. Each of the `long_orbits` gets a further vertex, joined to
/// its members.
fn coloured(graph: &Graph, options: &Options, long_orbits: &[Vec<Vertex>]) -> Graph {
    let n = graph.n();
    let marks = [
        Bits::of(n, options.included.iter().map(|&v| v as Vertex)),
        Bits::of(n, options.excluded.iter().map(|&v| v as Vertex)),
        Bits::of(n, options.barred.iter().copied()),
    ];
    let mut palette = BTreeMap::new();
    let mut colours = Vec::with_capacity(n + long_orbits.len());
    for v in graph.vertices() {
        let key = (graph.weight(v), marks.each_ref().map(|m| bits::has(m, v)));
        let unused = palette.len() as Weight;
        colours.push(*palette.entry(key).or_insert(unused));
    }
    colours.resize(n + long_orbits.len(), palette.len() as Weight);

    let mut hub_of = vec![None; n];
    for (hub, orbit) in (n as Vertex..).zip(long_orbits) {
        for &v in orbit {
            hub_of[v as usize] = Some(hub);
        }
    }
    Graph::from_rows(colours, |v, row| {
        if let Some(orbit) = (v as usize).checked_sub(n) {
            row.extend(&long_orbits[orbit]);
        } else {
            row.extend(graph.neighbours(v));
            row.extend(hub_of[v as usize]);
        }
    })
}

/// The automorphisms that respect the demands.
pub struct InputGroup {
    /// The graph whose automorphisms they are. Its first vertices are the input's.
    pub coloured: Graph,
    /// Their number.
    pub order: BigUint,
    generators: Vec<Moves>,
}

impl InputGroup {
    /// Finds them. Here and below, `None` means that `halt` or a limit came first.
    pub fn new(
        graph: &Graph,
        options: &Options,
        long_orbits: &[Vec<Vertex>],
        halt: Halt,
    ) -> Option<Self> {
        let coloured = coloured(graph, options, long_orbits);
        let group = Group::of(&coloured, halt)?;
        Some(Self {
            generators: group.generators(),
            order: exact_order(&coloured, &group, halt)?,
            coloured,
        })
    }
}

/// How the group acts on the supervertices.
pub struct GroupAction<'a> {
    coloured: &'a Graph,
    order: &'a BigUint,
    contracted: &'a ContractedGraph,
    /// Generators of the action; none if it fixes every supervertex.
    pub generators: Vec<Moves>,
    /// The order of the action.
    pub order_of_action: BigUint,
}

fn group_order(graph: &Graph, halt: Halt) -> Option<BigUint> {
    exact_order(graph, &Group::of(graph, halt)?, halt)
}

impl<'a> GroupAction<'a> {
    /// The action of `group` on `contracted`.
    pub fn new(group: &'a InputGroup, contracted: &'a ContractedGraph, halt: Halt) -> Option<Self> {
        let mut action = Self {
            coloured: &group.coloured,
            order: &group.order,
            contracted,
            generators: Vec::new(),
            order_of_action: BigUint::from(1u8),
        };
        let on_supervertices = group
            .generators
            .iter()
            .map(|moves| action.on_supervertices(moves));
        action.generators = on_supervertices.filter(|moves| !moves.is_empty()).collect();
        if contracted.len() == group.coloured.n() {
            action.order_of_action = group.order.clone();
        } else if !action.generators.is_empty() {
            // The automorphisms that fix each supervertex are the kernel of the action.
            let each_apart = action.marked(|supervertex| Weight::from(supervertex) + 1);
            action.order_of_action = &group.order / group_order(&each_apart, halt)?;
        }
        Some(action)
    }

    fn supervertex_of(&self, v: Vertex) -> Vertex {
        self.contracted
            .supervertex_of
            .get(v as usize)
            .copied()
            .unwrap_or(NONE)
    }

    fn on_supervertices(&self, moves: &Moves) -> Moves {
        let mut on_supervertices: Moves = moves
            .iter()
            .map(|&(from, to)| (self.supervertex_of(from), self.supervertex_of(to)))
            .filter(|(from, to)| from != to)
            .collect();
        on_supervertices.sort_unstable();
        on_supervertices.dedup();
        on_supervertices
    }

    /// The coloured graph, in which vertices also differ if `mark` tells their supervertices apart.
    fn marked(&self, mark: impl Fn(Vertex) -> Weight) -> Graph {
        let palette = self.coloured.n() as Weight;
        let colour = |v: Vertex| match self.supervertex_of(v) {
            NONE => self.coloured.weight(v),
            supervertex => self.coloured.weight(v) + palette * mark(supervertex),
        };
        let colours = self.coloured.vertices().map(colour).collect();
        self.coloured.clone().reweighted(colours)
    }

    fn with_set(&self, set: &[Vertex]) -> Graph {
        let set = Bits::of(self.contracted.len(), set.iter().copied());
        self.marked(|supervertex| bits::has(&set, supervertex).into())
    }

    /// What exactly the images of a `set` of supervertices have in common.
    pub fn form(&self, set: &[Vertex], halt: Halt) -> Option<Form> {
        Form::of(&self.with_set(set), halt)
    }

    /// Roughly what [`Self::form`] costs.
    pub fn form_work(&self) -> Work {
        let items = self.coloured.n() + self.coloured.edge_count();
        FORM_WORK + FORM_WORK_PER_ITEM * items as Work
    }

    /// The number of images of a `set` of supervertices.
    pub fn images(&self, set: &[Vertex], halt: Halt) -> Option<BigUint> {
        Some(self.order / group_order(&self.with_set(set), halt)?)
    }
}
