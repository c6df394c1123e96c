//! `stabsym split FILE --parts N --out JOB`.

use std::io::{self, Write};
use std::num::NonZeroUsize;
use std::path::PathBuf;

use stabsym_base::error::Result;
use stabsym_base::stop::Stop;
use stabsym_formats::FORMAT_VERSION;
use stabsym_solver::instance::Instance;
use stabsym_solver::split::{Division, divide};
use stabsym_solver::task::{Options, Problem};

use super::input::{self, Reading, SettingsChoice};
use super::limits::{self, Limits};
use super::prepared::PreparedGraph;
use super::terminal;
use crate::cluster::spell_seconds;
use crate::jobs::{self, NewFolder, SplitSummary};

#[derive(clap::Args)]
pub struct Arguments {
    /// The graph; - for standard input
    file: PathBuf,
    /// About how many parts to make
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..=1_000_000))]
    parts: u32,
    /// The job's folder, which must be new or empty
    #[arg(long, short, value_name = "JOB")]
    out: PathBuf,
    /// What to look for
    #[arg(long, default_value = "stable-set", value_parser = input::problem_parser())]
    problem: Problem,
    /// Start from the solution in this file
    #[arg(long, value_name = "FILE")]
    start: Option<PathBuf>,
    /// How many threads take samples [default: all cores]
    #[arg(long, value_name = "N")]
    threads: Option<NonZeroUsize>,
    /// Print the estimate as JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    limits: Limits,
    #[command(flatten)]
    settings: SettingsChoice,
    #[command(flatten)]
    reading: Reading,
}

#[derive(serde::Serialize)]
struct Report<'a> {
    format_version: u32,
    #[serde(flatten)]
    summary: &'a SplitSummary,
}

fn text(summary: &SplitSummary, out: &mut dyn Write) -> io::Result<()> {
    let SplitSummary {
        parts,
        subproblems,
        isomorphic,
        ..
    } = summary;
    writeln!(
        out,
        "parts     {parts}, with {subproblems} subproblems; {isomorphic} isomorphic ones were left out"
    )?;
    if *parts == 0 {
        return writeln!(
            out,
            "estimate  no work: the reductions or a brief solve settle this graph"
        );
    }
    match summary.estimated_seconds.zip(summary.largest_seconds) {
        Some((all, most)) => writeln!(
            out,
            "estimate  {} of work in all, {} in the largest part",
            spell_seconds(all),
            spell_seconds(most)
        )?,
        None => writeln!(
            out,
            "estimate  none: some search trees are too deep to sample"
        )?,
    }
    if summary.other_engines {
        writeln!(
            out,
            "          That is for the bit-parallel search; other engines take part, and may need far less."
        )?;
    }
    Ok(())
}

/// Reads the graph, and divides its solve.
fn read_and_divide(arguments: &Arguments, stop: &Stop) -> Result<(Instance, Options, Division)> {
    let problem = arguments.problem;
    let settings = arguments.settings.load(None, &[])?;
    let graph = arguments.reading.first(&arguments.file, problem, stop)?;
    let start = arguments.start.as_deref();
    let PreparedGraph {
        instance,
        barred,
        start,
    } = PreparedGraph::new(graph, &arguments.reading, problem, start, false)?;
    let options = Options {
        problem,
        settings,
        start,
        barred,
        threads: arguments.threads,
        ..Options::default().within(stop)
    };
    let division = divide(&instance.graph, &options, arguments.parts as usize)?;
    Ok((instance, options, division))
}

pub fn run(arguments: &Arguments) -> Result<()> {
    let stop = arguments.limits.start()?;
    // A folder that cannot be used is refused before the work, but is held only while it is written.
    drop(NewFolder::claim(&arguments.out)?);
    let (instance, options, division) =
        limits::enforce(&stop, || read_and_divide(arguments, &stop))?;
    let file = arguments.file.display().to_string();
    let summary = jobs::write(division, &instance, &file, &options, &arguments.out)?;
    if arguments.json {
        terminal::print_json(&Report {
            format_version: FORMAT_VERSION,
            summary: &summary,
        })
    } else {
        terminal::print(|out| text(&summary, out))
    }
}
