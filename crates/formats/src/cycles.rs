//! Permutations in cycle notation, as GAP prints them: `(1,2,3)(4,5)`. The points are a graph's own
//! ids.
//!
//! A file holds one permutation on each line, or a list such as
//! `gens := Group([ (1,2), (1,2,3) ]);`, in which commas separate them. GAP breaks long lines
//! anywhere, so outside a list a line break between two cycles may or may not end a permutation. It
//! is taken to end one if the cycles so far are an automorphism.

use std::io::Read;
use std::path::Path;

use rustc_hash::FxHashMap;
use stabsym_base::error::{Error, Result};
use stabsym_base::graph::Vertex;
use stabsym_base::labels::{Label, Labels};
use stabsym_base::stop::Stop;

use super::lines::Lines;
use super::source;

/// The lengths of the lines that GAP breaks, at its usual width.
const BROKEN_LINE: std::ops::RangeInclusive<usize> = 60..=80;

/// Given the image of each vertex, says why that is no automorphism, if it is none.
pub type Flaw<'a> = &'a dyn Fn(&[usize]) -> Option<String>;

/// The cycles of the permutation that makes these `moves`, each from its smallest point, in the
/// order of those.
pub fn of_moves(moves: &[(Vertex, Vertex)]) -> Vec<Vec<Vertex>> {
    let mut images: FxHashMap<Vertex, Vertex> = moves.iter().copied().collect();
    let mut points: Vec<Vertex> = images.keys().copied().collect();
    points.sort_unstable();
    let mut cycles = Vec::new();
    for mut point in points {
        let mut cycle = Vec::new();
        while let Some(image) = images.remove(&point) {
            cycle.push(point);
            point = image;
        }
        if cycle.len() > 1 {
            cycles.push(cycle);
        }
    }
    cycles
}

/// A permutation as text.
pub fn notation(cycles: &[Vec<Label>]) -> String {
    let cycle = |points: &Vec<Label>| {
        let points: Vec<String> = points.iter().map(Label::to_string).collect();
        format!("({})", points.join(","))
    };
    cycles.iter().map(cycle).collect()
}

#[derive(Clone, Debug, PartialEq, Eq)]
enum Token {
    /// One of `()[],;`, or `=` for `:=`.
    Mark(char),
    Word(String),
    /// The end of a line of this length.
    LineEnd(usize),
}

fn ends_word(c: char) -> bool {
    c.is_whitespace() || "()[],;#\"".contains(c)
}

/// The first token of `text`, which starts with no space, and the text after it. The error is the
/// cause.
fn split_token(text: &str) -> Result<(Token, &str), String> {
    if let Some(rest) = text.strip_prefix(":=") {
        return Ok((Token::Mark('='), rest));
    }
    if text.starts_with('"') {
        let mut strings = serde_json::Deserializer::from_str(text).into_iter::<String>();
        let name = strings.next().and_then(Result::ok);
        let name = name.ok_or("a quoted name is not closed, or has a bad escape")?;
        return Ok((Token::Word(name), &text[strings.byte_offset()..]));
    }
    let word = text.split(ends_word).next().unwrap_or_default();
    let word = word.split(":=").next().unwrap_or_default();
    match text.chars().next() {
        Some(mark) if word.is_empty() => Ok((Token::Mark(mark), &text[mark.len_utf8()..])),
        _ => Ok((Token::Word(word.to_owned()), &text[word.len()..])),
    }
}

/// The tokens of a file, each with its line.
fn tokens(lines: &mut Lines) -> Result<Vec<(Token, u64)>> {
    let mut tokens = Vec::new();
    let mut joined = String::new();
    while lines.advance()? {
        let line = String::from_utf8_lossy(lines.text());
        let line = line.trim_end();
        if let Some(start) = line.strip_suffix('\\') {
            joined += start;
            continue;
        }
        joined += line;
        let mut rest = joined.trim_start();
        while !rest.is_empty() && !rest.starts_with('#') {
            let (token, after) = split_token(rest).map_err(|cause| lines.error(cause))?;
            tokens.push((token, lines.number()));
            rest = after.trim_start();
        }
        tokens.push((Token::LineEnd(line.len()), lines.number()));
        joined.clear();
    }
    if !joined.is_empty() {
        return Err(lines.error("the last line ends with a backslash; is the file cut short?"));
    }
    Ok(tokens)
}

/// A permutation that is being read.
struct Unfinished {
    images: Vec<usize>,
    is_listed: Vec<bool>,
    line: u64,
    /// Whether it is no automorphism at a line break, so that the next line must go on with it.
    is_broken: bool,
}

struct Parser<'a> {
    file: &'a str,
    n: usize,
    vertex_of: &'a dyn Fn(&str) -> Option<Vertex>,
    flaw: Flaw<'a>,
    tokens: std::iter::Peekable<std::vec::IntoIter<(Token, u64)>>,
    /// The marks that close the lists that are open, each with the line that opened it.
    open: Vec<(char, u64)>,
    current: Option<Unfinished>,
    permutations: Vec<Vec<usize>>,
    /// The line that ended the last permutation, if GAP could have broken it there.
    doubtful_end: Option<u64>,
}

impl Parser<'_> {
    fn error(&self, line: u64, cause: impl std::fmt::Display) -> Error {
        Error::input(self.file, Some(line), cause)
    }

    /// Takes the next token if it is `mark`.
    fn take_mark(&mut self, mark: char) -> bool {
        let next = self
            .tokens
            .next_if(|(token, _)| *token == Token::Mark(mark));
        next.is_some()
    }

    fn run(&mut self) -> Result<()> {
        while let Some((token, line)) = self.tokens.next() {
            match token {
                Token::Mark('(') => self.cycle(line)?,
                Token::Mark('[') => self.open.push((']', line)),
                Token::Mark(',' | ';') => self.finish()?,
                Token::Mark(mark) => {
                    self.finish()?;
                    if self.open.pop().map(|(closer, _)| closer) != Some(mark) {
                        return Err(self.error(line, format!("unexpected `{mark}`")));
                    }
                }
                Token::Word(_) if self.take_mark('=') => self.finish()?,
                Token::Word(word) if word == "Group" && self.take_mark('(') => {
                    self.open.push((')', line));
                }
                Token::Word(word) => {
                    let cause = format!("expected cycles such as (1,2)(3,4), but found `{word}`");
                    return Err(self.error(line, cause));
                }
                Token::LineEnd(length) if self.open.is_empty() => self.line_end(line, length)?,
                Token::LineEnd(_) => {}
            }
        }
        if let Some(&(closer, line)) = self.open.last() {
            return Err(self.error(line, format!("no `{closer}` closes this list")));
        }
        self.finish()
    }

    /// The points up to the end of a cycle that began on line `start`.
    fn points(&mut self, start: u64) -> Result<Vec<(Vertex, String, u64)>> {
        let mut points = Vec::new();
        loop {
            match self.tokens.next() {
                Some((Token::Mark(')'), _)) => return Ok(points),
                Some((Token::Mark(',') | Token::LineEnd(_), _)) => {}
                Some((Token::Word(id), line)) => {
                    let unknown = || self.error(line, format!("the graph has no vertex `{id}`"));
                    points.push(((self.vertex_of)(&id).ok_or_else(unknown)?, id, line));
                }
                _ => return Err(self.error(start, "no `)` closes this cycle")),
            }
        }
    }

    fn cycle(&mut self, start: u64) -> Result<()> {
        let points = self.points(start)?;
        let mut current = self.current.take().unwrap_or_else(|| Unfinished {
            images: (0..self.n).collect(),
            is_listed: vec![false; self.n],
            line: start,
            is_broken: false,
        });
        let images = points.iter().cycle().skip(1);
        for ((v, id, line), (image, ..)) in points.iter().zip(images) {
            if std::mem::replace(&mut current.is_listed[*v as usize], true) {
                if current.is_broken {
                    self.check(&current)?;
                }
                return Err(self.error(*line, format!("`{id}` stands twice in one permutation")));
            }
            current.images[*v as usize] = *image as usize;
        }
        self.current = Some(current);
        Ok(())
    }

    fn line_end(&mut self, line: u64, length: usize) -> Result<()> {
        let Some(current) = &mut self.current else {
            return Ok(());
        };
        current.is_broken = (self.flaw)(&current.images).is_some();
        if !current.is_broken {
            self.finish()?;
            self.doubtful_end = BROKEN_LINE.contains(&length).then_some(line);
        }
        Ok(())
    }

    fn check(&self, permutation: &Unfinished) -> Result<()> {
        let Some(flaw) = (self.flaw)(&permutation.images) else {
            return Ok(());
        };
        let cause = format!("this permutation is no automorphism: {flaw}");
        Err(self.error(permutation.line, cause))
    }

    fn finish(&mut self) -> Result<()> {
        let doubtful_end = self.doubtful_end.take();
        let Some(current) = self.current.take() else {
            return Ok(());
        };
        self.check(&current)?;
        if let (Some(line), Some(last)) = (doubtful_end, self.permutations.last())
            && (0..self.n).all(|v| last[v] == v || !current.is_listed[v])
        {
            log::warn!(
                "{}:{line}: the next line is read as another permutation; if it goes on with this one, put both in [ ]",
                self.file
            );
        }
        self.permutations.push(current.images);
        Ok(())
    }
}

/// Reads automorphisms of a graph of `n` vertices from `raw`, each as the image of every vertex.
pub fn parse(
    name: String,
    raw: Box<dyn Read + Send>,
    labels: &Labels,
    n: usize,
    flaw: Flaw,
) -> Result<Vec<Vec<usize>>> {
    let mut lines = Lines::new(name, raw)?;
    let mut parser = Parser {
        tokens: tokens(&mut lines)?.into_iter().peekable(),
        file: lines.name(),
        n,
        vertex_of: &labels.index(n),
        flaw,
        open: Vec::new(),
        current: None,
        permutations: Vec::new(),
        doubtful_end: None,
    };
    parser.run()?;
    if parser.permutations.is_empty() {
        let cause = "the file holds no permutation; the identity is written ()";
        return Err(Error::input(lines.name(), None, cause));
    }
    Ok(parser.permutations)
}

/// Reads a file of automorphisms, as [`parse`] does.
pub fn read(path: &Path, labels: &Labels, n: usize, flaw: Flaw) -> Result<Vec<Vec<usize>>> {
    let (name, raw) = source::open(path, &Stop::default())?;
    parse(name, raw, labels, n, flaw)
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Reads permutations of 1 to 4, of which the even ones count as automorphisms.
    fn parsed(text: &'static str) -> Result<Vec<Vec<usize>>, String> {
        let flaw = |images: &[usize]| {
            let pairs = (0..4).flat_map(|j| (0..j).map(move |i| (i, j)));
            let inversions = pairs.filter(|&(i, j)| images[i] > images[j]).count();
            (inversions % 2 == 1).then(|| "it is odd".to_owned())
        };
        let raw = Box::new(text.as_bytes());
        parse("f".into(), raw, &Labels::From(1), 4, &flaw).map_err(|error| error.to_string())
    }

    #[test]
    fn every_layout_of_gap_is_read() {
        for text in [
            "(1,2)(3,4)\n(1,2,3)",
            "# two of them\r\n(1 2) (3 4)\r\n\r\n(1 2 3)(4) # the second\r\n",
            "(1,2)\n(3,4)\n(1,\n2,3)\n",
            "(1,2)(3,4), (1,2,3)",
            "[ ( 1, 2)\n    ( 3, 4), \n  (1,2,3) ]",
            "Group([ (1,2)(3,\\\n4), (1,2,3) ])",
            "g:=Group( (1,2)(3,4), (\"1\",2,3) );;",
        ] {
            let expected = vec![vec![1, 0, 3, 2], vec![1, 2, 0, 3]];
            assert_eq!(parsed(text), Ok(expected), "{text}");
        }
        assert_eq!(parsed("Group(())"), Ok(vec![vec![0, 1, 2, 3]]));
    }

    #[test]
    fn faults_are_named_with_their_lines() {
        for (text, message) in [
            (
                "(1,2,3)\n(1,2)\n(1,2,3)",
                "f:2: this permutation is no automorphism: it is odd",
            ),
            (
                "[ (1,2), (3,4) ]",
                "f:1: this permutation is no automorphism: it is odd",
            ),
            ("\n(1,2)(2,3)", "f:2: `2` stands twice in one permutation"),
            ("(0,1,2)", "f:1: the graph has no vertex `0`"),
            ("(1,2,3", "f:1: no `)` closes this cycle"),
            ("[ (1,2,3),\n", "f:1: no `]` closes this list"),
            ("(1,2,3))", "f:1: unexpected `)`"),
            (
                "[2,1,4,3]",
                "f:1: expected cycles such as (1,2)(3,4), but found `2`",
            ),
            (
                "# none",
                "f: the file holds no permutation; the identity is written ()",
            ),
        ] {
            assert_eq!(parsed(text), Err(message.to_owned()));
        }
    }

    #[test]
    fn cycles_start_at_their_smallest_points() {
        let moves = [(5, 4), (3, 0), (4, 5), (2, 3), (0, 2)];
        assert_eq!(of_moves(&moves), [vec![0, 2, 3], vec![4, 5]]);
    }
}
