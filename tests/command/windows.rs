//! What Windows does differently: open and read-only files, devices, wildcards, names and Ctrl-C.

use std::ffi::OsString;
use std::fs::{self, File};
use std::os::windows::ffi::OsStringExt;
use std::os::windows::fs::OpenOptionsExt;
use std::os::windows::process::CommandExt;

use huffkraft::{compress, decompress};

use crate::common::{Folder, PROGRAM, finish, start_writing};

const CREATE_NO_WINDOW: u32 = 0x0800_0000;
const DETACHED_PROCESS: u32 = 8;
const CTRL_C_EVENT: u32 = 0;
const FILE_SHARE_READ: u32 = 1;

#[link(name = "kernel32")]
unsafe extern "system" {
    safe fn AttachConsole(process: u32) -> i32;
    safe fn GenerateConsoleCtrlEvent(event: u32, group: u32) -> i32;
    safe fn SetConsoleCtrlHandler(handler: Option<extern "system" fn(u32) -> i32>, add: i32)
    -> i32;
}

#[test]
fn ctrl_c_leaves_no_partial_file() {
    // Ctrl-C reaches every process of a console. So the command gets a console of its own, and a
    // second copy of this test joins it to press the keys.
    const TARGET: &str = "HUFFKRAFT_TEST_CONSOLE_OF";
    if let Ok(process) = std::env::var(TARGET) {
        assert_ne!(AttachConsole(process.parse().unwrap()), 0);
        assert_ne!(SetConsoleCtrlHandler(None, 1), 0);
        assert_ne!(GenerateConsoleCtrlEvent(CTRL_C_EVENT, 0), 0);
        return;
    }
    // The command would inherit a test runner's wish to ignore it.
    SetConsoleCtrlHandler(None, 0);
    let folder = Folder::with(&[]);
    let mut child = start_writing(
        &folder,
        folder.command(PROGRAM, ["-o", "out"]).creation_flags(CREATE_NO_WINDOW),
    );
    let _open = child.stdin.take();
    let this = std::env::current_exe().unwrap();
    let mut keys =
        folder.command(this.to_str().unwrap(), ["--nocapture", "ctrl_c_leaves_no_partial_file"]);
    finish(keys.env(TARGET, child.id().to_string()).creation_flags(DETACHED_PROCESS), &[])
        .succeeds();
    for _ in 0..12_000 {
        if child.try_wait().unwrap().is_none() {
            std::thread::sleep(std::time::Duration::from_millis(10));
        }
    }
    child.kill().ok();
    assert_eq!(child.wait().unwrap().code(), Some(130));
    assert!(folder.names().is_empty());
}

#[test]
fn read_only_files_are_copied_replaced_and_removed() {
    let folder = Folder::with(&[("a", b"x")]);
    let permissions = |name| fs::metadata(folder.path(name)).unwrap().permissions();
    let mut read_only = permissions("a");
    read_only.set_readonly(true);
    fs::set_permissions(folder.path("a"), read_only).unwrap();
    folder.run("a").succeeds();
    assert!(permissions("a.hk").readonly());
    folder.run("-f --rm a").succeeds();
    assert_eq!(folder.names(), ["a.hk"]);
    assert_eq!(decompress(&folder.read("a.hk")).unwrap(), b"x");
}

#[test]
fn a_file_that_another_program_holds_is_left_as_it_was() {
    let folder = Folder::with(&[("a", b"new"), ("a.hk", b"old")]);
    let _held =
        File::options().read(true).share_mode(FILE_SHARE_READ).open(folder.path("a.hk")).unwrap();
    folder.run("-f --rm a").fails(1, "a.hk: ");
    assert_eq!(folder.names(), ["a", "a.hk"]);
    assert_eq!(folder.read("a.hk"), b"old");
}

#[test]
fn the_null_device_is_no_file() {
    let folder = Folder::with(&[("a", b"x")]);
    folder.run("--rm a -o NUL").fails(0, "a: kept");
    assert_eq!(folder.names(), ["a"]);
}

#[test]
fn names_differ_by_more_than_case() {
    let folder = Folder::with(&[("a", b"x"), ("B.HK", &compress(b"y"))]);
    folder.run("-f --rm a -o A").fails(1, "is both the input and the output");
    folder.run("-d b.hk").succeeds();
    assert_eq!([folder.read("a"), folder.read("b")], [b"x", b"y"]);
}

#[test]
fn wildcards_are_expanded() {
    let folder = Folder::with(&[("a.bin", b"x"), ("b.bin", b"y"), ("c.txt", b"z")]);
    folder.run("--rm *.bin").succeeds();
    assert_eq!(folder.names(), ["a.bin.hk", "b.bin.hk", "c.txt"]);
}

#[test]
fn a_name_that_is_not_unicode_is_shown_as_text() {
    let name = OsString::from_wide(&[0x61, 0xD800]);
    finish(&mut Folder::with(&[]).command(PROGRAM, [name]), &[]).fails(1, r"a\xed\xa0\x80: ");
}
