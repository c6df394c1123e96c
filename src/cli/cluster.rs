//! The arguments that send work to Slurm.

use std::path::Path;

use super::terminal;
use crate::cluster::slurm::{self, Array};
use crate::error::Result;
use crate::formats::tame;

/// Whether and how to use Slurm.
#[derive(clap::Args)]
pub struct Cluster {
    /// Submit what is open as a Slurm job array, and return
    #[arg(long)]
    pub slurm: bool,
    /// Print the batch script, and submit nothing
    #[arg(long, requires = "slurm")]
    dry_run: bool,
    /// Options for sbatch, such as --time=4:00:00
    #[arg(last = true, value_name = "SBATCH_OPTIONS", requires = "slurm")]
    options: Vec<String>,
}

impl Cluster {
    /// Submits an array that runs stabsym with `arguments` on each of `items`, or prints its script.
    pub fn submit(
        &self,
        folder: &Path,
        arguments: Vec<String>,
        threads: bool,
        items: &[usize],
    ) -> Result<()> {
        if items.is_empty() {
            log::info!("nothing is left to submit");
            return Ok(());
        }
        let array = Array {
            folder,
            arguments,
            threads,
            items,
            options: &self.options,
        };
        let script = array.script(slurm::largest_array()?)?;
        let text = if self.dry_run {
            script
        } else {
            tame(array.submit(&script)?) + "\n"
        };
        terminal::print(|out| out.write_all(text.as_bytes()))
    }
}
