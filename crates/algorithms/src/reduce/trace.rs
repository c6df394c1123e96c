//! Lifts a stable set of a reduced graph to one of the original graph. Split jobs store the trace,
//! so its fields and variants must keep their names and meanings.

use serde::{Deserialize, Serialize};
use stabsym_base::graph::{Graph, NONE, Vertex, Weight};

/// How to lift a set over one reduction. Vertices are numbered as in the graph before its pass.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum LiftStep {
    /// Take the vertex.
    Take(Vertex),
    /// Take the vertex unless one of the others is in the set.
    TakeUnless(Vertex, Vec<Vertex>),
    /// If `kept` is in the set, `with` joins it; if not, `instead` does.
    Merge {
        kept: Vertex,
        with: Vertex,
        instead: Option<Vertex>,
    },
    /// If the vertex, which a rule has added, is in the set, the others take its place.
    Replace(Vertex, Vec<Vertex>),
}

impl LiftStep {
    /// Changes the set whose members are marked `inside`.
    fn undo(&self, inside: &mut [bool]) {
        let holds = |v: &Vertex| inside[*v as usize];
        let joining = match self {
            Self::Take(v) => std::slice::from_ref(v),
            Self::TakeUnless(v, others) if !others.iter().any(holds) => std::slice::from_ref(v),
            Self::Merge { kept, with, .. } if holds(kept) => std::slice::from_ref(with),
            Self::Merge { instead, .. } => instead.as_slice(),
            Self::Replace(added, others) if holds(added) => others,
            Self::TakeUnless(..) | Self::Replace(..) => &[],
        };
        for &v in joining {
            inside[v as usize] = true;
        }
    }

    /// The vertex that the step's rule has added, if it has.
    fn added(&self) -> Option<Vertex> {
        match self {
            Self::Replace(added, _) => Some(*added),
            _ => None,
        }
    }
}

/// The result of one pass: a smaller graph, and how to lift its sets.
pub struct PassResult {
    /// The smaller graph.
    pub graph: Graph,
    /// Its vertex `i` was `kept[i]`. These are sorted.
    pub kept: Vec<Vertex>,
    /// What the pass did, in order.
    pub steps: Vec<LiftStep>,
    /// The weight that undoing the steps adds, at least.
    pub offset: Weight,
}

impl PassResult {
    /// The graph on the vertices whose `weights` are positive. `neighbours` must yield only those.
    pub fn edited<I: Iterator<Item = Vertex>>(
        weights: &[Weight],
        neighbours: impl Fn(Vertex) -> I,
        steps: Vec<LiftStep>,
        offset: Weight,
    ) -> Self {
        let mut kept = Vec::new();
        let mut index = vec![NONE; weights.len()];
        for (v, _) in (0..).zip(weights).filter(|&(_, &weight)| weight > 0) {
            index[v as usize] = kept.len() as Vertex;
            kept.push(v);
        }
        let kept_weights = kept.iter().map(|&v| weights[v as usize]).collect();
        let graph = Graph::from_rows(kept_weights, |i, row| {
            row.extend(neighbours(kept[i as usize]).map(|u| index[u as usize]));
        });
        Self {
            graph,
            kept,
            steps,
            offset,
        }
    }

    /// `graph` with the vertices `kept` left and those `taken` in the set; none if all are kept.
    pub fn restricted(graph: &Graph, kept: Vec<Vertex>, taken: Vec<Vertex>) -> Option<Self> {
        // Lifting adds all of `taken` to any stable set among `kept`.
        let is_removed = |v: &Vertex| kept.binary_search(v).is_err();
        debug_assert!(
            taken
                .iter()
                .all(|&v| is_removed(&v) && graph.neighbours(v).iter().all(is_removed))
        );
        (kept.len() < graph.n()).then(|| Self {
            graph: graph.induced(&kept),
            kept,
            offset: graph.weight_of(&taken),
            steps: taken.into_iter().map(LiftStep::Take).collect(),
        })
    }
}

/// The steps from one graph of `n` vertices to the next, whose vertex `i` is `kept[i]`. Vertices
/// that the steps add are numbered from `n` on.
#[derive(Clone, Debug, Serialize, Deserialize)]
struct Layer {
    n: usize,
    steps: Vec<LiftStep>,
    kept: Vec<Vertex>,
}

impl Layer {
    fn lift(&self, set: &[Vertex]) -> Vec<Vertex> {
        let added = self.steps.iter().filter_map(LiftStep::added).count();
        let mut inside = vec![false; self.n + added];
        for &v in set {
            inside[self.kept[v as usize] as usize] = true;
        }
        // A step refers to the graph as the earlier steps left it, so the last is undone first.
        for step in self.steps.iter().rev() {
            step.undo(&mut inside);
        }
        (0..self.n as Vertex)
            .filter(|&v| inside[v as usize])
            .collect()
    }

    fn project(&self, set: &[Vertex]) -> Vec<Vertex> {
        let places = set.iter().filter_map(|v| self.kept.binary_search(v).ok());
        places.map(|place| place as Vertex).collect()
    }
}

/// All steps from a graph to its reduced form.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Trace {
    layers: Vec<Layer>,
    /// The weight that lifting adds, at least.
    pub offset: Weight,
}

impl Trace {
    /// Records what a pass made of a graph of `n` vertices, and returns the new graph.
    pub(super) fn record(&mut self, n: usize, result: PassResult) -> Graph {
        let PassResult {
            graph,
            kept,
            steps,
            offset,
        } = result;
        debug_assert!(kept.is_sorted() && kept.len() == graph.n() && graph.n() < n);
        self.layers.push(Layer { n, steps, kept });
        self.offset += offset;
        graph
    }

    /// Turns a stable set of the reduced graph into one of the original graph, sorted if any rule
    /// applied.
    pub fn lift(&self, set: Vec<Vertex>) -> Vec<Vertex> {
        self.layers
            .iter()
            .rev()
            .fold(set, |set, layer| layer.lift(&set))
    }

    /// The vertices of the reduced graph that are in `set` of the original one, sorted. They may
    /// not be a stable set.
    pub fn project(&self, mut set: Vec<Vertex>) -> Vec<Vertex> {
        set.sort_unstable();
        self.layers
            .iter()
            .fold(set, |set, layer| layer.project(&set))
    }

    /// As [`Self::project`], for a set of the graph before the last pass, and in its order.
    pub fn project_last(&self, set: &[Vertex]) -> Vec<Vertex> {
        self.layers
            .last()
            .map_or_else(|| set.to_vec(), |layer| layer.project(set))
    }

    /// Whether the rules only took and deleted vertices, which leaves an induced subgraph with the
    /// original weights.
    pub fn is_plain(&self) -> bool {
        let mut steps = self.layers.iter().flat_map(|layer| &layer.steps);
        steps.all(|step| matches!(step, LiftStep::Take(_)))
    }

    /// The vertex of the original graph that `v` of the reduced one was.
    pub fn original(&self, v: Vertex) -> Vertex {
        self.layers
            .iter()
            .rev()
            .fold(v, |v, layer| layer.kept[v as usize])
    }
}
