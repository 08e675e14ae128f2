//! What is printed.

use serde_json::{Value, json};

use crate::common::{Folder, PROGRAM};
use crate::{A_TO_F, column, explain, json};

#[test]
fn the_manual_shows_what_is_printed() {
    let sessions = include_str!("../../docs/explain.md").split("```console\n$ huffkraft ").skip(1);
    assert_eq!(sessions.clone().count(), 3);
    for session in sessions {
        let (args, printed) = session.split_once("```").unwrap().0.split_once('\n').unwrap();
        assert_eq!(Folder::with(&[]).run(args).prints(), printed);
    }
}

#[test]
fn counts_in_two_radixes_and_under_a_limit() {
    let report = json(&["--counts", A_TO_F]);
    assert_eq!((&report["total"], &report["fixed_width_total"]), (&json!(224), &json!(300)));
    assert_eq!(column(&report, "code"), json!(["0", "100", "101", "110", "1110", "1111"]));

    let report = json(&["--counts", A_TO_F, "--radix", "3"]);
    assert_eq!((&report["total"], &report["kraft_sum"]), (&json!(153), &json!("26/27")));
    assert_eq!(column(&report, "code"), json!(["0", "20", "21", "1", "220", "221"]));

    assert_eq!(json(&["--counts", A_TO_F, "--max-length", "3"])["total"], 239);
    assert_eq!(json(&["--counts", A_TO_F, "--max-length", "1000"])["total"], 224);
    assert_eq!(json(&["--counts", A_TO_F, "--max-length", "2", "--radix", "3"])["total"], 155);
    explain(&["--counts", A_TO_F, "--max-length", "2"]).fails(2, "6 symbols cannot fit");
}

#[test]
fn totals_are_exact_beyond_64_bits() {
    let printed = explain(&["--counts", &format!("a={0},b={0},c=1", u64::MAX), "--json"]).prints();
    assert!(printed.contains(&format!("\"total\": {},", 3 * u128::from(u64::MAX) + 2)));
}

#[test]
fn lengths_give_the_canonical_code() {
    let report = json(&["--lengths", "A=2,B=1,C=3,D=3.0,E=0"]);
    assert_eq!(column(&report, "code"), json!(["10", "0", "110", "111"]));
    assert_eq!((&report["total"], &report["unused"]), (&Value::Null, &json!(["E"])));
    let report = json(&["--lengths", "a=1,b=127", "--radix", "100"]);
    assert_eq!(report["symbols"][1]["code"], format!("1{}", ".0".repeat(126)));
}

#[test]
fn verdicts_name_who_breaks_which_rule() {
    assert_eq!(json(&["--codes", "F=111,A=00,B=01,C=100,D=101,E=110"])["canonical"], true);
    let swapped = json(&["--codes", "B=00,A=01,C=100,D=101,E=110,F=111"]);
    assert_eq!((&swapped["canonical"], &swapped["misplaced"]), (&json!(false), &json!(["A", "B"])));

    let report = json(&["--codes", "c=1,d=11"]);
    assert_eq!(report["prefixes"], json!([{"prefix": "c", "symbol": "d"}]));
    assert_eq!(column(&report, "canonical"), json!(["0", "10"]));
    let printed = explain(&["--codes", "c=1,d=11,e=1"]).prints();
    for line in ["not prefix-free", "c=1 is a prefix of d=11", "same as e=1", "no prefix code has"]
    {
        assert!(printed.contains(line), "{printed}");
    }
    assert!(explain(&["--codes", "a=0,b=10"]).prints().contains("no symbol has 11"));

    let ternary = json(&["--codes", "a=0,b=1,c=20,d=22,e=21", "--radix", "3"]);
    assert_eq!((&ternary["complete"], &ternary["misplaced"]), (&json!(true), &json!(["d", "e"])));
    assert_eq!(json(&["--codes", "a=1,b=12,c=1.2", "--radix", "50"])["prefixes"][0]["symbol"], "c");
}

#[test]
fn files_and_standard_input_are_counted() {
    let long = b"abracadabra".repeat(20_001);
    let all: Vec<_> = (0..=u8::MAX).collect();
    let folder = Folder::with(&[("long", &long), ("all", &all), ("one", b"aaa"), ("none", b"")]);
    let report = |args: &str| -> Value {
        serde_json::from_slice(&folder.pipe(&format!("--explain --json {args}"), b"aab").succeeds())
            .unwrap()
    };
    for (file, total) in
        [("long", 23 * 20_001), ("all", 2048), ("one", 3), ("none", 0), ("-", 3), ("", 3)]
    {
        assert_eq!(report(file)["total"], total, "{file}");
    }
    assert_eq!(column(&report("all"), "byte"), json!(all));
    assert_eq!(report("all")["symbols"][200]["symbol"], "0xc8");
    assert!(!folder.run("--explain all").prints().contains(|c: char| c.is_control() && c != '\n'));
    assert!(folder.run("--explain none").prints().contains("No symbol"));

    folder.run("--explain missing").fails(1, "missing");
    folder.run("--explain all --max-length 7").fails(1, "all: 256 symbols cannot fit");
    assert_eq!(folder.names().len(), 4);
}

#[test]
fn wrong_usage_is_refused() {
    let folder = Folder::with(&[("a", b"a")]);
    for (args, message) in [
        ("--counts a=1", "--explain"),
        ("--json a", "--explain"),
        ("--explain a a", "one file"),
        ("--explain --counts a=1, b=2", "quote a list"),
        ("--explain --counts a=1 --codes a=1", "cannot be used with"),
        ("--explain --rm a", "cannot be used with"),
        ("--explain -l a", "cannot be used with"),
        ("--explain --radix 1 a", "2..=256"),
        ("--explain --max-length 0 a", "--max-length"),
    ] {
        folder.run(args).fails(2, message);
    }
}

#[test]
fn a_closed_pipe_ends_quietly() {
    let folder = Folder::with(&[]);
    let mut child = folder.command(PROGRAM, ["--explain"]).spawn().unwrap();
    // It prints only once its input is closed, which comes after this.
    drop(child.stdout.take());
    let output = child.wait_with_output().unwrap();
    assert_eq!((output.status.code(), output.stderr), (Some(0), Vec::new()));
}
