//! Pajek: `*Vertices N`, perhaps a row for each, and sections of edges. Vertices are called by their labels.

use stabsym_base::error::Result;
use stabsym_base::graph::Vertex;
use stabsym_base::labels::Labels;

use super::nodes::{WeightAttribute, distinct};
use crate::builder::{Builder, ParsedGraph};
use crate::fields::{expect_natural, is_blank, quoted, text};
use crate::format::Hints;
use crate::lines::Lines;
use crate::rows::cells::{Row, Separator, Splitter};

/// The objects of a project file that hold a value for each vertex, below a `*Vertices` of their own.
const VERTEX_VALUES: [&[u8]; 3] = [b"partition", b"vector", b"permutation"];
/// Its other objects, apart from networks.
const VERTEX_SETS: [&[u8]; 2] = [b"cluster", b"hierarchy"];

/// What the rows below a `*` line are.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Section {
    /// Above the vertices.
    Top,
    /// A partition, a vector or the like that comes before the network in a project file, and
    /// whether its own `*Vertices` is still to come.
    Preceding(bool),
    Vertices,
    Edges,
    /// A vertex and its neighbours.
    Lists,
    /// So many entries of the adjacency matrix have been read.
    Matrix(u64),
    /// Partitions, vectors and further networks of a project file.
    Rest,
}

/// The state of a file between two of its lines.
struct Parser {
    builder: Builder,
    weight: WeightAttribute,
    section: Section,
    n: u64,
    /// In a network with two modes, the size of the first. Its matrix has a row for each of those only.
    first_mode: Option<u64>,
    labels: Vec<(Vertex, String)>,
}

/// The name of the section that `line` opens, in lower case. A relation may follow, as in `*Arcs:2`.
fn section_name(line: &[u8]) -> Option<Vec<u8>> {
    let rest = line.trim_ascii().strip_prefix(b"*")?;
    let name = rest
        .split(|&byte| byte == b':' || byte.is_ascii_whitespace())
        .next()?;
    Some(name.to_ascii_lowercase())
}

fn is_other_object(name: &[u8]) -> bool {
    VERTEX_VALUES.contains(&name) || VERTEX_SETS.contains(&name)
}

/// Whether `line`, the first that is no comment, opens a Pajek file.
pub fn opens(line: &[u8]) -> bool {
    section_name(line).is_some_and(|name| {
        name.starts_with(b"vertices") || name.starts_with(b"network") || is_other_object(&name)
    })
}

/// A row of edges without the number of its relation, which is `2:` in `2: 4 7`.
fn without_relation(line: &[u8]) -> &[u8] {
    let row = line.trim_ascii_start();
    let digits = row.iter().take_while(|byte| byte.is_ascii_digit()).count();
    let rest = row[digits..].trim_ascii_start().strip_prefix(b":");
    let rest = rest.filter(|rest| digits > 0 && !is_blank(rest));
    rest.unwrap_or(line)
}

impl Parser {
    /// The numbers of rows and columns of the matrix, and the number of the first column's vertex.
    fn matrix_shape(&self) -> (u64, u64, u64) {
        match self.first_mode {
            Some(rows) => (rows, self.n.saturating_sub(rows), rows + 1),
            None => (self.n, self.n, 1),
        }
    }

    fn end_section(&self) -> Result<(), String> {
        let (rows, columns, _) = self.matrix_shape();
        match self.section {
            Section::Matrix(entries) if entries != rows * columns => Err(format!(
                "the matrix has {entries} entries, not {}; is the file cut short?",
                rows * columns
            )),
            _ => Ok(()),
        }
    }

    fn open_section(&mut self, row: &Row, line: u64) -> Result<(), String> {
        self.end_section()?;
        let name = section_name(&row[0]).unwrap_or_default();
        let is_before_network = matches!(self.section, Section::Top | Section::Preceding(_));
        self.section = match (&name[..], self.section) {
            (_, Section::Rest) => Section::Rest,
            (b"network", _) if is_before_network => Section::Top,
            (name, _) if is_before_network && is_other_object(name) => {
                if name == b"vector" {
                    let warning =
                        "a `*Vector` is not taken for the weights, which `--weights` reads";
                    self.builder.warn(warning, line);
                }
                Section::Preceding(VERTEX_VALUES.contains(&name))
            }
            (b"vertices", Section::Preceding(true)) => Section::Preceding(false),
            (b"vertices", _) if is_before_network => {
                self.n = expect_natural(row.get(1), "the number of vertices")?;
                self.builder.declare(self.n, 0)?;
                let first_mode = row
                    .get(2)
                    .map(|cell| expect_natural(Some(cell), "the size of the first mode"));
                self.first_mode = first_mode.transpose()?.filter(|&size| size < self.n);
                Section::Vertices
            }
            _ if is_before_network => {
                return Err(format!("{} comes before `*Vertices`", quoted(&row[0])));
            }
            (b"edges" | b"arcs", _) => Section::Edges,
            (b"edgeslist" | b"arcslist", _) => Section::Lists,
            (b"matrix", _) => Section::Matrix(0),
            (name, _) if name == b"network" || is_other_object(name) => {
                self.builder.warn(
                    "the file goes on after its first graph; the rest is ignored",
                    line,
                );
                Section::Rest
            }
            _ => return Err(format!("{} is no section of a Pajek file", quoted(&row[0]))),
        };
        // The matrix of a network with two modes lists each edge once.
        let is_square_matrix = name == b"matrix" && self.first_mode.is_none();
        let is_directed = name.starts_with(b"arcs") || is_square_matrix;
        self.builder.set_directed(is_directed);
        Ok(())
    }

    fn vertex(&mut self, row: &Row, line: u64) -> Result<(), String> {
        let v = self.builder.vertex(row.get(0))?;
        self.labels.extend(row.get(1).map(|label| {
            (
                v,
                html_escape::decode_html_entities(&text(label)).into_owned(),
            )
        }));
        // After the label, a position and a shape, come the names and values of attributes.
        self.weight.preview(row.iter().skip(2).map(text));
        for (name, value) in row.iter().zip(row.iter().skip(1)).skip(2) {
            if name.first().is_some_and(u8::is_ascii_alphabetic) && self.weight.matches(&text(name))
            {
                self.builder.weight(v, Some(value), line)?;
            }
        }
        Ok(())
    }

    fn matrix_row(&mut self, row: &Row, entries: u64, line: u64) -> Result<(), String> {
        let (_, columns, first_column) = self.matrix_shape();
        for (cell, place) in row.iter().zip(entries..) {
            let value = text(cell)
                .parse()
                .ok()
                .filter(|value: &f64| value.is_finite());
            let value = value.ok_or_else(|| format!("{} is not a finite number", quoted(cell)))?;
            if value != 0.0 {
                let u = self.builder.numbered(place / columns.max(1) + 1)?;
                let v = self
                    .builder
                    .numbered(place % columns.max(1) + first_column)?;
                self.builder.edge(u, v, line)?;
            }
        }
        self.section = Section::Matrix(entries + row.len() as u64);
        Ok(())
    }

    fn row(&mut self, row: &Row, line: u64) -> Result<(), String> {
        if row[0].starts_with(b"*") {
            return self.open_section(row, line);
        }
        match self.section {
            Section::Top => Err("a Pajek file starts with `*Vertices`".into()),
            Section::Vertices => self.vertex(row, line),
            Section::Edges => {
                let u = self.builder.vertex(row.get(0))?;
                let v = self.builder.vertex(row.get(1))?;
                self.builder.edge(u, v, line)
            }
            Section::Lists => {
                let u = self.builder.vertex(row.get(0))?;
                for cell in row.iter().skip(1) {
                    let v = self.builder.vertex(Some(cell))?;
                    self.builder.edge(u, v, line)?;
                }
                Ok(())
            }
            Section::Matrix(entries) => self.matrix_row(row, entries, line),
            Section::Preceding(_) | Section::Rest => Ok(()),
        }
    }

    /// The labels, if each vertex has one of its own, or else the numbers.
    fn labels(&mut self) -> Labels {
        self.labels.sort_by_key(|&(v, _)| v);
        self.labels.dedup_by_key(|&mut (v, _)| v);
        let labels = self.labels.iter().map(|(_, label)| label.as_str());
        distinct(labels, self.n as usize).map_or(Labels::From(1), |ids| ids.into_labels())
    }
}

/// Reads the first network.
pub fn read(lines: &mut Lines, hints: &Hints) -> Result<ParsedGraph> {
    let mut parser = Parser {
        builder: Builder::default(),
        weight: WeightAttribute::new(hints),
        section: Section::Top,
        n: 0,
        first_mode: None,
        labels: Vec::new(),
    };
    let mut row = Row::new();
    while lines.advance()? {
        if !is_blank(lines.text()) && !matches!(lines.text().trim_ascii_start(), [b'%' | b'#', ..])
        {
            let line = match parser.section {
                Section::Edges | Section::Lists => without_relation(lines.text()),
                _ => lines.text(),
            };
            Splitter::new(Separator::Blanks).split(line, &mut row);
            parser
                .row(&row, lines.number())
                .map_err(|cause| lines.error(cause))?;
        }
    }
    parser.end_section().map_err(|cause| lines.error(cause))?;
    match parser.section {
        Section::Top => return Err(lines.error("the file has no `*Vertices`")),
        Section::Preceding(_) => return Err(lines.error("this Pajek project holds no network")),
        Section::Vertices => parser.builder.warn(
            "the file has no section of edges; is it cut short?",
            lines.number(),
        ),
        _ => {}
    }
    let labels = parser.labels();
    let mut parsed = parser.builder.finish(lines, labels)?;
    parser.weight.conclude(&mut parsed, lines)?;
    Ok(parsed)
}
