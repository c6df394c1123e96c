//! `stabsym check`: verifies a set or a proof.
//!
//! Apart from the readers, the check of a set shares no code with the solver.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use stabsym_base::decimal::Decimal;
use stabsym_base::error::{Error, Result};
use stabsym_base::graph::Vertex;
use stabsym_base::stop::Stop;
use stabsym_formats::solution::{self, Listed, Numbering};
use stabsym_formats::{self as formats, FORMAT_VERSION, Label, Labels};
use stabsym_solver::instance::Instance;
use stabsym_solver::proof::ProvenBounds;
use stabsym_solver::solver::faulty_pair;
use stabsym_solver::solver::proving::stated_problem;
use stabsym_solver::task::Problem;

use super::input::{self, Reading};
use super::limits::{self, Limits};
use super::{proof, terminal};

#[derive(clap::Args)]
pub struct Arguments {
    /// The graph
    graph: PathBuf,
    /// The set: a solution file, a list of ids, a 0 or 1 per vertex, stabsym's JSON, or a MIP solver's values
    #[arg(required_unless_present = "proof")]
    solution: Option<PathBuf>,
    /// In place of a set, check that NAME.opb is the graph, and have VeriPB check NAME.pbp
    #[arg(long, value_name = "NAME", conflicts_with_all = ["solution", "presolved"])]
    proof: Option<PathBuf>,
    /// Fail unless the proof shows the optimum, so that its value and its bound meet
    #[arg(long, requires = "proof", conflicts_with = "solution")]
    optimal: bool,
    /// What the set should be [default: what its file says, or else stable-set]
    #[arg(long, value_parser = input::problem_parser())]
    problem: Option<Problem>,
    /// The output of `stabsym presolve` that was solved; the set is mapped back from it
    #[arg(long, value_name = "FILE")]
    presolved: Option<PathBuf>,
    #[command(flatten)]
    limits: Limits,
    /// Print the result as JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    reading: Reading,
}

#[derive(serde::Serialize)]
struct SetReport<'a> {
    format_version: u32,
    problem: &'static str,
    valid: bool,
    value: Decimal,
    vertices: Vec<Label<'a>>,
}

#[derive(serde::Serialize)]
struct ProofReport {
    format_version: u32,
    problem: &'static str,
    valid: bool,
    optimal: bool,
    value: Decimal,
    bound: Decimal,
}

/// The vertices of what `presolve` wrote, in their order there: each one's number, and its id in the input.
fn read_map(presolved: &Path) -> Result<Vec<(String, String)>> {
    let mut map = Vec::new();
    formats::for_each_line(presolved, |line| {
        let comment = line.strip_prefix(['c', '\\', '*']).map(str::trim_start);
        let entry = comment.and_then(|text| text.strip_prefix(formats::MAP));
        if let Some((number, id)) = entry.and_then(|entry| entry.trim().split_once(' ')) {
            let id = serde_json::from_str(id).unwrap_or_else(|_| id.to_owned());
            map.push((number.to_owned(), id));
        }
        Ok(())
    })?;
    Ok(map)
}

/// Replaces each entry by the id that the comments of `presolved` map it to.
fn map_back(listed: &mut Listed, path: &Path, presolved: &Path) -> Result<()> {
    let in_order = read_map(presolved)?;
    let mut map: HashMap<String, &String> = in_order
        .iter()
        .map(|(number, id)| (number.clone(), id))
        .collect();
    listed.settle(path, in_order.len(), |number| map.contains_key(number))?;
    if let Numbering::Places(count) = listed.numbering {
        // A model without vertices has one variable all the same.
        if count != in_order.len().max(1) {
            let cause = format!(
                "it has {count} values, but {} has {} vertices",
                presolved.display(),
                in_order.len()
            );
            return Err(Error::input(path.display(), None, cause));
        }
        map = (1usize..)
            .zip(&in_order)
            .map(|(place, (_, id))| (place.to_string(), id))
            .collect();
    }
    for (entry, line) in &mut listed.ids {
        let Some(&id) = map.get(entry) else {
            let cause = format!("{} has no map for vertex {entry:?}", presolved.display());
            return Err(Error::input(path.display(), Some(*line), cause));
        };
        entry.clone_from(id);
    }
    listed.numbering = Numbering::Ids;
    Ok(())
}

/// The listed vertices, each with its line.
fn resolve(mut listed: Listed, path: &Path, instance: &Instance) -> Result<Vec<(Vertex, u64)>> {
    let n = instance.graph.n();
    let by_id = instance.labels.index(n);
    let by_place = Labels::From(1);
    let by_place = by_place.index(n);
    let is_spelled = |id: &str, v| match instance.labels.of(v) {
        Label::Number(number) => number.to_string() == id,
        Label::Name(_) => true,
    };
    listed.settle(path, n, |id| by_id(id).is_some_and(|v| is_spelled(id, v)))?;
    if let Numbering::Places(count) = listed.numbering
        && count != n
    {
        let cause = format!(
            "it has {count} zeros and ones, but the graph has {n} vertices; for the output of `presolve`, add `--presolved`"
        );
        return Err(Error::input(path.display(), None, cause));
    }
    let find = |(entry, line): &(String, u64)| {
        let v = if listed.numbering == Numbering::Ids {
            by_id(entry)
        } else {
            by_place(entry)
        };
        let unknown = || {
            Error::input(
                path.display(),
                Some(*line),
                format!("the graph has no vertex {entry:?}"),
            )
        };
        Ok((v.ok_or_else(unknown)?, *line))
    };
    listed.ids.iter().map(find).collect()
}

/// The listed vertices, if they solve `problem`; otherwise the first reason why not.
fn verify(
    listed: Listed,
    path: &Path,
    instance: &Instance,
    problem: Problem,
    barred: &[Vertex],
) -> Result<Vec<Vertex>> {
    let name = |v: Vertex| instance.labels.of(v);
    let mut set = Vec::new();
    let mut lines = HashMap::new();
    for (v, line) in resolve(listed, path, instance)? {
        if lines.insert(v, line).is_some() {
            let cause = format!("vertex {} is listed twice", name(v));
            return Err(Error::input(path.display(), Some(line), cause));
        }
        set.push(v);
    }
    let inside = |v: &Vertex| lines.contains_key(v);
    let refuse = |v: Vertex, why: String| {
        let cause = format!("not a {}: {why}", problem.name().replace('-', " "));
        Err(Error::input(path.display(), lines.get(&v).copied(), cause))
    };
    let must_be_inside = problem == Problem::VertexCover;
    if let Some(&v) = barred.iter().find(|v| inside(v) != must_be_inside) {
        return refuse(v, format!("vertex {} has a loop", name(v)));
    }
    let Some((u, v)) = faulty_pair(&instance.graph, problem, &set, inside) else {
        return Ok(set);
    };
    let pair = format!("{} and {}", name(u), name(v));
    let why = match problem {
        Problem::VertexCover => format!("the edge between {pair} is not covered"),
        _ if instance.graph.adjacent(u, v) => format!("vertices {pair} are adjacent"),
        _ => format!("vertices {pair} are not adjacent"),
    };
    refuse(v, why)
}

/// The set in the file at `path`, if it solves `problem`.
pub fn verified(
    path: &Path,
    instance: &Instance,
    problem: Problem,
    barred: &[Vertex],
) -> Result<Vec<Vertex>> {
    verify(solution::read(path)?, path, instance, problem, barred)
}

pub fn run(arguments: &Arguments) -> Result<()> {
    let stop = &arguments.limits.start()?;
    limits::enforce(stop, || match (&arguments.solution, &arguments.proof) {
        (Some(path), _) => check_set(arguments, path, stop),
        (None, Some(name)) => check_proof(arguments, name, stop),
        (None, None) => unreachable!("the command line needs one of the two"),
    })
}

fn check_proof(arguments: &Arguments, name: &Path, stop: &Stop) -> Result<()> {
    let stated = || stated_problem(name);
    let problem = arguments.problem.or_else(stated).unwrap_or_default();
    let (instance, _) = arguments.reading.first(&arguments.graph, problem, stop)?;
    let options = arguments.reading.options(problem).within(stop);
    let ProvenBounds { value, bound, .. } = instance.check_proof(name, &options)?;
    let optimal = value == bound;
    let claim = proof::claim(&value, &bound);
    let printed = if arguments.json {
        terminal::print_json(&ProofReport {
            format_version: FORMAT_VERSION,
            problem: problem.name(),
            valid: true,
            optimal,
            value,
            bound,
        })
    } else {
        let what = problem.name().replace('-', " ");
        terminal::print(|out| writeln!(out, "valid proof for {what}: {claim}"))
    };
    // This comes before any error of the printing, since a closed pipe ends with success.
    if arguments.optimal && !optimal {
        let cause = format!("not optimal: the proof only shows that {claim}");
        return Err(Error::input(name.display(), None, cause));
    }
    printed
}

fn check_set(arguments: &Arguments, path: &Path, stop: &Stop) -> Result<()> {
    let mut listed = solution::read(path)?;
    let problem = arguments
        .problem
        .or(listed.kind.as_deref().and_then(input::problem_named))
        .unwrap_or_default();
    let (instance, barred) = arguments.reading.first(&arguments.graph, problem, stop)?;
    if let Some(presolved) = &arguments.presolved {
        if problem != Problem::StableSet {
            return Err(Error::Invalid("`--presolved` maps stable sets only".into()));
        }
        map_back(&mut listed, path, presolved)?;
    }
    let set = verify(listed, path, &instance, problem, &barred)?;
    let value = instance.weight_of(&set);
    let vertices: Vec<Label> = set.iter().map(|&v| instance.labels.of(v)).collect();
    if arguments.json {
        return terminal::print_json(&SetReport {
            format_version: FORMAT_VERSION,
            problem: problem.name(),
            valid: true,
            value,
            vertices,
        });
    }
    terminal::print(|out| {
        let what = problem.name().replace('-', " ");
        writeln!(out, "valid {what}: {} vertices, value {value}", set.len())?;
        if arguments.presolved.is_some() {
            let ids: Vec<String> = vertices.iter().map(Label::to_string).collect();
            writeln!(out, "vertices {}", ids.join(" "))?;
        }
        Ok(())
    })
}
