//! A whole model as one coloured graph, whose automorphisms are symmetries of the model.
//!
//! The variables of stable set constraints come first, joined by the edges of all those constraints.
//! Each other variable and each linear row is a further vertex. A variable of any other constraint gets
//! a colour of its own, which fixes it.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::StableSet;
use crate::error::Result;
use crate::graph::{Graph, Vertex, Weight};
use crate::scip::{Cons, Constraint, Row, Scip, Var};

/// The graph of a model.
#[derive(PartialEq)]
pub struct ModelGraph {
    /// The graph; its weights are colours.
    pub graph: Graph,
    /// The variable of each of its first vertices.
    pub vars: Vec<Var>,
    /// How many of those are in stable set constraints.
    pub real: usize,
    /// The stable set constraints.
    pub constraints: Vec<Cons>,
    /// For each kind of constraint that is not understood, how many there are.
    pub opaque: BTreeMap<String, usize>,
}

#[derive(PartialEq, Eq, Hash)]
enum Colour {
    Variable {
        real: bool,
        kind: i64,
        numbers: [u64; 3],
    },
    Fixed(Vertex),
    Row([u64; 3]),
    Coefficient(u64),
}

/// Adding zero makes -0 and 0 one colour.
fn exactly(number: f64) -> u64 {
    (number + 0.0).to_bits()
}

#[derive(Default)]
struct Builder {
    palette: FxHashMap<Colour, Weight>,
    colours: Vec<Weight>,
    edges: Vec<(Vertex, Vertex)>,
}

impl Builder {
    fn colour(&mut self, colour: Colour) -> Weight {
        let next = self.palette.len() as Weight;
        *self.palette.entry(colour).or_insert(next)
    }

    fn vertex(&mut self, colour: Colour) -> Vertex {
        let colour = self.colour(colour);
        self.colours.push(colour);
        self.colours.len() as Vertex - 1
    }

    /// Variables with coefficient 1 hang on the row's vertex, and the others on one vertex per coefficient.
    fn row(&mut self, row: &Row, index: &FxHashMap<Var, Vertex>) {
        let mut terms: BTreeMap<Vertex, f64> = BTreeMap::new();
        row.terms
            .iter()
            .for_each(|(var, value)| *terms.entry(index[var]).or_default() += value);
        let centre = self.vertex(Colour::Row(row.constants.map(exactly)));
        let mut hubs = FxHashMap::from_iter([(exactly(1.0), centre)]);
        for (v, value) in terms {
            let hub = *hubs.entry(exactly(value)).or_insert_with(|| {
                let hub = self.vertex(Colour::Coefficient(exactly(value)));
                self.edges.push((centre, hub));
                hub
            });
            self.edges.push((v, hub));
        }
    }
}

impl ModelGraph {
    /// Reads the transformed problem. The inner error says why none of its symmetry can be trusted.
    pub fn of(scip: Scip) -> Result<Result<Self, String>> {
        if let Some(reason) = scip.opacity() {
            return Ok(Err(reason));
        }
        let usable = |set: &StableSet| set.vars().iter().all(|var| var.is_active());
        let (constraints, others): (Vec<Cons>, Vec<Cons>) = scip
            .constraints()
            .into_iter()
            .partition(|&cons| cons.is_binding() && scip.inspect(cons, usable) == Some(true));
        let (mut vars, mut index) = (Vec::new(), FxHashMap::default());
        let mut enter = |var: Var| {
            *index
                .entry(var)
                .or_insert_with(|| (vars.push(var), vars.len() as Vertex - 1).1)
        };
        let (mut builder, mut real) = (Builder::default(), 0);
        for &cons in &constraints {
            scip.inspect(cons, |set: &StableSet| {
                let places: Vec<Vertex> = set.vars().iter().map(|&var| enter(var)).collect();
                real = places
                    .iter()
                    .fold(real, |real, &v| real.max(v as usize + 1));
                builder.edges.extend(
                    set.conflicts
                        .graph
                        .edges()
                        .map(|(u, v)| (places[u as usize], places[v as usize])),
                );
            });
        }
        scip.vars().into_iter().for_each(|var| _ = enter(var));
        for (v, var) in vars.iter().enumerate() {
            let numbers = [var.cost(), var.bounds().0, var.bounds().1].map(exactly);
            builder.vertex(Colour::Variable {
                real: v < real,
                kind: var.kind(),
                numbers,
            });
        }
        let mut opaque = BTreeMap::new();
        for cons in others {
            let unknown = || {
                Ok(Err(format!(
                    "a constraint of kind {:?} does not say which variables it restricts",
                    cons.kind()
                )))
            };
            let Some(own) = scip.vars_of(cons)? else {
                return unknown();
            };
            let active = own
                .iter()
                .map(|&var| scip.resolve(var))
                .collect::<Result<Vec<_>>>()?;
            let places: Option<Vec<Vertex>> = active
                .iter()
                .filter(|a| a.1 != 0.0)
                .map(|a| index.get(&a.0).copied())
                .collect();
            let Some(places) = places else {
                return unknown();
            };
            if let Some(row) = scip.row_of(cons, &own)?.filter(|_| cons.is_binding()) {
                builder.row(&row, &index);
            } else {
                places
                    .into_iter()
                    .for_each(|v| builder.colours[v as usize] = builder.colour(Colour::Fixed(v)));
                *opaque.entry(cons.kind()).or_default() += 1;
            }
        }
        Ok(Ok(Self {
            graph: Graph::from_edges(builder.colours, &builder.edges),
            vars,
            real,
            constraints,
            opaque,
        }))
    }
}
