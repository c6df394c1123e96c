//! The numbers of vertices and edges that an edge list announces: in a size line, a title or a comment.

use stabsym_base::graph::MAX_VERTICES;

use super::cells::{Row, Separator, Splitter, width};
use super::column::{is_counter, whole};
use super::comments::without_marker;
use super::header::is_graphs_jl;
use super::sample::Sample;
use super::table::SIGNIFICANT_ROWS;
use crate::builder::ParsedGraph;
use crate::fields::{natural, text};
use crate::ids::Ids;

/// The most bytes in a line that announces counts. A longer one is prose or data.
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
    let line = text(line).to_lowercase().replace('|', "");
    let line = line.replace(" =", "=").replace('=', "= ");
    let mut words = Vec::new();
    for word in line.split(|c: char| !c.is_alphanumeric() && !"=,.".contains(c)) {
        let word = word.trim_matches([',', '.']);
        let is_thousands = |group: &str| group.len() == 3 && natural(group.as_bytes()).is_some();
        if word.split(',').skip(1).all(is_thousands) {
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
            let is_range = words.get(place? + 2).is_some_and(|next| next == "to");
            number_at(place? + 1).filter(|_| !is_range)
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
        let cells = Splitter::new(Separator::Blanks).cells(without_marker(comment));
        match (&naturals(&cells)?[..], konect) {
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
        let vertices = self.vertices.filter(|&n| n <= MAX_VERTICES as u64)?;
        let isolated = vertices.checked_sub(ids.len() as u64)?;
        if isolated == 0 || self.edges.is_some_and(|edges| !counts_rows(edges, rows)) {
            return None;
        }
        ids.fill(ids.range_of(vertices)?);
        Some(isolated)
    }

    /// How the graph differs from these counts, in words.
    pub fn differences(self, parsed: &ParsedGraph) -> Vec<String> {
        let mut differences = Vec::new();
        let n = parsed.graph.n() as u64;
        if let Some(vertices) = self.vertices.filter(|&count| count != n) {
            differences.push(format!(
                "the file announces {vertices} vertices, but {n} occur in it; only those are used"
            ));
        }
        let is_wrong = |&count: &u64| !parsed.has_edge_count(count) && !parsed.has_arc_count(count);
        if let Some(edges) = self.edges.filter(is_wrong) {
            let listed = parsed.listed;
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

/// Whether `count` is the number of edges in `rows` rows, where either may count each edge twice.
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
        let first = words.split(u8::is_ascii_whitespace).next()?;
        match first.to_ascii_lowercase().as_slice() {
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
    pub is_certain: bool,
    /// Whether they have another number of cells than the rows below.
    pub stands_out: bool,
    /// Whether the file is several graphs, each below such a row.
    opens_series: bool,
    /// The id in the first row below, if the rows from there on count up to the number of vertices.
    first_vertex: Option<u64>,
    /// For each of those rows, its second number less how often its first occurs in the rows after them.
    unmet_degrees: Vec<i64>,
}

/// What the first rows announce, or `None` if they are an edge, and a warning.
type Outcome = (Option<Announced>, Option<&'static str>);

const SIZE_LINE: &str = "read as a size line, not as part of the graph";
const LIKE_SIZE_LINE: &str =
    "read as an edge, though it looks like a size line; `--header yes` skips it";
const EITHER_COUNT: &str = "read as the number of vertices, though it could be that of the edges; `--header no` makes it that";
const LIKE_VERTEX_ROWS: &str =
    "read as a size line, and all rows below as edges, though the first could list the vertices";

/// The first two cells of `row`, where they are whole numbers.
fn ends(row: &Row) -> impl Iterator<Item = Option<u64>> {
    row.iter().take(2).map(natural)
}

/// Whether `rows` are several graphs, each a row `N M` and then M edges, which are enough to connect it.
fn is_series(mut rows: &[&Row]) -> bool {
    let mut graphs = 0;
    while let Some(&[n, m]) = rows.first().and_then(|row| naturals(row)).as_deref() {
        let is_edge = |row: &&Row| ends(row).all(|end| end.is_some_and(|id| id <= n));
        match rows[1..].split_at_checked(m as usize) {
            Some((edges, rest)) if n > 3 && m + 1 >= n && edges.iter().all(is_edge) => rows = rest,
            _ => return false,
        }
        graphs += 1;
    }
    rows.is_empty() && graphs > 1
}

impl SizeLines {
    /// The rows at the top of `rows` that could be counts: `N`, `N` above `M`, `N M`, `N N M`, or Graphs.jl's header.
    pub fn find(rows: &[&Row]) -> Option<Self> {
        let first = rows.first()?;
        let next_width = rows.get(1).map(|next| width(next));
        let is_wider = next_width.is_some_and(|next| next <= 3) || first.get(1) == Some(b"0");
        let single = |at: usize| naturals(rows.get(at)?).filter(|numbers| numbers.len() == 1);
        let (count, numbers, is_certain) = match (single(0), single(1), single(2)) {
            (Some(_), Some(_), Some(_)) => return None,
            (Some(vertices), Some(edges), None) => (2, [vertices, edges].concat(), true),
            (Some(vertices), None, _) => (1, vertices, true),
            _ if is_graphs_jl(first) && is_wider => (1, ends(first).flatten().collect(), true),
            _ => match naturals(first)?[..] {
                [n, m] => (1, vec![n, m], false),
                [n, columns, m] if n == columns => (1, vec![n, m], false),
                _ => return None,
            },
        };
        let next = rows[count..].iter().take(numbers[0] as usize);
        let lists_vertices = next.len() > 3 && is_counter(next.map(|row| &row[0]));
        Some(Self {
            rows: count,
            numbers,
            is_certain,
            stands_out: is_certain || next_width.is_some_and(|next| next != width(first)),
            opens_series: is_series(rows),
            first_vertex: lists_vertices.then(|| natural(&rows[count][0])).flatten(),
            unmet_degrees: Vec::new(),
        })
    }

    /// Takes note of the next row below them.
    pub fn observe(&mut self, row: &Row) {
        let Some(first_vertex) = self.first_vertex else {
            return;
        };
        if (self.unmet_degrees.len() as u64) < self.numbers[0] {
            let degree = row.get(1).and_then(whole);
            return self.unmet_degrees.push(degree.unwrap_or(-1));
        }
        for end in ends(row).filter_map(|id| id?.checked_sub(first_vertex)) {
            if let Some(degree) = self.unmet_degrees.get_mut(end as usize) {
                *degree -= 1;
            }
        }
    }

    /// What a single number above `rows` rows counts.
    fn single(&self, ids: &Ids, rows: u64, has_header: Option<bool>) -> Result<Outcome, String> {
        let number = self.numbers[0];
        let occurring = ids.len() as u64;
        let counts_vertices = number == occurring || ids.range_of(number).is_some();
        let warning = if number == rows && (!counts_vertices || has_header == Some(false)) {
            return Ok((Some(Announced::default()), Some(SIZE_LINE)));
        } else if !counts_vertices {
            return Err(format!(
                "{number} counts neither the {occurring} vertices nor the {rows} edges below it; \
                 if it is a vertex, `--format adjlist` reads it"
            ));
        } else if number == rows && number != occurring {
            EITHER_COUNT
        } else if self.first_vertex.is_some() && rows > number {
            LIKE_VERTEX_ROWS
        } else {
            SIZE_LINE
        };
        Ok((Some(Announced::new(number, rows)), Some(warning)))
    }

    /// Decides what they are, once `rows` further rows with these `ids` have been read.
    pub fn decide(&self, ids: &Ids, rows: u64, header: Option<bool>) -> Result<Outcome, String> {
        let n = self.numbers[0];
        let lists_vertices = self.first_vertex.is_some() && rows > n;
        if lists_vertices && header.is_none() && self.unmet_degrees.iter().all(|&d| d == 0) {
            return Err(
                "the rows below this count give each vertex and its degree, as in the format NDE; \
                remove those, and the rest is an edge list"
                    .into(),
            );
        }
        let Some(&m) = self.numbers.get(1) else {
            return self.single(ids, rows, header);
        };
        let is_settled = self.is_certain || header == Some(true);
        if !is_settled && (header == Some(false) || rows == 0) {
            return Ok((None, None));
        }
        let occurring = ids.len() as u64;
        let is_known = |number: u64| ids.find(&number.to_string()).is_some();
        let has_names = ids.name_count() > 0;
        // As an edge, a row with m > n + 1 would have an end far above all other ids.
        let is_unlike_edge = is_settled || self.stands_out || m > n + 1 || has_names;
        // Ids need not be consecutive. But n may equal their number by chance, so that needs further evidence.
        let counts_edges = counts_rows(m, rows) && is_unlike_edge;
        let may_be_scattered = is_settled || has_names || counts_edges;
        let counts_ids = |n: u64| may_be_scattered && n == occurring && !is_known(n);
        let fits = |n: u64| ids.range_of(n).is_some() || counts_ids(n);
        let counts = |counts| Ok((Some(counts), Some(SIZE_LINE)));
        let question = |remark: &str| {
            Err(format!(
                "this row could be an edge, or a size line for {n} vertices and {m} edges{remark}; `--header no` reads all rows as edges"
            ))
        };
        let lacks_rows = fits(n) && m > rows && m != 2 * rows;
        let is_swapped = n == rows && fits(m);
        if fits(n) && counts_edges {
            counts(Announced::new(n, m))
        } else if lacks_rows && is_settled {
            Err(format!(
                "the file is cut short: it lists {rows} of {m} edges"
            ))
        } else if lacks_rows && is_unlike_edge && m <= n.saturating_mul(n) {
            question(&format!(", in a file that is cut short after {rows}"))
        } else if is_settled && is_swapped {
            counts(Announced::new(m, n))
        } else if self.is_certain {
            counts(Announced::new(n, m))
        } else if is_settled {
            counts(Announced::default())
        } else if m == rows && fits(n) {
            question(", which `--header yes` makes it")
        } else if self.opens_series {
            question(", in the first of several graphs, each of which needs a file of its own")
        } else if n + m == rows && lists_vertices {
            question(", followed by a row for each vertex, which belongs in a file for `--weights`")
        } else {
            // A size line may miscount the vertices, or have its counts in the other order.
            let is_near = fits(n) || (n.abs_diff(occurring) <= 1 && counts_rows(m, rows));
            let is_no_chance = rows >= SIGNIFICANT_ROWS as u64 && 2 * n > occurring;
            let looks_like_size = (m == rows && (is_no_chance || !is_known(m)))
                || (is_swapped && !is_known(n))
                || (is_unlike_edge && is_near && !is_known(m));
            Ok((None, looks_like_size.then_some(LIKE_SIZE_LINE)))
        }
    }
}
