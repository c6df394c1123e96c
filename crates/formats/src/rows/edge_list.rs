//! Edge lists and CSV: two ids or names per row. The vertices are those that occur.

use stabsym_base::error::Result;
use stabsym_base::graph::Vertex;

use super::cells::Row;
use super::column::Kind;
use super::counts::{Announced, Konect, SizeLines};
use super::ends;
use super::header::{self, Pair};
use super::heading::{Heading, stem};
use super::sample::{Content, Sample, SampleRow};
use crate::builder::{Builder, ParsedGraph};
use crate::fields::{CUT_SHORT, quoted, text};
use crate::format::Hints;
use crate::ids::Ids;
use crate::lines::Lines;

/// The most comments that are searched for counts.
const MOST_COMMENTS: u64 = 1000;

const MORE_CELLS: &str = "this row has more cells than others; they are ignored";
const ONE_END: &str = "a row with one end is read as a vertex without an edge";
const NETWORKX_NAMES: &str = "this row of a NetworkX edge list has more than two words for its names, so it is not \
    clear where one ends; if names hold blanks or commas, write it with `delimiter=\"\\t\"`";
const THIRD_NAME: &str = "this row has three names, and the third is ignored; `--columns` picks the two ends, \
    and `--format adjlist` joins the first to all others";

/// What has been read of an edge list so far.
#[derive(Default)]
struct Parser {
    builder: Builder,
    ids: Ids,
    ends: Pair,
    konect: Option<Konect>,
    /// The header. It comes again where files were concatenated.
    header: Option<Row>,
    /// The number of cells that each row should have, where a further one may be part of a name.
    usual_width: Option<usize>,
    /// Whether rows end in NetworkX's attributes, with nothing but the two names before those.
    is_from_networkx: bool,
    /// Whether a name right after the two ends could be a third vertex.
    may_have_third: bool,
    /// The first line that has an id that is no number.
    first_name: Option<u64>,
    announced: Announced,
    /// The first line that announces a count.
    announced_at: u64,
    comments: u64,
}

/// Whether `cells` are names of one sort: all start with a digit, as `0-1` does, or none does, as a date would.
fn are_names(cells: [&[u8]; 3]) -> bool {
    let starts_with_digit = |cell: &[u8]| cell.first().is_some_and(u8::is_ascii_digit);
    let is_name = |cell: &[u8]| Kind::of(cell) == Kind::Word && !b"[{#".contains(&cell[0]);
    starts_with_digit(cells[0]) == starts_with_digit(cells[2]) && cells.into_iter().all(is_name)
}

impl Parser {
    fn warn(&mut self, text: &'static str, line: u64) {
        self.builder.warn(text, line);
    }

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
            let cells = quoted(&Vec::from_iter(row).join(&b' '));
            return Err(format!(
                "an edge needs two vertices, but the row has only {cells} \
                 (`--format adjlist` reads such a row as a vertex){CUT_SHORT}"
            ));
        };
        if self.header.as_ref() == Some(row) {
            self.warn("skipped a row that repeats the header", line);
            return Ok(());
        }
        if self.is_from_networkx
            && row.len() > 2
            && (row.len() > 3 || Kind::of_all(row) == Kind::Word)
        {
            return Err(NETWORKX_NAMES.into());
        } else if self.usual_width.is_some_and(|usual| row.len() > usual) {
            self.warn(MORE_CELLS, line);
        }
        match (u, v) {
            ([], []) => self.warn("skipped a row that names no vertex", line),
            ([], lone) | (lone, []) => {
                self.vertex(lone, if u.is_empty() { 'R' } else { 'L' })?;
                self.warn(ONE_END, line);
            }
            _ => {
                let u = self.vertex(u, 'L')?;
                let v = self.vertex(v, 'R')?;
                self.builder.edge(u, v, line)?;
            }
        }
        if self.ids.name_count() > 0 {
            self.first_name.get_or_insert(line);
            let third = row.get(self.ends.0.max(self.ends.1) + 1);
            if self.may_have_third && third.is_some_and(|third| are_names([u, v, third])) {
                self.warn(THIRD_NAME, line);
            }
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
        let in_numbers = || Announced::in_numbers(comment, self.konect).filter(|_| is_above_rows);
        if let Some(counts) = Announced::in_words(comment).or_else(in_numbers) {
            self.announce(counts, line);
        }
        let words = text(comment).to_lowercase();
        let opens_edges = matches!(words.trim_matches(['#', ' ', ':']), "" | "edges");
        if is_past_sample && !is_above_rows && opens_edges {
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
        first: &SampleRow,
        hints: &Hints,
    ) -> Result<(), String> {
        let (counts, warning) = size.decide(&self.ids, self.builder.listed, hints.header)?;
        if let Some(warning) = warning.filter(|_| hints.header.is_none()) {
            self.warn(warning, first.line);
        }
        let Some(counts) = counts else {
            self.usual_width = None;
            return self.row(&first.cells, first.line);
        };
        // This checks the count against the limit.
        Builder::default().declare(counts.vertices.unwrap_or(0), 0)?;
        self.announced = counts.or(self.announced);
        self.announced_at = first.line;
        Ok(())
    }

    fn finish(mut self, lines: &Lines) -> Result<ParsedGraph> {
        let has_few_names = self.ids.len() > 2 * self.ids.name_count();
        if let Some(line) = self.first_name.filter(|_| has_few_names) {
            self.warn("most ids are numbers, but this one is read as a name", line);
        }
        let (announced, listed) = (self.announced, self.builder.listed);
        let mut remarks = Vec::new();
        // KONECT announces its largest ids, and its graphs have no isolated vertices.
        if self.konect.is_none()
            && let Some(count) = announced.add_isolated(&mut self.ids, listed)
        {
            remarks.push(format!("{count} of the vertices that the file announces occur in no row; they are added as isolated vertices"));
        }
        let mut parsed = self.ids.finish(self.builder, lines)?;
        remarks.extend(self.announced.differences(&parsed));
        let placed = |remark| lines.warning_at(self.announced_at, remark);
        parsed.warnings.extend(remarks.into_iter().map(placed));
        Ok(parsed)
    }
}

/// The number of cells past which a row gets a warning, where a further cell could be a part of a name.
fn usual_width(sample: &Sample, data: &[SampleRow]) -> Option<usize> {
    let splitter = sample.dialect.splitter;
    let is_unclear = splitter.attributes || !splitter.is_delimited();
    let narrowest = data.iter().map(|row| row.cells.len()).min()?;
    (is_unclear && splitter.arrow().is_none()).then_some(narrowest.max(2))
}

/// Whether the cell after the `ends` could be one more vertex, as far as the header tells.
fn may_have_third(header: &Row, ends: Pair) -> bool {
    let last = ends.0.max(ends.1);
    let is_like_end = |name: &[u8]| stem(name) == stem(&header[last]);
    !header::names_columns(header) || header.get(last + 1).is_none_or(is_like_end)
}

/// Reads an edge list. It ends with the file, or before the header of Graphs.jl's next graph.
pub fn read(lines: &mut Lines, hints: &Hints) -> Result<ParsedGraph> {
    let sample = Sample::of(lines, hints.delimiter)?;
    let names = hints.columns.as_ref().map_or(&[][..], |names| names);
    let heading = Heading::with_names(&sample, hints.header, names);
    // A row of numbers that the user calls a header may still count the vertices.
    let size_row = match hints.header {
        Some(true) => heading.titles,
        _ => heading.rows,
    };
    let top = Vec::from_iter(sample.rows[size_row..].iter().map(|row| &row.cells));
    let size = SizeLines::find(&top);
    let data_row = heading
        .rows
        .max(size_row + size.as_ref().map_or(0, |size| size.rows));
    let may_be_edge = size.as_ref().is_some_and(|size| !size.stands_out);
    let is_counted = size.as_ref().is_some_and(|size| size.is_certain);
    let opens_graph =
        |row: &Row| is_counted && header::is_graphs_jl(top[0]) && header::is_graphs_jl(row);
    let data = &sample.rows[if may_be_edge { heading.rows } else { data_row }..];
    let data = data
        .split(|row| opens_graph(&row.cells))
        .next()
        .unwrap_or(data);

    let first_line = sample.rows.get(heading.titles).map_or(1, |row| row.line);
    let (ends, doubt) = ends::find(&sample, &heading, data, hints)
        .map_err(|cause| lines.error_at(first_line, cause))?;
    if let Some(doubt) = doubt.as_ref().filter(|doubt| doubt.refuses) {
        return Err(lines.error_at(first_line, &doubt.text));
    }
    let header = heading.header.as_ref();
    let has_own_header = heading.rows > heading.titles
        && Kind::of_all(&sample.rows[heading.titles].cells) == Kind::Word;
    let is_guessed = hints.columns.is_none() && hints.format.is_none();
    let mut parser = Parser {
        ends,
        konect: Konect::of(&sample),
        header: header.filter(|_| has_own_header).cloned(),
        usual_width: usual_width(&sample, data).filter(|_| is_guessed),
        is_from_networkx: is_guessed && sample.dialect.splitter.attributes,
        may_have_third: is_guessed && header.is_none_or(|names| may_have_third(names, ends)),
        announced_at: 1,
        ..Parser::default()
    };
    parser.builder.set_directed(sample.is_directed());
    if let Some((warning, line)) = heading.doubt {
        parser.warn(warning, line);
    }
    let names_ends = has_own_header && header.is_some_and(header::names_columns);
    let may_have_size = ends == (0, 1) && !names_ends && parser.konect.is_none();
    let mut size = size.filter(|size| size.stands_out || may_have_size);
    let skipped = size.as_ref().map_or(heading.rows, |_| data_row);
    let end_of_sample = sample.rows.last().map_or(0, |row| row.line);

    let dialect = &sample.dialect;
    let mut row = Row::new();
    let mut rows = 0;
    while let Some(content) = dialect.advance(lines, &mut row, &mut parser.builder)? {
        match content {
            Content::Blank => {}
            Content::Comment => {
                let is_past_sample = !sample.complete && lines.number() > end_of_sample;
                parser.comment(lines.text(), lines.number(), is_past_sample);
            }
            Content::Row(line) if rows < heading.titles => parser.title(lines.text(), line),
            Content::Row(_) if rows < skipped => {}
            Content::Row(_) if opens_graph(&row) => {
                lines.step_back();
                break;
            }
            Content::Row(line) => {
                let added = parser.row(&row, line);
                added.map_err(|cause| lines.error_at(line, cause))?;
                size.iter_mut().for_each(|size| size.observe(&row));
            }
        }
        rows += usize::from(matches!(content, Content::Row(_)));
    }
    if let Some(size) = &size {
        let first = &sample.rows[size_row];
        let settled = parser.size_lines(size, first, hints);
        settled.map_err(|cause| lines.error_at(first.line, cause))?;
    }
    if rows == 0 && parser.announced.vertices.is_none() {
        return Err(lines.error("the file holds no graph"));
    }
    let mut parsed = parser.finish(lines)?;
    let [first, second] = [ends.0, ends.1].map(|end| header::title(header, end));
    if let Some(doubt) = doubt {
        let warning = format!(
            "read columns {first} and {second} as edges, but {}",
            doubt.text
        );
        parsed
            .warnings
            .insert(0, lines.warning_at(first_line, warning));
    }
    parsed.columns = Some([first, second]);
    Ok(parsed)
}
