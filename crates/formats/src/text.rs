//! Text files other than graphs, in any of the encodings and packings that graph files may have.

use std::path::Path;

use stabsym_base::error::Result;

use super::fields;
use super::lines::Lines;

const MAX_SMALL_FILE: usize = 64 << 20;

/// Calls `visit` with each line of a text file. Its error is the cause, in words.
pub fn for_each_line(path: &Path, mut visit: impl FnMut(&str) -> Result<(), String>) -> Result<()> {
    let mut lines = Lines::open(path)?;
    while lines.advance()? {
        visit(&fields::text(lines.text())).map_err(|cause| lines.error(cause))?;
    }
    Ok(())
}

/// A small text file, with plain line ends.
pub fn read_text(path: &Path) -> Result<String> {
    let mut text = String::new();
    for_each_line(path, |line| {
        text.extend([line, "\n"]);
        if text.len() > MAX_SMALL_FILE {
            return Err("the file is larger than the limit of 64 MiB".into());
        }
        Ok(())
    })?;
    Ok(text)
}
