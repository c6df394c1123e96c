//! Two tables in one file, of the vertices and then of the edges: the Trivial Graph Format, and Gephi's GDF.

use rustc_hash::FxHashSet;
use stabsym_base::error::Result;

use super::nodes::Nodes;
use crate::builder::ParsedGraph;
use crate::fields::{is_blank, is_comment, text};
use crate::format::Hints;
use crate::lines::Lines;
use crate::rows::cells::{Row, Separator, Splitter};

const ONE_END: &str = "an edge needs two vertices; is the file cut short?";

fn is_divider(line: &[u8]) -> bool {
    line.trim_ascii() == b"#"
}

/// Whether `lines`, which are not blank, are vertices, a line `#`, and edges between those vertices.
pub fn is_tgf(lines: &[&[u8]]) -> bool {
    let Some(divider) = lines
        .iter()
        .position(|line| is_comment(line))
        .filter(|&at| at > 0 && is_divider(lines[at]))
    else {
        return false;
    };
    let cells = |line: &&[u8]| Splitter::new(Separator::Blanks).cells(line);
    let vertices: Vec<Row> = lines[..divider].iter().map(cells).collect();
    let ids: FxHashSet<&[u8]> = vertices.iter().filter_map(|row| row.get(0)).collect();
    let is_edge = |row: Row| row.len() >= 2 && row.iter().take(2).all(|end| ids.contains(end));
    let has_edges = divider + 1 < lines.len();
    let is_like_edges = vertices.iter().all(|row| {
        row.get(1)
            .is_some_and(|cell| ids.contains(cell) && cell != &row[0])
    });
    ids.len() == divider
        && has_edges
        && !is_like_edges
        && lines[divider + 1..].iter().map(cells).all(is_edge)
}

fn add_edge(row: &Row, nodes: &mut Nodes, line: u64) -> Result<(), String> {
    let (source, target) = row.get(0).zip(row.get(1)).ok_or(ONE_END)?;
    nodes.edge(&text(source), &text(target), line)
}

/// Reads TGF: `id label` for each vertex, a line `#`, and `id id label` for each edge.
pub fn read_tgf(lines: &mut Lines, hints: &Hints) -> Result<ParsedGraph> {
    let mut nodes = Nodes::new(hints);
    let mut in_edges = false;
    while lines.advance()? {
        let row = Splitter::new(Separator::Blanks).cells(lines.text());
        let added = if is_blank(lines.text()) || is_divider(lines.text()) {
            in_edges |= is_divider(lines.text());
            Ok(())
        } else if in_edges {
            add_edge(&row, &mut nodes, lines.number())
        } else {
            nodes.declare(&text(&row[0]), lines.number()).map(drop)
        };
        added.map_err(|cause| lines.error(cause))?;
    }
    if !in_edges {
        return Err(lines.error("the line `#` between the vertices and the edges is missing"));
    }
    nodes.finish(lines)
}

/// What follows `keyword` at the start of `line`.
pub fn after<'a>(keyword: &str, line: &'a [u8]) -> Option<&'a [u8]> {
    let (start, rest) = line.trim_ascii().split_at_checked(keyword.len())?;
    start
        .eq_ignore_ascii_case(keyword.as_bytes())
        .then_some(rest)
}

/// The cells of a GDF line, in which single quotes may stand for double ones.
fn gdf_cells(line: &[u8]) -> Row {
    let splitter = Splitter::new(Separator::Byte(b','));
    let row = splitter.cells(line);
    if !row.iter().any(|cell| cell.starts_with(b"'")) {
        return row;
    }
    splitter.cells(text(line).replace('\'', "\"").as_bytes())
}

/// The names in the definition of a table's columns, where each is followed by its type.
fn column_names(definition: &[u8]) -> Vec<String> {
    let name = |cell: &[u8]| text(cell).split_whitespace().take(1).collect();
    gdf_cells(definition).iter().map(name).collect()
}

fn add_gdf_node(row: &Row, columns: &[String], nodes: &mut Nodes, line: u64) -> Result<(), String> {
    let v = nodes.declare(&text(&row[0]), line)?;
    for (name, value) in columns.iter().zip(row).skip(1) {
        nodes.attribute(v, name, &text(value), line)?;
    }
    Ok(())
}

fn add_gdf_edge(row: &Row, columns: &[String], nodes: &mut Nodes, line: u64) -> Result<(), String> {
    let says_directed = |(name, value): (&String, &[u8])| {
        name == "directed" && value.trim_ascii().eq_ignore_ascii_case(b"true")
    };
    let is_directed = columns.iter().zip(row).any(says_directed);
    nodes.builder.set_directed(is_directed);
    add_edge(row, nodes, line)
}

/// Reads GDF: `nodedef>` with the names of columns, the vertices, and the same for `edgedef>`.
pub fn read_gdf(lines: &mut Lines, hints: &Hints) -> Result<ParsedGraph> {
    let mut nodes = Nodes::new(hints);
    let mut columns = Vec::new();
    let mut in_edges = false;
    while lines.advance()? {
        let line = lines.text();
        if let Some(names) = after("nodedef>", line) {
            columns = column_names(names);
            nodes.weight.preview(&columns);
        } else if let Some(names) = after("edgedef>", line) {
            columns = column_names(names);
            in_edges = true;
        } else if in_edges && !is_blank(line) {
            add_gdf_edge(&gdf_cells(line), &columns, &mut nodes, lines.number())
                .map_err(|cause| lines.error(cause))?;
        } else if !columns.is_empty() && !is_blank(line) {
            add_gdf_node(&gdf_cells(line), &columns, &mut nodes, lines.number())
                .map_err(|cause| lines.error(cause))?;
        }
    }
    if !in_edges {
        return Err(lines.error("the file has no line `edgedef>`; is it cut short?"));
    }
    nodes.finish(lines)
}
