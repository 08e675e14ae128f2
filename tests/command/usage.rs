//! What each option does.

use std::io::Read;

use huffkraft::block::{Compatibility, Layout};
use huffkraft::frame::{Encoder, Width};
use huffkraft::{Backend, compress, decompress};

use crate::common::{Folder, sample};

#[test]
fn files_go_there_and_back() {
    let bytes = sample(300_001);
    let folder = Folder::with(&[("a.bin", &bytes), ("empty", b"")]);
    folder.run("a.bin empty").succeeds();
    assert_eq!(folder.names(), ["a.bin", "a.bin.hk", "empty", "empty.hk"]);
    folder.run("-f --rm a.bin empty").succeeds();
    assert_eq!(folder.names(), ["a.bin.hk", "empty.hk"]);
    folder.run("-d --rm -k a.bin.hk").succeeds();
    folder.run("-d -k --rm empty.hk").succeeds();
    assert_eq!(folder.names(), ["a.bin", "a.bin.hk", "empty"]);
    assert!(folder.read("a.bin") == bytes && folder.read("empty").is_empty());
}

#[test]
fn pipes_give_the_same_bytes_at_any_thread_count() {
    let (folder, bytes) = (Folder::with(&[]), sample(700_000));
    let frame = folder.pipe("", &bytes).succeeds();
    for threads in ["-T0", "-T1", "-T 3"] {
        assert!(folder.pipe(&format!("{threads} -"), &bytes).succeeds() == frame);
        assert!(folder.pipe(&format!("{threads} -d"), &frame).succeeds() == bytes);
    }
    assert!(folder.names().is_empty());
}

#[test]
fn pipes_are_binary() {
    let folder = Folder::with(&[]);
    let bytes: Vec<_> = (0..=u8::MAX).chain(*b"\r\n\x1A\n\r").collect();
    assert_eq!(decompress(&folder.pipe("", &bytes).succeeds()).unwrap(), bytes);
    assert_eq!(folder.pipe("-d", &compress(&bytes)).succeeds(), bytes);
}

#[test]
fn names_need_not_be_ascii() {
    let name = "Größe_данные_重み🙂.bin";
    let folder = Folder::with(&[(name, b"x")]);
    folder.run(&format!("--rm {name}")).fails(0, &format!("in {name}.hk"));
    assert!(folder.run("-lr .").prints().contains(name));
    folder.run(&format!("-d --rm {name}.hk")).succeeds();
    assert_eq!((folder.names(), folder.read(name)), (vec![name.into()], b"x".into()));
}

#[test]
fn the_output_can_be_chosen() {
    let folder = Folder::with(&[("a", b"first "), ("b", b"second")]);
    assert_eq!(decompress(&folder.run("-c a b").succeeds()).unwrap(), b"first second");
    assert_eq!(decompress(&folder.run("a -o -").succeeds()).unwrap(), b"first ");
    folder.run("a -o packed").succeeds();
    folder.pipe("-d -o restored", &folder.read("packed")).succeeds();
    assert_eq!(folder.read("restored"), b"first ");
    assert_eq!(folder.names(), ["a", "b", "packed", "restored"]);
    folder.run("-d packed").fails(1, "packed: the name does not end in .hk");
}

#[test]
fn gzip_is_read_by_another_implementation() {
    let bytes = sample(300_000);
    let folder = Folder::with(&[("a", &bytes)]);
    folder.run("--format gzip --rm a").succeeds();
    assert_eq!(folder.names(), ["a.gz"]);
    let (file, mut restored) = (folder.read("a.gz"), Vec::new());
    flate2::read::GzDecoder::new(&file[..]).read_to_end(&mut restored).unwrap();
    assert!(restored == bytes && file.len() < bytes.len() * 6 / 10);
    assert!(folder.pipe("--format gzip", &bytes).succeeds() == file);
}

#[test]
fn list_shows_the_options() {
    let folder = Folder::with(&[("a", &sample(200_000))]);
    let cases = [
        ("", "2", "CRC32"),
        ("--best", "2", "CRC32"),
        ("--width 1", "1", "CRC32"),
        ("--width=8 --no-check", "8", "none"),
    ];
    for (options, width, check) in cases {
        folder.run(&format!("-f a {options}")).succeeds();
        let table = folder.run("-l a.hk").prints();
        let row: Vec<_> = table.lines().nth(1).unwrap().split_whitespace().collect();
        assert_eq!(row[..4], ["1", "2", &folder.read("a.hk").len().to_string(), "200000"]);
        assert_eq!(row[5..], [width, check, "a.hk"]);
    }
    folder.pipe("-l", &compress(b"a")).fails(1, "standard input: -l needs a regular file");
}

#[test]
fn list_and_bench_show_what_was_detected() {
    let stereo = (0..10_000u16).flat_map(|at| [at, 900 + at / 3 * 7]).flat_map(u16::to_le_bytes);
    let folder = Folder::with(&[("a", &Vec::from_iter(stereo)), ("b", b"plain")]);
    folder.run("--width 2 --channels 2 a").succeeds();
    assert!(folder.run("-l a.hk").prints().contains("\n  100% width 2, predict 2"));
    let bench = folder.run("-b --layout pivot --width 2 --channels 2 a").prints();
    assert!(bench.contains("\n  100% width 2, predict 2"), "{bench}");
    folder.run("--compatibility 0.1 b").succeeds();
    let table = folder.run("-l b.hk").prints();
    assert!(table.lines().count() == 2 && table.contains("XXH3"), "{table}");
}

#[test]
fn coding_options_are_the_librarys() {
    let (folder, bytes) = (Folder::with(&[]), sample(60_000));
    let encoder = || Encoder::new().with_width(Width::Auto);
    for (options, mut encoder) in [
        ("--layout auto --channels 0 --compatibility latest", encoder()),
        ("--layout streams", encoder().with_layout(Layout::Streams)),
        ("--layout pivot", encoder().with_layout(Layout::Pivot)),
        ("--width 2 --channels 3", encoder().with_width(Width::Two).with_channels(3)),
        ("--compatibility 0.1", encoder().with_compatibility(Compatibility::V0_1)),
        ("--compatibility 0.2", encoder().with_compatibility(Compatibility::V0_2)),
    ] {
        let frame = folder.pipe(options, &bytes).succeeds();
        assert!(frame == encoder.encode_to_vec(&bytes).unwrap(), "{options}");
        assert!(folder.pipe(&format!("-d {options}"), &frame).succeeds() == bytes);
    }
    let version = folder.pipe("--compatibility 0.1 -19", &bytes).succeeds()[4] & 0x0F;
    assert_eq!(version, 1);
}

#[test]
fn ranges_come_from_files_and_pipes() {
    let bytes = sample(300_000);
    let frame = compress(&bytes);
    let folder = Folder::with(&[("a.hk", &frame)]);
    let cases = [
        ("0:0", 0..0),
        ("127K:2K", 130_048..132_096),
        ("299990:", 299_990..300_000),
        ("299990:1M", 299_990..300_000),
        ("300000:1", 0..0),
    ];
    for (range, expected) in cases {
        let expected = &bytes[expected];
        assert_eq!(folder.run(&format!("-d --range {range} a.hk")).succeeds(), expected);
        assert_eq!(folder.pipe(&format!("--range {range}"), &frame).succeeds(), expected);
    }
    folder.run("--range 300001:1 a.hk").fails(1, "there are only 300000 bytes");
    folder.pipe("--range 300001:1", &frame).fails(1, "there are only 300000 bytes");
    folder.run("--range 5:3 a.hk -o part").succeeds();
    assert_eq!(folder.read("part"), bytes[5..8]);
    assert_eq!(folder.names(), ["a.hk", "part"]);
}

#[test]
fn quiet_and_verbose() {
    let folder = Folder::with(&[("a", b"x")]);
    assert_eq!(folder.run("a").stderr, "a: 1 B -> 24 B (2400.00%) in a.hk\n");
    assert_eq!(folder.run("-t a.hk").stderr, "a.hk: OK, 1 B\n");
    for silent in ["-qf a", "-qq -t a.hk", "-c a", "-v -q -f a"] {
        assert_eq!(folder.run(silent).stderr, "");
    }
    assert!(folder.run("-dcv a.hk").stderr.starts_with("a.hk: 1 B in standard output, "));
    folder.run("-q missing").fails(1, "huffkraft: missing: ");
}

#[test]
fn wrong_usage_is_status_2() {
    let folder = Folder::with(&[("a", b"x"), ("b", b"y")]);
    let cases = [
        ("--frobnicate", "--frobnicate"),
        ("--width 3 a", "auto, 1, 2, 4, 8"),
        ("--layout tree a", "auto, streams, pivot"),
        ("--compatibility 0.0 a", "latest, 0.1"),
        ("--channels 65536 a", "65535"),
        ("--format gzip --layout pivot a", "do not apply to gzip"),
        ("-T 100000 a", "100000"),
        ("--range 5 a", "START:LENGTH"),
        ("--range 0:1 --rm a", "--rm"),
        ("-l -t a", "--test"),
        ("--format gzip --width 2 a", "do not apply to gzip"),
        ("--format gzip -d a", "read it with gunzip"),
        ("a b -o c", "-o takes one input"),
    ];
    cases.iter().for_each(|(args, message)| folder.run(args).fails(2, message));
    assert_eq!(folder.names(), ["a", "b"]);
}

#[test]
fn bench_covers_each_backend_and_layout() {
    let folder = Folder::with(&[("a", &sample(5000))]);
    let table = folder.run("--bench a").prints();
    for backend in Backend::available() {
        let rows = table.lines().map(|line| line.split_whitespace().collect::<Vec<_>>());
        let layouts: Vec<_> =
            rows.filter(|row| row[0] == backend.name()).map(|row| row[1]).collect();
        assert_eq!(layouts, ["auto", "streams", "pivot"]);
    }
    let table = folder.run("--bench --layout pivot a").prints();
    assert!(table.contains("pivot") && !table.contains("streams"));
    assert_eq!(folder.names(), ["a"]);
}

#[test]
fn completions_and_the_man_page_know_the_options() {
    let folder = Folder::with(&[]);
    for args in ["--completions bash", "--completions zsh", "--completions fish", "--man", "--help"]
    {
        let text = folder.run(args).prints();
        assert!(["range", "best", "width"].iter().all(|option| text.contains(option)), "{args}");
    }
}

#[test]
fn the_shares_of_what_was_detected_add_up() {
    let bytes = sample(4096);
    let frame = |width| Encoder::new().with_width(width).encode_to_vec(&bytes).unwrap();
    let mut kinds = Vec::from([Width::One, Width::Two, Width::Four, Width::Eight].map(frame));
    for lag in 1..4u16 {
        let mut rng = fastrand::Rng::with_seed(1);
        let mut walk = Vec::from_iter((0..lag).map(|_| rng.u16(..)));
        (0..2048 - lag).for_each(|at| walk.push(walk[at as usize].wrapping_add(rng.u16(..9))));
        kinds.push(compress(&Vec::from_iter(walk.into_iter().flat_map(u16::to_le_bytes))));
    }
    for count in 3..=kinds.len() {
        let listed = Folder::with(&[("a.hk", &kinds[..count].concat())]).run("-l a.hk").prints();
        let share = |line: &str| line.split_once('%').unwrap().0.trim().parse::<u32>().unwrap();
        let shares = Vec::from_iter(listed.lines().skip(2).map(share));
        assert!(shares.len() > 1 && shares.iter().sum::<u32>() == 100, "{listed}");
    }
}
