//! A graph that local rules can change in place, and that queues the vertices near each change.

use std::collections::VecDeque;

use stabsym_base::graph::kernels::prefetch;
use stabsym_base::graph::{Graph, Vertex, Weight};

use super::trace::{LiftStep, PassResult};

/// A smaller graph stays in the cache, and needs no prefetching.
const PREFETCH_FROM: usize = 50_000;
/// Each stage of prefetching works so many vertices further down the queue, on so many neighbours.
const PREFETCH_DISTANCE: usize = 4;
const PREFETCH_WIDTH: usize = 4;

/// All about one vertex, in one cache line.
#[derive(Clone, Copy)]
struct Entry {
    start: usize,
    /// Zero once the vertex is removed.
    weight: Weight,
    /// The length of its list, with removed neighbours.
    listed: u32,
    degree: u32,
    queued: bool,
}

/// Unsorted adjacency lists with lazy removal. Weights are positive.
pub struct Editable {
    entries: Vec<Entry>,
    targets: Vec<Vertex>,
    queue: VecDeque<Vertex>,
    pub(super) steps: Vec<LiftStep>,
    pub(super) offset: Weight,
}

impl Editable {
    /// A copy of `graph` with nothing queued.
    pub fn new(graph: &Graph) -> Self {
        let mut targets = Vec::with_capacity(2 * graph.edge_count());
        let entries = graph.vertices().map(|v| {
            let start = targets.len();
            let degree = graph.degree(v) as u32;
            targets.extend(graph.neighbours(v));
            Entry {
                start,
                weight: graph.weight(v),
                listed: degree,
                degree,
                queued: false,
            }
        });
        Self {
            entries: entries.collect(),
            targets,
            queue: VecDeque::new(),
            steps: Vec::new(),
            offset: 0,
        }
    }

    /// The number of vertices, removed ones too.
    pub fn n(&self) -> usize {
        self.entries.len()
    }

    /// The weight; zero for a removed vertex.
    pub fn weight(&self, v: Vertex) -> Weight {
        self.entries[v as usize].weight
    }

    /// The number of neighbours left.
    pub fn degree(&self, v: Vertex) -> usize {
        self.entries[v as usize].degree as usize
    }

    fn list(&self, v: Vertex) -> std::ops::Range<usize> {
        let entry = &self.entries[v as usize];
        entry.start..entry.start + entry.listed as usize
    }

    /// The neighbours left.
    pub fn neighbours(&self, v: Vertex) -> impl Iterator<Item = Vertex> + '_ {
        self.targets[self.list(v)]
            .iter()
            .copied()
            .filter(|&u| self.weight(u) > 0)
    }

    /// Whether two vertices that are left are neighbours.
    pub fn adjacent(&self, u: Vertex, v: Vertex) -> bool {
        let (short, long) = if self.list(u).len() < self.list(v).len() {
            (u, v)
        } else {
            (v, u)
        };
        self.targets[self.list(short)].contains(&long)
    }

    /// Queues `v`, so that the rules are tried at it again.
    pub fn enqueue(&mut self, v: Vertex) {
        if !std::mem::replace(&mut self.entries[v as usize].queued, true) {
            self.queue.push_back(v);
        }
    }

    /// Prefetches the data of the next queued vertices, since on a large graph the rules mostly
    /// wait for memory. Each stage follows one more pointer than the stage before it.
    fn look_ahead(&self) {
        let list = |v: &Vertex| self.targets[self.list(*v)].iter().take(PREFETCH_WIDTH);
        let entry = |v: &Vertex| &self.entries[*v as usize];
        let queued = |stage: usize| self.queue.get(stage * PREFETCH_DISTANCE).into_iter();
        let first = |v: &Vertex| self.targets.get(entry(v).start);
        let left = |u: &&Vertex| self.weight(**u) > 0;
        queued(5).map(entry).for_each(prefetch);
        queued(4).filter_map(first).for_each(prefetch);
        queued(3).flat_map(list).map(entry).for_each(prefetch);
        queued(2)
            .flat_map(list)
            .filter(left)
            .filter_map(first)
            .for_each(prefetch);
        queued(1)
            .flat_map(list)
            .filter(left)
            .flat_map(list)
            .map(entry)
            .for_each(prefetch);
    }

    /// The next queued vertex that is left.
    pub fn dequeue(&mut self) -> Option<Vertex> {
        loop {
            if self.n() > PREFETCH_FROM {
                self.look_ahead();
            }
            let v = self.queue.pop_front()?;
            self.entries[v as usize].queued = false;
            if self.weight(v) > 0 {
                return Some(v);
            }
        }
    }

    /// Removes `v`.
    pub fn remove(&mut self, v: Vertex) {
        debug_assert!(
            self.weight(v) > 0,
            "a second removal would corrupt the degrees"
        );
        self.entries[v as usize].weight = 0;
        for i in self.list(v) {
            let u = self.targets[i];
            if self.weight(u) > 0 {
                self.entries[u as usize].degree -= 1;
                self.enqueue(u);
            }
        }
    }

    /// Sets the weight of `v`, or removes `v` if `weight` is not positive.
    pub fn reweigh(&mut self, v: Vertex, weight: Weight) {
        if weight <= 0 {
            return self.remove(v);
        }
        self.entries[v as usize].weight = weight;
        self.enqueue(v);
    }

    /// Removes `gone`, and gives its neighbours to `kept`, which is not one of them.
    pub fn contract(&mut self, kept: Vertex, gone: Vertex) {
        debug_assert!(kept != gone && !self.adjacent(kept, gone));
        let new: Vec<Vertex> = self
            .neighbours(gone)
            .filter(|&u| !self.adjacent(u, kept))
            .collect();
        self.remove(gone);
        for &u in &new {
            let list = self.list(u);
            for target in self.targets[list]
                .iter_mut()
                .filter(|target| **target == gone)
            {
                *target = kept;
            }
            self.entries[u as usize].degree += 1;
        }
        // A list can only grow at the end of `targets`, so it moves there first.
        if self.list(kept).end != self.targets.len() {
            let old: Vec<Vertex> = self.neighbours(kept).collect();
            self.entries[kept as usize].start = self.targets.len();
            self.entries[kept as usize].listed = old.len() as u32;
            self.targets.extend(old);
        }
        self.entries[kept as usize].listed += new.len() as u32;
        self.entries[kept as usize].degree += new.len() as u32;
        self.targets.extend(new);
    }

    /// The length of all lists, which contractions make grow.
    pub fn size(&self) -> usize {
        self.targets.len()
    }

    /// The remaining graph, if any vertex was removed.
    pub fn finish(mut self) -> Option<PassResult> {
        let weights: Vec<Weight> = (0..self.n() as Vertex).map(|v| self.weight(v)).collect();
        let has_shrunk = weights.iter().any(|&weight| weight <= 0);
        let steps = std::mem::take(&mut self.steps);
        let neighbours = |v| self.neighbours(v);
        has_shrunk.then(|| PassResult::edited(&weights, neighbours, steps, self.offset))
    }
}
