//! Edges as two long rows, as in PyTorch Geometric's `edge_index`: each column is an edge.

use stabsym_base::error::Result;

use super::cells::{Row, width};
use super::header;
use super::sample::Sample;
use crate::builder::{Builder, ParsedGraph};
use crate::format::Hints;
use crate::ids::Ids;
use crate::lines::Lines;

/// Reads the two rows. They may start with labels such as `source` and `target`.
pub fn read(lines: &mut Lines, hints: &Hints) -> Result<ParsedGraph> {
    let dialect = Sample::of(lines, hints.delimiter)?.dialect;
    let mut builder = Builder::default();
    let mut first = Row::new();
    let mut second = Row::new();
    if hints.header == Some(true) {
        dialect.next_row(lines, &mut first, &mut builder)?;
    }
    dialect.next_row(lines, &mut first, &mut builder)?;
    let Some(line) = dialect.next_row(lines, &mut second, &mut builder)? else {
        return Err(lines.error("the second row is missing"));
    };
    if width(&first) != width(&second) {
        let [above, below] = [&first, &second].map(width);
        let cause = format!("the first row has {above} cells, and the second {below}");
        return Err(lines.error(cause));
    }
    let labels: Row = [&first[0], &second[0]].into_iter().collect();
    let skipped = usize::from(header::clear_ends(&labels).is_some());
    let mut ids = Ids::default();
    for (u, v) in first.iter().zip(&second).take(width(&first)).skip(skipped) {
        let mut add = || builder.edge(ids.cell(u)?, ids.cell(v)?, line);
        add().map_err(|cause| lines.error(cause))?;
    }
    while let Some(line) = dialect.next_row(lines, &mut first, &mut builder)? {
        builder.warn("ignored a row after the first two", line);
    }
    ids.finish(builder, lines)
}
