//! Table 2: a row for each of the settings.

use std::collections::BTreeMap;

use super::means::{self, NODE_SHIFT, TIME_SHIFT};
use super::results::Results;
use super::table::{Cell, Column, Table};
use crate::experiment::campaign::Record;
use crate::experiment::paper;

const CAPTION: &str = "Ours, and the authors' in brackets. Time and nodes are geometric means, shifted by 1 s and 100 nodes; an \
    unsolved run counts as the limit. The ratio is of the time to the baseline's, with a 95% bootstrap interval over the graphs. \
    The last five columns are averages for SST presolving and the table.";

fn fixed(value: Option<f64>, places: usize) -> String {
    value.map_or(String::new(), |value| format!("{value:.places$}"))
}

/// The least and the greatest mean time of one numbering, if there are several.
fn spread(results: &Results, settings: usize) -> Option<String> {
    let mut by_seed: BTreeMap<u64, Vec<f64>> = BTreeMap::new();
    results.runs_of(settings).for_each(|run| {
        by_seed
            .entry(run.seed)
            .or_default()
            .push(results.seconds(run))
    });
    let graphs = results.compared().count();
    let whole = by_seed.into_values().filter(|times| times.len() == graphs);
    let mut means: Vec<f64> = whole
        .filter_map(|times| means::shifted(times, TIME_SHIFT))
        .collect();
    means.sort_by(f64::total_cmp);
    (means.len() > 1).then(|| format!("{:.2} to {:.2}", means[0], means[means.len() - 1]))
}

fn row(results: &Results, index: usize, seeds: bool) -> Vec<Cell> {
    let runs = || results.runs_of(index);
    let average =
        |of: fn(&Record) -> f64| means::arithmetic(runs().filter(|run| !run.failed()).map(of));
    let solved: f64 = results
        .weighted_runs(index)
        .filter(|run| run.1.solved())
        .fold(0.0, |sum, run| sum + run.2);
    let ours = [
        fixed(Some(solved), seeds.into()),
        fixed(
            means::shifted(runs().map(|run| results.seconds(run)), TIME_SHIFT),
            2,
        ),
        fixed(
            means::shifted(
                runs()
                    .filter(|run| !run.failed())
                    .map(|run| run.nodes as f64),
                NODE_SHIFT,
            ),
            1,
        ),
        fixed(average(|run| run.presolve.fixed as f64), 1),
        fixed(average(|run| run.presolve.edges_added as f64), 1),
        fixed(average(|run| run.presolve.seconds), 2),
        fixed(average(|run| run.symmetry.leaders as f64), 1),
        fixed(average(|run| run.symmetry.followers as f64), 1),
    ];
    let printed = |index: usize, column: usize| {
        Some(paper::summary(results.settings[index])?.figures[column].clone())
    };
    let mut cells: Vec<Cell> = ours
        .into_iter()
        .enumerate()
        .map(|(i, ours)| Cell::pair(ours, printed(index, i)))
        .collect();

    let pair = |round: &Vec<&Record>| {
        (
            results.seconds(round[index]),
            results.seconds(round[results.baseline]),
        )
    };
    let pairs: Vec<Vec<(f64, f64)>> = results
        .compared()
        .map(|own| own.rounds.iter().map(pair).collect())
        .collect();
    let graphs: Vec<&[(f64, f64)]> = pairs.iter().map(Vec::as_slice).collect();
    let time = |index: usize| printed(index, 1)?.parse::<f64>().ok();
    let theirs = time(index)
        .zip(time(results.baseline))
        .map(|(own, base)| format!("{:.2}", own / base));
    let interval = means::interval(&graphs).filter(|_| index != results.baseline);
    let interval = interval.map_or(String::new(), |(low, high)| {
        format!("{low:.2} to {high:.2}")
    });
    let noise = seeds.then(|| Cell::figure(spread(results, index).unwrap_or_default()));
    cells.splice(
        2..2,
        noise.into_iter().chain([
            Cell::pair(fixed(means::ratio(&graphs), 2), theirs),
            Cell::figure(interval),
        ]),
    );
    cells.insert(0, Cell::name(results.settings[index]));
    cells
}

/// The table.
pub fn table(results: &Results) -> Table {
    let seeds = results.compared().any(|subject| subject.rounds.len() > 1);
    let mut columns = vec![
        Column::own("settings"),
        Column::paired("solved"),
        Column::paired("time"),
    ];
    columns.extend(seeds.then(|| Column::own("time by seed")));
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
        .map(|index| row(results, index, seeds))
        .collect();
    Table {
        title: "Table 2: the settings",
        caption: CAPTION.into(),
        columns,
        rows,
    }
}
