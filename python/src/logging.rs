//! The log, held until a Python thread collects it. So no thread of the solver ever waits for the
//! interpreter.

use std::sync::Mutex;

use log::{Level, LevelFilter, Log, Metadata, Record};
use pyo3::prelude::*;

use crate::task::lock;

/// The lines that wait, each with its level in Python's `logging`.
static LINES: Mutex<Vec<(i32, String)>> = Mutex::new(Vec::new());

fn python_level(level: Level) -> i32 {
    match level {
        Level::Error => 40,
        Level::Warn => 30,
        Level::Info => 20,
        Level::Debug => 10,
        Level::Trace => 5,
    }
}

struct Collector;

impl Log for Collector {
    fn enabled(&self, _: &Metadata) -> bool {
        true
    }

    fn log(&self, record: &Record) {
        let line = (python_level(record.level()), record.args().to_string());
        lock(&LINES).push(line);
    }

    fn flush(&self) {}
}

/// Starts to collect. A second call does nothing.
pub fn install() {
    log::set_logger(&Collector).ok();
}

/// Drops all later lines below `least`, a level of Python's `logging`.
#[pyfunction]
pub fn set_log_level(least: i32) {
    let wanted = Level::iter().filter(|&level| python_level(level) >= least);
    let filter = wanted.last().map(|level| level.to_level_filter());
    log::set_max_level(filter.unwrap_or(LevelFilter::Off));
}

/// The lines since the last call, each with its level.
#[pyfunction]
pub fn take_log() -> Vec<(i32, String)> {
    std::mem::take(&mut lock(&LINES))
}
