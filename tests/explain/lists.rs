//! Lists as people type them.

use serde_json::json;

use crate::{column, explain, json};

#[test]
fn spacing_and_order_make_no_difference() {
    let plain = json(&["--counts", "a=45,b=13,c=12"]);
    for list in [
        " a = 45 , b = 13 , c = 12 ",
        "a=45,b=13,c=12,",
        ",a=45,,b=13, ,c=12",
        "a=45 b=13\tc=12",
        "a=45; b=13; c=12;",
        "\u{feff}a=45\r\nb=13\r\n\r\nc=12\r\n",
        "a=45,\u{a0}b\u{3000}=13,c=12",
        "c=12,a=45,b=13",
        "'a'=45,\"b\" = 13,\\x63=12",
        "a=45.0,b=+13,c=1.2e1",
    ] {
        assert_eq!(json(&["--counts", list]), plain, "{list:?}");
    }
}

#[test]
fn decimals_fractions_and_percentages_are_exact() {
    for list in ["a=0.05,b=0.10,c=0.25,d=0.60", "a=5%,b=1/10,c=.25,d=6e-1"] {
        let report = json(&["--counts", list]);
        assert_eq!(column(&report, "length"), json!([3, 3, 2, 1]));
        assert_eq!((&report["total"], &report["mean_length"]), (&json!(1.55), &json!(1.55)));
    }
    // In floating point, 0.1 + 0.7 is below 0.8, which would give another tree.
    let report = json(&["--counts", "a=0.1,b=0.7,c=0.8,d=0.8"]);
    assert_eq!(column(&report, "length"), json!([2, 2, 2, 2]));
    let report = json(&["--counts", "a=1e30,b=1e-9,c=0,d=2"]);
    assert_eq!(column(&report, "count"), json!([1e30, 1e-9, 2]));
}

#[test]
fn any_text_can_be_a_symbol() {
    for (list, symbols) in [
        ("é=1,日本=2,🙂=3", json!(["é", "日本", "🙂"])),
        ("a=1,,=2,==3, =4,;=5", json!([" ", ",", ";", "=", "a"])),
        (",=1,a=2", json!([",", "a"])),
        ("a=1, = = 2, , = 3", json!([",", "=", "a"])),
        ("'a,b'=1,\"=\"=2,'=3,it's=4", json!(["'", "=", "a,b", "it's"])),
        (r"\n=1,\\=2,a\=b=3,\u{1b}=4", json!(["\n", "\u{1b}", "\\", "a=b"])),
        ("new york = 1, rome=2", json!(["new york", "rome"])),
        ("-1=1,10=2,2=3", json!(["-1", "2", "10"])),
    ] {
        assert_eq!(column(&json(&["--counts", list]), "symbol"), symbols, "{list}");
    }
}

#[test]
fn control_characters_never_reach_the_terminal() {
    let list = "\u{1b}[2J=1,\u{9b}x=2,\u{7}=3";
    let printed = [
        explain(&["--counts", list]).prints(),
        explain(&["--counts", list, "--json"]).prints(),
        explain(&["--codes", "\u{1b}=\u{7}"]).stderr,
        explain(&["--counts", "\u{1b}[2J"]).stderr,
    ];
    for text in printed {
        assert!(text.contains("1b") && !text.contains(|c: char| c.is_control() && c != '\n'));
    }
}

#[test]
fn a_wrong_entry_is_named() {
    for (option, list, message) in [
        ("--counts", "a=1,b=2,a=3", "a=3: the symbol a is repeated"),
        ("--counts", "a=1,b=-2", "b=-2: the count is negative"),
        ("--counts", "a=1,b=−0.5", "b=−0.5: the count is negative"),
        ("--counts", "a=NaN", "a=NaN: the count is not a number"),
        ("--counts", "a=inf", "a=inf: the count is not a number"),
        ("--counts", "a=1e-999", "a=1e-999: the count is out of range"),
        ("--counts", "a=1/0", "a=1/0: the count divides by zero"),
        (
            "--counts",
            "a=0,5,b=0,5",
            "5, after a=0: expected SYMBOL=VALUE; write decimals with a point",
        ),
        ("--counts", "a=1 000 b=2", "after a=1: expected SYMBOL=VALUE"),
        ("--counts", "a-1", "a-1: expected SYMBOL=VALUE"),
        ("--counts", "a=,b=1", "a=: the value is missing"),
        ("--counts", "a=1,=2", "=2, after a=1: the symbol is missing"),
        ("--counts", r"\q=1", "unknown escape"),
        ("--counts", " , ", "the list is empty"),
        ("--lengths", "A=1,B=1,C=1", "C=1: impossible lengths"),
        ("--lengths", "A=1,B=-1", "B=-1: the length is negative"),
        ("--lengths", "A=1.5", "A=1.5: the length is not a whole number"),
        ("--lengths", "A=257", "A=257: the length is above the limit of 127"),
        ("--codes", "A=0,B=12", "B=12: the codeword is not made of digits from 0 to 1"),
    ] {
        explain(&[option, list]).fails(2, message);
    }
    explain(&["--codes", "A=0,B=101", "--max-length", "2"]).fails(2, "B=101: the length is above");
}
