//! The arguments that send work to Slurm.

use std::num::NonZeroUsize;

use stabsym_base::error::Result;
use stabsym_formats::tame;

use super::terminal;
use crate::cluster::slurm::{self, Array};

/// Whether and how to use Slurm.
#[derive(clap::Args)]
pub struct Cluster {
    /// Submit what is open as a Slurm job array, and return
    #[arg(long)]
    pub slurm: bool,
    /// Print the batch script, and submit nothing
    #[arg(long, requires = "slurm")]
    dry_run: bool,
    /// The most tasks in the array; each then does several parts or runs in turn
    #[arg(long, value_name = "N", requires = "slurm")]
    max_tasks: Option<NonZeroUsize>,
    /// Options for sbatch, such as --time=4:00:00
    #[arg(last = true, value_name = "SBATCH_OPTIONS", requires = "slurm")]
    options: Vec<String>,
}

impl Cluster {
    /// Submits `array`, or prints its script.
    pub fn submit(&self, array: &Array) -> Result<()> {
        if array.items.is_empty() {
            log::info!("nothing is left to submit");
            return Ok(());
        }
        let script = array.prepare(&self.options, self.max_tasks.map(usize::from))?;
        if self.dry_run {
            return terminal::print(|out| out.write_all(script.as_bytes()));
        }
        let answer = slurm::submit(&script, &self.options)?;
        terminal::print(|out| writeln!(out, "{}", tame(answer)))
    }
}
