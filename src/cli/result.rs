//! The result of a solve, as JSON and as text. docs/commands.md describes each field, and none is ever removed.

use std::io::{self, Write};

use serde::Serialize;

use super::terminal;
use crate::error::Result;
use crate::formats::decimal::Decimal;
use crate::formats::{FORMAT_VERSION, Instance, Label, tame};
use crate::graph::kernels::Level;
use crate::solver::{Answer, Figures, Problem, Status};

#[derive(Serialize)]
struct Size {
    vertices: usize,
    edges: usize,
}

#[derive(Default, Serialize)]
struct Symmetry {
    order: Option<String>,
    generators: usize,
    leaders: usize,
    followers: usize,
    seconds: f64,
    budget_exhausted: bool,
}

#[derive(Default, Serialize)]
struct Presolve {
    fixed: usize,
    edges_added: usize,
    passes: usize,
    seconds: f64,
    reduced: usize,
    components: usize,
}

/// How far a split job is.
#[derive(Serialize)]
pub struct Progress {
    /// The parts that have a result.
    pub done: usize,
    /// Those that have none.
    pub left: usize,
    /// Their numbers.
    pub open: Vec<usize>,
}

/// The result.
#[derive(Serialize)]
pub struct Report<'a> {
    format_version: u32,
    version: &'static str,
    file: &'a str,
    problem: &'static str,
    settings: &'a str,
    status: &'static str,
    value: Decimal,
    bound: Option<Decimal>,
    vertices: Vec<Label<'a>>,
    graph: Option<Size>,
    nodes: u64,
    seconds: f64,
    read_seconds: f64,
    method: Option<&'static str>,
    kernels: &'static str,
    symmetry: Symmetry,
    presolve: Presolve,
    warnings: &'a [String],
    #[serde(skip_serializing_if = "Option::is_none")]
    parts: Option<Progress>,
}

impl<'a> Report<'a> {
    /// The result of a run that ended before its graph was read.
    pub fn unread(
        file: &'a str,
        problem: Problem,
        settings: &'a str,
        status: Status,
        seconds: f64,
    ) -> Self {
        Self {
            format_version: FORMAT_VERSION,
            version: env!("CARGO_PKG_VERSION"),
            file,
            problem: problem.name(),
            settings,
            status: status.name(),
            value: Decimal {
                digits: 0,
                places: 0,
            },
            bound: None,
            vertices: Vec::new(),
            graph: None,
            nodes: 0,
            seconds,
            read_seconds: seconds,
            method: None,
            kernels: Level::chosen().name(),
            symmetry: Symmetry::default(),
            presolve: Presolve::default(),
            warnings: &[],
            parts: None,
        }
    }

    /// Fills in what a solve that ended after `seconds` found.
    pub fn solved(
        self,
        instance: &'a Instance,
        answer: &Answer,
        figures: Figures,
        seconds: f64,
    ) -> Self {
        let (decimal, sst) = (
            |digits| Decimal {
                digits,
                places: instance.decimals,
            },
            figures.sst,
        );
        let reduced = figures.kernel.map_or(0, |left| instance.graph.n() - left);
        Self {
            status: answer.status.name(),
            value: decimal(answer.value),
            bound: Some(decimal(answer.bound)),
            vertices: answer.set.iter().map(|&v| instance.labels.of(v)).collect(),
            graph: Some(Size {
                vertices: instance.graph.n(),
                edges: instance.graph.edge_count(),
            }),
            nodes: figures.nodes,
            seconds,
            method: figures.finished_by,
            presolve: Presolve {
                fixed: sst.fixed,
                edges_added: sst.edges_added,
                passes: sst.rounds,
                seconds: (sst.total - sst.first_group).as_secs_f64(),
                reduced,
                components: figures.components,
            },
            symmetry: Symmetry {
                // That of a reduced graph or of one component would pass for the input's.
                order: sst
                    .order
                    .filter(|_| reduced == 0 && figures.components == 1),
                generators: sst.generators,
                leaders: sst.leaders,
                followers: sst.followers,
                seconds: sst.first_group.as_secs_f64(),
                budget_exhausted: sst.ran_out,
            },
            warnings: &instance.warnings,
            ..self
        }
    }

    /// Reports the cutoff as the user wrote it, which may have more places than the weights.
    pub fn with_bound(self, bound: Decimal) -> Self {
        Self {
            bound: Some(bound),
            ..self
        }
    }

    /// Reports on a split job, which proves nothing while a part is open.
    pub fn of_job(self, parts: Progress) -> Self {
        Self {
            status: if parts.left > 0 {
                "incomplete"
            } else {
                self.status
            },
            parts: Some(parts),
            ..self
        }
    }

    fn text(&self, out: &mut dyn Write, one_line: bool) -> io::Result<()> {
        let bound = self.bound.map_or("none".into(), |bound| bound.to_string());
        let (problem, value, status) = (self.problem.replace('-', " "), self.value, self.status);
        if one_line {
            write!(
                out,
                "{problem}: {status}, value {value}, bound {bound}, vertices"
            )?;
        } else {
            writeln!(
                out,
                "file      {}\nproblem   {problem}\nstatus    {status}\nvalue     {value}\nbound     {bound}",
                tame(self.file)
            )?;
            writeln!(
                out,
                "nodes     {}\nseconds   {:.2}",
                self.nodes, self.seconds
            )?;
            self.parts.iter().try_for_each(|parts| {
                writeln!(out, "parts     {} done, {} left", parts.done, parts.left)
            })?;
            let (
                Symmetry {
                    leaders, followers, ..
                },
                Presolve {
                    fixed, edges_added, ..
                },
            ) = (&self.symmetry, &self.presolve);
            if leaders + fixed > 0 {
                writeln!(
                    out,
                    "SST       {fixed} vertices deleted, {edges_added} edges added, {leaders} leaders, {followers} followers"
                )?;
            }
            write!(out, "vertices ")?;
        }
        self.vertices
            .iter()
            .try_for_each(|label| write!(out, " {label}"))?;
        writeln!(out)
    }

    /// Prints the result.
    pub fn print(&self, json: bool, one_line: bool) -> Result<()> {
        if json {
            terminal::print_json(self)
        } else {
            terminal::print(|out| self.text(out, one_line))
        }
    }
}
