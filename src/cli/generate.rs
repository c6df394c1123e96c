//! `stabsym generate FAMILY ARGS`.

use std::path::PathBuf;

use clap::error::ErrorKind;
use stabsym_base::error::Result;
use stabsym_base::graph::families::Family;
use stabsym_formats::{atomic, dimacs};

use super::terminal;

#[derive(clap::Args)]
#[command(subcommand_value_name = "FAMILY", subcommand_help_heading = "Families")]
pub struct Arguments {
    #[command(subcommand)]
    family: Family,
    /// Write to this file, not to standard output
    #[arg(long, short, value_name = "FILE", global = true)]
    out: Option<PathBuf>,
    /// Number the vertices at random, with this seed
    #[arg(long, value_name = "SEED", global = true)]
    shuffle: Option<u64>,
}

pub fn run(arguments: &Arguments) -> Result<()> {
    // Sizes that make no graph are a fault of the command line, and end as clap's errors do.
    let refuse = |error| clap::Error::raw(ErrorKind::ValueValidation, format!("{error}\n")).exit();
    let mut graph = arguments.family.graph().unwrap_or_else(refuse);
    let mut comment = format!("stabsym generate {}", arguments.family);
    if let Some(seed) = arguments.shuffle {
        graph = graph.shuffled(seed).0;
        comment += &format!(" --shuffle {seed}");
    }
    let write = |out: &mut dyn std::io::Write| dimacs::write(out, &graph, 0, &[comment]);
    match &arguments.out {
        Some(path) => atomic::write(path, write),
        None => terminal::print(write),
    }
}
