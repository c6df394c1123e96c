//! `stabsym symmetry FILE`: a graph's group, with its SST table or its generators.

use std::io::{self, Write};
use std::path::PathBuf;
use std::time::Instant;

use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use serde::Serialize;

use super::input::Reading;
use super::terminal;
use crate::error::Result;
use crate::formats::{FORMAT_VERSION, Label, cycles};
use crate::graph::Vertex;
use crate::instance::Instance;
use crate::reduce::sst;
use crate::stop::Stop;
use crate::symmetry::{Group, Halt, LeaderRule, Level, Moves, Table};
use crate::task::Problem;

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
    /// Give up after this time
    #[arg(long, value_name = "SECONDS", value_parser = terminal::seconds)]
    time_limit: Option<f64>,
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
    symmetry: Symmetry<'a>,
    presolve: Presolve,
}

fn labels<'a>(instance: &'a Instance, vertices: &[Vertex]) -> Vec<Label<'a>> {
    vertices.iter().map(|&v| instance.labels.of(v)).collect()
}

fn words(labels: &[Label]) -> String {
    let words: Vec<String> = labels.iter().map(Label::to_string).collect();
    words.join(" ")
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

impl<'a> Report<'a> {
    fn new(instance: &'a Instance, arguments: &Arguments, halt: Halt) -> Self {
        let graph = &instance.graph;
        let start = Instant::now();
        let mut report = Self {
            format_version: FORMAT_VERSION,
            rule: arguments.rule,
            symmetry: Symmetry::default(),
            presolve: Presolve::default(),
        };
        let Some(group) = Group::of(graph, halt) else {
            report.symmetry.listed = arguments.generators.then(Generators::default);
            report.symmetry.budget_exhausted = true;
            return report;
        };
        let found = start.elapsed();
        let table = Table::new(graph, group, arguments.rule, graph.n(), halt);
        let (deleted, added) = sst::operations(graph, graph.n(), &table.levels, true);
        report.presolve = Presolve {
            fixed: deleted.len(),
            edges_added: added.len(),
            seconds: (start.elapsed() - found).as_secs_f64(),
        };
        let generators = table.group.generators();
        let orbits = table.group.orbits().lists();
        let row = |level: &Level| Row {
            leader: instance.labels.of(level.leader),
            followers: labels(instance, &level.followers),
        };
        report.symmetry = Symmetry {
            order: table.order.as_ref().map(ToString::to_string),
            generators: generators.len(),
            listed: arguments
                .generators
                .then(|| Generators::new(instance, &generators)),
            orbits: orbits.iter().map(|orbit| labels(instance, orbit)).collect(),
            leaders: table.levels.len(),
            followers: table.follower_count(),
            table: table.levels.iter().map(row).collect(),
            seconds: found.as_secs_f64(),
            budget_exhausted: !table.complete,
        };
        report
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
            writeln!(out, "  {}", words(orbit))?;
        }
        writeln!(out, "SST table   {leaders} leaders, {followers} followers")?;
        for row in table {
            writeln!(out, "  {}: {}", row.leader, words(&row.followers))?;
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
            writeln!(out, "# orbit {}", words(orbit))?;
        }
        Ok(())
    }
}

pub fn run(arguments: &Arguments) -> Result<()> {
    let stop = Stop::default().within_seconds(arguments.time_limit.unwrap_or(f64::INFINITY));
    let (instance, _) = arguments
        .reading
        .first(&arguments.file, Problem::StableSet)?;
    let report = Report::new(&instance, arguments, &|| stop.requested());
    if report.symmetry.budget_exhausted {
        log::warn!("symmetry detection ran out of its budget, so the table is not complete");
    }
    match &report.symmetry.listed {
        _ if arguments.json => terminal::print_json(&report),
        Some(listed) => terminal::print(|out| report.write_generators(listed, out)),
        None => terminal::print(|out| report.write_table(out)),
    }
}
