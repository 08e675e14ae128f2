//! `--base`.

use std::fs;

use huffkraft::compress;

use crate::common::Folder;

const LEN: usize = 300_000;

/// Noise in `old`, a changed copy of it in `new`, and that coded against the first in `new.hk`.
fn pair() -> (Folder, Vec<u8>, Vec<u8>) {
    let (mut rng, mut old) = (fastrand::Rng::with_seed(1), vec![0; LEN]);
    rng.fill(&mut old);
    let mut new = old.clone();
    (0..100).for_each(|_| new[rng.usize(..LEN)] ^= 1);
    let folder = Folder::with(&[("old", &old), ("new", &new)]);
    folder.run("--base old new").succeeds();
    (folder, old, new)
}

#[test]
fn every_mode_takes_a_base() {
    let (folder, _, new) = pair();
    let packed = folder.read("new.hk");
    assert!(packed.len() < LEN / 50);
    folder.run("old").succeeds();
    for options in ["--base old -T1", "--base old -T2", "--base=old.hk"] {
        assert!(folder.pipe(options, &new).succeeds() == packed, "{options}");
        assert!(folder.pipe(&format!("{options} -d"), &packed).succeeds() == new, "{options}");
        folder.run(&format!("{options} -t new.hk old.hk")).fails(0, "new.hk: OK");
        let range = folder.run(&format!("{options} --range 131070:5 new.hk"));
        assert_eq!(range.succeeds(), new[131_070..][..5]);
    }
    assert!(folder.run("-l new.hk").prints().contains("needs a base: 300000 bytes"));
    assert!(!folder.run("-l old.hk").prints().contains("base"));
    assert!(
        folder.run("--base old -b --layout auto new").prints().contains(&packed.len().to_string())
    );
}

#[test]
fn a_missing_or_wrong_base_is_named_and_no_byte_is_handed_out() {
    let (folder, mut old, _) = pair();
    fs::write(folder.path("short"), &old[..1000]).unwrap();
    old[7] ^= 1;
    fs::write(folder.path("other"), &old).unwrap();
    for (options, message) in [
        ("", "none was given; name it with --base"),
        ("--base other", "new.hk: with the base other: "),
        ("--base short", "new.hk: with the base short: "),
        ("--base missing", "missing: cannot be the base"),
        ("--base .", "not a regular file"),
        ("--base -", "not a regular file"),
        ("--base new.hk", "new.hk: cannot be the base: the base needs a base"),
    ] {
        for mode in ["-dc", "-dcf", "-t", "--range 0:9", "-d --rm -o out"] {
            let outcome = folder.run(&format!("{options} {mode} new.hk"));
            assert!(outcome.stdout.is_empty());
            outcome.fails(1, message);
        }
    }
    assert_eq!(folder.names(), ["new", "new.hk", "old", "other", "short"]);
}

#[test]
fn what_cannot_go_with_a_base_is_refused_first() {
    let (folder, ..) = pair();
    for options in
        ["--no-check", "--compatibility 0.1", "--compatibility 0.2", "--format gzip", "--explain"]
    {
        folder.run(&format!("--base old {options} new")).fails(2, "--base");
    }
    folder.run("--base old --no-check --compatibility 0.1 -t new.hk").succeeds();
}

#[test]
fn no_flag_removes_or_damages_the_base() {
    let (folder, old, new) = pair();
    fs::hard_link(folder.path("old"), folder.path("alias")).unwrap();
    for args in ["-f new -o old", "-f new -o alias", "-df new.hk -o ./old"] {
        folder.run(&format!("--base old {args}")).fails(1, "is the base");
    }
    folder.run("--base old --rm old -o self.hk").fails(0, "old: kept: it is the base");
    folder.run("--base old -rf --rm .").fails(0, "old: skipped: it is the base");
    assert_eq!(folder.names(), ["alias", "new.hk", "old", "self.hk"]);

    fs::write(folder.path("old.hk"), compress(&old)).unwrap();
    folder.run("--base old.hk -f old").fails(1, "old.hk: is the base");
    folder.run("--base old -df old.hk").fails(1, "old: is the base");
    folder.run("--base old.hk -drf --rm .").fails(0, "old.hk: skipped");
    assert!(folder.read("new") == new && folder.read("old.hk") == compress(&old));

    #[cfg(target_os = "linux")]
    for output in ["-c >>old", "-o /dev/fd/7 7<>old"] {
        crate::unix::shell(&folder, &format!(r#""$0" --base old new {output}"#))
            .fails(1, "is the base");
    }
    assert!(folder.read("old") == old);
}
