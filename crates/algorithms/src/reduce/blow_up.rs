//! Applies struction where it shrinks the graph, and then tries it where it does not.
//!
//! New vertices are often dominated, or are good centres themselves. So a struction that adds
//! vertices is followed by the rules that remove some, and is taken back unless the graph ends up
//! smaller (the cyclic blow-up of Gellner, Lamm, Schulz, Strash and Zaválnij).

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use stabsym_base::graph::{Graph, Vertex};
use stabsym_base::stop::Stop;
use stabsym_base::tuning;
use stabsym_base::work::{MILLI, Work};

use super::struction::Struction;
use super::trace::PassResult;
use super::undoable::Undoable;

tuning! {
    /// The most vertices that a trial struction may add. Larger trials are slower, and fail more
    /// often.
    MAX_GROWTH: isize = 40, "vertices";
    /// A larger graph gets trial structions only if the shrinking ones have removed enough of it.
    LARGE_VERTICES: usize = 20_000, "vertices";
    /// A large graph gets trials if the shrinking structions have removed one vertex in so many.
    VERTICES_PER_REMOVAL: usize = 20, "vertices";
    /// The budget of the trial structions before any has succeeded.
    FIRST_EFFORT: Work = 20 * MILLI, "work";
    /// Each vertex that the trials remove adds this to their budget.
    EFFORT_PER_REMOVAL: Work = MILLI, "work";
}

/// The stop signal is polled once in so many centres.
const CENTRES_PER_POLL: u64 = 256;
/// A struction's growth is the vertices that it adds less those that it removes. With at most this
/// growth, it shrinks the graph.
const SHRINKS: isize = -1;

struct Shrinker<'a> {
    graph: Undoable,
    struction: Struction,
    stop: &'a Stop,
    /// The centres to try, the one with the least growth first.
    candidates: BinaryHeap<Reverse<(isize, Vertex)>>,
    /// For each vertex, the growth in its latest entry in `candidates`. Other entries are stale.
    listed: Vec<Option<isize>>,
}

impl Shrinker<'_> {
    /// Applies the rules that shrink the graph, around every change.
    fn apply_shrinking_rules(&mut self) {
        let Self {
            graph, struction, ..
        } = self;
        for step in 1.. {
            let Some(centre) = graph.dequeue() else { break };
            if step % CENTRES_PER_POLL == 0 && self.stop.requested() {
                break;
            }
            if struction.load_neighbourhood(graph, centre)
                && !struction.remove_dominated(graph)
                && struction.plan(graph, SHRINKS).is_some()
            {
                struction.apply(graph);
            }
        }
    }

    /// Plans a struction at `centre`, and returns its growth if that is tolerable.
    fn plan(&mut self, centre: Vertex) -> Option<isize> {
        let Self {
            graph, struction, ..
        } = self;
        let is_possible = graph.weight(centre) > 0 && struction.load_neighbourhood(graph, centre);
        is_possible.then(|| struction.plan(graph, MAX_GROWTH.get()))?
    }

    /// Brings the entries of `centres` among the candidates up to date.
    fn list(&mut self, mut centres: Vec<Vertex>) {
        centres.sort_unstable();
        centres.dedup();
        self.listed.resize(self.graph.n(), None);
        for centre in centres {
            let growth = self.plan(centre);
            let before = std::mem::replace(&mut self.listed[centre as usize], growth);
            if let Some(growth) = growth.filter(|_| growth != before) {
                self.candidates.push(Reverse((growth, centre)));
            }
        }
    }

    /// Tries a struction at `centre`, and keeps it if the graph ends up smaller.
    fn try_at(&mut self, centre: Vertex) {
        if self.plan(centre).is_none() {
            return;
        }
        let before = self.graph.size();
        let checkpoint = self.graph.checkpoint();
        self.struction.apply(&mut self.graph);
        self.apply_shrinking_rules();
        if self.graph.size() < before {
            self.list(self.graph.touched().collect());
        } else {
            self.graph.restore(checkpoint);
        }
    }

    /// Tries centres within a budget of work that grows with each vertex removed.
    fn blow_up(&mut self) {
        let first_size = self.graph.size().vertices;
        self.list((0..self.graph.n() as Vertex).collect());
        let first_work = self.graph.work;
        while let Some(Reverse((growth, centre))) = self.candidates.pop() {
            let removed = (first_size - self.graph.size().vertices) as Work;
            let allowed = FIRST_EFFORT.get() + EFFORT_PER_REMOVAL.get() * removed;
            if self.graph.work - first_work > allowed || self.stop.requested() {
                break;
            }
            let entry = &mut self.listed[centre as usize];
            if entry.take_if(|listed| *listed == growth).is_some() {
                self.try_at(centre);
            }
        }
    }
}

/// What struction makes of `graph`, if that has fewer vertices. Only with `may_grow` does it try
/// the structions that add some.
pub fn shrink(graph: &Graph, may_grow: bool, stop: &Stop) -> Option<PassResult> {
    let mut shrinker = Shrinker {
        graph: Undoable::new(graph),
        struction: Struction::default(),
        stop,
        candidates: BinaryHeap::new(),
        listed: Vec::new(),
    };
    shrinker.apply_shrinking_rules();
    let removed = graph.n() - shrinker.graph.size().vertices;
    let is_yielding = removed * VERTICES_PER_REMOVAL.get() >= graph.n();
    if may_grow && (is_yielding || graph.n() <= LARGE_VERTICES.get()) {
        shrinker.blow_up();
    }
    let is_smaller = shrinker.graph.size().vertices < graph.n();
    is_smaller.then(|| shrinker.graph.finish())
}
