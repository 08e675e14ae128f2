//! `--explain`: a code, its cost and its tree, for people to read.

mod dot;
mod explanation;
mod histogram;
mod json;
mod list;
mod shape;
mod svg;
mod symbol;
mod text;
mod tree;
mod verdict;
mod weights;

use std::ffi::{OsStr, OsString};
use std::io::{self, IsTerminal, Write};
use std::path::{Path, PathBuf};

use clap::{ArgGroup, ValueHint, value_parser};
use huffkraft::code::MAX_LENGTH;

use crate::failure::Failure;
use crate::files::input::Input;
use crate::files::output::{self, Output, Rules};
use crate::report::Name;
use crate::stdio::STANDARD_STREAM;
use explanation::Explanation;
use histogram::count_bytes;
use list::source;
use shape::Shape;
use tree::Tree;

#[derive(clap::Args)]
#[group(skip)]
#[command(next_help_heading = "Explaining a code")]
#[command(group = ArgGroup::new("typed").args(["counts", "lengths", "codes"]))]
#[command(group = ArgGroup::new("explaining").multiple(true).requires("explain")
    .args(["counts", "lengths", "codes", "radix", "max_length", "tree", "json"]))]
pub struct Args {
    /// Print the Huffman code of FILE's bytes, or of a list, with its cost and stored forms
    #[arg(long, conflicts_with_all = ["decompress", "output", "rm", "recursive"])]
    pub explain: bool,
    /// Explain the best code for counts or probabilities: a=45,b=13 or a=0.7,b=0.3
    ///
    /// A LIST may also be a:45,b:13, a table such as CSV, or JSON. @FILE reads it from a file.
    #[arg(long, value_name = "LIST", allow_hyphen_values = true)]
    counts: Option<OsString>,
    /// Explain the canonical code with these lengths: A=2,B=1,C=2
    #[arg(long, value_name = "LIST", allow_hyphen_values = true)]
    lengths: Option<OsString>,
    /// Check these codewords, and make them canonical: A=11,B=0,C=10
    #[arg(long, value_name = "LIST", allow_hyphen_values = true)]
    codes: Option<OsString>,
    /// Use digits of D values, from 2 to 256 [default: 2]
    #[arg(long, value_name = "D", value_parser = value_parser!(u32).range(2..=256))]
    radix: Option<u32>,
    /// Allow no codeword of more than N digits
    #[arg(long, value_name = "N", value_parser = value_parser!(u32).range(1..))]
    max_length: Option<u32>,
    /// Draw the code's tree in OUT, whose name ends in .svg or .dot
    #[arg(long, value_name = "OUT", value_hint = ValueHint::FilePath)]
    tree: Option<PathBuf>,
    /// Print JSON instead of text
    #[arg(long)]
    json: bool,
}

pub fn run(args: &Args, files: &[PathBuf], force: bool) -> Result<(), Failure> {
    let shape = Shape {
        radix: args.radix.unwrap_or(2),
        max_length: args.max_length.unwrap_or(u32::MAX).min(MAX_LENGTH.into()) as u8,
    };
    let drawing = args.tree.as_deref().map(|path| Ok((path, drawer(path)?))).transpose()?;
    let list = args.list();
    let input = match &list {
        Some(_) if !files.is_empty() => {
            let message = "--explain takes a list or a file; quote a list that has spaces";
            return Err(Failure::usage(message));
        }
        Some(list) => source::file(list.argument).map(Input::open).transpose()?,
        None => Some(open(files)?),
    };
    let typed = list.map(|list| list.explain(input.as_ref(), shape)).transpose()?;

    // A long file is read only once the picture is known to have somewhere to go.
    let rules = Rules {
        force,
        named: true,
        input: input.as_ref(),
        base: None,
        advice: "choose another folder",
    };
    let drawing =
        drawing.map(|(path, draw)| Ok((Output::create(path, rules)?, draw))).transpose()?;
    let explanation = match (typed, &input) {
        (Some(explanation), _) => explanation,
        (None, Some(input)) => {
            let counts = count_bytes(input).map_err(|error| input.fail(error))?;
            Explanation::of_bytes(counts, shape).map_err(|message| input.fail(message))?
        }
        (None, None) => unreachable!("without a list, a file is opened"),
    };

    if let Some((output, draw)) = drawing {
        let picture = draw(&Tree::new(&explanation));
        (&output).write_all(picture.as_bytes()).map_err(|error| output.fail(error))?;
        output.commit(None, false)?;
    }
    let print = if args.json { json::print } else { text::print };
    output::print(print(&explanation).as_bytes())
}

impl Args {
    fn list(&self) -> Option<List<'_>> {
        let list =
            |option, argument, read: fn(&str, Shape) -> _| Some(List { option, argument, read });
        match (&self.counts, &self.lengths, &self.codes) {
            (Some(text), _, _) => list("--counts", text, Explanation::of_counts),
            (_, Some(text), _) => list("--lengths", text, Explanation::of_lengths),
            (_, _, Some(text)) => list("--codes", text, Explanation::of_codes),
            (None, None, None) => None,
        }
    }
}

/// An option that gives a list.
struct List<'a> {
    option: &'static str,
    argument: &'a OsStr,
    read: fn(&str, Shape) -> Result<Explanation, String>,
}

impl List<'_> {
    /// Explains the list in `file`, or else the one that was typed.
    fn explain(&self, file: Option<&Input<'_>>, shape: Shape) -> Result<Explanation, Failure> {
        let saved = file.map(source::read).transpose()?;
        let text = source::decode(saved.as_deref().unwrap_or(self.argument.as_encoded_bytes()));
        text.and_then(|text| (self.read)(&text, shape)).map_err(|message| {
            let (option, path) = (self.option, Path::new(self.argument));
            if file.is_none() && path.is_file() {
                let name = Name(path);
                return Failure::usage(format_args!(
                    "{option}: to read the file {name}, write @{name}"
                ));
            }
            Failure::usage(format_args!("{option}: {message}"))
        })
    }
}

fn drawer(path: &Path) -> Result<fn(&Tree) -> String, Failure> {
    match path.extension().unwrap_or_default().to_ascii_lowercase().to_str() {
        Some("svg") => Ok(svg::draw),
        Some("dot" | "gv") => Ok(dot::draw),
        _ => Err(Failure::usage(format_args!("--tree: {} must end in .svg or .dot", Name(path)))),
    }
}

fn open(files: &[PathBuf]) -> Result<Input<'_>, Failure> {
    match files {
        [] if io::stdin().is_terminal() => {
            Err(Failure::usage("--explain needs a FILE, --counts, --lengths or --codes"))
        }
        [] => Input::open(Path::new(STANDARD_STREAM)),
        [path] => Input::open(path),
        _ => Err(Failure::usage("--explain takes one file")),
    }
}
