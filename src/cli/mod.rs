//! The command line: one file per subcommand.

mod allocator;
mod bench;
mod check;
mod classes;
mod cluster;
mod ending;
mod enumerate;
mod generate;
mod input;
mod limits;
mod merge;
mod prepared;
mod presolve;
mod proof;
mod report;
mod restriction;
mod result;
mod signals;
mod solve;
mod split;
mod symmetry;
mod terminal;
mod work;

use std::process::ExitCode;

pub use allocator::Allocator;
use clap::{Parser, Subcommand};
use stabsym_base::error::{Error, Result};

/// An exact solver for maximum weight stable set, clique and vertex cover that exploits symmetry.
#[derive(Parser)]
#[command(
    name = "stabsym",
    version,
    args_conflicts_with_subcommands = true,
    subcommand_negates_reqs = true,
    arg_required_else_help = true
)]
struct Arguments {
    #[command(subcommand)]
    command: Option<Command>,
    #[command(flatten)]
    solve: solve::Arguments,
    /// Say more on standard error; twice for still more
    #[arg(short, long, global = true, action = clap::ArgAction::Count)]
    verbose: u8,
    /// Say nothing on standard error but warnings and errors
    #[arg(short, long, global = true, conflicts_with = "verbose")]
    quiet: bool,
}

#[derive(Subcommand)]
enum Command {
    /// List the optimal sets, one from each class under the automorphism group
    Enumerate(enumerate::Arguments),
    /// Show a graph's automorphism group, its orbits and the SST table
    Symmetry(symmetry::Arguments),
    /// Write a graph of a known family, in DIMACS format
    Generate(generate::Arguments),
    /// Write the graph after SST presolving, or its clique model, for another solver
    Presolve(presolve::Arguments),
    /// Verify any solver's set, or a proof
    Check(check::Arguments),
    /// Run a list of graphs under several settings, here or on Slurm
    Bench(bench::Arguments),
    /// One task of the job array that `bench --slurm` submits
    #[command(hide = true)]
    BenchTask(bench::TaskArguments),
    /// Set a campaign's results beside the paper's Tables 2 and 3
    Report(report::Arguments),
    /// Split one hard graph into a job of parts, and estimate their work
    Split(split::Arguments),
    /// Solve a job's parts, here or on Slurm
    Work(work::Arguments),
    /// Put a job's results together
    Merge(merge::Arguments),
}

/// Runs the command that the process's arguments ask for.
pub fn main() -> ExitCode {
    let arguments = Arguments::parse();
    terminal::start_log(arguments.quiet, arguments.verbose);
    let result = signals::listen().and_then(|()| Error::catch(|| run(arguments)));
    ending::conclude(result).into()
}

fn run(arguments: Arguments) -> Result<()> {
    #[cfg(feature = "tuning")]
    stabsym_base::tuning::check_overrides()?;
    match arguments.command {
        None => solve::run(&arguments.solve),
        Some(Command::Enumerate(arguments)) => enumerate::run(&arguments),
        Some(Command::Symmetry(arguments)) => symmetry::run(&arguments),
        Some(Command::Generate(arguments)) => generate::run(&arguments),
        Some(Command::Presolve(arguments)) => presolve::run(&arguments),
        Some(Command::Check(arguments)) => check::run(&arguments),
        Some(Command::Bench(arguments)) => bench::run(&arguments),
        Some(Command::BenchTask(arguments)) => bench::run_task(&arguments),
        Some(Command::Report(arguments)) => report::run(&arguments),
        Some(Command::Split(arguments)) => split::run(&arguments),
        Some(Command::Work(arguments)) => work::run(&arguments),
        Some(Command::Merge(arguments)) => merge::run(&arguments),
    }
}
