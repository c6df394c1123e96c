//! A whole model as one coloured graph, whose automorphisms are symmetries of the model.
//!
//! The variables of stable set constraints come first, joined by the edges of all those
//! constraints. Each other variable and each linear row is a further vertex. A variable of any
//! other constraint gets a colour of its own, which fixes it.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;
use stabsym_base::error::Result;
use stabsym_base::graph::{Graph, Vertex, Weight};

use super::StableSet;
use crate::scip::{Cons, Constraint, Row, Scip, Var};

/// The graph of a model.
#[derive(PartialEq)]
pub struct ModelGraph {
    /// The graph; its weights are colours.
    pub graph: Graph,
    /// The variable of each of its first vertices.
    pub vars: Vec<Var>,
    /// How many of those are in stable set constraints.
    pub graph_vars: usize,
    /// The stable set constraints.
    pub constraints: Vec<Cons>,
    /// For each kind of constraint that is not understood, how many there are.
    pub nonlinear: BTreeMap<String, usize>,
}

#[derive(PartialEq, Eq, Hash)]
enum Colour {
    Variable {
        is_in_graph: bool,
        kind: i64,
        numbers: [u64; 3],
    },
    Fixed(Vertex),
    Row([u64; 3]),
    Coefficient(u64),
}

/// The bits of `number`, so that only equal numbers share a colour. Adding zero turns -0 into 0.
fn colour_bits(number: f64) -> u64 {
    (number + 0.0).to_bits()
}

#[derive(Default)]
struct Builder {
    palette: FxHashMap<Colour, Weight>,
    colours: Vec<Weight>,
    edges: Vec<(Vertex, Vertex)>,
    /// The variable of each of the first vertices, and the other way round.
    vars: Vec<Var>,
    index: FxHashMap<Var, Vertex>,
    nonlinear: BTreeMap<String, usize>,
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

    /// Adds a vertex for `row`. Variables with coefficient 1 are joined to it directly, and the
    /// others through one vertex for each coefficient.
    fn row(&mut self, row: &Row) {
        let mut terms: BTreeMap<Vertex, f64> = BTreeMap::new();
        for (var, value) in &row.terms {
            *terms.entry(self.index[var]).or_default() += value;
        }
        let row_vertex = self.vertex(Colour::Row(row.constants.map(colour_bits)));
        let mut coefficient_vertices = FxHashMap::from_iter([(colour_bits(1.0), row_vertex)]);
        for (v, value) in terms {
            let hub = *coefficient_vertices
                .entry(colour_bits(value))
                .or_insert_with(|| {
                    let hub = self.vertex(Colour::Coefficient(colour_bits(value)));
                    self.edges.push((row_vertex, hub));
                    hub
                });
            self.edges.push((v, hub));
        }
    }

    /// The vertex of `var`, which is a new one if it has none yet.
    fn place(&mut self, var: Var) -> Vertex {
        *self.index.entry(var).or_insert_with(|| {
            self.vars.push(var);
            self.vars.len() as Vertex - 1
        })
    }

    fn stable_set(&mut self, set: &StableSet) {
        let places: Vec<Vertex> = set.vars().iter().map(|&var| self.place(var)).collect();
        for (u, v) in set.conflicts.graph.edges() {
            self.edges.push((places[u as usize], places[v as usize]));
        }
    }

    /// Places and colours all variables of `scip`. The first `graph_vars` are in stable set
    /// constraints.
    fn variables(&mut self, scip: Scip, graph_vars: usize) {
        for var in scip.vars() {
            self.place(var);
        }
        for v in 0..self.vars.len() {
            let var = self.vars[v];
            let (lower, upper) = var.bounds();
            // A symmetry must keep the objective, the bounds and the type of each variable.
            let numbers = [var.cost(), lower, upper].map(colour_bits);
            self.vertex(Colour::Variable {
                is_in_graph: v < graph_vars,
                kind: var.kind(),
                numbers,
            });
        }
    }

    /// Adds a constraint that is no stable set. Returns whether it tells which variables it has.
    fn constraint(&mut self, scip: Scip, cons: Cons) -> Result<bool> {
        let Some(vars) = scip.vars_of(cons)? else {
            return Ok(false);
        };
        let mut places = Vec::new();
        for &var in &vars {
            let (active, scalar, _) = scip.resolve(var)?;
            if scalar != 0.0 {
                let Some(&place) = self.index.get(&active) else {
                    return Ok(false);
                };
                places.push(place);
            }
        }
        if let Some(row) = scip.row_of(cons, &vars)?.filter(|_| cons.is_binding()) {
            self.row(&row);
        } else {
            // We cannot tell which permutations keep this constraint. Those that fix each of its
            // variables certainly do.
            for v in places {
                self.colours[v as usize] = self.colour(Colour::Fixed(v));
            }
            *self.nonlinear.entry(cons.kind()).or_default() += 1;
        }
        Ok(true)
    }
}

impl ModelGraph {
    /// Reads the transformed problem. The inner error says why none of its symmetry can be trusted.
    pub fn of(scip: Scip) -> Result<Result<Self, String>> {
        if let Some(reason) = scip.obstacle_to_symmetry() {
            return Ok(Err(reason));
        }
        let is_untouched = |set: &StableSet| set.vars().iter().all(|var| var.is_active());
        let is_stable_set =
            |&cons: &Cons| cons.is_binding() && scip.inspect(cons, is_untouched) == Some(true);
        let (constraints, others): (Vec<Cons>, Vec<Cons>) =
            scip.constraints().into_iter().partition(is_stable_set);

        let mut builder = Builder::default();
        for &cons in &constraints {
            scip.inspect(cons, |set| builder.stable_set(set));
        }
        let graph_vars = builder.vars.len();
        builder.variables(scip, graph_vars);
        for cons in others {
            if !builder.constraint(scip, cons)? {
                let kind = cons.kind();
                return Ok(Err(format!(
                    "a constraint of kind {kind:?} does not say which variables it restricts"
                )));
            }
        }
        Ok(Ok(Self {
            graph: Graph::from_edges(builder.colours, &builder.edges),
            vars: builder.vars,
            graph_vars,
            constraints,
            nonlinear: builder.nonlinear,
        }))
    }
}
