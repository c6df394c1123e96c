//! The paper's means, and how sure a ratio of two of them is.

use fastrand::Rng;

/// The paper's shift for seconds.
pub const TIME_SHIFT: f64 = 1.0;
/// The paper's shift for nodes.
pub const NODE_SHIFT: f64 = 100.0;
const RESAMPLES: usize = 2000;
/// A 95% interval leaves out one resample in so many at each end.
const TAIL: usize = 40;

/// One graph's figures under two settings, a pair for each numbering.
pub type Pairs = Vec<(f64, f64)>;

/// The ratio of two shifted geometric means.
#[derive(Clone, Copy)]
pub struct Ratio {
    /// The first mean over the second.
    pub value: f64,
    /// Its 95% bootstrap interval, if there are several graphs.
    pub interval: Option<(f64, f64)>,
}

/// The arithmetic mean, if there are values.
pub fn arithmetic(values: impl IntoIterator<Item = f64>) -> Option<f64> {
    let mut sum = 0.0;
    let mut count = 0;
    for value in values {
        sum += value;
        count += 1;
    }
    (count > 0).then(|| sum / f64::from(count))
}

/// The shifted geometric mean `exp(mean ln(value + shift)) - shift`, if there are values.
pub fn shifted(values: impl IntoIterator<Item = f64>, shift: f64) -> Option<f64> {
    let logarithms = values.into_iter().map(|value| (value + shift).ln());
    let mean = arithmetic(logarithms)?.exp() - shift;
    Some(mean.max(0.0))
}

fn quotient(graphs: &[&Pairs], shift: f64) -> Option<f64> {
    let pairs = || graphs.iter().copied().flatten();
    let first = shifted(pairs().map(|&(first, _)| first), shift)?;
    let second = shifted(pairs().map(|&(_, second)| second), shift)?;
    // A mean of zeros may come out as a rounding error, which is nothing to divide by.
    let has_divisor = pairs().any(|&(_, second)| second > 0.0);
    Some(first / second).filter(|quotient| has_divisor && quotient.is_finite())
}

/// The 95% interval of the ratio. Whole graphs are drawn, since the runs of one graph are not independent.
fn bootstrap(graphs: &[Pairs], shift: f64) -> Option<(f64, f64)> {
    let mut rng = Rng::with_seed(0);
    let mut quotients = Vec::with_capacity(RESAMPLES);
    for _ in 0..RESAMPLES {
        let draw = |_| &graphs[rng.usize(..graphs.len())];
        let sample: Vec<&Pairs> = (0..graphs.len()).map(draw).collect();
        quotients.extend(quotient(&sample, shift));
    }
    quotients.sort_by(f64::total_cmp);
    let tail = quotients.len() / TAIL;
    (graphs.len() > 1 && tail > 0).then(|| (quotients[tail], quotients[quotients.len() - 1 - tail]))
}

impl Ratio {
    /// The ratio of the first figures of `graphs` to the second, if there is one.
    pub fn of(graphs: &[Pairs], shift: f64) -> Option<Self> {
        let all: Vec<&Pairs> = graphs.iter().collect();
        Some(Self {
            value: quotient(&all, shift)?,
            interval: bootstrap(graphs, shift),
        })
    }

    /// The interval as a table shows it.
    pub fn interval_text(self) -> String {
        match self.interval {
            Some((low, high)) => format!("{low:.2} to {high:.2}"),
            None => String::new(),
        }
    }
}
