//! Shares a number of cores between engines, in slices of counted work.
//!
//! Every engine has a thread, but only as many run as there are cores to use. After each slice the
//! engine that is furthest behind its share goes next (stride scheduling, Waldspurger and Weihl). With
//! one core, the order depends on counted work alone.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use super::{MILLI, Work};
use crate::error::{Error, Result};
use crate::threads;

const SLICE: Work = 4 * MILLI;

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

/// An engine: it runs until [`Turn::spend`] says no, or until it has nothing more to do.
pub type Engine<'a> = Box<dyn FnOnce(&mut Turn) -> Result<()> + Send + 'a>;

struct Rota<'a> {
    seats: Mutex<Vec<Seat>>,
    called: Vec<Condvar>,
    failed: AtomicBool,
    finished: &'a (dyn Fn() -> bool + Sync),
}

impl Rota<'_> {
    /// Gives a free core to the waiting engine that is furthest behind.
    fn call_next(&self, seats: &mut [Seat]) {
        let waiting = (0..seats.len()).filter(|&i| seats[i].state == State::Waiting);
        if let Some(next) = waiting.min_by(|&a, &b| seats[a].served.total_cmp(&seats[b].served)) {
            seats[next].state = State::Running;
            self.called[next].notify_one();
        }
    }

    fn seats(&self) -> MutexGuard<'_, Vec<Seat>> {
        self.seats.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn wait(&self, seats: MutexGuard<Vec<Seat>>, index: usize) {
        drop(self.called[index].wait_while(seats, |seats| seats[index].state != State::Running));
    }
}

/// An engine's handle on the cores.
pub struct Turn<'a> {
    rota: &'a Rota<'a>,
    index: usize,
    unbilled: Work,
    /// When it started, plus the time that it has waited.
    clock: Instant,
    /// All the work that this engine has done.
    pub spent: Work,
    /// Its claim on the cores, relative to the other engines'. It starts at 1.
    pub share: f64,
}

impl Turn<'_> {
    /// Counts `work`, waits if it is another engine's turn, and says whether to go on.
    pub fn spend(&mut self, work: Work) -> bool {
        self.spent += work;
        self.unbilled += work;
        if self.unbilled >= SLICE && self.goes_on() {
            let (mut seats, since) = (self.rota.seats(), Instant::now());
            seats[self.index].served += std::mem::take(&mut self.unbilled) as f64 / self.share;
            seats[self.index].state = State::Waiting;
            self.rota.call_next(&mut seats);
            self.rota.wait(seats, self.index);
            self.clock += since.elapsed();
        }
        self.goes_on()
    }

    /// Lets the others do `work` first, each at a share of 1.
    pub fn defer(&mut self, work: Work) -> bool {
        self.unbilled += SLICE.max((work as f64 * self.share) as Work);
        self.spend(0)
    }

    /// How long it has run. This is for the log, and decides nothing.
    pub fn time(&self) -> Duration {
        self.clock.elapsed()
    }

    /// Whether the engines should go on.
    pub fn goes_on(&self) -> bool {
        !self.rota.failed.load(Relaxed) && !(self.rota.finished)()
    }
}

/// Runs `engines` on `cores` cores until `finished` holds or all have returned. The first error ends them all.
/// Each has the stack for a search of `depth` vertices.
pub fn run<'a>(
    engines: Vec<Engine<'a>>,
    cores: usize,
    depth: usize,
    finished: &(dyn Fn() -> bool + Sync),
) -> Result<()> {
    let state = |index| {
        if index < cores {
            State::Running
        } else {
            State::Waiting
        }
    };
    let seats = Mutex::new(
        (0..engines.len())
            .map(|index| Seat {
                state: state(index),
                served: 0.0,
            })
            .collect(),
    );
    let rota = &Rota {
        seats,
        called: engines.iter().map(|_| Condvar::new()).collect(),
        failed: false.into(),
        finished,
    };
    let leave = &|index: usize, failed: bool| {
        rota.failed.fetch_or(failed, Relaxed);
        let mut seats = rota.seats();
        if std::mem::replace(&mut seats[index].state, State::Done) == State::Running {
            rota.call_next(&mut seats);
        }
    };
    std::thread::scope(|scope| {
        let start = |(index, engine): (usize, Engine<'a>)| {
            let body = move || {
                rota.wait(rota.seats(), index);
                let mut turn = Turn {
                    rota,
                    index,
                    unbilled: 0,
                    clock: Instant::now(),
                    spent: 0,
                    share: 1.0,
                };
                let result = if turn.goes_on() {
                    Error::catch(|| engine(&mut turn))
                } else {
                    Ok(())
                };
                leave(index, result.is_err());
                result
            };
            threads::spawn(scope, depth, body).inspect_err(|_| leave(index, true))
        };
        let started: Vec<_> = engines.into_iter().enumerate().map(start).collect();
        let results: Vec<_> = started
            .into_iter()
            .map(|thread| threads::join(thread?))
            .collect();
        results.into_iter().collect()
    })
}
