//! `--tree`.

use std::collections::HashSet;

use crate::common::Folder;
use crate::{A_TO_F, explain_in};

fn picture(args: &[&str], name: &str) -> String {
    let all: Vec<_> = (0..=u8::MAX).flat_map(|byte| vec![byte; usize::from(byte) + 1]).collect();
    let folder = Folder::with(&[("all", &all), ("none", b"")]);
    explain_in(&folder, &[args, &["--tree", name]].concat()).succeeds();
    String::from_utf8(folder.read(name)).unwrap()
}

#[test]
fn the_dot_file_has_every_node_and_edge() {
    let dot = picture(&["--counts", A_TO_F], "tree.dot");
    assert_eq!((dot.matches(" -> ").count(), dot.matches("shape=box").count()), (10, 6));
    assert!(dot.contains(r#"n0 [label="100""#) && dot.contains(r#"[label="f\n1111 (5)""#));
    assert!(picture(&["--codes", "c=1,d=11"], "tree.dot").contains("color=red"));
}

#[test]
fn every_symbol_has_a_row_of_its_own() {
    for (args, symbols) in [
        (&["--counts", A_TO_F][..], 6),
        (&["all"], 256),
        (&["all", "--radix", "7"], 256),
        (&["none"], 0),
    ] {
        let svg = picture(args, "TREE.SVG");
        let leaves = svg.lines().filter(|line| line.starts_with("<rect class=\"leaf\""));
        let rows: HashSet<_> = leaves.map(|leaf| leaf.split(' ').nth(3).unwrap()).collect();
        assert_eq!(rows.len(), symbols);
    }
}

#[test]
fn symbols_stay_text() {
    let args = ["--counts", "</text><b>&amp=1,\"]x\\\\=2,\u{1}\u{ffff}=3"];
    let svg = picture(&args, "tree.svg");
    assert!(svg.contains(">&lt;/text&gt;&lt;b&gt;&amp;amp<") && svg.contains(r"\u{1}\u{ffff}"));
    let dot = picture(&args, "tree.dot");
    assert!(dot.contains(r#""'\"]x\\\\'\n"#) && dot.contains("&amp;amp"), "{dot}");
}

#[test]
fn no_file_is_lost_or_left_half_done() {
    let folder = Folder::with(&[("in.svg", b"abc"), ("old.svg", b"old")]);
    folder.run("--explain in.svg --tree ./in.svg -f").fails(1, "both the input and the output");
    folder.run("--explain in.svg --tree old.svg").fails(1, "already exists");
    folder.run("--explain in.svg --tree old.svg -f --max-length 1").fails(1, "cannot fit");
    folder.run("--explain --counts a=-1 --tree new.svg").fails(2, "negative");
    folder.run("--explain in.svg --tree new.png").fails(2, "must end in .svg or .dot");
    folder.run("--explain in.svg --tree missing/new.svg").fails(1, "missing/new.svg");
    assert_eq!(folder.names(), ["in.svg", "old.svg"]);
    assert_eq!([folder.read("in.svg"), folder.read("old.svg")], [b"abc", b"old"]);

    folder.run("--explain in.svg --tree old.svg -f").succeeds();
    assert!(folder.read("old.svg").ends_with(b"</svg>\n"));
}
