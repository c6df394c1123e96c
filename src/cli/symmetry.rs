//! `stabsym symmetry FILE`.

use std::io::{self, Write};
use std::path::PathBuf;
use std::time::Instant;

use serde::Serialize;

use super::input::Reading;
use super::terminal;
use crate::error::Result;
use crate::formats::{FORMAT_VERSION, Label};
use crate::graph::Vertex;
use crate::reduce::sst;
use crate::solver::Problem;
use crate::stop::Stop;
use crate::symmetry::{Group, LeaderRule, Table};

#[derive(clap::Args)]
pub struct Arguments {
    /// The graph; - for standard input
    file: PathBuf,
    /// How the table's leaders are chosen
    #[arg(long, default_value = "stringent")]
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

#[derive(Serialize)]
struct Row<'a> {
    leader: Label<'a>,
    followers: Vec<Label<'a>>,
}

#[derive(Default, Serialize)]
struct Symmetry<'a> {
    order: Option<String>,
    generators: usize,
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

impl Report<'_> {
    fn text(&self, out: &mut dyn Write) -> io::Result<()> {
        let list = |labels: &[Label]| {
            labels
                .iter()
                .map(Label::to_string)
                .collect::<Vec<_>>()
                .join(" ")
        };
        let Symmetry {
            order,
            generators,
            orbits,
            leaders,
            followers,
            table,
            ..
        } = &self.symmetry;
        writeln!(
            out,
            "order       {}\ngenerators  {generators}",
            order.as_deref().unwrap_or("unknown")
        )?;
        writeln!(
            out,
            "orbits      {}, of which {} are single vertices",
            orbits.len(),
            orbits.iter().filter(|o| o.len() == 1).count()
        )?;
        orbits
            .iter()
            .filter(|orbit| orbit.len() > 1)
            .try_for_each(|orbit| writeln!(out, "  {}", list(orbit)))?;
        writeln!(out, "SST table   {leaders} leaders, {followers} followers")?;
        table
            .iter()
            .try_for_each(|row| writeln!(out, "  {}: {}", row.leader, list(&row.followers)))?;
        writeln!(
            out,
            "presolving  deletes {} vertices, adds {} edges",
            self.presolve.fixed, self.presolve.edges_added
        )
    }
}

pub fn run(arguments: &Arguments) -> Result<()> {
    let stop = Stop::default().within_seconds(arguments.time_limit.unwrap_or(f64::INFINITY));
    let (instance, _) = arguments
        .reading
        .first(&arguments.file, Problem::StableSet)?;
    let (graph, halt, start) = (&instance.graph, || stop.requested(), Instant::now());
    let names = |vertices: &[Vertex]| vertices.iter().map(|&v| instance.labels.of(v)).collect();
    let (symmetry, presolve) = (
        Symmetry {
            budget_exhausted: true,
            ..Symmetry::default()
        },
        Presolve::default(),
    );
    let mut report = Report {
        format_version: FORMAT_VERSION,
        rule: arguments.rule,
        symmetry,
        presolve,
    };
    if let Some(group) = Group::of(graph, &halt) {
        let found = start.elapsed();
        let table = Table::new(graph, group, arguments.rule, graph.n(), &halt);
        let (deleted, added) = sst::operations(graph, graph.n(), &table.levels, true);
        report.presolve = Presolve {
            fixed: deleted.len(),
            edges_added: added.len(),
            seconds: (start.elapsed() - found).as_secs_f64(),
        };
        report.symmetry = Symmetry {
            order: table.order.as_ref().map(ToString::to_string),
            generators: table.group.generators().len(),
            orbits: table
                .group
                .orbits()
                .lists()
                .iter()
                .map(|orbit| names(orbit))
                .collect(),
            leaders: table.levels.len(),
            followers: table.follower_count(),
            table: table
                .levels
                .iter()
                .map(|l| Row {
                    leader: instance.labels.of(l.leader),
                    followers: names(&l.followers),
                })
                .collect(),
            seconds: found.as_secs_f64(),
            budget_exhausted: !table.complete,
        };
    }
    if report.symmetry.budget_exhausted {
        log::warn!("symmetry detection ran out of its budget, so the table is not complete");
    }
    if arguments.json {
        terminal::print_json(&report)
    } else {
        terminal::print(|out| report.text(out))
    }
}
