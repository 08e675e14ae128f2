//! The command, run as a user runs it.

// Under emulation, a test cannot start a program of its own architecture.
#![cfg(all(feature = "cli", target_arch = "x86_64"))]

mod base;
mod common;
#[cfg(target_os = "linux")]
mod faults;
#[cfg(target_os = "linux")]
mod plumbing;
mod safety;
mod scripts;
#[cfg(target_os = "linux")]
mod unix;
mod usage;
#[cfg(windows)]
mod windows;
