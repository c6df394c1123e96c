//! `stabsym bench TESTSET --out DIR`.

use std::num::{NonZeroU64, NonZeroUsize};
use std::path::{Path, PathBuf};
use std::time::Duration;

use indicatif::{ProgressBar, ProgressStyle};

use super::cluster::Cluster;
use super::terminal;
use super::watch::{self, Watch};
use crate::cluster::{slurm, spell_seconds};
use crate::error::{Error, Result};
use crate::experiment::campaign::{self, Conditions, Cutoffs, Plan, Record, Request, Task};
use crate::stop::Stop;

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
    #[arg(long, value_name = "MB", value_parser = watch::megabytes)]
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

/// Does `tasks`, and shows how far they are.
fn run_with_progress(
    tasks: &[Task],
    conditions: &Conditions,
    out: &Path,
    jobs: usize,
    stop: &Stop,
) -> Result<()> {
    let count = tasks.len() as u64;
    let bar = if log::log_enabled!(log::Level::Info) {
        ProgressBar::new(count)
    } else {
        ProgressBar::hidden()
    };
    ProgressStyle::with_template("{wide_bar} {pos}/{len} runs, {elapsed_precise} gone, {msg}")
        .into_iter()
        .for_each(|style| bar.set_style(style));
    bar.set_message(format!(
        "at most {} left",
        spell_seconds(conditions.time_limit * count.div_ceil(jobs as u64) as f64)
    ));
    bar.enable_steady_tick(Duration::from_secs(1));
    let finished = |record: &Record| {
        bar.inc(1);
        // Early runs say little about later ones, so the limit counts as one more of them.
        let mean = (bar.elapsed().as_secs_f64() + conditions.time_limit / jobs as f64)
            / (bar.position() + 1) as f64;
        let left = format!(
            "about {} left",
            spell_seconds(mean * (count - bar.position()) as f64)
        );
        let Record {
            instance,
            settings,
            status,
            seconds,
            ..
        } = record;
        // The bar is locked while it is suspended.
        let (hidden, done) = (bar.is_hidden(), bar.position());
        bar.suspend(|| {
            match &record.error {
                Some(error) => log::warn!("{instance} under {settings}: {status}: {error}"),
                None if hidden => {
                    log::info!("{done}/{count} {instance} under {settings}: {status}, {seconds:.2} s; {left}")
                }
                None => {}
            }
            record.known.and_then(|known| record.contradicts(known)).iter().for_each(|what| log::error!("{what}"));
        });
        bar.set_message(left);
    };
    let result = campaign::run_all(tasks, conditions, out, jobs, stop, &finished);
    bar.finish_and_clear();
    result
}

pub fn run(arguments: &Arguments) -> Result<()> {
    let (out, stop) = (&arguments.out, Watch::new(None, None)?.stop);
    let request = Request {
        testset: &arguments.testset,
        graphs: arguments.graphs.as_deref(),
        out,
        settings: &arguments.settings,
        overrides: &arguments.set,
        seeds: arguments.seeds.get(),
        cutoffs: arguments.cutoffs,
        retry: arguments.retry,
    };
    let plan = Plan::new(
        &request,
        Conditions::new(arguments.time_limit, arguments.memory_limit)?,
        &stop,
    )?;
    if !plan.missing.is_empty() {
        let (count, names) = (plan.missing.len(), plan.missing.join(", "));
        log::warn!(
            "graphs that are missing, and left out ({count}): {names}; `--graphs FOLDER` looks for them"
        );
    }
    if plan.done + plan.tasks.len() == 0 && !stop.requested() {
        return Err(Error::input(
            arguments.testset.display(),
            None,
            "none of its graphs was found",
        ));
    }
    log::info!(
        "{} runs are done, {} are to do",
        plan.done,
        plan.tasks.len()
    );
    if arguments.cluster.slurm && !stop.requested() {
        let task = vec![
            "bench-task".into(),
            slurm::absolute(out)?,
            slurm::absolute(&plan.store(out)?)?,
        ];
        arguments
            .cluster
            .submit(out, task, false, &(0..plan.tasks.len()).collect::<Vec<_>>())?;
    } else {
        run_with_progress(
            &plan.tasks,
            &plan.conditions,
            out,
            arguments.jobs.get(),
            &stop,
        )?;
    }
    let records = campaign::read_all(out)?;
    let count = |which: fn(&Record) -> bool| records.iter().filter(|record| which(record)).count();
    let (solved, failed) = (count(Record::solved), count(Record::failed));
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
    if stop.requested() {
        log::warn!("the campaign was interrupted; the same command does the rest");
    }
    match &plan.contradictions(&records)[..] {
        [] => Ok(()),
        all => Err(Error::Invalid(format!(
            "stabsym or the .solu file is wrong: {}",
            all.join("; ")
        ))),
    }
}

/// One task of the job array.
pub fn run_task(arguments: &TaskArguments) -> Result<()> {
    let (out, plan, stop) = (
        &arguments.out,
        Plan::load(&arguments.plan)?,
        Watch::new(None, None)?.stop,
    );
    let tasks = arguments
        .runs
        .iter()
        .filter_map(|&index| plan.tasks.get(index));
    // A requeued task, or one that was submitted twice, finds some of its runs done.
    let tasks: Vec<Task> = tasks.filter(|task| !task.is_done(out)).cloned().collect();
    run_with_progress(&tasks, &plan.conditions, out, 1, &stop)?;
    let wrong = tasks
        .iter()
        .filter_map(|task| task.record(out))
        .find_map(|run| run.contradicts(run.known?));
    wrong.map_or(Ok(()), |what| Err(Error::Invalid(what)))
}
