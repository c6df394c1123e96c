//! What a reader must know before comparing a report's figures.

use super::results::{Results, distinct};
use crate::experiment::campaign::{Record, Versions};
use crate::experiment::paper;

fn conditions(results: &Results, records: &[Record]) -> String {
    let build = |run: &Record| {
        let Versions {
            stabsym,
            build,
            scip,
        } = &run.versions;
        format!("stabsym {stabsym} (build {build}) with SCIP {scip}")
    };
    let builds = distinct(records.iter().map(build));
    let machines = distinct(records.iter().map(|run| run.hardware.cpu.as_str()));
    format!(
        "Ours: {} runs at a limit of {} s, by {}, on {}. The authors' (Hojny, Pfetsch and \
         Verschae, 2023): {} s, SCIP 8.0.4 with CPLEX 12.10, on an Intel Xeon E5-1620. So compare \
         the ratios, not the times.",
        records.len(),
        results.limit,
        builds.join(" and "),
        machines.join(" and "),
        paper::SECONDS
    )
}

fn graphs(results: &Results) -> String {
    let same = results.compared().filter(|own| own.is_of_paper()).count();
    let others = results.compared().count() - same;
    if same == paper::TABLE_3.len() && others == 0 {
        return "The graphs are the paper's 82.".into();
    }
    format!(
        "These are not the same graphs as the paper's 82: {same} of those are here, and {others} \
         others. The authors' means are over all 82."
    )
}

fn baseline(results: &Results) -> Option<String> {
    let name = results.settings[results.baseline];
    (name != paper::BASELINE).then(|| {
        format!(
            "The baseline is {name}, not the paper's {}.",
            paper::BASELINE
        )
    })
}

fn left_out(results: &Results, records: &[Record]) -> Option<String> {
    let used = results.runs_of(0).count() * results.settings.len();
    let left = records.len() - used;
    (left > 0).then(|| {
        format!(
            "The campaign is not complete: {left} runs are left out of the means until all \
             settings have run their graphs."
        )
    })
}

fn cutoffs(results: &Results, records: &[Record]) -> Option<String> {
    let mut by_seed = results
        .compared()
        .flat_map(|graph_runs| &graph_runs.by_seed);
    if by_seed.any(|round| round.iter().any(|run| run.cutoff != round[0].cutoff)) {
        Some(
            "Some settings were given the known value as a cutoff, and others had to find it."
                .into(),
        )
    } else if records.iter().all(|run| run.cutoff.is_none()) {
        Some("No run had a cutoff; the authors gave each the best known value.".into())
    } else {
        None
    }
}

fn failure(run: &Record) -> Option<String> {
    let error = run.error.as_ref()?;
    Some(format!(
        "Failed: {} under {}: {error}.",
        run.instance, run.settings
    ))
}

fn contradiction(run: &Record) -> Option<String> {
    let what = run.contradicts(run.known.as_ref()?)?;
    Some(format!("WRONG: {what}."))
}

/// The notes on `results`, which were made of `records`.
pub fn all(results: &Results, records: &[Record]) -> Vec<String> {
    let mut notes = vec![conditions(results, records), graphs(results)];
    notes.extend(baseline(results));
    notes.extend(left_out(results, records));
    notes.extend(cutoffs(results, records));
    notes.extend(distinct(records.iter().filter_map(failure)));
    notes.extend(records.iter().filter_map(contradiction));
    notes
}
