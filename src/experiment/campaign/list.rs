//! A test set: its list of graphs, and the known values beside it.

use std::path::{Path, PathBuf};

use rustc_hash::FxHashMap;

use crate::error::{Error, Result};
use crate::experiment::paper;
use crate::formats;
use crate::formats::test_list::{self, Known};

/// One graph of a list.
pub struct Entry {
    /// Its name in results.
    pub name: String,
    /// Where the list says it is, unless the list is built in.
    pub path: Option<PathBuf>,
}

/// A test set.
pub struct List {
    /// Its graphs, each once.
    pub entries: Vec<Entry>,
    /// The known values, by name.
    pub known: FxHashMap<String, Known>,
}

fn entries(file: &Path, text: &str, folder: Option<&Path>) -> Result<Vec<Entry>> {
    let (mut entries, mut seen) = (Vec::new(), FxHashMap::default());
    for (written, line) in text
        .lines()
        .zip(1..)
        .filter_map(|(text, line)| Some((test_list::entry(text)?, line)))
    {
        let found = folder.is_some_and(|folder| folder.join(written).exists());
        // A list from Windows has backslashes between its folders.
        let written = if found {
            written
        } else {
            &written.replace('\\', "/")
        };
        let path = folder.map(|folder| folder.join(written));
        let name = test_list::instance_name(written).to_owned();
        match seen.insert(name.clone(), (path.clone(), line)) {
            None => entries.push(Entry { name, path }),
            Some((other, _)) if other == path => {}
            Some((_, first)) => {
                let cause = format!(
                    "the graph of line {first} is called {name} too; results need different names"
                );
                return Err(Error::input(file.display(), Some(line), cause));
            }
        }
    }
    if entries.is_empty() {
        Err(Error::input(
            file.display(),
            None,
            "the list names no graph",
        ))
    } else {
        Ok(entries)
    }
}

fn values(file: &Path, text: &str) -> Result<FxHashMap<String, Known>> {
    let mut values = FxHashMap::default();
    for (text, line) in text.lines().zip(1..) {
        let known = test_list::known(text)
            .map_err(|cause| Error::input(file.display(), Some(line), cause))?;
        values
            .extend(known.map(|(name, known)| (test_list::instance_name(name).to_owned(), known)));
    }
    Ok(values)
}

/// Reads the list at `path`, and the `.solu` file of the same name. `paper` is built in.
pub fn read(path: &Path) -> Result<List> {
    if !path.is_file() && matches!(path.to_str(), Some("paper" | "paper.test")) {
        return Ok(List {
            entries: entries(path, paper::LIST, None)?,
            known: values(path, paper::VALUES)?,
        });
    }
    let (entries, solu) = (
        entries(path, &formats::read_text(path)?, path.parent())?,
        path.with_extension("solu"),
    );
    let known = if solu.exists() {
        values(&solu, &formats::read_text(&solu)?)?
    } else {
        FxHashMap::default()
    };
    Ok(List { entries, known })
}
