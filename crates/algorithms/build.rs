//! Compiles the call of Traces in `native/`.

use std::error::Error;
use std::path::{Path, PathBuf};
use std::{env, fs};

/// The crate that brings nauty, at the version that the workspace pins, and nauty's folder in it.
const NAUTY_CRATE: &str = "nauty-Traces-sys";
const NAUTY_CRATE_VERSION: &str = "0.11.0";
const NAUTY_FOLDER: &str = "src/nauty2_9_3";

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

fn main() -> Result<(), Box<dyn Error>> {
    const FILE: &str = "native/traces_call.c";
    println!("cargo:rerun-if-changed={FILE}");
    println!("cargo:rerun-if-changed=native/shim.h");
    let out = PathBuf::from(env::var("OUT_DIR")?);
    let mut build = cc::Build::new();
    build.file(FILE).warnings(false).debug(false);
    if let Some(source) = nauty_source(&out) {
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
