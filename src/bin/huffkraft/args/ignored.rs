//! Options of gzip and zstd that scripts pass, and that change nothing here.

use clap::{Arg, ArgAction};

const FLAGS: [(&str, Option<char>); 6] = [
    ("no-name", Some('n')),
    ("name", Some('N')),
    ("ultra", None),
    ("rsyncable", None),
    ("asyncio", None),
    ("no-asyncio", None),
];
const WITH_OPTIONAL_VALUE: [&str; 5] = ["long", "adapt", "auto-threads", "size-hint", "memory"];

pub fn options() -> impl Iterator<Item = Arg> {
    let option = |name: &'static str| Arg::new(name).long(name).hide(true);
    let flags = FLAGS.map(|(name, short)| option(name).short(short).action(ArgAction::SetTrue));
    let valued = WITH_OPTIONAL_VALUE.map(|name| option(name).num_args(0..=1).require_equals(true));
    flags.into_iter().chain(valued)
}
