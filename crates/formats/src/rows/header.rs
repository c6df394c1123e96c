//! What the names of columns say about them.

use super::cells::Row;
use crate::fields::{natural, text};

/// Two columns, counted from 0.
pub type Pair = (usize, usize);

// Each list is words with blanks between them.

/// Names that mean the first and the second end of an edge wherever they stand, the surest pair first.
const CLEAR_ENDS: [(&str, &str); 3] = [
    ("source", "target"),
    ("from", "to"),
    (
        "source src from origin",
        "target dst dest destination to tgt trg",
    ),
];
/// Names that may mean the ends, but also a span of time, say.
const FIRST_END: &str = "source src from tail start origin u i head";
const SECOND_END: &str = "target dst dest destination to head end v j tail";
const NOUNS: &str = "vertex node name id";
const MEASURES: &str = "weight cost length dist score value count time date rating capacity prob strength sign \
    freq amount year corr";
const ROW_NUMBERS: &str = "id idx index row rowid no nr edge edgeid pair";
/// Words for the part that a vertex plays in an edge, whatever kind of thing it is.
const ROLES: &str = "id name node vertex neighbor neighbour first second left right parent child friend partner \
    follower followee sender receiver recipient coauthor conflict ego alter";
/// Words for kinds of thing, which head a column of vertices more often than they name one.
const THINGS: &str = "person user item author actor movie student course donor patient gene protein drug sample \
    job task city";
/// The most columns whose names are looked at.
const MOST_COLUMNS: usize = 200;

fn is_in(list: &str, word: &str) -> bool {
    list.split(' ').any(|listed| listed == word)
}

/// A name in lower case, with only its letters and digits.
fn plain(cell: &[u8]) -> String {
    let lower = text(cell).to_lowercase();
    lower.chars().filter(|c| c.is_alphanumeric()).collect()
}

/// A column's name without words such as "node": `FromNodeId` gives `from`, and `node_1` gives `1`.
struct BareName {
    word: String,
    had_noun: bool,
}

fn bare_names(header: &Row) -> Vec<BareName> {
    let bare = |cell: &[u8]| {
        let name = plain(cell);
        let word = (NOUNS.split(' ')).fold(name.clone(), |word, noun| word.replace(noun, ""));
        BareName {
            had_noun: word != name,
            word,
        }
    };
    header.iter().take(MOST_COLUMNS).map(bare).collect()
}

/// The columns that are called `source` and `target`, or as clearly.
pub fn clear_ends(header: &Row) -> Option<Pair> {
    let bare_names = bare_names(header);
    let find = |words: &str| bare_names.iter().position(|name| is_in(words, &name.word));
    CLEAR_ENDS
        .iter()
        .find_map(|(first, second)| find(first).zip(find(second)))
}

/// The columns that are called like the ends of an edge, clearly or not.
pub fn named_ends(header: &Row) -> Option<Pair> {
    let bare_names = bare_names(header);
    let find = |words: &str, marks: &str, taken: Option<usize>| {
        (0..bare_names.len())
            .filter(|&i| Some(i) != taken)
            .find(|&i| {
                let BareName { word, had_noun } = &bare_names[i];
                is_in(words, word) || (*had_noun && is_in(marks, word))
            })
    };
    clear_ends(header).or_else(|| {
        let first = find(FIRST_END, "1 a", None)?;
        Some((first, find(SECOND_END, "2 b", Some(first))?))
    })
}

/// The pairs of columns whose names differ only in a last digit or letter, as `gene1` and `gene2` or `SNP_A` and `SNP_B` do.
/// `V1` and `V2` are none if there is a `V3`.
pub fn numbered_pairs(header: &Row) -> Vec<Pair> {
    let names: Vec<String> = header.iter().take(MOST_COLUMNS).map(plain).collect();
    let pair_from = |first: usize| {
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
    (0..names.len()).filter_map(pair_from).collect()
}

/// Whether a row is made of the names of columns, by its words alone.
pub fn names_columns(row: &Row) -> bool {
    named_ends(row).is_some() || !numbered_pairs(row).is_empty()
}

/// Whether the first two cells of `row` are words such as `person` and `friend`.
pub fn names_kinds_of_vertex(row: &Row) -> bool {
    let is_kind = |cell: &[u8]| {
        let name = plain(cell);
        let is_listed = |word| is_in(ROLES, word) || is_in(THINGS, word);
        is_listed(&name) || is_listed(name.trim_end_matches("id"))
    };
    row.len() >= 2 && row.iter().take(2).all(is_kind)
}

/// Whether a column is called like a quantity, which names no vertex.
pub fn is_measure(name: &[u8]) -> bool {
    let name = plain(name);
    name == "w" || MEASURES.split(' ').any(|measure| name.contains(measure))
}

/// Whether a column is called like one that numbers the rows.
pub fn is_row_number(name: &[u8]) -> bool {
    let name = plain(name);
    name.is_empty() || is_in(ROW_NUMBERS, &name)
}

/// Whether a column that is called like row numbers may number vertices as well, as `id` may and `edge` may not.
pub fn may_be_vertex(name: &[u8]) -> bool {
    is_in("id idx index row no nr", &plain(name))
}

/// Whether two columns may hold two kinds of thing, as `dish_id` and `spice_id` do, but not `id` and `parent_id`.
pub fn differ_in_kind(first: &[u8], second: &[u8]) -> bool {
    let [first, second] = [first, second].map(|name| {
        let letters = plain(name).replace(|c: char| c.is_numeric(), "");
        letters.trim_end_matches("id").to_owned()
    });
    let is_thing = |name: &str| name.len() > 1 && !is_in(ROLES, name);
    is_thing(&first) && is_thing(&second) && !first.contains(&second) && !second.contains(&first)
}

/// Whether a column is the unnamed index that pandas and R write.
pub fn is_index(name: &[u8]) -> bool {
    name.is_empty() || name.starts_with(b"Unnamed: ") || name == b"...1"
}

/// Whether `row` opens a graph of Graphs.jl: `VERTICES,EDGES,u,NAME`, or `d` for a directed one.
pub fn is_graphs_jl(row: &Row) -> bool {
    row.len() > 3
        && matches!(&row[2], b"u" | b"d")
        && row.iter().take(2).all(|cell| natural(cell).is_some())
}

/// The column that the user calls `wanted`: by its name, or else by its number from 1.
pub fn find(header: Option<&Row>, wanted: &str) -> Result<usize, String> {
    let names = || header.into_iter().flatten();
    let by_name = || names().position(|name| name == wanted.as_bytes());
    let by_number = wanted.parse::<usize>().ok().and_then(|n| n.checked_sub(1));
    let by_spelling = || names().position(|name| plain(name) == plain(wanted.as_bytes()));
    let found = by_number.or_else(by_name).or_else(by_spelling);
    found.ok_or_else(|| {
        let known = Vec::from_iter(names().take(MOST_COLUMNS).map(text)).join(", ");
        match header {
            Some(_) => format!("there is no column {wanted:?}; the columns are {known}"),
            None => format!("no header names a column {wanted:?}; columns count from 1"),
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
