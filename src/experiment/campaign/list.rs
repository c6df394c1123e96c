//! A test set: its list of graphs, and the known values beside it.

use std::path::{Path, PathBuf};

use rustc_hash::FxHashMap;
use stabsym_base::error::{Error, Result};
use stabsym_base::graph::families::Family;
use stabsym_formats as formats;
use stabsym_formats::test_list::{self, Known};

use crate::experiment::paper;

/// Starts a line that names a family and its arguments, in place of a file.
const GENERATE: &str = "generate ";

/// Where a list says that a graph is.
#[derive(Clone)]
pub enum Source {
    /// Nowhere: the list is built in, and has only names.
    Name,
    /// In this file, which need not exist.
    File(PathBuf),
    /// It is to be generated.
    Generated(Family),
}

/// One graph of a list.
pub struct Entry {
    /// Its name in results.
    pub name: String,
    /// Where it is.
    pub source: Source,
}

/// A test set.
pub struct List {
    /// Its graphs, each once.
    pub entries: Vec<Entry>,
    /// The known values, by name.
    pub known: FxHashMap<String, Known>,
}

/// The graph on a line of a list in `folder`. The error is the cause, in words.
fn entry(written: &str, folder: Option<&Path>) -> Result<Entry, String> {
    let exists = folder.is_some_and(|folder| folder.join(written).exists());
    let has_file_suffix = test_list::instance_name(written) != written;
    if let Some(arguments) = written.strip_prefix(GENERATE)
        && !exists
        && !has_file_suffix
    {
        let family: Family = arguments.parse()?;
        return Ok(Entry {
            name: family.to_string().replace(' ', "-"),
            source: Source::Generated(family),
        });
    }
    // A list from Windows has backslashes between its folders.
    let path = if exists {
        written.to_owned()
    } else {
        written.replace('\\', "/")
    };
    Ok(Entry {
        name: test_list::instance_name(&path).to_owned(),
        source: folder.map_or(Source::Name, |folder| Source::File(folder.join(&path))),
    })
}

impl Source {
    fn path(&self) -> Option<&Path> {
        match self {
            Self::File(path) => Some(path),
            Self::Name | Self::Generated(_) => None,
        }
    }
}

fn entries(file: &Path, text: &str, folder: Option<&Path>) -> Result<Vec<Entry>> {
    let mut entries = Vec::new();
    let mut seen: FxHashMap<String, (Source, _)> = FxHashMap::default();
    for (text, line) in text.lines().zip(1..) {
        let Some(written) = test_list::entry(text) else {
            continue;
        };
        let refuse = |cause: String| Error::input(file.display(), Some(line), cause);
        let entry = entry(written, folder).map_err(refuse)?;
        match seen.insert(entry.name.clone(), (entry.source.clone(), line)) {
            None => entries.push(entry),
            Some((other, _)) if other.path() == entry.source.path() => {}
            Some((_, first)) => {
                return Err(refuse(format!(
                    "the graph of line {first} is called {} too; results need different names",
                    entry.name
                )));
            }
        }
    }
    if entries.is_empty() {
        return Err(Error::input(
            file.display(),
            None,
            "the list names no graph",
        ));
    }
    Ok(entries)
}

fn values(file: &Path, text: &str) -> Result<FxHashMap<String, Known>> {
    let mut values = FxHashMap::default();
    for (text, line) in text.lines().zip(1..) {
        let known = test_list::known(text)
            .map_err(|cause| Error::input(file.display(), Some(line), cause))?;
        if let Some((name, known)) = known {
            values.insert(test_list::instance_name(name).to_owned(), known);
        }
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
    let entries = entries(path, &formats::read_text(path)?, path.parent())?;
    let solu = path.with_extension("solu");
    let known = if solu.exists() {
        values(&solu, &formats::read_text(&solu)?)?
    } else {
        FxHashMap::default()
    };
    Ok(List { entries, known })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_graph_for_the_findings_can_be_had_and_has_its_optimum() {
        let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("testsets/findings.test");
        let list = read(&path).unwrap();
        assert_eq!(list.entries.len(), list.known.len());
        for Entry { name, source } in &list.entries {
            assert!(list.known[name].proven, "{name}");
            match source {
                Source::Generated(family) => assert!(family.graph().is_ok(), "{name}"),
                _ => assert!(paper::instance(name).is_some(), "{name}"),
            }
        }
    }
}
