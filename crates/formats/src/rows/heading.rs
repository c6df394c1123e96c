//! What stands above the data of a table: titles, and a header that names the columns.

use super::cells::{Row, is_number, width};
use super::column::{Column, Kind, is_counter};
use super::comments::without_marker;
use super::counts::Announced;
use super::header;
use super::sample::{Sample, SampleRow};
use crate::fields::natural;

/// The most rows that the titles and the header take.
pub const TOP: usize = 10;

const LONE_PAIR: &str =
    "read as an edge, though neither name occurs again; `--header yes` skips it";
const NUMBERED_COLUMNS: &str = "read as an edge, though pandas writes just this as its default header; `--header yes` skips it, and `--header no` confirms it";
const NAMES_LIKE_DATA: &str =
    "read as a header, though it could be an edge; `--header no` makes it an edge";

/// The rows above the data.
#[derive(Default)]
pub struct Heading {
    /// The number of titles.
    pub titles: usize,
    /// The number of rows above the data: the titles, and perhaps a header.
    pub rows: usize,
    /// The names of the columns, each at the place of its column.
    pub header: Option<Row>,
    /// Whether the names come from a comment, which may well be about something else.
    pub is_commented: bool,
    /// A warning about the first row, with its line.
    pub doubt: Option<(&'static str, u64)>,
}

fn is_numeric(row: &Row) -> bool {
    row.len() >= 2 && row.iter().take(2).all(is_number)
}

/// Whether a word among the first `count` cells of `row` stands in one of the rows `below` too.
/// A copy of the whole row does not count, since files that were joined repeat their header.
fn recurs(row: &Row, count: usize, below: &[SampleRow]) -> bool {
    let is_below = |word: &[u8]| {
        let has_word = |other: &Row| other.iter().any(|cell| cell == word) && other != row;
        below.iter().any(|other| has_word(&other.cells))
    };
    let mut cells = row.iter().take(count);
    cells.any(|cell| Kind::of(cell) == Kind::Word && is_below(cell))
}

/// The number of titles. A title has one cell, or more words than a row has cells, or it lacks their attributes, or
/// it announces a count.
fn titles(sample: &Sample) -> usize {
    let rows = &sample.rows;
    let widths = rows[rows.len() / 2..].iter().map(|row| width(&row.cells));
    let usual_width = widths.max().unwrap_or(0);
    let has_names = rows.last().is_some_and(|row| !is_number(&row.cells[0]));
    let splitter = sample.dialect.splitter;
    let is_spaced = !splitter.is_delimited() && !splitter.attributes;
    let is_title = |&at: &usize| {
        let row = &rows[at].cells;
        let words = row.iter().collect::<Vec<_>>().join(&b' ');
        let is_wider = width(row) > usual_width && Kind::of(&row[0]) == Kind::Word;
        let is_weighted_edge = has_names && row.iter().skip(2).all(is_number);
        let has_shape = (width(row) < 2 && natural(&row[0]).is_none())
            || (is_spaced && is_wider && !is_weighted_edge)
            || (splitter.attributes && !rows[at].has_attributes)
            || Announced::in_words(&words).is_some();
        has_shape && !recurs(row, TOP, &rows[at + 1..])
    };
    let count = (0..TOP.min(rows.len().saturating_sub(1)))
        .take_while(is_title)
        .count();
    // Words above fewer rows of words are prose.
    let is_prose = 2 * count > rows.len() && !is_numeric(&rows[count].cells) && is_spaced;
    if is_prose { 0 } else { count }
}

/// `cell` without the digits at its end: `gene12` gives `gene`.
pub fn stem(cell: &[u8]) -> &[u8] {
    let digits = cell.iter().rev().take_while(|byte| byte.is_ascii_digit());
    &cell[..cell.len() - digits.count()]
}

/// Whether `row` is made like the rows `below`, as `v1,v2` is above `v3,v4` or `w1,w2`, or `u v` above `a b`.
fn resembles(row: &Row, below: &[SampleRow]) -> bool {
    let is_alike = |other: &SampleRow| {
        let (name, first) = (&row[0], &other.cells[0]);
        let has_same_stem = stem(name) == stem(first) || (name.len() == 1 && first.len() == 1);
        Kind::of(first) == Kind::Word
            && (has_same_stem || !header::numbered_pairs(&other.cells).is_empty())
    };
    Kind::of(&row[0]) == Kind::Word && below.iter().all(is_alike)
}

/// Whether `row` is one cell short of all rows `below`, as R's `write.table` leaves out a name for its row names.
fn is_one_short(row: &Row, below: &[SampleRow]) -> bool {
    let [index, first, second] = [0, 1, 2].map(|place| Column::of(below, place));
    let has_edge_first = index.kind == first.kind && first.kind != second.kind;
    let is_made_of_names = if is_counter(row) {
        &row[0] == b"0" && is_counter(index.cells.iter().copied()) && index.cells[0] == b"0"
    } else {
        !row.iter().any(is_number) && !recurs(row, 2, below)
    };
    row.len() >= 2
        && !below.is_empty()
        && below.iter().all(|other| other.cells.len() == row.len() + 1)
        && index.is_distinct()
        && (!has_edge_first || index.is_rising() && second.kind == Kind::Word)
        && is_made_of_names
}

/// Whether `row` differs from the rows `below` as a header does.
fn stands_out(row: &Row, below: &[SampleRow]) -> bool {
    let column = |place: usize| Column::of(below, place);
    let is_word_above_numbers = |place: usize| {
        let numbers = column(place)
            .cells
            .into_iter()
            .filter(|cell| is_number(cell));
        Kind::of(&row[place]) == Kind::Word && 3 * numbers.count() >= 2 * below.len()
    };
    if below.is_empty() || row.len() < 2 {
        return false;
    }
    if row[0].is_empty() {
        // pandas and R leave the index without a name.
        let is_filled = |other: &SampleRow| !other.cells[0].is_empty();
        if below.iter().all(is_filled) && (row.len() > 2 || !column(1).values.contains(&row[1])) {
            return true;
        }
    }
    if &row[0] == b"0" && is_counter(row) {
        // pandas numbers the columns that have no names.
        let is_foreign = |place: usize| {
            let cells = column(place).cells;
            cells.iter().all(|cell| Kind::of(cell) > Kind::Integer)
        };
        return below.len() > 1 && (0..row.len().min(TOP)).any(is_foreign);
    }
    let has_number = row.iter().take(2).any(is_number);
    !has_number && !recurs(row, 2, below) && (0..row.len().min(TOP)).any(is_word_above_numbers)
}

/// The place of the header among `rows`, which do not start with a title.
fn find_header(rows: &[SampleRow]) -> Option<usize> {
    let is_new = |at: usize| {
        let (row, below) = (&rows[at].cells, &rows[at + 1..]);
        let has_known_id = is_number(&row[0]) && below.iter().any(|other| other.cells[0] == row[0]);
        !has_known_id && !recurs(row, 2, below)
    };
    let top = (0..TOP.min(rows.len())).take_while(|&at| !is_numeric(&rows[at].cells) && is_new(at));
    let top: Vec<usize> = top.collect();
    // Nothing stands above a header that leaves an index without a name.
    let may_be_header = |&at: &usize| at == 0 || !rows[0].cells[0].is_empty();
    let by_names = top.iter().copied().filter(may_be_header).find(|&at| {
        let (row, below) = (&rows[at].cells, &rows[at + 1..]);
        header::named_ends(row).is_some()
            || (at == 0 && header::names_columns(row) && !resembles(row, below))
    });
    let by_kinds = |&at: &usize| {
        let (row, below) = (&rows[at].cells, &rows[at + 1..]);
        stands_out(row, below) || is_one_short(row, below)
    };
    let is_above_numbers = |&at: &usize| rows.get(at + 1).is_some_and(|row| is_numeric(&row.cells));
    let last_above_numbers = top.last().copied().filter(is_above_numbers);
    let first = (!rows.is_empty()).then_some(0);
    by_names
        .or(last_above_numbers.filter(by_kinds))
        .or(first.filter(by_kinds))
}

/// Whether the first of `rows` is more likely a header than an edge, though the rows below do not show it.
fn has_likely_header(rows: &[SampleRow]) -> bool {
    rows.split_first().is_some_and(|(first, below)| {
        let row = &first.cells;
        header::clear_ends(row) == Some((0, 1))
            || (header::names_kinds_of_vertex(row) && !recurs(row, 2, below))
    })
}

/// Why the first of `rows`, which is read as an edge, might be a header.
fn doubt_about_edge(rows: &[SampleRow], is_delimited: bool) -> Option<&'static str> {
    let (first, below) = rows.split_first()?;
    let row = &first.cells;
    if below.is_empty() {
        return header::names_columns(row).then_some(LONE_PAIR);
    }
    if row.len() >= 2 && &row[0] == b"0" && is_counter(row) {
        let ends = |other: &SampleRow, u: &[u8], v: &[u8]| other.cells.iter().take(2).eq([u, v]);
        let is_repeated = below
            .iter()
            .any(|other| ends(other, b"0", b"1") || ends(other, b"1", b"0"));
        let could_be_pandas = is_delimited && first.line == 1;
        let is_alike = below.iter().all(|other| other.cells.len() == row.len());
        return (could_be_pandas && is_alike && !is_repeated).then_some(NUMBERED_COLUMNS);
    }
    let has_word = Kind::of_all(row.iter().take(2)) == Kind::Word;
    (row.len() >= 2 && has_word && !recurs(row, 2, below)).then_some(LONE_PAIR)
}

/// The comment right above the first row, if it has a name for each column.
fn commented_header(sample: &Sample) -> Option<Row> {
    let first = sample.rows.first()?;
    let mut comments = sample.comments.iter();
    let (_, comment) = comments.rfind(|(line, _)| *line < first.line)?;
    let names = sample.dialect.splitter.cells(without_marker(comment));
    (names.len() == first.cells.len() && !names.iter().any(is_number)).then_some(names)
}

impl Heading {
    /// Finds the heading of a table. `has_header` is what the user said of its first row.
    pub fn of(sample: &Sample, has_header: Option<bool>) -> Self {
        let titles = titles(sample);
        let rows = &sample.rows[titles..];
        let found = find_header(rows);
        let is_guessed = found.is_none() && has_likely_header(rows);
        let place = match has_header {
            Some(false) => None,
            Some(true) => found.or((!rows.is_empty()).then_some(0)),
            None => found.or(is_guessed.then_some(0)),
        };
        let Some(place) = place else {
            let splitter = sample.dialect.splitter;
            let may_have_header = has_header.is_none() && !splitter.attributes;
            let doubt = doubt_about_edge(rows, splitter.is_delimited()).filter(|_| may_have_header);
            let header = commented_header(sample).filter(header::names_columns);
            return Self {
                titles,
                rows: titles,
                is_commented: header.is_some(),
                header,
                doubt: doubt.map(|warning| (warning, rows[0].line)),
            };
        };
        let (row, below) = (&rows[place], &rows[place + 1..]);
        let unnamed_index = is_one_short(&row.cells, below).then_some(&b""[..]);
        let is_alike = !below.is_empty() && resembles(&row.cells, below);
        let is_doubtful = has_header.is_none() && (is_guessed || is_alike);
        Self {
            titles: titles + place,
            rows: titles + place + 1,
            header: Some(unnamed_index.into_iter().chain(&row.cells).collect()),
            is_commented: false,
            doubt: is_doubtful.then_some((NAMES_LIKE_DATA, row.line)),
        }
    }

    /// As [`Self::of`], where the user calls columns by `names`: the header is the row or comment that has them.
    pub fn with_names(sample: &Sample, has_header: Option<bool>, names: &[String]) -> Self {
        let is_name = |name: &&String| natural(name.as_bytes()).is_none();
        let has_names = |row: &Row| {
            let mut wanted = names.iter().filter(is_name);
            wanted.all(|name| header::find(Some(row), name).is_ok())
        };
        let found = Self::of(sample, has_header);
        if !names.iter().any(|name| is_name(&name)) || found.header.as_ref().is_some_and(has_names)
        {
            return found;
        }
        let mut top = sample.rows.iter().take(TOP);
        let place = top.position(|row| has_names(&row.cells));
        match (place, commented_header(sample).filter(has_names)) {
            (Some(place), _) => Self {
                titles: place,
                rows: place + 1,
                header: Some(sample.rows[place].cells.clone()),
                ..Self::default()
            },
            (None, Some(header)) => Self {
                header: Some(header),
                ..Self::default()
            },
            (None, None) => found,
        }
    }
}
