//! The interface between the schedule and an engine.

use stabsym_algorithms::search::tree::Subtree;
use stabsym_base::error::Result;

use super::scheduler::WorkerHandle;
use super::snapshot::{EngineSnapshot, Report};

/// The share that others are measured against.
pub const FAIR_SHARE: f64 = 1.0;

/// Whether an engine suits a component.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fit {
    /// It cannot take the component.
    No,
    /// It can take the component, but is unlikely to win. It runs only if it is forced, or if no
    /// other engine can prove the optimum.
    Unlikely,
    /// It may win.
    Yes,
}

impl Fit {
    /// [`Fit::Yes`] if `suits`, and else [`Fit::No`].
    pub fn only_if(suits: bool) -> Self {
        if suits { Self::Yes } else { Self::No }
    }

    /// [`Fit::Yes`] if `may_win`, and else [`Fit::Unlikely`].
    pub fn likely_if(may_win: bool) -> Self {
        if may_win { Self::Yes } else { Self::Unlikely }
    }
}

/// One way to work on a component.
///
/// An engine is made for every component, so making one must be cheap: the setting up belongs in
/// [`Engine::work`]. Its sets and bounds go to the component's incumbent as soon as it has them.
pub trait Engine: Sync {
    /// Whether it suits the component. The schedule, not the engine, looks at its switch.
    fn fit(&self) -> Fit;

    /// Works for as long as `handle` allows, or until it has nothing more to do.
    ///
    /// It must pass all its work to [`WorkerHandle::spend`], about once a millisecond or more often. That
    /// call is where it waits while other engines run, so its state can stay on its stack.
    fn work(&self, handle: &mut WorkerHandle) -> Result<()>;

    /// The share of the cores that it wants now, which is positive. Only the ratios of shares matter.
    fn share(&self, snapshot: &EngineSnapshot) -> f64;

    /// Its bound and its statistics so far.
    fn report(&self) -> Report;

    /// How many threads call [`Engine::work`]. Each has a share of its own.
    fn workers(&self) -> usize {
        1
    }

    /// Whether it is the engine that the input's advice gives a head start.
    fn is_advised(&self) -> bool {
        false
    }

    /// After a stop, subtrees that hold every set above the target, if it got far enough to keep them.
    fn remainder(&self) -> Option<Vec<Subtree>> {
        None
    }
}
