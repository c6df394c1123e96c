//! What else a table could be than a list of edges in its first two columns.
//!
//! Each check looks for one other reading that fits the sample as well, and says how to choose.

use rustc_hash::FxHashSet;

use super::cells::{Separator, Splitter, width};
use super::column::{Column, Kind, are_neighbour_lists, is_counter, whole};
use super::header::{self, Pair};
use super::sample::Entry;
use super::table::{CLEAR_OVERLAP, SPACED_NAMES, TELLING_ROWS, Table};
use super::{rivals, separator};
use crate::fields::quoted;

impl Table<'_> {
    /// Another reading, although the header names the `ends`.
    pub fn doubt_despite_names(&self, ends: Pair) -> Option<String> {
        self.matrix(ends).or_else(|| self.vertex_section())
    }

    /// Another reading of a table whose header, if any, does not name the ends.
    pub fn doubt(&self, has_delimiter: bool) -> Option<String> {
        let separator = || (!has_delimiter).then(|| self.other_separator()).flatten();
        if self.rows.is_empty() {
            return None;
        }
        self.spaced_names()
            .or_else(separator)
            .or_else(|| self.named_index())
            .or_else(|| self.two_rows())
            .or_else(|| self.matrix(self.usual_ends()))
            .or_else(|| self.vertex_section())
            .or_else(|| self.lists_in_cells())
            .or_else(|| self.adjacency_list())
            .or_else(|| rivals::doubt(self))
            .or_else(|| self.further_words())
            .or_else(|| self.quantities())
    }

    /// NetworkX writes nothing between the two names and their attributes.
    fn spaced_names(&self) -> Option<String> {
        let crowded = self.rows.iter().find(|row| row.cells.len() > 2)?;
        let is_named = crowded.cells.len() > 3 || Kind::of_all(&crowded.cells) == Kind::Word;
        (self.sample.dialect.splitter.attributes && is_named).then(|| {
            format!(
                "this NetworkX edge list has {} words for the two names of line {}, so it is not clear where one ends; \
                 if names hold blanks or commas, write it with `delimiter=\"\\t\"`",
                crowded.cells.len(),
                crowded.line
            )
        })
    }

    /// Names such as `0,1` hold what looks like a delimiter.
    fn other_separator(&self) -> Option<String> {
        let Splitter {
            separator: chosen,
            attributes,
        } = self.sample.dialect.splitter;
        if attributes || self.header.is_some() || !self.sample.dialect.splitter.is_delimited() {
            return None;
        }
        let [first, second, _] = self.first_three();
        let is_ragged = self
            .rows
            .iter()
            .any(|row| row.cells.len() != self.rows[0].cells.len());
        let holds_chosen = |cell: &[u8]| {
            Splitter::new(chosen)
                .cells(cell)
                .iter()
                .filter(|part| !part.is_empty())
                .count()
                > 1
        };
        let fits = |other: Separator| {
            let entry = |line: &Vec<u8>| Entry {
                cells: Splitter::new(other).cells(line),
                line: 0,
                after_gap: false,
                has_attributes: false,
            };
            let rows: Vec<Entry> = self.sample.last_lines.iter().map(entry).collect();
            let is_even =
                |row: &Entry| row.cells.len() >= 2 && row.cells.len() == rows[0].cells.len();
            let [left, right] = [0, 1].map(|place| Column::of(&rows, place));
            let split_rows = rows.iter().filter(|row| row.cells.len() >= 2).count();
            let is_mirrored = 3 * split_rows > 2 * rows.len()
                && rows
                    .iter()
                    .all(|row| row.cells.iter().take(2).all(holds_chosen));
            let is_better =
                left.overlap(&right) >= CLEAR_OVERLAP && (is_ragged || !first.meets(&second));
            is_mirrored || (is_better && rows.iter().all(is_even))
        };
        let (_, other) = separator::others(chosen).find(|&(other, _)| fits(other))?;
        Some(format!(
            "two different marks could separate the cells of these rows; choose with `--delimiter {other}` or `--delimiter {}`",
            separator::spelling(chosen)
        ))
    }

    /// An index of names is one of the ends, or labels the rows of a matrix.
    fn named_index(&self) -> Option<String> {
        let index = self.column(self.start.checked_sub(1)?);
        let [first, second, _] = self.first_three();
        let index_is_end =
            index.kind == Kind::Word && (first.kind != Kind::Word || second.kind != Kind::Word);
        let lacks_end =
            second.kind == Kind::Empty || self.name(self.start + 1).is_some_and(header::is_measure);
        if index.kind == Kind::Empty || !(index_is_end || lacks_end) {
            return None;
        }
        Some(format!(
            "the first column has no name, but could be more than an index: one end of each edge (`--columns {},{}`), \
             or the labels of an adjacency matrix (`--format matrix`), which must be square and have the same labels above it",
            self.start,
            self.start + 1
        ))
    }

    /// All first ends in one row and all second ends in the next, perhaps with weights in a third.
    fn two_rows(&self) -> Option<String> {
        let least_width = match self.rows.len() {
            1 => 4,
            2 => 3,
            3 => 5,
            _ => return None,
        };
        let ends = &self.rows[..self.rows.len().min(2)];
        // The first cell may be a label.
        let kinds: FxHashSet<_> = ends
            .iter()
            .flat_map(|row| row.cells.iter().skip(1))
            .map(|cell| Kind::of(cell) as u8)
            .collect();
        let has_loop = ends.len() == 2
            && ends[0]
                .cells
                .iter()
                .zip(&ends[1].cells)
                .any(|(u, v)| u == v);
        let [first, second, third] = self.first_three();
        let is_long =
            self.width > 3 || (!has_loop && (third.meets(&first) || third.meets(&second)));
        let is_even =
            ends.iter().all(|row| width(&row.cells) == self.width) || !self.sample.complete;
        let labels = ends.iter().map(|row| &row.cells[0]).collect();
        let is_labelled = header::clear_ends(&labels).is_some();
        let has_names = self
            .header
            .is_some_and(|header| !is_counter(header.iter().skip(self.start)));
        (is_labelled
            || (self.width >= least_width && kinds.len() == 1 && is_long && is_even && !has_names))
            .then(|| {
                self.or_edges("one edge in each column, in two long rows (`--format two-rows`)")
            })
    }

    /// A matrix that is not square, such as an incidence matrix, or that is cut short.
    fn matrix(&self, ends: Pair) -> Option<String> {
        let [first, second, third] = [ends.0, ends.1, ends.1 + 1].map(|place| self.column(place));
        let has_rows = self.rows.len() >= TELLING_ROWS || (self.width > 4 && third.is_binary());
        let is_labelled = first.is_distinct() && third.kind != Kind::Empty && third.is_binary();
        let is_binary =
            second.is_binary() && (first.is_binary() || is_labelled && third.values.len() == 2);
        let is_mostly_loops =
            self.rows.len() >= TELLING_ROWS && 2 * first.loops(&second) > self.rows.len();
        (self.width > 2 && has_rows && (is_binary || is_mostly_loops)).then(|| {
            format!(
                "these rows look like a matrix, but an adjacency matrix (`--format matrix`) is square, so this one \
                 is cut short or of another kind; as one edge each ({}), they would hardly make a graph",
                self.flag(ends)
            )
        })
    }

    /// A row for each vertex, with its name or weight, and then the edges.
    fn vertex_section(&self) -> Option<String> {
        let mut vertices = FxHashSet::default();
        for (at, row) in self.rows.iter().enumerate() {
            let (above, below) = self.rows.split_at(at);
            let is_title =
                Kind::of(&row.cells[0]) == Kind::Word && !vertices.contains(&row.cells[0]);
            let edges = &below[usize::from(is_title)..];
            let joins_vertices = |edge: &Entry| {
                edge.cells.len() >= 2 && edge.cells.iter().take(2).all(|end| vertices.contains(end))
            };
            if at >= 2 && !edges.is_empty() && edges.iter().all(joins_vertices) {
                let [ids, notes] = [0, 1].map(|place| Column::of(above, place));
                let is_set_off =
                    row.after_gap || is_title || row.cells.len() != above[at - 1].cells.len();
                let speaks_of_edges = self.sample.comments.iter().any(|(line, comment)| {
                    let is_here = (above[at - 1].line..row.line).contains(line);
                    is_here
                        && (comment.len() == 1
                            || comment
                                .to_ascii_lowercase()
                                .windows(4)
                                .any(|word| word == b"edge"))
                });
                let has_weights = at >= TELLING_ROWS
                    && is_counter(ids.cells.iter().copied())
                    && !notes.is_distinct()
                    && ids.overlap(&notes) < CLEAR_OVERLAP;
                let has_notes = !notes.values.is_subset(&ids.values);
                if notes.kind == Kind::Empty {
                    return Some("this file lists its vertices above its edges; `--format adjlist` reads that, once any titles are removed".into());
                } else if (is_set_off && has_notes)
                    || has_weights
                    || speaks_of_edges
                    || notes.kind != ids.kind
                {
                    return Some(format!(
                        "the rows above line {} could list the vertices rather than edges; move them into a file for \
                         `--weights`, or put a line `#` below them (`--format tgf`); `--format edgelist` reads all rows as edges",
                        row.line
                    ));
                }
            }
            if !vertices.insert(&row.cells[0]) {
                return None;
            }
        }
        None
    }

    /// A vertex, and all its neighbours in one cell.
    fn lists_in_cells(&self) -> Option<String> {
        let [first, second, _] = self.first_three();
        let is_list = |cell: &&[u8]| {
            let items: Vec<&[u8]> = cell
                .split(|byte| b" ,;|[](){}'".contains(byte))
                .filter(|item| !item.is_empty())
                .collect();
            items.len() > 1
                && items.iter().all(|item| first.values.contains(item))
                && !first.values.contains(cell)
        };
        let list = second
            .cells
            .iter()
            .copied()
            .find(is_list)
            .filter(|_| first.is_distinct())?;
        Some(format!(
            "{} could be a list of neighbours, which `--format adjlist` reads if each has a cell of its own, or one name ({})",
            quoted(list),
            self.flag(self.usual_ends())
        ))
    }

    /// Further cells that are vertices too.
    fn adjacency_list(&self) -> Option<String> {
        let [first, second, _] = self.first_three();
        let cells_from = |place: usize| {
            self.rows
                .iter()
                .flat_map(move |row| row.cells.iter().skip(self.start + place))
                .filter(|cell| !cell.is_empty())
        };
        let further_kind = Kind::of_all(cells_from(2));
        if further_kind != first.kind
            || further_kind != second.kind
            || self.name(self.start + 2).is_some_and(header::is_measure)
        {
            return None;
        }
        let numbers = |row: &Entry| row.cells.iter().map(whole).collect::<Option<Vec<i64>>>();
        if (self.rows.iter().map(numbers).collect::<Option<Vec<_>>>())
            .is_some_and(|lists| are_neighbour_lists(&lists))
        {
            return Some(self.or_edges("the neighbours of one vertex each, which `--format metis` reads below a line `VERTICES EDGES` if they count from 1"));
        }
        let widths: FxHashSet<usize> = self.rows.iter().map(|row| width(&row.cells)).collect();
        let is_vertex = |cell: &[u8]| first.values.contains(cell) || second.values.contains(cell);
        let has_no_repeats = |row: &Entry| {
            let cells = row.cells.iter().take(width(&row.cells)).skip(self.start);
            cells.clone().collect::<FxHashSet<_>>().len() == cells.count()
        };
        let fits = if widths.len() > 1 {
            let is_named = further_kind == Kind::Word;
            let by_shape = widths.len() > 2 || first.is_distinct();
            (self.header.is_none() && !is_named && by_shape)
                || cells_from(2).all(is_vertex)
                || (is_named && cells_from(2).any(is_vertex))
        } else {
            let is_closed = cells_from(1).all(|cell| first.values.contains(cell));
            let may_close_later = !self.sample.complete && self.width > self.start + 3;
            first.is_distinct()
                && (is_closed || may_close_later)
                && self.rows.iter().all(has_no_repeats)
        };
        let is_spaced = further_kind == Kind::Word && !self.sample.dialect.splitter.is_delimited();
        let remark = if is_spaced {
            format!("; {SPACED_NAMES}")
        } else {
            String::new()
        };
        fits.then(|| {
            self.or_edges("a vertex and its neighbours each (`--format adjlist`)") + &remark
        })
    }

    /// Words after two names may be parts of those names, or the file may be prose.
    fn further_words(&self) -> Option<String> {
        if self.header.is_some() || self.sample.dialect.splitter.is_delimited() {
            return None;
        }
        let [first, second, _] = self.first_three();
        let is_ragged = self.rows.iter().any(|row| row.cells.len() != self.width);
        // One word in every row is the kind of its edge, if the two columns before it are the ends.
        let allowed = usize::from(
            !is_ragged
                && (first.meets(&second) || self.column(2).values.len() < second.values.len()),
        );
        let is_word = |cell: &&[u8]| {
            Kind::of(cell) == Kind::Word && !matches!(cell, [b'[' | b'{' | b'#', ..])
        };
        let is_crowded = |row: &&Entry| {
            Kind::of_all(row.cells.iter().take(2)) == Kind::Word
                && row.cells.iter().skip(2).filter(is_word).count() > allowed
        };
        let crowded = self.rows.iter().find(is_crowded)?;
        Some(format!(
            "line {} has {} words, so this is no plain edge list: `--columns 1,2` ignores all but the first two, \
             and `--format adjlist` reads a vertex and its neighbours; {SPACED_NAMES}",
            crowded.line,
            crowded.cells.len()
        ))
    }

    /// Fractions are weights or coordinates, unless they recur as ids do.
    fn quantities(&self) -> Option<String> {
        let [first, second, _] = self.first_three();
        let has_fractions = first.kind == Kind::Fraction || second.kind == Kind::Fraction;
        (has_fractions && !first.meets(&second) && self.rows.len() > 2).then(|| {
            format!(
                "the first two columns hold fractions, so they look like weights or coordinates rather than edges; \
                 `--weights` takes a file of weights, and {} reads them as names",
                self.flag(self.usual_ends())
            )
        })
    }
}
