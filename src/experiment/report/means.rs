//! The paper's means, and how sure a ratio of two of them is.

use fastrand::Rng;

/// The paper's shift for seconds.
pub const TIME_SHIFT: f64 = 1.0;
/// The paper's shift for nodes.
pub const NODE_SHIFT: f64 = 100.0;
const RESAMPLES: usize = 2000;

/// The arithmetic mean, if there are values.
pub fn arithmetic(values: impl IntoIterator<Item = f64>) -> Option<f64> {
    let (sum, count) = values
        .into_iter()
        .fold((0.0, 0), |(sum, count), value| (sum + value, count + 1));
    (count > 0).then(|| sum / f64::from(count))
}

/// The shifted geometric mean, if there are values.
pub fn shifted(values: impl IntoIterator<Item = f64>, shift: f64) -> Option<f64> {
    arithmetic(values.into_iter().map(|value| (value + shift).ln()))
        .map(|mean| (mean.exp() - shift).max(0.0))
}

/// The ratio of the mean of the first times to that of the second. Each item holds the pairs of one graph.
pub fn ratio(graphs: &[&[(f64, f64)]]) -> Option<f64> {
    let mean = |side: fn(&(f64, f64)) -> f64| {
        shifted(
            graphs.iter().flat_map(|pairs| pairs.iter().map(side)),
            TIME_SHIFT,
        )
    };
    Some(mean(|pair| pair.0)? / mean(|pair| pair.1)?).filter(|ratio| ratio.is_finite())
}

/// The 95% bootstrap interval of [`ratio`]. Whole graphs are drawn, since the runs of one graph are not independent.
pub fn interval(graphs: &[&[(f64, f64)]]) -> Option<(f64, f64)> {
    let mut rng = Rng::with_seed(0);
    let resample = |_| {
        ratio(
            &graphs
                .iter()
                .map(|_| graphs[rng.usize(..graphs.len())])
                .collect::<Vec<_>>(),
        )
    };
    let mut ratios: Vec<f64> = (0..RESAMPLES).filter_map(resample).collect();
    ratios.sort_by(f64::total_cmp);
    let tail = ratios.len() / 40;
    (graphs.len() > 1 && tail > 0).then(|| (ratios[tail], ratios[ratios.len() - 1 - tail]))
}
