//! `stabsym FILE`: solve a graph.
//!
//! Reading and solving have threads of their own, while this one watches the limits. If a thread does not
//! wind up in time, the best answer so far is printed without it.

use std::path::{Path, PathBuf};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::time::{Duration, Instant};

use super::input::{self, Reading, SettingsChoice};
use super::posed::Posed;
use super::restriction::Restricting;
use super::result::Report;
use super::watch::{self, TICK, Watch};
use super::{rounding, terminal};
use crate::error::{Error, Result};
use crate::formats::decimal::Decimal;
use crate::formats::{Instance, atomic, solution};
use crate::graph::{Vertex, Weight};
use crate::solver::{Answer, Run};
use crate::task::{Method, Options, Problem, Settings, Status};
use crate::{parameters, threads};

/// How long a thread may take to wind up.
const GRACE: Duration = Duration::from_millis(300);
/// The least seconds between two lines of progress.
const NEWS_PAUSE: f64 = 0.5;
/// Without news, the next line comes after this fraction of the time so far, within these seconds.
const QUIET_FRACTION: f64 = 0.25;
const MIN_QUIET_PAUSE: f64 = 5.0;
const MAX_QUIET_PAUSE: f64 = 60.0;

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
    threads: Option<std::num::NonZeroUsize>,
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
    let path = path.to_owned();
    std::thread::spawn(move || {
        let read_all = || {
            let mut reader = reading.open(&path)?;
            loop {
                let graph = reading.next(&mut reader, problem)?;
                let mut posed = Posed::new(graph, &reading, problem, start.as_deref())?;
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

/// Waits for `receiver`, calling `tick` meanwhile. Gives up a little after `over` first holds.
pub fn wait<T>(
    receiver: &Receiver<Result<T>>,
    over: impl Fn() -> bool,
    mut tick: impl FnMut() -> Result<()>,
) -> Result<Option<T>> {
    let mut since: Option<Instant> = None;
    loop {
        match receiver.recv_timeout(TICK) {
            Ok(result) => return result.map(Some),
            Err(RecvTimeoutError::Disconnected) => {
                return Err(Error::Internal("a thread ended without a result".into()));
            }
            Err(RecvTimeoutError::Timeout)
                if over() && since.get_or_insert_with(Instant::now).elapsed() > GRACE =>
            {
                return Ok(None);
            }
            Err(RecvTimeoutError::Timeout) => tick()?,
        }
    }
}

/// Shows progress and keeps the solution file up to date.
struct Progress<'a> {
    arguments: &'a Arguments,
    instance: &'a Instance,
    run: &'a Run<'a>,
    watch: &'a Watch,
    /// The value and bound in the last line of progress.
    shown: Option<(Weight, Weight)>,
    /// The time of that line.
    shown_at: f64,
    /// The value in the solution file.
    saved: Option<Weight>,
    /// The time before which that file is not written again.
    next_saving: f64,
}

impl Progress<'_> {
    fn save(&self, answer: &Answer) -> Result<()> {
        let Some(path) = &self.arguments.solution else {
            return Ok(());
        };
        let kind = input::short_name(self.arguments.problem);
        let Instance { graph, labels, .. } = self.instance;
        atomic::write(path, |out| {
            solution::write(out, kind, graph.n(), &answer.set, labels)
        })
    }

    fn show(&self, now: f64, value: Weight, bound: Weight) {
        let is_rounded = self.instance.unrounded.is_some();
        let about = if is_rounded { "about " } else { "" };
        let value = self.instance.decimal(value);
        let bound = rounding::true_bound(self.instance, self.arguments.problem, bound);
        let figures = self.run.figures();
        let done = match figures.fraction_done {
            None => String::new(),
            Some(..0.0001) => ", under 0.01% done".into(),
            Some(share) => format!(", about {:.2}% done", 100.0 * share),
        };
        let nodes = figures.nodes;
        log::info!("{now:7.1} s: best {about}{value}, bound {bound}, {nodes} nodes{done}");
    }

    fn tick(&mut self) -> Result<()> {
        let now = self.watch.elapsed();
        let (value, bound) = self.run.progress();
        let has_news = self.shown != Some((value, bound));
        let pause = if has_news {
            NEWS_PAUSE
        } else {
            (QUIET_FRACTION * now).clamp(MIN_QUIET_PAUSE, MAX_QUIET_PAUSE)
        };
        if now > self.shown_at + pause {
            self.show(now, value, bound);
            self.shown = Some((value, bound));
            self.shown_at = now;
        }
        if self.arguments.solution.is_some() && self.saved != Some(value) && now > self.next_saving
        {
            self.save(&self.run.answer()?)?;
            self.saved = Some(value);
            // Writing may take a tenth of the time.
            self.next_saving = now + 10.0 * (self.watch.elapsed() - now);
        }
        Ok(())
    }
}

fn options(arguments: &Arguments, settings: &Settings, posed: &Posed, watch: &Watch) -> Options {
    let problem = arguments.problem;
    let in_units = |cutoff| rounding::solver_cutoff(&posed.instance, problem, cutoff);
    Options {
        problem,
        settings: settings.clone(),
        time_limit: None,
        cutoff: arguments.cutoff.as_ref().map(in_units),
        threads: arguments.threads,
        seed: arguments.seed,
        start: arguments.start.as_ref().and(posed.start.clone()),
        known: arguments.debug_solution.as_ref().and(posed.start.clone()),
        barred: posed.barred.clone(),
        stop: watch.stop.clone(),
        ..Options::default()
    }
}

/// Solves. If the weights were rounded, returns a set that is proven optimal for the given ones, where it can.
fn search(run: &Run, instance: &Instance, options: &Options) -> Result<Option<Vec<Vertex>>> {
    let started = Instant::now();
    run.solve()?;
    if instance.unrounded.is_none() {
        return Ok(None);
    }
    let answer = run.answer()?;
    if answer.status != Status::Optimal {
        return Ok(None);
    }
    rounding::confirm(instance, options, answer.set, started.elapsed())
}

/// Solves one graph and prints its result. If that is the `last`, or the solver is late, the process ends here.
fn solve(
    arguments: &Arguments,
    instance: &Instance,
    options: &Options,
    watch: &Watch,
    blank: Report,
    last: bool,
) -> Result<()> {
    let run = Run::new(&instance.graph, options)?;
    let mut progress = Progress {
        arguments,
        instance,
        run: &run,
        watch,
        shown: None,
        shown_at: watch.elapsed(),
        saved: None,
        next_saving: 0.0,
    };
    std::thread::scope(|scope| {
        let (sender, receiver) = mpsc::channel();
        let run = &run;
        threads::spawn(scope, 0, move || {
            sender.send(search(run, instance, options))
        })?;
        let ended = wait(
            &receiver,
            || watch.reached().is_some() || run.stop().requested(),
            || progress.tick(),
        );
        let running = !matches!(ended, Ok(Some(_)));
        let printed = run.answer().and_then(|mut answer| {
            if answer.status == Status::Interrupted {
                answer.status = watch.reached().unwrap_or(answer.status);
            }
            let mut is_confirmed = false;
            if let Ok(Some(Some(set))) = &ended {
                answer.set.clone_from(set);
                is_confirmed = true;
            }
            // A solution file that cannot be written must not cost the user the result as well.
            let saved = ended.and_then(|_| progress.save(&answer));
            if matches!(saved, Err(Error::Internal(_) | Error::Scip(_))) {
                return saved;
            }
            let mut report = blank.solved(instance, &answer, run.figures(), watch.elapsed());
            if is_confirmed {
                report = report.confirmed();
            }
            if let Some(cutoff) = &arguments.cutoff {
                report = report.with_cutoff(cutoff);
            }
            saved.and(report.print(arguments.json, arguments.all))
        });
        let patient =
            arguments.all && printed.is_ok() && watch.reached() == Some(Status::TimeLimit);
        if last || (running && !patient) {
            super::exit(printed);
        }
        printed
    })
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
    let inputs = [
        ("graph", Some(path)),
        ("weights", arguments.reading.weights()),
    ];
    for (what, input) in inputs {
        if let Some((input, out)) = input.zip(arguments.solution.as_deref())
            && atomic::is_same_file(out, input)
        {
            let cause = format!("`--solution` would overwrite the {what}");
            return Err(Error::input(input.display(), None, cause));
        }
    }
    loop {
        let loaded = wait(&graphs, || watch.reached().is_some(), || Ok(()))?;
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
        let options = options(arguments, &settings, &posed, &watch);
        let options = arguments.restricting.apply(instance, options)?;
        solve(arguments, instance, &options, &watch, blank, !more)?;
        if watch
            .reached()
            .is_some_and(|status| status != Status::TimeLimit)
        {
            return Ok(());
        }
        watch.restart();
    }
}
