//! Lets binaries find the SCIP that scip-sys chose.

use std::path::{Path, PathBuf};
use std::{env, fs, io, process};

/// Where scip-sys unpacks the libraries of the `bundled` SCIP, within Cargo's build folder.
const BUNDLED_LIBRARIES: &str = "scip_install/lib";
const BUNDLED_VERSION: &str = "10.0.2";

fn main() {
    println!("cargo:rerun-if-changed=build.rs");
    if let Some(libraries) = env::var_os("DEP_SCIP_LIBDIR")
        && env::var_os("CARGO_CFG_UNIX").is_some()
    {
        let folder = lasting_folder(libraries.into());
        println!("cargo:rustc-link-arg=-Wl,-rpath,{}", folder.display());
        // Cargo passes no link argument on to a host crate, whose build script gets this as DEP_STABSYM_LIBDIR.
        println!("cargo:libdir={}", folder.display());
    }
}

/// A folder with SCIP's `libraries` that outlives the build folder, which `cargo install` deletes.
fn lasting_folder(libraries: PathBuf) -> PathBuf {
    if !libraries.ends_with(BUNDLED_LIBRARIES) {
        return libraries;
    }
    keep_copy(&libraries).unwrap_or_else(|error| {
        println!(
            "cargo:warning=cannot copy SCIP out of the build folder ({error}), so programs will \
             only start while that exists; STABSYM_PREFIX chooses another place for the copy"
        );
        libraries
    })
}

/// stabsym's own folder, as `bootstrap` chooses it.
fn prefix() -> Option<PathBuf> {
    println!("cargo:rerun-if-env-changed=STABSYM_PREFIX");
    let folder_in = |name| env::var_os(name).filter(|value| !value.is_empty());
    if let Some(prefix) = folder_in("STABSYM_PREFIX") {
        return Some(prefix.into());
    }
    let data = match folder_in("XDG_DATA_HOME") {
        Some(data) => data.into(),
        None => env::home_dir()?.join(".local/share"),
    };
    Some(data.join("stabsym"))
}

/// Copies `libraries` to stabsym's own folder, unless an earlier build has, and returns the copy's path.
fn keep_copy(libraries: &Path) -> io::Result<PathBuf> {
    let prefix = prefix().ok_or_else(|| io::Error::other("there is no home folder"))?;
    let prefix = std::path::absolute(prefix)?;
    let target = env::var("TARGET").map_err(io::Error::other)?;
    let copy = prefix.join(format!("bundled-scip-{BUNDLED_VERSION}-{target}"));
    if copy.exists() {
        return Ok(copy);
    }
    // The copy appears whole, even if this build is interrupted or another one runs.
    let partial = prefix.join(format!("partial-{}", process::id()));
    fs::create_dir_all(&partial)?;
    for entry in fs::read_dir(libraries)? {
        let entry = entry?;
        if entry.path().is_file() {
            fs::copy(entry.path(), partial.join(entry.file_name()))?;
        }
    }
    if let Err(error) = fs::rename(&partial, &copy) {
        fs::remove_dir_all(&partial)?;
        if !copy.exists() {
            return Err(error);
        }
    }
    Ok(copy)
}
