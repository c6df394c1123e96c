//! Reductions: rules that shrink a graph and keep its optimum, with a way back for solutions.

mod domination;
mod editable;
mod local;
mod persistency;
pub mod sst;
#[cfg(test)]
mod tests;

use std::borrow::Cow;

use serde::{Deserialize, Serialize};

use crate::graph::{Graph, Matrix, Vertex, Weight};
use crate::stop::Stop;
use editable::Editable;

/// The rules to apply. Vertices without positive weight always go.
#[derive(Clone, Copy, Debug, Default)]
pub struct Rules {
    /// Remove a vertex that a neighbour can always replace.
    pub domination: bool,
    /// Remove unconfined vertices, which generalises domination.
    pub unconfined: bool,
    /// Merge nonadjacent twins.
    pub twins: bool,
    /// Settle a vertex whose neighbours form a clique or weigh no more than it does.
    pub simplicial: bool,
    /// Fold a vertex of degree two with its neighbours.
    pub folding: bool,
    /// Fix what is integral in the edge relaxation.
    pub persistency: bool,
}

impl Rules {
    /// Whether any rule is on.
    pub fn any(self) -> bool {
        self.domination
            || self.unconfined
            || self.twins
            || self.simplicial
            || self.folding
            || self.persistency
    }
}

/// What it takes to undo one rule. Vertices are those of the graph before the step's layer.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
enum Step {
    Take(Vertex),
    /// Take the vertex unless one of the others is in the set.
    TakeUnless(Vertex, Vec<Vertex>),
    /// If `kept` is in the set, `with` joins it; if not, `instead` does.
    Merge {
        kept: Vertex,
        with: Vertex,
        instead: Option<Vertex>,
    },
}

/// The steps from one graph to the next, whose vertex `i` is `kept[i]`.
#[derive(Clone, Debug, Serialize, Deserialize)]
struct Layer {
    n: usize,
    steps: Vec<Step>,
    kept: Vec<Vertex>,
}

/// The way back from a reduced graph. Split jobs store it, so its steps keep their names and meanings.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Trace {
    layers: Vec<Layer>,
    /// The weight that lifting adds, at least.
    pub offset: Weight,
}

impl Trace {
    /// Turns a stable set of the reduced graph into one of the original graph, sorted if any rule applied.
    pub fn lift(&self, mut set: Vec<Vertex>) -> Vec<Vertex> {
        for layer in self.layers.iter().rev() {
            let mut inside = vec![false; layer.n];
            set.iter()
                .for_each(|&v| inside[layer.kept[v as usize] as usize] = true);
            for step in layer.steps.iter().rev() {
                let taken = match step {
                    Step::Take(v) => Some(*v),
                    Step::TakeUnless(v, others) => {
                        others.iter().all(|&u| !inside[u as usize]).then_some(*v)
                    }
                    Step::Merge {
                        kept,
                        with,
                        instead,
                    } => {
                        if inside[*kept as usize] {
                            Some(*with)
                        } else {
                            *instead
                        }
                    }
                };
                taken.into_iter().for_each(|v| inside[v as usize] = true);
            }
            set = (0..layer.n as Vertex)
                .filter(|&v| inside[v as usize])
                .collect();
        }
        set
    }

    /// The vertices of the reduced graph that are in `set` of the original one, sorted. They may not be a stable set.
    pub fn project(&self, mut set: Vec<Vertex>) -> Vec<Vertex> {
        set.sort_unstable();
        self.layers.iter().fold(set, |set, layer| {
            set.iter()
                .filter_map(|v| layer.kept.binary_search(v).ok())
                .map(|i| i as Vertex)
                .collect()
        })
    }

    fn restrict(&mut self, graph: &mut Cow<Graph>, kept: Vec<Vertex>, steps: Vec<Step>) {
        if kept.len() < graph.n() {
            let smaller = graph.induced(&kept);
            self.layers.push(Layer {
                n: graph.n(),
                steps,
                kept,
            });
            *graph = Cow::Owned(smaller);
        }
    }
}

/// Whether `graph` is sparse enough for the edge relaxation to be worth solving.
pub fn tries_persistency(graph: &Graph) -> bool {
    graph.edge_count() < 64 * graph.n()
}

/// Applies `rules` until none does, or until `stop`. What is left has positive weights.
pub fn reduce<'a>(graph: &'a Graph, rules: Rules, stop: &Stop) -> (Cow<'a, Graph>, Trace) {
    let (mut graph, mut trace) = (Cow::Borrowed(graph), Trace::default());
    let positive = graph.vertices().filter(|&v| graph.weight(v) > 0).collect();
    trace.restrict(&mut graph, positive, Vec::new());
    let mut idle = 0;
    for pass in (0..4).cycle() {
        let n = graph.n();
        if idle == 4 || n == 0 || stop.requested() {
            break;
        }
        let dense = graph.edge_count() > 16 * n;
        let matrix = (pass == 0 && dense && rules.domination)
            .then(|| Matrix::if_affordable(&graph))
            .flatten();
        if let Some(matrix) = matrix {
            let kept = domination::undominated(&graph, &matrix, stop);
            trace.restrict(&mut graph, kept, Vec::new());
        } else if pass == 1 {
            let mut editable = Editable::new(&graph);
            local::apply(&mut editable, rules, stop);
            editable.finish(&mut graph, &mut trace);
        } else if pass == 2 && rules.twins {
            merge_twins(&mut graph, &mut trace);
        } else if pass == 3 && rules.persistency && tries_persistency(&graph) {
            let (taken, kept) = persistency::split(&graph, stop);
            trace.offset += graph.weight_of(&taken);
            trace.restrict(
                &mut graph,
                kept,
                taken.into_iter().map(Step::Take).collect(),
            );
        }
        idle = if graph.n() < n { 0 } else { idle + 1 };
    }
    (graph, trace)
}

fn merge_twins(graph: &mut Cow<Graph>, trace: &mut Trace) {
    let smallest = graph.smallest_twins(false, |_| 0);
    let (kept, merged): (Vec<Vertex>, Vec<Vertex>) =
        graph.vertices().partition(|&v| smallest[v as usize] == v);
    // Equal weights allow faster methods, so a few twins are not worth losing them.
    if merged.is_empty() || (20 * merged.len() < graph.n() && graph.has_equal_weights()) {
        return;
    }
    let mut sums = vec![0; graph.n()];
    graph
        .vertices()
        .for_each(|v| sums[smallest[v as usize] as usize] += graph.weight(v));
    let smaller = graph
        .induced(&kept)
        .reweighted(kept.iter().map(|&v| sums[v as usize]).collect());
    let steps = merged
        .into_iter()
        .map(|v| Step::Merge {
            kept: smallest[v as usize],
            with: v,
            instead: None,
        })
        .collect();
    trace.layers.push(Layer {
        n: graph.n(),
        steps,
        kept,
    });
    *graph = Cow::Owned(smaller);
}
