//! `stabsym enumerate FILE`: one set from each class of optimal sets.
//!
//! Another thread reads and searches, while this one shows progress. If that thread is late after a
//! limit, the list is closed without it.

use std::num::{NonZeroU64, NonZeroUsize};
use std::ops::ControlFlow;
use std::path::PathBuf;
use std::sync::Mutex;
use std::time::Instant;

use stabsym_base::decimal::Decimal;
use stabsym_base::error::{Error, Result};
use stabsym_base::stop::{GRACE, Stop};
use stabsym_base::supervisor;
use stabsym_base::threads::lock;
use stabsym_solver::enumerate::{Census, Listing, TOO_MANY_DIGITS};
use stabsym_solver::task::{Problem, Status};

use super::classes::{COMPLETE, Heading, Printer};
use super::ending;
use super::input::{self, Reading, SettingsChoice};
use super::limits::Limits;
use super::restriction::RestrictionFlags;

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
    restriction: RestrictionFlags,
    #[command(flatten)]
    limits: Limits,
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
    fn list(&self, printer: &Mutex<Printer>, stop: &Stop) -> Result<Census> {
        let settings = self.settings.load(None, &[])?;
        let (instance, _) = self.reading.first(&self.file, self.problem, stop)?;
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
        let options = self.restriction.apply(&instance, options)?;
        lock(printer).describe(&instance)?;
        let mut written = Ok(());
        let census = instance.enumerate(&options.within(stop), &self.listing(), |class| {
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

    /// Writes the totals, and ends the process. It holds the lock, so that no late set follows them.
    fn exit(&self, printer: &Mutex<Printer>, census: Result<Census>, start: Instant) -> ! {
        let (stopped_by, group_order) = match census {
            Ok(census) => (census.stopped_by, census.group_order),
            Err(Error::Stopped(status)) => (Some(status), None),
            Err(error) => ending::exit(Err(error)),
        };
        let mut printer = lock(printer);
        let status = match stopped_by {
            Some(_) if self.has_enough(printer.classes()) => "max_classes",
            _ => stopped_by.map_or(COMPLETE, Status::name),
        };
        ending::exit(printer.finish(status, group_order, start.elapsed().as_secs_f64()))
    }
}

pub fn run(arguments: &Arguments) -> Result<()> {
    arguments.check_threshold()?;
    let start = Instant::now();
    let stop = &arguments.limits.start()?;
    let heading = Heading::new(
        &arguments.file,
        arguments.problem,
        arguments.restriction.report(),
    );
    let printer = &Mutex::new(Printer::new(heading, arguments.json));
    let mut next_line = FIRST_PAUSE;
    let tick = |overdue| {
        if let Some(status) = stop.status().filter(|_| overdue > GRACE) {
            arguments.exit(printer, Err(Error::Stopped(status)), start);
        }
        let mut printer = lock(printer);
        let now = start.elapsed().as_secs_f64();
        if now > next_line {
            log::info!("{now:7.1} s: {} classes", printer.classes());
            next_line = now + now.min(MAX_PAUSE);
        }
        if let Err(error) = printer.flush() {
            ending::exit(Err(error));
        }
    };
    let census = supervisor::run(stop, || arguments.list(printer, stop), tick);
    arguments.exit(printer, census, start)
}
