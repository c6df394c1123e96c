//! The one graph in a zip or tar archive. It is unpacked into memory, and nothing is written to the disk.

use std::io::{self, Cursor, Read};

use super::foreign;
use crate::memory;

const MAX_SIZE: u64 = 1 << 30;
/// An error lists so many files.
const LISTED_FILES: usize = 5;
/// How the names of files that come with a graph start, in lower case. KONECT has the last two.
const COMPANIONS: [&str; 7] = [
    ".", "readme", "license", "licence", "copying", "meta.", "ent.",
];

fn too_large() -> io::Error {
    io::Error::other("the archive or its file is larger than the limit of 1 GiB; unpack it first")
}

fn damaged(kind: &str, error: impl std::fmt::Display) -> io::Error {
    io::Error::other(format!(
        "the {kind} archive is cut short, damaged or locked ({error})"
    ))
}

/// All of `stream`, which says that it has `size` bytes.
fn content(stream: impl Read, size: u64) -> io::Result<Vec<u8>> {
    if size > MAX_SIZE {
        return Err(too_large());
    }
    let mut bytes = Vec::new();
    let mut limited = stream.take(MAX_SIZE);
    memory::try_reserve(&mut bytes, size as usize).map_err(io::Error::other)?;
    limited.read_to_end(&mut bytes)?;
    if limited.into_inner().read(&mut [0])? > 0 {
        return Err(too_large());
    }
    Ok(bytes)
}

/// Whether the file at `path` may be the graph.
fn is_candidate(path: &str) -> bool {
    let name = path
        .rsplit(['/', '\\'])
        .next()
        .unwrap_or(path)
        .to_lowercase();
    !name.is_empty() && !COMPANIONS.iter().any(|start| name.starts_with(start))
}

/// The error for an archive that has not one candidate, but these.
fn not_one(kind: &str, names: &[String]) -> io::Error {
    let listed = names[..names.len().min(LISTED_FILES)].join(", ");
    let more = if names.len() > LISTED_FILES {
        ", ..."
    } else {
        ""
    };
    io::Error::other(match names {
        [] => format!("this {kind} archive holds no graph"),
        _ => format!(
            "this {kind} archive holds several files ({listed}{more}); unpack it, and name the graph"
        ),
    })
}

/// What a zip archive with these files is, if it is a document.
fn document(names: &[String]) -> Option<&'static str> {
    let has = |start: &str| names.iter().any(|name| name.starts_with(start));
    if has("xl/") || has("content.xml") || has("Index/Document.iwa") {
        Some(foreign::WORKBOOK)
    } else if has("word/") || has("ppt/") {
        Some("an Office document, not a graph")
    } else {
        names
            .iter()
            .any(|name| name.ends_with(".npy"))
            .then_some(foreign::NUMPY)
    }
}

/// The content of the graph in a zip archive.
pub fn from_zip(stream: impl Read) -> io::Result<Vec<u8>> {
    let damaged = |error| damaged("zip", error);
    // The list of files is at the end.
    let mut archive = zip::ZipArchive::new(Cursor::new(content(stream, 0)?)).map_err(damaged)?;
    let names = archive.file_names().map(|name| name.map(String::from));
    let names: Vec<String> = names.collect::<Result<_, _>>().map_err(damaged)?;
    if let Some(what) = document(&names) {
        return Err(io::Error::other(format!("this is {what}")));
    }
    let candidates: Vec<String> = names
        .into_iter()
        .filter(|name| is_candidate(name))
        .collect();
    let [name] = &candidates[..] else {
        return Err(not_one("zip", &candidates));
    };
    let file = archive.by_name(name).map_err(damaged)?;
    let size = file.size();
    content(file, size)
}

/// The content of the graph in a tar archive.
pub fn from_tar(stream: impl Read) -> io::Result<Vec<u8>> {
    let damaged = |error| damaged("tar", error);
    let mut archive = tar::Archive::new(stream.take(2 * MAX_SIZE));
    let mut candidates = Vec::new();
    let mut graph = Vec::new();
    for entry in archive.entries().map_err(damaged)? {
        let entry = entry.map_err(damaged)?;
        let name = String::from_utf8_lossy(&entry.path_bytes()).into_owned();
        let size = entry.size();
        if size > MAX_SIZE {
            return Err(too_large());
        } else if !entry.header().entry_type().is_file() || !is_candidate(&name) {
            continue;
        }
        candidates.push(name);
        match candidates.len() {
            1 => graph = content(entry, size)?,
            ..=LISTED_FILES => {}
            _ => break,
        }
    }
    if candidates.len() != 1 {
        return Err(not_one("tar", &candidates));
    }
    // The checksum of a packed archive is at its very end.
    let mut rest = archive.into_inner();
    io::copy(&mut rest, &mut io::sink())?;
    if rest.limit() == 0 {
        return Err(too_large());
    }
    Ok(graph)
}
