//! METIS: `vertices edges [fmt [ncon]]`, then one line per vertex, even an empty one.

use rustc_hash::FxHashSet;
use stabsym_base::error::Result;
use stabsym_base::graph::Vertex;
use stabsym_base::labels::Labels;

use super::builder::{Builder, ParsedGraph};
use super::fields::{CUT_SHORT, Fields, expect_natural, is_blank, is_comment, natural};
use super::lines::Lines;

/// The first line, which says how the others are laid out.
struct Header {
    vertices: u64,
    edges: u64,
    /// Whether each row opens with the size of its vertex.
    sizes: bool,
    /// The number of vertex weights that come next.
    weights: usize,
    /// Whether each neighbour is followed by the weight of its edge.
    edge_weights: bool,
}

impl Header {
    fn parse(line: &[u8]) -> Result<Self, String> {
        let mut fields = Fields::new(line);
        let vertices = expect_natural(fields.next(), "the number of vertices")?;
        let edges = expect_natural(fields.next(), "the number of edges")?;
        let fmt = expect_natural(fields.next().or(Some(b"0")), "fmt")?;
        if ![0, 1, 10, 11, 100, 101, 110, 111].contains(&fmt) {
            return Err(format!("fmt must be up to three binary digits, not {fmt}"));
        }
        let ncon = expect_natural(fields.next().or(Some(b"1")), "ncon")?.clamp(1, 1 << 20) as usize;
        let weights = if fmt / 10 % 10 == 1 { ncon } else { 0 };
        Ok(Self {
            vertices,
            edges,
            sizes: fmt >= 100,
            weights,
            edge_weights: fmt % 10 == 1,
        })
    }

    /// The fields of a row that name neighbours.
    fn neighbours<'a>(&self, line: &'a [u8]) -> impl Iterator<Item = &'a [u8]> {
        Fields::new(line)
            .skip(usize::from(self.sizes) + self.weights)
            .step_by(1 + usize::from(self.edge_weights))
    }

    fn row(
        &self,
        builder: &mut Builder,
        v: Vertex,
        line: &[u8],
        number: u64,
    ) -> Result<(), String> {
        if self.weights > 0 {
            builder.weight(v, Fields::new(line).nth(usize::from(self.sizes)), number)?;
        }
        if self.weights > 1 {
            builder.further_weight(number);
        }
        if self.edge_weights
            && Fields::new(line)
                .skip(usize::from(self.sizes) + self.weights)
                .count()
                % 2
                == 1
        {
            return Err(format!("the last neighbour has no edge weight{CUT_SHORT}"));
        }
        self.neighbours(line).try_for_each(|field| {
            builder
                .vertex(Some(field))
                .and_then(|u| builder.edge(u, v, number))
        })
    }
}

/// Whether a line comes before the header: a comment, an empty row or a title.
fn is_preamble(line: &[u8]) -> bool {
    Fields::new(line).next().and_then(natural).is_none()
}

/// How much rows of bare numbers look like METIS.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Likeness {
    None,
    /// They differ in length, but are too few for the header, and no edge stands in two of them.
    Ragged,
    /// They may be a damaged file, or the start of one in which no edge has had both of its rows yet.
    Faint,
    /// They list each edge from both ends, but would make a clean edge list too.
    AlsoPairs,
    /// They list each edge from both ends.
    Clear,
}

/// How much `lines`, the first of a file or all if it is `complete`, look like METIS.
pub(super) fn likeness(lines: &[&[u8]], complete: bool) -> Likeness {
    /// The least number of neighbours whose own row names the vertex in return, for that to be no chance.
    const SIGNIFICANT_ARCS: usize = 6;

    let rows = lines.iter().copied().skip_while(|line| is_preamble(line));
    let rows: Vec<&[u8]> = rows.filter(|line| !is_comment(line)).collect();
    let Some((first, body)) = rows.split_first() else {
        return Likeness::None;
    };
    let header_width = Fields::new(first).count();
    let Some(header) = Header::parse(first).ok().filter(|_| header_width <= 4) else {
        return Likeness::None;
    };
    let widths = body.iter().map(|row| Fields::new(row).count());
    let widths: Vec<usize> = widths.filter(|&width| width > 0).collect();
    if widths.len() as u64 > header.vertices {
        return Likeness::None;
    } else if header.vertices == 0 && header.edges == 0 {
        return Likeness::Clear;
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
    let checked = checkable().count();
    let mutual = checkable()
        .filter(|&&(v, u)| arcs.contains(&(u, v)))
        .count();
    let whole = complete
        && body.len() as u64 + 1 >= header.vertices
        && arcs.len() as u64 == 2 * header.edges;
    let ragged = widths.iter().any(|&width| width != widths[0] || width == 1);
    if in_range && mutual == checked && (whole || mutual > 0) && !body.is_empty() {
        let pairs = !ragged && widths.first() == Some(&2) && header_width == 2;
        let looped = arcs.iter().any(|&(v, u)| u == v);
        return if !pairs {
            Likeness::Clear
        } else if !looped && (whole || mutual >= SIGNIFICANT_ARCS) {
            Likeness::AlsoPairs
        } else {
            Likeness::None
        };
    }
    // The row of a hub, or those of one side of a bipartite graph, can fill `lines` and name only later vertices.
    let ahead = !complete && in_range && checked == 0 && widths.first() > Some(&header_width);
    let mostly_mutual = mutual >= SIGNIFICANT_ARCS && 4 * mutual >= 3 * checked;
    let plausible = header.edges <= header.vertices.saturating_mul(header.vertices);
    if plausible && ragged && complete && mutual == 0 && (body.len() as u64) < header.vertices {
        Likeness::Ragged
    } else if plausible && (ragged || ahead || mostly_mutual) {
        Likeness::Faint
    } else {
        Likeness::None
    }
}

pub(super) fn read(lines: &mut Lines) -> Result<ParsedGraph> {
    let mut builder = Builder::default();
    loop {
        if !lines.advance()? {
            return Err(lines.error("the file has no METIS header (`VERTICES EDGES [FMT [NCON]]`)"));
        } else if !is_preamble(lines.text()) {
            break;
        } else if !is_blank(lines.text()) && !is_comment(lines.text()) {
            builder.warn("skipped a line above the header", lines.number());
        }
    }
    let header = Header::parse(lines.text()).map_err(|cause| lines.error(cause))?;
    builder
        .declare(header.vertices, header.edges)
        .map_err(|cause| lines.error(cause))?;
    let mut rows = 0;
    while lines.advance()? {
        let line = lines.text();
        // With weights, a vertex never has an empty line.
        if is_comment(line) || (is_blank(line) && (rows == header.vertices || header.weights > 0)) {
            continue;
        }
        if rows == header.vertices {
            let cause = format!("the header declares {rows} vertices, but more rows follow");
            return Err(lines.error(cause + " (in METIS, an empty line is a vertex)"));
        }
        header
            .row(&mut builder, rows as Vertex, line, lines.number())
            .map_err(|cause| lines.error(cause))?;
        rows += 1;
    }
    let listed = builder.listed;
    if rows < header.vertices {
        // Editors drop the empty lines at the end of a file.
        if listed != 2 * header.edges || header.weights > 0 {
            return Err(lines.error(format!(
                "the file is cut short: it has {rows} of {} rows",
                header.vertices
            )));
        }
        builder.warn(
            "the last rows are missing; all edges are there, so their vertices are isolated",
            lines.number(),
        );
    }
    let mut parsed = builder.finish(lines, Labels::From(1))?;
    let edges = parsed.graph.edge_count() as u64;
    let loops = parsed.looped.len() as u64;
    let note = format!(
        "the header declares {} edges, but the rows list {listed} neighbours",
        header.edges
    );
    if listed < 2 * edges + loops && listed != header.edges {
        return Err(lines.error(format!(
            "some edges stand in only one of their two rows, and {note}"
        )));
    } else if header.edges > edges + loops && ![listed, listed / 2].contains(&header.edges) {
        return Err(lines.error(format!("the file is cut short: {note}")));
    } else if 2 * header.edges != listed {
        parsed
            .warnings
            .push(format!("{}: {note}; all are used", lines.name()));
    }
    Ok(parsed)
}
