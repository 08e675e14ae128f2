//! `huffkraft --explain`, run as a user runs it.

// Under emulation, a test cannot start a program of its own architecture.
#![cfg(all(feature = "cli", target_arch = "x86_64"))]

#[path = "../command/common.rs"]
#[allow(dead_code, reason = "the command's other tests use the rest")]
mod common;
mod lists;
mod pictures;
mod reports;
mod saved;

use common::{Folder, Outcome, PROGRAM, finish};
use serde_json::Value;

const A_TO_F: &str = "a=45,b=13,c=12,d=16,e=9,f=5";

fn explain_in(folder: &Folder, args: &[&str]) -> Outcome {
    finish(&mut folder.command(PROGRAM, ["--explain"].iter().chain(args)), &[])
}

fn explain(args: &[&str]) -> Outcome {
    explain_in(&Folder::with(&[]), args)
}

#[track_caller]
fn json(args: &[&str]) -> Value {
    serde_json::from_slice(&explain(&[args, &["--json"]].concat()).succeeds()).unwrap()
}

/// One member of each symbol.
fn column(report: &Value, key: &str) -> Value {
    report["symbols"].as_array().unwrap().iter().map(|row| row[key].clone()).collect()
}
