//! Modes, links, devices, signals and resource limits.

use std::ffi::OsStr;
use std::fs::{self, Permissions};
use std::os::unix::ffi::OsStrExt;
use std::os::unix::fs::{PermissionsExt, symlink};
use std::os::unix::process::ExitStatusExt;
use std::process::Child;

use huffkraft::{compress, decompress};

use crate::common::{self, Folder, Outcome, PROGRAM, finish, sample};

/// Runs `script`, in which `$0` is the command.
pub fn shell(folder: &Folder, script: &str) -> Outcome {
    finish(&mut folder.command("sh", ["-c", script, PROGRAM]), &[])
}

#[test]
fn the_mode_is_the_inputs_or_follows_the_umask() {
    let folder = Folder::with(&[("a", b"x")]);
    let mode = |name| fs::metadata(folder.path(name)).unwrap().permissions().mode() & 0o7777;
    fs::set_permissions(folder.path("a"), Permissions::from_mode(0o4451)).unwrap();
    shell(&folder, r#"umask 027; "$0" a && "$0" -d a.hk -o b && "$0" -o c <a"#).succeeds();
    assert_eq!([mode("a.hk"), mode("b"), mode("c")], [0o451, 0o451, 0o640]);
}

#[test]
fn any_name_works_and_is_shown_as_text() {
    let folder = Folder::with(&[]);
    let long = [b'n'; 252];
    for name in [&b"two words"[..], b"caf\xE9", b"-dash", b".hidden", b"dot.", b"\x1B[2J\n", &long]
    {
        let packed = [name, b".hk"].concat();
        let [name, packed] = [name, &packed].map(OsStr::from_bytes);
        fs::write(folder.path(name), b"contents").unwrap();
        for (mode, file) in [("-z", name), ("-d", packed)] {
            let outcome = finish(folder.command(PROGRAM, [mode, "--rm", "--"]).arg(file), &[]);
            assert!(!outcome.stderr.trim_end().contains(char::is_control));
            outcome.succeeds();
        }
        assert_eq!(folder.read(name), b"contents");
    }
    let missing = [OsStr::from_bytes(b"\xFF\x1B")];
    finish(&mut folder.command(PROGRAM, missing), &[])
        .fails(1, r"\xff\u{1b}: No such file or directory");
}

#[test]
fn only_a_link_that_the_user_names_is_followed() {
    let folder = Folder::with(&[("a", b"x"), ("target", b"bystander")]);
    symlink("target", folder.path("a.hk")).unwrap();
    symlink("target", folder.path("link")).unwrap();
    symlink("nowhere", folder.path("dangling")).unwrap();
    symlink("a", folder.path("alias")).unwrap();
    folder.run("a -o dangling").fails(1, "already exists");
    folder.run("-f a -o alias").fails(1, "is both the input and the output");
    folder.run("-f a").succeeds();
    assert_eq!(folder.read("target"), b"bystander");
    folder.run("-f a -o link").succeeds();
    assert_eq!(folder.read("target"), compress(b"x"));
}

#[test]
fn a_named_pipe_is_written_in_place_and_the_input_kept() {
    let folder = Folder::with(&[("a", b"x")]);
    let script = r#"mkfifo pipe; cat pipe & "$0" --rm a -o pipe && wait && test -p pipe"#;
    assert_eq!(shell(&folder, script).succeeds(), compress(b"x"));
    assert_eq!(folder.names(), ["a", "pipe"]);
}

#[test]
fn a_full_disk_leaves_the_input_and_no_output() {
    let folder = Folder::with(&[("a", &sample(400_000))]);
    shell(&folder, r#"ulimit -f 20; "$0" --rm a"#).fails(1, "a.hk: File too large");
    shell(&folder, r#""$0" -c a >/dev/full"#).fails(1, "standard output: No space left on device");
    assert_eq!(folder.names(), ["a"]);
}

fn start_writing(folder: &Folder, script: &str) -> Child {
    common::start_writing(folder, &mut folder.command("sh", ["-c", script, PROGRAM]))
}

fn send(folder: &Folder, signal: i32, child: &Child) {
    shell(folder, &format!("kill -{signal} {}", child.id())).succeeds();
}

#[test]
fn a_signal_leaves_no_partial_file() {
    // The command inherits what the test runner ignores, as a background job does SIGINT.
    let ignored = |signal| {
        let probe = shell(&Folder::with(&[]), &format!("kill -{signal} $$"));
        probe.status.is_some()
    };
    for signal in [libc::SIGINT, libc::SIGTERM, libc::SIGHUP].into_iter().filter(|&s| !ignored(s)) {
        let folder = Folder::with(&[]);
        let mut child = start_writing(&folder, r#"exec "$0" -o out"#);
        let _open = child.stdin.take();
        send(&folder, signal, &child);
        assert_eq!(child.wait().unwrap().signal(), Some(signal));
        assert!(folder.names().is_empty());
    }
}

#[test]
fn an_ignored_signal_stays_ignored() {
    let folder = Folder::with(&[]);
    let mut child = start_writing(&folder, r#"trap '' HUP; exec "$0" -o out"#);
    send(&folder, libc::SIGHUP, &child);
    assert!(child.wait().unwrap().success());
    assert_eq!(decompress(&folder.read("out")).unwrap(), b"some input");
}

#[test]
fn a_file_that_appears_meanwhile_is_not_overwritten() {
    let folder = Folder::with(&[]);
    let mut child = start_writing(&folder, r#"exec "$0" -o out"#);
    fs::write(folder.path("out"), b"another's").unwrap();
    assert_eq!(child.wait().unwrap().code(), Some(1));
    assert_eq!((folder.names(), folder.read("out")), (vec!["out".into()], b"another's".into()));
}

#[test]
fn the_greatest_expansion_needs_little_memory() {
    let folder = Folder::with(&[("a.hk", &compress(&[0; 1 << 20]).repeat(256))]);
    let limited = |args| shell(&folder, &format!(r#"ulimit -v 65536; "$0" {args} a.hk"#));
    limited("-t -T1").fails(0, "OK, 256.00 MiB");
    limited("-d --max-output 1M").fails(1, "above the limit");
    assert_eq!(limited("--range 255M:2").succeeds(), [0, 0]);
    assert_eq!(folder.names(), ["a.hk"]);
}
