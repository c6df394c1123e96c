//! The bridge to McKay and Piperno's Traces.
//!
//! Each call has a thread of its own. That gives it a large stack and fresh random numbers, and lets the
//! caller leave at once when it must stop. nauty's request to stop is process-wide, so a call that is
//! hit by another's request starts again.

use std::cell::RefCell;
use std::ffi::c_int;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use nauty_Traces_sys::{FALSE, NAUKILLED, Traces, TracesOptions, TracesStats, sparsegraph};

use super::{Halt, Moves};
use crate::graph::{Graph, Vertex};
use crate::native;

/// Generators that move more points than this in all are not worth their memory.
const MAX_MOVES: usize = 30_000_000;
const POLL: Duration = Duration::from_millis(10);

/// What Traces found.
#[derive(Default)]
pub struct Automorphisms {
    pub generators: Vec<Moves>,
    /// The group's order, roughly, as a mantissa and a power of ten.
    pub magnitude: (f64, i32),
    /// The vertices in canonical order, if that was asked for.
    order: Vec<Vertex>,
}

/// The number of abandoned calls that are still running.
static ABANDONED: Mutex<usize> = Mutex::new(0);

#[derive(PartialEq)]
enum State {
    Running,
    Abandoned,
    Finished,
}

thread_local! {
    static FOUND: RefCell<(Vec<Moves>, usize)> = RefCell::default();
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

fn count_abandoned(change: isize) {
    let mut count = lock(&ABANDONED);
    *count = count.saturating_add_signed(change);
    // SAFETY: this only sets a flag, which nauty declares volatile for this purpose.
    unsafe { native::stabsym_traces_kill(c_int::from(*count > 0)) }
}

unsafe extern "C" fn record(_count: c_int, images: *mut c_int, n: c_int) {
    // SAFETY: Traces passes a permutation of `n` points.
    let images = unsafe { std::slice::from_raw_parts(images, n as usize) };
    FOUND.with_borrow_mut(|(generators, moves)| {
        if *moves <= MAX_MOVES {
            let moved: Moves = (0..)
                .zip(images.iter().map(|&image| image as Vertex))
                .filter(|(v, u)| v != u)
                .collect();
            *moves += moved.len();
            generators.push(moved);
        }
    });
}

/// A coloured graph in the arrays that Traces reads.
struct Input {
    starts: Vec<usize>,
    degrees: Vec<c_int>,
    targets: Vec<c_int>,
    by_colour: Vec<c_int>,
    colour_goes_on: Vec<c_int>,
}

impl Input {
    fn new(graph: &Graph) -> Self {
        if graph.density() > 0.55 {
            return Self::new(&graph.complement());
        }
        let (mut starts, mut targets) =
            (Vec::new(), Vec::with_capacity(2 * graph.edge_count() + 1));
        for v in graph.vertices() {
            starts.push(targets.len());
            targets.extend(graph.neighbours(v).iter().map(|&u| u as c_int));
        }
        let mut by_colour: Vec<c_int> = (0..graph.n() as c_int).collect();
        let colour = |v: c_int| graph.weight(v as Vertex);
        by_colour.sort_by_key(|&v| colour(v));
        let colour_goes_on = by_colour
            .windows(2)
            .map(|w| c_int::from(colour(w[0]) == colour(w[1])))
            .chain([0])
            .collect();
        let degrees = graph.vertices().map(|v| graph.degree(v) as c_int).collect();
        Self {
            starts,
            degrees,
            targets,
            by_colour,
            colour_goes_on,
        }
    }

    /// One call of Traces; the error is its status.
    fn call(&mut self, canonical: bool) -> Result<Automorphisms, c_int> {
        let (n, arcs) = (self.starts.len(), self.targets.len());
        let view =
            |starts: &mut [usize], degrees: &mut [c_int], targets: &mut [c_int]| sparsegraph {
                nde: arcs,
                nv: n as c_int,
                v: starts.as_mut_ptr(),
                d: degrees.as_mut_ptr(),
                e: targets.as_mut_ptr(),
                w: std::ptr::null_mut(),
                vlen: starts.len(),
                dlen: degrees.len(),
                elen: targets.len(),
                wlen: 0,
            };
        let mut graph = view(&mut self.starts, &mut self.degrees, &mut self.targets);
        // Large enough that Traces never reallocates it.
        let size = |size: usize| if canonical { size + 1 } else { 0 };
        let mut room = (vec![0; size(n)], vec![0; size(n)], vec![0; size(arcs)]);
        let mut relabelled = view(&mut room.0, &mut room.1, &mut room.2);
        let (mut order, mut cells, mut orbits) = (
            self.by_colour.clone(),
            self.colour_goes_on.clone(),
            vec![0; n],
        );
        let mut options = TracesOptions {
            getcanon: canonical.into(),
            defaultptn: FALSE,
            userautomproc: Some(record),
            ..Default::default()
        };
        let mut stats = TracesStats::default();
        let relabelled = if canonical {
            &raw mut relabelled
        } else {
            std::ptr::null_mut()
        };
        // SAFETY: every array has the length that Traces is told, and outlives the call.
        unsafe {
            Traces(
                &mut graph,
                order.as_mut_ptr(),
                cells.as_mut_ptr(),
                orbits.as_mut_ptr(),
                &mut options,
                &mut stats,
                relabelled,
            );
            native::stabsym_traces_release();
        }
        let (generators, moves) = FOUND.take();
        if stats.errstatus != 0 || moves > MAX_MOVES {
            return Err(stats.errstatus);
        }
        let order = order.into_iter().map(|v| v as Vertex).collect();
        Ok(Automorphisms {
            generators,
            magnitude: (stats.grpsize1, stats.grpsize2),
            order,
        })
    }
}

fn run(graph: &Graph, canonical: bool, halt: Halt) -> Option<Automorphisms> {
    if graph.n() < 2 {
        return Some(Automorphisms {
            magnitude: (1.0, 0),
            order: graph.vertices().collect(),
            generators: Vec::new(),
        });
    }
    if halt() {
        return None;
    }
    let mut input = Input::new(graph);
    let state = Arc::new(Mutex::new(State::Running));
    let (sender, receiver) = mpsc::channel();
    let shared = Arc::clone(&state);
    let worker = std::thread::Builder::new()
        .name("traces".into())
        .stack_size((8 << 20) + 256 * graph.n());
    let worker = worker.spawn(move || {
        let mut result = input.call(canonical);
        while result
            .as_ref()
            .is_err_and(|&status| status == NAUKILLED as c_int)
            && *lock(&shared) == State::Running
        {
            std::thread::sleep(POLL);
            result = input.call(canonical);
        }
        if std::mem::replace(&mut *lock(&shared), State::Finished) == State::Abandoned {
            count_abandoned(-1);
        }
        sender.send(result).ok();
    });
    let worker = worker.ok()?;
    loop {
        match receiver.recv_timeout(POLL) {
            Err(RecvTimeoutError::Timeout) if !halt() => {}
            Err(_) => break,
            Ok(result) => return worker.join().ok().and(result.ok()),
        }
    }
    let mut state = lock(&state);
    if *state == State::Running {
        *state = State::Abandoned;
        count_abandoned(1);
    }
    None
}

/// Whether each generator keeps weights and edges. A wrong one would cost the optimum, and checking is cheap.
fn all_are_automorphisms(graph: &Graph, generators: &[Moves], halt: Halt) -> bool {
    let mut image: Vec<Vertex> = graph.vertices().collect();
    let mut seen_from = vec![Vertex::MAX; graph.n()];
    generators.iter().all(|moves| {
        moves.iter().for_each(|&(v, u)| image[v as usize] = u);
        let sound = moves.iter().all(|&(v, u)| {
            graph
                .neighbours(u)
                .iter()
                .for_each(|&x| seen_from[x as usize] = u);
            (graph.weight(v), graph.degree(v)) == (graph.weight(u), graph.degree(u))
                && graph
                    .neighbours(v)
                    .iter()
                    .all(|&x| seen_from[image[x as usize] as usize] == u)
        });
        moves.iter().for_each(|&(v, _)| image[v as usize] = v);
        sound && !halt()
    })
}

/// The automorphisms that keep weights, or `None` if `halt` or a limit came first.
pub fn automorphisms(graph: &Graph, halt: Halt) -> Option<Automorphisms> {
    run(graph, false, halt).filter(|found| all_are_automorphisms(graph, &found.generators, halt))
}

/// An order of the vertices in which isomorphic weighted graphs are equal.
pub fn canonical_order(graph: &Graph, halt: Halt) -> Option<Vec<Vertex>> {
    run(graph, true, halt).map(|found| found.order)
}
