//! Files that stabsym does not read, recognised so that the refusal can say what they are and what helps.

use super::fields::text;

/// How each kind of binary file starts, and what it is.
const BINARY: [(&[u8], &str); 23] = [
    (b"\xd0\xcf\x11\xe0", WORKBOOK),
    (b"%PDF-", "a PDF document, not a graph"),
    (b"\x89PNG", "a PNG picture, not a graph"),
    (b"\xff\xd8\xff", "a JPEG picture, not a graph"),
    (b"GIF8", "a GIF picture, not a graph"),
    (b"\x7fELF", "a program, not a graph"),
    (b"\x93NUMPY", NUMPY),
    (b"\x80\x02", PICKLE),
    (b"\x80\x03", PICKLE),
    (b"\x80\x04", PICKLE),
    (b"\x80\x05", PICKLE),
    (b"PAR1\x15", "a Parquet table; save it as CSV"),
    (b"ARROW1\0", "an Arrow or Feather table; save it as CSV"),
    (
        b"SQLite format 3",
        "an SQLite database; export its table of edges as CSV",
    ),
    (b"\x89HDF", "an HDF5 file; save its edges as CSV"),
    (
        b"MATLAB ",
        "a MATLAB file; save its matrix with `writematrix`, or as Matrix Market",
    ),
    (b"X\n\0\0\0", R_DATA),
    (b"RDX", R_DATA),
    (
        b"\xe2\x9b\xbe gt",
        "graph-tool's binary format; save the graph as GraphML",
    ),
    (b"7z\xbc\xaf", "a 7z archive; unpack it first"),
    (b"Rar!\x1a", "a RAR archive; unpack it first"),
    (b"\x04\x22\x4d\x18", "packed with LZ4; unpack it first"),
    (b"\x1f\x9d", "packed with `compress`; unpack it first"),
];

/// How the first line of each kind of text starts, in lower case, and what it is.
const TEXT: [(&str, &str); 12] = [
    (
        "version https://git-lfs",
        "a Git LFS pointer, not a graph; run `git lfs pull`",
    ),
    ("leda.graph", "a LEDA graph; save it as GraphML or GML"),
    ("(tlp ", "a Tulip graph; save it as GML or GEXF"),
    (
        ">>planar_code",
        "plantri's planar code; have it write graph6 with `-g`",
    ),
    (">>multi_code", "a multicode file; convert it to graph6"),
    (
        "33d32945 stp",
        "a SteinLib file; save its edges as DIMACS or as an edge list",
    ),
    ("dl n=", UCINET),
    ("dl n =", UCINET),
    ("dl nr=", UCINET),
    ("*node data", "a NetDraw VNA file; save it as Pajek"),
    ("{\\rtf", "a rich text document; save it as plain text"),
    ("\\ stabsym presolve", MODEL),
];

/// Lines, in lower case, that give a kind of text away wherever they stand alone.
const KEYWORDS: [(&str, &str); 5] = [
    ("node_coord_section", TSPLIB),
    ("edge_data_section", TSPLIB),
    ("edge_weight_section", TSPLIB),
    ("subject to", MODEL),
    ("endata", MODEL),
];

/// A spreadsheet, in any of its formats.
pub const WORKBOOK: &str = "a workbook; save the sheet with the edges as CSV";
/// NumPy's `.npy` and `.npz`.
pub const NUMPY: &str =
    "a NumPy or SciPy array; save it with `numpy.savetxt` or `scipy.io.mmwrite`";
/// Tournaments from nauty's `gentourng`.
pub const TRIANGLES: &str = "one upper triangle of a matrix on each line, as `gentourng` writes tournaments, \
    or a matrix that is not square; `gentourng -z` writes digraph6";
/// Lines of graph6 with names or invariants.
pub const LABELLED_GRAPH6: &str = "graph6, or a format like it, with other text on its lines; keep only the graphs, \
    as `awk '{print $1}'` does for the first column, or read each row as an edge with `--format edgelist`";
const PICKLE: &str = "a Python pickle, which only Python can load; save the graph with `write_graphml` or `write_edgelist`";
const R_DATA: &str = "R's binary data; save the edges with `write.csv`";
const UCINET: &str = "a UCINET DL file; save it as Pajek or CSV";
const TSPLIB: &str = "a TSPLIB file; save its edges as DIMACS or as an edge list";
const MODEL: &str = "a model in the LP or MPS format, not a graph";

/// What a file that starts with `head` is, if it is binary and of a known kind.
pub fn binary(head: &[u8]) -> Option<&'static str> {
    let is_binary = || {
        str::from_utf8(&head[..head.len().min(200)]).is_err()
            || head.contains(&0)
            || head.starts_with(b"%PDF-")
    };
    let known = BINARY.iter().find(|(magic, _)| head.starts_with(magic));
    known.filter(|_| is_binary()).map(|&(_, what)| what)
}

/// What an XML file with this `root` element is.
pub fn xml(root: Option<&str>) -> &'static str {
    match root {
        Some("graph") => {
            "XML, perhaps Cytoscape's XGMML, but neither GraphML nor GEXF; save it as one of those"
        }
        Some("gxl") => "a GXL graph; `gxl2gv` converts it to DOT",
        Some("svg") => "an SVG picture, not a graph",
        Some("workbook") => WORKBOOK,
        Some("html" | "head" | "body" | "h1" | "title" | "meta" | "error") | None => {
            "an HTML or XML page, not a graph; did a download fail?"
        }
        Some(_) => "XML, but neither GraphML nor GEXF",
    }
}

/// Whether `lines` are commands for dreadnaut: `n=8`, and `g` before the neighbours.
fn is_dreadnaut(lines: &[String]) -> bool {
    let commands = lines.iter().filter(|line| !line.starts_with('!')).take(3);
    let commands = commands
        .cloned()
        .collect::<Vec<_>>()
        .join(" ")
        .replace(" =", "=")
        .replace("= ", "=");
    let mut words = commands.split_whitespace().take(8);
    let sets_order = |word: &str| {
        word.strip_prefix("n=")
            .is_some_and(|rest| rest.starts_with(|c: char| c.is_ascii_digit()))
    };
    words.any(sets_order) && words.any(|word| word == "g")
}

/// Whether `lines`, all of a file or its start, are one matrix's upper triangle each, in digits 0 and 1.
pub fn are_triangles(lines: &[&[u8]]) -> bool {
    let length = lines.first().map_or(0, |line| line.trim_ascii().len());
    let is_bits = |line: &&[u8]| {
        let digits = line.trim_ascii();
        digits.len() == length && digits.iter().all(|digit| b"01".contains(digit))
    };
    // The length is n(n − 1) / 2 if and only if 8 · length + 1 is a square.
    let is_triangular = (8 * length + 1).isqrt().pow(2) == 8 * length + 1;
    // A lone `100` is rather a count of vertices.
    let least_length = if lines.len() > 1 { 3 } else { 6 };
    length >= least_length && is_triangular && lines.iter().all(is_bits)
}

/// What a text with these `lines`, none of them blank, is, if it is of a known kind.
pub fn text_kind(lines: &[&[u8]]) -> Option<&'static str> {
    let plain = |line: &&[u8]| text(&line[..line.len().min(100)]).trim().to_lowercase();
    let top: Vec<String> = lines
        .iter()
        .take(50)
        .chain(lines.last())
        .map(plain)
        .collect();
    let first = top.first()?;
    let by_start = TEXT.iter().find(|(start, _)| first.starts_with(start));
    let by_keyword = || {
        KEYWORDS
            .iter()
            .find(|(keyword, _)| top.iter().any(|line| line == keyword))
    };
    if let Some(&(_, what)) = by_start.or_else(by_keyword) {
        Some(what)
    } else if first == "dl" {
        Some(UCINET)
    } else if first.starts_with("graph ") && first.contains(", order ") {
        Some(
            "a listing from nauty's showg or listg; give stabsym the graph6 or sparse6 file that it shows",
        )
    } else {
        is_dreadnaut(&top).then_some("input for nauty's dreadnaut; `dretog` converts it to graph6")
    }
}
