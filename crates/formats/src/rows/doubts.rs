//! What else a table could be than a list of edges in its first two columns.
//!
//! Each check looks for one other reading of the sample. If the rows make a plausible edge list all the same, they
//! are read as one, with a warning. The file is refused only if they do not.

use rustc_hash::FxHashSet;

use super::cells::{Row, Separator, Splitter, filled, width};
use super::column::{Column, Kind, are_neighbour_lists, is_counter, whole};
use super::header::{self, Pair};
use super::sample::SampleRow;
use super::separator;
use super::table::{CLEAR_OVERLAP, Doubt, SIGNIFICANT_ROWS, SPACED_NAMES, Table};
use crate::fields::{quoted, text};
use crate::graph6;

/// The most cells that a row of an edge list without a header commonly has.
const WIDEST_EDGE: usize = 5;

/// Whether `cell` could name a vertex. Punctuation, a part of an expression and six-bit code cannot.
fn could_be_name(cell: &[u8]) -> bool {
    let count = |brackets: &[u8]| cell.iter().filter(|byte| brackets.contains(byte)).count();
    let has_letter = |byte: &u8| byte.is_ascii_alphanumeric() || !byte.is_ascii();
    cell.iter().any(has_letter)
        && count(b"([{") == count(b")]}")
        && graph6::traits_of_code(cell) < 2
}

impl Table<'_> {
    /// The first doubt that refuses the table, or else the first. `named` are the ends, if the header names them.
    pub fn doubt(&self, named: Option<Pair>) -> Option<Doubt> {
        // NetworkX's attributes show that each row is an edge.
        if self.rows.is_empty() || self.sample.dialect.splitter.attributes {
            return None;
        }
        let doubts = match named {
            Some(ends) => vec![self.matrix(ends), self.vertex_section()],
            None => vec![
                self.no_edges(),
                self.other_separator(),
                self.named_index(),
                self.two_rows(),
                self.matrix(self.usual_ends()),
                self.vertex_section(),
                self.lists_in_cells(),
                self.graph_per_row(),
                self.adjacency_list(),
                self.other_ends(),
                self.further_words(),
                self.quantities(),
                self.two_kinds_of_id(),
            ],
        };
        let raised = doubts.into_iter().flatten();
        raised.min_by_key(|doubt| !doubt.refuses)
    }

    /// A table needs evidence of edges: two columns that share their values, or two names in most rows.
    fn no_edges(&self) -> Option<Doubt> {
        // A row with one end is a vertex without an edge, but a line that ends in `;` splits the same way.
        let is_word = |cell: &&[u8]| cell.iter().all(u8::is_ascii_alphanumeric);
        let may_be_empty = self.second.kind != Kind::Empty || self.first.cells.iter().all(is_word);
        let is_end = |cell: &&[u8]| (cell.is_empty() && may_be_empty) || could_be_name(cell);
        let ends = |row: &Row| row.iter().skip(self.start).take(2).filter(is_end).count();
        let strays = Vec::from_iter(self.rows.iter().filter(|row| ends(&row.cells) < 2));
        let overlap = self.first.overlap(&self.second);
        let has_evidence = 2 * strays.len() <= self.rows.len() || overlap >= CLEAR_OVERLAP;
        let line = strays.first().filter(|_| !has_evidence)?.line;
        let text = format!(
            "this is in no format that stabsym knows, and no table of edges: most rows, such as that of line {line}, \
             do not start with two ids; `--format edgelist` reads each row as an edge all the same, \
             and `--format adjlist` as a vertex and its neighbours"
        );
        Some(Doubt::new(true, text))
    }

    /// Names such as `0,1` hold what looks like a delimiter.
    fn other_separator(&self) -> Option<Doubt> {
        let dialect = &self.sample.dialect;
        let chosen = dialect.splitter;
        if dialect.is_given || self.header.is_some() || !self.is_delimited() {
            return None;
        }
        let is_even =
            |rows: &[SampleRow]| rows.chunk_by(|a, b| a.cells.len() == b.cells.len()).count() == 1;
        let is_poor = !is_even(self.rows) || !self.first.meets(&self.second);
        let holds_chosen = |cell: &[u8]| filled(&chosen.cells(cell)).count() > 1;
        let is_split_inside = |row: &SampleRow| row.cells.iter().take(2).all(holds_chosen);
        let fits = |other: &Separator| {
            let entry = |line: &Vec<u8>| SampleRow {
                cells: Splitter::new(*other).cells(line),
                ..SampleRow::default()
            };
            let rows: Vec<SampleRow> = self.sample.last_lines.iter().map(entry).collect();
            let split_rows = rows.iter().filter(|row| row.cells.len() >= 2).count();
            let is_mirrored = 3 * split_rows > 2 * rows.len() && rows.iter().all(is_split_inside);
            let overlap = Column::of(&rows, 0).overlap(&Column::of(&rows, 1));
            is_mirrored || (is_poor && overlap >= CLEAR_OVERLAP && is_even(&rows))
        };
        let other = separator::others(chosen.separator).find(fits)?;
        let [other, chosen] = [other, chosen.separator].map(separator::spelling);
        let text = format!(
            "two different marks could separate the cells of these rows; choose with `--delimiter {other}` or `--delimiter {chosen}`"
        );
        Some(Doubt::new(true, text))
    }

    /// Whether the columns after the index are too few or of the wrong kind to be both ends.
    pub fn needs_index(&self) -> bool {
        let are_names = self.first.kind == Kind::Word && self.second.kind == Kind::Word;
        let lacks_end =
            self.second.kind == Kind::Empty || self.is_called(self.start + 1, header::is_measure);
        self.index != Kind::Empty && (lacks_end || (self.index == Kind::Word && !are_names))
    }

    /// An index is one of the ends, or labels the rows of a matrix.
    fn named_index(&self) -> Option<Doubt> {
        let (place, next) = (self.start, self.start + 1);
        let text = format!(
            "the first column has no name, but could be more than an index: one end of each edge (`--columns {place},{next}`), \
             or the labels of an adjacency matrix (`--format matrix`), which must be square and have the same labels above it"
        );
        self.needs_index().then(|| Doubt::new(true, text))
    }

    /// All first ends in one row and all second ends in the next, perhaps with weights in a third.
    fn two_rows(&self) -> Option<Doubt> {
        let least_width = *[4, 3, 5].get(self.rows.len() - 1)?;
        let ends: Vec<&Row> = self.rows.iter().take(2).map(|row| &row.cells).collect();
        // The first cell may be a label.
        let cells = ends.iter().flat_map(|row| row.iter().skip(1));
        let kinds: FxHashSet<Kind> = cells.clone().map(Kind::of).collect();
        let has_loop = ends.len() == 2 && ends[0].iter().zip(ends[1]).any(|(u, v)| u == v);
        let recurs = self.third.meets(&self.first) || self.third.meets(&self.second);
        let is_long = self.width > 3 || (!has_loop && recurs);
        let is_even = ends.iter().all(|row| width(row) == self.width) || !self.sample.complete;
        let is_labelled = header::clear_ends(&ends.iter().map(|row| &row[0]).collect()).is_some();
        let is_numbered = |header: &Row| is_counter(header.iter().skip(self.start));
        let has_shape = self.width >= least_width && is_long && is_even;
        let fits = has_shape && kinds.len() == 1 && self.header.is_none_or(is_numbered);
        // If w edges have consecutive ids, those are at most 2w. Further columns of numbers seldom are.
        let is_id = |cell: &[u8]| whole(cell).is_none_or(|id| id <= 2 * self.width as i64);
        let are_ids = cells.clone().all(is_id);
        let is_too_wide = self.width >= 2 * WIDEST_EDGE || (self.width > WIDEST_EDGE && are_ids);
        let refuses =
            is_labelled || is_too_wide || (!has_loop && self.first.loops(&self.second) > 0);
        let text = self.or_edges(
            "one edge in each column, in two long rows (`--format two-rows`), one graph on each line",
        );
        (is_labelled || fits).then(|| Doubt::new(refuses, text))
    }

    /// A matrix that is not square, such as an incidence matrix.
    fn matrix(&self, ends: Pair) -> Option<Doubt> {
        let [first, second, third] = [ends.0, ends.1, ends.1 + 1].map(|place| self.column(place));
        let rows = self.rows.len();
        let has_rows = rows >= SIGNIFICANT_ROWS
            || (self.width > 4 && (2..5).all(|place| self.column(place).is_binary()));
        let is_labelled = first.is_distinct() && third.is_binary() && third.values.len() == 2;
        let is_binary = second.is_binary() && (first.is_binary() || is_labelled);
        // Most entries of a sparse matrix are 0, which makes the same loop again and again.
        let is_sparse = rows >= SIGNIFICANT_ROWS
            && 2 * first.loops(&second).min(first.repeats(&second) + 1) > rows;
        let text = self.or_edges("those of a matrix, though an adjacency matrix (`--format matrix`) is square and this one is not");
        let could_be_star = !first.is_binary() && !is_sparse && self.width == 3;
        (self.width > 2 && has_rows && (is_binary || is_sparse))
            .then(|| Doubt::new(!could_be_star, text))
    }

    /// A row for each vertex, with its name or weight, and then the edges.
    fn vertex_section(&self) -> Option<Doubt> {
        // The vertices end at the first row that repeats an id, or at a header right above that.
        let mut vertices = FxHashSet::default();
        let mut rows = self.rows.iter();
        let first_edge = rows.position(|row| !vertices.insert(&row.cells[0]))?;
        let before = &self.rows[first_edge - 1].cells;
        let is_header = width(before) < 2 || header::names_columns(before);
        let has_header = is_header && Kind::of(&before[0]) == Kind::Word && first_edge > 2;
        let (above, below) = self.rows.split_at(first_edge - usize::from(has_header));
        let joins_vertices = |row: &SampleRow| {
            row.cells
                .iter()
                .take(2)
                .filter(|end| vertices.contains(end))
                .count()
                == 2
        };
        if above.len() < 2 || !self.rows[first_edge..].iter().all(joins_vertices) {
            return None;
        }
        let [ids, notes] = [0, 1].map(|place| Column::of(above, place));
        if notes.kind == Kind::Empty {
            let text = "this file lists its vertices above its edges; `--format adjlist` reads that, once any titles are removed";
            return Some(Doubt::new(true, text));
        }
        let (last, next) = (&above[above.len() - 1], &below[0]);
        let refuses = notes.kind != ids.kind || (has_header && !notes.meets(&ids));
        let is_set_off = next.after_gap || has_header || next.cells.len() != last.cells.len();
        let speaks_of_edges = self.sample.comments.iter().any(|(line, comment)| {
            let is_here = (last.line..next.line).contains(line);
            is_here && (comment.len() == 1 || text(comment).to_lowercase().contains("edge"))
        });
        let is_counted = above.len() >= SIGNIFICANT_ROWS && is_counter(ids.cells.iter().copied());
        let has_weights = is_counted && !notes.is_distinct() && ids.overlap(&notes) < CLEAR_OVERLAP;
        let has_notes = !notes.values.is_subset(&ids.values);
        let text = format!(
            "the rows above line {} could list the vertices rather than edges; move them into a file for \
             `--weights`, or put a line `#` below them (`--format tgf`); `--format edgelist` reads all rows as edges",
            next.line
        );
        let fits = refuses || (is_set_off && has_notes) || has_weights || speaks_of_edges;
        fits.then(|| Doubt::new(refuses, text))
    }

    /// A vertex, and all its neighbours in one cell.
    fn lists_in_cells(&self) -> Option<Doubt> {
        let vertices = &self.first.values;
        let is_list = |cell: &&&[u8]| {
            let parts = cell.split(|byte| b" ,;|[](){}'".contains(byte));
            let mut items = parts.filter(|item| !item.is_empty());
            let is_new = items.clone().count() > 1 && !vertices.contains(*cell);
            is_new && items.all(|item| vertices.contains(item))
        };
        let list = quoted(self.second.cells.iter().find(is_list)?);
        let flag = self.flag(self.usual_ends());
        let text = format!(
            "{list} could be a list of neighbours, which `--format adjlist` reads if each has a cell of its own, or one name ({flag})"
        );
        self.first.is_distinct().then(|| Doubt::new(true, text))
    }

    /// The cells of all rows from the place `start + offset` on, if they are not empty.
    fn cells_from(&self, offset: usize) -> impl Iterator<Item = &[u8]> {
        let rows = self.rows.iter();
        let cells = rows.flat_map(move |row| row.cells.iter().skip(self.start + offset));
        cells.filter(|cell| !cell.is_empty())
    }

    /// Long rows that hold many edges: the ends recur in the further cells, and no two of those make a loop.
    fn graph_per_row(&self) -> Option<Doubt> {
        if self.width <= WIDEST_EDGE || self.header.is_some() {
            return None;
        }
        let further: FxHashSet<&[u8]> = self.cells_from(2).collect();
        let ends = &self.first.values | &self.second.values;
        let mut pairs = Vec::new();
        for row in self.rows {
            // A name or counts may come first, so the pairs are taken from the right.
            let cells: Vec<&[u8]> = row.cells.iter().take(width(&row.cells)).skip(2).collect();
            pairs.extend(cells.rchunks_exact(2).map(|pair| (pair[0], pair[1])));
        }
        let recurs = 2 * ends.intersection(&further).count() >= ends.len();
        let fits = recurs && pairs.iter().all(|(u, v)| u != v);
        let rises = |&(u, v): &(&[u8], &[u8])| (whole(u), u) < (whole(v), v);
        let is_sorted = pairs.iter().all(rises) || !pairs.iter().any(rises);
        let refuses =
            self.width >= 2 * WIDEST_EDGE || (is_sorted && pairs.len() > SIGNIFICANT_ROWS);
        let text = self.or_edges("several graphs, one on each line (convert them to graph6), a vertex and its neighbours each (`--format adjlist`)");
        fits.then(|| Doubt::new(refuses, text))
    }

    /// Further cells that are vertices too.
    fn adjacency_list(&self) -> Option<Doubt> {
        let (first, second) = (&self.first, &self.second);
        let kind = Kind::of_all(self.cells_from(2));
        let is_measure = self.is_called(self.start + 2, header::is_measure);
        if kind != first.kind || kind != second.kind || is_measure {
            return None;
        }
        let numbers = |row: &SampleRow| row.cells.iter().map(whole).collect::<Option<Vec<i64>>>();
        let lists: Option<Vec<_>> = self.rows.iter().map(numbers).collect();
        if lists.is_some_and(|lists| are_neighbour_lists(&lists)) {
            let text = self.or_edges("the neighbours of one vertex each, which `--format metis` reads below a line `VERTICES EDGES` if they count from 1");
            return Some(Doubt::new(true, text));
        }
        let widths: FxHashSet<usize> = self.rows.iter().map(|row| width(&row.cells)).collect();
        let is_vertex = |cell: &[u8]| first.values.contains(cell) || second.values.contains(cell);
        let has_no_repeats = |row: &SampleRow| {
            let cells = row.cells.iter().take(width(&row.cells)).skip(self.start);
            cells.clone().collect::<FxHashSet<_>>().len() == cells.count()
        };
        let is_ragged = widths.len() > 1;
        let fits = if !is_ragged {
            let is_closed = self.cells_from(1).all(|cell| first.values.contains(cell));
            let may_close_later = !self.sample.complete && self.width > self.start + 3;
            let are_sets = self.rows.iter().all(has_no_repeats);
            first.is_distinct() && are_sets && (is_closed || may_close_later)
        } else if kind == Kind::Word {
            self.cells_from(2).any(is_vertex)
        } else {
            (self.header.is_none() && (widths.len() > 2 || first.is_distinct()))
                || self.cells_from(2).all(is_vertex)
        };
        // Numbers after the ends may be a weight and a time, which some rows lack.
        let is_unlike_edges = if is_ragged {
            kind == Kind::Word || widths.contains(&1) || (widths.len() > 2 && first.is_distinct())
        } else {
            kind == Kind::Word && self.width > 3
        };
        let refuses =
            is_unlike_edges || (self.width > WIDEST_EDGE && (is_ragged || self.sample.complete));
        let text = self.or_edges("a vertex and its neighbours each (`--format adjlist`)");
        fits.then(|| Doubt::new(refuses, self.with_advice_on_names(text)))
    }

    /// One word after two names may be the kind of their edge. More may be parts of the names, or prose.
    fn further_words(&self) -> Option<Doubt> {
        if self.header.is_some() || self.is_delimited() {
            return None;
        }
        let is_word = |cell: &&[u8]| {
            Kind::of(cell) == Kind::Word && !matches!(cell, [b'[' | b'{' | b'#', ..])
        };
        let is_crowded = |row: &&SampleRow| {
            Kind::of(&row.cells[0]) == Kind::Word
                && row.cells.iter().skip(2).filter(is_word).count() > 1
        };
        let SampleRow { cells, line, .. } = self.rows.iter().find(is_crowded)?;
        let text = format!(
            "line {line} has {} words, so this is no plain edge list: `--columns 1,2` ignores all but the first two, \
             and `--format adjlist` reads a vertex and its neighbours; {SPACED_NAMES}",
            cells.len()
        );
        Some(Doubt::new(true, text))
    }

    /// Fractions are weights or coordinates, unless they recur as ids do.
    fn quantities(&self) -> Option<Doubt> {
        let (first, second) = (&self.first, &self.second);
        let has_fractions = first.kind == Kind::Fraction || second.kind == Kind::Fraction;
        let refuses = first.kind != second.kind || (first.is_distinct() && second.is_distinct());
        let text = format!(
            "the first two columns hold fractions, so they look like weights or coordinates rather than edges; \
             `--weights` takes a file of weights, and {} reads them as names",
            self.flag(self.usual_ends())
        );
        (has_fractions && !first.meets(second) && self.rows.len() > 2)
            .then(|| Doubt::new(refuses, text))
    }

    /// The columns number two kinds of thing, such as dishes and spices, so that equal numbers are not one vertex.
    fn two_kinds_of_id(&self) -> Option<Doubt> {
        let header = self.header?;
        let (first, second) = (header.get(self.start)?, header.get(self.start + 1)?);
        let mut cells = self.first.cells.iter();
        let shared = cells.find(|cell| self.second.values.contains(*cell))?;
        let [left, right, id] = [first, second, shared].map(quoted);
        let text = format!(
            "{id} stands under both {left} and {right}, and is taken as one vertex; if these are two kinds of thing, \
             give the ids of one a prefix, and otherwise confirm it with {}",
            self.flag(self.usual_ends())
        );
        (self.first.kind < Kind::Fraction && header::differ_in_kind(first, second))
            .then(|| Doubt::new(false, text))
    }
}
