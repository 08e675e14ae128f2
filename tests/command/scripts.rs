//! What scripts written for gzip and zstd pass, and expect.

use std::fs;

use huffkraft::{compress, decompress};

use crate::common::{Folder, sample};

/// Bytes that `--best` codes differently.
fn drifting() -> Vec<u8> {
    let mut rng = fastrand::Rng::with_seed(2);
    (0..100_000).map(|i| rng.u8(..40) / rng.u8(1..4) + (i / 9000) as u8).collect()
}

#[test]
fn high_levels_mean_best_and_the_last_counts() {
    let folder = Folder::with(&[("a", &drifting())]);
    let run = |options: &str| folder.run(&format!("-c a {options}")).succeeds();
    let (fast, best) = (run(""), run("--best"));
    assert!(fast != best);
    for options in
        ["-0", "-1", "-8", "--fast", "--fast=5", "-19 -1", "--best -3", "-9 --fast", "-1q"]
    {
        assert!(run(options) == fast, "{options}");
    }
    for options in
        ["-9", "-10", "-19", "--ultra -22", "-1 --best", "--fast -11", "-q12T2k", "-T0 -19"]
    {
        assert!(run(options) == best, "{options}");
    }
    folder.run("-23 a").fails(2, "23");
}

#[test]
fn options_that_do_not_apply_are_accepted_in_every_mode() {
    let frame = compress(b"text");
    let folder = Folder::with(&[("a", b"text"), ("a.hk", &frame)]);
    let options = "-19 -n -N --no-name --no-progress --progress --rsyncable --long --long=27 --adapt \
        --single-thread --no-check --check --no-sparse --sparse --silent --synchronous";
    let run = |mode: &str| folder.run(&format!("{options} {mode}")).succeeds();
    assert_eq!(decompress(&run("-c a")).unwrap(), b"text");
    assert_eq!(run("-dc a.hk"), b"text");
    assert_eq!(run("--range 1:2 a.hk"), b"ex");
    assert_eq!(run("-t a.hk"), b"");
    for mode in ["-l a.hk", "--explain a", "-c --format gzip a"] {
        assert_eq!(run(mode), folder.run(mode).succeeds());
    }
}

#[test]
fn a_name_or_a_value_is_never_a_level() {
    let folder = Folder::with(&[("-19", b"x")]);
    folder.run("-9 -- -19").succeeds();
    folder.run("-fo-7 -- -19").succeeds();
    folder.run("-S.7 -- -19").succeeds();
    assert_eq!(folder.names(), ["-19", "-19.7", "-19.hk", "-7"]);
    assert!(folder.run("--explain --counts -19=1,2=1").prints().contains("-19"));
}

#[test]
fn rm_keeps_what_is_only_looked_at() {
    let folder = Folder::with(&[("a.hk", &compress(b"x"))]);
    folder.run("--rm -t a.hk").fails(0, "a.hk: OK");
    for mode in ["-dt", "-l", "-tr .", "-b"] {
        folder.run(&format!("--rm {mode} a.hk")).succeeds();
    }
    assert_eq!(folder.names(), ["a.hk"]);
}

#[test]
fn another_suffix_can_be_used() {
    let folder = Folder::with(&[("a", b"x")]);
    folder.run("--rm -S .z a").succeeds();
    assert_eq!(folder.names(), ["a.z"]);
    folder.run("-d --rm --suffix=.z a.z").succeeds();
    assert_eq!(folder.read("a"), b"x");
    folder.run("-S ./z a").fails(2, "one extension");
}

#[test]
fn other_data_passes_through_with_force() {
    let long = sample(300_000);
    for bytes in [&b""[..], b"x", b"\x89HK", b"\x1F\x8B\x08\0\0\0", &[0; 600], &long] {
        let folder = Folder::with(&[("a", bytes), ("b.hk", &compress(b"restored"))]);
        assert!(folder.run("-dcf a b.hk a").succeeds() == [bytes, b"restored", bytes].concat());
        assert!(folder.pipe("-df", bytes).succeeds() == bytes);
        folder.run("-d --pass-through a -o copy").succeeds();
        assert!(folder.read("copy") == bytes);
        for refusing in ["-dc a", "-tf a", "-lf a", "-df a -o out", "-dcf --no-pass-through a"] {
            folder.run(refusing).fails(1, "huffkraft: a: ");
        }
        assert_eq!(folder.names(), ["a", "b.hk", "copy"]);
    }
}

#[test]
fn passing_through_keeps_limits_ranges_and_errors() {
    let frame = compress(b"0123456789");
    let folder = Folder::with(&[("a", b"0123456789"), ("a.hk", &frame), ("cut", &frame[..4])]);
    assert_eq!(folder.run("-f --range 2:3 a a.hk").succeeds(), b"234234");
    assert_eq!(folder.pipe("-f --range 2:3", &frame).succeeds(), b"234");
    assert_eq!(folder.run("-dcf --max-output 10 a").succeeds(), b"0123456789");
    folder.run("-dcf --max-output 9 a").fails(1, "above the limit of 9");
    folder.run("-dcf cut").fails(1, "cut short");
    folder.pipe("-df", &[&frame[..], b"more"].concat()).fails(1, "standard input: ");
}

#[test]
fn zero_padding_is_skipped_in_every_mode() {
    let bytes = sample(200_000);
    let frames =
        ["", "--no-check"].map(|options| Folder::with(&[]).pipe(options, &bytes).succeeds());
    for (frame, padding) in frames.iter().cycle().zip([1, 4, 5, 10_240, 300_000]) {
        let padded = [&frame[..], &vec![0; padding]].concat();
        let folder = Folder::with(&[("a.hk", &padded), ("b.hk", &[&padded[..], b"x"].concat())]);
        folder.run("-d a.hk").succeeds();
        assert!(folder.read("a") == bytes);
        assert!(folder.pipe("-df -T1", &padded.repeat(2)).succeeds() == bytes.repeat(2));
        folder.run("-t a.hk").fails(0, "OK");
        assert!(folder.run("-l a.hk").prints().contains(" 200000 "));
        assert_eq!(folder.run("--range 199990: a.hk").succeeds(), bytes[199_990..]);
        assert_eq!(folder.pipe("--range 199990:", &padded).succeeds(), bytes[199_990..]);
        for mode in ["-d", "-dcf", "-t", "-l", "--range 0:"] {
            folder.run(&format!("{mode} b.hk")).fails(1, "huffkraft: b.hk: ");
        }
    }
}

fn tree() -> Folder {
    let folder = Folder::with(&[]);
    fs::create_dir_all(folder.path("top/deep/empty")).unwrap();
    for (name, bytes) in [("top/a", "first"), ("top/.b", "second"), ("top/deep/c", "third")] {
        fs::write(folder.path(name), bytes).unwrap();
    }
    folder
}

#[test]
fn folders_go_there_and_back() {
    let folder = tree();
    fs::write(folder.path("top/.huffkraft-Ab3dE9"), "another run's").unwrap();
    assert_eq!(decompress(&folder.run("-rc top").succeeds()).unwrap(), b"secondfirstthird");
    folder.run("-r top -o out").fails(2, "-o takes one input");
    folder.run("-r --rm top").succeeds();
    assert_eq!(folder.names_in("top"), [".b.hk", ".huffkraft-Ab3dE9", "a.hk", "deep"]);

    fs::write(folder.path("top/deep/plain"), "left alone").unwrap();
    assert_eq!(folder.run("-rt top").stderr.matches(": OK").count(), 3);
    assert_eq!(folder.run("-rl top").prints().lines().count(), 4);
    folder.run("-dr --rm top").succeeds();
    assert_eq!(folder.names_in("top/deep"), ["c", "empty", "plain"]);
    assert_eq!(folder.read("top/deep/c"), b"third");
}

#[test]
fn a_second_run_skips_what_is_done() {
    let folder = tree();
    folder.run("-r top").succeeds();
    for again in ["-r", "-r --width 8", "-dr"] {
        let outcome = folder.run(&format!("{again} top"));
        assert_eq!((outcome.status, &*outcome.stderr), (Some(0), ""), "{again}");
    }
    folder.run("-r --rm top").fails(0, "kept: its output was there already");
    for _ in 0..2 {
        folder.run("-r --format gzip top/deep").succeeds();
    }
    assert_eq!(folder.names_in("top/deep"), ["c", "c.gz", "c.hk", "empty"]);

    for changed in ["firs", "first!", "First"] {
        fs::write(folder.path("top/a"), changed).unwrap();
        folder.run("-r top").fails(1, "a.hk: already exists");
        folder.run("-dr top").fails(1, "a: already exists");
    }
    folder.run("-rf top").succeeds();
    assert_eq!(decompress(&folder.read("top/a.hk")).unwrap(), b"First");
}

#[test]
fn a_walk_goes_on_after_a_failure() {
    let folder = tree();
    fs::write(folder.path("top/a.hk"), "not a frame").unwrap();
    folder.run("-r --rm missing top").fails(1, "a.hk: already exists");
    assert_eq!(folder.names_in("top"), [".b.hk", "a", "a.hk", "deep"]);
    folder.run("-drf --rm top").fails(1, "a.hk: not a huffkraft file");
    assert_eq!([folder.read("top/a"), folder.read("top/deep/c")], [b"first", b"third"]);
}

#[test]
fn zeros_come_back_wherever_they_are() {
    let mut rng = fastrand::Rng::with_seed(3);
    for _ in 0..8 {
        let runs = (0..rng.usize(1..12))
            .map(|_| vec![rng.u8(..2); rng.usize(..3) * 4096 + rng.usize(..3)]);
        let runs: Vec<_> = runs.collect();
        // Short frames, so that the pieces are not aligned with pages.
        let frames: Vec<_> = runs.iter().flat_map(|run| compress(run)).collect();
        let folder = Folder::with(&[("a.hk", &frames)]);
        folder.run("-d a.hk").succeeds();
        assert!(folder.read("a") == runs.concat());
    }
}
