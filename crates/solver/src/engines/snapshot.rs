//! Each engine's report, and the snapshot of all reports from which an engine computes its share.
//!
//! The formulas of the shares use three terms:
//! - `nearness`, from 0 to 1, is [`Forecast::nearness`] of the engine that expects to end first.
//! - `yield` is [`EngineSnapshot::yield_factor`], by which the others give way to that engine.
//! - `decay` is [`decay`], for an engine that wins early or not at all.

use stabsym_base::graph::Weight;
use stabsym_base::tuning;
use stabsym_base::work::Work;

use crate::task::component::DENSE;

tuning! {
    /// The nearness before the first estimate. More lets the search start with less competition.
    FIRST_NEARNESS: f64 = 0.5, "nearness";
    /// An end is within reach, at nearness 1, if the work left is at most so many times the work
    /// done.
    REACH: f64 = 20.0, "factor";
    /// The nearness is 0 this far beyond reach. More keeps the other engines waiting on huge trees.
    DECADES: f64 = 3.0, "powers of ten";
    /// Forecasts count fully up to this depth of the search tree, and less in a deeper one.
    RELIABLE_DEPTH: f64 = 40.0, "vertices of mean weight";
    /// In a dense graph, where the other engines seldom win, forecasts count for at least this much.
    MIN_RELIABILITY_IF_DENSE: f64 = 0.8, "fraction";
    /// An engine that gives way to a near end keeps this much of its share, as the forecast may be
    /// false.
    MIN_YIELD_FACTOR: f64 = 0.1, "fraction";
}

/// How far an engine is from its end.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Forecast {
    /// It has no way to tell.
    #[default]
    Never,
    /// It cannot tell yet.
    Pending,
    /// It has an estimate.
    Estimate {
        /// The work that it has done.
        done: f64,
        /// The work that it has left.
        left: f64,
    },
}

/// What an engine says of itself.
#[derive(Clone, Copy, Debug, Default)]
pub struct Report {
    /// The best bound that it has proven itself.
    pub bound: Option<Weight>,
    /// The nodes that it has visited.
    pub nodes: u64,
    /// How far it is from its end.
    pub forecast: Forecast,
    /// How close its LP bound is to the best set, from 0 to 1; 0 for an engine without an LP.
    pub lp_closeness: f64,
}

/// A snapshot of how the engines are doing, for one worker that is asked for its share.
#[derive(Clone, Copy, Debug)]
pub struct EngineSnapshot {
    /// Which of its engine's workers is asked, counted from 0.
    pub worker: usize,
    /// The work that this worker has done.
    pub spent: Work,
    /// 1 if some engine should end soon, falling to 0 as the forecasts get out of reach.
    pub nearness: f64,
    /// The greatest [`Report::lp_closeness`] of any engine.
    pub lp_closeness: f64,
}

impl Forecast {
    /// How near the end is: 1 − log₁₀(left / reach) / `DECADES`, kept between 0 and 1.
    pub fn nearness(self) -> f64 {
        match self {
            Self::Never => 0.0,
            Self::Pending => FIRST_NEARNESS.get(),
            Self::Estimate { done, left } => {
                let reach = REACH.get() * done.max(1.0);
                let decades_beyond = (left / reach).log10();
                (1.0 - decades_beyond / DECADES.get()).clamp(0.0, 1.0)
            }
        }
    }

    /// The fraction of the work that is done, if there is an estimate.
    pub fn fraction_done(self) -> Option<f64> {
        match self {
            Self::Estimate { done, left } => Some(done / (done + left)),
            _ => None,
        }
    }
}

impl EngineSnapshot {
    /// Sums up `reports`, whose forecasts count for the fraction `reliability`.
    pub fn new(worker: usize, spent: Work, reports: &[Report], reliability: f64) -> Self {
        let nearnesses = reports.iter().map(|report| report.forecast.nearness());
        let closenesses = reports.iter().map(|report| report.lp_closeness);
        Self {
            worker,
            spent,
            nearness: reliability * nearnesses.fold(0.0, f64::max),
            lp_closeness: closenesses.fold(0.0, f64::max),
        }
    }

    /// 1 + `MIN_YIELD_FACTOR` − nearness, which is small while some engine should end soon.
    pub fn yield_factor(&self) -> f64 {
        1.0 + MIN_YIELD_FACTOR.get() - self.nearness
    }

    /// [`decay`] of this worker's work.
    pub fn decay(&self, half_life: Work) -> f64 {
        decay(self.spent, half_life)
    }
}

/// How far forecasts are believed in a graph of this `density`, whose best set so far has about
/// `depth` vertices.
///
/// A forecast comes from random paths down a search tree. In a deep tree these tend to end early,
/// and so to underestimate it. In a dense graph the search is the likely winner all the same.
pub fn reliability(depth: f64, density: f64) -> f64 {
    let least = if density >= DENSE.get() {
        MIN_RELIABILITY_IF_DENSE.get()
    } else {
        0.0
    };
    (RELIABLE_DEPTH.get() / depth).clamp(least, 1.0)
}

/// 1 / (1 + spent / half_life).
pub fn decay(spent: Work, half_life: Work) -> f64 {
    1.0 / (1.0 + spent as f64 / half_life as f64)
}
