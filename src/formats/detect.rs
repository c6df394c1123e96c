//! Telling a file's format from its first megabyte. Its name plays no part.

use rustc_hash::FxHashSet;

use super::fields::{Fields, is_blank, is_comment, natural};
use super::format::{Format, Hints};
use super::lines::{Lines, split_head};
use super::table_layout::Layout;
use super::{dimacs, graph6, matrix_market, metis};
use crate::error::Result;

/// The format to read `lines` in.
pub(super) fn format(
    lines: &mut Lines,
    hints: &Hints,
    warnings: &mut Vec<String>,
) -> Result<Format> {
    let name = lines.name().to_owned();
    let (head, complete) = lines.head()?;
    let rows = split_head(head, complete);
    let filled: Vec<&[u8]> = rows.iter().copied().filter(|row| !is_blank(row)).collect();
    let data: Vec<&[u8]> = filled
        .iter()
        .copied()
        .filter(|row| !is_comment(row))
        .collect();
    let start = filled
        .first()
        .map(|row| row.trim_ascii().to_ascii_lowercase())
        .unwrap_or_default();
    let binary = rows
        .first()
        .is_some_and(|row| natural(row.trim_ascii()).is_some())
        && rows
            .get(1)
            .is_some_and(|row| matches!(row, [b'c' | b'p', ..]));
    let opens = |kinds: &[u8], row: &[u8]| {
        let mut fields = Fields::new(row);
        matches!(fields.next(), Some([kind]) if kinds.contains(kind))
            && fields.take(2).filter_map(natural).count() == 2
    };

    if complete && filled.is_empty() {
        return Err(lines.error("the file is empty"));
    } else if [
        "<!doctype",
        "<html",
        "<head",
        "<body",
        "<?xml",
        "<!--",
        "<h1",
    ]
    .iter()
    .any(|tag| start.starts_with(tag.as_bytes()))
    {
        return Err(lines.error("this is an HTML or XML page, not a graph; did a download fail?"));
    } else if start.starts_with(b"version https://git-lfs") {
        return Err(lines.error("this is a Git LFS pointer, not a graph; run `git lfs pull`"));
    } else if let Some(format) = hints.format {
        return Ok(format);
    } else if binary && rows.iter().any(|row| dimacs::is_size_line(row)) {
        return Ok(Format::DimacsBinary);
    } else if let Some(at) = rows.iter().position(|row| row.contains(&0)) {
        return Err(lines.error_at(
            at as u64 + 1,
            "this is binary data in no known graph format",
        ));
    } else if filled
        .iter()
        .take(20)
        .any(|row| matrix_market::is_banner(row))
    {
        return Ok(Format::MatrixMarket);
    }
    // `p` is a fair name for a vertex, so what precedes the size line must not look like edges.
    if let Some(at) = data
        .iter()
        .position(|row| matches!(Fields::new(row).next(), Some(b"p" | b"P")))
    {
        let words: Vec<&[u8]> = Fields::new(data[at]).skip(1).collect();
        let named = words
            .first()
            .is_some_and(|word| word.len() > 1 && word[0].is_ascii_alphabetic());
        let counts = words.iter().filter(|word| natural(word).is_some()).count();
        let edges = data.iter().any(|row| opens(b"eE", row));
        if edges
            || (named && counts >= 2)
            || words
                .first()
                .is_some_and(|word| word.eq_ignore_ascii_case(b"edge"))
        {
            let bare = data[at..]
                .iter()
                .any(|row| row.trim_ascii_start()[0].is_ascii_digit());
            return Ok(if bare && !edges {
                Format::Pace
            } else {
                Format::Dimacs
            });
        }
    }
    let uncommented = || {
        data.iter()
            .filter(|row| !matches!(Fields::new(row).next(), Some(b"c" | b"C")))
    };
    let edge_lines = uncommented().filter(|row| opens(b"eE", row)).count();
    let weight_lines = uncommented().filter(|row| opens(b"nN", row)).count();
    let only_comments =
        uncommented().next().is_none() && data.iter().any(|row| Fields::new(row).count() != 2);
    if 2 * (edge_lines + weight_lines) > uncommented().count()
        || only_comments
        || (!complete && data.is_empty())
    {
        return Ok(if data.is_empty() {
            Format::EdgeList
        } else {
            Format::Dimacs
        });
    }
    if let Some(format) = data.first().and_then(|row| graph6::kind(row))
        && (start.starts_with(b">>")
            || 2 * data
                .iter()
                .filter(|row| graph6::kind(row).is_some())
                .count()
                > data.len())
    {
        return Ok(format);
    }
    if hints.header.is_none()
        && let Some(doubtful) = is_metis(&rows, complete)
    {
        if doubtful {
            warnings.push(format!(
                "{name}: read as METIS, since its rows list each edge from both ends; \
                 as every row has two numbers it could be an edge list, which `--format edgelist` selects"
            ));
        }
        return Ok(Format::Metis);
    }
    Ok(
        if Layout::delimiter(&data).is_some_and(|byte| byte != b'\t') {
            Format::Csv
        } else {
            Format::EdgeList
        },
    )
}

/// `Some` if the rows are METIS rather than an edge list, with whether they would make a clean edge list too.
fn is_metis(rows: &[&[u8]], complete: bool) -> Option<bool> {
    let mut rows = rows
        .iter()
        .copied()
        .skip_while(|row| metis::is_preamble(row))
        .filter(|row| !is_comment(row));
    let first = rows.next()?;
    let header = metis::Header::parse(first)
        .ok()
        .filter(|_| Fields::new(first).count() <= 4)?;
    let body: Vec<&[u8]> = rows.collect();
    let widths: Vec<usize> = body
        .iter()
        .map(|row| Fields::new(row).count())
        .filter(|&width| width > 0)
        .collect();
    if widths.len() as u64 > header.vertices {
        return None;
    }
    let mut arcs = FxHashSet::default();
    for (row, v) in body.iter().zip(1..) {
        arcs.extend(
            header
                .neighbours(row)
                .map(|field| (v, natural(field).unwrap_or(0))),
        );
    }
    let in_range = arcs
        .iter()
        .all(|&(_, u)| (1..=header.vertices).contains(&u));
    let checkable = || {
        arcs.iter()
            .filter(|&&(v, u)| u != v && u <= body.len() as u64)
    };
    let (mutual, checked) = (
        checkable()
            .filter(|&&(v, u)| arcs.contains(&(u, v)))
            .count(),
        checkable().count(),
    );
    let whole = complete
        && body.len() as u64 + 1 >= header.vertices
        && arcs.len() as u64 == 2 * header.edges;
    let ragged = widths.iter().any(|&width| width != widths[0] || width == 1);
    if in_range && mutual == checked && (whole || mutual > 0) && !body.is_empty() {
        let pairs = !ragged && widths.first() == Some(&2) && Fields::new(first).count() == 2;
        let looped = arcs.iter().any(|&(v, u)| u == v);
        return (!pairs || (!looped && (whole || mutual >= 6))).then_some(pairs);
    }
    // The rows of a hub, or of one side of a bipartite graph, can fill the head and point only past it.
    let ahead =
        !complete && in_range && checked == 0 && widths.first() > Some(&Fields::new(first).count());
    // A damaged METIS file must get METIS's error, and never pass as an edge list with further columns.
    let plausible = header.edges <= header.vertices.saturating_mul(header.vertices);
    (plausible && (ragged || ahead || (mutual >= 6 && 4 * mutual >= 3 * checked))).then_some(false)
}
