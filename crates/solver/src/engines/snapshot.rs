//! What each engine says of itself, and the snapshot of all that they get back.

use crate::graph::Weight;
use crate::task::component::DENSE;
use crate::tuning;
use crate::work::Work;

tuning! {
    /// The hope before the first forecast. More lets the search start with less competition.
    AT_FIRST: f64 = 0.5, "nearness";
    /// A rest of so many times the work done is within reach, and gives full hope.
    REACH: f64 = 20.0, "factor";
    /// Counts as done from the start, so that a short search is within reach at once.
    ADVANCE: f64 = 1e8, "work";
    /// Hope is gone this far beyond reach. More keeps the others waiting on hopeless trees.
    DECADES: f64 = 3.0, "powers of ten";
    /// Samples of deeper trees die out early and say too little, so they are trusted less.
    TRUSTED_DEPTH: f64 = 40.0, "vertices of mean weight";
    /// However deep the tree, its sample counts for this much.
    MIN_TRUST: f64 = 0.15, "fraction";
    /// And for this much in a dense graph, where the other engines seldom win.
    MIN_TRUST_IF_DENSE: f64 = 0.8, "fraction";
    /// The other engines keep this much of their claim even under full hope, as it may be false.
    ROOM_KEPT: f64 = 0.1, "fraction";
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
    /// How likely its bound is to lead to a proof, from 0 to 1.
    pub promise: f64,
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
    /// The greatest promise of any engine's bound, from 0 to 1.
    pub promise: f64,
}

impl Forecast {
    /// 1 if the end is within reach, falling to 0 as it gets further.
    pub fn nearness(self) -> f64 {
        match self {
            Self::Never => 0.0,
            Self::Pending => AT_FIRST.get(),
            Self::Estimate { done, left } => {
                let reach = REACH.get() * (done + ADVANCE.get());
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
    /// Sums up `reports`, whose forecasts count for the fraction `trust`.
    pub fn new(worker: usize, spent: Work, reports: &[Report], reliability: f64) -> Self {
        let hopes = reports.iter().map(|report| report.forecast.nearness());
        let promises = reports.iter().map(|report| report.promise);
        Self {
            worker,
            spent,
            nearness: reliability * hopes.fold(0.0, f64::max),
            promise: promises.fold(0.0, f64::max),
        }
    }

    /// The fraction of its claim that an engine keeps, given the hope that the search ends soon.
    pub fn yield_factor(&self) -> f64 {
        1.0 + ROOM_KEPT.get() - self.nearness
    }

    /// 1 at first, and a half once the worker has done `half_life` work.
    pub fn decay(&self, half_life: Work) -> f64 {
        decay(self.spent, half_life)
    }
}

/// How far forecasts are believed in a graph of this `density`, whose best set so far has about
/// `depth` vertices.
///
/// A forecast comes from random paths down a search tree. In a deep tree these tend to end early,
/// and so to promise too much. In a dense graph the search is the likely winner all the same.
pub fn reliability(depth: f64, density: f64) -> f64 {
    let least = if density >= DENSE.get() {
        MIN_TRUST_IF_DENSE.get()
    } else {
        MIN_TRUST.get()
    };
    (TRUSTED_DEPTH.get() / depth).clamp(least, 1.0)
}

/// 1 at first, and a half once `spent` reaches `half_life`: for what wins early or not at all.
pub fn decay(spent: Work, half_life: Work) -> f64 {
    1.0 / (1.0 + spent as f64 / half_life as f64)
}
