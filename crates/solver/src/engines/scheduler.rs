//! Shares a number of cores between workers, in slices of counted work.
//!
//! Every worker has a thread, but only as many run as there are cores to use. After each slice the
//! worker that is furthest behind its share goes next (stride scheduling, Waldspurger and Weihl).
//! With one core, the order depends on counted work alone.

use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};
use std::sync::{Condvar, Mutex, MutexGuard};
use std::time::{Duration, Instant};

use stabsym_base::error::{Error, Result};
use stabsym_base::threads::{self, lock};
use stabsym_base::tuning;
use stabsym_base::work::{MILLI, Work};

use crate::task::Context;

tuning! {
    /// Shorter time slices follow the shares more closely, and cost more thread switches.
    SLICE: Work = 4 * MILLI, "work";
}

/// One of the threads that share the cores.
pub trait Worker: Sync {
    /// Which of its engine's workers it is, counted from 0.
    fn number(&self) -> usize;
    /// Works until [`WorkerHandle::spend`] returns false, or until it has nothing more to do.
    fn work(&self, handle: &mut WorkerHandle) -> Result<()>;
    /// Its share of the cores, after a slice that has brought its work to `spent`.
    fn share(&self, spent: Work) -> f64;
}

#[derive(Clone, Copy, PartialEq)]
enum State {
    Waiting,
    Running,
    Done,
}

/// What the scheduler knows of one worker.
struct Slot {
    state: State,
    /// Σ work / share over its slices. The waiting worker with the least runs next.
    virtual_time: f64,
}

/// Who runs, and who waits.
struct Scheduler<'a> {
    slots: Mutex<Vec<Slot>>,
    wake_ups: Vec<Condvar>,
    failed: AtomicBool,
    /// The cores that it has taken beside the caller's.
    borrowed: AtomicUsize,
    context: &'a Context,
    finished: &'a (dyn Fn() -> bool + Sync),
}

impl Scheduler<'_> {
    /// Gives a free core to the waiting worker that is furthest behind.
    fn wake_next(&self, slots: &mut [Slot]) {
        let waiting = (0..slots.len()).filter(|&i| slots[i].state == State::Waiting);
        if let Some(next) =
            waiting.min_by(|&a, &b| slots[a].virtual_time.total_cmp(&slots[b].virtual_time))
        {
            slots[next].state = State::Running;
            self.wake_ups[next].notify_one();
        }
    }

    /// Puts the solve's spare cores to work. Some come free as other components are solved.
    fn use_spare_cores(&self, slots: &mut [Slot]) {
        let is_waiting = |slot: &Slot| slot.state == State::Waiting;
        while slots.iter().any(is_waiting) && self.context.borrow_core() {
            self.borrowed.fetch_add(1, Relaxed);
            self.wake_next(slots);
        }
    }

    fn wait(&self, slots: MutexGuard<Vec<Slot>>, slot: usize) {
        drop(self.wake_ups[slot].wait_while(slots, |slots| slots[slot].state != State::Running));
    }

    /// Marks the worker of `slot` as done, and passes its core on.
    fn leave(&self, slot: usize, failed: bool) {
        self.failed.fetch_or(failed, Relaxed);
        let mut slots = lock(&self.slots);
        let had_core = slots[slot].state == State::Running;
        slots[slot].state = State::Done;
        if had_core {
            self.wake_next(&mut slots);
        }
    }

    /// The body of the thread of `worker`.
    fn run_worker(&self, slot: usize, worker: &dyn Worker) -> Result<()> {
        self.wait(lock(&self.slots), slot);
        let mut handle = WorkerHandle {
            scheduler: self,
            worker,
            slot,
            spent: 0,
            slice_work: 0,
            clock: Instant::now(),
        };
        let mut result = Ok(());
        if handle.goes_on() {
            result = Error::catch(|| worker.work(&mut handle));
        }
        self.leave(slot, result.is_err());
        result
    }
}

/// A worker's link to the scheduler, through which it counts its work and is paused.
pub struct WorkerHandle<'a> {
    scheduler: &'a Scheduler<'a>,
    worker: &'a dyn Worker,
    slot: usize,
    spent: Work,
    /// The work of the current slice.
    slice_work: Work,
    /// When it started, plus the time that it has waited.
    clock: Instant,
}

impl WorkerHandle<'_> {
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

    /// Counts `work`, waits if its slice is over and another worker is further behind, and says whether to go on.
    pub fn spend(&mut self, work: Work) -> bool {
        self.spent += work;
        self.slice_work += work;
        self.scheduler.context.charge(work);
        if self.slice_work >= SLICE.get() {
            let share = self.worker.share(self.spent);
            debug_assert!(share > 0.0, "a share of {share} would never run");
            let slice = std::mem::take(&mut self.slice_work);
            self.queue(slice as f64 / share);
        }
        self.goes_on()
    }

    /// Lets each of the others do `work` first, at a share of 1, and says whether to go on.
    pub fn defer(&mut self, work: Work) -> bool {
        self.queue(work.max(SLICE.get()) as f64);
        self.goes_on()
    }

    /// Advances its virtual time by `virtual_time`, and waits for its next slice.
    fn queue(&mut self, virtual_time: f64) {
        if !self.goes_on() {
            return;
        }
        let since = Instant::now();
        let mut slots = lock(&self.scheduler.slots);
        slots[self.slot].virtual_time += virtual_time;
        slots[self.slot].state = State::Waiting;
        self.scheduler.wake_next(&mut slots);
        self.scheduler.use_spare_cores(&mut slots);
        self.scheduler.wait(slots, self.slot);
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
    let first_slot = |slot: usize| Slot {
        state: if slot == 0 {
            State::Running
        } else {
            State::Waiting
        },
        virtual_time: 0.0,
    };
    let scheduler = &Scheduler {
        slots: Mutex::new((0..workers.len()).map(first_slot).collect()),
        wake_ups: workers.iter().map(|_| Condvar::new()).collect(),
        failed: AtomicBool::new(false),
        borrowed: AtomicUsize::new(0),
        context,
        finished,
    };
    scheduler.use_spare_cores(&mut lock(&scheduler.slots));
    std::thread::scope(|scope| {
        let mut started = Vec::new();
        for (slot, worker) in workers.iter().enumerate() {
            let thread = threads::spawn(scope, depth, move || scheduler.run_worker(slot, worker));
            started.push(thread.inspect_err(|_| scheduler.leave(slot, true)));
        }
        let join = |thread: Result<_>| threads::join(thread?);
        let results: Vec<Result<()>> = started.into_iter().map(join).collect();
        context.return_cores(scheduler.borrowed.load(Relaxed));
        results.into_iter().collect()
    })
}
