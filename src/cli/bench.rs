//! `stabsym bench TESTSET --out DIR`.

use std::num::{NonZeroU64, NonZeroUsize};
use std::path::{Path, PathBuf};
use std::time::Duration;

use indicatif::{ProgressBar, ProgressStyle};
use stabsym_base::error::{Error, Result};
use stabsym_base::stop::Stop;

use super::cluster::Cluster;
use super::limits::{self, Limits};
use super::terminal;
use crate::cluster::slurm::{self, Array};
use crate::cluster::spell_seconds;
use crate::experiment::campaign::{self, Conditions, Cutoffs, Plan, PlannedRun, Record, Request};

#[derive(clap::Args)]
pub struct Arguments {
    /// A list of graph files, one on each line; `paper` is the paper's 82
    testset: PathBuf,
    /// The campaign's folder. Runs that it holds are not done again
    #[arg(long, short, value_name = "DIR")]
    out: PathBuf,
    /// Built-in settings or files, with commas between; `paper` is the paper's eleven
    #[arg(
        long,
        value_name = "A,B,...",
        value_delimiter = ',',
        default_value = "default"
    )]
    settings: Vec<String>,
    /// Override one parameter in all of them; may be repeated
    #[arg(long, value_name = "NAME=VALUE")]
    set: Vec<String>,
    /// The time for each run
    #[arg(long, value_name = "SECONDS", value_parser = finite_seconds, default_value = "7200")]
    time_limit: f64,
    /// The memory for each run: megabytes, or a size such as 4G
    #[arg(long, value_name = "MB", value_parser = limits::megabytes)]
    memory_limit: Option<f64>,
    /// How many runs go at once, each on one core
    #[arg(long, short, value_name = "N", default_value = "1")]
    jobs: NonZeroUsize,
    /// Run each graph in N numberings: its own, and N - 1 random ones
    #[arg(long, value_name = "N", default_value = "1")]
    seeds: NonZeroU64,
    /// Look here, and in all folders below, for graphs that the list does not lead to
    #[arg(long, value_name = "FOLDER")]
    graphs: Option<PathBuf>,
    /// The settings that take the values in the list's .solu file as their cutoff
    #[arg(long, value_enum, default_value = "paper")]
    cutoffs: Cutoffs,
    /// Do runs that crashed or failed again
    #[arg(long)]
    retry: bool,
    #[command(flatten)]
    cluster: Cluster,
}

/// What a task of the job array is started with.
#[derive(clap::Args)]
pub struct TaskArguments {
    out: PathBuf,
    plan: PathBuf,
    #[arg(value_delimiter = ',')]
    runs: Vec<usize>,
}

fn finite_seconds(text: &str) -> Result<f64, String> {
    terminal::seconds(text).map(|seconds| seconds.min(1e20))
}

/// Shows how far a campaign is: as a bar on a terminal, and as a line for each run elsewhere.
struct Progress {
    bar: ProgressBar,
    runs: u64,
    /// What a run adds to the campaign's time if it reaches its limit.
    slowest_pace: f64,
}

impl Progress {
    fn new(runs: u64, time_limit: f64, jobs: usize) -> Self {
        let bar = if log::log_enabled!(log::Level::Info) {
            ProgressBar::new(runs)
        } else {
            ProgressBar::hidden()
        };
        let template = "{wide_bar} {pos}/{len} runs, {elapsed_precise} gone, {msg}";
        if let Ok(style) = ProgressStyle::with_template(template) {
            bar.set_style(style);
        }
        let longest = time_limit * runs.div_ceil(jobs as u64) as f64;
        bar.set_message(format!("at most {} left", spell_seconds(longest)));
        bar.enable_steady_tick(Duration::from_secs(1));
        Self {
            bar,
            runs,
            slowest_pace: time_limit / jobs as f64,
        }
    }

    fn seconds_left(&self) -> f64 {
        let done = self.bar.position();
        // Early runs say little about later ones, so the mean includes one more run that takes the limit.
        let pace = (self.bar.elapsed().as_secs_f64() + self.slowest_pace) / (done + 1) as f64;
        pace * (self.runs - done) as f64
    }

    fn finished(&self, record: &Record) {
        self.bar.inc(1);
        let left = format!("about {} left", spell_seconds(self.seconds_left()));
        let count = format!("{}/{}", self.bar.position(), self.runs);
        let run = format!(
            "{} under {}: {}",
            record.instance, record.settings, record.status
        );
        // The bar is locked while it is suspended.
        let has_bar = !self.bar.is_hidden();
        self.bar.suspend(|| {
            if let Some(error) = &record.error {
                log::warn!("{run}: {error}");
            } else if !has_bar {
                log::info!("{count} {run}, {:.2} s; {left}", record.seconds);
            }
            if let Some(what) = record
                .known
                .as_ref()
                .and_then(|known| record.contradicts(known))
            {
                log::error!("{what}");
            }
        });
        self.bar.set_message(left);
    }
}

/// Does `tasks`, and returns how many of them were cut short or never started.
fn run_with_progress(
    tasks: &[PlannedRun],
    conditions: &Conditions,
    out: &Path,
    jobs: usize,
    stop: &Stop,
) -> Result<u64> {
    let progress = Progress::new(tasks.len() as u64, conditions.time_limit, jobs);
    let finished = |record: &Record| progress.finished(record);
    let result = campaign::run_all(tasks, conditions, out, jobs, stop, &finished);
    let missing = progress.runs - progress.bar.position();
    progress.bar.finish_and_clear();
    result.map(|()| missing)
}

/// An error, so that neither a script nor Slurm's accounting takes a campaign with gaps for a whole one.
fn interrupted(what_is_missing: &str) -> Error {
    Error::Invalid(format!(
        "interrupted, and {what_is_missing}; the same `stabsym bench` does the rest"
    ))
}

fn require_all_runs(missing: u64) -> Result<()> {
    match missing {
        0 => Ok(()),
        1 => Err(interrupted("1 run is missing")),
        _ => Err(interrupted(&format!("{missing} runs are missing"))),
    }
}

/// Finds the runs that the campaign lacks.
fn plan(arguments: &Arguments, stop: &Stop) -> Result<Plan> {
    let request = Request {
        testset: &arguments.testset,
        graphs: arguments.graphs.as_deref(),
        out: &arguments.out,
        settings: &arguments.settings,
        overrides: &arguments.set,
        seeds: arguments.seeds.get(),
        cutoffs: arguments.cutoffs,
        retry: arguments.retry,
    };
    let conditions = Conditions::new(arguments.time_limit, arguments.memory_limit)?;
    let plan = Plan::new(&request, conditions, stop)?;
    if stop.requested() {
        return Err(interrupted("no run was started"));
    }
    if !plan.missing.is_empty() {
        log::warn!(
            "graphs that are missing, and left out ({}): {}; `--graphs FOLDER` looks for them",
            plan.missing.len(),
            plan.missing.join(", ")
        );
    }
    let to_do = plan.tasks.len();
    if plan.done + to_do == 0 {
        let cause = "none of its graphs was found";
        return Err(Error::input(arguments.testset.display(), None, cause));
    }
    log::info!("{} runs are done, {to_do} are to do", plan.done);
    Ok(plan)
}

/// Hands the plan's runs to Slurm.
fn submit(plan: &Plan, arguments: &Arguments) -> Result<()> {
    let out = &arguments.out;
    let stored_plan = plan.store(out)?;
    let runs: Vec<usize> = (0..plan.tasks.len()).collect();
    arguments.cluster.submit(&Array {
        folder: out,
        arguments: vec![
            "bench-task".into(),
            slurm::absolute(out)?,
            slurm::absolute(&stored_plan)?,
        ],
        threads: false,
        items: &runs,
        seconds_per_item: Some(plan.conditions.longest_run()),
    })
}

/// Says what the campaign's folder holds, and fails if a run there contradicts a known value.
fn review(plan: &Plan, out: &Path) -> Result<()> {
    let records = campaign::read_all(out)?;
    let solved = records.iter().filter(|record| record.solved()).count();
    let failed = records.iter().filter(|record| record.failed()).count();
    log::info!(
        "{} holds {} runs, of which {solved} are solved",
        out.display(),
        records.len()
    );
    if failed > 0 {
        log::warn!(
            "{failed} runs crashed or failed; their files say why, and `--retry` does them again"
        );
    }
    let contradictions = plan.contradictions(&records);
    if contradictions.is_empty() {
        return Ok(());
    }
    Err(Error::Invalid(format!(
        "stabsym or the .solu file is wrong: {}",
        contradictions.join("; ")
    )))
}

pub fn run(arguments: &Arguments) -> Result<()> {
    let out = &arguments.out;
    let stop = Limits::default().start()?;
    let plan = plan(arguments, &stop)?;
    if arguments.cluster.slurm {
        submit(&plan, arguments)?;
        return review(&plan, out);
    }
    let jobs = arguments.jobs.get();
    let missing = run_with_progress(&plan.tasks, &plan.conditions, out, jobs, &stop)?;
    review(&plan, out)?;
    require_all_runs(missing)
}

/// One task of the job array.
pub fn run_task(arguments: &TaskArguments) -> Result<()> {
    let out = &arguments.out;
    let stop = Limits::default().start()?;
    let plan = Plan::load(&arguments.plan)?;
    let share = arguments.runs.iter().filter_map(|&run| plan.tasks.get(run));
    // A requeued task, or one that was submitted twice, finds some of its runs done.
    let tasks: Vec<PlannedRun> = share.filter(|task| !task.is_done(out)).cloned().collect();
    let missing = run_with_progress(&tasks, &plan.conditions, out, 1, &stop)?;
    for record in tasks.iter().filter_map(|task| task.record(out)) {
        if let Some(what) = record
            .known
            .as_ref()
            .and_then(|known| record.contradicts(known))
        {
            return Err(Error::Invalid(what));
        }
    }
    require_all_runs(missing)
}
