//! A stream as numbered lines, with any line ends, in bounded memory.

use std::fmt::Display;
use std::io::{ErrorKind, Read};
use std::ops::Range;
use std::path::Path;

use stabsym_base::error::{Error, Result};
use stabsym_base::stop::Stop;

use super::fields::CUT_SHORT;
use super::source;

const MAX_LINE: usize = 512 << 20;
const MAX_UNPACKED: u64 = 32 << 30;
/// The bytes at the start of a file that decide its format.
const HEAD: usize = 1 << 20;
const BOM: &[u8] = b"\xef\xbb\xbf";

/// A cursor over the lines of a file.
pub struct Lines {
    name: String,
    stream: Box<dyn Read + Send>,
    buffer: Vec<u8>,
    /// The part of `buffer` that is read but not yet handed out.
    pending: Range<usize>,
    line: Range<usize>,
    number: u64,
    total: u64,
    exhausted: bool,
    stop: Stop,
    /// Warnings about the choice of this file in an archive.
    pub archive_warnings: Vec<String>,
}

impl Lines {
    /// Opens a path, or standard input for `-`.
    pub fn open(path: &Path) -> Result<Self> {
        Self::open_within(path, &Stop::default())
    }

    /// As [`Self::open`], for lines that end in an error once `stop` fires.
    pub fn open_within(path: &Path, stop: &Stop) -> Result<Self> {
        let (name, raw) = source::open(path, stop)?;
        Self::within(name, raw, stop)
    }

    /// Unpacks and decodes `raw`, and stands before its first line.
    pub fn new(name: String, raw: Box<dyn Read + Send>) -> Result<Self> {
        Self::within(name, raw, &Stop::default())
    }

    fn within(name: String, raw: Box<dyn Read + Send>, stop: &Stop) -> Result<Self> {
        let (stream, warnings) =
            source::plain(raw, stop).map_err(|error| Error::input(&name, None, error))?;
        let named = |warning| format!("{name}: {warning}");
        let archive_warnings = warnings.into_iter().map(named).collect();
        let buffer = vec![0; 4096];
        let mut lines = Self {
            name,
            stream,
            buffer,
            pending: 0..0,
            line: 0..0,
            number: 0,
            total: 0,
            exhausted: false,
            stop: stop.clone(),
            archive_warnings,
        };
        while lines.head()?.0.starts_with(BOM) {
            lines.pending.start += BOM.len();
        }
        Ok(lines)
    }

    /// A cursor over `text`, which is a copy of the lines that come next in this file.
    pub fn over(&self, text: Vec<u8>) -> Self {
        Self {
            name: self.name.clone(),
            stream: Box::new(std::io::empty()),
            pending: 0..text.len(),
            buffer: text,
            line: 0..0,
            number: self.number,
            total: 0,
            exhausted: true,
            stop: self.stop.clone(),
            archive_warnings: Vec::new(),
        }
    }

    /// The limits of the reading.
    pub fn stop(&self) -> &Stop {
        &self.stop
    }

    /// The name of the file.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The number of the current line, from 1.
    pub fn number(&self) -> u64 {
        self.number
    }

    /// The current line, without its end.
    #[inline]
    pub fn text(&self) -> &[u8] {
        &self.buffer[self.line.clone()]
    }

    /// An error at the current line.
    pub fn error(&self, cause: impl Display) -> Error {
        self.error_at(self.number, cause)
    }

    /// An error at line `number`. The cause keeps `CUT_SHORT` only if the file ends within the current line.
    pub fn error_at(&self, number: u64, cause: impl Display) -> Error {
        let cause = cause.to_string();
        let lacks_line_end = self.exhausted && self.line.end == self.pending.end;
        let without_question = cause.strip_suffix(CUT_SHORT).filter(|_| !lacks_line_end);
        Error::input(
            &self.name,
            Some(number.max(1)),
            without_question.unwrap_or(&cause),
        )
    }

    /// A warning about line `number`.
    pub fn warning_at(&self, number: u64, text: impl Display) -> String {
        format!("{}:{number}: {text}", self.name)
    }

    /// The next megabyte or so, without consuming it, and whether the file ends there.
    pub fn head(&mut self) -> Result<(&[u8], bool)> {
        while self.pending.len() < HEAD && self.fill()? {}
        Ok((&self.buffer[self.pending.clone()], self.exhausted))
    }

    /// Moves to the next line; `false` at the end of the file.
    #[inline]
    pub fn advance(&mut self) -> Result<bool> {
        let mut searched = 0;
        loop {
            let rest = &self.buffer[self.pending.clone()];
            match memchr::memchr2(b'\n', b'\r', &rest[searched..]).map(|at| searched + at) {
                // A CR at the very end may be half of a CRLF.
                Some(at) if rest[at] == b'\n' || at + 1 < rest.len() || self.exhausted => {
                    let end = if rest[at] == b'\r' && rest.get(at + 1) == Some(&b'\n') {
                        2
                    } else {
                        1
                    };
                    return Ok(self.take(at, end));
                }
                None if self.exhausted => return Ok(!rest.is_empty() && self.take(rest.len(), 0)),
                found => searched = found.unwrap_or(rest.len()),
            }
            self.fill()?;
        }
    }

    #[inline]
    fn take(&mut self, length: usize, end: usize) -> bool {
        self.line = self.pending.start..self.pending.start + length;
        self.pending.start += length + end;
        self.number += 1;
        true
    }

    /// Undoes the last `advance`.
    pub fn step_back(&mut self) {
        self.pending.start = self.line.start;
        self.number -= 1;
    }

    /// The next `count` bytes as they are, or `None` if the file ends first.
    pub fn bytes(&mut self, count: usize) -> Result<Option<&[u8]>> {
        while self.pending.len() < count {
            if !self.fill()? {
                return Ok(None);
            }
        }
        self.pending.start += count;
        Ok(Some(
            &self.buffer[self.pending.start - count..self.pending.start],
        ))
    }

    #[cold]
    fn fill(&mut self) -> Result<bool> {
        if self.exhausted {
            return Ok(false);
        }
        if self.pending.start > 0 {
            self.buffer.copy_within(self.pending.clone(), 0);
            self.pending = 0..self.pending.len();
            self.line = 0..0;
        }
        if self.pending.end == self.buffer.len() {
            if self.buffer.len() >= MAX_LINE {
                return Err(self.error_at(
                    self.number + 1,
                    "the line is longer than the limit of 512 MiB",
                ));
            }
            self.buffer.resize(2 * self.buffer.len(), 0);
        }
        let count = loop {
            match self.stream.read(&mut self.buffer[self.pending.end..]) {
                Err(error) if error.kind() == ErrorKind::Interrupted => {}
                Err(error) => {
                    let ahead =
                        memchr::memchr_iter(b'\n', &self.buffer[self.pending.clone()]).count();
                    return Err(self.error_at(self.number + ahead as u64 + 1, error));
                }
                Ok(count) => break count,
            }
        };
        self.pending.end += count;
        self.total += count as u64;
        if self.total > MAX_UNPACKED {
            return Err(self.error("the unpacked file is larger than the limit of 32 GiB"));
        }
        self.exhausted = count == 0;
        Ok(count > 0)
    }
}

/// The lines in what [`Lines::head`] returned. An unfinished last line is left out, unless it is over half of `head`.
pub fn split_head(head: &[u8], complete: bool) -> Vec<&[u8]> {
    let (mut lines, mut rest) = (Vec::new(), head);
    while let Some(at) = memchr::memchr2(b'\n', b'\r', rest) {
        lines.push(&rest[..at]);
        rest = rest[at..].strip_prefix(b"\r\n").unwrap_or(&rest[at + 1..]);
    }
    if !rest.is_empty() && (complete || 2 * rest.len() > head.len()) {
        lines.push(rest);
    }
    lines
}
