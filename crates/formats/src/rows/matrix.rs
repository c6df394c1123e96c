//! Adjacency matrices, bare or with labels above them, at their left, or both. Bare ones count from 0.

use rustc_hash::FxHashSet;

use super::cells::{self, Row, is_number};
use super::column::{Kind, is_counter};
use super::sample::Sample;
use crate::builder::{Builder, Draft};
use crate::error::Result;
use crate::fields::{natural, quoted, text};
use crate::format::Hints;
use crate::graph::Vertex;
use crate::ids::Ids;
use crate::labels::Labels;
use crate::lines::Lines;

/// So many titles and size lines may stand above a matrix.
const MOST_TITLES: usize = 5;
/// A matrix up to this size could as well be a few edges with further columns.
const SMALL: usize = 4;

/// The value of an entry. One that is missing or infinite is NaN.
fn value(cell: &[u8]) -> Option<f64> {
    match cell {
        b"0" | b"" | b"." | b"-" => return Some(0.0),
        b"1" => return Some(1.0),
        _ => {}
    }
    match text(cell).to_lowercase().as_str() {
        "false" => Some(0.0),
        "true" => Some(1.0),
        "na" | "nan" | "inf" => Some(f64::NAN),
        number => number.replace(',', ".").parse().ok(),
    }
}

/// Gives each digit of a row such as `01101` a cell of its own.
fn spread(row: &mut Row) {
    if row.len() == 1 && !row[0].is_empty() && row[0].iter().all(|digit| b"01".contains(digit)) {
        *row = row[0].chunks(1).collect();
    }
}

/// Where the entries of a matrix stand among the rows of its file.
struct Frame {
    /// The number of titles and size lines.
    titles: usize,
    /// The labels of the columns.
    header: Option<Row>,
    /// Whether each row starts with a label.
    labelled: bool,
    /// Whether those are the labels of the columns, perhaps in another order.
    labels_match: bool,
    /// The number of vertices.
    n: usize,
    /// Whether the entries look like an adjacency matrix's.
    is_convincing: bool,
}

/// What the entries in the sample have in common.
struct Pattern {
    binary: bool,
    /// Whether the diagonal is zero.
    hollow: bool,
    symmetric: bool,
}

impl Pattern {
    fn of(entries: &[Vec<f64>]) -> Self {
        let rows = 0..entries.len();
        let is_mirrored =
            |i: usize| (0..i).all(|j| entries[i][j].total_cmp(&entries[j][i]).is_eq());
        Self {
            binary: entries
                .iter()
                .flatten()
                .all(|&entry| entry == 0.0 || entry == 1.0),
            hollow: rows
                .clone()
                .all(|i| entries[i][i] == 0.0 || entries[i][i].is_nan()),
            symmetric: rows.clone().all(is_mirrored),
        }
    }
}

impl Frame {
    /// The frame with a header or not, and with labelled rows or not, if `rows` have its shape.
    fn fit(
        rows: &[Row],
        width: usize,
        complete: bool,
        has_header: bool,
        labelled: bool,
    ) -> Option<Self> {
        let skipped = usize::from(labelled);
        let n = width - skipped;
        let body = rows
            .get(usize::from(has_header)..)
            .filter(|body| !body.is_empty())?;
        if body.len() > n
            || (complete && body.len() < n)
            || body.iter().any(|row| row.len() < width)
        {
            return None;
        }
        let values = |row: &Row| {
            row.iter()
                .take(width)
                .skip(skipped)
                .map(value)
                .collect::<Option<Vec<f64>>>()
        };
        let entries: Vec<Vec<f64>> = body.iter().map(values).collect::<Option<_>>()?;
        let Pattern {
            binary,
            hollow,
            symmetric,
        } = Pattern::of(&entries);

        let row_labels: FxHashSet<&[u8]> = body.iter().map(|row| &row[0]).collect();
        let mut header = None;
        if has_header {
            // R writes no cell above the labels of the rows.
            let corner = rows[0].len().min(width).checked_sub(n)?;
            let labels: Row = rows[0].iter().skip(corner).take(n).collect();
            let is_row_of_entries =
                corner > 0 && rows[0].iter().all(is_number) && !is_counter(&labels);
            if is_row_of_entries {
                return None;
            }
            header = Some(labels);
        }
        let column_labels: FxHashSet<&[u8]> = header.iter().flatten().collect();
        if (labelled && row_labels.len() < body.len()) || (has_header && column_labels.len() < n) {
            return None;
        }
        let labels_match = has_header && labelled && row_labels.is_subset(&column_labels);
        let are_names = header
            .as_ref()
            .is_some_and(|header| Kind::of_all(header) == Kind::Word);
        let is_plausible = match n {
            ..=2 => binary && hollow,
            _ => binary || hollow || (symmetric && n > SMALL),
        };
        let is_convincing = match (&header, labelled) {
            // Two long rows of edges start with a zero as well.
            _ if body.len() < 3 && !complete => binary,
            (None, false) => is_plausible,
            (Some(_), false) => is_plausible && (n > 2 || (are_names && entries[0][n - 1] == 0.0)),
            (Some(_), true) if labels_match => is_plausible || are_names || n > SMALL,
            // R calls the columns V1, V2, ... and the rows 1, 2, ...
            (Some(header), true)
                if header
                    .iter()
                    .zip(body)
                    .all(|(label, row)| label.ends_with(&row[0])) =>
            {
                is_plausible
            }
            (_, true) => n > 2 && symmetric && hollow,
        };
        Some(Self {
            titles: 0,
            labels_match,
            header,
            labelled,
            n,
            is_convincing,
        })
    }

    /// The frames that fit the sample.
    fn all(sample: &Sample) -> Vec<Self> {
        let Some(last) = sample.rows.last() else {
            return Vec::new();
        };
        let most_rows = last.cells.len().max(last.cells[0].len()) + MOST_TITLES + 1;
        if sample.rows.len() > most_rows {
            return Vec::new();
        }
        let mut rows: Vec<Row> = sample.rows.iter().map(|row| row.cells.clone()).collect();
        let is_packed = last.cells.len() == 1;
        let is_size = |row: &Row| {
            is_packed
                && natural(&row[0]) == Some(last.cells[0].len() as u64)
                && row[0].len() < last.cells[0].len()
        };
        rows.iter_mut()
            .filter(|row| is_packed && !is_size(row))
            .for_each(spread);
        let full_width = rows[rows.len() - 1].len();
        let ends_in_separator =
            full_width > 1 && rows.iter().all(|row| row.iter().next_back() == Some(b""));
        let width = full_width - usize::from(ends_in_separator);

        let is_title = |row: &&Row| {
            let is_size_line = row.len() <= 2
                && natural(&row[0])
                    .is_some_and(|n| n > 1 && n + 1 >= width as u64 && n <= width as u64);
            let is_prose = !row.iter().any(is_number) || Kind::of(&row[0]) == Kind::Word;
            (is_size_line && row.len() < width)
                || (is_prose && !(width - 1..=full_width).contains(&cells::width(row)))
        };
        let titles = rows.iter().take(MOST_TITLES).take_while(is_title).count();
        if rows[titles..].iter().any(|row| row.len() > full_width) {
            return Vec::new();
        }
        let shapes = [(false, false), (true, true), (true, false), (false, true)];
        let fit = |(has_header, labelled)| {
            Self::fit(
                &rows[titles..],
                width,
                sample.complete,
                has_header,
                labelled,
            )
        };
        let frames = shapes.into_iter().filter_map(fit);
        frames.map(|frame| Self { titles, ..frame }).collect()
    }

    /// The best frame for the sample. Where the file goes on, its number of rows cannot tell a header from a row.
    fn best(sample: &Sample) -> Option<Self> {
        let rank = |frame: &Self| {
            (
                !frame.is_convincing,
                !frame.labels_match,
                frame.header.is_none(),
            )
        };
        Self::all(sample).into_iter().min_by_key(rank)
    }
}

/// Whether the sample is an adjacency matrix.
pub fn fits(sample: &Sample) -> bool {
    Frame::best(sample).is_some_and(|frame| frame.is_convincing)
}

/// The state of a matrix between two of its rows.
struct Parser {
    frame: Frame,
    builder: Builder,
    ids: Ids,
    rows: usize,
    has_other_values: bool,
}

impl Parser {
    /// Gives `label` to the next vertex.
    fn label(&mut self, label: &[u8]) -> Result<Vertex, String> {
        let next = self.ids.len() as Vertex;
        if self.ids.cell(label)? != next {
            return Err(format!("two vertices have the label {}", quoted(label)));
        }
        Ok(next)
    }

    fn row(&mut self, row: &Row, line: u64) -> Result<(), String> {
        let Frame {
            n,
            labelled,
            labels_match,
            ..
        } = self.frame;
        let skipped = usize::from(labelled);
        if self.rows == n {
            return Err(format!(
                "a matrix with {n} columns and more rows is no adjacency matrix"
            ));
        } else if row.len() < skipped + n || cells::width(row) > skipped + n {
            return Err(format!(
                "this row of the matrix has {} entries, not {n}",
                row.len() - skipped
            ));
        }
        let v = match (labelled, labels_match) {
            (true, true) => self.ids.cell(&row[0])?,
            (true, false) => self.label(&row[0])?,
            (false, _) => self.rows as Vertex,
        };
        if v as usize >= n {
            return Err(format!("no column has the label {}", quoted(&row[0])));
        }
        for (cell, u) in row.iter().skip(skipped).zip(0..n as Vertex) {
            let entry = value(cell).ok_or_else(|| format!("{} is not a number", quoted(cell)))?;
            if entry.is_nan() {
                self.builder
                    .warn("an entry that is missing or infinite is no edge", line);
            } else if entry != 0.0 {
                self.builder.edge(u, v, line)?;
                if entry != 1.0 && !std::mem::replace(&mut self.has_other_values, true) {
                    self.builder.warn(
                        "the matrix has entries other than 0 and 1; each that is not 0 is an edge",
                        line,
                    );
                }
            }
        }
        self.rows += 1;
        Ok(())
    }
}

/// Reads an adjacency matrix.
pub fn read(lines: &mut Lines, hints: &Hints) -> Result<Draft> {
    let sample = Sample::of(lines, hints.delimiter)?;
    let frame = Frame::best(&sample)
        .ok_or_else(|| lines.error("the rows do not make a square matrix of numbers"))?;
    let (n, titles) = (frame.n, frame.titles);
    let above = titles + usize::from(frame.header.is_some());
    let column_labels = frame
        .header
        .clone()
        .filter(|_| frame.labels_match || !frame.labelled);
    let mut parser = Parser {
        frame,
        builder: Builder::default(),
        ids: Ids::default(),
        rows: 0,
        has_other_values: false,
    };
    parser.builder.set_directed(true);
    let has_all_labels =
        |(_, comment): &&(u64, Vec<u8>)| sample.dialect.splitter.cells(comment).len() == n;
    if let Some((line, _)) = sample
        .comments
        .iter()
        .find(has_all_labels)
        .filter(|_| above == 0)
    {
        parser.builder.warn(
            "this comment could hold the labels of the columns; the vertices count from 0 instead",
            *line,
        );
    }
    for label in column_labels.iter().flatten() {
        parser
            .label(label)
            .map_err(|cause| lines.error_at(sample.rows[titles].line, cause))?;
    }
    let mut row = Row::new();
    let mut count = 0;
    while let Some(line) = sample
        .dialect
        .next_row(lines, &mut row, &mut parser.builder)?
    {
        if count >= above {
            spread(&mut row);
            parser
                .row(&row, line)
                .map_err(|cause| lines.error_at(line, cause))?;
        } else if count < titles && natural(&row[0]).is_none() {
            parser.builder.warn("skipped this line as a title", line);
        }
        count += 1;
    }
    let Parser {
        mut builder,
        ids,
        rows,
        ..
    } = parser;
    if rows < n {
        return Err(lines.error(format!(
            "the matrix is cut short, or it is not square: it has {n} columns and {rows} rows"
        )));
    }
    let mut draft = if ids.len() > 0 {
        ids.finish(builder, lines)?
    } else {
        builder
            .declare(n as u64, 0)
            .map_err(|cause| lines.error(cause))?;
        builder.finish(lines, Labels::From(0))?
    };
    if draft.listed != (2 * draft.graph.edge_count() + draft.looped.len()) as u64 {
        draft.warnings.push(format!(
            "{}: the matrix is not symmetric; an entry in either direction is an edge",
            lines.name()
        ));
    }
    Ok(draft)
}
