//! `stabsym FILE`: solve a graph.
//!
//! Reading and solving have threads of their own, while this one watches the limits. If a thread does not
//! wind up in time, the best answer so far is printed without it.

use std::num::NonZeroUsize;
use std::ops::ControlFlow;
use std::path::{Path, PathBuf};
use std::sync::mpsc::{self, Receiver};

use super::input::{self, Reading, SettingsChoice};
use super::posed::Posed;
use super::proof::{self, Proving, Summary};
use super::restriction::Restricting;
use super::result::Report;
use super::terminal;
use super::watch::{self, Watch};
use crate::error::{Error, Result};
use crate::formats::decimal::Decimal;
use crate::formats::{LabelledGraph, atomic, solution};
use crate::graph::Vertex;
use crate::instance::Instance;
use crate::library::{Outcome, Progress};
use crate::parameters;
use crate::proof::Proof;
use crate::task::{Method, Options, Problem, Settings, Status};

/// The least seconds between two lines of progress.
const NEWS_PAUSE: f64 = 0.5;
/// Without news, the next line comes after this fraction of the time so far, within these seconds.
const QUIET_FRACTION: f64 = 0.25;
const MIN_QUIET_PAUSE: f64 = 5.0;
const MAX_QUIET_PAUSE: f64 = 60.0;
/// After writing the solution file, the next writing waits this many times as long as that took.
const SAVING_PAUSE_FACTOR: f64 = 10.0;

#[derive(clap::Args)]
pub struct Arguments {
    /// The graph, in any format and packed or not; - for standard input
    #[arg(required = true)]
    file: Option<PathBuf>,
    /// What to look for
    #[arg(long, default_value = "stable-set", value_parser = input::problem_parser())]
    problem: Problem,
    #[command(flatten)]
    restricting: Restricting,
    #[command(flatten)]
    settings: SettingsChoice,
    /// Force one method
    #[arg(long)]
    method: Option<Method>,
    /// Stop after this time, reading included, with the best set and a true bound
    #[arg(long, value_name = "SECONDS", value_parser = terminal::seconds)]
    time_limit: Option<f64>,
    /// Stop likewise at this much memory: megabytes, or a size such as 4G
    #[arg(long, value_name = "MB", value_parser = watch::megabytes)]
    memory_limit: Option<f64>,
    /// Only look for sets that are better than this
    #[arg(long, value_name = "VALUE", allow_negative_numbers = true)]
    cutoff: Option<Decimal>,
    /// The most cores to use [default: all]
    #[arg(long, value_name = "N")]
    threads: Option<NonZeroUsize>,
    /// The seed of the random choices
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,
    /// Start from the solution in this file
    #[arg(long, value_name = "FILE", conflicts_with = "all")]
    start: Option<PathBuf>,
    /// For developers: stop at the first step that loses the weight of the solution in this file
    #[arg(long, value_name = "FILE", hide = true, conflicts_with_all = ["all", "start"])]
    debug_solution: Option<PathBuf>,
    /// Write the best set to this file, at each improvement
    #[arg(long, value_name = "FILE", conflicts_with = "all")]
    solution: Option<PathBuf>,
    #[command(flatten)]
    proving: Proving,
    /// Solve every graph of the file, with one line for each; the time limit is per graph
    #[arg(long)]
    all: bool,
    /// Print the result as JSON
    #[arg(long)]
    json: bool,
    /// Print SCIP's statistics to standard error
    #[arg(long)]
    statistics: bool,
    /// For campaigns: end when standard input closes
    #[arg(long, hide = true)]
    supervised: bool,
    #[command(flatten)]
    reading: Reading,
}

/// A graph, and whether another follows.
type Loaded = Result<(Posed, bool)>;

/// Reads the file's graphs in the background, one ahead of the solver.
fn start_reading(arguments: &Arguments, path: &Path) -> Receiver<Loaded> {
    let (sender, receiver) = mpsc::sync_channel(0);
    let Arguments { problem, all, .. } = *arguments;
    let reading = arguments.reading.clone();
    let start = arguments.start.clone().or(arguments.debug_solution.clone());
    let has_proof = arguments.proving.proof().is_some();
    let path = path.to_owned();
    std::thread::spawn(move || {
        let read_all = || {
            let mut reader = reading.open(&path)?;
            loop {
                let graph = reading.next(&mut reader, problem)?;
                let mut posed = Posed::new(graph, &reading, problem, start.as_deref(), has_proof)?;
                let has_more = reader.has_more()?;
                if has_more && !all {
                    let warning = format!(
                        "{}: the file holds several graphs; solving the first (`--all` solves each)",
                        reader.name()
                    );
                    log::warn!("{warning}");
                    posed.instance.warnings.push(warning);
                }
                let goes_on = has_more && all;
                if sender.send(Ok((posed, goes_on))).is_err() || !goes_on {
                    return Ok(());
                }
            }
        };
        if let Err(error) = Error::catch(read_all) {
            // Nobody listens if the time has run out.
            sender.send(Err(error)).ok();
        }
    });
    receiver
}

/// Shows the progress of one solve, keeps the solution file up to date, and prints the result.
struct Reporter<'a> {
    arguments: &'a Arguments,
    instance: &'a Instance,
    watch: &'a Watch,
    proof: Option<&'a Proof>,
    /// The report that the result goes into, until that is printed.
    blank: Option<Report<'a>>,
    /// Whether no graph follows.
    is_last: bool,
    /// The value and bound in the last line of progress.
    shown: Option<(Decimal, Decimal)>,
    /// The time of that line.
    shown_at: f64,
    /// The value in the solution file.
    saved: Option<Decimal>,
    /// The time before which that file is not written again.
    next_saving: f64,
    /// Why that file could not be written, which stops the solve.
    failure: Option<Error>,
}

impl Reporter<'_> {
    fn save(&self, outcome: &Outcome) -> Result<()> {
        let Some(path) = &self.arguments.solution else {
            return Ok(());
        };
        let kind = self.arguments.problem.short_name();
        let LabelledGraph { graph, labels, .. } = &self.instance.0;
        let set: Vec<Vertex> = outcome.vertices.iter().map(|&v| v as Vertex).collect();
        atomic::write(path, |out| {
            solution::write(out, kind, graph.n(), &set, labels)
        })
    }

    fn save_if_due(&mut self, progress: &Progress) -> Result<()> {
        let now = self.watch.elapsed();
        if self.arguments.solution.is_none() || now <= self.next_saving {
            return Ok(());
        }
        let value = Some(progress.value());
        if self.saved != value {
            self.save(&progress.outcome()?)?;
            self.saved = value;
            self.next_saving = now + SAVING_PAUSE_FACTOR * (self.watch.elapsed() - now);
        }
        Ok(())
    }

    fn show_if_due(&mut self, progress: &Progress) {
        let now = self.watch.elapsed();
        if now <= self.shown_at + NEWS_PAUSE {
            return;
        }
        let range = (progress.value(), progress.bound());
        let quiet_pause = (QUIET_FRACTION * now).clamp(MIN_QUIET_PAUSE, MAX_QUIET_PAUSE);
        if self.shown.as_ref() == Some(&range) && now <= self.shown_at + quiet_pause {
            return;
        }
        let (value, bound) = &range;
        let is_rounded = self.instance.unrounded.is_some();
        let about = if is_rounded { "about " } else { "" };
        let done = match progress.fraction_done() {
            None => String::new(),
            Some(..0.0001) => ", under 0.01% done".into(),
            Some(share) => format!(", about {:.2}% done", 100.0 * share),
        };
        let nodes = progress.nodes();
        let proof = self.proof.map(proof::progress).unwrap_or_default();
        log::info!("{now:7.1} s: best {about}{value}, bound {bound}, {nodes} nodes{done}{proof}");
        self.shown = Some(range);
        self.shown_at = now;
    }

    /// Saves and prints the result, unless that has been done.
    fn finish(&mut self, outcome: Result<Outcome>) -> Result<()> {
        let mut outcome = outcome?;
        let Some(blank) = self.blank.take() else {
            return Ok(());
        };
        if outcome.status == Status::Interrupted {
            outcome.status = self.watch.reached().unwrap_or(outcome.status);
        }
        // A solution file that cannot be written must not cost the user the result as well.
        let saved = self.failure.take().map_or_else(|| self.save(&outcome), Err);
        let (summary, proved) = self.proof.map(|it| Summary::new(it, &outcome)).unzip();
        let report = blank.solved(self.instance, outcome, self.watch.elapsed());
        let printed = report
            .with_proof(summary)
            .print(self.arguments.json, self.arguments.all);
        saved.and(proved.unwrap_or(Ok(()))).and(printed)
    }

    /// Prints the result without the solver. It is only waited for if another graph is to follow.
    fn finish_early(&mut self, progress: &Progress) {
        let printed = self.finish(progress.outcome());
        let is_timed_out = self.watch.reached() == Some(Status::TimeLimit);
        if self.is_last || printed.is_err() || !is_timed_out {
            super::exit(printed);
        }
    }

    fn tick(&mut self, progress: &Progress) -> ControlFlow<()> {
        let is_over = self.watch.reached().is_some();
        // A proof must get its conclusion, however late.
        if self.blank.is_some() && self.proof.is_none() && progress.is_late() {
            self.finish_early(progress);
        }
        if self.blank.is_some() && self.failure.is_none() {
            self.show_if_due(progress);
            self.failure = self.save_if_due(progress).err();
        }
        if is_over || self.failure.is_some() {
            ControlFlow::Break(())
        } else {
            ControlFlow::Continue(())
        }
    }
}

impl Arguments {
    /// Refuses to write over the `graph` or its weights.
    fn protect_inputs(&self, graph: &Path, proof: Option<&Proof>) -> Result<()> {
        let inputs = [("graph", Some(graph)), ("weights", self.reading.weights())];
        let solution = self.solution.as_deref().map(|out| ("--solution", out));
        let proof_files = proof.into_iter().flat_map(Proof::files);
        for (flag, out) in proof_files.map(|out| ("--proof", out)).chain(solution) {
            for (what, input) in inputs {
                if let Some(input) = input.filter(|input| atomic::is_same_file(out, input)) {
                    let cause = format!("`{flag}` would overwrite the {what}");
                    return Err(Error::input(input.display(), None, cause));
                }
            }
        }
        Ok(())
    }

    fn options(&self, settings: &Settings, posed: &Posed) -> Result<Options> {
        let mut options = (self.reading.options(self.problem))
            .settings(settings.clone())
            .threads(self.threads.map_or(0, NonZeroUsize::get))
            .seed(self.seed);
        if let Some(cutoff) = &self.cutoff {
            options = options.decimal_cutoff(cutoff.clone());
        }
        match posed.start.clone() {
            Some(known) if self.debug_solution.is_some() => options.known = Some(known),
            Some(start) => options = options.start(start),
            None => {}
        }
        self.restricting.apply(&posed.instance, options)
    }
}

pub fn run(arguments: &Arguments) -> Result<()> {
    let mut watch = Watch::new(arguments.time_limit, arguments.memory_limit)?;
    if arguments.supervised {
        std::thread::spawn(|| {
            std::io::copy(&mut std::io::stdin(), &mut std::io::sink()).ok();
            super::exit(Err(Error::Invalid("the campaign has ended".into())))
        });
    }
    let path = arguments.file.as_deref().unwrap_or(Path::new("-"));
    let name = path.display().to_string();
    let graphs = start_reading(arguments, path);
    let method = arguments
        .method
        .map(|method| format!("{} = {}", parameters::METHOD, method.letter()));
    let statistics = arguments
        .statistics
        .then(|| format!("{} = TRUE", parameters::STATISTICS));
    let settings = arguments.settings.load(
        None,
        &method.into_iter().chain(statistics).collect::<Vec<_>>(),
    )?;
    let proof = arguments.proving.proof();
    arguments.protect_inputs(path, proof.as_ref())?;
    loop {
        let loaded = watch.wait(&graphs, || Ok(()))?;
        let status = watch.reached().unwrap_or(Status::TimeLimit);
        let blank = Report::unread(
            &name,
            arguments.problem,
            settings.name(),
            status,
            watch.elapsed(),
        )
        .restricted(arguments.restricting.scope());
        let Some((posed, more)) = loaded else {
            if proof.is_some() {
                log::warn!("there is no proof, since the graph has not been read");
            }
            super::exit(blank.print(arguments.json, arguments.all))
        };
        let instance = &posed.instance;
        if !arguments.all {
            let graph = &instance.graph;
            log::info!(
                "{name}: {} vertices, {} edges",
                graph.n(),
                graph.edge_count()
            );
        }
        let mut options = watch.limit(arguments.options(&settings, &posed)?);
        if let Some(proof) = &proof {
            options = options.proof(proof);
        }
        let mut reporter = Reporter {
            arguments,
            instance,
            watch: &watch,
            proof: proof.as_ref(),
            blank: Some(blank),
            is_last: !more,
            shown: None,
            shown_at: watch.elapsed(),
            saved: None,
            next_saving: 0.0,
            failure: None,
        };
        let outcome = instance.solve(&options, |progress| reporter.tick(progress));
        let printed = reporter.finish(outcome);
        if !more {
            super::exit(printed);
        }
        printed?;
        if watch
            .reached()
            .is_some_and(|status| status != Status::TimeLimit)
        {
            return Ok(());
        }
        watch.restart();
    }
}
