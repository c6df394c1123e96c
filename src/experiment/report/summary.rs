//! Table 2: a row for each of the settings.

use std::collections::BTreeMap;

use super::means::{self, NODE_SHIFT, Ratio, TIME_SHIFT};
use super::results::Results;
use super::table::{Cell, Column, Table, decimals};
use crate::experiment::campaign::Record;
use crate::experiment::paper::{self, Figure};

const CAPTION: &str = "Ours, and the authors' in brackets. Time and nodes are geometric means, shifted by 1 s and 100 nodes; an \
    unsolved run counts as the limit. The ratio is of the time to the baseline's, with a 95% bootstrap interval over the graphs. \
    The last five columns are averages for SST presolving and the table.";

/// The least and the greatest mean time of one numbering, if there are several.
fn spread(results: &Results, settings: usize) -> Option<String> {
    let mut by_seed: BTreeMap<u64, Vec<f64>> = BTreeMap::new();
    for run in results.runs_of(settings) {
        by_seed
            .entry(run.seed)
            .or_default()
            .push(results.seconds(run));
    }
    let graphs = results.compared().count();
    let whole = by_seed.into_values().filter(|times| times.len() == graphs);
    let mut means: Vec<f64> = whole
        .filter_map(|times| means::shifted(times, TIME_SHIFT))
        .collect();
    means.sort_by(f64::total_cmp);
    (means.len() > 1).then(|| format!("{:.2} to {:.2}", means[0], means[means.len() - 1]))
}

fn row(results: &Results, index: usize, has_seeds: bool) -> Vec<Cell> {
    let name = results.settings[index];
    let beside = |ours: Option<f64>, places: usize, figure: Figure| {
        let theirs = paper::printed(name, figure).map(str::to_owned);
        Cell::pair(decimals(ours, places), theirs)
    };
    let with_result = || results.runs_of(index).filter(|run| !run.failed());
    let average = |of: fn(&Record) -> f64| means::arithmetic(with_result().map(of));

    let solved = results
        .solved_runs(index)
        .fold(0.0, |sum, (_, share)| sum + share);
    let times = results.runs_of(index).map(|run| results.seconds(run));
    let mut cells = vec![
        Cell::name(name),
        beside(Some(solved), has_seeds.into(), Figure::Solved),
        beside(means::shifted(times, TIME_SHIFT), 2, Figure::Seconds),
    ];
    if has_seeds {
        cells.push(Cell::figure(spread(results, index).unwrap_or_default()));
    }

    let ratio = results.time_ratio(index, results.baseline);
    let their_ratio = paper::ratio(name, results.settings[results.baseline], Figure::Seconds);
    let interval = ratio
        .filter(|_| index != results.baseline)
        .map(Ratio::interval_text);
    let nodes = with_result().map(|run| run.nodes as f64);
    cells.extend([
        Cell::pair(
            decimals(ratio.map(|ratio| ratio.value), 2),
            their_ratio.map(|ratio| format!("{ratio:.2}")),
        ),
        Cell::figure(interval.unwrap_or_default()),
        beside(means::shifted(nodes, NODE_SHIFT), 1, Figure::Nodes),
        beside(average(|run| run.presolve.fixed as f64), 1, Figure::Fixed),
        beside(
            average(|run| run.presolve.edges_added as f64),
            1,
            Figure::Edges,
        ),
        beside(
            average(|run| run.presolve.seconds),
            2,
            Figure::PresolveSeconds,
        ),
        beside(
            average(|run| run.symmetry.leaders as f64),
            1,
            Figure::Leaders,
        ),
        beside(
            average(|run| run.symmetry.followers as f64),
            1,
            Figure::Followers,
        ),
    ]);
    cells
}

/// The table.
pub fn table(results: &Results) -> Table {
    let has_seeds = results
        .compared()
        .any(|graph_runs| graph_runs.by_seed.len() > 1);
    let mut columns = vec![
        Column::own("settings"),
        Column::paired("solved"),
        Column::paired("time"),
    ];
    if has_seeds {
        columns.push(Column::own("time by seed"));
    }
    columns.extend([Column::paired("ratio"), Column::own("interval")]);
    columns.extend(
        [
            "nodes",
            "fixed",
            "edges",
            "presolve time",
            "leaders",
            "followers",
        ]
        .map(Column::paired),
    );
    let rows = (0..results.settings.len())
        .map(|index| row(results, index, has_seeds))
        .collect();
    Table {
        title: "Table 2: the settings",
        caption: CAPTION.into(),
        columns,
        rows,
    }
}
