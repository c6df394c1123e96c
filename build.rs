//! Compiles and binds the C code in `src/native/`, and lets binaries find the SCIP that scip-sys chose.

use std::error::Error;
use std::path::{Path, PathBuf};
use std::{env, fs, io, process};

/// The crate that brings nauty, at the version that `Cargo.toml` pins, and nauty's folder in it.
const NAUTY_CRATE: &str = "nauty-Traces-sys";
const NAUTY_CRATE_VERSION: &str = "0.11.0";
const NAUTY_FOLDER: &str = "src/nauty2_9_3";
/// Where scip-sys unpacks the libraries of the `bundled` SCIP, within Cargo's build folder.
const BUNDLED_LIBRARIES: &str = "scip_install/lib";
const BUNDLED_VERSION: &str = "10.0.2";

fn main() -> Result<(), Box<dyn Error>> {
    let out = PathBuf::from(env::var("OUT_DIR")?);
    println!("cargo:rerun-if-changed=src/native/shim.h");
    bindgen::Builder::default()
        .header("src/native/shim.h")
        .generate()?
        .write_to_file(out.join("shim.rs"))?;
    compile_traces_call(&out)?;
    if let Some(libraries) = env::var_os("DEP_SCIP_LIBDIR")
        && env::var_os("CARGO_CFG_UNIX").is_some()
    {
        let folder = lasting_folder(libraries.into());
        println!("cargo:rustc-link-arg=-Wl,-rpath,{}", folder.display());
        // Cargo passes no link argument on to a host crate, whose build script gets this as DEP_STABSYM_LIBDIR.
        println!("cargo:libdir={}", folder.display());
    }
    Ok(())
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

/// nauty's source, in a `cargo vendor` folder or in Cargo's home. Its crate does not say where it is.
fn nauty_source(out: &Path) -> Option<PathBuf> {
    let with_version = format!("{NAUTY_CRATE}-{NAUTY_CRATE_VERSION}");
    let mut crates = Vec::new();
    let this_crate = Path::new(env!("CARGO_MANIFEST_DIR"));
    for folder in this_crate.ancestors().chain(out.ancestors()) {
        crates.push(folder.join("vendor").join(&with_version));
        crates.push(folder.join("vendor").join(NAUTY_CRATE));
    }
    let cargo_home = env::var_os("CARGO_HOME")
        .map(PathBuf::from)
        .or_else(|| Some(env::home_dir()?.join(".cargo")));
    if let Some(Ok(registries)) = cargo_home.map(|home| fs::read_dir(home.join("registry/src"))) {
        for registry in registries.flatten() {
            crates.push(registry.path().join(&with_version));
        }
    }
    let mut sources = crates.into_iter().map(|folder| folder.join(NAUTY_FOLDER));
    sources.find(|source| source.join("traces.c").exists())
}

fn compile_traces_call(out: &Path) -> Result<(), Box<dyn Error>> {
    const FILE: &str = "src/native/traces_call.c";
    println!("cargo:rerun-if-changed={FILE}");
    let mut build = cc::Build::new();
    build.file(FILE).warnings(false).debug(false);
    if let Some(source) = nauty_source(out) {
        // As nauty's crate compiles the rest of nauty, with which this shares its types.
        let word_size = env::var("NAUTY_TRACES_WORDSIZE")
            .or_else(|_| env::var("CARGO_CFG_TARGET_POINTER_WIDTH"))?;
        build
            .include(source)
            .define("STABSYM_HAS_TRACES_SOURCE", None)
            .define("USE_TLS", None)
            .define("WORDSIZE", word_size.as_str());
    } else {
        println!(
            "cargo:warning=the source of {NAUTY_CRATE} was not found, so symmetry detection \
             that is stopped will run to its end in the background"
        );
    }
    Ok(build.try_compile("stabsym_shim")?)
}
