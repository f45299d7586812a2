//! Links into the program what macOS and Windows look for there.

use std::env;

fn main() {
    println!("cargo::rerun-if-changed=packaging/Info.plist");
    println!("cargo::rerun-if-changed=packaging/barlens.ico");
    match env::var("CARGO_CFG_TARGET_OS").as_deref() {
        Ok("macos") => link_property_list(),
        #[cfg(feature = "app")]
        Ok("windows") => link_icon_and_version(),
        _ => {}
    }
}

/// macOS ends a program that opens the camera without saying why, also outside an app bundle.
fn link_property_list() {
    let plist = concat!(env!("CARGO_MANIFEST_DIR"), "/packaging/Info.plist");
    for argument in ["-sectcreate", "__TEXT", "__info_plist", plist] {
        println!("cargo::rustc-link-arg-bins={argument}");
    }
}

#[cfg(feature = "app")]
fn link_icon_and_version() {
    if let Err(error) = winresource::WindowsResource::new().set_icon("packaging/barlens.ico").compile() {
        println!("cargo::warning=The program will have no icon, as the resource compiler failed: {error}");
    }
}
