//! Solution files: `s KIND VERTICES SIZE`, then one id per line. For a cover that is PACE's form.
//!
//! The reader also takes a bare list of ids, stabsym's JSON, and the `x12 1` lines that MIP solvers write.

use std::io::{self, Read, Write};
use std::path::Path;

use super::fields::{natural, text};
use super::labels::Labels;
use super::lines::Lines;
use super::source;
use crate::error::Result;
use crate::graph::Vertex;

/// A solution as its file gave it.
#[derive(Debug, Default)]
pub struct Listed {
    /// The word after `s`, or the JSON's `problem`.
    pub kind: Option<String>,
    /// Each id with its line.
    pub ids: Vec<(String, u64)>,
    /// Whether the ids are the numbers of variables in a model that stabsym wrote.
    pub from_model: bool,
}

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

fn from_json(text: &str) -> Result<Listed, String> {
    let json: serde_json::Value = serde_json::from_str(text).map_err(|error| error.to_string())?;
    let ids = json
        .get("vertices")
        .unwrap_or(&json)
        .as_array()
        .ok_or("the JSON has no list of `vertices`")?;
    let ids = ids
        .iter()
        .map(|id| (id.as_str().map_or_else(|| id.to_string(), str::to_owned), 1))
        .collect();
    Ok(Listed {
        kind: json["problem"].as_str().map(str::to_owned),
        ids,
        from_model: false,
    })
}

/// The number and value of a variable, if the line is `x12 1` or the like.
fn variable(line: &str) -> Option<(&str, f64)> {
    let mut words = line
        .split_whitespace()
        .skip_while(|word| natural(word.as_bytes()).is_some());
    let number = words
        .next()?
        .strip_prefix('x')
        .filter(|number| natural(number.as_bytes()).is_some())?;
    Some((number, words.next()?.parse().ok()?))
}

/// Reads a solution from `raw`, which errors will call `name`.
pub fn parse(name: String, raw: Box<dyn Read + Send>) -> Result<Listed> {
    let (mut lines, mut rows) = (Lines::new(name, raw)?, Vec::new());
    while lines.advance()? {
        let row = text(lines.text()).trim().to_owned();
        rows.extend((!row.is_empty()).then_some((row, lines.number())));
    }
    if rows
        .first()
        .is_some_and(|(row, _)| row.starts_with(['{', '[']))
    {
        return from_json(&rows.iter().map(|row| row.0.as_str()).collect::<String>())
            .map_err(|cause| lines.error_at(1, cause));
    }
    let mut listed = Listed {
        from_model: rows.iter().any(|(row, _)| variable(row).is_some()),
        ..Listed::default()
    };
    let mut size = None;
    for (row, line) in &rows {
        let words: Vec<&str> = row
            .split([' ', '\t', ',', ';'])
            .filter(|word| !word.is_empty())
            .collect();
        match words[..] {
            // HiGHS lists the duals under the same names.
            ["#", "Dual" | "Basis", ..] if listed.from_model => break,
            _ if listed.from_model => match variable(row) {
                Some((number, value)) if (value - 1.0).abs() < 1e-4 => {
                    listed.ids.push((number.into(), *line))
                }
                Some((_, value)) if value.abs() >= 1e-4 => {
                    return Err(lines.error_at(*line, "the value is neither 0 nor 1"));
                }
                _ => {}
            },
            ["c" | "C", _, ..] => {}
            _ if row.starts_with(['#', '%']) => {}
            ["s" | "S", kind, _, count] => {
                (listed.kind, size) = (Some(kind.to_lowercase()), natural(count.as_bytes()))
            }
            _ if row.starts_with('"') => {
                let name = serde_json::from_str(row).map_err(|error| {
                    lines.error_at(*line, format!("a bad quoted name: {error}"))
                })?;
                listed.ids.push((name, *line));
            }
            _ => listed
                .ids
                .extend(words.iter().map(|&word| (word.to_owned(), *line))),
        }
    }
    match size {
        Some(size) if size != listed.ids.len() as u64 => Err(lines.error(format!(
            "the file announces {size} vertices but lists {}; is it cut short?",
            listed.ids.len()
        ))),
        _ => Ok(listed),
    }
}

/// Reads a solution file.
pub fn read(path: &Path) -> Result<Listed> {
    let (name, raw) = source::open(path)?;
    parse(name, raw)
}
