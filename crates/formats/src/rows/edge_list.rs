//! Edge lists and CSV: two ids or names per row. The vertices are those that occur.

use super::cells::{Row, Separator};
use super::column::Kind;
use super::counts::{Announced, Konect, SizeLines, Sizing};
use super::ends;
use super::header::{self, Pair};
use super::heading::Heading;
use super::sample::{Content, Entry, Sample};
use super::table::SPACED_NAMES;
use crate::builder::{Builder, Draft};
use crate::error::Result;
use crate::fields::{quoted, text};
use crate::format::Hints;
use crate::graph::Vertex;
use crate::ids::Ids;
use crate::lines::Lines;

/// So many comments are searched for counts.
const MOST_COMMENTS: u64 = 1000;

/// The state of an edge list between two of its rows.
struct Parser {
    builder: Builder,
    ids: Ids,
    ends: Pair,
    konect: Option<Konect>,
    /// The header, which files that were joined repeat.
    header: Option<Row>,
    /// The number of cells that each row should have, where a further one may be part of a name.
    usual_width: Option<usize>,
    has_attributes: bool,
    /// The first line that has an id that is no number.
    first_name: Option<u64>,
    announced: Announced,
    /// The first line that announces a count.
    announced_at: u64,
    comments: u64,
}

impl Parser {
    #[inline]
    fn vertex(&mut self, cell: &[u8], side: char) -> Result<Vertex, String> {
        match self.konect {
            Some(Konect::Bipartite) => self.ids.exact(&format!("{side}{}", text(cell))),
            _ => self.ids.cell(cell),
        }
    }

    #[inline]
    fn row(&mut self, row: &Row, line: u64) -> Result<(), String> {
        let (Some(u), Some(v)) = (row.get(self.ends.0), row.get(self.ends.1)) else {
            return Err(format!(
                "an edge needs two vertices, but the row has only {}; is the file cut short? \
                 If such rows list vertices, `--format adjlist` reads them",
                quoted(&row.iter().collect::<Vec<_>>().join(&b' '))
            ));
        };
        if self.header.as_ref() == Some(row) {
            self.builder
                .warn("skipped a row that repeats the header", line);
            return Ok(());
        }
        if self.usual_width.is_some_and(|usual| row.len() > usual) {
            if self.has_attributes && Kind::of_all(row) == Kind::Word {
                return Err(format!("this row has more than two names; {SPACED_NAMES}"));
            }
            self.builder.warn(
                "this row has more cells than others; they are ignored",
                line,
            );
        }
        match (u, v) {
            ([], []) => self
                .builder
                .warn("skipped a row that names no vertex", line),
            ([], lone) | (lone, []) => {
                self.vertex(lone, if u.is_empty() { 'R' } else { 'L' })?;
                self.builder.warn(
                    "a row with one end is read as a vertex without an edge",
                    line,
                );
            }
            _ => {
                let u = self.vertex(u, 'L')?;
                let v = self.vertex(v, 'R')?;
                self.builder.edge(u, v, line)?;
            }
        }
        if self.first_name.is_none() && self.ids.name_count() > 0 {
            self.first_name = Some(line);
        }
        Ok(())
    }

    fn announce(&mut self, counts: Announced, line: u64) {
        if self.announced == Announced::default() {
            self.announced_at = line;
        }
        self.announced = self.announced.or(counts);
    }

    fn comment(&mut self, comment: &[u8], line: u64, is_past_sample: bool) {
        self.comments += 1;
        if self.comments > MOST_COMMENTS {
            return;
        }
        let is_above_rows = self.builder.listed == 0;
        let in_numbers = || {
            is_above_rows
                .then(|| Announced::in_numbers(comment, self.konect))
                .flatten()
        };
        if let Some(counts) = Announced::in_words(comment).or_else(in_numbers) {
            self.announce(counts, line);
        }
        let words = text(comment).to_lowercase();
        if is_past_sample
            && !is_above_rows
            && matches!(words.trim_matches(['#', ' ', ':']), "" | "edges")
        {
            let warning = "the rows above this line are read as edges too; `--format tgf` reads them as vertices";
            self.builder.warn(warning, line);
        }
    }

    fn title(&mut self, title: &[u8], line: u64) {
        match Announced::in_words(title) {
            Some(counts) => self.announce(counts, line),
            None => self.builder.warn("skipped this line as a title", line),
        }
    }

    /// Settles what the row `first`, which was held back, is.
    fn size_lines(
        &mut self,
        size: &SizeLines,
        first: &Entry,
        has_header: Option<bool>,
    ) -> Result<(), String> {
        match size.decide(&self.ids, self.builder.listed, has_header)? {
            Sizing::Counts(counts) => {
                Builder::default().declare(counts.vertices.unwrap_or(0), 0)?;
                if has_header.is_none() {
                    self.builder
                        .warn("read as a size line, not as part of the graph", first.line);
                }
                self.announced = counts.or(self.announced);
                self.announced_at = first.line;
                return Ok(());
            }
            Sizing::DoubtfulEdge => {
                let warning =
                    "read as an edge, though it looks like a size line; `--header yes` skips it";
                self.builder.warn(warning, first.line);
            }
            Sizing::Edge => {}
        }
        self.usual_width = None;
        self.row(&first.cells, first.line)
    }

    fn finish(mut self, lines: &Lines) -> Result<Draft> {
        if let Some(line) = self
            .first_name
            .filter(|_| self.ids.len() > 2 * self.ids.name_count())
        {
            self.builder
                .warn("most ids are numbers, but this one is read as a name", line);
        }
        let mut remarks = Vec::new();
        // KONECT announces its largest ids, and its graphs have no isolated vertices.
        if self.konect.is_none()
            && let Some(count) = self
                .announced
                .add_isolated(&mut self.ids, self.builder.listed)
        {
            remarks.push(format!("{count} of the vertices that the file announces occur in no row; they are added as isolated vertices"));
        }
        let mut draft = self.ids.finish(self.builder, lines)?;
        remarks.extend(self.announced.differences(&draft));
        for remark in remarks {
            draft
                .warnings
                .push(format!("{}:{}: {remark}", lines.name(), self.announced_at));
        }
        Ok(draft)
    }
}

/// The number of cells past which a row is suspect. Only blanks, and NetworkX, leave it unclear where a name ends.
fn usual_width(sample: &Sample, data: &[Entry], hints: &Hints) -> Option<usize> {
    let splitter = sample.dialect.splitter;
    let is_unclear = splitter.attributes || !splitter.is_delimited();
    let narrowest = data.iter().map(|row| row.cells.len()).min()?;
    let has_arrows = matches!(splitter.separator, Separator::Arrow { .. });
    let is_said = hints.columns.is_some() || hints.format.is_some();
    (is_unclear && !has_arrows && !is_said).then_some(narrowest.max(2))
}

/// Reads an edge list.
pub fn read(lines: &mut Lines, hints: &Hints) -> Result<Draft> {
    let sample = Sample::of(lines, hints.delimiter)?;
    let names = hints.columns.as_ref().map_or(&[][..], |names| names);
    let heading = Heading::with_names(&sample, hints.header, names);
    // A row of numbers that the user calls a header may still count the vertices.
    let is_said_to_be_header = hints.header == Some(true) && heading.rows > heading.titles;
    let size_row = if is_said_to_be_header {
        heading.titles
    } else {
        heading.rows
    };
    let top: Vec<&Row> = sample.rows[size_row..]
        .iter()
        .map(|row| &row.cells)
        .collect();
    let size = SizeLines::find(&top);
    let data_row = heading
        .rows
        .max(size_row + size.as_ref().map_or(0, |size| size.rows));
    let may_be_edge = size.as_ref().is_some_and(|size| !size.stands_out);
    let data = &sample.rows[if may_be_edge { heading.rows } else { data_row }..];

    let first_line = sample.rows.get(heading.titles).map_or(1, |row| row.line);
    let ends = ends::find(&sample, &heading, data, hints)
        .map_err(|cause| lines.error_at(first_line, cause))?;
    let has_own_header = heading.rows > heading.titles
        && Kind::of_all(&sample.rows[heading.titles].cells) == Kind::Word;
    let mut parser = Parser {
        builder: Builder::default(),
        ids: Ids::default(),
        ends,
        konect: Konect::of(&sample),
        header: heading.header.clone().filter(|_| has_own_header),
        usual_width: usual_width(&sample, data, hints),
        has_attributes: sample.dialect.splitter.attributes,
        first_name: None,
        announced: Announced::default(),
        announced_at: 1,
        comments: 0,
    };
    if let Some((warning, line)) = heading.doubt {
        parser.builder.warn(warning, line);
    }
    let names_ends = has_own_header && heading.header.as_ref().is_some_and(header::names_columns);
    let may_have_size = ends == (0, 1) && !names_ends && parser.konect.is_none();
    let size = size.filter(|size| size.stands_out || may_have_size);
    let skipped = if size.is_some() {
        data_row
    } else {
        heading.rows
    };
    let end_of_sample = sample.rows.last().map_or(0, |row| row.line);

    let mut row = Row::new();
    let mut rows = 0;
    while let Some(content) = sample
        .dialect
        .advance(lines, &mut row, &mut parser.builder)?
    {
        match content {
            Content::Blank => continue,
            Content::Comment => {
                let is_past_sample = !sample.complete && lines.number() > end_of_sample;
                parser.comment(lines.text(), lines.number(), is_past_sample);
                continue;
            }
            Content::Row(line) if rows >= skipped => {
                parser
                    .row(&row, line)
                    .map_err(|cause| lines.error_at(line, cause))?;
            }
            Content::Row(line) if rows < heading.titles => parser.title(lines.text(), line),
            Content::Row(_) => {}
        }
        rows += 1;
    }
    if let Some(size) = &size {
        let first = &sample.rows[size_row];
        parser
            .size_lines(size, first, hints.header)
            .map_err(|cause| lines.error_at(first.line, cause))?;
    }
    if rows == 0 && parser.announced.vertices.is_none() {
        return Err(lines.error("the file holds no graph"));
    }
    let mut draft = parser.finish(lines)?;
    draft.columns = Some([ends.0, ends.1].map(|end| header::title(heading.header.as_ref(), end)));
    Ok(draft)
}
