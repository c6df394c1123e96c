//! `stabsym work JOB`.

use std::num::NonZeroUsize;
use std::path::PathBuf;

use stabsym_base::error::{Error, Result};
use stabsym_base::stop::Stop;
use stabsym_base::threads;

use super::cluster::Cluster;
use super::limits::Limits;
use crate::cluster::slurm::{self, Array};
use crate::jobs::Job;

const TIME_LIMIT_HELP: &str = "Stop after this time, and leave the rest of each running part as new parts. With --slurm, it is per task";

#[derive(clap::Args)]
#[command(mut_arg("time_limit", |flag| flag.help(TIME_LIMIT_HELP)))]
pub struct Arguments {
    /// The folder that `split` wrote
    job: PathBuf,
    /// Only these parts, and the new ones that came from them; they count from 0 [default: all that are open]
    #[arg(long, value_name = "K,...", value_delimiter = ',')]
    part: Vec<usize>,
    #[command(flatten)]
    limits: Limits,
    /// The most cores to use [default: all, or those of the Slurm task]
    #[arg(long, value_name = "N")]
    threads: Option<NonZeroUsize>,
    #[command(flatten)]
    cluster: Cluster,
}

/// Hands the open parts to Slurm. The limits are those of each task.
fn submit(arguments: &Arguments) -> Result<()> {
    let job = Job::open(&arguments.job, &Stop::default())?;
    let states = job.part_states(&arguments.part)?;
    for fault in &states.faults {
        log::warn!("{fault}");
    }
    let mut task = vec!["work".into(), slurm::absolute(&arguments.job)?];
    if let Some(limit) = arguments.limits.time_limit {
        task.push(format!("--time-limit={limit}"));
    }
    if let Some(limit) = arguments.limits.memory_limit {
        task.push(format!("--memory-limit={limit}"));
    }
    if let Some(threads) = arguments.threads {
        task.push(format!("--threads={threads}"));
    }
    task.push("--part".into());
    let open: Vec<usize> = states.open.iter().map(|entry| entry.number).collect();
    arguments.cluster.submit(&Array {
        folder: &arguments.job,
        arguments: task,
        threads: arguments.threads.is_none(),
        items: &open,
        // A part that is cut short stores its rest.
        seconds_per_item: None,
    })
}

pub fn run(arguments: &Arguments) -> Result<()> {
    if arguments.cluster.slurm {
        return submit(arguments);
    }
    let stop = arguments.limits.start()?;
    let job = match Job::open(&arguments.job, &stop) {
        // A worker may be stopped at any time, and that is no error.
        Err(Error::Stopped(_)) => {
            log::warn!("stopped while the job was being read; no part was started");
            return Ok(());
        }
        opened => opened?,
    };
    job.work(&arguments.part, threads::count(arguments.threads), &stop)?;
    match job.part_states(&arguments.part)?.open.len() {
        0 if arguments.part.is_empty() => {
            log::info!("all parts are done; `stabsym merge` gives the result")
        }
        0 => log::info!("done"),
        left => log::info!("parts still open: {left}; `stabsym work` goes on with them"),
    }
    Ok(())
}
