//! Lets this package's tests find the SCIP that scip-sys chose.

fn main() {
    println!("cargo:rerun-if-changed=build.rs");
    if let Ok(libraries) = std::env::var("DEP_SCIP_LIBDIR") {
        println!("cargo:rustc-link-arg=-Wl,-rpath,{libraries}");
    }
}
