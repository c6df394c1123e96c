//! Solution files: `s KIND VERTICES SIZE`, then one id per line. For a cover that is PACE's form.
//!
//! The reader also takes a bare list of ids, a 0 or 1 for each vertex (apart or as one string),
//! stabsym's JSON, and what MIP solvers write.

use std::io::{self, Write};
use std::path::Path;

use rustc_hash::FxHashSet;
use stabsym_base::error::{Error, Result};
use stabsym_base::graph::Vertex;
use stabsym_base::labels::Labels;

use super::fields::{natural, text};
use super::lines::Lines;

/// How far a MIP solver's value may be from 0 or 1.
const TOLERANCE: f64 = 1e-4;

/// What the entries of a solution file are.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Numbering {
    /// The graph's own ids.
    #[default]
    Ids,
    /// Not known without the graph: a bare list holds ids, or a 0 or 1 for each vertex.
    Unknown,
    /// The numbers in the names of variables, such as `x12`.
    Variables,
    /// Places, from 1, among so many vertices or variables.
    Places(usize),
}

/// A solution as its file gave it.
#[derive(Debug, Default)]
pub struct Listed {
    /// The problem that it solves: the word after `s`, or the JSON's `problem`.
    pub kind: Option<String>,
    /// Each entry with its line.
    pub ids: Vec<(String, u64)>,
    /// How the entries name vertices.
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

/// Whether an entry is a string of the digits 0 and 1.
fn is_binary(entry: &str) -> bool {
    !entry.is_empty() && entry.bytes().all(|digit| matches!(digit, b'0' | b'1'))
}

/// Whether `entries` could be one string that is wrapped at a fixed width.
fn is_wrapped(entries: &[Row]) -> bool {
    let width = |(entry, _): &Row| entry.len();
    entries.split_last().is_some_and(|(last, full)| {
        let has_full_width = |entry: &Row| width(entry) == width(&entries[0]);
        full.iter().all(has_full_width) && width(last) <= width(&entries[0])
    })
}

impl Listed {
    fn bare(ids: Vec<Row>) -> Self {
        Self {
            kind: None,
            ids,
            numbering: Numbering::Unknown,
        }
    }

    /// The entries as a 0 or 1 for each of `n` vertices, with their lines, if they look like that.
    /// `is_padded` tells an entry whose leading zeros are too many for an id.
    fn as_marks(&self, n: usize, is_padded: impl Fn(&str) -> bool) -> Option<Vec<(bool, u64)>> {
        let entries = || self.ids.iter().map(|(entry, _)| entry);
        let one_each = |(entry, line): &Row| Some((mark(entry)?, *line));
        let one_each: Option<Vec<_>> = self.ids.iter().map(one_each).collect();
        let has_length_n = entries().map(String::len).sum::<usize>() == n;
        let is_string = entries().all(|entry| is_binary(entry))
            && self.ids.len() != n
            && (entries().any(|entry| is_padded(entry)) || (has_length_n && is_wrapped(&self.ids)));
        if !is_string {
            return one_each.filter(|marks| !marks.is_empty());
        }
        let mut marks = Vec::new();
        for (digits, line) in &self.ids {
            marks.extend(digits.bytes().map(|digit| (digit == b'1', *line)));
        }
        Some(marks)
    }

    /// Decides what a bare list holds, given a graph of `n` vertices whose ids `is_id` knows by their
    /// exact spelling. Different ids of the graph are ids, even if they are made of zeros and ones.
    /// Messages call the file `path`.
    pub fn settle(&mut self, path: &Path, n: usize, is_id: impl Fn(&str) -> bool) -> Result<()> {
        if self.numbering != Numbering::Unknown {
            return Ok(());
        }
        self.numbering = Numbering::Ids;
        // `007` may be vertex 7 of 100, but `0000000101` is never vertex 101.
        let id_width = n.to_string().len();
        let is_padded =
            |entry: &str| entry.starts_with('0') && entry.len() > id_width && !is_id(entry);
        let names_vertex = |entry: &str| {
            let is_filled_up = entry.len() == id_width && is_id(entry.trim_start_matches('0'));
            is_id(entry) || is_filled_up
        };
        let Some(marks) = self.as_marks(n, is_padded) else {
            let width = self.ids.first().map(|(entry, _)| entry.len());
            let is_aligned = self.ids.iter().all(|(entry, _)| Some(entry.len()) == width);
            let is_stray = |(entry, _): &&Row| !is_aligned && is_binary(entry) && is_padded(entry);
            return self.ids.iter().find(is_stray).map_or(Ok(()), |(_, line)| {
                let cause = "a string of zeros and ones must stand alone, apart from comments";
                Err(Error::input(path.display(), Some(*line), cause))
            });
        };
        let mut seen = FxHashSet::default();
        if (self.ids.iter()).all(|(entry, _)| names_vertex(entry) && seen.insert(entry)) {
            if marks.len() == n && n > 1 {
                log::warn!(
                    "{}: read as a list of ids, though it could be a 0 or 1 for each vertex",
                    path.display()
                );
            }
            return Ok(());
        }
        self.numbering = Numbering::Places(marks.len());
        let taken = (1usize..).zip(marks).filter(|(_, (is_taken, _))| *is_taken);
        self.ids = taken
            .map(|(place, (_, line))| (place.to_string(), line))
            .collect();
        Ok(())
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

#[cfg(test)]
mod tests {
    use super::*;

    /// What `text` lists in a graph with these `ids`: its entries, or `LENGTH: PLACES` for zeros and ones.
    fn listed(text: &str, ids: &[String]) -> Result<String> {
        let mut listed = parse(crate::tests::support::lines(text)?)?;
        let is_id = |id: &str| ids.iter().any(|own| own == id);
        listed.settle(Path::new("set"), ids.len(), is_id)?;
        let entries: Vec<String> = listed.ids.into_iter().map(|(entry, _)| entry).collect();
        Ok(match listed.numbering {
            Numbering::Places(length) => format!("{length}: {}", entries.join(" ")),
            _ => entries.join(" "),
        })
    }

    fn numbers(n: usize) -> Vec<String> {
        (1..=n).map(|id| id.to_string()).collect()
    }

    #[test]
    fn every_string_of_zeros_and_ones_marks_its_places() {
        for n in 2..=11 {
            for set in 0..1u32 << n {
                let marks = format!("{set:0n$b}");
                let ones = marks.match_indices('1').map(|(at, _)| (at + 1).to_string());
                let expected = format!("{n}: {}", ones.collect::<Vec<_>>().join(" "));
                assert_eq!(listed(&marks, &numbers(n)).unwrap(), expected);
            }
        }
    }

    #[test]
    fn strings_and_ids_are_told_apart() {
        let long = "0".repeat(127) + "101";
        for (text, n, expected) in [
            (long.as_str(), 130, "130: 128 130"),
            // Its length is wrong, and it is still not vertex 101.
            (&long, 131, "130: 128 130"),
            ("# a comment\n0100\n0001\n10\n", 10, "10: 2 8 9"),
            ("1 0 1.0", 3, "3: 1 3"),
            ("101", 130, "101"),
            ("1 10 11", 130, "1 10 11"),
            ("001 010", 130, "001 010"),
            ("0001 0002", 130, "0001 0002"),
            ("", 3, ""),
        ] {
            assert_eq!(listed(text, &numbers(n)).unwrap(), expected, "{text}");
        }
        assert!(listed(&format!("2\n{long}"), &numbers(130)).is_err());
        let words = ["00", "01", "10", "11"].map(String::from);
        assert_eq!(listed("00 11", &words).unwrap(), "00 11");
        assert_eq!(listed("1001", &words).unwrap(), "4: 1 4");
    }
}
