//! A file in a format that ignores line ends, held in memory as one text.

use std::cell::Cell;
use std::fmt::Display;

use stabsym_base::error::{Error, Result};
use stabsym_base::memory;
use stabsym_base::stop::Stop;

use crate::fields::text;
use crate::lines::Lines;

const MAX_SIZE: usize = 512 << 20;
/// The most levels of brackets or elements within each other.
const MAX_DEPTH: usize = 100;

/// The text of a file, with plain line ends.
pub struct Document {
    name: String,
    /// The text.
    pub text: String,
    /// The offset whose line was last asked for, and that line. The next count starts from there.
    last: Cell<(usize, u64)>,
    /// What ends the parsing early.
    pub stop: Stop,
}

/// Refuses nesting that is too deep. The error is the cause, in words.
pub fn check_depth(depth: usize) -> Result<(), String> {
    if depth > MAX_DEPTH {
        return Err(format!(
            "the file is nested deeper than the limit of {MAX_DEPTH} levels"
        ));
    }
    Ok(())
}

impl Document {
    /// The `text` of the file `name`.
    pub fn new(name: &str, text: String) -> Self {
        Self {
            name: name.into(),
            text,
            last: Cell::new((0, 1)),
            stop: Stop::default(),
        }
    }

    /// Reads all of `lines`.
    pub fn read(lines: &mut Lines) -> Result<Self> {
        let bytes = Self::read_bytes(lines)?;
        Ok(Self::of_bytes(lines, bytes))
    }

    /// All of `lines`, not yet decoded.
    pub fn read_bytes(lines: &mut Lines) -> Result<Vec<u8>> {
        let mut bytes = Vec::new();
        while lines.advance()? {
            let length = lines.text().len() + 1;
            if bytes.len() + length > MAX_SIZE {
                return Err(lines.error(
                    "the unpacked file is larger than the limit of 512 MiB for its format; an edge list or DIMACS may be larger",
                ));
            }
            memory::try_reserve(&mut bytes, length)
                .map_err(|_| lines.error("out of memory for the file"))?;
            bytes.extend(lines.text());
            bytes.push(b'\n');
        }
        Ok(bytes)
    }

    /// The `bytes` of `lines`, as UTF-8 if they are, and else as Windows-1252.
    pub fn of_bytes(lines: &Lines, bytes: Vec<u8>) -> Self {
        let text =
            String::from_utf8(bytes).unwrap_or_else(|error| text(error.as_bytes()).into_owned());
        Self {
            stop: lines.stop().clone(),
            ..Self::new(lines.name(), text)
        }
    }

    /// Another `text` for the same file.
    pub fn translated(&self, text: String) -> Self {
        Self {
            stop: self.stop.clone(),
            ..Self::new(&self.name, text)
        }
    }

    /// The name of the file.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The line of the byte at `place`.
    pub fn line(&self, place: usize) -> u64 {
        let place = place.min(self.text.len().saturating_sub(1));
        let (last_place, last_line) = self.last.get();
        let between = &self.text.as_bytes()[place.min(last_place)..place.max(last_place)];
        let ends = memchr::memchr_iter(b'\n', between).count() as u64;
        let line = if place < last_place {
            last_line - ends
        } else {
            last_line + ends
        };
        self.last.set((place, line));
        line
    }

    /// An error at the byte at `place`.
    pub fn error(&self, place: usize, cause: impl Display) -> Error {
        Error::input(&self.name, Some(self.line(place)), cause)
    }
}
