//! How an edge list is laid out: its delimiter, the rows above its data, and the columns of the two ends.

use std::borrow::Cow;
use std::cell::RefCell;

use csv_core::{ReadFieldResult, Reader, ReaderBuilder};

use super::fields::{is_blank, is_comment, text};

/// One field of a row.
pub type Cell<'a> = Cow<'a, [u8]>;

const FIRST_END: [&str; 9] = [
    "source", "src", "from", "tail", "start", "origin", "u", "i", "head",
];
const SECOND_END: [&str; 10] = [
    "target",
    "dst",
    "dest",
    "destination",
    "to",
    "head",
    "end",
    "v",
    "j",
    "tail",
];

/// The layout of one file.
pub struct Layout {
    /// `None` stands for any run of blanks.
    delimiter: Option<u8>,
    /// For rows with quotes. Building one costs far more than reading a row.
    reader: RefCell<Reader>,
    /// The number of lines that hold a title or header, or stand above one.
    pub skipped: usize,
    /// The columns of an edge's ends.
    pub ends: (usize, usize),
    /// The line, from 0, of a first edge that might be a header instead.
    pub doubtful: Option<usize>,
}

/// Whether a line holds no row.
pub fn is_filler(line: &[u8]) -> bool {
    is_blank(line) || is_comment(line)
}

/// Whether a field reads as a number.
pub fn is_number(cell: &[u8]) -> bool {
    cell.iter().any(u8::is_ascii_digit) && text(cell).replace(',', ".").parse::<f64>().is_ok()
}

/// `FromNodeId` gives `from`, `node_1` gives `1`.
fn role(cell: &[u8]) -> (String, bool) {
    let name: String = text(cell)
        .to_lowercase()
        .chars()
        .filter(|c| c.is_alphanumeric())
        .collect();
    let role = ["vertex", "node", "name", "id"]
        .iter()
        .fold(name.clone(), |name, noun| name.replace(noun, ""));
    let had_noun = role != name;
    (role, had_noun)
}

/// The columns of the two ends, if the row names them.
fn named_ends(row: &[Cell]) -> Option<(usize, usize)> {
    let roles: Vec<(String, bool)> = row.iter().map(|cell| role(cell)).collect();
    let find = |words: &[&str], marks: [&str; 2], not: Option<usize>| {
        (0..roles.len()).filter(|&i| Some(i) != not).find(|&i| {
            let (role, had_noun) = &roles[i];
            words.contains(&role.as_str()) || (*had_noun && marks.contains(&role.as_str()))
        })
    };
    let first = find(&FIRST_END, ["1", "a"], None)?;
    Some((first, find(&SECOND_END, ["2", "b"], Some(first))?))
}

impl Layout {
    /// The delimiter that most of `rows` have outside quotes.
    pub fn delimiter(rows: &[&[u8]]) -> Option<u8> {
        let sample = &rows[rows.len().saturating_sub(200)..];
        let holds = |row: &[u8], byte: u8| {
            row.trim_ascii()
                .split(|&b| b == b'"')
                .step_by(2)
                .any(|part| part.contains(&byte))
        };
        // `1 2 0,5` and `1 2 {'a': 1, 'b': 2}` are separated by blanks, whatever follows.
        let opens_with_ids = |row: &[u8]| {
            let mut words = row
                .split(u8::is_ascii_whitespace)
                .filter(|word| !word.is_empty());
            words
                .by_ref()
                .take(2)
                .filter(|word| word.iter().all(u8::is_ascii_digit))
                .count()
                == 2
        };
        let share = |byte: u8| {
            sample
                .iter()
                .filter(|row| holds(row, byte) && !opens_with_ids(row))
                .count()
        };
        let best = [b'|', b',', b';', b'\t']
            .into_iter()
            .max_by_key(|&byte| share(byte))?;
        (share(best) > 0 && 2 * share(best) >= sample.len()).then_some(best)
    }

    /// Finds the layout from a file's first lines. `header` says whether the first row is one, if the user knows.
    pub fn detect(lines: &[&[u8]], header: Option<bool>) -> Self {
        let numbers: Vec<usize> = (0..lines.len()).filter(|&i| !is_filler(lines[i])).collect();
        let data: Vec<&[u8]> = numbers.iter().map(|&i| lines[i]).collect();
        let delimiter = Self::delimiter(&data);
        let reader = RefCell::new(
            ReaderBuilder::new()
                .delimiter(delimiter.unwrap_or(b' '))
                .build(),
        );
        let mut layout = Self {
            delimiter,
            reader,
            skipped: 0,
            ends: (0, 1),
            doubtful: None,
        };
        let rows: Vec<Vec<Cell>> = data
            .iter()
            .map(|line| layout.split(line).collect())
            .collect();
        let numeric = |row: &[Cell]| row.len() >= 2 && row[..2].iter().all(|cell| is_number(cell));
        let top = rows.len().min(10);
        let recurs = |at: usize, column: usize| {
            rows[at + 1..]
                .iter()
                .any(|row| row.contains(&rows[at][column]))
        };
        // A title has one cell, or fewer or more words than the rows below.
        let width = |row: &[Cell]| {
            row.iter()
                .rposition(|cell| !cell.is_empty())
                .map_or(0, |last| last + 1)
        };
        let usual = rows.last().map_or(0, |row| width(row));
        let titles = (0..top.saturating_sub(1))
            .take_while(|&i| {
                !numeric(&rows[i])
                    && (width(&rows[i]) < 2
                        || (layout.delimiter.is_none() && width(&rows[i]) > usual))
            })
            .count();
        let named = (0..top).take_while(|&i| !numeric(&rows[i])).find_map(|i| {
            named_ends(&rows[i])
                .filter(|&(a, b)| !recurs(i, a) && !recurs(i, b))
                .map(|ends| (i, ends))
        });
        let first_numeric = (0..top).find(|&i| numeric(&rows[i])).filter(|&i| {
            3 * rows[i..].iter().filter(|row| numeric(row)).count() >= 2 * (rows.len() - i)
                && (0..i).all(|k| !rows[k].iter().take(2).any(|cell| is_number(cell)) || k < titles)
        });
        let typed_below = |at: usize| {
            at + 1 < rows.len()
                && (2..rows[at].len()).any(|column| {
                    let number =
                        |row: &Vec<Cell>| row.get(column).is_some_and(|cell| is_number(cell));
                    !rows[at][column].is_empty()
                        && !number(&rows[at])
                        && rows[at + 1..].iter().all(number)
                })
        };
        let above = match (header, named, first_numeric) {
            (Some(false), ..) => titles,
            (_, Some((at, ends)), _) => {
                layout.ends = ends;
                at + 1
            }
            (_, _, Some(at)) if at > titles || header.is_none() => at,
            // A size line is for the reader to see.
            (Some(true), ..) => titles + usize::from(first_numeric.is_none()),
            _ if typed_below(titles) => titles + 1,
            _ => {
                let alone = titles + 1 < rows.len()
                    && rows[titles].len() >= 2
                    && !recurs(titles, 0)
                    && !recurs(titles, 1);
                layout.doubtful = alone.then(|| numbers[titles]);
                titles
            }
        };
        layout.skipped = above
            .checked_sub(1)
            .and_then(|last| numbers.get(last))
            .map_or(0, |line| line + 1);
        layout
    }

    /// Whether blanks separate the fields.
    pub fn is_spaced(&self) -> bool {
        self.delimiter.is_none()
    }

    /// The fields of a row that has quotes.
    fn unquote<'a>(&self, mut line: &[u8]) -> Vec<Cell<'a>> {
        let (mut reader, mut cells) = (self.reader.borrow_mut(), Vec::new());
        let (mut field, mut length) = (vec![0; line.len() + 1], 0);
        reader.reset();
        loop {
            let (result, read, written) = reader.read_field(line, &mut field[length..]);
            (line, length) = (&line[read..], length + written);
            match result {
                ReadFieldResult::InputEmpty => {}
                ReadFieldResult::Field { record_end } => {
                    cells.push(Cell::Owned(
                        field[..std::mem::take(&mut length)].trim_ascii().to_vec(),
                    ));
                    if record_end {
                        return cells;
                    }
                }
                // No field is longer than its line.
                ReadFieldResult::OutputFull | ReadFieldResult::End => return cells,
            }
        }
    }

    /// The fields of a row, trimmed and unquoted.
    pub fn split<'a>(&self, line: &'a [u8]) -> impl Iterator<Item = Cell<'a>> + use<'a> {
        let delimiter = self.delimiter;
        let plain = !line.contains(&b'"');
        let quoted = if plain {
            Vec::new()
        } else {
            self.unquote(line)
        };
        let cells = line
            .split(move |&b| delimiter.map_or(b == b' ' || b == b'\t', |delimiter| b == delimiter));
        (cells
            .take_while(move |_| plain)
            .map(|cell| Cell::Borrowed(cell.trim_ascii()))
            .chain(quoted))
        .filter(move |cell| delimiter.is_some() || !cell.is_empty())
    }
}
