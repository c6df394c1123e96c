//! `stabsym check GRAPH SOLUTION`. Apart from the readers, it shares no code with the solver.

use std::collections::{HashMap, HashSet};
use std::path::{Path, PathBuf};

use super::input::{self, Reading};
use super::{presolve, terminal};
use crate::error::{Error, Result};
use crate::formats::decimal::Decimal;
use crate::formats::solution::{self, Listed};
use crate::formats::{self, FORMAT_VERSION, Instance, Label};
use crate::graph::Vertex;
use crate::solver::Problem;

#[derive(clap::Args)]
pub struct Arguments {
    /// The graph
    graph: PathBuf,
    /// The set: a solution file, a list of ids, stabsym's JSON, or a MIP solver's values
    solution: PathBuf,
    /// What the set should be [default: what its file says, or else stable-set]
    #[arg(long, value_parser = input::problem_parser())]
    problem: Option<Problem>,
    /// The output of `stabsym presolve` that was solved; the set is mapped back from it
    #[arg(long, value_name = "FILE")]
    presolved: Option<PathBuf>,
    /// Print the result as JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    reading: Reading,
}

#[derive(serde::Serialize)]
struct Report<'a> {
    format_version: u32,
    problem: &'static str,
    valid: bool,
    value: Decimal,
    vertices: Vec<Label<'a>>,
}

/// Replaces each id by the one that the comments of `presolved` map it to.
fn map_back(listed: &mut Listed, path: &Path, presolved: &Path) -> Result<()> {
    let mut map = HashMap::new();
    formats::for_each_line(presolved, |line| {
        let comment = line.strip_prefix(['c', '\\', '*']).map(str::trim_start);
        if let Some((from, to)) =
            comment.and_then(|text| text.strip_prefix(presolve::MAP)?.trim().split_once(' '))
        {
            map.insert(
                from.to_owned(),
                serde_json::from_str(to).unwrap_or_else(|_| to.to_owned()),
            );
        }
        Ok(())
    })?;
    for (id, line) in &mut listed.ids {
        let unknown = || {
            Error::input(
                path.display(),
                Some(*line),
                format!("{} has no map for vertex {id:?}", presolved.display()),
            )
        };
        *id = map.get(id).ok_or_else(unknown)?.clone();
    }
    listed.from_model = false;
    Ok(())
}

/// The listed vertices, if they solve `problem`; otherwise the first reason why not.
fn verify(
    listed: &Listed,
    path: &Path,
    instance: &Instance,
    problem: Problem,
    barred: &[Vertex],
) -> Result<Vec<Vertex>> {
    let (graph, name) = (&instance.graph, |v: Vertex| instance.labels.of(v));
    let fault = |line: Option<u64>, cause: String| Error::input(path.display(), line, cause);
    let numbered = formats::Labels::From(1);
    let index = if listed.from_model {
        &numbered
    } else {
        &instance.labels
    }
    .index(graph.n());
    let (mut set, mut lines) = (Vec::new(), HashMap::new());
    for (id, line) in &listed.ids {
        let v = index(id)
            .ok_or_else(|| fault(Some(*line), format!("the graph has no vertex {id:?}")))?;
        if lines.insert(v, *line).is_some() {
            return Err(fault(
                Some(*line),
                format!("vertex {} is listed twice", name(v)),
            ));
        }
        set.push(v);
    }
    let (what, inside) = (problem.name().replace('-', " "), |v: &Vertex| {
        lines.contains_key(v)
    });
    let refuse = |v: Vertex, why: String| {
        Err(fault(
            lines.get(&v).copied(),
            format!("not a {what}: {why}"),
        ))
    };
    if let Some(&v) = barred
        .iter()
        .find(|v| inside(v) != (problem == Problem::VertexCover))
    {
        return refuse(v, format!("vertex {} has a loop", name(v)));
    }
    match problem {
        Problem::StableSet => match graph.edges().find(|(u, v)| inside(u) && inside(v)) {
            Some((u, v)) => refuse(
                v,
                format!("vertices {} and {} are adjacent", name(u), name(v)),
            ),
            None => Ok(set),
        },
        Problem::VertexCover => match graph.edges().find(|(u, v)| !inside(u) && !inside(v)) {
            Some((u, v)) => refuse(
                v,
                format!(
                    "the edge between {} and {} is not covered",
                    name(u),
                    name(v)
                ),
            ),
            None => Ok(set),
        },
        Problem::Clique => {
            let edges: HashSet<(Vertex, Vertex)> = graph
                .edges()
                .filter(|(u, v)| inside(u) && inside(v))
                .collect();
            match set
                .iter()
                .flat_map(|&u| set.iter().map(move |&v| (u, v)))
                .find(|&(u, v)| u < v && !edges.contains(&(u, v)))
            {
                Some((u, v)) => refuse(
                    v,
                    format!("vertices {} and {} are not adjacent", name(u), name(v)),
                ),
                None => Ok(set),
            }
        }
    }
}

/// The set in the file at `path`, if it solves `problem`.
pub fn verified(
    path: &Path,
    instance: &Instance,
    problem: Problem,
    barred: &[Vertex],
) -> Result<Vec<Vertex>> {
    verify(&solution::read(path)?, path, instance, problem, barred)
}

pub fn run(arguments: &Arguments) -> Result<()> {
    let mut listed = solution::read(&arguments.solution)?;
    let problem = arguments
        .problem
        .or(listed.kind.as_deref().and_then(input::problem_named))
        .unwrap_or_default();
    let (instance, barred) = arguments.reading.first(&arguments.graph, problem)?;
    if let Some(presolved) = &arguments.presolved {
        if problem != Problem::StableSet {
            return Err(Error::Invalid("`--presolved` maps stable sets only".into()));
        }
        map_back(&mut listed, &arguments.solution, presolved)?;
    }
    let set = verify(&listed, &arguments.solution, &instance, problem, &barred)?;
    let value = instance.weight_of(&set);
    let vertices: Vec<Label> = set.iter().map(|&v| instance.labels.of(v)).collect();
    if arguments.json {
        return terminal::print_json(&Report {
            format_version: FORMAT_VERSION,
            problem: problem.name(),
            valid: true,
            value,
            vertices,
        });
    }
    terminal::print(|out| {
        writeln!(
            out,
            "valid {}: {} vertices, value {value}",
            problem.name().replace('-', " "),
            set.len()
        )?;
        match arguments.presolved {
            Some(_) => {
                writeln!(
                    out,
                    "vertices {}",
                    vertices
                        .iter()
                        .map(Label::to_string)
                        .collect::<Vec<_>>()
                        .join(" ")
                )
            }
            None => Ok(()),
        }
    })
}
