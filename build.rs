//! Compiles and binds the C shim, and lets binaries find the SCIP that scip-sys chose.

use std::{env, error::Error, path::PathBuf};

fn main() -> Result<(), Box<dyn Error>> {
    println!("cargo:rerun-if-changed=src/native/shim.h");
    println!("cargo:rerun-if-changed=src/native/shim.c");
    cc::Build::new()
        .file("src/native/shim.c")
        .compile("stabsym_shim");
    bindgen::Builder::default()
        .header("src/native/shim.h")
        .generate()?
        .write_to_file(PathBuf::from(env::var("OUT_DIR")?).join("shim.rs"))?;
    if let (Ok(folder), Ok(_)) = (env::var("DEP_SCIP_LIBDIR"), env::var("CARGO_CFG_UNIX")) {
        println!("cargo:rustc-link-arg=-Wl,-rpath,{folder}");
    }
    Ok(())
}
