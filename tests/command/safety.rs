//! Nothing is lost, and each failure names its file and its cause.

use std::fs::{self, File};
use std::io::Read;
use std::time::{Duration, SystemTime};

use huffkraft::compress;

use crate::common::{Folder, PROGRAM, sample};

#[test]
fn an_existing_file_needs_force() {
    let folder = Folder::with(&[("a", b"new"), ("a.hk", b"old")]);
    folder.run("--rm a").fails(1, "a.hk: already exists; use -f");
    assert_eq!((folder.read("a"), folder.read("a.hk")), (b"new".into(), b"old".into()));
}

#[test]
fn the_input_is_never_the_output() {
    let folder = Folder::with(&[("a", b"precious")]);
    fs::hard_link(folder.path("a"), folder.path("a.hk")).unwrap();
    for args in ["-f a -o a", "-f --rm a -o ./a", "-f a"] {
        folder.run(args).fails(1, "is both the input and the output");
    }
    let appending = File::options().append(true).open(folder.path("a")).unwrap();
    let status = folder.command(PROGRAM, ["-c", "a"]).stdout(appending).output().unwrap().status;
    assert_eq!((status.code(), folder.read("a")), (Some(1), b"precious".into()));
}

#[test]
fn bad_files_are_named_and_the_rest_are_done() {
    let frame = compress(&sample(300_000));
    let mut flipped = frame.clone();
    flipped[100] ^= 1;
    let folder = Folder::with(&[
        ("cut.hk", &frame[..frame.len() - 100]),
        ("flipped.hk", &flipped),
        ("flipped", b"the older copy"),
        ("good.hk", &frame),
        ("other.gz", b"\x1F\x8B\x08\0\0\0\0\0\0\x03"),
    ]);
    fs::create_dir(folder.path("folder")).unwrap();
    for mode in ["-t", "-df --rm"] {
        let outcome = folder.run(&format!("-q {mode} cut.hk flipped.hk other.gz folder good.hk"));
        let expected = [
            "huffkraft: cut.hk: cut short in block 3",
            "huffkraft: flipped.hk: wrong checksum in block 1: it is damaged or out of place",
            "huffkraft: other.gz: not a huffkraft file: it looks like gzip",
        ];
        assert_eq!(outcome.stderr.lines().take(3).collect::<Vec<_>>(), expected);
        outcome.fails(1, "huffkraft: folder: ");
    }
    assert_eq!(folder.names(), ["cut.hk", "flipped", "flipped.hk", "folder", "good", "other.gz"]);
    assert_eq!(folder.read("flipped"), b"the older copy");
}

#[test]
fn the_output_can_be_capped() {
    let folder = Folder::with(&[("a.hk", &compress(&[0; 2049]))]);
    folder.run("-d --max-output 2K a.hk").fails(1, "a.hk: the output is above the limit of 2048");
    assert_eq!(folder.names(), ["a.hk"]);
    folder.run("-d --max-output 2049 a.hk").succeeds();
}

#[test]
fn rm_keeps_an_input_whose_output_went_to_a_pipe() {
    let folder = Folder::with(&[("a", b"x")]);
    folder.run("-c --rm a").fails(0, "a: kept: --rm does not apply with -c");
    assert_eq!(folder.names(), ["a"]);
}

#[test]
fn the_modification_time_is_kept() {
    let folder = Folder::with(&[("a", b"x")]);
    let time = SystemTime::UNIX_EPOCH + Duration::from_secs(1_000_000_000);
    File::options().write(true).open(folder.path("a")).unwrap().set_modified(time).unwrap();
    folder.run("--rm a").succeeds();
    folder.run("-d a.hk").succeeds();
    assert_eq!(fs::metadata(folder.path("a")).unwrap().modified().unwrap(), time);
}

#[test]
fn a_closed_pipe_ends_quietly() {
    let folder = Folder::with(&[("a.hk", &compress(&[0; 3_000_000]))]);
    let mut child = folder.command(PROGRAM, ["-dc", "a.hk", "missing.hk"]).spawn().unwrap();
    child.stdout.take().unwrap().read_exact(&mut [0; 10]).unwrap();
    let output = child.wait_with_output().unwrap();
    assert_eq!((output.status.code(), output.stderr), (Some(0), vec![]));
}

#[test]
fn a_range_is_read_from_the_whole_blocks_of_a_file_that_has_lost_its_end() {
    let bytes = sample(300_000);
    let frame = compress(&bytes);
    let joined = [&frame[..], &frame[..20]].concat();
    let littered = [&frame[..], b"litter"].concat();
    for file in [&frame[..frame.len() - 1], &frame[..frame.len() - 100], &joined, &littered] {
        let folder = Folder::with(&[("a.hk", file)]);
        for options in ["", "-f", "-T2"] {
            assert_eq!(folder.run(&format!("{options} --range 0:10 a.hk")).succeeds(), bytes[..10]);
            let across = folder.run(&format!("{options} --range 131070:4 a.hk"));
            assert_eq!(across.succeeds(), bytes[131_070..][..4]);
        }
        folder.run("--range 200000: a.hk -o part").fails(1, "a.hk: ");
        assert_eq!(folder.names(), ["a.hk"]);
    }
    Folder::with(&[("a.hk", b"plain text")]).run("--range 0:0 a.hk").fails(1, "not a huffkraft");
}
