//! A file as rows of cells, and its first rows, from which its layout is told.

use stabsym_base::error::Result;

use super::cells::{Quotes, Row, Separator, Splitter, attributes_start};
use super::comments::{Comments, Verdict};
use super::header::is_graphs_jl;
use super::separator::{self, DECIDING_ROWS};
use crate::builder::Builder;
use crate::fields::{CUT_SHORT, is_blank, is_comment, quoted};
use crate::lines::{Lines, split_head};

/// The most lines in a sample. They must also fit into the head of the file.
const SAMPLE_LINES: usize = 10_000;
/// The most lines that a quoted cell may span.
const LONGEST_CELL: u64 = 100;
/// NetworkX opens its adjacency lists with three comments: the program, the time and the graph's name.
pub const NETWORKX_COMMENTS: u64 = 3;

/// What a line holds.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Content {
    /// Nothing but separators.
    Blank,
    /// A comment.
    Comment,
    /// A row, which starts on this line.
    Row(u64),
}

/// How the lines of one file become rows.
pub struct Dialect {
    /// Splits a line.
    pub splitter: Splitter,
    comments: Comments,
    /// Whether the file opens as NetworkX's adjacency lists do. They have no other comments.
    pub from_networkx: bool,
    /// Whether the user or the file said what the delimiter is.
    pub is_given: bool,
}

/// A row of the sample.
#[derive(Default)]
pub struct SampleRow {
    /// Its cells.
    pub cells: Row,
    /// Its line.
    pub line: u64,
    /// Whether an empty line or a comment stands right above it.
    pub after_gap: bool,
    /// Whether it ends in NetworkX's attributes.
    pub has_attributes: bool,
}

/// The first rows of a file.
pub struct Sample {
    /// How they were split.
    pub dialect: Dialect,
    /// The rows.
    pub rows: Vec<SampleRow>,
    /// The comments among them, each with its line.
    pub comments: Vec<(u64, Vec<u8>)>,
    /// The last lines that hold rows, as they are.
    pub last_lines: Vec<Vec<u8>>,
    /// Whether these are all rows of the file.
    pub complete: bool,
}

/// Whether `lines` open as those of NetworkX's `write_adjlist` and `write_multiline_adjlist` do.
pub fn is_from_networkx(lines: &[&[u8]]) -> bool {
    matches!(lines, [[b'#', ..], time, [b'#', ..], ..] if time.starts_with(b"# GMT "))
}

/// The delimiter that `line` declares, if it is Excel's `sep=;`.
fn declared_delimiter(line: &[u8]) -> Option<u8> {
    let (start, rest) = line
        .strip_prefix(b"\"")
        .unwrap_or(line)
        .split_at_checked(5)?;
    (start[..4].eq_ignore_ascii_case(b"sep=") && is_blank(rest)).then_some(start[4])
}

impl Dialect {
    fn detect(lines: &[&[u8]], delimiter: Option<u8>) -> Self {
        let from_networkx = is_from_networkx(lines);
        let declared = lines.first().and_then(|line| declared_delimiter(line));
        let given = delimiter.or(declared);
        let skipped = if from_networkx {
            NETWORKX_COMMENTS as usize
        } else {
            usize::from(declared.is_some())
        };
        let filled = lines[skipped..].iter().filter(|line| !is_blank(line));
        let (marked, plain): (Vec<&[u8]>, Vec<&[u8]>) =
            filled.partition(|line| is_comment(line) && !from_networkx);
        let delimiter = match given {
            None if from_networkx => separator::of_adjacency_list(&plain),
            given => given,
        };
        let splitter =
            separator::detect(if plain.is_empty() { &marked } else { &plain }, delimiter);
        Self {
            splitter,
            comments: Comments::learn(splitter, &plain, &marked),
            from_networkx,
            is_given: given.is_some(),
        }
    }

    fn is_comment(&self, lines: &Lines, builder: &mut Builder) -> bool {
        if self.from_networkx {
            return lines.number() <= NETWORKX_COMMENTS;
        }
        if !is_comment(lines.text()) {
            return false;
        }
        let verdict = self.comments.judge(lines.text());
        let warning = match verdict {
            Verdict::Comment => return true,
            Verdict::Row => return false,
            Verdict::DoubtfulComment => {
                "skipped as a comment, though it looks like a row; quotes around its first name make it one"
            }
            Verdict::DoubtfulRow => {
                "read as a row, though it starts like a comment; a blank after the mark makes it one"
            }
        };
        builder.warn(warning, lines.number());
        verdict == Verdict::DoubtfulComment
    }

    /// Adds the following lines to the current one, until its quote is closed.
    #[cold]
    fn join(&self, lines: &mut Lines, row: &mut Row) -> Result<()> {
        let start = lines.number();
        let mut joined = lines.text().to_vec();
        while lines.number() <= start + LONGEST_CELL && lines.advance()? {
            joined.push(b'\n');
            joined.extend(lines.text());
            match self.splitter.split(&joined, row) {
                Quotes::Closed => return Ok(()),
                Quotes::Stray => break,
                Quotes::Open => {}
            }
        }
        Err(lines.error_at(start, format!("a quote is never closed{CUT_SHORT}")))
    }

    /// Moves to the next line, and splits it into `row` if it holds one. `builder` takes the warnings.
    #[inline]
    pub fn advance(
        &self,
        lines: &mut Lines,
        row: &mut Row,
        builder: &mut Builder,
    ) -> Result<Option<Content>> {
        if !lines.advance()? {
            return Ok(None);
        } else if is_blank(lines.text())
            || (lines.number() == 1 && declared_delimiter(lines.text()).is_some())
        {
            return Ok(Some(Content::Blank));
        } else if self.is_comment(lines, builder) {
            return Ok(Some(Content::Comment));
        } else if lines.text().contains(&0) {
            let line = quoted(lines.text());
            return Err(lines.error(format!("{line} holds binary data; is the file damaged?")));
        }
        let start = lines.number();
        let quotes = self.splitter.split(lines.text(), row);
        if quotes == Quotes::Open && self.splitter.is_delimited() && !self.splitter.attributes {
            self.join(lines, row)?;
        }
        if row.len() > 2 && self.splitter.separator == Separator::Blanks && !self.from_networkx {
            let remark = row.iter().skip(2).position(|cell| cell == b"#");
            row.truncate(remark.map_or(row.len(), |at| at + 2));
        }
        Ok(Some(if row.is_empty() {
            Content::Blank
        } else {
            Content::Row(start)
        }))
    }

    /// Moves to the next row, and returns its line.
    pub fn next_row(
        &self,
        lines: &mut Lines,
        row: &mut Row,
        builder: &mut Builder,
    ) -> Result<Option<u64>> {
        while let Some(content) = self.advance(lines, row, builder)? {
            if let Content::Row(line) = content {
                return Ok(Some(line));
            }
        }
        Ok(None)
    }
}

impl Sample {
    /// Looks at the first rows of `lines`, without consuming them.
    pub fn of(lines: &mut Lines, delimiter: Option<u8>) -> Result<Self> {
        let (head, at_end) = lines.head()?;
        let mut first_lines = split_head(head, at_end);
        let complete = at_end && first_lines.len() <= SAMPLE_LINES;
        first_lines.truncate(SAMPLE_LINES);
        let holds_row = |line: &&&[u8]| !is_blank(line) && !is_comment(line);
        let last_lines = first_lines
            .iter()
            .rev()
            .filter(holds_row)
            .take(DECIDING_ROWS);
        let mut sample = Self {
            dialect: Dialect::detect(&first_lines, delimiter),
            rows: Vec::new(),
            comments: Vec::new(),
            last_lines: last_lines.map(|line| line.to_vec()).collect(),
            complete,
        };
        let text = first_lines.join(&b'\n');
        sample.collect(&mut lines.over(text))?;
        Ok(sample)
    }

    /// Whether the file says that its edges have directions: by its arrows, in a comment, or in a cell as Gephi does.
    pub fn is_directed(&self) -> bool {
        let says_so = |words: &[u8]| {
            let mut words = words.split(|byte| !byte.is_ascii_alphabetic());
            words.any(|word| word.eq_ignore_ascii_case(b"directed") || word == b"asym")
        };
        let mut further_cells = self
            .rows
            .iter()
            .take(2)
            .flat_map(|row| row.cells.iter().skip(2));
        matches!(
            self.dialect.splitter.arrow(),
            Some("-->" | "->" | "=>" | "\u{2192}")
        ) || self.comments.iter().any(|(_, comment)| says_so(comment))
            || further_cells.any(|cell| cell.eq_ignore_ascii_case(b"directed"))
            || self
                .rows
                .first()
                .is_some_and(|row| is_graphs_jl(&row.cells) && &row.cells[2] == b"d")
    }

    fn collect(&mut self, lines: &mut Lines) -> Result<()> {
        let mut row = Row::new();
        let mut after_gap = false;
        // The reader meets these lines again, and warns then.
        let mut unheard = Builder::default();
        loop {
            let content = match self.dialect.advance(lines, &mut row, &mut unheard) {
                Ok(Some(content)) => content,
                Err(error) if self.complete => return Err(error),
                // A quoted cell may go on past the sample.
                Ok(None) | Err(_) => return Ok(()),
            };
            match content {
                Content::Blank => {}
                Content::Comment => self.comments.push((lines.number(), lines.text().to_vec())),
                Content::Row(line) => self.rows.push(SampleRow {
                    cells: row.iter().collect(),
                    line,
                    after_gap,
                    has_attributes: attributes_start(lines.text()).is_some(),
                }),
            }
            after_gap = !matches!(content, Content::Row(_));
        }
    }
}
