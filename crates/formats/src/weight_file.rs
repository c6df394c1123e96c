//! A file of vertex weights beside a graph: rows of an id and a weight, bare weights in order, or JSON.

use std::ops::Range;

use stabsym_base::error::Result;
use stabsym_base::graph::{Graph, Vertex};
use stabsym_base::labels::{Label, Labels};

use super::builder::{Builder, ParsedGraph};
use super::documents::json_values::Json;
use super::documents::{json, python};
use super::fields::{CUT_SHORT, is_blank, quoted, text};
use super::ids::{Ids, MISSING};
use super::lines::{Lines, split_head};
use super::rows::cells::{Row, is_number, width};
use super::rows::header;
use super::rows::sample::Sample;
use super::weights::Weights;

/// The most rows that titles and the header take.
const HEADING_ROWS: usize = 10;
/// The most rows that each get a warning.
const MOST_WARNINGS: usize = 5;
/// Words, in lower case, that open the rows which a spreadsheet has besides its data.
const SUMMARY_WORDS: &str = "total totals subtotal sum sums all overall mean average avg median min max count \
    gesamt summe gesamtergebnis somme totale totaal suma soma \u{3c3} weight weights";

/// Collects the weights for a graph.
struct Collector {
    /// The ids of the graph, and of the vertices that are added to it.
    ids: Ids,
    weights: Weights,
    /// The number of weights that came without an id.
    unnamed: usize,
}

/// Where the cells of a row are.
struct Columns {
    /// The number of titles.
    titles: usize,
    has_header: bool,
    /// `None` if the rows are bare weights.
    id: Option<usize>,
    weight: usize,
}

impl Collector {
    fn named(&mut self, v: Vertex, id: &[u8], weight: &[u8], line: u64) -> Result<(), String> {
        if !self.weights.give(v, weight, line)? {
            return Err(format!("the vertex {} has a weight already", quoted(id)));
        }
        Ok(())
    }

    fn unnamed(&mut self, weight: &[u8], line: u64) -> Result<(), String> {
        if self.unnamed >= self.ids.len() {
            return Err(format!(
                "there are more weights than the graph's {} vertices; give each an id",
                self.ids.len()
            ));
        }
        self.weights.give(self.unnamed as Vertex, weight, line)?;
        self.unnamed += 1;
        Ok(())
    }

    fn row(&mut self, row: &Row, columns: &Columns, line: u64) -> Result<(), String> {
        let Some(id) = columns.id else {
            let mut weights = row.iter().take(width(row));
            return weights.try_for_each(|weight| self.unnamed(weight, line));
        };
        let id = row
            .get(id)
            .filter(|id| !id.is_empty())
            .ok_or("the row names no vertex")?;
        let weight = row
            .get(columns.weight)
            .ok_or_else(|| format!("the weight is missing{CUT_SHORT}"))?;
        let v = self.ids.cell(id)?;
        self.named(v, id, weight, line)
    }

    /// Takes `{id: weight}`, `[weight, ...]` or `[[id, weight], ...]`.
    fn json(&mut self, root: Json) -> Result<()> {
        root.each(|key, value| {
            let (id, weight) = match value.first(3)[..] {
                [(_, id), (_, weight)] if value.is_list() => (Some(id.id()?), weight),
                _ => (root.is_object().then_some(key.into()), value),
            };
            let digits = weight.text();
            let given = match id {
                Some(id) => (self.ids.exact(&id))
                    .and_then(|v| self.named(v, id.as_bytes(), digits.as_bytes(), value.line())),
                None => self.unnamed(digits.as_bytes(), value.line()),
            };
            given.map_err(|cause| value.error(cause))
        })
    }

    fn is_vertex(&self, cell: &[u8]) -> bool {
        self.ids.find(&text(cell)).is_some()
    }

    /// The number of rows above the data: titles, and perhaps a header.
    fn heading_rows(&self, sample: &Sample) -> usize {
        let rows = &sample.rows;
        let mut all = rows.iter().map(|row| &row.cells);
        let none = Row::new();
        let usual = all.rfind(|row| row.iter().any(is_number)).unwrap_or(&none);
        let is_data = |row: &Row| {
            // A name with blanks makes a row too long. That is a fault to report, and no title.
            let name = Vec::from_iter(row.iter().take(row.len() - 1)).join(&b' ');
            let is_named =
                self.is_vertex(&name) || (self.is_vertex(&row[0]) && width(row) <= width(usual));
            // A row may have a remark that others lack. But between blanks, more words are prose,
            // unless they follow a vertex.
            let has_width = sample.dialect.splitter.is_delimited()
                || width(row) == width(usual)
                || self.is_vertex(&row[0]);
            let has_number = row
                .iter()
                .zip(usual)
                .any(|(own, other)| is_number(own) && is_number(other));
            let is_bare = row.iter().take(width(row)).all(is_number);
            !row[0].is_empty() && (is_named || is_bare || (has_width && has_number))
        };
        // `Survey 2024` has the shape of data, but is a title if a header follows it.
        let is_surely_data = |row: &Row| {
            let mut ids = row.iter().take(2).take(row.len() - 1);
            is_data(row) && (is_number(&row[0]) || ids.any(|cell| self.is_vertex(cell)))
        };
        let top = rows.iter().take(HEADING_ROWS).map(|row| &row.cells);
        let above: Vec<&Row> = top.take_while(|row| !is_surely_data(row)).collect();
        let last = above.iter().rposition(|row| !is_data(row));
        last.map_or(0, |last| last + 1)
    }

    /// The columns of a table, by its first rows. `wanted` is the user's name for that of the weights.
    fn columns(&self, sample: &Sample, wanted: Option<&str>) -> Result<Columns, String> {
        let above = self.heading_rows(sample);
        let data = &sample.rows[above..];
        let count = data.iter().map(|row| width(&row.cells)).max();
        let last_above = sample.rows[..above].last().map(|row| &row.cells);
        let count = match (count, last_above) {
            (Some(count), _) => count,
            // A header alone gives each vertex the weight 1.
            (None, Some(header)) if above == 1 => width(header),
            _ => return Err("the file holds no weights".into()),
        };
        let is_header = |row: &&Row| {
            let names_weights = header::find(Some(row), wanted.unwrap_or("weight")).is_ok();
            (width(row) > 1 && (names_weights || width(row) <= count))
                || (count == 1 && width(row) == 1)
        };
        let header = last_above.filter(is_header);
        let titles = above - usize::from(header.is_some());
        let has_header = header.is_some();
        let is_one_row =
            !has_header && data.len() == 1 && count > 2 && data[0].cells.iter().all(is_number);
        if count == 1 || is_one_row {
            return Ok(Columns {
                titles,
                has_header,
                id: None,
                weight: 0,
            });
        }
        // R writes no name above its row names.
        let padded = |header: &Row| {
            let padding = (count > header.len()).then_some(&b""[..]);
            padding.into_iter().chain(header).collect()
        };
        let names: Option<Row> = header.map(padded);
        let is_dimacs = data.iter().all(|row| matches!(&row.cells[0], b"n" | b"v"));
        let has_index = names
            .as_ref()
            .is_some_and(|names| header::is_index(&names[0]));
        let index = usize::from(count > 2 && (is_dimacs || has_index));
        let weight = match (wanted, header::find(names.as_ref(), "weight")) {
            (Some(wanted), _) => header::find(names.as_ref(), wanted)?,
            (None, Ok(named)) => named,
            (None, Err(_)) if count == index + 2 => index + 1,
            (None, Err(_)) => {
                return Err(format!(
                    "the rows have {count} cells; `--weight-attribute` picks that of the weights, and a name that holds blanks needs quotes"
                ));
            }
        };
        let id = if weight == index { 1 - index } else { index };
        Ok(Columns {
            titles,
            has_header,
            id: Some(id),
            weight,
        })
    }

    fn table(&mut self, lines: &mut Lines, wanted: Option<&str>) -> Result<Vec<String>> {
        let sample = Sample::of(lines, None)?;
        let columns = self
            .columns(&sample, wanted)
            .map_err(|cause| lines.error(cause))?;
        let mut notes = Builder::default();
        let mut row = Row::new();
        for _ in 0..columns.titles {
            sample.dialect.next_row(lines, &mut row, &mut notes)?;
            notes.warn("skipped this line as a title", lines.number());
        }
        if columns.has_header {
            sample.dialect.next_row(lines, &mut row, &mut notes)?;
        }
        while let Some(line) = sample.dialect.next_row(lines, &mut row, &mut notes)? {
            self.row(&row, &columns, line)
                .map_err(|cause| lines.error_at(line, cause))?;
        }
        Ok(notes.finish(lines, Labels::From(1))?.warnings)
    }
}

fn is_json(lines: &mut Lines) -> Result<bool> {
    let (head, complete) = lines.head()?;
    let mut filled = split_head(head, complete);
    filled.retain(|line| !is_blank(line));
    Ok(python::opens(&filled) || filled.first().is_some_and(|line| line.trim_ascii() == b"["))
}

/// Warnings about those of the `added` vertices, which are in no edge, that may not be meant as vertices.
fn summary_warnings(
    labels: &Labels,
    added: Range<usize>,
    weights: &Weights,
    lines: &Lines,
) -> Vec<String> {
    let total = weights.total();
    let warning = |v: usize| {
        let Label::Name(name) = labels.of(v as Vertex) else {
            return None;
        };
        let (weight, line) = weights.of(v as Vertex)?;
        let lower = name.to_lowercase();
        let mut words = lower.split(|c: char| !c.is_alphanumeric());
        let is_called_so = words.any(|word| SUMMARY_WORDS.split(' ').any(|known| known == word));
        let is_sum_of_others =
            name.len() > 2 && weights.count() > 2 && weight.clone() + weight == total;
        let likeness = if MISSING.contains(&name) {
            "a missing value"
        } else if is_called_so || is_sum_of_others {
            "a total or a title"
        } else {
            return None;
        };
        let text = format!(
            "{name:?} is in no edge and looks like {likeness}, but is read as a vertex; remove its row if it is none"
        );
        Some(lines.warning_at(*line, text))
    };
    added.filter_map(warning).take(MOST_WARNINGS).collect()
}

/// Replaces the weights of `parsed` by those in `lines`. An id that the graph lacks becomes an isolated vertex.
pub fn apply(lines: &mut Lines, column: Option<&str>, parsed: &mut ParsedGraph) -> Result<()> {
    let n = parsed.graph.n();
    let mut collector = Collector {
        ids: Ids::of(&parsed.labels, n).map_err(|cause| lines.error(cause))?,
        weights: Weights::default(),
        unnamed: 0,
    };
    if is_json(lines)? {
        collector.json(Json::root(&json::document(lines)?)?)?;
    } else {
        let warnings = collector.table(lines, column.filter(|name| !name.is_empty()))?;
        parsed.warnings.extend(warnings);
    }
    let Collector {
        ids,
        weights,
        unnamed,
    } = collector;
    if unnamed > 0 && matches!(parsed.labels, Labels::Names(_)) {
        return Err(lines.error(
            "the graph's vertices have names, so each weight needs its vertex's name before it",
        ));
    } else if unnamed > 0 && unnamed < n {
        return Err(lines.error(format!(
            "there are {unnamed} weights for {n} vertices; are some missing?"
        )));
    }
    let added = ids.len() - n;
    if added > 0 {
        if weights.count() < ids.len() {
            parsed.warnings.push(format!(
                "{}: {added} of its ids are not in the graph, and become isolated vertices; do both files use the same ids?",
                lines.name()
            ));
        }
        let old = &parsed.graph;
        parsed.graph = Graph::from_rows(vec![1; ids.len()], |v, row| {
            if (v as usize) < n {
                row.extend(old.neighbours(v));
            }
        });
        parsed.labels = ids.into_labels();
        let warnings = summary_warnings(&parsed.labels, n..n + added, &weights, lines);
        parsed.warnings.extend(warnings);
    }
    parsed.weights = weights;
    parsed.weights_from = Some(lines.name().into());
    Ok(())
}
