//! Bindings to `shim.h`.

include!(concat!(env!("OUT_DIR"), "/shim.rs"));
