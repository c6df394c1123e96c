//! The bridge to McKay and Piperno's Traces.
//!
//! A call on a large graph has a thread of its own, with a large stack. The caller watches its limits
//! meanwhile, and aborts the call when one is reached. The call then ends within one pass over the graph,
//! and frees all that it allocated; `traces_call.c` says how.

use std::borrow::Borrow;
use std::cell::{Cell, RefCell};
use std::ffi::{c_int, c_void};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;

use nauty_Traces_sys::{FALSE, TracesOptions, TracesStats, sparsegraph};
use stabsym_base::graph::{Graph, Vertex};
use stabsym_base::tuning;
use stabsym_base::work::{SECOND, Work};

use super::types::{Halt, Moves};
use crate::native;

tuning! {
    /// Traces gives up after this. More finds harder groups, and delays the search without one.
    TRACES_WORK: Work = 60 * SECOND, "work";
    /// It gets so many on top, since the nodes of a large, loose group are many and cheap.
    TRACES_NODES_PER_VERTEX: u64 = 16, "nodes per vertex";
}

/// Generators that move more points than this in all are not worth their memory.
const MAX_MOVES: usize = 30_000_000;
/// Above this density Traces gets the complement, which has the same group and fewer edges.
pub const MAX_DENSITY: f64 = 0.55;
/// Up to so many vertices, Traces runs on the caller's thread. Its nodes are then quick and its stack is
/// small, and starting a thread would take longer than most calls.
const MAX_VERTICES_WITHOUT_THREAD: usize = 256;
/// How often the waiting caller looks whether it must stop.
const POLL: Duration = Duration::from_millis(10);
const STACK_BYTES: usize = 8 << 20;
const STACK_BYTES_PER_VERTEX: usize = 256;

/// A group as Traces reports it.
#[derive(Clone, Debug)]
pub struct Generators {
    /// The generators.
    pub moves: Vec<Moves>,
    /// The group's order, roughly, as a mantissa and a power of ten.
    pub approximate_order: (f64, i32),
}

/// What Traces found.
pub struct Output {
    /// The automorphisms.
    pub group: Generators,
    /// The vertices in canonical order, if that was asked for.
    pub order: Vec<Vertex>,
}

/// The generators that the running call has reported so far.
#[derive(Default)]
struct Found {
    generators: Vec<Moves>,
    moves: usize,
}

impl Found {
    fn is_too_large(&self) -> bool {
        self.moves > MAX_MOVES
    }
}

thread_local! {
    /// Traces' callback has no argument for data of ours.
    static FOUND: RefCell<Found> = RefCell::default();
}

unsafe extern "C" fn record(_count: c_int, images: *mut c_int, n: c_int) {
    // SAFETY: Traces passes a permutation of `n` points.
    let images = unsafe { std::slice::from_raw_parts(images, n as usize) };
    FOUND.with_borrow_mut(|found| {
        if found.is_too_large() {
            return;
        }
        let pairs = (0..).zip(images.iter().map(|&image| image as Vertex));
        let moved: Moves = pairs.filter(|(v, image)| v != image).collect();
        found.moves += moved.len();
        found.generators.push(moved);
    });
}

unsafe extern "C" fn should_stop(halt: *mut c_void) -> c_int {
    // SAFETY: `Input::call` passes its `Halt`, which outlives the call.
    let halt = unsafe { *halt.cast::<Halt>() };
    c_int::from(halt() || FOUND.with_borrow(Found::is_too_large))
}

/// A coloured graph in the arrays that Traces reads.
struct Input {
    starts: Vec<usize>,
    degrees: Vec<c_int>,
    targets: Vec<c_int>,
    by_colour: Vec<c_int>,
    /// For each place in `by_colour`, whether the next vertex has the same colour.
    colour_goes_on: Vec<c_int>,
}

impl Input {
    /// The graph, with its weights as colours.
    fn new(graph: &Graph) -> Self {
        if graph.density() > MAX_DENSITY {
            return Self::new(&graph.complement());
        }
        let mut starts = Vec::with_capacity(graph.n());
        let mut targets = Vec::with_capacity(2 * graph.edge_count() + 1);
        for v in graph.vertices() {
            starts.push(targets.len());
            targets.extend(graph.neighbours(v).iter().map(|&u| u as c_int));
        }
        let colour = |v: c_int| graph.weight(v as Vertex);
        let mut by_colour: Vec<c_int> = (0..graph.n() as c_int).collect();
        by_colour.sort_by_key(|&v| colour(v));
        let colour_goes_on = by_colour
            .windows(2)
            .map(|pair| c_int::from(colour(pair[0]) == colour(pair[1])))
            .chain([0])
            .collect();
        Self {
            starts,
            degrees: graph.vertices().map(|v| graph.degree(v) as c_int).collect(),
            targets,
            by_colour,
            colour_goes_on,
        }
    }

    /// One call of Traces, on this thread. It asks `halt` at each node of its search tree, and reads
    /// `aborted` in each loop.
    fn call(mut self, canonical: bool, mut halt: Halt, aborted: &AtomicBool) -> Option<Output> {
        let n = self.starts.len();
        let mut graph = sparsegraph {
            nde: self.targets.len(),
            nv: n as c_int,
            v: self.starts.as_mut_ptr(),
            d: self.degrees.as_mut_ptr(),
            e: self.targets.as_mut_ptr(),
            w: std::ptr::null_mut(),
            vlen: n,
            dlen: n,
            elen: self.targets.len(),
            wlen: 0,
        };
        let mut options = TracesOptions {
            getcanon: canonical.into(),
            defaultptn: FALSE,
            userautomproc: Some(record),
            ..Default::default()
        };
        let mut order = self.by_colour;
        let mut orbits = vec![0; n];
        let mut stats = TracesStats::default();
        // SAFETY: every array has the length that Traces is told, and outlives the call. An abort jumps
        // out of C functions only, and never across a callback.
        unsafe {
            native::stabsym_traces(
                (&raw mut graph).cast(),
                order.as_mut_ptr(),
                self.colour_goes_on.as_mut_ptr(),
                orbits.as_mut_ptr(),
                (&raw mut options).cast(),
                (&raw mut stats).cast(),
                Some(should_stop),
                (&raw mut halt).cast(),
                aborted.as_ptr().cast(),
            );
        }
        let found = FOUND.take();
        if stats.errstatus != 0 || found.is_too_large() {
            return None;
        }
        Some(Output {
            group: Generators {
                moves: found.generators,
                approximate_order: (stats.grpsize1, stats.grpsize2),
            },
            order: order.into_iter().map(|v| v as Vertex).collect(),
        })
    }
}

/// The most nodes that Traces may visit on `graph`. Unlike a time, this ends every run alike.
fn node_budget(graph: &Graph) -> u64 {
    // A node refines a partition, which takes up to about one sweep over the graph.
    let work_per_node = (graph.n() + graph.edge_count()).max(1) as u64;
    TRACES_WORK.get() / work_per_node + TRACES_NODES_PER_VERTEX.get() * graph.n() as u64
}

/// Calls Traces; `None` if `halt` or `most_nodes` came first.
fn run(graph: &Graph, canonical: bool, most_nodes: u64, halt: Halt) -> Option<Output> {
    if graph.n() < 2 {
        return Some(Output {
            group: Generators {
                moves: Vec::new(),
                approximate_order: (1.0, 0),
            },
            order: graph.vertices().collect(),
        });
    }
    if halt() {
        return None;
    }
    let input = Input::new(graph);
    let nodes = Cell::new(0);
    let is_over_budget = move || nodes.replace(nodes.get() + 1) >= most_nodes;
    let can_stop = native::stabsym_traces_can_stop() != 0;
    let aborted = Arc::new(AtomicBool::new(false));
    if can_stop && graph.n() <= MAX_VERTICES_WITHOUT_THREAD {
        return input.call(canonical, &|| is_over_budget() || halt(), &aborted);
    }
    let seen_by_worker = Arc::clone(&aborted);
    // Nothing is sent. The channel closes when the call ends, and can be waited for with a timeout.
    let (running, ended) = mpsc::channel::<()>();
    let worker = std::thread::Builder::new()
        .name("traces".into())
        .stack_size(STACK_BYTES + STACK_BYTES_PER_VERTEX * graph.n())
        .spawn(move || {
            let _running = running;
            input.call(canonical, &is_over_budget, &seen_by_worker)
        })
        .ok()?;
    while ended.recv_timeout(POLL) == Err(RecvTimeoutError::Timeout) {
        if halt() {
            aborted.store(true, Relaxed);
            if can_stop {
                _ = worker.join();
            }
            return None;
        }
    }
    worker.join().ok().flatten()
}

/// Whether each generator keeps weights and edges. A wrong one would cost the optimum, and checking is cheap.
pub fn all_are_automorphisms(
    graph: &Graph,
    generators: impl IntoIterator<Item = impl Borrow<Moves>>,
    halt: Halt,
) -> bool {
    let mut image: Vec<Vertex> = graph.vertices().collect();
    let mut seen_from = vec![Vertex::MAX; graph.n()];
    for moves in generators {
        let moves = moves.borrow();
        for &(v, u) in moves {
            image[v as usize] = u;
        }
        for &(v, u) in moves {
            if graph.weight(v) != graph.weight(u) || graph.degree(v) != graph.degree(u) {
                return false;
            }
            for &x in graph.neighbours(u) {
                seen_from[x as usize] = u;
            }
            let edge_is_kept = |&x: &Vertex| seen_from[image[x as usize] as usize] == u;
            if !graph.neighbours(v).iter().all(edge_is_kept) {
                return false;
            }
        }
        for &(v, _) in moves {
            image[v as usize] = v;
        }
        if halt() {
            return false;
        }
    }
    true
}

/// The automorphisms that keep weights, or `None` if `halt` or a limit came first. If `canonical` is set,
/// the output also has an order of the vertices in which isomorphic weighted graphs are equal.
pub fn automorphisms(graph: &Graph, canonical: bool, halt: Halt) -> Option<Output> {
    let found = run(graph, canonical, node_budget(graph), halt);
    found.filter(|found| all_are_automorphisms(graph, &found.group.moves, halt))
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The Cartesian product of two cycles of length `side`. Its group has `8 * side * side` elements.
    fn torus(side: usize) -> Graph {
        let at = |row: usize, column: usize| (row % side) * side + column % side;
        let edges = (0..side * side).flat_map(|v| {
            let (row, column) = (v / side, v % side);
            [(v, at(row + 1, column)), (v, at(row, column + 1))]
        });
        Graph::new(side * side, edges).unwrap()
    }

    fn group_order(found: &Output) -> f64 {
        let (mantissa, exponent) = found.group.approximate_order;
        mantissa * 10f64.powi(exponent)
    }

    /// A call that is stopped at the node `last` of its search tree.
    fn call_up_to(graph: &Graph, canonical: bool, last: usize) -> Option<Output> {
        let nodes = Cell::new(0);
        let halt = || nodes.replace(nodes.get() + 1) == last;
        Input::new(graph).call(canonical, &halt, &AtomicBool::new(false))
    }

    /// A call that is aborted at the node `last`, which it notices in its next loop.
    fn call_aborted_at(graph: &Graph, canonical: bool, last: usize) -> Option<Output> {
        let (nodes, aborted) = (Cell::new(0), AtomicBool::new(false));
        let set_flag = || {
            assert!(!aborted.load(Relaxed), "the call got to another node");
            aborted.store(nodes.replace(nodes.get() + 1) == last, Relaxed);
            false
        };
        Input::new(graph).call(canonical, &set_flag, &aborted)
    }

    #[test]
    #[cfg(target_env = "gnu")]
    fn a_call_leaves_no_memory_behind_wherever_it_is_stopped() {
        if !stabsym_testing::is_alone_in_process() {
            return;
        }
        let allocated_bytes = || {
            // SAFETY: this only reads the allocator's counters.
            let counters = unsafe { libc::mallinfo() };
            counters.uordblks + counters.hblkhd
        };
        let graph = torus(60);
        let stop_at_each_node = || {
            for canonical in [false, true] {
                for call in [call_up_to, call_aborted_at] {
                    let stopped = |&last: &usize| call(&graph, canonical, last).is_none();
                    assert!((0..).take_while(stopped).count() >= 2);
                }
            }
        };
        // The first round fills the allocator's caches.
        stop_at_each_node();
        let before = allocated_bytes();
        for _ in 0..3 {
            stop_at_each_node();
        }
        // The smallest of Traces' arrays would be more.
        let growth = allocated_bytes() - before;
        assert!(growth < graph.n() as c_int, "{growth} bytes");
    }

    #[test]
    fn the_budget_ends_every_run_at_the_same_node() {
        let graph = torus(20);
        let is_enough = |&nodes: &u64| run(&graph, false, nodes, &|| false).is_some();
        let needed = [(); 3].map(|()| (0..).find(is_enough).unwrap());
        assert_eq!(needed, [needed[0]; 3]);
        assert!((1..node_budget(&graph)).contains(&needed[0]));
    }

    #[test]
    fn stopping_one_call_does_not_disturb_another() {
        let graph = torus(20);
        let stop_another_call = || {
            let other = || call_up_to(&graph, false, 0);
            let result = std::thread::scope(|scope| scope.spawn(other).join().unwrap());
            assert!(result.is_none());
            false
        };
        let found = Input::new(&graph).call(false, &stop_another_call, &AtomicBool::new(false));
        assert_eq!(group_order(&found.unwrap()), 3200.0);
    }

    #[test]
    fn a_call_does_not_depend_on_the_calls_before_it() {
        let graph = torus(4).shuffled(1).0;
        let generators = || automorphisms(&graph, false, &|| false).unwrap().group.moves;
        let on_a_new_thread = std::thread::scope(|scope| scope.spawn(generators).join().unwrap());
        for last in 0..2 {
            assert!(call_aborted_at(&torus(6), true, last).is_none());
            assert_eq!(generators(), on_a_new_thread);
        }
    }

    #[test]
    #[cfg(target_os = "linux")]
    fn no_thread_is_left_when_a_stopped_call_returns() {
        if !stabsym_testing::is_alone_in_process() {
            return;
        }
        // Traces needs gigabytes and hours for so many equal components.
        let (copy, copies) = (torus(3), 3000);
        let shifted = |first: usize| {
            copy.edges()
                .map(move |(u, v)| (first + u as usize, first + v as usize))
        };
        let graph = Graph::new(9 * copies, (0..copies).flat_map(|i| shifted(9 * i))).unwrap();
        let running = || {
            let threads = std::fs::read_dir("/proc/self/task").unwrap();
            let names =
                threads.filter_map(|thread| std::fs::read(thread.ok()?.path().join("comm")).ok());
            names.filter(|name| name == b"traces\n").count()
        };
        let polls = Cell::new(0);
        let halt = || polls.replace(polls.get() + running()) > 10;
        assert!(automorphisms(&graph, false, &halt).is_none());
        // The kernel lists a thread for a moment after it was joined.
        assert!((0..100).any(|_| {
            std::thread::sleep(POLL);
            running() == 0
        }));
    }
}
