//! The budget of a nested solve. Its work is charged to the calling engine, and it pauses when that
//! engine does.

use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::sync::mpsc::{self, Receiver, Sender};
use std::sync::{Arc, Mutex};

use stabsym_base::error::{Error, Result};
use stabsym_base::threads::{self, lock};
use stabsym_base::work::{MILLI, Spend, Work};

/// Work is passed on in amounts of at least this, since each takes two thread switches.
const MIN_CHARGE: Work = MILLI;

/// The nested solve's end of the link to the calling engine.
pub struct ParentBudget {
    uncharged: AtomicU64,
    /// Sends work to that engine, which answers once the solve may go on.
    link: Mutex<(Sender<Work>, Receiver<()>)>,
    /// Set once that engine allows no more work.
    pub has_refused: Arc<AtomicBool>,
}

impl ParentBudget {
    /// Counts `work`, and waits for as long as the calling engine does.
    pub fn charge(&self, work: Work) {
        if self.uncharged.fetch_add(work, Relaxed) + work < MIN_CHARGE {
            return;
        }
        let (charges, permits) = &*lock(&self.link);
        let may_go_on =
            charges.send(self.uncharged.swap(0, Relaxed)).is_ok() && permits.recv().is_ok();
        self.has_refused.fetch_or(!may_go_on, Relaxed);
    }
}

/// Runs `job` in a thread of its own, with a budget that passes its work on to `spend`.
pub fn run_charged(
    spend: Spend,
    job: impl FnOnce(ParentBudget) -> Result<()> + Send,
) -> Result<()> {
    let (charges, incoming) = mpsc::channel();
    let (permit, permits) = mpsc::channel();
    let parent_budget = ParentBudget {
        uncharged: AtomicU64::new(0),
        link: Mutex::new((charges, permits)),
        has_refused: Arc::default(),
    };
    std::thread::scope(move |scope| {
        let thread = threads::spawn(scope, 0, || Error::catch(|| job(parent_budget)))?;
        for work in incoming {
            if !spend(work) {
                break;
            }
            _ = permit.send(());
        }
        drop(permit);
        threads::join(thread)
    })
}
