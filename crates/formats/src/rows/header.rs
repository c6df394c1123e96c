//! What the names of columns say about them.

use super::cells::Row;
use crate::fields::text;

/// Two columns, counted from 0.
pub type Pair = (usize, usize);

/// Names that mean the ends of an edge wherever they stand, the surest first.
const CLEAR_ENDS: [(&[&str], &[&str]); 3] = [
    (&["source"], &["target"]),
    (&["from"], &["to"]),
    (
        &["source", "src", "from", "origin"],
        &["target", "dst", "dest", "destination", "to", "tgt", "trg"],
    ),
];
/// Names that may mean the ends, but also a span of time, say.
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
const NOUNS: [&str; 4] = ["vertex", "node", "name", "id"];
const MEASURES: [&str; 18] = [
    "weight", "cost", "length", "dist", "score", "value", "count", "time", "date", "rating",
    "capacity", "prob", "strength", "sign", "freq", "amount", "year", "corr",
];
const ROW_NUMBERS: [&str; 11] = [
    "", "id", "idx", "index", "row", "rowid", "no", "nr", "edge", "edgeid", "pair",
];
/// Words that head a column of vertices more often than they name one.
const KINDS_OF_VERTEX: [&str; 40] = [
    "id",
    "name",
    "node",
    "vertex",
    "neighbor",
    "neighbour",
    "first",
    "second",
    "left",
    "right",
    "parent",
    "child",
    "person",
    "friend",
    "partner",
    "user",
    "item",
    "follower",
    "followee",
    "sender",
    "receiver",
    "recipient",
    "author",
    "coauthor",
    "actor",
    "movie",
    "student",
    "course",
    "donor",
    "patient",
    "gene",
    "protein",
    "drug",
    "sample",
    "job",
    "task",
    "city",
    "conflict",
    "ego",
    "alter",
];
/// No more columns are compared with each other.
const MOST_COLUMNS: usize = 200;

/// A name in lower case, with only its letters and digits.
fn plain(cell: &[u8]) -> String {
    let lower = text(cell).to_lowercase();
    lower.chars().filter(|c| c.is_alphanumeric()).collect()
}

/// A column's name without words such as "node": `FromNodeId` gives `from`, and `node_1` gives `1`.
struct Role {
    word: String,
    had_noun: bool,
}

fn roles(header: &Row) -> Vec<Role> {
    let role = |cell: &[u8]| {
        let name = plain(cell);
        let word = (NOUNS.iter()).fold(name.clone(), |word, noun| word.replace(noun, ""));
        Role {
            had_noun: word != name,
            word,
        }
    };
    header.iter().take(MOST_COLUMNS).map(role).collect()
}

/// The columns that are called `source` and `target`, or as clearly.
pub fn clear_ends(header: &Row) -> Option<Pair> {
    let roles = roles(header);
    let find = |words: &[&str]| (roles.iter()).position(|role| words.contains(&role.word.as_str()));
    CLEAR_ENDS
        .iter()
        .find_map(|(first, second)| find(first).zip(find(second)))
}

/// The columns that are called like the ends of an edge, clearly or not.
pub fn named_ends(header: &Row) -> Option<Pair> {
    let roles = roles(header);
    let find = |words: &[&str], marks: [&str; 2], taken: Option<usize>| {
        (0..roles.len()).filter(|&i| Some(i) != taken).find(|&i| {
            let Role { word, had_noun } = &roles[i];
            words.contains(&word.as_str()) || (*had_noun && marks.contains(&word.as_str()))
        })
    };
    clear_ends(header).or_else(|| {
        let first = find(&FIRST_END, ["1", "a"], None)?;
        Some((first, find(&SECOND_END, ["2", "b"], Some(first))?))
    })
}

/// The pairs of columns whose names differ in one mark, as `gene1` and `gene2` or `SNP_A` and `SNP_B` do.
/// `V1` and `V2` are none if there is a `V3`.
pub fn twins(header: &Row) -> Vec<Pair> {
    let names: Vec<String> = header.iter().take(MOST_COLUMNS).map(plain).collect();
    let twin_of = |first: usize| {
        [['1', '2', '3'], ['a', 'b', 'c']].iter().find_map(|marks| {
            let stem = (names[first].strip_suffix(marks[0]))
                .filter(|stem| stem.contains(char::is_alphabetic))?;
            let find = |mark: char| {
                names
                    .iter()
                    .position(|name| name.strip_suffix(mark) == Some(stem))
            };
            let second = find(marks[1]).filter(|_| find(marks[2]).is_none())?;
            Some((first, second))
        })
    };
    (0..names.len()).filter_map(twin_of).collect()
}

/// Whether a row is made of the names of columns, by its words alone.
pub fn names_columns(row: &Row) -> bool {
    named_ends(row).is_some() || !twins(row).is_empty()
}

/// Whether the first two cells of `row` are words such as `person` and `friend`.
pub fn names_kinds_of_vertex(row: &Row) -> bool {
    let is_kind = |cell: &[u8]| {
        let name = plain(cell);
        KINDS_OF_VERTEX.contains(&name.as_str())
            || KINDS_OF_VERTEX.contains(&name.trim_end_matches("id"))
    };
    row.len() >= 2 && row.iter().take(2).all(is_kind)
}

/// Whether a column is called like a quantity, which names no vertex.
pub fn is_measure(name: &[u8]) -> bool {
    let name = plain(name);
    name == "w" || MEASURES.iter().any(|measure| name.contains(measure))
}

/// Whether a column is called like one that numbers the rows.
pub fn is_row_number(name: &[u8]) -> bool {
    ROW_NUMBERS.contains(&plain(name).as_str())
}

/// Whether a column is the unnamed index that pandas and R write.
pub fn is_index(name: &[u8]) -> bool {
    name.is_empty() || name.starts_with(b"Unnamed: ") || name == b"...1"
}

/// The column that the user calls `wanted`: by its name, or else by its number from 1.
pub fn find(header: Option<&Row>, wanted: &str) -> Result<usize, String> {
    let names = || header.into_iter().flatten();
    let by_name = || names().position(|name| name == wanted.as_bytes());
    let by_number = wanted
        .parse::<usize>()
        .ok()
        .and_then(|number| number.checked_sub(1));
    let by_spelling = || names().position(|name| plain(name) == plain(wanted.as_bytes()));
    by_number
        .or_else(by_name)
        .or_else(by_spelling)
        .ok_or_else(|| {
            let known: Vec<_> = names().take(MOST_COLUMNS).map(text).collect();
            match header {
                Some(_) => format!(
                    "there is no column {wanted:?}; the columns are {}",
                    known.join(", ")
                ),
                None => format!(
                    "there is no header that names a column {wanted:?}; columns count from 1"
                ),
            }
        })
}

/// What to call a column: its name, or else its number from 1.
pub fn title(header: Option<&Row>, column: usize) -> String {
    let name = header.and_then(|header| header.get(column));
    match name.filter(|name| !name.iter().all(u8::is_ascii_digit)) {
        Some(name) => text(name).into_owned(),
        None => (column + 1).to_string(),
    }
}
