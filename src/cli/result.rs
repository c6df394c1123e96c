//! The result of a solve, as JSON and as text. docs/commands.md describes each field, and none is ever removed.

use std::io::{self, Write};

use serde::Serialize;
use stabsym_base::decimal::Decimal;
use stabsym_base::error::Result;
use stabsym_base::graph::kernels::InstructionSet;
use stabsym_formats::{FORMAT_VERSION, Interpretation, Label, tame};
use stabsym_solver::instance::Instance;
use stabsym_solver::library::Outcome;
use stabsym_solver::task::{Problem, Status};

use super::proof::ProofSummary;
use super::restriction::RestrictionReport;
use super::terminal;

fn problem_name<S: serde::Serializer>(problem: &Problem, out: S) -> Result<S::Ok, S::Error> {
    out.serialize_str(problem.name())
}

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

/// How many parts of a split job are done.
#[derive(Serialize)]
pub struct PartCounts {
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
    #[serde(serialize_with = "problem_name")]
    problem: Problem,
    settings: &'a str,
    status: &'static str,
    value: Decimal,
    bound: Option<Decimal>,
    vertices: Vec<Label<'a>>,
    input: Option<&'a Interpretation>,
    graph: Option<Size>,
    nodes: u64,
    seconds: f64,
    read_seconds: f64,
    method: Option<&'static str>,
    argument: Option<String>,
    kernels: &'static str,
    symmetry: Symmetry,
    presolve: Presolve,
    warnings: &'a [String],
    #[serde(skip_serializing_if = "Option::is_none")]
    parts: Option<PartCounts>,
    #[serde(skip_serializing_if = "Option::is_none")]
    restriction: Option<RestrictionReport>,
    #[serde(skip_serializing_if = "Option::is_none")]
    proof: Option<ProofSummary>,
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
            problem,
            settings,
            status: status.name(),
            value: Decimal::default(),
            bound: None,
            argument: None,
            vertices: Vec::new(),
            input: None,
            graph: None,
            nodes: 0,
            seconds,
            read_seconds: seconds,
            method: None,
            kernels: InstructionSet::chosen().name(),
            symmetry: Symmetry::default(),
            presolve: Presolve::default(),
            warnings: &[],
            parts: None,
            restriction: None,
            proof: None,
        }
    }

    /// Fills in what a solve that ended after `seconds` found.
    pub fn solved(self, instance: &'a Instance, outcome: Outcome, seconds: f64) -> Self {
        let figures = outcome.figures;
        let sst = figures.sst;
        let reduced = figures
            .vertices_left
            .map_or(0, |left| instance.graph.n() - left);
        Self {
            status: outcome.status.name(),
            value: outcome.value,
            bound: Some(outcome.bound),
            argument: outcome.argument,
            input: instance.interpretation.as_ref(),
            vertices: outcome.vertices.iter().map(|&v| instance.id(v)).collect(),
            graph: Some(Size {
                vertices: instance.graph.n(),
                edges: instance.graph.edge_count(),
            }),
            nodes: outcome.nodes,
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
                // The order for a reduced graph or for one component would be mistaken for the input's.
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

    /// Reports that only some of the sets were looked at.
    pub fn restricted(self, restriction: Option<RestrictionReport>) -> Self {
        Self {
            restriction,
            ..self
        }
    }

    /// Reports what came of the proof, if one was wanted.
    pub fn with_proof(self, proof: Option<ProofSummary>) -> Self {
        Self { proof, ..self }
    }

    /// The status, followed by any restriction under which it holds.
    fn qualified_status(&self) -> String {
        match &self.restriction {
            Some(restriction) => format!("{}, {}", self.status, restriction.note),
            None => self.status.into(),
        }
    }

    /// Reports on a split job, which proves nothing while a part is open.
    pub fn of_job(self, parts: PartCounts) -> Self {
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

    /// All lines above the vertices.
    fn table(&self, out: &mut dyn Write, problem: &str, bound: &str) -> io::Result<()> {
        writeln!(out, "file      {}", tame(self.file))?;
        if let Some((input, size)) = self.input.zip(self.graph.as_ref()) {
            let Size { vertices, edges } = size;
            writeln!(
                out,
                "read      {vertices} vertices, {edges} edges; {}",
                tame(input)
            )?;
        }
        writeln!(out, "problem   {problem}")?;
        writeln!(out, "status    {}", self.qualified_status())?;
        writeln!(out, "value     {}", self.value)?;
        writeln!(out, "bound     {bound}")?;
        if let Some(argument) = &self.argument {
            writeln!(out, "argument  {argument}")?;
        }
        writeln!(out, "nodes     {}", self.nodes)?;
        writeln!(out, "seconds   {:.2}", self.seconds)?;
        if let Some(parts) = &self.parts {
            writeln!(out, "parts     {} done, {} left", parts.done, parts.left)?;
        }
        if let Some(proof) = &self.proof {
            proof.write(out)?;
        }
        let Symmetry {
            leaders, followers, ..
        } = self.symmetry;
        let Presolve {
            fixed, edges_added, ..
        } = self.presolve;
        if leaders + fixed > 0 {
            writeln!(
                out,
                "SST       {fixed} vertices deleted, {edges_added} edges added, {leaders} leaders, {followers} followers"
            )?;
        }
        Ok(())
    }

    fn text(&self, out: &mut dyn Write, one_line: bool) -> io::Result<()> {
        let problem = self.problem.name().replace('-', " ");
        let bound = self
            .bound
            .as_ref()
            .map_or("none".into(), Decimal::to_string);
        if one_line {
            let status = self.qualified_status();
            let value = &self.value;
            write!(
                out,
                "{problem}: {status}, value {value}, bound {bound}, vertices"
            )?;
        } else {
            self.table(out, &problem, &bound)?;
            write!(out, "vertices ")?;
        }
        self.vertices
            .iter()
            .try_for_each(|label| write!(out, " {label}"))?;
        writeln!(out)
    }

    /// Prints the result as JSON or as text, and the text on `one_line` or as a table.
    pub fn print(&self, json: bool, one_line: bool) -> Result<()> {
        if json {
            terminal::print_json(self)
        } else {
            terminal::print(|out| self.text(out, one_line))
        }
    }
}
