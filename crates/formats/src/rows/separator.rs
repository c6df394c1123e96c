//! Finding what separates the cells of a file.

use memchr::memmem;
use rustc_hash::FxHashSet;

use super::cells::{Row, Separator, Splitter, attributes_start};

/// The number of rows that decide the separator. They are the sample's last, since titles come first.
pub const DECIDING_ROWS: usize = 200;
/// The delimiters that are tried. Of two that fit equally well, the later one is taken.
const DELIMITERS: [u8; 4] = [b'|', b',', b';', b'\t'];
/// The arrows that are tried, in this order: `-->` must come before its parts `--` and `->`.
const ARROWS: [&str; 11] = [
    "<->", "<-->", "-->", "---", "->", "--", "=>", "\u{2192}", "\u{2013}", ":", "-",
];

fn is_digits(text: &[u8]) -> bool {
    !text.is_empty() && text.iter().all(u8::is_ascii_digit)
}

fn has_blank(text: &[u8]) -> bool {
    text.trim_ascii().iter().any(u8::is_ascii_whitespace)
}

/// Whether `line` opens with two numbers and a blank between them. Then a comma, as in `1 2 0,5`, is no delimiter.
fn opens_with_ids(line: &[u8]) -> bool {
    let words = line.split(u8::is_ascii_whitespace);
    let first_two = words.filter(|word| !word.is_empty()).take(2);
    first_two.filter(|word| is_digits(word)).count() == 2
}

/// The delimiter that most of `lines` have outside quotes and tuples.
fn delimiter(lines: &[&[u8]]) -> Option<u8> {
    let splits = |line: &[u8], separator| Splitter::new(separator).cells(line).len() > 1;
    let share = |byte: u8| {
        let is_unquoted = |line: &[u8]| {
            let mut unquoted = line.split(|&other| other == b'"').step_by(2);
            unquoted.any(|part| part.contains(&byte))
        };
        let holds =
            |line: &[u8]| is_unquoted(line) && splits(line.trim_ascii(), Separator::Byte(byte));
        let holders = lines
            .iter()
            .filter(|line| holds(line) && !opens_with_ids(line));
        holders.count()
    };
    let best = DELIMITERS.into_iter().max_by_key(|&byte| share(byte))?;
    let has_cells =
        |line: &[u8]| splits(line, Separator::Blanks) || splits(line, Separator::Byte(best));
    let with_cells = lines.iter().filter(|line| has_cells(line)).count();
    (share(best) > 0 && 2 * share(best) >= with_cells).then_some(best)
}

/// What stands before `arrow` in `line`, if it is used as an arrow there rather than as part of a name.
fn before_arrow<'a>(line: &'a [u8], arrow: &str) -> Option<&'a [u8]> {
    let mut places = memmem::find_iter(line, arrow.as_bytes());
    let at = places.next().filter(|_| places.next().is_none())?;
    let (left, right) = (&line[..at], &line[at + arrow.len()..]);
    let is_set_off = right.first().is_none_or(u8::is_ascii_whitespace);
    let is_numbers = |text: &[u8]| text.iter().all(|byte| b"0123456789 ,;[]".contains(byte));
    let left_has_cells = DELIMITERS.into_iter().any(|byte| {
        let splitter = Splitter::new(Separator::Byte(byte));
        splitter.cells(left.trim_ascii()).len() > 1
    });
    let fits = match arrow {
        ":" if is_set_off => !has_blank(left),
        // Not a time of day, which has two digits on each side and is followed by other cells.
        ":" => is_digits(left.trim_ascii()) && is_numbers(right) && !has_blank(right),
        "-" | "\u{2013}" if is_set_off => left.ends_with(b" ") && !right.contains(&b','),
        "-" | "\u{2013}" => is_digits(left.trim_ascii()) && is_digits(right.trim_ascii()),
        _ => is_set_off || !(has_blank(line) || line.contains(&b',')),
    };
    (fits && !left_has_cells && !left.trim_ascii().is_empty()).then_some(left)
}

/// The arrow that each line has once, except perhaps for a title.
fn arrow(lines: &[&[u8]]) -> Option<Separator> {
    let titles = usize::from(lines.len() > 2);
    ARROWS.into_iter().find_map(|arrow| {
        let mut lefts = lines.iter().map(|line| before_arrow(line, arrow));
        if lines.is_empty() || lefts.clone().skip(titles).any(|left| left.is_none()) {
            return None;
        }
        let spaced_names = lefts.any(|left| left.is_some_and(has_blank));
        Some(Separator::Arrow {
            arrow,
            spaced_names,
        })
    })
}

fn separator_for(byte: u8) -> Separator {
    match byte {
        b' ' => Separator::Blanks,
        _ => Separator::Byte(byte),
    }
}

/// How to split `lines`, which are neither blank nor comments. `given` is the user's delimiter.
pub fn detect(lines: &[&[u8]], given: Option<u8>) -> Splitter {
    // The last rows of an adjacency list are often single names, which say nothing.
    let is_one_word = |line: &[u8]| line.iter().all(u8::is_ascii_alphanumeric);
    let informative = lines.iter().copied().filter(|line| !is_one_word(line));
    let mut deciding: Vec<&[u8]> = informative.rev().take(DECIDING_ROWS).collect();
    deciding.reverse();

    let before_attributes = |line: &&[u8]| Some(line[attributes_start(line)? - 1]);
    let separators: Vec<u8> = deciding.iter().filter_map(before_attributes).collect();
    let attributes = !separators.is_empty() && 2 * separators.len() >= deciding.len();
    let separator = match given.or(separators.last().copied().filter(|_| attributes)) {
        Some(byte) => separator_for(byte),
        None => arrow(&deciding)
            .or_else(|| delimiter(&deciding).map(Separator::Byte))
            .unwrap_or(Separator::Blanks),
    };
    Splitter {
        separator,
        attributes,
    }
}

/// The byte under which `lines` are an adjacency list: each has a vertex of its own, which others name.
pub fn of_adjacency_list(lines: &[&[u8]]) -> Option<u8> {
    [b' '].into_iter().chain(DELIMITERS).find(|&byte| {
        let splitter = Splitter::new(separator_for(byte));
        let rows: Vec<Row> = lines.iter().map(|line| splitter.cells(line)).collect();
        let vertices: FxHashSet<&[u8]> = rows.iter().filter_map(|row| row.get(0)).collect();
        let mut neighbours = rows.iter().filter_map(|row| row.get(1));
        vertices.len() == rows.len() && neighbours.any(|name| vertices.contains(name))
    })
}

/// The separators other than `chosen`.
pub fn others(chosen: Separator) -> impl Iterator<Item = Separator> {
    let all = [b' '].into_iter().chain(DELIMITERS).map(separator_for);
    all.filter(move |&other| other != chosen)
}

/// How `--delimiter` names a separator.
pub fn spelling(separator: Separator) -> String {
    match separator {
        Separator::Byte(b'\t') => "tab".into(),
        Separator::Byte(byte) => format!("'{}'", char::from(byte)),
        _ => "space".into(),
    }
}
