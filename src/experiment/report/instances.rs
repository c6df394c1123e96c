//! Table 3: a row for each graph.

use super::results::{GraphRuns, Results};
use super::table::{Cell, Column, Table};
use crate::experiment::campaign::Record;
use crate::experiment::paper;

/// The settings behind the authors' Table 3, whose mean time for presolving is Table 2's for these.
const PREFERRED: &str = "sst-pre-str";

/// A decimal integer as a mantissa and a power of ten.
fn scientific(digits: &str) -> Option<(f64, i32)> {
    let fraction: f64 = format!("0.{digits}").parse().ok()?;
    Some((fraction * 10.0, digits.len() as i32 - 1))
}

/// Whether the exact `order` rounds to the `printed` one, which has one or two digits.
pub fn rounds_to(order: &str, printed: &str) -> bool {
    let Some((mantissa, exponent)) = scientific(order) else {
        return false;
    };
    let theirs = match printed.split_once('e') {
        _ if printed == "inf" => return exponent >= f64::MAX_10_EXP,
        Some((mantissa, exponent)) => mantissa.parse().ok().zip(exponent.parse().ok()),
        None => scientific(printed),
    };
    let unit = if printed.contains('.') { 0.1 } else { 1.0 };
    theirs.is_some_and(|(rounded, power): (f64, i32)| {
        (mantissa * 10f64.powi(exponent - power) - rounded).abs() <= 0.500_001 * unit
    })
}

fn short(order: &str) -> String {
    match scientific(order) {
        Some((mantissa, exponent)) if exponent > 5 => {
            format!("{:.2}e{exponent}", (mantissa * 100.0).floor() / 100.0)
        }
        _ => order.into(),
    }
}

/// The run that tells most about the graph's symmetry.
fn symmetry_run<'a>(graph_runs: &GraphRuns<'a>) -> Option<&'a Record> {
    let informed = graph_runs
        .runs
        .iter()
        .copied()
        .filter(|run| run.symmetry.order.is_some());
    informed.min_by_key(|run| (run.settings != PREFERRED, run.seed, run.presolve.fixed == 0))
}

fn row(graph_runs: &GraphRuns) -> Vec<Cell> {
    let printed = paper::instance(graph_runs.name);
    let run = symmetry_run(graph_runs);
    let size = graph_runs.size();
    let text = |count: Option<usize>| count.map_or(String::new(), |count| count.to_string());
    let count = |ours: Option<usize>, theirs: Option<usize>| {
        Cell::pair(text(ours), theirs.map(|count| count.to_string()))
            .marked(ours.zip(theirs).is_some_and(|(a, b)| a != b))
    };
    let seconds = |of: fn(&Record) -> f64, theirs: Option<&String>| {
        Cell::pair(
            run.map_or(String::new(), |run| format!("{:.2}", of(run))),
            theirs.cloned(),
        )
    };
    let own = |of: fn(&Record) -> usize| Cell::figure(text(run.map(of)));
    let order = run.and_then(|run| run.symmetry.order.as_deref());
    let their_order = printed.map(|row| row.order.as_str());
    let orders_differ = order
        .zip(their_order)
        .is_some_and(|(ours, theirs)| !rounds_to(ours, theirs));
    vec![
        Cell::name(graph_runs.name),
        Cell::name(printed.map_or("", |row| &row.family)),
        count(size.map(|size| size.0), printed.map(|row| row.vertices)),
        count(size.map(|size| size.1), printed.map(|row| row.edges)),
        count(
            run.map(|run| run.symmetry.generators),
            printed.map(|row| row.generators),
        ),
        Cell::pair(
            order.map(short).unwrap_or_default(),
            their_order.map(str::to_owned),
        )
        .marked(orders_differ),
        seconds(
            |run| run.presolve.seconds,
            printed.map(|row| &row.presolve_seconds),
        ),
        seconds(
            |run| run.symmetry.seconds,
            printed.map(|row| &row.symmetry_seconds),
        ),
        own(|run| run.presolve.fixed),
        own(|run| run.presolve.edges_added),
        own(|run| run.symmetry.leaders),
        own(|run| run.symmetry.followers),
    ]
}

/// The table.
pub fn table(results: &Results) -> Table {
    let paired = [
        "vertices",
        "edges",
        "generators",
        "order",
        "presolve time",
        "symmetry time",
    ]
    .map(Column::paired);
    let own = ["fixed", "added edges", "leaders", "followers"].map(Column::own);
    let caption = format!(
        "Ours, and the authors' in brackets. A star marks a difference that their rounding does not explain; a group has many \
         sets of generators, so those may differ. Symmetry is from {PREFERRED}, or else from any run that built a table."
    );
    Table {
        title: "Table 3: the graphs",
        caption,
        columns: ["graph", "source"]
            .map(Column::own)
            .into_iter()
            .chain(paired)
            .chain(own)
            .collect(),
        rows: results.graphs.iter().map(row).collect(),
    }
}
