//! The numbers of vertices and edges that an edge list announces: in a size line, a title or a comment.

use super::cells::{Row, width};
use super::column::is_counter;
use super::comments::without_marker;
use super::sample::Sample;
use crate::builder::Draft;
use crate::fields::{natural, text};
use crate::graph::MAX_VERTICES;
use crate::ids::Ids;

/// A longer line is prose or data.
const LONGEST_ANNOUNCEMENT: usize = 200;
const VERTEX_WORDS: [&str; 4] = ["nodes", "vertices", "n=", "v="];
const EDGE_WORDS: [&str; 5] = ["edges", "arcs", "links", "m=", "e="];

/// Counts that a file announces.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Announced {
    /// The number of vertices.
    pub vertices: Option<u64>,
    /// The number of edges.
    pub edges: Option<u64>,
}

/// The words of a line in lower case. `=` stays with the word before it, and `1,234` is one number.
fn words(line: &[u8]) -> Vec<String> {
    let line = text(line)
        .to_lowercase()
        .replace('|', "")
        .replace(" =", "=")
        .replace('=', "= ");
    let mut words = Vec::new();
    for word in line.split(|c: char| !c.is_alphanumeric() && !"=,.".contains(c)) {
        let word = word.trim_matches([',', '.']);
        let is_grouped = word
            .split(',')
            .skip(1)
            .all(|group| group.len() == 3 && natural(group.as_bytes()).is_some());
        if is_grouped {
            words.push(word.replace(',', ""));
        } else {
            words.extend(word.split(',').map(str::to_owned));
        }
    }
    words.retain(|word| !word.is_empty());
    words
}

/// The cells of `row` as numbers, if all are.
pub fn naturals(row: &Row) -> Option<Vec<u64>> {
    row.iter().take(width(row)).map(natural).collect()
}

impl Announced {
    fn new(vertices: u64, edges: u64) -> Self {
        Self {
            vertices: Some(vertices),
            edges: Some(edges),
        }
    }

    /// The counts in a line such as `Nodes: 10 Edges: 13`, `10 vertices and 13 edges` or `n=10, m=13`.
    pub fn in_words(line: &[u8]) -> Option<Self> {
        if line.len() > LONGEST_ANNOUNCEMENT || !line.iter().any(u8::is_ascii_digit) {
            return None;
        }
        let words = words(line);
        let place = |names: &[&str]| {
            let is_name = |word: &String| {
                names.contains(&word.as_str()) || names.contains(&word.trim_end_matches('='))
            };
            words.iter().position(is_name)
        };
        let places = [place(&VERTEX_WORDS), place(&EDGE_WORDS)];
        let number_at = |place: usize| natural(words.get(place)?.as_bytes());
        // In `nodes 1 to 10`, 1 is no count.
        let after = places.map(|place| {
            number_at(place? + 1).filter(|_| {
                words
                    .get(place.unwrap_or(0) + 2)
                    .is_none_or(|next| next != "to")
            })
        });
        let before = places.map(|place| number_at(place?.checked_sub(1)?));
        let found = |counts: &[Option<u64>; 2]| counts.iter().flatten().count();
        let [vertices, edges] = if found(&before) > found(&after) {
            before
        } else {
            after
        };
        (vertices.or(edges)).map(|_| Self { vertices, edges })
    }

    /// The counts in a comment above the rows that holds only numbers: `10 13`, or Matrix Market's `10 10 13`.
    pub fn in_numbers(comment: &[u8], konect: Option<Konect>) -> Option<Self> {
        let fields = without_marker(comment).split(u8::is_ascii_whitespace);
        let numbers: Option<Vec<u64>> = fields
            .filter(|field| !field.is_empty())
            .map(natural)
            .collect();
        match (&numbers?[..], konect) {
            (&[edges, left, right], Some(Konect::Bipartite)) => {
                Some(Self::new(left + right, edges))
            }
            (&[edges, vertices, _], Some(Konect::Unipartite)) => Some(Self::new(vertices, edges)),
            (&[rows, columns, edges], None) if rows == columns => Some(Self::new(rows, edges)),
            (&[edges, rows, columns], None) if rows == columns => Some(Self::new(rows, edges)),
            (&[vertices, edges], None) => Some(Self::new(vertices, edges)),
            _ => None,
        }
    }

    /// These counts, or else those of `other`.
    pub fn or(self, other: Self) -> Self {
        Self {
            vertices: self.vertices.or(other.vertices),
            edges: self.edges.or(other.edges),
        }
    }

    /// Makes the announced vertices that occur in no row isolated vertices, where their ids are clear.
    /// Returns how many they are.
    pub fn add_isolated(self, ids: &mut Ids, rows: u64) -> Option<u64> {
        let vertices = self
            .vertices
            .filter(|&count| count <= MAX_VERTICES as u64)?;
        let isolated = vertices
            .checked_sub(ids.len() as u64)
            .filter(|&count| count > 0)?;
        let range = ids.range_of(vertices)?;
        if self.edges.is_some_and(|edges| !counts_rows(edges, rows)) {
            return None;
        }
        ids.fill(range);
        Some(isolated)
    }

    /// How the graph differs from these counts, in words.
    pub fn differences(self, draft: &Draft) -> Vec<String> {
        let mut differences = Vec::new();
        let n = draft.graph.n() as u64;
        if let Some(vertices) = self.vertices.filter(|&count| count != n) {
            differences.push(format!(
                "the file announces {vertices} vertices, but {n} occur in it; only those are used"
            ));
        }
        let is_wrong = |&count: &u64| !draft.has_edge_count(count) && !draft.has_arc_count(count);
        if let Some(edges) = self.edges.filter(is_wrong) {
            let listed = draft.listed;
            let remark = if listed < edges {
                "is it cut short?"
            } else {
                "all are used"
            };
            differences.push(format!(
                "the file announces {edges} edges, but lists {listed}; {remark}"
            ));
        }
        differences
    }
}

/// Whether `count` is the number of edges in so many rows, where either may count each edge twice.
fn counts_rows(count: u64, rows: u64) -> bool {
    count == rows || 2 * count == rows || count == 2 * rows
}

/// The kinds of network in the KONECT collection.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Konect {
    /// Both columns count the same vertices.
    Unipartite,
    /// Each column counts its own side from 1.
    Bipartite,
}

impl Konect {
    /// The kind of the sample's network, if it is from KONECT.
    pub fn of(sample: &Sample) -> Option<Self> {
        Self::in_comment(&sample.comments.first()?.1)
    }

    /// The kind that a file's first comment names, as in `% bip unweighted`.
    pub fn in_comment(comment: &[u8]) -> Option<Self> {
        let words = comment.strip_prefix(b"%")?.trim_ascii();
        match words
            .split(u8::is_ascii_whitespace)
            .next()?
            .to_ascii_lowercase()
            .as_slice()
        {
            b"bip" => Some(Self::Bipartite),
            b"sym" | b"asym" => Some(Self::Unipartite),
            _ => None,
        }
    }
}

/// The rows of numbers that open a file, which are held back until it is clear whether they count or are an edge.
pub struct SizeLines {
    /// How many rows they are.
    pub rows: usize,
    numbers: Vec<u64>,
    /// Whether they cannot be an edge.
    is_certain: bool,
    /// Whether they have another number of cells than the rows below.
    pub stands_out: bool,
    /// Whether the rows below start by counting up to the number of vertices.
    lists_vertices: bool,
}

/// What the first rows turned out to be.
pub enum Sizing {
    /// They announce this.
    Counts(Announced),
    /// An edge.
    Edge,
    /// An edge, though it looks like counts that are wrong.
    DoubtfulEdge,
}

impl SizeLines {
    /// The rows at the top of `rows` that could be counts: `N`, `N` above `M`, `N M`, `N N M`, or Graphs.jl's header.
    pub fn find(rows: &[&Row]) -> Option<Self> {
        let first = rows.first()?;
        let single = |at: usize| naturals(rows.get(at)?).filter(|numbers| numbers.len() == 1);
        let (count, numbers, is_certain) = match (single(0), single(1), single(2)) {
            (Some(_), Some(_), Some(_)) => return None,
            (Some(vertices), Some(edges), None) => (2, [vertices, edges].concat(), true),
            (Some(vertices), None, _) => (1, vertices, true),
            _ if first.len() > 3 && matches!(&first[2], b"u" | b"d") => {
                (1, vec![natural(&first[0])?, natural(&first[1])?], true)
            }
            _ => match naturals(first)?[..] {
                [vertices, edges] => (1, vec![vertices, edges], false),
                [vertices, columns, edges] if vertices == columns => {
                    (1, vec![vertices, edges], false)
                }
                _ => return None,
            },
        };
        let next = rows[count..].iter().take(numbers[0] as usize);
        let lists_vertices = next.len() > 2 && is_counter(next.map(|row| &row[0]));
        Some(Self {
            lists_vertices,
            rows: count,
            numbers,
            is_certain,
            stands_out: is_certain || rows.get(1).is_some_and(|next| width(next) != width(first)),
        })
    }

    /// What a single number above `rows` rows counts.
    fn single(
        number: u64,
        ids: &Ids,
        rows: u64,
        has_header: Option<bool>,
    ) -> Result<Sizing, String> {
        let occurring = ids.len() as u64;
        let counts_vertices = number == occurring || ids.range_of(number).is_some();
        match (counts_vertices, number == rows) {
            (true, true) if number != occurring && has_header.is_none() => Err(format!(
                "{number} could be the number of edges, or of vertices, {} of them isolated; \
                 `--header yes` takes it for the vertices, and `--header no` for the edges",
                number - occurring
            )),
            (true, true) if has_header == Some(false) => Ok(Sizing::Counts(Announced::default())),
            (true, _) => Ok(Sizing::Counts(Announced::new(number, rows))),
            (false, true) => Ok(Sizing::Counts(Announced::default())),
            (false, false) => Err(format!(
                "{number} counts neither the {occurring} vertices nor the {rows} edges below it; \
                 if it is a vertex, `--format adjlist` reads it"
            )),
        }
    }

    /// Decides what they are, now that `rows` further rows with these `ids` have been read.
    pub fn decide(&self, ids: &Ids, rows: u64, has_header: Option<bool>) -> Result<Sizing, String> {
        let (n, m) = match self.numbers[..] {
            [n, m] => (n, m),
            _ => return Self::single(self.numbers[0], ids, rows, has_header),
        };
        let occurring = ids.len() as u64;
        let is_known = |number: u64| ids.find(&number.to_string()).is_some();
        let fits = |vertices: u64| {
            ids.range_of(vertices).is_some() || (vertices == occurring && !is_known(vertices))
        };
        let is_settled = self.is_certain || has_header == Some(true);
        if !is_settled && (has_header == Some(false) || rows == 0) {
            return Ok(Sizing::Edge);
        }
        // An edge would bring in a vertex that is far from all others.
        let is_unlike_edge = is_settled || self.stands_out || m > n + 1 || ids.name_count() > 0;
        let question =
            format!("this row could be an edge, or a size line for {n} vertices and {m} edges");
        let flags = "`--header no` or `--header yes` settles it";
        let is_cut_short = fits(n) && m > rows && m != 2 * rows;
        if fits(n) && counts_rows(m, rows) && is_unlike_edge {
            Ok(Sizing::Counts(Announced::new(n, m)))
        } else if is_cut_short && is_settled {
            Err(format!(
                "the file is cut short: it announces {m} edges, but lists {rows}"
            ))
        } else if is_cut_short && is_unlike_edge && m <= n.saturating_mul(n) {
            Err(format!(
                "{question}, in a file that is cut short after {rows} edges; {flags}"
            ))
        } else if is_settled && n == rows && fits(m) {
            Ok(Sizing::Counts(Announced::new(m, n)))
        } else if self.is_certain {
            Ok(Sizing::Counts(Announced::new(n, m)))
        } else if is_settled {
            Ok(Sizing::Counts(Announced::default()))
        } else if m == rows && (fits(n) || (n >= occurring && !is_known(n) && !is_known(m))) {
            Err(format!("{question}; {flags}"))
        } else if n + m == rows && self.lists_vertices {
            Err(format!(
                "{question}, followed by a row for each vertex; `--weights` takes those rows from a file of their own, and `--header no` reads all rows as edges"
            ))
        } else if (n == rows && fits(m) && !is_known(n))
            || (is_unlike_edge && fits(n) && !is_known(m))
        {
            Ok(Sizing::DoubtfulEdge)
        } else {
            Ok(Sizing::Edge)
        }
    }
}
