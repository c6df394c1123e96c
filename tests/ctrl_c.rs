//! Solves must leave the process's SIGINT handler as they found it. The handler belongs to the whole process,
//! so this is a test program of its own, with one test.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::mpsc::{self, Receiver, Sender};
use std::thread;

use stabsym::russcip::prelude::*;
use stabsym::russcip::{Event, EventMask, Eventhdlr, ProblemCreated, SCIPEventhdlr, Solving};
use stabsym::{Graph, Options, Settings};

fn installed_handler() -> libc::sighandler_t {
    // SAFETY: all zeros are a valid `sigaction`, and without a new action the call only reads.
    unsafe {
        let mut action: libc::sigaction = std::mem::zeroed();
        libc::sigaction(libc::SIGINT, std::ptr::null(), &mut action);
        action.sa_sigaction
    }
}

/// Holds a solve at its first node, until it is told to go on.
struct Pause {
    reached: Sender<()>,
    go_on: Receiver<()>,
}

impl Eventhdlr for Pause {
    fn get_type(&self) -> EventMask {
        EventMask::NODE_FOCUSED
    }

    fn execute(&mut self, _: Model<Solving>, _: SCIPEventhdlr, _: Event) {
        self.reached.send(()).ok();
        self.go_on.recv().ok();
    }
}

fn host_model() -> Model<ProblemCreated> {
    let ring = Graph::new(5, (0..5).map(|v| (v, (v + 1) % 5))).unwrap();
    let mut model = Model::default()
        .hide_output()
        .maximize()
        .set_param("presolving/maxrounds", 0);
    let x: Vec<_> = (0..5).map(|_| model.add(var().bin().obj(1.0))).collect();
    stabsym::add_stable_set(&mut model, &ring, &x).unwrap();
    model
}

/// Starts a host's solve on a new thread, and returns once it runs. Calling the result lets it end.
fn paused_solve() -> impl FnOnce() {
    let (reached, has_reached) = mpsc::channel();
    let (hold, go_on) = mpsc::channel();
    let solver = thread::spawn(move || {
        let mut model = host_model();
        model.include_eventhdlr("pause", "", Box::new(Pause { reached, go_on }));
        assert_eq!(model.solve().obj_val().round(), 2.0);
    });
    has_reached.recv().unwrap();
    move || {
        drop(hold);
        solver.join().unwrap();
    }
}

/// Whether the handler ever differs from `own` while the solver runs SCIP under settings that ask for SCIP's.
fn solver_replaces(own: libc::sighandler_t) -> bool {
    let settings = Settings::load("paper-default").unwrap();
    let options = Options::default().settings(settings.with("misc/catchctrlc = TRUE").unwrap());
    let side = 5;
    let edges = (0..side * side).flat_map(|v| {
        let right = v - v % side + (v + 1) % side;
        [(v, right), (v, (v + side) % (side * side))]
    });
    let torus = Graph::new(side * side, edges).unwrap();
    let done = AtomicBool::new(false);
    thread::scope(|scope| {
        let watcher = scope.spawn(|| {
            let mut replaced = false;
            while !done.load(Relaxed) {
                replaced |= installed_handler() != own;
                thread::yield_now();
            }
            replaced
        });
        let solution = stabsym::solve(&torus, &options);
        done.store(true, Relaxed);
        assert_eq!(solution.unwrap().value, 10);
        watcher.join().unwrap()
    })
}

#[test]
fn solves_leave_the_handler_as_they_found_it() {
    let own = installed_handler();

    // In the second round, the right to catch must have been given back.
    for _ in 0..2 {
        let end_first = paused_solve();
        assert_ne!(installed_handler(), own, "a lone model catches Ctrl-C");
        let end_second = paused_solve();
        end_first();
        end_second();
        assert_eq!(installed_handler(), own);
    }

    let models_of_one_thread = [host_model(), host_model()];
    for model in models_of_one_thread {
        assert!(model.param::<bool>("misc/catchctrlc"));
    }

    assert!(!solver_replaces(own));
}
