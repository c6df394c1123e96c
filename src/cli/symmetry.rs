//! `stabsym symmetry FILE`: a graph's group, with its SST table or its generators.
//!
//! Another thread fills the report in stages, the cheapest first. If that thread is late after a
//! limit, the stages that it has finished are printed without it.

use std::fmt::Display;
use std::io::{self, Write};
use std::path::PathBuf;
use std::sync::{Mutex, OnceLock};
use std::time::Instant;

use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use serde::Serialize;
use stabsym_algorithms::reduce::sst;
use stabsym_algorithms::symmetry::{LeaderRule, Level, Moves, Table, exact_order, in_decimal};
use stabsym_base::error::{Error, Result};
use stabsym_base::graph::Vertex;
use stabsym_base::stop::{GRACE, Stop};
use stabsym_base::supervisor;
use stabsym_base::threads::lock;
use stabsym_formats::{FORMAT_VERSION, Label, cycles};
use stabsym_solver::instance::Instance;
use stabsym_solver::task::{Problem, Status};

use super::input::Reading;
use super::limits::Limits;
use super::{ending, terminal};

#[derive(clap::Args)]
pub struct Arguments {
    /// The graph; - for standard input
    file: PathBuf,
    /// Print the generators in cycle notation, as `--invariant-under` reads them, and the orbits
    #[arg(long)]
    generators: bool,
    /// How the table's leaders are chosen
    #[arg(long, default_value = "stringent", value_parser = rule_parser())]
    rule: LeaderRule,
    #[command(flatten)]
    limits: Limits,
    /// Print the result as JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    reading: Reading,
}

fn rule_parser() -> impl TypedValueParser<Value = LeaderRule> {
    let rules = [
        PossibleValue::new("smallest").alias("min").help("A smallest nontrivial orbit"),
        PossibleValue::new("largest").alias("max").help("A largest orbit"),
        PossibleValue::new("stringent").alias("str").help("A largest orbit among the followers of earlier leaders, if there is one (Definition 4.13)"),
    ];
    PossibleValuesParser::new(rules).map(|name| match name.as_str() {
        "smallest" | "min" => LeaderRule::Smallest,
        "largest" | "max" => LeaderRule::Largest,
        _ => LeaderRule::Stringent,
    })
}

#[derive(Serialize)]
struct Row<'a> {
    leader: Label<'a>,
    followers: Vec<Label<'a>>,
}

/// The generators, each as its cycles and as text.
#[derive(Default, Serialize)]
struct Generators<'a> {
    generator_cycles: Vec<Vec<Vec<Label<'a>>>>,
    generator_strings: Vec<String>,
}

#[derive(Default, Serialize)]
struct Symmetry<'a> {
    order: Option<String>,
    generators: usize,
    #[serde(flatten)]
    listed: Option<Generators<'a>>,
    orbits: Vec<Vec<Label<'a>>>,
    leaders: usize,
    followers: usize,
    table: Vec<Row<'a>>,
    seconds: f64,
    budget_exhausted: bool,
}

#[derive(Default, Serialize)]
struct Presolve {
    fixed: usize,
    edges_added: usize,
    seconds: f64,
}

#[derive(Serialize)]
struct Report<'a> {
    format_version: u32,
    rule: LeaderRule,
    stopped_by: Option<&'static str>,
    symmetry: Symmetry<'a>,
    presolve: Presolve,
    warnings: Vec<&'a String>,
}

fn labels<'a>(instance: &'a Instance, vertices: &[Vertex]) -> Vec<Label<'a>> {
    vertices.iter().map(|&v| instance.labels.of(v)).collect()
}

/// Writes `start` and then `labels`, each after a blank, as one line.
fn write_line(out: &mut dyn Write, start: impl Display, labels: &[Label]) -> io::Result<()> {
    write!(out, "{start}")?;
    for label in labels {
        write!(out, " {label}")?;
    }
    writeln!(out)
}

impl<'a> Generators<'a> {
    fn new(instance: &'a Instance, generators: &[Moves]) -> Self {
        let mut listed = Self::default();
        for moves in generators {
            let cycles = cycles::of_moves(moves);
            let cycles: Vec<_> = cycles.iter().map(|cycle| labels(instance, cycle)).collect();
            listed.generator_strings.push(cycles::notation(&cycles));
            listed.generator_cycles.push(cycles);
        }
        listed
    }
}

impl Symmetry<'_> {
    /// Adds the last stage: the order, if it was found, and whether the stages before are whole.
    fn conclude(&mut self, order: Option<String>, is_complete: bool) {
        self.budget_exhausted = order.is_none() || !is_complete;
        self.order = order;
    }
}

impl Report<'_> {
    /// The report before anything is known.
    fn empty(arguments: &Arguments) -> Self {
        Self {
            format_version: FORMAT_VERSION,
            rule: arguments.rule,
            stopped_by: None,
            symmetry: Symmetry {
                listed: arguments.generators.then(Generators::default),
                budget_exhausted: true,
                ..Symmetry::default()
            },
            presolve: Presolve::default(),
            warnings: Vec::new(),
        }
    }

    fn order(&self) -> &str {
        self.symmetry.order.as_deref().unwrap_or("unknown")
    }

    fn write_table(&self, out: &mut dyn Write) -> io::Result<()> {
        let Symmetry {
            generators,
            orbits,
            leaders,
            followers,
            table,
            ..
        } = &self.symmetry;
        writeln!(out, "order       {}", self.order())?;
        writeln!(out, "generators  {generators}")?;
        let singles = orbits.iter().filter(|orbit| orbit.len() == 1).count();
        writeln!(
            out,
            "orbits      {}, of which {singles} are single vertices",
            orbits.len()
        )?;
        for orbit in orbits.iter().filter(|orbit| orbit.len() > 1) {
            write_line(out, " ", orbit)?;
        }
        writeln!(out, "SST table   {leaders} leaders, {followers} followers")?;
        for row in table {
            write_line(out, format_args!("  {}:", row.leader), &row.followers)?;
        }
        writeln!(
            out,
            "presolving  deletes {} vertices, adds {} edges",
            self.presolve.fixed, self.presolve.edges_added
        )
    }

    /// All but the generators are comments, so that `--invariant-under` reads the whole.
    fn write_generators(&self, listed: &Generators, out: &mut dyn Write) -> io::Result<()> {
        writeln!(out, "# order {}", self.order())?;
        for generator in &listed.generator_strings {
            writeln!(out, "{generator}")?;
        }
        if listed.generator_strings.is_empty() && self.symmetry.order.is_some() {
            writeln!(out, "()")?;
        }
        for orbit in &self.symmetry.orbits {
            write_line(out, "# orbit", orbit)?;
        }
        Ok(())
    }
}

/// Finds the group and its table, and adds each stage to `report`. No stage runs under its lock.
fn analyse<'a>(
    instance: &'a Instance,
    arguments: &Arguments,
    stop: &Stop,
    report: &Mutex<Report<'a>>,
) {
    let warnings = instance
        .warnings()
        .iter()
        .chain(instance.symmetry_warnings());
    lock(report).warnings = warnings.collect();
    let halt = &|| stop.requested();
    let options = arguments.reading.options(Problem::StableSet).within(stop);
    let start = Instant::now();
    let Ok(Some((graph, group))) = instance.group(&options) else {
        return;
    };
    let graph = &*graph;
    let group_time = start.elapsed();

    let generators = group.generators();
    let orbits = group.orbits().lists();
    let with_orbits = Symmetry {
        generators: generators.len(),
        listed: (arguments.generators).then(|| Generators::new(instance, &generators)),
        orbits: orbits.iter().map(|orbit| labels(instance, orbit)).collect(),
        seconds: group_time.as_secs_f64(),
        budget_exhausted: true,
        ..Symmetry::default()
    };
    lock(report).symmetry = with_orbits;
    if arguments.generators && !arguments.json {
        // This output has no table.
        let order = exact_order(graph, &group, halt).and_then(|order| in_decimal(&order, halt));
        return lock(report).symmetry.conclude(order, true);
    }

    let start = Instant::now();
    let table = Table::new(graph, group, arguments.rule, graph.n(), halt);
    let (deleted, added) = sst::operations(graph, graph.n(), &table.levels, true);
    let presolve = Presolve {
        fixed: deleted.len(),
        edges_added: added.len(),
        seconds: start.elapsed().as_secs_f64(),
    };
    let row = |level: &Level| Row {
        leader: instance.labels.of(level.leader),
        followers: labels(instance, &level.followers),
    };
    let rows = table.levels.iter().map(row).collect();
    {
        let mut report = lock(report);
        report.presolve = presolve;
        report.symmetry.leaders = table.levels.len();
        report.symmetry.followers = table.follower_count();
        report.symmetry.table = rows;
    }

    // The order of a million twins has over five million digits, which take seconds to write.
    let order = table.order.and_then(|order| in_decimal(&order, halt));
    lock(report).symmetry.conclude(order, table.complete);
}

/// Prints `report` as it stands, and ends the process. `limit` is the one that was reached, if any.
fn exit(report: &Mutex<Report>, limit: Option<Status>, json: bool) -> ! {
    let mut report = lock(report);
    if report.symmetry.budget_exhausted {
        report.stopped_by = limit.map(Status::name);
        match limit {
            Some(limit) => log::warn!("{}, so the result is not complete", limit.cause()),
            None => {
                log::warn!("symmetry detection ran out of its budget, so the table is not complete")
            }
        }
    }
    ending::exit(match &report.symmetry.listed {
        _ if json => terminal::print_json(&*report),
        Some(listed) => terminal::print(|out| report.write_generators(listed, out)),
        None => terminal::print(|out| report.write_table(out)),
    })
}

pub fn run(arguments: &Arguments) -> Result<()> {
    let stop = &arguments.limits.start()?;
    let read = OnceLock::new();
    let report = &Mutex::new(Report::empty(arguments));
    let work = || {
        let (instance, _) = (arguments.reading).first(&arguments.file, Problem::StableSet, stop)?;
        for warning in instance.symmetry_warnings() {
            log::warn!("{warning}");
        }
        analyse(read.get_or_init(|| instance), arguments, stop, report);
        Ok(())
    };
    let exit_if_late = |overdue| {
        if overdue > GRACE {
            exit(report, stop.status(), arguments.json);
        }
    };
    match supervisor::run(stop, work, exit_if_late) {
        Ok(()) => exit(report, stop.status(), arguments.json),
        Err(Error::Stopped(limit)) => exit(report, Some(limit), arguments.json),
        Err(error) => Err(error),
    }
}
