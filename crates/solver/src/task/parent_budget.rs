//! A solve inside an engine of another solve, which pays for its work and keeps it waiting for turns.

use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::sync::mpsc::{self, Receiver, Sender};
use std::sync::{Arc, Mutex};

use crate::error::{Error, Result};
use crate::threads::{self, lock};
use crate::work::{MILLI, Spend, Work};

/// Work is passed on in amounts of at least this, since each takes two thread switches.
const BILL: Work = MILLI;

/// The inner solve's end of the link.
pub struct ParentBudget {
    unbilled: AtomicU64,
    link: Mutex<(Sender<Work>, Receiver<()>)>,
    /// Set once the outer engine will pay no more.
    pub has_refused: Arc<AtomicBool>,
}

impl ParentBudget {
    /// Counts `work`, and waits for as long as the outer engine does.
    pub fn charge(&self, work: Work) {
        if self.unbilled.fetch_add(work, Relaxed) + work < BILL {
            return;
        }
        let (bills, receipts) = &*lock(&self.link);
        let is_paid = bills.send(self.unbilled.swap(0, Relaxed)).is_ok() && receipts.recv().is_ok();
        self.has_refused.fetch_or(!is_paid, Relaxed);
    }
}

/// Runs `job` in a thread of its own, with a patron whose bills go to `spend`.
pub fn support(spend: Spend, job: impl FnOnce(ParentBudget) -> Result<()> + Send) -> Result<()> {
    let (bills, to_pay) = mpsc::channel();
    let (paid, receipts) = mpsc::channel();
    let parent_budget = ParentBudget {
        unbilled: AtomicU64::new(0),
        link: Mutex::new((bills, receipts)),
        has_refused: Arc::default(),
    };
    std::thread::scope(move |scope| {
        let thread = threads::spawn(scope, 0, || Error::catch(|| job(parent_budget)))?;
        for work in to_pay {
            if !spend(work) {
                break;
            }
            _ = paid.send(());
        }
        drop(paid);
        threads::join(thread)
    })
}
