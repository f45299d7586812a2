//! macOS ends a program that opens the camera without saying why, so the reason is linked into it.

use std::env;

fn main() {
    println!("cargo::rerun-if-changed=packaging/Info.plist");
    if env::var("CARGO_CFG_TARGET_OS").is_ok_and(|system| system == "macos") {
        let plist = concat!(env!("CARGO_MANIFEST_DIR"), "/packaging/Info.plist");
        for argument in ["-sectcreate", "__TEXT", "__info_plist", plist] {
            println!("cargo::rustc-link-arg-bins={argument}");
        }
    }
}
