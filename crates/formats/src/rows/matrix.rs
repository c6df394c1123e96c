//! Adjacency matrices, bare or with labels above them, at their left, or both. Bare ones count from 0.

use rustc_hash::FxHashSet;
use stabsym_base::error::Result;
use stabsym_base::graph::Vertex;

use super::cells::{self, Row, is_number};
use super::column::{Kind, is_counter};
use super::sample::Sample;
use crate::builder::{Builder, ParsedGraph};
use crate::fields::{natural, quoted, text};
use crate::format::Hints;
use crate::ids::Ids;
use crate::lines::Lines;

/// The most titles and size lines above a matrix.
const MOST_TITLES: usize = 5;
/// A matrix up to this size could as well be a few edges with further columns.
const SMALL: usize = 4;

const NO_NUMBER: &str = "an entry that is missing or infinite is no edge";
const OTHER_VALUES: &str =
    "the matrix has entries other than 0 and 1; each that is not 0 is an edge";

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
struct Layout {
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

impl Layout {
    /// The layout with a header or not, and with labelled rows or not, if `rows` have its shape.
    fn fit(
        rows: &[Row],
        width: usize,
        complete: bool,
        has_header: bool,
        labelled: bool,
    ) -> Option<Self> {
        let skipped = usize::from(labelled);
        let n = width - skipped;
        let body = rows.get(usize::from(has_header)..)?;
        let has_height = (1..=n).contains(&body.len()) && (!complete || body.len() == n);
        if !has_height || body.iter().any(|row| row.len() < width) {
            return None;
        }
        let values = |row: &Row| row.iter().take(width).skip(skipped).map(value).collect();
        let entries: Vec<Vec<f64>> = body.iter().map(values).collect::<Option<_>>()?;
        let is_mirrored =
            |i: usize| (0..i).all(|j| entries[i][j].total_cmp(&entries[j][i]).is_eq());
        let binary = entries.iter().flatten().all(|&x| x == 0.0 || x == 1.0);
        let zero_diagonal = (0..body.len()).all(|i| entries[i][i] == 0.0 || entries[i][i].is_nan());
        let symmetric = (0..body.len()).all(is_mirrored);

        let row_labels: FxHashSet<&[u8]> = body.iter().map(|row| &row[0]).collect();
        let mut header = None;
        if has_header {
            // R writes no cell above the labels of the rows.
            let corner = rows[0].len().min(width).checked_sub(n)?;
            let labels: Row = rows[0].iter().skip(corner).take(n).collect();
            let is_row_of_entries =
                corner > 0 && rows[0].iter().all(is_number) && (n == 1 || !is_counter(&labels));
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
        let are_names = Kind::of_all(header.iter().flatten()) == Kind::Word;
        // R calls the columns V1, V2, ... and the rows 1, 2, ...
        let mut labels = header.iter().flatten().zip(body);
        let is_from_r = labels.all(|(label, row)| label.ends_with(&row[0]));
        let is_plausible = match n {
            ..=2 => binary && zero_diagonal,
            _ => binary || zero_diagonal || (symmetric && n > SMALL),
        };
        let is_convincing = match (&header, labelled) {
            // One or two rows with a zero diagonal could as well be edges in two long rows.
            _ if body.len() < 3 && !complete => binary,
            (None, false) => is_plausible,
            (Some(_), false) => is_plausible && (n > 2 || (are_names && entries[0][n - 1] == 0.0)),
            (Some(_), true) if labels_match => is_plausible || are_names || n > SMALL,
            (Some(_), true) if is_from_r && n > 1 => is_plausible,
            (_, true) => n > 2 && symmetric && zero_diagonal,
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

    /// The layouts that fit the sample.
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
        let digits = last.cells[0].len();
        let is_size = |row: &Row| natural(&row[0]) == Some(digits as u64) && row[0].len() < digits;
        let packed = rows.iter_mut().filter(|row| is_packed && !is_size(row));
        packed.for_each(spread);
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
        let (rows, complete) = (&rows[titles..], sample.complete);
        let fit = |(has_header, labelled)| Self::fit(rows, width, complete, has_header, labelled);
        let layouts = shapes.into_iter().filter_map(fit);
        layouts.map(|layout| Self { titles, ..layout }).collect()
    }

    /// The best layout for the sample. Where the file goes on, its number of rows cannot tell a header from a row.
    fn best(sample: &Sample) -> Option<Self> {
        let rank = |own: &Self| (!own.is_convincing, !own.labels_match, own.header.is_none());
        Self::all(sample).into_iter().min_by_key(rank)
    }
}

/// Whether the sample is an adjacency matrix.
pub fn fits(sample: &Sample) -> bool {
    Layout::best(sample).is_some_and(|layout| layout.is_convincing)
}

/// What has been read of a matrix so far.
struct Parser {
    layout: Layout,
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
        let Layout { n, labelled, .. } = self.layout;
        let skipped = usize::from(labelled);
        if self.rows == n {
            return Err(format!("this matrix has more rows than its {n} columns"));
        } else if row.len() < skipped + n || cells::width(row) > skipped + n {
            let count = row.len() - skipped;
            return Err(format!(
                "this row of the matrix has {count} entries, not {n}"
            ));
        }
        let v = match (labelled, self.layout.labels_match) {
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
                self.builder.warn(NO_NUMBER, line);
            } else if entry != 0.0 {
                self.builder.edge(u, v, line)?;
                if entry != 1.0 && !std::mem::replace(&mut self.has_other_values, true) {
                    self.builder.warn(OTHER_VALUES, line);
                }
            }
        }
        self.rows += 1;
        Ok(())
    }
}

/// Reads an adjacency matrix.
pub fn read(lines: &mut Lines, hints: &Hints) -> Result<ParsedGraph> {
    let sample = Sample::of(lines, hints.delimiter)?;
    let layout = Layout::best(&sample)
        .ok_or_else(|| lines.error("the rows do not make a square matrix of numbers"))?;
    let (n, titles) = (layout.n, layout.titles);
    let above = titles + usize::from(layout.header.is_some());
    let has_labels_above = layout.labels_match || !layout.labelled;
    let column_labels = layout.header.clone().filter(|_| has_labels_above);
    let mut parser = Parser {
        layout,
        builder: Builder::default(),
        ids: Ids::default(),
        rows: 0,
        has_other_values: false,
    };
    parser.builder.set_directed(true);
    let dialect = &sample.dialect;
    let mut comments = sample.comments.iter().filter(|_| above == 0);
    if let Some((line, _)) = comments.find(|(_, text)| dialect.splitter.cells(text).len() == n) {
        let warning =
            "this comment could hold the labels of the columns; the vertices count from 0 instead";
        parser.builder.warn(warning, *line);
    }
    for label in column_labels.iter().flatten() {
        let added = parser.label(label);
        added.map_err(|cause| lines.error_at(sample.rows[titles].line, cause))?;
    }
    let mut row = Row::new();
    let mut count = 0;
    while let Some(line) = dialect.next_row(lines, &mut row, &mut parser.builder)? {
        if count >= above {
            spread(&mut row);
            let added = parser.row(&row, line);
            added.map_err(|cause| lines.error_at(line, cause))?;
        } else if count < titles && natural(&row[0]).is_none() {
            parser.builder.warn("skipped this line as a title", line);
        }
        count += 1;
    }
    if parser.rows < n {
        let cause = format!("the matrix has {n} columns and {} rows", parser.rows);
        return Err(lines.error(cause + ", so it is cut short or not square"));
    } else if parser.ids.len() == 0 {
        parser.ids.fill(0..n as i64);
    }
    let mut parsed = parser.ids.finish(parser.builder, lines)?;
    if parsed.listed != (2 * parsed.graph.edge_count() + parsed.looped.len()) as u64 {
        let warning = "the matrix is not symmetric; an entry in either direction is an edge";
        parsed.warnings.push(format!("{}: {warning}", lines.name()));
    }
    Ok(parsed)
}
