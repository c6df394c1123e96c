//! Solution files: `s KIND VERTICES SIZE`, then one id per line. For a cover that is PACE's form.
//!
//! The reader also takes a bare list of ids, a 0 or 1 for each vertex, stabsym's JSON, and what MIP solvers write.

use std::io::{self, Write};
use std::path::Path;

use super::fields::{natural, text};
use super::labels::Labels;
use super::lines::Lines;
use crate::error::Result;
use crate::graph::Vertex;

/// How far a MIP solver's value may be from 0 or 1.
const TOLERANCE: f64 = 1e-4;

/// What the entries of a solution file are.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Numbering {
    /// The graph's own ids.
    #[default]
    Ids,
    /// Nothing but zeros and ones: one for each vertex, or the ids 0 and 1.
    ZerosAndOnes,
    /// The numbers in the names of variables, such as `x12`.
    Variables,
    /// Places, from 1, among so many vertices or variables.
    Places(usize),
}

/// A solution as its file gave it.
#[derive(Debug, Default)]
pub struct Listed {
    /// The word after `s`, or the JSON's `problem`.
    pub kind: Option<String>,
    /// Each entry with its line.
    pub ids: Vec<(String, u64)>,
    /// What they are.
    pub numbering: Numbering,
}

/// A line that is not blank, and its number.
type Row = (String, u64);

/// Writes `set`, a solution of `kind` (`is`, `cl` or `vc`) in a graph of `n` vertices.
pub fn write(
    out: &mut dyn Write,
    kind: &str,
    n: usize,
    set: &[Vertex],
    labels: &Labels,
) -> io::Result<()> {
    writeln!(out, "s {kind} {n} {}", set.len())?;
    set.iter()
        .try_for_each(|&v| writeln!(out, "{}", labels.of(v)))
}

/// Whether a 0-1 variable with this `value` is 1.
fn is_taken(value: f64) -> Result<bool, String> {
    if (value - 1.0).abs() < TOLERANCE {
        Ok(true)
    } else if value.abs() < TOLERANCE {
        Ok(false)
    } else {
        Err("the value is neither 0 nor 1".into())
    }
}

/// Whether an entry of a list says that its vertex is taken, if it is a 0 or a 1.
fn mark(entry: &str) -> Option<bool> {
    is_taken(entry.parse().ok()?).ok()
}

impl Listed {
    fn bare(ids: Vec<Row>) -> Self {
        let is_marks = !ids.is_empty() && ids.iter().all(|(id, _)| mark(id).is_some());
        Self {
            kind: None,
            ids,
            numbering: if is_marks {
                Numbering::ZerosAndOnes
            } else {
                Numbering::Ids
            },
        }
    }

    /// Decides whether zeros and ones are ids or marks. They are ids if they are different ones that `is_id` knows.
    pub fn settle(&mut self, is_id: impl Fn(&str) -> bool) {
        if self.numbering != Numbering::ZerosAndOnes {
            return;
        }
        let is_list = match &self.ids[..] {
            [(only, _)] => is_id(only),
            [(first, _), (second, _)] => first != second && is_id(first) && is_id(second),
            _ => false,
        };
        if is_list {
            self.numbering = Numbering::Ids;
            return;
        }
        self.numbering = Numbering::Places(self.ids.len());
        let taken = self
            .ids
            .iter()
            .zip(1usize..)
            .filter(|((entry, _), _)| mark(entry) == Some(true));
        self.ids = taken
            .map(|((_, line), place)| (place.to_string(), *line))
            .collect();
    }
}

fn from_json(text: &str) -> Result<Listed, String> {
    let json: serde_json::Value = serde_json::from_str(text).map_err(|error| error.to_string())?;
    let list = json.get("vertices").unwrap_or(&json).as_array();
    let entry =
        |id: &serde_json::Value| (id.as_str().map_or_else(|| id.to_string(), str::to_owned), 1);
    let ids = list
        .ok_or("the JSON has no list of `vertices`")?
        .iter()
        .map(entry)
        .collect();
    if json.is_array() {
        return Ok(Listed::bare(ids));
    }
    Ok(Listed {
        kind: json["problem"].as_str().map(str::to_owned),
        ids,
        numbering: Numbering::Ids,
    })
}

/// The number and value of a variable, if the line is `x12 1`, `x#12 1`, or such a line with a number before it.
/// GLPK and CBC put stars among them.
fn variable(line: &str) -> Option<(&str, f64)> {
    let words = line
        .split_whitespace()
        .filter(|word| !matches!(*word, "*" | "**"));
    let mut words = words.skip_while(|word| natural(word.as_bytes()).is_some());
    let name = words.next()?.strip_prefix('x')?;
    let number = name.strip_prefix('#').unwrap_or(name);
    natural(number.as_bytes())?;
    Some((number, words.next()?.parse().ok()?))
}

/// Whether a solver says in `line` that it has an integer solution, or that it has none.
fn solver_status(line: &str) -> Option<bool> {
    let line = line.to_lowercase();
    if let Some(status) = line.strip_prefix("status:") {
        return Some(matches!(
            status.trim(),
            "integer optimal" | "integer non-optimal"
        ));
    }
    let is_status = line.contains(" - objective value") || line.starts_with("solution status:");
    is_status.then(|| !line.contains("infeasible") && !line.contains("no integer solution"))
}

const NO_SOLUTION: &str = "the solver says that this is no integer solution";

fn from_variables(rows: &[Row], lines: &Lines) -> Result<Listed> {
    let mut ids = Vec::new();
    // HiGHS lists the duals under the same names.
    let is_primal = |(row, _): &&Row| !row.starts_with("# Dual") && !row.starts_with("# Basis");
    for (row, line) in rows.iter().take_while(is_primal) {
        if solver_status(row) == Some(false) {
            return Err(lines.error_at(*line, NO_SOLUTION));
        } else if let Some((number, value)) = variable(row)
            && is_taken(value).map_err(|cause| lines.error_at(*line, cause))?
        {
            ids.push((number.to_owned(), *line));
        }
    }
    Ok(Listed {
        kind: None,
        ids,
        numbering: Numbering::Variables,
    })
}

/// Reads what `glpsol -w` writes: `s mip ROWS COLUMNS STATUS VALUE`, and `j COLUMN VALUE` for each column.
fn from_glpk(rows: &[Row], lines: &Lines) -> Result<Listed> {
    let mut ids = Vec::new();
    let mut announced = None;
    let mut count = 0;
    for (row, line) in rows {
        match row.split_whitespace().collect::<Vec<_>>()[..] {
            ["s", "mip", _, columns, "o" | "f", _] => announced = columns.parse().ok(),
            ["s", ..] => return Err(lines.error_at(*line, NO_SOLUTION)),
            ["j", column, value] => {
                count += 1;
                if is_taken(value.parse().unwrap_or(f64::NAN))
                    .map_err(|cause| lines.error_at(*line, cause))?
                {
                    ids.push((column.to_owned(), *line));
                }
            }
            _ => {}
        }
    }
    if announced != Some(count) {
        return Err(lines.error("the file does not have a value for each column; is it cut short?"));
    }
    Ok(Listed {
        kind: None,
        ids,
        numbering: Numbering::Places(count),
    })
}

fn from_ids(rows: &[Row], lines: &Lines) -> Result<Listed> {
    let mut ids = Vec::new();
    let mut heading = None;
    for (row, line) in rows {
        let words: Vec<&str> = row
            .split([' ', '\t', ',', ';'])
            .filter(|word| !word.is_empty())
            .collect();
        match words[..] {
            ["c" | "C", _, ..] => {}
            _ if row.starts_with(['#', '%']) => {}
            ["s" | "S", kind, _, size] => {
                heading = Some((kind.to_lowercase(), natural(size.as_bytes())))
            }
            _ if row.starts_with('"') => {
                let bad_name = |error| lines.error_at(*line, format!("a bad quoted name: {error}"));
                ids.push((serde_json::from_str(row).map_err(bad_name)?, *line));
            }
            _ => ids.extend(words.iter().map(|&word| (word.to_owned(), *line))),
        }
    }
    match heading {
        None => Ok(Listed::bare(ids)),
        Some((_, Some(size))) if size != ids.len() as u64 => Err(lines.error(format!(
            "the file announces {size} vertices but lists {}; is it cut short?",
            ids.len()
        ))),
        Some((kind, _)) => Ok(Listed {
            kind: Some(kind),
            ids,
            numbering: Numbering::Ids,
        }),
    }
}

/// Reads a solution from `lines`.
pub fn parse(mut lines: Lines) -> Result<Listed> {
    let mut rows: Vec<Row> = Vec::new();
    while lines.advance()? {
        let row = text(lines.text()).trim().to_owned();
        if !row.is_empty() {
            rows.push((row, lines.number()));
        }
    }
    let any = |is_so: fn(&str) -> bool| rows.iter().any(|(row, _)| is_so(row));
    if rows
        .first()
        .is_some_and(|(row, _)| row.starts_with(['{', '[']))
    {
        let json: String = rows.iter().map(|(row, _)| row.as_str()).collect();
        from_json(&json).map_err(|cause| lines.error_at(1, cause))
    } else if any(|row| {
        ["s mip ", "s bas ", "s ipt "]
            .iter()
            .any(|start| row.starts_with(start))
    }) {
        from_glpk(&rows, &lines)
    } else if any(|row| {
        variable(row).is_some()
            || (!row.starts_with(['"', '#', '%', 'c']) && solver_status(row).is_some())
    }) {
        from_variables(&rows, &lines)
    } else {
        from_ids(&rows, &lines)
    }
}

/// Reads a solution file.
pub fn read(path: &Path) -> Result<Listed> {
    parse(Lines::open(path)?)
}
