//! A graph that can gain vertices as well as lose them, and can take its changes back.

use std::collections::VecDeque;

use stabsym_base::graph::{Graph, Vertex, Weight};
use stabsym_base::work::Work;

use super::trace::{LiftStep, PassResult};

/// The work of taking a vertex off a list or putting it on, and of copying an edge's end.
const LIST_WORK: Work = 12;

enum Change {
    /// The vertex was removed, and had this weight.
    Removed(Vertex, Weight),
    /// The last vertex was added.
    Added,
}

/// A state to which the graph can return.
#[derive(Clone, Copy)]
pub struct Checkpoint {
    steps: usize,
    offset: Weight,
    size: Size,
}

/// The size of the graph, ordered by the vertices first and then by the edges.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Size {
    /// The vertices that are left.
    pub vertices: usize,
    /// The edges between them.
    pub edges: usize,
}

/// Unsorted adjacency lists, with a queue of the vertices whose neighbours have changed.
pub struct Undoable {
    /// A removed vertex keeps its own list, and is on no other.
    lists: Vec<Vec<Vertex>>,
    /// Positive, or zero for a removed vertex.
    weights: Vec<Weight>,
    total_weight: Weight,
    size: Size,
    queue: VecDeque<Vertex>,
    is_queued: Vec<bool>,
    /// Since the last checkpoint.
    changes: Vec<Change>,
    /// How to lift a set of this graph to one of the original graph.
    pub steps: Vec<LiftStep>,
    /// The weight that lifting adds.
    pub offset: Weight,
    /// The work done on the graph so far.
    pub work: Work,
}

impl Undoable {
    /// A copy of `graph`, whose weights are positive, with every vertex queued.
    pub fn new(graph: &Graph) -> Self {
        let list = |v: Vertex| graph.neighbours(v).to_vec();
        Self {
            lists: graph.vertices().map(list).collect(),
            weights: graph.weights().to_vec(),
            total_weight: graph.positive_weight(),
            size: Size {
                vertices: graph.n(),
                edges: graph.edge_count(),
            },
            queue: graph.vertices().collect(),
            is_queued: vec![true; graph.n()],
            changes: Vec::new(),
            steps: Vec::new(),
            offset: 0,
            work: 0,
        }
    }

    /// The number of vertices, removed ones too.
    pub fn n(&self) -> usize {
        self.weights.len()
    }

    /// What is left.
    pub fn size(&self) -> Size {
        self.size
    }

    /// The weight; zero for a removed vertex.
    pub fn weight(&self, v: Vertex) -> Weight {
        self.weights[v as usize]
    }

    /// The sum of all weights.
    pub fn total_weight(&self) -> Weight {
        self.total_weight
    }

    /// The neighbours of a vertex that is left.
    pub fn neighbours(&self, v: Vertex) -> &[Vertex] {
        &self.lists[v as usize]
    }

    fn enqueue(&mut self, v: Vertex) {
        if !std::mem::replace(&mut self.is_queued[v as usize], true) {
            self.queue.push_back(v);
        }
    }

    /// The next queued vertex that is left.
    pub fn dequeue(&mut self) -> Option<Vertex> {
        loop {
            let v = self.queue.pop_front()?;
            self.is_queued[v as usize] = false;
            if self.weight(v) > 0 {
                return Some(v);
            }
        }
    }

    /// Gives `v` its `weight`, and puts it on its neighbours' lists.
    fn attach(&mut self, v: Vertex, weight: Weight) {
        let degree = self.neighbours(v).len();
        for i in 0..degree {
            let u = self.lists[v as usize][i];
            self.lists[u as usize].push(v);
        }
        self.weights[v as usize] = weight;
        self.total_weight += weight;
        self.size.vertices += 1;
        self.size.edges += degree;
        self.work += LIST_WORK * degree as Work;
    }

    /// Takes `v` off its neighbours' lists, and returns its weight.
    fn detach(&mut self, v: Vertex) -> Weight {
        let degree = self.neighbours(v).len();
        for i in 0..degree {
            let u = self.lists[v as usize][i];
            let list = &mut self.lists[u as usize];
            // The latest vertices are at the end, and are the likeliest to go.
            let place = list.iter().rposition(|&x| x == v).unwrap_or_default();
            debug_assert_eq!(list[place], v);
            self.work += LIST_WORK + (list.len() - place) as Work;
            list.swap_remove(place);
        }
        let weight = std::mem::take(&mut self.weights[v as usize]);
        self.total_weight -= weight;
        self.size.vertices -= 1;
        self.size.edges -= degree;
        weight
    }

    fn enqueue_neighbours(&mut self, v: Vertex) {
        for i in 0..self.neighbours(v).len() {
            self.enqueue(self.lists[v as usize][i]);
        }
    }

    /// Removes `v`.
    pub fn remove(&mut self, v: Vertex) {
        let weight = self.detach(v);
        self.enqueue_neighbours(v);
        self.changes.push(Change::Removed(v, weight));
    }

    /// Adds a vertex with a positive `weight` and distinct `neighbours`.
    pub fn add(&mut self, weight: Weight, neighbours: Vec<Vertex>) -> Vertex {
        debug_assert!(weight > 0 && neighbours.iter().all(|&u| self.weight(u) > 0));
        let v = self.n() as Vertex;
        self.lists.push(neighbours);
        self.weights.push(0);
        self.is_queued.push(false);
        self.attach(v, weight);
        self.enqueue_neighbours(v);
        self.enqueue(v);
        self.changes.push(Change::Added);
        v
    }

    /// The vertices added since the last checkpoint, and the neighbours of those removed since
    /// then. They may repeat, and may have been removed themselves.
    pub fn touched(&self) -> impl Iterator<Item = Vertex> + '_ {
        let is_added = |change: &&Change| matches!(change, Change::Added);
        let first_added = self.n() - self.changes.iter().filter(is_added).count();
        let near_removed = self.changes.iter().flat_map(|change| match change {
            Change::Removed(v, _) => self.neighbours(*v),
            Change::Added => &[],
        });
        near_removed
            .copied()
            .chain(first_added as Vertex..self.n() as Vertex)
    }

    /// Makes all changes so far final.
    pub fn checkpoint(&mut self) -> Checkpoint {
        for change in self.changes.drain(..) {
            if let Change::Removed(v, _) = change {
                self.lists[v as usize] = Vec::new();
            }
        }
        Checkpoint {
            steps: self.steps.len(),
            offset: self.offset,
            size: self.size,
        }
    }

    /// Returns to `checkpoint`, which is the last one, with nothing queued.
    pub fn restore(&mut self, checkpoint: Checkpoint) {
        while self.dequeue().is_some() {}
        while let Some(change) = self.changes.pop() {
            match change {
                Change::Removed(v, weight) => self.attach(v, weight),
                Change::Added => {
                    self.detach(self.n() as Vertex - 1);
                    self.lists.pop();
                    self.weights.pop();
                    self.is_queued.pop();
                }
            }
        }
        self.steps.truncate(checkpoint.steps);
        self.offset = checkpoint.offset;
        debug_assert_eq!(self.size, checkpoint.size);
    }

    /// What is left.
    pub fn finish(mut self) -> PassResult {
        let steps = std::mem::take(&mut self.steps);
        let neighbours = |v| self.neighbours(v).iter().copied();
        PassResult::edited(&self.weights, neighbours, steps, self.offset)
    }
}
