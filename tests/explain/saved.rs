//! Lists as programs and spreadsheets save them.

use serde_json::{Value, json};

use crate::common::{Folder, Outcome};
use crate::{column, explain, explain_in, json};

fn from_file(option: &str, bytes: &[u8]) -> Outcome {
    explain_in(&Folder::with(&[("list", bytes)]), &[option, "@list", "--json"])
}

#[track_caller]
fn report(option: &str, bytes: &[u8]) -> Value {
    serde_json::from_slice(&from_file(option, bytes).succeeds()).unwrap()
}

#[test]
fn every_form_gives_the_same_code() {
    let plain = json(&["--counts", "a=45,b=13,c=12"]);
    for list in [
        "a:45,b:13,c:12",
        "a: 45\nb: 13\nc: 12\n",
        "symbol=count\na=45\nb=13\nc=12",
        "a,45\nb,13\nc,12",
        "\u{feff}symbol,count\r\na,45\r\nb,13\r\n,\r\nc,12\r\n\u{1a}",
        "\"Zeichen\";\"Häufigkeit\"\r\"a\";\"45\"\r\"b\";13,0\rc;12",
        "sep=;\nsymbol;count\na;45\nb;13\nc;12",
        "Letters of a book,,\n,,\nletter, Count ,\na , 45,\nb, \"13\",\nc,12,",
        "count\tsymbol\n45\ta\n13\tb\n12\tc",
        ",symbol,count,share\n0,a,45,0.64\n1,b,13,0.19\n2,c,12,0.17",
        ",count\na,45\nb,13\nc,12",
        "     45 a\n     13 b\n     12 c\n",
        "a  45\nb\t13\nc 12 ",
        "| Symbol | Count |\n| --- | ---: |\n| a | 45 |\n| b | 13 |\n| c | 12 |",
        "{\n  \"a\": 45,\n  \"\\u0062\": 13.0,\n  \"c\": \"12\"\n}\n",
        r#"[["a", 45], ["b", 13], ["c", 12]]"#,
        r#"[{"symbol": "a", "count": 45}, {"count": 13, "symbol": "b"}, {"char": "c", "freq": 12}]"#,
        "Counter({'a': 45, 'b': 13, 'c': 12})",
        "{a=45, b=13, c=12}",
        "[('a', 45), ('b', 13),\n ('c', 12)]",
        "(('a', 45), (b'b', 13), ('\\x63', 12))",
        "('a', 45)\n('b', 13)\n('c', 12)\n",
        "dict_items([('a', 45), ('b', 13), ('c', 12)])",
        "defaultdict(<class 'int'>, {'a': 45, 'b': 13, 'c': 12})",
        "{np.str_('a'): np.int64(45), 'b': np.float64(13.0), 'c': 12}",
        "a    45\nb    13\nc    12\ndtype: int64\n",
        "letter\r\na    45\r\nb    13\r\nc    12\r\nName: count, dtype: int64",
        ",0\na,45\nb,13\nc,12",
        ",0,1\n0,a,45\n1,b,13\n2,c,12",
        "- a: 45\n- b: 13\n- c: 12",
        "x,n\na,45\nb,13\nc,12",
        "# From a book\na=45\nb=13\nc=12",
        "---\n# Year: 2024\na: 45  # checked\nb: 13\nc: 12",
        "```json\n// Letters\n{\"a\": 45, \"b\": 13, \"c\": 12}\n```\n",
        "Letters of a book\nsymbol\tcount\na\t45\nb\t13\nc\t12",
    ] {
        assert_eq!(json(&["--counts", list]), plain, "{list:?}");
        assert_eq!(report("--counts", list.as_bytes()), plain, "{list:?}");
    }
}

#[test]
fn lengths_and_codewords_take_the_same_forms() {
    let lengths = json(&["--lengths", "a=1,b=2"]);
    let codes = json(&["--codes", "a=1,b=01"]);
    let table = "symbol,count,code length,code\na,9,1,1\nb,5,2,01";
    for list in ["a:1 b:2", r#"{"a": 1, "b": 2}"#, "a;1,0\nb;2,0", table] {
        assert_eq!(json(&["--lengths", list]), lengths, "{list:?}");
    }
    for list in ["a:1 b:01", r#"{"a": 1, "b": "01"}"#, "{'a': '1', 'b': '01'}", table] {
        assert_eq!(json(&["--codes", list]), codes, "{list:?}");
    }
}

#[test]
fn punctuation_can_be_a_symbol_in_every_form() {
    for (list, symbols) in [
        (r#"{"=":1}"#, json!(["="])),
        (r#"{"a=1,b": 1, ":": 2, "\n": 3}"#, json!(["\n", ":", "a=1,b"])),
        ("=:1,::2,a:3", json!([":", "=", "a"])),
        ("a:b=1,:=2", json!([":", "a:b"])),
        ("# 1\na 2", json!(["#", "a"])),
        ("# of cats=1\na=2", json!(["# of cats", "a"])),
        ("Anzahl;Byte\n5;1\n7;2", json!(["1", "2"])),
        ("@=1", json!(["@"])),
        ("@:1", json!(["@"])),
        (
            "symbol,count\n\",\",1\n\"\"\"\",2\n ,3\n=,4\n\" a\",5\n;,6\n\"\n\",7",
            json!(["\n", " ", " a", "\"", ",", ";", "="]),
        ),
        ("=\t1\n\"\t2\n,\t3", json!(["\"", ",", "="])),
        ("time,count\n12:30,1\n12:45,2", json!(["12:30", "12:45"])),
        ("65,1\n66,2", json!(["65", "66"])),
        ("total,1\na,1\nsum,9", json!(["a", "sum", "total"])),
        ("a=1,2nd place=2, 7 up=3,'8 ball'=4", json!(["2nd place", "7 up", "8 ball", "a"])),
        ("1=1,200 = 2", json!(["1", "200"])),
        ("      5  \n     12 a\n", json!([" ", "a"])),
        ("   5  \r\n  12 a\r\n", json!([" ", "a"])),
        ("      5  \r\n  \n     12 a \n", json!([" ", "a"])),
        ("5  \n12 a", json!([" ", "a"])),
        (
            "      1 \t\n      2 \r\n      3 \"\n      4 ,\n      5 7\n      6 =\n12345678 a\n",
            json!(["\t", "\r", "\"", ",", "7", "=", "a"]),
        ),
        ("      2 new york\n      1 rome\n", json!(["new york", "rome"])),
        (
            r#"[(' ', 1), ("'", 2), ('\n', 3), ('=', 4), (')', 5), ('\U0001f600', 6)]"#,
            json!(["\n", " ", "'", ")", "=", "😀"]),
        ),
        ("Counter({7: 2, -1: 1})", json!(["-1", "7"])),
        ("[(7, 2), (65, 1)]", json!(["7", "65"])),
        ("       9\n\\n     3\n,      2\na b    1\ndtype: int64", json!(["\n", " ", ",", "a b"])),
        ("7    2\n9    1\nName: count, dtype: int64", json!(["7", "9"])),
        ("0,1\n1,5\n2,3", json!(["0", "1", "2"])),
        ("symbol,count\n0,1\na,5", json!(["0", "a"])),
    ] {
        assert_eq!(column(&json(&["--counts", list]), "symbol"), symbols, "{list:?}");
    }
}

#[test]
fn grouping_and_decimal_commas_are_read_where_they_are_certain() {
    for (list, counts) in [
        ("a;0,5\nb;1,200", json!([0.5, 1.2])),
        ("a;1.200\nb;2,5", json!([1200, 2.5])),
        ("a;1.200\nb;0.5", json!([1.2, 0.5])),
        ("a,\"1,200\"\nb,\"1,234,567\"", json!([1200, 1_234_567])),
        ("a\t1 200\nb\t3\u{202f}400", json!([1200, 3400])),
        ("a;12,5 %\nb;50 %", json!([0.125, 0.5])),
        ("a=1_200,b=3'400", json!([1200, 3400])),
        ("a=1.200,b=3.400", json!([1.2, 3.4])),
        (r#"{"a": 18446744073709551615}"#, json!([u64::MAX])),
    ] {
        assert_eq!(column(&json(&["--counts", list]), "count"), counts, "{list:?}");
    }
}

#[test]
fn a_comma_in_a_number_is_never_misread() {
    for list in [
        "a=1,200 b=3,400 c=50",
        "a=1,200,b=3,400",
        "a=1,200\nb=3,400",
        "a = 0,5\nb = 0,25",
        "1=1,200 2=3",
        "a=0,5 b=1",
        "a=12,5% b=50%",
        "a=1,200.5\tb=2",
        "a=1,234,567 b=2",
        "a:1,200 b:3,400 c:50",
        "a: 1,200\nb: 3,400\nc: 50",
        "a,1,200\nb,3,400",
        "symbol,count\na,1,200\nb,50",
        "a,\"1,200\"\nb,50",
        "a;1,200\nb;50",
        "a 1,200\nb 3,400",
        r#"{"a": "1,200"}"#,
    ] {
        explain(&["--counts", list]).fails(2, "comma");
    }
    explain(&["--lengths", "a=1,0 b=1"]).fails(2, "comma");
}

#[test]
fn what_is_wrong_or_in_doubt_is_named() {
    for (list, message) in [
        ("a;1.200\nb;50", "a=1.200: the point may group thousands"),
        ("a;0.5\nb;0,5", "means something else in a=0.5"),
        ("a,x\nb,2", "a=x: the count is not a number"),
        ("the,n/a\nof,2", "the=n/a: the count is not a number"),
        ("the,\nof,2", "line 1 (the | ): the value is missing"),
        ("symbol,count\na,1\n,2", "line 3 ( | 2): the symbol is missing"),
        ("symbol,count\na,1\nb,2\nTotal,3", "the sum of the others"),
        ("yes,no\n10,20", "which is the symbol?"),
        ("Counts\na=1,200\nb=3,400", "Counts: expected SYMBOL=VALUE"),
        ("ab,l3\ncd,3", "ab=l3: the count is not a number"),
        ("word,n/a\nof,3", "word=n/a: the count is not a number"),
        ("2,1", "which is the symbol?"),
        ("   45 1\n   13 2", "which is the symbol?"),
        ("symbol,count", "expected SYMBOL=VALUE"),
        (r#"{"a": 1, "a": 2}"#, "the symbol a is repeated"),
        (r#"{"a": null}"#, "a=null: the count is not a number"),
        (r#"{"a": {"b": 1}}"#, "nested"),
        (r#"{"a": 1,200, "b": 2}"#, "invalid JSON"),
        (r#"{"a": 1, "b": 2"#, "invalid JSON"),
        ("0,1\na,45\nb,13", "line 1 (0 | 1): this may be the header that pandas gives"),
        ("0\t1\n7\t45\nb\t13", "the header that pandas gives"),
        ("0,1\n45,a\n13,b", "the header that pandas gives"),
        ("a    5\n    ..\nz    1\nLength: 70, dtype: int64", "left out some of the 70 rows"),
        ("      5 \n      2 a", "it counts empty lines"),
        ("      5 1\n      2 3", "which is the symbol?"),
        ("[('a', 1), ('a', 2)]", "the symbol a is repeated"),
        ("[('a', 1 2)]", "invalid JSON"),
        ("{}", "the list is empty"),
        ("[45, 13]", "names no symbols"),
    ] {
        explain(&["--counts", list]).fails(2, message);
    }
}

#[test]
fn encodings_are_read_or_named() {
    let text = "\u{feff}é=1\r\n日=2\r\n";
    let little: Vec<_> = text.encode_utf16().flat_map(u16::to_le_bytes).collect();
    let big: Vec<_> = text.encode_utf16().flat_map(u16::to_be_bytes).collect();
    for bytes in [text.as_bytes(), &little, &big] {
        assert_eq!(column(&report("--counts", bytes), "symbol"), json!(["é", "日"]));
    }
    from_file("--counts", &little[2..]).fails(2, "UTF-16");
    from_file("--codes", b"a=0\n\xE9=1")
        .fails(2, "0xe9 in line 2 is from another encoding, such as Windows-1252");
    #[cfg(unix)]
    for (bytes, message) in [(&b"\xE9=1"[..], "Windows-1252"), (b"\xFF\xFEa=12", "UTF-16")] {
        use crate::common::{PROGRAM, finish};

        let list: &std::ffi::OsStr = std::os::unix::ffi::OsStrExt::from_bytes(bytes);
        finish(Folder::with(&[]).command(PROGRAM, ["--explain", "--counts"]).arg(list), &[])
            .fails(2, message);
    }
}

#[test]
fn a_list_can_be_a_file_or_standard_input() {
    let folder = Folder::with(&[("list.svg", b"a=1"), ("long", &[b' '; 600_000])]);
    assert!(folder.pipe("--explain --counts @-", b"piped=1").prints().contains("piped"));
    folder.run("--explain --counts list.svg").fails(2, "write @list.svg");
    folder.run("--explain --counts @missing").fails(1, "missing: ");
    folder.run("--explain --counts @long").fails(1, "at most 128 KiB");
    folder.run("--explain --counts @list.svg -f --tree list.svg").fails(1, "both the input");
}
