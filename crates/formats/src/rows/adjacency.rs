//! Lists of neighbours: plain, NetworkX's multiline form, LAD, LGL and Cytoscape's SIF.

use rustc_hash::FxHashSet;
use stabsym_base::error::Result;
use stabsym_base::graph::Vertex;
use stabsym_base::labels::Labels;

use super::cells::{Row, Separator, Splitter, attributes_start};
use super::column::Kind;
use super::sample::{NETWORKX_COMMENTS, Sample, SampleRow};
use crate::builder::{Builder, ParsedGraph};
use crate::fields::{CUT_SHORT, expect_natural, is_blank, natural, quoted};
use crate::format::Hints;
use crate::ids::Ids;
use crate::lines::Lines;

/// The number of rows above a plain adjacency list: words above numbers, and the number of its rows.
pub fn rows_above(sample: &Sample) -> usize {
    if sample.dialect.from_networkx {
        return 0;
    }
    let is_words = |row: &&SampleRow| Kind::of(&row.cells[0]) == Kind::Word;
    let titles = sample.rows.iter().take_while(is_words).count();
    let rows = &sample.rows[titles..];
    if rows.len() <= titles || rows.iter().any(|row| is_words(&row)) {
        return 0;
    }
    let counts_rows =
        rows[0].cells.len() == 1 && natural(&rows[0].cells[0]) == Some(rows.len() as u64 - 1);
    let mut cells_below = rows[1..].iter().flat_map(|row| &row.cells);
    let is_vertex = cells_below.any(|cell| cell == &rows[0].cells[0]);
    let has_own_row = rows[1..].iter().any(|row| row.cells[0] == rows[0].cells[0]);
    titles + usize::from(counts_rows && (has_own_row || !is_vertex))
}

/// Joins the vertex in the first cell of `row` to those from the cell `start` on, and returns it.
fn add_star(
    row: &Row,
    start: usize,
    line: u64,
    ids: &mut Ids,
    builder: &mut Builder,
) -> Result<Vertex, String> {
    if row[0].is_empty() {
        return Err("the row does not start with a vertex".into());
    }
    let v = ids.cell(&row[0])?;
    for cell in row.iter().skip(start).filter(|cell| !cell.is_empty()) {
        builder.edge(v, ids.cell(cell)?, line)?;
    }
    Ok(v)
}

/// Reads rows of a vertex and its neighbours.
pub fn read(lines: &mut Lines, hints: &Hints) -> Result<ParsedGraph> {
    let sample = Sample::of(lines, hints.delimiter)?;
    let above = hints.header.map_or(rows_above(&sample), usize::from);
    let mut builder = Builder::default();
    let mut ids = Ids::default();
    let mut row = Row::new();
    builder.set_directed(sample.is_directed());
    let mut rows = 0;
    let mut with_row = FxHashSet::default();
    while let Some(line) = sample.dialect.next_row(lines, &mut row, &mut builder)? {
        rows += 1;
        if rows > above {
            let added = add_star(&row, 1, line, &mut ids, &mut builder);
            with_row.insert(added.map_err(|cause| lines.error_at(line, cause))?);
        } else if hints.header.is_none() {
            let warning = "skipped as a title or a count; `--header no` makes it a vertex";
            builder.warn(warning, line);
        }
    }
    let has_row_for_each = with_row.len() == ids.len() && rows == above + ids.len();
    if !has_row_for_each && sample.dialect.from_networkx {
        return Err(lines.error(
            "NetworkX writes one row for each vertex, but this adjacency list has not: it lacks rows, \
             or its names hold blanks and it needs `delimiter=\"\\t\"`",
        ));
    } else if !has_row_for_each
        && hints.format.is_none()
        && sample.dialect.splitter.arrow().is_none()
    {
        let warning = "not every vertex has one row; is this an adjacency list, and is it whole?";
        builder.warn(warning, lines.number());
    }
    ids.finish(builder, lines)
}

/// Reads SIF: a vertex, the kind of its edges, and its neighbours by them. If the file has tabs, they separate.
pub fn read_sif(lines: &mut Lines, hints: &Hints) -> Result<ParsedGraph> {
    let has_tabs = lines.head()?.0.contains(&b'\t');
    let usual = if has_tabs { b'\t' } else { b' ' };
    let dialect = Sample::of(lines, hints.delimiter.or(Some(usual)))?.dialect;
    let mut builder = Builder::default();
    let mut ids = Ids::default();
    let mut row = Row::new();
    while let Some(line) = dialect.next_row(lines, &mut row, &mut builder)? {
        if row.len() == 2 && !row[1].is_empty() {
            let cause = format!("in SIF, the kind of edge is followed by a vertex{CUT_SHORT}");
            return Err(lines.error(cause));
        }
        add_star(&row, 2, line, &mut ids, &mut builder)
            .map_err(|cause| lines.error_at(line, cause))?;
    }
    ids.finish(builder, lines)
}

/// Splits a line of a multiline adjacency list into the vertex and the number of its neighbours.
pub fn name_and_degree(line: &[u8]) -> Option<(&[u8], u64)> {
    let line = line.trim_ascii();
    let gap = line.iter().rposition(|byte| b" \t,;|".contains(byte))?;
    Some((&line[..gap], natural(&line[gap + 1..])?))
}

/// Reads NetworkX's multiline form: a vertex with the number of its neighbours, and then a line for each.
pub fn read_multiline(lines: &mut Lines) -> Result<ParsedGraph> {
    let mut builder = Builder::default();
    let mut ids = Ids::default();
    let mut v = 0;
    let mut missing = 0;
    let from_networkx = Sample::of(lines, None)?.dialect.from_networkx;
    while lines.advance()? {
        let line = lines.text();
        let in_preamble = ids.len() == 0 && (!from_networkx || lines.number() <= NETWORKX_COMMENTS);
        if is_blank(line) || (line.starts_with(b"#") && in_preamble) {
            continue;
        }
        let mut add = || -> Result<(), String> {
            if missing > 0 {
                missing -= 1;
                let name = &line[..attributes_start(line).map_or(line.len(), |start| start - 1)];
                return builder.edge(v, ids.cell(name)?, lines.number());
            }
            let expected = "expected a vertex and the number of its neighbours";
            let unexpected = || format!("{expected}, not {}", quoted(line));
            let (name, degree) = name_and_degree(line).ok_or_else(unexpected)?;
            v = ids.cell(name)?;
            missing = degree;
            Ok(())
        };
        add().map_err(|cause| lines.error(cause))?;
    }
    if missing > 0 {
        return Err(lines.error(format!(
            "the file is cut short: {missing} neighbours of its last vertex are missing"
        )));
    }
    ids.finish(builder, lines)
}

/// Reads LGL: `# vertex`, and then a line for each neighbour, perhaps with the edge's weight.
pub fn read_lgl(lines: &mut Lines) -> Result<ParsedGraph> {
    let mut builder = Builder::default();
    let mut ids = Ids::default();
    let mut current = None;
    while lines.advance()? {
        let row = Splitter::new(Separator::Blanks).cells(lines.text());
        let cells: Vec<&[u8]> = row.iter().take(3).collect();
        let mut add = || match (&cells[..], current) {
            ([], _) => Ok(()),
            ([b"#", name], _) => ids.cell(name).map(|v| current = Some(v)),
            ([name], Some(v)) => builder.edge(v, ids.cell(name)?, lines.number()),
            ([name, weight], Some(v)) if Kind::of(weight) != Kind::Word => {
                builder.edge(v, ids.cell(name)?, lines.number())
            }
            _ => Err(format!(
                "LGL has `# VERTEX`, or a neighbour and a weight, not {}",
                quoted(lines.text())
            )),
        };
        add().map_err(|cause| lines.error(cause))?;
    }
    ids.finish(builder, lines)
}

/// Adds the row of `v` in LAD.
fn add_lad_row(row: &Row, v: u64, n: u64, line: u64, builder: &mut Builder) -> Result<(), String> {
    if v >= n {
        return Err(format!("more rows follow than the {n} that are declared"));
    } else if natural(&row[0]) != Some(row.len() as u64 - 1) {
        return Err("a row of LAD starts with the number of neighbours that follow".into());
    }
    for cell in row.iter().skip(1) {
        let u = expect_natural(Some(cell), "a vertex id")?;
        if u >= n {
            return Err(format!("vertex {u} is out of range: ids are below {n}"));
        }
        builder.edge(v as Vertex, u as Vertex, line)?;
    }
    Ok(())
}

/// Reads LAD: the number of vertices, and then for each, from 0, the number of its neighbours and the neighbours.
pub fn read_lad(lines: &mut Lines) -> Result<ParsedGraph> {
    let dialect = Sample::of(lines, None)?.dialect;
    let mut builder = Builder::default();
    let mut row = Row::new();
    dialect.next_row(lines, &mut row, &mut builder)?;
    let n =
        expect_natural(row.get(0), "the number of vertices").map_err(|cause| lines.error(cause))?;
    builder.declare(n, 0).map_err(|cause| lines.error(cause))?;
    builder.set_directed(true);
    let mut rows = 0;
    while let Some(line) = dialect.next_row(lines, &mut row, &mut builder)? {
        add_lad_row(&row, rows, n, line, &mut builder).map_err(|cause| lines.error(cause))?;
        rows += 1;
    }
    if rows < n {
        return Err(lines.error(format!("the file is cut short: it has {rows} of {n} rows")));
    }
    builder.finish(lines, Labels::From(0))
}
