//! A file of vertex weights beside a graph: rows of an id and a weight, bare weights in order, or JSON.

use super::builder::{Builder, Draft};
use super::documents::json_values::Json;
use super::documents::{json, python};
use super::fields::{is_blank, quoted, text};
use super::ids::Ids;
use super::labels::Labels;
use super::lines::{Lines, split_head};
use super::rows::cells::{Row, is_number, width};
use super::rows::header;
use super::rows::sample::Sample;
use super::weights::Weights;
use crate::error::Result;
use crate::graph::{Graph, Vertex};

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
            .ok_or("the weight is missing; is the file cut short?")?;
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

    /// The columns of a table, by its first rows. `wanted` is the user's name for that of the weights.
    fn columns(&self, sample: &Sample, wanted: Option<&str>) -> Result<Columns, String> {
        let first = &sample
            .rows
            .first()
            .ok_or("the file holds no weights")?
            .cells;
        let count = sample
            .rows
            .iter()
            .map(|row| width(&row.cells))
            .max()
            .unwrap_or(0);
        let is_vertex = self.ids.find(&text(&first[0])).is_some();
        let has_header = first[0].is_empty() || !(is_vertex || first.iter().any(is_number));
        let is_one_row = sample.rows.len() == 1 && count > 2 && first.iter().all(is_number);
        if count == 1 || is_one_row {
            return Ok(Columns {
                has_header,
                id: None,
                weight: 0,
            });
        }
        // R writes no name above its row names.
        let padding = (count > first.len()).then_some(&b""[..]);
        let names: Option<Row> = has_header.then(|| padding.into_iter().chain(first).collect());
        let is_dimacs = sample
            .rows
            .iter()
            .all(|row| matches!(&row.cells[0], b"n" | b"v"));
        let index = usize::from(
            count > 2
                && (is_dimacs
                    || names
                        .as_ref()
                        .is_some_and(|names| header::is_index(&names[0]))),
        );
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

/// Replaces the weights of `draft` by those in `lines`. An id that the graph lacks becomes an isolated vertex.
pub fn apply(lines: &mut Lines, column: Option<&str>, draft: &mut Draft) -> Result<()> {
    let n = draft.graph.n();
    let mut collector = Collector {
        ids: Ids::of(&draft.labels, n).map_err(|cause| lines.error(cause))?,
        weights: Weights::default(),
        unnamed: 0,
    };
    if is_json(lines)? {
        collector.json(Json::root(&json::document(lines)?)?)?;
    } else {
        let warnings = collector.table(lines, column.filter(|name| !name.is_empty()))?;
        draft.warnings.extend(warnings);
    }
    let Collector {
        ids,
        weights,
        unnamed,
    } = collector;
    if unnamed > 0 && matches!(draft.labels, Labels::Names(_)) {
        return Err(lines.error(
            "the graph's vertices have names, so each weight needs its vertex's name before it",
        ));
    } else if unnamed > 0 && unnamed < n {
        return Err(lines.error(format!(
            "there are {unnamed} weights for {n} vertices; is the file cut short?"
        )));
    }
    let added = ids.len() - n;
    if added > 0 {
        if weights.count() < ids.len() {
            draft.warnings.push(format!(
                "{}: {added} of its ids are not in the graph, and become isolated vertices; do both files use the same ids?",
                lines.name()
            ));
        }
        let old = &draft.graph;
        draft.graph = Graph::from_rows(vec![1; ids.len()], |v, row| {
            if (v as usize) < n {
                row.extend(old.neighbours(v));
            }
        });
        draft.labels = ids.into_labels();
    }
    draft.weights = weights;
    draft.weights_from = Some(lines.name().into());
    Ok(())
}
