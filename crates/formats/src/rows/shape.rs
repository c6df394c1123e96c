//! Telling lists of neighbours and matrices from edge lists, where their rows leave no doubt.

use rustc_hash::FxHashSet;

use super::adjacency::{self, name_and_degree};
use super::cells::{Row, Separator, Splitter, attributes_start, is_number, width};
use super::column::{Column, Kind};
use super::counts::naturals;
use super::matrix;
use super::sample::{NETWORKX_COMMENTS, Sample, SampleRow, is_from_networkx};
use crate::fields::is_blank;
use crate::format::Format;

/// Whether each vertex of `lines` says how many lines of neighbours, with their attributes, follow it.
fn is_multiline(lines: &[&[u8]], from_networkx: bool) -> bool {
    let comments = lines.iter().take_while(|line| line.starts_with(b"#"));
    let skipped = if from_networkx {
        NETWORKX_COMMENTS as usize
    } else {
        comments.count()
    };
    let mut rest = lines[skipped..].iter().filter(|line| !is_blank(line));
    let mut has_neighbours = false;
    while let Some(line) = rest.next() {
        let Some((_, degree)) = name_and_degree(line) else {
            return false;
        };
        let neighbours: Vec<_> = rest.by_ref().take(degree as usize).collect();
        has_neighbours |= !neighbours.is_empty();
        let lacks_attributes = |line: &&&[u8]| attributes_start(line).is_none();
        if (degree > 0 && !has_neighbours) || neighbours.iter().any(lacks_attributes) {
            return false;
        }
    }
    has_neighbours || from_networkx
}

/// Whether `lines` are blocks of `# vertex` and its neighbours.
fn is_lgl(lines: &[&[u8]]) -> bool {
    let splitter = Splitter::new(Separator::Blanks);
    let opens_block = |row: &Row| row.len() == 2 && &row[0] == b"#";
    let mut rows = lines.iter().map(|line| splitter.cells(line)).peekable();
    if !rows.peek().is_some_and(opens_block) {
        return false;
    }
    let rows: Vec<Row> = rows.filter(|row| !row.is_empty()).collect();
    let (blocks, neighbours): (Vec<&Row>, Vec<&Row>) =
        rows.iter().partition(|row| opens_block(row));
    let is_bare = |row: &&Row| row.len() == 1 && !row[0].iter().any(|byte| b",;|:".contains(byte));
    let is_weighted = |row: &&Row| row.len() == 2 && is_number(&row[1]);
    if neighbours.is_empty()
        || !neighbours
            .iter()
            .all(|row| is_bare(row) || is_weighted(row))
    {
        return false;
    }
    // With weights, the lines could be edges below comments. But a block names no vertex twice.
    let is_block = |block: &[Row]| {
        let names: FxHashSet<&[u8]> = block
            .iter()
            .map(|row| &row[usize::from(opens_block(row))])
            .collect();
        names.len() == block.len()
    };
    let names: FxHashSet<&[u8]> = neighbours.iter().map(|row| &row[0]).collect();
    let is_vertex = |row: &&Row| names.contains(&row[1]) || is_number(&row[1]);
    let has_names = !names.iter().any(|name| is_number(name));
    let heads_are_vertices = blocks.iter().any(is_vertex)
        || (has_names && (blocks.len() > 1 || neighbours.iter().any(is_bare)));
    neighbours.iter().all(is_bare)
        || (heads_are_vertices && rows.chunk_by(|_, next| !opens_block(next)).all(is_block))
}

/// The format of a file that marks its lists of neighbours, by its first `lines`.
pub fn marked_lists(lines: &[&[u8]]) -> Option<Format> {
    let from_networkx = is_from_networkx(lines);
    if is_multiline(lines, from_networkx) {
        Some(Format::MultilineAdjList)
    } else if from_networkx {
        Some(Format::AdjList)
    } else {
        is_lgl(lines).then_some(Format::Lgl)
    }
}

/// Whether the sample is a count of vertices, and then rows of a degree and as many neighbours.
fn is_lad(sample: &Sample) -> bool {
    let Some((first, rows)) = sample.rows.split_first() else {
        return false;
    };
    let Some(&[n]) = naturals(&first.cells).as_deref() else {
        return false;
    };
    let is_counted = |row: &SampleRow| matches!(naturals(&row.cells).as_deref(), Some([count, rest @ ..]) if *count == rest.len() as u64 && rest.iter().all(|&u| u < n));
    let has_all_rows = if sample.complete {
        rows.len() as u64 == n
    } else {
        rows.len() as u64 <= n
    };
    !rows.is_empty() && has_all_rows && rows.iter().all(is_counted)
}

/// Whether each vertex opens one row, and its neighbours follow.
fn is_adjacency_list(sample: &Sample) -> bool {
    let rows = &sample.rows[adjacency::rows_above(sample)..];
    let widths: FxHashSet<usize> = rows.iter().map(|row| width(&row.cells)).collect();
    if widths.iter().all(|&width| width == 2) {
        return false;
    }
    let vertices = Column::of(rows, 0);
    if !vertices.is_distinct() {
        return false;
    }
    let mut listed = Vec::new();
    for SampleRow { cells, .. } in rows {
        let neighbours = cells.iter().skip(1).filter(|cell| !cell.is_empty());
        listed.extend(neighbours.map(|neighbour| (&cells[0], neighbour)));
    }
    let arcs: FxHashSet<(&[u8], &[u8])> = listed.iter().copied().collect();
    let kind = Kind::of_all(arcs.iter().map(|arc| arc.1));
    if arcs.is_empty() || arcs.len() < listed.len() || kind != vertices.kind {
        return false;
    }
    // These arcs lead to vertices that have a row in the sample.
    let mut inner = listed;
    inner.retain(|(_, u)| vertices.values.contains(u));
    let is_closed = inner.len() == arcs.len();
    let is_mutual = inner.iter().all(|&(v, u)| u != v && arcs.contains(&(u, v)));
    // A matching that is listed from both ends, with weights, has just one such arc in each row.
    let has_longer_list = inner.windows(2).any(|pair| pair[0].0 == pair[1].0);
    let arrow = sample.dialect.splitter.arrow();
    // Rows of two and three cells may be edges of which some have a weight.
    let is_ragged = widths.len() > 2
        || (widths.len() == 2 && !widths.iter().all(|width| (2..=3).contains(width)));
    if arrow == Some(":") || (arrow.is_some() && is_ragged) {
        true
    } else if sample.complete {
        is_closed && (is_mutual || is_ragged)
    } else {
        (is_mutual && has_longer_list) || (widths.len() > 3 && !inner.is_empty())
    }
}

/// The format of the sample, if it is clearly no edge list.
pub fn of(sample: &Sample) -> Option<Format> {
    if sample.dialect.splitter.attributes {
        None
    } else if matrix::fits(sample) {
        Some(Format::Matrix)
    } else if is_lad(sample) {
        Some(Format::Lad)
    } else {
        is_adjacency_list(sample).then_some(Format::AdjList)
    }
}
