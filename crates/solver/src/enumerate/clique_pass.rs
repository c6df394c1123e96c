//! One pass that finds both the heaviest clique of a sparse graph and all vertices of such cliques.
//!
//! Where cliques are small and there is no symmetry to use, the solver's strong bounds cost more
//! than they save, and proving the optimum first would double the work. Here each vertex's earlier
//! neighbours are searched with a plain colouring bound (San Segundo's BBMC). The vertices that are
//! kept form a union of orbits.

use std::sync::atomic::{AtomicBool, AtomicI64, Ordering::Relaxed};

use stabsym_algorithms::search::Incumbent;
use stabsym_base::error::Result;
use stabsym_base::graph::{Bits, Graph, Matrix, NONE, Vertex, Weight, bits};
use stabsym_base::stop::Stop;
use stabsym_base::threads::{self, Stack};
use stabsym_base::tuning;

tuning! {
    /// After so long in one neighbourhood, the clique pass leaves the graph to the solver.
    MAX_PASS_NODES: u64 = 5_000_000, "nodes";
    /// The limit in a dense neighbourhood, where a colouring bound is too weak.
    MAX_DENSE_PASS_NODES: u64 = 20_000, "nodes";
    /// A neighbourhood counts as dense above this.
    DENSE_NEIGHBOURHOOD: f64 = 0.65, "share of pairs";
    /// With more optimal sets in one neighbourhood, listing them should start at once.
    MAX_PASS_TIES: u64 = 50_000, "sets";
}

/// The nodes between two looks at the limits.
const POLL: u64 = 1 << 12;

/// What the pass found.
pub struct Findings {
    /// A heaviest clique.
    pub clique: Vec<Vertex>,
    /// For each vertex, whether some heaviest clique holds it.
    pub is_used: Vec<bool>,
}

/// What the threads share. Vertices are numbered in the order of the search.
struct CliquePass<'a> {
    /// Each edge stands in the row of its later end only.
    earlier: Graph,
    matrix: Option<Matrix>,
    best: Incumbent,
    /// For each vertex, the greatest weight of a recorded clique that holds it. Each clique is recorded that
    /// is at least as heavy as all before it, so each optimal one is.
    records: Vec<AtomicI64>,
    /// The vertices whose neighbourhoods are searched.
    roots: Vec<Vertex>,
    has_given_up: AtomicBool,
    stop: &'a Stop,
}

/// Runs the pass on `graph`, whose weights are positive. `None` if it is too hard for this, or a limit comes
/// first.
pub fn clique_pass(graph: &Graph, threads: usize, stop: &Stop) -> Result<Option<Findings>> {
    let mut order = graph.degeneracy_order();
    order.reverse();
    let mut roots: Vec<Vertex> = graph.vertices().collect();
    let matrix = Matrix::if_affordable(graph);
    if matrix.is_some() && !graph.has_equal_weights() {
        // Heavy vertices are branched on first, and leave only lighter ones to the rest.
        order.sort_by_key(|&v| graph.weight(v));
        roots.reverse();
    }
    let mut place = vec![0; graph.n()];
    for (number, &v) in (0..).zip(&order) {
        place[v as usize] = number;
    }
    let weights = order.iter().map(|&v| graph.weight(v)).collect();
    let earlier = Graph::from_rows(weights, |v, row| {
        let neighbours = graph.neighbours(order[v as usize]).iter();
        row.extend(neighbours.map(|&u| place[u as usize]).filter(|&u| u < v));
    });
    let pass = CliquePass {
        earlier,
        matrix: matrix.map(|matrix| matrix.induced(&order)),
        best: Incumbent::new(Weight::MAX),
        records: graph.vertices().map(|_| AtomicI64::new(0)).collect(),
        roots,
        has_given_up: AtomicBool::new(false),
        stop,
    };
    threads::parallel(threads, Stack::ForDepth(0), graph.n(), |indices| {
        pass.work(indices);
        Ok(())
    })?;
    let optimum = pass.best.value();
    let is_used = |&number: &Vertex| pass.records[number as usize].load(Relaxed) == optimum;
    Ok((!pass.has_given_up.load(Relaxed)).then(|| Findings {
        clique: pass.best.set().iter().map(|&v| order[v as usize]).collect(),
        is_used: place.iter().map(is_used).collect(),
    }))
}

impl CliquePass<'_> {
    fn is_over(&self) -> bool {
        self.has_given_up.load(Relaxed) || self.stop.requested()
    }

    fn work(&self, indices: impl Iterator<Item = usize>) {
        let mut index = vec![NONE; self.earlier.n()];
        for root in indices.map(|i| self.roots[i]) {
            if self.is_over() || self.search_around(root, &mut index).is_none() {
                self.has_given_up.store(true, Relaxed);
                return;
            }
        }
    }

    /// The edges among `vertices`. `index` is all `NONE` before and after.
    fn matrix_among(&self, vertices: &[Vertex], index: &mut [Vertex]) -> Matrix {
        if let Some(matrix) = &self.matrix {
            return matrix.induced(vertices);
        }
        let arcs = self.earlier.induced_with(vertices, index);
        let mut matrix = Matrix::new(vertices.len());
        for v in arcs.vertices() {
            for &u in arcs.neighbours(v) {
                matrix.connect(u, v);
            }
        }
        matrix
    }

    /// Searches the cliques whose last vertex is `root`; `None` if it gives up.
    fn search_around(&self, root: Vertex, index: &mut [Vertex]) -> Option<()> {
        let mut names = self.earlier.neighbours(root).to_vec();
        let weight = self.earlier.weight(root);
        if weight + self.earlier.weight_of(&names) < self.best.target() {
            return Some(());
        }
        names.sort_by_key(|&v| self.earlier.weight(v));
        let n = names.len();
        let matrix = self.matrix_among(&names, index);
        let words = (0..n as Vertex).flat_map(|v| matrix.row(v));
        let arcs: u64 = words.map(|word| u64::from(word.count_ones())).sum();
        let is_dense = arcs as f64 > DENSE_NEIGHBOURHOOD.get() * (n * n) as f64;
        let mut search = Neighbourhood {
            pass: self,
            weights: names.iter().map(|&v| self.earlier.weight(v)).collect(),
            matrix,
            names,
            taken: vec![root],
            sets: Bits::full(n).to_vec(),
            open: Bits::new(n),
            nodes_left: if is_dense {
                MAX_DENSE_PASS_NODES.get()
            } else {
                MAX_PASS_NODES.get()
            },
            ties: 0,
        };
        search.extend(weight)
    }
}

/// The search in one neighbourhood, whose vertices are sorted by weight.
struct Neighbourhood<'a> {
    pass: &'a CliquePass<'a>,
    matrix: Matrix,
    weights: Vec<Weight>,
    /// The number of each vertex in the whole pass.
    names: Vec<Vertex>,
    /// The clique so far, by those numbers.
    taken: Vec<Vertex>,
    /// A stack of vertex sets: for each node, its candidates and then those left to branch on.
    sets: Vec<u64>,
    /// The vertices that can still join the colour class that is being built.
    open: Bits,
    nodes_left: u64,
    ties: u64,
}

impl Neighbourhood<'_> {
    /// Notes the clique that is taken, which is as heavy as any so far.
    fn record(&mut self, weight: Weight) {
        let is_better = self.pass.best.offer(weight, || self.taken.clone());
        self.ties = if is_better { 0 } else { self.ties + 1 };
        for &v in &self.taken {
            self.pass.records[v as usize].fetch_max(weight, Relaxed);
        }
    }

    /// Takes colour classes out of the top set for as long as their heaviest vertices fit into
    /// `budget`.
    fn colour(&mut self, mut budget: Weight) {
        let width = self.open.len();
        let top = self.sets.len() - width;
        let left = &mut self.sets[top..];
        while let Some(start) = left.iter().position(|&word| word != 0) {
            self.open.copy_from_slice(left);
            let mut heaviest = 0;
            for i in start..width {
                let mut word = self.open[i];
                while word != 0 {
                    let v = 64 * i as Vertex + word.trailing_zeros();
                    heaviest = self.weights[v as usize];
                    if heaviest > budget {
                        return;
                    }
                    let row = self.matrix.row(v);
                    left[i] ^= word & word.wrapping_neg();
                    word &= (word - 1) & !row[i];
                    for (open, row) in self.open[i + 1..].iter_mut().zip(&row[i + 1..]) {
                        *open &= !row;
                    }
                }
            }
            budget -= heaviest;
        }
    }

    /// Searches the node whose candidates are the top set.
    fn extend(&mut self, weight: Weight) -> Option<()> {
        self.nodes_left = self.nodes_left.checked_sub(1)?;
        if self.ties > MAX_PASS_TIES.get()
            || (self.nodes_left.is_multiple_of(POLL) && self.pass.is_over())
        {
            return None;
        }
        let best = self.pass.best.target();
        if weight >= best {
            self.record(weight);
        }
        let width = self.open.len();
        let candidates = self.sets.len() - width;
        let branches = candidates + width;
        let child = branches + width;
        self.sets.extend_from_within(candidates..);
        // A clique has at most one vertex of each colour class. So the vertices that are taken out here add
        // less than `best - weight` together, and a clique that ties with the best needs one of the others.
        self.colour(best - weight - 1);
        while let Some(i) = self.sets[branches..].iter().rposition(|&word| word != 0) {
            let v = 64 * i as Vertex + self.sets[branches + i].ilog2();
            bits::remove(&mut self.sets[branches..], v);
            bits::remove(&mut self.sets[candidates..], v);
            self.sets.extend_from_within(candidates..branches);
            for (word, row) in self.sets[child..].iter_mut().zip(self.matrix.row(v)) {
                *word &= row;
            }
            self.taken.push(self.names[v as usize]);
            self.extend(weight + self.weights[v as usize])?;
            self.taken.pop();
            self.sets.truncate(child);
        }
        self.sets.truncate(branches);
        Some(())
    }
}
