//! Gives a short name to the condition under which the program can mount.

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    println!("cargo::rustc-check-cfg=cfg(can_mount)");
    let is_linux = std::env::var("CARGO_CFG_TARGET_OS").is_ok_and(|system| system == "linux");
    if is_linux && std::env::var_os("CARGO_FEATURE_FUSE").is_some() {
        println!("cargo::rustc-cfg=can_mount");
    }
}
