//! `stabsym merge JOB`.

use std::path::PathBuf;

use stabsym_base::error::{Error, Result};
use stabsym_formats::{LabelledGraph, atomic, solution};
use stabsym_solver::library::Outcome;
use stabsym_solver::task::Figures;

use super::limits::{self, Limits};
use super::result::{PartCounts, Report};
use crate::jobs::{Job, Merged};

#[derive(clap::Args)]
pub struct Arguments {
    /// The folder that `split` wrote
    job: PathBuf,
    /// Write the best set to this file
    #[arg(long, value_name = "FILE")]
    solution: Option<PathBuf>,
    /// Print the result as JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    limits: Limits,
}

/// Sorted `numbers`, with each run as a range.
fn ranges(numbers: &[usize]) -> String {
    let range = |run: &[usize]| match run {
        [first, .., last] => format!("{first}-{last}"),
        _ => run.iter().map(usize::to_string).collect(),
    };
    numbers
        .chunk_by(|a, b| a + 1 == *b)
        .map(range)
        .collect::<Vec<_>>()
        .join(", ")
}

pub fn run(arguments: &Arguments) -> Result<()> {
    let stop = arguments.limits.start()?;
    let job = limits::enforce(&stop, || Job::open(&arguments.job, &stop))?;
    if let Some(path) = arguments.solution.as_ref().filter(|path| job.owns(path)) {
        let cause = "`--solution` would overwrite a file of the job";
        return Err(Error::input(path.display(), None, cause));
    }
    let Merged {
        file,
        settings,
        problem,
        mut instance,
        answer,
        states,
        vertices_left,
        components,
    } = limits::enforce(&stop, || job.merge(&stop))?;
    let open: Vec<usize> = states.open.iter().map(|entry| entry.number).collect();
    if !open.is_empty() {
        instance.warnings.push(format!(
            "{}: results are missing for the parts {}",
            arguments.job.display(),
            ranges(&open)
        ));
    }
    for warning in &instance.warnings {
        log::warn!("{warning}");
    }
    let figures = Figures {
        nodes: states.nodes,
        vertices_left: Some(vertices_left),
        components,
        ..Figures::default()
    };
    let progress = PartCounts {
        done: states.done,
        left: open.len(),
        open,
    };
    let outcome = Outcome::new(&instance, problem, &answer, figures);
    let report = Report::unread(file, problem, settings, answer.status, 0.0)
        .solved(&instance, outcome, states.seconds)
        .of_job(progress);
    // The set is saved even if nobody reads the output.
    let printed = report.print(arguments.json, false);
    if let Some(path) = &arguments.solution {
        let kind = problem.short_name();
        let LabelledGraph { graph, labels, .. } = &instance.0;
        atomic::write(path, |out| {
            solution::write(out, kind, graph.n(), &answer.set, labels)
        })?;
    }
    printed
}
