//! `stabsym enumerate FILE`: one set from each class of optimal sets.
//!
//! Another thread reads and searches, while this one watches the limits. If that thread does not
//! wind up in time, the list is closed without it.

use std::num::{NonZeroU64, NonZeroUsize};
use std::ops::ControlFlow;
use std::path::PathBuf;
use std::sync::Mutex;
use std::sync::mpsc::{self, Receiver};

use super::classes::{COMPLETE, Heading, Printer};
use super::input::{self, Reading, SettingsChoice};
use super::restriction::Restricting;
use super::watch::{self, Watch};
use super::{ending, terminal};
use crate::error::{Error, Result};
use crate::formats::decimal::Decimal;
use crate::task::{Problem, Status};
use crate::threads::{self, lock};
use stabsym_solver::enumerate::{Census, Listing, TOO_MANY_DIGITS};

/// The seconds until the first line of progress. The pauses then double, up to a limit.
const FIRST_PAUSE: f64 = 2.0;
const MAX_PAUSE: f64 = 60.0;

#[derive(clap::Args)]
pub struct Arguments {
    /// The graph, in any format and packed or not; - for standard input
    file: PathBuf,
    /// What to look for
    #[arg(long, default_value = "stable-set", value_parser = input::problem_parser())]
    problem: Problem,
    /// List the maximal stable sets or cliques of this weight or more, instead of the optimal ones
    #[arg(long, value_name = "W", allow_negative_numbers = true)]
    at_least: Option<Decimal>,
    /// List the minimal vertex covers of this weight or less, instead of the optimal ones
    #[arg(
        long,
        value_name = "W",
        allow_negative_numbers = true,
        conflicts_with = "at_least"
    )]
    at_most: Option<Decimal>,
    /// List every set, not one from each class
    #[arg(long)]
    no_symmetry: bool,
    /// Stop after this many classes
    #[arg(long, value_name = "N")]
    max_classes: Option<NonZeroU64>,
    #[command(flatten)]
    restricting: Restricting,
    /// Stop after this time, reading included, with a list that is marked as partial
    #[arg(long, value_name = "SECONDS", value_parser = terminal::seconds)]
    time_limit: Option<f64>,
    /// Stop likewise at this much memory: megabytes, or a size such as 4G
    #[arg(long, value_name = "MB", value_parser = watch::megabytes)]
    memory_limit: Option<f64>,
    /// The most cores to use [default: all]
    #[arg(long, value_name = "N")]
    threads: Option<NonZeroUsize>,
    /// The seed of the random choices
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,
    /// Print the result as JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    settings: SettingsChoice,
    #[command(flatten)]
    reading: Reading,
}

impl Arguments {
    fn check_threshold(&self) -> Result<()> {
        let cause = match self.problem {
            Problem::VertexCover if self.at_least.is_some() => {
                "lighter covers are the better ones: `--at-most W` lists the minimal covers of weight W or less"
            }
            Problem::StableSet | Problem::Clique if self.at_most.is_some() => {
                "`--at-most` is for vertex covers: `--at-least W` lists the maximal sets of weight W or more"
            }
            _ => return Ok(()),
        };
        Err(Error::Invalid(cause.into()))
    }

    fn listing(&self) -> Listing {
        let mut listing = Listing::default();
        if let Some(weight) = self.at_least.as_ref().or(self.at_most.as_ref()) {
            listing = listing.as_good_as(weight.clone());
        }
        if self.no_symmetry {
            listing = listing.no_symmetry();
        }
        listing
    }

    fn has_enough(&self, classes: u64) -> bool {
        self.max_classes.is_some_and(|most| classes >= most.get())
    }

    /// Reads the graph and writes its classes.
    fn list(&self, printer: &Mutex<Printer>, watch: &Watch) -> Result<Census> {
        let settings = self.settings.load(None, &[])?;
        let (instance, _) = self.reading.first(&self.file, self.problem)?;
        let graph = instance.graph();
        let name = self.file.display();
        if instance.unrounded.is_some() {
            return Err(Error::input(name, None, TOO_MANY_DIGITS));
        }
        log::info!(
            "{name}: {} vertices, {} edges",
            graph.n(),
            graph.edge_count()
        );
        let options = (self.reading.options(self.problem))
            .settings(settings)
            .threads(self.threads.map_or(0, NonZeroUsize::get))
            .seed(self.seed);
        let options = self.restricting.apply(&instance, options)?;
        lock(printer).describe(&instance)?;
        let mut written = Ok(());
        let census = instance.enumerate(&watch.limit(options), &self.listing(), |class| {
            let mut printer = lock(printer);
            written = printer.class(&class);
            if written.is_err() || self.has_enough(printer.classes()) {
                ControlFlow::Break(())
            } else {
                ControlFlow::Continue(())
            }
        });
        written.and(census)
    }
}

/// Passes the output on and shows progress until the search ends, or is late after a limit.
fn supervise(
    result: &Receiver<Result<Census>>,
    printer: &Mutex<Printer>,
    watch: &Watch,
) -> Result<Option<Census>> {
    let mut next_line = FIRST_PAUSE;
    let tick = || {
        let mut printer = lock(printer);
        let now = watch.elapsed();
        if now > next_line {
            log::info!("{now:7.1} s: {} classes", printer.classes());
            next_line = now + now.min(MAX_PAUSE);
        }
        printer.flush()
    };
    watch.wait(result, tick)
}

pub fn run(arguments: &Arguments) -> Result<()> {
    arguments.check_threshold()?;
    let watch = &Watch::new(arguments.time_limit, arguments.memory_limit)?;
    let heading = Heading::new(
        &arguments.file,
        arguments.problem,
        arguments.restricting.scope(),
    );
    let printer = &Mutex::new(Printer::new(heading, arguments.json));
    std::thread::scope(|scope| {
        let (sender, receiver) = mpsc::channel();
        let list = move || sender.send(Error::catch(|| arguments.list(printer, watch)));
        threads::spawn(scope, 0, list)?;
        let ended = supervise(&receiver, printer, watch);
        // The lock is held to the end, so that no late set follows the totals.
        let mut printer = lock(printer);
        let printed = ended.and_then(|census| {
            let stopped_by = census
                .as_ref()
                .map_or(Some(Status::Interrupted), |census| census.stopped_by);
            let status = match stopped_by {
                None => COMPLETE,
                Some(_) if arguments.has_enough(printer.classes()) => "max_classes",
                Some(status) => watch.reached().unwrap_or(status).name(),
            };
            let group_order = census.and_then(|census| census.group_order);
            printer.finish(status, group_order, watch.elapsed())
        });
        ending::exit(printed)
    })
}
