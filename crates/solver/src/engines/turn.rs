//! Shares a number of cores between workers, in slices of counted work.
//!
//! Every worker has a thread, but only as many run as there are cores to use. After each slice the
//! worker that is furthest behind its share goes next (stride scheduling, Waldspurger and Weihl).
//! With one core, the order depends on counted work alone.

use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};
use std::sync::{Condvar, Mutex, MutexGuard};
use std::time::{Duration, Instant};

use crate::error::{Error, Result};
use crate::task::Context;
use crate::threads::{self, lock};
use crate::tuning;
use crate::work::{MILLI, Work};

tuning! {
    /// Shorter turns follow the shares more closely, and cost more thread switches.
    SLICE: Work = 4 * MILLI, "work";
}

/// One of the threads that take turns.
pub trait Worker: Sync {
    /// Which of its engine's workers it is, counted from 0.
    fn number(&self) -> usize;
    /// Works until [`Turn::spend`] says no, or until it has nothing more to do.
    fn work(&self, turn: &mut Turn) -> Result<()>;
    /// Its share of the cores, after a slice that has brought its work to `spent`.
    fn share(&self, spent: Work) -> f64;
}

#[derive(Clone, Copy, PartialEq)]
enum State {
    Waiting,
    Running,
    Done,
}

struct Seat {
    state: State,
    /// Work done, divided by the share at the time.
    served: f64,
}

/// Who runs, and who waits.
struct Scheduler<'a> {
    seats: Mutex<Vec<Seat>>,
    called: Vec<Condvar>,
    failed: AtomicBool,
    /// The cores that it has taken beside the caller's.
    borrowed: AtomicUsize,
    context: &'a Context,
    finished: &'a (dyn Fn() -> bool + Sync),
}

impl Scheduler<'_> {
    /// Gives a free core to the waiting worker that is furthest behind.
    fn call_next(&self, seats: &mut [Seat]) {
        let waiting = (0..seats.len()).filter(|&i| seats[i].state == State::Waiting);
        if let Some(next) = waiting.min_by(|&a, &b| seats[a].served.total_cmp(&seats[b].served)) {
            seats[next].state = State::Running;
            self.called[next].notify_one();
        }
    }

    /// Puts the solve's spare cores to work. Some come free as other components are solved.
    fn call_more(&self, seats: &mut [Seat]) {
        let is_waiting = |seat: &Seat| seat.state == State::Waiting;
        while seats.iter().any(is_waiting) && self.context.borrow_core() {
            self.borrowed.fetch_add(1, Relaxed);
            self.call_next(seats);
        }
    }

    fn wait(&self, seats: MutexGuard<Vec<Seat>>, seat: usize) {
        drop(self.called[seat].wait_while(seats, |seats| seats[seat].state != State::Running));
    }

    /// Gives up `seat` for good.
    fn leave(&self, seat: usize, failed: bool) {
        self.failed.fetch_or(failed, Relaxed);
        let mut seats = lock(&self.seats);
        let had_core = seats[seat].state == State::Running;
        seats[seat].state = State::Done;
        if had_core {
            self.call_next(&mut seats);
        }
    }

    /// The life of the thread of `worker`.
    fn attend(&self, seat: usize, worker: &dyn Worker) -> Result<()> {
        self.wait(lock(&self.seats), seat);
        let mut turn = Turn {
            scheduler: self,
            worker,
            seat,
            spent: 0,
            unbilled: 0,
            clock: Instant::now(),
        };
        let mut result = Ok(());
        if turn.goes_on() {
            result = Error::catch(|| worker.work(&mut turn));
        }
        self.leave(seat, result.is_err());
        result
    }
}

/// A worker's handle on the cores.
pub struct Turn<'a> {
    scheduler: &'a Scheduler<'a>,
    worker: &'a dyn Worker,
    seat: usize,
    spent: Work,
    /// The work of the current slice.
    unbilled: Work,
    /// When it started, plus the time that it has waited.
    clock: Instant,
}

impl Turn<'_> {
    /// Which of its engine's workers this is, counted from 0.
    pub fn worker(&self) -> usize {
        self.worker.number()
    }

    /// All the work that it has done.
    pub fn spent(&self) -> Work {
        self.spent
    }

    /// How long it has run. This is for the log, and decides nothing.
    pub fn time(&self) -> Duration {
        self.clock.elapsed()
    }

    /// Whether the engines should go on.
    pub fn goes_on(&self) -> bool {
        let scheduler = self.scheduler;
        !(scheduler.failed.load(Relaxed)
            || (scheduler.finished)()
            || scheduler.context.stop.requested())
    }

    /// Counts `work`, waits if it is another worker's turn, and says whether to go on.
    pub fn spend(&mut self, work: Work) -> bool {
        self.spent += work;
        self.unbilled += work;
        self.scheduler.context.charge(work);
        if self.unbilled >= SLICE.get() {
            let share = self.worker.share(self.spent);
            debug_assert!(share > 0.0, "a share of {share} would never get a turn");
            let slice = std::mem::take(&mut self.unbilled);
            self.queue(slice as f64 / share);
        }
        self.goes_on()
    }

    /// Lets each of the others do `work` first, at a share of 1, and says whether to go on.
    pub fn defer(&mut self, work: Work) -> bool {
        self.queue(work.max(SLICE.get()) as f64);
        self.goes_on()
    }

    /// Moves back in the queue by `served`, and waits for the next turn.
    fn queue(&mut self, served: f64) {
        if !self.goes_on() {
            return;
        }
        let since = Instant::now();
        let mut seats = lock(&self.scheduler.seats);
        seats[self.seat].served += served;
        seats[self.seat].state = State::Waiting;
        self.scheduler.call_next(&mut seats);
        self.scheduler.call_more(&mut seats);
        self.scheduler.wait(seats, self.seat);
        self.clock += since.elapsed();
    }
}

/// Runs `workers` on the caller's core and any spare ones until `finished` holds, the solve is stopped, or all have
/// returned. The first error ends them all. Each has the stack for a search of `depth` vertices.
pub fn run(
    workers: &[impl Worker],
    context: &Context,
    depth: usize,
    finished: &(dyn Fn() -> bool + Sync),
) -> Result<()> {
    let first_seat = |seat: usize| Seat {
        state: if seat == 0 {
            State::Running
        } else {
            State::Waiting
        },
        served: 0.0,
    };
    let scheduler = &Scheduler {
        seats: Mutex::new((0..workers.len()).map(first_seat).collect()),
        called: workers.iter().map(|_| Condvar::new()).collect(),
        failed: AtomicBool::new(false),
        borrowed: AtomicUsize::new(0),
        context,
        finished,
    };
    scheduler.call_more(&mut lock(&scheduler.seats));
    std::thread::scope(|scope| {
        let mut started = Vec::new();
        for (seat, worker) in workers.iter().enumerate() {
            let thread = threads::spawn(scope, depth, move || scheduler.attend(seat, worker));
            started.push(thread.inspect_err(|_| scheduler.leave(seat, true)));
        }
        let join = |thread: Result<_>| threads::join(thread?);
        let results: Vec<Result<()>> = started.into_iter().map(join).collect();
        context.return_cores(scheduler.borrowed.load(Relaxed));
        results.into_iter().collect()
    })
}
