//! Edge lists and CSV: two ids or names per row. The vertices are those that occur.

use compact_str::CompactString;
use rustc_hash::FxHashMap;

use super::builder::{Builder, Draft};
use super::decimal::Decimal;
use super::fields::{natural, quoted, text};
use super::labels::Labels;
use super::lines::{Lines, split_head};
use super::table_layout::{Cell, Layout, is_filler, is_number};
use crate::error::Result;
use crate::graph::Vertex;

/// Numbers the ids in the order in which they occur.
#[derive(Default)]
struct Ids {
    numbers: FxHashMap<i64, Vertex>,
    /// A short name lies in the table itself, which spares each look-up a cache miss.
    names: FxHashMap<CompactString, Vertex>,
}

impl Ids {
    fn vertex(&mut self, cell: &[u8], builder: &mut Builder) -> Result<Vertex, String> {
        let next = builder
            .numbered(self.len() as u64 + 1)
            .unwrap_or(Vertex::MAX);
        let name = text(cell);
        // Spreadsheets leave no-break spaces around their cells.
        let name = Some(name.trim())
            .filter(|name| !name.is_empty())
            .unwrap_or(&name);
        // `007` is a name: it would not be written back as it came.
        let canonical = !matches!(cell, [b'+', ..] | [b'0', _, ..] | [b'-', b'0', ..]);
        // Spreadsheets write `3.0` for 3.
        let whole = || {
            Decimal::parse(cell)
                .ok()
                .filter(|number| number.places() <= 0 && !cell.contains(&b','))
        };
        let spelled_out = || {
            cell.ends_with(b".0")
                .then(whole)
                .flatten()
                .map(|number| number.floor_at(0))
        };
        let v = match name
            .parse::<i64>()
            .ok()
            .filter(|_| canonical)
            .or_else(spelled_out)
        {
            Some(number) => *self.numbers.entry(number).or_insert(next),
            _ => self
                .names
                .get(name)
                .copied()
                .unwrap_or_else(|| *self.names.entry(name.into()).or_insert(next)),
        };
        if v == Vertex::MAX {
            builder.numbered(self.len() as u64)
        } else {
            Ok(v)
        }
    }

    fn len(&self) -> usize {
        self.numbers.len() + self.names.len()
    }

    /// A name that only its blanks tell from another one.
    fn lookalike(&self) -> Option<&str> {
        let has_twin = |name: &&CompactString| {
            (!name.is_ascii() || name.contains("  ")) && {
                let plain = name.split_whitespace().collect::<Vec<_>>().join(" ");
                plain != name.as_str() && self.names.contains_key(plain.as_str())
            }
        };
        self.names
            .keys()
            .filter(has_twin)
            .min()
            .map(CompactString::as_str)
    }

    /// Puts numbers in their own order, and names in the order of their occurrence.
    fn label(self, instance: &mut Draft) {
        let (labels, order): (Labels, Vec<Vertex>) = if self.names.is_empty() {
            let mut numbers: Vec<(i64, Vertex)> = self.numbers.into_iter().collect();
            numbers.sort_unstable();
            let (numbers, order) = numbers.into_iter().unzip();
            (Labels::Numbers(numbers), order)
        } else {
            let numbers = self
                .numbers
                .into_iter()
                .map(|(number, v)| (v, number.to_string()));
            let mut names: Vec<(Vertex, String)> = numbers
                .chain(self.names.into_iter().map(|(s, v)| (v, s.into())))
                .collect();
            names.sort_unstable();
            let (order, names) = names.into_iter().unzip();
            (Labels::Names(names), order)
        };
        let looped = order
            .iter()
            .zip(0..)
            .filter(|(v, _)| instance.looped.binary_search(v).is_ok());
        instance.looped = looped.map(|(_, i)| i).collect();
        instance.graph = instance.graph.induced(&order);
        instance.labels = labels;
    }
}

/// A first row of numbers, held back until it is clear whether it is an edge or `VERTICES [VERTICES] EDGES`.
struct FirstRow {
    line: u64,
    numbers: Vec<u64>,
}

impl FirstRow {
    /// The number of vertices, if the row is a size line.
    fn size(
        &self,
        ids: &Ids,
        rows: u64,
        width: usize,
        header: Option<bool>,
    ) -> Result<Option<u64>, String> {
        let (n, m) = match self.numbers[..] {
            [n] => (n, rows),
            [n, m] => (n, m),
            [n, columns, m] if n == columns => (n, m),
            _ => return Ok(None),
        };
        let within = |range: std::ops::Range<i64>| ids.numbers.keys().all(|id| range.contains(id));
        let last = n.min(1 << 40) as i64;
        let fits = ids.names.is_empty() && (within(0..last) || within(1..last + 1));
        let distinct = self.numbers.len() != width || m > n + 1;
        if !fits || header == Some(false) || (rows == 0 && header.is_none()) {
            Ok(None)
        } else if m == rows && (distinct || header.is_some()) {
            Ok(Some(n))
        } else if m == rows
            || (m > rows && (header.is_some() || (distinct && m <= n.saturating_mul(n))))
        {
            let fault = if m == rows {
                String::new()
            } else {
                format!(", in a file that is cut short after {rows} edges")
            };
            Err(format!(
                "this row could be an edge, or a size line for {n} vertices and {m} edges{fault}; \
                 `--header no` or `--header yes` settles it"
            ))
        } else {
            Ok(None)
        }
    }
}

/// The current row; a quoted name may span lines.
fn record(lines: &mut Lines, layout: &Layout, joined: &mut Vec<u8>) -> Result<()> {
    let start = lines.number();
    joined.clear();
    joined.extend(lines.text());
    let open = |row: &[u8]| row.iter().filter(|&&b| b == b'"').count() % 2 == 1;
    let opens_field = |row: &[u8]| {
        row.starts_with(b"\"")
            || row
                .windows(2)
                .any(|w| b",;\t|".contains(&w[0]) && w[1] == b'"')
    };
    while !layout.is_spaced() && open(joined) && opens_field(joined) {
        if lines.number() > start + 100 || !lines.advance()? {
            return Err(lines.error_at(start, "a quote is never closed; is the file cut short?"));
        }
        joined.push(b'\n');
        joined.extend(lines.text());
    }
    Ok(())
}

pub(super) fn read(lines: &mut Lines, header: Option<bool>) -> Result<Draft> {
    let (head, complete) = lines.head()?;
    let layout = Layout::detect(&split_head(head, complete), header);
    let (mut builder, mut ids) = (Builder::default(), Ids::default());
    if let Some(line) = layout.doubtful {
        builder.warn(
            "read as an edge, though neither name occurs again; `--header yes` skips it",
            line as u64 + 1,
        );
    }
    let (mut first, mut row, mut width, mut name_line) = (None, Vec::new(), 0, 0);
    while lines.advance()? {
        if lines.number() <= layout.skipped as u64 || is_filler(lines.text()) {
            continue;
        }
        record(lines, &layout, &mut row)?;
        if width == 0 && first.is_none() && layout.ends == (0, 1) {
            let numbers: Option<Vec<u64>> = layout
                .split(&row)
                .filter(|c| !c.is_empty())
                .map(|c| natural(&c))
                .collect();
            if let Some(numbers) = numbers.filter(|numbers| numbers.len() <= 3) {
                first = Some((
                    FirstRow {
                        line: lines.number(),
                        numbers,
                    },
                    row.clone(),
                ));
                continue;
            }
        }
        width = add_row(&row, &layout, &mut ids, &mut builder, lines.number())
            .map_err(|cause| lines.error(cause))?;
        if name_line == 0 && !ids.names.is_empty() {
            name_line = lines.number();
        }
    }
    if let Some((first, row)) = first {
        let at_line = |cause| lines.error_at(first.line, cause);
        if let Some(n) = first
            .size(&ids, builder.listed, width, header)
            .map_err(at_line)?
        {
            Builder::default().declare(n, 0).map_err(at_line)?;
            builder.warn(
                "read as a size line; `--header no` makes it an edge",
                first.line,
            );
            let base = u64::from(!ids.numbers.contains_key(&0));
            (base..base + n)
                .try_for_each(|id| {
                    ids.vertex(id.to_string().as_bytes(), &mut builder)
                        .map(drop)
                })
                .map_err(at_line)?;
        } else if header != Some(true) || layout.skipped > 0 {
            add_row(&row, &layout, &mut ids, &mut builder, first.line).map_err(at_line)?;
        }
    }
    if ids.len() == 0 && layout.skipped == 0 {
        return Err(lines.error("the file holds no graph"));
    }
    if !ids.names.is_empty() && ids.numbers.len() > ids.names.len() {
        builder.warn(
            "most ids are numbers, but this one is read as a name",
            name_line,
        );
    }
    let mut instance = builder.finish(lines, Labels::From(1))?;
    let alike = |name| {
        format!(
            "{}: the name {name:?} differs from another only in its blanks; they stay two vertices",
            lines.name()
        )
    };
    instance.warnings.extend(ids.lookalike().map(alike));
    ids.label(&mut instance);
    Ok(instance)
}

/// Adds a row's edge, and returns its number of fields.
fn add_row(
    row: &[u8],
    layout: &Layout,
    ids: &mut Ids,
    builder: &mut Builder,
    line: u64,
) -> Result<usize, String> {
    let (mut ends, mut width, mut words): ([Option<Cell>; 2], usize, usize) = ([None, None], 0, 0);
    for (column, cell) in layout.split(row).enumerate() {
        width += 1;
        if column == layout.ends.0 || column == layout.ends.1 {
            ends[usize::from(column == layout.ends.1)] = Some(cell);
        } else if layout.is_spaced() && !is_number(&cell) {
            words += 1;
        }
    }
    let [Some(u), Some(v)] = ends else {
        return Err(format!(
            "an edge needs two vertices, but the row is {}; is the file cut short?",
            quoted(row)
        ));
    };
    if row.contains(&0)
        || (words > 1 && !is_number(&u) && layout.skipped == 0 && !row.contains(&b'{'))
    {
        return Err(format!(
            "{} is in no known graph format; `--format` names one",
            quoted(row)
        ));
    }
    match [u, v]
        .iter()
        .filter(|cell| !cell.is_empty())
        .map(|cell| ids.vertex(cell, builder))
        .fold((None, None), |p, v| (p.1, Some(v)))
    {
        (Some(u), Some(v)) => builder.edge(u?, v?, line)?,
        (_, Some(v)) => v.map(|_| {
            builder.warn(
                "a row with one end is read as a vertex without an edge",
                line,
            )
        })?,
        _ => builder.warn("skipped a row that names no vertex", line),
    }
    Ok(width)
}
