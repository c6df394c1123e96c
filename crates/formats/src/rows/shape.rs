//! Telling lists of neighbours and matrices from edge lists, where their rows leave no doubt.

use rustc_hash::FxHashSet;

use super::adjacency::{self, name_and_degree};
use super::cells::{Row, Separator, Splitter, attributes_start, is_number, width};
use super::column::{Column, Kind};
use super::counts::naturals;
use super::matrix;
use super::sample::{Entry, Sample, is_from_networkx};
use crate::fields::is_blank;
use crate::format::Format;

/// Whether each vertex of `lines` says how many lines of neighbours, with their attributes, follow it.
fn is_multiline(lines: &[&[u8]], from_networkx: bool) -> bool {
    let comments = lines
        .iter()
        .take_while(|line| line.starts_with(b"#"))
        .count();
    let mut rest = lines[if from_networkx { 3 } else { comments }..]
        .iter()
        .filter(|line| !is_blank(line));
    let mut has_neighbours = false;
    while let Some(line) = rest.next() {
        let Some((_, degree)) = name_and_degree(line) else {
            return false;
        };
        let neighbours: Vec<_> = rest.by_ref().take(degree as usize).collect();
        has_neighbours |= !neighbours.is_empty();
        if (degree > 0 && !has_neighbours)
            || neighbours
                .iter()
                .any(|line| attributes_start(line).is_none())
        {
            return false;
        }
    }
    has_neighbours || from_networkx
}

/// Whether `lines` are blocks of `# vertex` and its neighbours.
fn is_lgl(lines: &[&[u8]]) -> bool {
    let splitter = Splitter::new(Separator::Blanks);
    let opens_block = |row: &Row| row.len() == 2 && &row[0] == b"#";
    if !lines
        .first()
        .is_some_and(|line| opens_block(&splitter.cells(line)))
    {
        return false;
    }
    let rows: Vec<Row> = lines
        .iter()
        .map(|line| splitter.cells(line))
        .filter(|row| !row.is_empty())
        .collect();
    let (blocks, neighbours): (Vec<&Row>, Vec<&Row>) =
        rows.iter().partition(|row| opens_block(row));
    let is_bare = |row: &&Row| row.len() == 1 && !row[0].iter().any(|byte| b",;|:".contains(byte));
    let is_weighted = |row: &&Row| row.len() == 2 && is_number(&row[1]);
    // With weights, the lines could be edges below comments, unless those comments name their vertices.
    let names: FxHashSet<&[u8]> = neighbours.iter().map(|row| &row[0]).collect();
    let names_vertex = blocks
        .iter()
        .any(|row| names.contains(&row[1]) || is_number(&row[1]));
    let has_names_and_weights =
        blocks.len() > 1 && neighbours.iter().all(|row| !is_number(&row[0]));
    !neighbours.is_empty()
        && (neighbours.iter().all(is_bare)
            || (neighbours.iter().all(is_weighted) && (names_vertex || has_names_and_weights)))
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

fn is_lad(sample: &Sample) -> bool {
    let Some((first, rows)) = sample.rows.split_first() else {
        return false;
    };
    let Some(&[n]) = naturals(&first.cells).as_deref() else {
        return false;
    };
    let is_counted = |row: &Entry| matches!(naturals(&row.cells).as_deref(), Some([count, rest @ ..]) if *count == rest.len() as u64 && rest.iter().all(|&u| u < n));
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
    let arcs_of = |row: &'_ Entry| -> Vec<(Vec<u8>, Vec<u8>)> {
        let neighbours = row.cells.iter().skip(1).filter(|cell| !cell.is_empty());
        neighbours
            .map(|cell| (row.cells[0].to_vec(), cell.to_vec()))
            .collect()
    };
    let listed: Vec<_> = rows.iter().flat_map(arcs_of).collect();
    let arcs: FxHashSet<(&[u8], &[u8])> = listed.iter().map(|(v, u)| (&v[..], &u[..])).collect();
    if arcs.is_empty()
        || arcs.len() < listed.len()
        || Kind::of_all(arcs.iter().map(|arc| arc.1)) != vertices.kind
    {
        return false;
    }
    let inner: Vec<_> = arcs
        .iter()
        .filter(|(_, u)| vertices.values.contains(u))
        .collect();
    let is_closed = inner.len() == arcs.len();
    let is_mutual = !inner.is_empty()
        && inner
            .iter()
            .all(|&&(v, u)| u != v && arcs.contains(&(u, v)));
    let has_arrows = matches!(sample.dialect.splitter.separator, Separator::Arrow { .. });
    let has_colons = matches!(
        sample.dialect.splitter.separator,
        Separator::Arrow { arrow: ":", .. }
    );
    // Rows of two and three cells may be edges of which some have a weight.
    let is_ragged = widths.len() > 2
        || (widths.len() == 2 && !widths.iter().all(|width| (2..=3).contains(width)));
    if has_colons || (has_arrows && is_ragged) {
        true
    } else if sample.complete {
        is_closed && (is_mutual || is_ragged)
    } else {
        is_mutual || widths.len() > 3 && !inner.is_empty()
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
