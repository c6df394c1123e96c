//! The one graph in a zip or tar archive. It is unpacked into memory, and nothing is written to the disk.
//!
//! The graph is the file whose name is likeliest to be a graph's. A tie is an error, and a warning
//! names the other files that could be graphs.

use std::io::{self, Cursor, Read};

use stabsym_base::memory;
use stabsym_base::stop::Stop;

use super::foreign;
use super::stoppable::Stoppable;

const MAX_SIZE: u64 = 1 << 30;
/// A message lists so many files.
const LISTED_FILES: usize = 5;
/// The extensions that only graph files have.
const GRAPH_EXTENSIONS: &str = "col clq mis dimacs gr graph metis mtx g6 s6 d6 edges edgelist \
    adjlist ncol lgl lad sif graphml gexf gml dot gv net paj tgf gdf";
/// How the names of the files that describe any archive start.
const BOILERPLATE: &str = "readme license licence copying";
/// The names, without an extension, of other texts for people.
const NOTES: &str = "notes note info about description changelog changes citation authors";
/// How the names of KONECT's files of metadata start. Its graph is `out.NETWORK`.
const METADATA: &str = "meta. ent.";

/// The graph's file.
pub struct Chosen {
    /// Its bytes.
    pub content: Vec<u8>,
    /// Which other files could have been the graph, if any could.
    pub warning: Option<String>,
}

/// What a file's name suggests that it holds, from the least likely to be the graph to the most.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Role {
    Notes,
    Metadata,
    Data,
}

/// How likely a file is to be the graph. The greatest wins, and the first field counts more.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Rank {
    has_graph_extension: bool,
    role: Role,
}

/// The last part of `path`, in lower case.
fn file_name(path: &str) -> String {
    let name = path.rsplit(['/', '\\']).next().unwrap_or(path);
    name.to_lowercase()
}

/// The rank of the file at `path`, unless it is surely no graph.
fn rank(path: &str) -> Option<Rank> {
    let name = file_name(path);
    let (stem, extensions) = name.split_once('.').unwrap_or((&name, ""));
    let is_one_of = |words: &str, part: &str| words.split(' ').any(|word| word == part);
    let starts_with_one_of = |words: &str| words.split(' ').any(|word| name.starts_with(word));
    let has_graph_extension = (extensions.split('.')).any(|part| is_one_of(GRAPH_EXTENSIONS, part));
    let is_hidden = stem.is_empty();
    let is_boilerplate = is_one_of(BOILERPLATE, stem.split('-').next().unwrap_or(stem));
    // macOS keeps the attributes of `NAME` in `._NAME`.
    if name.starts_with("._") || ((is_hidden || is_boilerplate) && !has_graph_extension) {
        return None;
    }
    let role = if is_hidden || is_one_of(NOTES, stem) {
        Role::Notes
    } else if starts_with_one_of(METADATA) || starts_with_one_of(BOILERPLATE) {
        Role::Metadata
    } else {
        Role::Data
    };
    Some(Rank {
        has_graph_extension,
        role,
    })
}

/// The first few of `files`, for a message.
fn listed(files: &[&(Rank, String)]) -> String {
    let mut names: Vec<&str> = files.iter().map(|(_, name)| name.as_str()).collect();
    if names.len() > LISTED_FILES {
        names.truncate(LISTED_FILES);
        names.push("...");
    }
    names.join(", ")
}

/// The one of `files` with the highest rank, and a warning if another could be the graph.
fn choose<'a>(kind: &str, files: &'a [(Rank, String)]) -> io::Result<(&'a str, Option<String>)> {
    let Some(highest) = files.iter().map(|(rank, _)| *rank).max() else {
        let cause = format!("this {kind} archive holds no graph");
        return Err(io::Error::other(cause));
    };
    let (best, mut others): (Vec<_>, Vec<_>) = files.iter().partition(|file| file.0 == highest);
    let [(_, name)] = best[..] else {
        return Err(io::Error::other(format!(
            "this {kind} archive holds several files ({}); unpack it, and name the graph",
            listed(&best)
        )));
    };
    let is_evident = highest.has_graph_extension || file_name(name).starts_with("out.");
    others.retain(|(rank, _)| !is_evident || rank.has_graph_extension || rank.role == Role::Data);
    let warning = (!others.is_empty()).then(|| {
        format!(
            "of this {kind} archive, {name} is read and not {}; unpack it to read another file",
            listed(&others)
        )
    });
    Ok((name, warning))
}

fn too_large() -> io::Error {
    io::Error::other("the archive or its file is larger than the limit of 1 GiB; unpack it first")
}

fn damaged(kind: &str, error: impl std::fmt::Display) -> io::Error {
    io::Error::other(format!(
        "the {kind} archive is cut short, damaged or locked ({error})"
    ))
}

/// All of `stream`, which says that it has `size` bytes.
fn content(stream: impl Read, size: u64, stop: &Stop) -> io::Result<Vec<u8>> {
    if size > MAX_SIZE {
        return Err(too_large());
    }
    stop.claim_memory(size).map_err(io::Error::other)?;
    let mut bytes = Vec::new();
    let mut limited = Stoppable(stream, stop.clone()).take(MAX_SIZE);
    memory::try_reserve(&mut bytes, size as usize)?;
    limited.read_to_end(&mut bytes)?;
    if limited.into_inner().read(&mut [0])? > 0 {
        return Err(too_large());
    }
    Ok(bytes)
}

/// What a zip archive with these files is, if it is the file format of another program.
fn foreign_format(names: &[String]) -> Option<&'static str> {
    let has = |start: &str| names.iter().any(|name| name.starts_with(start));
    if has("xl/workbook.") || (has("content.xml") && has("mimetype")) || has("Index/Document.iwa") {
        Some(foreign::WORKBOOK)
    } else if has("word/document") || has("ppt/presentation") {
        Some("an Office document, not a graph")
    } else {
        let is_array = |name: &String| name.ends_with(".npy");
        (!names.is_empty() && names.iter().all(is_array)).then_some(foreign::NUMPY)
    }
}

/// The graph in a zip archive.
pub fn from_zip(stream: impl Read, stop: &Stop) -> io::Result<Chosen> {
    let damaged = |error| damaged("zip", error);
    // The list of files is at the end, so the whole archive is read first.
    let whole = Cursor::new(content(stream, 0, stop)?);
    let mut archive = zip::ZipArchive::new(whole).map_err(damaged)?;
    let names = archive.file_names().map(|name| name.map(String::from));
    let names: Vec<String> = names.collect::<Result<_, _>>().map_err(damaged)?;
    if let Some(what) = foreign_format(&names) {
        return Err(io::Error::other(format!("this is {what}")));
    }
    let ranked = |name: String| Some((rank(&name)?, name));
    let files: Vec<_> = names.into_iter().filter_map(ranked).collect();
    let (name, warning) = choose("zip", &files)?;
    let file = archive.by_name(name).map_err(damaged)?;
    let size = file.size();
    let content = content(file, size, stop)?;
    Ok(Chosen { content, warning })
}

/// The graph in a tar archive.
pub fn from_tar(stream: impl Read, stop: &Stop) -> io::Result<Chosen> {
    let damaged = |error| damaged("tar", error);
    let mut archive = tar::Archive::new(stream.take(2 * MAX_SIZE));
    let mut files = Vec::new();
    // The stream cannot go back, so the best file so far is kept.
    let mut highest = None;
    let mut best = Vec::new();
    for entry in archive.entries().map_err(damaged)? {
        let entry = entry.map_err(damaged)?;
        let name = String::from_utf8_lossy(&entry.path_bytes()).into_owned();
        let size = entry.size();
        if size > MAX_SIZE {
            return Err(too_large());
        }
        let Some(rank) = rank(&name).filter(|_| entry.header().entry_type().is_file()) else {
            continue;
        };
        files.push((rank, name));
        if Some(rank) > highest {
            highest = Some(rank);
            best = content(entry, size, stop)?;
        }
    }
    let (_, warning) = choose("tar", &files)?;
    // The checksum of a packed archive is at its very end.
    let mut rest = archive.into_inner();
    io::copy(&mut rest, &mut io::sink())?;
    if rest.limit() == 0 {
        return Err(too_large());
    }
    Ok(Chosen {
        content: best,
        warning,
    })
}
