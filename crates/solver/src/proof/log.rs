//! The log of a proof, which keeps the checker's constraints in step with the graph.
//!
//! Between two steps the checker has a constraint for each edge of the current graph, and its
//! objective holds the current weights. A vertex keeps its variable for as long as it is left. One
//! that is fixed keeps its old constraints, which no longer bind, and one that others stand for is
//! gone from the problem.

use std::borrow::Cow;

use rustc_hash::FxHashMap;
use stabsym_algorithms::symmetry::Halt;
use stabsym_base::error::{Error, Result};
use stabsym_base::graph::{Graph, Vertex, Weight};

use super::model::{Kind, LINES_PER_POLL, Model};
use super::sink::Sink;
use super::step::StepCounts;
use super::syntax::{Coefficient, Id, Operand, Variable, Writer, no, yes};

/// The constraint of each edge.
pub(super) struct Edges<'a> {
    /// The pairs that the model excludes.
    original: Cow<'a, Graph>,
    /// The model lists the pairs (u, v) with u < v in rising order. This is, for each u, the number
    /// of the last constraint whose first vertex is at most u.
    last: Vec<Id>,
    added: FxHashMap<(Variable, Variable), Id>,
    added_neighbours: FxHashMap<Variable, Vec<Variable>>,
}

impl<'a> Edges<'a> {
    fn new(original: Cow<'a, Graph>) -> Self {
        let mut count = 0;
        let last = original.vertices().map(|u| {
            let neighbours = original.neighbours(u);
            count += (neighbours.len() - neighbours.partition_point(|&v| v < u)) as Id;
            count
        });
        Self {
            last: last.collect(),
            original,
            added: FxHashMap::default(),
            added_neighbours: FxHashMap::default(),
        }
    }

    /// The constraint that keeps `u` and `v` apart, if there is one.
    pub fn find(&self, u: Variable, v: Variable) -> Option<Id> {
        let (u, v) = (u.min(v), u.max(v));
        let neighbours = self.original.neighbours(u);
        match neighbours.binary_search(&v) {
            Ok(place) => Some(self.last[u as usize] - (neighbours.len() - 1 - place) as Id),
            Err(_) => self.added.get(&(u, v)).copied(),
        }
    }

    /// The constraint of an edge.
    pub fn of(&self, u: Variable, v: Variable) -> Id {
        self.find(u, v).expect("a step rests on a missing edge")
    }

    /// Notes a new edge.
    pub fn add(&mut self, u: Variable, v: Variable, id: Id) {
        self.added.insert((u.min(v), u.max(v)), id);
        self.added_neighbours.entry(u).or_default().push(v);
        self.added_neighbours.entry(v).or_default().push(u);
    }
}

/// A proof that is being written.
pub struct ProofLog<'a> {
    model: &'a Model<'a>,
    pub(super) out: Writer,
    pub(super) edges: Edges<'a>,
    /// The variable of each vertex of the current graph.
    pub(super) variables: Vec<Variable>,
    /// The current weight of each variable.
    pub(super) weights: Vec<Weight>,
    /// Whether each variable is a vertex of the current graph, whose component has no bound yet.
    pub(super) is_left: Vec<bool>,
    /// A bound on the objective's terms for all other variables, with its constant.
    pub(super) settled: Weight,
    /// The constraints that add up to that bound, with their factors.
    pub(super) summands: Vec<(Coefficient, Operand)>,
}

impl<'a> ProofLog<'a> {
    /// Writes `model`, and starts its proof. It is an error if `sink` is or gets broken, or if
    /// `halt` comes before the model is whole.
    pub fn new(model: &'a Model<'a>, sink: Sink, halt: Halt) -> Result<Self> {
        let n = model.graph.n();
        let mut out = Writer::new(sink, n, model.kind == Kind::VertexCover);
        let mut lines = 0;
        let mut line = |text: &str| {
            out.word(text);
            out.word("\n");
            out.drain();
            lines += 1;
            !out.is_broken() && (lines % LINES_PER_POLL > 0 || !halt())
        };
        let is_whole = model.comments(&mut line) && model.lines(line);
        let Some(conflicts) = is_whole.then(|| model.conflict_graph(halt)).flatten() else {
            let cause = "the run was stopped before the model was written";
            return Err(out.give_up(Error::Invalid(cause.into())));
        };
        out.start_proof(model.constraint_count());
        let first_barred = conflicts.edge_count() as Id + 1;
        let mut log = Self {
            model,
            out,
            edges: Edges::new(conflicts),
            variables: model.graph.vertices().collect(),
            weights: model.graph.weights().to_vec(),
            is_left: vec![true; n],
            settled: 0,
            summands: Vec::new(),
        };
        for (&v, unit) in model.barred.iter().zip(first_barred..) {
            log.note_excluded(v, unit);
        }
        Ok(log)
    }

    /// The graph of the pairs that the model excludes, in which barred vertices weigh nothing.
    pub fn first_graph(&self) -> Graph {
        let weight = |(&weight, &is_left): (&Weight, &bool)| if is_left { weight } else { 0 };
        let weights = self.weights.iter().zip(&self.is_left).map(weight).collect();
        Graph::clone(&self.edges.original).reweighted(weights)
    }

    /// Whether the files were given up, so that further steps are wasted.
    pub fn is_broken(&self) -> bool {
        self.out.is_broken()
    }

    /// The weight that the reductions have set aside, and the bounds of the components so far.
    pub fn proven_bound(&self) -> Weight {
        self.settled
    }

    /// Bounds each vertex that is left by its weight. That needs no constraint, since x ≤ 1.
    pub fn bound_rest_by_weight(&mut self) {
        for (is_left, &weight) in self.is_left.iter_mut().zip(&self.weights) {
            if std::mem::take(is_left) {
                self.settled += weight.max(0);
            }
        }
    }

    pub(super) fn variable(&self, v: Vertex) -> Variable {
        self.variables[v as usize]
    }

    pub(super) fn weight(&self, v: Variable) -> Weight {
        self.weights[v as usize]
    }

    /// The neighbours of `v` that are left.
    pub(super) fn neighbours(&self, v: Variable) -> Vec<Variable> {
        let added = self.edges.added_neighbours.get(&v).into_iter().flatten();
        let all = self.edges.original.neighbours(v).iter().chain(added);
        all.copied().filter(|&u| self.is_left[u as usize]).collect()
    }

    /// Notes that the constraint `unit` keeps `v` out of the set.
    pub(super) fn note_excluded(&mut self, v: Variable, unit: Id) {
        self.is_left[v as usize] = false;
        if self.weight(v) > 0 {
            self.summands
                .push((self.weight(v).into(), Operand::Known(unit)));
        }
    }

    /// Concludes that the optimum lies between the weight of `set`, a stable set or clique of the
    /// input, and the proven bound. No vertex may be left.
    pub fn finish(self, set: &[Vertex]) -> Result<StepCounts> {
        let Self { model, mut out, .. } = self;
        assert!(
            !self.is_left.contains(&true),
            "a vertex is missing from the bound"
        );
        let bound = if self.summands.is_empty() {
            out.implied([], 0, [])
        } else {
            out.sum(self.summands)
        };
        if model.graph.n() == 0 {
            // The conclusion cannot name a solution without literals.
            out.word("sol;\n");
        }
        out.word("output NONE;\nconclusion BOUNDS");
        out.number(model.objective(self.settled).into());
        out.word(" :");
        out.id(bound);
        out.number(model.objective(model.graph.weight_of(set)).into());
        if model.graph.n() > 0 {
            out.word(" :");
        }
        let outside = model.graph.others(set).into_iter().map(no);
        for literal in set.iter().copied().map(yes).chain(outside) {
            out.literal(literal);
        }
        out.end_line();
        out.finish()
    }
}
