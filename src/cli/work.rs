//! `stabsym work JOB`.

use std::num::NonZeroUsize;
use std::path::PathBuf;

use super::cluster::Cluster;
use super::limits::Limits;
use super::terminal;
use crate::cluster::slurm::{self, Array};
use crate::error::Result;
use crate::jobs::Job;
use crate::threads;

#[derive(clap::Args)]
pub struct Arguments {
    /// The folder that `split` wrote
    job: PathBuf,
    /// Only these parts, and the new ones that came from them; they count from 0 [default: all that are open]
    #[arg(long, value_name = "K,...", value_delimiter = ',')]
    part: Vec<usize>,
    /// Stop after this time, and leave the rest of each running part as new parts. With --slurm, it is per task
    #[arg(long, value_name = "SECONDS", value_parser = terminal::seconds)]
    time_limit: Option<f64>,
    /// The most cores to use [default: all, or those of the Slurm task]
    #[arg(long, value_name = "N")]
    threads: Option<NonZeroUsize>,
    #[command(flatten)]
    cluster: Cluster,
}

/// Hands the open parts to Slurm.
fn submit(job: &Job, arguments: &Arguments) -> Result<()> {
    let survey = job.survey(&arguments.part)?;
    for fault in &survey.faults {
        log::warn!("{fault}");
    }
    let mut task = vec!["work".into(), slurm::absolute(&arguments.job)?];
    if let Some(limit) = arguments.time_limit {
        task.push(format!("--time-limit={limit}"));
    }
    if let Some(threads) = arguments.threads {
        task.push(format!("--threads={threads}"));
    }
    task.push("--part".into());
    let open: Vec<usize> = survey.open.iter().map(|entry| entry.number).collect();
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
    let limits = Limits {
        time_limit: arguments.time_limit,
        memory_limit: None,
    };
    let stop = limits.start()?;
    let job = Job::open(&arguments.job)?;
    if arguments.cluster.slurm {
        return submit(&job, arguments);
    }
    job.work(&arguments.part, threads::count(arguments.threads), &stop)?;
    match job.survey(&arguments.part)?.open.len() {
        0 if arguments.part.is_empty() => {
            log::info!("all parts are done; `stabsym merge` gives the result")
        }
        0 => log::info!("done"),
        left => log::info!("parts still open: {left}; `stabsym work` goes on with them"),
    }
    Ok(())
}
