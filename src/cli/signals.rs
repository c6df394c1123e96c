//! Ctrl-C, SIGTERM and SIGHUP.
//!
//! They end the process as they do any other, after its unfinished files are removed. A command that
//! can stop by itself calls [`catch`], and then they only set a flag.

use std::ffi::c_int;
use std::io;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::SeqCst};
use std::sync::{Arc, LazyLock};
use std::time::{Duration, Instant};

use signal_hook::consts::{SIGHUP, SIGINT, SIGTERM, SIGXFSZ};
use signal_hook::iterator::Signals;
use signal_hook::{flag, low_level};
use stabsym_base::error::{Error, Result};
use stabsym_formats::atomic;

const SIGNALS: [c_int; 3] = [SIGINT, SIGTERM, SIGHUP];
/// A Ctrl-C that comes this long after another ends any command. Sooner it may be an echo, since
/// programs such as `timeout` signal both their child and its process group.
const REPEAT_DELAY: Duration = Duration::from_secs(1);

static ARE_CAUGHT: AtomicBool = AtomicBool::new(false);
/// The number of the last signal that was caught, or 0.
static LAST_CAUGHT: LazyLock<Arc<AtomicUsize>> = LazyLock::new(Arc::default);

fn failure(error: io::Error) -> Error {
    Error::Invalid(format!("cannot listen for signals: {error}"))
}

/// Whether the process was started with `signal` ignored, as `nohup` does with SIGHUP.
fn is_ignored(signal: c_int) -> bool {
    // SAFETY: all zeros are a valid `sigaction`, and without a new action the call only reads.
    unsafe {
        let mut action: libc::sigaction = std::mem::zeroed();
        libc::sigaction(signal, std::ptr::null(), &mut action);
        action.sa_sigaction == libc::SIG_IGN
    }
}

fn die_of(signal: c_int) {
    atomic::remove_drafts();
    low_level::emulate_default_handler(signal).ok();
}

/// Starts the thread that ends the process at a signal. A handler could not remove files safely.
pub fn listen() -> Result<()> {
    // With any handler, a write past `ulimit -f` fails with an error, and does not kill the process.
    flag::register(SIGXFSZ, Arc::default()).map_err(failure)?;
    let heard = SIGNALS.into_iter().filter(|&signal| !is_ignored(signal));
    let mut signals = Signals::new(heard).map_err(failure)?;
    let listener = move || {
        let mut first_ctrl_c: Option<Instant> = None;
        for signal in &mut signals {
            let is_repeated = signal == SIGINT
                && first_ctrl_c.get_or_insert_with(Instant::now).elapsed() > REPEAT_DELAY;
            if is_repeated || !ARE_CAUGHT.load(SeqCst) {
                die_of(signal);
            }
        }
    };
    let thread = std::thread::Builder::new().spawn(listener);
    thread.map(drop).map_err(failure)
}

/// From now on, signals set the returned flag and leave the process alive.
pub fn catch() -> Result<Arc<AtomicBool>> {
    let is_signalled = Arc::default();
    for signal in SIGNALS {
        // A script's background jobs ignore SIGINT too, but `kill -INT` must still stop a solve.
        if signal == SIGHUP && is_ignored(signal) {
            continue;
        }
        flag::register_usize(signal, Arc::clone(&LAST_CAUGHT), signal as usize).map_err(failure)?;
        flag::register(signal, Arc::clone(&is_signalled)).map_err(failure)?;
    }
    ARE_CAUGHT.store(true, SeqCst);
    Ok(is_signalled)
}

/// Ends the process by the signal that was caught, if one was, so that a calling shell stops too.
pub fn die_of_caught() {
    match LAST_CAUGHT.load(SeqCst) {
        0 => {}
        signal => die_of(signal as c_int),
    }
}
