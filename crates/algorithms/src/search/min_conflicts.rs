//! Local search on a partition into cliques, for equal weights.
//!
//! It holds one vertex of every clique, so it searches only among sets that would meet the bound.
//! A move takes a random edge inside the set, and replaces one of its ends by the member of that
//! end's clique with the fewest conflicts, even if those are more (Rosin's ULSA, 2014).

use fastrand::Rng;
use stabsym_base::graph::kernels::{Isa, dispatch};
use stabsym_base::graph::{Bits, Graph, Matrix, NONE, Vertex, bits};
use stabsym_base::tuning;
use stabsym_base::work::{Spend, Work};

use super::incumbent::Incumbent;
use super::partition::Partition;

tuning! {
    /// Min-conflicts keeps a byte for each pair of vertices, so a larger graph takes too much memory.
    MAX_VERTICES: usize = 5000, "vertices";
    /// One move in so many is random. More of those break cycles sooner, and spoil good sets.
    MOVES_PER_JUMP: u64 = 4096, "moves";
}

/// The moves between two calls of `spend`.
const MOVES_PER_RUN: u64 = 2048;
/// The work of a move, beside one unit for so many vertices and one for each conflict.
const MOVE_WORK: Work = 100;
const VERTICES_PER_WORK: Work = 16;

/// A vertex that could replace the chosen one of its clique.
#[derive(Clone, Copy)]
struct Move {
    vertex: Vertex,
    /// How many more conflicts there would be.
    loss: i32,
}

/// One chosen vertex of each clique, with the edges between them. Vertices are numbered clique by
/// clique.
pub struct MinConflicts<'a> {
    graph: &'a Graph,
    incumbent: &'a Incumbent,
    rng: Rng,
    /// Each vertex's number in `graph`.
    names: Vec<Vertex>,
    /// The first vertex of each clique, and at the end the number of all.
    starts: Vec<Vertex>,
    clique_of: Vec<usize>,
    /// The edges between different cliques, and the same with a byte for each pair.
    matrix: Matrix,
    bytes: Vec<u8>,
    /// The vertex of each clique, and all of those as a set.
    chosen: Vec<Vertex>,
    inside: Bits,
    /// Each vertex's neighbours in that set. A count that wraps only makes a move worse.
    counts: Vec<u8>,
    /// The pairs of cliques whose vertices are adjacent.
    conflicts: Vec<[usize; 2]>,
    moved_at: Vec<u64>,
    moves: u64,
    fewest_conflicts: usize,
}

impl<'a> MinConflicts<'a> {
    /// Whether the search applies to `graph`, and its table of bytes is affordable.
    pub fn suits(graph: &Graph) -> bool {
        graph.n() <= MAX_VERTICES.get() && graph.has_equal_weights()
    }

    /// Starts from a greedy choice in each of `cliques`, on a graph that it suits.
    pub fn new(graph: &'a Graph, cliques: &Partition, incumbent: &'a Incumbent, seed: u64) -> Self {
        let n = graph.n();
        let names = cliques.concat();
        let mut starts = vec![0];
        let mut clique_of = Vec::new();
        for (index, clique) in cliques.iter().enumerate() {
            clique_of.extend(std::iter::repeat_n(index, clique.len()));
            starts.push(clique_of.len() as Vertex);
        }
        let mut matrix = Matrix::new(n);
        let mut bytes = vec![0; n * n];
        for (u, v) in graph.induced(&names).edges() {
            if clique_of[u as usize] != clique_of[v as usize] {
                matrix.connect(u, v);
                bytes[u as usize * n + v as usize] = 1;
                bytes[v as usize * n + u as usize] = 1;
            }
        }
        let mut search = Self {
            graph,
            incumbent,
            rng: Rng::with_seed(seed),
            names,
            starts,
            clique_of,
            matrix,
            bytes,
            chosen: vec![NONE; cliques.len()],
            inside: Bits::new(n),
            counts: vec![0; n],
            conflicts: Vec::new(),
            moved_at: vec![0; cliques.len()],
            moves: 0,
            fewest_conflicts: cliques.len(),
        };
        for clique in 0..cliques.len() {
            let members = search.starts[clique]..search.starts[clique + 1];
            let freest = members.min_by_key(|&v| search.counts[v as usize]);
            search.enter(freest.unwrap_or_default());
        }
        search
    }

    #[inline(always)]
    fn enter(&mut self, v: Vertex) {
        debug_assert!(!bits::has(&self.inside, v));
        let n = self.counts.len();
        let row = &self.bytes[v as usize * n..][..n];
        for (count, &is_adjacent) in self.counts.iter_mut().zip(row) {
            *count = count.wrapping_add(is_adjacent);
        }
        let clique = self.clique_of[v as usize];
        for u in bits::common(self.matrix.row(v), &self.inside) {
            self.conflicts.push([clique, self.clique_of[u as usize]]);
        }
        bits::insert(&mut self.inside, v);
        self.chosen[clique] = v;
        self.moved_at[clique] = self.moves;
    }

    #[inline(always)]
    fn vacate(&mut self, clique: usize) {
        let v = self.chosen[clique];
        let n = self.counts.len();
        let row = &self.bytes[v as usize * n..][..n];
        for (count, &is_adjacent) in self.counts.iter_mut().zip(row) {
            *count = count.wrapping_sub(is_adjacent);
        }
        self.conflicts.retain(|pair| !pair.contains(&clique));
        bits::remove(&mut self.inside, v);
    }

    /// One of the other members of `clique` with the fewest conflicts, at random.
    #[inline(always)]
    fn best_move(&mut self, clique: usize) -> Option<Move> {
        let current = self.chosen[clique];
        let first = self.starts[clique];
        let held = std::mem::replace(&mut self.counts[current as usize], u8::MAX);
        let counts = &self.counts[first as usize..self.starts[clique + 1] as usize];
        let least = counts.iter().copied().fold(u8::MAX, u8::min);
        let ties = counts.iter().filter(|&&count| count == least).count();
        let mut tied = (first..).zip(counts).filter(|&(_, &count)| count == least);
        let drawn = tied.nth(self.rng.usize(..ties)).map(|(v, _)| v);
        self.counts[current as usize] = held;
        drawn.filter(|&v| v != current).map(|vertex| Move {
            vertex,
            loss: i32::from(least) - i32::from(held),
        })
    }

    /// Replaces one end of a random conflict. That is the end that has not moved for longer, unless
    /// its move adds conflicts and the other has a better one. The clique that has just moved
    /// stays, so that no move is undone at once.
    #[inline(always)]
    fn make_move(&mut self) {
        let mut ends = self.conflicts[self.rng.usize(..self.conflicts.len())];
        ends.sort_unstable_by_key(|&clique| self.moved_at[clique]);
        let [older, younger] = ends;
        let mut best = self.best_move(older);
        let has_just_moved = self.moved_at[younger] == self.moves;
        if best.is_none_or(|own| own.loss > 0 && !has_just_moved)
            && let Some(other) = self.best_move(younger)
            && best.is_none_or(|own| other.loss < own.loss + i32::from(self.rng.bool()))
        {
            best = Some(other);
        }
        self.moves += 1;
        let mut vertex = best.map(|best| best.vertex);
        // With small cliques, the best moves can repeat in a cycle.
        if self.moves.is_multiple_of(MOVES_PER_JUMP.get()) {
            vertex = Some(self.rng.u32(self.starts[older]..self.starts[older + 1]));
        }
        if let Some(vertex) = vertex {
            self.vacate(self.clique_of[vertex as usize]);
            self.enter(vertex);
        }
    }

    /// Offers the set without one end of each conflict.
    #[cold]
    fn report(&self) {
        let names = self.chosen.iter().map(|&v| self.names[v as usize]);
        let mut order: Vec<(u8, Vertex)> = (self.chosen.iter())
            .map(|&v| self.counts[v as usize])
            .zip(names)
            .collect();
        order.sort_unstable();
        // First fit tests the edges itself, so a count that has wrapped cannot make the set unstable.
        let set = self.graph.first_fit(order.into_iter().map(|(_, v)| v));
        self.incumbent.offer(self.graph.weight_of(&set), || set);
    }

    /// A lower bound on the size of the largest stable set that it has found itself.
    pub fn best_size(&self) -> usize {
        self.chosen.len() - self.fewest_conflicts
    }

    /// Makes some moves. Returns whether `spend` still allows more, and there is a conflict left.
    pub fn run(&mut self, spend: Spend) -> bool {
        dispatch!(|isa| for _ in 0..MOVES_PER_RUN {
            if !self.conflicts.is_empty() {
                self.make_move();
            }
            if self.conflicts.len() < self.fewest_conflicts {
                self.fewest_conflicts = self.conflicts.len();
                self.report();
            }
        });
        let each = MOVE_WORK + self.graph.n() as Work / VERTICES_PER_WORK;
        spend(MOVES_PER_RUN * (each + self.conflicts.len() as Work)) && !self.conflicts.is_empty()
    }
}
