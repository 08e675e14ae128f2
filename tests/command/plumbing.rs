//! Holes, descriptors, pipes that do not block, and folders that cannot be written.

use std::fs;
use std::io::{Read, Write};
use std::net::Shutdown;
use std::os::fd::OwnedFd;
use std::os::unix::fs::{MetadataExt, symlink};
use std::os::unix::net::UnixStream;
use std::os::unix::process::CommandExt;
use std::time::Duration;

use huffkraft::{compress, decompress};

use crate::common::{Folder, PROGRAM, finish, sample};
use crate::unix::shell;

#[test]
fn holes_come_back_as_holes() {
    let mut bytes = vec![0; 4 << 20];
    bytes[1_000_000..][..5].copy_from_slice(b"isle!");
    let folder = Folder::with(&[("a.hk", &compress(&bytes))]);
    for (script, is_sparse, skipped) in [
        (r#""$0" -d a.hk -o out"#, true, 0),
        (r#"cat a.hk | "$0" -d -o out"#, true, 0),
        (r#""$0" --range 77: a.hk -o out"#, true, 77),
        (r#""$0" -dc --sparse a.hk >out"#, true, 0),
        (r#""$0" -dc --sparse a.hk >>out"#, true, 0),
        (r#""$0" -d --no-sparse a.hk -o out"#, false, 0),
        (r#""$0" -dc a.hk >out"#, false, 0),
        (r#""$0" -dc --sparse a.hk | cat >out"#, false, 0),
        (r#"yes | head -c 4M >out; "$0" -dc --sparse a.hk 1<>out"#, false, 0),
    ] {
        shell(&folder, &format!("rm -f out; {script}")).succeeds();
        assert!(folder.read("out") == bytes[skipped..], "{script}");
        let used = fs::metadata(folder.path("out")).unwrap().blocks() * 512;
        assert_eq!(used < 1 << 20, is_sparse, "{script}");
    }
}

#[test]
fn a_descriptor_is_written_where_it_stands() {
    let folder = Folder::with(&[("a.hk", &compress(b"data\n"))]);
    symlink("/dev/stdout", folder.path("link")).unwrap();
    for (name, redirection) in [
        ("/dev/stdout", ""),
        ("/dev/fd/1", ""),
        ("/proc/self/fd/1", ""),
        ("link", ""),
        ("/dev/stderr", "2>&1 >/dev/null"),
        ("/dev/fd/7", "7>&1 >/dev/null"),
    ] {
        for options in ["-qd", "-qdf --rm", "-q --range 0:"] {
            let command = format!(r#""$0" {options} a.hk -o {name} {redirection}"#);
            shell(&folder, &format!("(echo x; {command}) >log")).succeeds();
            assert_eq!(folder.read("log"), b"x\ndata\n", "{command}");
        }
    }
    shell(&folder, r#"("$0" -d a.hk a.hk -o /dev/stdout; echo y) >>log"#).succeeds();
    assert_eq!(folder.read("log"), b"x\ndata\ndata\ndata\ny\n");
    shell(&folder, r#""$0" -df a.hk -o /dev/fd/7 7>>a.hk"#)
        .fails(1, "both the input and the output");
}

#[test]
fn rm_keeps_a_name_for_a_descriptor() {
    let folder = Folder::with(&[("a", b"x")]);
    symlink("/proc/self/fd/0", folder.path("stdin")).unwrap();
    shell(&folder, r#""$0" --rm stdin -o out <a"#).fails(0, "kept");
    assert_eq!(folder.names(), ["a", "out", "stdin"]);
}

#[test]
fn a_walk_follows_no_link_and_opens_no_pipe() {
    let folder = Folder::with(&[("outside", b"x")]);
    let script = r#"mkdir top; cd top; echo >a; mkfifo pipe; ln -s .. up; ln -s ../outside link
        ln -s nowhere dangling; "$0" -rf --rm ."#;
    let walk = shell(&folder, script);
    assert_eq!(walk.stderr.matches("skipped: -r follows no symbolic link; name it").count(), 3);
    walk.fails(0, "pipe: skipped: it is not a regular file");
    assert_eq!(folder.run("-qr top").stderr, "");
    folder.run("-r top").fails(0, "top: nothing to do");
    assert_eq!(folder.names(), ["outside", "top"]);
    assert_eq!(folder.names_in("top"), ["a.hk", "dangling", "link", "pipe", "up"]);
}

#[test]
fn a_folder_that_cannot_be_written_is_named() {
    let folder = Folder::with(&[]);
    let script = r#"cp "$0" program; mkdir locked; echo old | tee a locked/b >locked/out
        chmod 777 . program a locked/*; chmod 555 locked"#;
    shell(&folder, script).succeeds();
    let run = |args: &str| {
        let mut command = folder.command("sh", ["-c", &format!("./program {args}")]);
        // Root may write anywhere.
        if fs::metadata(folder.path("a")).unwrap().uid() == 0 {
            command.uid(65534).gid(65534);
        }
        finish(&mut command, &[])
    };
    let blame = "/locked cannot be changed: Permission denied";
    run("-f a -o locked/out").fails(1, &format!("{blame}; -c would work"));
    run("locked/b").fails(1, &format!("{blame}; -c would work"));
    run("--explain a --tree locked/a.svg").fails(1, &format!("{blame}; choose another"));
    run("--rm locked/b -o b.hk").fails(1, blame);
    assert_eq!(folder.read("locked/out"), b"old\n");
    shell(&folder, "mkdir -m 333 box").succeeds();
    run("--rm b.hk -o box/b").succeeds();
    assert!(folder.path("box/b").exists() && !folder.path("b.hk").exists());
    run("-c a >locked/out").succeeds();
    assert_eq!(decompress(&folder.read("locked/out")).unwrap(), b"old\n");
    shell(&folder, "chmod 755 locked box").succeeds();
}

#[test]
fn streams_that_do_not_block_are_waited_for() {
    let (folder, bytes) = (Folder::with(&[]), sample(1_000_000));
    let frame = compress(&bytes);
    for (args, input) in [
        ("-z", &bytes),
        ("-d", &frame),
        ("-df", &bytes),
        ("--format=gzip", &bytes),
        ("--explain", &bytes),
    ] {
        let (mut ours, theirs) = UnixStream::pair().unwrap();
        theirs.set_nonblocking(true).unwrap();
        let (stdin, stdout) = (OwnedFd::from(theirs.try_clone().unwrap()), OwnedFd::from(theirs));
        let mut child =
            folder.command(PROGRAM, [args]).stdin(stdin).stdout(stdout).spawn().unwrap();
        let (mut feeder, mut output) = (ours.try_clone().unwrap(), Vec::new());
        std::thread::scope(|scope| {
            scope.spawn(move || {
                std::thread::sleep(Duration::from_millis(100));
                feeder.write_all(input).and_then(|()| feeder.shutdown(Shutdown::Write)).unwrap();
            });
            std::thread::sleep(Duration::from_millis(300));
            ours.read_to_end(&mut output).unwrap();
        });
        assert!(child.wait().unwrap().success());
        assert!(output == folder.pipe(args, input).succeeds(), "{args}");
    }
}
