//! `stabsym FILE`: solve a graph.
//!
//! Reading and solving have threads of their own, while this one shows progress. If a thread is late
//! after a limit, the best answer so far is printed without it.

use std::num::NonZeroUsize;
use std::ops::ControlFlow;
use std::path::{Path, PathBuf};
use std::sync::mpsc::{self, Receiver, SyncSender};
use std::time::{Duration, Instant};

use stabsym_base::decimal::Decimal;
use stabsym_base::error::{Error, Result};
use stabsym_base::graph::Vertex;
use stabsym_base::stop::{GRACE, Stop};
use stabsym_base::supervisor;
use stabsym_base::threads;
use stabsym_formats::{LabelledGraph, atomic, solution};
use stabsym_solver::instance::Instance;
use stabsym_solver::library::{Outcome, Progress};
use stabsym_solver::proof::Proof;
use stabsym_solver::task::{Method, Options, Problem, Settings, Status, parameters};

use super::ending;
use super::input::{self, Reading, SettingsChoice};
use super::limits::Limits;
use super::prepared::PreparedGraph;
use super::proof::{self, ProofFlags, ProofSummary};
use super::restriction::RestrictionFlags;
use super::result::Report;

/// The least seconds between two lines of progress.
const MIN_PAUSE: f64 = 0.5;
/// While value and bound stay the same, the pause is `IDLE_FRACTION` of the time so far, but at least
/// `MIN_IDLE_PAUSE` and at most `MAX_IDLE_PAUSE` seconds.
const IDLE_FRACTION: f64 = 0.25;
const MIN_IDLE_PAUSE: f64 = 5.0;
const MAX_IDLE_PAUSE: f64 = 60.0;
/// A write of the solution file that took t seconds is followed by a pause of this factor times t.
const SAVING_PAUSE_FACTOR: f64 = 10.0;
/// How long a proof may take to conclude after a time limit or a signal.
const PROOF_GRACE: Duration = Duration::from_secs(2);

#[derive(clap::Args)]
pub struct Arguments {
    /// The graph, in any format and packed or not; - for standard input
    #[arg(required = true)]
    file: Option<PathBuf>,
    /// What to look for
    #[arg(long, default_value = "stable-set", value_parser = input::problem_parser())]
    problem: Problem,
    #[command(flatten)]
    restriction: RestrictionFlags,
    #[command(flatten)]
    settings: SettingsChoice,
    /// Force one method
    #[arg(long)]
    method: Option<Method>,
    #[command(flatten)]
    limits: Limits,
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
    /// Write the best set to this file, at each improvement; to a pipe or device, once at the end
    #[arg(long, value_name = "FILE", conflicts_with = "all")]
    solution: Option<PathBuf>,
    #[command(flatten)]
    proof_flags: ProofFlags,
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

/// A graph that has been read, with the options that refer to its vertices.
struct Loaded {
    instance: Instance,
    options: Options,
    /// Whether no graph follows.
    is_last: bool,
}

/// Shows the progress of one solve, keeps the solution file up to date, and prints the result.
struct Reporter<'a> {
    arguments: &'a Arguments,
    instance: &'a Instance,
    /// The limits of this graph, and when its time began.
    stop: &'a Stop,
    start: Instant,
    proof: Option<&'a Proof>,
    /// The report that the result goes into, until that is printed.
    unprinted: Option<Report<'a>>,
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
    fn seconds(&self) -> f64 {
        self.start.elapsed().as_secs_f64()
    }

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
        let now = self.seconds();
        if now <= self.next_saving {
            return Ok(());
        }
        // A stream would keep every set, and not only the last.
        let path = self.arguments.solution.as_deref();
        if path.is_none_or(atomic::is_stream) {
            self.next_saving = f64::INFINITY;
            return Ok(());
        }
        let value = Some(progress.value());
        if self.saved != value {
            self.save(&progress.outcome()?)?;
            self.saved = value;
            self.next_saving = now + SAVING_PAUSE_FACTOR * (self.seconds() - now);
        }
        Ok(())
    }

    fn show_if_due(&mut self, progress: &Progress) {
        let now = self.seconds();
        if now <= self.shown_at + MIN_PAUSE {
            return;
        }
        let range = (progress.value(), progress.bound());
        let idle_pause = (IDLE_FRACTION * now).clamp(MIN_IDLE_PAUSE, MAX_IDLE_PAUSE);
        if self.shown.as_ref() == Some(&range) && now <= self.shown_at + idle_pause {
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

    /// Saves and prints the result, unless that has been done. If the solver `is_running`, its proof
    /// is not concluded.
    fn finish(&mut self, outcome: Result<Outcome>, is_running: bool) -> Result<()> {
        let outcome = outcome?;
        let Some(unprinted) = self.unprinted.take() else {
            return Ok(());
        };
        // A solution file that cannot be written must not cost the user the result as well.
        let saved = self.failure.take().map_or_else(|| self.save(&outcome), Err);
        let summarise = |proof| match is_running {
            true => (ProofSummary::abandoned(), Ok(())),
            false => ProofSummary::new(proof, &outcome),
        };
        let (summary, proved) = self.proof.map(summarise).unzip();
        let report = unprinted.solved(self.instance, outcome, self.seconds());
        let printed = report
            .with_proof(summary)
            .print(self.arguments.json, self.arguments.all);
        saved.and(proved.unwrap_or(Ok(()))).and(printed)
    }

    /// Prints the result without the solver. It is only waited for if another graph is to follow.
    fn finish_early(&mut self, progress: &Progress) {
        let printed = self.finish(progress.outcome(), true);
        let is_timed_out = self.stop.status() == Some(Status::TimeLimit);
        if self.is_last || printed.is_err() || !is_timed_out {
            ending::exit(printed);
        }
    }

    /// How long the solver may go on after a limit.
    fn grace(&self) -> Duration {
        match self.proof {
            Some(_) if self.stop.status() != Some(Status::MemoryLimit) => PROOF_GRACE,
            _ => GRACE,
        }
    }

    fn tick(&mut self, progress: &Progress) -> ControlFlow<()> {
        if self.unprinted.is_some() && progress.overdue() > self.grace() {
            self.finish_early(progress);
        }
        if self.unprinted.is_some() && self.failure.is_none() {
            self.show_if_due(progress);
            self.failure = self.save_if_due(progress).err();
        }
        match self.failure {
            Some(_) => ControlFlow::Break(()),
            None => ControlFlow::Continue(()),
        }
    }
}

impl Arguments {
    fn path(&self) -> &Path {
        self.file.as_deref().unwrap_or(Path::new("-"))
    }

    fn settings(&self) -> Result<Settings> {
        let mut lines = Vec::from_iter(self.method.map(Method::line));
        if self.statistics {
            lines.push(format!("{} = TRUE", parameters::STATISTICS));
        }
        self.settings.load(None, &lines)
    }

    /// Refuses to write over the graph or its weights.
    fn protect_inputs(&self, proof: Option<&Proof>) -> Result<()> {
        let inputs = [
            ("graph", Some(self.path())),
            ("weights", self.reading.weights()),
        ];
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

    fn options(&self, settings: &Settings, prepared: &PreparedGraph) -> Result<Options> {
        let mut options = (self.reading.options(self.problem))
            .settings(settings.clone())
            .threads(self.threads.map_or(0, NonZeroUsize::get))
            .seed(self.seed);
        if let Some(cutoff) = &self.cutoff {
            options = options.decimal_cutoff(cutoff.clone());
        }
        match prepared.start.clone() {
            Some(known) if self.debug_solution.is_some() => options.known = Some(known),
            Some(start) => options = options.start(start),
            None => {}
        }
        self.restriction.apply(&prepared.instance, options)
    }

    /// Reads the file's graphs and sends each to `solver`, until that has gone.
    fn load(
        &self,
        settings: &Settings,
        stop: &Stop,
        solver: &SyncSender<Result<Loaded>>,
    ) -> Result<()> {
        let start = self.start.as_deref().or(self.debug_solution.as_deref());
        let has_proof = self.proof_flags.proof().is_some();
        let mut reader = self.reading.open(self.path(), stop)?;
        loop {
            let graph = self.reading.next(&mut reader, self.problem)?;
            let mut prepared =
                PreparedGraph::new(graph, &self.reading, self.problem, start, has_proof)?;
            let has_more = reader.has_more()?;
            if has_more && !self.all {
                let warning = format!(
                    "{}: the file holds several graphs; solving the first (`--all` solves each)",
                    reader.name()
                );
                log::warn!("{warning}");
                prepared.instance.warnings.push(warning);
            }
            let is_last = !(has_more && self.all);
            let loaded = Loaded {
                options: self.options(settings, &prepared)?,
                instance: prepared.instance,
                is_last,
            };
            if solver.send(Ok(loaded)).is_err() || is_last {
                return Ok(());
            }
        }
    }

    /// Solves each of `graphs` and prints its result. The time limit starts anew for each, while the
    /// limits in `untimed` end the whole run.
    fn solve_each(
        &self,
        graphs: &Receiver<Result<Loaded>>,
        settings: &Settings,
        proof: Option<&Proof>,
        untimed: &Stop,
    ) -> Result<()> {
        let name = self.path().display().to_string();
        loop {
            let start = Instant::now();
            let stop = &self.limits.add_time(untimed);
            let give_up_if_late = |overdue| {
                if overdue > GRACE {
                    stop.check()
                } else {
                    Ok(())
                }
            };
            let loaded = supervisor::wait(stop, graphs, give_up_if_late);
            let read_seconds = start.elapsed().as_secs_f64();
            let report = |status| {
                Report::unread(&name, self.problem, settings.name(), status, read_seconds)
                    .restricted(self.restriction.report())
            };
            let Loaded {
                instance,
                options,
                is_last,
            } = match loaded {
                Err(Error::Stopped(status)) => {
                    if proof.is_some() {
                        log::warn!("there is no proof, since the graph has not been read");
                    }
                    return report(status).print(self.json, self.all);
                }
                loaded => loaded?,
            };
            if !self.all {
                let (vertices, edges) = (instance.graph.n(), instance.graph.edge_count());
                log::info!("{name}: {vertices} vertices, {edges} edges");
            }
            let mut options = options.within(stop);
            if let Some(proof) = proof {
                options = options.proof(proof);
            }
            let mut reporter = Reporter {
                arguments: self,
                instance: &instance,
                stop,
                start,
                proof,
                unprinted: Some(report(Status::Interrupted)),
                is_last,
                shown: None,
                shown_at: read_seconds,
                saved: None,
                next_saving: 0.0,
                failure: None,
            };
            let outcome = instance.solve(&options, |progress| reporter.tick(progress));
            let printed = reporter.finish(outcome, false);
            if is_last || printed.is_err() || untimed.requested() {
                // Freeing a large graph would take a while.
                ending::exit(printed);
            }
        }
    }
}

pub fn run(arguments: &Arguments) -> Result<()> {
    if arguments.supervised {
        std::thread::spawn(|| {
            std::io::copy(&mut std::io::stdin(), &mut std::io::sink()).ok();
            ending::exit(Err(Error::Invalid("the campaign has ended".into())))
        });
    }
    let settings = &arguments.settings()?;
    let proof = arguments.proof_flags.proof();
    arguments.protect_inputs(proof.as_ref())?;
    let untimed = &arguments.limits.start_untimed()?;
    std::thread::scope(|scope| {
        // The reader stays one graph ahead of the solver.
        let (sender, graphs) = mpsc::sync_channel(0);
        threads::spawn(scope, 0, move || {
            if let Err(error) = Error::catch(|| arguments.load(settings, untimed, &sender)) {
                sender.send(Err(error)).ok();
            }
        })?;
        let solve = || arguments.solve_each(&graphs, settings, proof.as_ref(), untimed);
        // The reader is not waited for: its input may stay open for ever.
        ending::exit(Error::catch(solve))
    })
}
