//! The JSON files that campaigns and jobs keep in their folders.

use std::fs::{self, File};
use std::io::{ErrorKind, Read};
use std::path::{Path, PathBuf};

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};
use stabsym_base::error::{Error, Result};
use stabsym_formats::{FORMAT_VERSION, atomic};

fn hex(digest: &[u8]) -> String {
    digest.iter().map(|byte| format!("{byte:02x}")).collect()
}

/// The SHA-256 of `bytes`.
pub fn checksum(bytes: impl AsRef<[u8]>) -> String {
    hex(&Sha256::digest(bytes))
}

/// The SHA-256 of a file.
pub fn file_checksum(path: &Path) -> Result<String> {
    let mut file = File::open(path).map_err(Error::io(path))?;
    let mut hash = Sha256::new();
    let mut buffer = vec![0; 1 << 16];
    loop {
        match file.read(&mut buffer).map_err(Error::io(path))? {
            0 => return Ok(hex(&hash.finalize())),
            count => hash.update(&buffer[..count]),
        }
    }
}

/// `value` as JSON.
pub fn json(value: &impl Serialize) -> Result<String> {
    serde_json::to_string(value)
        .map_err(|error| Error::Invalid(format!("cannot write JSON: {error}")))
}

/// Replaces `path` with `value`, atomically.
pub fn write(path: &Path, value: &impl Serialize) -> Result<()> {
    let text = json(value)?;
    atomic::write(path, |out| writeln!(out, "{text}"))
}

/// Writes `value` to `path`, unless that exists. Returns whether it did.
pub fn create(path: &Path, value: &impl Serialize) -> Result<bool> {
    let text = json(value)?;
    atomic::create(path, |out| writeln!(out, "{text}"))
}

/// Reads `text`, the content of `path`, unless a later release wrote it.
pub fn parse<T: DeserializeOwned>(path: &Path, text: &[u8]) -> Result<T> {
    #[derive(Deserialize)]
    struct Versioned {
        format_version: u32,
    }
    let damaged = |error: serde_json::Error| {
        Error::input(
            path.display(),
            Some(error.line().max(1) as u64),
            format!("damaged, or not stabsym's: {error}"),
        )
    };
    let Versioned { format_version } = serde_json::from_slice(text).map_err(damaged)?;
    if format_version > FORMAT_VERSION {
        let cause = format!("its format {format_version} needs a later stabsym");
        return Err(Error::input(path.display(), None, cause));
    }
    serde_json::from_slice(text).map_err(damaged)
}

/// Reads a file that [`write`] wrote.
pub fn read<T: DeserializeOwned>(path: &Path) -> Result<T> {
    parse(path, &fs::read(path).map_err(Error::io(path))?)
}

/// Makes a folder, and those above it.
pub fn make_folder(folder: &Path) -> Result<()> {
    fs::create_dir_all(folder).map_err(Error::io(folder))
}

/// The `.json` files in `folder`, sorted; none if there is no such folder.
pub fn json_files(folder: &Path) -> Result<Vec<PathBuf>> {
    let entries = match fs::read_dir(folder) {
        Err(error) if error.kind() == ErrorKind::NotFound => return Ok(Vec::new()),
        entries => entries.map_err(Error::io(folder))?,
    };
    let mut paths = Vec::new();
    for entry in entries {
        let path = entry.map_err(Error::io(folder))?.path();
        if path.extension().is_some_and(|end| end == "json") {
            paths.push(path);
        }
    }
    paths.sort();
    Ok(paths)
}

/// `name` as part of a file name. One that is not plain gets a checksum, so that different names stay different.
pub fn file_stem(name: &str) -> String {
    let plain = |(i, c): (usize, char)| {
        if c.is_ascii_alphanumeric() || (i > 0 && "._-".contains(c)) {
            c
        } else {
            '_'
        }
    };
    let stem: String = name.chars().enumerate().take(80).map(plain).collect();
    if stem == name {
        stem
    } else {
        format!("{stem}~{}", &checksum(name)[..12])
    }
}
