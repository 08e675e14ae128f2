//! Builds the HDF5 plugin, which the wheel holds beside the module. It must be a library of its own,
//! since programs such as `h5dump` load it with no Python, and maturin builds only one.

use std::path::PathBuf;
use std::process::Command;
use std::{env, fs};

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    if env::var_os("CARGO_FEATURE_HDF5").is_none() {
        return;
    }
    println!("cargo::rerun-if-changed=../hdf5/src\ncargo::rerun-if-changed=../src");
    let variable = |name| env::var(name).expect("cargo sets it");
    let (out, target, profile) =
        (PathBuf::from(variable("OUT_DIR")), variable("TARGET"), variable("PROFILE"));
    // The build that runs this one has locked its own target folder.
    let mut cargo = Command::new(variable("CARGO"));
    cargo
        .args([
            "build",
            "--manifest-path",
            "../hdf5/Cargo.toml",
            "--target",
            &target,
            "--target-dir",
        ])
        .arg(&out);
    cargo.args((profile == "release").then_some("--release"));
    assert!(cargo.status().expect("cargo runs").success(), "the HDF5 plugin did not build");

    let name = match variable("CARGO_CFG_TARGET_OS").as_str() {
        "windows" => "h5huffkraft.dll",
        "macos" => "libh5huffkraft.dylib",
        _ => "libh5huffkraft.so",
    };
    fs::copy(out.join(target).join(profile).join(name), out.join(name)).expect("it was built");
}
