//! Telling a file's format from its first megabyte. Its name plays no part.

use stabsym_base::error::Result;

use super::documents::document::Document;
use super::documents::{dot, gml, pajek, python, sections, xml};
use super::fields::{Fields, is_blank, is_comment, natural, text};
use super::format::{Format, Hints};
use super::lines::{Lines, split_head};
use super::metis::Likeness;
use super::rows::cells::{Separator, attributes_start};
use super::rows::counts::Konect;
use super::rows::sample::Sample;
use super::rows::shape;
use super::{dimacs, foreign, graph6, matrix_market, metis};

/// The bytes at the start of a file by which XML, GML and DOT are told.
const OPENING: usize = 1 << 16;
/// The lines at the start of a file that are searched for Matrix Market's banner.
const BANNER_LINES: usize = 20;
/// The lines at the start of a file that are searched for graph6 beside other text.
const LABELLED_LINES: usize = 20;

const RAGGED: &str = "these rows of numbers differ in length, so they could be a vertex and its neighbours each \
    (`--format adjlist`), one edge each (`--format edgelist`), or METIS that lacks rows (`--format metis`)";

/// The start of a file.
struct Head<'a> {
    bytes: &'a [u8],
    /// Whether the file ends there.
    complete: bool,
    lines: Vec<&'a [u8]>,
    /// The lines that are not blank.
    filled: Vec<&'a [u8]>,
    /// Those of them that are no comments.
    data: Vec<&'a [u8]>,
}

/// What the start of a file says about its format.
enum Finding {
    Format(Format),
    /// The file cannot be read: a line, and the cause.
    Refusal(u64, String),
    /// Rows that do not say what they are, and how much they look like METIS.
    Rows(Likeness),
}

fn foreign(what: &str) -> Finding {
    Finding::Refusal(1, format!("this is {what}"))
}

/// Whether `line` is one of the letters `kinds` and two numbers.
fn opens(kinds: &[u8], line: &[u8]) -> bool {
    let mut fields = Fields::new(line);
    matches!(fields.next(), Some([kind]) if kinds.contains(kind))
        && fields.take(2).filter_map(natural).count() == 2
}

impl<'a> Head<'a> {
    fn new(bytes: &'a [u8], complete: bool) -> Self {
        let lines = split_head(bytes, complete);
        let filled: Vec<&[u8]> = lines
            .iter()
            .copied()
            .filter(|line| !is_blank(line))
            .collect();
        let data = filled
            .iter()
            .copied()
            .filter(|line| !is_comment(line))
            .collect();
        Self {
            bytes,
            complete,
            lines,
            filled,
            data,
        }
    }

    fn opening(&self) -> Document {
        let opening = &self.bytes[..self.bytes.len().min(OPENING)];
        Document::new("", text(opening).replace('\r', "\n"))
    }

    /// What the file is, if it is XML. A table may start with `<` too, in a name such as `<b>`.
    fn xml(&self) -> Option<Finding> {
        let start = self.filled.first()?.trim_ascii();
        if !start.starts_with(b"<") {
            return None;
        }
        let root = xml::root(&self.opening().text);
        let is_page = matches!(
            root.as_deref(),
            Some("html" | "head" | "body" | "h1" | "svg" | "gxl")
        );
        let is_declared = matches!(start, [_, b'?' | b'!', ..])
            || (start.ends_with(b">") && self.bytes.windows(2).any(|pair| pair == b"</"));
        match root.as_deref() {
            Some("graphml") => Some(Finding::Format(Format::GraphMl)),
            Some("gexf") => Some(Finding::Format(Format::Gexf)),
            root => (is_page || is_declared && !start.starts_with(b"<http"))
                .then(|| foreign(foreign::xml(root))),
        }
    }

    fn is_binary_dimacs(&self) -> bool {
        matches!(self.lines[..], [length, [b'c' | b'p', ..], ..] if natural(length.trim_ascii()).is_some())
            && self.lines.iter().any(|line| dimacs::is_size_line(line))
    }

    /// The formats that open with words of their own.
    fn by_opening(&self) -> Option<Format> {
        let opening = self.opening();
        let first = self.data.first().copied().unwrap_or_default();
        if self
            .filled
            .iter()
            .take(BANNER_LINES)
            .any(|line| matrix_market::is_banner(line))
        {
            Some(Format::MatrixMarket)
        } else if pajek::opens(first) {
            Some(Format::Pajek)
        } else if sections::after("nodedef>", first).is_some() {
            Some(Format::Gdf)
        } else if gml::opens(&opening) {
            Some(Format::Gml)
        } else if dot::opens(&opening) && !self.has_attributes() {
            Some(Format::Dot)
        } else {
            shape::marked_lists(&self.lines)
        }
    }

    /// Whether the lines end as those of NetworkX's edge lists do.
    fn has_attributes(&self) -> bool {
        self.data.len() > 1
            && self
                .data
                .iter()
                .take(2)
                .all(|line| attributes_start(line).is_some())
    }

    /// DIMACS or PACE by its size line. `p` may also name a vertex, so the line needs a word and two counts, or `e` lines.
    fn by_size_line(&self) -> Option<Format> {
        let at = self
            .data
            .iter()
            .position(|line| matches!(Fields::new(line).next(), Some(b"p" | b"P")))?;
        let words: Vec<&[u8]> = Fields::new(self.data[at]).skip(1).collect();
        let kind = words.first().copied().unwrap_or_default();
        let is_named = kind.len() > 1 && kind[0].is_ascii_alphabetic();
        let counts = words.iter().filter(|word| natural(word).is_some()).count();
        let has_edges = self.data.iter().any(|line| opens(b"eE", line));
        if !(has_edges || (is_named && counts >= 2) || kind.eq_ignore_ascii_case(b"edge")) {
            return None;
        }
        let is_bare = |line: &&[u8]| {
            line.trim_ascii_start()
                .first()
                .is_some_and(u8::is_ascii_digit)
        };
        let is_pace = !has_edges && self.data[at..].iter().any(is_bare);
        Some(if is_pace {
            Format::Pace
        } else {
            Format::Dimacs
        })
    }

    /// Whether it is DIMACS whose size line is missing, or comes after the head.
    fn is_dimacs_without_size(&self) -> bool {
        let is_remark = |line: &&&[u8]| matches!(Fields::new(line).next(), Some(b"c" | b"C"));
        let others: Vec<&&[u8]> = self.data.iter().filter(|line| !is_remark(line)).collect();
        let known = others.iter().filter(|line| opens(b"eEnN", line)).count();
        let is_edge =
            |line: &&[u8]| Fields::new(line).count() == 2 || attributes_start(line).is_some();
        let only_remarks = others.is_empty() && !self.data.iter().all(is_edge);
        2 * known > others.len() || only_remarks
    }

    /// The format of the graph6 family that the lines are in. A list of words has the right characters too, so
    /// that the first line must decode, or the lines must look like code.
    fn graph6(&self) -> Option<Format> {
        let first = self.data.first()?.trim_ascii();
        let format = graph6::kind(first).filter(|_| !matches!(first, b"[]" | b"{}"))?;
        let encoded = self
            .data
            .iter()
            .filter(|line| graph6::kind(line).is_some())
            .count();
        let is_whole = format != Format::Disparse6 && graph6::is_graph(first);
        let looks_encoded = || {
            let has_traits = |line: &&[u8]| graph6::traits_of_code(line.trim_ascii()) > 0;
            b":;&+".contains(&first[0])
                || self.data.iter().any(has_traits)
                || (encoded == 1 && first.contains(&b'|'))
        };
        let is_clear = first.starts_with(b">>")
            || (2 * encoded > self.data.len() && is_whole)
            || (encoded == self.data.len() && looks_encoded());
        is_clear.then_some(format)
    }

    /// The words of the one column, among the first two, in which each line has a whole graph in graph6.
    /// If both columns are such, the lines are edges between graphs.
    fn column_of_graph6(&self) -> Option<Vec<&'a [u8]>> {
        let lines = &self.data[..self.data.len().min(LABELLED_LINES)];
        let column = |place: usize| {
            let word = |line: &&'a [u8]| {
                Fields::new(line)
                    .nth(place)
                    .filter(|word| word.len() > 1 && graph6::is_graph(word))
            };
            // The first line may be a header.
            let header = usize::from(lines.len() > 1 && word(&lines[0]).is_none());
            let words: Option<Vec<&[u8]>> = lines[header..].iter().map(word).collect();
            words.filter(|words| !words.is_empty())
        };
        column(0).xor(column(1))
    }

    /// What the lines are, if they have no format of their own.
    fn rows(&self, warnings: &mut Vec<&'static str>) -> Finding {
        if let Some(words) = self.column_of_graph6() {
            // By chance, `George` is a graph of eight vertices. But a name has one case after its first letter.
            let is_unlike_name = |word: &&[u8]| {
                let tail = &word[1..];
                !(tail.iter().all(u8::is_ascii_lowercase)
                    || tail.iter().all(u8::is_ascii_uppercase))
            };
            if words.iter().any(is_unlike_name) {
                return foreign(foreign::LABELLED_GRAPH6);
            }
            warnings.push("read as a table, though each name in one of its columns could be a graph in graph6");
        }
        Finding::Rows(metis::likeness(&self.lines, self.complete))
    }

    /// LGL with numbers for its names and weights is also an edge list between comments. One block is taken for that.
    fn lgl(&self, warnings: &mut Vec<&'static str>) -> Finding {
        let is_pair = |line: &&[u8]| Fields::new(line).filter_map(natural).count() == 2;
        if !self.data.iter().all(is_pair) {
            Finding::Format(Format::Lgl)
        } else if self.filled.len() > self.data.len() + 1 {
            warnings.push("read as LGL, though it could be an edge list with comments, which `--format edgelist` selects");
            Finding::Format(Format::Lgl)
        } else {
            warnings.push("read as an edge list below a comment, though it could be LGL, which `--format lgl` selects");
            Finding::Format(Format::EdgeList)
        }
    }

    fn examine(&self, hints: &Hints, warnings: &mut Vec<&'static str>) -> Finding {
        if self.complete && self.filled.is_empty() {
            return Finding::Refusal(1, "the file is empty".into());
        } else if let Some(what) = foreign::binary(self.bytes) {
            return foreign(what);
        }
        match (self.xml(), hints.format) {
            (Some(Finding::Refusal(..)), Some(format @ (Format::GraphMl | Format::Gexf)))
            | (None | Some(Finding::Format(_)), Some(format)) => {
                return Finding::Format(format);
            }
            (Some(finding), _) => return finding,
            (None, None) => {}
        }
        if self.is_binary_dimacs() {
            return Finding::Format(Format::DimacsBinary);
        } else if let Some(what) =
            foreign::text_kind(&self.filled).or_else(|| foreign::text_kind(&self.data))
        {
            return foreign(what);
        } else if let Some(at) = self.lines.iter().position(|line| line.contains(&0)) {
            return Finding::Refusal(
                at as u64 + 1,
                "this is binary data in no known graph format".into(),
            );
        }
        let format = (self.by_opening())
            .or_else(|| Konect::in_comment(self.filled.first()?).map(|_| Format::EdgeList))
            .or_else(|| self.graph6())
            .or_else(|| python::opens(&self.data).then_some(Format::Json))
            .or_else(|| self.by_size_line())
            .or_else(|| self.is_dimacs_without_size().then_some(Format::Dimacs))
            .or_else(|| sections::is_tgf(&self.filled).then_some(Format::Tgf));
        match format {
            Some(Format::Lgl) => self.lgl(warnings),
            Some(format) => Finding::Format(format),
            None if hints.header.is_some() || hints.columns.is_some() => {
                Finding::Rows(Likeness::None)
            }
            None => self.rows(warnings),
        }
    }
}

/// The format to read `lines` in.
pub(super) fn format(
    lines: &mut Lines,
    hints: &Hints,
    warnings: &mut Vec<String>,
) -> Result<Format> {
    let (bytes, complete) = lines.head()?;
    let head = Head::new(bytes, complete);
    let are_triangles = foreign::are_triangles(&head.data);
    let mut doubts = Vec::new();
    let finding = head.examine(hints, &mut doubts);
    if matches!(finding, Finding::Rows(Likeness::AlsoPairs)) {
        doubts.push(
            "read as METIS, since its rows list each edge from both ends; \
             as every row has two numbers it could be an edge list, which `--format edgelist` selects",
        );
    }
    warnings.extend(
        doubts
            .iter()
            .map(|doubt| format!("{}: {doubt}", lines.name())),
    );
    let likeness = match finding {
        Finding::Format(format) => return Ok(format),
        Finding::Refusal(line, cause) => return Err(lines.error_at(line, cause)),
        Finding::Rows(likeness) => likeness,
    };
    if matches!(likeness, Likeness::Clear | Likeness::AlsoPairs)
        || (likeness == Likeness::Faint && !complete)
    {
        return Ok(Format::Metis);
    }
    let sample = Sample::of(lines, hints.delimiter)?;
    let shape = hints
        .columns
        .is_none()
        .then(|| shape::of(&sample))
        .flatten();
    Ok(match (shape, sample.dialect.splitter.separator) {
        (Some(format), _) => format,
        (None, _) if are_triangles => {
            return Err(lines.error_at(1, format!("this is {}", foreign::TRIANGLES)));
        }
        (None, _) if likeness == Likeness::Ragged => return Err(lines.error_at(1, RAGGED)),
        // A damaged METIS file must get METIS's error, and never pass as an edge list with further columns.
        (None, _) if likeness == Likeness::Faint => Format::Metis,
        (None, Separator::Byte(byte)) if byte != b'\t' => Format::Csv,
        (None, _) => Format::EdgeList,
    })
}
