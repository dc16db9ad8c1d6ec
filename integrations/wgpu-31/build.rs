//! Tells `src/compat.rs` which wgpu this is.

fn main() {
    println!("cargo::rustc-cfg=wgpu_31");
    println!("cargo::rerun-if-changed=build.rs");
}
