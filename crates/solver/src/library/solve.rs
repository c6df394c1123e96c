//! Solving an instance on another thread, with progress reports on the caller's thread.

use std::ops::ControlFlow;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::{Duration, Instant};

use stabsym_base::decimal::Decimal;
use stabsym_base::error::Result;
use stabsym_base::graph::{Vertex, Weight};
use stabsym_base::stop::GRACE;
use stabsym_base::supervisor;

use super::outcome::Outcome;
use super::rounding;
use crate::instance::Instance;
use crate::solver::{Run, restriction};
use crate::task::{Options, Problem, Status};

/// A solve that is under way. [`Instance::solve`] shows it to its callback.
///
/// ```
/// # use stabsym_solver as stabsym;
/// use std::ops::ControlFlow;
/// use stabsym::{Options, Status};
///
/// let code = stabsym::read("instances/1et.256.col", &Default::default())?;
/// let mut saved = None;
/// let outcome = code.solve(&Options::default(), |progress| {
///     let done = progress.fraction_done().unwrap_or(0.0);
///     println!("{} to {}, {} nodes, {done:.2} done", progress.value(), progress.bound(), progress.nodes());
///     if progress.value() < 45.into() && !progress.is_late() {
///         return ControlFlow::Continue(());
///     }
///     saved = progress.outcome().ok();
///     ControlFlow::Break(())
/// })?;
/// assert!(outcome.value >= 45.into());
/// assert!(outcome.status == Status::Optimal || saved.is_some_and(|saved| saved.value <= outcome.value));
/// # Ok::<(), stabsym::Error>(())
/// ```
pub struct Progress<'a> {
    instance: &'a Instance,
    problem: Problem,
    cutoff: Option<Decimal>,
    run: &'a Run<'a>,
    /// How long ago the solve was asked to stop; zero if it was not.
    overdue: Duration,
}

impl Progress<'_> {
    /// The weight of the best set so far. If the weights had to be rounded, this is rounded too.
    pub fn value(&self) -> Decimal {
        self.instance.decimal(self.run.progress().0)
    }

    /// No set is better than this.
    pub fn bound(&self) -> Decimal {
        rounding::true_bound(self.instance, self.problem, self.run.progress().1)
    }

    /// The nodes of all search trees so far.
    pub fn nodes(&self) -> u64 {
        self.run.figures().nodes
    }

    /// A rough estimate of how much of the current search tree is done, from 0 to 1.
    pub fn fraction_done(&self) -> Option<f64> {
        self.run.figures().fraction_done
    }

    /// Whether the solve should have stopped 0.3 s ago, and is still in a step that cannot be cut
    /// short. A caller in a hurry can take [`Self::outcome`] now.
    pub fn is_late(&self) -> bool {
        self.overdue > GRACE
    }

    /// How long ago the solve was asked to stop; zero if it was not.
    #[doc(hidden)]
    pub fn overdue(&self) -> Duration {
        self.overdue
    }

    /// The result as it would be if the solve ended now. This takes a pass over the graph.
    ///
    /// # Errors
    /// [`Error::Internal`] if the set fails its check.
    pub fn outcome(&self) -> Result<Outcome> {
        self.outcome_with(None)
    }

    /// The result, with the set that is `confirmed` as optimal if there is one.
    fn outcome_with(&self, confirmed: Option<Vec<Vertex>>) -> Result<Outcome> {
        let mut answer = self.run.answer()?;
        let is_confirmed = confirmed.is_some();
        answer.set = confirmed.unwrap_or(answer.set);
        let mut outcome = Outcome::new(self.instance, self.problem, &answer, self.run.figures());
        if self.instance.unrounded.is_none() {
            let show = |&weight: &Weight| self.instance.decimal(weight).to_string();
            outcome.argument = self.run.argument(&show);
        }
        if is_confirmed {
            outcome = outcome.confirmed();
        }
        Ok(outcome.with_cutoff(self.problem, self.cutoff.as_ref()))
    }
}

/// The flag by which the callback stops the solve. A panic in the callback sets it too.
#[derive(Default)]
struct Stopper(Arc<AtomicBool>);

impl Stopper {
    fn stop(&self) {
        self.0.store(true, Relaxed);
    }
}

impl Drop for Stopper {
    fn drop(&mut self) {
        // A solve that has ended by itself must not count as interrupted.
        if std::thread::panicking() {
            self.stop();
        }
    }
}

/// Solves. If the weights were rounded, returns a set that is proven optimal for the given ones,
/// where it can.
fn search(run: &Run, instance: &Instance, options: &Options) -> Result<Option<Vec<Vertex>>> {
    let started = Instant::now();
    run.solve()?;
    if instance.unrounded.is_none() {
        return Ok(None);
    }
    let answer = run.answer()?;
    if answer.status != Status::Optimal {
        return Ok(None);
    }
    rounding::confirm(instance, options, answer.set, started.elapsed())
}

impl Instance {
    /// Solves exactly, unless a limit in `options` comes first or `watch` breaks.
    ///
    /// `watch` is called on this thread about every 10 ms, so a quick solve never calls it. A
    /// cutoff, the value and the bound are all on the scale of the instance's own weights.
    ///
    /// ```
    /// # use stabsym_solver as stabsym;
    /// use std::ops::ControlFlow::Continue;
    /// use stabsym::{Instance, Options, Status};
    ///
    /// let path = Instance::from_edges(3, [(0, 1), (1, 2)])?.with_weights([0.1, 0.25, 0.2])?;
    /// let outcome = path.solve(&Options::default(), |_| Continue(()))?;
    /// assert_eq!((outcome.status, outcome.vertices), (Status::Optimal, vec![0, 2]));
    /// assert_eq!(outcome.value.to_string(), "0.3");
    /// # Ok::<(), stabsym::Error>(())
    /// ```
    ///
    /// # Errors
    /// As for [`solve`](crate::solve), with the vertices called by their ids.
    pub fn solve(
        &self,
        options: &Options,
        mut watch: impl FnMut(&Progress) -> ControlFlow<()>,
    ) -> Result<Outcome> {
        let problem = options.problem;
        let cutoff = options.given_cutoff();
        let in_units = |cutoff| rounding::solver_cutoff(self, problem, cutoff);
        let stopper = Stopper::default();
        let options = &Options {
            cutoff: cutoff.as_ref().map(in_units),
            decimal_cutoff: None,
            ..options.started_on(self).interrupt(Arc::clone(&stopper.0))
        };
        if options.is_restricted() {
            restriction::check(&self.graph, options, &|v| self.labels.of(v).to_string())?;
            rounding::check_restriction(self, options)?;
        }
        let run = &Run::new(&self.graph, options)?;
        let mut progress = Progress {
            instance: self,
            problem,
            cutoff,
            run,
            overdue: Duration::ZERO,
        };
        let shown = &mut progress;
        // The closure owns `stopper`, so a panic in `watch` stops the solve before it is waited for.
        let tick = move |overdue| {
            shown.overdue = overdue;
            if watch(shown).is_break() {
                stopper.stop();
            }
        };
        let confirmed = supervisor::run(run.stop(), || search(run, self, options), tick)?;
        progress.outcome_with(confirmed)
    }
}
