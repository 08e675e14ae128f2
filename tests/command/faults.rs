//! System calls that fail, by strace's doing. Run these with `cargo test --features cli -- --ignored`.

use std::collections::HashMap;
use std::fs::{self, Permissions};
use std::os::unix::fs::{MetadataExt, PermissionsExt, chown};

use huffkraft::compress;

use crate::common::{Folder, Outcome, sample};
use crate::unix::shell;

const OLDER: &[u8] = b"an older output";

/// Runs the command on one thread, with faults such as `close:error=EIO:when=3`, and logs its calls.
fn run(folder: &Folder, args: &str, faults: &[&str]) -> Outcome {
    let faults: String = faults.iter().map(|fault| format!(" -e inject={fault}")).collect();
    shell(folder, &format!(r#"strace -y -o log -e trace=%file,%desc,fsync{faults} "$0" {args}"#))
}

/// A system call, as the how-manieth of its name.
struct Call {
    name: String,
    number: usize,
    line: String,
}

impl Call {
    /// Those of the last run, from the first that names its input.
    fn all(folder: &Folder) -> Vec<Self> {
        let mut counts = HashMap::new();
        let log = String::from_utf8(folder.read("log")).unwrap();
        let calls = log.lines().filter_map(|line| {
            let (name, _) = line.split_once('(')?;
            let number = *counts.entry(name).and_modify(|count| *count += 1).or_insert(1);
            Some(Self { name: name.into(), number, line: line.into() })
        });
        calls.skip(1).skip_while(|call| !call.line.contains("\"in\"")).collect()
    }

    fn fault(&self, error: &str) -> String {
        format!("{}:error={error}:when={}", self.name, self.number)
    }

    /// Whether the output cannot be trusted once this has failed.
    fn is_vital(&self) -> bool {
        let is_on_output =
            ["/.huffkraft-", "/out.svg>"].iter().any(|name| self.line.contains(name));
        is_on_output && ["write", "fsync", "close"].contains(&self.name.as_str())
            || self.name.starts_with("rename")
    }
}

/// Fails each call in turn, for a command that makes `out.svg` of `in`.
fn fail_each_call(args: &str, input: &[u8], older: Option<&[u8]>) {
    let prepare = || {
        let files = [Some(("in", input)), older.map(|older| ("out.svg", older))];
        Folder::with(&Vec::from_iter(files.into_iter().flatten()))
    };
    let sound = prepare();
    run(&sound, args, &[]).succeeds();
    let (whole, calls) = (sound.read("out.svg"), Call::all(&sound));
    assert!(calls.iter().any(|call| call.name == "close" && call.is_vital()), "{args}");

    for call in calls {
        let folder = prepare();
        let outcome = run(&folder, args, &[&call.fault("EIO")]);
        let case = format!("{args}: {}: {}", call.line, outcome.stderr);
        let [left, output] = ["in", "out.svg"].map(|name| fs::read(folder.path(name)).ok());
        let is_whole = output.as_ref() == Some(&whole);
        if outcome.status == Some(0) {
            assert!(is_whole && !call.is_vital(), "{case}");
            assert_eq!(left.as_deref(), Some(input).filter(|_| !args.contains("--rm")), "{case}");
        } else {
            assert!(outcome.status == Some(1) && outcome.stderr.contains("huffkraft: "), "{case}");
            assert_eq!(left.as_deref(), Some(input), "{case}");
            let is_untouched = output.as_deref() == older;
            assert!(args.contains('>') || is_untouched || is_whole && !call.is_vital(), "{case}");
        }
        assert!(!folder.names().iter().any(|name| name.starts_with('.')), "{case}");
    }
}

#[test]
#[ignore = "needs strace"]
fn whichever_call_fails_nothing_is_lost_and_the_status_is_true() {
    let bytes = [&sample(5000)[..], &[0; 20_000], b"isle", &[0; 10_000]].concat();
    let frame = compress(&bytes);
    fail_each_call("-T1 --rm in -o out.svg", &bytes, None);
    fail_each_call("-T1 -f in -o out.svg", &bytes, Some(OLDER));
    fail_each_call("-T1 -df --rm in -o out.svg", &frame, Some(OLDER));
    fail_each_call("-T1 -f --rm --format gzip in -o out.svg", &bytes, Some(OLDER));
    fail_each_call("-T1 -f --range 9:99 in -o out.svg", &frame, Some(OLDER));
    fail_each_call("-T1 --synchronous -c in >out.svg", &bytes, None);
    fail_each_call("-T1 -d --sparse in -o /dev/fd/7 7>out.svg", &frame, None);
    fail_each_call("-l in >out.svg", &frame, None);
    fail_each_call("--explain in -f --tree out.svg", b"abracadabra", Some(OLDER));
}

#[test]
#[ignore = "needs strace"]
fn no_fault_hides_that_the_output_is_the_input() {
    for args in ["-T1 -f in -o ./in", "-T1 -c in >>in", "-T1 in -o /dev/fd/7 7>>in"] {
        let folder = Folder::with(&[("in", b"precious")]);
        run(&folder, args, &[]).fails(1, "both the input and the output");
        for call in Call::all(&folder) {
            assert_eq!(run(&folder, args, &[&call.fault("EIO")]).status, Some(1), "{}", call.line);
            assert_eq!(folder.read("in"), b"precious", "{}", call.line);
        }
    }
}

#[test]
#[ignore = "needs strace"]
fn a_file_system_may_lack_hard_links_and_renaming_with_flags() {
    for error in ["EPERM", "EOPNOTSUPP", "ENOSYS"] {
        let folder = Folder::with(&[("in", b"x")]);
        let faults = ["renameat2:error=EINVAL", &format!("link,linkat:error={error}")];
        run(&folder, "--rm in", &faults).succeeds();
        assert_eq!(folder.names(), ["in.hk", "log"]);
        assert_eq!(folder.read("in.hk"), compress(b"x"));

        // The name is taken while the command waits for the end of its input.
        let feed = "(until ls -A | grep -q ^.huffkraft-; do sleep 0.01; done; echo theirs >out)";
        let faults = faults.join(" -e inject=");
        shell(&folder, &format!(r#"{feed} | strace -o log -e inject={faults} "$0" -o out"#))
            .fails(1, "out: already exists");
        assert_eq!(folder.read("out"), b"theirs\n");
    }
}

#[test]
#[ignore = "needs strace"]
fn a_file_system_may_have_no_way_to_sync() {
    for fault in ["fsync:error=EINVAL", "fsync:error=EOPNOTSUPP:when=2"] {
        let folder = Folder::with(&[("in", b"x")]);
        run(&folder, "--rm in", &[fault]).succeeds();
        assert_eq!(folder.names(), ["in.hk", "log"]);
    }
    let folder = Folder::with(&[("in", b"x")]);
    run(&folder, "--rm in", &["fsync:error=EIO:when=2"]).fails(1, "in.hk: Input/output error");
    assert_eq!(folder.read("in"), b"x");
}

#[test]
#[ignore = "needs strace, and root"]
fn another_group_gets_no_more_than_others_have() {
    let folder = Folder::with(&[("in", b"x")]);
    let mode_after = |mode, faults| {
        fs::set_permissions(folder.path("in"), Permissions::from_mode(mode)).unwrap();
        run(&folder, "-f in", faults).succeeds();
        fs::metadata(folder.path("in.hk")).unwrap().mode() & 0o777
    };
    let refused = &["fchown:error=EPERM"][..];
    assert_eq!(mode_after(0o640, refused), 0o640, "the group is the same");
    chown(folder.path("in"), None, Some(4321)).unwrap();
    assert_eq!(mode_after(0o640, &[]), 0o640);
    let modes = [0o640, 0o664, 0o751, 0o604].map(|mode| mode_after(mode, refused));
    assert_eq!(modes, [0o600, 0o644, 0o711, 0o600]);
}
